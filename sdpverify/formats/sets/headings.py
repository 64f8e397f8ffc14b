"""Tells from a column's heading, such as "Cut set no." or "Order", what that column holds."""

from __future__ import annotations

import re
from enum import Enum, auto

from ..text.header import heading_words
from ..text.labels import SET_WORD
from ..text.patterns import pattern


class Role(Enum):
    NUMBER = auto()
    SET = auto()  # The column holds each set's label, or all its names.
    NTH_SET = auto()
    MEMBER = auto()  # It holds one name, or all the set's names if the heading is plural.
    NTH_MEMBER = auto()
    ORDER = auto()
    MEASURE = auto()
    REMARK = auto()


OF_NAMES = frozenset({Role.SET, Role.NTH_SET, Role.MEMBER, Role.NTH_MEMBER})
_MEMBER = (
    r"(?:basic |failed )?(?:component|comp|event|element|link|edge|arc|member|node|item|name|be"
    r"|column|col|var|failure|input|part|block)"
)
_TAG = r"(?:no|nr|num|number|id|index|name|label|#)"
_ROLES = {
    Role.NUMBER: pattern(
        rf"|#|n[or°º]?|num|number|index|idx|row|i|id|rank|label|unnamed 0|s no"
        rf"|(?:{SET_WORD}|cs|mp|row) ?{_TAG}",
        *("no", "cut set id"),
    ),
    Role.SET: pattern(rf"(?:{SET_WORD}|cs|mp|product|term)s?", "cut set"),
    Role.NTH_SET: pattern(rf"(?:{SET_WORD}) ?\d+", "path 2"),
    Role.NTH_MEMBER: pattern(
        rf"{_MEMBER}s? ?#? ?\d+|\d+(?:st|nd|rd|th) {_MEMBER}|unnamed \d+|event [a-z]",
        "event 2",
        "2nd event",
    ),
    Role.MEMBER: pattern(
        rf"(?:(?:{SET_WORD}) )?{_MEMBER}s?(?: ?(?:{_TAG}|code|list)s?)?"
        rf"|{_MEMBER}s in (?:the )?(?:{SET_WORD})",
        *("basic event id", "links in the path"),
    ),
    Role.ORDER: pattern(
        rf"(?:(?:{SET_WORD}) )?(?:order|size|cardinality)"
        rf"|(?:no|number|num|n|#) ?(?:of )?{_MEMBER}s",
        *("order", "no of events"),
    ),
    Role.MEASURE: pattern(
        r"[pq]|.*(?:%|\b(?:prob|freq|percent|pct|contrib|cum|import|(?:un)?(?:reliab|availab))"
        r"|\b(?:fv|value|total|count|hops|cost|weight|length|share|fraction|cdf|mean|rate)\b).*",
        *("prob freq", "total %"),
    ),
    Role.REMARK: pattern(r".*\b(?:descr|comment|remark|notes?\b|case\b).*", "description"),
}
HEADING = pattern(
    rf"""(?xi) (?: (?:{SET_WORD})s? (?:\ {_TAG.replace("#", "[#]")}\.?(?!\S))?
        | {_MEMBER.replace(" ", "[ ]")}s? (?:\ \d+ | \ {_TAG.replace("#", "[#]")})?
        | total\ % | %\ total ) (?!\S) | "[^"]*" | \S+""",
    *("Cut set no.", "Event 1"),
)
"""Matches one heading, perhaps of several words, in a header whose delimiter is a single space."""


def role_of(heading: str) -> Role | None:
    if re.fullmatch(r"\[,\d+\]", heading):  # As R heads a matrix.
        return Role.NTH_MEMBER
    words = heading_words(heading)
    if heading and not words:
        return None
    if _ROLES[Role.REMARK].fullmatch(words):
        return Role.REMARK
    return next((role for role, known in _ROLES.items() if known.fullmatch(words)), None)
