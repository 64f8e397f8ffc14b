"""Checks a table by counting the states that its terms cover, in all and row by row.

This is the counting check of Balan and Traldi (2003, Section IV).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from sdpverify.formats.terms.entries import Entry
from sdpverify.formats.terms.writing import Style
from sdpverify.model.bits import singles
from sdpverify.model.system import System
from sdpverify.model.terms import Term
from sdpverify.oracle.bdd_measures import state_count
from sdpverify.oracle.diagram import Diagram, Node


@dataclass(frozen=True)
class Count:
    """The sum of the states that each term covers, and the number that they should cover.

    Equal counts do not prove a table right: an overlap and a missing term can cancel.
    """

    covered: int
    needed: int
    line: int | None = None
    path: str | None = None
    note: str = ""

    @property
    def holds(self) -> bool:
        return self.covered == self.needed and not self.note


def _covered(diagram: Diagram, entries: Sequence[Entry]) -> int:
    known = (entry.term for entry in entries if not entry.term.support() >> len(diagram.order))
    return sum(state_count(diagram, diagram.term(term)) for term in known)


def total_count(diagram: Diagram, entries: Sequence[Entry]) -> Count:
    return Count(_covered(diagram, entries), state_count(diagram, diagram.root))


def row_counts(
    system: System, diagram: Diagram, entries: Sequence[Entry], style: Style
) -> Iterator[tuple[Count, list[Term], Node]]:
    """For each row: its count, its terms with its path corrected, and the states it should cover.

    Those are the states in which its path holds and no earlier row's does.
    """
    earlier = diagram.false
    for row, members in groupby(entries, key=lambda entry: entry.row):
        if row is None:
            return
        own, path = list(members), row[1]
        meant = _meant_path(system, path)
        note = ""
        if meant is None or Term(meant) != path:
            note = "no minimal set" + (
                "" if meant is None else f"; taken as {style.text(Term(meant))}"
            )
        region = (diagram.false if meant is None else diagram.cube(meant, 0)) & ~earlier
        covered, needed = _covered(diagram, own), state_count(diagram, region)
        terms = [_with_path(entry.term, path, meant) if note else entry.term for entry in own]
        yield Count(covered, needed, own[0].line, style.text(path), note), terms, region
        earlier |= region


def _with_path(term: Term, old: Term, new: int | None) -> Term:
    if new is None:
        return term
    return term._replace(true=term.true & ~old.true | new, false=term.false & ~old.false)


def _meant_path(system: System, path: Term) -> int | None:
    """The minimal set that a row's printed path probably means, or None.

    Negations are ignored, one missing name may be added, and needless names are dropped.
    """
    everything = (1 << len(system.names)) - 1
    names = path.support() & everything
    for extra in (0, *singles(everything ^ names)):
        if system.holds(state := names | extra):
            for bit in singles(names):
                if system.holds(state ^ bit):
                    state ^= bit
            return state
    return None


def has_shifted_rows(entries: Sequence[Entry]) -> bool:
    """Whether the table's column of terms seems to have slipped against its column of paths.

    The sign is that terms often negate a name of their own row's path, and seldom one of the next
    row's.
    """
    paths = dict(entry.row for entry in entries if entry.row)
    own = below = 0
    for _, term, row in entries:
        if row and row[0] + 1 in paths:
            negated = term.false & ~row[1].false
            own += bool(negated & row[1].support())
            below += bool(negated & paths[row[0] + 1].support())
    return own > 3 and own > 3 * below
