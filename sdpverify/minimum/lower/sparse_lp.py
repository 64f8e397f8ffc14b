"""Bounds the number of terms from below by a linear programme, without listing all the states.

The programme covers each true state exactly once by the cheapest terms. A row is a state and a
column a term, each with its images under the system's symmetries. A term's *cost* is the number of
terms that it stands for once series classes are written out. The dual values are *weights* on
states. If no term covers more weight than it costs, their total is a lower bound.

Only some rows and columns are held. Each round takes steps of the solver (``pdhg``), adds terms
that weigh more than they cost (pricing; Gilmore and Gomory 1961), and adds states whose coverage is
furthest from 1.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from sdpverify.errors import TooLarge
from sdpverify.model.contraction import Reduced
from sdpverify.model.terms import Term

from ..kernels import pdhg, row_candidates
from ..kernels.term_arrays import (
    Floats,
    Incidence,
    Masks,
    as_array,
    costs_of,
    fingerprints,
    incidence,
    renamed,
    row_sums,
)
from .sparse_pricing import SparsePricer
from .symmetry import subgroup
from .weights import Weights

SCALE = 20_000
"""Weights are multiplied by this, and rounded to integers."""
_MOST_SYMMETRIES = 128
"""Every state and term is mapped by each, in every round."""
_IDLE_ROUNDS_OF_A_ROW, _IDLE_ROUNDS_OF_A_TERM, _IDLE_ROUNDS_WHEN_SETTLING = 3, 10, 30
"""A row without a weight, or a term without a primal value, is dropped after this many rounds."""
_IN_USE, _NOT_IDLE = 1e-3, 1e-4
"""Smaller primal values count as zero, which the solver only approaches."""
_ENTERING_RATIO = 1.001
"""A term enters if its weight is over this many times its cost."""
_COLUMNS_PER_STATE = {False: 0.1, True: 0.5}
"""The terms that exact pricing returns for each weighted state: in SVI, and in MVI."""
_COLUMNS_PER_STATE_IN_A_PROOF = 4
"""The same in ``certified``, which must mend every overweight term: more at once saves passes."""
_LEAST_NEW_ROWS, _NEIGHBOURS_PER_ROW, _UNIONS_PER_ROW = 20, 20, 2
"""The rows wanted in a round are the form's terms divided by the symmetries, and 20 more. For each,
20 neighbours and 2 unions of states are drawn as candidates."""
_SLACK_MARGIN = 1.5
"""A state enters if its coverage is off by this many times the slack."""
_SCORE_NOISE = 0.5
"""Scores are shaken by up to this share, so that the same states do not keep coming back."""


class SparseLp:
    """``total`` is the sum of the weights: a guess at the optimum, and no bound."""

    def __init__(self, reduced: Reduced, form: Sequence[Term], seed: int) -> None:
        self._reduced, self._size = reduced, len(reduced.sizes)
        self._rng = np.random.default_rng(abs(seed))
        self._group = 1 << np.array(
            subgroup(reduced.sets, reduced.sizes, _MOST_SYMMETRIES), np.int64
        )
        self._sets = np.array(reduced.sets, np.int64)
        self._rows = np.unique(self._images(self._sets).min(axis=0))
        self._pricer = SparsePricer(reduced, self._rows)
        self._weights, self._row_ages = np.ones(len(self._rows)), np.zeros(len(self._rows))
        self._list_states()
        self._terms, self._keys = as_array([], reduced), np.zeros(0, np.uint64)
        self._primal, self._term_ages = np.zeros(0), np.zeros(0)
        self.adopt(form)
        self._primal += 1
        self.total = float(len(reduced.sets))

    def adopt(self, form: Sequence[Term]) -> None:
        """The terms of a form are never dropped, so that the programme stays feasible."""
        self._form = as_array(form, self._reduced)
        self._add_terms(self._form)

    def _images(self, masks: Masks) -> Masks:
        return np.stack([renamed(masks, images) for images in self._group])

    def _list_states(self) -> None:
        self._states, first = np.unique(self._images(self._rows), return_index=True)
        self._row_of = (first % len(self._rows)).astype(np.uint32)
        self._demands = np.bincount(self._row_of).astype(np.float64)

    def _matrix(self, terms: Masks) -> Incidence:
        starts, states = incidence(self._states, terms, self._size)
        return Incidence(starts, self._row_of[states])

    def _add_terms(self, terms: Masks) -> None:
        keys = np.min([fingerprints(renamed(terms, images)) for images in self._group], axis=0)
        keys, first = np.unique(keys, return_index=True)
        new = ~np.isin(keys, self._keys, assume_unique=True)
        zeros = np.zeros(np.count_nonzero(new))
        self._terms = np.concatenate([self._terms, terms[first[new]]])
        self._keys = np.append(self._keys, keys[new])
        self._primal = np.append(self._primal, zeros)
        self._term_ages = np.append(self._term_ages, zeros)

    def advance(self, slack: float, steps: int, growth: float) -> None:
        """One round. ``growth`` multiplies the number of rows that it may add, and can be 0."""
        self._primal, self._weights = pdhg.improved(
            self._matrix(self._terms),
            costs_of(self._terms, self._reduced),
            self._demands,
            (self._primal, self._weights),
            slack,
            steps,
        )
        self.total = float(self._weights @ self._demands)
        used = self._primal > _IN_USE
        support = self._images(self._terms[used]).reshape(-1, self._terms.shape[1])
        shares = np.tile(self._primal[used], len(self._group)) / len(self._group)
        self._renew_terms(support, _IDLE_ROUNDS_OF_A_TERM if growth else _IDLE_ROUNDS_WHEN_SETTLING)
        if growth and len(support):
            self._renew_rows(support, shares, slack, growth)

    def _renew_terms(self, support: Masks, patience: int) -> None:
        weights = self._weights[self._row_of]
        terms, ratios = self._pricer.heuristic(self._states, weights, support, self._rng)
        self._term_ages = np.where(self._primal > _NOT_IDLE, 0, self._term_ages + 1)
        kept = self._term_ages < patience
        self._terms, self._keys = self._terms[kept], self._keys[kept]
        self._primal, self._term_ages = self._primal[kept], self._term_ages[kept]
        self._add_terms(np.concatenate([self._form, terms[ratios > _ENTERING_RATIO]]))

    def price_exactly(self, effort: float) -> None:
        """Add the columns that heuristic pricing misses, as far as ``effort`` goes."""
        weights, each = self._weights[self._row_of], _COLUMNS_PER_STATE[self._reduced.grouped]
        self._add_terms(
            self._pricer.exact(self._states, weights, _ENTERING_RATIO, each, effort).terms
        )

    def _renew_rows(self, support: Masks, shares: Floats, slack: float, growth: float) -> None:
        count, size, rng = (
            len(self._form) // len(self._group) + _LEAST_NEW_ROWS,
            self._size,
            self._rng,
        )
        near = row_candidates.nearby(self._rows, size, _NEIGHBOURS_PER_ROW * count, rng)
        meeting = row_candidates.meeting(
            support[:, 0], self._sets, size, _UNIONS_PER_ROW * count, rng
        )
        found = np.setdiff1d(self._images(np.append(near, meeting)).min(axis=0), self._rows)
        priorities = row_candidates.priorities(found, self._sets, size)
        found, priorities = found[priorities > 0], priorities[priorities > 0]
        covered = row_sums(incidence(found, support, size), shares, len(found))
        noise = rng.uniform(1 - _SCORE_NOISE, 1 + _SCORE_NOISE, len(found))
        scores = (np.abs(covered - 1) - _SLACK_MARGIN * slack) * priorities * noise
        chosen = found[np.argsort(-scores)[: min(int(growth * count), np.sum(scores > 0))]]
        self._row_ages = np.where(self._weights != 0, 0, self._row_ages + 1)
        kept = (self._row_ages < _IDLE_ROUNDS_OF_A_ROW) | np.isin(self._rows, self._sets)
        self._rows = np.append(self._rows[kept], chosen)
        self._weights = np.append(self._weights[kept], np.zeros(len(chosen)))
        self._row_ages = np.append(self._row_ages[kept], np.zeros(len(chosen)))
        self._list_states()

    def _lowered(self, terms: Masks, weights: Floats) -> Floats:
        limits = SCALE * costs_of(terms, self._reduced)
        return pdhg.lowered(self._matrix(terms), limits, self._demands, weights)

    def estimated_bound(self) -> float:
        """The bound, if no term outside the programme had a negative reduced cost."""
        whole = self._lowered(self._terms, np.round(self._weights * SCALE))
        return float(whole @ self._demands) / SCALE

    def certified(self, effort: float) -> Weights:
        """Integer weights, lowered until exact pricing finds no term that weighs over its cost."""
        whole = self._lowered(self._terms, np.round(self._weights * SCALE))
        while True:
            found = self._pricer.exact(
                self._states, whole[self._row_of], SCALE, _COLUMNS_PER_STATE_IN_A_PROOF, effort
            )
            if not found.complete:
                raise TooLarge("the weights cannot be priced exactly")
            if not len(found.terms):
                break
            whole = self._lowered(found.terms, whole)
            self._add_terms(found.terms[np.argsort(-found.ratios)[: len(self._rows)]])
        pairs = zip(self._states.tolist(), whole[self._row_of].tolist(), strict=True)
        return Weights({state: int(weight) for state, weight in pairs if weight}, SCALE)
