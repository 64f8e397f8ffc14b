"""Bounds the fewest terms of a form that goes set by set, smaller minimal sets first.

These are the forms of Traldi (2006), Section 2. A set's cost is the fewest terms for "this set and
no earlier one". It depends only on which sets precede it, so the best order within one size is
found by dynamic programming over subsets (Held and Karp 1962). ``dense_lp`` bounds each cost from
both sides, and ``certificates.weights`` checks the lower bound in exact integers.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from sdpverify.certificates.weights import proved_for_region
from sdpverify.errors import TooLarge
from sdpverify.jobs.child import progress
from sdpverify.jobs.limits import Deadline
from sdpverify.model.bits import gather, indices, union
from sdpverify.model.families import minimal_by_size
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.terms import ALWAYS, FormKind, Term, product, renumbered
from sdpverify.registry import terms_of

from ..bounds import Bounds
from ..lower.dense_lp import DenseLp
from .incumbent import Incumbent

SMALLER_FIRST = "set by set, smaller sets first"
_MOST_OF_ONE_SIZE = 16
"""The table has an entry for each subset of the sets of one size."""
_MOST_COMPONENTS = 12
"""``dense_lp`` lists every state of the components in a set's remainders."""


class Cost(NamedTuple):
    lower: int
    terms: list[Term]


class Costs:
    """The fewest terms for "this set, and none of those"."""

    def __init__(self, form: FormKind, deadline: Deadline) -> None:
        self._grouped, self._deadline = form == "mvi", deadline
        self._solved: dict[tuple[int, ...], Cost] = {(): Cost(1, [ALWAYS])}

    def _negation(self, family: tuple[int, ...]) -> Cost:
        if family not in self._solved:
            size = union(family).bit_length()
            if size > _MOST_COMPONENTS:
                raise TooLarge(f"a set's remainders have over {_MOST_COMPONENTS} components")
            programme = DenseLp(family, self._grouped, negated=True)
            programme.close(self._deadline)
            lower = proved_for_region(programme.inside.tolist(), *programme.weights, self._grouped)
            self._solved[family] = Cost(max(lower, 1), programme.best)
        return self._solved[family]

    def _split(self, members: int, earlier: Iterable[int]) -> tuple[int, list[int], Cost]:
        left = minimal_by_size({other & ~members for other in earlier})
        alone = union(rest for rest in left if rest.bit_count() == 1)
        free = indices(union(left) ^ alone)
        family = tuple(sorted(gather(rest, free) for rest in left if not rest & alone))
        return alone, free, self._negation(family)

    def lower(self, members: int, earlier: Iterable[int]) -> int:
        return self._split(members, earlier)[2].lower

    def terms(self, members: int, earlier: Iterable[int]) -> list[Term]:
        alone, free, cost = self._split(members, earlier)
        return [product((Term(members, alone), renumbered(term, free))) for term in cost.terms]

    def best_order(self, equal: Sequence[int], smaller: Sequence[int]) -> tuple[int, list[int]]:
        """The least sum of lower bounds for ``equal``, after all ``smaller``, and its order."""
        if len(equal) > _MOST_OF_ONE_SIZE:
            raise TooLarge(f"over {_MOST_OF_ONE_SIZE} minimal sets have the same size")
        required = [minimal_by_size({other & ~each for other in smaller}) for each in equal]
        best: list[tuple[int, list[int]]] = [(0, [])]
        for listed in range(1, 1 << len(equal)):
            options = []
            for last in indices(listed):
                total, order = best[listed ^ 1 << last]
                total += self.lower(equal[last], [*required[last], *order])
                options.append((total, [*order, equal[last]]))
            best.append(min(options))
        return best[-1]


def optimise_smaller_first(incumbent: Incumbent, deadline: Deadline) -> Bounds:
    system, form = incumbent.system, incumbent.form
    sets = sorted(minimal_sets(system), key=int.bit_count)
    costs = Costs(form, deadline)
    incumbent.keep(Bounds(form, len(sets), constraint=SMALLER_FIRST))
    incumbent.offer_terms(terms_of("soda" if form == "mvi" else "beichelt-spross", system))
    order: list[int] = []
    for size, group in groupby(sets, key=int.bit_count):
        progress(f"ordering the sets of size {size}")
        total, best = costs.best_order(list(group), order)
        order += best
        lower = incumbent.bounds.lower + total - len(best)
        incumbent.keep(Bounds(form, lower, None, incumbent.bounds.best, SMALLER_FIRST))
    incumbent.offer_terms([t for i, each in enumerate(order) for t in costs.terms(each, order[:i])])
    return incumbent.bounds
