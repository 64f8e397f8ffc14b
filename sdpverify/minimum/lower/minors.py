"""Bounds the number of terms of a large system from below, by adding the bounds of small minors.

A minor fixes some components true, leaves some free and makes the rest false. No term meets two
minors that share no minimal set, so their minima add up, and each minimal set that lies in none
needs one more term. This is the packing argument of Traldi (2006), with minors in place of single
states. The packing is greedy, and minors that are alike up to renaming share one solved programme.

A minor's *span* is the components that it does not make false. Its *gain* is the number of terms
that it needs beyond one for each of its minimal sets. A *detour* is what another minimal set has
outside the span.
"""

from __future__ import annotations

import heapq
import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import reduce
from operator import and_

from sdpverify.errors import TooLarge
from sdpverify.jobs.limits import Deadline
from sdpverify.model.bits import columns, gather, indices, scatter, singles, union
from sdpverify.model.contraction import contracted
from sdpverify.model.families import series_classes
from sdpverify.model.system import SetFamily, System
from sdpverify.model.terms import FormKind
from sdpverify.registry import terms_of

from .dense_lp import DenseLp
from .weights import Minor, MinorWeights, Weights

DENSE_COMPONENTS = 9
"""Up to here a programme with a row for every state is quicker than loading compiled code."""
_CANDIDATES = 16
"""A minor grows by the best of this many of the shortest detours."""
_LEAST_TRIALS, _TRIAL_WORK = 3, 2500
"""Three packings are tried, and up to 2,500 / (the number of minimal sets) more."""
_FEW_FREE = 7
"""Minors of so few free components are for a quick bound, and get one trial."""
_GROWING_SHARE = 1 / 3
"""The share of the time left for growing the minors of one trial."""
_MOST_SHARE = 0.7
"""The largest share of the time left for solving one minor while others wait."""
_DENSE_EFFORT, _LARGE_EFFORT = 0.3, 0.03
"""The ``--effort`` for a minor's form, which only starts its programme and says when to stop."""
_REFINEMENTS = 3
"""Rounds of colour refinement. Too few only means that two like minors are both solved."""


