"""``search-cyclic``: a closed form for an odd number of pairwise disjoint minimal sets.

Put the n sets round a cycle, and tile it with two pieces: one set that holds, and one that fails
followed by one left free. Each tiling is a term over the sets. Rotation maps the form to itself, no
term negates over (n - 1) / 2 sets, and the number of tilings is the Lucas number L(n). In SVI each
becomes as many terms as the product of the sizes of the sets that it negates.

These are the forms of Proposition 3.6 in Traldi, "Non-minimal sums of disjoint products" (2006),
which states them for primes up to 23 and prints only those for 3 and 7. docs/algorithms.md has the
proof.

Nothing is searched for; the name is kept for the scripts that use it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sdpverify.errors import NotApplicable
from sdpverify.model.algorithm import Algorithm, Problem
from sdpverify.model.contraction import ungrouped
from sdpverify.model.terms import Term

from .traldi_cyclic import are_disjoint


def _tilings(sets: Sequence[int]) -> Iterator[Term]:
    """The first set starts a piece, or else it is the free half of one that starts at the last."""
    waiting: list[tuple[int, int, int, tuple[int, ...]]] = [(0, len(sets), 0, ())]
    if len(sets) > 1:
        waiting.append((1, len(sets) - 1, 0, (sets[-1],)))
    while waiting:
        place, end, true, failed = waiting.pop()
        if place == end:
            yield from ungrouped(true, failed)
            continue
        if place + 2 <= end:
            waiting.append((place + 2, end, true, (*failed, sets[place])))
        waiting.append((place + 1, end, true | sets[place], failed))


def generate(problem: Problem) -> Iterator[Term]:
    if len(problem.sets) % 2 == 0 or not are_disjoint(problem.sets):
        raise NotApplicable("it needs an odd number of pairwise disjoint minimal sets")
    return _tilings(problem.sets)


ALGORITHM = Algorithm(
    "search-cyclic", "svi", "Ours: cyclic forms for an odd number of disjoint sets", generate
)
