"""Searches for the minor with the largest signed domination, which bounds every GSDP form.

``certificates.domination`` has the theorem. A minor gives each component a *role*: false, true or
free. In an undirected network the best one has every relevant link free. In a fault tree that one
mostly cancels to 0, and so do nearly all random ones. So the search is simulated annealing among
the minors that do not cancel, by the Gibbs sampler (Geman and Geman 1984): each component in turn
draws a role, with odds that are a rising power of the domination that it would give. One pass up
the BDD and one pass down do that for all components.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sdpverify.certificates.domination import signed_domination
from sdpverify.jobs.limits import Deadline
from sdpverify.model.bits import mask_of
from sdpverify.oracle.diagram import Diagram

Array = NDArray[np.int64]

_FALSE, _TRUE, _FREE = range(3)
_SHARES = np.array([[1.0, 0.0], [0.0, 1.0], [-1.0, 1.0]])
"""By role, how much of a node's low and high branch counts."""
_MOST_NODES = 2_000_000
"""A pass looks at every node, counted once for each level that it stands on."""
_MOST_EXACT = 1 << 50
"""The search computes in floats, whose whole numbers are exact up to a little beyond this."""
_SWEEPS, _FIRST_POWER, _LAST_POWER = 100, 2, 6
"""In one run, each component draws this many roles, while the power rises evenly."""
_MOST_TRUE_ODDS = 0.7
"""A run's odds of true against false lie between this, and this over the number of components."""


class DominatingMinor(NamedTuple):
    """``bound`` is the absolute value of the minor's signed domination."""

    true: int
    free: int
    bound: int


def whole_system(diagram: Diagram) -> DominatingMinor:
    """The minor in which just the irrelevant components are false."""
    return _minor(diagram, 0, mask_of(diagram.support(diagram.root)))


def _minor(diagram: Diagram, true: int, free: int) -> DominatingMinor:
    return DominatingMinor(true, free, abs(signed_domination(diagram, true, free)))


def better_minors(
    diagram: Diagram, to_beat: int, restarts: int, seed: int, deadline: Deadline
) -> Iterator[DominatingMinor]:
    """Minors with rising bounds, until ``restarts`` runs in a row have found no better one."""
    levels = _levels(diagram) if to_beat < _MOST_EXACT else None
    if levels is None:
        return
    rng, order, fruitless = np.random.default_rng(abs(seed)), np.array(diagram.order), 0
    while fruitless < restarts and to_beat < _MOST_EXACT and deadline.left > 0:
        fruitless += 1
        value, roles = _annealed(levels, rng, deadline)
        if value > to_beat:
            true, free = (mask_of(order[np.equal(roles, role)].tolist()) for role in (_TRUE, _FREE))
            yield (minor := _minor(diagram, true, free))
            to_beat, fruitless = max(to_beat, minor.bound), 0


def _levels(diagram: Diagram) -> list[Array] | None:
    """The BDD with no level skipped, or None if that is too large.

    Column i of a level has the places of its node i's two branches on the next level. The places 0
    and 1 are false and true on every level, and the root has the last place of the first.
    """
    constants = {diagram.false: 0, diagram.true: 1}
    places, levels, count = constants | {diagram.root: 2}, [], 0
    for component in diagram.order:
        below, branches = constants.copy(), []
        for node in places:
            tested, *pair = (-1,) if node in constants else diagram.branches(node)
            pair = pair if tested == component else [node, node]
            branches.append([below.setdefault(each, len(below)) for each in pair])
        if (count := count + len(places)) > _MOST_NODES:
            return None
        levels.append(np.array(branches).T.copy())
        places = below
    return levels


def _annealed(
    levels: list[Array], rng: np.random.Generator, deadline: Deadline
) -> tuple[float, list[int]]:
    """The largest domination that one run comes by, and the roles that give it, by level."""
    roles = [_TRUE] * len(levels)
    best = (0.0, roles)
    # A minor with many true components is mostly constant, so that role is made rare.
    odds = np.array([1, _MOST_TRUE_ODDS / len(levels) ** rng.random(), 1])
    for power in np.linspace(_FIRST_POWER, _LAST_POWER, _SWEEPS):
        if deadline.left < 0 or best[0] > _MOST_EXACT:
            break
        # The largest of the weights, each over an exponential variate, is a draw by those weights.
        chances = (odds / rng.exponential(size=(len(levels), 3))) ** (1 / power)
        values, branch_values = np.array([0.0, 1.0]), []
        for level, role in zip(reversed(levels), reversed(roles), strict=True):
            branch_values.append(values[level])
            values = _SHARES[role] @ branch_values[-1]
        multiples = np.array([0.0, 0.0, 1.0])
        for depth, level in enumerate(levels):
            by_role = np.abs(_SHARES @ (branch_values.pop() @ multiples))
            role = roles[depth] = int(np.argmax(by_role * chances[depth]))
            if by_role[role] > best[0]:
                best = (by_role[role], roles.copy())
            multiples = np.bincount(level.ravel(), (_SHARES[role, :, None] * multiples).ravel())
    return best
