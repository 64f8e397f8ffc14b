"""Coordinates for the pictures of an HTML report. The templates turn them into SVG."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import networkx
import numpy as np

from sdpverify.model.system import Graph, System

MOST_NODES = 400
_LINK_LENGTH = 62
_MARGIN = 34
_PLOT_WIDTH, _PLOT_HEIGHT = 520, 300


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
    """Distances on the page approach distances in the graph (stress majorisation)."""
    size = len(graph.nodes)
    simple = networkx.Graph([link[:2] for link in graph.links])
    simple.add_nodes_from(range(size))
    hops = networkx.floyd_warshall_numpy(simple, nodelist=range(size))
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    centred = hops**2 - (hops**2).mean(axis=0)
    values, vectors = np.linalg.eigh((centred.mean(axis=1, keepdims=True) - centred) / 2)
    points = vectors[:, -2:] * np.sqrt(np.abs(values[-2:])) @ [1j, 1]
    points += 0.05 * np.exp(2.4j * np.arange(size))  # Twins must not start on one spot.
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
        bow = 26 * ((rank + 1) // 2 + (tail == head) * 2) * (-1) ** (rank + (tail > head))
        control = (start + end) / 2 + 1j * along * bow
        end -= 9 * (end - control) / (abs(end - control) or 1)
        middle = (start + 2 * control + end) / 4
        path = "M{:.0f} {:.0f}Q{:.0f} {:.0f} {:.0f} {:.0f}".format(
            *(part for point in (start, control, end) for part in (point.real, point.imag))
        )
        label = "" if component is None else system.names[component]
        style = f"{state(component)} {'directed' * directed}"
        links.append(Spot(round(middle.real), round(middle.imag), label, style, path))
    nodes = [
        Spot(
            round(at[i].real),
            round(at[i].imag),
            name,
            f"{state(own)} {'terminal' * (i in graph.terminals)}",
        )
        for i, (name, own) in enumerate(zip(graph.nodes, graph.node_components, strict=True))
    ]
    return Drawing(
        max(n.x for n in nodes) + _MARGIN, max(n.y for n in nodes) + _MARGIN, nodes, links
    )


class Plot(NamedTuple):
    width: int
    height: int
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    series: dict[str, list[Spot]]


def _ticks(values: Iterable[float], length: int) -> tuple[float, float, Sequence[float]]:
    logs = [math.log10(value) for value in values] or [0]
    low, high = min(logs) - 0.05, max(logs) + 0.05
    steps = (1,) if high - low > 2.5 else (1, 2, 5)
    marks = [s * 10.0**e for e in range(math.floor(low), math.ceil(high) + 1) for s in steps]
    inside = [mark for mark in marks if low <= math.log10(mark) <= high]
    return low, length / (high - low), inside or [round(10 ** logs[0], 6)]


def scatter(series: Mapping[str, Sequence[tuple[float, float, str]]]) -> Plot:
    """Labelled points on logarithmic axes. Points at zero have no place there, and are left out."""
    shown = {name: [p for p in points if p[0] > 0 and p[1] > 0] for name, points in series.items()}
    points = [point for each in shown.values() for point in each]
    x_low, x_scale, x_marks = _ticks((point[0] for point in points), _PLOT_WIDTH)
    y_low, y_scale, y_marks = _ticks((point[1] for point in points), _PLOT_HEIGHT)

    def across(value: float) -> float:
        return round((math.log10(value) - x_low) * x_scale, 1)

    def down(value: float) -> float:
        return round(_PLOT_HEIGHT - (math.log10(value) - y_low) * y_scale, 1)

    return Plot(
        _PLOT_WIDTH,
        _PLOT_HEIGHT,
        [(across(mark), f"{mark:g}") for mark in x_marks],
        [(down(mark), f"{mark:g}") for mark in y_marks],
        {
            name: [Spot(across(x), down(y), label) for x, y, label in each]
            for name, each in shown.items()
        },
    )
