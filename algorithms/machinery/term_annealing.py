"""Shortening an SVI form by simulated annealing of its terms, a region at a time.

A form that goes set by set negates the same series classes together again and again, and pays the
product of their sizes each time; ``kernels.term_moves`` finds forms that do not. A move looks at
every term in its region, so a long form is cut into regions of neighbouring terms, anew each round.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence

from sdpverify.kernels.runner import KernelRunner
from sdpverify.kernels.term_moves import Cube, annealed_region, drawn_cooling
from sdpverify.model.bits import indices
from sdpverify.model.contraction import Reduced
from sdpverify.model.terms import Term

_REGION_TERMS, _STEPS_PER_TERM = 200, 5_000
"""In one round. Many short rounds beat a few long ones, as the borders between regions move."""


def annealed_form(
    terms: Sequence[Term], reduced: Reduced, runner: KernelRunner, steps: int, seed: int
) -> list[Term]:
    """A form of the reduced system that costs no more, after this many steps."""
    rng, cubes = random.Random(seed), [(term.true, term.false) for term in terms]
    mean_cost = reduced.cost(terms) / len(terms)
    while steps > 0:
        per_term = min(steps // len(cubes) + 1, _STEPS_PER_TERM)
        steps -= per_term * len(cubes)
        regions, cubes = _regions(cubes, rng), []
        for region in regions:
            cooling, stream = drawn_cooling(mean_cost, rng.random()), rng.getrandbits(32)
            allowed = per_term * len(region)
            cubes += annealed_region(region, reduced.sizes, runner, cooling, allowed, stream)
    # The last round leaves the terms in the random order of its regions.
    return [Term(*cube) for cube in sorted(cubes)]


def _regions(cubes: list[Cube], rng: random.Random) -> Iterator[list[Cube]]:
    """Split on a name in which two random terms clash, until the parts are small."""
    waiting = [cubes]
    while waiting:
        cubes = waiting.pop()
        if len(cubes) <= _REGION_TERMS:
            yield cubes
            continue
        (true, false), (other_true, other_false) = rng.sample(cubes, 2)
        bit = 1 << rng.choice(indices(true & other_false | false & other_true))
        side = rng.randrange(2)  # Terms that leave the name free go with either side.
        waiting.append([cube for cube in cubes if cube[side] & bit])
        waiting.append([cube for cube in cubes if not cube[side] & bit])
