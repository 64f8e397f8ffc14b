"""Dense tables with an entry for each state, whose index is the mask of its true names."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .compiled import compiled, lowest_position
from .term_arrays import Masks

Flags = NDArray[np.bool_]
Table = NDArray[np.int32]
MOST_WEIGHT = 1 << 29
"""No term may weigh more, or less than minus this, so that its excess fits into a table too."""


def truth_table(sets: Masks, size: int) -> Flags:
    inside = np.zeros(1 << size, np.bool_)
    inside[sets] = True
    for name in range(size):
        halves = inside.reshape(-1, 2, 1 << name)
        halves[:, 1] |= halves[:, 0]
    return inside


@compiled
def state_weights(true: Masks, free: Masks, weights: Masks, inside: Flags) -> Table:
    """The weights on minors as weights on the true states, with the same sum for every term.

    A minor's signed domination adds up its states, with a minus for each free name that is false.
    """
    table = np.zeros(len(inside), np.int32)
    waiting, signs = np.empty((512, 2), np.int64), np.empty(512, np.int64)
    for i in range(len(true)):
        waiting[0, 0], waiting[0, 1], signs[0] = true[i] | free[i], free[i], weights[i]
        depth = int(inside[waiting[0, 0]] and weights[i] != 0)
        while depth:
            depth -= 1
            state, rest, weight = waiting[depth, 0], waiting[depth, 1], signs[depth]
            table[state] += weight
            later = 0
            while rest:
                bit = 1 << lowest_position(rest)
                rest ^= bit
                if inside[state ^ bit]:  # Below a false state, all are false.
                    waiting[depth, 0], waiting[depth, 1], signs[depth] = state ^ bit, later, -weight
                    depth, later = depth + 1, later | bit
    return table


@compiled
def product_weights(table: Table) -> Table:
    """From state weights, in place: the weight of the term that has just these names, all true."""
    step = 1
    while step < len(table):
        for start in range(0, len(table), 2 * step):
            for i in range(np.uint64(start), np.uint64(start + step)):
                table[i] += table[i + np.uint64(step)]
        step *= 2
    return table
