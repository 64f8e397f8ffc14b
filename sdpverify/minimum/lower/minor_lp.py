"""Bounds the number of terms from below by a linear programme whose rows are minors.

The terms of a disjoint form add up to the system, and so do their signed dominations in any minor.
The programme asks that of some minors, from the cheapest terms in any amounts. A term's *cost* is
the number of terms that it stands for once series classes are written out. The dual values are
*weights* on the minors. If no term weighs more than it costs, the system's weight is a lower bound.

A row is a minor and a column a term, each with its images under the system's symmetries. Each round
takes some passes of the solver, and then adds columns (Gilmore and Gomory 1961) and rows.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from sdpverify.model.contraction import Reduced
from sdpverify.model.terms import Term

from ..kernels import coordinate_descent, tables
from ..kernels.exact_pricing import heavy_terms
from ..kernels.term_arrays import Masks, as_array, costs_of, fingerprints, incidence, renamed
from .candidates import FREE_SHIFT, Candidates, true_and_free
from .symmetry import subgroup
from .weights import MinorWeights, Weights

LISTED_CLASSES = 13
"""Up to here, all terms can be listed, and the weights are given on states, for those who do so."""
_SCALE = 10_000
"""Weights are multiplied by this, and rounded to integers."""
_MOST_SYMMETRIES = 127
"""An entry of the matrix adds up one signed domination for each, and has one byte."""
_IDLE_ROUNDS_OF_A_ROW, _IDLE_ROUNDS_OF_A_TERM = 2, 5
"""A row without a weight, or a term without a primal value, is dropped after this many rounds. A
term stays three times as long while the programme settles."""
_IN_USE = 1e-3
"""Terms with smaller primal values start no search."""
_GROWTH, _LEAST_GROWTH = 0.15, 20
"""A round may add this share of the rows that have a weight, and this many more."""
_SLACK_MARGIN = 1.5
"""A minor enters if its equation is off by this many times the slack."""
_LENGTH_POWER = 0.75
"""Minors compete by their residual over this power of the number of terms that count in them. At
0.5 that is the distance from the equation's hyperplane; more keeps the matrix sparser."""
_EXACT_SHARE = 0.25
"""Exact pricing adds at most this share to the columns."""


