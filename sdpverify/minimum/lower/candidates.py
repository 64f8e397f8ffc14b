"""Proposes new columns and rows for ``minor_lp``, by hill climbing from those that it has.

A minor is one integer here: its true names, and its free names shifted up by ``FREE_SHIFT``.
"""

from __future__ import annotations

import numpy as np

from sdpverify.model.contraction import Reduced

from ..kernels import climbing, tables
from ..kernels.term_arrays import Floats, Masks, planes_of
from ..kernels.threads import on_all_cores

FREE_SHIFT = 32
_CLIMBS_PER_TERM, _LEAST_CLIMBS = {False: 0.5, True: 0.7}, 200
"""Climbs for each term in use, in SVI and in MVI, and this many more."""
_CLIMBS_PER_ROW, _MONOMIALS_PER_ROW = 2, 4
"""The candidates for each row that is wanted, in SVI and in MVI."""
_TERM_KICKS, _TERM_MOVES, _MINOR_MOVES = 2, 8, 3
"""Before a climb, a term has two names changed at random, and a minor one. Then come the moves."""
_ENTERING_RATIO = 1.001
"""A term enters if its weight is over this many times its cost."""
_TABLE_SCALE = 1000
"""An MVI climb works on whole numbers: the weights times this."""
_PARTS = 4
"""The climbs are shared out among the cores in this many parts."""


def true_and_free(minors: Masks) -> tuple[Masks, Masks]:
    return minors & (1 << FREE_SHIFT) - 1, minors >> FREE_SHIFT


class Candidates:
    """``inside`` is the system's truth table."""

    def __init__(self, reduced: Reduced, inside: tables.Flags, rng: np.random.Generator) -> None:
        self._sizes, self._grouped = np.array(reduced.sizes, np.float64), reduced.grouped
        self._inside, self._rng, self._everything = inside, rng, len(inside) - 1

    def _term_roles(self, terms: Masks) -> Masks:
        true, false = terms[:, 0], terms[:, 1]
        return np.column_stack([false, true, self._everything ^ true ^ false])

    def _minor_roles(self, true: Masks, free: Masks) -> Masks:
        return np.column_stack([true, self._everything ^ true ^ free, free])

    def _random_names(self, count: int) -> Masks:
        return 1 << self._rng.integers(len(self._sizes), size=count)

    def _kick(self, walkers: Masks, names: Masks) -> None:
        walkers &= ~names[:, None]
        walkers[np.arange(len(walkers)), self._rng.integers(3, size=len(walkers))] |= names

    def _climb(self, walkers: Masks, are_terms: bool, items: Masks, weights: Floats) -> Floats:
        moves = _TERM_MOVES if are_terms else _MINOR_MOVES
        slope = items, planes_of(list(items.T), len(self._sizes)), weights.astype(np.float32)
        setting = (are_terms, *slope, self._sizes, self._inside, moves)
        parts = np.array_split(walkers, _PARTS)
        return np.concatenate(on_all_cores(lambda part: climbing.climb(part, *setting), parts))

    def terms(self, used: Masks, minors: Masks, weights: Floats) -> Masks:
        """Terms near the ``used`` ones that weigh more than they cost."""
        count = int(_CLIMBS_PER_TERM[self._grouped] * len(used)) + _LEAST_CLIMBS
        terms, (true, free) = self._rng.choice(used, count), true_and_free(minors)
        kicks = [self._random_names(count) for _ in range(_TERM_KICKS)]
        if self._grouped:
            whole = np.round(weights * _TABLE_SCALE).astype(np.int64)
            table = tables.product_weights(tables.state_weights(true, free, whole, self._inside))
            setting, kicked = (table, self._inside, len(self._sizes)), np.bitwise_or.reduce(kicks)
            parts = zip(np.array_split(terms, _PARTS), np.array_split(kicked, _PARTS), strict=True)
            heights = on_all_cores(lambda at: climbing.climb_grouped(at[0], at[1], *setting), parts)
            return terms[np.concatenate(heights) > _ENTERING_RATIO * _TABLE_SCALE]
        walkers = self._term_roles(terms)
        for names in kicks:
            self._kick(walkers, names * self._inside[walkers[:, 1] & ~names])
        ratios = self._climb(walkers, True, self._minor_roles(true, free), weights)
        return walkers[ratios > _ENTERING_RATIO][:, [1, 0]]

    def minors(
        self, rows: Masks, terms: Masks, shares: Floats, wanted: int
    ) -> tuple[Masks, Floats]:
        """Minors in which these shares of the terms are far from adding up to 0, and how far."""
        if self._grouped:  # Other minors would meet far more MVI terms, and slow the solver down.
            monomials, sums = self._multiplied_out(terms, shares)
            shaken = np.abs(sums) * self._rng.uniform(0.5, 1, len(sums))
            top = np.argsort(-shaken)[: _MONOMIALS_PER_ROW * wanted]
            return monomials[top] << FREE_SHIFT, np.abs(sums[top])
        items, count = self._term_roles(terms), _CLIMBS_PER_ROW * wanted // 2
        near_rows = self._minor_roles(*true_and_free(self._rng.choice(rows, count)))
        self._kick(near_rows, self._random_names(count))
        # The other half start from a random minor in which one of the terms counts.
        chances = np.abs(shares) / np.abs(shares).sum()
        false, true, absent = self._rng.choice(items, count, p=chances).T
        coins = self._rng.integers(len(self._inside), size=count)
        near_terms = self._minor_roles((true | absent) & coins, (true | false) & ~coins)
        walkers = np.concatenate([near_rows, near_terms])
        residuals = self._climb(walkers, False, items, shares)
        return walkers[:, 0] | walkers[:, 2] << FREE_SHIFT, residuals

    def _multiplied_out(self, terms: Masks, shares: Floats) -> tuple[Masks, Floats]:
        """The monomials of the sum of the terms, and their coefficients: ~(a b) is 1 - a b."""
        singles = terms[:, 1:2] & 1 << np.arange(len(self._sizes))
        true, origins = terms[:, 0], np.arange(len(terms))
        for factors in np.hstack([terms[:, 2:], singles]).T:
            split = np.flatnonzero(factors[origins])
            true = np.append(true, true[split] | factors[origins[split]])
            shares, origins = np.append(shares, -shares[split]), np.append(origins, origins[split])
        monomials, places = np.unique(true, return_inverse=True)
        return monomials, np.bincount(places, shares).astype(np.float64)
