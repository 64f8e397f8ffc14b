"""The five usual measures of a component's importance for the failure of the system."""

from __future__ import annotations

import math
import sys
from fractions import Fraction
from typing import NamedTuple

Measure = Fraction | float | None


class Importance(NamedTuple):
    """One component's importance measures.

    Let Q be the unreliability, and Q1 and Q0 its value if the component has failed or works. Then
    ``birnbaum`` is Q1 - Q0, ``criticality`` (Q - Q0) / Q, ``raw`` Q1 / Q, and ``rrw`` Q / Q0.
    ``diagnosis`` is the probability that the component has failed, given that the system has.

    A quotient by zero is ``math.inf``, or None if it is zero by zero. All other values are exact.
    """

    birnbaum: Fraction
    criticality: Measure
    diagnosis: Measure
    raw: Measure
    rrw: Measure

    @staticmethod
    def of(birnbaum: Fraction, fails: Fraction, system_fails: Fraction) -> Importance:
        if_working = system_fails - fails * birnbaum
        if_failed = if_working + birnbaum
        return Importance(
            birnbaum,
            _quotient(fails * birnbaum, system_fails),
            _quotient(fails * if_failed, system_fails),
            _quotient(if_failed, system_fails),
            _quotient(system_fails, if_working),
        )

    def to_json(self) -> dict[str, float | str | None]:
        return {name: _json_number(value) for name, value in self._asdict().items()}


def _quotient(top: Fraction, bottom: Fraction) -> Measure:
    if bottom:
        return top / bottom
    return math.inf if top else None


def _json_number(value: Measure) -> float | str | None:
    """The value as a float, or "inf" if it is too large for one: JSON has no infinity."""
    if value is None:
        return None
    return "inf" if value > sys.float_info.max else float(value)
