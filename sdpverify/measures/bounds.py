"""Certified bounds on a system's probability, for when the exact value is out of reach.

They rest on Harris' inequality: two events that both grow with the true components are positively
correlated. Every rounding goes outwards.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import reduce
from itertools import zip_longest
from math import isqrt

from sdpverify.model.bits import indices, mask_of, union
from sdpverify.model.families import independent_parts
from sdpverify.model.probability import TermSum
from sdpverify.model.system import SetFamily, System
from sdpverify.model.terms import Term

Interval = tuple[Fraction, Fraction]

_UP = Context(prec=40, rounding=ROUND_CEILING, Emin=MIN_EMIN, Emax=MAX_EMAX)
_DOWN = Context(prec=40, rounding=ROUND_FLOOR, Emin=MIN_EMIN, Emax=MAX_EMAX)
_LEADING_SETS = 800


def narrowing_intervals(system: System, chances: Sequence[Fraction]) -> Iterator[Interval]:
    """Ever narrower intervals round the probability that the system is true."""
    if isinstance(system.structure, SetFamily):
        yield from _from_sets(system.structure.sets, chances)
        return
    everything = (1 << len(chances)) - 1
    against = [1 - chance for chance in chances]
    paths = _packing(system.holds, chances)
    cuts = _packing(lambda false: not system.holds(everything ^ false), against)
    low, high = Fraction(0), Fraction(1)
    for no_path, no_cut in zip_longest(paths, cuts):
        low = low if no_path is None else 1 - no_path
        high = high if no_cut is None else no_cut
        yield low, high


def proved_part(
    terms: Iterable[Term], chances: Sequence[Fraction], fits: Callable[[Term], bool]
) -> Fraction:
    """The probability of those terms that ``fits`` accepts and that meet no earlier one.

    Nothing is taken on trust. What a term negates can only hold less as components come true, so
    two terms meet exactly if both hold in the least state that has the plain names of both.
    """
    kept: list[Term] = []
    for term in terms:
        if term.nested or not term.is_well_formed(len(chances)):
            continue
        unparted = (t for t in kept if not (t.true & term.false or t.false & term.true))
        if fits(term) and not any(
            other.holds(least := other.true | term.true) and term.holds(least) for other in unparted
        ):
            kept.append(term)
    return TermSum(chances).add(kept).total()


class _Rounded:
    """Probabilities of sets, with every rounding in one direction."""

    def __init__(self, chances: Sequence[Fraction], context: Context) -> None:
        self._context = context
        self._chances = [context.divide(each.numerator, each.denominator) for each in chances]
        self._uniform = len(set(chances)) == 1
        self._known: dict[int, Decimal] = {}

    def all_of(self, members: int) -> Decimal:
        key = members.bit_count() if self._uniform else members
        if key not in self._known:
            factors = map(self._chances.__getitem__, indices(members))
            self._known[key] = reduce(self._context.multiply, factors, Decimal(1))
        return self._known[key]

    def any_of(self, independent: Iterable[Decimal]) -> Fraction:
        total, context = Decimal(0), self._context
        for chance in independent:
            total = min(context.fma(chance, context.subtract(1, total), total), Decimal(1))
        return Fraction(total)


def _from_sets(sets: Sequence[int], chances: Sequence[Fraction]) -> Iterator[Interval]:
    above, below = _Rounded(chances, _UP), _Rounded(chances, _DOWN)
    false_below = _Rounded([1 - chance for chance in chances], _DOWN)
    high = above.any_of(map(above.all_of, sets))  # Esary and Proschan's bound.
    yield Fraction(below.all_of(max(sets, key=above.all_of)) if sets else 0), high
    parts = independent_parts(sets)

    def total(values: Iterable[Decimal]) -> Decimal:
        return reduce(_DOWN.add, values, Decimal(0))

    def as_only_set(part: list[int]) -> Decimal:
        """The states in which one set is true and the rest of its part is false."""
        names = union(part)
        return total(_DOWN.multiply(below.all_of(s), false_below.all_of(names ^ s)) for s in part)

    def as_first_set(part: list[int]) -> Decimal:
        """The states in which one of the likeliest sets is true, and no likelier one."""
        likeliest = sorted(part, key=above.all_of, reverse=True)[
            : _LEADING_SETS // isqrt(len(parts))
        ]
        return total(
            reduce(
                _DOWN.multiply,
                (
                    _DOWN.subtract(1, above.all_of(earlier & ~members))
                    for earlier in likeliest[:place]
                ),
                below.all_of(members),
            )
            for place, members in enumerate(likeliest)
        )

    lows = list(map(as_first_set, parts))
    yield below.any_of(lows), high
    yield below.any_of(map(max, lows, map(as_only_set, parts))), high


def _packing(holds: Callable[[int], bool], chances: Sequence[Fraction]) -> Iterator[Fraction]:
    """The probability that none of ever more disjoint minimal sets of ``holds`` is wholly true."""
    unused = sorted(range(len(chances)), key=chances.__getitem__)
    none, exact = Fraction(1), TermSum(chances)
    while none and holds(state := mask_of(unused)):
        waiting = [unused]
        while waiting:  # Drop the unlikeliest components first, many at a time where possible.
            block = waiting.pop()
            if holds(state & ~mask_of(block)):
                state &= ~mask_of(block)
            elif len(block) > 1:
                waiting += [block[len(block) // 2 :], block[: len(block) // 2]]
        none *= 1 - Fraction(*exact.ratio(Term(state)))
        unused = [i for i in unused if not state >> i & 1]
        yield none
