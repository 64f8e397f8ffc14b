"""Hypothesis strategies for families of minimal sets, as lists of lists of positive integers."""

from __future__ import annotations

import random
from collections.abc import Iterable
from itertools import combinations

from hypothesis import strategies as st

from sdpverify.errors import InputError, suggestion
from sdpverify.model.bits import indices
from sdpverify.model.families import inverted
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.networks import from_edges

from .cases import Sets, components, minimal

_ORDINARY = (0.9, 0.5, 0.1, 0.35, 0.77, 0.99)
_EXTREME = (1e-12, 1e-6, 1 - 1e-6, 1 - 1e-12, 0.0, 1.0)


def _family(sets: Iterable[Iterable[int]]) -> Sets:
    return minimal([sorted(members) for members in sets])


def _subsets(size: int, least: int, most: int) -> st.SearchStrategy[list[int]]:
    return st.lists(st.integers(1, size), min_size=least, max_size=most, unique=True)


def _small() -> st.SearchStrategy[Sets]:
    return st.lists(_subsets(7, 2, 4), min_size=2, max_size=8).map(_family)


def _single_set() -> st.SearchStrategy[Sets]:
    return _subsets(9, 1, 6).map(lambda members: [members])


@st.composite
def _singletons(draw: st.DrawFn) -> Sets:
    alone = [[member] for member in draw(_subsets(9, 1, 4))]
    return _family(draw(st.permutations(alone + draw(st.lists(_subsets(9, 2, 3), max_size=4)))))


@st.composite
def _disjoint_paths(draw: st.DrawFn) -> Sets:
    sizes = draw(st.lists(st.integers(1, 4), min_size=2, max_size=5))
    labels = iter(range(1, sum(sizes) + 1))
    return [[next(labels) for _ in range(size)] for size in sizes]


@st.composite
def _voting(draw: st.DrawFn) -> Sets:
    votes = draw(st.lists(st.sampled_from((1, 1, 1, 2, 3)), min_size=3, max_size=7))
    quota, voters = draw(st.integers(2, sum(votes) - 1)), range(1, len(votes) + 1)
    coalitions = (group for size in voters for group in combinations(voters, size))
    return _family(group for group in coalitions if sum(votes[i - 1] for i in group) >= quota)


@st.composite
def _graph(draw: st.DrawFn) -> Sets:
    last = draw(st.integers(3, 6))
    links = [(draw(st.integers(max(0, node - 2), node - 1)), node) for node in range(1, last + 1)]
    pairs = st.sampled_from(list(combinations(range(last + 1), 2)))
    links += draw(st.lists(pairs, min_size=2, max_size=5))
    sets = minimal_sets(from_edges(links, [0, last]))
    return [
        [i + 1 for i in indices(each)] for each in (inverted(sets) if draw(st.booleans()) else sets)
    ]


@st.composite
def _deep_overlap(draw: st.DrawFn) -> Sets:
    size = draw(st.integers(6, 11))
    gaps = draw(st.lists(_subsets(size, 2, 4), min_size=3, max_size=12))
    return _family(set(range(1, size + 1)).difference(gap) for gap in gaps)


@st.composite
def _tangled(draw: st.DrawFn) -> Sets:
    rng = random.Random(draw(st.integers(0, 2**32)))
    size, count = draw(st.integers(8, 12)), draw(st.integers(6, 20))
    return _family(rng.sample(range(1, size + 1), rng.randint(2, 5)) for _ in range(count))


@st.composite
def _sparse_labels(draw: st.DrawFn) -> Sets:
    label = st.one_of(st.integers(1, 130), st.integers(1, 70_000))
    labels = draw(st.lists(label, min_size=7, max_size=7, unique=True))
    return [[labels[member - 1] for member in members] for members in draw(_small())]


@st.composite
def _many_components(draw: st.DrawFn) -> Sets:
    """A small family with one component drawn out into a long series, so that forms stay short."""
    length = draw(st.integers(65, 140))
    base = draw(st.lists(_subsets(6, 1, 3), min_size=2, max_size=4).map(_family))
    stretched = draw(st.sampled_from([None, *components(base)]))
    series = list(range(1, length + 1))
    return [
        (series if stretched in (None, *members) else []) + [length + member for member in members]
        for members in base
    ]


@st.composite
def _many_sets(draw: st.DrawFn) -> Sets:
    """Sets of one size over few components, for the same reason."""
    size, chosen = draw(st.sampled_from(((10, 3), (9, 4), (10, 7), (10, 4), (11, 4))))
    layer = list(combinations(range(1, size + 1), chosen))
    rng = random.Random(draw(st.integers(0, 2**32)))
    count = draw(st.integers(105, min(len(layer), 270)))
    return [list(members) for members in sorted(rng.sample(layer, count))]


SHAPES = {
    "single-set": _single_set,
    "small": _small,
    "singletons": _singletons,
    "disjoint-paths": _disjoint_paths,
    "voting": _voting,
    "graph": _graph,
    "deep-overlap": _deep_overlap,
    "sparse-labels": _sparse_labels,
    "tangled": _tangled,
    "many-components": _many_components,
    "many-sets": _many_sets,
}
LARGE_SHAPES = ("many-components", "many-sets")


def set_families(*shapes: str, non_minimal: bool = False) -> st.SearchStrategy[Sets]:
    """Families of the named ``SHAPES``, or of all.

    They are minimal, unless ``non_minimal`` adds duplicates and supersets.
    """
    for shape in shapes:
        if shape not in SHAPES:
            raise InputError(f"there is no shape {shape!r}{suggestion(shape, SHAPES)}")
    families = st.one_of([SHAPES[shape]() for shape in shapes or SHAPES])
    return families.flatmap(with_redundancy) if non_minimal else families


@st.composite
def with_redundancy(draw: st.DrawFn, sets: Sets) -> Sets:
    """The same system, with duplicates and supersets put in anywhere."""
    padded, labels = list(sets), components(sets)
    extras = st.lists(st.sampled_from([*labels, labels[-1] + 1]), max_size=2)
    for _ in range(draw(st.integers(1, 3))):
        members = draw(st.sampled_from(sets))
        padded.insert(
            draw(st.integers(0, len(padded))), list(dict.fromkeys(members + draw(extras)))
        )
    return padded


@st.composite
def probabilities(draw: st.DrawFn, sets: Sets) -> dict[int, float]:
    """A probability for each component: unequal, and in half of the cases extreme."""
    rng = random.Random(draw(st.integers(0, 2**32)))
    palette = draw(
        st.sampled_from((_ORDINARY, _ORDINARY + _EXTREME, (), _EXTREME[:2], _EXTREME[2:4], ()))
    )
    return {
        label: rng.choice(palette) if palette else rng.randint(1, 999) / 1000
        for label in components(sets)
    }
