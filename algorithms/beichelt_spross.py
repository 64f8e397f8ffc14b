"""The order of Beichelt and Spross (1989), and an SVI algorithm that uses it.

The paper is "Comment on: An improved Abraham-method for generating disjoint sums".

We have it only as Balan and Traldi (2003, Section III) describe it: within a size, first the sets
that share most components, on average, with the smaller sets. We break ties lexicographically and
negate as ``locks`` does.
"""

from __future__ import annotations

from collections.abc import Sequence

from sdpverify.model.algorithm import Algorithm

from .machinery.orders import lexicographic


def order(sets: Sequence[int], seed: int = 0) -> list[int]:
    def rank(members: int) -> tuple[int, int]:
        size = members.bit_count()
        return size, -sum(
            (members & other).bit_count() for other in sets if other.bit_count() < size
        )

    return sorted(lexicographic(sets), key=rank)


ALGORITHM = Algorithm(
    "beichelt-spross",
    "svi",
    "Beichelt and Spross 1989, as later papers describe it",
    order="beichelt-spross",
    negation="pivot-svi",
)
