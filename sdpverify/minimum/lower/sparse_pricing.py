"""Finds terms for the linear programme of ``sparse_lp``: those that weigh more than they cost.

Every term of the system holds a minimal set, so the search splits into one for each set, and those
run on all cores. A term's *ratio* is its weight over its cost, and a state is *above* a set if it
has all the set's names true.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from sdpverify.model.contraction import Reduced

from ..kernels.exact_pricing import Found, best_terms
from ..kernels.heuristic_pricing import climb
from ..kernels.term_arrays import Floats, Masks, width_of
from ..kernels.threads import on_all_cores

T = TypeVar("T")

_CLIMBS_PER_STATE = {False: 0.15, True: 0.6}
"""Hill climbs per weighted state above a set: in SVI, and in MVI, where exact pricing is slow."""
_LEAST_CLIMBS, _LEAST_COLUMNS = 12, 8
"""For a set with hardly any weighted state above it."""
_KICKS = 3
"""Up to this many names get a random role before a climb, each in two cases out of three."""
_EFFORT_AFTER_A_FAILURE = 0.05
"""Once one set cannot be priced there will be no proof, so the others get only this share."""


class SparsePricer:
    """``leaders`` has one minimal set of each orbit, which is enough for symmetric weights."""

    def __init__(self, reduced: Reduced, leaders: Masks) -> None:
        self._leaders = sorted(leaders.tolist(), key=int.bit_count)
        self._sizes, self._width = np.array(reduced.sizes, np.float64), width_of(reduced)
        self._climbs = _CLIMBS_PER_STATE[reduced.grouped]

    def _each(
        self, states: Masks, weights: Floats, work: Callable[[int, Masks, Floats], T]
    ) -> list[T]:
        states, weights = states[weights != 0], weights[weights != 0]

        def above(fixed: int) -> T:
            holds = states & fixed == fixed
            return work(fixed, states[holds], weights[holds])

        return on_all_cores(above, self._leaders)

    def heuristic(
        self, states: Masks, weights: Floats, starts: Masks, rng: np.random.Generator
    ) -> tuple[Masks, Floats]:
        """Terms and their ratios, by hill climbing from ``starts`` and from random terms."""
        seed, everything = int(rng.integers(1 << 62)), (1 << len(self._sizes)) - 1

        def work(fixed: int, states: Masks, weights: Floats) -> tuple[Masks, Floats]:
            rng = np.random.default_rng((seed, fixed))
            tries = _LEAST_CLIMBS + int(len(states) * self._climbs)
            terms = np.zeros((tries, self._width), np.int64)
            # A start is the smallest SVI term that holds in two or three of the states.
            corners = rng.choice(np.append(states[weights > 0], fixed), (3, tries))
            corners[2, ::2] = corners[1, ::2]
            terms[:, 0] = np.bitwise_and.reduce(corners)
            terms[:, 1] = everything ^ np.bitwise_or.reduce(corners)
            own = starts[starts[:, 0] & fixed == fixed]
            if len(own):  # Two thirds of the climbs then start from terms that are in use.
                terms[tries // 3 :] = rng.choice(own, tries - tries // 3)
            kicks = rng.integers(-(1 << 29), 1 << 30, (tries, _KICKS))
            return terms, climb(states, weights, self._sizes, fixed, terms, kicks)

        terms, ratios = zip(*self._each(states, weights, work), strict=True)
        return np.concatenate(terms), np.concatenate(ratios)

    def exact(
        self, states: Masks, weights: Floats, floor: float, each: float, effort: float
    ) -> Found:
        """The best terms with a ratio over ``floor``: about ``each`` per state above each set."""
        allowed = effort

        def work(fixed: int, states: Masks, weights: Floats) -> Found:
            nonlocal allowed
            room = (_LEAST_COLUMNS + int(each * len(states)), self._width)
            found = best_terms(states, weights, self._sizes, fixed, floor, room, allowed)
            if not found.complete:
                allowed = _EFFORT_AFTER_A_FAILURE * effort
            return found

        terms, ratios, complete = zip(*self._each(states, weights, work), strict=True)
        return Found(np.concatenate(terms), np.concatenate(ratios), all(complete))