class MinorPacker:
    """Chooses and solves minors. ``rows`` is always some minimal sets, as a mask of positions."""

    def __init__(self, sets: Sequence[int], form: FormKind) -> None:
        self._sets, self._form = sorted(sets, key=int.bit_count), form
        self._columns = columns(self._sets, union(sets).bit_length())
        self._all_rows = (1 << len(sets)) - 1
        self._solved: dict[tuple[int, ...], Minor] = {}
        self._by_width = False
        self._gains: dict[tuple[int, int], int] = {}

    def packings(
        self, classes: int, free: int, to_beat: int, deadline: Deadline
    ) -> Iterator[tuple[int, list[Minor]]]:
        """The packing with the highest estimated gain, and its bound, as its minors get solved.

        A minor has a ``_size`` of at most ``classes``, and at most ``free`` free components.
        """
        self._by_width = self._form == "mvi" and free > _FEW_FREE
        rng, seeds = random.Random(0), list(range(len(self._sets)))
        trials = []
        further = min(classes**2 // 3, _TRIAL_WORK // len(seeds))  # Large minors are worth more.
        for turn in range(_LEAST_TRIALS + further if free > _FEW_FREE else 1):
            # Start from tiles with the fewest classes, then the most, then random ones or none.
            at_random = None if turn % 2 else lambda covers, key: rng.choice(covers)
            chooser = (min, max)[turn] if turn < 2 else at_random
            tiles = list(self._tiles(self._all_rows, classes, chooser)) if chooser else []
            trials.append(self._packed(tiles, seeds, classes, free, deadline))
            rng.shuffle(seeds)
        packing = max(trials, key=lambda trial: sum(gain for gain, _ in trial))
        bound, minors = len(self._sets), []
        if bound + sum(gain for gain, _ in packing) <= to_beat:
            return
        outstanding = sum(gain for gain, _ in packing)
        for gain, rows in sorted(packing, reverse=True):
            # Minors that are alike take no time, so each may take more than its share.
            share = min(1, 2 * gain / outstanding, _MOST_SHARE if gain < outstanding else 1)
            minor = self._solved_minor(rows, free, Deadline(share * deadline.left))
            outstanding -= gain
            if minor.weights.bound > rows.bit_count():
                bound += minor.weights.bound - rows.bit_count()
                minors.append(minor)
                yield bound, minors.copy()

    def _tiles(self, rows: int, most: int, chooser: Callable[..., list[int]]) -> Iterator[int]:
        """Partition the rows into *tiles*: pieces with a size of at most ``most``.

        It splits by classes of which each row has just one, or else by the most frequent class.
        """
        parts = self._parts(rows)
        if self._size(rows) <= most:
            yield rows
            return
        covers = []
        for first in parts:
            cover, covered = [first], first
            for part in parts:
                if not part & covered:
                    cover, covered = [*cover, part], covered | part
            if covered == rows:
                covers.append(cover)
        fewest = min(map(len, covers), default=0)
        covers = [cover for cover in covers if len(cover) == fewest] or [
            [parts[0], rows ^ parts[0]]
        ]
        for part in chooser(covers, key=lambda cover: sum(len(self._parts(p)) for p in cover)):
            yield from self._tiles(part, most, chooser)

    def _packed(
        self, tiles: list[int], seeds: list[int], classes: int, free: int, deadline: Deadline
    ) -> list[tuple[int, int]]:
        """Minors that share no set, each as its estimated gain and its rows."""
        packed: list[tuple[int, int]] = []
        taken = tried = 0
        for tile in sorted(tiles, key=int.bit_count, reverse=True):
            rows = self._fitting(union(self._sets_of(tile)), taken, classes)[0]
            if (gain := self._estimated_gain(rows, free)) > 0:
                packed.append((gain, rows))
                taken |= rows
        growing = Deadline(_GROWING_SHARE * deadline.left)
        for seed in seeds:
            if not (taken | tried) >> seed & 1 and growing.left > 0:
                rows = self._grown(self._sets[seed], taken, classes)
                tried |= rows
                if (gain := self._estimated_gain(rows, free)) > 0:
                    packed.append((gain, rows))
                    taken |= rows
        return packed

    def _parts(self, rows: int) -> list[int]:
        """For each series class that some of the rows lack, the rows that have it, most first."""
        parts = {column & rows for column in self._columns} - {0, rows}
        return sorted(parts, key=lambda part: (-part.bit_count(), part))

    def _size(self, rows: int) -> int:
        """A minor's series classes. In MVI the time goes by those outside its smallest set."""
        parts = self._parts(rows)
        if not self._by_width:
            return len(parts)
        return max(sum(not part >> row & 1 for part in parts) for row in indices(rows) or [0])

    def _sets_of(self, rows: int) -> list[int]:
        return [self._sets[row] for row in indices(rows)]

    def _fitting(self, span: int, taken: int, most: int) -> tuple[int, int]:
        """The rows within a span and their size; no rows if it does not fit."""
        outside = union(rows for i, rows in enumerate(self._columns) if not span >> i & 1)
        rows = self._all_rows ^ outside
        count = 0 if rows & taken else self._size(rows)
        return (0, 0) if rows & taken or count > most else (rows, count)

    def _grown(self, span: int, taken: int, most: int) -> int:
        """Widen a span, always by the detour that brings most sets for its classes."""
        rows = self._fitting(span, taken, most)[0]
        detours = set(self._sets_of(self._all_rows ^ taken)) if rows else set()
        while True:
            span = union(self._sets_of(rows))
            detours = {detour & ~span for detour in detours} - {0}
            options = []
            for detour in heapq.nsmallest(_CANDIDATES, detours, key=int.bit_count):
                wider, count = self._fitting(span | detour, taken, most)
                if wider:
                    options.append((wider.bit_count() / (count + 1), -detour.bit_count(), wider))
            if not options:
                return rows
            rows = max(options)[2]

    def _free_part(self, rows: int, most: int) -> list[int]:
        """The sets less the components that the minor fixes true."""
        sets = self._sets_of(rows)
        varying = union(sets) ^ reduce(and_, sets)
        classes = series_classes(members & varying for members in sets)
        kept = union(group & -group for group in classes)
        # A series class is one name to MVI. SVI pays for each of its names, so it keeps all it can.
        while self._form == "svi" and kept.bit_count() < most and kept != varying:
            for group in classes:
                if kept.bit_count() < most and group & ~kept:
                    kept |= singles(group & ~kept)[0]
        return [members & kept for members in sets]

    def _estimated_gain(self, rows: int, most: int) -> int:
        """How far a quick form of the minor exceeds its number of sets."""
        if rows.bit_count() < 2:
            return 0
        if (rows, most) not in self._gains:
            system = _unnamed(self._free_part(rows, most))
            terms = terms_of("fast-mvi" if self._form == "mvi" else "locks", system)
            self._gains[rows, most] = len(terms) - rows.bit_count()
        return self._gains[rows, most]

    def _solved_minor(self, rows: int, most: int, deadline: Deadline) -> Minor:
        sets = self._free_part(rows, most)
        free = _canonical_order(sets)
        key = tuple(sorted(gather(members, free) for members in sets))
        if key not in self._solved:
            self._solved[key] = _solved(key, self._form, deadline)
        _, classes, weights = self._solved[key]
        true = union(self._sets_of(rows)) ^ union(sets)
        return Minor(true, [scatter(members, free) for members in classes], weights)


def _solved(sets: Sequence[int], form: FormKind, deadline: Deadline) -> Minor:
    dense = union(sets).bit_count() <= DENSE_COMPONENTS
    whole = contracted(sets, form, costed=not dense)
    weights: Weights | MinorWeights = Weights({}, 1)
    if deadline.left > 0:
        effort = _DENSE_EFFORT if dense else _LARGE_EFFORT
        terms = whole.restricted(terms_of(f"search-{form}", _unnamed(sets), effort=effort))
        rising: Iterator[Weights | MinorWeights]
        if dense:
            rising = DenseLp(whole.reduced.sets, form == "mvi", terms).rising_bounds(deadline)
        else:
            from .minor_rounds import rising_weights

            rising = rising_weights(whole.reduced, lambda: terms, 0, deadline)
        with suppress(TooLarge):
            for better in rising if whole.reduced.cost(terms) > len(sets) else ():
                weights = better
    return Minor(0, whole.classes, weights)


def _unnamed(sets: Sequence[int]) -> System:
    names = tuple(map(str, range(union(sets).bit_length())))
    return System("minor", names, SetFamily(tuple(sets)))


def _canonical_order(sets: Sequence[int]) -> list[int]:
    """An order of the components that hardly depends on their names, by colour refinement."""
    rows = [indices(members) for members in sets]
    colour = dict.fromkeys(indices(union(sets)), 0)
    while True:
        for _ in range(_REFINEMENTS):
            profiles = [sorted(colour[i] for i in row) for row in rows]
            marks = {
                i: (colour[i], sorted(s for s, row in zip(profiles, rows, strict=True) if i in row))
                for i in colour
            }
            ranked = sorted(marks.values())
            colour = {i: ranked.index(mark) for i, mark in marks.items()}
        order = sorted(colour, key=colour.__getitem__)
        tied = [i for place, i in enumerate(order) if colour[i] != place]
        if not tied:
            return order
        colour[tied[0]] += len(order)  # Alike so far: single one out, and refine again.
