"""KDH-88: Heidtmann, "Smaller sums of disjoint products by subproduct inversion" (1989).

Each term of a set is rewritten against each earlier set in turn. It stays if one of its negated
groups lies inside that set. Otherwise each group that meets the set, oldest first, gives two cases:
the shared part is negated, or it is true and the rest of the group is negated. Whatever is then
left of the set becomes a new group.

Left open by the source: ties within a size are lexicographic.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sdpverify.model.algorithm import Algorithm, Negation
from sdpverify.model.bits import union
from sdpverify.model.terms import Term


def expand(sets: Sequence[int]) -> Iterator[Term]:
    for count, members in enumerate(sets):
        yield from without_any(members, sets[:count])


def without_any(members: int, earlier: Sequence[int]) -> Iterator[Term]:
    """The terms of "these members, and none of the earlier sets", which are negated in turn."""
    waiting: list[tuple[int, list[int], int]] = [(members, [], 0)]
    count = len(earlier)
    while waiting:
        true, groups, done = waiting.pop()
        alone = union(group for group in groups if not group & (group - 1))
        wide = tuple(group for group in groups if group & (group - 1))
        while done < count and (
            earlier[done] & alone or any(group & earlier[done] == group for group in wide)
        ):
            done += 1
        if done == count:
            yield Term(true, alone, wide)
        else:
            waiting += [(*case, done + 1) for case in _cases(true, groups, earlier[done])][::-1]


def _cases(true: int, groups: list[int], earlier: int) -> Iterator[tuple[int, list[int]]]:
    for place, group in enumerate(groups):
        if shared := group & earlier:
            yield true, [*groups[:place], shared, *groups[place + 1 :]]
            true, groups = true | shared, [*groups[:place], group ^ shared, *groups[place + 1 :]]
    if earlier & ~true:
        yield true, [*groups, earlier & ~true]


NEGATION = Negation("mvi", expand)
ALGORITHM = Algorithm("kdh", "mvi", "Heidtmann 1989", order="size+lexicographic", negation="kdh")
