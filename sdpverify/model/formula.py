"""``Formula``: a printed formula as steps of arithmetic, with the measure that it claims to be."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from sdpverify.errors import TooLarge

Rational = int | Fraction
Operation = Literal["number", "variable", "sum", "product", "minus", "complement", "power"]

MAX_DEGREE = 100_000


class Step(NamedTuple):
    """One operation on the results of earlier steps. The complement of x is 1 - x.

    ``number`` is a number's value, a variable's index or a power's exponent.
    """

    operation: Operation
    operands: tuple[int, ...] = ()
    number: Rational = 0


@dataclass(frozen=True)
class Formula:
    """A polynomial, which is the result of the last step, and what it claims to be.

    Component ``i`` has the variable ``variable_of[i]``: ``i`` itself or, where components share a
    variable, the index of one of them. A variable is the probability of working, or with
    ``in_failures`` that of failing. The formula claims to be the reliability, or with
    ``of_failure`` the unreliability. With ``in_states`` every variable is 0 or 1, so that x x = x.
    """

    steps: tuple[Step, ...]
    variable_of: tuple[int, ...]
    in_failures: bool = False
    of_failure: bool = False
    in_states: bool = False

    def value(self, point: Sequence[Rational]) -> Fraction:
        """The exact value when the variable of component ``i`` is ``point[i]``."""
        self._require_modest_degree()
        values: list[Rational] = []
        for operation, operands, number in self.steps:
            inputs = [values[i] for i in operands]
            if operation == "number":
                values.append(number)
            elif operation == "variable":
                values.append(point[int(number)])
            elif operation == "sum":
                values.append(sum(inputs))
            elif operation == "product":
                values.append(math.prod(inputs))
            elif operation == "power":
                values.append(inputs[0] ** int(number))
            else:
                values.append(1 - inputs[0] if operation == "complement" else -inputs[0])
        return Fraction(values[-1])

    def _require_modest_degree(self) -> None:
        """Raise TooLarge past ``MAX_DEGREE``: an exact value could then fill the memory."""
        degrees: list[int] = []
        for operation, operands, number in self.steps:
            inputs = [degrees[i] for i in operands] or [1]
            degree = sum(inputs) if operation == "product" else max(inputs)
            degrees.append(degree * int(number) if operation == "power" else degree)
            if degrees[-1] > MAX_DEGREE:
                raise TooLarge(f"the formula's degree is over {MAX_DEGREE:,}")
