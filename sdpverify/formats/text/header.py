"""Splits the rows under a header into columns, by a delimiter or by their alignment in print."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from sdpverify.errors import InputError

from ..diagnostics import Diagnostics
from .cells import Row, counts_up, delimiter_of, rows_of, unquoted
from .lines import Line
from .patterns import pattern

INDEX_HEADING = pattern(r"(?i)|#|n[or°º]?\.?|number|index|idx|row|i|id|path|cut|set", "", "No.")
_HEADING_OF_SEVERAL_WORDS = pattern(r"\S+(?: \S+)*", "Cut set")
_R_COLUMN = pattern(r"\[,\d+\]", "[,1]")


class UnknownColumn(InputError):
    """This file lacks the column that ``--column`` names, which may be meant for another file."""


class Columns(NamedTuple):
    """A table under a header on line ``line``. Each row has a cell for each heading.

    ``delimited`` is false if only single spaces separate the headings, so that they may be a title.
    """

    line: int
    headings: list[str]
    rows: list[Row]
    delimited: bool = True

    def column(self, place: int) -> list[str]:
        return [row.cells[place] for row in self.rows]

    def filled(self, place: int) -> list[str]:
        return list(filter(None, self.column(place)))


def header_delimiter(header: Line, body: Sequence[Line]) -> str:
    """The file's delimiter if the header has it too, and otherwise a space."""
    delimiter = delimiter_of([header, *body])
    has_it = delimiter == "|" or delimiter in _R_COLUMN.sub("", header.text.strip(" "))
    return delimiter if has_it else " "


def columns_under(header: Line, body: Sequence[Line]) -> Columns:
    """The columns between delimiters, or lined up as in print, or else between spaces."""
    delimiter = header_delimiter(header, body)
    if delimiter == " " and (table := aligned(header, body)):
        return table
    first, *rows = rows_of([header, *body], delimiter)
    return padded(header.number, first.cells, rows)._replace(delimited=delimiter != " ")


def padded(line: int, headings: list[str], rows: Sequence[Row]) -> Columns:
    """Short rows get empty cells, and cells beyond the header get empty headings."""
    widths = {len(row.cells) for row in rows}
    labels = [row.cells[0].strip("[,]") for row in rows if row.cells]
    if widths == {len(headings) + 1} and any(headings[:1]) and counts_up(labels):
        headings = ["", *headings]  # R and pandas give the row labels no heading.
    width = max([len(headings), *widths])
    filled = [Row(number, cells + [""] * (width - len(cells))) for number, cells in rows]
    return Columns(line, headings + [""] * (width - len(headings)), filled)


def aligned(header: Line, body: Sequence[Line]) -> Columns | None:
    """The columns of a printed table, if blank space runs down between each two headings."""
    spans = [found.span() for found in _HEADING_OF_SEVERAL_WORDS.finditer(header.text)]
    if len(spans) < 2 or not body or _R_COLUMN.search(header.text):
        return None

    def blank(place: int) -> bool:
        return all(text[place : place + 1] in " " for _, text in body)

    cuts = []
    for (_, start), (end, _) in pairwise(spans):
        free = [place for place in range(start, end) if blank(place)]
        if not free:
            return None
        # One blank may be the space inside a long name.
        cuts.append(max([place for place in free if place - 1 in free] or free))
    for margin in filter(blank, range(1, spans[0][0])):
        if counts_up([text[:margin].strip() for _, text in body]):
            cuts.insert(0, margin)
            break
    bounds = list(pairwise([0, *cuts, None]))
    rows = [Row(n, [unquoted(text[a:b]) for a, b in bounds]) for n, text in (header, *body)]
    return Columns(header.number, rows[0].cells, rows[1:])


def heading_words(heading: str) -> str:
    """The heading in small letters with single spaces, be it ``CutsetID`` or ``cut_set(s)``."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading).lower().replace("(s)", "s")
    return " ".join(re.sub(r"[^\w%#°º]|_", " ", spaced).split())


def column_named(headings: Sequence[str], wanted: str | None) -> int | None:
    """Where the heading that ``--column`` names stands, if it is here."""
    folded = [heading.casefold() for heading in headings]
    if wanted is None or wanted.casefold() not in folded:
        return None
    return headings.index(wanted) if wanted in headings else folded.index(wanted.casefold())


def require_column(wanted: str | None, diagnostics: Diagnostics) -> None:
    if wanted is not None and not diagnostics.column_taken:
        raise UnknownColumn(f"it has no column {wanted!r} to read")
