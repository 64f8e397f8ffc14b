"""Lists a system's minimal sets from its structure. The oracle never uses this."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from sdpverify.errors import TooLarge, TooManySets

from .bits import union
from .families import MAX_SETS, absorbed, inverted
from .graph_sets import Trees, minimal_cuts
from .set_counts import exceeds
from .system import GateDag, Graph, SetFamily, System, other_side

_LISTED_BEFORE_COUNTING = 30_000
"""After listing this many paths, count them all, so that too many are refused early."""


def minimal_sets(system: System, limit: int = MAX_SETS, max_size: float = math.inf) -> list[int]:
    """The minimal true states. Raises TooLarge when listing needs more than ``limit`` sets."""
    structure = system.structure
    if isinstance(structure, SetFamily):
        found = [members for members in structure.sets if members.bit_count() <= max_size]
    elif isinstance(structure, GateDag):
        found = _gate_sets(structure, limit, max_size)
    else:
        found = _paths(structure, limit, max_size)
    if len(found) > limit:
        raise TooManySets(system.sense, limit)
    return found


def minimal_sets_of_other_side(
    system: System, limit: int = MAX_SETS, max_size: float = math.inf
) -> list[int]:
    """The minimal cuts of a path system, or the minimal paths of a cut system."""
    structure = system.structure
    if isinstance(structure, SetFamily):
        return inverted(structure.sets, limit, max_size)
    if isinstance(structure, GateDag):
        return _gate_sets(structure.dual(), limit, max_size)
    return _at_most(limit, minimal_cuts(structure, max_size), other_side(system.sense))


def _at_most(limit: int, sets: Iterator[int], side: str) -> list[int]:
    found = list(islice(sets, limit + 1))
    if len(found) > limit:
        raise TooManySets(side, limit)
    return found


def _paths(graph: Graph, limit: int, max_size: float) -> list[int]:
    trees = Trees(graph)
    listing = trees.listed(max_size)
    if any(link.component is None for link in graph.links):
        # A tree is minimal as a set of links, but not always once perfect links are left out.
        return absorbed(_at_most(limit, listing, "paths"))
    found = list(islice(listing, min(limit + 1, _LISTED_BEFORE_COUNTING)))
    if len(found) == _LISTED_BEFORE_COUNTING and max_size == math.inf:
        count, is_whole = trees.counted()
        if count > limit:
            raise TooManySets("paths", limit, count if is_whole else None)
    return found + list(islice(listing, limit + 1 - len(found)))


def invert(system: System, limit: int = MAX_SETS) -> System:
    """The same system told the other way: by its cuts if it was by paths, and the reverse.

    Parameters
    ----------
    system : System
    limit : int
        The most sets to list. Past it, TooLarge is raised.

    Examples
    --------
    >>> import sdpverify as sv
    >>> cuts = sv.invert(sv.from_sets(["ab", "c"]))
    >>> cuts.sense, sorted(cuts.names_of(mask) for mask in cuts.structure.sets)
    ('cuts', [('a', 'c'), ('b', 'c')])
    """
    sets = sorted(inverted(minimal_sets(system, limit), limit), key=int.bit_count)
    return replace(system, structure=SetFamily(tuple(sets)), sense=other_side(system.sense))


def _gate_sets(dag: GateDag, limit: int, max_size: float) -> list[int]:
    def tidy(sets: list[int], may_absorb: bool) -> list[int]:
        minimal = absorbed(sets) if may_absorb else sets
        if len(minimal) > limit:
            raise TooLarge(f"a gate has more than {limit:,} minimal sets")
        return minimal

    def joined(left: list[int], right: list[int]) -> list[int]:
        if len(left) * len(right) > 20 * limit:
            raise TooLarge(f"a gate multiplies out to more than {20 * limit:,} sets")
        return [both for a in left for b in right if (both := a | b).bit_count() <= max_size]

    if max_size == math.inf and exceeds(dag, limit):
        raise TooLarge(f"a gate has more than {limit:,} minimal sets")
    families: list[list[int]] = []
    for threshold, components, gates in dag.gates:
        inputs = [[1 << i] if max_size else [] for i in components]
        inputs += [families[g] for g in gates]
        # No set can hold another if the inputs share no component, and none is always true.
        supports = list(map(union, inputs))
        overlap = sum(supports) != union(supports) or [0] in inputs
        if threshold == 1:
            families.append(tidy([members for family in inputs for members in family], overlap))
            continue
        at_least = {0: [0]}
        for seen, family in enumerate(inputs, 1):
            fewest = max(threshold - (len(inputs) - seen), 1)
            for votes in range(min(seen, threshold), fewest - 1, -1):
                at_least[votes] = tidy(
                    at_least.get(votes, []) + joined(at_least[votes - 1], family), overlap
                )
        families.append(at_least.get(threshold, []))
    return families[-1]
