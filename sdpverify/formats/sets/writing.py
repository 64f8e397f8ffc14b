"""Writes minimal sets in the plainest layout that is read back as the same sets."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from sdpverify.errors import InputError
from sdpverify.model.documents import SYSTEM_FORMAT
from sdpverify.model.system import Sense

from ..diagnostics import Diagnostics
from ..options import ReadOptions
from ..text.cells import SAMPLE_LINES
from .reading import parse_listing

Names = Sequence[str]


def _between_spaces(names: Names) -> str:
    return " ".join(names)


def _in_brackets(names: Names) -> str:
    quoted = ('"' + name.replace('"', '""') + '"' for name in names)
    return "{" + ", ".join(quoted) + "}"


def sets_text(sets: Sequence[Names], side: Sense, max_size: int | None = None) -> str:
    """The sets, one a line; or JSON, if their names would not read back from such a list."""
    if not sets:
        return "[]\n"
    first_with = {name: each for each in reversed(sets) for name in each}
    tried = [*sets[:SAMPLE_LINES], *first_with.values(), *sets[-20:]]
    sample = list(dict.fromkeys(map(tuple, tried)))
    for write, may_warn in ((_between_spaces, False), (_in_brackets, False), (_in_brackets, True)):
        if _reads_back(sample, write, side, may_warn):
            return _lines(sets, write)
    return sets_json(sets, side, max_size)


def sets_json(sets: Sequence[Names], side: Sense, max_size: int | None = None) -> str:
    limit = {} if max_size is None else {"max_size": max_size}
    document = {"format": SYSTEM_FORMAT, "sense": side, **limit, "sets": sets}
    return json.dumps(document, ensure_ascii=False) + "\n"


def _lines(sets: Iterable[Names], write: Callable[[Names], str]) -> str:
    return "".join(f"{write(each)}\n" for each in sets)


def _reads_back(
    sets: Sequence[Names], write: Callable[[Names], str], side: Sense, may_warn: bool
) -> bool:
    diagnostics = Diagnostics()
    with suppress(InputError):
        rows = parse_listing(_lines(sets, write), side, ReadOptions(), diagnostics).sets
        is_same = [row.cells for row in rows] == list(map(list, sets))
        return is_same and (may_warn or not diagnostics.warnings)
    return False
