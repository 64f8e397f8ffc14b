"""Detects the layout of a file of probabilities, and warns if their meaning or unit is unclear."""

from __future__ import annotations

import re
from functools import partial

from sdpverify.errors import InputError, excerpt

from ..files import plain
from ..text.captions import MOST_CAPTIONS, Fit, bare
from ..text.cells import cells_of, delimiter_of
from ..text.detection import detect, literal_rows
from ..text.header import Columns
from ..text.labels import split_label
from ..text.lines import Line, split_comments
from ..text.patterns import PROBABILITY, WORD, is_number, pattern
from .columns import table_under, values_under
from .headings import Heading, doubt_of_scale, heading_of
from .lifetimes import quantity_of
from .named_values import Context, NamedValue, NamedValues
from .pairs import is_literal, of_literal, of_pairs, of_values

_UNIT_IN_A_ROW = pattern(
    r"""(?xi) (?: [,;\t|] | \d\ (?!%) ) \ *
        ( (?P<parts> \[?%\]? | percent | pp[mb] | ‰ | per\ mille )
            | (?:(?:1|failures)?\ ?/\ ?|per\ ) (?:h|hr|hour|y|yr|year|a)
            | h\^?-1 | FIT | rate )
        \ * (?: [,;\t|] | $ )""",
    *("a,0.1,1/h", "a,5,%"),
)
_OTHER_TIME = pattern(r"(?i)\b(?:years?|yr|days?|months?|fit|million)\b|10\^", "per year")
_PER_MANY = pattern(r"(?i)\bper (?:1[,.]?00|hundred|thousand)", "per 1000 demands")
_CLAIMS_NOTHING = pattern(
    r"(?i)\W*\w?\d*\W*|.*(?:prob|val|mean|median|estimate|data|col|wahrscheinlichkeit).*",
    *("V2", "Value"),
)
_PIECES = pattern(r'[^\s,;:="|]+', "a")


def literal_values(text: str, context: Context) -> NamedValues:
    """Under ``--literal``: a line's last cell is the value, and what stands before it the name."""
    rows = literal_rows(text, context.diagnostics)[0]
    for number, cells in rows:
        if len(cells) < 2 or not is_number(cells[-1]):
            cause = f"expected a name and a probability: {excerpt(' '.join(cells))}"
            raise InputError(cause, line=number)
    named_values = [NamedValue(n, plain(" ".join(cells[:-1])), cells[-1]) for n, cells in rows]
    return NamedValues(context.diagnostics.layout, named_values)


def values_in(text: str, context: Context) -> NamedValues:
    lines, comments = split_comments(plain(text), context.diagnostics)

    def find_header(line: Line, body: list[Line], is_comment: bool) -> Columns | None:
        return None if is_comment or is_literal(line) else table_under(line, body, context)

    fit = partial(_fit, context)
    parts = detect(lines, comments, context.diagnostics, fit, find_header, context.names)
    if not parts.lines:
        raise InputError("the file has no probabilities")
    above = sorted(x for x in (*comments, *parts.captions) if x.number < parts.lines[0].number)
    if parts.header is not None:
        found = values_under(parts.header, context)
    elif is_literal(parts.lines[0]) and re.search(r"[\]})];?$", parts.lines[-1].text):
        found = of_literal(parts.lines, context)
    else:
        heading = _title_as_heading([line for line in above if line in parts.captions])
        found = of_values(parts.lines, heading, context) or of_pairs(parts.lines, heading, context)
    own_line = found.heading.number if found.heading else None
    below = sorted({*comments, *parts.captions}.difference(above))
    for captions in (above[-MOST_CAPTIONS:], below[:MOST_CAPTIONS]):
        _check_captions([line for line in captions if line.number != own_line], found, context)
    _check_heading(found, context)
    _check_units(parts.lines, found, context)
    return found


def _fit(context: Context, line: Line) -> Fit:
    """Whether the line can be a row of data. With both a name and a value, it surely is one."""
    text = split_label(line).line.text or line.text
    pieces = _PIECES.findall(text)
    cells = cells_of(text.replace('"', ""), delimiter_of([line]))
    before_last = text.rsplit(None, 1)[0].strip(' :="') if text.strip() else ""
    has_name = any(x in context.names and not is_number(x) for x in (*cells[:2], before_last))
    has_value = any(map(PROBABILITY.fullmatch, pieces)) or any(map(is_number, pieces[-1:]))
    if is_literal(line) or (has_name and has_value):
        return Fit.SURELY
    is_named = bare(line) in context.names or (has_name and delimiter_of([line]) != " ")
    return Fit.PERHAPS if has_value or is_named or not WORD.search(text) else Fit.NEVER


def _title_as_heading(titles: list[Line]) -> Line | None:
    """The last line above the data that says what the values are."""
    said = ((line, heading_of(line.text)) for line in reversed(titles))
    telling = (line for line, heading in said if heading.is_probability or heading.is_rate)
    return next((Line(line.number, bare(line)) for line in telling), None)


def _own_heading(found: NamedValues) -> Heading:
    return heading_of(found.heading.text) if found.heading else Heading()


def _check_captions(captions: list[Line], found: NamedValues, context: Context) -> None:
    """Warn if a title or a comment speaks of a rate, a unit, or the opposite of -p or -q."""
    own = _own_heading(found)
    has_signs = any(named.value.endswith(("%", "‰")) for named in found.named_values)
    for number, text in captions:
        said, last = heading_of(text), heading_of(re.split("[,;\t]", text.rstrip(",;\t"))[-1])
        is_rate = (
            _OTHER_TIME.search(text) if own.is_rate else said.is_rate and not own.is_probability
        )
        has_unit = said.unit not in (1, own.unit) and not (has_signs or re.search(r"\d ?%", text))
        has_sense = last.certain and not own.meaning and last.meaning not in (None, context.meaning)
        has_scale = own.unit == 1 and _PER_MANY.search(text)
        if is_rate or has_unit or has_sense or has_scale:
            cause = f"{excerpt(text)} suggests another unit or sense, but the values were read as"
            cause += f" plain -{context.meaning}; head their column instead"
            context.diagnostics.warn(cause, number)
            return


def _check_heading(found: NamedValues, context: Context) -> None:
    """Warn if the heading suggests a scale such as log10, or is not known as a probability's."""
    if found.heading is None:
        return
    (number, text), own = found.heading, _own_heading(found)
    is_known = own.is_probability or own.is_rate or own.unit != 1 or _CLAIMS_NOTHING.fullmatch(text)
    if quantity_of(text):
        return
    if doubt := doubt_of_scale(text, (named.value for named in found.named_values)):
        context.diagnostics.warn(doubt, number)
    elif found.heads_a_column and not is_known and not context.diagnostics.column_taken:
        cause = f"{excerpt(text)} is not known as the heading of a probability, but was read as"
        cause += f" -{context.meaning}; if that is right, give --column"
        context.diagnostics.warn(cause, number)


def _check_units(lines: list[Line], found: NamedValues, context: Context) -> None:
    """Warn of a unit in a row, such as % or 1/h, that the heading does not account for."""
    own = _own_heading(found)
    for number, text in lines:
        unit = _UNIT_IN_A_ROW.search(text)
        if unit and (own.unit == 1 if unit["parts"] else not own.is_probability):
            cause = f"the unit {unit[1]!r} stands in this row, but the value was read as a plain"
            context.diagnostics.warn(f"{cause} probability; a rate is none", number)
            return
