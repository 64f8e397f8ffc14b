"""Reads sets from columns under a header: a set a row, a member a row, or a set a column."""

from __future__ import annotations

import re

from sdpverify.errors import InputError, excerpt

from ..diagnostics import some
from ..text.cells import Row, words
from ..text.header import Columns, column_named
from ..text.patterns import PROBABILITY, WORD, is_missing, is_number, pattern
from .context import Context, Listing
from .header import Table, is_total
from .headings import Role
from .members import JOINER, NO_NAMES, letters_apart, member_rows, without_padding

_LABEL = pattern(r"(?i)[^\W\d]{0,12}[ _#-]?(?:set )?\d+[.):]?|\[\d+,\]", "3", "CS-1", "[1,]")
_SEVERAL_NAMES = pattern(r"[,;*]| \S+ ", "a, b", "a b c")
_NAMES_NO_COMPONENT = pattern(
    r"""(?xi) .* \b (?: (?:cut|path|tie)[ _-]?sets? | cuts | paths | events | components | members )
        | (?: basic\ event | event | component | element | member | column | unnamed: ) [ _#]* \d+
        | (?:cut|path|tie)[ _-]?set\ (?:id|no\.?) | path | m[cp]s | [VX]1 | 0 | path\ 1""",
    *("Minimal cut set", "Event 1", "V1"),
)
_OTHER_JOINERS = ".+/-_:"


def column_listing(table: Table, context: Context) -> Listing:
    columns = _without_footers(table, context)
    table, roles = table._replace(columns=columns), table.roles
    members = _member_columns(table, context)
    label = _label_column(table, members)
    _account_for_the_rest(table, members, context)
    _check_header_is_no_set(columns, context)
    if all(roles[i] is Role.NTH_SET for i in members):
        down = [Row(columns.line, columns.column(i)) for i in members]
        return Listing("a set in each column", without_padding(down, context), marked=True)
    rows = without_padding(_member_cells(columns, members), context)
    holds_one = len(members) == 1 and _holds_single_names(table, members[0], label)
    keys = _set_of_each_row(columns, label, holds_one)
    filled, heading = [row for row in rows if row.cells], columns.headings[members[0]]
    if holds_one and len(set(keys)) < len(keys):
        layout = "the long form, a row for each member"
    elif len(members) > 1 and any(row.cells[1:] for row in filled):
        layout, filled = "a set a row, under a header", letters_apart(filled, context)
    else:
        layout, filled = f"a set a row, in column {heading!r}", member_rows(filled, context)
        if holds_one:
            _check_split_at_spaces(rows, heading, context)
    sets = _gathered(keys, rows, filled)
    if len(sets) == len(rows) > 1 and all(len(row.cells) == 1 for row in sets):
        _check_no_grouping(table, members, context)
    if Role.ORDER in roles:
        orders = _by_set(keys, columns.column(roles.index(Role.ORDER)))
        sets = _in_stated_orders(sets, orders, context)
    return Listing(layout, sets, marked=label is not None)


def _without_footers(table: Table, context: Context) -> Columns:
    """The columns less any total, and less last lines that have only words where a number goes."""
    for row in filter(is_total, table.columns.rows):
        context.diagnostics.leave_out("a total", line=row.number)
    rows = [row for row in table.columns.rows if not is_total(row)]
    while len(rows) > 1 and table.roles[0] is Role.NUMBER:
        number, (first, *others) = rows[-1]
        if any(others) or not WORD.search(first) or _LABEL.fullmatch(first):
            break
        context.diagnostics.leave_out(f"the footer {excerpt(first)}", "it fits no column", number)
        cause = f"{excerpt(first)} was left out as a footer. If it is one, start it with #; if"
        context.diagnostics.warn(f"{cause} not, see --literal", number)
        rows.pop()
    return table.columns._replace(rows=rows)


def _by_set(keys: list[object], orders: list[str]) -> list[str]:
    """Each set's stated order: the last on its rows, which may number its members instead."""
    stated: dict[object, str] = {}
    for key, order in zip(keys, orders, strict=True):
        stated[key] = order or stated.get(key, "")
    return list(stated.values())


