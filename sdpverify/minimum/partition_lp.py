"""The set-partition linear programme: cover each state of a region exactly once, by few terms.

Its dual gives each state a weight such that no term weighs over 1. Terms are generated as they are
needed. Left alone, the duals swing wildly and this takes many minutes, so two things steady them:
terms are priced at a point between the last feasible weights and the duals, and until the end each
row has a little slack, which keeps the weights small and sparse.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import highspy
import numpy as np

from sdpverify.isolation import Clock
from sdpverify.model.terms import Term

from .pricing import Floats, Pricer

_SLACK = 0.002
_SMOOTHING = (0.8, 0.55, 0.3, 0.0)
_TERMS_PER_STATE = 3
_TOLERANCE = 1e-6
_SCALES = (2, 12, 1000, 10**6)
_INTEGER_COLUMNS = 30_000
_INTEGER_NODES = 2000


class Weights(NamedTuple):
    """Integer weights by state, under which no term weighs over ``scale``."""

    by_state: dict[int, int]
    scale: int
    bound: int


class PartitionLp:
    """``best`` is the shortest form known; it starts as ``form``, or as one term a state."""

    def __init__(
        self, size: int, inside: Sequence[bool], grouped: bool, form: Sequence[Term] = ()
    ) -> None:
        self._pricer = Pricer(size, np.array(inside, dtype=bool), grouped)
        states = [int(state) for state in self._pricer.states]
        single_states = [Term(state, ((1 << size) - 1) ^ state) for state in states]
        self.best = list(form) or single_states
        self.weights = Weights({}, 1, 0)
        self._centre = np.zeros(len(states))
        self._terms: dict[Term, None] = {}
        self._lp = _empty_programme(len(states), _SLACK)
        self._lp.setOptionValue("simplex_strategy", 4)  # Primal: new columns keep it feasible.
        rows = np.arange(len(states))
        # Covering a state twice is allowed at a price, which keeps its weight above -1.
        ones = np.ones(len(rows))
        self._lp.addCols(len(rows), ones, 0 * ones, np.inf * ones, len(rows), rows, rows, -ones)
        upward = [Term(state) for state in states] if form else []
        self._add([*self.best, *single_states, *upward])

    def _add(self, terms: Iterable[Term]) -> int:
        new = [term for term in dict.fromkeys(terms) if term not in self._terms]
        self._terms.update(dict.fromkeys(new))
        _add_columns(self._lp, self._pricer, new)
        return len(new)

    def rising_bounds(self, clock: Clock) -> Iterator[Weights]:
        """Ever better bounds, until one meets ``best`` or the programme has no more to give."""
        relaxed = True
        while self.weights.bound < len(self.best) and clock.left > 0:
            self._lp.setOptionValue("time_limit", self._lp.getRunTime() + clock.left)
            self._lp.run()
            if self._lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return
            duals = np.array(self._lp.getSolution().row_dual)
            if not relaxed and math.ceil(duals.sum() - _TOLERANCE) <= self.weights.bound:
                return
            yield from self._certified(duals, self._pricer.heavy_terms(duals, 1, 0)[0])
            added = 0
            for share in _SMOOTHING:
                point = share * self._centre + (1 - share) * duals
                heaviest, terms = self._pricer.heavy_terms(point, 1 + _TOLERANCE, _TERMS_PER_STATE)
                yield from self._certified(point, heaviest)
                if added := self._add(terms):
                    break
                self._centre = point
            if not added and not relaxed:
                return
            if relaxed and (not added or duals.sum() <= self.weights.bound):
                relaxed, rows = False, np.arange(len(duals))
                ones = np.ones(len(rows))
                self._lp.changeRowsBounds(len(rows), rows, ones, ones)
                self._lp.changeColsBounds(len(rows), rows, 0 * ones, 0 * ones)

    def _certified(self, point: Floats, heaviest: float) -> Iterator[Weights]:
        hoped = math.ceil(point.sum() / heaviest - 1e-4) if heaviest > 0 else 0
        for scale in _SCALES if hoped > self.weights.bound else ():
            whole = np.round(point / heaviest * scale)
            top = max(1, int(self._pricer.heavy_terms(whole, 0, 0)[0]))
            if -(-int(whole.sum()) // top) >= hoped:
                pairs = zip(self._pricer.states, whole, strict=True)
                self.weights = Weights({int(s): int(w) for s, w in pairs if w}, top, hoped)
                yield self.weights
                return

    def shorten(self, clock: Clock) -> bool:
        """Integer search for a form shorter than ``best``. Finding none proves nothing."""
        if self.weights.bound >= len(self.best) or clock.left <= 0:
            return False
        point = np.array([self.weights.by_state.get(int(s), 0) for s in self._pricer.states], float)
        point /= self.weights.scale
        # In a form of k terms, the terms fall short of weight 1 by k - total between them.
        floor = 1 - (len(self.best) - 1 - point.sum()) - _TOLERANCE
        each = max(1, _INTEGER_COLUMNS // len(point))
        found = [*self._pricer.heavy_terms(point, floor, 8 * each)[1], *self._terms]
        weight = {term: point[self._pricer.rows_of(term)].sum() for term in found}
        heavy = sorted((term for term in weight if weight[term] > floor), key=lambda t: -weight[t])
        terms = list(dict.fromkeys([*self.best, *heavy[:_INTEGER_COLUMNS]]))
        programme = _empty_programme(len(point), 0)
        _add_columns(programme, self._pricer, terms)
        columns = np.arange(len(terms))
        programme.changeColsIntegrality(len(terms), columns, np.ones(len(terms), dtype=np.uint8))
        programme.setOptionValue("time_limit", max(clock.left, 0.01))
        programme.setOptionValue("mip_max_nodes", _INTEGER_NODES)
        programme.run()
        values = programme.getSolution().col_value
        chosen = [term for term, value in zip(terms, values, strict=False) if value > 0.5]
        covered = np.sort(np.concatenate([columns[:0], *map(self._pricer.rows_of, chosen)]))
        if len(chosen) >= len(self.best) or not np.array_equal(covered, np.arange(len(point))):
            return False
        self.best = chosen
        return True

    def close(self, clock: Clock) -> None:
        """Raise the bound and shorten the form as far as the time allows."""
        for _ in self.rising_bounds(clock):
            pass
        self.shorten(clock)


def _empty_programme(rows: int, slack: float) -> highspy.Highs:
    programme = highspy.Highs()
    programme.setOptionValue("output_flag", False)
    programme.setOptionValue("threads", 1)
    ones = np.ones(rows)
    programme.addRows(rows, ones - slack, ones + slack, 0, np.zeros(rows, dtype=int), [], [])
    return programme


def _add_columns(programme: highspy.Highs, pricer: Pricer, terms: Sequence[Term]) -> None:
    if terms:
        rows = [pricer.rows_of(term) for term in terms]
        starts, ones = np.cumsum([0, *map(len, rows)]), np.ones(len(terms))
        entries = np.concatenate(rows)
        programme.addCols(
            len(terms),
            ones,
            0 * ones,
            np.inf * ones,
            len(entries),
            starts[:-1],
            entries,
            np.ones(len(entries)),
        )
