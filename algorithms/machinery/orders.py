"""Orders in which to take the minimal sets: by size, lexicographic, by Hamming distance, random.

Châtelet et al. (1999), Table 4, list such orders from Soh and Rai's comparison. Their H is
``decreasing_hamming``; ``hamming`` and ``size_hamming``, by rising distance, are ours. Ties keep
their order unless a function says otherwise. Names compare in natural order, x2 before x10.
"""

from __future__ import annotations

import random
from collections.abc import Sequence

from sdpverify.model.bits import indices


def given(sets: Sequence[int], seed: int = 0) -> list[int]:
    return list(sets)


def shuffled(sets: Sequence[int], seed: int = 0) -> list[int]:
    return random.Random(seed).sample(sets, len(sets))


def by_size(sets: Sequence[int], seed: int = 0) -> list[int]:
    return sorted(sets, key=int.bit_count)


def lexicographic(sets: Sequence[int], seed: int = 0) -> list[int]:
    return sorted(sets, key=indices)


def size_lexicographic(sets: Sequence[int], seed: int = 0) -> list[int]:
    return by_size(lexicographic(sets))


def hamming(sets: Sequence[int], seed: int = 0) -> list[int]:
    """By rising Hamming distance to the first of the smallest sets; ties are lexicographic."""
    ordered = lexicographic(sets)
    first = min(ordered, key=int.bit_count, default=0)
    return sorted(ordered, key=lambda members: (members ^ first).bit_count())


def size_hamming(sets: Sequence[int], seed: int = 0) -> list[int]:
    return by_size(hamming(sets))


def decreasing_hamming(sets: Sequence[int], seed: int = 0) -> list[int]:
    """The order H: by a falling number of components shared with the first set as given.

    The paper says only "decreasing Hamming distance". The rule is read off its Table 4, where that
    number falls and ties reverse the given order; the count of differing components neither rises
    nor falls there. Left open: the table starts with a set that is both the first and a smallest.
    We take the first, since with the smallest, Abraham's system comes nowhere near Table 5's count.
    """
    return sorted(sets, key=lambda members: (members & sets[0]).bit_count())[::-1]
