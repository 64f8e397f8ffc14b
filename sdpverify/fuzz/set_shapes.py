"""Draws random families of minimal sets of several shapes, as lists of positive integers.

Each is a function of a random generator alone, so that a seed means the same everywhere.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import combinations
from random import Random

from sdpverify.model.bits import indices, mask_of
from sdpverify.model.families import inverted
from sdpverify.model.numbered_sets import Sets, components, minimal

from .graph_shapes import small_graph

_ORDINARY = (0.9, 0.5, 0.1, 0.35, 0.77, 0.99)
_EXTREME = (1e-12, 1e-6, 1 - 1e-6, 1 - 1e-12, 0.0, 1.0)


def _family(sets: Iterable[Iterable[int]]) -> Sets:
    return minimal([sorted(members) for members in sets])


def _subset(rng: Random, size: int, least: int, most: int) -> list[int]:
    return rng.sample(range(1, size + 1), rng.randint(least, most))


def _subsets(rng: Random, size: int, sizes: tuple[int, int], counts: tuple[int, int]) -> Sets:
    return [_subset(rng, size, *sizes) for _ in range(rng.randint(*counts))]


def _bulk(rng: Random) -> Random:
    """A plain generator seeded from ``rng``, so that Hypothesis records one choice, not many."""
    return Random(rng.randint(0, 2**32))


def _small(rng: Random) -> Sets:
    return _family(_subsets(rng, 7, (2, 4), (2, 8)))


def _single_set(rng: Random) -> Sets:
    return [_subset(rng, 9, 1, 6)]


def _singletons(rng: Random) -> Sets:
    sets = [[member] for member in _subset(rng, 9, 1, 4)] + _subsets(rng, 9, (2, 3), (0, 4))
    return _family(rng.sample(sets, len(sets)))


def _disjoint_paths(rng: Random) -> Sets:
    sizes = [rng.randint(1, 4) for _ in range(rng.randint(2, 5))]
    labels = iter(range(1, sum(sizes) + 1))
    return [[next(labels) for _ in range(size)] for size in sizes]


def _voting(rng: Random) -> Sets:
    votes = [rng.choice((1, 1, 1, 2, 3)) for _ in range(rng.randint(3, 7))]
    quota, voters = rng.randint(2, sum(votes) - 1), range(1, len(votes) + 1)
    coalitions = (group for size in voters for group in combinations(voters, size))
    return _family(group for group in coalitions if sum(votes[i - 1] for i in group) >= quota)


def _graph(rng: Random) -> Sets:
    paths = small_graph(rng).paths()
    return list(map(indices, inverted(map(mask_of, paths)))) if rng.randint(0, 1) else paths


def _deep_overlap(rng: Random) -> Sets:
    size = rng.randint(6, 11)
    left_out = _subsets(rng, size, (2, 4), (3, 12))
    return _family(set(range(1, size + 1)).difference(each) for each in left_out)


def _tangled(rng: Random) -> Sets:
    return _family(_subsets(_bulk(rng), rng.randint(8, 12), (2, 5), (6, 20)))


def _sparse_labels(rng: Random) -> Sets:
    labels: list[int] = []
    label = 0
    for _ in range(7):
        step = rng.randint(1, rng.choice((30, 20_000)))
        # Now and then the next power of two, where a machine word ends.
        label = label + step if rng.randint(0, 3) else 1 << (label + step).bit_length()
        labels.append(label := min(label, 70_000 + len(labels)))
    labels = rng.sample(labels, len(labels))
    return [[labels[member - 1] for member in members] for members in _small(rng)]


def _many_components(rng: Random) -> Sets:
    """A small family with one component drawn out into a long series, so that forms stay short."""
    length = rng.randint(65, 140)
    base = _family(_subsets(rng, 6, (1, 3), (2, 4)))
    stretched = rng.choice([None, *components(base)])
    series = list(range(1, length + 1))
    return [
        (series if stretched in (None, *members) else []) + [length + member for member in members]
        for members in base
    ]


def _many_sets(rng: Random) -> Sets:
    """Many sets of one size, over few components so that forms stay short."""
    size, chosen = rng.choice(((10, 3), (9, 4), (10, 7), (10, 4), (11, 4)))
    layer = list(combinations(range(1, size + 1), chosen))
    count = rng.randint(105, min(len(layer), 270))
    return [list(members) for members in sorted(_bulk(rng).sample(layer, count))]


SET_SHAPES: dict[str, Callable[[Random], Sets]] = {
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


def with_redundancy(sets: Sets, rng: Random) -> Sets:
    """The same system, with duplicates and supersets put in anywhere."""
    padded, labels = list(sets), components(sets)
    for _ in range(rng.randint(1, 3)):
        extras = [rng.choice([*labels, labels[-1] + 1]) for _ in range(rng.randint(0, 2))]
        padded.insert(rng.randint(0, len(padded)), list(dict.fromkeys(rng.choice(sets) + extras)))
    return padded


def changed(sets: Sets, size: int, rng: Random) -> Sets:
    """The family with one set moved or copied, and up to two of 1 to ``size`` toggled in it."""
    sets, place = list(sets), rng.randrange(len(sets))
    members = sets[place] if rng.randint(0, 1) else sets.pop(place)
    for label in rng.sample(range(1, size + 1), rng.randint(0, 2)):
        members = sorted({*members} ^ {label}) or members
    sets.insert(rng.randint(0, len(sets)), members)
    return minimal(sets)


def random_probabilities(labels: Iterable[int], rng: Random) -> dict[int, float]:
    """A probability for each component: unequal, and in half of the cases extreme."""
    palette = rng.choice((_ORDINARY, _ORDINARY + _EXTREME, (), _EXTREME[:2], _EXTREME[2:4], ()))
    bulk = _bulk(rng)
    return {i: bulk.choice(palette) if palette else bulk.randint(1, 999) / 1000 for i in labels}
