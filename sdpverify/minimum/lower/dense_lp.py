"""A linear programme for the fewest terms that cover each true state of a small system once.

It has a row for every orbit of true states under the system's symmetries. It needs no compiled
code, so it answers at once on a few components. Its dual gives each state a weight such that no
term covers more than 1 in all, so the total weight is a lower bound. The terms come by column
generation (Gilmore and Gomory 1961).

Left alone, the duals swing wildly and this takes many minutes, so two things steady them. Terms are
priced at a point between the last feasible weights and the duals (Wentges 1997). And until the end
each row has a little slack, which keeps the weights small and sparse (du Merle, Villeneuve,
Desrosiers and Hansen 1999).
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import highspy
import numpy as np

from sdpverify.certificates.weights import truth_table
from sdpverify.jobs.limits import Deadline
from sdpverify.model.bits import union
from sdpverify.model.terms import Term

from ..highs import add_columns, cheaper_partition, empty_programme
from .dense_pricing import Floats, Pricer
from .symmetry import orbits
from .weights import Weights

_SLACK = 0.002
"""By what share a row may be covered too much or too little, until the last rounds."""
_SMOOTHING = (0.8, 0.55, 0.3, 0.0)
"""The share of the last feasible weights in the point priced. It falls while no term enters."""
_TERMS_PER_STATE = 3
"""The most terms with the same true names that enter in a round."""
_TOLERANCE = 1e-6
"""Ten times that of HiGHS."""
_ROUNDING = 1e-4
"""A bound that is no further above a whole number is taken to be that number."""
_SCALES = (2, 12, 1000, 10**6)
"""The coarsest rounding that keeps the bound is used, as it gives the most readable certificate."""
_INTEGER_COLUMNS, _OVERSUPPLY = 30_000, 8
"""The most terms in the integer programme. They are the best of this many times as many."""


class DenseLp:
    """The states to cover are those in which some set holds, or if ``negated``, none does.

    ``best`` is the shortest form known; it starts as ``form``, or as one term a state.
    """

    def __init__(
        self, sets: Sequence[int], grouped: bool, form: Sequence[Term] = (), negated: bool = False
    ) -> None:
        size = union(sets).bit_length()
        self.inside = region = np.array(truth_table(size, sets)) ^ negated
        states = np.flatnonzero(region)
        leaders, self._orbit_of, self._orbit_sizes = np.unique(
            orbits(size, sets)[states], return_inverse=True, return_counts=True
        )
        self._pricer = Pricer(size, region, grouped, leaders)
        self._unreduced = partial(Pricer, size, region, grouped, states)
        everything = (1 << size) - 1
        self.best = list(form) or [Term(state, everything ^ state) for state in map(int, states)]
        self.weights = Weights({}, 1)
        self._centre = np.zeros(len(states))
        self._terms: dict[bytes, Term] = {}
        self._lp = empty_programme(self._orbit_sizes, _SLACK)
        self._lp.setOptionValue("simplex_strategy", 4)  # Primal: new columns keep it feasible.
        # Covering a state twice is allowed at a price, which keeps its weight above -1.
        add_columns(self._lp, [(np.array([row]), -np.ones(1)) for row in range(len(leaders))])
        self._add([*self.best, *(Term(state, everything ^ state) for state in map(int, leaders))])
        self._add(map(Term, map(int, leaders)) if form else ())

    def _add(self, terms: Iterable[Term]) -> int:
        """A column counts a term's states in each orbit, so symmetric terms give the same one."""
        columns = []
        for term in terms:
            rows, counts = np.unique(self._orbit_of[self._pricer.rows_of(term)], return_counts=True)
            if (key := rows.tobytes() + counts.tobytes()) not in self._terms:
                self._terms[key] = term
                columns.append((rows, counts.astype(float)))
        add_columns(self._lp, columns)
        return len(columns)

    def rising_bounds(self, deadline: Deadline) -> Iterator[Weights]:
        """Ever better bounds, until one meets ``best`` or the programme has no more to give."""
        relaxed = True
        while self.weights.bound < len(self.best) and deadline.left > 0:
            self._lp.setOptionValue("time_limit", self._lp.getRunTime() + deadline.left)
            self._lp.run()
            if self._lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return
            duals = np.array(self._lp.getSolution().row_dual)[self._orbit_of]
            if not relaxed and math.ceil(duals.sum() - _TOLERANCE) <= self.weights.bound:
                return
            yield from self._certified(duals, self._pricer.best_terms(duals, 1, 0)[0])
            added = 0
            for share in _SMOOTHING:
                point = share * self._centre + (1 - share) * duals
                max_weight, terms = self._pricer.best_terms(point, 1 + _TOLERANCE, _TERMS_PER_STATE)
                yield from self._certified(point, max_weight)
                if added := self._add(terms):
                    break
                self._centre = point
            if not added and not relaxed:
                return
            if relaxed and (not added or duals.sum() <= self.weights.bound):
                relaxed, sizes = False, self._orbit_sizes.astype(float)
                rows = np.arange(len(sizes))
                self._lp.changeRowsBounds(len(rows), rows, sizes, sizes)
                self._lp.changeColsBounds(len(rows), rows, 0 * sizes, 0 * sizes)

    def _certified(self, point: Floats, max_weight: float) -> Iterator[Weights]:
        estimate = math.ceil(point.sum() / max_weight - _ROUNDING) if max_weight > 0 else 0
        for scale in _SCALES if estimate > self.weights.bound else ():
            whole = np.round(point / max_weight * scale)
            top = max(1, int(self._pricer.best_terms(whole, 0, 0)[0]))
            if -(-int(whole.sum()) // top) >= estimate:
                pairs = zip(self._pricer.states, whole, strict=True)
                self.weights = Weights({int(s): int(w) for s, w in pairs if w}, top)
                yield self.weights
                return

    def shorten(self, deadline: Deadline) -> None:
        """Integer search for a form shorter than ``best``. Finding none proves nothing."""
        if self.weights.bound >= len(self.best) or deadline.left <= 0:
            return
        point = np.array([self.weights.by_state.get(int(s), 0) for s in self._pricer.states], float)
        point /= self.weights.scale
        # In a form of k terms, the terms fall short of weight 1 by k - total between them.
        floor = 1 - (len(self.best) - 1 - point.sum()) - _TOLERANCE
        each = max(1, _INTEGER_COLUMNS // len(point))
        found = [
            *self._unreduced().best_terms(point, floor, _OVERSUPPLY * each)[1],
            *self._terms.values(),
        ]
        weight = {term: point[self._pricer.rows_of(term)].sum() for term in found}
        useful = sorted((term for term in weight if weight[term] > floor), key=lambda t: -weight[t])
        terms = list(dict.fromkeys([*self.best, *useful[:_INTEGER_COLUMNS]]))
        columns = list(map(self._pricer.rows_of, terms))
        chosen = cheaper_partition(
            columns, np.ones(len(terms)), len(point), len(self.best), deadline
        )
        self.best = self.best if chosen is None else [terms[j] for j in chosen]

    def close(self, deadline: Deadline) -> None:
        """Raise the bound and shorten the form as far as the time allows."""
        for _ in self.rising_bounds(deadline):
            pass
        self.shorten(deadline)
