"""Decides what a formula's variables mean, and which measure it is to be checked as.

A variable is the probability of working, that of failing, or a state. The formula is the
reliability, the unreliability or a structure function.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from sdpverify.errors import InputError, TooLarge
from sdpverify.model.formula import Formula, Step
from sdpverify.model.system import System

from .circuit import substituted
from .labels import LabelKind
from .notations import FAILING, STATES, Variable

_ALWAYS_WORKING = frozenset("rRA")


@dataclass(frozen=True)
class Meaning:
    """A formula, and how it was understood.

    ``symbols[i]`` is how to write the variable of component ``i``, and ``letters`` are those that
    the text used, such as p and q. ``measure_assumed`` says that no label named the measure, and
    ``states_assumed`` that the text left open whether the variables are states or probabilities.
    ``is_stated`` says that the user named the notation.
    """

    formula: Formula
    symbols: tuple[str, ...]
    letters: frozenset[str]
    warnings: tuple[str, ...]
    measure_assumed: bool
    states_assumed: bool
    is_stated: bool

    @property
    def measure(self) -> str:
        if self.formula.in_states:
            return f"structure function of {'failure' if self.formula.of_failure else 'success'}"
        return "unreliability" if self.formula.of_failure else "reliability"

    @property
    def is_shared(self) -> bool:
        return len(set(self.formula.variable_of)) < len(self.symbols)

    @property
    def phrase(self) -> str:
        symbol, fails = self.symbols[0], self.formula.in_failures
        if self.formula.in_states:
            state = f"{symbol} is 1 if its component {'has failed' if fails else 'works'}"
            return f"a {self.measure}, in states: {state}, and {symbol}*{symbol} is {symbol}"
        which = "each" if len(set(self.symbols)) == 1 < len(self.symbols) else "its"
        verb = "fails" if fails else "works"
        probability = f"{symbol} is the probability that {which} component {verb}"
        square = f"{symbol}*{symbol} is a square"
        return f"a formula for the {self.measure}, in probabilities: {probability}, and {square}"


def meaning_of(
    steps: Sequence[Step],
    met: Sequence[Variable],
    kind: LabelKind,
    is_logic: bool,
    system: System,
    notation: str | None,
) -> Meaning:
    """The meaning of the steps, in which variable ``i`` is ``met[i]``.

    ``kind`` is what the formula's label names. ``is_logic`` says that it has "or", min or max.
    """
    used = {int(s.number): met[int(s.number)] for s in steps if s.operation == "variable"}
    letters = frozenset(variable.letter for variable in used.values())
    named = {variable.component for variable in used.values()}
    variable_of, warnings = _variables(list(used.values()), system)
    failing = letters & set(FAILING)
    warnings += _mixed_letters(failing, letters - failing)
    # A formula in q alone stays in q, so that any error in it is reported in q too.
    is_in_q = letters == failing
    shared = next((v for i, v in enumerate(variable_of) if i not in named), 0)
    leaves = {
        i: (shared if component is None else component, letter in failing and not is_in_q)
        for i, (letter, component) in used.items()
    }
    formula = Formula(substituted(steps, leaves), variable_of)
    rises, is_cuts = _rises(formula), system.sense == "cuts"
    in_failures = _in_failures(letters, kind, rises, system, notation) != is_in_q
    claims = {"reliability": False, "unreliability": True, "either": rises == in_failures}
    is_neutral = letters <= {"", *STATES}
    if is_neutral and in_failures != is_cuts:
        warnings.append(
            f"a name in {system.name} means 'has failed', but the formula fits its label only if a "
            "name means 'works', and was read so; write R_a for the probability that a works"
        )
    if notation is not None or not is_neutral or None in named:
        in_states, states_assumed = notation == "structure-function" and None not in named, False
    else:
        states_assumed = kind != "structure" and not is_logic
        in_states = not states_assumed or _looks_like_states(letters, kind, system)
    return Meaning(
        Formula(formula.steps, variable_of, in_failures, claims.get(kind, is_cuts), in_states),
        symbols=_symbols(min(letters - failing or failing), named, system),
        letters=letters,
        warnings=tuple(warnings),
        measure_assumed=kind not in claims,
        states_assumed=states_assumed,
        is_stated=bool(notation),
    )


def _mixed_letters(*groups: frozenset[str]) -> list[str]:
    joined = (" and ".join(sorted(letters)) for letters in groups if len(letters) > 1)
    return [f"{letters} were taken to mean the same" for letters in joined]


def _looks_like_states(letters: frozenset[str], kind: LabelKind, system: System) -> bool:
    """Variables called x are states, unless the label names a probability."""
    in_x = letters != {""} or all(re.match(r"[xX]_?\d", name) for name in system.names)
    return in_x and kind not in ("reliability", "unreliability")


def _symbols(letter: str, named: set[int | None], system: System) -> tuple[str, ...]:
    """Each component's variable. None in ``named`` is the bare letter, which covers the rest."""
    return tuple(
        letter if None in named and i not in named else _symbol(letter, name)
        for i, name in enumerate(system.names)
    )


def _rises(formula: Formula) -> bool:
    """Whether the formula is no smaller with all variables at 1 than at 0."""
    size = len(formula.variable_of)
    with suppress(TooLarge):  # It will be undecided, however it is read.
        return formula.value([1] * size) >= formula.value([0] * size)
    return True


def _symbol(letter: str, name: str) -> str:
    if not letter or re.fullmatch(rf"{letter}_?\d+", name):
        return name
    return letter + name if name.isdigit() else f"{letter}_{name}"


def _variables(used: Sequence[Variable], system: System) -> tuple[tuple[int, ...], list[str]]:
    """Each component's variable, and any warning.

    A letter with no subscript is one variable, shared by all the components that are not named.
    """
    named, everyone = {variable.component for variable in used}, range(len(system.names))
    if None not in named:
        return tuple(everyone), []
    letter = next(variable.letter for variable in used if variable.component is None)
    rest = [i for i in everyone if i not in named]
    if not rest:
        raise InputError(f"{letter!r} has no subscript, and no component is left for it to mean")
    warning = f"{letter!r} has no subscript, and was taken for each component that is not named"
    warnings = [warning] if len(named) > 1 else []
    return tuple(i if i in named else rest[0] for i in everyone), warnings


def _in_failures(
    letters: frozenset[str], kind: LabelKind, rises: bool, system: System, notation: str | None
) -> bool:
    """Whether p, or a bare name, is the probability of failing. Then q is that of working.

    In a fault tree, p is often the probability of an event. A reliability rises with the
    probabilities of working and an unreliability with those of failing, so a label settles which it
    is.
    """
    if notation == "probability-of-failure":
        return True
    if system.sense == "paths" or letters & _ALWAYS_WORKING or notation == "probability":
        return system.sense == "cuts" and letters <= {"", *STATES}
    if notation == "probability-of-event":
        return True
    if letters <= set(FAILING):
        return False
    if kind in ("reliability", "unreliability"):
        return rises == (kind == "unreliability")
    if letters & set(FAILING):
        return False
    if "p" in letters:
        raise InputError(
            "for a cut system, is p the probability of working or of the event? Start with R = or "
            "Q =, or say --notation probability or --notation probability-of-event"
        )
    return True
