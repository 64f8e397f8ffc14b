"""Proposes and scores states to add as rows to the linear programme of ``sparse_lp``.

That programme asks only some of the true states to be covered exactly once. A candidate is one or
two flips from such a state, or is grown from the least states of one or two terms. A term's least
state has its true names true and all others false.
"""

from __future__ import annotations

import numpy as np

from .compiled import compiled
from .term_arrays import Floats, Masks

_PARTNERS = 8
"""A least state is united with the closest of this many random others."""


def nearby(states: Masks, size: int, count: int, rng: np.random.Generator) -> Masks:
    """States one or two flips away from the given ones."""
    first, second = 1 << rng.integers(size, size=(2, count))
    found: Masks = rng.choice(states, count) ^ first ^ second * rng.integers(2, size=count)
    return found


def meeting(leasts: Masks, sets: Masks, size: int, count: int, rng: np.random.Generator) -> Masks:
    """Least states, alone or in close pairs, plus random names that complete no further set."""
    own, others = rng.choice(leasts, count), rng.choice(leasts, (count, _PARTNERS))
    # A partner that adds nothing is chosen last, since 0 - 1 wraps round to 255.
    distances = np.bitwise_count(others & ~own[:, None]) - np.uint8(1)
    closest = others[np.arange(count), distances.argmin(axis=1)]
    states: Masks = own | closest * rng.integers(2, size=count)
    _fill(states, sets, rng.permuted(np.tile(1 << np.arange(size), (count, 1)), axis=1))
    return states


@compiled
def _fill(states: Masks, sets: Masks, orders: Masks) -> None:
    for s in range(len(states)):
        for bit in orders[s]:
            if not states[s] & bit:
                completed = 0
                for members in sets:
                    completed += members & ~states[s] == bit
                states[s] |= 0 if completed else bit


@compiled
def priorities(states: Masks, sets: Masks, size: int) -> Floats:
    """High if a state holds few sets, and most further names would complete another. 0 if false."""
    result = np.zeros(len(states))
    for s in range(len(states)):
        held = decisive = 0
        for i in range(len(sets)):
            missing = sets[i] & ~states[s]
            held += missing == 0
            decisive |= 0 if missing & (missing - 1) else missing
        idle, count = ((1 << size) - 1) & ~(states[s] | decisive), 1
        while idle:
            idle, count = idle & (idle - 1), count + 1
        result[s] = 1 / (held * count) if held else 0.0
    return result
