"""Reads a network from an adjacency matrix or an adjacency list."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from sdpverify.errors import InputError, excerpt

from ..diagnostics import Diagnostics
from ..options import ReadOptions
from ..text.cells import Row, counts_up, delimiter_of, rows_of, split_outside, words
from ..text.header import aligned
from ..text.lines import Line
from ..text.patterns import is_number, pattern
from .raw import RawGraph, RawLink, of_links

_NO_LINK = pattern(r"(?i)|-|0(?:[.,]0*)?(?:e\+0+)?|false|no?|none|nan|n/?a|inf|∞", "0", "Inf")
_A_LINK = pattern(r"(?i)1(?:[.,]0*)?(?:e\+0+)?|true|y|yes|x|✓", "1", "1.0e+00")
_NODE_AND_NEIGHBOURS = pattern(r"\s*(\S+?)\s*:\s*\[?(.*?)\]?", "a: b c", "1: [2, 3]")
_IN_NO_NODE = pattern(r"^-+$|>|→|^0?\.\d", "--", "0.9")


class Square(NamedTuple):
    """An adjacency matrix: the nodes' names if the file gives them, and the entries."""

    names: list[str] | None
    rows: list[Row]


def _may_be_square(lines: Sequence[Line]) -> bool:
    """A quick test of the last line's width, so that a long list of links is not split for this."""
    return len(re.findall(r"[,;|\t]| +", lines[-1].text)) + 3 >= len(lines)


def square_under(header: Line, body: list[Line]) -> Square | None:
    """The matrix under this line, if it names the nodes."""
    if not _may_be_square(body):
        return None
    tables = [rows_of([header, *body], delimiter_of([header, *body]))]
    if printed := aligned(header, body):
        tables.append([Row(printed.line, printed.headings), *printed.rows])
    return next(filter(None, (_headed_square(first.cells, rows) for first, *rows in tables)), None)


def _headed_square(header: list[str], rows: list[Row]) -> Square | None:
    size = len(rows)
    if size < 2 or len(header) not in (size, size + 1) or {"0", "1"}.issuperset(header):
        return None
    names = [cell.strip("[,]") for cell in header[-size:]]
    labels = [row.cells[0].strip("[,]") for row in rows if row.cells]
    is_from_r = names[0] == "V1" and counts_up(labels)
    start = int(is_from_r or sorted(labels) == sorted(names))
    body = [Row(n, cells[start:] + [""] * (size + start - len(cells))) for n, cells in rows]
    if len(set(names)) < size or len(header) > size + start:
        return None
    if start and not is_from_r:
        body = [body[labels.index(name)] for name in names]
    is_matrix = _is_matrix(body, size > 3 or bool(start)) and not _are_weights(header, body)
    return Square(labels if is_from_r else names, body) if is_matrix else None


def _are_weights(header: list[str], body: list[Row]) -> bool:
    """Whether the header is a first row of weights. In a symmetric matrix it equals the column."""
    are_entries = all(is_number(cell) or _NO_LINK.fullmatch(cell) for cell in header)
    if len(header) == len(body) or not header[0] or not are_entries:
        return False
    entries = {cell for row in body for cell in row.cells}
    is_weighted = not all(_NO_LINK.fullmatch(x) or _A_LINK.fullmatch(x) for x in entries)
    return any("." in cell for cell in header[1:]) or (is_weighted and not counts_up(header[1:]))


def bare_square(found: list[Line] | list[Row]) -> Square | None:
    """A matrix with no header, perhaps with the nodes' names beside it."""
    lines = [each for each in found if isinstance(each, Line)]
    if len(found) < 3 or (lines and not _may_be_square(lines)):
        return None
    rows = [x for x in found if isinstance(x, Row)] or rows_of(lines, delimiter_of(lines))
    if _is_matrix(rows, len(rows) > 3):
        return Square(None, rows)
    labels, body = [x for row in rows for x in row.cells[:1]], [Row(n, c[1:]) for n, c in rows]
    is_labelled = len(set(labels)) == len(rows) and _is_matrix(body, False)
    return Square(labels, body) if is_labelled else None


def matrix_graph(square: Square, options: ReadOptions, diagnostics: Diagnostics) -> RawGraph:
    rows = square.rows
    cells = {
        (i, j): cell
        for i, row in enumerate(rows)
        for j, cell in enumerate(row.cells)
        if i != j and not _NO_LINK.fullmatch(cell)
    }
    symmetric = all(cells.get((j, i)) == cell for (i, j), cell in cells.items())
    if not symmetric and not (options.directed or options.undirected):
        _refuse_triangle(cells, rows[0].number)
    _check_diagonal(rows, diagnostics)
    numbered = "" if square.names else ", its nodes called 1, 2, ..."
    diagnostics.layout = f"an adjacency matrix{numbered}"
    names = square.names or [str(i) for i in range(1, len(rows) + 1)]
    kind = "weight" if all(map(is_number, cells.values())) else "label"
    weighted = not all(map(_A_LINK.fullmatch, cells.values()))
    links = [
        RawLink(names[i], names[j], not symmetric, {kind: cell} if weighted else {}, rows[i].number)
        for (i, j), cell in cells.items()
        if i < j or not symmetric or options.directed
    ]
    return of_links(links, names)


