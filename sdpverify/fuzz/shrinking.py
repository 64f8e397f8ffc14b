"""Shrinks a failing case as far as it will go, and confirms the fault in a new process.

Each step edits the sets, the graph or the tree itself, which gets further than shrinking the random
choices that drew them. The budget counts calls, not seconds, so the result depends on the machine
only where a time limit is hit.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from random import Random
from typing import NamedTuple

from sdpverify.errors import BadOutput, NotApplicable, TooLarge
from sdpverify.jobs.child import checkpoint, progress
from sdpverify.jobs.limits import Deadline
from sdpverify.model.numbered_sets import minimal, renumbered, smaller_families
from sdpverify.targets import Command

from .cases import OVER_LIMITS, Case, Failure
from .harness import Harness, TargetUnderTest
from .plan import Plan, Slot
from .set_shapes import changed
from .simpler_cases import rank, simpler

_BUDGET = 4000
_CASES_FOR_A_HINT = 12
_WALK_STEPS, _WALK_TEMPERATURE = 4000, 2
_COMMAND_COST = 6
_COST_OF_A_KILL = {"hang": 150, "memory": 150, "crash": 10}
_NO_WRONG_ANSWER = {*_COST_OF_A_KILL, "longer"}
_HANG_SECONDS = 1.0
_HANG_PATIENCE = 6
"""Shrinking a large case that times out is given up after this many waits without progress."""


class Shrunk(NamedTuple):
    """The smallest failure found. It is no ``fault`` if it is only a large case that takes long."""

    failure: Failure
    fault: bool
    note: str = ""


def as_found(failure: Failure) -> Shrunk:
    return Shrunk(failure, failure.kind not in OVER_LIMITS or failure.case.is_tiny)


def shrink(
    under_test: TargetUnderTest, plan: Plan, failure: Failure, exactly: bool, warm_up: float
) -> Shrunk:
    """Shrink the failure. With ``exactly``, it must keep its signature.

    ``warm_up`` is the extra time for the first call of the process that confirms the result.
    """
    progress("shrinking")
    harness, smallest = Harness(under_test), failure
    hint = "" if failure.kind in _NO_WRONG_ANSWER else _other_contract(harness, plan, failure)
    if failure.kind == "longer" and failure.case.takes == "sets":
        descent = _with_walks(failure, harness, plan)
    else:
        descent = _ever_smaller(failure, harness, plan, exactly)
    for smallest in descent:
        if smallest.kind != "hang":  # A hang is not confirmed yet: its time limit was short.
            checkpoint(as_found(smallest))
    if not as_found(smallest).fault:
        return Shrunk(smallest, False)
    harness.process.restart()
    harness.under_test = replace(under_test, warm_up=warm_up)
    again = harness.failure_or_none(smallest.case)
    if smallest.kind not in OVER_LIMITS:
        unsteady = "it does not fail in a new process: the target keeps state, or is random"
        if hint:
            smallest = replace(smallest, message=f"{smallest.message}. But {hint}")
        return Shrunk(smallest, True, hint if again else unsteady)
    again = again or harness.failure_or_none(smallest.case)  # Again, without the warm-up time.
    return Shrunk(failure, False) if again is None else Shrunk(again, True)


def _other_contract(harness: Harness, plan: Plan, failure: Failure) -> str:
    """A hint, if the answers on many cases are right for the other side or for the complement."""
    from .verdicts import failure_in

    def cases() -> Iterator[Case]:
        yield failure.case
        for number in range(_CASES_FOR_A_HINT):
            yield from (case for _, case in islice(plan.cases(Slot("small", number)), 1))

    left = harness.under_test.contract.alternatives(failure.case.side)
    for drawn in cases():
        # At extreme probabilities, a complement would be judged by its rounding errors.
        case = replace(drawn, p=drawn.p and {label: 0.3 + label % 5 / 10 for label in drawn.p})
        with suppress(NotApplicable):
            try:
                output = harness.output(case)
                left = [each for each in left if failure_in(output, case, each[0]) is None]
            except (BadOutput, TooLarge):
                return ""
        if not left:
            return ""
    contract, what = left[0]
    own, wanted = harness.under_test.contract.flags(), contract.flags()
    drop = [
        f"drop {flag} and "
        for flag in ("--side", "--complement")
        if flag in own and flag not in wanted
    ]
    change = f"{''.join(drop)}give {wanted}"
    return f"each answer that was tried is right for {what}; if that is meant, {change}"


def _ever_smaller(best: Failure, harness: Harness, plan: Plan, exactly: bool) -> Iterator[Failure]:
    under_test, budget, tried = harness.under_test, _BUDGET, set()
    call_cost = _call_cost(under_test)
    # The full time limit for every hang would take minutes. ``shrink`` confirms the last with it.
    wait = min(_HANG_SECONDS + under_test.warm_up, under_test.limits.seconds)
    improved = True
    while improved:
        improved, patience = False, Deadline(_HANG_PATIENCE * wait)
        for case in simpler(best.case):
            slow = best.kind in OVER_LIMITS and not best.case.is_tiny
            if budget <= 0 or (slow and patience.left < 0):
                return
            if repr(case) in tried or rank(case) >= rank(best.case) or not plan.allows(case):
                continue
            tried.add(repr(case))
            found = None
            if best.kind != "longer" or harness.looks_longer(case):
                found = harness.failure_or_none(case, wait if best.kind == "hang" else None)
            budget -= call_cost + sum(map(len, case.sets)) // 40
            budget -= _COST_OF_A_KILL.get(found.kind, 0) if found else 0
            if found and (found.signature == best.signature if exactly else _alike(found, best)):
                best, improved = found, True
                yield best
                break


def _with_walks(best: Failure, harness: Harness, plan: Plan) -> Iterator[Failure]:
    """Ever smaller families with a longer form, from a random walk among all such families.

    Unlike a bug, a longer form seldom survives the loss of a set, so plain shrinking stops early.
    The walk changes a set at a time, as in Metropolis's method, and leans towards small families.
    """
    for smaller in _ever_smaller(best, harness, plan, exactly=True):
        yield (best := smaller)
    rng, current = Random(plan.seed), best.case
    is_longer: dict[str, bool] = {}
    for _ in range(_WALK_STEPS // _call_cost(harness.under_test)):
        sets = changed(current.sets, max(current.labels) + 1, rng)
        if rng.random() < 0.5:
            sets = rng.choice(list(smaller_families(sets)))
        if not all(sets) or len(sets) < 2:
            continue
        case = Case(renumbered(minimal(sets)))
        is_small = _weight(case) - _weight(current) <= rng.expovariate(1 / _WALK_TEMPERATURE)
        if not is_small or not plan.allows(case):
            continue
        if repr(case) not in is_longer:
            is_longer[repr(case)] = harness.looks_longer(case)
        if is_longer[repr(case)]:
            current = case
            found = harness.failure_or_none(case) if rank(case) < rank(best.case) else None
            if found and found.kind == "longer":
                yield (best := found)
    yield from _ever_smaller(best, harness, plan, exactly=True)


def _weight(case: Case) -> int:
    return len(case.sets) + len(case.labels) + sum(map(len, case.sets))


def _call_cost(under_test: TargetUnderTest) -> int:
    source = under_test.target.spec.source
    return _COMMAND_COST if isinstance(source, Command) and not source.persistent else 1


def _alike(one: Failure, other: Failure) -> bool:
    """Whether shrinking may swap these failures: both are of one kind, or both wrong answers."""
    return one.kind == other.kind or not {one.kind, other.kind} & _NO_WRONG_ANSWER
