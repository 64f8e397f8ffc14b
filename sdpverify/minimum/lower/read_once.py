"""Tells from a function's BDD whether it is read-once, and so can be a single GSDP term.

It gives that term, or two components that show that there is none.
"""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

from sdpverify.model.bits import indices, mask_of, union
from sdpverify.model.families import independent_parts
from sdpverify.model.terms import ALWAYS, Term, either, product
from sdpverify.oracle.diagram import Diagram, Node


class TwoWayPair(NamedTuple):
    """Two components, and states of the others in which they act in series and in parallel."""

    pair: tuple[int, int]
    series: int
    parallel: int


def read_once_term(diagram: Diagram, node: Node) -> Term | TwoWayPair | None:
    """The one term that a satisfiable function is, or else a pair that shows there is none.

    A function in which no pair acts both ways is read-once (Gurvich 1977), and the pairs in
    series then give its formula. None means that the function is not even unate.
    """
    rising = {}
    for i in diagram.support(node):
        low, high = (diagram.restricted(node, i, value) for value in (False, True))
        if low & ~high != diagram.false and high & ~low != diagram.false:
            return None
        rising[i] = low & ~high == diagram.false
    partners = dict.fromkeys(rising, 0)
    for one, other in combinations([i for i in diagram.order if i in rising], 2):
        neither, first, second, both = (
            diagram.restricted(
                diagram.restricted(node, one, a == rising[one]), other, b == rising[other]
            )
            for a, b in ((False, False), (True, False), (False, True), (True, True))
        )
        series = both & ~first & ~second
        if series != diagram.false:
            parallel = first & second & ~neither
            if parallel != diagram.false:
                return TwoWayPair((one, other), diagram.witness(series), diagram.witness(parallel))
            partners[one] |= 1 << other
            partners[other] |= 1 << one

    def formula(names: int) -> Term:
        if names.bit_count() == 1:
            return Term(true=names) if rising[names.bit_length() - 1] else Term(false=names)
        parts = independent_parts([1 << i | partners[i] & names for i in indices(names)])
        if len(parts) > 1:
            return either(formula(union(part)) for part in parts)
        parts = independent_parts([names & ~partners[i] for i in indices(names)])
        assert len(parts) > 1, "the pairs in series of a read-once function form a cograph"
        return product(formula(union(part)) for part in parts)

    return formula(mask_of(rising)) if rising else ALWAYS
