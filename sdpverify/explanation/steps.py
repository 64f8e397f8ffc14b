"""Finds the steps of a right form from its terms alone, whatever wrote them and in any order.

A form goes *set by set* if the minimal sets have an order in which each term lies within one step:
"this set, and no earlier one". So the first set that a term can hold together with must be one that
the term implies. A set that may come next stays so after any other, and a greedy choice therefore
finds an order whenever there is one.

All sets are tested against a term at once: a *column* has a bit for each set that holds its name.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import and_

from sdpverify.model.bits import columns, indices, singles, union
from sdpverify.model.families import absorbed
from sdpverify.model.system import System
from sdpverify.model.terms import Term


class NotSetBySet(Exception):
    """No order of the sets fits the form. The message says why."""


class _Cases:
    """Cases, each of which fixes some names. Bit r of ``true[i]`` says that case r makes i true."""

    def __init__(self, count: int, true: Sequence[int], false: Sequence[int]) -> None:
        self._all, self._true, self._false = (1 << count) - 1, true, false

    def all_true(self, names: int) -> int:
        return reduce(and_, map(self._true.__getitem__, indices(names)), self._all)

    def any_true(self, names: int) -> int:
        return union(map(self._true.__getitem__, indices(names)))

    def can_hold(self, term: Term) -> int:
        """The cases in which the term can be true. No name recurs, so factors are independent."""
        ruled_out = self.any_true(term.false) | union(self._false[i] for i in indices(term.true))
        ruled_out |= union(map(self.all_true, term.groups))
        return self._all & ~(ruled_out | union(map(self._must_hold, term.nested)))

    def _must_hold(self, term: Term) -> int:
        cases = self.all_true(term.true) & ~union(map(self.can_hold, term.nested))
        for negated in (*singles(term.false), *term.groups):
            cases &= union(self._false[i] for i in indices(negated))
        return cases


class OrderedSets:
    """Minimal sets in one order. Bit r of a result stands for ``sets[r]``."""

    def __init__(self, sets: Sequence[int], size: int) -> None:
        self.sets, self._names, self._rows = sets, (1 << size) - 1, (1 << len(sets)) - 1
        self._cases = _Cases(len(sets), columns(sets, size), [0] * size)

    def meeting(self, term: Term) -> int:
        """The sets that can hold together with the term."""
        return self._cases.can_hold(term)

    def within(self, names: int) -> int:
        return self._rows & ~self._cases.any_true(self._names & ~names)


def _first(rows: int) -> int:
    return (rows & -rows).bit_length() - 1


def implied_names(terms: Sequence[Term], size: int) -> list[int]:
    """For each term, the names that are true wherever it holds."""
    one_false = _Cases(size, [0] * size, [1 << i for i in range(size)])
    names = (1 << size) - 1
    return [names & ~one_false.can_hold(term) if term.nested else term.true for term in terms]


def find_steps(system: System, terms: Sequence[Term]) -> tuple[OrderedSets, list[list[int]]]:
    """The order of the sets, and the places of each one's terms. Raises NotSetBySet.

    Where several orders fit, that in which the form lists its steps is taken.
    """
    size = len(system.names)
    implied = implied_names(terms, size)
    # A minimal set is a state, and the term that covers it can imply no other names.
    listed = OrderedSets(absorbed(implied), size)
    for place, (term, names) in enumerate(zip(terms, implied, strict=True)):
        if term.nested and not system.holds(names):
            raise NotSetBySet(f"term {place + 1} lies within no single minimal set")
        if not listed.meeting(term):
            raise NotSetBySet(f"term {place + 1} is never true")
    order = listed
    if not all(
        listed.sets[_first(listed.meeting(term))] & ~names == 0
        for term, names in zip(terms, implied, strict=True)
    ):
        order = OrderedSets(list(_fitting_order(system, listed, terms, implied)), size)
    places: list[list[int]] = [[] for _ in order.sets]
    for place, names in enumerate(implied):
        places[_first(order.within(names))].append(place)
    return order, places


def _fitting_order(
    system: System, listed: OrderedSets, terms: Sequence[Term], implied: Sequence[int]
) -> Iterator[int]:
    """The sets, in rounds. A set must wait while a term that is left lies partly inside it."""
    left = {}
    for place, (term, names) in enumerate(zip(terms, implied, strict=True)):
        within = listed.within(names)
        left[place] = (within, listed.meeting(term) & ~within)
    waiting = (1 << len(listed.sets)) - 1
    while waiting:
        ready = waiting & ~union(straddled for _, straddled in left.values())
        if not ready:
            row = _first(waiting)
            place = next(place for place, (_, straddled) in left.items() if straddled >> row & 1)
            done = len(listed.sets) - waiting.bit_count()
            raise NotSetBySet(
                (f"after {done:,} of the {len(listed.sets):,} sets, " if done else "")
                + f"no set can come {'next' if done else 'first'}: each has a term that lies "
                f"partly inside it and partly outside, as term {place + 1} does for "
                f"{{{' '.join(system.names_of(listed.sets[row]))}}}"
            )
        yield from (listed.sets[row] for row in indices(ready))
        waiting ^= ready
        left = {place: rows for place, rows in left.items() if not rows[0] & ready}


def terms_by_set(system: System, terms: Sequence[Term]) -> list[tuple[int, int]]:
    """For an SVI or MVI form: each minimal set, and how many terms have it as their first.

    The sets are in the order in which the form first names them.
    """
    order = OrderedSets(absorbed(term.true for term in terms), len(system.names))
    counts = Counter(_first(order.within(term.true)) for term in terms)
    return [(members, counts[row]) for row, members in enumerate(order.sets)]


def mergeable_pairs(terms: Sequence[Term]) -> list[tuple[int, int]]:
    """Places of terms that differ only in the bar on one name, and so make one term together.

    No term is in two pairs.
    """
    unpaired, pairs = {term: place for place, term in enumerate(terms)}, []
    for place, term in enumerate(terms):
        for bit in singles(term.false):
            twin = term._replace(true=term.true | bit, false=term.false ^ bit)
            if term in unpaired and twin in unpaired:
                other = unpaired.pop(twin)
                pairs.append((min(place, other), max(place, other)))
                del unpaired[term]
    return pairs
