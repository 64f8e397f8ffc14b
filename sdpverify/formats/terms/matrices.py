"""Reads terms from a matrix with a row for each term and a column for each component.

Its cells are *codes*: 1 for true, 0 for false and - for absent. In the notations for MVI terms, the
components of a negated group share a number, and 0 means either "works" or "absent".
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from sdpverify.errors import InputError, excerpt
from sdpverify.model.terms import Term, negation, product

from ..diagnostics import Diagnostics
from ..text.captions import HEADING_WORD
from ..text.cells import Row, cells_of, counts_up, delimiter_of
from ..text.header import INDEX_HEADING
from ..text.labels import without_labels
from ..text.lines import Line
from ..text.patterns import pattern
from .entries import Entry
from .names import Vocabulary

MATRIX_NOTATIONS = ("matrix", "groups-zero-works", "groups-zero-absent")
_ABSENT = "-xX*"
_CELL = pattern(r"[^\s,;|\"'\[\]]+", "-1")
_TERNARY = pattern(r"[01xX*-]+", "1--0-")
_CODE = pattern(r"-?[0-9]{1,9}|[xX*-]", "-2", "x")
_NO_PART_OF_A_CODE = pattern(r"^\s*[^\W\d]\w*\s*=|(?<=\d)\.0\b", "M = [", "1.0")
_PRODUCT = pattern(r"\[[^][,;]*\*.*\]\]|\] *\* *-?\[|^ *\[\[\w+\]\] *$", "[[2 * 3]]", "[[1]]")
_SAMPLE_ROWS = 200


def heads_matrix(line: Line, below: Line, vocabulary: Vocabulary) -> bool:
    """Whether the line holds component names, even 1, 2, 3, and the line below holds codes."""
    rows = _rows([line, below], vocabulary)
    if len(rows) < 2 or all(map(_TERNARY.fullmatch, rows[0].cells)):
        return False
    names = _header(rows[0], vocabulary)[0].cells
    codes = rows[1].cells[: len(names)]
    are_names = len(set(names)) == len(names) > 1 and None not in map(vocabulary.index_of, names)
    are_codes = all(_CODE.fullmatch(cell) or _TERNARY.fullmatch(cell) for cell in codes)
    return (
        are_names and are_codes and _look_like_codes([rows[1].cells], len(names), vocabulary, True)
    )


def read_matrix(
    lines: Sequence[Line],
    header: Line | None,
    vocabulary: Vocabulary,
    notation: str | None,
    diagnostics: Diagnostics,
) -> tuple[list[Entry], str] | None:
    """The entries and their notation, or None if the lines are no matrix and none was asked for."""
    if notation is None and not _is_matrix(lines[:_SAMPLE_ROWS], header, vocabulary):
        return None
    rows, names, width, left_out = _code_cells(lines, header, vocabulary)
    for what in left_out:
        diagnostics.leave_out(what)
    if names is None:
        shown = excerpt(" ".join(vocabulary.names))
        diagnostics.notices.append(f"the columns were read as {shown}")
    if notation is None:
        _refuse_group_codes(rows, width)
    if notation is None or notation == "matrix":
        notation, rows = "matrix", [Row(number, list("".join(cells))) for number, cells in rows]
    columns = header_columns(names, vocabulary) if names else range(width)
    return [row_entry(row, columns, notation) for row in rows], notation


def _is_matrix(lines: Sequence[Line], header: Line | None, vocabulary: Vocabulary) -> bool:
    if any(_PRODUCT.search(line.text) for line in lines):
        return False
    rows, names, width, _ = _code_cells(lines, header, vocabulary)
    return _look_like_codes([row.cells for row in rows], width, vocabulary, names is not None)


class _Codes(NamedTuple):
    """``names`` is the header, if there is one. ``left_out`` says what else the rows held."""

    rows: list[Row]
    names: Row | None
    width: int
    left_out: list[str]


def _code_cells(lines: Sequence[Line], header: Line | None, vocabulary: Vocabulary) -> _Codes:
    """The rows less any row numbers before the codes, and any remarks after them."""
    names, further, is_indexed, left_out = None, "", False, []
    if header and lines and heads_matrix(header, lines[0], vocabulary):
        first, *rows = _rows([header, *lines], vocabulary)
        (names, further), is_indexed = _header(first, vocabulary), _is_indexed(header)
    else:
        rows = _rows(lines, vocabulary)
    width = len(names.cells) if names else vocabulary.known
    is_numbered = counts_up([row.cells[0] for row in rows]) and (
        is_indexed or all(width in (len(c) - 1, len("".join(c[1:]))) for _, c in rows)
    )
    if is_numbered:
        rows = [Row(number, cells[1:]) for number, cells in rows]
    if further:
        rows = [Row(number, cells[:width]) for number, cells in rows]
        left_out.append(f"the columns from {excerpt(further)} on")
    if is_numbered:
        left_out.append("a column of row numbers")
    return _Codes(rows, names, width, left_out)


def _rows(lines: Sequence[Line], vocabulary: Vocabulary) -> list[Row]:
    """The cells of each row. With a delimiter, an empty cell becomes the code for "absent"."""
    if len(lines) == 1 and "[" in lines[0].text:
        lines = [Line(lines[0].number, text) for text in re.split(r";|\],", lines[0].text)]
    delimiter, rows = delimiter_of(lines), list[Row]()
    is_delimited = delimiter != " " and not any("[" in line.text for line in lines)
    for number, text in without_labels(lines):
        # Undo the stand-ins in a row of codes, in case a component has a name such as "1-".
        restored = vocabulary.restored(text)
        text = _NO_PART_OF_A_CODE.sub("", restored if re.fullmatch(r"[-\d\s]+", restored) else text)
        cells = cells_of(text.replace('"', ""), delimiter) if is_delimited else []
        has_blanks = (
            len(cells) >= vocabulary.known > 1
            and all(len(cell) < 3 for cell in cells)
            and not all(cells)
        )
        rows.append(
            Row(
                number,
                [cell or "-" for cell in cells] if has_blanks and rows else _CELL.findall(text),
            )
        )
    return [row for row in rows if row.cells]


def _is_indexed(header: Line) -> bool:
    first = next(iter(_CELL.findall(header.text)), "")
    return bool(INDEX_HEADING.fullmatch(first) or HEADING_WORD.fullmatch(first))


def _header(row: Row, vocabulary: Vocabulary) -> tuple[Row, str]:
    """The names in a header, and the first heading after all the names, or "" if there is none."""
    is_numbered = row.cells[0] not in vocabulary and _is_indexed(Line(0, row.cells[0]))
    cells, known = row.cells[int(is_numbered) :], vocabulary.known
    if len(cells) == 1:
        cells = next(iter(vocabulary.splits(cells[0])), cells)
    has_further = len(cells) > known and vocabulary.index_of(cells[known]) is None
    if has_further:
        return Row(row.number, cells[:known]), cells[known]
    return Row(row.number, cells), ""


def header_columns(header: Row, vocabulary: Vocabulary) -> list[int]:
    columns: list[int] = []
    for name in header.cells:
        if (column := vocabulary.index_of(name)) is None or column in columns:
            cause = f"the column {excerpt(name)} is no component, or stands twice"
            raise InputError(cause, line=header.number)
        columns.append(column)
    return columns


def _refuse_group_codes(rows: Sequence[Row], width: int) -> None:
    for number, cells in rows:
        are_codes = len(cells) == width and all(map(_CODE.fullmatch, cells))
        if are_codes and any(cell not in ("0", "1", *_ABSENT) for cell in cells):
            cause = "in a group-coded matrix 0 can mean 'works' or 'absent'; say --notation"
            raise InputError(
                f"{cause} groups-zero-works or --notation groups-zero-absent", line=number
            )


def _look_like_codes(
    rows: list[list[str]], width: int, vocabulary: Vocabulary, is_headed: bool
) -> bool:
    """Whether most rows are codes, and not all could be terms of names or signed numbers."""

    def is_coded(cells: list[str]) -> bool:
        whole = "".join(cells)
        if _TERNARY.fullmatch(whole) and abs(len(whole) - width) <= max(width // 2, int(is_headed)):
            return True
        is_followed = len(cells) > width > 2 and _TERNARY.fullmatch("".join(cells[:width]))
        return bool(is_followed) or (len(cells) == width and all(map(_CODE.fullmatch, cells)))

    def is_term(cells: list[str]) -> bool:
        members = [cell.removeprefix("-") for cell in cells]
        if len(members) > 1 and members[-1] == "0" and "0" not in vocabulary and not is_headed:
            members.pop()  # The end of a line in DIMACS style.
        known = (m in vocabulary or (width > 2 and re.fullmatch(r"[1-9]\d?", m)) for m in members)
        return len(set(members)) == len(members) and all(known)

    is_always = rows == [["1"]] and (width > 1 or not is_headed)
    return (
        2 * sum(map(is_coded, rows)) > len(rows) and not is_always and not all(map(is_term, rows))
    )


def row_entry(row: Row, columns: Sequence[int], notation: str) -> Entry:
    if len(row.cells) != len(columns):
        cause = f"the row has {len(row.cells)} entries for {len(columns)} columns"
        raise InputError(cause, line=row.number)
    true, groups = 0, dict[object, int]()
    for cell, column in zip(row.cells, columns, strict=True):
        if not _CODE.fullmatch(cell) or (notation == "matrix" and not _TERNARY.fullmatch(cell)):
            raise InputError(f"{excerpt(cell)} is not an entry of this matrix", line=row.number)
        code = None if cell in _ABSENT else int(cell)
        if notation == "groups-zero-works" and code is not None and code < -1:
            raise InputError("with 0 for 'works', groups are positive", line=row.number)
        works, absent = {"matrix": (1, None), "groups-zero-works": (0, -1)}.get(notation, (1, 0))
        if code == works:
            true |= 1 << column
        elif code not in (absent, None):
            label = column if notation == "matrix" else code
            groups[label] = groups.get(label, 0) | 1 << column
    negated = (negation(Term(group)) for group in groups.values())
    return Entry(row.number, product([Term(true), *negated]))