class MinorLp:
    """``total`` is the system's weight: a guess at the optimum, and no bound.

    ``slack_loss`` is about how much higher it would be with no slack.
    """

    def __init__(self, reduced: Reduced, form: Sequence[Term], seed: int) -> None:
        self._reduced, self._size = reduced, len(reduced.sizes)
        self._rng = np.random.default_rng(abs(seed))
        self._symmetries = subgroup(reduced.sets, reduced.sizes, _MOST_SYMMETRIES)
        bits = 1 << np.pad(self._symmetries, [(0, 0), (0, FREE_SHIFT - self._size)])
        self._group = np.hstack([bits, bits << FREE_SHIFT])
        sets = np.array(reduced.sets, np.int64)
        self._inside = tables.truth_table(sets, self._size)
        self._candidates = Candidates(reduced, self._inside, self._rng)
        self._terms, self._keys = as_array([], reduced), np.zeros(0, np.uint64)
        self._primal, self._term_ages = np.zeros(0), np.zeros(0)
        self.adopt(form)
        self._primal += len(form) / len(self._terms)
        self._rows = np.unique(self._leaders(sets))
        self._weights, self._row_ages = np.ones(len(self._rows)), np.zeros(len(self._rows))
        self._list_minors()
        self.total, self.slack_loss = float(len(sets)), 0.0

    def adopt(self, form: Sequence[Term]) -> None:
        """The terms of a form are never dropped, so that the programme stays feasible."""
        self._form = as_array(form, self._reduced)
        self._add_terms(self._form)

    def _images(self, masks: Masks) -> Masks:
        return np.stack([masks, *(renamed(masks, images) for images in self._group[1:])])

    def _leaders(self, minors: Masks) -> Masks:
        return np.asarray(self._images(minors).min(axis=0))

    def _list_minors(self) -> None:
        self._minors, first = np.unique(self._images(self._rows), return_index=True)
        self._row_of = (first % len(self._rows)).astype(np.uint32)
        self._orbits = np.bincount(self._row_of).astype(np.float64)
        self._demands = self._matrix(self._form).times(np.ones(len(self._form)), len(self._rows))

    def _matrix(self, terms: Masks) -> coordinate_descent.Matrix:
        true, free = true_and_free(self._minors)
        listed = incidence(true, terms, self._size, free)
        return coordinate_descent.merged(listed, self._row_of, len(self._rows))

    def _add_terms(self, terms: Masks) -> None:
        keys = np.min([fingerprints(each) for each in self._images(terms)], axis=0)
        keys, first = np.unique(keys, return_index=True)
        new = ~np.isin(keys, self._keys, assume_unique=True)
        zeros = np.zeros(np.count_nonzero(new))
        self._terms = np.concatenate([self._terms, terms[first[new]]])
        self._keys = np.append(self._keys, keys[new])
        self._primal = np.append(self._primal, zeros)
        self._term_ages = np.append(self._term_ages, zeros)

    def solve(self, slack: float, pull: float) -> None:
        """Some passes of the solver. With less ``pull``, it moves the weights less."""
        self._primal, self._weights = coordinate_descent.improved(
            self._matrix(self._terms),
            costs_of(self._terms, self._reduced),
            (self._demands, self._orbits),
            (self._primal, self._weights),
            (slack, pull),
            self._rng,
        )
        self.total = float(self._weights @ self._demands)
        self.slack_loss = slack * float(np.abs(self._weights) @ self._orbits)
        used = self._primal > _IN_USE
        self._support, self._shares = self._terms[used], self._primal[used]

    def renew_terms(self, settling: bool) -> None:
        weights = self._weights[self._row_of]
        minors = self._minors[weights != 0]
        found = self._candidates.terms(self._support, minors, weights[weights != 0])
        self._term_ages = np.where(self._primal > 0, 0, self._term_ages + 1)
        kept = self._term_ages < _IDLE_ROUNDS_OF_A_TERM * (3 if settling else 1)
        self._terms, self._keys = self._terms[kept], self._keys[kept]
        self._primal, self._term_ages = self._primal[kept], self._term_ages[kept]
        self._add_terms(np.concatenate([self._form, found]))

    def renew_rows(self, slack: float) -> bool:
        """Add the minors whose equations are furthest off. False if it found too few of them."""
        order, live = len(self._group), self._weights != 0
        wanted = int(_GROWTH * (np.count_nonzero(live) + len(self._form) / order)) + _LEAST_GROWTH
        # The form fulfils every equation, so the terms in use less the form give the residuals.
        terms = np.concatenate([*self._images(self._support), self._form])
        shares = np.append(np.tile(self._shares / order, order), -np.ones(len(self._form)))
        found, residuals = self._candidates.minors(self._rows, terms, shares, wanted)
        found, first = np.unique(self._leaders(found), return_index=True)
        new = (residuals[first] > _SLACK_MARGIN * slack) & ~np.isin(found, self._rows)
        found, residuals = found[new], residuals[first][new]
        count, (true, free) = min(wanted, len(found)), true_and_free(found)
        listed = incidence(true, terms, self._size, free).rows
        lengths = np.bincount(listed, minlength=2 * len(found)).reshape(2, -1).sum(axis=0)
        residuals /= (1 + lengths) ** _LENGTH_POWER
        self._row_ages = np.where(live, 0, self._row_ages + 1)
        kept = self._row_ages < _IDLE_ROUNDS_OF_A_ROW
        self._rows = np.append(self._rows[kept], found[np.argsort(-residuals)[:count]])
        self._weights = np.append(self._weights[kept], np.zeros(count))
        self._row_ages = np.append(self._row_ages[kept], np.zeros(count))
        self._list_minors()
        return count == wanted

    def price_exactly(self) -> Weights | MinorWeights:
        """Add the columns that hill climbing missed, and mend the weights so that they are a proof.

        A term's least state loses the excess of the heaviest term that starts there. Where many
        terms are a little too heavy, raising the scale costs less.
        """
        # No term can weigh more than all the minors together, and the kernels count in 32 bits.
        scale = min(_SCALE, tables.MOST_WEIGHT // int(1 + np.abs(self._weights) @ self._orbits))
        whole, minors = np.round(self._weights * scale).astype(np.int64), self._minors
        table = tables.state_weights(*true_and_free(minors), whole[self._row_of], self._inside)
        terms, by_term, excesses = heavy_terms(self._reduced, self._inside, table, scale)
        self._add_terms(terms[np.argsort(-by_term)[: int(_EXACT_SHARE * len(self._terms))]])
        total, over = int(table.sum()), excesses[excesses > 0]
        rises: list[int] = np.geomspace(0.5, scale).astype(int).tolist()
        rise = max(rises, key=lambda by: (total - np.maximum(over - by, 0).sum()) / (scale + by))
        states, cuts = np.flatnonzero(excesses > rise), np.maximum(excesses - rise, 0)
        if self._size <= LISTED_CLASSES:
            return Weights({s: w for s, w in enumerate((table - cuts).tolist()) if w}, scale + rise)
        # A certificate adds the images under all symmetries, so a row stands for its whole orbit.
        rows, places = np.unique(np.append(self._rows, self._leaders(states)), return_inverse=True)
        sums = np.bincount(places, np.append(whole * self._orbits, -cuts[states])).astype(np.int64)
        threes = 3 ** np.arange(self._size)
        true, free = (each[:, None] >> np.arange(self._size) & 1 for each in true_and_free(rows))
        pairs = zip(((true + 2 * free) @ threes).tolist(), sums.tolist(), strict=True)
        order, by_minor = len(self._group), {minor: weight for minor, weight in pairs if weight}
        total -= int(cuts.sum())
        return MinorWeights(by_minor, self._symmetries, order * (scale + rise), order * total)
