"""``search-cyclic``: our search for the forms whose existence is Traldi's Proposition 3.6.

For a prime p, it finds a disjoint form of M1 + ... + Mp that rotation maps to itself and in which
no term has more than (p - 1) / 2 negations. That is an exact cover of the necklaces of p beads by
products. Level by level, each lowest uncovered necklace gets a product that starts there, chosen
at random among those that still fit; a dead end starts the search again.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import combinations

from sdpverify.errors import TooLarge
from sdpverify.model.algorithm import Algorithm, Problem
from sdpverify.model.bits import mask_of, singles
from sdpverify.model.terms import Term

from .traldi_cyclic import Pattern, disjoint_sets, rotated

PRIMES = (3, 5, 7, 11, 13)
_RESTARTS = 2000

Option = tuple[int, Pattern]
"""The necklaces that a product covers, as a mask, and the product."""


def cyclic_patterns(p: int, seed: int = 0) -> list[Pattern]:
    """One product from each orbit of such a form, apart from M1 M2 ... Mp."""
    full, rng = (1 << p) - 1, random.Random(seed)
    least = [min((s << k | s >> (p - k)) & full for k in range(p)) for s in range(full)]
    necklaces = sorted(set(least[1:]))
    number = {necklace: i for i, necklace in enumerate(necklaces)}

    def options(bottom: int, free_count: int) -> Iterator[Option]:
        for free in combinations(singles(full ^ bottom), free_count):
            states = [bottom]
            for bit in free:
                states += [state | bit for state in states]
            covered = mask_of(number[least[state]] for state in states)
            if covered.bit_count() == len(states):
                yield covered, (bottom, full ^ states[-1])

    middle = (p + 1) // 2
    levels = [
        {number[s]: list(options(s, middle - size)) for s in necklaces if s.bit_count() == size}
        for size in range(1, middle)
    ]
    for _ in range(_RESTARTS):
        chosen = _cover(levels, rng)
        if chosen is None:
            continue
        # What is left has few enough negations as it is; longer products only save terms.
        taken = sum(covered for covered, _ in chosen)
        for bottom in sorted(necklaces, key=int.bit_count):
            for free_count in range(min(3, p - 1 - bottom.bit_count()), -1, -1):
                if not taken >> number[bottom] & 1:
                    fitting = [each for each in options(bottom, free_count) if not each[0] & taken]
                    chosen += fitting[:1]
                    taken |= fitting[0][0] if fitting else 0
        return [pattern for _, pattern in chosen]
    raise TooLarge(f"no cyclic form for p = {p} was found in {_RESTARTS} restarts")


def _cover(levels: list[dict[int, list[Option]]], rng: random.Random) -> list[Option] | None:
    """Cover all necklaces below the middle, in each level the one with the fewest options first."""
    chosen: list[Option] = []
    taken = 0
    for level in levels:
        while level := {
            necklace: [option for option in options if not option[0] & taken]
            for necklace, options in level.items()
            if not taken >> necklace & 1
        }:
            fewest = min(level.values(), key=len)
            if not fewest:
                return None
            chosen.append(rng.choice(fewest))
            taken |= chosen[-1][0]
    return chosen


def generate(problem: Problem) -> Iterator[Term]:
    sets = disjoint_sets(problem, PRIMES)
    return rotated(sets, cyclic_patterns(len(sets), problem.seed))


ALGORITHM = Algorithm(
    "search-cyclic", "svi", "Ours: cyclic forms for 3, 5, 7, 11 or 13 disjoint sets", generate
)
