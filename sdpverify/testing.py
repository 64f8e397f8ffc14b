"""For your own pytest files: Hypothesis strategies, and assertions that ask the oracle."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Literal

from .errors import BadOutput, TooLarge
from .fuzz.cases import Case, Failure
from .fuzz.contract import Contract
from .fuzz.counterexamples import checked_case, checked_graph_case, checked_tree_case
from .fuzz.harness import (
    SEARCH_EFFORT,
    TARGET_MEMORY_MB,
    Harness,
    TargetUnderTest,
    fuzzed,
    output_of,
    warm_up_for,
)
from .fuzz.networks import Failing, GraphKind
from .fuzz.strategies import fault_trees, networks, probabilities, set_families
from .jobs.limits import Limits
from .jobs.spare_workers import run_own
from .model.system import Sense
from .registry import Settings
from .targets.calls import answer
from .targets.programs import Command
from .targets.specs import Target
from .targets.variants import Variant

__all__ = [
    "assert_correct",
    "assert_correct_on_graph",
    "assert_correct_on_terminals",
    "assert_correct_on_tree",
    "fault_trees",
    "networks",
    "probabilities",
    "set_families",
]


def assert_correct(
    target: Target | Variant,
    sets: Iterable[Iterable[int]],
    p: Mapping[int, float] | None = None,
    *,
    tolerance: float = 1e-9,
    time: float | None = None,
    returns: Literal["terms", "sets", "cuts"] = "terms",
    side: Sense | None = None,
    complement: bool = False,
    no_longer_than: Target | Variant | None = None,
) -> None:
    """Assert that ``target(sets)`` is a disjoint form, or ``target(sets, p)`` the probability.

    Parameters
    ----------
    target : name, address, function, Algorithm, Command or Variant
    sets : iterable of iterables of int
    p : mapping of int to float, optional
        A probability for each component.
    tolerance : float
        The relative error allowed in a probability.
    time : float, optional
        With these seconds as its limit, the target runs in a child process, so that a hang or an
        exit fails the test. The oracle always does.
    returns : {"terms", "sets", "cuts"}
        What the target gives when there is no ``p``.
    side, complement
        As in ``fuzz_target``.
    no_longer_than : target, optional
        Also assert that this rival has no right form with fewer terms.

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
    _assert(target, case, Contract(returns, side, complement, tolerance), time, no_longer_than)


def assert_correct_on_graph(
    target: Target | Variant,
    links: Iterable[tuple[int, int]],
    s: int,
    t: int,
    p: Mapping[int, float] | None = None,
    *,
    tolerance: float = 1e-9,
    time: float | None = None,
    returns: Literal["terms", "sets", "cuts"] = "terms",
    side: Sense | None = None,
    complement: bool = False,
    directed: bool = False,
    failing: Failing = "links",
    no_longer_than: Target | Variant | None = None,
) -> None:
    """As ``assert_correct``, for ``target(links, s, t)`` or ``target(links, s, t, p)``.

    Parameters
    ----------
    target, p, tolerance, time, side, complement, no_longer_than
        As in ``assert_correct``.
    links : iterable of pairs of int
    s, t : int
        The terminals.
    returns : {"terms", "sets", "cuts"}
        With ``sets``, the target must give the minimal paths, as lists of components.
    directed : bool
        Whether ``(u, v)`` leads only from u to v.
    failing : {"links", "nodes"}
        The components are the links, numbered from 1; or the nodes but ``s`` and ``t``.

    Examples
    --------
    >>> from sdpverify.testing import assert_correct_on_graph
    >>> def in_series(links, s, t, p):
    ...     return p[1] * p[2]
    >>> assert_correct_on_graph(in_series, [(1, 2), (2, 3)], 1, 3, {1: 0.9, 2: 0.8})
    """
    __tracebackhide__ = True
    case = checked_graph_case(
        list(links), [s, t], None if p is None else dict(p), GraphKind(directed, failing)
    )
    _assert(target, case, Contract(returns, side, complement, tolerance), time, no_longer_than)


