"""Checks what a text says beside its formula: numbers, definitions of p and q, and prose."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from sdpverify.errors import excerpt

from ..diagnostics import Diagnostics
from ..text.lines import Line
from ..text.patterns import pattern
from .notations import FAILING, Variable

DEFINES_VARIABLE = pattern(
    r"""(?xs) (?P<letter> [pq] | [rRQ](?=_?\{?\d|_\{?[ij]) ) (?P<index> [_(\[{]*\w*[)\]}]* ) \s*=\s*
        (?P<value> 1\s*-\s*[pPrRqQ](?P=index)
            | [-\s1]* (?: (?!pow|binom|min|max) [a-z]{3,}\( | e\s*\^ ) .* | [\d.]+:.* )""",
    *("q_i = 1 - p_i", "p1 = exp(-t / 100)", "p = 0:0.01:1"),
)
"""A statement that defines p or q. It is set aside, since the formula must hold for any value."""
_SUBSCRIPT = r"(?: _?\{?[\dijk]\}? | _\w | (?<=[pq])[a-e] )? (?: \(\w\) )? (?![\w(])"
_DESCRIBES_VARIABLE = pattern(
    rf"""(?x) (?<!1\ -\ ) (?<!1-) \b (?P<letter> [pPqQ] ) {_SUBSCRIPT}
        (?P<second> (?:\ and|,)\ (?!(?P=letter)) [pPqQ] {_SUBSCRIPT} )? (?!\ and\ )
        (?P<phrase> (?: (?! \b[pq] {_SUBSCRIPT} ) [^.;,] )* )""",
    *("p is the probability of failure", "q_i(t) is the reliability of i"),
)
_STATE_WORD = pattern(
    r"(?i)\b(?:(?P<failing>fail|unreliab|unavail)(?P<free>\w*[ -]free)?|work|success|reliab|avail)",
    "fails",
)
_NEGATION = pattern(r"\b(?:no[tn]?|never|without|cannot|one minus)\b|n't\b|\b1 ?-", "does not")
_OF_THE_SYSTEM = pattern(r"\bsystem\b(?!'?s? (?:component|element))", "the system fails")
_SURVIVAL = pattern(r"(?:exp\(|e\^).*-", "exp(-lt)")
_DISTRIBUTION = pattern(r"\w*cdf\((?!.*upper)", "wblcdf(t,a,b)")
_USUAL_RELIABILITY = Fraction(9, 10)


def check_prose(prose: Sequence[Line], diagnostics: Diagnostics) -> None:
    for number, text in prose:
        if any(map(_says_the_opposite, _DESCRIBES_VARIABLE.finditer(text))):
            cause = f"{excerpt(text.strip())} was not used; if p is the probability of failing, say"
            diagnostics.warn(f"{cause} --notation probability-of-failure", number)


def _says_the_opposite(said: re.Match[str]) -> bool:
    """Whether a phrase calls p a component's probability of failing, or q that of working."""
    phrase = said["phrase"]
    words = list(_STATE_WORD.finditer(phrase))
    for word in words[:1] if said["second"] else words:  # In "p and q are ...", p has the first.
        before = phrase[: word.start()]
        is_negated = bool(word["free"] or _NEGATION.search(before))
        is_failing = bool(word["failing"]) != is_negated
        if is_failing != (said["letter"] in FAILING) and not _OF_THE_SYSTEM.search(before):
            return True
    return False


def _can_be(value: str, is_failing: bool) -> bool:
    """False if a life distribution is used the wrong way round, or its exponent has no minus."""
    function = value.removeprefix("1-")
    if _SURVIVAL.match(function):
        return is_failing == (function != value)
    if _DISTRIBUTION.match(function):
        return is_failing == (function == value)
    return not re.match(r"exp\(|e\^", function)


def check_definitions(definitions: Sequence[Line], diagnostics: Diagnostics) -> None:
    """Warn of a definition that contradicts p as the probability of working, or q as 1 - p."""
    functions: dict[str, str] = {}
    for number, text in definitions:
        found = DEFINES_VARIABLE.fullmatch(text)
        assert found is not None
        value, is_failing = re.sub(r"[\s*]", "", found["value"]), found["letter"] in FAILING
        if complement := re.fullmatch(r"1-([pPrRqQ])" + re.escape(found["index"]), value):
            agrees = (complement[1] in FAILING) != is_failing
        else:
            index, function = found["index"].strip("_()[]{}"), value.removeprefix("1-")
            is_possible = _can_be(value, is_failing)
            agrees = is_possible and functions.setdefault(index, function) == function
        if not agrees:
            cause = f"{excerpt(text)} was not used: p was taken for the probability of working,"
            advice = "see --notation probability-of-failure"
            diagnostics.warn(f"{cause} and q for 1 - p; {advice}", number)


class Numbers:
    """The values that a text gives to its variables, at which its numerical results are checked."""

    def __init__(self) -> None:
        self._working: dict[int | None, Fraction] = {}

    def give(self, variable: Variable, value: Fraction) -> bool:
        """Record a variable's value. Returns False if that contradicts an earlier one."""
        working = 1 - value if variable.letter and variable.letter in FAILING else value
        return self._working.setdefault(variable.component, working) == working

    def point(self, variables: Sequence[Variable]) -> list[Fraction]:
        common = self._working.get(None, _USUAL_RELIABILITY)
        values = [self._working.get(variable.component, common) for variable in variables]
        pairs = zip(variables, values, strict=True)
        return [1 - value if v.letter and v.letter in FAILING else value for v, value in pairs]


def rounds_to(value: Fraction, stated: Fraction, text: str) -> bool:
    """Whether the value is the stated one, to within one unit of the last digit that is printed."""
    digits = re.fullmatch(r"[\s≈]*(\d*\.\d{1,30}(?:[eE]-?\d{1,3})?)\s*", text)
    exponent = int(Decimal(digits[1]).as_tuple().exponent) if digits else None
    unit = abs(stated) / 10**4 if exponent is None else Fraction(10) ** exponent
    return abs(value - stated) < unit or value == stated
