"""The other tools, each given the same job as we are."""

from __future__ import annotations

import time
from collections.abc import Sequence

from sdpverify.model.bits import indices
from sdpverify.model.system import GateDag, Graph, System

Timed = tuple[float, float]
"""A result and its seconds, with imports and the conversion of the input left out."""


def pyrbd3_terms(sets: Sequence[int]) -> Timed:
    from pyrbd3._core.pyrbd3_cpp import sdp

    lists = [[i + 1 for i in indices(members)] for members in sets]
    started = time.perf_counter()
    return len(sdp.to_sdp_set(0, 0, lists)), time.perf_counter() - started


def graphillion_reliability(system: System, p: float) -> Timed:
    from graphillion import GraphSet

    graph = system.structure
    assert isinstance(graph, Graph)
    edges = [(link.tail + 1, link.head + 1) for link in graph.links]
    started = time.perf_counter()
    GraphSet.set_universe(edges)
    value = GraphSet.reliability(dict.fromkeys(edges, p), [node + 1 for node in graph.terminals])
    return value, time.perf_counter() - started


def relibmss_probability(system: System) -> Timed:
    import relibmss

    dag = system.structure
    assert isinstance(dag, GateDag)
    started, model = time.perf_counter(), relibmss.BSS()
    events = [model.defvar(name) for name in system.names]
    gates: list[object] = []
    for threshold, components, inputs in dag.gates:
        votes = [events[i] for i in components] + [gates[g] for g in inputs]
        if threshold in (1, len(votes)):
            gates.append(model.Or(votes) if threshold == 1 else model.And(votes))
        else:
            gates.append(model.kofn(threshold, votes))
    value = model.getbdd(gates[-1]).prob({name: float(q) for name, q in system.failure.items()})
    return value, time.perf_counter() - started
