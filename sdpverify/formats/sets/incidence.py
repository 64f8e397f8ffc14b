"""Reads sets from an incidence matrix: a row for each set and a column for each component.

The transposed layout is read too. The cells are marks, such as 1, 0 or x. Components can have those
names as well, so much of this module tells a matrix from a list of sets.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from sdpverify.errors import InputError, excerpt

from ..text.cells import Row, counts_up, delimiter_of, rows_of
from ..text.header import Columns, padded
from ..text.labels import SET_LABEL, split_label
from ..text.lines import Line
from ..text.patterns import is_number, pattern
from .context import WEAK_SET_LABEL, Context, Listing
from .headings import Role, role_of
from .members import whole_number

_BITS = {"1": True, "true": True, "0": False, "false": False}
_MARKS = (
    _BITS
    | dict.fromkeys(("x", "×", "*", "✓", "✔", "•", "●", "y", "yes"), True)
    | dict.fromkeys(("", "-", ".", "n", "no", "nan", "na"), False)
)
_BESIDE_MARKS = (Role.ORDER, Role.MEASURE, Role.REMARK)
_OUTPUT = pattern(
    r"(?i)(?:sys(?:tem)?|top)(?:[ _](?:state|event|works|up|ok|fail\w*))?|result|works|fails"
    r"|state|phi|[φψ]|(?:[φψf]|phi)\(\w*\)|(?!in).*,out(?:put)?|(?:\w\d,)+[fy]|a,b,(?:c,)?y",
    *("System", "φ(x)", "x1,x2,y"),
)


class Matrix(NamedTuple):
    """``marked`` are the places of the columns of marks. The first column may hold labels."""

    table: Columns
    marked: list[int]
    has_labels: bool


def _normalised(cell: str) -> str:
    return whole_number(cell).lower()


def _mark(cell: str) -> bool | None:
    return _MARKS.get(_normalised(cell))


def bare_matrix(rows: list[Row], context: Context) -> Listing | None:
    """The sets, if the rows are a 0/1 matrix with no header. The components are called 1, 2, ..."""
    if not rows or len({len(row.cells) for row in rows}) > 1:
        return None
    is_packed = len(rows) > 1 and all(re.fullmatch("[01]{3,}", " ".join(r.cells)) for r in rows)
    rows = _digits_apart(rows, context) if is_packed else _without_row_numbers(rows)
    if not all(_normalised(cell) in _BITS for row in rows for cell in row.cells):
        return None
    if all(len(set(row.cells)) == len(row.cells) for row in rows):  # A list of sets over 0 and 1.
        return None
    bits = [[bool(_mark(cell)) for cell in row.cells] for row in rows]
    _check_bare_matrix(bits, is_packed, rows[0].number, context)
    names = [str(i) for i in range(1, len(bits[0]) + 1)]
    layout = "an incidence matrix, its columns called 1, 2, ..."
    return Listing(layout, _sets(names, [row.number for row in rows], bits), marked=True)


def _digits_apart(rows: list[Row], context: Context) -> list[Row]:
    """``10010`` as five cells, if all rows are as long and the user has not said they are names."""
    if context.trusts_words or len({len(row.cells[0]) for row in rows}) > 1:
        return rows
    return [Row(number, list(cells[0])) for number, cells in rows]


def _without_row_numbers(rows: list[Row]) -> list[Row]:
    if len(rows) > 2 and len(rows[0].cells) > 3 and counts_up([row.cells[0] for row in rows]):
        return [Row(number, cells[1:]) for number, cells in rows]
    return rows


def _check_bare_matrix(
    bits: list[list[bool]], is_packed: bool, line: int, context: Context
) -> None:
    if bits == _transposed(bits) and not any(row[i] for i, row in enumerate(bits)):
        cause = "this was read as sets, but is symmetric: for an adjacency matrix give --as edges"
        context.diagnostics.warn(cause, line)
    if _has_every_state(bits):
        raise InputError("this is a truth table; list the minimal sets instead", line=line)
    if is_packed and len(bits[0]) == 3 and all(row[0] for row in bits):  # As in 101 and 110.
        cause = "these were read as rows of a 0/1 matrix; if they are names, give --literal"
        context.diagnostics.warn(cause, line)


def _has_every_state(rows: Sequence[Sequence[object]]) -> bool:
    """Whether the columns before the last run through all states, as in a truth table."""
    return len(rows) > 2 and len({tuple(row[:-1]) for row in rows}) == 2 ** (len(rows[0]) - 1)


def matrix_under(header: Line, body: list[Line]) -> Matrix | None:
    """The marks under this line, if it heads a matrix."""
    sample = (re.findall(r'[^\s,;|"]+', line.text) for line in body[1:50] or body)
    if not all(any(map(_mark, cells)) for cells in sample):
        return None
    if (table := _even_columns(header, body)) is None:
        return None
    marked = [place for place in range(len(table.headings)) if _holds_marks(table, place)]
    others = [i for i in range(1, len(table.headings)) if i not in marked and table.filled(i)]
    if len(marked) < 2 or any(role_of(table.headings[i]) not in _BESIDE_MARKS for i in others):
        return None
    matrix = Matrix(table, marked, 0 not in marked and bool(table.filled(0)))
    return matrix if _are_names(matrix) and _cannot_be_sets(matrix) else None


def _even_columns(header: Line, body: list[Line]) -> Columns | None:
    """The columns, unless the rows are too uneven or too wide for a matrix under this header."""
    lines = [header, *(split_label(x).line if ":" in x.text else x for x in body)]
    delimiter = delimiter_of(lines)
    (line, headings), *rows = rows_of(lines, delimiter)
    widths = {len(row.cells) for row in rows}
    if not rows or (delimiter == " " and len(widths) > 1) or max(widths) > len(headings) + 1:
        return None
    # R and pandas leave out the heading of the labels.
    return padded(line, ["", *headings] if max(widths) > len(headings) else headings, rows)


def _holds_marks(table: Columns, place: int) -> bool:
    heading = table.headings[place]
    marks = set(map(_mark, table.column(place)))
    role = None if len(heading) == 1 else role_of(heading)
    # "Flow rate sensor" is worded like a measure, but over ticks and blanks it is a component.
    is_name = role not in (Role.NUMBER, Role.ORDER, *(_BESIDE_MARKS if len(marks) < 2 else ()))
    return bool(heading) and is_name and None not in marks


def _are_names(matrix: Matrix) -> bool:
    """Whether the header has names, and is no row of marks with perhaps one stray cell."""
    names = [matrix.table.headings[place] for place in matrix.marked]
    marks = [name for name in names if _mark(name) is not None]
    are_bits = sum(name in ("0", "1") for name in names) >= len(names) - 1 and not counts_up(names)
    return len(set(marks)) == len(marks) < len(matrix.table.headings) and not are_bits


def _marks_used(matrix: Matrix, is_member: bool) -> set[str]:
    cells = (cell for place in matrix.marked for cell in matrix.table.column(place))
    return {_normalised(cell) for cell in cells if _mark(cell) == is_member}


def _cannot_be_sets(matrix: Matrix) -> bool:
    """Whether the rows cannot be sets over the names 0, 1 or x, as when one has a mark twice."""
    rows = [[_normalised(row.cells[place]) for place in matrix.marked] for row in matrix.table.rows]
    ticks = _marks_used(matrix, True)
    has_repeats = any(row.count(mark) > 1 for row in rows for mark in (*ticks, "0"))
    are_words = not any(is_number(matrix.table.headings[place]) for place in matrix.marked)
    return len(ticks) == 1 and (has_repeats or (are_words and _marks_used(matrix, False) == {"0"}))


def matrix_listing(matrix: Matrix, context: Context) -> Listing:
    table, diagnostics = matrix.table, context.diagnostics
    names = [table.headings[place] for place in matrix.marked]
    if len(blanks := _marks_used(matrix, False)) > 1:
        listed = " and ".join(map(repr, sorted(blanks)))
        cause = f"both {listed} were read as 'not in the set'; is a value missing?"
        diagnostics.warn(cause, table.line)
    is_complete = not matrix.has_labels and _has_every_state([row.cells for row in table.rows])
    if is_complete or any(map(_OUTPUT.fullmatch, (names[0], names[-1], ",".join(names)))):
        cause = "this is a truth table, with a column for the system's state; list the minimal sets"
        raise InputError(f"{cause}, or rename that column if it is a component", line=table.line)
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two columns are headed {excerpt(repeated[0])}", line=table.line)
    for place, heading in enumerate(table.headings):
        if place and place not in matrix.marked and table.filled(place):
            diagnostics.leave_out(f"column {heading!r}")
            if role_of(heading) is not Role.ORDER and all(map(_mark, table.column(place))):
                cause = f"column {heading!r} was left out; if it is a component, rename it"
                diagnostics.warn(cause, table.line)
    down = [[bool(_mark(cell)) for cell in table.column(place)] for place in matrix.marked]
    if matrix.has_labels and _sets_are_columns(names, table, context):
        sets = _sets(table.column(0), [table.line] * len(down), down)
        return Listing("an incidence matrix, a set in each column", sets, marked=True)
    if all(re.fullmatch(r"\[,\d+\]", name) for name in names):
        names = [name[2:-1] for name in names]
    sets = _sets(names, [row.number for row in table.rows], _transposed(down))
    return Listing("an incidence matrix, a set in each row", sets, marked=True)


def _sets_are_columns(names: list[str], table: Columns, context: Context) -> bool:
    def label_score(cells: list[str]) -> int:
        """How much these look like the labels of sets: 3 for Path 1, 2 for P1, 1 for 1."""
        are_labels = (all(map(kind.fullmatch, cells)) for kind in (WEAK_SET_LABEL, SET_LABEL))
        tests = (counts_up(cells), *are_labels)
        return max((score for score, holds in enumerate(tests, 1) if holds), default=0)

    corner = role_of(table.headings[0])
    if corner in (Role.SET, Role.MEMBER):
        return corner is Role.MEMBER
    of_rows, of_columns = label_score([x.strip("[,]") for x in table.column(0)]), label_score(names)
    if of_rows == of_columns != 1 or (of_rows, of_columns) == (1, 2):
        cause = "each row was read as a set; to settle it, head the first column 'Set', or"
        context.diagnostics.warn(f"{cause} 'Component' if each column is a set", table.line)
        return False
    return of_columns > of_rows


def _transposed(bits: list[list[bool]]) -> list[list[bool]]:
    return list(map(list, zip(*bits, strict=True)))


def _sets(names: list[str], lines: list[int], bits: list[list[bool]]) -> list[Row]:
    sets = []
    for line, row in zip(lines, bits, strict=True):
        if not any(row):
            raise InputError("a set of the matrix has no member", line=line)
        sets.append(Row(line, [name for name, bit in zip(names, row, strict=True) if bit]))
    return sets
