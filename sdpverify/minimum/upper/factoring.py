"""Finds a GSDP form by factoring a BDD, which gives the minimum of an undirected network.

It is the method of ``algorithms/satyanarayana_chang.py``, put in terms of the function alone, so it
also finds the network behind a list of paths or cuts. Two components are in series if the system is
the same whichever of them is false, and in parallel if it is the same whichever is true. A pivot
must leave all other components relevant in both halves. Other systems may have no such pivot.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from sdpverify.model.terms import ALWAYS, Term, either, negation, product
from sdpverify.oracle.diagram import Diagram, Node


class _Merge(NamedTuple):
    """The first of ``members`` comes to stand for them all."""

    in_series: bool
    members: list[int]


class _Step(NamedTuple):
    """The reductions of a function, and then its pivot. With no halves, only the pivot is left."""

    merges: list[_Merge]
    pivot: int
    halves: tuple[Node, Node] | None


class _NoPivot(Exception):
    pass


def factored(diagram: Diagram) -> list[Term] | None:
    """The terms of a system that is not constant, or None if some step has no pivot."""
    try:
        return list(_Factoring(diagram).terms())
    except _NoPivot:
        return None


class _Factoring:
    def __init__(self, diagram: Diagram) -> None:
        self._diagram, self._steps = diagram, dict[Node, _Step]()

    def _reduced(self, node: Node) -> tuple[Node, list[_Merge]]:
        diagram, merges, in_series, idle_passes = self._diagram, [], True, 0
        while idle_passes < 2:
            alike: dict[Node, list[int]] = {}
            for component in diagram.support(node):
                rest = diagram.restricted(node, component, not in_series)
                alike.setdefault(rest, []).append(component)
            idle_passes += 1
            for members in (members for members in alike.values() if len(members) > 1):
                merges.append(_Merge(in_series, members))
                idle_passes = 1
                for component in members[1:]:
                    node = diagram.restricted(node, component, in_series)
            in_series = not in_series
        return node, merges

    def _step(self, node: Node) -> _Step:
        diagram = self._diagram
        node, merges = self._reduced(node)
        relevant = set(diagram.support(node))
        if len(relevant) == 1:
            return _Step(merges, relevant.pop(), None)
        for pivot in (component for component in diagram.order if component in relevant):
            low, high = (diagram.restricted(node, pivot, value) for value in (False, True))
            if len(diagram.support(low)) == len(diagram.support(high)) == len(relevant) - 1:
                return _Step(merges, pivot, (low, high))
        raise _NoPivot

    def terms(self) -> Iterator[Term]:
        components = {i: Term(1 << i) for i in self._diagram.order}
        waiting = [(self._diagram.root, ALWAYS, components)]
        while waiting:
            node, condition, formulas = waiting.pop()
            if node not in self._steps:
                self._steps[node] = self._step(node)
            merges, pivot, halves = self._steps[node]
            for in_series, members in merges:
                parts = [formulas.pop(component) for component in members]
                formulas[members[0]] = product(parts) if in_series else either(parts)
            formula = formulas.pop(pivot)
            if halves is None:
                yield product((condition, formula))
            else:
                waiting.append((halves[0], product((condition, negation(formula))), formulas))
                waiting.append((halves[1], product((condition, formula)), formulas.copy()))
