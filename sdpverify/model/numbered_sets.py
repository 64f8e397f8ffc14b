"""Families of sets as a user's function gets them, lists of numbers, and ways to shrink one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import TypeVar

T = TypeVar("T")
Sets = list[list[int]]

FEW_COMPONENTS = 12
"""Up to this many, shrinking can afford a move for each pair of components."""


def components(sets: Sets) -> list[int]:
    return sorted({member for members in sets for member in members})


def minimal(sets: Sets) -> Sets:
    """The family without duplicates and supersets, in its given order."""
    distinct: dict[frozenset[int], list[int]] = {}
    for members in sets:
        distinct.setdefault(frozenset(members), members)
    sizes = set(map(len, distinct))
    if len(sizes) < 2:
        return list(distinct.values())
    return [kept for each, kept in distinct.items() if not any(map(each.__gt__, distinct))]


def renumbered(sets: Sets) -> Sets:
    """The family on the numbers 1 to n, in their order."""
    lowest = {label: place for place, label in enumerate(components(sets), 1)}
    return [[lowest[label] for label in members] for members in sets]


def chunks(items: Sequence[T]) -> Iterator[Sequence[T]]:
    """The halves of the items, then the quarters, and so on, as in delta debugging."""
    size = len(items) // 2
    while size:
        yield from (items[start : start + size] for start in range(0, len(items), size))
        size //= 2


def smaller_families(sets: Sets) -> Iterator[Sets]:
    """Families with fewer sets or members, largest step first. They need not be minimal."""
    labels = components(sets)
    yield minimal(sets)
    for dropped in chunks(range(len(sets))):
        yield [members for place, members in enumerate(sets) if place not in dropped]
    for gone in chunks(labels):
        yield [[member for member in members if member not in gone] for members in sets]
    for label in labels:
        yield [members for members in sets if label not in members]
    for place, members in enumerate(sets):
        for gone in chunks(members):
            yield [*sets[:place], [m for m in members if m not in gone], *sets[place + 1 :]]
    for kept, merged in combinations(labels, 2) if len(labels) <= FEW_COMPONENTS else ():
        yield [list(dict.fromkeys(kept if m == merged else m for m in members)) for members in sets]
