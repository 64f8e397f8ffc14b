"""Decides which columns of a table hold terms, and reports each one that it leaves out."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import chain, repeat
from string import ascii_lowercase

from sdpverify.errors import InputError, excerpt, suggestion

from ..text.cells import Row, counts_up, delimiter_of, rows_of
from ..text.header import INDEX_HEADING
from ..text.lines import Line
from ..text.patterns import PROBABILITY, is_number, pattern
from ..text.patterns import WORD as PROSE
from .expressions import WORD, ExpressionReader
from .names import Vocabulary

_DECIMAL = pattern(r"(?:\d*\.|0,)\d+(?:[eE][-+]?\d+)?%?|\d[eE]-\d+", "0.81", "0,81")
_LAST_PROBABILITY = pattern(
    r"(?<=[\w)'\u0304\u0305]) +(0\.\d+|\d(?:\.\d+)?[eE]-\d+)\s*$", "a d 0.81", "a 7.29e-3"
)
_TERM_HEADING = pattern(r"(?i)(disjoint |sdp )?(term|product)", "Disjoint term")
_REMARK_HEADING = pattern(
    r"(?i)(?:term )?prob|p$|pr\b|p\(|value|note|remark|comment|reliab|contrib"
    r"|(?:minimal )?(?:remainder|relative complement)",
    "P",
)
_COUNT_HEADING = pattern(
    r"(?i)rank|order|size|length|literals|(?:number|no\.?|count) of (?:lit|var|comp|states|terms)",
    "Size",
)
_VALUE_HEADING = pattern(r"(?i)cumul.*|result|[rq]", "Cumulative")
_FACTOR_HEADING = pattern(r"(?i)coef|factor|sign|multipl|times|count(?! of)", "Coefficient")


def table_rows(lines: Sequence[Line]) -> list[Row]:
    """The cells of each line, less a spreadsheet's leading apostrophe or MATLAB's quotes.

    Spaces part no cells, except before a probability that ends every line.
    """
    delimiter = delimiter_of(lines)
    if delimiter == " " and all(_LAST_PROBABILITY.search(line.text) for line in lines):
        lines = [Line(number, _LAST_PROBABILITY.sub(r"\t\1", text)) for number, text in lines]
    rows = rows_of(lines, "\t" if delimiter in " |" else delimiter)
    if all(cell[0] == cell[-1] == "'" for row in rows for cell in row.cells if cell):
        return [Row(number, [cell[1:-1] for cell in cells]) for number, cells in rows]
    return [Row(number, [cell.removeprefix("'") for cell in cells]) for number, cells in rows]


def chosen_column(
    headers: list[Line], lines: list[Line], wanted: str, reader: ExpressionReader
) -> list[Line]:
    """The cells under the heading ``wanted``, or in the column of that number, as lines."""
    everything = [*headers, *lines]
    if delimiter_of(everything) == " ":
        everything = [Line(n, re.sub(" {2,}", "\t", text.strip())) for n, text in everything]
    rows, start, seen = table_rows(everything), len(headers), list[str]()
    width = max((len(row.cells) for row in rows), default=0)
    for end, row in enumerate(rows[: start + 1], 1):
        headings = [reader.vocabulary.restored(cell).casefold() for cell in row.cells]
        if headings.count(wanted.casefold()) > 1:
            raise InputError(f"two columns are headed {wanted!r}; give a number", line=row.number)
        if wanted.casefold() in headings and not wanted.isdigit():
            place, start = headings.index(wanted.casefold()), max(start, end)
            break
        seen += headings
    else:
        if width < 2:  # The option may be meant for the system's file.
            return lines
        if not re.fullmatch(r"[1-9]\d{0,3}", wanted) or int(wanted) > width:
            raise InputError(f"it has no column {wanted!r}{suggestion(wanted, seen)}")
        place = int(wanted) - 1
    reader.diagnostics.notices.append(f"only column {place + 1} of {width} was read")
    return [Line(n, cells[place]) for n, cells in rows[start:] if any(cells[place : place + 1])]


def term_columns(rows: list[Row], headings: list[str], reader: ExpressionReader) -> list[Row]:
    """The rows less their numbering and any column of numbers or remarks."""
    width = max((len(row.cells) for row in rows), default=0)
    if width > 1:
        kept = _places_of_terms(rows, headings, width, reader)
        rows = [Row(n, [cells[i] for i in kept if i < len(cells)] or [""]) for n, cells in rows]
    if width == 1 or (not headings and all(len(row.cells) == 1 for row in rows)):
        # A space may part a row's number from its term.
        apart = [Row(number, cells[0].split(None, 1)) for number, cells in rows]
        is_numbered = all(row.cells[1:] for row in apart) and _is_numbered(apart, headings, reader)
    else:
        apart, is_numbered = rows, _is_numbered(rows, headings, reader)
    return [Row(number, cells[1:]) for number, cells in apart] if is_numbered else rows


def _places_of_terms(
    rows: list[Row], headings: list[str], width: int, reader: ExpressionReader
) -> list[int]:
    """The one column that is headed as the terms, or else each that could hold some."""
    named = [i for i, heading in enumerate(headings) if _TERM_HEADING.fullmatch(heading)]
    if named == [0] and len(rows) > 1 and counts_up([row.cells[0] for row in rows]):
        named = []  # "Term" heads the terms' numbers.
    by_path = any(re.search("(?i)path|cut", heading) for heading in headings)
    only = named[0] if len(named) == 1 and len(headings) == width and not by_path else None
    kept = []
    for place, heading in zip(range(width), chain(headings, repeat("")), strict=False):
        cells = [row.cells[place] for row in rows if any(row.cells[place : place + 1])]
        has_terms = (
            only is None and cells and not _holds_no_terms(cells, heading, place, reader.vocabulary)
        )
        if place == only or (has_terms and not _is_foreign(cells, reader.vocabulary)):
            kept.append(place)
        elif cells:
            leave_out_column(cells, heading, place, reader)
    return kept


def _holds_no_terms(cells: Sequence[str], heading: str, place: int, vocabulary: Vocabulary) -> bool:
    is_of_numbers = _COUNT_HEADING.match(heading) or _FACTOR_HEADING.match(heading)
    if is_of_numbers and all(is_number(cell) or cell in "+-" for cell in cells):
        return True
    may_label = re.search("(?i)path|cut", heading) or (not place and cells[0] in ("P1", "C1"))
    if may_label and _are_labels(cells, vocabulary):
        return True  # As P1, P2, P2, P3 tell which path each term comes from.
    return bool(place and _REMARK_HEADING.match(heading)) or all(map(_DECIMAL.fullmatch, cells))


def _are_labels(cells: Sequence[str], vocabulary: Vocabulary) -> bool:
    is_name = cells[0].isdigit() or vocabulary.reads(cells[0])
    return not is_name and counts_up(list(dict.fromkeys(cells)))


def _is_foreign(cells: Sequence[str], vocabulary: Vocabulary) -> bool:
    """Whether a column holds remarks or coefficients, with no name among them."""
    words = [word for cell in cells for word in WORD.findall(cell)]
    if len(cells) < 2 or counts_up(words) or any(map(vocabulary.reads, words)):
        return False
    return all(is_number(cell) or PROSE.search(cell) for cell in cells)


def leave_out_column(cells: list[str], heading: str, place: int, reader: ExpressionReader) -> None:
    """Report a column as left out. Warn if it could hold terms, and refuse one of coefficients."""
    name = f"column {excerpt(reader.vocabulary.restored(heading)) if heading else place + 1}"
    reader.diagnostics.leave_out(name)
    if set(cells) <= {"1", "+1", "+", "1.0"} or counts_up([cell.strip("().") for cell in cells]):
        return
    if _FACTOR_HEADING.match(heading) and all(is_number(cell) or cell in "+-" for cell in cells):
        raise InputError(f"{name} holds coefficients, which terms have not; write a formula")
    has_bare_minus = "-" in cells and not _REMARK_HEADING.match(heading)
    is_signed = has_bare_minus or any(cell[0] == "-" and is_number(cell) for cell in cells)
    may_count = any(is_number(cell) or _has_only_names(cell, reader.vocabulary) for cell in cells)
    if is_signed or (may_count and not _is_explained(cells, heading)):
        cause = f"{name} was left out, though it may hold terms or their factors; name the terms'"
        reader.diagnostics.warn(f"{cause} column with --column, or see --literal")


def _is_explained(cells: list[str], heading: str) -> bool:
    """Whether the column is known to hold no terms or factors, by its heading or its decimals."""
    if not heading:
        return all(map(PROBABILITY.fullmatch, cells)) and all(map(_DECIMAL.fullmatch, cells))
    if _VALUE_HEADING.fullmatch(heading):
        return all(map(_DECIMAL.fullmatch, cells))
    kinds = (_REMARK_HEADING.match, _COUNT_HEADING.match, INDEX_HEADING.fullmatch)
    return any(fits(heading) for fits in kinds)


def _has_only_names(cell: str, vocabulary: Vocabulary) -> bool:
    return all(map(vocabulary.reads, WORD.findall(cell) or [""]))


def _is_lettered(rows: list[Row], vocabulary: Vocabulary) -> bool:
    """Whether the rows start with (a), (b), (c), which are then no factors."""
    marks = [row.cells[0] for row in rows if row.cells[1:] and row.cells[1][:1] != "("]
    if not 2 < len(rows) == len(marks) or marks != [
        f"({letter})" for letter in ascii_lowercase[: len(rows)]
    ]:
        return False
    # A factor is a name, and does not come again in its term.
    return any(cells[0][1] not in vocabulary or cells[0][1] in cells[1] for _, cells in rows)


def _is_numbered(rows: list[Row], headings: list[str], reader: ExpressionReader) -> bool:
    vocabulary, first = reader.vocabulary, [row.cells[0].strip("().") for row in rows]
    if _is_lettered(rows, vocabulary):
        reader.diagnostics.leave_out("labels such as '(a)'")
        return True
    if not counts_up(first) or all(len(row.cells) < 2 for row in rows):
        return False
    if len(rows) == 1 and re.match(r"- |[+*|]", rows[0].cells[1]):  # As in 1 - a b.
        return False
    if len(headings) > 1 and INDEX_HEADING.fullmatch(headings[0]) and first[0].isdigit():
        is_numbered = True
    elif any(number not in vocabulary for number in first):
        is_numbered = first[0].isdigit() or not vocabulary.reads(first[0])
    else:  # These numbers are names too. They number the rows if most recur in their own term.
        others = (WORD.findall(" ".join(row.cells[1:])) for row in rows)
        is_numbered = 2 * sum(map(list.__contains__, others, first)) > len(rows) > 1
    if is_numbered:
        reader.diagnostics.leave_out("a column of row numbers")
    return is_numbered
