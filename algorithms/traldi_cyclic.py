"""Traldi, "Non-minimal sums of disjoint products" (2006), Example 3.1, Lemma 3.2 and Example 3.3.

SVI forms for three or seven pairwise disjoint minimal sets, made by rotating a few terms round the
sets. They do not go set by set. For sets of one size, three or more, they beat every form that
does.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sdpverify.errors import NotApplicable
from sdpverify.model.algorithm import Algorithm, Problem
from sdpverify.model.bits import union
from sdpverify.model.contraction import ungrouped
from sdpverify.model.terms import Term

_PUBLISHED: dict[int, list[tuple[Sequence[int], Sequence[int]]]] = {
    3: [((1,), (0,))],
    7: [((0, 1, 2, 3, 5), (6,)), ((0, 3, 5), (1, 4)), ((0, 3, 4), (1, 2)), ((0,), (1, 2, 3))],
}
"""The terms to rotate, each as the positions of the sets that hold and of those that fail."""


def are_disjoint(sets: Sequence[int]) -> bool:
    return sum(map(int.bit_count, sets)) == union(sets).bit_count()


def _rotations(sets: Sequence[int]) -> Iterator[Term]:
    """The term in which all sets hold, then every rotation of every other, in SVI terms."""
    yield Term(union(sets))
    for holding, failing in _PUBLISHED[len(sets)]:
        for turn in range(len(sets)):
            true = union(sets[(i + turn) % len(sets)] for i in holding)
            yield from ungrouped(true, [sets[(i + turn) % len(sets)] for i in failing])


def generate(problem: Problem) -> Iterator[Term]:
    if len(problem.sets) not in _PUBLISHED or not are_disjoint(problem.sets):
        raise NotApplicable("it needs 3 or 7 pairwise disjoint minimal sets")
    return _rotations(problem.sets)


ALGORITHM = Algorithm("traldi-cyclic", "svi", "Traldi 2006, for 3 or 7 disjoint sets", generate)
