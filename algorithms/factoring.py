"""Baseline: the factoring theorem (Balan 2003, equation 5), always on the most frequent name."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from sdpverify.model.algorithm import Algorithm, Problem
from sdpverify.model.bits import singles
from sdpverify.model.families import with_false, with_true
from sdpverify.model.terms import Term


def decision_paths(sets: Sequence[int], choose: Callable[[Sequence[int]], int]) -> Iterator[Term]:
    """The paths to "true" in the decision tree that tests the component ``choose(sets left)``."""
    waiting = [(0, 0, sets)]
    while waiting:
        true, false, left = waiting.pop()
        if len(left) == 1:
            yield Term(true | left[0], false)
        elif left:
            bit = choose(left)
            waiting.append((true, false | bit, with_false(left, bit)))
            waiting.append((true | bit, false, with_true(left, bit)))


def _most_frequent(sets: Sequence[int]) -> int:
    return Counter(bit for members in sets for bit in singles(members)).most_common(1)[0][0]


def generate(problem: Problem) -> Iterator[Term]:
    return decision_paths(problem.sets, _most_frequent)


ALGORITHM = Algorithm("factoring", "svi", "Baseline: pivotal decomposition", generate)
