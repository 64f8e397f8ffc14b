"""Counts the disjoint terms that pivoting needs for "none of these sets", without writing them.

Given the pivots chosen here, ``algorithms.machinery.pivoting`` writes just that many. The negation
is a product over the parts that share no name. A part is split on a pivot, a series class of the
part: either the pivot is not all true, which removes the sets that hold it, or it is, which shrinks
them. The best of a few pivots is kept. Pivots are ranked by the sum of 2^-|set| over the sets that
hold them, which is the branching rule of Jeroslow and Wang (1990); on three networks it gave up to
6% fewer terms than counting the sets.

A family is a slice of one stack. Its sets have at least two names each, in any order.
"""

from __future__ import annotations

from typing import NamedTuple

from .arithmetic import HUGE, WORD, Words, bit_count, lowest_position, remembered_scrambled
from .runner import KernelRunner

_SCORE_BITS = 40
"""A set of this many names, or more, scores 1. A word holds the sum for a million sets."""
_WIDEST_CHOICE = 64
"""A part of more sets gets one pivot, as the work grows exponentially with the levels of choice."""
_STEPS_TO_LOOK_UP, _STEPS_TO_SPLIT = 2, 12
"""The work that is counted for each set of a family, in steps. These values make a step take about
as long on one system as on another."""


class Negator(NamedTuple):
    """The settings and the working memory of ``negation_size``.

    ``grouped`` means MVI, and ``breadth`` is the number of pivots that are tried on a part.
    ``memo`` is a direct-mapped cache, with the hash of a family and its size in each pair of words.
    A collision, at odds of 2^-62, could only cost terms: no term is written from it.
    """

    grouped: bool
    breadth: int
    stack: Words
    memo: Words
    scores: Words
    steps: Words
    last_pivot: Words


def new_negator(
    runner: KernelRunner, grouped: bool, width: int, most_sets: int, slots: int
) -> Negator:
    """For families of up to ``most_sets`` sets over ``width`` names. ``slots`` is a power of 2."""
    # Each level of the recursion takes at least one name out, and holds a family and its pivots.
    stack = runner.zeros((width + 1) * (most_sets + min(width, _WIDEST_CHOICE)))
    memo, scores = runner.zeros(2 * slots), runner.zeros(width)
    return Negator(grouped, 2, stack, memo, scores, runner.zeros(1), runner.zeros(1))


def negation_size(negator: Negator, count: int) -> int:
    """For the family that is the first ``count`` sets of the stack."""
    # Numba would compile the recursion once more for a literal 0, and could not cache the two.
    return _size(negator, count - count, count, count)


def _size(negator: Negator, start: int, end: int, top: int) -> int:
    """For the family ``stack[start:end]``. It reorders that, and overwrites all from ``top`` on."""
    stack, memo = negator.stack, negator.memo
    if end - start < 2:
        return 1 if negator.grouped or start == end else bit_count(stack[start])
    negator.steps[0] += _STEPS_TO_LOOK_UP * (end - start)
    key = _key(negator, start, end)
    slot = key & (len(memo) - 2)
    if memo[slot] == key:
        return memo[slot + 1]
    stop = _gather_part(stack, start, end)
    if stop < end:
        size = _size(negator, start, stop, top) * _size(negator, stop, end, top)
    else:
        negator.steps[0] += _STEPS_TO_SPLIT * (end - start)
        half = _push_pivots(negator, start, end, top)
        size, best = 2 * HUGE * HUGE, 0
        for pivot in stack[top:half]:
            stop = _push_without(stack, start, end, pivot, half)
            terms = _size(negator, half, stop, stop)
            terms *= 1 if negator.grouped else bit_count(pivot)
            if terms < size:
                stop = _push_shrunk(stack, start, end, pivot, half)
                terms += _size(negator, half, stop, stop)
                if terms < size:
                    size, best = terms, pivot
        negator.last_pivot[0] = best
    memo[slot], memo[slot + 1] = key, min(size, HUGE)
    return memo[slot + 1]


def best_pivot(negator: Negator, count: int) -> int:
    """The pivot that ``negation_size`` chooses first, for a family that is all one part."""
    negator.memo[_key(negator, 0, count) & (len(negator.memo) - 2)] = -1
    negation_size(negator, count)
    return negator.last_pivot[0]


def _key(negator: Negator, start: int, end: int) -> int:
    key = negator.breadth
    for members in negator.stack[start:end]:
        key = key + remembered_scrambled(members) & WORD
    return key


def _gather_part(stack: Words, start: int, end: int) -> int:
    """Move the whole part that holds the first set to the front. Returns where that part ends."""
    reach, before, stop = stack[start], 0, start + 1
    while reach != before:
        before = reach
        for i in range(stop, end):
            if stack[i] & reach:
                reach |= stack[i]
                stack[i], stack[stop] = stack[stop], stack[i]
                stop += 1
    return stop


def _push_pivots(negator: Negator, start: int, end: int, top: int) -> int:
    """Write the best-ranked pivots at ``top``, on a tie the lowest name. Returns their end."""
    stack, scores = negator.stack, negator.scores
    seen = shared = 0
    for members in stack[start:end]:
        shared |= seen & members
        seen |= members
    for members in stack[start:end]:
        score, names = 1 << max(_SCORE_BITS - bit_count(members), 0), members & shared
        while names:
            scores[lowest_position(names)] += score
            names &= names - 1
    unused, last = shared, top + (negator.breadth if end - start <= _WIDEST_CHOICE else 1)
    while unused and top < last:
        name, pivot = _highest_scoring(scores, unused), unused
        for members in stack[start:end]:
            pivot &= members if members & name else ~members
        stack[top] = pivot
        top, unused = top + 1, unused ^ pivot
    while shared:
        scores[lowest_position(shared)] = 0
        shared &= shared - 1
    return top


def _highest_scoring(scores: Words, names: int) -> int:
    highest = best = 0
    while names:
        if scores[lowest_position(names)] > highest:
            highest, best = scores[lowest_position(names)], names & -names
        names &= names - 1
    return best


def _push_without(stack: Words, start: int, end: int, pivot: int, top: int) -> int:
    """Write the sets that lack the pivot at ``top``. Returns their end."""
    for members in stack[start:end]:
        if not members & pivot:
            stack[top] = members
            top += 1
    return top


def _push_shrunk(stack: Words, start: int, end: int, pivot: int, top: int) -> int:
    """Write at ``top`` the minimal sets that are left once the pivot is true. Returns their end.

    Sets of one name are left out, since negating them adds no term.
    """
    first, alone = top, 0
    for members in stack[start:end]:
        if members & pivot:
            rest = members ^ pivot
            if rest & (rest - 1):
                stack[top] = rest
                top += 1
            else:
                alone |= rest
    shrunk = stack[first:top]
    for members in stack[start:end]:
        if not members & (pivot | alone):
            for smaller in shrunk:
                if smaller & members == smaller:
                    break
            else:
                stack[top] = members
                top += 1
    return top
