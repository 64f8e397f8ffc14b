"""Lists and counts a graph's minimal paths, and lists its minimal cuts, by searching the graph."""

from __future__ import annotations

import math
from collections.abc import Iterator
from heapq import heappop, heappush

from .bits import counts_in, indices, mask_of, union
from .system import Graph

_MOST_STATES = 100_000
"""Counting gives up after this many search states, which take about a second."""

Arc = tuple[int, int]
"""The node at an arc's other end, and the mask of the components that crossing it needs."""


def _bit(component: int | None) -> int:
    return 0 if component is None else 1 << component


def _reversed(arcs_by_node: list[list[Arc]]) -> list[list[Arc]]:
    """The arcs into each node from those out of each, or the reverse."""
    turned: list[list[Arc]] = [[] for _ in arcs_by_node]
    for node, arcs in enumerate(arcs_by_node):
        for other, cost in arcs:
            turned[other].append((node, cost))
    return turned


def _neighbours(arcs_by_node: list[list[Arc]]) -> list[int]:
    return [mask_of(other for other, _ in arcs) for arcs in arcs_by_node]


def _flooded(start: int, neighbours: list[int], blocked: int, goal: int = 0) -> int:
    """The nodes reachable from ``start`` without entering ``blocked``. Stops early at ``goal``."""
    seen = front = start
    while front and not seen & goal:
        wider = 0
        while front:
            top = front.bit_length() - 1
            wider |= neighbours[top]
            front ^= 1 << top
        front = wider & ~seen & ~blocked
        seen |= front
    return seen


class Trees:
    """The trees out of the source whose leaves are terminals. With two terminals, they are paths.

    Terminal by terminal, a path is grown backwards until it meets the tree so far. The tree fixes
    each such path, so none is found twice. If every link can fail, these are the minimal paths.
    """

    def __init__(self, graph: Graph) -> None:
        self._source, self._terminals = graph.terminals[0], graph.terminals
        self._own = list(map(_bit, graph.node_components))
        self._entries: list[list[Arc]] = [[] for _ in graph.nodes]
        for one, other, directed, component in graph.links:
            if one != other:
                self._entries[other].append((one, self._own[other] | _bit(component)))
                if not directed:
                    self._entries[one].append((other, self._own[one] | _bit(component)))
        self._before = _neighbours(self._entries)
        self._links_fail = all(link.component is not None for link in graph.links)

    def _next_terminal(self, tree: int) -> int | None:
        return next((node for node in self._terminals if not tree >> node & 1), None)

    def listed(self, max_size: float = math.inf) -> Iterator[int]:
        """The mask of each tree's components, for the trees with at most ``max_size`` of them."""
        source, distance = 1 << self._source, self._distances()
        terminals = mask_of(self._terminals) if self._links_fail else 0
        # Each entry: the tree's nodes, the open path's nodes and loose end, and the components.
        waiting: list[tuple[int, int, int | None, int]] = [
            (source, 0, None, self._own[self._source])
        ]
        while waiting:
            tree, path, end, used = waiting.pop()
            if end is None and (end := self._next_terminal(tree)) is None:
                if used.bit_count() <= max_size:
                    yield used
                continue
            # Each terminal that is still to come needs a link of its own.
            still_needed = max(
                distance[end] if tree == source else 0, (terminals & ~tree & ~path).bit_count()
            )
            if used.bit_count() + still_needed > max_size:
                continue
            path |= 1 << end
            for tail, cost in reversed(self._entries[end]):
                if tree >> tail & 1:
                    waiting.append((tree | path, 0, None, used | cost))
                elif not path >> tail & 1 and _flooded(1 << tail, self._before, path, tree) & tree:
                    waiting.append((tree, path, tail, used | cost))

    def _distances(self) -> list[float]:
        """The fewest components on the way from the source to each node, by Dijkstra's method."""
        exits = _reversed(self._entries)
        distance, waiting = [math.inf] * len(exits), [(0, self._source)]
        while waiting:
            length, node = heappop(waiting)
            if length < distance[node]:
                distance[node] = length
                for head, cost in exits[node]:
                    heappush(waiting, (length + cost.bit_count(), head))
        return distance

    def by_size(self) -> dict[int, int] | None:
        """How many trees have each size, or None if there are too many states to count them."""
        digits = sum(map(len, self._entries)) + 1  # No two trees have the same arcs.
        packed, is_whole = self.counted(1 << digits)
        return counts_in(packed, digits) if is_whole else None

    def counted(self, base: int = 1) -> tuple[int, bool]:
        """The sum of ``base ** size`` over the trees, and whether the count was finished.

        The number of ways to complete a partial tree depends only on the nodes that it has used, so
        it is cached by those. On the path to the last terminal, it depends only on the nodes that
        are still within reach.
        """
        known: dict[tuple[int, int, int], int] = {}
        terminals, is_whole = mask_of(self._terminals), True

        def ways(tree: int, path: int, end: int | None) -> int:
            nonlocal is_whole
            if end is None and (end := self._next_terminal(tree)) is None:
                return 1
            path |= 1 << end
            within_reach = _flooded(1 << end, self._before, path | tree)
            state = (tree, path if terminals & ~tree & ~path else ~within_reach, end)
            if state not in known and len(known) >= _MOST_STATES:
                is_whole = False
            elif state not in known:
                known[state] = 0
                for tail, cost in self._entries[end]:
                    if not path >> tail & 1:
                        onward = (tree | path, 0, None) if tree >> tail & 1 else (tree, path, tail)
                        known[state] += base ** cost.bit_count() * ways(*onward)
            return known.get(state, 0)

        try:
            return base ** self._own[self._source].bit_count() * ways(
                1 << self._source, 0, None
            ), is_whole
        except RecursionError:
            return 0, False


