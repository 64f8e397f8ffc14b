"""Reads probabilities with no header: a name and a value a line, values alone, or a literal.

A literal is a dictionary or a list in brackets, as a program prints it.
"""

from __future__ import annotations

import re
from functools import partial

from sdpverify.errors import InputError, excerpt

from ..diagnostics import some
from ..files import located
from ..text.cells import Row, cells_of, column_delimiter, counts_up, delimiter_of, rows_of, unquoted
from ..text.header import padded
from ..text.labels import split_labels
from ..text.lines import Line
from ..text.literals import OPENS_LITERAL, Bracket, parse_literals
from ..text.patterns import NUMBER, QUOTED, is_number, pattern
from .columns import values_under
from .named_values import Context, NamedValue, NamedValues

_ASSIGNED = pattern(
    rf"""\s*({QUOTED}|'[^']*'|[^\s:=,;][^:=,;\t]*?)\s*[:=]\s*(\S+?(?: %)?)[,;]?""", "a = 0.9"
)
_SPACED = pattern(rf"\s*(\S.*?)\s+({NUMBER.pattern})", "Pump A 0,9")
_BETWEEN_PAIRS = pattern(r"[,;]\s|(?<=[\d%])[,; ](?=[^\W\d][^\s=]*=)", "q1=0.1,q2=0.2")
_R_INDEX = pattern(r"^\s*\[\d+\]", "[1] 0.9")


def is_literal(line: Line) -> bool:
    is_labelled = re.match(r"\s*(?:\(\d+\)|\[1\]) ", line.text)
    return bool(OPENS_LITERAL.match(line.text)) and not is_labelled


def of_literal(lines: list[Line], context: Context) -> NamedValues:
    """A dictionary, or a list of values or records, as Python, JSON, R and MATLAB write them."""
    found = parse_literals(lines)
    while (
        len(found) == 1
        and len(found[0].items) == len(found[0].brackets) == 1
        and found[0].brackets[0].key
    ):
        found = found[0].brackets  # As pandas writes one column.
    if len(found) != 1 or found[0].brackets:
        records = found if len(found) != 1 else found[0].brackets
        return _of_records(records, lines[0].number, context)
    items = found[0].scalars
    heading = Line(found[0].line, found[0].key) if found[0].key else None
    if not any(item.key for item in items):
        return _in_order([(item.line, item.text) for item in items], heading, context)
    for item in items:
        if not item.key:
            raise InputError(f"{excerpt(item.text)} has no name or no value", line=item.line)
    named_values = [NamedValue(x.line, str(x.key), x.text) for x in items]
    return NamedValues("a dictionary", named_values, heading)


def _of_records(records: list[Bracket], line: int, context: Context) -> NamedValues:
    """Each record is a row: ``{"event": "a", "q": 0.1}``, ``"a": {"q": 0.1}`` or ``["a", 0.1]``."""
    fields = [{x.key or str(i): x.text for i, x in enumerate(each.scalars)} for each in records]
    pairs = list(zip(records, fields, strict=True))
    fields = [{"name": record.key, **own} if record.key else own for record, own in pairs]
    headings = list(dict.fromkeys(key for own in fields for key in own))
    if len(headings) < 2 or any(each.brackets for each in records):
        raise InputError("expected a name and a probability in each record", line=line)
    pairs = list(zip(records, fields, strict=True))
    rows = [Row(record.line, [own.get(h, "") for h in headings]) for record, own in pairs]
    return values_under(padded(line, headings, rows), context)._replace(layout="a list of records")


def of_values(lines: list[Line], heading: Line | None, context: Context) -> NamedValues | None:
    """Values with no names, in one row or one column; None if the lines hold anything else."""
    word = r"[^\s,;]+" if len(lines) == 1 and "." in lines[0].text else r"[^\s;]+"
    texts = ((number, _R_INDEX.sub("", text)) for number, text in lines)
    values = [(number, x.strip('"')) for number, text in texts for x in re.findall(word, text)]
    if not all(is_number(value) for _, value in values) or len(lines) not in (1, len(values)):
        return None
    is_one_pair = len(lines) == 1 and len(values) == 2 and values[0][1] in context.names
    if is_one_pair or any(re.fullmatch(r"[1-9]\d*,[01]", value) for _, value in values):
        return None
    return _in_order(values, heading, context)


