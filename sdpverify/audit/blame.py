"""Decides which term of a wrong table to blame for each overlap, unsound term or malformed term.

Of two terms that overlap, usually only one is in error.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from sdpverify.oracle.faults import Fault


class Blame(NamedTuple):
    """A term's number, counted from 1, and the faults that are assigned to it."""

    term: int
    faults: tuple[Fault, ...]

    @property
    def partners(self) -> list[int]:
        """The terms that it overlaps."""
        return sorted({number for fault in self.faults for number in fault.terms} - {self.term})


def blames(faults: Sequence[Fault], edited: Collection[int | None]) -> list[Blame]:
    """The faults by term. An overlap is assigned to the one of its terms that the repair edits.

    Failing that it goes to one with a fault of its own, one with more overlaps, or the later one.
    """
    own = {fault.terms[0] for fault in faults if len(fault.terms) == 1}
    mentions = Counter(number for fault in faults for number in fault.terms)

    def suspicion(number: int) -> tuple[bool, bool, int, int]:
        return number in edited, number in own, mentions[number], number

    laid: dict[int, list[Fault]] = {}
    for fault in faults:
        if fault.terms:
            laid.setdefault(max(fault.terms, key=suspicion), []).append(fault)
    return [Blame(number, tuple(laid[number])) for number in sorted(laid)]
