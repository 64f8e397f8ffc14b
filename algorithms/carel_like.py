"""An MVI algorithm after CAREL, by Soh and Rai (1991).

The paper is "CAREL: computer aided reliability evaluator for distributed computing networks". The
method is recalled, not read, so it does not carry the published name.

Take the earlier sets less this set's members, and keep the minimal ones. Of these remainders, those
that overlap no other become negated groups as they are. The rest are multiplied in one at a time,
smallest first, by the three rules that KDH-88 uses too:

    ~A ~(A B) = ~A        A ~(A B) = A ~B        ~(A B) ~(A C) = ~A + A ~B ~C

Our choices: sets of one size go in lexicographic order, and remainders of one size in the order of
their sets.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sdpverify.model.algorithm import Algorithm, Negation
from sdpverify.model.remainders import Remainders
from sdpverify.model.terms import Term

from .kdh import without_any


def expand(sets: Sequence[int]) -> Iterator[Term]:
    remainders = Remainders(sets)
    for row, members in enumerate(sets):
        alone, rest = remainders.of(members, (1 << row) - 1)
        # A remainder that meets no other splits no term, so it needs no step of its own.
        for term in without_any(members, rest):
            yield term._replace(false=term.false | alone)


NEGATION = Negation("mvi", expand)
ALGORITHM = Algorithm(
    "carel-like",
    "mvi",
    "After Soh and Rai 1991, as recalled",
    order="size+lexicographic",
    negation="carel-like",
)
