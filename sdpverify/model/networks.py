"""``from_edges``: builds a network from named nodes and links."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import Literal, NamedTuple

from sdpverify.errors import InputError, suggestion

from .system import Graph, Link, System, natural_key

Failing = Literal["links", "nodes", "both"]
ANY_SOURCE, ANY_SINK = "any source", "any sink"
"""The two perfect nodes that stand for a network's several sources and sinks."""
TIES = frozenset({ANY_SOURCE, ANY_SINK})


class Edge(NamedTuple):
    """A link between two named nodes. Unnamed ones are called e1, e2, ... by position."""

    tail: str
    head: str
    name: str | None = None
    directed: bool = False


def link_names(edges: Sequence[Edge], nodes: Iterable[str]) -> list[str]:
    taken = {edge.name for edge in edges} | set(nodes)
    names = []
    for number, edge in enumerate(edges, 1):
        fresh = f"e{number}"
        while fresh in taken:
            fresh += "_"
        names.append(edge.name or fresh)
    return names


def ties_between(
    sources: Sequence[str], sinks: Sequence[str], nodes: Collection[str], directed: bool
) -> tuple[list[Edge], list[str]]:
    """Perfect links and two terminals, which are joined just when a source reaches a sink."""
    if not sources or not sinks or not set(sources).isdisjoint(sinks):
        raise InputError("give both --sources and --sinks, with no node in both")
    if not TIES.isdisjoint(nodes):
        raise InputError(f"rename the node {ANY_SOURCE!r} or {ANY_SINK!r}")
    starts = [Edge(ANY_SOURCE, node, None, directed) for node in sources if sources[1:]]
    ends = [Edge(node, ANY_SINK, None, directed) for node in sinks if sinks[1:]]
    return starts + ends, [ANY_SOURCE if starts else sources[0], ANY_SINK if ends else sinks[0]]


def named_ends(system: System) -> set[str]:
    """A network's terminals, or its sources and sinks. Any other system has none."""
    if not isinstance(graph := system.structure, Graph):
        return set()
    pairs = ({graph.nodes[link.tail], graph.nodes[link.head]} for link in graph.links)
    tied = (pair for pair in pairs if pair & TIES)
    return {graph.nodes[node] for node in graph.terminals}.union(*tied)


def links_by_ends(system: System) -> dict[tuple[str, str], list[str]]:
    """The names of the links that can fail and lead from one node to another, in their order."""
    found: dict[tuple[str, str], list[str]] = {}
    if isinstance(graph := system.structure, Graph):
        for tail, head, directed, own in graph.links:
            ends = graph.nodes[tail], graph.nodes[head]
            for way in {ends, ends if directed else ends[::-1]}:
                if own is not None:
                    found.setdefault(way, []).append(system.names[own])
    return found


def from_edges(
    edges: Iterable[Sequence[object]],
    terminals: Iterable[object] | Literal["all"],
    *,
    failing: Failing = "links",
    perfect_nodes: Iterable[object] = (),
    nodes: Iterable[object] = (),
    name: str = "network",
    perfect_links: Collection[int] = (),
) -> System:
    """The system that works when the first terminal reaches all the others.

    On an undirected graph this is two-, k- or all-terminal reliability; with directed links it is
    source-to-K.

    Parameters
    ----------
    edges : iterable of tuples
        Each is ``(u, v)``, ``(u, v, name)`` or ``(u, v, name, directed)``.
    terminals : iterable of nodes, or "all"
    failing : {"links", "nodes", "both"}
    perfect_nodes : iterable of nodes
        When nodes fail, terminals do too unless they are listed here.
    nodes : iterable of nodes
        Adds isolated nodes.
    name : str
    perfect_links : collection of int
        The positions in ``edges``, from 0, of links that never fail.

    Examples
    --------
    >>> import sdpverify as sv
    >>> triangle = sv.from_edges([("s", "a"), ("a", "t"), ("s", "t")], ["s", "t"])
    >>> float(sv.reliability(triangle, p="0.9").reliability)
    0.981
    """
    links = [_edge(edge) for edge in edges]
    ends = (node for link in links for node in (link.tail, link.head))
    number = {node: i for i, node in enumerate(dict.fromkeys((*map(str, nodes), *ends)))}
    wanted = list(number) if terminals == "all" else [str(node) for node in terminals]
    perfect = {str(node) for node in perfect_nodes}
    _require_nodes(wanted, perfect, number)
    if failing not in ("links", "nodes", "both"):
        raise InputError(f"what fails must be 'links', 'nodes' or 'both', not {failing!r}")

    labels = link_names(links, number)
    fallible = [] if failing == "links" else [node for node in number if node not in perfect]
    perfect_places = range(len(links)) if failing == "nodes" else set(perfect_links)
    components = fallible + [x for place, x in enumerate(labels) if place not in perfect_places]
    for component, uses in Counter(components).items():
        if uses > 1:
            raise InputError(f"the name {component!r} is given to {uses} components")
    names = tuple(sorted(components, key=natural_key))
    position = {component: i for i, component in enumerate(names)}
    node_position = {node: position[node] for node in fallible}
    graph = Graph(
        tuple(number),
        tuple(
            Link(
                number[link.tail],
                number[link.head],
                link.directed,
                None if place in perfect_places else position[labels[place]],
            )
            for place, link in enumerate(links)
        ),
        tuple(map(node_position.get, number)),
        tuple(number[node] for node in wanted),
    )
    return System(name, names, graph)


def _require_nodes(terminals: list[str], perfect: set[str], nodes: Collection[str]) -> None:
    for node in (*terminals, *perfect):
        if node not in nodes:
            raise InputError(f"{node!r} is not a node of the graph{suggestion(node, nodes)}")
    if len(set(terminals)) < max(len(terminals), 2):
        raise InputError("a network needs at least two terminals, all different")


def _edge(given: Sequence[object]) -> Edge:
    if not 2 <= len(given) <= 4:
        raise InputError(f"an edge is (u, v[, name[, directed]]), not {given!r}")
    tail, head, name, directed = (*given, None, None)[:4]
    return Edge(str(tail), str(head), None if name is None else str(name), bool(directed))
