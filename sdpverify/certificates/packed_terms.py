"""The strict reader of a record's ``packed_terms``: a long SVI or MVI form in little room.

The form is a table with a row for each of ``count`` terms and a column for each of ``names``. A
cell is ``1`` for a true name, ``0`` for a negated one, ``-`` for a free one, and a letter for a
name in a negated group, the same throughout that group. ``columns`` is the cells, column after
column, compressed by zlib (RFC 1950) and written in Base64 (RFC 4648).
"""

from __future__ import annotations

import base64
import string
import zlib
from collections.abc import Sequence

from sdpverify.errors import InputError, excerpt
from sdpverify.model.documents import Document, member, name_list
from sdpverify.model.terms import Term

from .weights import Refused

SYMBOLS = b"10" + string.ascii_lowercase.encode()
"""For the true names, the negated ones, and each group."""
_MOST_TERMS, _MOST_CELLS = 1_000_000, 200_000_000
"""A small file must not be able to fill the memory, or to keep the checker busy for minutes."""

_AS_DIGITS = {mark: bytes(b"01"[byte == mark] for byte in range(256)) for mark in SYMBOLS}


def unpacked_terms(packed: Document, names: Sequence[str]) -> list[Term]:
    """Raises InputError if they are damaged, and Refused for a name not among ``names``."""
    own, count = name_list(member(packed, "names", list)), member(packed, "count", int)
    if not own or len(set(own)) < len(own):
        raise InputError("'packed_terms' needs one name or more, all different")
    if not 0 < count <= _MOST_TERMS:
        raise InputError(f"'packed_terms' may hold 1 to {_MOST_TERMS:,} terms, not {count:,}")
    # The table is laid out with a column for each of the system's names too.
    if count * max(len(own), len(names)) > _MOST_CELLS:
        raise InputError(f"'packed_terms' may hold at most {_MOST_CELLS:,} cells")
    cells = _decompressed(member(packed, "columns", str), count * len(own))
    columns = {name: cells[i * count : (i + 1) * count] for i, name in enumerate(own)}
    free = b"-" * count
    for name in own:
        if name not in names and columns[name] != free:
            raise Refused(f"its terms have the name {excerpt(name)}, which the system lacks")
    # With the last name first, a row reads as the binary digits of its masks.
    table = b"".join([free, *(columns.get(name, free) for name in reversed(names))])
    return [_term(table[row::count]) for row in range(count)]


def _decompressed(text: str, size: int) -> bytes:
    stream = zlib.decompressobj()
    try:
        cells = stream.decompress(base64.b64decode(text, validate=True), size + 1)
    except (ValueError, zlib.error):
        raise InputError("the 'columns' of 'packed_terms' are not zlib data in Base64") from None
    if len(cells) != size or not stream.eof or stream.unused_data:
        raise InputError(f"the 'columns' of 'packed_terms' do not hold just {size:,} cells")
    if stray := cells.translate(None, b"-" + SYMBOLS):
        raise InputError(f"the 'columns' of 'packed_terms' have a cell {chr(stray[0])!r}")
    return cells


def _term(row: bytes) -> Term:
    marks = (*b"10", *sorted(set(row.translate(None, b"10-"))))
    true, false, *groups = (int(row.translate(_AS_DIGITS[mark]), 2) for mark in marks)
    return Term(true, false, tuple(groups))
