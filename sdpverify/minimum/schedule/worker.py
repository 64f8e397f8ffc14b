"""Runs the optimiser in a worker process, where it can be stopped with its last checked bounds."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from sdpverify.jobs.child import checkpoint
from sdpverify.jobs.limits import Deadline, Limits
from sdpverify.jobs.spare_workers import run_own
from sdpverify.model.system import System
from sdpverify.model.terms import FormKind

from ..bounds import Bounds, SearchInterrupted

Start = Callable[[System, FormKind], Bounds]
"""Gives checked bounds to go on from. It runs in the worker, within the limits."""

_SEARCH_SHARE, _START_UP_SECONDS = 0.9, 0.5
"""The search aims to end before its limit, so as to have time to check its last result."""


def from_nothing(_system: System, form: FormKind) -> Bounds:
    return Bounds(form, 0)


def searched(
    system: System,
    form: FormKind,
    start: Start,
    limits: Limits,
    seed: int,
    smaller_first: bool = False,
) -> Bounds:
    seconds = max(_SEARCH_SHARE * limits.seconds - _START_UP_SECONDS, 1)
    work = partial(_search, system, form, start, smaller_first, seed, seconds)
    reported = [Bounds(form, 0)]
    try:
        bounds, stopped = run_own(work, limits, partial(reported.__setitem__, 0))
    except KeyboardInterrupt:
        raise SearchInterrupted(replace(reported[0], note="it was interrupted")) from None
    bounds = bounds or Bounds(form, 0)
    if bounds.closed:
        return bounds
    return replace(bounds, note=stopped or "the search ended with a gap left")


def _search(
    system: System, form: FormKind, start: Start, smaller_first: bool, seed: int, time: float
) -> Bounds:
    deadline = Deadline(time)
    from .incumbent import Incumbent

    incumbent = Incumbent(system, form, checkpoint)
    incumbent.keep(start(system, form))
    if incumbent.bounds.closed:
        return incumbent.bounds
    # The LP solver is slow to import, and a proved record needs none.
    from .optimiser import optimise
    from .smaller_first import optimise_smaller_first

    if smaller_first:
        return optimise_smaller_first(incumbent, deadline)
    return optimise(incumbent, seed, deadline)