def _check_no_grouping(table: Table, members: list[int], context: Context) -> None:
    """Where every set has one member, warn of a column whose repeats or blanks may join rows."""
    for place in _having(table, Role.NUMBER, Role.SET, Role.MEASURE):
        cells = table.columns.column(place)
        has_repeats = table.roles[place] is not Role.MEASURE and len(set(cells)) < len(cells)
        if place not in members and (has_repeats or not all(cells)):
            cause = f"each row was read as a set, but column {table.columns.headings[place]!r} may"
            advice = "number the sets in a column headed 'Cut set' or 'Path'"
            context.diagnostics.warn(f"{cause} group them; {advice}", table.columns.line)
            return


def _check_split_at_spaces(rows: list[Row], heading: str, context: Context) -> None:
    """Warn where a heading in the singular, like ``Event``, stands over cells of several words."""
    for number, cells in rows:
        if cells and len(words(cells[0])) > 1:
            cause = f"{excerpt(cells[0])} was read as several names, though {heading!r} speaks of"
            advice = "join a name's words with _, or put the heading in the plural"
            context.diagnostics.warn(f"{cause} one; {advice}", number)
            return


def _member_cells(columns: Columns, members: list[int]) -> list[Row]:
    rows = [Row(number, [cells[i] for i in members]) for number, cells in columns.rows]
    if columns.headings[members[0]] in ("V1", "X1"):  # In a data frame of R, NA is no name.
        return [Row(number, [cell for cell in cells if cell != "NA"]) for number, cells in rows]
    return rows


def _having(table: Table, *wanted: Role) -> list[int]:
    return [i for i, role in enumerate(table.roles) if role in wanted and table.columns.filled(i)]


def _has_labels(table: Table, place: int) -> bool:
    return all(map(_LABEL.fullmatch, table.columns.filled(place)))


def _goes_on_from_before(table: Table, place: int) -> bool:
    """Whether pandas has renamed this column, since its heading was repeated or merged."""
    if place - 1 not in _having(table, Role.MEMBER, Role.SET):
        return False
    before, heading = table.columns.headings[place - 1 : place + 1]
    is_merged = heading.startswith("Unnamed: ") and not _has_labels(table, place - 1)
    return is_merged or heading == f"{before}.1"


def _member_columns(table: Table, context: Context) -> list[int]:
    columns = table.columns
    if (chosen := column_named(columns.headings, context.options.column)) is not None:
        context.diagnostics.column_taken = True
        return [chosen]
    if members := _having(table, Role.NTH_MEMBER, Role.NTH_SET):
        return [members[0] - 1, *members] if _goes_on_from_before(table, members[0]) else members
    members, sets = _having(table, Role.MEMBER), _having(table, Role.SET)
    if sets and not _has_labels(table, sets[-1]):
        # The sets' column holds the members. So "Name" names the set, and "Events" may be a count.
        members = [i for i in members if columns.headings[i].lower() != "name"]
        members = [i for i in members if not "".join(columns.column(i)).isdigit()]
        if members and any(map(_SEVERAL_NAMES.search, columns.column(sets[-1]))):
            members += sets
    members = members or sets
    if len(members) != 1:
        listed = some((repr(columns.headings[i]) for i in members), 6) or "none is headed so"
        cause = f"which column holds the sets ({listed})? Choose one with --column"
        raise InputError(cause, line=columns.line)
    return members


def _label_column(table: Table, members: list[int]) -> int | None:
    """The column that says which set a row belongs to."""
    numbers, headings = _having(table, Role.NUMBER), table.columns.headings
    of_sets = [i for i in numbers if re.search("(?i)set|cut|path|cs", headings[i])]
    candidates = (*_having(table, Role.SET), *of_sets, *numbers)
    return next((place for place in candidates if place not in members), None)


def _holds_single_names(table: Table, place: int, label: int | None) -> bool:
    """Whether each cell of the column holds one name.

    A space separates names, unless the heading is singular, or some rows have no label and the
    names are like ``Pump A``.
    """
    columns, cells = table.columns, table.columns.filled(place)
    is_singular = table.roles[place] is Role.MEMBER and not re.search(
        r"(?i)s\b|list", columns.headings[place]
    )
    is_of_sets = label is not None and table.roles[label] is Role.SET
    labels = columns.filled(label) if label is not None and is_of_sets else []
    if is_singular and len(set(labels)) < len(labels):
        return True  # The repeated label shows the long form, whatever a name holds.
    goes_on = label is not None and not all(columns.column(label))
    may_be_spaced = is_singular or (goes_on and any(re.match(r"[A-Z][a-z]+ ", c) for c in cells))
    separator = re.compile(rf"[,;]|{JOINER.pattern}" + ("" if may_be_spaced else r"|\s"))
    return not any(map(separator.search, cells))


