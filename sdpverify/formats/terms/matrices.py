"""Reads terms from a matrix with a row for each term and a column for each component.

Its cells are *codes*: 1 for true, 0 for false and - for absent. In the notations for MVI terms, the
components of a negated group share a number, and 0 means either "works" or "absent".
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from sdpverify.errors import InputError, excerpt
from sdpverify.model.system import Sense
from sdpverify.model.terms import Term, negation, product

from ..text.captions import HEADING_WORD
from ..text.cells import Row, cells_of, counts_up, delimiter_of
from ..text.detection import FileParts
from ..text.header import INDEX_HEADING
from ..text.labels import without_labels
from ..text.lines import Line
from ..text.patterns import pattern
from .columns import leave_out_column
from .entries import Entry
from .expressions import ExpressionReader
from .names import Vocabulary

MATRIX_NOTATIONS = ("matrix", "groups-zero-works", "groups-zero-absent")
_ABSENT = "-xX*"
_CELL = pattern(r"[^\s,;|\"'\[\]]+", "-1")
_TERNARY = pattern(r"[01xX*-]+", "1--0-")
_CODE = pattern(r"-?[0-9]{1,9}|[xX*-]", "-2", "x")
_NO_PART_OF_A_CODE = pattern(r"^\s*[^\W\d]\w*\s*=|(?<=\d)\.0\b", "M = [", "1.0")
_PRODUCT = pattern(r"\[[^][,;]*\*.*\]\]|\] *\* *-?\[|^ *\[\[\w+\]\] *$", "[[2 * 3]]", "[[1]]")
_FIRST_LABEL = pattern(r"(?![xX])[^\W\d]+1", "T1")
_OUTPUT = pattern(
    r"(?i)sys(?:tem)?(?: state)?|out(?:put)?|result|φ|phi|[fys]|(?P<paths>works|up)|(?P<cuts>top)",
    "System",
)
_OF_FAILING = pattern(r"(?i)[qfu]|fail.*|down|not", "q")
_SAMPLE_ROWS = 200


def heads_matrix(line: Line, below: Line, vocabulary: Vocabulary) -> bool:
    """Whether the line holds component names, even 1, 2, 3, and the line below holds codes."""
    rows = _rows([line, below], vocabulary)
    if len(rows) < 2 or all(map(_TERNARY.fullmatch, rows[0].cells)):
        return False
    names = _header(rows[0], vocabulary)[0].cells
    cells = rows[1].cells[1:] if _FIRST_LABEL.fullmatch(rows[1].cells[0]) else rows[1].cells
    codes = cells[: len(names)]
    are_names = len(set(names)) == len(names) > 1 and None not in map(vocabulary.index_of, names)
    are_codes = all(_CODE.fullmatch(cell) or _TERNARY.fullmatch(cell) for cell in codes)
    return are_names and are_codes and _look_like_codes([cells], len(names), vocabulary, True)


def read_matrix(
    parts: FileParts[Line], reader: ExpressionReader, sense: Sense, notation: str | None
) -> tuple[list[Entry], str] | None:
    """The entries and their notation, or None if the lines are no matrix and none was asked for."""
    vocabulary, diagnostics = reader.vocabulary, reader.diagnostics
    if notation is None and not _is_matrix(parts.lines[:_SAMPLE_ROWS], parts.header, vocabulary):
        return None
    rows, names, width, further, is_numbered = _code_cells(parts.lines, parts.header, vocabulary)
    rows = _without_further_columns(rows, width, further, reader, sense) if further else rows
    if is_numbered:
        diagnostics.leave_out("a column of row numbers")
    if names is None:
        _report_name_order(parts, reader)
    codes = "".join(cell for row in rows[:_SAMPLE_ROWS] for cell in row.cells)
    if notation is None and "1" not in codes and "x" in codes.lower():
        diagnostics.warn("no entry is 1, and X was read as 'absent'; if it means true, write 1")
    if notation is None:
        _refuse_group_codes(rows, width)
    if notation is None or notation == "matrix":
        notation, rows = "matrix", [Row(number, list("".join(cells))) for number, cells in rows]
    columns = header_columns(names, vocabulary) if names else range(width)
    return [row_entry(row, columns, notation) for row in rows], notation


def _report_name_order(parts: FileParts[Line], reader: ExpressionReader) -> None:
    """Say that the columns were taken in name order. Warn of a line that may give another."""
    vocabulary = reader.vocabulary
    read = f"the columns were read as {excerpt(' '.join(vocabulary.names))}"
    reader.diagnostics.notices.append(read)
    for number, text in parts.comments:
        order = [i for word in _CELL.findall(text) if (i := vocabulary.index_of(word)) is not None]
        is_shuffled = order != sorted(order) == list(range(vocabulary.known))
        if is_shuffled or (parts.header and parts.header.number == number):
            cause = f"{excerpt(text.strip())} was not used, and {read}; for another order, put"
            reader.diagnostics.warn(f"{cause} just the names above them", number)


def _without_further_columns(
    rows: list[Row], width: int, headings: list[str], reader: ExpressionReader, sense: Sense
) -> list[Row]:
    """The rows less the columns after the names, and less those with 0 in an output column."""
    count = max(len(row.cells) for row in rows) - width
    if count != len(headings):  # Spaces have split a heading or a remark.
        headings = [" ".join(headings)]
    output = None
    for place, heading in enumerate(headings, width):
        cells = [row.cells[place] for row in rows if row.cells[place:]]
        said = _OUTPUT.fullmatch(heading)
        are_bits = len(cells) == len(rows) and set(cells) <= {"0", "1"}
        if said and said.lastgroup in (None, sense) and are_bits and output is None:
            output = place
            reader.diagnostics.notices.append(f"the rows with 1 under {heading!r} are the terms")
        elif cells:
            leave_out_column(cells, heading, place, reader)
    if output is not None:
        rows = _true_rows(rows, width, output, reader)
    return [Row(number, cells[:width]) for number, cells in rows]


def _true_rows(rows: list[Row], width: int, output: int, reader: ExpressionReader) -> list[Row]:
    """The rows of a truth table whose output is 1. Warns if a row with 0 contradicts one."""
    true = [row for row in rows if row.cells[output] == "1"]
    cubes = {tuple(row.cells[:width]) for row in true}
    partial = [cube for cube in cubes if not set(cube) <= {"0", "1"}]
    for number, cells in (row for row in rows if row.cells[output] == "0"):
        own = tuple(cells[:width])
        others = partial if set(own) <= {"0", "1"} else cubes
        if own in cubes or any(
            {"0", "1"} not in map(set, zip(own, x, strict=True)) for x in others
        ):
            reader.diagnostics.warn("this row gives 0 to a state that another gives 1", number)
            break
    return true


def _is_matrix(lines: Sequence[Line], header: Line | None, vocabulary: Vocabulary) -> bool:
    if any(_PRODUCT.search(line.text) for line in lines):
        return False
    rows, names, width, further, _ = _code_cells(lines, header, vocabulary)
    codes = [row.cells[:width] if further else row.cells for row in rows]
    return _look_like_codes(codes, width, vocabulary, names is not None)


class _Codes(NamedTuple):
    """``names`` is the header, if there is one, and ``further`` its headings after the names."""

    rows: list[Row]
    names: Row | None
    width: int
    further: list[str]
    is_numbered: bool


def _code_cells(lines: Sequence[Line], header: Line | None, vocabulary: Vocabulary) -> _Codes:
    """The rows less any row numbers before the codes."""
    names, further, is_indexed = None, list[str](), False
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
    return _Codes(rows, names, width, further, is_numbered)


def _rows(lines: Sequence[Line], vocabulary: Vocabulary) -> list[Row]:
    """The cells of each row. With a delimiter, an empty cell becomes the code for "absent"."""
    if len(lines) == 1 and "[" in lines[0].text:
        lines = [Line(lines[0].number, text) for text in re.split(r";|\],", lines[0].text)]
    delimiter, rows = delimiter_of(lines), list[Row]()
    is_delimited = delimiter != " " and not any("[" in line.text for line in lines)
    is_ragged = _may_lack_last_blanks(lines)
    for number, text in without_labels(lines):
        # Undo the stand-ins in a row of codes, in case a component has a name such as "1-".
        restored = vocabulary.restored(text)
        text = _NO_PART_OF_A_CODE.sub("", restored if re.fullmatch(r"[-\d\s]+", restored) else text)
        cells = cells_of(text.replace('"', ""), delimiter) if is_delimited else []
        if is_ragged and rows and cells and set(cells) <= {"0", "1", ""}:
            cells += [""] * (len(rows[0].cells) - len(cells))
        has_blanks = bool(rows) and _are_codes_with_blanks(cells, vocabulary)
        codes = [cell or "-" for cell in cells] if has_blanks else _CELL.findall(text)
        rows.append(Row(number, codes))
    return [row for row in rows if row.cells]


def _may_lack_last_blanks(lines: Sequence[Line]) -> bool:
    """Where blanks are the code for "absent", a spreadsheet leaves out those that end a row."""
    return any("\t\t" in x.text for x in lines) and not any("-" in x.text for x in lines)


def _are_codes_with_blanks(cells: list[str], vocabulary: Vocabulary) -> bool:
    is_wide = len(cells) >= vocabulary.known > 1
    return is_wide and all(len(cell) < 3 for cell in cells) and not all(cells)


def _is_indexed(header: Line) -> bool:
    first = next(iter(_CELL.findall(header.text)), "")
    return bool(INDEX_HEADING.fullmatch(first) or HEADING_WORD.fullmatch(first))


def _header(row: Row, vocabulary: Vocabulary) -> tuple[Row, list[str]]:
    """The names in a header, and the headings after all the names."""
    cells, known = _without_common_prefix(row.cells, vocabulary), vocabulary.known
    if cells[0] not in vocabulary and _is_indexed(Line(0, cells[0])):
        cells = cells[1:]
    if len(cells) == 1:
        cells = next(iter(vocabulary.splits(cells[0])), cells)
    end = known if len(cells) > known and vocabulary.index_of(cells[known]) is None else len(cells)
    return Row(row.number, cells[:end]), cells[end:]


def _without_common_prefix(cells: list[str], vocabulary: Vocabulary) -> list[str]:
    """The names alone, where each column is headed like ``Link 1`` or ``x1`` for the name 1."""
    strangers = [cell for cell in cells if vocabulary.index_of(cell) is None]
    for prefix, count in Counter(cell.rstrip("0123456789") for cell in strangers).most_common(1):
        word = prefix.rstrip("_")
        if count == vocabulary.known > 1 and word.isalpha() and not _OF_FAILING.fullmatch(word):
            return [rest for cell in cells if (rest := cell.removeprefix(prefix))] or cells
    return cells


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
            cause += " groups-zero-works or --notation groups-zero-absent"
            raise InputError(cause, line=number)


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
    are_coded = 2 * sum(map(is_coded, rows)) > len(rows)
    return are_coded and not is_always and not all(map(is_term, rows))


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
