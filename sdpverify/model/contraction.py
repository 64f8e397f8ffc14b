"""Series reduction: a system with each series class drawn together into one component.

A series class is a group of names that each minimal set holds wholly or not at all. The components
that are in every set are left out. In MVI a negated class is one group. In SVI, negating a class of
k names takes k terms. So a term over classes has a *cost*, the number of terms that it expands to:
in SVI, the product of the sizes of the classes that it negates.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial, reduce
from itertools import product
from operator import and_
from typing import NamedTuple

from .bits import gather, indices, singles, union
from .families import series_classes
from .terms import FormKind, Term


class Reduced(NamedTuple):
    """Minimal sets over classes. ``sizes[i]`` is the cost of negating class i: 1 in MVI.

    ``grouped`` says whether terms may negate groups, as in MVI.
    """

    sets: tuple[int, ...]
    sizes: tuple[int, ...]
    grouped: bool

    def cost(self, terms: Iterable[Term]) -> int:
        series = union(1 << i for i, size in enumerate(self.sizes) if size > 1)
        return sum(math.prod(self.sizes[i] for i in indices(term.false & series)) for term in terms)


class Contraction(NamedTuple):
    """Bit i of ``reduced`` stands for the components ``classes[i]``.

    ``common`` has the components that are in every minimal set.
    """

    common: int
    classes: tuple[int, ...]
    reduced: Reduced

    def restricted(self, terms: Iterable[Term]) -> list[Term]:
        """Turn terms over components into terms over classes.

        One name of each class stands for it, and all other names are set to true.
        """
        leaders = [members.bit_length() - 1 for members in self.classes]
        others, found = ~union(1 << leader for leader in leaders), []
        inward = partial(gather, positions=leaders)
        for true, false, groups, _ in terms:
            if not false & others and all(group & ~others for group in groups):
                found.append(_term(inward(true), inward(false), map(inward, groups)))
        return found

    def expanded(self, terms: Iterable[Term]) -> Iterator[Term]:
        """Turn terms over classes into terms over components. Each gives as many as its cost."""
        series = union(1 << i for i, members in enumerate(self.classes) if members & (members - 1))

        def outward(mask: int) -> int:
            return union(map(self.classes.__getitem__, indices(mask)))

        recurring = cache(outward)
        for true, false, groups, _ in terms:
            plain, single = self.common | outward(true), outward(false & ~series)
            negated = [self.classes[i] for i in indices(false & series)]
            if self.reduced.grouped:
                yield Term(plain, single, (*negated, *map(recurring, groups)))
            else:
                yield from ungrouped(plain, negated, single)


def contracted(sets: Sequence[int], form: FormKind, costed: bool = True) -> Contraction:
    """The series reduction of the sets. In SVI without ``costed``, no names are merged."""
    common = reduce(and_, sets, union(sets))
    rests = [members ^ common for members in sets]
    classes = tuple(series_classes(rests) if costed or form == "mvi" else singles(union(rests)))
    leaders = [members.bit_length() - 1 for members in classes]
    sizes = tuple(members.bit_count() if form == "svi" else 1 for members in classes)
    reduced = Reduced(tuple(gather(members, leaders) for members in sets), sizes, form == "mvi")
    return Contraction(common, classes, reduced)


def ungrouped(true: int, groups: Sequence[int], false: int = 0) -> Iterator[Term]:
    """Split a term with negated groups into disjoint SVI terms: ~(a b) is ~a + a ~b."""
    for failed in product(*map(singles, groups)):
        before = union(group & (bit - 1) for group, bit in zip(groups, failed, strict=True))
        yield Term(true | before, false | union(failed))


def _term(true: int, false: int, groups: Iterable[int]) -> Term:
    """A group that is down to one name becomes a negated name."""
    groups = list(groups)
    longer = tuple(group for group in groups if group & (group - 1))
    return Term(true, false | union(groups) & ~union(longer), longer)
