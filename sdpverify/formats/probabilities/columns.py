"""Reads probabilities under a header: in a column beside the names, or in a row below them."""

from __future__ import annotations

from sdpverify.errors import InputError

from ..diagnostics import some
from ..text.captions import MOST_CAPTIONS
from ..text.cells import counts_up
from ..text.header import INDEX_HEADING, Columns, column_named, columns_under
from ..text.lines import Line
from ..text.patterns import PROBABILITY, is_number, pattern
from ..text.switches import may_change_the_answer
from .headings import Heading, heading_of
from .lifetimes import is_of_repair, quantity_of
from .named_values import Context, NamedValue, NamedValues

_NAME_HEADING = pattern("(?i)name|comp|event|link|edge|node|element|item|tag|code", "Component")


def table_under(header: Line, body: list[Line], context: Context) -> Columns | None:
    """The columns, if this line is a header."""
    table = columns_under(header, body)
    if any(map(PROBABILITY.fullmatch, table.headings)) or not table.rows:
        return None
    return table if _is_wide(table, context) or _is_long(table, context) else None


def _is_wide(table: Columns, context: Context) -> bool:
    """Whether the header holds the names, with their values in a row that may have a label."""
    if (
        sum(heading in context.names for heading in table.headings) < 2
        or len(table.rows) > MOST_CAPTIONS
    ):
        return False
    start = int(_has_row_labels(table, context))
    are_values = all(is_number(x) or not x for row in table.rows for x in row.cells[start:])
    starts_with_names = any(x in context.names and not is_number(x) for x in table.column(0))
    return are_values and (len(table.rows) == 1 or (bool(start) and not starts_with_names))


def _has_row_labels(table: Columns, context: Context) -> bool:
    heading, cell = table.headings[0], table.rows[0].cells[0]
    return heading not in context.names and not PROBABILITY.fullmatch(cell)


def _is_long(table: Columns, context: Context) -> bool:
    """Whether the table has a row for each component, with a column of names and one of values."""
    headings = table.headings
    unheaded = (place for place, heading in enumerate(headings) if place and not heading)
    if len(headings) < 2 or any(map(table.filled, unheaded)):
        return False
    name_at = _name_column(table, context)
    places = _number_columns(table, name_at)
    if not table.delimited and _are_words_of_a_title(table, name_at, places):
        return False
    is_data_frame = (
        counts_up(headings if headings[0] else headings[1:]) and headings[0] not in context.names
    )
    if any(is_number(headings[place]) for place in places) and not is_data_frame:
        return False
    says_probability = any(heading_of(headings[place]).certain for place in places)
    return bool(places) and (headings[name_at] not in context.names or says_probability)


def _are_words_of_a_title(table: Columns, name_at: int, places: list[int]) -> bool:
    """Whether the headings are really a title, as ``Bridge report`` is but not ``Component q``."""
    of_names = table.headings[name_at]
    if heading_of(of_names).is_probability or not all(all(row.cells) for row in table.rows):
        return True
    says_something = any(heading_of(table.headings[place]) != Heading() for place in places)
    is_plain = len(table.headings) == 2 and not says_something
    return is_plain and not _NAME_HEADING.match(of_names)


def _name_column(table: Columns, context: Context) -> int:
    def fitness(place: int) -> tuple[bool, bool, int, bool]:
        heading, column = table.headings[place], table.column(place)
        hits = sum(cell in context.names for cell in set(column))
        is_headed = bool(_NAME_HEADING.match(heading)) and not heading_of(heading).is_probability
        return hits > 0, is_headed, hits, bool(heading) and not counts_up(column)

    return max(range(len(table.headings)), key=fitness)


def _number_columns(table: Columns, name_at: int) -> list[int]:
    """The columns that could hold the probabilities: neither the names nor row numbers."""
    found = []
    for place, heading in enumerate(map(heading_of, table.headings)):
        column = table.column(place)
        is_numbering = len(column) > 1 and counts_up(column) and not heading.is_probability
        if (
            place != name_at
            and (heading.certain or any(map(is_number, column)))
            and not is_numbering
        ):
            found.append(place)
    return found


