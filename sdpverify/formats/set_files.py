"""``.paths`` and ``.cuts`` files: one set a line, or sets in brackets."""

from __future__ import annotations

import re
from dataclasses import replace

from sdpverify.errors import InputError, excerpt
from sdpverify.model.system import Sense, System, from_sets

from .brackets import Bracket, Item, parse_brackets, without_assignment
from .files import located, plain
from .options import NameStyle
from .rows import (
    Line,
    Row,
    cells,
    counts_up,
    has_heading_word,
    is_index_heading,
    split_comments,
    split_titles,
    unquoted,
    without_labels,
    words,
)

_OPENS = re.compile(r'\s*"?(?:frozenset|set|array)?[\[{(]')
_LETTER = r"[^\W\d_]\d*"
_FLOAT = re.compile(r"\d+\.0|0\.\d+|[\d.]+[eE][-+]\d+|NaN|nan|inf|n/a|N/A|None|null")
_IN_BRACES = "put each set in braces"


def parse_sets(text: str, sense: Sense, name: str, style: NameStyle | None = None) -> System:
    if not text.strip():
        raise InputError("the file is empty; write [] for a system with no sets")
    notices: list[str] = []
    lines = [line for line in split_comments(plain(text))[0] if not re.match(r"\s*%\s", line.text)]
    titles: list[Line] = []
    if lines and not _bracketed(without_labels(lines[:1])[0]):
        titles, lines = split_titles(lines, _IN_BRACES, notices)
    lines = without_labels(lines)
    if any(map(_bracketed, lines)):
        rows = _bracket_rows(lines)
        style = style or "words"
    else:
        _refuse_inner_titles(lines)
        rows = _plain_rows(lines, titles[-1] if titles else None, notices)
    rows = _letters_apart(_whole_numbers(rows), style)
    others = {cell for row in rows[1:1000] for cell in row.cells}
    first = rows[0].cells if others else []
    if others.isdisjoint(first) and any(len(cell) > 3 and cell.istitle() for cell in first):
        notices.append(f"line {rows[0].number} was read as a set; if it is a title, add a #")
    repeating = [row for row in rows if len(set(row.cells)) < len(row.cells)]
    if repeating and all(set(row.cells) <= {"0", "1", "-"} for row in rows):
        raise InputError("this is a 0/1 matrix; list each set's names", line=repeating[0].number)
    if repeating:
        notices.append(f"line {repeating[0].number} names a component twice")
    if not rows:
        notices.append("there are no sets, so the system is never true")
    system = from_sets((row.cells for row in rows), sense, name=name)
    for member in system.names:
        if re.fullmatch(r"[~¬!].+|-\d+|[+&|*=]", member):
            line = next(row.number for row in rows if member in row.cells)
            cause = f"{excerpt(member)} is an operator or a negated name; sets hold plain names"
            raise InputError(cause, line=line)
    return replace(system, notices=(*notices, *system.notices))


def _refuse_inner_titles(lines: list[Line]) -> None:
    """Among short names, a line of prose is a repeated header or a footer, not a set."""
    prose = [line for line in lines if re.search(r"[^\W\d_]{3}", line.text)]
    for number, text in prose if 2 * len(prose) < len(lines) else ():
        if has_heading_word(text):
            cause = f"{excerpt(text)} looks like a title: start it with #, or {_IN_BRACES}"
            raise InputError(cause, line=number)


def _bracketed(line: Line) -> bool:
    return bool(_OPENS.match(without_assignment(line.text)))


def _bracket_rows(lines: list[Line]) -> list[Row]:
    # A spreadsheet quotes a cell such as {1,2} because of its comma.
    quoted_list = re.compile(r'"([\[{(][^"]*[\]})],?)"')
    sets = parse_brackets([Line(number, quoted_list.sub(r"\1", text)) for number, text in lines])
    if len(sets) == 1:
        whole = sets[0]
        if any(isinstance(item, Bracket) for item in whole.items):
            # In a MATLAB cell array, a set of one needs no brackets.
            sets = [i if isinstance(i, Bracket) else Bracket(i.line, "[", [i]) for i in whole.items]
        elif whole.opener == "[":
            sets = _matrix_rows(whole)
    rows = []
    for found in sets:
        members = [item.text for item in found.items if isinstance(item, Item) and item.text]
        if len(members) < len(found.items):
            raise InputError("a set holds an empty name or another list", line=found.line)
        rows.append(Row(found.line, members))
    return rows


