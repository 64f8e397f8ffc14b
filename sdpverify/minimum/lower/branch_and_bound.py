"""Proves a lower bound on the number of terms where the linear programme alone falls short.

Each node is the set-partition programme over all states and the terms that its branches leave. It
branches on two states that its solution puts in one term about half of the time: either they lie
in one term, or they do not (Ryan and Foster 1981). The second branch also parts every symmetric
pair, as in orbital branching (Ostrowski, Linderoth, Rossi and Smriglio 2011). Terms that a shorter
form cannot use are removed by reduced-cost fixing. A certificate calls each node a ``Branch``.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sdpverify.certificates.branching import Branch, Pairs
from sdpverify.jobs.limits import Deadline
from sdpverify.model.bits import scatter
from sdpverify.model.contraction import Reduced

from ..kernels.coordinate_descent import partitioned
from ..kernels.term_arrays import Floats, Incidence, Masks, incidence, row_sums, term_sums, width_of
from ..kernels.term_lists import listed_terms, true_states
from .symmetry import Permutation, subgroup
from .weights import Weights

_SCALE = 10_000
"""Weights are multiplied by this, and rounded to integers."""
_LEAF_SCALES = (4, 20, 100, 1000)
"""Coarser roundings, which are tried on a leaf because they take less room."""
_SLACK, _CALLS, _MOST_ROUNDS = 0.002, 4, 30
"""For the solver at a node: the slack of a row, the calls in a round, and the rounds."""
_FEW_TERMS, _NEARLY_TIGHT = 3000, 0.8
"""From 3,000 terms on, it works only on those that have been in use or have weighed over 0.8."""
_SETTLED = 0.3
"""A node branches once its bound moves by less than this share of what it still lacks."""
_WORTH_FIXING = 0.5
"""If reduced-cost fixing would keep a larger share of the terms, the node stores no weights."""
_IN_USE, _LEAST_FRACTION = 1e-3, 0.02
"""Smaller primal values, and pairs that are less evenly divided, are taken for rounding noise."""
_SECOND_SIZE_PENALTY, _UNION_BONUS = 0.3, 2
"""The logarithm of a pair's score loses 1 for each true name of its first state, and 0.3 for each
of its second. It gains 2 if the second is the union of the first and a minimal set."""
_MOST_NODES = 3000
"""A larger tree would be too long to store, and to recheck on every use."""
_MOST_SYMMETRIES = 1000
"""Each node goes through them all."""


class _Node(NamedTuple):
    terms: Masks
    primal: Floats
    weights: Floats
    together: Pairs
    apart: Pairs


def _lowered(matrix: Incidence, weights: Floats, scale: int) -> Floats:
    """Whole weights under which no term exceeds the scale. Each excess comes off a least state."""
    whole, cuts = np.round(weights * scale), np.zeros(len(weights))
    np.maximum.at(cuts, matrix.rows[matrix.starts[:-1]], term_sums(matrix, whole) - scale)
    return whole - cuts


class BranchAndBound:
    """All of ``reduced.sizes`` must be 1. Raises TooLarge if the terms cannot be listed."""

    def __init__(self, reduced: Reduced, weights: Weights) -> None:
        self._size, self._states = len(reduced.sizes), true_states(reduced)
        self._terms = listed_terms(self._size, reduced.sets, reduced.grouped, width_of(reduced))
        self._group = subgroup(reduced.sets, reduced.sizes, _MOST_SYMMETRIES)
        self._sets = np.array(reduced.sets)
        start = [weights.by_state.get(state, 0) for state in self._states.tolist()]
        self._start = np.array(start) / weights.scale

    def proof(self, bound: int, deadline: Deadline) -> list[Branch] | None:
        """The nodes of a proof that no form is shorter than ``bound``, if one is found in time."""
        start = np.zeros(len(self._terms)), self._start
        waiting = [_Node(self._terms, *start, frozenset(), frozenset())]
        branches: list[Branch] = []
        while waiting:
            if deadline.left < 0 or len(branches) > _MOST_NODES:
                return None
            node, matrix, whole = self._solved(waiting.pop(), bound, deadline)
            spare = (bound - 1) * _SCALE - whole.sum()
            if spare < 0:
                branches.append(self._leaf(matrix, whole, bound))
                continue
            split = self._split(node)
            if split is None:
                return None
            branch, kept = self._table(whole, _SCALE), _SCALE - term_sums(matrix, whole) <= spare
            if kept.mean() > _WORTH_FIXING:
                branch, kept = Branch({}, 1), np.ones_like(kept)
            node = node._replace(terms=node.terms[kept], primal=node.primal[kept])
            images = self._images(node, split)
            branches.append(branch._replace(split=split, symmetries=list(images.values())))
            waiting += self._children(node, split, frozenset(images))
        return branches

    def _table(self, whole: Floats, scale: int) -> Branch:
        pairs = zip(self._states.tolist(), whole.tolist(), strict=True)
        return Branch({state: int(weight) for state, weight in pairs if weight}, scale)

    def _leaf(self, matrix: Incidence, whole: Floats, bound: int) -> Branch:
        """The coarsest weights that still close the node, for they take the least room."""
        for scale in _LEAF_SCALES:
            coarse = _lowered(matrix, whole / _SCALE, scale)
            if coarse.sum() > (bound - 1) * scale:
                return self._table(coarse, scale)
        return self._table(whole, _SCALE)

    def _solved(
        self, node: _Node, bound: int, deadline: Deadline
    ) -> tuple[_Node, Incidence, Floats]:
        """Solve a node until its weights prove ``bound``, settle, or a limit is reached.

        Returns the node, its matrix, and integer weights under which no term exceeds ``_SCALE``.
        """
        matrix, costs = incidence(self._states, node.terms, self._size), np.ones(len(node.terms))
        primal, weights, totals = node.primal.copy(), node.weights, [-np.inf] * 3
        active = (primal > 0) | (len(primal) < _FEW_TERMS)
        for _ in range(_MOST_ROUNDS):
            active |= term_sums(matrix, weights) > _NEARLY_TIGHT
            part = incidence(self._states, node.terms[active], self._size)
            primal[active], weights = partitioned(
                part, costs[active], (primal[active], weights), _SLACK, _CALLS
            )
            whole = _lowered(matrix, weights, _SCALE)
            totals.append(whole.sum() / _SCALE)
            lacking = bound - 1 - totals[-1]
            unrest = max(abs(weights.sum() - totals[-1]), abs(totals[-1] - totals[-3]))
            if lacking < 0 or unrest < _SETTLED * lacking or deadline.left < 0:
                break
        return node._replace(primal=primal, weights=weights), matrix, whole

    def _holds(self, terms: Masks, state: int) -> Masks:
        return np.diff(incidence(np.array([state]), terms, self._size).starts)

    def _split(self, node: _Node) -> tuple[int, int] | None:
        """Two states to branch on, which the solution puts in one term about half of the time.

        States with few true names are preferred, as large terms cover them.
        """
        used = node.primal > _IN_USE
        terms, primal = node.terms[used], node.primal[used]
        matrix = incidence(self._states, terms, self._size)
        table = np.zeros((len(terms), len(self._states)), np.float32)
        table[np.repeat(np.arange(len(terms)), np.diff(matrix.starts)), matrix.rows] = 1
        firsts = np.flatnonzero(np.isin(self._states, terms[:, 0]))
        together = (table[:, firsts].T * primal.astype(np.float32)) @ table
        fraction = np.minimum(together, row_sums(matrix, primal, len(self._states)) - together)
        lengths = np.bitwise_count(self._states).astype(float)
        log_scores = -lengths[firsts, None] - _SECOND_SIZE_PENALTY * lengths
        # Which of two terms takes the state where their sets meet decides the most.
        unions = np.searchsorted(self._states, self._states[firsts, None] | self._sets)
        log_scores[np.arange(len(firsts))[:, None], unions] += _UNION_BONUS
        scores = np.where(fraction > _LEAST_FRACTION, fraction, 0) * np.exp(log_scores)
        if not scores.any():
            return None
        first, second = np.unravel_index(scores.argmax(), scores.shape)
        return int(self._states[firsts[first]]), int(self._states[second])

    def _images(self, node: _Node, split: tuple[int, int]) -> dict[frozenset[int], Permutation]:
        """The pairs that are like ``split``, under the symmetries that keep the choices so far."""

        def image(pair: frozenset[int], symmetry: Permutation) -> frozenset[int]:
            return frozenset(scatter(state, symmetry) for state in pair)

        return {
            image(frozenset(split), symmetry): symmetry
            for symmetry in self._group
            if all(image(pair, symmetry) in node.together for pair in node.together)
            and all(image(pair, symmetry) in node.apart for pair in node.apart)
        }

    def _children(self, node: _Node, split: tuple[int, int], images: Pairs) -> list[_Node]:
        terms, primal, weights, together, apart = node
        both = [self._holds(terms, min(pair)) & self._holds(terms, max(pair)) for pair in images]
        parted = ~np.any(both, axis=0)
        alike = self._holds(terms, split[0]) == self._holds(terms, split[1])
        return [
            _Node(terms[parted], primal[parted], weights, together, apart | images),
            _Node(terms[alike], primal[alike], weights, together | {frozenset(split)}, apart),
        ]
