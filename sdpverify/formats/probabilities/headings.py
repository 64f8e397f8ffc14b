"""Tells from a column's heading whether it holds reliabilities, unreliabilities or rates.

It also finds the unit, such as percent. The attributes of a graph are read the same way.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Literal, NamedTuple

from sdpverify.errors import InputError, excerpt
from sdpverify.model.probability import exact_number, exact_probability

from ..files import plain
from ..text.patterns import pattern

Meaning = Literal["p", "q"]

_SURE: dict[str, Meaning] = {
    **dict.fromkeys(("r", "reliability", "rel", "availability", "avail", "uptime"), "p"),
    **dict.fromkeys(("q", "unreliability", "unrel", "unavailability", "unavail"), "q"),
    **dict.fromkeys(("failure", "pf", "pof", "pfd", "pfdavg", "pfail"), "q"),
    **dict.fromkeys(("reliabilities", "availabilities"), "p"),
    **dict.fromkeys(("unreliabilities", "unavailabilities"), "q"),
}
# These suggest working or failing, but make a heading certain only beside a word like "prob".
_LEANING: dict[str, Meaning] = {
    **dict.fromkeys(("success", "survival", "up", "work", "works", "working", "ok"), "p"),
    **dict.fromkeys(("operation", "operational", "operating", "functioning"), "p"),
    **dict.fromkeys(("fail", "fails", "failing", "failed", "failures", "fault", "f"), "q"),
    **dict.fromkeys(("down", "outage", "loss", "occurrence", "break", "breakage"), "q"),
}
_NEUTRAL = frozenset({"p", "pr", "prob", "probability", "probabilities", "chance", "likelihood"})
_FILLERS = pattern(
    "(link|edge|arc|line|node|component|element|event)s?|basic|of|the|to|on|in|per|demand|mean"
    "|avg|average|value|steady|state|t|i|e|no|not|non|without|percent|pct|ppm|ppb",
    "links",
)
_RATE = pattern(
    r"""(?x) \b (?: rates? | lambda | λ | mu | μ | freq\w* | fits? | mt[bt][fr] | hazard | intensity
            | afr | ausfallrate | taux | tasa | fpmh | pfhd? ) \b
        | (?: (?<!\bn)/ | \bper\  ) \s* (?:\S+\ )? (?:h|hr|hour|y|yr|year|a|d|day|month|km)s?\b
        | \b (?: (?:repair|down|outage)\ (?:time|duration) | time\ to\ (?:fail|repair) )
          (?! .*(?:%|fraction|prob) )
        | \b(?:h|yr?) \s?\^?[-⁻]
        | [(\[] (?:h|hrs?|hours|min|minutes|days|years) [)\]]""",
    *("failure rate", "per 1000 h", "h^-1", "mttr (h)"),
)
_NEGATED = pattern(
    r"^1\s*-|\b(?:no|non|without)[ -](?:fail|fault|outage|loss)|failure[ -]free",
    *("1 - r", "probability of no failure"),
)
_POWER = pattern(r"(?:[x×*]\s*)?(?:10\s*\^?\s*[({]?|1?e)-0?(\d{1,2})\b", "x 10^-3", "1e-6")
_PER = r"(?:(?:per|/) ?(?:1 |one )?|in (?:a|one) )"
_PARTS = {
    pattern(r"%|per ?cent(?:age)?|pct", "percent"): 100,
    pattern(r"‰|per ?mille", "per mille"): 1000,
    pattern(rf"ppm|millionths?|{_PER}million", "per million"): 10**6,
    pattern(rf"ppb|billionths?|{_PER}billion", "ppb"): 10**9,
}
_SCALE = pattern(
    r"""(?x) \b (?: log\d* | ln | db | nines | ppt | pcm | bps | basis\ points? | ten | milli
            | micro | (?:hundred|thousand|[a-z]+illion) (?:th)?s? ) \b | [%‰‱]
        | (?: [*×/] | \b(?:x|per|out\ of|in(?![\d,.\ ]+(?:h|y|days|months))) )
            \ ? 1 (?: 0\b | [,.\ ]?00 | e\d ) | 00\ ?[*×]""",
    *("log10 q", "q*1000", "failures per thousand", "failures in 1,000"),
)
_THOUSANDS = pattern(r"[1-9]\d{0,2},\d{3}", "2,500")
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


class Heading(NamedTuple):
    """What a heading says about the numbers under it.

    ``meaning`` is p for working, q for failing, and None where the heading does not say. It is
    ``certain`` if it names a probability and has no unknown word. ``unit`` is 1/100 for percent.
    """

    meaning: Meaning | None = None
    is_probability: bool = False
    certain: bool = False
    is_rate: bool = False
    unit: Fraction = Fraction(1)


@lru_cache(maxsize=1000)
def heading_of(name: str) -> Heading:
    text = in_lower_case_words(name)
    unit = _unit_and_rest(text)[0]
    text = _POWER.sub("", text)
    words = re.findall(r"[^\W\d]+", text)
    if _RATE.search(text) and not re.search("prob.*freq|success", text):
        return Heading(is_rate=True, unit=unit)
    meanings = _meanings(words)
    meaning = min(meanings) if len(meanings) == 1 else None
    if meaning and ("not" in words or _NEGATED.search(text)):
        meaning = "q" if meaning == "p" else "p"
    is_sure = any(word in _NEUTRAL or word in _SURE for word in words)
    known = {*_SURE, *_LEANING, *_NEUTRAL}
    has_other_words = any(word not in known and not _FILLERS.fullmatch(word) for word in words)
    has_number = bool(re.search(r"\d", re.sub(r"^1\s*-", "", text)))
    certain = is_sure and len(meanings) < 2 and not has_other_words and not has_number
    return Heading(meaning, is_sure or meaning is not None, certain, False, unit)


def _meanings(words: list[str]) -> set[Meaning]:
    """What the words speak of: working, failing, both or neither. A lone p is working."""
    said = _SURE | _LEANING
    meanings = {said[word] for word in words if word in said}
    return {"p"} if not meanings and _NEUTRAL.intersection(words) == {"p"} else meanings


def in_lower_case_words(name: str) -> str:
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", plain(name)).translate(_SUPERSCRIPTS).lower()


def _unit_and_rest(text: str) -> tuple[Fraction, str]:
    """The heading's unit, and the heading without it."""
    if power := _POWER.search(text):
        return Fraction(1, 10 ** int(power[1])), text.replace(power[0], " ")
    for mark, parts in _PARTS.items():
        if mark.search(text):
            return Fraction(1, parts), mark.sub(" ", text)
    return Fraction(1), text