def _matrix_rows(matrix: Bracket) -> list[Bracket]:
    rows = matrix.matrix_rows()
    for row in rows:
        last = row.items[-1]
        if last.line != row.line:
            raise InputError("end each row of a matrix with a semicolon", line=row.line)
        if len(rows) > 1 and len(row.items) > 1 and isinstance(last, Item) and last.text == "0":
            raise InputError(f"is 0 padding or a name? Instead, {_IN_BRACES}", line=row.line)
    return rows


def _plain_rows(lines: list[Line], header: Line | None, notices: list[str]) -> list[Row]:
    delimited = any(re.search(r"[,;\t]", line.text.strip()) for line in lines)
    rows = []
    for number, text in lines:
        with located(line=number):
            found = cells(text, ",;\t") if delimited else words(text)
            rows.append(Row(number, [cell for cell in map(unquoted, found) if cell]))
    if _numbered(rows, header):
        notices.append("the first column was read as row numbers")
        rows = [Row(number, found[1:]) for number, found in rows]
    for number, found in rows:
        if not found:
            raise InputError("the row has no names; write {} for the empty set", line=number)
    spaced = [(row, cell) for row in rows for cell in row.cells if re.search(r"[\s,;]", cell)]
    if not spaced:
        return rows
    if all(len(row.cells) == 1 for row in rows):
        return [Row(number, words(found[0])) for number, found in rows]
    names = {cell for row in rows for cell in row.cells}
    for row, cell in spaced:
        if delimited and names.intersection(cell.split()):
            cause = f"is {excerpt(cell)} one name or several? Use one separator, or {_IN_BRACES}"
            raise InputError(cause, line=row.number)
    notices.append(f"{excerpt(spaced[0][1])} was read as one name")
    return rows


def _numbered(rows: list[Row], header: Line | None) -> bool:
    if not all(len(row.cells) > 1 for row in rows) or not counts_up([r.cells[0] for r in rows]):
        return False
    headings = cells(header.text, ",;\t") if header else []
    if header and is_index_heading(headings[0] if len(headings) > 1 else header.text.split()[0]):
        return True
    first, others = rows[0].cells[0], {cell for row in rows for cell in row.cells[1:]}
    if len(rows) < 2 or not first.isdigit():
        return False
    if not any(cell.isdigit() for cell in others):
        return True

    def ascending(start: int) -> bool:
        keys = ([(len(cell), cell) for cell in row.cells[start:]] for row in rows)
        return all(key == sorted(set(key)) for key in keys)

    if any(row.cells[0] in row.cells[1:] for row in rows):
        return True
    if len(rows) > 2 and ascending(1) and not ascending(0) and max(len(r.cells) for r in rows) > 2:
        cause = (
            f"is the first column names or row numbers? Write '1:' for a number, or {_IN_BRACES}"
        )
        raise InputError(cause, line=rows[0].number)
    return False


def _whole_numbers(rows: list[Row]) -> list[Row]:
    """A data frame with ragged rows writes component 3 as 3.0, and pads with NaN."""
    odd = {cell for cell in set().union(*(row.cells for row in rows)) if _FLOAT.fullmatch(cell)}
    for number, found in rows if odd else ():
        for cell in odd.intersection(found):
            if not cell.endswith(".0"):
                raise InputError(f"{cell!r} is a number or a gap, not a name", line=number)
    return (
        [Row(n, [c[:-2] if c in odd else c for c in found]) for n, found in rows] if odd else rows
    )


def _letters_apart(rows: list[Row], style: NameStyle | None) -> list[Row]:
    """Papers write the set {a, b, c} as abc."""
    if style == "words" or (style is None and any(len(row.cells) != 1 for row in rows)):
        return rows
    split = [
        Row(number, [name for cell in found for name in re.findall(rf"{_LETTER}|\S", cell)])
        for number, found in rows
    ]
    if style == "letters":
        return split
    several = [row for row in split if len(row.cells) > 1]
    if several and all(
        len(set(row.cells)) == len(row.cells)
        and all(re.fullmatch(_LETTER, name) for name in row.cells)
        and len({name[1:].isdigit() for name in row.cells}) == 1
        for row in split
    ):
        word = excerpt("".join(several[0].cells))
        cause = f"is {word} one name or several? Say --names words or --names letters"
        raise InputError(cause, line=several[0].number)
    return rows
