"""The result of checking a formula, and the sentences that explain it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from sdpverify.model.documents import Document
from sdpverify.model.formula import Formula
from sdpverify.model.probability import decimal_text, fraction_text
from sdpverify.oracle.faults import Verdict

_MOST_SYMBOLS = 12


def monomial_text(variables: Sequence[int], symbols: Sequence[str]) -> str:
    powers = Counter(symbols[variable] for variable in variables)
    factors = [symbol if times == 1 else f"{symbol}^{times}" for symbol, times in powers.items()]
    return ("" if all(len(factor) == 1 for factor in factors) else " ").join(factors)


def number_text(value: Fraction) -> str:
    return fraction_text(value).removesuffix("/1")


class WrongCoefficient(NamedTuple):
    """A coefficient that differs from the system's. ``monomial`` is empty for the constant term."""

    monomial: str
    found: Fraction
    needed: Fraction

    @property
    def message(self) -> str:
        what = f"coefficient of {self.monomial}" if self.monomial else "constant term"
        return f"the {what} should be {number_text(self.needed)}, not {number_text(self.found)}"


@dataclass(frozen=True)
class FormulaCheck:
    """The verdict on a formula.

    For a wrong one, ``point`` gives each variable a value at which it differs from the system.
    ``coefficients`` are those that differ once both are multiplied out; there are none if that was
    too much work. ``right_for`` says what it would be right for. With ``for_equal_chances``, the
    formula has one probability for all components, and the verdict is for that case alone.
    """

    text: str
    line: int
    reading: str
    measure: str
    formula: Formula = field(repr=False)
    for_equal_chances: bool
    is_sum_of_terms: bool
    verdict: Verdict = "undecided"
    point: Mapping[str, Fraction] = field(default_factory=dict)
    formula_value: Fraction | None = None
    system_value: Fraction | None = None
    coefficients: tuple[WrongCoefficient, ...] = ()
    difference_is_whole: bool = False
    right_for: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    note: str = ""

    @property
    def difference(self) -> str:
        """What has to be added to the formula, as a polynomial."""
        summands = []
        for monomial, found, needed in self.coefficients:
            size = number_text(abs(needed - found))
            product = monomial if size == "1" and monomial else f"{size} {monomial}".strip()
            summands.append(f"{'+' if needed > found else '-'} {product}")
        if summands and not self.difference_is_whole:
            summands.append("+ ...")
        return " ".join(summands)

    @property
    def witness(self) -> str:
        """The point and both values there, with as many digits as tell them apart."""
        if self.formula_value is None or self.system_value is None:
            return ""
        values, digits = (self.formula_value, self.system_value), 12
        while len({Decimal(decimal_text(value, digits)) for value in values}) < 2:
            digits *= 2
        found, needed = (decimal_text(value, digits) for value in values)
        settings = []
        for value, run in groupby(self.point, self.point.__getitem__):
            symbols = list(run)
            if len(symbols) == len(self.point) > _MOST_SYMBOLS:
                symbols[2:-1] = ["..."]
            settings.append(" = ".join([*symbols, decimal_text(value, 100)]))
        return f"at {', '.join(settings)} it gives {found}, not {needed}"

    @property
    def message(self) -> str:
        """The reason for the verdict, in one line."""
        if self.verdict == "undecided":
            return f"it agrees at the points tried, which proves nothing, and {self.note}"
        if self.verdict == "correct":
            equal = ", for equal probabilities only" if self.for_equal_chances else ""
            kind = "a sum of disjoint terms" if self.is_sum_of_terms else "not a disjoint form"
            return f"it is exactly the {self.measure}{equal}; it is {kind}"
        first = [each.message for each in self.coefficients[:1]]
        if len(self.coefficients) > 1:
            first[0] += ", and others differ too"
        return "; ".join([*first, self.witness, *self.right_for])

    def to_json(self) -> Document:
        def exact(value: Fraction | None) -> str | None:
            return None if value is None else number_text(value)

        return {
            "text": self.text,
            "line": self.line,
            "message": self.message,
            "measure": self.measure,
            "variables": "states" if self.formula.in_states else "probabilities",
            "equal_probabilities": self.for_equal_chances,
            "disjoint_form": self.is_sum_of_terms and self.verdict == "correct",
            "point": {symbol: exact(value) for symbol, value in self.point.items()},
            "formula_value": exact(self.formula_value),
            "system_value": exact(self.system_value),
            "difference": self.difference,
            "coefficients": [
                {"monomial": monomial, "found": exact(found), "needed": exact(needed)}
                for monomial, found, needed in self.coefficients
            ],
            "right_for": self.right_for,
        }
