"""Decides whether a line is the header of a list of sets, and what each of its columns holds."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..text.captions import SAYS_CONTENT
from ..text.cells import SAMPLE_LINES, Row, cells_of, counts_up, delimiter_of, rows_of, unquoted
from ..text.header import Columns, aligned, column_named, columns_under, header_delimiter, padded
from ..text.lines import Line
from ..text.patterns import PROBABILITY, is_missing, is_number, pattern
from .context import Context
from .headings import HEADING, OF_NAMES, Role, role_of

_TOTAL = pattern(r"(?i)(?:grand )?total(?: (?:prob|freq|unavail)\w*| cdf)?:?", "Total probability")

Roles = list[Role | None]


class Table(NamedTuple):
    columns: Columns
    roles: Roles


def table_under(header: Line, body: list[Line], is_comment: bool, context: Context) -> Table | None:
    delimiter = header_delimiter(header, body)
    is_printed = delimiter == " " and "  " in header.text.strip() and "[," not in header.text
    if delimiter == " " and header.text.endswith(":"):
        return None
    if delimiter != " ":
        headings = cells_of(header.text, delimiter)
    elif is_printed:
        headings = re.split("  +", header.text.strip())
    else:
        headings = list(map(unquoted, HEADING.findall(header.text)))
    roles = _roles(headings, header, body[:SAMPLE_LINES], context)
    if roles is None:
        return None
    if delimiter != " ":
        columns: Columns | None = columns_under(header, body)
    else:
        columns = aligned(header, body) or _between_spaces(header, headings, roles, body)
    if columns is None or not columns.rows:
        return None
    if columns.headings[0] != headings[0]:
        roles = [Role.NUMBER, *roles]
    table = Table(columns, _with_unheaded(roles, columns))
    # A comment, or a line with only single spaces, may be a title, so it gets the stricter test.
    is_plainly_one = (delimiter != " " or is_printed) and not is_comment
    return table if _is_borne_out(table, strictly=not is_plainly_one) else None


def _roles(headings: list[str], header: Line, body: list[Line], context: Context) -> Roles | None:
    roles = list(map(role_of, headings))
    named = [role for heading, role in zip(headings, roles, strict=True) if heading]
    if column_named(headings, context.options.column) is not None:
        return roles
    if named and not context.trusts_words and _is_data_frame(headings, header, body):
        return [Role.NTH_MEMBER if heading else Role.NUMBER for heading in headings]
    if len(headings) < 2 or len(named) + (not headings[0]) < 2:
        return None
    if roles[0] in (Role.NUMBER, Role.SET) and None in roles[2:] and counts_up(headings[1:]):
        return [roles[0], *(Role.NTH_MEMBER for _ in headings[1:])]
    is_header = _mostly_known(headings, named) and not _recurs_below(headings, roles, body)
    return roles if is_header else None


def _mostly_known(headings: list[str], roles: Roles) -> bool:
    """Whether some heading announces sets or members, and enough of the others are recognised."""
    unknown = roles.count(None)
    says_sets = any(map(SAYS_CONTENT.fullmatch, headings)) and unknown < len(roles) - 1
    return not OF_NAMES.isdisjoint(roles) and (2 * unknown < len(roles) or says_sets)


def _recurs_below(headings: list[str], roles: Roles, body: list[Line]) -> bool:
    """Whether a heading, or one like it, recurs as a name below: ``Link 1,Link 2`` may be a set."""
    below = "\n".join(line.text for line in body[:200])
    cells = set(re.split(r"\s*[,;\t\n]\s*", below))
    words = set(re.split(r"[\s,;]+", below.lower())) - {"link"}
    for heading, role in zip(headings, roles, strict=True):
        if (len(heading) > 1 and heading in cells) or (
            role is Role.MEMBER and heading.lower() in words
        ):
            return True
        stem = heading.rstrip("0123456789")
        numbered = rf"(?i)(?<![\w-]){re.escape(stem)}\d"
        if role in OF_NAMES and stem != heading and re.search(numbered, below):
            return True
    return False


def _is_data_frame(cells: list[str], header: Line, body: list[Line]) -> bool:
    """Whether the header is a data frame's default: 0, 1, 2 in pandas, or V1, V2, V3 in R."""
    headings = list(filter(None, cells))
    if headings[0] not in ("0", "V1", "X1") or (len(headings) > 1 and not counts_up(headings)):
        return False
    printed = aligned(header, body) if header.text[0] == " " else None
    rows = printed.rows if printed else rows_of(body, delimiter_of(body))
    widths = {len(row.cells) for row in rows}
    is_indexed = max(widths) == len(headings) + 1 and counts_up([row.cells[0] for row in rows])
    if is_indexed and (not cells[0] or header.text[0] in ' "'):
        return True
    below = {cell for row in rows for cell in row.cells}
    return widths == {len(headings)} and _is_unlike_its_cells(headings[0], header, below)


