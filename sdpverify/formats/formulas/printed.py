"""``parse_formula``: reads a text as equations, each claiming to give the system's measure.

The measure is the reliability, the unreliability or a structure function. In a *chain* such as
``R = a = b``, each expression after the label is a *link*, and is checked as an equation.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from sdpverify.errors import InputError, TooLarge, excerpt
from sdpverify.model.formula import Formula
from sdpverify.model.system import System

from ..diagnostics import Diagnostics
from ..files import located, plain
from ..graphs.ends import with_terms_named
from ..options import NameStyle
from ..terms.names import Vocabulary
from ..text.lines import Line
from ..text.measures import speaks_of_failure
from ..text.patterns import pattern
from .asides import Numbers, check_prose, rounds_to
from .circuit import Circuit, summed_terms
from .grammar import Parsed, parsed
from .labels import OTHER_QUANTITY, label_kind
from .lexer import Lexer
from .meaning import Meaning, meaning_of
from .notations import UnknownSymbol, Variable, VariableNotation, has_words, variable_notations
from .shorthand import written_out
from .statements import Statement, Statements
from .typography import comments_in, plain_arithmetic

_WHOLE_SYSTEM = pattern(r"(?i)[a-z]{3,}|[a-zφψ](s|sys|system)?", "Rsys")
_FLATTENED = pattern(r"(?=.*\d ?[pqrR]\d)(?:[-+ ]*+\d*+ ?[pqrR]\d*+(?= *[-+]|$))+", "3p2 - 2p3")
"""What copying from a PDF leaves of 3p² - 2p³."""
_LOST_POWERS = "the digits after each letter were read as subscripts; write p^2 for a power"
_VARIABLE = pattern(r"[pqrxPQRX][\dijk]*", "p", "q3")
_NUMBERS_ONLY = VariableNotation({})


class Equation(NamedTuple):
    """One expression that is said to equal the system's value. Its summands start on ``lines``."""

    label: str
    text: str
    lines: Sequence[int]
    signs: set[str]
    meaning: Meaning


@dataclass(frozen=True)
class PrintedFormula:
    """The equations of a text, which is right if all of them are.

    ``guess`` says what had to be assumed to read it. It becomes a warning if an equation is wrong.
    """

    equations: tuple[Equation, ...]
    guess: str = ""
    notices: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    has_prose: bool = False

    @property
    def reading(self) -> str:
        last = self.equations[-1]
        phrase = last.meaning.phrase
        if len(self.equations) > 1:
            phrase = f"{len(self.equations)} equations, the last {phrase}"
        label = f"labelled {excerpt(last.label)}" if last.label else ""
        return "; ".join(filter(None, (phrase, label, self.guess)))


def parse_formula(
    text: str,
    system: System,
    notation: str | None = None,
    names: NameStyle | None = None,
    literal: bool = False,
) -> PrintedFormula:
    """The formula in a text: one expression, a chain of ``=``, definitions, or a term a line."""
    vocabulary = Vocabulary(system.names, None)
    common = Diagnostics(restored=vocabulary.restored)
    text = plain(text.replace("\r\n", "\n"))
    text = text if literal else with_terms_named(text, system, common)
    statements = Statements(plain_arithmetic(text, vocabulary), vocabulary, common, literal)
    constants = _constants(statements.found, vocabulary)
    values = [x for x in statements.found if _sets_a_number(x) and x.name not in constants]
    found = [_in_full(each, system) for each in statements.found if each not in values]
    if not found or not system.names:
        raise InputError("it holds no formula")
    everything = " ".join(member.text for each in found for member in each.members)
    candidates = list(variable_notations(vocabulary, everything, names))
    failures = []
    for symbols in candidates:
        reader = _Reader(system, vocabulary, notation, [symbols, *candidates])
        try:
            equations = reader.equations(found, values)
        except UnknownSymbol as failure:
            failures.append(failure)
            continue
        _check_headings(text, equations[-1], common)
        if system.sense == "paths" and notation != "probability-of-failure":
            check_prose(comments_in(text), common)
        of_meaning = (warning for each in equations for warning in each.meaning.warnings)
        warnings = (*common.warning_texts, *reader.diagnostics.warning_texts, *of_meaning)
        guess = _LOST_POWERS if _FLATTENED.fullmatch(equations[-1].text) else symbols.guess
        guess = "; ".join(filter(None, dict.fromkeys((guess, *reader.guesses))))
        facts = (*common.facts, *reader.diagnostics.facts)
        return PrintedFormula(
            equations, guess, facts, tuple(dict.fromkeys(warnings)), bool(statements.prose)
        )
    # Report the error of the notation that read the most tokens.
    best = max(failures, key=lambda failure: failure.reached, default=None)
    if best is None:
        raise InputError("it holds numbers alone; write p1 for the probability that 1 works")
    raise InputError(vocabulary.restored(best.cause), line=best.line)


