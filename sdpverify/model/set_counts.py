"""Tries to show that some gate of a fault tree has too many minimal sets, without listing them.

It may give up, so only a yes is certain. Each gate's family is kept as a zero-suppressed decision
diagram: a node is a component, the sets that hold it (less that component), and the sets that do
not. Its size follows the structure of the family rather than the number of sets.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import TypeVar

from .system import GateDag

T = TypeVar("T")

_NO_SETS, _EMPTY_SET = 0, 1
_BUDGETS = (100_000, 200_000, 300_000, 500_000, 800_000)


class _GivenUp(Exception):
    """The diagrams grow too large themselves."""


def exceeds(dag: GateDag, limit: int) -> bool:
    """True only if some gate surely has more than ``limit`` minimal sets."""
    at_most: list[int] = []
    for threshold, components, gates in dag.gates:
        inputs = [1] * len(components) + [at_most[gate] for gate in gates]
        at_most.append(min(_at_least(threshold, inputs, 0, 1, int.__add__, int.__mul__), limit + 1))
    if max(at_most) <= limit:
        return False
    # Fixing components as false only removes minimal sets, so a count with some fixed is a lower
    # bound. Bisect on how many to fix: few leave the diagrams large, and many leave a low count.
    shared_first = _by_sharing(dag)
    too_few, too_many, dropped = 0, len(shared_first) * 3 // 5, 0
    for steps in _BUDGETS:
        found = _exceeds_without(dag, set(shared_first[:dropped]), limit, steps)
        if found or (found is False and not dropped):
            return found
        too_few, too_many = (dropped, too_many) if found is None else (too_few, dropped)
        dropped = (too_few + too_many) // 2
    return False  # Listing will find out, slowly.


def _by_sharing(dag: GateDag) -> list[int]:
    """The components, by falling number of routes from them to the top gate."""
    ways = [0] * (len(dag.gates) - 1) + [1]
    shares: Counter[int] = Counter()
    for number in reversed(range(len(dag.gates))):
        shares.update(dict.fromkeys(dag.gates[number].components, ways[number]))
        for gate in dag.gates[number].gates:
            ways[gate] += ways[number]
    return [component for component, _ in shares.most_common()]


def _exceeds_without(dag: GateDag, dropped: set[int], limit: int, steps: int) -> bool | None:
    """Whether a gate has too many sets once ``dropped`` are false; None if the steps run out."""
    levels, weights = _levels(dag, dropped)
    diagrams = _Diagrams(weights, steps)
    families: list[int] = []
    try:
        for threshold, components, gates in dag.gates:
            nodes = [
                diagrams.node(levels[i], _EMPTY_SET, _NO_SETS) for i in components if i in levels
            ]
            nodes = sorted(nodes + [families[gate] for gate in gates], key=diagrams.level)[::-1]
            families.append(
                _at_least(threshold, nodes, _NO_SETS, _EMPTY_SET, diagrams.either, diagrams.both)
            )
            if diagrams.counts[families[-1]] > limit:
                return True
    except (_GivenUp, RecursionError):
        return None
    finally:
        diagrams.forget()
    return False


def _at_least(
    threshold: int,
    inputs: Sequence[T],
    false: T,
    true: T,
    either: Callable[[T, T], T],
    both: Callable[[T, T], T],
) -> T:
    reached = {0: true}
    for seen, value in enumerate(inputs, 1):
        fewest = max(threshold - (len(inputs) - seen), 1)
        for votes in range(min(seen, threshold), fewest - 1, -1):
            reached[votes] = either(reached.get(votes, false), both(reached[votes - 1], value))
    return reached.get(threshold, false)


def _levels(dag: GateDag, dropped: set[int]) -> tuple[dict[int, int], Counter[int]]:
    """Each component's level, and how many components each level stands for.

    Those that feed the same "or" gates and nothing else are interchangeable, and share a level.
    The order is depth first, which keeps the components of one gate together.
    """
    users: defaultdict[int, list[int]] = defaultdict(list)
    for number, gate in enumerate(dag.gates):
        for component in gate.components:
            users[component].append(number if gate.threshold == 1 else ~component)
    levels: dict[int, int] = {}
    classes: dict[tuple[int, ...], int] = {}
    seen: set[int] = set()
    waiting = list(range(len(dag.gates)))
    while waiting:
        if (number := waiting.pop()) not in seen:
            seen.add(number)
            for component in dag.gates[number].components:
                if component not in dropped:
                    levels[component] = classes.setdefault(tuple(users[component]), len(classes))
            waiting += reversed(dag.gates[number].gates)
    return levels, Counter(levels.values())


class _Diagrams:
    """Families of minimal sets, each named by the number of its top node."""

    def __init__(self, weights: Mapping[int, int], steps: int) -> None:
        self.counts = [0, 1]
        self._nodes = [(1 << 60, 0, 0)] * 2
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._weights, self._steps = weights, steps
        self.either = cache(self._either)
        self.both = cache(self._both)
        self._without = cache(self._unabsorbed)

    def forget(self) -> None:
        """Clear the caches. They form a reference cycle with this object, which delays freeing."""
        for remembered in (self.either, self.both, self._without):
            remembered.cache_clear()

    def level(self, family: int) -> int:
        return self._nodes[family][0]

    def node(self, level: int, having: int, lacking: int) -> int:
        self._steps -= 1
        if self._steps < 0:
            raise _GivenUp
        if having == _NO_SETS:
            return lacking
        number = self._numbers.setdefault((level, having, lacking), len(self._nodes))
        if number == len(self._nodes):
            self._nodes.append((level, having, lacking))
            self.counts.append(self._weights[level] * self.counts[having] + self.counts[lacking])
        return number

    def _split(self, one: int, other: int) -> tuple[int, int, int, int, int]:
        """The top level of the two, and each one's sets with and without that component."""
        first, second = self._nodes[one], self._nodes[other]
        if first[0] == second[0]:
            return (*first, second[1], second[2])
        if first[0] < second[0]:
            return (*first, _NO_SETS, other)
        return second[0], _NO_SETS, one, second[1], second[2]

    def _either(self, one: int, other: int) -> int:
        if _EMPTY_SET in (one, other):
            return _EMPTY_SET
        if one in (_NO_SETS, other) or other == _NO_SETS:
            return max(one, other)
        level, one_with, one_without, other_with, other_without = self._split(one, other)
        lacking = self.either(one_without, other_without)
        return self.node(level, self._without(self.either(one_with, other_with), lacking), lacking)

    def _both(self, one: int, other: int) -> int:
        if _NO_SETS in (one, other):
            return _NO_SETS
        if one in (_EMPTY_SET, other) or other == _EMPTY_SET:
            return max(one, other)
        level, one_with, one_without, other_with, other_without = self._split(one, other)
        lacking = self.both(one_without, other_without)
        having = self.both(
            self.either(one_with, one_without), self.either(other_with, other_without)
        )
        return self.node(level, self._without(having, lacking), lacking)

    def _unabsorbed(self, family: int, smaller: int) -> int:
        """The sets of ``family`` that hold no set of ``smaller``."""
        if family in (_NO_SETS, smaller) or smaller == _EMPTY_SET:
            return _NO_SETS
        if smaller == _NO_SETS or family == _EMPTY_SET:
            return family
        level, having, lacking, smaller_with, smaller_without = self._split(family, smaller)
        if having == _NO_SETS:
            return self._without(family, smaller_without)
        kept = self._without(self._without(having, smaller_with), smaller_without)
        return self.node(level, kept, self._without(lacking, smaller_without))
