"""The graph that every network reader returns: nodes and links, with the file's attributes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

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

    def defaults(self, part: Literal["node", "edge"]) -> dict[str, object]:
        """What NetworkX keeps under ``node_default`` or ``edge_default``."""
        found = self.attributes.get(f"{part}_default")
        return dict(found) if isinstance(found, Mapping) else {}


def of_links(links: list[RawLink], nodes: list[str] | None = None) -> RawGraph:
    ends = dict.fromkeys([*(nodes or ()), *(e for link in links for e in (link.tail, link.head))])
    return RawGraph([RawNode(end, {}) for end in ends], links)


def raw_networkx(graph: Any) -> RawGraph:
    """A NetworkX graph as a RawGraph, with any GraphML defaults copied to each node and link."""
    raw = RawGraph(attributes=dict(graph.graph))
    for node, data in graph.nodes(data=True):
        raw.nodes.append(RawNode(str(node), raw.defaults("node") | data))
    for u, v, data in graph.edges(data=True):
        raw.links.append(RawLink(str(u), str(v), graph.is_directed(), raw.defaults("edge") | data))
    return raw
