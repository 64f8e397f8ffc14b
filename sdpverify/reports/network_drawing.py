"""Draws a network: its nodes, its links and their names, and which of them have failed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from functools import lru_cache

import networkx
import numpy as np
from markupsafe import Markup

from sdpverify.model.system import Graph, System

from .svg import GREEN, INK, PALE_RED, RED, Drawing, element, label, label_width, path

MOST_NODES, MOST_LINKS = 400, 800
_LINK_LENGTH, _LONGEST_LINK, _SMALL_SIDE = 62, 220, 240
_MARGIN, _RADIUS, _BOW = 24, 6, 26
_HALO = {"stroke": "#fff", "stroke_width": 3, "paint_order": "stroke"}
_LINK_STYLES: dict[str | None, dict[str, object]] = {
    None: {"stroke_width": 1.5},
    "up": {"stroke": GREEN, "stroke_width": 3.5},
    "down": {"stroke": RED, "stroke_width": 1.5, "stroke_dasharray": "3 4"},
}
_NODE_STYLES: dict[str | None, dict[str, object]] = {
    None: {"fill": "#fff", "stroke": INK},
    "up": {"fill": "#4ac26b", "stroke": INK},
    "down": {"fill": PALE_RED, "stroke": RED, "stroke_dasharray": "2 2"},
}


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
    return list(map(complex, points))


def network_drawing(system: System, graph: Graph, failed: Collection[str] | None) -> Drawing:
    if len(graph.nodes) > MOST_NODES or len(graph.links) > MOST_LINKS:
        return Drawing(
            f"The network is too large to draw: it has {len(graph.nodes):,} nodes and "
            f"{len(graph.links):,} links, and the limits are {MOST_NODES} and {MOST_LINKS}."
        )

    def state(component: int | None) -> str | None:
        if failed is None or component is None:
            return None
        return "down" if system.names[component] in failed else "up"

    names = ["" if link.component is None else system.names[link.component] for link in graph.links]
    widest = max(map(label_width, (*graph.nodes, *names)))
    # Links are longer where long names or many links need the room, and in a small network.
    crowding = max(len(graph.links) / len(graph.nodes) / 1.5, 1)
    roomy = _SMALL_SIDE / len(graph.nodes) ** 0.5
    length = min(max(_LINK_LENGTH * crowding, 1.4 * widest, roomy), _LONGEST_LINK)
    at = [length * point for point in _positions(graph)]
    curves = _curves(graph, at)
    middles = [(start + 2 * control + end) / 4 for start, control, end in curves]
    spots = [
        point + side * label_width(name) / 2
        for point, name in zip((*at, *middles), (*graph.nodes, *names), strict=True)
        for side in (-1, 1)
    ]
    xs, ys = [spot.real for spot in spots], [spot.imag for spot in spots]
    shift = complex(_MARGIN - min(xs), _MARGIN - min(ys))
    shapes, labels = [], []
    for link, name, curve, middle in zip(graph.links, names, curves, middles, strict=True):
        start, control, end = (point + shift for point in curve)
        own = state(link.component)
        shapes.append(path("M{}Q{} {}", start, control, end, class_=own, **_LINK_STYLES[own]))
        shapes += [_arrowhead(control, end)] if link.directed else []
        colour = RED if own == "down" else "#0550ae"
        labels += [label(name, middle + shift, fill=colour, font_style="italic")] if name else []
    for i, (name, component) in enumerate(zip(graph.nodes, graph.node_components, strict=True)):
        own, centre, ring = state(component), at[i] + shift, 4.5 if i in graph.terminals else 1.5
        place = {"cx": centre.real, "cy": centre.imag, "r": _RADIUS, "stroke_width": ring}
        shapes.append(element("circle", class_=own, **place, **_NODE_STYLES[own]))
        labels.append(label(name, centre - 15j))
    marks = "" if failed is None else " Solid green works, and dashed red has failed."
    return Drawing(
        f"Terminals have a heavy ring.{marks}",
        max(xs) - min(xs) + 2 * _MARGIN,
        max(ys) - min(ys) + 2 * _MARGIN,
        [*shapes, element("g", *labels, **_HALO)],
    )


def _curves(graph: Graph, at: list[complex]) -> list[tuple[complex, complex, complex]]:
    """The start, control point and end of each link. Parallel ones bow out to alternate sides."""
    seen, curves = Counter[frozenset[int]](), []
    for tail, head, _, _ in graph.links:
        rank = seen[frozenset((tail, head))]
        seen[frozenset((tail, head))] += 1
        start, end = at[tail], at[head]
        along = (end - start) / abs(end - start) if start != end else 1
        bow = _BOW * ((rank + 1) // 2 + (2 if tail == head else 0)) * (-1) ** (rank + (tail > head))
        curves.append((start, (start + end) / 2 + 1j * along * bow, end))
    return curves


def _arrowhead(control: complex, end: complex) -> Markup:
    along = (end - control) / (abs(end - control) or 1)
    corners = (end - along * (_RADIUS + 2 + offset) for offset in (0, 9 + 4j, 9 - 4j))
    return path("M{}L{}L{}z", *corners, class_="arrow", fill="#424a53", stroke="none")
