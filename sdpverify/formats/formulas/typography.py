"""Rewrites LaTeX, Unicode, MATLAB and Python as one plain arithmetic, keeping the line numbers."""

from __future__ import annotations

import re
import unicodedata

from ..boolean import AND_SIGNS, NOT_SIGNS, OR_SIGNS
from ..terms.names import STAND_IN, Vocabulary
from ..text import latex
from ..text.latex import ARGUMENT, BARS
from ..text.lines import Line
from ..text.patterns import pattern

_COMMANDS = (
    latex.OPERATORS
    | dict.fromkeys(["amalg", "sqcup"], "∐")
    | dict.fromkeys(["phi", "varphi", "Phi"], "φ")
    | dict.fromkeys(["psi", "Psi"], "ψ")
    | {"sum": "∑", "prod": "∏", "coprod": "⨿", "lambda": "λ", "approx": "≈", "equiv": "="}
    | {"le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "neq": "≠", "in": "∈"}
    | dict.fromkeys(["dots", "ldots", "cdots"], " ... ")
    | {"boxed": "", "lbrace": "{", "rbrace": "}", "lbrack": "[", "rbrack": "]"}
    | {name: f" {name}" for name in ("Pr", "exp", "min", "max")}
)
_SIGNS = str.maketrans(
    dict.fromkeys(AND_SIGNS + "∗", "*")
    | dict.fromkeys(NOT_SIGNS, "~")
    | dict.fromkeys(OR_SIGNS, "|")
    | dict.fromkeys("⊔", "∐")
    | dict.fromkeys("Φϕ", "φ")
    | {"Ψ": "ψ", "Σ": "∑", "Π": "∏", "≡": "=", "−": "-", "ˆ": "^", "∶": ":"}
)
_SUPERSCRIPTS = pattern("[⁰¹²³⁴-⁹ⁱⁿ⁺⁻ᵏ⁽⁾]+", "p²")
_SUBSCRIPTS = pattern("[₀-₉ₐ-ₜᵢ-ᵥⱼ]+", "p₁₂")
_PAIR = pattern(rf"\\[dt]?(frac|binom)\s*({ARGUMENT}|\d)\s*({ARGUMENT}|\d)", r"\frac12")
_CHOOSE = pattern(r"\{([^{}]*)\\choose(?![a-z])([^{}]*)\}", r"{3 \choose 2}")
_ROW_GOES_ON = pattern(r"(?m)[ \t&]*(\\q?quad[ \t&]*)*([-+=]|\\times|\\cdot|$)", r" &\quad + p")
_CROSS = pattern(r"(?<=[\w)\]}] )x(?= [\w(\[])", "p1 x p2")
_COMMENT = pattern(r"(?m)(?<!\\)(?:#|(?<!\d)%).*|^[ \t]*(?://|```).*|(?<=;) *//.*", "p % a", "// b")
_SUPERSCRIPT_NAME = pattern(r"(?<!\w)([^\W\d_]\w*)\^\{?\((\w+)\)\}?\s*:?=", "h^{(1)} = p")
# Each is a pattern with an example, and what takes its place.
_REWRITES = [
    (pattern(f"(?m){source}", example), replacement)
    for source, example, replacement in (
        (r"^[ \t]*(?:>>>?|\.\.\.(?= )|(?:In|Out) ?\[\d+\](?::=|[:=]))", "Out[3]: p", ""),
        (r"(\.\.\.|\\)[ \t]*$", "p1 * ...", "…"),
        (r"\.?\*\*|\.\^", "p**2", "^"),
        (r"\.([*/])", "p.*q", r"\1"),
        (r"\|\|", "a || b", "|"),
        (r":=|<-|==", "R := p", "="),
        (r"\blambda [\w, ]+:|@\([\w, ]*\)|\bfunction ?\([\w, ]*\)(?= *\S)", "@(p) p", " "),
        (r"\b(?:np|numpy|math|sp|sympy|scipy\.special|Math)\.(?=\w)", "np.exp", ""),
        (r"\b(?:nchoosek|comb|[bB]inomial|choose)(?=[(\[])", "comb(3, 2)", " binom"),
        (r"\bC(?=\( *\d+ *, *\{?\d+\}? *\))", "C(3, 2)", " binom"),
        (r"\bpower(?=\()", "power(p, 2)", "pow"),
        (r"\bSubscript\[(\w+), *(\w+)\]", "Subscript[p, 1]", r"\1_\2 "),
        (r"(?<=\w)\[\[(\w+)\]\]", "p[[1]]", r"[\1]"),
        (r"(?<=\w)([(\[]) *(?::|\.\.\.) *, *", "p(:, 1)", r"\1"),
        (r"(?<=\w)\[ *'([^']*)' *\]", "p['pump']", r"[\1]"),
        (r"\^(\{[^{}]*\}|\d)(_(?:\{[^{}]*\}|\w))", "p^2_1", r"\2^\1"),
        (r"(?<=\w) *_ *(?=\{)", "p _ {1}", "_"),
        (r"\{([^\W\d]\w*)\}(?=_)", "{R}_{1}", r" \1"),
        (r"\bself\.|\b(?:double|float|const|let|var) (?=\w+ *=)", "let R = p", ""),
        (r"^ *Eq\(([^,]+),(.*)\) *$", "Eq(R, p)", r"\1 = \2"),
        (r"\bPoly\(([^,]*),.*domain=.*\)", "Poly(p, p, domain='ZZ')", r"(\1)"),
    )
]


def comments_in(text: str) -> list[Line]:
    lines = enumerate(text.split("\n"), 1)
    return [Line(number, found[0]) for number, line in lines if (found := _COMMENT.search(line))]


def plain_arithmetic(text: str, vocabulary: Vocabulary) -> str:
    """The text less its comments and layout, with ASCII operators, and ``_`` and ``^``."""
    text = _COMMENT.sub("", vocabulary.protected(text)).replace("`", "")
    if latex.is_latex(text):
        text = _without_latex(text, vocabulary)
    if not text.isascii():
        text = _without_unicode(text)
    text = text.replace("&&", "&").translate(_SIGNS)
    crosses = re.findall(r"(?<!\w)x(?!\w)", text)
    if "x" not in vocabulary and len(_CROSS.findall(text)) == len(crosses):
        text = _CROSS.sub("*", text)
    # If the text defines h^{(1)}, that is a name of its own: no power, and not h_1 either.
    for letter, index in set(_SUPERSCRIPT_NAME.findall(text)):
        name = rf"{letter}\^(?:\{{\({index}\)\}}|\({index}\))"
        text = re.sub(name, f" {letter}_{{ˈ{index}}} ", text)
    for source, replacement in _REWRITES:
        text = source.sub(replacement, text)
    return text


def _without_latex(text: str, vocabulary: Vocabulary) -> str:
    def font(found: re.Match[str]) -> str:
        content = (found[1] or "{ }")[1:-1]
        return vocabulary.stand_in(vocabulary.restored(content).replace("\\_", "_"))

    def pair(found: re.Match[str]) -> str:
        form = "(({})/({}))" if found[1] == "frac" else " binom({},{})"
        return form.format(found[2], found[3])

    text = re.sub(r"\{\}|[&~]", " ", latex.ROW_END.sub(_row_end, text))
    text = latex.FONT.sub(font, latex.FONT.sub(font, text))
    text = latex.without_layout(text.replace("\\{", "{").replace("\\}", "}"))
    return latex.with_signs(_PAIR.sub(pair, _CHOOSE.sub(r" binom(\1,\2)", text)), _COMMANDS)


def _row_end(found: re.Match[str]) -> str:
    """A space if the next row of LaTeX starts with an operator, and else ";" to end a statement."""
    return " " if _ROW_GOES_ON.match(found.string, found.end()) else ";"


def _without_unicode(text: str) -> str:
    text = _SUPERSCRIPTS.sub(lambda found: f"^{{{found[0]}}}", text)
    text = _SUBSCRIPTS.sub(lambda found: f"_{{{found[0]}}}", text)
    text = re.sub("[¼-¾⅐-⅞]", lambda found: f"({found[0]})", text).replace("…", "...")
    text = latex.with_separate_bars(unicodedata.normalize("NFKC", text)).replace("⁄", "/")
    text = re.sub("[\u2061-\u2064]", " ", text)  # The invisible operators of MathML.
    # A bar over a letter covers its subscript too.
    barred = rf"([^\W\d_]|[{STAND_IN}])[{BARS}]((?:_\{{[^{{}}]*\}}|_?(?:\d[{BARS}]?)+)?)"
    return re.sub(barred, lambda m: " ~" + re.sub(f"[{BARS}]", "", m[1] + m[2]) + " ", text)
