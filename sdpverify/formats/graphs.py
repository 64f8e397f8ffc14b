"""From a graph with attributes, however it was stored, to a system."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from sdpverify.errors import InputError, excerpt
from sdpverify.model.networks import Edge, Failing, from_edges, link_names
from sdpverify.model.system import Graph, System

from .files import located
from .options import ReadOptions
from .probability_files import meaning_of, typed_probability
from .rows import words

Attributes = Mapping[str, object]


class RawNode(NamedTuple):
    key: str
    attributes: Attributes
    line: int | None = None


class RawLink(NamedTuple):
    tail: str
    head: str
    directed: bool
    attributes: Attributes
    line: int | None = None


@dataclass
class RawGraph:
    """``attributes`` may give ``terminals``, or ``source`` and ``target``, and ``failing``.

    In a ``labelled`` graph, nodes go by their labels where those are distinct.
    """

    nodes: list[RawNode] = field(default_factory=list)
    links: list[RawLink] = field(default_factory=list)
    attributes: dict[str, object] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    labelled: bool = False


def from_networkx(
    graph: Any,
    terminals: Iterable[object] | Literal["all"] | None = None,
    *,
    failing: Failing | None = None,
    perfect_terminals: bool = False,
    p_attribute: str | None = None,
    q_attribute: str | None = None,
) -> System:
    """The system of a NetworkX graph of any class. Parallel links stay apart.

    Probabilities come from attributes such as ``p`` or ``reliability``, and ``q`` or
    ``unreliability``. Unless ``failing`` says otherwise, nodes fail if they have one.
    """
    options = ReadOptions(
        terminals=terminals if terminals is None else _terminal_list(terminals, ()),
        failing=failing,
        perfect_terminals=perfect_terminals,
        p_attribute=p_attribute,
        q_attribute=q_attribute,
    )
    return graph_system(raw_networkx(graph), graph.name or "network", options)


def raw_networkx(graph: Any) -> RawGraph:
    return RawGraph(
        [RawNode(str(node), data) for node, data in graph.nodes(data=True)],
        [
            RawLink(str(u), str(v), graph.is_directed(), data)
            for u, v, data in graph.edges(data=True)
        ],
        dict(graph.graph),
    )


def reconfigured(system: System, options: ReadOptions) -> System:
    """A ready-made network with the terminals and failing parts that ``options`` ask for."""
    graph = system.structure
    assert isinstance(graph, Graph)
    raw = RawGraph([RawNode(node, {}) for node in graph.nodes])
    for tail, head, directed, own in graph.links:
        label = {} if own is None else {"name": system.names[own]}
        raw.links.append(RawLink(graph.nodes[tail], graph.nodes[head], directed, label))
    raw.attributes["terminals"] = [graph.nodes[node] for node in graph.terminals]
    if any(own is not None for own in graph.node_components):
        raw.attributes["failing"] = (
            "both" if any(link.attributes for link in raw.links) else "nodes"
        )
    return replace(graph_system(raw, system.name, options), source=system.source)


def graph_system(raw: RawGraph, name: str, options: ReadOptions) -> System:
    node_name = _node_names(raw)
    for link in raw.links:
        for end in (link.tail, link.head):
            if end not in node_name:
                raise InputError(f"a link ends at the undeclared node {end!r}", line=link.line)
    nodes = list(node_name.values())
    edges = [
        Edge(node_name[link.tail], node_name[link.head], label, link.directed or options.directed)
        for link, label in zip(raw.links, _link_labels(raw, nodes), strict=True)
    ]
    used: set[str] = set()
    of_nodes = _failures(zip(nodes, raw.nodes, strict=True), options, used)
    of_links = _failures(zip(link_names(edges, nodes), raw.links, strict=True), options, used)
    for asked in (options.p_attribute, options.q_attribute):
        if asked and not used:
            raise InputError(f"no node or link has the attribute {asked!r}")

    given = options.terminals or raw.attributes.get("terminals")
    if given is None and {"source", "target"} <= raw.attributes.keys():
        given = [raw.attributes["source"], raw.attributes["target"]]
    if given is None:
        raise InputError("no terminals are named; give --terminals S T, or --terminals all")
    terminals = _terminal_list(given, nodes)
    if terminals != "all":
        terminals = [node if node in nodes else node_name.get(node, node) for node in terminals]

    stated: Any = options.failing or raw.attributes.get("failing")
    failing: Failing = stated or ("links" if not of_nodes else "both" if of_links else "nodes")
    perfect = set() if stated else set(nodes).difference(of_nodes)
    if options.perfect_terminals:
        perfect.update(nodes if terminals == "all" else terminals)
    system = from_edges(
        edges, terminals, failing=failing, perfect_nodes=perfect, nodes=nodes, name=name
    )
    failure = {"links": of_links, "nodes": of_nodes, "both": of_links | of_nodes}[failing]
    notices = [*raw.notices, *sorted(used)]
    if of_nodes and not stated:
        notices.append(f"failing: {failing}; a node with no probability is perfect")
    components = set(system.names)
    failure = {each: chance for each, chance in failure.items() if each in components}
    return replace(system, failure=failure, notices=tuple(notices))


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
    for attribute in ("label", "name") if raw.labelled else ():
        labels = [node.attributes.get(attribute) for node in raw.nodes]
        if _distinct(labels):
            return dict(zip(keys, map(str, labels), strict=True))
    return keys


def _link_labels(raw: RawGraph, nodes: Sequence[str]) -> list[str | None]:
    for attribute in ("name", "label", "id"):
        given = [link.attributes.get(attribute) for link in raw.links]
        present = [label for label in given if label is not None]
        # A label is often a description, such as "10 Gbps", that several links share.
        if (
            present
            and _distinct(present)
            and (attribute == "name" or _distinct([*present, *nodes]))
        ):
            return [None if label is None else str(label) for label in given]
        if present and attribute == "name":
            raw.notices.append("link names are not distinct, so links are numbered instead")
    return [None] * len(raw.links)


def _failures(
    parts: Iterable[tuple[str, RawNode | RawLink]], options: ReadOptions, used: set[str]
) -> dict[str, Fraction]:
    chosen = {options.p_attribute: "p", options.q_attribute: "q"}
    automatic = not (options.p_attribute or options.q_attribute)
    failures: dict[str, Fraction] = {}
    for name, part in parts:
        for key, value in part.attributes.items():
            meaning = chosen.get(key)
            if automatic and str(key).lower() in ("probability", "prob"):
                meaning = "p"
            elif automatic and key != "r":  # In a drawing, r is a radius.
                meaning = meaning_of(str(key))
            if meaning is None or value is None:
                continue
            with located(line=part.line):
                try:
                    chance = typed_probability(str(value))
                except InputError as error:
                    raise InputError(f"{key!r} of {excerpt(name)}: {error.cause}") from None
                failure = 1 - chance if meaning == "p" else chance
                if abs(failures.setdefault(name, failure) - failure) > Fraction(1, 10**12):
                    raise InputError(f"{excerpt(name)} has two probabilities that disagree")
            verb = "working" if meaning == "p" else "failing"
            used.add(f"the attribute {key!r} was read as the probability of {verb}")
    return failures
