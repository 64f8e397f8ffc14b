"""Certified bounds on a system's probability, for when the exact value is out of reach.

All rest on Harris' inequality: two events that both grow with the true components are positively
correlated. Every rounding goes outwards.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cache

from sdpverify.model.bits import mask_of
from sdpverify.model.probability import TermSum
from sdpverify.model.system import SetFamily, System
from sdpverify.model.terms import Term

Interval = tuple[Fraction, Fraction]

_UP = Context(prec=40, rounding=ROUND_CEILING, Emin=MIN_EMIN, Emax=MAX_EMAX)
_DOWN = Context(prec=40, rounding=ROUND_FLOOR, Emin=MIN_EMIN, Emax=MAX_EMAX)
_LEADING_SETS = 512


def narrowing_intervals(system: System, chances: Sequence[Fraction]) -> Iterator[Interval]:
    """Ever narrower intervals round the probability that the system is true."""
    if isinstance(system.structure, SetFamily):
        yield from _from_sets(system.structure.sets, chances)
        return
    everything = (1 << len(chances)) - 1
    against = [1 - chance for chance in chances]
    # Sets that share no component are independent.
    low = 1 - _none_of_a_packing(system.holds, chances)
    yield low, Fraction(1)
    yield low, _none_of_a_packing(lambda false: not system.holds(everything ^ false), against)


def _from_sets(sets: Sequence[int], chances: Sequence[Fraction]) -> Iterator[Interval]:
    exact = TermSum(chances)

    @cache
    def above(members: int) -> Decimal:
        return _UP.divide(*exact.ratio(Term(members)))

    high = low = Decimal(0)
    for members in sets:  # Esary and Proschan's bound.
        high = min(_UP.fma(above(members), _UP.subtract(1, high), high), Decimal(1))
    likeliest = sorted(sets, key=above, reverse=True)[:_LEADING_SETS]
    for count, members in enumerate(likeliest):
        alone = _DOWN.divide(*exact.ratio(Term(members)))
        for earlier in likeliest[:count]:
            alone = _DOWN.multiply(alone, _DOWN.subtract(1, above(earlier & ~members)))
        low = _DOWN.add(low, alone)
        if not count & (count + 1):
            yield Fraction(low), Fraction(high)
    yield Fraction(low), Fraction(high)


def _none_of_a_packing(holds: Callable[[int], bool], chances: Sequence[Fraction]) -> Fraction:
    """The probability that none of some disjoint minimal sets of ``holds`` is wholly true."""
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
    return none
