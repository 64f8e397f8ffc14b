"""Reads probabilities as exact fractions, sums terms with them, and prints them."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, InvalidOperation
from fractions import Fraction

from sdpverify.errors import InputError, excerpt, suggestion

from .bits import indices, lower_half
from .system import System
from .terms import Term

Number = str | float | Fraction | Decimal
Probabilities = Number | Mapping[str, Number]

DEFAULT_FAILURE = Fraction(1, 10)
MAX_DIGITS = 1000
_FEW_NAMES = 32
_MOST_REMEMBERED = 50_000


def exact_number(value: Number) -> Fraction:
    """The number as it was typed: 0.1 is one tenth. Also takes ``n/d`` and percentages."""
    if isinstance(value, Fraction):
        return value
    text = str(value).strip()
    top, slash, bottom = text.removesuffix("%").partition("/")
    try:
        parts = [Decimal(top), Decimal(bottom if slash else 1)]
    except InvalidOperation:
        raise InputError(f"{excerpt(text)} is not a number") from None
    if "_" in text or not all(part.is_finite() for part in parts) or not parts[1]:
        raise InputError(f"{excerpt(text)} is not a number")
    if len(text) > MAX_DIGITS or any(abs(part.adjusted()) > MAX_DIGITS for part in parts):
        raise InputError(f"{excerpt(text)} needs more than {MAX_DIGITS} digits")
    return Fraction(parts[0]) / Fraction(parts[1]) / (100 if text.endswith("%") else 1)


def exact_probability(value: Number) -> Fraction:
    number = exact_number(value)
    if not 0 <= number <= 1:
        raise InputError(f"the probability {excerpt(str(value))} is not between 0 and 1")
    return number


def probabilities_of(
    system: System, p: Probabilities | None = None, q: Probabilities | None = None
) -> tuple[list[Fraction], tuple[str, ...]]:
    """For each name the probability that it is true, and notices about what was assumed.

    ``p`` (works) and ``q`` (fails) are each one number or a mapping by name. A mapping wins over
    everything else. One number fills in what the system's own probabilities leave open, or
    replaces them if they leave nothing open.
    """
    listed, uniform = _given_failures(system, p, q)
    own, notices = system.failure, []
    if uniform is not None and own:
        if all(name in own for name in system.names):
            own = {}
            notices.append("the given probability replaces the system's own")
        else:
            notices.append("the given probability applies only where the system has none")
    failure = {**own, **listed}
    lacking = [name for name in system.names if name not in failure]
    if lacking and uniform is None:
        if failure or system.unevaluated:
            raise InputError(
                f"{len(lacking)} component(s) of {system.name} have no probability, "
                f"{lacking[0]!r} among them; give one for the rest with -p or -q"
            )
        notices.append("no probabilities given: each component works with probability 0.9")
    rest = DEFAULT_FAILURE if uniform is None else uniform
    fails = [failure.get(name, rest) for name in system.names]
    return (fails if system.sense == "cuts" else [1 - each for each in fails]), tuple(notices)


def _given_failures(
    system: System, p: Probabilities | None, q: Probabilities | None
) -> tuple[dict[str, Fraction], Fraction | None]:
    """The probabilities of failing that are given by name, and the one for all, if any."""
    listed: dict[str, Fraction] = {}
    uniform: list[Fraction] = []
    for given, works in ((p, True), (q, False)):
        if isinstance(given, Mapping):
            for key, value in given.items():
                name, probability = str(key), exact_probability(value)
                if name not in system.names:
                    hint = suggestion(name, system.names)
                    raise InputError(f"{name!r} is not a component of {system.name}{hint}")
                if name in listed:
                    raise InputError(f"{name!r} is given both a p and a q")
                listed[name] = 1 - probability if works else probability
        elif given is not None:
            uniform.append(1 - exact_probability(given) if works else exact_probability(given))
    if len(uniform) > 1:
        raise InputError("give either p or q, not both")
    return listed, uniform[0] if uniform else None


class TermSum:
    """A running exact sum of term probabilities, each taken as the product of its factors."""

    def __init__(self, probabilities: Sequence[Fraction]) -> None:
        # Integers over powers of one denominator: Fraction would take a gcd at every step.
        self._scale = math.lcm(*(probability.denominator for probability in probabilities))
        weights = [int(probability * self._scale) for probability in probabilities]
        self._up = _Products(weights)
        self._down = _Products([self._scale - weight for weight in weights])
        self._by_size: defaultdict[int, int] = defaultdict(int)
        self._lower = lower_half(len(probabilities))
        self._of_groups: dict[tuple[int, ...], tuple[int, int]] = {}

    def ratio(self, term: Term) -> tuple[int, int]:
        """One term's probability, as a numerator and a denominator."""
        weight, size = self._weigh(term)
        return weight, self._scale**size

    def _weigh(self, term: Term) -> tuple[int, int]:
        true, false, groups, nested = term
        up, down, lower = self._up, self._down, self._lower
        weight, size = self._of_groups.get(groups) or self._weigh_groups(groups)
        weight *= up[true & lower] * up[true & ~lower] * down[false & lower] * down[false & ~lower]
        size += true.bit_count() + false.bit_count()
        for inner_weight, members in map(self._weigh, nested) if nested else ():
            weight *= self._scale**members - inner_weight
            size += members
        return weight, size

    def _weigh_groups(self, groups: tuple[int, ...]) -> tuple[int, int]:
        if len(self._of_groups) > _MOST_REMEMBERED:
            self._of_groups.clear()
        weight = math.prod(self._scale ** group.bit_count() - self._up[group] for group in groups)
        return self._of_groups.setdefault(groups, (weight, sum(map(int.bit_count, groups))))

    def add(self, terms: Iterable[Term]) -> TermSum:
        for weight, size in map(self._weigh, terms):
            self._by_size[size] += weight
        return self

    def total(self) -> Fraction:
        top = max(self._by_size, default=0)
        scaled = sum(part * self._scale ** (top - size) for size, part in self._by_size.items())
        return Fraction(scaled, self._scale**top)


class _Products(dict[int, int]):
    """The product of the weights in a mask, remembered for the masks that recur."""

    def __init__(self, weights: Sequence[int]) -> None:
        self._weights = weights

    def __missing__(self, mask: int) -> int:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        weights = map(self._weights.__getitem__, indices(mask))
        if mask.bit_count() > _FEW_NAMES:  # Such a product is long, and seldom met again.
            return math.prod(pow(weight, times) for weight, times in Counter(weights).items())
        return self.setdefault(mask, math.prod(weights))


def fraction_text(value: Fraction) -> str:
    """``n/d`` at any length. It goes through Decimal, since ``str`` refuses a very long int."""
    return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}"


def decimal_text(value: Fraction, digits: int = 12) -> str:
    """The value to this many significant digits, however small it is."""
    context = Context(prec=digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return f"{context.divide(Decimal(value.numerator), Decimal(value.denominator)):g}"


def outward_floats(low: Fraction, high: Fraction) -> list[float]:
    """The interval's ends as floats, rounded outwards."""
    below, above = float(low), float(high)
    return [
        below if below <= low else math.nextafter(below, -math.inf),
        above if above >= high else math.nextafter(above, math.inf),
    ]
