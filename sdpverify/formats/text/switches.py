"""Reads a column that says which rows are in service, and finds others that could matter."""

from __future__ import annotations

from collections.abc import Sequence

from .header import heading_words
from .patterns import is_missing, pattern

_ON = pattern(r"(?i)true|y(?:es)?|1(?:\.0)?|on|up|in|in[ _-]?service|active|enabled", "True", "1")
_OFF = pattern(
    r"(?i)false|no?|0(?:\.0)?|off|down|out|out[ _-]?of[ _-]?service|inactive|disabled", "0"
)
_SAYS_IN_SERVICE = pattern(
    r"(?:is )?(?:in ?(?:service|use|operation)|active|enabled|energi[sz]ed)|(?:br |line )?status",
    "in service",
)
_SAYS_OUT_OF_SERVICE = pattern(r"(?:is )?(?:out ?of ?service|inactive|disabled)", "disabled")
_OF_A_STATE = pattern(r".*\b(?:status|state|open|closed|include[d]?|exclude[d]?)", "link status")
_OF_A_FACTOR = pattern(
    r"(?:(?:n|no|num|number)(?: of)? )?"
    r"(?:factor|multiplier|scale|quantity|qty|count|parallel|circuits|redundancy)",
    "number of circuits",
)


def is_in_service(heading: str, cell: str) -> bool | None:
    """What the cell says, or None unless both the heading and the cell are plain about it."""
    words, state = heading_words(heading), _state(cell)
    if _SAYS_OUT_OF_SERVICE.fullmatch(words) and (cell[:1] in "tTfFyYnN01" and state is not None):
        return not state
    return state if _SAYS_IN_SERVICE.fullmatch(words) else None


def _state(cell: str) -> bool | None:
    return True if _ON.fullmatch(cell) else False if _OFF.fullmatch(cell) else None


def may_change_the_answer(heading: str, cells: Sequence[str], any_switch: bool = False) -> bool:
    """Whether a column that is not used multiplies its rows, or may switch some of them off.

    With ``any_switch``, a column of yes and no counts whatever its heading is.
    """
    words, values = heading_words(heading), {cell.lower() for cell in cells}
    if _OF_A_FACTOR.fullmatch(words):
        return any(not is_missing(cell) and cell not in ("1", "1.0") for cell in values)
    if any(p.fullmatch(words) for p in (_SAYS_IN_SERVICE, _SAYS_OUT_OF_SERVICE, _OF_A_STATE)):
        states = {is_in_service(heading, cell) for cell in values}
        return False in states or (None in states and len(values) > 1)
    is_switch = any_switch and {_state(cell) for cell in values if cell} == {True, False}
    return is_switch or any(map(_SAYS_OUT_OF_SERVICE.fullmatch, values))
