"""Finds a short form by integer programming, where all possible terms can be listed.

A small system gets a diving heuristic (Berthold 2006): solve the linear relaxation, take the terms
that it uses most, and solve again for the states that are left. A region, which is the states that
a few terms of a larger form cover, goes to the solver HiGHS.
"""

from __future__ import annotations

import numpy as np

from sdpverify.jobs.limits import Deadline
from sdpverify.model.bits import indices
from sdpverify.model.contraction import Reduced

from ..highs import cheaper_partition
from ..kernels.coordinate_descent import partitioned
from ..kernels.term_arrays import Masks, costs_of, incidence, renamed, row_sums, term_sums, width_of
from ..kernels.term_lists import listed_terms, true_states
from ..lower.weights import Weights

_MOST_COLUMNS = 20_000
"""A dive chooses among at most this many terms of least reduced cost, and one for each state."""
_FIRST_CALLS, _LATER_CALLS = 25, 5
"""The calls of the LP solver in a dive. Each later solve starts from the one before."""
_NEARLY_WHOLE = 0.95
"""Every term with a higher primal value is taken at once."""
_MOST_SIZE_BIAS, _LEAST_NOISE = 0.5, 0.8
"""So that dives differ, a term's primal value is multiplied by a random power of its number of
states, mostly near 0, and by a random factor from this up to 1."""
_LEAST_REGION_TERMS = 3
"""Two terms could only merge, which annealing finds at once."""
_REGION_NAMES = {False: 10, True: 8}
"""How many names may vary within a region, in SVI and in MVI, for all its terms to be listed."""


def possible_terms(reduced: Reduced, weights: Weights, to_beat: int) -> Masks:
    """The terms that a cheaper form is likeliest to have, and a term for each single state."""
    size = len(reduced.sizes)
    terms = listed_terms(size, reduced.sets, reduced.grouped, width_of(reduced))
    states, values = np.array(list(weights.by_state.items())).T
    # The reduced costs of a form's terms add up to its cost less the total of the weights.
    weighed = term_sums(incidence(states, terms, size), values / weights.scale)
    reduced_costs = costs_of(terms, reduced) - weighed
    kept = terms[:, 0] | terms[:, 1] == (1 << size) - 1
    count = np.count_nonzero(reduced_costs <= to_beat - values.sum() / weights.scale)
    kept[np.argsort(reduced_costs)[: min(count, _MOST_COLUMNS)]] = True
    return terms.compress(kept, axis=0)


def dived(
    reduced: Reduced, weights: Weights, terms: Masks, seed: int, deadline: Deadline
) -> Masks | None:
    """A form, by taking a term that the relaxation uses much, and solving again for the rest."""
    rng, states = np.random.default_rng(abs(seed)), true_states(reduced)
    duals = np.array([weights.by_state.get(state, 0) for state in states.tolist()]) / weights.scale
    primal, bias = np.zeros(len(terms)), _MOST_SIZE_BIAS * rng.random() ** 4
    form: list[Masks] = []
    while len(states):
        if deadline.left < 0:
            return None
        matrix = incidence(states, terms, len(reduced.sizes))
        calls = _LATER_CALLS if form else _FIRST_CALLS
        primal, duals = partitioned(matrix, costs_of(terms, reduced), (primal, duals), 0.0, calls)
        certain = primal > _NEARLY_WHOLE
        scores = primal * np.diff(matrix.starts) ** bias * rng.uniform(_LEAST_NOISE, 1, len(terms))
        covered = np.zeros(len(states))
        for j in (*np.flatnonzero(certain), np.argmax(scores * ~certain)):
            rows = matrix.rows[matrix.starts[j] : matrix.starts[j + 1]]
            if not covered[rows].any():
                covered[rows] = 1
                form.append(terms[j])
        kept, left = term_sums(matrix, covered) == 0, covered == 0
        terms, primal, states, duals = terms[kept], primal[kept], states[left], duals[left]
    return np.array(form)


def resolved_region(reduced: Reduced, terms: Masks, deadline: Deadline) -> tuple[int, Masks]:
    """How many of the first terms make a small enough region, and its cheapest partition found."""
    varying = (terms[:, 0] ^ terms[0, 0]) | (terms[:, 1] ^ terms[0, 1])
    spans = np.bitwise_or.accumulate(varying | np.bitwise_or.reduce(terms[:, 2:], axis=1))
    used = int(np.count_nonzero(np.bitwise_count(spans) <= _REGION_NAMES[reduced.grouped]))
    if used < _LEAST_REGION_TERMS:
        return 0, terms[:0]
    region, span = terms[:used], int(spans[used - 1])
    names = np.array(indices(span))
    inward = np.zeros(len(reduced.sizes), np.int64)
    inward[names] = 1 << np.arange(len(names))
    own, states = renamed(region, inward), np.arange(1 << len(names))
    inside = row_sums(incidence(states, own, len(names)), np.ones(used), len(states)) > 0
    every = listed_terms(len(names), (0,), reduced.grouped, terms.shape[1])
    fitting = every[np.diff(incidence(states[~inside], every, len(names)).starts) == 0]
    small = Reduced((), tuple(reduced.sizes[i] for i in names), reduced.grouped)
    starts, rows = incidence(states[inside], fitting, len(names))
    columns, to_beat = np.split(rows, starts[1:-1]), costs_of(own, small).sum()
    chosen = cheaper_partition(
        columns, costs_of(fitting, small), int(inside.sum()), to_beat, deadline
    )
    if chosen is None:
        return used, region
    found = renamed(fitting[chosen], 1 << names)
    found[:, :2] |= region[0, :2] & ~span
    return used, found