def values_under(table: Columns, context: Context) -> NamedValues:
    return (_in_a_row if _is_wide(table, context) else _in_a_column)(table, context)


def _in_a_row(table: Columns, context: Context) -> NamedValues:
    start = int(_has_row_labels(table, context))
    labels = table.column(0) if start else [""]
    chosen = _choice(labels, list(range(len(labels))), table.line, context)
    for label in labels[:chosen] + labels[chosen + 1 :]:
        context.diagnostics.leave_out(f"row {label!r}")
    number, values = table.rows[chosen]
    pairs = list(zip(table.headings, values, strict=True))[start:]
    named_values = [NamedValue(number, name, value) for name, value in pairs if name or value]
    heading = Line(number, labels[chosen]) if start else None
    return NamedValues("a row of names over a row of values", named_values, heading)


def _in_a_column(table: Columns, context: Context) -> NamedValues:
    name_at = _name_column(table, context)
    places, headings = _number_columns(table, name_at), table.headings
    repairs = [place for place in places if is_of_repair(headings[place])]
    places = [place for place in places if place not in repairs] or places
    value_at = _choice(headings, places, table.line, context)
    _check_choice(table, value_at, context)
    is_rate, is_asked = quantity_of(headings[value_at]), context.diagnostics.column_taken
    if not is_rate or (is_asked and context.mission_time is not None):
        repairs = []
    for place, heading in enumerate(headings):
        if place not in (name_at, value_at, *repairs) and table.filled(place):
            context.diagnostics.leave_out(f"column {heading!r}")
            # Beside a rate, any number may be a length, a test interval or a time of its own.
            may_scale = is_rate and not is_asked and (place in places or "unit" in heading.lower())
            if may_scale or may_change_the_answer(heading, table.column(place)):
                cause = f"column {heading!r} was left out, though it could change the answer; if"
                context.diagnostics.warn(f"{cause} that is right, delete it", table.line)
    named_values = [
        NamedValue(n, row[name_at], row[value_at], tuple((headings[i], row[i]) for i in repairs))
        for n, row in table.rows
    ]
    return NamedValues(
        "columns under a header", named_values, Line(table.line, table.headings[value_at]), True
    )


def _check_choice(table: Columns, chosen: int, context: Context) -> None:
    """Warn if a heading only leans towards a probability, and another column could hold them."""
    heading = table.headings[chosen]
    if heading_of(heading).certain or context.diagnostics.column_taken or "prob" in heading.lower():
        return
    for place, other in enumerate(table.headings):
        cells = table.filled(place)
        is_rival = place != chosen and not heading_of(other).is_rate
        if is_rival and cells and all(map(PROBABILITY.fullmatch, cells)):
            cause = f"{heading!r} was read, but {other!r} could hold the probabilities too; choose"
            context.diagnostics.warn(f"{cause} one with --column", table.line)
            return


def _choice(headings: list[str], places: list[int], line: int, context: Context) -> int:
    """Which of the rows or columns of numbers holds the probabilities."""
    asked = column_named(headings, context.column)
    if asked is not None and asked in places:
        context.diagnostics.column_taken = True
        return asked
    said = {place: heading_of(headings[place]) for place in places}
    meant = [i for i in places if said[i].meaning == context.meaning]
    neutral = [i for i in places if said[i].is_probability and said[i].meaning is None]
    best_first = (
        [i for i in meant if said[i].certain],
        neutral if any(said[i].certain for i in neutral) else [],
        meant,
        neutral,
        [i for i in places if said[i].is_probability][:1],
        [i for i in places if quantity_of(headings[i])],
        [i for i in places if not INDEX_HEADING.fullmatch(headings[i])],
    )
    candidates = next(filter(None, best_first), places)
    if len(candidates) != 1:
        listed = some((repr(headings[i]) for i in candidates), 6)
        cause = f"which holds the probabilities ({listed})? Choose one with --column"
        raise InputError(cause, line=line)
    return candidates[0]
