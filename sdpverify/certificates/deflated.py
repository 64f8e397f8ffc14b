"""Decompresses the ``minors`` of a certificate file, which versions 4 and 6 can compress.

``deflated_minors`` is their JSON, compressed by zlib (RFC 1950) and written in Base64 (RFC 4648).
In all else, a file of version 4 is of an earlier version.
"""

from __future__ import annotations

import base64
import json
import zlib

from sdpverify.errors import InputError
from sdpverify.model.documents import Document, member

from .check import LONG_FORM_FORMAT, MINORS_FORMAT, format_of

DEFLATED_FORMAT = "sdpverify-bound/4"
_METHODS = {DEFLATED_FORMAT: ("minors", "packed"), MINORS_FORMAT: ("minor-weights",)}
_MOST_BYTES = 32_000_000
"""A small file must not be able to fill the memory. As objects, JSON takes 25 times its length."""


def inflated(record: Document) -> Document:
    """The record with plain minors, in the version that it stands for."""
    version = member(record, "format", str)
    if version != DEFLATED_FORMAT and (version != MINORS_FORMAT or "deflated_minors" not in record):
        return record
    if "minors" in record or member(record, "method", str) not in _METHODS[version]:
        raise InputError(f"{version} is for minors, and has them under 'deflated_minors'")
    minors = _decompressed(member(record, "deflated_minors", str))
    if version == DEFLATED_FORMAT:
        version = LONG_FORM_FORMAT if "packed_terms" in record else format_of(record["method"])
    others = {key: value for key, value in record.items() if key != "deflated_minors"}
    return others | {"format": version, "minors": minors}


def _decompressed(text: str) -> object:
    try:
        data = zlib.decompressobj().decompress(base64.b64decode(text, validate=True), _MOST_BYTES)
        if len(data) < _MOST_BYTES:
            return json.loads(data)
    except (ValueError, RecursionError, zlib.error):
        raise InputError("'deflated_minors' is not JSON, compressed by zlib, in Base64") from None
    raise InputError(f"'deflated_minors' must hold under {_MOST_BYTES:,} bytes")
