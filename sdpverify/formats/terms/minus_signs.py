"""Checks that each minus in a table can mean "not", as in ``2 5 -1``, and is no subtraction."""

from __future__ import annotations

from collections.abc import Sequence

from sdpverify.errors import InputError

from ..diagnostics import Diagnostics
from ..text.lines import Line
from ..text.patterns import pattern
from .names import STAND_IN

_OPERAND_END = rf"[\w{STAND_IN})\]}}'\u0304\u0305]"
_OPERAND_START = rf"[\w{STAND_IN}(\[{{~]"
_SUBTRACTION = pattern(
    rf"(?:{_OPERAND_END}-|(?:^|{_OPERAND_END}) *- +){_OPERAND_START}|[^\t] -$", "ad-ab", "a - b"
)
_NO_SUBTRACTION = pattern(r"(?<=[(\[{])\s*1(?:\.0)?\s*-|(?<=\d)[eE]-(?=\d)", "(1-p)", "1e-3")
_PREFIX = pattern(rf"(?:^|[\w{STAND_IN})+]) *-(?!\d){_OPERAND_START}", "a + b -a")
_MAY_JOIN = pattern(r"\w +- +\w|\d-\d", "a - b", "1-4")
_SIGNED_PRODUCT = pattern(r"\s*- *[^\W\d][^-\s]+", "-abc")


class NotTerms(InputError):
    """The text is arithmetic, which no list of terms can stand for."""


def check_minus_signs(lines: Sequence[Line], diagnostics: Diagnostics) -> None:
    """Refuses a subtraction, and warns if a minus may be one."""
    is_sum = any("+" in line.text for line in lines)
    signed = [Line(number, _NO_SUBTRACTION.sub("", text)) for number, text in lines if "-" in text]
    opens_with_signs = any(line.text.lstrip().startswith("+") for line in lines)
    # Alone at the start of some lines, a minus may be the sign of an inclusion-exclusion term.
    ambiguous = signed[:1] if all(_SIGNED_PRODUCT.fullmatch(line.text) for line in signed) else []
    for line in signed:
        is_sign = opens_with_signs and line.text.lstrip().startswith("-")
        if is_sign or (_SUBTRACTION.search(line.text) and (is_sum or len(lines) == 1)):
            cause = "a minus between terms makes it a formula, not a table"
            raise NotTerms(cause, line=line.number)
        if (is_sum and _PREFIX.search(line.text)) or _MAY_JOIN.search(line.text):
            ambiguous.append(line)
    if ambiguous:
        cause = "a minus was read as 'not'; to subtract, say --notation formula"
        diagnostics.warn(cause, ambiguous[0].number)
