"""``list_sets`` and ``count_sets``: list or count a system's minimal paths or cuts.

Two methods take turns, each with a rising limit on its time. A search of the structure is best for
small sets and dense graphs, and a decision diagram for everything else.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from sdpverify.catalog.lookup import SystemLike, load_system
from sdpverify.errors import InputError, TooLarge, TooManySets
from sdpverify.jobs.child import progress
from sdpverify.jobs.job import Job
from sdpverify.jobs.limits import DEFAULT_MEMORY_MB, Deadline, Limits
from sdpverify.jobs.spare_workers import borrowed_worker
from sdpverify.model.bits import indices
from sdpverify.model.families import MAX_SETS
from sdpverify.model.graph_sets import Trees
from sdpverify.model.minimal_sets import minimal_sets, minimal_sets_of_other_side
from sdpverify.model.system import Graph, Sense, SetFamily, System

_FIRST_SECONDS = 2
_GROWTH = 3
_SECONDS_FOR_A_COUNT = 10
"""Once a search has found too many sets, the diagram gets this long to say how many."""


class Request(NamedTuple):
    """Which sets to find. If ``limit`` is None, they are only counted."""

    system: System
    side: Sense
    max_size: int | None
    limit: int | None


class Found(NamedTuple):
    """The number of sets of each size, and the sets: None if only counted, or too many."""

    by_size: dict[int, int]
    sets: list[int] | None = None


def list_sets(
    system: SystemLike,
    side: Sense | None = None,
    *,
    max_size: int | None = None,
    limit: int = MAX_SETS,
    time: float = 300,
    memory: float = DEFAULT_MEMORY_MB,
) -> list[tuple[str, ...]]:
    """The minimal paths or cuts, smallest first, each as a tuple of names.

    Parameters
    ----------
    system : System, corpus name or file
    side : {"paths", "cuts"}, optional
        By default, the system's own.
    max_size : int, optional
        List only the sets with at most this many components, however many others there are.
    limit : int
        If there are more sets than this, TooLarge is raised, and says how many.
    time, memory : float
        Limits in seconds and MB. Past them, TooLarge is raised too.

    Examples
    --------
    >>> import sdpverify as sv
    >>> sv.list_sets("bridge", "cuts", max_size=2)
    [('a', 'b'), ('d', 'e')]
    """
    loaded = load_system(system)
    masks = listed(request_for(loaded, side, max_size, limit), Limits(time, memory))
    return list(map(loaded.names_of, masks))


def count_sets(
    system: SystemLike,
    side: Sense | None = None,
    *,
    max_size: int | None = None,
    time: float = 300,
    memory: float = DEFAULT_MEMORY_MB,
) -> dict[int, int]:
    """For each size, how many minimal paths or cuts have it. They need not be listed for this.

    Parameters
    ----------
    system, side, max_size, time, memory
        As in ``list_sets``.

    Examples
    --------
    >>> import sdpverify as sv
    >>> sv.count_sets("bridge"), sum(sv.count_sets("germany50").values())
    ({2: 2, 3: 2}, 703808024)
    """
    request = request_for(load_system(system), side, max_size, None)
    return _by_either_method(request, Limits(time, memory)).by_size


def request_for(
    system: System, side: Sense | None, max_size: int | None, limit: int | None = MAX_SETS
) -> Request:
    if side not in (None, "paths", "cuts"):
        raise InputError(f"the side must be 'paths' or 'cuts', not {side!r}")
    if max_size is not None and max_size < 0:
        raise InputError("the largest size of a set must not be negative")
    return Request(system, side or system.sense, max_size, limit)


def listed(request: Request, limits: Limits) -> list[int]:
    by_size, sets = _by_either_method(request, limits)
    if sets is None:
        raise TooManySets(request.side, request.limit or MAX_SETS, sum(by_size.values()))
    return sorted(sets, key=lambda members: (members.bit_count(), indices(members)))


def _by_either_method(request: Request, limits: Limits) -> Found:
    system, side, max_size, _ = request
    if isinstance(system.structure, SetFamily) and side == system.sense:
        return _by_search(request)
    methods: list[Callable[[Request], Found]] = [_by_search, _by_diagram]
    if max_size is None:
        methods.reverse()
    deadline, seconds, cause = Deadline(limits.seconds), float(_FIRST_SECONDS), ""
    while methods and deadline.left > 0:
        method = methods.pop(0)
        share = limits.within(min(seconds if methods else math.inf, deadline.left))
        with borrowed_worker() as worker:
            outcome = Job(partial(method, request), share).run(worker)
        if outcome.stop is None and outcome.value:
            return outcome.value
        outcome.raise_if_crashed()
        if outcome.stop == "time":
            methods.append(method)
            seconds *= math.sqrt(_GROWTH)
            continue
        cause = cause or outcome.cause
        if outcome.stop == "size" and request.limit and isinstance(system.structure, Graph):
            deadline = Deadline(min(deadline.left, _SECONDS_FOR_A_COUNT))
    raise TooLarge(cause or f"the minimal {side} were not found in {limits.seconds:.3g} s")


def _by_diagram(request: Request) -> Found:
    from .zdd import MinimalSets

    system, side, max_size, limit = request
    progress("building the decision diagram")
    family = MinimalSets(system, side != system.sense)
    counts = family.by_size().items()
    by_size = {size: count for size, count in counts if max_size is None or size <= max_size}
    if limit is None or sum(by_size.values()) > limit:
        return Found(by_size)
    progress(f"listing {sum(by_size.values()):,} sets")
    return Found(by_size, family.listed(max_size))


def _by_search(request: Request) -> Found:
    system, side, max_size, limit = request
    counted = _paths_by_size(system.structure) if side == "paths" and max_size is None else None
    if counted is not None and (limit is None or sum(counted.values()) > limit):
        return Found(counted)
    search = minimal_sets if side == system.sense else minimal_sets_of_other_side
    sets = search(system, max(limit or 0, MAX_SETS), math.inf if max_size is None else max_size)
    by_size = dict(sorted(Counter(map(int.bit_count, sets)).items()))
    return Found(by_size, sets if limit is not None and len(sets) <= limit else None)


def _paths_by_size(structure: object) -> dict[int, int] | None:
    if not isinstance(structure, Graph) or any(link.component is None for link in structure.links):
        return None
    return Trees(structure).by_size()