def doubt_of_scale(name: str, values: Iterable[str]) -> str:
    """A warning if the values under this heading may be read on the wrong scale. Else empty."""
    unit, rest = _unit_and_rest(in_lower_case_words(name))
    if _SCALE.search(rest):
        how = "as they stand" if unit == 1 else f"in units of {unit}"
        cause = f"{excerpt(name)} suggests a scale, but the values were read {how}"
        return f"{cause}; list plain probabilities, or percentages"
    for value in filter(_THOUSANDS.fullmatch, values):
        if int(value.replace(",", "")) * unit <= 1:
            cause = f"{value} under {excerpt(name)} was read with a decimal comma"
            return f"{cause}; write a decimal point, or take out a comma that marks thousands"
    return ""


def typed_probability(text: str, unit: Fraction = Fraction(1)) -> Fraction:
    """A probability, with a decimal point or a decimal comma. Its own % or ‰ overrides ``unit``."""
    typed = plain(text).replace(",", ".").replace(" %", "%")
    if typed.endswith("‰"):
        typed, unit = typed[:-1], Fraction(1, 1000)
    if unit == 1 or typed.endswith("%"):
        return exact_probability(typed)
    value = exact_number(typed) * unit
    if not 0 <= value <= 1:
        raise InputError(f"the probability {excerpt(text)} is not between 0 and {1 / unit}")
    return value
