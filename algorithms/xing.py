"""Xing, "A simple algorithm for sum of disjoint products" (2012).

We have it only as the package PyRBD3 describes it. Take the earlier sets less this set's members,
and keep the minimal ones. These remainders must all be false. While two of them overlap, take the
first such pair and split on their common part C. Either C is negated in place of both, or C is true
and drops out of every remainder.

Our choices: sets of one size go in lexicographic order; PyRBD3 itself uses the order ``singh``. As
there, remainders go in the order of their sets, and those that replace a pair go last.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from sdpverify.model.algorithm import Algorithm, Negation
from sdpverify.model.bits import union
from sdpverify.model.families import absorbed
from sdpverify.model.terms import Term


def expand(sets: Sequence[int]) -> Iterator[Term]:
    for row, members in enumerate(sets):
        waiting = [(members, absorbed(earlier & ~members for earlier in sets[:row]))]
        while waiting:
            true, negated = waiting.pop()
            pair = next(((a, b) for a, b in combinations(negated, 2) if a & b), None)
            if pair is None:
                groups = tuple(group for group in negated if group & (group - 1))
                yield Term(true, union(negated) & ~union(groups), groups)
                continue
            shared, others = pair[0] & pair[1], [each for each in negated if each not in pair]
            waiting.append((true | shared, absorbed(each & ~shared for each in (*others, *pair))))
            waiting.append((true, absorbed((*others, shared))))


NEGATION = Negation("mvi", expand)
ALGORITHM = Algorithm(
    "xing", "mvi", "Xing 2012, as PyRBD3 describes it", order="size+lexicographic", negation="xing"
)
