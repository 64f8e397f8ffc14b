"""Says which rows of a table a repair changes, why, and what each should be."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from sdpverify.model.system import System
from sdpverify.model.terms import Term

if TYPE_CHECKING:
    from .repair import Draft
    from .rows import Row

RowFaultKind = Literal["head", "terms", "missing"]


@dataclass(frozen=True)
class RowFault:
    """A row whose ``head`` is wrong, whose ``terms`` are wrong, or that is ``missing``.

    ``set`` is the minimal set that it should have, and None if none fits. ``terms`` are those that
    it should have, in full. A missing row has no ``line``; it belongs ``before`` that line, or at
    the end if that is None.
    """

    line: int | None
    kind: RowFaultKind
    set: tuple[str, ...] | None
    terms: tuple[str, ...]
    message: str
    before: int | None = None


def _mended_rows(rows: Sequence[Row], draft: Draft) -> dict[int, list[Term]]:
    """The terms, after the repair, of each row that it changes, by the row's place.

    A new term belongs to a row whose set it names: to one that is at fault anyway, if there is one.
    """
    mended, start, strays = {}, 0, []
    for i, row in enumerate(rows):
        own = draft[start : (start := start + len(row.as_read))]
        if own != row.as_read:
            terms = [term for term in own if term is not None]
            mended[i] = [term for term in terms if not (row.meant or 0) & ~term.true]
            strays += [term for term in terms if term not in mended[i]]
    for term in (*strays, *filter(None, draft[start:])):
        named = [i for i, r in enumerate(rows) if r.meant is not None and not r.meant & ~term.true]
        if named:
            i = next((i for i in named if i in mended or rows[i].head is None), named[0])
            mended.setdefault(i, rows[i].as_read.copy()).append(term)
    return mended


def row_faults(
    system: System, rows: Sequence[Row], draft: Draft, text: Callable[[Term], str]
) -> tuple[RowFault, ...]:
    """The rows that the repair changes, and those whose terms are right under a wrong head."""
    mended, faults = _mended_rows(rows, draft), []
    # A right table may have any common factors for its heads. If most are no sets, none is amiss.
    is_by_sets = 2 * sum(row.head == Term(row.meant or 0) for row in rows) >= len(rows)
    for i, row in enumerate(rows):
        terms = mended.get(i, row.as_read)
        has_wrong_head = _has_wrong_head(system, row, terms)
        if i in mended or (has_wrong_head and row.meant is not None and is_by_sets):
            names = None if row.meant is None else system.names_of(row.meant)
            before = None if row.line else next((r.line for r in rows[i:] if r.line), None)
            faults += [
                RowFault(row.line, kind, names, tuple(map(text, terms)), message, before)
                for kind, message in _findings(row, terms, has_wrong_head, before, text)
            ]
    return tuple(faults)


def _findings(
    row: Row,
    terms: list[Term],
    has_wrong_head: bool,
    before: int | None,
    text: Callable[[Term], str],
) -> Iterator[tuple[RowFaultKind, str]]:
    meant = "" if row.meant is None else text(Term(row.meant))
    if row.head is None:
        place = "at the end" if before is None else f"before line {before}"
        yield "missing", f"{meant} has no row; add it {place}"
    elif not terms:
        yield "head" if has_wrong_head else "terms", f"the row of {text(row.head)} should go"
    else:
        if has_wrong_head:
            should = f"should be {meant}" if meant else "is no minimal set"
            yield "head", f"the head {text(row.head)} {should}"
        if not has_wrong_head or terms not in (row.as_read, row.with_head(row.meant or 0)):
            yield "terms", f"the terms of {meant or text(row.head)} are wrong"


def _has_wrong_head(system: System, row: Row, terms: list[Term]) -> bool:
    """A head with a name too many does no harm where it is just a common factor of right terms."""
    head = row.head
    if head is None or (row.meant is not None and head == Term(row.meant)):
        return False
    is_factor = all(not (head.true & ~t.true or head.false & ~t.false) for t in terms)
    is_true = not head.support() >> len(system.names) and system.holds(head.true)
    return row.terms != row.as_read or not (is_factor and is_true)
