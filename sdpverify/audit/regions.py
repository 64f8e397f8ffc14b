"""Writes a set of states, given as a BDD, as disjoint terms."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from sdpverify.minimum.lower.read_once import read_once_term
from sdpverify.model.bits import mask_of, singles
from sdpverify.model.terms import FormKind, Term, negation, product
from sdpverify.oracle.diagram import Diagram, Node


def region_terms(diagram: Diagram, region: Node, kind: FormKind) -> Iterator[Term]:
    """Terms that partition the region, each greedily made as large as possible.

    A region that is one term comes out as one.
    """
    if kind != "svi" and region != diagram.false:
        whole = read_once_term(diagram, region)
        if isinstance(whole, Term) and (kind == "gsdp" or not whole.nested):
            yield whole
            return
    while region != diagram.false:
        term = _widest(diagram, region, kind != "svi")
        yield term
        region &= ~diagram.term(term)


def _widest(diagram: Diagram, region: Node, grouped: bool) -> Term:
    def term_of(groups: list[int]) -> Term:
        return product([Term(true), *(negation(Term(group)) for group in groups)])

    def fits(groups: list[int]) -> bool:
        return bool(diagram.term(term_of(groups)) & ~region == diagram.false)

    true = diagram.witness(region)  # Minimal, so none of its names can be dropped.
    negated = singles(mask_of(diagram.support(region)) & ~true)
    for bit in negated.copy():
        if fits(fewer := [group for group in negated if group != bit]):
            negated = fewer
    while grouped:
        merges = (
            [*(group for group in negated if group not in pair), pair[0] | pair[1]]
            for pair in combinations(negated, 2)
        )
        if (merged := next(filter(fits, merges), None)) is None:
            break
        negated = merged
    return term_of(negated)
