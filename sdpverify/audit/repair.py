"""Repairs a wrong table with few edits.

A term's *room* is the true states that no other term covers. An edit's gain is the states that the
term then covers in its room, less those that it covers outside. The edit with the largest gain is
made first, so one mistake is undone by one edit. Terms that are still wrong in the end are removed,
and terms are added for whatever is uncovered.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence, Sized
from fractions import Fraction
from functools import partial
from itertools import accumulate, chain, islice, product, zip_longest
from operator import or_

from sdpverify.formats.terms.entries import Table
from sdpverify.model.probability import TermSum
from sdpverify.model.terms import FORM_KINDS, FormKind, Term, narrowest_kind
from sdpverify.oracle.bdd_measures import state_count
from sdpverify.oracle.diagram import Diagram, Node

from .regions import region_terms
from .rows import Row, steps_of
from .single_edits import neighbours

# Limits on quadratic work: choosing an edit looks at every term, and ranking the terms that overlap
# looks at every pair of them.
_MOST_TRIALS = 50_000
_MOST_RIVALS = 300

Draft = list[Term | None]
"""The table's terms by position, None for a removed one, and then any added ones."""


def repairs(
    diagram: Diagram,
    table: Table,
    kind: FormKind,
    rows: Sequence[Row],
    row_faults: Callable[[Draft], Sized],
) -> Iterator[Draft]:
    """Ever better repairs; the first is quick.

    A better one has fewer edits. In a table with ``rows``, it finds fewer ``row_faults``, and on a
    tie the repair that goes row by row is taken.
    """
    edits = partial(_edit_count, table.form.terms)

    def cost(draft: Draft) -> int:
        return len(row_faults(draft)) if rows else edits(draft)

    terms = [term for row in rows for term in row.terms] if rows else table.form.terms
    whole = _Repairer(diagram, diagram.root, terms, kind)
    best = whole.quick()
    yield best
    if rows and cost(by_rows := _row_by_row(diagram, rows, kind)) <= cost(best):
        best = by_rows
        yield best
        if cost(best) <= 1:
            return
    if edits(best) * len(terms) > _MOST_TRIALS:
        return
    careful = whole.careful(2 * edits(best))
    if cost(careful) < cost(best) or (cost(careful) == cost(best) and not rows):
        yield careful


def _row_by_row(diagram: Diagram, rows: Sequence[Row], kind: FormKind) -> Draft:
    """Each row's states are known from the sets, so it can be repaired by itself."""
    placed: Draft = []
    added: Draft = []
    rest = diagram.root
    for same, region in steps_of(diagram, rows):
        own = [term for row in same for term in row.terms]
        repairer, is_short = _Repairer(diagram, region, own, kind), len(own) ** 2 <= _MOST_TRIALS
        draft = repairer.careful(3 * len(own)) if is_short else repairer.quick()
        placed += draft[: len(own)]
        added += draft[len(own) :]
        rest &= ~region
    return [*placed, *added, *region_terms(diagram, rest, kind)]


def _edit_count(terms: Sequence[Term], draft: Draft) -> int:
    return sum(old != new for old, new in zip_longest(terms, draft))


