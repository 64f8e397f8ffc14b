"""The symmetries of a region of states.

Averaging weights over a symmetry keeps them valid and keeps their total, so the best weights can be
taken equal on each orbit, and the programme needs one row an orbit. A symmetry that is missed only
costs time.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .pricing import Integers

_MOST_TRIES = 2000


def orbits(size: int, inside: NDArray[np.bool_]) -> Integers:
    """For each state, the least state that a symmetry of the region maps it to."""
    states = np.arange(1 << size)
    bits = states[:, None] >> np.arange(size) & 1
    images = [bits @ (1 << np.array(symmetry)) for symmetry in _generators(bits, inside)]
    least, before = states, None
    while before is None or (least != before).any():
        before = least
        for image in images:
            least = np.minimum(least, least[image])
    return least


def _generators(bits: Integers, inside: NDArray[np.bool_]) -> list[list[int]]:
    """For each i < j, a symmetry that fixes the components before i and takes i to j, if any."""
    size, held = bits.shape[1], bits[inside]
    # A symmetry keeps the number of states of each size that hold a pair of components.
    by_size = (held.sum(axis=1) + 1) ** 5
    pairs = ((held * by_size[:, None]).T @ held).tolist()
    tries = 0

    def completed(start: list[int]) -> list[int] | None:
        nonlocal tries
        tries += 1
        last = len(start) - 1
        if tries > _MOST_TRIES or any(
            pairs[last][i] != pairs[start[last]][j] for i, j in enumerate(start)
        ):
            return None
        if len(start) == size:
            return start if inside[held @ (1 << np.array(start))].all() else None
        options = (completed([*start, j]) for j in range(size) if j not in start)
        return next(filter(None, options), None)

    found = []
    for i in range(size):
        for j in range(i + 1, size):
            tries = 0
            if symmetry := completed([*range(i), j]):
                found.append(symmetry)
    return found