def assert_correct_on_terminals(
    target: Target | Variant,
    links: Iterable[tuple[int, int]],
    terminals: Iterable[int],
    p: Mapping[int, float] | None = None,
    *,
    tolerance: float = 1e-9,
    time: float | None = None,
    returns: Literal["terms", "sets", "cuts"] = "terms",
    side: Sense | None = None,
    complement: bool = False,
    directed: bool = False,
    failing: Failing = "links",
    no_longer_than: Target | Variant | None = None,
) -> None:
    """As ``assert_correct_on_graph``, for ``target(links, terminals)``, and any ``p`` after those.

    Parameters
    ----------
    terminals : iterable of int
        The network works if the first reaches all the others. They never fail.
    target, links, p, tolerance, time, returns, side, complement, directed, failing, no_longer_than
        As in ``assert_correct_on_graph``.

    Examples
    --------
    >>> from sdpverify.testing import assert_correct_on_terminals
    >>> def of_a_tree(links, terminals):
    ...     return [range(1, len(links) + 1)]
    >>> assert_correct_on_terminals(of_a_tree, [(1, 2), (1, 3), (1, 4)], [2, 3, 4])
    """
    __tracebackhide__ = True
    kind = GraphKind(directed, failing, "some")
    case = checked_graph_case(list(links), list(terminals), None if p is None else dict(p), kind)
    _assert(target, case, Contract(returns, side, complement, tolerance), time, no_longer_than)


def assert_correct_on_tree(
    target: Target | Variant,
    gates: Mapping[str, tuple[str | int, Sequence[str | int]]],
    top: str,
    p: Mapping[int, float] | None = None,
    *,
    tolerance: float = 1e-9,
    time: float | None = None,
    returns: Literal["terms", "sets", "cuts"] = "terms",
    side: Sense | None = None,
    complement: bool = False,
    no_longer_than: Target | Variant | None = None,
) -> None:
    """As ``assert_correct``, for ``target(gates, top)`` or ``target(gates, top, p)``.

    Parameters
    ----------
    target, p, tolerance, time, returns, side, complement, no_longer_than
        As in ``assert_correct``. ``p`` has the probability of each event.
    gates : mapping of str to tuple
        A gate is ``("and", inputs)``, ``("or", inputs)`` or ``(k, inputs)`` for at least k. An
        input is a gate's name, or an event, which is a positive integer.
    top : str

    Examples
    --------
    >>> from sdpverify.testing import assert_correct_on_tree
    >>> gates = {"top": ("or", [1, "both"]), "both": ("and", [2, 3])}
    >>> assert_correct_on_tree(lambda gates, top: [[1], [2, 3]], gates, "top", returns="cuts")
    """
    __tracebackhide__ = True
    case = checked_tree_case(dict(gates), top, None if p is None else dict(p))
    _assert(target, case, Contract(returns, side, complement, tolerance), time, no_longer_than)


def _assert(
    target: Target | Variant,
    case: Case,
    contract: Contract,
    time: float | None,
    rival: Target | Variant | None,
) -> None:
    __tracebackhide__ = True
    if case.p is not None:
        contract = contract._replace(returns="probability")
    try:
        failure = _failure(target, case, contract, time, rival)
    except BadOutput as error:
        failure = Failure(case, "malformed", str(error))
    if failure is not None:
        witness = "" if failure.witness is None else f"; witness {list(failure.witness)}"
        where = case.sets if case.takes == "sets" else case
        message = f"{failure.kind} on {where}: {failure.message}{witness}\n{failure.errors}"
        raise AssertionError(message.strip())


def _failure(
    target: Target | Variant,
    case: Case,
    contract: Contract,
    time: float | None,
    rival: Target | Variant | None,
) -> Failure | None:
    if time is None and rival is None and not isinstance(target, str | Command | Variant):
        # In the test's own process, for its debugger and its coverage.
        output = output_of(partial(answer, target), case, contract, Settings(effort=SEARCH_EFFORT))
        work = partial(_judged, output, case, contract)
    else:
        limits = Limits(math.inf if time is None else time, TARGET_MEMORY_MB)
        other = None if rival is None else fuzzed(rival, counts_terms=True)
        chosen = fuzzed(target, counts_terms=other is not None)
        under_test = TargetUnderTest(chosen, contract, limits, warm_up_for(limits), other)
        work = partial(_in_harness, under_test, case)
    failure, stopped = run_own(work, Limits(math.inf))
    if stopped:
        raise TooLarge(f"the oracle could not judge the output: {stopped}")
    return failure


def _judged(output: Any, case: Case, contract: Contract) -> Failure | None:
    from .fuzz.verdicts import failure_in

    return failure_in(output, case, contract)


def _in_harness(under_test: TargetUnderTest, case: Case) -> Failure | None:
    return Harness(under_test).failure(case)
