"""The bound that a table of integer weights on states proves.

If no term within a region weighs more than ``scale``, a disjoint form of the region needs at least
(total weight) / scale terms, since its terms share the total between them.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np

from sdpverify.errors import TooLarge

MOST_COMPONENTS = 16
_BATCH_CELLS = 1 << 22

Table = Any
"""Rows of integers, with one further axis of length two for each component still open."""


class Refused(Exception):
    """The certificate does not prove what it says."""


def proved_by_weights(
    size: int, inside: list[bool], weights: Mapping[int, int], scale: int, grouped: bool
) -> int:
    """The bound for the region ``inside``, a truth table over ``size`` components."""
    if scale <= 0:
        raise Refused("the scale must be positive")
    if not all(inside[state] for state in weights):
        raise Refused("a state in which the system is false has a weight")
    if _some_term_exceeds(scale, _starts(size, inside, weights), grouped):
        raise Refused("a term weighs more than the scale")
    return max(0, -(-sum(weights.values()) // scale))


def truth_table(size: int, sets: list[int]) -> list[bool]:
    if size > MOST_COMPONENTS:
        raise TooLarge(f"weights can be checked on at most {MOST_COMPONENTS} components at a time")
    states = np.arange(1 << size)
    inside = np.zeros(1 << size, dtype=bool)
    for members in sets:
        inside |= states & members == members
    return list(map(bool, inside))


def _starts(size: int, inside: list[bool], weights: Mapping[int, int]) -> list[list[Table]]:
    """For each choice of a term's plain names, the weights of the states that have them all.

    A state outside the region gets a weight that sinks any term that covers it.
    """
    sink = sum(map(abs, weights.values())) + 1
    # No sum can pass sink << size, so 64 bits are exact up to here; beyond, Python's own integers.
    dtype = np.int64 if sink << (size + 1) < 1 << 63 else object
    cells = [weights.get(state, 0) if holds else -sink for state, holds in enumerate(inside)]
    whole = np.array(cells, dtype=dtype).reshape((1,) + (2,) * size)
    pools: list[list[Table]] = [[] for _ in range(size + 1)]
    for least in (state for state, holds in enumerate(inside) if holds):
        fixed = (1 if least >> i & 1 else slice(None) for i in reversed(range(size)))
        pools[size - least.bit_count()].append(whole[(slice(None), *fixed)])
    return pools


def _some_term_exceeds(scale: int, pools: list[list[Table]], grouped: bool) -> bool:
    """``pools[k]`` has tables with k open components, each to be left free or negated."""
    while pools:
        count, tables = len(pools) - 1, pools.pop()
        if not tables:
            continue
        table = np.concatenate(tables)
        # A row cannot give a term more than its positive weight.
        table = table[np.maximum(table, 0).reshape(len(table), -1).sum(axis=1) > scale]
        if not len(table):
            continue
        if not count:
            return True
        rows = max(1, _BATCH_CELLS // 3**count)
        while len(table) > rows:
            apart: list[list[Table]] = [[] for _ in range(count)]
            if _some_term_exceeds(scale, [*apart, [table[:rows]]], grouped):
                return True
            table = table[rows:]
        pools[count - 1].append(table.sum(axis=1))
        for partners in range(count if grouped else 1):
            for others in combinations(range(2, count + 1), partners):
                group = (1, *others)
                all_true = tuple(1 if axis in group else slice(None) for axis in range(count + 1))
                pools[count - len(group)].append(table.sum(axis=group) - table[all_true])
    return False
