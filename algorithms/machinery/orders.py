"""Orders in which to take the minimal sets: by size, lexicographic, by Hamming distance, random.

They are the general orders of Soh and Rai's comparison, as Châtelet et al. (1999) list them. Every
sort is stable. Names compare in natural order, x2 before x10.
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
