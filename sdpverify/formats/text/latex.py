"""Replaces LaTeX's logical operators by plain signs, and removes the commands that only lay out."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping

from .patterns import pattern

BARS = "\u0304\u0305"
SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
ARGUMENT = r"\{(?:[^{}]|\{[^{}]*\})*+\}"
OPERATORS = (
    dict.fromkeys(["bar", "overline", "overbar", "widebar", "neg", "lnot", "sim"], "~")
    | dict.fromkeys(["cdot", "times", "ast", "wedge", "land", "cap"], "*")
    | dict.fromkeys(["vee", "lor", "cup"], "∨")
)
_FONTS = "text(?:it|rm|bf|tt|sf)?|math(?:it|rm|bf|sf|cal|bb)|mbox|operatorname|boldsymbol|bm|vec"
FONT = pattern(
    rf"\\(?:{_FONTS})(?:\s*({ARGUMENT})| +)|\\(?:rm|it|bf) +", r"\text{pump}", r"\mathsf P"
)
ROW_END = pattern(r"\\\\\*?(?:\[[\d.]+\w\w\])?", r"\\", r"\\[2pt]")
_IS_LATEX = pattern(r"\\[a-zA-Z]{2}|\\[\\(\[,;!]|\$", r"\bar a", "$a$")
_LAYOUT = pattern(
    rf"""(?x) \\begin\{{(?:tabularx|tabular\*)\}} {ARGUMENT} {ARGUMENT}
        | \\begin\{{(?:tabular|array|longtable|alignat\*?|IEEEeqnarray\*?)\}} (?:\[\w\])? {ARGUMENT}
        | \\(?:begin|end)\{{[\w*]+\}} (?:\[[!htbpH]+\])?
        | \\(?:caption|label|tag|cline|cmidrule|[hv]space|documentclass|usepackage|phantom)
          \*? (?:\[[^\]]*\])? {ARGUMENT}
        | \\(?:left|right)\.
        | \\(?:hline|toprule|midrule|bottomrule|centering|small|footnotesize|displaystyle|nonumber
            |notag|limits|q?quad|left|right|[bB]igg?[lr]?) (?![a-zA-Z])
        | \\[,;:!>\ \[\]()] | \$""",
    *(r"\begin{tabular}{|l|l|}", r"\caption{Terms}", r"\hline", r"\,"),
)
_BAR_BEFORE_SUBSCRIPT = pattern(
    r"(\\(?:bar|overline))\s*\{(\w)\}(_(?:\{[^{}]*\}|\w))", r"\bar{x}_1"
)
_PRIME = pattern(r"\^(?:\{\s*\\prime\s*\}|\\prime|\{'\}|\{c\}|c)", r"a^\prime", "A^c")


def is_latex(text: str) -> bool:
    return bool(_IS_LATEX.search(text))


def without_layout(text: str) -> str:
    """The text less its environments, spacing and sizes, and with ' for each kind of prime."""
    text = _LAYOUT.sub(lambda found: " " + "\n" * found[0].count("\n"), text.replace("\\_", "_"))
    return _PRIME.sub("'", _BAR_BEFORE_SUBSCRIPT.sub(r"\1{\2\3}", text))


def with_signs(text: str, signs: Mapping[str, str]) -> str:
    """The text with each command in ``signs`` replaced by its sign. Other commands are kept."""
    return re.sub(r"\\([a-zA-Z]+)", lambda found: signs.get(found[1], found[0]), text)


def with_separate_bars(text: str) -> str:
    """The text with ā written as a and a bar, and with plain digits for subscripts."""

    def split(char: str) -> str:
        parts = unicodedata.normalize("NFD", char)
        return parts if parts[1:] == "\u0304" else char

    return text if text.isascii() else "".join(map(split, text)).translate(SUBSCRIPTS)
