"""For your own pytest files: Hypothesis strategies, and assertions that ask the oracle."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, Literal

from .errors import BadOutput, TooLarge
from .fuzz.cases import Case, Failure
from .fuzz.counterexamples import checked_case, checked_graph_case
from .fuzz.referee import SEARCH_EFFORT, TARGET_MEMORY_MB, Referee, Subject, output_of, warm_up_for
from .fuzz.strategies import networks, probabilities, set_families
from .jobs.isolation import Limits
from .jobs.spare_workers import run_own
from .targets.calls import Returns, answer
from .targets.programs import Command
from .targets.recipes import Target, recipe_for

__all__ = ["assert_correct", "assert_correct_on_graph", "networks", "probabilities", "set_families"]


def assert_correct(
    target: Target,
    sets: Iterable[Iterable[int]],
    p: Mapping[int, float] | None = None,
    *,
    tolerance: float = 1e-9,
    time: float | None = None,
    returns: Literal["terms", "sets"] = "terms",
) -> None:
    """Assert that ``target(sets)`` is a disjoint form, or ``target(sets, p)`` the probability.

    Parameters
    ----------
    target : name, address, function, Algorithm or Command
    sets : iterable of iterables of int
    p : mapping of int to float, optional
        A probability for each component.
    tolerance : float
        The relative error allowed in a probability.
    time : float, optional
        With these seconds as its limit, the target runs in a child process, so that a hang or an
        exit fails the test. The oracle always does.
    returns : {"terms", "sets"}
        What the target gives when there is no ``p``.

    Examples
    --------
    >>> from sdpverify.testing import assert_correct
    >>> assert_correct(lambda sets: [[1], [2, -1]], [[1], [2]])
    >>> assert_correct(lambda sets: sets, [[1], [2]])  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    AssertionError: overlap on [[1], [2]]: ...
    """
    __tracebackhide__ = True
    case = checked_case([list(members) for members in sets], None if p is None else dict(p))
    _assert(target, case, returns if p is None else "probability", tolerance, time)


def assert_correct_on_graph(
    target: Target,
    links: Iterable[tuple[int, int]],
    s: int,
    t: int,
    p: Mapping[int, float] | None = None,
    *,
    tolerance: float = 1e-9,
    time: float | None = None,
    returns: Literal["terms", "sets"] = "terms",
) -> None:
    """As ``assert_correct``, for ``target(links, s, t)`` or ``target(links, s, t, p)``.

    Parameters
    ----------
    target, p, tolerance, time
        As in ``assert_correct``. The components are the links, numbered from 1.
    links : iterable of pairs of int
        Undirected links.
    s, t : int
        The terminals.
    returns : {"terms", "sets"}
        With ``sets``, the target must give the minimal paths, as lists of link numbers.

    Examples
    --------
    >>> from sdpverify.testing import assert_correct_on_graph
    >>> def in_series(links, s, t, p):
    ...     return p[1] * p[2]
    >>> assert_correct_on_graph(in_series, [(1, 2), (2, 3)], 1, 3, {1: 0.9, 2: 0.8})
    """
    __tracebackhide__ = True
    case = checked_graph_case(list(links), s, t, None if p is None else dict(p))
    _assert(target, case, returns if p is None else "probability", tolerance, time)


def _assert(
    target: Target, case: Case, returns: Returns, tolerance: float, time: float | None
) -> None:
    __tracebackhide__ = True
    try:
        failure = _failure(target, case, returns, tolerance, time)
    except BadOutput as error:
        failure = Failure(case, "malformed", str(error))
    if failure is not None:
        witness = "" if failure.witness is None else f"; witness {list(failure.witness)}"
        where = case.sets if case.network is None else case
        message = f"{failure.kind} on {where}: {failure.message}{witness}\n{failure.errors}"
        raise AssertionError(message.strip())


def _failure(
    target: Target, case: Case, returns: Returns, tolerance: float, time: float | None
) -> Failure | None:
    if time is None and not isinstance(target, str | Command):
        # In the test's own process, for its debugger and its coverage.
        output = output_of(partial(answer, target), case, returns, SEARCH_EFFORT)
        work = partial(_judged, output, case, returns, tolerance)
    else:
        limits = Limits(math.inf if time is None else time, TARGET_MEMORY_MB)
        subject = Subject(recipe_for(target), returns, limits, tolerance, warm_up_for(limits))
        work = partial(_refereed, subject, case)
    failure, stopped = run_own(work, Limits(math.inf))
    if stopped:
        raise TooLarge(f"the oracle could not judge the output: {stopped}")
    return failure


def _judged(output: Any, case: Case, returns: Returns, tolerance: float) -> Failure | None:
    from .fuzz.verdicts import failure_in

    return failure_in(output, case, returns, tolerance)


def _refereed(subject: Subject, case: Case) -> Failure | None:
    return Referee(subject).failure(case)
