"""Defines Open-PSA's arithmetic, its lifetime models and the means of its random deviates.

Each takes its arguments' values, and raises ValueError with the cause if they make no sense.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from .quantities import Quantity, alike, exp, inverse, log, one_minus_exp, power, pure, times

Values = Sequence[Quantity]


class Operation(NamedTuple):
    """``arities`` is empty for one or more arguments. An ``inexact`` result is rounded."""

    apply: Callable[[Values], Quantity]
    arities: tuple[int, ...] = ()
    inexact: bool = False


def _in_one_unit(combine: Callable[[list[Fraction]], Fraction]) -> Callable[[Values], Quantity]:
    def apply(values: Values) -> Quantity:
        numbers, unit = alike(values)
        return unit._replace(number=combine(numbers))

    return apply


def _unitless(function: Callable[..., Fraction | int | bool]) -> Callable[[Values], Quantity]:
    def apply(values: Values) -> Quantity:
        bare = list(map(pure, values))
        result = Fraction(function(*(value.number for value in bare)))
        return Quantity(result, mixed=any(value.mixed for value in bare))

    return apply


def _comparison(holds: Callable[[Fraction, Fraction], bool]) -> Operation:
    def apply(values: Values) -> Quantity:
        numbers, unit = alike(values)
        return Quantity(Fraction(holds(*numbers)), mixed=unit.mixed)

    return Operation(apply, (2,))


_add = _in_one_unit(lambda numbers: sum(numbers, Fraction(0)))
_sub = _in_one_unit(lambda numbers: numbers[0] - sum(numbers[1:]))
_mean = _in_one_unit(lambda numbers: sum(numbers, Fraction(0)) / len(numbers))


def _div(values: Values) -> Quantity:
    if not all(value.number for value in values[1:]):
        raise ValueError("divides by zero")
    return times([values[0], *map(inverse, values[1:])])


def _exposure(rate: Quantity, time: Quantity) -> Quantity:
    if min(rate.number, time.number) < 0:
        raise ValueError("has a negative rate or time")
    if rate.power and time.power and rate.power + time.power:
        raise ValueError("needs a rate and a time, but their units say otherwise")
    return pure(times([rate, time]))


def _exponential(values: Values) -> Quantity:
    if len(values) == 4:
        return _glm(values)
    exposure = _exposure(*values)
    return exposure._replace(number=one_minus_exp(exposure.number))


def _glm(values: Values) -> Quantity:
    """Failure on demand with probability gamma, then failure and repair at constant rates."""
    gamma, time = values[0].number, values[3]
    (failure, repair), unit = alike(values[1:3])
    if not 0 <= gamma <= 1 or min(failure, repair) < 0:
        raise ValueError("needs a probability, two rates and a time, none of them negative")
    exposure = _exposure(unit._replace(number=failure + repair), time)
    limit = failure / (failure + repair) if failure else Fraction(0)
    return exposure._replace(number=gamma + (limit - gamma) * one_minus_exp(exposure.number))


def _weibull(values: Values) -> Quantity:
    (scale, shift, time), unit = alike([values[0], values[2], values[3]])
    shape = values[1].number
    if min(scale, shape) <= 0 or time < 0:
        raise ValueError("needs a positive scale and shape, and a time that is not negative")
    age = max(time - shift, Fraction(0)) / scale
    return Quantity(one_minus_exp(power(age, shape)), mixed=unit.mixed)


def _periodic_test(values: Values) -> Quantity:
    """The unavailability, from a failure rate, test interval, time of the first test, and time.

    Each test repairs at once. At the very time of a test, the repair has not yet happened.
    """
    (interval, first, time), unit = alike(values[1:])
    if interval <= 0 or min(first, time) < 0:
        raise ValueError("needs a positive interval, and times that are not negative")
    untested = time if time <= first else (time - first) % interval or interval
    return _exponential([values[0], unit._replace(number=untested)])


def _uniform_mean(values: Values) -> Quantity:
    (low, high), _ = alike(values)
    if low > high:
        raise ValueError("has its minimum above its maximum")
    return _mean(values)


def _normal_mean(values: Values) -> Quantity:
    if values[1].number < 0:
        raise ValueError("has a negative standard deviation")
    return values[0]


def _lognormal_mean(values: Values) -> Quantity:
    """The mean, from (mean, error factor, level) or, as SCRAM allows, from (mu, sigma)."""
    if len(values) == 2:
        return Quantity(exp(_normal_mean(values).number + values[1].number ** 2 / 2))
    mean, error_factor, level = (value.number for value in values)
    if mean <= 0 or error_factor < 1 or not 0 < level < 1:
        raise ValueError(
            "needs a positive mean, an error factor from 1 up, and a level within 0 and 1"
        )
    return values[0]


def _gamma_mean(values: Values) -> Quantity:
    shape, scale = values
    if min(shape.number, scale.number) <= 0:
        raise ValueError("needs a positive shape and scale")
    return scale._replace(number=shape.number * scale.number)


def _beta_mean(alpha: Fraction, beta: Fraction) -> Fraction:
    if min(alpha, beta) <= 0:
        raise ValueError("needs positive shapes")
    return alpha / (alpha + beta)


def _bins(values: Values) -> list[tuple[Fraction, Fraction]]:
    """Each bin's bounds. ``values`` are the first bound, then each bin's upper bound and value."""
    bins = list(pairwise(value.number for value in (values[0], *values[1::2])))
    if len(values) < 3 or len(values) % 2 == 0 or any(low >= high for low, high in bins):
        raise ValueError("needs a lower bound, and bins whose bounds rise")
    return bins


def _weighted_mean(numbers: Sequence[Fraction], weights: Sequence[Fraction]) -> Fraction:
    if min(weights) < 0 or not any(weights):
        raise ValueError("needs weights that are not negative, and not all zero")
    return sum(map(operator.mul, numbers, weights), Fraction(0)) / sum(weights)


def _histogram_of_values(values: Values) -> Quantity:
    """The mean by the specification: the bins' values, weighted by their widths."""
    widths = [high - low for low, high in _bins(values)]
    numbers, unit = alike(values[2::2])
    return unit._replace(number=_weighted_mean(numbers, widths))


