"""Solves a linear programme with signed entries approximately, from a point near its solution.

The programme is: minimise costs @ x, with x >= 0 and each row of A @ x within its ``slack`` of its
demand. Its dual gives each row a *weight*, and the slack is a penalty on the weights' absolute sum,
which keeps them sparse.

This is the augmented Lagrangian method, with one pass of coordinate descent in random order between
two updates of the weights (Yen, Zhong, Hsieh, Ravikumar and Dhillon 2015). A step moves one x just
so far that its term's weight meets its cost, as in Hildreth's method (1957).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .compiled import compiled
from .term_arrays import Floats, Incidence, Masks, Positions

Singles = NDArray[np.float32]

_REST, _FAR_FROM_TIGHT = 8, 0.1
"""A term at zero sits out this many passes if its reduced cost is over this share of its cost."""
_PASSES, _ORDERS = 10, 3
"""In one call, which draws this many orders. Each starts near the solution, so few will do."""
_FALLING_PULL = (0.12, 0.01)
"""The *pull* scales the penalties. With less, the weights move less and end nearer to feasible."""


class Matrix(NamedTuple):
    """Column j has ``values`` in ``rows``, from ``starts[j]`` up to ``starts[j + 1]``."""

    starts: Masks
    rows: Positions
    values: NDArray[np.int8]

    def times(self, by_column: Floats, height: int) -> Floats:
        spread = np.repeat(by_column, np.diff(self.starts)) * self.values
        return np.bincount(self.rows, spread, height).astype(np.float64)


def merged(listed: Incidence, row_of: Positions, height: int) -> Matrix:
    """The matrix of a signed ``incidence``, with the minors added up that ``row_of`` joins."""
    starts, rows, values = listed.starts.copy(), listed.rows, np.empty(len(listed.rows), np.int8)
    _merge(starts, rows, values, row_of, np.zeros(height, np.int8))
    return Matrix(starts, rows[: starts[-1]], values[: starts[-1]])


@compiled
def _merge(
    starts: Masks, rows: Positions, values: NDArray[np.int8], row_of: Positions, sums: Masks
) -> None:
    start = count = 0
    for j in range(1, len(starts)):
        for place in range(start, starts[j]):
            negative = rows[place] >= len(row_of)
            rows[place] = row_of[rows[place] - negative * len(row_of)]
            sums[rows[place]] += 1 - 2 * negative
        for place in range(start, starts[j]):
            row = rows[place]
            rows[count], values[count] = row, sums[row]
            count += sums[row] != 0
            sums[row] = 0
        start, starts[j] = starts[j], count


def improved(
    matrix: Matrix,
    costs: Floats,
    rows: tuple[Floats, Floats],
    point: tuple[Floats, Floats],
    settings: tuple[float, float],
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    """The terms' primal values and the rows' weights, some passes after ``point``.

    ``rows`` has their demands and their numbers of minors; ``settings`` the slack and the pull.
    """
    (demands, minors), (slack, pull) = rows, settings
    primal, weights = point[0].copy(), point[1].astype(np.float32)
    # A weight moves by its penalty times what its demand lacks. It moves less in a long row, and
    # more in a row of costly terms, where the weights are large.
    lengths = np.maximum(np.bincount(matrix.rows, minlength=len(weights)), 1)
    cheapness = np.bincount(matrix.rows, np.repeat(1 / costs, np.diff(matrix.starts)), len(weights))
    mean_costs = lengths / np.where(cheapness > 0, cheapness, 1)
    penalties = pull / minors * np.sqrt(np.median(lengths) / lengths) * mean_costs
    unshrunk = weights + penalties * (demands - matrix.times(primal, len(weights)))
    by_row = np.column_stack([unshrunk, penalties * slack * minors, penalties]).astype(np.float32)
    orders = rng.permuted(np.tile(np.arange(len(costs)), (_ORDERS, 1)), axis=1)
    _descend(*matrix, costs, by_row, primal, weights, orders)
    return primal, weights.astype(np.float64)


def partitioned(
    listed: Incidence, costs: Floats, point: tuple[Floats, Floats], slack: float, calls: int
) -> tuple[Floats, Floats]:
    """The same where each state is to be covered once, in some calls with a falling pull."""
    matrix, ones = Matrix(*listed, np.ones(len(listed.rows), np.int8)), np.ones(len(point[1]))
    rng = np.random.default_rng(len(costs))
    for pull in np.geomspace(*_FALLING_PULL, calls):
        point = improved(matrix, costs, (ones, ones), point, (slack, pull), rng)
    return point


_UNSHRUNK, _THRESHOLD, _PENALTY = range(3)
"""What a step needs of a row, side by side in memory. Its weight is the unshrunk one, moved towards
zero by the threshold."""


@compiled
def _descend(
    starts: Masks,
    rows: Positions,
    values: NDArray[np.int8],
    costs: Floats,
    by_row: Singles,
    primal: Floats,
    weights: Singles,
    orders: Masks,
) -> None:
    steps, resting = np.zeros(len(primal)), np.zeros(len(primal), np.int32)
    for j in range(len(primal)):
        curvature = 1e-9
        for place in range(starts[j], starts[j + 1]):
            curvature += by_row[rows[place], _PENALTY] * values[place] * values[place]
        steps[j] = 1 / curvature
    current = np.empty(len(weights), np.float32)
    for turn in range(_PASSES):
        for i in range(len(weights)):
            current[i] = _shrunk(by_row[i, _UNSHRUNK], by_row[i, _THRESHOLD])
        for j in orders[turn % _ORDERS]:
            if resting[j] > turn:
                continue
            first, last, weight = np.uint64(starts[j]), np.uint64(starts[j + 1]), np.float32(0)
            for place in range(first, last):
                weight += current[rows[place]] * np.float32(values[place])
            moved = max(0.0, primal[j] + steps[j] * (weight - costs[j]))
            if moved != primal[j]:
                change, primal[j] = np.float32(moved - primal[j]), moved
                for place in range(first, last):
                    i = rows[place]
                    by_row[i, _UNSHRUNK] -= change * np.float32(values[place]) * by_row[i, _PENALTY]
                    current[i] = _shrunk(by_row[i, _UNSHRUNK], by_row[i, _THRESHOLD])
            elif weight < (1 - _FAR_FROM_TIGHT) * costs[j]:
                resting[j] = turn + 1 + j % _REST + _REST // 2
        for i in range(len(weights)):
            by_row[i, _UNSHRUNK] += current[i] - weights[i]
            weights[i] = current[i]


@compiled
def _shrunk(value: float, threshold: float) -> float:
    return value - min(max(value, -threshold), threshold)
