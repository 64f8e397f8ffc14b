"""Chooses between the frontier method and the BDD for a network. The limits are measured ones."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from sdpverify.jobs.child import progress
from sdpverify.model.system import Graph, System

from .link_order import link_order
from .sweep import MOST_WIDTH, steps_along

if TYPE_CHECKING:
    from .frontier import Frontier

_FEW_LINKS, _MANY_LINKS, _NARROW = 30, 100, 6
"""The BDD is done before NumPy would be imported if the links are few, or if they are not many and
join two terminals with this width at most."""
_WIDEST_IF_PERFECT = 14
"""Where most links are perfect, a BDD can be tiny however wide the network is."""


def by_frontier(system: System, probabilities: Sequence[Fraction]) -> Frontier | None:
    """The system solved by the frontier method; or None, if that is unfit or the slower."""
    graph = system.structure
    if not isinstance(graph, Graph) or len(graph.links) <= _FEW_LINKS or not _is_plain(graph):
        return None
    progress("ordering the links")
    perfect = sum(link.component is None for link in graph.links)
    widest = _WIDEST_IF_PERFECT if 2 * perfect > len(graph.links) else MOST_WIDTH
    is_easy = len(graph.terminals) == 2 and len(graph.links) <= _MANY_LINKS
    for thorough in (False, True):
        steps = list(steps_along(graph, link_order(graph, thorough)))
        if not (_NARROW if is_easy else 0) < max((s.width for s in steps), default=0) <= widest:
            return None
    from .frontier import Frontier

    return Frontier(steps, probabilities)


def _is_plain(graph: Graph) -> bool:
    """Whether every link is two-way, and no component stands in two places."""
    parts = (*graph.node_components, *(link.component for link in graph.links))
    components = [each for each in parts if each is not None]
    is_directed = any(link.directed for link in graph.links)
    return not is_directed and len(set(components)) == len(components)