def _histogram_of_weights(values: Values) -> Quantity:
    """The mean as SCRAM takes it: the bins' midpoints, weighted by their values."""
    midpoints = [(low + high) / 2 for low, high in _bins(values)]
    return Quantity(_weighted_mean(midpoints, [value.number for value in values[2::2]]))


DEVIATES = {
    "uniform-deviate": Operation(_uniform_mean, (2,)),
    "normal-deviate": Operation(_normal_mean, (2,)),
    "lognormal-deviate": Operation(_lognormal_mean, (3, 2)),
    "gamma-deviate": Operation(_gamma_mean, (2,)),
    "beta-deviate": Operation(_unitless(_beta_mean), (2,)),
    "histogram": Operation(_histogram_of_values),
}
OPERATIONS = {
    "neg": Operation(lambda v: v[0]._replace(number=-v[0].number), (1,)),
    "abs": Operation(lambda v: v[0]._replace(number=abs(v[0].number)), (1,)),
    "add": Operation(_add),
    "sub": Operation(_sub),
    "mul": Operation(times),
    "div": Operation(_div),
    "min": Operation(_in_one_unit(min)),
    "max": Operation(_in_one_unit(max)),
    "mean": Operation(_mean),
    "floor": Operation(_unitless(math.floor), (1,)),
    "ceil": Operation(_unitless(math.ceil), (1,)),
    "exp": Operation(_unitless(exp), (1,), True),
    "log": Operation(_unitless(log), (1,), True),
    "log10": Operation(_unitless(lambda x: log(x) / log(Fraction(10))), (1,), True),
    "pow": Operation(_unitless(power), (2,), True),
    "sqrt": Operation(_unitless(lambda x: power(x, Fraction(1, 2))), (1,), True),
    "not": Operation(_unitless(operator.not_), (1,)),
    "and": Operation(_unitless(lambda *numbers: all(numbers))),
    "or": Operation(_unitless(lambda *numbers: any(numbers))),
    "eq": _comparison(operator.eq),
    "df": _comparison(operator.ne),
    "lt": _comparison(operator.lt),
    "gt": _comparison(operator.gt),
    "leq": _comparison(operator.le),
    "geq": _comparison(operator.ge),
    "exponential": Operation(_exponential, (2, 4)),
    "GLM": Operation(_glm, (4,), True),
    "Weibull": Operation(_weibull, (4,)),
    "periodic-test": Operation(_periodic_test, (4,)),
    **DEVIATES,
}
SCRAM_OPERATIONS = OPERATIONS | {"histogram": Operation(_histogram_of_weights)}
