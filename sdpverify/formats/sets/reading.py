"""Reads a file of paths or cuts: detects its layout, and calls the reader for that layout."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from sdpverify.errors import InputError
from sdpverify.model.gates import from_gates
from sdpverify.model.system import Sense, SetFamily, System, from_sets

from ..diagnostics import Diagnostics, truncation_warning
from ..files import line_of, plain
from ..options import ReadOptions
from ..text import latex
from ..text.captions import Fit
from ..text.detection import FileParts, detect, literal_rows
from ..text.labels import split_label
from ..text.lines import Line, split_comments
from ..text.patterns import WORD, pattern
from .checks import check_inner_comments, check_listing
from .columns import column_listing
from .context import Context, Listing
from .expressions import GATE_CALL, expression
from .gate_tables import gate_table, gate_table_parts, is_gate_table
from .header import Table, table_under
from .incidence import Matrix, matrix_listing, matrix_under
from .lines import BLOCK_HEAD, blocks, set_a_line
from .lists import bracketed, opens_bracket

_SETS = r"(?:min\w*\.?\ )?(?:(?:cut|path)[ -]?sets?|cuts|paths|sets|mcs)"
_ORDER_HEADING = pattern(
    rf"""(?xi) \s* (?: (?:\d+\ )? (?:{_SETS}\ (?:of\ |with\ )?)?
          (?:order|size|length) \ ?[=:]?\ ?\d+
        | (?:\d+(?:st|nd|rd|th)|first|second|third|fourth|fifth) [ -]order )
        (?:\ {_SETS})? (?:\ \([^()]*\))? :? [,;\t]* $""",
    *("Order 2:", "3 cut sets of order 2", "Second-order cuts"),
)
_CUT_SHORT = pattern(
    r"(?m)^# [\d,]+ minimal \w+ with at most (\d{1,9}) component",
    "# 1 minimal cut with at most 1 component",
)
"""The comment that ``sets --max-size`` writes."""
_MATHEMATICS = pattern(r"(?<!\w)\$+([^$]+)\$+(?!\w)", "$x_1 x_4$")
_SIGNS = {name: sign for name, sign in latex.OPERATORS.items() if sign != "~"}


def parse_sets(
    text: str, sense: Sense, name: str, options: ReadOptions, diagnostics: Diagnostics
) -> System:
    listing = parse_listing(text, sense, options, diagnostics)
    if cut_short := _CUT_SHORT.search(text):
        diagnostics.warn(truncation_warning(int(cut_short[1])), line_of(text, cut_short.start()))
    if listing.gates:
        return from_gates(listing.gates, list(listing.gates)[-1], sense, name=name)
    system = from_sets((row.cells for row in listing.sets), sense, name=name)
    assert isinstance(system.structure, SetFamily)
    if 2 * (kept := len(system.structure.sets)) < len(listing.sets):
        cause = f"only {kept} of the {len(listing.sets)} sets are minimal, and the others were"
        diagnostics.warn(f"{cause} absorbed; is a title, a count or a label among them?")
    if not listing.sets:
        return replace(system, notices=("there are no sets, so the system is never true",))
    return system


def parse_listing(
    text: str,
    sense: Sense,
    options: ReadOptions,
    diagnostics: Diagnostics,
    names: Iterable[str] = (),
) -> Listing:
    """The sets as they are written, or the gates. A line of ``names`` alone is never a caption."""
    if not text.strip():
        raise InputError("the file is empty; write [] for a system with no sets")
    if options.literal:
        rows = literal_rows(text, diagnostics)[0]
        if not rows:
            raise InputError("the file holds nothing but comments")
        return Listing(diagnostics.layout, rows)
    context = Context(options, diagnostics, sense, frozenset(names))
    lines, comments = _lines(text, diagnostics)
    parts: FileParts[Any]
    if is_gate_table(lines):
        parts = gate_table_parts(lines, comments, context)
        listing = gate_table(parts.lines, parts.header or (), context)
    else:
        parts = _file_parts(lines, comments, context)
        listing = _listing(parts, context)
    diagnostics.layout = listing.layout
    if options.top and not listing.gates and context.labels != [options.top]:
        diagnostics.warn("--top was not used: the file was read as sets, and all of them count")
    first = min((row.number for row in listing.sets), default=0)
    captions = [*parts.captions, *(comment for comment in parts.comments if comment.number < first)]
    check_inner_comments([x for x in parts.comments if x.number > first], context)
    check_listing(listing, parts.lines, captions, context)
    return listing


def _lines(text: str, diagnostics: Diagnostics) -> tuple[list[Line], list[Line]]:
    content, comments = split_comments(plain(text), diagnostics)
    lines = []
    for line in map(_without_latex, content):
        if _ORDER_HEADING.match(line.text):
            diagnostics.leave_out("the heading of an order", line=line.number)
        else:
            lines.append(line)
    return lines, comments


def _file_parts(
    lines: list[Line], comments: list[Line], context: Context
) -> FileParts[Matrix | Table]:
    def find_header(line: Line, body: list[Line], is_comment: bool) -> Matrix | Table | None:
        if BLOCK_HEAD.fullmatch(line.text):
            return None
        matrix = None if is_comment else matrix_under(line, body)
        if matrix or is_all_names(line):
            return matrix
        return table_under(line, body, is_comment, context)

    def is_all_names(line: Line) -> bool:
        is_worded = bool(context.names and WORD.search(line.text))
        return is_worded and context.names.issuperset(re.findall(r"[^\s,;]+", line.text))

    def fit(line: Line) -> Fit:
        return Fit.SURELY if is_all_names(line) else _fit(line)

    diagnostics, trusts_words = context.diagnostics, context.trusts_words
    return detect(lines, comments, diagnostics, fit, find_header, trusts_words=trusts_words)


def _without_latex(line: Line) -> Line:
    if "$" not in line.text and "\\" not in line.text:
        return line
    text = latex.with_signs(_MATHEMATICS.sub(r"\1", line.text), _SIGNS)
    return Line(line.number, re.sub(r"\\(?=[{}])", "", text))


def _fit(line: Line) -> Fit:
    label, rest = split_label(line)
    is_marked = (label and rest.text) or opens_bracket(line) or BLOCK_HEAD.fullmatch(line.text)
    return Fit.SURELY if is_marked or GATE_CALL.search(line.text) else Fit.PERHAPS


def _listing(parts: FileParts[Matrix | Table], context: Context) -> Listing:
    if isinstance(parts.header, Matrix):
        return matrix_listing(parts.header, context)
    if parts.header is not None:
        return column_listing(parts.header, context)
    if not parts.lines:
        context.diagnostics.warn("it holds nothing but comments; write [] for no sets")
        return Listing("no sets", [])
    for layout in (blocks, expression, bracketed):
        if listing := layout(parts.lines, context):
            return listing
    return set_a_line(parts.lines, context)
