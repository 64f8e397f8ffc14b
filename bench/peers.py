"""Runs pyrbd3 and graphillion on the same jobs as sdpverify."""

from __future__ import annotations

import time
from collections.abc import Sequence

from sdpverify.model.bits import indices
from sdpverify.model.system import Graph, System

Timed = tuple[float, float]
"""A result and its seconds, with imports and the conversion of the input left out."""


def pyrbd3_terms(sets: Sequence[int]) -> Timed:
    from pyrbd3._core.pyrbd3_cpp import sdp

    lists = [[i + 1 for i in indices(members)] for members in sets]
    started = time.perf_counter()
    return len(sdp.to_sdp_set(0, 0, lists)), time.perf_counter() - started


def graphillion_reliability(system: System, p: float, traversal: str = "greedy") -> Timed:
    from graphillion import GraphSet

    graph = system.structure
    assert isinstance(graph, Graph)
    edges = [(link.tail + 1, link.head + 1) for link in graph.links]
    started = time.perf_counter()
    GraphSet.set_universe(edges, traversal=traversal)
    value = GraphSet.reliability(dict.fromkeys(edges, p), [node + 1 for node in graph.terminals])
    return value, time.perf_counter() - started
