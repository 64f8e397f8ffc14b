"""Leaves out the links that a network's file marks as out of service."""

from __future__ import annotations

from collections.abc import Sequence

from ..diagnostics import Diagnostics, counted, some
from ..text.switches import is_in_service, may_change_the_answer
from .probabilities import NO_PROBABILITY, NOT_SHOWN
from .raw import RawLink, RawNode


def places_in_service(
    nodes: Sequence[RawNode], links: Sequence[RawLink], diagnostics: Diagnostics
) -> list[int]:
    """The places of the links to keep. Warns of an unused attribute that could matter too."""
    kept, dropped = list[int](), list[int]()
    for place, link in enumerate(links):
        states = [is_in_service(str(key), str(value)) for key, value in link.attributes.items()]
        (dropped if False in states else kept).append(place)
    if dropped:
        ends = some(f"{links[place].tail} {links[place].head}" for place in dropped)
        diagnostics.leave_out(f"{counted(len(dropped), 'link')} out of service", ends)
    for parts in (nodes, [links[place] for place in kept]):
        for key in dict.fromkeys(key for part in parts for key in part.attributes):
            cells = [str(part.attributes.get(key, "")) for part in parts]
            is_free = parts is not nodes and not NO_PROBABILITY.fullmatch(str(key))
            if key not in NOT_SHOWN and may_change_the_answer(str(key), cells, is_free):
                cause = f"{key!r} was not used, though it could change the answer; delete it, or"
                diagnostics.warn(f"{cause} mark links by yes or no in a column 'in service'")
    return kept