def _is_unlike_its_cells(first_heading: str, header: Line, below: set[str]) -> bool:
    """Whether a data frame's headings cannot be names like those ``below``."""
    if first_heading == "0":
        return not any(map(is_number, below)) or any(cell.endswith(".0") for cell in below)
    are_unlike = not any(re.fullmatch(r"[^\W\d]\d+", cell) for cell in below)
    return "NA" in below or (are_unlike and (header.text[0] == '"' or "".join(below).isdigit()))


def _between_spaces(
    header: Line, headings: list[str], roles: Roles, body: list[Line]
) -> Columns | None:
    """The columns of a space-delimited table. The column of names takes a row's surplus words."""
    rows = rows_of(body, " ")
    start = max((i for i, role in enumerate(roles) if role in OF_NAMES), default=None)
    if start is None or roles[start] in (Role.NTH_MEMBER, Role.NTH_SET):
        return padded(header.number, headings, rows)
    if any(len(row.cells) < len(headings) for row in rows):
        return None
    joined = []
    for number, cells in rows:
        end = len(cells) - (len(headings) - start - 1)
        joined.append(Row(number, [*cells[:start], " ".join(cells[start:end]), *cells[end:]]))
    return Columns(header.number, headings, joined)


def _with_unheaded(roles: Roles, columns: Columns) -> Roles:
    """The roles, extended to columns whose heading is empty or repeats the one before.

    After a column of names these hold more names: a set may run on past its heading, or the heading
    may be a merged cell.
    """
    roles = [*roles, *(None for _ in columns.headings[len(roles) :])]
    for place, heading in list(enumerate(columns.headings))[1:]:
        if heading in ("", columns.headings[place - 1]):
            runs_on = roles[place - 1] in OF_NAMES and bool(columns.filled(place))
            pair: Roles = [Role.NTH_MEMBER] * 2 if runs_on else [roles[place - 1], None]
            roles[place - 1 : place + 1] = pair
    return roles


def is_total(row: Row) -> bool:
    return bool(_TOTAL.fullmatch(next(filter(None, row.cells), "")))


def _is_borne_out(table: Table, strictly: bool) -> bool:
    """Whether the columns hold what the headings say."""
    columns = table.columns._replace(rows=[row for row in table.columns.rows if not is_total(row)])
    return all(
        _fits_strictly(role, columns.filled(place), table.roles)
        if strictly
        else _fits_loosely(role, columns.filled(place), columns.headings[place])
        for place, role in enumerate(table.roles)
    )


def _fits_loosely(role: Role | None, cells: list[str], heading: str) -> bool:
    """False if the heading announces numbers, such as orders, but the column holds none."""
    if not cells or not (role in (Role.MEASURE, Role.ORDER) or "%" in heading):
        return True
    return any(PROBABILITY.search(cell) or is_number(cell) or is_missing(cell) for cell in cells)


def _fits_strictly(role: Role | None, cells: list[str], roles: Roles) -> bool:
    has_members = not {Role.MEMBER, Role.NTH_MEMBER}.isdisjoint(roles)
    if role is Role.NUMBER or (role is Role.SET and has_members):
        return counts_up([re.sub(r"[.):\[\],]", "", cell) for cell in dict.fromkeys(cells)])
    if role is Role.ORDER:
        return all(map(str.isdigit, cells))
    if role in (Role.MEASURE, Role.REMARK) and len(roles) < 4:
        return all(map(is_number, cells)) and not "".join(cells).isdigit()
    return role is not None or not cells