def _in_order(values: list[tuple[int, str]], heading: Line | None, context: Context) -> NamedValues:
    names, line = list(context.names), values[0][0] if values else None
    if len(values) != len(names):
        cause = f"it has {len(values)} values and no names, but there are {len(names)} components"
        raise InputError(f"{cause}; write 'name value' on each line", line=line)
    if not counts_up(names):
        cause = f"the values have no names, and were given to {some(names, 5)} in that order"
        context.diagnostics.warn(f"{cause}; write 'name value' on each line", line)
    named_values = [NamedValue(n, name, x) for name, (n, x) in zip(names, values, strict=True)]
    return NamedValues("values in the order of the names", named_values, heading)


def of_pairs(lines: list[Line], heading: Line | None, context: Context) -> NamedValues:
    if delimiter_of(lines) == "|":
        lines = [Line(number, "\t".join(cells)) for number, cells in rows_of(lines, "|")]
    if len(lines) == 1 and len(re.findall("[:=]", lines[0].text)) > 1:
        lines = [Line(lines[0].number, part) for part in _BETWEEN_PAIRS.split(lines[0].text)]
    rows, fields_of = [], partial(_fields, column_delimiter(lines), context)
    for line, (label, rest) in zip(lines, split_labels(lines), strict=True):
        fields = fields_of(rest)  # In "x1 = 0.9", what looks like a label is the name.
        rows.append(Row(line.number, fields if fields[1:] or not label else fields_of(line)))
    if _are_numbered(rows, has_commas="," in lines[0].text):
        context.diagnostics.leave_out("a column of row numbers")
        rows = [Row(number, cells[1:]) for number, cells in rows]
    named_values = [_named_value(line, row.cells) for line, row in zip(lines, rows, strict=True)]
    return NamedValues("a name and a value a line", named_values, heading)


def _are_numbered(rows: list[Row], has_commas: bool) -> bool:
    if not all(len(row.cells) == 3 and is_number(row.cells[2]) for row in rows):
        return False
    # The row 1,0,9 may be component 1 with the value 0,9.
    may_be_decimal_commas = has_commas and all(row.cells[1] in "01" for row in rows)
    return not may_be_decimal_commas and counts_up([row.cells[0] for row in rows])


def _named_value(line: Line, cells: list[str]) -> NamedValue:
    """The name and the value in a row. Any further cell that is not a number is ignored."""
    numbers = list(filter(is_number, cells[1:]))
    if len(cells) != 2 and len(numbers) != 1:
        hint = "; with decimal commas, separate by semicolons" if "," in line.text else ""
        cause = f"expected a name and a probability: {excerpt(line.text)}{hint}"
        raise InputError(f"{cause}; further columns need a header", line=line.number)
    return NamedValue(line.number, cells[0], (numbers or cells[1:])[0])


def _fields(delimiter: str, context: Context, line: Line) -> list[str]:
    with located(line=line.number):
        spaced = _SPACED.fullmatch(line.text)
        if spaced and unquoted(spaced[1]) in context.names:
            return [unquoted(spaced[1]), spaced[2]]
        cells = list(filter(None, cells_of(line.text, delimiter)))
        if len(cells) == 2 and cells[0] in context.names:
            return cells
        if assigned := _ASSIGNED.fullmatch(line.text):
            return [unquoted(part).strip("'") for part in assigned.groups()]
        if spaced and not re.search(r'[,;\t"]|\s\d*\.\d', spaced[1]):
            is_numbered = re.match(r"\d+ ", spaced[1])
            return [*(spaced[1].split(None, 1) if is_numbered else [spaced[1]]), spaced[2]]
        return cells
