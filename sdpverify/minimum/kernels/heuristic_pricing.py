"""Finds terms with a high ratio of weight to cost, by steepest-ascent hill climbing.

This is the quick pricing step of ``sparse_lp``; weight and cost are as in ``exact_pricing``. A move
gives one name a new *role* in the term: free, true, false, or a member of a negated group. It finds
varied terms, but cannot prove that none is better.
"""

from __future__ import annotations

import numpy as np

from .compiled import compiled, lowest_position
from .term_arrays import Floats, Masks

_PLAIN_ROLES = 3
_FREE, _TRUE, _FALSE = range(-_PLAIN_ROLES, 0)
"""The roles of a name. A role from 0 up joins it to the factor whose lowest name that is."""
_NO_MOVE = -1e30
"""The weight of a role that cannot be taken. Compiled code assumes that no number is infinite."""
_LEAST_GAIN = 1e-6
"""A smaller one may be rounding, on which a climb could go round for ever."""


@compiled
def climb(
    states: Masks, weights: Floats, sizes: Floats, fixed: int, terms: Masks, kicks: Masks
) -> Floats:
    """Move each term, in place, to a local maximum of weight over cost. Returns those ratios.

    The names in ``fixed`` stay true. A term's ``kicks`` are random numbers, each of which gives
    one name a new role before the climb, unless it is negative.
    """
    size, grouped = len(sizes), terms.shape[1] > 2
    ratios, sums = np.zeros(len(terms)), np.zeros((size + _PLAIN_ROLES, size))
    for j in range(len(terms)):
        term = terms[j]
        for kick in kicks[j]:
            if kick >= 0 and not fixed >> kick % size & 1:
                _assign(term, kick % size, _FREE + kick // size % _PLAIN_ROLES)
        while True:
            weight = _weigh_moves(states, weights, term, sums)
            cost = 1.0
            for i in range(size):
                cost *= sizes[i] if term[1] >> i & 1 else 1.0
            ratios[j] = weight / cost
            best, name, role = ratios[j] + _LEAST_GAIN, -1, 0
            for i in range(size):
                if fixed >> i & 1:
                    continue
                rest = cost / sizes[i] if term[1] >> i & 1 else cost
                for option in range(_FREE, size if grouped else 0):
                    ratio = sums[option, i] / (rest * sizes[i] if option == _FALSE else rest)
                    if ratio > best:
                        best, name, role = ratio, i, option
            if name < 0:
                break
            _assign(term, name, role)
    return ratios


@compiled
def _weigh_moves(states: Masks, weights: Floats, term: Masks, sums: Floats) -> float:
    """The term's weight. ``sums[role, i]`` becomes its weight with name i in that role."""
    size, true, false, total = sums.shape[1], term[0], term[1], 0.0
    everything, grouped = (1 << size) - 1, len(term) > 2
    sums[:] = 0
    for s in range(len(states)):
        state = states[s]
        missing, broken = true & ~state, false & state
        faults = missing | broken
        faults &= faults - 1
        if faults and (not grouped or missing & (missing - 1) or broken & (broken - 1)):
            continue
        critical = 0  # The names that alone keep their group from being whole.
        for place in range(2, len(term)):
            group = term[place]
            if not group:
                break
            down = group & ~state
            broken |= 0 if down else group & -group
            critical |= 0 if down & (down - 1) else down
        if broken & (broken - 1):
            continue
        weight = weights[s]
        if broken:
            factor = lowest_position(broken)
            if broken & false and not missing:
                sums[_TRUE, factor] += weight
            rescuers = (missing or everything & ~state & ~critical) if grouped else 0
            while rescuers:
                sums[factor, lowest_position(rescuers)] += weight
                rescuers &= rescuers - 1
        elif missing:
            sums[_FALSE, lowest_position(missing)] += weight
        else:
            total += weight
            for i in range(size):
                sums[_TRUE, i] += weight * (state >> i & 1)
                sums[_FALSE, i] += weight * (~(state | critical) >> i & 1)
    _add_free_weights(sums, grouped)
    return total


@compiled
def _add_free_weights(sums: Floats, grouped: bool) -> None:
    """Complete ``sums``. A free name covers what it does when true and when false.

    For a name that joins a group, ``sums`` has so far only the weight that it adds to that.
    """
    size = sums.shape[1]
    for i in range(size):
        sums[_FREE, i] = sums[_TRUE, i] + sums[_FALSE, i]
        for factor in range(size if grouped else 0):
            sums[factor, i] += sums[_FREE, i] if sums[factor, i] else _NO_MOVE


@compiled
def _assign(term: Masks, name: int, role: int) -> None:
    bit, count = 1 << name, 2
    term[0] &= ~bit
    term[1] &= ~bit
    joined = 1 << role if role >= 0 else 0
    for place in range(2, len(term)):
        group = term[place] & ~bit
        term[place] = 0
        if group & joined:
            joined = group
        elif group & (group - 1):
            term[count] = group
            count += 1
        else:
            term[1] |= group
    if joined:
        term[1] &= ~joined
        term[count] = joined | bit
    elif role != _FREE:
        term[role - _TRUE] |= bit
