"""Absorbs, inverts, splits and restricts families of sets, each set a bit mask."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, reduce
from operator import and_

from sdpverify.errors import TooLarge

from .bits import columns, indices, singles, union

MAX_SETS = 1_000_000
_PAIRWISE_LIMIT = 150
_DENSE_LIMIT = 100_000_000  # Sets times components: transposing takes a byte or two for each.
_FEW_HOLDERS = 200


def absorbed(sets: Iterable[int]) -> list[int]:
    """The minimal sets, each once, in their given order."""
    distinct = list(dict.fromkeys(sets))
    if len(distinct) * union(distinct).bit_length() > _DENSE_LIMIT:
        return _absorbed_by_holders(distinct)
    if len(distinct) > _PAIRWISE_LIMIT:
        return _absorbed_by_columns(distinct)
    minimal = set(minimal_by_size(distinct))
    return [members for members in distinct if members in minimal]


def minimal_by_size(sets: Iterable[int]) -> list[int]:
    """The minimal sets, smallest first, by pairwise comparison: for short lists."""
    kept: list[int] = []
    for candidate in sorted(sets, key=int.bit_count):
        for smaller in kept:
            if smaller & candidate == smaller:
                break
        else:
            kept.append(candidate)
    return kept


def _absorbed_by_columns(distinct: list[int]) -> list[int]:
    holders = columns(distinct, union(distinct).bit_length())
    everything, supersets = (1 << len(distinct)) - 1, 0
    for row, members in enumerate(distinct):
        above = everything ^ (1 << row)
        while members and above:
            top = members.bit_length() - 1
            above &= holders[top]
            members ^= 1 << top
        if above:
            supersets |= above
    return [distinct[row] for row in indices(everything ^ supersets)]


def _absorbed_by_holders(distinct: list[int]) -> list[int]:
    """Absorption for many sets over many components, by an index of each component's sets.

    Only a component that is in many sets gets a bit mask of them.
    """
    if 0 in distinct:
        return [0]
    holders: defaultdict[int, list[int]] = defaultdict(list)
    for row, members in enumerate(distinct):
        for component in indices(members):
            holders[component].append(row)

    @cache
    def column(component: int) -> int:
        packed = bytearray(len(distinct) // 8 + 1)
        for row in holders[component]:
            packed[row >> 3] |= 1 << (row & 7)
        return int.from_bytes(packed, "little")

    supersets: set[int] = set()
    largest = max(map(int.bit_count, distinct))
    for row, members in enumerate(distinct):
        own = indices(members)
        if len(own) == largest or row in supersets:
            continue
        rarest = min(map(holders.__getitem__, own), key=len)
        if len(rarest) <= _FEW_HOLDERS:
            above = [other for other in rarest if distinct[other] & members == members]
        else:
            above = indices(reduce(and_, map(column, own)))
        supersets.update(other for other in above if other != row)
    return [members for row, members in enumerate(distinct) if row not in supersets]


def inverted(sets: Iterable[int], limit: int = MAX_SETS, max_size: float = math.inf) -> list[int]:
    """The minimal cuts of a family of minimal paths, or the reverse.

    Locks' inversion multiplies out the negated sets one at a time and absorbs. As in Shier and
    Whited's refinement, products that already meet the next set pass through unchanged, and only
    those can absorb a lengthened one.
    """
    products = [0]
    for members in sorted(sets, key=int.bit_count):
        passed = [found for found in products if found & members]
        missed = [
            found for found in products if not found & members and found.bit_count() < max_size
        ]
        products = passed.copy()
        for bit in singles(members) if missed else ():
            rivals = [found ^ bit for found in passed if found & members == bit]
            products += [found | bit for found in missed if all(rival & ~found for rival in rivals)]
            if len(products) > limit:
                raise TooLarge(f"inversion needs more than {limit:,} sets")
    return products


def independent_parts(sets: Sequence[int]) -> list[list[int]]:
    """The family split into the most parts that share no component, in order of appearance."""
    parts = []
    while sets:
        reach, before = sets[0], -1
        while reach != before:
            before = reach
            for members in sets:
                if members & reach:
                    reach |= members
        parts.append([members for members in sets if members & reach] or [0])
        sets = [members for members in sets if members and not members & reach]
    return parts


def series_classes(sets: Iterable[int]) -> list[int]:
    """The components grouped so that each class is in a set either whole or not at all."""
    classes: list[int] = []
    seen = 0
    for members in sets:
        classes = [
            piece for group in classes for piece in (group & members, group & ~members) if piece
        ]
        if members & ~seen:
            classes.append(members & ~seen)
            seen |= members
    return sorted(classes, key=lambda group: group & -group)


def parallel_classes(sets: Sequence[int]) -> dict[frozenset[int], list[int]]:
    """The components that can take each other's place, as bits, by the rest of their sets."""
    classes: dict[frozenset[int], list[int]] = {}
    for bit in singles(union(sets)):
        rests = frozenset(members ^ bit for members in sets if members & bit)
        classes.setdefault(rests, []).append(bit)
    return classes


def with_true(sets: Iterable[int], fixed: int) -> list[int]:
    """The minimal sets that remain once the components in ``fixed`` are true."""
    return absorbed(members & ~fixed for members in sets)


def with_false(sets: Iterable[int], fixed: int) -> list[int]:
    """The minimal sets that remain once a component of the series class ``fixed`` is false."""
    return [members for members in sets if not members & fixed]
