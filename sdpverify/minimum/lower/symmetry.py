"""Finds symmetries: permutations of the components that map the minimal sets onto themselves.

An *orbit* is the states that they map to one another. Averaging a dual solution over the symmetries
keeps it feasible and keeps its total, so the linear programme needs only one row for each orbit
(Bödi, Herr and Joswig 2013). They are found by backtracking. One that is missed only costs time.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sdpverify.model.bits import indices, scatter

Permutation = tuple[int, ...]

_MOST_TRIES = 2000
"""The most steps of backtracking for one symmetry, which can otherwise take exponential time."""


def generators(sets: Sequence[int], sizes: Sequence[int]) -> list[Permutation]:
    """For each i < j, a symmetry that fixes the components before i and takes i to j, if any.

    It exchanges only components with equal ``sizes``. Those that fix the most come first.
    """
    size, family = len(sizes), set(sets)
    # A symmetry keeps the number of sets of each size that hold a pair of components. A high power
    # of the size seldom gives two such counts the same sum.
    pairs = [[0] * size for _ in range(size)]
    for members in map(indices, sets):
        for i in members:
            for j in members:
                pairs[i][j] += (len(members) + 1) ** 5
    tries = 0

    def completed(start: Permutation) -> Permutation | None:
        nonlocal tries
        tries += 1
        last, image = len(start) - 1, start[-1]
        if tries > _MOST_TRIES or sizes[last] != sizes[image]:
            return None
        if any(pairs[last][i] != pairs[image][j] for i, j in enumerate(start)):
            return None
        if len(start) == size:
            return start if all(scatter(members, start) in family for members in sets) else None
        options = (completed((*start, j)) for j in range(size) if j not in start)
        return next(filter(None, options), None)

    found = []
    for i in reversed(range(size)):
        for j in range(i + 1, size):
            tries = 0
            if symmetry := completed((*range(i), j)):
                found.append(symmetry)
    return found


def subgroup(sets: Sequence[int], sizes: Sequence[int], most: int) -> list[Permutation]:
    """All members of a group of at most ``most`` symmetries."""
    members = [tuple(range(len(sizes)))]
    used: list[Permutation] = []
    for symmetry in generators(sets, sizes):
        if symmetry in members:
            continue
        wider, seen = members.copy(), set(members)
        for member in wider:
            fresh = {tuple(step[i] for i in member) for step in (*used, symmetry)} - seen
            wider += sorted(fresh)
            seen |= fresh
            if len(wider) > most:
                break
        else:
            members, used = wider, [*used, symmetry]
    return members


def orbits(size: int, sets: Sequence[int]) -> NDArray[np.int64]:
    """For every state, the lowest-numbered state of its orbit."""
    states = np.arange(1 << size)
    bits = states[:, None] >> np.arange(size) & 1
    images = [bits @ (1 << np.array(symmetry)) for symmetry in generators(sets, [1] * size)]
    least, before = states, None
    while before is None or (least != before).any():
        before = least
        for image in images:
            least = np.minimum(least, least[image])
    return least