def _check_headings(whole: str, equation: Equation, diagnostics: Diagnostics) -> None:
    """Warn if a title or a comment names another measure than the one that was assumed."""
    meaning, own = equation.meaning, set(equation.lines)
    others = (Line(*each) for each in enumerate(whole.split("\n"), 1) if each[0] not in own)
    for number, text in (
        (dict(comments_in(whole)) | dict(others)).items() if meaning.measure_assumed else ()
    ):
        if speaks_of_failure(text) == (not meaning.formula.of_failure):
            cause = f"{excerpt(text.strip())} heads a formula that was checked as the"
            diagnostics.warn(f"{cause} {meaning.measure}; start it with R = or Q =", number)


def _sets_a_number(statement: Statement) -> bool:
    """Whether the statement only gives a value, as ``p = 0.9`` or ``p1 = p2 = 0.9`` does.

    A whole number is not taken as one, since it may be a count that a later statement uses.
    """
    *others, last = (member.text.strip() for member in statement.members)
    is_value = bool(statement.label) and not has_words(last) and bool(re.search(r"[.,/%]", last))
    return is_value and all(re.fullmatch(r"[\w{}]+", x) or not has_words(x) for x in others)


def _constants(found: Sequence[Statement], vocabulary: Vocabulary) -> set[str]:
    """The names that stand for a number alone, such as w in ``w = 0.9``, and are no variables."""
    texts = (member.text for each in found if not _sets_a_number(each) for member in each.members)
    used = set(re.findall(r"[^\W\d]\w*", re.sub("[_{}]", "", " ".join(texts))))
    used -= {each.name for each in found if any(has_words(x.text) for x in each.members)}
    names = (x.name for x in found if x.name in used and not label_kind(x.label))
    reads = vocabulary.reads
    return {x for x in names if not (reads(x) or reads(x[1:]) or _VARIABLE.fullmatch(x))}


def _in_full(statement: Statement, system: System) -> Statement:
    size, members = None if "n" in system.names else len(system.names), []
    for line, text in statement.members:
        with located(line=line):
            members.append(Line(line, written_out(text, size)))
    return statement._replace(members=members)


class _Chain(NamedTuple):
    """A parsed statement. Its ``links`` are the expressions between its equals signs."""

    label: str
    name: str
    links: list[tuple[Line, Parsed]]


