"""Expands indexed sums and products, and exponential lifetimes, into plain arithmetic."""

from __future__ import annotations

import re

from sdpverify.errors import InputError, excerpt

from ..text.patterns import pattern

_INDEXED = pattern(
    r"""(?x) ([∑∏⨿]) \s*_\s* [{(] \s* ([a-z]) \s*= ([^=()\[\]∑∏⨿^]+?) [})]
        \s*\^\s* ( \{(?:[^{}]|\{\d+\})*\} | \d+ | \w )""",
    "∑_{i=2}^{n}",
)
_JOINS = {"∑": ("+", "0"), "∏": ("*", "1"), "⨿": ("∐", "0")}
_MOST_CHARACTERS = 5_000_000
_RATE = r"(?:λ|lambda|lam|l)"
_EXPONENTIAL = pattern(
    rf"""(?x) (?: (?<![^\W\d])e\s*\^ | exp | Exp ) \s* (?=[({{\[]\s*-[^=]{{0,12}}{_RATE})
        [({{\[] ( (?: [^(){{}}\[\]] | [({{\[] (?:[^(){{}}\[\]]|\{{\w*\}})* [)}}\]] )* ) [)}}\]]""",
    *("e^{-λ_1 t}", "exp(-(l1 + l2)*t)"),
)
_BARE_EXPONENT = pattern(r"(?<=e\^)-\d*(?:λ|lambda)\w*?t\b", "e^-2λt")
_COMPUTED_SUBSCRIPT = pattern(r"_\{((?:[-+ \d]|\{\d+\})*\{\d+\}[-+ \d]*)\}", "p_{{2}+1}")


def written_out(text: str, components: int | None) -> str:
    """The text with its shorthand expanded. ``components`` is the value of a limit n, or None."""
    if components is not None and _INDEXED.search(text):
        text = re.sub(r"(?<![^\W\d])n(?![^\W\d])", f"{{{components}}}", text)
    while found := _INDEXED.search(text):
        sign, index = found[1], found[2]
        end = _end_of_body(text, found.end(), sign)
        body, (join, empty) = text[found.end() : end], _JOINS[sign]
        values = range(_integer(found[3]), _integer(found[4]) + 1)
        if len(text) + len(values) * (len(body) + 5) > _MOST_CHARACTERS:
            raise InputError(f"the {sign} is too long to write out")
        mention = re.compile(rf"(?<=[_^]){index}|(?<![^\W\d]){index}(?![^\W\d])")
        copies = [mention.sub(f"{{{value}}}", body.replace("\n", " ")) for value in values]
        whole = join.join(f"({copy})" for copy in copies) or empty
        text = f"{text[: found.start()]}({whole})" + "\n" * body.count("\n") + text[end:]
    text = _COMPUTED_SUBSCRIPT.sub(lambda found: f"_{{{_integer(found[1])}}}", text)
    return _EXPONENTIAL.sub(_survival, _BARE_EXPONENT.sub(r"(\g<0>)", text))


def _integer(text: str) -> int:
    bare = re.sub(r"[{}\s]", "", text)
    if not re.fullmatch(r"\d{1,9}([-+]\d{1,9})*", bare) or re.search(r"\d\s*\{|\}\s*[\d{]", text):
        raise InputError(f"the index or limit {excerpt(text)} is not a whole number")
    return sum(map(int, re.findall(r"[-+]?\d+", bare)))


def _end_of_body(text: str, start: int, sign: str) -> int:
    """Where the body of an indexed sum or product ends.

    That is at the end of the summand. A product also ends where the next indexed product starts.
    """
    depth = 0
    for found in re.compile(r"[-+|∐()\[\]{}∏⨿]").finditer(text, start):
        char = found[0]
        depth += (char in "([{") - (char in ")]}")
        follows = char in "∏⨿" and sign != "∑" and bool(text[start : found.start()].strip())
        if depth < 0 or (depth == 0 and (char in "+-|∐" or follows)):
            return start + len(text[start : found.start()].rstrip("* "))
    return len(text)


def _survival(found: re.Match[str]) -> str:
    """An exponential as a product of reliabilities: exp(-(2 λ_1 + λ_2) t) becomes R_1^2 R_2."""
    exponent = re.sub(r"[\s*]", "", re.sub(r"_\{(\w*)\}", r"_\1", found[1]))
    if common := re.fullmatch(r"-(\d*)(t?)\((.*)\)(t?)", exponent):
        times, rates = common[1], common[3].split("+")
        timed = len(common[2] + common[4])
    else:
        times, rates, timed = "", exponent[1:].split("-"), 0
    factors = []
    for rate in rates:
        parts = re.fullmatch(rf"(\d*)(t?){_RATE}_?(\w*?)(t?)", rate)
        if parts is None or timed + len(parts[2] + parts[4]) != 1:
            raise InputError(f"{excerpt(found[0])} is not of the form exp(-λ t)")
        factors.append(f"R_{parts[3]}".removesuffix("_") + f"^{parts[1] or 1}")
    return f"(({' '.join(factors)})^{times or 1})"
