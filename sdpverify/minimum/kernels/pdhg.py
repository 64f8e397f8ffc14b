"""Solves a set-partition linear programme approximately, and makes its dual values feasible.

A column of A is a term. A row is a state or several symmetric ones, and its *demand* is their
number. The programme is: minimise costs @ x, with x >= 0 and each row of A @ x within a share
``slack`` of its demand. Its dual gives each row a *weight*, and the slack is a penalty on the
weights' absolute sum, which keeps them sparse.

PDHG is the primal-dual hybrid gradient method (Chambolle and Pock 2011), here with their diagonal
step sizes, and with the reflected Halpern iteration of Lu and Yang (2024).
"""

from __future__ import annotations

import numpy as np

from .compiled import compiled
from .term_arrays import Floats, Incidence, Masks, Positions, row_sums, term_sums

_BALANCE = 0.5
"""The primal steps are multiplied by this, and the dual ones divided by it."""
_REST, _FAR_FROM_TIGHT = 8, 0.05
"""A term at zero sits out this many steps if its reduced cost is over this share of its cost."""
_ZERO = 1e-7
"""A smaller primal value is not worth spreading over its rows."""
_LOWERING_SHARES = (0.3, 0.4, 0.6, 1.0)
"""The share of a term's weight over its limit that each pass takes off. Terms share rows, so small
steps lower the total less than one large step."""


def improved(
    matrix: Incidence,
    costs: Floats,
    demands: Floats,
    point: tuple[Floats, Floats],
    slack: float,
    steps: int,
) -> tuple[Floats, Floats]:
    """The terms' primal values and the rows' weights, some ``steps`` after ``point``."""
    primal, weights = point
    # Diagonal step sizes of this kind converge for any positive shares.
    shares = _BALANCE / costs
    term_steps = shares / np.maximum(np.diff(matrix.starts), 1)
    row_steps = 1 / np.maximum(
        row_sums(matrix, shares, len(demands)), _BALANCE / costs.max(initial=1)
    )
    primal, weights = primal.copy(), weights.copy()
    _halpern(*matrix, costs, demands, term_steps, row_steps, primal, weights, slack, steps)
    return primal, weights


@compiled
def _halpern(
    starts: Masks,
    rows: Positions,
    costs: Floats,
    demands: Floats,
    term_steps: Floats,
    row_steps: Floats,
    primal: Floats,
    weights: Floats,
    slack: float,
    steps: int,
) -> None:
    x, first_x, w, first_w = primal.copy(), primal.copy(), weights.copy(), weights.copy()
    covered, resting = np.zeros(len(w)), np.zeros(len(x))
    for step in range(steps):
        anchor = 1 / (step + 2)
        for j in range(len(x)):
            if resting[j] > step:
                continue
            reduced = costs[j]
            for place in range(np.uint64(starts[j]), np.uint64(starts[j + 1])):
                reduced -= w[rows[place]]
            primal[j] = max(0.0, x[j] - term_steps[j] * reduced)
            reflected = 2 * primal[j] - x[j]
            if abs(reflected) > _ZERO:
                for place in range(np.uint64(starts[j]), np.uint64(starts[j + 1])):
                    covered[rows[place]] += reflected
            elif reduced > _FAR_FROM_TIGHT * costs[j] and first_x[j] == 0:
                resting[j] = step + _REST
            x[j] = reflected + anchor * (first_x[j] - reflected)
        for i in range(len(w)):
            moved = w[i] + row_steps[i] * (demands[i] - covered[i])
            penalty = row_steps[i] * demands[i] * slack
            weights[i] = moved - min(max(moved, -penalty), penalty)
            reflected = 2 * weights[i] - w[i]
            w[i] = reflected + anchor * (first_w[i] - reflected)
            covered[i] = 0


def lowered(matrix: Incidence, limits: Floats, demands: Floats, weights: Floats) -> Floats:
    """The integer weights, lowered a little so that no term of the matrix is over its limit.

    Lowering a weight makes no term heavier, so this cannot spoil the terms outside the matrix.
    """
    weights = weights.copy()
    for share in _LOWERING_SHARES:
        excess = np.maximum(term_sums(matrix, weights) - limits, 0)
        # A row is worth lowering if many terms that are over their limit have it.
        worth = row_sums(matrix, excess, len(demands)) / demands
        order = np.argsort(-excess)[: np.count_nonzero(excess)]
        _lower(*matrix, order, limits + np.floor((1 - share) * excess), worth, weights)
    return weights


@compiled
def _lower(
    starts: Masks, rows: Positions, order: Masks, limits: Floats, worth: Floats, weights: Floats
) -> None:
    for j in order:
        excess, best = -limits[j], rows[starts[j]]
        for row in rows[starts[j] : starts[j + 1]]:
            excess += weights[row]
            if worth[row] > worth[best]:
                best = row
        if excess > 0:
            repeats = 0
            for row in rows[starts[j] : starts[j + 1]]:
                repeats += row == best
            weights[best] -= np.ceil(excess / repeats)
