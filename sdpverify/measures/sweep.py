"""Turns an order of the links into the steps of the frontier method."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sdpverify.model.system import Graph, Link

MOST_WIDTH = 126
"""With more nodes in play, the label of a place would not fit a byte."""


class Step(NamedTuple):
    """One link, or one node that can fail. ``component`` is None for a perfect link.

    The nodes in play have places. The one that leaves first has the last place, so it is always
    the last ``leaving`` places that go, after the step. Before it, each of ``entering`` is put in
    at its place, with whether it is a terminal. ``ends`` has the places of a link's two nodes, or
    that of the one node. ``width`` counts the places, and ``can_finish`` says that every terminal
    has entered.
    """

    component: int | None
    entering: tuple[tuple[int, bool], ...]
    ends: tuple[int, ...]
    width: int
    leaving: int
    can_finish: bool


def steps_along(graph: Graph, links: Sequence[Link]) -> Iterator[Step]:
    """A step for each link, and before it one for each of its nodes that is new and can fail."""
    last = {node: turn for turn, link in enumerate(links) for node in (link.tail, link.head)}
    awaited = set(graph.terminals)
    in_play: list[int] = []
    for turn, link in enumerate(links):
        entering: list[tuple[int, bool]] = []
        for node in (node for node in (link.tail, link.head) if node not in in_play):
            place = sum(last[other] >= last[node] for other in in_play)
            in_play.insert(place, node)
            entering.append((place, node in awaited))
            awaited.discard(node)
            if (own := graph.node_components[node]) is not None:
                yield Step(own, tuple(entering), (place,), len(in_play), 0, False)
                entering = []
        ends, width = (in_play.index(link.tail), in_play.index(link.head)), len(in_play)
        in_play = [node for node in in_play if last[node] > turn]
        yield Step(link.component, tuple(entering), ends, width, width - len(in_play), not awaited)
