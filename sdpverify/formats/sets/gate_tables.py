"""Reads a fault tree that is typed as a table, a gate a row: ``TOP, OR, A, B`` or ``TOP + A B``."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from sdpverify.errors import InputError, excerpt

from ..files import located
from ..text.captions import MOST_CAPTIONS, Fit
from ..text.cells import Row, cells_of, delimiter_of, words
from ..text.detection import FileParts, detect
from ..text.header import heading_words
from ..text.lines import Line
from ..text.patterns import is_number, pattern
from .context import Context, Listing
from .expressions import GATE_CALL, GATE_WORD, Node, Statement, gate_of, gates_listing

_KIND = pattern(rf"(?i)(?:{GATE_WORD.pattern})(?:[ _-]?gate)?|[+*]|\d+", "OR", "2oo3", "+", "2")
_EVENT_KIND = pattern(r"(?i)be|basic(?:[ _-]?event)?|event|undeveloped", "Basic event")
_TAKES_A_COUNT = pattern(
    r"(?i)(at[ _-]?least|vot(?:e|ing)|k[ _-]?(?:of|oo|/)[ _-]?n) ?(\d*)", "VOTE 2"
)
_NAMED_AS_A_GATE = pattern(r"(?i)top.*|g(?:ate)?[ _-]?\d+", "TOP", "G1")
_OF_KINDS = pattern(r"(?:gate )?(?:type|kind|logic|operator|op)|gate", "gate type")
_OF_INPUTS = pattern(r"(?:inputs?|child(?:ren)?|arg\w*|operands?|events?|in) ?\d*|k|", "input 1")


class _GateRow(NamedTuple):
    line: int
    name: str
    kind: str
    inputs: list[str]


def is_gate_table(lines: Sequence[Line]) -> bool:
    """Whether the lines are a table of gates, and not products such as ``A * B`` or ``A AND B``."""
    delimiter, sample = delimiter_of(lines), lines[:200]
    headers = (columns_of_gates(line, delimiter) for line in lines[:MOST_CAPTIONS])
    places = next(filter(None, headers), ())
    rows = [row for line in sample if (row := _gate_row(line, delimiter, places))]
    gates = [row for row in rows if not _EVENT_KIND.fullmatch(row.kind)]
    if not any(re.search(r"[^\d]", row.kind) for row in gates):
        return False
    if any(_KIND.fullmatch(x) and not x.isdigit() for row in gates for x in row.inputs):
        return False
    if delimiter != " ":
        return bool(places) or 2 * len(rows) >= len(sample)
    return _form_a_tree(gates)


def _form_a_tree(gates: list[_GateRow]) -> bool:
    """With spaces as delimiter, ``A AND B`` may be a product, so the rows must form a tree."""
    names = {row.name for row in gates}
    is_nested = len(names) == len(gates) and any(not names.isdisjoint(x.inputs) for x in gates)
    is_lone_top = len(gates) == 1 and bool(_NAMED_AS_A_GATE.fullmatch(gates[0].name))
    has_several_inputs = [len(row.inputs) > 1 for row in gates]
    has_or = any(row.kind.upper() in ("+", "OR") for row in gates)
    is_wide = all(has_several_inputs) or (has_or and any(has_several_inputs))
    return (is_nested or is_lone_top) and is_wide


def gate_table_parts(
    lines: list[Line], comments: list[Line], context: Context
) -> FileParts[list[int]]:
    delimiter = delimiter_of(lines)

    def fit(line: Line) -> Fit:
        if _gate_row(line, delimiter):
            return Fit.SURELY
        return Fit.PERHAPS if delimiter in line.text.strip(" ,;\t") else Fit.NEVER

    def find_header(line: Line, body: list[Line], is_comment: bool) -> list[int] | None:
        places = None if is_comment else columns_of_gates(line, delimiter)
        for place, heading in enumerate(_cells(line, delimiter)):
            if places and place not in places:
                context.diagnostics.leave_out(f"column {heading!r}")
        return places

    return detect(lines, comments, context.diagnostics, fit, find_header)


def _cells(line: Line, delimiter: str) -> list[str]:
    text, defines = re.subn(r"^(\s*[^\s:=,;]+)\s*[:=]", r"\1 ", line.text)
    with located(line=line.number):
        return words(text) if defines or delimiter == " " else cells_of(text, delimiter)


def _gate_row(line: Line, delimiter: str, places: Sequence[int] = ()) -> _GateRow | None:
    """The gate or basic event on this line, or None.

    ``places`` are the columns of the name, the kind and the inputs. By default they are in order.
    """
    if GATE_CALL.search(line.text) or (delimiter == " " and "(" in line.text):
        return None
    cells = _cells(line, delimiter)
    cells = [cells[i] if i < len(cells) else "" for i in places] or cells
    if len(cells) < 2 or not cells[0]:
        return None
    name, kind, *inputs = [*cells[:2], *filter(None, cells[2:])]
    if _EVENT_KIND.fullmatch(kind):
        return _GateRow(line.number, name, kind, inputs)
    voting = _TAKES_A_COUNT.fullmatch(kind)
    if voting and inputs and re.fullmatch(r"\d+(?:/|oo)\d+", inputs[0]):
        kind = inputs.pop(0)
    elif voting and (voting[2] or "".join(inputs[:1]).isdigit()):
        kind = "atleast " + (voting[2] or inputs.pop(0))
    elif not _KIND.fullmatch(kind):
        return None
    return _GateRow(line.number, name, kind, inputs) if inputs else None


def columns_of_gates(header: Line, delimiter: str) -> list[int] | None:
    """The columns of the name, the kind and the inputs, if this line is a header."""
    headings = list(map(heading_words, _cells(header, delimiter)))
    kinds = [i for i, heading in enumerate(headings) if i and _OF_KINDS.fullmatch(heading)]
    if not kinds:
        return None
    inputs = [i for i in range(1, len(headings)) if _OF_INPUTS.fullmatch(headings[i])]
    inputs.sort(key=lambda place: headings[place] != "k")
    if not inputs:
        return None
    runs_on = range(len(headings), 1000) if len(headings) - 1 in inputs else ()
    return [0, kinds[0], *inputs, *runs_on]


def gate_table(lines: Sequence[Line], places: Sequence[int], context: Context) -> Listing:
    delimiter, rows = delimiter_of(lines), []
    for line in lines:
        row = _gate_row(line, delimiter, places)
        if row is None:
            cause = "expected a gate, its kind and its inputs, as in 'TOP, OR, A, B', not"
            raise InputError(f"{cause} {excerpt(line.text)}", line=line.number)
        rows.append(row)
    events = [row for row in rows if _EVENT_KIND.fullmatch(row.kind)]
    if events:
        context.diagnostics.leave_out("the rows of basic events", line=events[0].line)
    if any(is_number(cell) for row in events for cell in row.inputs):
        cause = "the probabilities of the basic events were not used; give them with -q FILE"
        context.diagnostics.warn(cause, events[0].line)
    gates = _merged(_with_inputs_apart([row for row in rows if row not in events], context))
    statements = [Statement(row.line, row.name, "") for row in gates]
    leaves = [[Row(row.line, [name]) for name in row.inputs] for row in gates]
    trees: list[Node | Row] = [
        gate_of(context.sense, row.kind, [*own], row.line)
        for row, own in zip(gates, leaves, strict=True)
    ]
    listing = gates_listing(statements, trees, [leaf for own in leaves for leaf in own], context)
    listing.layout = "a table of gates"
    return listing


def _with_inputs_apart(rows: list[_GateRow], context: Context) -> list[_GateRow]:
    """The rows with ``A B C`` in one cell split into inputs, unless a gate has several rows."""
    is_long_form = len({row.name for row in rows}) < len(rows)
    if is_long_form or context.trusts_words or any(len(row.inputs) > 1 for row in rows):
        return rows
    has_commas = any(re.search("[,;]", row.inputs[0]) for row in rows)
    separator = r"\s*[,;]\s*" if has_commas else r"\s+"
    return [row._replace(inputs=re.split(separator, row.inputs[0])) for row in rows]


def _merged(rows: list[_GateRow]) -> list[_GateRow]:
    """One row for each gate, where the table has a row for each of a gate's inputs."""
    is_long_form = all(len(row.inputs) == 1 for row in rows)
    gates: dict[str, _GateRow] = {}
    for row in rows:
        first = gates.setdefault(row.name, row._replace(inputs=[]))
        if first.inputs and not (is_long_form and first.kind == row.kind):
            raise InputError(f"the gate {row.name!r} is defined twice", line=row.line)
        first.inputs.extend(row.inputs)
    return list(gates.values())
