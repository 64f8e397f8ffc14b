"""Has the oracle judge a target's output on one case. Unreadable output raises InputError."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from fractions import Fraction
from typing import Any

from sdpverify.errors import BadOutput, InputError, TooLarge
from sdpverify.formats.outputs import form_from_output, number_from_output, sets_from_output
from sdpverify.formats.terms.writing import plain_style
from sdpverify.listing.sides import proved_other_side
from sdpverify.measures.exact_values import unreduced_probability
from sdpverify.model.bits import mask_of
from sdpverify.model.minimal_sets import minimal_sets_of_other_side
from sdpverify.model.probability import TermSum
from sdpverify.model.system import Sense, System, other_side
from sdpverify.model.terms import Form, with_names_negated
from sdpverify.oracle.check import find_faults, find_set_faults
from sdpverify.oracle.faults import Fault

from .cases import Case, Failure
from .contract import Contract

_ROUNDING_NEAR_ONE = Fraction(1, 10**15)
"""A few times the spacing of floats just below 1."""
_UNDERFLOW = Fraction(1, 10**290)
_TERMS_SHOWN = 40


def failure_in(output: Any, case: Case, contract: Contract) -> Failure | None:
    """The failure that an output shows, or None if it is right.

    ``output`` is a function's return value, the Form of an Algorithm, or already a Failure.
    """
    if isinstance(output, Failure):
        return output
    side = contract.side_for(case.side)
    if contract.wants_sets:
        return _failure_in_sets(sets_from_output(output, len(case.labels)), case, side)
    if contract.returns == "probability":
        return _failure_in_number(output, case, contract)
    if contract.complement:
        return _failure_in_complement(form_of(output, case), case, _on_side(case, other_side(side)))
    is_text = isinstance(output, list) and output and all(isinstance(line, str) for line in output)
    if is_text or isinstance(output, str):
        return _failure_in_text(output, case, _on_side(case, side))
    return _failure_in_form(form_of(output, case), case, _on_side(case, side))


def _on_side(case: Case, side: Sense) -> System:
    """The case's system on ``side``, but always marked as "paths".

    A target's formula is then read as the probability that the system is true, in the probabilities
    that the names are true, whichever side it is about.
    """
    system = case.system()
    if side != system.sense:
        system = proved_other_side(system, minimal_sets_of_other_side(system))
    return replace(system, sense="paths")


def form_of(output: Any, case: Case) -> Form:
    return output if isinstance(output, Form) else form_from_output(output, case.labels)


def longer(form: Form, shorter: Form, rival: str, case: Case) -> Failure:
    """The failure of a right form that has more terms than the ``rival``'s."""
    theirs = " + ".join(_first_terms(shorter)) + " + ..." * (len(shorter) > _TERMS_SHOWN)
    message = f"it is right, but has {len(form)} terms where {rival} has {len(shorter)}: {theirs}"
    return Failure(case, "longer", message, terms=_first_terms(form))


def _first_terms(form: Form) -> tuple[str, ...]:
    return tuple(map(plain_style(form.names).text, form.terms[:_TERMS_SHOWN]))


def _failure_in_text(output: str | list[str], case: Case, system: System) -> Failure | None:
    """Judge text, which passes if it is right either as terms or as a formula.

    A formula that could have been misread raises BadOutput, and is no failure.
    """
    text = output if isinstance(output, str) else "\n".join(output)
    as_terms: Failure | BadOutput | None
    try:
        as_terms = _failure_in_form(form_of(output, case), case, system)
    except BadOutput as error:
        as_terms = error
    if as_terms is None:
        return None
    from sdpverify.audit.formula_check import check_formula

    try:
        formula = check_formula(text, system)
    except InputError:
        formula = None
    if formula and formula.verdict == "correct" and not formula.for_equal_chances:
        return None
    if formula is None or (isinstance(as_terms, Failure) and not _is_factored(text)):
        if isinstance(as_terms, BadOutput):
            raise as_terms
        return as_terms
    if formula.verdict == "undecided":
        raise TooLarge(f"a formula was too large to check: {formula.note}")
    if formula.verdict == "correct" or formula.warnings:
        warning = next(iter(formula.warnings), "it has one probability for all components")
        raise BadOutput(f"the output cannot be read for certain: {warning}")
    return Failure(case, "formula", formula.message, terms=(formula.text,))


