"""Computes certified bounds on a system's probability, for when the exact value is out of reach.

They rest on Harris' inequality: two monotone increasing events of independent components are never
negatively correlated. Every rounding goes outwards.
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


def narrowing_intervals(system: System, probabilities: Sequence[Fraction]) -> Iterator[Interval]:
    """Intervals around the probability that the system is true, each no wider than the last."""
    if isinstance(system.structure, SetFamily):
        yield from _from_sets(system.structure.sets, probabilities)
        return
    everything = (1 << len(probabilities)) - 1
    against = [1 - probability for probability in probabilities]
    paths = _packing(system.holds, probabilities)
    cuts = _packing(lambda false: not system.holds(everything ^ false), against)
    low, high = Fraction(0), Fraction(1)
    for no_path, no_cut in zip_longest(paths, cuts):
        low = low if no_path is None else 1 - no_path
        high = high if no_cut is None else no_cut
        yield low, high


def proved_part(
    terms: Iterable[Term], probabilities: Sequence[Fraction], fits: Callable[[Term], bool]
) -> Fraction:
    """The total probability of the terms that ``fits`` accepts and that overlap no term kept.

    Nested and malformed terms are skipped. A negated name or group can only turn false as more
    components become true. So two terms overlap exactly if both hold in the state where just their
    unnegated names are true.
    """
    kept: list[Term] = []
    for term in terms:
        if term.nested or not term.is_well_formed(len(probabilities)):
            continue
        unparted = (t for t in kept if not (t.true & term.false or t.false & term.true))
        if fits(term) and not any(
            other.holds(least := other.true | term.true) and term.holds(least) for other in unparted
        ):
            kept.append(term)
    return TermSum(probabilities).add(kept).total()


class _Rounded:
    """Probabilities of sets, with every rounding in one direction."""

    def __init__(self, probabilities: Sequence[Fraction], context: Context) -> None:
        self._context = context
        self._probabilities = [
            context.divide(each.numerator, each.denominator) for each in probabilities
        ]
        self._uniform = len(set(probabilities)) == 1
        self._known: dict[int, Decimal] = {}

    def all_of(self, members: int) -> Decimal:
        key = members.bit_count() if self._uniform else members
        if key not in self._known:
            factors = map(self._probabilities.__getitem__, indices(members))
            self._known[key] = reduce(self._context.multiply, factors, Decimal(1))
        return self._known[key]

    def any_of(self, independent: Iterable[Decimal]) -> Fraction:
        total, context = Decimal(0), self._context
        for probability in independent:
            total = min(context.fma(probability, context.subtract(1, total), total), Decimal(1))
        return Fraction(total)


def _from_sets(sets: Sequence[int], probabilities: Sequence[Fraction]) -> Iterator[Interval]:
    above, below = _Rounded(probabilities, _UP), _Rounded(probabilities, _DOWN)
    false_below = _Rounded([1 - probability for probability in probabilities], _DOWN)
    high = above.any_of(map(above.all_of, sets))  # Esary and Proschan's bound.
    yield Fraction(below.all_of(max(sets, key=above.all_of)) if sets else 0), high
    parts = independent_parts(sets)

    def total(values: Iterable[Decimal]) -> Decimal:
        return reduce(_DOWN.add, values, Decimal(0))

    def as_only_set(part: list[int]) -> Decimal:
        """A lower bound for a part: the probability that its true components are exactly a set."""
        names = union(part)
        return total(_DOWN.multiply(below.all_of(s), false_below.all_of(names ^ s)) for s in part)

    def as_first_set(part: list[int]) -> Decimal:
        """A lower bound for a part: a sum of lower bounds on P(a set and no likelier one)."""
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


def _packing(holds: Callable[[int], bool], probabilities: Sequence[Fraction]) -> Iterator[Fraction]:
    """The probability that no set is wholly true, for a growing list of disjoint sets.

    Each is a minimal set of the function ``holds``, picked greedily from the unused components.
    """
    unused = sorted(range(len(probabilities)), key=probabilities.__getitem__)
    none, exact = Fraction(1), TermSum(probabilities)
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
