"""Reads a network whose links stand in columns under a header, as from a spreadsheet or Gephi."""

from __future__ import annotations

import re
from itertools import pairwise

from ..probabilities.headings import heading_of
from ..text.cells import Row, counts_up
from ..text.header import INDEX_HEADING, aligned, header_delimiter, heading_words
from ..text.labels import without_labels
from ..text.lines import Line
from ..text.patterns import is_number, pattern
from .edge_lists import NAMES_A_DIRECTION, link_of, link_rows
from .raw import RawLink

_NODE = r"(?:end ?nodes|node|vertex|bus|site|station|city|router|junction|endpoint|point|id|name)"
_ROLES = {
    "tail": pattern(
        rf"(?:{_NODE} ?)?(?:source|src|from|tail|start|origin|upstream|inlet)(?: ?{_NODE})*"
        rf"|[ui]|f ?bus|(?:{_NODE}|end) ?[1aiu]|a end",
        *("from node", "node 1"),
    ),
    "head": pattern(
        rf"(?:{_NODE} ?)?(?:target|tgt|dst|dest|destination|to|head|end|sink|downstream|outlet)"
        rf"(?: ?{_NODE})*|[vj]|t ?bus|(?:{_NODE}|end) ?[2bjv]|[bz] end",
        *("target", "z end"),
    ),
    "name": pattern(
        r"name|label|id|(?:link|edge|arc|component|line|pipe|branch)(?: ?(?:name|label|id|no))?",
        "link id",
    ),
    "directed": pattern(r"(?:is )?(?:directed|one ?way)|direction|(?:link |edge )?type", "type"),
    "two-way": pattern(r"undirected|bidirectional|two ?way", "two way"),
}
_ENDS_OF_ONE_NOUN = pattern(r"(from|source) ([a-z]{3,}),(to|target) \2", "from pump,to pump")
_DATA_FRAME_HEADINGS = (["0", "1"], ["V1", "V2"], ["X1", "X2"], ["[,1]", "[,2]"])
_SAMPLE_ROWS = 200


def links_under(line: Line, body: list[Line], is_comment: bool) -> list[RawLink] | None:
    """The links under this line, if it is a header."""
    is_printed = header_delimiter(line, body) == " "
    sample = link_rows(without_labels(body[:_SAMPLE_ROWS]))
    headings = link_rows([line])[0].cells
    if is_comment and not len(headings) == len(sample[0].cells) > 2:
        return None
    if is_printed and _roles(wide := re.split("  +", line.text.strip()), sample):
        headings = wide
    if not (roles := _roles(headings, sample)):
        return None
    table = aligned(line, body) if is_printed else None
    if (
        table
        and table.headings[-len(roles) :] == headings
        and all(all(r.cells) for r in table.rows)
    ):
        rows = table.rows
    else:
        rows = link_rows(without_labels(body))
    has_one_more = {len(row.cells) for row in rows} == {len(roles) + 1}
    if has_one_more and counts_up([row.cells[0] for row in rows]):
        rows = [Row(number, cells[1:]) for number, cells in rows]  # A data frame's row labels.
    elif has_one_more and line.text[-1] in ",;" and counts_up([row.cells[-1] for row in rows]):
        rows = [Row(number, cells[:-1]) for number, cells in rows]
    roles = _with_one_name(roles, headings, rows)
    return [link_of(row, roles) for row in rows]


def _roles(headings: list[str], below: list[Row]) -> list[str]:
    """What each column holds, or nothing if this is no header. An attribute keeps its heading."""

    def role(heading: str) -> str:
        known = (name for name, words in _ROLES.items() if words.fullmatch(heading_words(heading)))
        return next(known, "R" if heading == "r" else heading)  # Here r is a reliability.

    roles = list(map(role, _without_shared_noun(headings)))
    if roles.count("tail") != 1 or roles.count("head") != 1:
        start = _first_end(headings, below)
        if start is None:
            return []
        roles = [headings[i] if each in ("tail", "head") else each for i, each in enumerate(roles)]
        roles[start : start + 2] = ["tail", "head"]
        if headings[start : start + 2] in _DATA_FRAME_HEADINGS:
            return roles
    ends = {headings[roles.index("tail")], headings[roles.index("head")]}
    return [] if any(ends.intersection(row.cells) for row in below) else roles


def _without_shared_noun(headings: list[str]) -> list[str]:
    """``From`` and ``To`` for a pair such as ``From substation`` and ``To substation``."""
    for place, pair in enumerate(pairwise(headings)):
        if ends := _ENDS_OF_ONE_NOUN.fullmatch(",".join(map(heading_words, pair))):
            return [*headings[:place], ends[1], ends[3], *headings[place + 2 :]]
    return headings


def _first_end(headings: list[str], below: list[Row]) -> int | None:
    """Where the two columns of nodes start, under a header whose words do not say."""
    start = int(len(headings) > 2 and bool(INDEX_HEADING.fullmatch(headings[0])))
    if headings[start : start + 2] in _DATA_FRAME_HEADINGS:
        has_numbers = any(re.search(r"\d", "".join(row.cells[:2])) for row in below)
        return start if start or not has_numbers else None
    last = headings[-1] if len(headings) > start + 2 else ""
    if (
        len(last) < 2
        or not heading_of(last).certain
        or any(len(r.cells) != len(headings) for r in below)
    ):
        return None
    if not all(is_number(row.cells[-1]) for row in below):
        return None
    # The two columns of nodes are the adjacent pair with the most values in common.
    columns = [set(column) for column in zip(*(row.cells[:-1] for row in below), strict=True)]
    shared = [len(one & other) for one, other in pairwise(columns)][start:]
    return start + shared.index(max(shared))


def _with_one_name(roles: list[str], headings: list[str], rows: list[Row]) -> list[str]:
    """The roles, with at most one "name": the last such column with no repeats, if there is one.

    The other columns of names, and a "type" that gives no direction, become attributes.
    """
    columns = [[c for row in rows for c in row.cells[i : i + 1] if c] for i in range(len(roles))]
    places = [i for i, role in enumerate(roles) if role == "name" and columns[i]]
    distinct = [i for i in places if len(set(columns[i])) == len(columns[i])]
    naming = (distinct or [i for i in places if headings[i].lower() != "label"])[-1:]
    found = []
    for place, (role, heading) in enumerate(zip(roles, headings, strict=True)):
        says_way = any(map(NAMES_A_DIRECTION.fullmatch, columns[place]))
        is_attribute = (role == "name" and place not in naming) or (
            role == "directed" and "type" in heading.lower() and not says_way
        )
        found.append(heading.title() if is_attribute else role)
    return found
