"""Decides which cases a fuzz run tries, and in which order.

A case depends only on the seed, its number and its shape, which is the kind of random system, such
as ``voting``. So every run can be repeated.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

from sdpverify.errors import InputError, suggestion
from sdpverify.model.algorithm import Takes
from sdpverify.model.numbered_sets import components

from .cases import Case
from .graph_shapes import drawn_network, graph_shapes, reordered, shuffled
from .networks import UNDIRECTED, GraphKind, Network
from .set_shapes import SET_SHAPES, random_probabilities, with_redundancy
from .tree_shapes import PLAIN_SHAPES, TREE_SHAPES, reordered_tree

_RARITY = {
    "single-set": 4,
    "many-components": 12,
    "many-sets": 12,
    "many-links": 12,
    "many-events": 12,
}
"""Trivial or slow shapes are drawn this many times less often than the others."""
_LEAST_TURNS = 3
_DRAWS = 30


class Slot(NamedTuple):
    """The place of one random system in a run: its shape, and its number within that shape."""

    shape: str
    number: int


@dataclass(frozen=True)
class Plan:
    """The kind and size of the cases to draw. ``known`` has the signatures of reported faults."""

    seed: int
    takes: Takes
    with_p: bool
    non_minimal: bool = False
    simple_graphs: bool = False
    min_sets: int = 0
    min_components: int = 0
    max_sets: int | None = None
    max_components: int | None = None
    known: tuple[str, ...] = ()
    graph_kind: GraphKind = UNDIRECTED
    acyclic: bool = False
    voting: bool = False

    @property
    def shapes(self) -> Collection[str]:
        if self.takes == "graph":
            return graph_shapes(self.graph_kind, self.simple_graphs)
        if self.takes == "tree":
            return TREE_SHAPES if self.voting else PLAIN_SHAPES
        return SET_SHAPES

    def allows(self, case: Case) -> bool:
        sets, size = len(case.sets), len(case.labels)
        return (
            max(self.min_sets, 1) <= sets <= (sets if self.max_sets is None else self.max_sets)
            and self.min_components <= size
            and (self.max_components is None or size <= self.max_components)
            and not (self.simple_graphs and case.has_parallel_links)
            and not (self.acyclic and case.network and not case.network.is_acyclic)
            and not (self.graph_kind.failing == "nodes" and _has_joined_terminals(case))
        )

    def random_for(self, slot: Slot) -> Random:
        return Random(f"{self.seed} {slot.shape} {slot.number}")

    def cases(self, slot: Slot) -> Iterator[tuple[str, Case]]:
        """One system in several named variants; none if no draw has an allowed size."""
        rng = self.random_for(slot)
        draws = (self._drawn(slot.shape, rng) for _ in range(_DRAWS))
        if case := next(filter(self.allows, draws), None):
            yield "as generated", case
            yield from _variants(case, rng)
            yield from self.padded(case, rng)

    def padded(self, case: Case, rng: Random) -> Iterator[tuple[str, Case]]:
        """The case with duplicates and supersets, if those were asked for."""
        if self.non_minimal:
            sets = with_redundancy(case.sets, rng)
            wider = Case(sets, case.p and random_probabilities(components(sets), rng) | case.p)
            if self.allows(wider):
                yield "with duplicates and supersets", wider

    def _drawn(self, shape: str, rng: Random) -> Case:
        if self.takes == "graph":
            network = drawn_network(shape, rng, self.graph_kind, self.acyclic)
            case = Case.of_network(network, self.graph_kind)
        elif self.takes == "tree":
            case = Case.of_tree(TREE_SHAPES[shape](rng))
        else:
            case = Case(SET_SHAPES[shape](rng))
        return replace(case, p=random_probabilities(case.labels, rng)) if self.with_p else case


def _has_joined_terminals(case: Case) -> bool:
    """Whether links alone join the terminals. Between just two, a link either way counts."""
    return [] in case.sets or (isinstance(case.network, Network) and case.network.joins_terminals)


def _variants(case: Case, rng: Random) -> Iterator[tuple[str, Case]]:
    if (network := case.network) is not None:
        yield "reordered", case.with_links(*reordered(network, rng, case.graph_kind))
        every_link = list(range(1, len(network.links) + 1))
        yield "relabelled", case.with_links(network, every_link, shuffled(network.nodes, rng))
        return
    if case.tree is not None:
        yield "reordered", replace(case, tree=reordered_tree(case.tree, rng))
    else:
        mixed = [rng.sample(members, len(members)) for members in case.sets]
        yield "reordered", case.with_sets(rng.sample(mixed, len(mixed)))
    yield "relabelled", case.relabelled(shuffled(case.labels, rng))


def require_shapes(shapes: Iterable[str], offered: Collection[str]) -> None:
    for shape in shapes:
        if shape not in offered:
            hint = suggestion(shape, offered) or f"; choose from {', '.join(offered)}"
            raise InputError(f"there is no shape {shape!r} for this kind of input{hint}")


def interleaved(shapes: Collection[str], examples: int) -> list[Slot]:
    """The slots of a run. The shapes take turns, so that a run cut short has seen some of each."""
    rarity = {shape: _RARITY.get(shape, 1) for shape in shapes}
    timed = []
    for shape in shapes:
        share = examples * min(rarity.values()) // rarity[shape]
        turns = max(share, min(examples, _LEAST_TURNS))
        # A rare shape starts a turn late, so that a fault is first seen on a small system.
        start = 1.5 if rarity[shape] > _RARITY["single-set"] else 0
        timed += [(start + i * examples / turns, Slot(shape, i)) for i in range(turns)]
    return [slot for _, slot in sorted(timed, key=lambda each: each[0])]