def _is_factored(text: str) -> bool:
    """Whether it has a sum within brackets, which a table of terms would take for an "or"."""
    return bool(re.search(r"\([^()]*\+|\+[^()]*\)", text))


def _failure_in_form(form: Form, case: Case, system: System) -> Failure | None:
    return next((_of_fault(fault, form, case) for fault in find_faults(system, form, 1)), None)


def _failure_in_complement(form: Form, case: Case, other: System) -> Failure | None:
    """Judge terms for the system's complement: with each name negated, they must give ``other``.

    ``other`` is the same system on its other side.
    """
    mirrored = Form("gsdp", form.names, list(map(with_names_negated, form.terms)))
    for fault in find_faults(other, mirrored, 1):
        witness = tuple(name for name in other.names if name not in fault.witness)
        message = fault.message.replace("the system", "the complement")
        return _of_fault(replace(fault, witness=witness, message=message), form, case)
    return None


def _of_fault(fault: Fault, form: Form, case: Case) -> Failure:
    text = plain_style(form.names).text
    message = fault.message + "".join(
        f"; term {number} is {text(form.terms[number - 1])}" for number in fault.terms
    )
    return Failure(case, fault.kind, message, tuple(map(int, fault.witness)), _first_terms(form))


def _failure_in_number(output: Any, case: Case, contract: Contract) -> Failure | None:
    assert case.p is not None
    tolerance = contract.tolerance
    probabilities = [Fraction(case.p[label]) for label in case.labels]
    if isinstance(output, Form):
        value = float(TermSum(probabilities).add(output.terms).total())
    else:
        value = number_from_output(output)
    if contract.side_for(case.side) == case.side:
        exact = unreduced_probability(case.system(), probabilities)
    else:
        exact = 1 - unreduced_probability(case.system(), [1 - each for each in probabilities])
    exact = 1 - exact if contract.complement else exact
    message = f"it returned {value!r}; the exact value is {float(exact)!r}"
    if math.isfinite(value):
        error = abs(Fraction(value) - exact)
        if error <= Fraction(tolerance) * exact + _UNDERFLOW:
            return None
        relative = float(min(error / exact, Fraction(10**300))) if exact else math.inf
        message += (
            f". That is off by {float(error):.3g}, or {relative:.3g} of the value, "
            f"where --tolerance allows {tolerance:g}"
        )
        if error <= _ROUNDING_NEAR_ONE:
            message += ". It may be rounding: a small value that is computed as 1 - x loses digits"
    return Failure(case, "probability", message)


def _failure_in_sets(given: list[list[int]], case: Case, side: Sense) -> Failure | None:
    """Judge a list of minimal sets against the system itself, not against our own list of them."""
    system, position = case.system(), {label: i for i, label in enumerate(case.labels)}
    shown = tuple(map(str, given[:_TERMS_SHOWN]))

    def labels(mask: int) -> tuple[int, ...]:
        return tuple(map(int, system.names_of(mask)))

    written: dict[int, list[int]] = {}
    for members in given:
        if len(set(members).intersection(position)) < len(members):
            message = f"{members} repeats a number, or has one that is not among {case.labels}"
            return Failure(case, "malformed", message, None, shown)
        if (mask := mask_of(map(position.__getitem__, members))) in written:
            return Failure(case, "redundant", f"{members} is listed twice", labels(mask), shown)
        written[mask] = members
    faults = find_set_faults(system, list(written), of_other_side=side != case.side, limit=1)
    if not faults:
        return None
    (kind, mask, state), one = faults[0], side.removesuffix("s")
    if kind == "missing":
        message = f"the minimal {one} {list(labels(mask))} is missing"
        return Failure(case, "missing", message, labels(state), shown)
    if kind == "wrong":
        return Failure(case, "unsound", f"{written[mask]} is no {one}", labels(state), shown)
    message = f"{written[mask]} is not minimal: it is a {one} without {labels(mask ^ state)[0]}"
    return Failure(case, "redundant", message, labels(state), shown)
