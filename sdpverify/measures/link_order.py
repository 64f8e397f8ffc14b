"""Finds an order of a network's links for the frontier method. It affects speed, never an answer.

A node is *in play* from its first link to its last, and each further node in play makes about four
times the work. A beam search orders the nodes so that few are in play at a time, as in Inoue and
Minato, "Acceleration of ZDD construction for subgraph enumeration via path-width optimization"
(2016, recalled). The links then go node by node.
"""

from __future__ import annotations

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import islice, product
from operator import itemgetter
from typing import Any

from sdpverify.model.bits import indices, mask_of, union
from sdpverify.model.system import Graph, Link, natural_key

_BEAMS = (4, 32, 256)
_STATES_A_TURN = 2500
"""A beam is tried only if the work promises this many states for each of its entries and nodes.

Measured on lattices, that keeps the search to about a tenth of the whole time.
"""
_WIDEST = 40
"""More nodes in play are all alike to the estimates: hopeless."""


def link_order(graph: Graph, thorough: bool = True) -> list[Link]:
    """The links that the first terminal can reach, less loops, in the best order found.

    Unless the search is ``thorough``, it is one run of the narrowest beam.
    """
    reached = graph.reached(-1)
    # Ties go by the nodes' names, so the order of a file's lines makes no difference at all.
    by_name = sorted(range(len(graph.nodes)), key=lambda node: natural_key(graph.nodes[node]))
    number = {node: place for place, node in enumerate(by_name)}
    links = [link for link in graph.links if link.tail != link.head and link.tail in reached]
    terminals = [number[node] for node in graph.terminals]
    return _renamed(
        _searched(_renamed(links, number), terminals, thorough), dict(enumerate(by_name))
    )


def _renamed(links: Sequence[Link], nodes: Mapping[int, int]) -> list[Link]:
    return [link._replace(tail=nodes[link.tail], head=nodes[link.head]) for link in links]


def _searched(links: list[Link], terminals: Sequence[int], thorough: bool) -> list[Link]:
    around = [0] * (max((max(link[:2]) for link in links), default=0) + 1)
    for tail, head, _, _ in links:
        around[tail] |= 1 << head
        around[head] |= 1 << tail
    size, marked = union(around).bit_count(), mask_of(terminals)
    least, best = math.inf, links
    end: int | None = None
    terminal = min(indices(marked & union(around)), default=None)
    for beam, turn in product(_BEAMS if links else (), range(3)):
        if least < (_STATES_A_TURN * beam * size if thorough else math.inf):
            break
        # Start anywhere; then at the far end of the best order so far; then at a terminal.
        nodes = _node_order(around, marked, beam, (None, end, terminal)[turn])
        for way in _both_ways(links, nodes):
            if (states := _estimated_states(way, marked)) < least:
                least, best, end = states, way, nodes[-1]
    return best


def _node_order(around: Sequence[int], terminals: int, beam: int, start: int | None) -> list[int]:
    """The order in which the nodes are finished. ``around`` has a mask of each one's neighbours.

    An entry of the beam has its cost, the finished nodes, their other neighbours, the nodes that
    may come next, and its order so far as nested pairs, the last node first.
    """
    nodes = union(around)
    may_hurry = nodes if terminals == nodes else ~terminals  # A finished terminal adds states.
    near = [mask | union(around[i] for i in indices(mask)) for mask in around]
    entries: list[tuple[float, int, int, int, Any]] = [
        (0.0, 0, 0, nodes if start is None else 1 << start, None)
    ]
    for _ in range(nodes.bit_count()):
        longer: dict[int, tuple[float, int, int, int, Any]] = {}
        for cost, done, border, choices, trail in entries:
            # A node that adds at most one to those in play can be finished at no loss of width.
            fresh = ~(done | border)
            free = (i for i in indices(border & may_hurry) if (around[i] & fresh).bit_count() < 2)
            for node in list(islice(free, 1)) or indices(choices):
                now_done = done | 1 << node
                now_border = (border | around[node]) & ~now_done
                width = min(now_border.bit_count(), _WIDEST)
                others, gone = now_border & ~terminals, now_done & terminals
                total = cost + 4.0**width * _marks(width, others.bit_count(), gone.bit_count())
                if now_done not in longer or total < longer[now_done][0]:
                    later = ((choices if done else 0) | near[node]) & ~now_done
                    longer[now_done] = (total, now_done, now_border, later, (node, trail))
        entries = heapq.nsmallest(beam, longer.values(), key=itemgetter(0))
    order, trail = [], entries[0][4]
    while trail:
        node, trail = trail
        order.append(node)
    return order[::-1]


def _both_ways(links: Sequence[Link], nodes: Sequence[int]) -> Iterator[list[Link]]:
    """All the links of each node in turn, and that backwards. Each link leads to its later node.

    Of a node's links, those that bring a new node into play come last.
    """
    rank = {node: place for place, node in enumerate(nodes)}
    leaving: dict[int, list[Link]] = {node: [] for node in nodes}
    for link in links:
        tail, head = sorted((link.tail, link.head), key=rank.__getitem__)
        leaving[tail].append(link._replace(tail=tail, head=head))
    ordered: list[Link] = []
    seen: set[int] = set()
    for own in leaving.values():
        ordered += sorted(own, key=lambda link: (link.head not in seen, rank[link.head]))
        seen.update(link.head for link in own)
    yield ordered
    yield ordered[::-1]


def _estimated_states(links: Sequence[Link], terminals: int) -> float:
    """A rough count of the states of all steps, which serves to compare orders.

    Each block of two or more nodes needs a link of its own, at another tail and another head.
    """
    left = Counter(node for link in links for node in (link.tail, link.head))
    tails, heads = set[int](), set[int]()
    in_play, gone, total = 0, 0, 0.0
    for tail, head, _, _ in links:
        tails.add(tail)
        heads.add(head)
        for node in (tail, head):
            left[node] -= 1
            in_play = in_play | 1 << node if left[node] else in_play & ~(1 << node)
            gone += not left[node] and terminals >> node & 1
        width = min(in_play.bit_count(), _WIDEST)
        partitions = _partitions(width, min(len(tails), len(heads), width))
        total += partitions * _marks(width, (in_play & ~terminals).bit_count(), gone)
    return total


@cache
def _partitions(nodes: int, blocks: int) -> int:
    """The partitions of these nodes with at most this many blocks of two or more."""
    if not nodes or not blocks:
        return 1
    # The last node is alone, or in a block with some of the others.
    joined = (math.comb(nodes - 1, k) * _partitions(k, blocks - 1) for k in range(nodes - 1))
    return _partitions(nodes - 1, blocks) + sum(joined)


@cache
def _marks(width: int, others: int, gone: int) -> float:
    """In about how many ways the terminals that have ``gone`` can lie in the blocks of a partition.

    That makes a difference only to blocks of the ``others``, the nodes that are no terminals.
    """
    return float(min((1 + width / 3) ** min(gone, _WIDEST), 1.5 ** min(others, _WIDEST)))