class _Repairer:
    """Repairs terms that should partition ``region``: the system, or one row's share of it."""

    def __init__(
        self, diagram: Diagram, region: Node, terms: Sequence[Term], kind: FormKind
    ) -> None:
        self._diagram, self._region, self._original, self._kind = diagram, region, terms, kind
        self._size = len(diagram.order)
        self._halves = TermSum([Fraction(1, 2)] * self._size)
        self._nodes: dict[Term | None, Node] = {None: diagram.false}
        self._neighbours: dict[Term, list[tuple[int, Term]]] = {}

    def quick(self) -> Draft:
        return self._completed(list(self._original))

    def careful(self, most_edits: int) -> Draft:
        """Repair edit by edit, in two tries, and keep the one with fewer edits.

        One try starts with edits that change only what is negated, since scans often lose overbars.
        """
        tries = []
        for stages in ((True, False), (False,)):
            draft: Draft = list(self._original)
            for bars_only in stages:
                for _ in range(most_edits):
                    if (edit := self._best_edit(draft, bars_only)) is None:
                        break
                    draft[edit[0]] = edit[1]
            tries.append(self._completed(draft))
        return min(tries, key=partial(_edit_count, self._original))

    def _node(self, term: Term | None) -> Node:
        """A term's BDD. It is false if the term is removed, malformed or not within the region."""
        if term not in self._nodes:
            assert term is not None
            node = self._diagram.false
            if term.is_well_formed(self._size):
                node = self._diagram.term(term)
            self._nodes[term] = node if self._within(node, self._region) else self._diagram.false
        return self._nodes[term]

    def _within(self, node: Node, region: Node) -> bool:
        return bool(node & ~region == self._diagram.false)

    def _states(self, term: Term) -> int:
        weight, whole = self._halves.ratio(term)
        return (weight << self._size) // whole

    def _best_edit(self, draft: Draft, bars_only: bool) -> tuple[int, Term | None] | None:
        diagram, nodes = self._diagram, [self._node(term) for term in draft]
        before = list(accumulate(nodes, or_, initial=diagram.false))
        after = list(accumulate(reversed(nodes), or_, initial=diagram.false))[::-1]
        has_uncovered = before[-1] != self._region
        best: tuple[int, Term | None] | None = None
        best_gain = 0
        for place, term in enumerate(draft):
            room = self._region & ~(before[place] | after[place + 1])
            fits = self._within(nodes[place], room) and nodes[place] != diagram.false
            if term is None or (fits and not has_uncovered):
                continue
            right = state_count(diagram, nodes[place] & room)
            worth = 2 * right - state_count(diagram, nodes[place])
            for states, option in self._options(term, room, fits, bars_only):
                node = self._node(option) if states - worth > best_gain else diagram.false
                # A faultless term may gain uncovered states, but must keep all of its own.
                if node != diagram.false and (not fits or self._within(nodes[place], node)):
                    gain = states - 2 * state_count(diagram, node & ~room) - worth
                    if gain > best_gain:
                        best, best_gain = (place, option), gain
            if not (right or bars_only) and -worth > best_gain:
                best, best_gain = (place, None), -worth
        return best

    def _options(
        self, term: Term, room: Node, fits: bool, bars_only: bool
    ) -> Iterator[tuple[int, Term]]:
        if term not in self._neighbours:
            self._neighbours[term] = [
                (self._states(other), other)
                for other in neighbours(term, self._size, self._kind)
                if other.is_well_formed(self._size)
                and FORM_KINDS.index(narrowest_kind([other])) <= FORM_KINDS.index(self._kind)
            ]
        if bars_only:
            return (each for each in self._neighbours[term] if each[1].support() == term.support())
        whole = [] if fits and self._kind == "svi" else list(islice(self._filling(room), 2))
        rewritten = [(self._states(whole[0]), whole[0])] if len(whole) == 1 else []
        return chain(self._neighbours[term], rewritten)

    def _filling(self, region: Node) -> Iterator[Term]:
        return region_terms(self._diagram, region, self._kind)

    def _completed(self, given: Draft) -> Draft:
        """The draft without the terms that are still wrong, and with those that are missing."""
        draft = [term if self._node(term) != self._diagram.false else None for term in given]
        for place in self._overlappers([self._node(term) for term in draft]):
            draft[place] = None
        uncovered = self._region & ~self._diagram.any_of([self._node(term) for term in draft])
        vacant = [i for i, term in enumerate(draft) if term is None]
        added = list(self._filling(uncovered))
        # A new term takes the place of a removed one, the most alike pairs first.
        candidates = added[: 2 * len(vacant) + 100]
        is_few = len(vacant) * len(candidates) <= _MOST_TRIALS
        pairs = product(vacant, candidates) if is_few else zip(vacant, added.copy(), strict=False)
        for place, term in sorted(pairs, key=lambda p: -_similarity(self._original[p[0]], p[1])):
            if draft[place] is None and term in added:
                draft[place] = term
                added.remove(term)
        return draft + added

    def _overlappers(self, nodes: list[Node]) -> Iterator[int]:
        """The places of terms to remove so that no overlap is left, the most overlapping first."""
        false = covered = twice = self._diagram.false
        for node in nodes:
            covered, twice = covered | node, twice | covered & node
        involved = [i for i, node in enumerate(nodes) if node & twice != false]
        if len(involved) > _MOST_RIVALS:  # Too many to rank: the earlier term stays.
            taken = false
            for i in involved:
                if nodes[i] & taken != false:
                    yield i
                else:
                    taken |= nodes[i]
            return
        rivals = {
            i: {j for j in involved if j != i and nodes[i] & nodes[j] != false} for i in involved
        }
        while any(rivals.values()):
            worst = max(reversed(rivals), key=lambda i: len(rivals[i]))
            yield worst
            for other in rivals.pop(worst):
                rivals[other].discard(worst)


def _similarity(one: Term, other: Term) -> int:
    return (one.true & other.true).bit_count() + (one.support() & other.support()).bit_count()
