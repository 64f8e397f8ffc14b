"""Draws random networks: connected, on the nodes 1 to n, with no self-loops.

Each is drawn with its links pointing away from the source. ``drawn_network`` then adapts it for
more terminals, for one-way links, for having no cycles, or for failing nodes.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations, pairwise
from random import Random

from .networks import AnyNetwork, GraphKind, Links, Network

_FEW_LINKS = 10
_WHEATSTONE = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)]


def _linked(rng: Random, size: int, extra: int) -> Network:
    """A deep tree from the first node to the last, and up to ``extra`` more links."""
    links = [(rng.randint(max(1, node - 2), node - 1), node) for node in range(2, size + 1)]
    unused = [pair for pair in combinations(range(1, size + 1), 2) if pair not in links]
    return Network(links + rng.sample(unused, min(extra, len(unused))), 1, size)


def _tiny(rng: Random) -> Network:
    return _linked(rng, rng.randint(2, 4), rng.randint(0, 2))


def small_graph(rng: Random) -> Network:
    return _linked(rng, rng.randint(4, 7), rng.randint(2, 5))


def _parallel_links(rng: Random) -> Network:
    links, s, t = _linked(rng, rng.randint(2, 5), rng.randint(0, 2))
    return Network(links + [rng.choice(links) for _ in range(rng.randint(1, 3))], s, t)


def _bridges(rng: Random) -> Network:
    """Blocks in series: Wheatstone's bridge, links whose loss parts the graph, and others."""
    links: list[tuple[int, int]] = []
    last = 1
    for _ in range(rng.randint(2, 3)):
        block = rng.choice((_WHEATSTONE, [(1, 2)], _tiny(rng).links))
        links += [(u + last - 1, v + last - 1) for u, v in block]
        last = max(map(max, links))
    return Network(links, 1, last)


def _dead_ends(rng: Random) -> Network:
    """A network with dead-end chains and rings that no path uses, attached at any node."""
    links, s, t = _linked(rng, rng.randint(2, 5), rng.randint(0, 3))
    last = t
    for _ in range(rng.randint(1, 2)):
        tail = [rng.randint(1, last), *range(last + 1, last + 1 + rng.randint(1, 3))]
        is_ring = len(tail) > 2 and rng.randint(0, 1)
        links += pairwise([*tail, tail[0]] if is_ring else tail)
        last = tail[-1]
    return Network(links, s, t)


def _stretched(rng: Random, network: Network, lengths: list[int]) -> Network:
    """For each of ``lengths``, replace a random link by a chain through that many new nodes."""
    links, last = list(network.links), network.nodes[-1]
    for length in lengths:
        u, v = links.pop(rng.randint(0, len(links) - 1))
        links += pairwise([u, *range(last + 1, last + 1 + length), v])
        last += length
    return network._replace(links=links)


def _long_paths(rng: Random) -> Network:
    base = _linked(rng, rng.randint(2, 5), rng.randint(1, 3))
    return _stretched(rng, base, [rng.randint(2, 6) for _ in range(rng.randint(1, 2))])


def _grid(rng: Random) -> Network:
    rows, columns = rng.choice(((2, 2), (2, 3), (2, 4), (2, 5), (3, 3)))
    nodes = range(1, rows * columns + 1)
    links = [(node, node + 1) for node in nodes if node % columns]
    links += [(node, node + columns) for node in nodes[:-columns]]
    return Network(links, 1, rng.choice((nodes[-1], rng.randint(2, nodes[-1]))))


def _dense(rng: Random) -> Network:
    return _linked(rng, rng.randint(4, 6), rng.randint(4, 8))


def _many_links(rng: Random) -> Network:
    return _stretched(rng, _tiny(rng), [rng.randint(64, 90)])


def _tree(rng: Random) -> Network:
    size = rng.randint(3, 8)
    return Network([(rng.randint(1, node - 1), node) for node in range(2, size + 1)], 1, size)


def _rings(rng: Random) -> Network:
    """One to three rings, each of which shares one node with those before it."""
    links: Links = []
    last = 1
    for _ in range(rng.randint(1, 3)):
        ring = [rng.randint(1, last), *range(last + 1, last + rng.randint(3, 5))]
        links += [*pairwise(ring), (ring[0], ring[-1])]
        last = ring[-1]
    return Network(links, 1, last)


def _complete(rng: Random) -> Network:
    size = rng.randint(3, 5)
    return Network(list(combinations(range(1, size + 1), 2)), 1, size)


_SHAPES: dict[str, Callable[[Random], Network]] = {
    "tiny": _tiny,
    "small": small_graph,
    "parallel-links": _parallel_links,
    "bridges": _bridges,
    "dead-ends": _dead_ends,
    "long-paths": _long_paths,
    "grid": _grid,
    "dense": _dense,
    "many-links": _many_links,
}
_FOR_MORE_TERMINALS = {"tree": _tree, "rings": _rings, "complete": _complete}


def graph_shapes(kind: GraphKind, simple: bool) -> list[str]:
    shapes = [*_SHAPES, *(() if kind.terminals == "two" else _FOR_MORE_TERMINALS)]
    return [shape for shape in shapes if not (simple and shape == "parallel-links")]


def _with_links_turned(network: AnyNetwork, rng: Random, acyclic: bool) -> AnyNetwork:
    """A few links turned round. The source reaches each terminal, but perhaps not every node."""
    for _ in range(rng.randint(1, 3)):
        links, place = list(network.links), rng.randint(0, len(network.links) - 1)
        links[place] = links[place][1], links[place][0]
        turned = network._replace(links=links)
        works = GraphKind(directed=True).system(turned).holds((1 << len(links)) - 1)
        if works and (turned.is_acyclic or not acyclic):
            network = turned
    return network


def drawn_network(shape: str, rng: Random, kind: GraphKind, acyclic: bool) -> AnyNetwork:
    drawn = (_SHAPES | _FOR_MORE_TERMINALS)[shape](rng)
    links, terminals = drawn.links, drawn.terminals
    if acyclic and not drawn.is_acyclic:  # Only the last link of a ring leads to a lower node.
        links = [(u, v) for u, v in links if u < v]
    if kind.terminals == "some":
        others = drawn.nodes[1:]
        terminals = [drawn.s, *sorted(rng.sample(others, rng.randint(1, min(len(others), 6))))]
    network = kind.network(links, terminals)
    if kind.directed and rng.random() < 0.4:
        links = _with_links_turned(network, rng, acyclic).links
    if kind.directed and not acyclic:
        links = [*links, *((v, u) for u, v in links if (v, u) not in links and rng.random() < 0.35)]
    if kind.failing == "links":
        return network._replace(links=links)
    # Nodes fail: put a new one on any link between terminals, and on others as in a block diagram.
    through_nodes, last = [], drawn.nodes[-1]
    for u, v in links:
        if {u, v} <= {*terminals} or (len(links) < _FEW_LINKS and rng.random() < 0.3):
            last += 1
            through_nodes += [(u, last), (last, v)]
        else:
            through_nodes.append((u, v))
    return network._replace(links=through_nodes)


def reordered(network: AnyNetwork, rng: Random, kind: GraphKind) -> tuple[AnyNetwork, list[int]]:
    """The network with undirected links reversed at random, and its link numbers shuffled."""
    links = [
        (v, u) if rng.randint(0, 1) and not kind.directed else (u, v) for u, v in network.links
    ]
    return network._replace(links=links), rng.sample(range(1, len(links) + 1), len(links))


def shuffled(labels: list[int], rng: Random) -> dict[int, int]:
    return dict(zip(labels, rng.sample(labels, len(labels)), strict=True))
