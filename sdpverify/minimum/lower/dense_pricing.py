"""Finds terms for the linear programme of ``dense_lp``, by a sweep over every SVI or MVI term.

A term's weight is the sum of the dual values of its states, and the heaviest terms are wanted. The
sweep works on upward sums, the zeta transform of the weights (Yates 1937): with ``up[X]`` the
weight of all states that have the names X true, a term T ~G weighs ``up[T] - up[T + G]``. A
*pattern* is a way to negate some of the names that a term does not have true. This is kept apart
from the certificate checker on purpose.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from sdpverify.model.bits import indices, scatter
from sdpverify.model.terms import Term, negation, product

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

_BATCH_CELLS = 1 << 21
"""The terms that are weighed at once, in 16 MB."""


def _subset_table(masks: Integers, count: int) -> Integers:
    """Row r lists all subsets of ``masks[r]``, which has ``count`` members, in counting order."""
    table = np.zeros((len(masks), 1), dtype=np.int64)
    rest = masks.copy()
    for _ in range(count):
        lowest = rest & -rest
        rest ^= lowest
        table = np.concatenate([table, table | lowest[:, None]], axis=1)
    return table


@cache
def _choices(count: int, grouped: bool) -> list[tuple[int, Integers, Integers]]:
    """By group size, each group that holds the highest of ``count`` names, and what it leaves."""
    top = 1 << (count - 1)
    groups = np.arange(top, 2 * top if grouped else top + 1, dtype=np.int64)
    sizes = np.bitwise_count(groups)
    return [
        (size, chosen, _subset_table((2 * top - 1) ^ chosen, count - size))
        for size in range(1, count + 1)
        if len(chosen := groups[sizes == size])
    ]


@cache
def _pattern_count(count: int, grouped: bool) -> int:
    if not count:
        return 1
    negated = (
        len(g) * _pattern_count(count - size, grouped) for size, g, _ in _choices(count, grouped)
    )
    return _pattern_count(count - 1, grouped) + sum(negated)


def _pattern_weights(up: Floats, count: int, grouped: bool) -> Floats:
    """For each row of upward sums over ``count`` names, the weight of every way to negate some."""
    if not count:
        return up
    parts = [_pattern_weights(up[:, : 1 << (count - 1)], count - 1, grouped)]
    for size, groups, rests in _choices(count, grouped):
        smaller = (up[:, rests] - up[:, rests | groups[:, None]]).reshape(-1, rests.shape[1])
        parts.append(_pattern_weights(smaller, count - size, grouped).reshape(len(up), -1))
    return np.concatenate(parts, axis=1)


def _pattern(number: int, names: int, grouped: bool) -> Iterator[int]:
    """The negated groups of the way that ``_pattern_weights`` puts at position ``number``."""
    while names:
        count = names.bit_count()
        if number < _pattern_count(count - 1, grouped):
            names ^= 1 << (names.bit_length() - 1)
            continue
        number -= _pattern_count(count - 1, grouped)
        for size, groups, _ in _choices(count, grouped):
            each = _pattern_count(count - size, grouped)
            if number < each * len(groups):
                group = scatter(int(groups[number // each]), indices(names))
                yield group
                names, number = names ^ group, number % each
                break
            number -= each * len(groups)


class Pricer:
    """Prices the terms that lie within ``inside``, a truth table over ``size`` components.

    It looks only at terms whose *least state*, the mask of their true names, is one of ``starts``.
    """

    def __init__(
        self, size: int, inside: NDArray[np.bool_], grouped: bool, starts: Integers
    ) -> None:
        self._size, self._grouped = size, grouped
        self.states = np.flatnonzero(inside).astype(np.int64)
        self._batches = []
        open_counts = size - np.bitwise_count(starts)
        for count in map(int, np.unique(open_counts)):
            leasts = starts[open_counts == count]
            above = leasts[:, None] | _subset_table(((1 << size) - 1) ^ leasts, count)
            rows = max(1, _BATCH_CELLS // _pattern_count(count, grouped))
            self._batches += [(count, above[i : i + rows]) for i in range(0, len(above), rows)]

    def best_terms(self, weights: Floats, floor: float, each: int) -> tuple[float, list[Term]]:
        """The greatest weight, and for each least state its ``each`` heaviest terms over ``floor``.

        ``weights`` go with ``states``. Whole numbers are summed exactly, up to 2**53.
        """
        up = np.full(1 << self._size, -(np.abs(weights).sum() + abs(floor) + 1))
        up[self.states] = weights
        for i in range(self._size):
            halves = up.reshape(-1, 2, 1 << i)
            halves[:, 0] += halves[:, 1]
        max_weight, terms = -np.inf, []
        for count, above in self._batches:
            table = _pattern_weights(up[above], count, self._grouped)
            max_weight = max(max_weight, float(table.max()))
            for row in np.flatnonzero(table.max(axis=1) > floor) if each else ():
                found = np.flatnonzero(table[row] > floor)
                if len(found) > each:
                    found = found[np.argpartition(table[row, found], -each)[-each:]]
                least = int(above[row, 0])
                for number in found:
                    groups = _pattern(int(number), ((1 << self._size) - 1) ^ least, self._grouped)
                    terms.append(product([Term(least), *(negation(Term(g)) for g in groups)]))
        return max_weight, terms

    def rows_of(self, term: Term) -> Integers:
        """The positions in ``states`` at which the term holds."""
        states = self.states
        holds = states & (term.true | term.false) == term.true
        for group in term.groups:
            holds &= states & group != group
        return np.flatnonzero(holds)