def minimal_cuts(graph: Graph, max_size: float = math.inf) -> Iterator[int]:
    """Each minimal cut that has at most ``max_size`` components.

    A cut is fixed by the nodes that the source still reaches. Each node at the border is put inside
    or outside in turn, after Tsukiyama, Shirakawa, Ozaki and Ariyoshi, J. ACM 27 (1980). An outside
    node must still lead to a terminal, or the components that fail to keep it out are needless.
    """
    exits, terminals = _with_nodes_as_arcs(graph)
    entries = _reversed(exits)
    after, before = _neighbours(exits), _neighbours(entries)
    source = graph.terminals[0]
    if terminals & ~_flooded(1 << source, after, 0):  # It fails with no component failed.
        yield 0
        return
    # Each entry: the nodes inside, those outside, all that an inside node leads to, and the cut.
    waiting = [(1 << source, 0, after[source], 0)]
    while waiting:
        inside, outside, border, cut = waiting.pop()
        useful = _flooded(terminals & ~inside, before, inside)
        if not useful or outside & ~useful or cut.bit_count() > max_size:
            continue
        undecided = border & ~inside & ~outside
        if not undecided:
            if len(graph.terminals) == 2 or _is_minimal_cut(graph, cut):
                yield cut
            continue
        # Decide a neighbour of an outside node first: it may cut that node off, ending the branch.
        near = undecided & union(before[each] for each in indices(outside))
        node = indices(near or undecided)[0]
        leaving = [cost for head, cost in exits[node] if outside >> head & 1]
        entering = [cost for tail, cost in entries[node] if inside >> tail & 1]
        if all(leaving):
            waiting.append(
                (inside | 1 << node, outside, border | after[node], cut | union(leaving))
            )
        if all(entering):
            waiting.append((inside, outside | 1 << node, border, cut | union(entering)))


def _with_nodes_as_arcs(graph: Graph) -> tuple[list[list[Arc]], int]:
    """The arcs out of each node, and the terminals. A node that can fail is an arc to a new one."""
    exits: list[list[Arc]] = [[] for _ in graph.nodes]
    beyond = list(range(len(exits)))
    for node, component in enumerate(graph.node_components):
        if component is not None:
            beyond[node] = len(exits)
            exits[node].append((len(exits), 1 << component))
            exits.append([])
    for one, other, directed, component in graph.links:
        exits[beyond[one]].append((other, _bit(component)))
        if not directed:
            exits[beyond[other]].append((one, _bit(component)))
    return exits, mask_of(beyond[node] for node in graph.terminals)


def _is_minimal_cut(graph: Graph, cut: int) -> bool:
    return all(graph.holds(~cut | 1 << component) for component in indices(cut))
