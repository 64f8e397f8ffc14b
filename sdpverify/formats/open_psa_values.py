"""The values of Open-PSA expressions: constants, parameters, arithmetic and ``exponential``."""

from __future__ import annotations

import math
from decimal import Context
from fractions import Fraction
from typing import NamedTuple

from sdpverify.model.probability import MAX_DIGITS, Number, exact_number

from .files import MAX_NESTING, located
from .open_psa_names import Definition, Model, Scope
from .xml_tree import Element

DEFAULT_MISSION_HOURS = 8760
_DIGITS = 30
_TIME_BASES = {"hours": "h", "hours-1": "h", "years": "y", "years-1": "y", "fit": "1e9 h"}


class _Value(NamedTuple):
    number: Fraction
    time_bases: frozenset[str] = frozenset()


def truth(element: Element) -> bool:
    value = element.need("value")
    if value not in ("true", "false", "1", "0"):
        raise element.refusal(f"must be true or false, not {value!r}")
    return value in ("true", "1")


class Evaluator:
    def __init__(self, model: Model, mission_time: Number | None) -> None:
        self._model, self._mission_time = model, mission_time
        self._parameters: dict[Definition, _Value | None] = {}

    def probability(self, event: Definition) -> Fraction | None:
        body = event.body()
        if body is None:
            return None
        value = self._value(body, event.scope, 0).number
        if not 0 <= value <= 1:
            raise body.refusal(f"gives {event.name!r} a probability that is not between 0 and 1")
        return value

    def _value(self, element: Element, scope: Scope, depth: int) -> _Value:
        if depth > MAX_NESTING:
            raise element.refusal(f"is nested over {MAX_NESTING} deep")
        if element.tag in ("float", "int"):
            with located(line=element.line):
                return _Value(exact_number(element.need("value")))
        if element.tag == "bool":
            return _Value(Fraction(truth(element)))
        if element.tag == "system-mission-time":
            if self._mission_time is None:
                self._mission_time = DEFAULT_MISSION_HOURS
                self._model.notices.append(f"the mission time is {DEFAULT_MISSION_HOURS} hours")
            return _Value(exact_number(self._mission_time), _time_base(element, "hours"))
        if element.tag == "parameter":
            return self._parameter(element, scope, depth)
        if element.tag not in ("add", "sub", "mul", "div", "neg", "exponential"):
            raise element.refusal("is not supported; use a constant or <exponential>")
        values = [self._value(child, scope, depth + 1) for child in element.children]
        bases = frozenset().union(*(value.time_bases for value in values))
        if element.tag == "exponential" and len(bases) > 1:
            raise element.refusal("mixes units of time; give the rate and the time in the same one")
        result = _applied(element, [value.number for value in values])
        if max(abs(result.numerator), result.denominator).bit_length() > 10 * MAX_DIGITS:
            raise element.refusal("gives a number with too many digits")
        # A product with a plain number may well be a conversion of units.
        converted = element.tag in ("mul", "div") and not all(v.time_bases for v in values)
        return _Value(result, frozenset() if converted else bases)

    def _parameter(self, reference: Element, scope: Scope, depth: int) -> _Value:
        name = reference.need("name")
        definition = self._model.find(name, scope, parameter=True)
        body = definition.body() if definition else None
        if definition is None or body is None:
            raise reference.refusal(f"{name!r} is not defined")
        if definition not in self._parameters:
            self._parameters[definition] = None
            number, bases = self._value(body, definition.scope, depth + 1)
            self._parameters[definition] = _Value(number, _time_base(definition.element) or bases)
        value = self._parameters[definition]
        if value is None:
            raise reference.refusal(f"{name!r} is defined in a cycle, in terms of itself")
        return value


def _time_base(element: Element, default: str = "") -> frozenset[str]:
    base = _TIME_BASES.get(element.attributes.get("unit", default))
    return frozenset([base] if base else [])


def _applied(element: Element, numbers: list[Fraction]) -> Fraction:
    needed = {"neg": 1, "exponential": 2}.get(element.tag)
    if not numbers or needed not in (None, len(numbers)):
        raise element.refusal(f"needs {needed or 'one or more'} argument(s)")
    first, others = numbers[0], numbers[1:]
    if element.tag == "exponential":
        if min(numbers) < 0:
            raise element.refusal("has a negative rate or time")
        return _one_minus_exp(first * others[0])
    if element.tag == "div" and not all(others):
        raise element.refusal("divides by zero")
    if element.tag in ("mul", "div"):
        factor = math.prod(others, start=Fraction(1))
        return first * factor if element.tag == "mul" else first / factor
    return {"neg": -first, "add": first + sum(others), "sub": first - sum(others)}[element.tag]


def _one_minus_exp(exposure: Fraction) -> Fraction:
    """1 - exp(-exposure) to 30 digits, with enough spare that a tiny exposure loses none."""
    lost = max(0, exposure.denominator.bit_length() - exposure.numerator.bit_length()) // 3
    wide = Context(prec=_DIGITS + lost + 5)
    exposure = min(exposure, Fraction(1000))
    survival = wide.exp(wide.divide(-exposure.numerator, exposure.denominator))
    return Fraction(Context(prec=_DIGITS).subtract(1, survival))
