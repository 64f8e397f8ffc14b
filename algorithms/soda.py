"""SODA, the MVI algorithm of Châtelet, Dutuit, Rauzy and Bouhoufani (1999).

The paper is "An optimized procedure to generate sums of disjoint products", Reliability Engineering
and System Safety 65. A set's remainders are other sets less its members. Its T_i is those of its
minimal remainders, from all sets no larger, that share a name with another.

The ordering step, PPM, sorts the sets of one size by rising |1/2 - r| (equation 3), where r is the
share of T_i's names that it holds more than once. The disjointing step, DA, negates the minimal
remainders of the earlier sets: as a group each one that overlaps no other, and the rest by the
Shannon decomposition of Section 5.2.

Left open by the source: of sets with equal coefficients, the one with the larger T_i goes first, so
that fewer sets precede it, and further ties are lexicographic. DA's pivot is the most frequent name
(see ``pivoting``).
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from sdpverify.model.algorithm import Algorithm
from sdpverify.model.bits import mask_of, union
from sdpverify.model.remainders import Remainders

from .machinery.orders import size_lexicographic


def entangled(sets: Sequence[int]) -> dict[int, list[int]]:
    """The paper's T_i for each set: its minimal remainders that share a name with another."""
    remainders, found = Remainders(sets), {}
    sizes = [members.bit_count() for members in sets]
    up_to = {size: mask_of(r for r, own in enumerate(sizes) if own <= size) for size in set(sizes)}
    for row, members in enumerate(sets):
        _, rest = remainders.of(members, up_to[sizes[row]] ^ 1 << row)
        shared = _shared(rest)
        found[members] = [remainder for remainder in rest if remainder & shared]
    return found


def _shared(remainders: Sequence[int]) -> int:
    once = twice = 0
    for remainder in remainders:
        twice |= once & remainder
        once |= remainder
    return twice


def coefficient(remainders: Sequence[int]) -> Fraction | None:
    """Equation 3, or None for an empty T_i."""
    if not remainders:
        return None
    ratio = Fraction(_shared(remainders).bit_count(), union(remainders).bit_count())
    return abs(Fraction(1, 2) - ratio)


def size_entangled(sets: Sequence[int], seed: int = 0) -> list[int]:
    """The tie rule as an order of its own: by size, then the larger T_i first."""
    remainders = entangled(size_lexicographic(sets))
    return sorted(remainders, key=lambda members: (members.bit_count(), -len(remainders[members])))


def order(sets: Sequence[int], seed: int = 0) -> list[int]:
    remainders = entangled(size_lexicographic(sets))

    def rank(members: int) -> tuple[int, Fraction, int]:
        value = coefficient(remainders[members])
        last = Fraction(1)
        return members.bit_count(), last if value is None else value, -len(remainders[members])

    return sorted(remainders, key=rank)


ALGORITHM = Algorithm("soda", "mvi", "Châtelet et al. 1999", order="ppm", negation="pivot-mvi")
