"""Tells whether a title or a comment says that what follows is the reliability or unreliability."""

from __future__ import annotations

import re

from .patterns import pattern

_OF_FAILURE = r"""un-?(?:reli|avail)ability | failure[ _]probability
    | probability\ (?: of\ (?:system\ )?failure | that\ the\ (?:system|network)\ fails )"""
MEASURE_HEADING = pattern(
    rf"""(?xi) (?P<measure> (?P<of_failure> {_OF_FAILURE} ) | (?:reli|avail)ability )
        (?:\ (?:formula|expression|terms|function|polynomial|of\ the(?:\ [\w-]+){{1,3}}?))?
        \s*+ (?P<colon> [:=] | is:? )? \W* $""",
    *("Unreliability:", "System reliability formula", "Reliability of the parallel system is"),
)
"""A heading that ends in the name of a measure."""
_NO_HEADING = pattern(
    r"(?i:ability (?:and|or) |\b(?:where|stands|means|denotes?|subtract|complement)\b)"
    r"|~|\b1 ?- |\b[pq]\w? ?[=:]|\b0\.\d",
    *("Reliability and unreliability", "q = unreliability", "failure probability 0.1"),
)
_NAMES_FAILURE = pattern(rf"(?xi) {_OF_FAILURE}", "def unreliability(p):")
_NAMES_MORE = pattern(
    r"(?i)(?<!un)(?<!un-)(?:reli|avail)ab|component|element|\b(?:links?|each|(?-i:[pq])_?\{?[\di]?)\b",
    *("Reliability and unreliability", "q is the unreliability of a component"),
)


def speaks_of_failure(text: str) -> bool | None:
    """True if the text names the system's unreliability, False for its reliability, else None.

    "Reliability" is also the name of the field, so it counts only in a short heading.
    """
    if _NO_HEADING.search(text):
        return None
    if heading := MEASURE_HEADING.search(text):
        is_plain = heading["colon"] or not re.search(r"\w\W+\w", text[: heading.start()])
        return bool(heading["of_failure"]) if heading["of_failure"] or is_plain else None
    words = re.sub(r"\([\w, ]*\)", "", text)  # The arguments of a function are its components.
    return True if _NAMES_FAILURE.search(words) and not _NAMES_MORE.search(words) else None
