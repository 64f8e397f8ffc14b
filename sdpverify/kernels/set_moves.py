"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) of the order of the minimal sets.

A set costs the terms that negate its minimal remainders, where a remainder is an earlier set minus
this one. A move lifts one set out of the order, slides it both ways to price each position, and
drops it at one drawn by Boltzmann weight: a heat-bath step. Passing another set changes the
remainders of those two only, and usually of neither, which makes a slide cheap.
"""

from __future__ import annotations

from typing import NamedTuple

from .arithmetic import Words, boltzmann_weight, random_below
from .negation_size import Negator, negation_size

ALONE, COUNT, SIZE, LONGER = range(4)
"""The fields of a set's row: its minimal remainders of one name, as a mask; the number of longer
ones; the number of terms in their negation; and from ``LONGER`` on, the longer ones."""
NOW, BEST = range(2)

_LEAST_RISE, _RISE_DIVISOR = 4, 4
"""A slide ends once it is worse than its best position by 4 terms and a quarter of the set's own.
On geant and nobel-eu, a fixed limit and a whole set's terms were 2% to 4% worse in equal time."""
_STEPS_PER_MOVE, _SETS_SKIPPED_PER_STEP = 10, 4
"""A step is about the time of passing one set."""


class Ordering(NamedTuple):
    """``sets`` in their present order. That at position i has its row at ``table[rows[i]]``.

    A row has room for ``capacity`` longer remainders, and a slide ends where one is full. Two more
    rows, the last of ``rows``, are for trials. ``totals`` has the terms ``NOW``, and for the
    ``BEST`` order met, which is ``best``. For the move in hand, ``changes`` has the change in terms
    by position, and ``weights`` the running sum of their Boltzmann weights.
    """

    sets: Words
    rows: Words
    table: Words
    capacity: int
    totals: Words
    best: Words
    changes: Words
    weights: Words
    random: Words


def price_all(ordering: Ordering, negator: Negator) -> int:
    """Work out the size in each row. Returns their sum."""
    total = 0
    for row in ordering.rows[: len(ordering.sets)]:
        _reprice(ordering.table, row, negator)
        total += ordering.table[row + SIZE]
    return total


def anneal_order(ordering: Ordering, negator: Negator, temperature: float, until: int) -> None:
    """Make moves until ``negator.steps`` reaches ``until``, or each set has just one term."""
    sets, rows, totals = ordering.sets, ordering.rows, ordering.totals
    while negator.steps[0] < until and totals[BEST] > len(sets):
        negator.steps[0] += _STEPS_PER_MOVE
        place = random_below(ordering.random, len(sets))
        ordering.changes[place] = 0
        first = _slide(ordering, negator, place, 0, True)
        last = _slide(ordering, negator, place, len(sets) - 1, True)
        target = _drawn_position(ordering, first, last, temperature)
        _slide(ordering, negator, place, target, False)
        way = 1 if target > place else -1
        for i in range(place, target, way):
            sets[i], sets[i + way] = sets[i + way], sets[i]
            rows[i], rows[i + way] = rows[i + way], rows[i]
        totals[NOW] += ordering.changes[target]
        if totals[NOW] < totals[BEST]:
            totals[BEST] = totals[NOW]
            for i in range(len(sets)):
                ordering.best[i] = sets[i]


