"""Checks that a printed formula is exactly the system's reliability, and explains a wrong one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from sdpverify.errors import TooLarge
from sdpverify.formats.formulas.circuit import summed_terms
from sdpverify.formats.formulas.meaning import Meaning
from sdpverify.formats.formulas.printed import Equation, PrintedFormula, parse_formula
from sdpverify.model.formula import Formula, Step
from sdpverify.model.system import System
from sdpverify.oracle.diagram import Diagram
from sdpverify.oracle.identity import BUDGET, Identity

from .formula_findings import FormulaCheck, WrongCoefficient, monomial_text

MOST_COEFFICIENTS = 20
_EXPLAINING_BUDGET = 500_000


def check_formula(text: str, system: System, *, budget: int = BUDGET) -> FormulaCheck:
    """Whether ``text``, read as a formula of probabilities, is exactly the system's reliability.

    The formula may be factored, and may have differences, coefficients and powers. Component "1"
    may be written ``p1``, ``R(1)``, ``x1``, ``p[0]`` and so on, or ``1`` in a text with no letter
    and no minus. ``p1*p1`` is a square. After ``Q =`` it is checked as the unreliability.

    The result's ``verdict`` is "correct", "wrong", or "undecided" past ``budget`` operations.
    ``message`` says why in one line, with the difference and probabilities that show it;
    ``reading`` and ``warnings`` say how the text was read. A text that is no formula raises
    InputError, which is no evidence against it. The work is done in the calling process.

    >>> from sdpverify import from_sets
    >>> check_formula("p1 + p2", from_sets([[1], [2]])).message
    'the coefficient of p1 p2 should be -1, not 0; at p1 = p2 = 0.9 it gives 1.8, not 0.99'
    """
    *_, check = formula_checks(parse_formula(text, system, "formula"), system, None, budget)
    return check


def formula_checks(
    printed: PrintedFormula, system: System, diagram: Diagram | None, budget: int = BUDGET
) -> Iterator[FormulaCheck]:
    """Yields the verdict as soon as it is known, and then again with each further explanation."""
    diagram = diagram or Diagram(system)
    checks = []
    for equation in printed.equations:
        judge = _Judge(system, diagram, equation, printed, budget)
        checks.append(check := judge.verdict())
        if check.verdict == "wrong":
            yield check
            yield (check := judge.with_difference(check))
            yield judge.with_other_readings(check)
            return
    undecided = [check for check in checks if check.verdict == "undecided"]
    warnings = dict.fromkeys(warning for check in checks for warning in check.warnings)
    general = [check for check in checks if not check.for_equal_chances]
    yield replace((undecided or general or checks)[-1], warnings=tuple(warnings))


@dataclass
class _Judge:
    system: System
    diagram: Diagram
    equation: Equation
    printed: PrintedFormula
    budget: int
    meaning: Meaning = field(init=False)

    def __post_init__(self) -> None:
        self.meaning = self.equation.meaning

    def _identity(self, formula: Formula, budget: int = _EXPLAINING_BUDGET) -> Identity:
        return Identity(self.system, self.diagram, formula, min(budget, self.budget))

    def _is_right(self, formula: Formula) -> bool | None:
        with suppress(TooLarge):
            return self._identity(formula).witness() is None
        return None

    def verdict(self) -> FormulaCheck:
        formula, equation = self.meaning.formula, self.equation
        check = FormulaCheck(
            text=f"{equation.label} = {equation.text}" if equation.label else equation.text,
            line=equation.lines[0],
            reading=self.printed.reading,
            measure=self.meaning.measure,
            formula=formula,
            for_equal_chances=self.meaning.is_shared,
            is_sum_of_terms=summed_terms(formula, False) is not None,
            warnings=self.printed.warnings,
        )
        try:
            witness = self._identity(formula, self.budget).witness()
        except TooLarge as limit:
            return replace(check, note=str(limit))
        if witness is not None:
            return replace(
                check,
                verdict="wrong",
                point=dict(zip(self.meaning.symbols, witness.point, strict=True)),
                formula_value=witness.formula_value,
                system_value=witness.system_value,
            )
        guessed_states = formula.in_states and self.meaning.states_assumed
        if guessed_states and not self._is_right(replace(formula, in_states=False)):
            warning = (
                "the variables were taken for states; it is right as a structure function, but "
                "probabilities may not be put in. To check it for those, say --notation formula"
            )
            check = replace(check, warnings=(*check.warnings, warning))
        return replace(check, verdict="correct")

    def with_difference(self, check: FormulaCheck) -> FormulaCheck:
        try:
            found = self._identity(self.meaning.formula).wrong_coefficients(MOST_COEFFICIENTS + 1)
        except TooLarge:
            return check
        found.sort(key=lambda each: (len(each.variables), each.variables))
        coefficients = (
            WrongCoefficient(monomial_text(variables, self.meaning.symbols), *map(Fraction, values))
            for variables, *values in found[:MOST_COEFFICIENTS]
        )
        is_whole = len(found) <= MOST_COEFFICIENTS
        return replace(check, coefficients=tuple(coefficients), difference_is_whole=is_whole)

    def with_other_readings(self, check: FormulaCheck) -> FormulaCheck:
        """Adds what a wrong formula is right for, with a warning if the text could mean that."""
        right_for, warnings = [], [self.printed.guess] if self.printed.guess else []
        for other, description, advice in self._other_readings():
            if self._is_right(other):
                right_for.append(description)
                if advice:
                    warnings.append(f"{description}; if that is meant, {advice}")
                break
        return replace(check, right_for=tuple(right_for), warnings=(*check.warnings, *warnings))

    def _other_readings(self) -> Iterator[tuple[Formula, str, str]]:
        """Each other way to read the formula, with a description and advice on asking for it.

        The advice is empty if the text rules that reading out.
        """
        meaning, formula = self.meaning, self.meaning.formula
        complement = replace(formula, of_failure=not formula.of_failure)
        measure, label = ("reliability", "R") if formula.of_failure else ("unreliability", "Q")
        relabel = f"start it with {label} =" if meaning.measure_assumed else ""
        yield complement, f"it is right for the complement, the {measure}", relabel
        if not formula.in_states and not meaning.is_shared:
            yield (
                replace(formula, in_states=True),
                "it is right as a structure function of states, in which x*x is x",
                "say --notation structure-function" if meaning.states_assumed else "",
            )
        event, letter = ("works", "R") if formula.in_failures else ("fails", "Q")
        swapped = f"if {meaning.symbols[0]} is the probability that a component {event}"
        rewrite = f"write that probability as {letter}" if meaning.letters <= {*"xXP", ""} else ""
        if meaning.letters == {"p"} and not formula.in_failures and not meaning.is_stated:
            rewrite = "say --notation probability-of-failure"
        flipped = replace(formula, in_failures=not formula.in_failures)
        yield flipped, f"it is right {swapped}", rewrite
        yield (
            replace(flipped, of_failure=complement.of_failure),
            f"it is right for the {measure} {swapped}",
            relabel and rewrite and f"{relabel} and {rewrite}",
        )
        if not formula.in_states and not meaning.is_shared:
            equal = replace(formula, steps=_in_one_variable(formula.steps))
            equal = replace(equal, variable_of=(0,) * len(formula.variable_of))
            yield equal, "it is right only if all components have the same probability", ""


def _in_one_variable(steps: Sequence[Step]) -> tuple[Step, ...]:
    return tuple(Step("variable") if step.operation == "variable" else step for step in steps)
