"""Decides whether the text given to ``audit`` is a table of terms or a formula, and reads it.

A table is preferred, since each of its faults can be assigned to a term. A text is a formula if it
does arithmetic, or if it cannot be read as a table.
"""

from __future__ import annotations

import re
from dataclasses import replace

from sdpverify.errors import InputError, excerpt, suggestion
from sdpverify.model.bits import indices
from sdpverify.model.system import System
from sdpverify.model.terms import Form, narrowest_kind

from ..options import NameStyle
from ..terms.entries import Entry, Table
from ..terms.minus_signs import NotTerms
from ..terms.reading import (
    FORMULA_NOTATIONS,
    OWN_HEADER,
    PROBABILITY_NOTATIONS,
    parse_table,
    stated_notation,
)
from ..text.patterns import pattern
from .circuit import summed_terms
from .labels import NoIdentity, label_kind
from .notations import STATES
from .printed import Equation, PrintedFormula, parse_formula

_MAY_BE_FORMULAS = (None, *PROBABILITY_NOTATIONS)
_ARITHMETIC = pattern(
    r"""(?xm) \^[{(]?\d | \*\* | [²³] | \\(sum|prod|frac)   # Powers and their like,
        | [-+]\ *\d+\ *[*a-zA-Z(]                          # coefficients,
        | (?<![\w.])1\ *[-−]\ *[^-\d\s] | ^[^+\n]*\+.*[-−]  # and differences.""",
    *("p^2", "a + 2ab", "1 - q", "a + b - ab"),
)


def parse_printed(
    text: str,
    system: System,
    *,
    notation: str | None = None,
    names: NameStyle | None = None,
    joined_bars: bool = False,
    column: str | None = None,
    literal: bool = False,
) -> Table | PrintedFormula:
    """The table or the formula in a text. The arguments are those of ``parse_table``."""
    notation = notation or stated_notation(text)
    if notation in FORMULA_NOTATIONS:
        return parse_formula(text, system, notation, names, literal)
    table: Table | InputError
    try:
        table = parse_table(
            text,
            system,
            notation=notation,
            names=names,
            joined_bars=joined_bars,
            column=column,
            literal=literal,
        )
    except InputError as error:
        table = error
    if notation in _MAY_BE_FORMULAS and not joined_bars and _may_be_formula(text, table, system):
        try:
            return _chosen(parse_formula(text, system, notation, names, literal), table, system)
        except InputError as error:
            # Read as terms, arithmetic would only give unknown names, and a false "wrong".
            is_arithmetic = _ARITHMETIC.search(re.sub("#.*", "", text))
            is_no_table = isinstance(table, NotTerms) or isinstance(error, NoIdentity)
            if is_no_table or (is_arithmetic and not _fits(table, system)):
                raise error from None
    if isinstance(table, InputError):
        raise table
    return _with_known_names(table, system)


def _with_known_names(table: Table, system: System) -> Table:
    """Refuses a table in which a term's names are mostly unknown: it was misread, not wrong."""
    everything, terms = (1 << len(system.names)) - 1, table.form.terms
    if not terms and system.holds(everything):
        skipped = f" ({table.notices[0]})" if table.notices else ""
        raise InputError(f"it holds no terms{skipped}; write a term a line, or a formula")
    unknown = table.form.names[len(system.names) :]
    if unknown and not _names_any(table, system):
        known = excerpt(" ".join(system.names))
        hint = suggestion(unknown[0], system.names) or "; is it for another system?"
        cause = f"it has none of the names of {system.name}, {known}, but {excerpt(unknown[0])}"
        raise InputError(cause + hint, line=table.entries[0].line if terms else None)
    for line, term, _ in table.entries if unknown else ():
        strangers = term.support() & ~everything
        if 2 * strangers.bit_count() > term.support().bit_count():
            name = table.form.names[indices(strangers)[0]]
            cause = f"most names of this term, such as {excerpt(name)}, are not those of"
            hint = suggestion(name, system.names) or "; if it is a remark, start it with #"
            raise InputError(f"{cause} {system.name}{hint}", line=line)
    return table


