"""Reads a formula's label, such as ``R =`` or ``P(top) =``, to tell which measure it gives."""

from __future__ import annotations

import re
from typing import Literal

from sdpverify.errors import InputError, excerpt

from ..terms.names import STAND_IN
from ..text.lines import Line
from ..text.patterns import pattern

LabelKind = Literal["reliability", "unreliability", "either", "structure", ""]
"""The label F is "either": some authors mean the unreliability by it, and others any function."""

_SYMBOL = rf"[^\W\d][\w{STAND_IN}]*(?:_?\{{[^{{}}]*\}})?(?:\^\{{[^{{}}]*\}})?"
_INSIDE = r"(?:[^+*()\[\]{}]|\([^+*()]*\)|\{[^+*{}]*\})*"
_LABEL = pattern(
    rf"(1\s*-|~)?\s*\{{?\s*({_SYMBOL})\}}?\s*([(\[{{]{_INSIDE}[)\]}}])?", "1 - R", "R_{s}(t)"
)
_PRIMED_MEASURE = pattern(r"[RQ](?:_?\{?s(?:ys)?\}?)?'", "R'", "R_s'")
_FUNCTION_OF_A_MEASURE = pattern(
    r"(?i)(?:log\w*|ln|lg|exp|sqrt|odds|diff|grad)\s*[(\[{]|[RQ]\w*\^\{?\d", "log(R)", "R^{2}"
)
OTHER_QUANTITY = pattern(r"(?i)mt[bt][fr]|lambda|λ|hazard|rate|freq|variance|(?-i:f\(t\))", "MTTF")
_LABEL_KINDS: dict[LabelKind, re.Pattern[str]] = {
    "unreliability": pattern(
        r"""(?x) (?i: unrel | unavail | fail | down | (?<![a-z])top | ^ptop
                | ^(?:pfd|pof|lolp|risk) | outage | ausfall )
            | ^[QqU](?![a-z]{2})
            | ^[QqU]s | ^[Pp]r?[(\[]?[fFT]\W*$ | ^F(\(t\)|s|S) | =\ *0\W*$""",
        *("P(top)", "Qsys", "Pf", "PFD", "F(t)", "P(X = 0)"),
    ),
    "reliability": pattern(
        r"""(?x) (?i: ^rel | reliab | avail | success | work | function(s|ing) | operat | surviv )
            | ^[Rrh](?![a-z]{2}) | ^[Rr]s | ^A(\W|[sS]|$)""",
        *("P(success)", "h(p)", "Rsys", "A"),
    ),
    "structure": pattern(r"(?i)^(φ|ψ|phi|psi)|structure", "φ(x)"),
    "either": pattern(r"^F(?![a-z])", "F"),
}
_OPPOSITE = pattern(r"^1\s*-|^~|'$|(?i:\bno[tn]?\b|n't\b|\bcannot\b)", "1 - R", "P(no failure)")


class NoIdentity(InputError):
    """The left side is a function of the reliability, such as log(R), so it cannot be checked."""


def label_kind(label: str) -> LabelKind:
    """The measure that a label such as ``R_s(t)``, ``P(top)`` or ``1 - R`` names."""
    rest, negations = _OPPOSITE.subn("", label)
    bare = re.sub(r"[_{}]", "", rest).strip()
    fitting: list[LabelKind] = [kind for kind, said in _LABEL_KINDS.items() if said.search(bare)]
    kind = fitting[0] if fitting else ""
    if negations % 2 == 0:
        return kind
    return "reliability" if kind in ("unreliability", "either") else "unreliability"


def defined_name(left_side: Line) -> str | None:
    """The name that a left side defines for later lines, or None if it is not a label.

    A label such as ``1 - R`` defines no name, and gives "".
    """
    text = left_side.text.strip()
    if _FUNCTION_OF_A_MEASURE.match(text):
        cause = f"{excerpt(text)} is a function of the reliability; solve the formula for R or Q"
        raise NoIdentity(cause, line=left_side.number)
    if _PRIMED_MEASURE.fullmatch(text):
        return ""
    found = _LABEL.fullmatch(text)
    if found is None or re.search(r"\d\s*-", found[3] or ""):  # As in p (2 - p).
        return None
    index = re.fullmatch(r"[(\[](\d+)[)\]]", found[3] or "")
    return "" if found[1] else re.sub(r"[_{}]", "", found[2]) + (index[1] if index else "")
