"""The graph that every network reader returns: nodes and links, with the file's attributes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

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
    """A graph as its file gives it.

    ``attributes`` may give ``terminals``, or ``source`` and ``target``, and ``failing``. In a
    ``labelled`` graph, nodes are named by their labels if those are distinct. ``misdrawn`` are the
    directed links that a drawing shows with no arrow at their head, or with one at their tail.
    """

    nodes: list[RawNode] = field(default_factory=list)
    links: list[RawLink] = field(default_factory=list)
    attributes: dict[str, object] = field(default_factory=dict)
    labelled: bool = False
    misdrawn: list[RawLink] = field(default_factory=list)


def of_links(links: list[RawLink], nodes: list[str] | None = None) -> RawGraph:
    ends = dict.fromkeys([*(nodes or ()), *(e for link in links for e in (link.tail, link.head))])
    return RawGraph([RawNode(end, {}) for end in ends], links)


def raw_networkx(graph: Any) -> RawGraph:
    """A NetworkX graph as a RawGraph, with any GraphML defaults copied to each node and link."""

    def defaults(key: str) -> dict[str, object]:
        found = graph.graph.get(key)
        return dict(found) if isinstance(found, Mapping) else {}

    of_node, of_link = defaults("node_default"), defaults("edge_default")
    return RawGraph(
        [RawNode(str(node), of_node | data) for node, data in graph.nodes(data=True)],
        [
            RawLink(str(u), str(v), graph.is_directed(), of_link | data)
            for u, v, data in graph.edges(data=True)
        ],
        dict(graph.graph),
    )
