"""Works out which minimal set each row of a table is meant for, and where a row is missing.

A row's *head* is the set as printed. Each row is then judged against the sets that the earlier rows
are meant for, and not against their heads or terms. That keeps one slip from spoiling all later
rows. All this is only a guess at the author's intent: the verdict does not depend on it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from heapq import nsmallest
from itertools import accumulate, groupby, islice
from operator import or_
from typing import NamedTuple

from sdpverify.formats.terms.entries import Entry
from sdpverify.model.bits import singles
from sdpverify.model.system import System
from sdpverify.model.terms import ALWAYS, Term, negation, product
from sdpverify.oracle.bdd_measures import state_count
from sdpverify.oracle.diagram import Diagram, Node

from .single_edits import factors_of

MOST_MISSING = 1000
"""A table that lacks more rows is a fragment, and only this many are named."""
_NEAREST = 8
"""A doubtful head is compared with this many of the sets that have no row, the most alike."""
_MOST_PLACINGS = 200_000
"""Placing a missing row looks at every other row. Past this many looks, the rest go last."""


@dataclass
class Row:
    """A row as printed, or with no ``head`` one that is missing.

    ``terms`` are those ``as_read``, or if that fits better, those with the set that the row is
    ``meant`` for in place of its head.
    """

    head: Term | None
    meant: int | None
    line: int | None = None
    as_read: list[Term] = field(default_factory=list)
    terms: list[Term] = field(default_factory=list)

    def with_head(self, members: int) -> list[Term]:
        terms = []
        for term in self.as_read:
            # A name that stood in both head and cell is there once more, doubly negated.
            factors = [negation(f.nested[0]) if f.nested else f for f in factors_of(term)]
            for factor in factors_of(self.head or ALWAYS):
                if factor in factors:
                    factors.remove(factor)
            terms.append(product([Term(members), *factors]))
        return terms


class _Option(NamedTuple):
    """A set that some rows may be meant for. It ``is_changed`` if it is put into their terms."""

    rank: tuple[Fraction, bool, int]
    span: range
    members: int
    is_changed: bool


def table_rows(system: System, diagram: Diagram, entries: Sequence[Entry]) -> list[Row]:
    """The rows, with the missing ones in their places. A table not by sets has none."""
    rows = []
    for printed, members in groupby(entries, key=lambda entry: entry.row):
        if printed is None:
            return []
        own, head = list(members), printed[1]
        meant = head.true if head == Term(head.true) and _is_minimal(system, head.true) else None
        terms = [entry.term for entry in own]
        rows.append(Row(head, meant, own[0].line, terms, terms))
    if not rows or 2 * sum(_is_factored(system, diagram, row) for row in rows) > len(rows):
        return []
    matcher = _Matcher(system, diagram, rows)
    matcher.settle_heads()
    return matcher.with_missing_rows()


def steps_of(diagram: Diagram, rows: Sequence[Row]) -> Iterator[tuple[list[Row], Node]]:
    """Neighbouring rows for the same set, with their states: that set holds, and no earlier one."""
    earlier = diagram.false
    for meant, same in groupby(rows, key=lambda row: row.meant):
        region = diagram.false if meant is None else diagram.cube(meant, 0) & ~earlier
        yield list(same), region
        earlier |= region


def _is_factored(system: System, diagram: Diagram, row: Row) -> bool:
    """Whether the head is only a common factor: it holds no set, but each of its terms does."""
    return not system.holds((row.head or ALWAYS).true) and all(
        term.is_well_formed(len(system.names))
        and diagram.term(term) & ~diagram.root == diagram.false
        for term in row.terms
    )


def _is_minimal(system: System, members: int) -> bool:
    is_true = not members >> len(system.names) and system.holds(members)
    return is_true and not any(system.holds(members ^ bit) for bit in singles(members))


class _Matcher:
    def __init__(self, system: System, diagram: Diagram, rows: list[Row]) -> None:
        self._system, self._diagram, self._rows = system, diagram, rows
        self._size = len(system.names)
        self._unclaimed = list(islice(self._sets_with_no_row(), MOST_MISSING))

    def _sets_with_no_row(self) -> Iterator[int]:
        diagram = self._diagram
        heads = [diagram.cube(row.meant, 0) for row in self._rows if row.meant is not None]
        left = diagram.root & ~diagram.any_of(heads)
        while left != diagram.false:
            yield (members := diagram.witness(left))
            left &= ~diagram.cube(members, 0)

    def _states(self, terms: Sequence[Term]) -> Node:
        diagram = self._diagram
        return diagram.any_of([diagram.term(t) for t in terms if t.is_well_formed(self._size)])

    def settle_heads(self) -> None:
        """Give a set to each row whose head is no minimal set, or is another row's too.

        A row's *room* is the true states that no other row covers, if its terms cover no false one.
        The set that makes its terms fill most of that, and lie least outside it, is taken. The best
        fits choose first, so that a row which fits no set cannot take another's.
        """
        rows, false = self._rows, self._diagram.false
        uses = Counter(row.meant for row in rows)
        spans = [s for s in _spans(rows) if (own := rows[s[0]].meant) is None or uses[own] > len(s)]
        covered = [self._states(row.terms) for row in rows if spans]
        sound = [states if states & ~self._diagram.root == false else false for states in covered]
        before = list(accumulate(sound, or_, initial=false))
        after = list(accumulate(reversed(sound), or_, initial=false))[::-1]
        options = [
            option
            for span in spans
            for option in self._options(
                span, self._diagram.root & ~(before[span.start] | after[span.stop])
            )
        ]
        settled: set[int] = set()
        for _, span, members, is_changed in sorted(options, key=lambda option: option.rank):
            old = rows[span.start].meant
            is_spare = old is None or uses[old] > len(span)
            is_open = members in self._unclaimed or members in self._beside(span) or not is_changed
            if is_spare and is_open and settled.isdisjoint(span):
                settled.update(span)
                uses.update({old: -len(span), members: len(span)})
                self._unclaimed = [other for other in self._unclaimed if other != members]
                for row in rows[span.start : span.stop]:
                    row.terms = row.with_head(members) if is_changed else row.terms
                    row.meant = members

    def _beside(self, span: range) -> list[int | None]:
        return [
            self._rows[i].meant for i in (span.start - 1, span.stop) if 0 <= i < len(self._rows)
        ]

    def _options(self, span: range, room: Node) -> Iterator[_Option]:
        rows = self._rows[span.start : span.stop]
        old, names = rows[0].meant, (rows[0].head or ALWAYS).support()
        as_read = [term for row in rows for term in row.terms]
        as_it_is = self._misfit(as_read, room)
        near = nsmallest(_NEAREST, self._unclaimed, key=lambda each: (each ^ names).bit_count())
        for members in dict.fromkeys([*near, *self._beside(span)]):
            if members is None or members == old:
                continue
            distance = (members ^ names).bit_count()
            # The terms may be right as they stand, as where each repeats the set.
            naming = [term.true for term in as_read if not members & ~term.true]
            if 2 * len(naming) > len(as_read) and (old is None or members in naming):
                yield _Option((as_it_is, False, distance), span, members, False)
            misfit = self._misfit([t for row in rows for t in row.with_head(members)], room)
            # A set with no row needs little evidence, and a neighbour's set needs a clean fit.
            if members in near:
                is_better = misfit < as_it_is or (old is None and as_it_is >= 1)
            else:
                is_better = misfit < as_it_is and misfit < 1
            if is_better:
                yield _Option((misfit, True, distance), span, members, True)

    def _misfit(self, terms: Sequence[Term], room: Node) -> Fraction:
        """0 if the terms are all the room; under 1 if within it; more, the more of them are not."""
        diagram, states = self._diagram, self._states(terms)
        inside, outside = (state_count(diagram, states & part) for part in (room, ~room))
        malformed = sum(not term.is_well_formed(self._size) for term in terms)
        if outside or malformed or not inside:
            return (
                1 + Fraction(outside, inside + outside or 1) + Fraction(2 * malformed, len(terms))
            )
        return 1 - Fraction(inside, state_count(diagram, room))

    def with_missing_rows(self) -> list[Row]:
        rows, missing = self._rows, sorted(self._unclaimed, key=int.bit_count)
        places, diagram = dict.fromkeys(missing, len(rows)), self._diagram
        steps = [
            (same, region, self._states([term for row in same for term in row.terms]))
            for same, region in steps_of(diagram, rows if missing else ())
        ]
        for members in missing[: _MOST_PLACINGS // (len(rows) + len(missing))]:
            others = diagram.any_of([diagram.cube(each, 0) for each in missing if each != members])
            places[members] = self._place(members, others, steps)
        merged = [((i, 1), row) for i, row in enumerate(rows)]
        merged += [((places[members], 0), Row(None, members)) for members in missing]
        return [row for _, row in sorted(merged, key=lambda each: each[0])]

    def _place(
        self, members: int, others: Node, steps: Sequence[tuple[list[Row], Node, Node]]
    ) -> int:
        """How many rows come before a missing one, by the vote of those that share states with it.

        A row whose terms cover such a state was written first, and one that leaves them out, later.
        Among equal places, the one that best keeps small sets first is taken.
        """
        false, own = self._diagram.false, self._diagram.cube(members, 0) & ~others
        objections = out_of_size = passed = 0
        best = (0, 0, 0)
        for same, region, covered in steps:
            if (shared := own & region) != false:
                objections += 1 if shared & covered == false else -1
            out_of_size += 1 if (same[0].meant or 0).bit_count() > members.bit_count() else -1
            passed += len(same)
            best = min(best, (objections, out_of_size, passed))
        return best[2]


def _spans(rows: Sequence[Row]) -> Iterator[range]:
    """Each row. Where a head is repeated down the lines, also the first and last few of those."""
    start = 0
    for _, same in groupby(row.head for row in rows):
        stop = start + len(list(same))
        spans = [range(i, i + 1) for i in range(start, stop)] + [range(start, stop)]
        for length in range(2, min(stop - start, _NEAREST)):
            spans += [range(start, start + length), range(stop - length, stop)]
        yield from dict.fromkeys(spans)
        start = stop
