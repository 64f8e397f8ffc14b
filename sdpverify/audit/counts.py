"""Checks a table by counting the states that its terms cover, in all and row by row.

This is the counting check of Balan and Traldi (2003, Section IV).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from sdpverify.formats.terms.entries import Entry
from sdpverify.formats.terms.writing import Style
from sdpverify.model.terms import Term
from sdpverify.oracle.bdd_measures import state_count
from sdpverify.oracle.diagram import Diagram

from .rows import Row, steps_of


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


def _covered(diagram: Diagram, terms: Iterable[Term]) -> int:
    known = (term for term in terms if not term.support() >> len(diagram.order))
    return sum(state_count(diagram, diagram.term(term)) for term in known)


def total_count(diagram: Diagram, terms: Iterable[Term]) -> Count:
    return Count(_covered(diagram, terms), state_count(diagram, diagram.root))


def row_counts(diagram: Diagram, rows: Sequence[Row], style: Style) -> Iterator[Count]:
    """The count of each printed row. Neighbouring rows for one set are counted together."""
    for same, region in steps_of(diagram, rows):
        first = same[0]
        if first.head is None:
            continue
        note = ""
        if first.meant is None:
            note = "no minimal set"
        elif any(row.head != Term(first.meant) for row in same):
            note = f"not its minimal set; taken as {style.text(Term(first.meant))}"
        covered = _covered(diagram, (term for row in same for term in row.as_read))
        yield Count(covered, state_count(diagram, region), first.line, style.text(first.head), note)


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
