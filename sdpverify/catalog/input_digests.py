"""Takes the SHA-256 of the files that a result was computed from, for a report to record."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress

from sdpverify.formats.text.source import file_and_sheet

from .lookup import corpus_files, corpus_folder


def input_digests(inputs: Iterable[object]) -> dict[str, str]:
    """The SHA-256 of each input that names a file, or a system or table of the corpus.

    Anything else is passed over, a pipe too: hashing it would use it up.
    """
    digests = {}
    for name in (os.fspath(each) for each in inputs if isinstance(each, str | os.PathLike)):
        label = path = file_and_sheet(name)[0]
        if not os.path.exists(path):
            label = f"{name} (in the corpus)"
            path = str(corpus_files().get(name, corpus_folder() / "tables" / f"{name}.sdp"))
        if os.path.isfile(path):
            with suppress(OSError), open(path, "rb") as stream:  # Its reader says what is amiss.
                digests[label] = hashlib.file_digest(stream, "sha256").hexdigest()
    return digests