def _slide(ordering: Ordering, negator: Negator, place: int, goal: int, trial: bool) -> int:
    """Update the rows as the set at ``place`` passes the others up to ``goal``.

    A trial works on copies and fills in ``changes``. Returns the last position that it priced.
    """
    sets, rows, table = ordering.sets, ordering.rows, ordering.table
    mover, forward = sets[place], goal > place
    own = _copied(table, rows[place], rows[-1]) if trial else rows[place]
    allowed_rise = _LEAST_RISE + table[own + SIZE] // _RISE_DIVISOR
    way, reached, change, lowest = 1 if forward else -1, place, 0, 0
    for position in range(place + way, goal + way, way):
        other, theirs = sets[position], rows[position]
        # Going forward, the mover gains a remainder and the other loses one. Going back, they swap.
        if _is_affected(table, own, other & ~mover, forward):
            if forward:
                _gain(table, own, other & ~mover)
            else:
                negator.steps[0] += _lose(ordering, own, mover, other, position)
            change += _reprice(table, own, negator)
        if _is_affected(table, theirs, mover & ~other, not forward):
            theirs = _copied(table, theirs, rows[-2]) if trial else theirs
            if forward:
                negator.steps[0] += _lose(ordering, theirs, other, mover, position)
            else:
                _gain(table, theirs, mover & ~other)
            change += _reprice(table, theirs, negator)
        if trial:
            lowest = min(lowest, change)
            full = max(table[own + COUNT], table[theirs + COUNT]) == ordering.capacity
            if full or change > lowest + allowed_rise:
                break
            ordering.changes[position] = change
        reached = position
    negator.steps[0] += abs(reached - place)
    return reached


def _drawn_position(ordering: Ordering, first: int, last: int, temperature: float) -> int:
    changes, weights, lowest = ordering.changes, ordering.weights, 0
    for change in changes[first : last + 1]:
        lowest = min(lowest, change)
    total = weight = 0
    for position in range(first, last + 1):
        if position == first or changes[position] != changes[position - 1]:
            weight = boltzmann_weight(changes[position] - lowest, temperature)
        weights[position] = total = total + weight
    ticket = random_below(ordering.random, total)
    while weights[first] <= ticket:
        first += 1
    return first


def _is_affected(table: Words, row: int, remainder: int, gaining: bool) -> bool:
    """Whether a remainder that is gained would be minimal, or one that is lost has been."""
    if remainder & table[row + ALONE]:
        return not gaining and not remainder & (remainder - 1)
    for old in table[row + LONGER : row + LONGER + table[row + COUNT]]:
        if old & remainder == old:
            return not gaining and old == remainder
    return gaining


def _gain(table: Words, row: int, remainder: int) -> None:
    """Add a remainder that is minimal, in place of those that it absorbs."""
    _drop_supersets(table, row, remainder)
    if remainder & (remainder - 1):
        table[row + LONGER + table[row + COUNT]] = remainder
        table[row + COUNT] += 1
    else:
        table[row + ALONE] |= remainder


def _lose(ordering: Ordering, row: int, owner: int, leaver: int, earlier: int) -> int:
    """Update the row of the set ``owner``, now that the set ``leaver`` no longer precedes it.

    The leaver's remainder goes, and those of the first ``earlier`` sets that only it had absorbed
    come back. Returns the steps that this took.
    """
    table, lost = ordering.table, leaver & ~owner
    _drop_supersets(table, row, lost)
    table[row + ALONE] &= ~lost
    watched, steps = lost | table[row + ALONE], earlier // _SETS_SKIPPED_PER_STEP
    for members in ordering.sets[:earlier]:
        if members & watched == lost and members != leaver:
            steps += 2
            if _is_affected(table, row, members & ~owner, True):
                _gain(table, row, members & ~owner)
                if table[row + COUNT] == ordering.capacity:
                    break
    return steps


def _drop_supersets(table: Words, row: int, remainder: int) -> None:
    count = 0
    for old in table[row + LONGER : row + LONGER + table[row + COUNT]]:
        if old & remainder != remainder:
            table[row + LONGER + count] = old
            count += 1
    table[row + COUNT] = count


def _reprice(table: Words, row: int, negator: Negator) -> int:
    """Bring the row's size up to date. Returns by how much it rose."""
    count, before = table[row + COUNT], table[row + SIZE]
    for i in range(count):
        negator.stack[i] = table[row + LONGER + i]
    table[row + SIZE] = negation_size(negator, count)
    return table[row + SIZE] - before


def _copied(table: Words, row: int, spare: int) -> int:
    for field in range(LONGER + table[row + COUNT]):
        table[spare + field] = table[row + field]
    return spare
