"""Lays out the drawing of a network. The HTML templates turn its coordinates into SVG."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

import networkx
import numpy as np

from sdpverify.model.system import Graph, System

MOST_NODES = 400
_LINK_LENGTH = 62
_MARGIN = 34


class Spot(NamedTuple):
    x: float
    y: float
    label: str
    style: str = ""
    path: str = ""


class Drawing(NamedTuple):
    width: float
    height: float
    nodes: list[Spot]
    links: list[Spot]


@lru_cache(maxsize=256)
def _positions(graph: Graph) -> list[complex]:
    """Node positions whose distances approximate those in the graph (stress majorisation)."""
    size = len(graph.nodes)
    simple = networkx.Graph([link[:2] for link in graph.links])
    simple.add_nodes_from(range(size))
    hops = networkx.floyd_warshall_numpy(simple, nodelist=range(size))
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    centred = hops**2 - (hops**2).mean(axis=0)
    values, vectors = np.linalg.eigh((centred.mean(axis=1, keepdims=True) - centred) / 2)
    points = vectors[:, -2:] * np.sqrt(np.abs(values[-2:])) @ [1j, 1]
    points += 0.05 * np.exp(2.4j * np.arange(size))  # No two nodes may start on one spot.
    weights = 1 / (hops**2 + np.eye(size)) - np.eye(size)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(100):
        apart = points[:, None] - points
        points = inverse @ (weights * hops * apart / (np.abs(apart) + 1e-9)).sum(axis=1)
    points *= _LINK_LENGTH
    corner = points.real.min() + 1j * points.imag.min()
    return [complex(point) - corner + _MARGIN * (1 + 1j) for point in points]


def network(system: System, witness: Collection[str] | None = None) -> Drawing | None:
    """The system's graph, if it has one of a size to draw. A witness marks each part up or down."""
    graph = system.structure
    if not isinstance(graph, Graph) or len(graph.nodes) > MOST_NODES:
        return None

    def state(component: int | None) -> str:
        if witness is None or component is None:
            return ""
        return "up" if system.names[component] in witness else "down"

    at, seen, links = _positions(graph), Counter[frozenset[int]](), []
    for tail, head, directed, component in graph.links:
        rank = seen[frozenset((tail, head))]
        seen[frozenset((tail, head))] += 1
        start, end = at[tail], at[head]
        along = (end - start) / abs(end - start) if start != end else 1
        # Parallel links bow out to alternate sides.
        bow = 26 * ((rank + 1) // 2 + (2 if tail == head else 0)) * (-1) ** (rank + (tail > head))
        control = (start + end) / 2 + 1j * along * bow
        end -= 9 * (end - control) / (abs(end - control) or 1)
        middle = (start + 2 * control + end) / 4
        path = "M{:.0f} {:.0f}Q{:.0f} {:.0f} {:.0f} {:.0f}".format(
            *(part for point in (start, control, end) for part in (point.real, point.imag))
        )
        label = "" if component is None else system.names[component]
        style = f"{state(component)} {'directed' if directed else ''}"
        links.append(Spot(round(middle.real), round(middle.imag), label, style, path))
    nodes = [
        Spot(
            round(at[i].real),
            round(at[i].imag),
            name,
            f"{state(own)} {'terminal' if i in graph.terminals else ''}",
        )
        for i, (name, own) in enumerate(zip(graph.nodes, graph.node_components, strict=True))
    ]
    return Drawing(
        max(n.x for n in nodes) + _MARGIN, max(n.y for n in nodes) + _MARGIN, nodes, links
    )
