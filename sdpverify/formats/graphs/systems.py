"""Makes a system of a graph that was read: picks its names, terminals and failing parts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal

from sdpverify.errors import InputError, suggestion
from sdpverify.model.networks import TIES, Edge, Failing, from_edges, link_names, ties_between
from sdpverify.model.system import Graph, System

from ..diagnostics import Diagnostics, some
from ..options import ReadOptions
from ..text.cells import words
from ..text.patterns import pattern
from .directions import oriented
from .probabilities import AttributeReader
from .raw import RawGraph, RawLink, RawNode, raw_networkx
from .service import places_in_service

_PROBABILITY = pattern(r"0?[.,]\d|.*%$", "0.9")
_NODE_LABELS = ("label", "name")


def from_networkx(
    graph: Any,
    terminals: Iterable[object] | Literal["all"] | None = None,
    *,
    failing: Failing | None = None,
    perfect_terminals: bool = False,
    p_attribute: str | None = None,
    q_attribute: str | None = None,
    sources: Iterable[object] = (),
    sinks: Iterable[object] = (),
) -> System:
    """Return the system that works when the first terminal of a graph reaches all the others.

    Parameters
    ----------
    graph : NetworkX graph
        Of any class. Parallel links stay apart.
    terminals : iterable of nodes or "all", optional
        The nodes to be joined, the source first. By default, those that the graph names.
    failing : {"links", "nodes", "both"}, optional
        The parts that can fail. By default links do, and any node that has a probability;
        if only nodes have one, links are perfect.
    perfect_terminals : bool
        Whether terminals never fail, though other nodes do.
    p_attribute, q_attribute : str, optional
        The attribute that holds the probability of working, or of failing. By default it is one
        such as ``p`` or ``reliability``, or ``q`` or ``unreliability``.
    sources, sinks : iterable of nodes
        In place of terminals: the system works if some source reaches some sink.

    Returns
    -------
    System
        Links with no name are ``e1``, ``e2``, ... in the graph's order.

    Examples
    --------
    >>> import networkx as nx
    >>> from sdpverify import from_networkx
    >>> from_networkx(nx.cycle_graph(4), terminals=[0, 2]).names
    ('e1', 'e2', 'e3', 'e4')
    """
    options = ReadOptions(
        terminals=terminals if terminals is None else _terminal_list(terminals, ()),
        failing=failing,
        perfect_terminals=perfect_terminals,
        p_attribute=p_attribute,
        q_attribute=q_attribute,
        sources=list(map(str, sources)),
        sinks=list(map(str, sinks)),
    )
    raw, diagnostics = raw_networkx(graph), Diagnostics()
    return diagnostics.onto(graph_system(raw, graph.name or "network", options, diagnostics))


def reconfigured(system: System, options: ReadOptions) -> System:
    """A network system, rebuilt with the terminals, directions and failing parts in ``options``."""
    graph = system.structure
    assert isinstance(graph, Graph)
    if not TIES.isdisjoint(graph.nodes):
        raise InputError(f"{system.name} has sources and sinks already; read its file again")
    raw = RawGraph([RawNode(node, {}) for node in graph.nodes])
    for tail, head, directed, own in graph.links:
        label = {} if own is None else {"name": system.names[own]}
        raw.links.append(RawLink(graph.nodes[tail], graph.nodes[head], directed, label))
    raw.attributes["terminals"] = [graph.nodes[node] for node in graph.terminals]
    if any(own is not None for own in graph.node_components):
        raw.attributes["failing"] = "both" if any(k.attributes for k in raw.links) else "nodes"
    diagnostics = Diagnostics()
    changed = graph_system(raw, system.name, options, diagnostics)
    kept = {name: value for name, value in system.failure.items() if name in changed.names}
    rebuilt = replace(system, names=changed.names, structure=changed.structure, failure=kept)
    return diagnostics.onto(rebuilt)


def graph_system(
    raw: RawGraph, name: str, options: ReadOptions, diagnostics: Diagnostics
) -> System:
    node_name = _node_names(raw)
    for link in raw.links:
        for end in (link.tail, link.head):
            if end not in node_name:
                raise InputError(f"a link ends at the undeclared node {end!r}", line=link.line)
    nodes, links = list(node_name.values()), oriented(raw, options, diagnostics)
    labels, attribute = _link_labels(links, nodes, diagnostics)
    edges = [
        Edge(node_name[link.tail], node_name[link.head], label, link.directed)
        for link, label in zip(links, labels, strict=True)
    ]
    names = link_names(edges, nodes)  # A link keeps its number, though another is out of service.
    kept = places_in_service(raw.nodes, links, diagnostics)
    edges, links = [edges[i]._replace(name=names[i]) for i in kept], [links[i] for i in kept]
    probabilities = AttributeReader(options, diagnostics)
    of_nodes = probabilities.failures(zip(nodes, raw.nodes, strict=True))
    of_links = probabilities.failures(zip((names[i] for i in kept), links, strict=True))
    probabilities.report(raw.nodes, links, attribute)

    terminals, ends, ties = _ends(raw, node_name, options, any(k.directed for k in links))
    stated: Any = options.failing or raw.attributes.get("failing")
    failing: Failing = stated or ("links" if not of_nodes else "both" if of_links else "nodes")
    perfect = set() if stated else set(nodes).difference(of_nodes)
    if options.perfect_terminals:
        perfect.update(ends)
    system = from_edges(
        edges + ties,
        terminals,
        failing=failing,
        perfect_nodes=perfect | set(terminals).difference(nodes),
        nodes=nodes,
        name=name,
        perfect_links=range(len(edges), len(edges + ties)),
    )
    if of_nodes and not stated:
        diagnostics.notices.append(f"failing: {failing}; a node with no probability is perfect")
    _warn_if_cut_off(system, diagnostics)
    failure = {"links": of_links, "nodes": of_nodes, "both": of_links | of_nodes}[failing]
    components = set(system.names)
    return replace(system, failure={k: value for k, value in failure.items() if k in components})


def _warn_if_cut_off(system: System, diagnostics: Diagnostics) -> None:
    graph = system.structure
    assert isinstance(graph, Graph)
    reached = graph.reached((1 << len(system.names)) - 1)
    if apart := [repr(graph.nodes[node]) for node in graph.terminals if node not in reached]:
        source = graph.nodes[graph.terminals[0]]
        hint = "; see --undirected" if any(link.directed for link in graph.links) else ""
        diagnostics.warn(f"{source!r} cannot reach {some(apart)} even if everything works{hint}")


def _ends(
    raw: RawGraph, node_name: dict[str, str], options: ReadOptions, directed: bool
) -> tuple[list[str], list[str], list[Edge]]:
    """The terminals; the nodes that the user named; and the perfect links that tie those."""
    if options.sources or options.sinks:
        if options.terminals:
            raise InputError("give either --terminals, or --sources and --sinks")
        sources, sinks = (_nodes(x or (), raw, node_name) for x in (options.sources, options.sinks))
        ties, terminals = ties_between(sources, sinks, node_name.values(), directed)
        return terminals, sources + sinks, ties
    given = options.terminals or raw.attributes.get("terminals")
    if given is None and {"source", "target"} <= raw.attributes.keys():
        given = [raw.attributes["source"], raw.attributes["target"]]
    if given is None:
        raise InputError("no terminals are named; give --terminals S T, or --terminals all")
    terminals = _nodes(given, raw, node_name)
    return terminals, terminals, []


def _nodes(given: object, raw: RawGraph, node_name: dict[str, str]) -> list[str]:
    bearers: dict[str, list[str]] = {}
    for node in raw.nodes if raw.labelled else ():
        for label in {str(node.attributes.get(key) or "") for key in _NODE_LABELS} - {""}:
            bearers.setdefault(label, []).append(node_name[node.key])
    # A terminal is looked up as a node's name, then as its key, then as a label of one node only.
    known = bearers | {key: [name] for key, name in node_name.items()}
    known |= {name: [name] for name in node_name.values()}
    terminals = _terminal_list(given, list(known))
    if terminals == "all":
        return list(node_name.values())
    for terminal in terminals:
        if terminal not in known:
            hint = suggestion(terminal, known) or f"; its nodes are {some(node_name.values(), 5)}"
            raise InputError(f"{terminal!r} is not a node of the graph{hint}")
        if len(known[terminal]) > 1:
            listed = some(known[terminal], 8)
            raise InputError(f"several nodes are labelled {terminal!r}; name one by id: {listed}")
    return [known[terminal][0] for terminal in terminals]


def _terminal_list(given: object, nodes: Sequence[str]) -> list[str] | Literal["all"]:
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if len(listed) == 1 and str(listed[0]) not in nodes:
        return "all" if listed[0] == "all" else words(str(listed[0]))
    return [str(node) for node in listed]


def _distinct(candidates: list[object]) -> bool:
    usable = all(isinstance(each, str | int) and each != "" for each in candidates)
    return usable and len(set(map(str, candidates))) == len(candidates)


def _node_names(raw: RawGraph) -> dict[str, str]:
    """Each node's key, with the name that it goes by."""
    keys: dict[str, str] = {}
    for node in raw.nodes:
        if node.key in keys:
            raise InputError(f"the node {node.key!r} is declared twice", line=node.line)
        keys[node.key] = node.key
    for attribute in _NODE_LABELS if raw.labelled else ():
        labels = [node.attributes.get(attribute) for node in raw.nodes]
        if _distinct(labels):
            return dict(zip(keys, map(str, labels), strict=True))
    return keys


def _link_labels(
    links: Sequence[RawLink], nodes: Sequence[str], diagnostics: Diagnostics
) -> tuple[list[str | None], str | None]:
    """What each link is called, and the attribute that says so."""
    for attribute in ("name", "label", "id"):
        given = [link.attributes.get(attribute) for link in links]
        present = [label for label in given if label is not None]
        # A label is often a description, such as "10 Gbps", that several links share.
        apart = attribute == "name" or _distinct([*present, *nodes])
        are_numbers = attribute == "label" and any(map(_PROBABILITY.match, map(str, present)))
        if present and _distinct(present) and apart and not are_numbers:
            return [None if label is None else str(label) for label in given], attribute
        if present and attribute == "name":
            diagnostics.notices.append("link names are not distinct, so links are numbered instead")
    return [None] * len(links), None
