"""``.edges`` files: ``u v [name]`` a line, or ``u -> v [name]`` for a one-way link."""

from __future__ import annotations

import re

from sdpverify.errors import InputError, excerpt

from .files import located, plain
from .graphs import RawGraph, RawLink, RawNode
from .probability_files import meaning_of
from .rows import (
    Line,
    Row,
    cells,
    counts_up,
    directive,
    is_index_heading,
    split_comments,
    split_titles,
    unquoted,
    without_labels,
    words,
)

_COLUMNS = {
    "tail": r"source|src|from|u|tail|start|node ?[_-]?[1a]",
    "head": r"target|dst|dest|destination|to|v|head|end|sink|node ?[_-]?[2b]",
    "name": r"name|label|link|edge|component|id",
}
_ARROWS = {"->": True, "→": True, "--": False, "<->": False, "-": False}


def parse_edges(text: str) -> RawGraph:
    graph = RawGraph()
    lines, comments = split_comments(plain(text))
    if terminals := directive(comments, "terminals"):
        with located(line=terminals.number):
            graph.attributes["terminals"] = words(terminals.text)
    if failing := directive(comments, "failing"):
        graph.attributes["failing"] = failing.text
    one_way = any(re.fullmatch(r"directed(:? *(true|yes))?", c.text, re.I) for c in comments)

    lines = without_labels(lines)
    rows = [_row(line) for line in lines]
    header = next((i for i, row in enumerate(rows[:4]) if _roles(row, rows[i + 1 :])), None)
    if header is None:
        rows = rows[len(split_titles(lines, "move the link further down", graph.notices)[0]) :]
        roles = ["tail", "head", "name"]
        if rows and all(len(r.cells) == 4 and r.cells[1] not in _ARROWS for r in rows):
            roles = ["", *roles] if counts_up([row.cells[0] for row in rows]) else roles
        elif _may_be_numbered(rows):
            cause = "is the first column nodes or row numbers? Add a header: no,source,target"
            raise InputError(cause + " or source,target,name", line=rows[0].number)
    else:
        graph.notices.append(f"line {rows[header].number} was read as the header")
        if any(len(row.cells) == len(rows[header].cells) > 2 for row in rows[:header]):
            raise InputError("there are links above this header", line=rows[header].number)
        roles, rows = _roles(rows[header], rows[header + 1 :]), rows[header + 1 :]
    if not rows:
        raise InputError("the file has no links")

    seen: set[str] = set()
    for row in rows:
        link = _link(row, roles, one_way)
        if (name := link.attributes.get("name")) in seen:
            raise InputError(f"the name {name!r} is given to two links", line=row.number)
        seen.update([] if name is None else [str(name)])
        graph.links.append(link)
    ends = dict.fromkeys(end for link in graph.links for end in link[:2])
    graph.nodes = [RawNode(str(end), {}) for end in ends]
    return graph


def _row(line: Line) -> Row:
    with located(line=line.number):
        text = re.sub(r"(<->|->|→)", r" \1 ", line.text) if '"' not in line.text else line.text
        if tupled := re.fullmatch(r"\s*\[?[(\[](.*?)[)\]][\],;]*", text):
            text = tupled[1].replace("'", '"')
        delimiter = next((each for each in ";\t," if each in text.strip()), None)
        if delimiter is None or text != line.text:
            found = words(text)
        else:
            found = [unquoted(cell) for cell in cells(text.strip(" "), delimiter)]
        while found and not found[-1]:
            found.pop()
        return Row(line.number, words(found[0]) if len(found) == 1 else found)


def _roles(row: Row, below: list[Row]) -> list[str]:
    """What each column holds, if this row is a header."""
    roles = [
        next((role for role, known in _COLUMNS.items() if re.fullmatch(known, cell, re.I)), cell)
        for cell in row.cells
    ]
    if roles.count("tail") != 1 or roles.count("head") != 1:
        return []
    ends = {row.cells[roles.index("tail")], row.cells[roles.index("head")]}
    if not below or any(ends.intersection(other.cells) for other in below):
        return []
    if roles.count("name") > 1 and is_index_heading(row.cells[0]):
        roles[0] = ""
    return roles


def _may_be_numbered(rows: list[Row]) -> bool:
    if len(rows) < 3 or any(len(row.cells) != 3 or row.cells[1] in _ARROWS for row in rows):
        return False
    first, second, third = ([row.cells[i] for row in rows] for i in range(3))
    return first[0].isdigit() and counts_up(first) and not set(second).isdisjoint(third)


def _link(row: Row, roles: list[str], one_way: bool) -> RawLink:
    found = row.cells
    if len(found) > 2 and found[1] in _ARROWS:
        one_way, found = _ARROWS[found[1]], [found[0], *found[2:]]
    values = {role: cell for role, cell in zip(roles, found, strict=False) if cell}
    if len(found) > len(roles) or "tail" not in values or "head" not in values:
        cause = f"expected 'u v' or 'u v name', not {excerpt(' '.join(row.cells))}"
        raise InputError(cause, line=row.number)
    if re.fullmatch(r"\d*[.,]\d+|\{.*", values.get("name", "")) and not any(map(meaning_of, roles)):
        cause = f"{values['name']!r} is no name; for probabilities add the header source target p"
        raise InputError(cause, line=row.number)
    one_way = one_way or values.get("directed", "").lower() in ("1", "true", "yes")
    return RawLink(values.pop("tail"), values.pop("head"), one_way, values, row.number)