def _refuse_triangle(places: Collection[tuple[int, int]], line: int) -> None:
    """Refuse a triangular matrix: it may be a directed graph, or half of an undirected one."""
    if all(i < j for i, j in places) or all(i > j for i, j in places):
        cause = "only half of this adjacency matrix is filled; give --undirected or --directed"
        raise InputError(cause, line=line)


def _check_diagonal(rows: list[Row], diagnostics: Diagnostics) -> None:
    if len({bool(_NO_LINK.fullmatch(row.cells[i])) for i, row in enumerate(rows)}) > 1:
        cause = "this was read as an adjacency matrix, but only some nodes link to themselves"
        diagnostics.warn(f"{cause}; clear its diagonal, or list the links", rows[0].number)


def _is_matrix(rows: list[Row], any_entries: bool) -> bool:
    """Whether the rows are square, with a diagonal of cells that mean "link" or "no link".

    A small square could be a list of links too. So the other cells must be such cells or decimals
    like 0.9, unless ``any_entries`` is true and the diagonal is constant.
    """
    if any(len(row.cells) != len(rows) for row in rows):
        return False
    diagonal = [row.cells[i] for i, row in enumerate(rows)]
    if not all(_NO_LINK.fullmatch(cell) or _A_LINK.fullmatch(cell) for cell in diagonal):
        return False
    entries = {cell for row in rows for cell in row.cells}
    plain = [c for c in entries if _NO_LINK.fullmatch(c) or _A_LINK.fullmatch(c) or "0." in c[:2]]
    return len(plain) == len(entries) or (any_entries and len(set(diagonal)) == 1)


def adjacency_list(
    lines: list[Line], is_stated: bool, options: ReadOptions, diagnostics: Diagnostics
) -> RawGraph | None:
    """The graph, if each line is ``node: neighbours``.

    The colons may be missing if a comment or title says "adjacency list" (``is_stated``), or if
    every node has a line and the last line has no neighbours, as NetworkX writes it.
    """
    heads = [found for line in lines if (found := _NODE_AND_NEIGHBOURS.fullmatch(line.text))]
    if len(heads) == len(lines):
        rows = _rows_after_colons(lines, heads)
    elif any(re.search(r"[{:>]|\s-", line.text) for line in lines):
        return None
    else:
        rows = [Row(number, words(text)) for number, text in lines]
        # NetworkX lists each link only once, so the last node has no neighbours left.
        nodes = {cell for row in rows for cell in row.cells[:1]}
        is_whole = len(nodes) == len(rows) > 2 and all(nodes.issuperset(c) for _, c in rows)
        if not all(c for _, c in rows) or not (is_stated or (is_whole and not rows[-1].cells[1:])):
            return None
    if is_stated or _are_neighbours(rows, diagnostics):
        return of_neighbours(((n, c[0], c[1:]) for n, c in rows), options, diagnostics)
    return None


def _rows_after_colons(lines: list[Line], heads: list[re.Match[str]]) -> list[Row]:
    """Each node with its neighbours. If commas part these anywhere, spaces do not."""
    has_commas = any("," in head[2].strip(", ") for head in heads)
    rows = []
    for (number, _), head in zip(lines, heads, strict=True):
        parts = (" ".join(words(part)) for part in split_outside(head[2], ","))
        neighbours = filter(None, parts) if has_commas else words(head[2])
        rows.append(Row(number, [head[1], *neighbours]))
    return rows


def _are_neighbours(rows: list[Row], diagnostics: Diagnostics) -> bool:
    """Whether ``1: 2 3`` lists the neighbours of node 1, and is not link 1 from node 2 to 3."""
    nodes = [row.cells[0] for row in rows]
    ways = {(row.cells[0], other) for row in rows for other in row.cells[1:]}
    others = {head for _, head in ways}
    if len(set(nodes)) < len(nodes) or others.isdisjoint(nodes):
        return False
    if any(tail == head or _IN_NO_NODE.search(head) for tail, head in ways):
        return False
    are_mutual = all((head, tail) in ways for tail, head in ways)
    if are_mutual or not nodes[0].isdigit() or not {len(row.cells) for row in rows} <= {3, 4}:
        return True
    if others.issuperset(nodes[1:]):
        cause = f"{excerpt(nodes[0] + ':')} was read as a link's number; if each line lists a"
        cause += " node's neighbours, say so in a comment: # adjacency list"
        diagnostics.warn(cause, rows[0].number)
    return False


def of_neighbours(
    rows: Iterable[tuple[int, str, Sequence[str]]], options: ReadOptions, diagnostics: Diagnostics
) -> RawGraph:
    """The graph of an adjacency list. Without ``--directed``, a link at both ends counts once."""
    diagnostics.layout = "an adjacency list"
    listed = list(rows)
    arcs = [RawLink(node, other, False, {}, line) for line, node, own in listed for other in own]
    place = {node: i for i, (_, node, _) in enumerate(listed)}
    ways = {(arc.tail, arc.head) for arc in arcs}
    mutual = {(tail, head) for tail, head in ways if (head, tail) in ways}
    if not options.directed:
        if mutual and mutual != ways and not options.undirected:
            cause = "some links are listed at both ends and some at one, and all were read as"
            diagnostics.warn(f"{cause} two-way; give --directed or --undirected", listed[0][0])
        arcs = [a for a in arcs if (a.tail, a.head) not in mutual or place[a.tail] <= place[a.head]]
    return of_links(arcs, list(place))
