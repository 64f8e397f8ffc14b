"""Evaluates the expression that gives an Open-PSA event or parameter its value, with its unit."""

from __future__ import annotations

from fractions import Fraction

from sdpverify.errors import suggestion
from sdpverify.model.probability import MAX_DIGITS, Number, exact_number

from ..diagnostics import Diagnostics
from ..files import MAX_NESTING
from ..xml_tree import Element
from .names import Definition, Model, Scope
from .operations import DEVIATES, OPERATIONS, SCRAM_OPERATIONS
from .quantities import UNITS, Quantity, in_unit, typed_time

DEFAULT_MISSION_HOURS = 8760


class Unevaluable(Exception):
    """An expression that may be sound, but that we cannot evaluate."""

    def __init__(self, element: Element, cause: str) -> None:
        self.element, self.cause = element, cause


def truth(element: Element) -> bool:
    value = element.need("value")
    if value not in ("true", "false", "1", "0"):
        raise element.error(f"must be true or false, not {value!r}")
    return value in ("true", "1")


class Evaluator:
    """Evaluates the expressions of one model.

    With ``as_scram`` it does as SCRAM does: it ignores units, and takes a histogram's values for
    weights.
    """

    def __init__(
        self, model: Model, mission_time: Number | None, diagnostics: Diagnostics, as_scram: bool
    ) -> None:
        self._model, self._diagnostics, self._as_scram = model, diagnostics, as_scram
        self._operations = SCRAM_OPERATIONS if as_scram else OPERATIONS
        self._mission = None if mission_time is None else typed_time(mission_time)
        self._parameters: dict[Definition, tuple[Quantity, bool] | Unevaluable | None] = {}
        self._has_warned_of_mission = False
        self.deviates: set[Element] = set()
        self.inexact = self.uses_mission_time = False

    def declared(self, definition: Definition, body: Element, depth: int) -> Quantity:
        """An event's or a parameter's value. ``inexact`` then says if it needs rounding."""
        self.inexact = False
        return self._with_unit(self._value(body, definition.scope, depth), definition.element)

    def _value(self, element: Element, scope: Scope, depth: int) -> Quantity:
        if depth > MAX_NESTING:
            raise element.error(f"is nested over {MAX_NESTING} deep")
        if element.tag in ("system-mission-time", "mission-time"):
            return self._mission_time(element)
        if element.tag == "parameter":
            return self._parameter(element, scope, depth)
        if element.tag in ("float", "int"):
            with element.place():
                value = Quantity(exact_number(element.need("value")))
        elif element.tag == "bool":
            value = Quantity(Fraction(truth(element)))
        elif element.tag in ("ite", "switch"):
            value = self._value(self._branch(element, scope, depth + 1), scope, depth + 1)
        else:
            value = self._operation(element, scope, depth + 1)
        return self._with_unit(value, element)

    def _operation(self, element: Element, scope: Scope, depth: int) -> Quantity:
        if element.tag not in OPERATIONS:
            raise Unevaluable(element, f"<{element.tag}> is not supported")
        if element.tag == "periodic-test" and len(element.children) in (5, 11):
            raise Unevaluable(element, "<periodic-test> is supported only with four arguments")
        apply, arities, inexact = self._operations[element.tag]
        arguments = [x for c in element.children for x in (c.children if c.tag == "bin" else [c])]
        if not arguments or (arities and len(arguments) not in arities):
            raise element.error(f"needs {arities[0] if arities else 'one or more'} argument(s)")
        values = [self._value(argument, scope, depth) for argument in arguments]
        try:
            result = apply(values)
        except ValueError as error:
            raise element.error(str(error)) from None
        if max(abs(result.number.numerator), result.number.denominator) >> 10 * MAX_DIGITS:
            raise element.error("gives a number with too many digits")
        self.inexact |= inexact
        if element.tag in DEVIATES:
            self.deviates.add(element)
        return result

    def _branch(self, element: Element, scope: Scope, depth: int) -> Element:
        parts = element.children
        cases = [parts[:2]] if element.tag == "ite" else [case.children for case in parts[:-1]]
        whole = len(parts) == 3 if element.tag == "ite" else parts and parts[-1].tag != "case"
        if not whole or any(len(case) != 2 for case in cases):
            raise element.error("needs conditions with their values, and then a default")
        for condition, value in cases:
            if self._value(condition, scope, depth).number:
                return value
        return parts[-1]

    def _mission_time(self, element: Element) -> Quantity:
        self.uses_mission_time = True
        unit = _unit(element) or UNITS["hours"]
        if unit.power != 1:
            raise element.error("needs a unit of time")
        if self._mission is None:
            self._diagnostics.notices.append(f"the mission time is {DEFAULT_MISSION_HOURS} hours")
            self._mission = UNITS["hours"]._replace(number=Fraction(DEFAULT_MISSION_HOURS))
        if self._as_scram:
            return Quantity(self._mission.number * self._mission.scale)
        if self._mission.power:
            return in_unit(self._mission, unit)
        if unit.scale != 1 and not self._has_warned_of_mission:
            name = element.need("unit")
            cause = f"the mission time was taken in {name}, as the model has it, not in hours; to"
            cause += f" settle it, add the unit, as in --mission-time 2{name[0]} or 100h"
            self._diagnostics.warn(cause, element.line, element.file)
            self._has_warned_of_mission = True
        return unit._replace(number=self._mission.number)

    def _parameter(self, reference: Element, scope: Scope, depth: int) -> Quantity:
        name = reference.need("name")
        definition = self._model.find(name, scope, parameter=True)
        body = definition.body() if definition else None
        if definition is None or body is None:
            raise Unevaluable(reference, f"the parameter {name!r} is not defined (see --with)")
        if definition not in self._parameters:
            self._parameters[definition], before = None, self.inexact
            try:
                value = self.declared(definition, body, depth + 1)
                self._parameters[definition] = value, self.inexact
            except Unevaluable as unknown:
                self._parameters[definition] = unknown
            self.inexact = before
        found = self._parameters[definition]
        if found is None:
            raise reference.error(f"{name!r} is defined in a cycle, in terms of itself")
        if isinstance(found, Unevaluable):
            raise Unevaluable(found.element, found.cause)
        units = {_unit(element) for element in (reference, definition.element)} - {None}
        if len(units) > 1:
            raise reference.error(f"{name!r} has different units here and where it is defined")
        self.inexact |= found[1]
        return self._with_unit(found[0], reference)

    def _with_unit(self, value: Quantity, element: Element) -> Quantity:
        unit = _unit(element)
        return value if unit is None or self._as_scram else in_unit(value, unit)


def _unit(element: Element) -> Quantity | None:
    name = element.attributes.get("unit", "").strip()
    if name and name.lower() not in UNITS:
        raise element.error(f"has the unknown unit {name!r}{suggestion(name, UNITS)}")
    return UNITS.get(name.lower())
