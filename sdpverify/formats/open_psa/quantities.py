"""Does arithmetic on numbers that have a unit of time, with exp, log and powers to 30 digits."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from sdpverify.errors import InputError
from sdpverify.model.probability import Number, exact_number

DIGITS = 30
HOURS = {
    "seconds": Fraction(1, 3600),
    "minutes": Fraction(1, 60),
    "hours": Fraction(1),
    "days": Fraction(24),
    "years": Fraction(8760),
}
FIT = Fraction(1, 10**9)
"""One failure in 10^9 hours. A time with no unit beside such a rate is in hours."""
_WIDE = Context(prec=3 * DIGITS)


class Quantity(NamedTuple):
    """A number with a unit. In the unit hours ** ``power``, its value is ``number * scale``.

    A number with no unit is taken to be in the unit of the values that it is combined with.
    ``mixed`` says that this unit was not hours, though the author may have meant hours.
    """

    number: Fraction
    power: int = 0
    scale: Fraction = Fraction(1)
    mixed: bool = False


UNITS = {
    **{name: Quantity(Fraction(1), 1, hours) for name, hours in HOURS.items()},
    **{f"{name}-1": Quantity(Fraction(1), -1, 1 / hours) for name, hours in HOURS.items()},
    "fit": Quantity(Fraction(1), -1, FIT),
    **dict.fromkeys(("bool", "int", "float", "demands"), Quantity(Fraction(1))),
}


def time_unit(word: str) -> Quantity | None:
    """The unit that a word such as ``h``, ``hrs`` or ``years`` names. ``m`` could be months."""
    word = {"hr": "hours", "yr": "years", "a": "years"}.get(word.removesuffix("s"), word)
    return next((UNITS[name] for name in HOURS if name.startswith(word) and word != "m"), None)


def typed_time(given: Number) -> Quantity:
    """The mission time as the user gave it: ``100``, ``100h`` or ``2 years``."""
    typed = re.fullmatch(r"(.*[\d.])\s*([a-z]+)", given) if isinstance(given, str) else None
    number = exact_number(typed[1] if typed else given)
    if number < 0:
        raise InputError("the mission time must not be negative")
    if not (unit := time_unit(typed[2]) if typed else Quantity(number)):
        raise InputError(f"the mission time's unit must be one of {', '.join(HOURS)}")
    return unit._replace(number=number)


def in_unit(value: Quantity, unit: Quantity) -> Quantity:
    """The value converted to ``unit`` if it has that dimension; otherwise its number is kept."""
    if value.power == unit.power:
        return value._replace(number=value.number * value.scale / unit.scale, scale=unit.scale)
    return unit._replace(number=value.number, mixed=value.mixed) if unit.power else value


def times(factors: Sequence[Quantity]) -> Quantity:
    number, power, scale = Fraction(1), 0, Fraction(1)
    for factor in factors:
        number, power, scale = number * factor.number, power + factor.power, scale * factor.scale
    mixed = any(factor.mixed for factor in factors)
    return Quantity(number, power, scale, mixed) if power else Quantity(number * scale, mixed=mixed)


def inverse(value: Quantity) -> Quantity:
    return value._replace(number=1 / value.number, power=-value.power, scale=1 / value.scale)


def alike(values: Sequence[Quantity]) -> tuple[list[Fraction], Quantity]:
    """The numbers in one unit, so that they can be added or compared, and that unit."""
    dimensioned = [value for value in values if value.power]
    if len({value.power for value in dimensioned}) > 1:
        raise ValueError("mixes units: it sets a time beside a rate")
    unit = dimensioned[0] if len({v.scale for v in dimensioned}) == 1 else Quantity(Fraction(1))
    unit = unit._replace(power=dimensioned[0].power if dimensioned else 0)
    bare = any(not v.power and v.number for v in values)
    mixed = any(v.mixed for v in values) or (bare and any(v.scale != 1 for v in values))
    numbers = [v.number * v.scale / unit.scale if v.power else v.number for v in values]
    return numbers, unit._replace(mixed=mixed)


def pure(value: Quantity) -> Quantity:
    """The value with its unit dropped, as if a number written with no unit had cancelled it."""
    if value.scale == FIT:
        return Quantity(value.number * FIT, mixed=value.mixed)
    return Quantity(value.number, mixed=value.mixed or (bool(value.power) and value.scale != 1))


def _decimal(number: Fraction) -> Decimal:
    return _WIDE.divide(number.numerator, number.denominator)


def _bounded(number: Decimal) -> Fraction:
    if number.adjusted() > 1000:
        raise ValueError("gives too large a number")
    return Fraction(number) if number.adjusted() > -1000 else Fraction(0)


def exp(number: Fraction) -> Fraction:
    return _bounded(_WIDE.exp(_decimal(max(min(number, Fraction(3000)), Fraction(-3000)))))


def log(number: Fraction) -> Fraction:
    if number <= 0:
        raise ValueError("takes the logarithm of a number that is not positive")
    return _bounded(_WIDE.ln(_decimal(number)))


def power(base: Fraction, exponent: Fraction) -> Fraction:
    if base == 0 and exponent < 0:
        raise ValueError("divides by zero")
    if exponent.denominator == 1 and abs(exponent) <= 8:
        return base**exponent.numerator
    if base < 0 and exponent.denominator != 1:
        raise ValueError("takes a root of a negative number")
    sign = -1 if base < 0 and exponent.numerator % 2 else 1
    return sign * exp(exponent * log(abs(base))) if base else Fraction(0)


def one_minus_exp(exposure: Fraction) -> Fraction:
    """1 - exp(-exposure) to 30 significant digits, however small the exposure."""
    lost = max(0, exposure.denominator.bit_length() - exposure.numerator.bit_length()) // 3
    wide = Context(prec=DIGITS + lost + 5)
    exposure = min(exposure, Fraction(1000))
    survival = wide.exp(wide.divide(-exposure.numerator, exposure.denominator))
    return Fraction(Context(prec=DIGITS).subtract(1, survival))


def rounded(number: Fraction) -> Fraction:
    return Fraction(Context(prec=DIGITS).divide(number.numerator, number.denominator))