def _set_of_each_row(columns: Columns, label: int | None, holds_one: bool) -> list[object]:
    """A key for each row, the same throughout a set. A row with no label joins the one above."""
    if label is None:
        return list(range(len(columns.rows)))
    by_label = holds_one and "rank" not in columns.headings[label].lower()
    keys: list[object] = []
    for place, (number, cells) in enumerate(columns.rows):
        if not is_missing(cells[label]) or not (keys or by_label):
            keys.append(cells[label] if by_label else place)
        elif keys:
            keys.append(keys[-1])
        else:
            raise InputError("this row does not say which set it belongs to", line=number)
    return keys


def _gathered(keys: list[object], rows: list[Row], filled: list[Row]) -> list[Row]:
    """The sets, each from the rows with one key. ``filled`` has the names of the non-empty rows."""
    sets: dict[object, Row] = {}
    names = iter(filled)
    for key, row in zip(keys, rows, strict=True):
        members = sets.setdefault(key, Row(row.number, [])).cells
        members.extend(next(names).cells if row.cells else ())
    for number, cells in sets.values():
        if not cells:
            raise InputError(NO_NAMES, line=number)
    return list(sets.values())


def _account_for_the_rest(table: Table, members: list[int], context: Context) -> None:
    columns, diagnostics = table.columns, context.diagnostics
    for place, (heading, role) in enumerate(zip(columns.headings, table.roles, strict=True)):
        if place in members or not (cells := columns.filled(place)):
            continue
        name = f"column {heading!r}" if heading else f"column {place + 1}"
        diagnostics.leave_out(name)
        are_measures = all(map(is_number, cells)) and any(map(PROBABILITY.fullmatch, cells))
        if role is None and not are_measures and not diagnostics.column_taken:
            cause = f"{name} was left out; if that is right, name the sets' column with --column"
            diagnostics.warn(f"{cause}, and if not, see --literal", columns.line)


def _check_header_is_no_set(columns: Columns, context: Context) -> None:
    """Warn if the header could itself be a set, as ``Link 1,Link 2`` above ``Pump,Valve`` could."""
    filled = list(filter(None, map(columns.filled, range(len(columns.headings)))))
    long = (cells for cells in filled if len(cells) > 1)
    has_numbers = any(all(_LABEL.fullmatch(c) or is_number(c) for c in cells) for cells in long)
    are_worded = any(WORD.search(cell) for cells in filled for cell in cells)
    is_plain = any(map(_NAMES_NO_COMPONENT.fullmatch, columns.headings))
    if are_worded and not (has_numbers or is_plain or context.diagnostics.column_taken):
        cause = f"{excerpt(', '.join(columns.headings))} was left out as a header; if it is one,"
        cause += " write 'Component 1' or 'Cut set' in it, and if it is a set, give --literal"
        context.diagnostics.warn(cause, columns.line)


def _in_stated_orders(sets: list[Row], orders: list[str], context: Context) -> list[Row]:
    """The sets, split at a sign such as ``.`` or ``-`` if that gives each its stated size.

    ``orders`` are the sizes that the file states. Warns if the sets cannot be made to fit them.
    """

    def misfits(rows: list[Row]) -> list[tuple[str, Row]]:
        pairs = zip(orders, rows, strict=True)
        return [(size, row) for size, row in pairs if size.isdigit() and size != str(len(row[1]))]

    if not misfits(sets):
        return sets
    for sign in () if context.trusts_words else _OTHER_JOINERS:
        apart = [Row(n, [name for cell in cells for name in cell.split(sign)]) for n, cells in sets]
        if not misfits(apart) and all(all(row.cells) for row in apart):
            context.diagnostics.notices.append(f"by the stated orders, {sign!r} joins the names")
            return apart
    order, (number, cells) = misfits(sets)[0]
    cause = f"the order is given as {order}, but the set was read as {excerpt(str(cells))}"
    context.diagnostics.warn(cause, number)
    return sets
