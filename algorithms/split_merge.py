"""``split-merge``: our SVI algorithm that does not go set by set.

It applies the factoring theorem, f = x f(x true) + ~x f(x false), solves both halves, and writes a
term that both halves have just once, without x. Each family of sets is solved once, so the halves
tend to agree. The pivot x is a series class. Pivots are ranked by the sum of 2^-|set| over the sets
that hold them, the branching rule of Jeroslow and Wang (1990); the bases 1.5 and 3 were worse.

A first pass takes the best-ranked pivot everywhere. A second is a rollout (Bertsekas, Tsitsiklis
and Wu 1997): from the top down, it tries a few pivots, each followed by the first pass's rule, and
goes on with the best. That gains 5% to 10% for about ten times the work. It stops when the effort
is spent, which is counted in steps.

The form is held in memory, with a memo of bounded size. A longer one raises TooLarge.
"""

from __future__ import annotations

import math
from collections import OrderedDict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from itertools import islice
from operator import and_
from typing import NamedTuple

from sdpverify.errors import TooLarge
from sdpverify.model.algorithm import Algorithm, Problem
from sdpverify.model.bits import indices, union
from sdpverify.model.contraction import ungrouped
from sdpverify.model.families import with_false
from sdpverify.model.terms import Term

Family = tuple[int, ...]
Cubes = tuple[int, ...]
"""Terms, each as one integer: its true names, and above them its false ones."""

MOST_TERMS = 2_000_000
"""A merge holds the form about three times over, at 50 to 100 bytes a term."""
_MOST_REMEMBERED = 5_000_000
"""Terms and sets in the memo, at about 50 bytes each."""
_ENTRY_OVERHEAD = 6
"""What a memo entry takes by itself, in the same units."""
_PIVOTS = 3
"""Two were 1% worse on grid-4x4 and geant. More were no better, as the halves then agree less."""
_ROLLOUT_STEPS = 60_000_000
"""A step is one term merged. The rollout of geant finishes within this, in 8 s."""
_STEPS_PER_NAME = 3
"""What ranking the pivots and halving a family take for each name of each set."""


class _Split(NamedTuple):
    """A pivot, and the terms of the half in which it is false and of that in which it is true."""

    pivot: int
    low: Cubes
    high: Cubes


class _Splitter:
    """Rollouts stop once ``steps_left`` is spent. ``overdraft`` steps later, it raises TooLarge."""

    def __init__(self, width: int, most_terms: float, overdraft: float) -> None:
        self._width, self._most_terms, self._overdraft = width, most_terms, overdraft
        self._memo: OrderedDict[tuple[Family, bool], Cubes] = OrderedDict()
        self._remembered = 0
        self.steps_left = 0.0

    def solve(self, family: Family, rollout: bool) -> Cubes:
        """The terms of a sorted family of minimal sets."""
        if len(family) < 2:
            return family
        if common := reduce(and_, family):
            rest = tuple([members ^ common for members in family])
            return tuple([cube | common for cube in self.solve(rest, rollout)])
        key = (family, rollout and self.steps_left > 0)
        if key in self._memo:
            self._memo.move_to_end(key)
            return self._memo[key]
        cubes = self._merged(*self._split(*key))
        self._remember(key, cubes)
        return cubes

    def _split(self, family: Family, rollout: bool) -> _Split:
        pivots = _ranked_pivots(family, self._width)
        splits = [self._halves(family, next(pivots), rollout=False)]
        if not rollout or self._length(splits[0]) == len(family):  # Each set needs a term.
            return splits[0]
        for pivot in islice(pivots, _PIVOTS - 1):
            if self.steps_left > 0:
                splits.append(self._halves(family, pivot, rollout=False))
        best = min(splits, key=self._length)
        # Two shorter halves can have fewer terms in common, and so be the longer choice.
        return min(self._halves(family, best.pivot, rollout=True), best, key=self._length)

    def _halves(self, family: Family, pivot: int, rollout: bool) -> _Split:
        self.steps_left -= _STEPS_PER_NAME * sum(map(int.bit_count, family))
        if self.steps_left < -self._overdraft:
            raise TooLarge("splitting and merging takes too many steps")
        low, high = tuple(with_false(family, pivot)), _with_true(family, pivot)
        return _Split(pivot, self.solve(low, rollout), self.solve(high, rollout))

    def _length(self, split: _Split) -> int:
        self.steps_left -= len(split.low) + len(split.high)
        only_low = len(set(split.low).difference(split.high))
        return only_low * split.pivot.bit_count() + len(split.high)

    def _merged(self, pivot: int, low: Cubes, high: Cubes) -> Cubes:
        both = set(low).intersection(high)
        if (len(low) - len(both)) * pivot.bit_count() + len(high) > self._most_terms:
            raise TooLarge(f"the form has over {self._most_terms:,.0f} terms, too many to merge")
        ways = [true | false << self._width for true, false, *_ in ungrouped(0, [pivot])]
        self.steps_left -= len(low) * len(ways) + len(high)
        return (
            *[cube if cube in both else cube | ways[0] for cube in low],
            *[cube | way for way in ways[1:] for cube in low if cube not in both],
            *[cube | pivot for cube in high if cube not in both],
        )

    def _remember(self, key: tuple[Family, bool], cubes: Cubes) -> None:
        """The entries that have gone unused the longest make room."""
        self._memo[key] = cubes
        self._remembered += len(key[0]) + len(cubes) + _ENTRY_OVERHEAD
        while self._remembered > _MOST_REMEMBERED:
            (family, _), old = self._memo.popitem(last=False)
            self._remembered -= len(family) + len(old) + _ENTRY_OVERHEAD


def _ranked_pivots(family: Family, width: int) -> Iterator[int]:
    """The series classes, the best first, and on a tie that with the lowest name."""
    scores, largest = [0] * width, max(map(int.bit_count, family))
    for members in family:
        score = 1 << (largest - members.bit_count())
        for i in indices(members):
            scores[i] += score
    unused = union(family)
    while unused:
        name = 1 << max(indices(unused), key=scores.__getitem__)
        yield (pivot := reduce(and_, (each if each & name else ~each for each in family)))
        unused ^= pivot


def _with_true(family: Family, pivot: int) -> Family:
    """As ``families.with_true``, which compares all sets and is slow on a wide family.

    Only a set that has lost the pivot can absorb another, and only one that never had it.
    """
    shrunk = [members ^ pivot for members in family if members & pivot]
    kept = with_false(family, pivot)
    for smaller in shrunk:
        kept = [members for members in kept if members & smaller != smaller]
    return tuple(sorted(shrunk + kept))


def split_and_merge(
    sets: Sequence[int], effort: float, most_terms: float, most_steps: float = math.inf
) -> list[Term]:
    """Raises TooLarge if the first pass has more terms, or takes more steps."""
    width, family = union(sets).bit_length(), tuple(sorted(sets))
    splitter = _Splitter(width, min(most_terms, MOST_TERMS), most_steps)
    cubes = splitter.solve(family, rollout=False)
    splitter.steps_left = effort * _ROLLOUT_STEPS
    with suppress(TooLarge):  # A pivot that is only tried may pass a limit.
        cubes = min(cubes, splitter.solve(family, rollout=True), key=len)
    return [Term(cube & ((1 << width) - 1), cube >> width) for cube in cubes]


def generate(problem: Problem) -> list[Term]:
    return split_and_merge(problem.sets, problem.effort, problem.most_terms)


ALGORITHM = Algorithm(
    "split-merge", "svi", "Ours: factoring, with the terms of both halves merged", generate
)