def _fits(table: Table | InputError, system: System) -> bool:
    return isinstance(table, Table) and table.form.names == system.names


def _names_any(table: Table, system: System) -> bool:
    return any(term.support() & ((1 << len(system.names)) - 1) for term in table.form.terms)


def _may_be_formula(text: str, table: Table | InputError, system: System) -> bool:
    has_rows = isinstance(table, Table) and (len(table.form) > 1 or OWN_HEADER.match(text))
    is_list = has_rows and not re.search("[=+]", text)
    return not (is_list and _fits(table, system))


def _chosen(
    formula: PrintedFormula, table: Table | InputError, system: System
) -> Table | PrintedFormula:
    """The better reading of a text that can be read as a formula."""
    if isinstance(table, InputError):
        return formula
    last = formula.equations[-1]
    is_arithmetic = _is_arithmetic(last, table, system)
    if not _fits(table, system):
        # What passed for prose may be a term with a name misspelt.
        is_terms = "lines" in last.signs or not (is_arithmetic or "-" in last.signs)
        is_table = formula.has_prose and is_terms and _names_any(table, system)
        return _with_known_names(table, system) if is_table else formula
    if "lines" not in last.signs and (is_arithmetic or len(formula.equations) > 1):
        return formula
    repeats = any(term.mentions() > term.support().bit_count() for term in table.form.terms)
    if "-" in last.signs and not is_arithmetic:
        return formula if repeats else _by_its_minus_signs(formula, table)
    if repeats and ("inner +" in last.signs or label_kind(last.label) == "structure"):
        return formula
    return _by_its_label(formula, table, system)


def _is_arithmetic(equation: Equation, table: Table, system: System) -> bool:
    """Whether it has probabilities or coefficients. Where a component is called 3, a 3 is none."""
    are_names = _fits(table, system) and any(name.lstrip("+-").isdigit() for name in system.names)
    has_numbers = "number" in equation.signs and not are_names
    return has_numbers or not equation.meaning.letters <= {"", *STATES}


def _by_its_minus_signs(formula: PrintedFormula, table: Table) -> Table | PrintedFormula:
    """The table, where a minus means "not", unless the text has a * and a summand like ``-a``.

    That is how computer algebra prints a polynomial, so it is read as the formula, with a warning.
    """
    text = formula.equations[-1].text
    if "*" not in text or not re.search(r"(^|\+) *-", text):
        return table
    warning = "a minus was read as subtraction; if it means 'not', say --notation sum"
    return replace(formula, warnings=(*formula.warnings, warning))


def _by_its_label(formula: PrintedFormula, table: Table, system: System) -> Table | PrintedFormula:
    """The table, unless the label names the other side's measure and the terms agree with it.

    They agree if none of them holds when every name is true. If one does, the table gets a warning.
    """
    last = formula.equations[-1]
    if last.meaning.formula.of_failure == (system.sense == "cuts"):
        return table
    if not any(term.holds((1 << len(system.names)) - 1) for term in table.form.terms):
        return formula
    warning = f"the label {last.label!r} suggests the {last.meaning.measure}, but the terms do not"
    return replace(table, warnings=(*table.warnings, warning))


def as_table(formula: PrintedFormula, system: System) -> Table | None:
    """The formula as terms of the system, if it is one sum of such terms."""
    last, is_cuts = formula.equations[-1], system.sense == "cuts"
    arithmetic = last.meaning.formula
    terms = summed_terms(arithmetic, arithmetic.in_failures != is_cuts)
    if terms is None or arithmetic.of_failure != is_cuts or len(formula.equations) > 1:
        return None
    lines = last.lines if len(last.lines) == len(terms) else [last.lines[0]] * len(terms)
    form, entries = Form(narrowest_kind(terms), system.names, terms), map(Entry, lines, terms)
    return Table(form, tuple(entries), formula.reading, formula.notices, formula.warnings)
