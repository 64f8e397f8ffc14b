"""Negation by absorption and pivoting.

"This set and no earlier one" is the set itself times the negation of the minimal relative
complements. That negation is a product over the parts that share no name, and a part is split on
its most frequent name, the first in name order on a tie. With multiple-variable inversion, names
that always occur together are pivoted on, and negated, as one group.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import and_
from typing import NamedTuple

from sdpverify.model.algorithm import Negation
from sdpverify.model.bits import singles
from sdpverify.model.families import independent_parts
from sdpverify.model.remainders import Remainders
from sdpverify.model.terms import Term

Family = tuple[int, ...]
Product = tuple[int, int, tuple[int, ...]]

_LISTED = 64
"""Plans with at most this many products keep them in a list; longer ones are streamed."""
_MEMO_LIMIT = 1_500_000


class Plan(NamedTuple):
    """The negation of a family: its size, and how to write it out.

    Short ones have ``products``. A long one is the sum over ``cases`` of the products of plans.
    """

    size: int
    products: list[Product] | None
    cases: tuple[tuple[Plan, ...], ...] = ()


def _listed(products: list[Product]) -> Plan:
    return Plan(len(products), products)


def _sum_of_products(*cases: tuple[Plan, ...]) -> Plan:
    size = 0
    for factors in cases:
        ways = 1
        for factor in factors:
            ways *= factor.size
        size += ways
    if size > _LISTED:
        return Plan(size, None, cases)
    products: list[Product] = []
    for factors in cases:
        partial = factors[0].products or []
        for factor in factors[1:]:
            partial = _times(partial, factor.products or [])
        products += partial
    return Plan(size, products)


def _times(left: list[Product], right: list[Product]) -> list[Product]:
    return [(t | u, f | g, a + b) for t, f, a in left for u, g, b in right]


def _batches(factors: tuple[Plan, ...], prefix: list[Product]) -> Iterator[list[Product]]:
    """``prefix`` times all the plans, in lists of bounded length."""
    waiting = [(factors, prefix)]
    while waiting:
        factors, prefix = waiting.pop()
        if not factors:
            yield prefix
        elif len(prefix) > _LISTED:
            waiting += [
                (factors, prefix[len(prefix) // 2 :]),
                (factors, prefix[: len(prefix) // 2]),
            ]
        elif factors[0].products is not None:
            waiting.append((factors[1:], _times(prefix, factors[0].products)))
        else:
            waiting += [(case + factors[1:], prefix) for case in reversed(factors[0].cases)]


class Pivoter:
    """Negates families, remembering each part.

    ``choose`` replaces the rule for the pivot. It must give names that are in series in the part.
    """

    def __init__(self, grouped: bool, choose: Callable[[Family], int] | None = None) -> None:
        self._grouped, self._choose = grouped, choose or self._most_frequent
        self._plans: dict[Family, Plan] = {}

    def expand(self, sets: Sequence[int]) -> Iterator[Term]:
        remainders, new = Remainders(sets), tuple.__new__
        for row, members in enumerate(sets):
            alone, rest = remainders.of(members, (1 << row) - 1)
            for batch in _batches(self._factors(rest), [(members, alone, ())]):
                # Term's own constructor would double the cost of this loop.
                yield from [new(Term, (true, false, groups, ())) for true, false, groups in batch]

    def _factors(self, family: Sequence[int]) -> tuple[Plan, ...]:
        plans, found = self._plans, []
        for part in independent_parts(family):
            key = tuple(sorted(part))
            plan = plans.get(key)
            if plan is None:
                if len(plans) > _MEMO_LIMIT:
                    plans.clear()
                plan = plans[key] = self._split(key) if len(key) > 1 else self._one(key[0])
            found.append(plan)
        return tuple(found)

    def _one(self, members: int) -> Plan:
        if self._grouped and members & (members - 1):
            return _listed([(0, 0, (members,))])
        return _listed([(members & (bit - 1), bit, ()) for bit in singles(members)])

    def _split(self, family: Family) -> Plan:
        pivot = self._choose(family)
        without, shrunk, alone = [], [], 0
        for members in family:
            if not members & pivot:
                without.append(members)
            elif (rest := members ^ pivot) & (rest - 1):
                shrunk.append(rest)
            else:
                alone |= rest
        remaining = shrunk.copy()
        for members in without:
            if not members & alone:
                for smaller in shrunk:
                    if smaller & members == smaller:
                        break
                else:
                    remaining.append(members)
        return _sum_of_products(
            (self._one(pivot), *self._factors(without)),
            (Plan(1, [(pivot, alone, ())]), *self._factors(remaining)),
        )

    def _most_frequent(self, family: Family) -> int:
        # tiers[k] holds the names that are in more than k sets.
        tiers = [0]
        for members in family:
            for k, tier in enumerate(tiers):
                tiers[k] = tier | members
                members &= tier
                if not members:
                    break
            else:
                tiers.append(members)
        name = tiers[-1] & -tiers[-1]
        if not self._grouped:
            return name
        return reduce(and_, (members for members in family if members & name), tiers[-1])


SVI_NEGATION = Negation("svi", lambda sets: Pivoter(grouped=False).expand(sets))
MVI_NEGATION = Negation("mvi", lambda sets: Pivoter(grouped=True).expand(sets))