class _Reader:
    """Reads statements in the first of the ``candidates`` for the notation of their variables.

    An expression before the last equals sign may be in one of the others.
    """

    def __init__(
        self,
        system: System,
        vocabulary: Vocabulary,
        notation: str | None,
        candidates: Sequence[VariableNotation],
    ) -> None:
        self._system, self._vocabulary, self._notation = system, vocabulary, notation
        self._candidates, self._circuit = candidates, Circuit()
        self._lexer = Lexer(self._circuit)
        self._numbers = Numbers()
        self.diagnostics = Diagnostics()
        self.guesses: list[str] = []

    def equations(
        self, found: Sequence[Statement], values: Sequence[Statement]
    ) -> tuple[Equation, ...]:
        """The equations to check in ``found``. ``values`` are the statements that give a number."""
        defined = {statement.name for statement in found} - {""}
        results = [x for x in values if not self._gives_variables(x) or x.name in defined]
        unused: list[_Chain] = []
        steps: dict[str, int] = {}
        twice: set[str] = set()
        for statement in map(self._relabelled, found):
            earlier = len(self._lexer.met)
            chain, used = self._chain(statement)
            unused = [each for each in unused if each.name not in used] if used else unused
            unused.append(chain)
            expression, value = chain.links[-1]
            steps[label_kind(chain.label)] = steps[chain.name] = value.step
            if used and steps.get("reliability") == steps.get("unreliability") == value.step:
                cause = "this makes the reliability equal to the unreliability"
                self.diagnostics.warn(cause, expression.number)
            for name in sorted(used & twice):
                cause = f"{name} is defined twice, and the later one was used; keep one"
                self.diagnostics.warn(cause, expression.number)
            if chain.name not in used and self._lexer.defined.get(chain.name) not in (
                None,
                value.step,
            ):
                twice.add(chain.name)
            if statement.name:
                self._define(statement.name, value.step, earlier, expression.number)
        for label, name, members in results:
            self._check_number(members[-1], steps.get(name, steps.get(label_kind(label))))
        return self._claimed(unused)

    def _define(self, name: str, step: int, earlier: int, line: int) -> None:
        """Give the name its value. ``earlier`` counts the variables met above this statement."""
        found, met = self._candidates[0].variables_among(name), list(self._lexer.met)[:earlier]
        if len(found) == 1 and found[0] in met and name not in self._lexer.defined:
            cause = f"{name} was read as a variable above its definition; define it first"
            self.diagnostics.warn(cause, line)
        is_variable = any(isinstance(x, Variable) and x.component is not None for x in found)
        if is_variable and self._circuit.steps_to(step)[-1].operation == "variable":
            self.guesses.append(f"{name} was replaced by the variable that it is set equal to")
        self._lexer.defined[name] = step

    def _claimed(self, unused: list[_Chain]) -> tuple[Equation, ...]:
        """The equations to check, from the statements that no later one uses."""
        stems = {re.sub(r"\d+", "#", chain.label) for chain in unused}
        is_numbered = len(stems) == 1 and "#" in stems.pop()
        if len(unused) > 1 and (is_numbered or not any(chain.label for chain in unused[1:])):
            terms = [chain.links[-1] for chain in unused]
            return (self._term_a_line("" if is_numbered else unused[0].label, terms),)
        equations: list[Equation] = []
        for chain in unused:
            is_claim = label_kind(chain.label) and _WHOLE_SYSTEM.fullmatch(chain.name or "R")
            if equations and chain is unused[-1] and not is_claim:
                self.guesses.append("the last line was taken for the system's measure too")
            if is_claim or chain is unused[-1]:
                equations += [self._equation(chain.label, *link) for link in chain.links]
            else:
                line = chain.links[-1][0].number
                self.diagnostics.warn("it is used nowhere, and was not checked", line)
        if len(equations) > 1 and equations[0].meaning.states_assumed:
            self.guesses.append("every + was read as addition, not as 'or'")
        return tuple(equations)

    def _chain(self, statement: Statement) -> tuple[_Chain, set[str]]:
        """The statement's links that can be read, and the definitions that the last one uses."""
        worded = [member for member in statement.members if has_words(member.text)]
        *earlier, last = worded or statement.members[-1:]
        links = [(each, link) for each in earlier if (link := self._link(each))]
        value, used = self._parsed(last, self._candidates[0])
        for member in statement.members:
            if member is not last and not has_words(member.text):
                self._check_number(member, value.step)
        return _Chain(statement.label, statement.name, [*links, (last, value)]), used

    def _number(self, expression: Line) -> Fraction | None:
        text = re.sub(r"([\d.]+) ?%", r"(\1/100)", expression.text.replace("≈", ""))
        with suppress(InputError):
            value = self._circuit.constant(self._parsed(Line(0, text), _NUMBERS_ONLY)[0].step)
            return None if value is None else Fraction(value)
        return None

    def _gives_variables(self, statement: Statement) -> bool:
        """Take the value in ``p1 = p2 = 0.9``. False if the statement is about something else."""
        *others, last = statement.members
        left_side = " ".join([statement.label, *(each.text for each in others)])
        found = self._candidates[0].variables_among(left_side)
        if re.fullmatch(r"[pq]", statement.label):
            found = [Variable(statement.label, None)]
        variables = [each for each in found if isinstance(each, Variable)]
        is_measure = label_kind(statement.label) and all(v.component is None for v in variables)
        if is_measure and statement.label not in "pq":
            return False
        value = self._number(last)
        if value is not None and not all(self._numbers.give(each, value) for each in variables):
            cause = "this value contradicts an earlier one, as q is 1 - p"
            self.diagnostics.warn(cause, last.number)
        return True

    def _check_number(self, stated: Line, step: int | None) -> None:
        """Warn unless the step has the stated value at the text's probabilities, by default 0.9."""
        number, variables = self._number(stated), list(self._lexer.met)
        if step is not None and number is not None:
            formula = Formula(self._circuit.steps_to(step), tuple(range(len(variables))))
            with suppress(TooLarge):
                if rounds_to(formula.value(self._numbers.point(variables)), number, stated.text):
                    return
        cause = f"the value {excerpt(stated.text.strip())} could not be confirmed; give the"
        self.diagnostics.warn(f"{cause} probabilities, as in p1 = 0.9, or delete it", stated.number)

    def _relabelled(self, statement: Statement) -> Statement:
        """The statement with its label as the first link, if that is an expression: 1 - q1q2."""
        label, _, members = statement
        found = self._candidates[0].variables_among(label)
        named = [x for x in found if isinstance(x, Variable) and x.component is not None]
        if len(named) < max(len(found), 1 if label[:1] in "1~" else 2):
            return statement
        return Statement("", "", [Line(members[0].number, label), *members])

    def _parsed(self, expression: Line, symbols: VariableNotation) -> tuple[Parsed, set[str]]:
        tokens, used = self._lexer.tokens(expression, symbols)
        return parsed(tokens, self._circuit, expression.number), used

    def _link(self, expression: Line) -> Parsed | None:
        """Parse a link before the last, trying other notations too. Warns if none can read it."""
        own, *others = self._candidates
        causes = []
        for symbols in (own, *(each for each in others if not (each.guess and own.labels))):
            try:
                return self._parsed(expression, symbols)[0]
            except InputError as error:
                causes.append(error.cause)
        shown = excerpt(self._vocabulary.restored(expression.text.strip()))
        cause = f"{shown}, before an =, was not checked: {self._vocabulary.restored(causes[0])}"
        self.diagnostics.warn(cause, expression.number)
        return None

    def _term_a_line(self, label: str, terms: Sequence[tuple[Line, Parsed]]) -> Equation:
        whole = Line(terms[0][0].number, " + ".join(each.text.strip() for each, _ in terms))
        step = self._circuit.sum([value.step for _, value in terms])
        signs = {"lines"}.union(*(value.signs for _, value in terms))
        starts = [each.number for each, _ in terms]
        equation = self._equation(label, whole, Parsed(step, starts, signs))
        if summed_terms(equation.meaning.formula, False) is None:
            cause = "it has several formulas, and they are not all terms; join them with + or ="
            raise InputError(cause, line=terms[1][0].number)
        added = f"the {len(terms)} lines were added up as terms"
        (self.guesses if label else self.diagnostics.notices).append(added)
        return equation

    def _equation(self, label: str, expression: Line, value: Parsed) -> Equation:
        steps, met = self._circuit.steps_to(value.step), list(self._lexer.met)
        if OTHER_QUANTITY.match(label):
            cause = f"{excerpt(label)} names no probability, but its formula was checked as one"
            self.diagnostics.warn(cause, expression.number)
        is_logic = bool(value.signs & {"|", "min", "max"})
        with located(line=expression.number):
            if len(steps) == 1 and steps[0].operation == "number":
                raise InputError("the formula names no component")
            kind = label_kind(label)
            meaning = meaning_of(steps, met, kind, is_logic, self._system, self._notation)
            if value.signs & {"min", "max"} and not meaning.formula.in_states:
                raise InputError("min and max can be checked for states, but not for probabilities")
        text = " ".join(self._vocabulary.restored(expression.text).split())
        return Equation(self._vocabulary.restored(label), text, value.lines, value.signs, meaning)
