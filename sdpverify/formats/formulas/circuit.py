"""Builds a formula as an arithmetic circuit, and tells whether it is a plain sum of terms."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from sdpverify.errors import InputError
from sdpverify.model.formula import MAX_DEGREE, Formula, Operation, Rational, Step
from sdpverify.model.terms import ALWAYS, Term, negation, product

from ..files import MAX_NESTING

_MAX_BITS = 100_000


class Circuit:
    """A list of arithmetic steps, each on earlier ones. Building a step returns its index.

    Equal steps are stored once, and constants are folded.
    """

    def __init__(self) -> None:
        self._steps: list[Step] = []
        self._numbers: dict[Step, int] = {}

    def step(self, operation: Operation, operands: Sequence[int], number: Rational = 0) -> int:
        step = Step(operation, tuple(operands), number)
        if step not in self._numbers:
            self._numbers[step] = len(self._steps)
            self._steps.append(step)
        return self._numbers[step]

    def constant(self, step: int) -> Rational | None:
        return self._steps[step].number if self._steps[step].operation == "number" else None

    def whole_number(self, step: int, role: str) -> int:
        value = self.constant(step)
        if value is None or value.denominator != 1 or not 0 <= value <= MAX_DEGREE:
            raise InputError(f"{role} must be a whole number from 0 to {MAX_DEGREE:,}")
        return int(value)

    def number(self, value: Rational) -> int:
        _require_few_bits(_bits(value))
        return self.step("number", (), value.numerator if value.denominator == 1 else value)

    def variable(self, index: int) -> int:
        return self.step("variable", (), index)

    def minus(self, step: int) -> int:
        value = self.constant(step)
        return self.step("minus", [step]) if value is None else self.number(-value)

    def complement(self, step: int) -> int:
        if self._steps[step].operation == "complement":
            return self._steps[step].operands[0]
        value = self.constant(step)
        return self.step("complement", [step]) if value is None else self.number(1 - value)

    def sum(self, steps: Sequence[int]) -> int:
        if len(steps) == 2:
            for one, other in (steps, steps[::-1]):
                if self.constant(one) == 1 and self._steps[other].operation == "minus":
                    return self.complement(self._steps[other].operands[0])
        return self._combined("sum", steps)

    def product(self, steps: Sequence[int]) -> int:
        return self._combined("product", steps)

    def coproduct(self, steps: Sequence[int]) -> int:
        return self.complement(self.product([self.complement(step) for step in steps]))

    def _combined(self, operation: Operation, steps: Sequence[int]) -> int:
        if len(steps) == 1:
            return steps[0]
        values = [value for value in map(self.constant, steps) if value is not None]
        if len(values) < len(steps):
            return self.step(operation, steps)
        return self.number(sum(values) if operation == "sum" else math.prod(values))

    def reciprocal(self, step: int) -> int:
        value = self.constant(step)
        if not value:
            raise InputError("a formula can only be divided by a number other than 0")
        return self.number(1 / Fraction(value))

    def power(self, base: int, exponent: int) -> int:
        times, value = self.whole_number(exponent, "an exponent"), self.constant(base)
        if value is None:
            return base if times == 1 else self.step("power", [base], times)
        _require_few_bits(_bits(value) * times)
        return self.number(value**times)

    def steps_to(self, last: int) -> tuple[Step, ...]:
        """The steps that ``last`` depends on, numbered afresh."""
        needed = {last}
        for number in range(last, -1, -1):
            if number in needed:
                needed.update(self._steps[number].operands)
        place = {number: i for i, number in enumerate(sorted(needed))}
        kept = (self._steps[number] for number in place)
        return tuple(s._replace(operands=tuple(place[i] for i in s.operands)) for s in kept)


def substituted(steps: Sequence[Step], leaves: Mapping[int, tuple[int, bool]]) -> tuple[Step, ...]:
    """The steps with each variable swapped for another, or for the complement of another."""
    circuit, placed = Circuit(), list[int]()
    for operation, operands, number in steps:
        if operation == "variable":
            index, complemented = leaves[int(number)]
            step = circuit.variable(index)
            placed.append(circuit.complement(step) if complemented else step)
        else:
            placed.append(circuit.step(operation, [placed[i] for i in operands], number))
    return circuit.steps_to(placed[-1])


def _bits(value: Rational) -> int:
    return value.numerator.bit_length() + value.denominator.bit_length()


def _require_few_bits(bits: int) -> None:
    if bits > _MAX_BITS:
        raise InputError("a number in the formula is too long")


def summed_terms(formula: Formula, flipped: bool) -> list[Term] | None:
    """The formula's summands as terms, or None unless each is a term with no variable twice.

    With ``flipped``, a variable stands for a negated name.
    """
    if len(set(formula.variable_of)) < len(formula.variable_of):
        return None
    terms: list[Term | None] = []
    depths: list[int] = []
    for operation, operands, number in formula.steps:
        inputs = [term for i in operands if (term := terms[i]) is not None]
        depths.append(1 + max((depths[i] for i in operands), default=0))
        term = None
        if operation == "variable":
            term = Term(false=1 << int(number)) if flipped else Term(1 << int(number))
        elif operation == "number" and number == 1:
            term = ALWAYS
        elif len(inputs) == len(operands) and depths[-1] < MAX_NESTING:
            if operation == "complement":
                term = negation(inputs[0])
            elif operation == "product":
                term = product(inputs)
                term = term if term.mentions() == term.support().bit_count() else None
        terms.append(term)
    last = formula.steps[-1]
    summands = [terms[i] for i in last.operands] if last.operation == "sum" else terms[-1:]
    return None if None in summands else [term for term in summands if term is not None]
