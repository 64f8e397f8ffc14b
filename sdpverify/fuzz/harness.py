"""Calls the target on one case in the target's own process, and judges the answer in this one."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sdpverify.errors import InputError
from sdpverify.jobs.child import Stopped
from sdpverify.jobs.limits import Limits
from sdpverify.model.minimal_sets import invert
from sdpverify.model.terms import Form
from sdpverify.registry import Settings
from sdpverify.targets.calls import Answer, Deliver, Question, TermBatch
from sdpverify.targets.process import warm_process
from sdpverify.targets.specs import TargetSpec

from .cases import Case, Failure, FailureKind
from .contract import Contract

TARGET_MEMORY_MB = 1000
SEARCH_EFFORT = 0.01

_LEAST_WARM_UP_SECONDS = 15
_KINDS: dict[str, FailureKind] = {"time": "hang", "memory": "memory", "size": "memory"}


@dataclass(frozen=True)
class TargetUnderTest:
    """A target, what it returns, and what it is allowed for one call.

    The first call of a new process gets ``warm_up`` seconds more.
    """

    spec: TargetSpec
    contract: Contract
    limits: Limits
    warm_up: float = 0


def warm_up_for(limits: Limits) -> float:
    """Extra seconds for a first call, which may compile code or start a slow interpreter."""
    return max(6 * limits.seconds, _LEAST_WARM_UP_SECONDS)


def output_of(
    ask: Callable[[Question, Deliver], Answer], case: Case, contract: Contract, effort: float
) -> Any:
    """A function's output or an Algorithm's Form; a Failure if an Algorithm's term is invalid."""
    batches: list[TermBatch] = []
    system, side = case.system(), contract.side_for(case.side)
    if side != system.sense and not contract.wants_sets:  # An Algorithm is given the system itself.
        system = invert(system)
    question = Question(system, Settings(effort=effort), case.arguments(), contract.returns)
    answer = ask(question, batches.append)
    if answer.defect:
        return Failure(case, "malformed", answer.defect[1])
    if not batches:
        return answer.output
    names, terms = question.system.names, [term for batch in batches for term in batch.terms]
    if any(term.support() >> len(names) for term in terms):
        return Failure(case, "malformed", "a term has a bit that stands for no component")
    return Form(batches[-1].kind, names, terms)


class Harness:
    """Calls a target in its own process, and has the answers judged.

    ``first_seconds`` is the longest that the first call of a new process has taken.
    """

    def __init__(self, under_test: TargetUnderTest) -> None:
        self.under_test, self.first_seconds = under_test, 0.0
        self.process = warm_process(under_test.spec, captured=True)

    def output(
        self, case: Case, seconds: float | None = None, effort: float = SEARCH_EFFORT
    ) -> Any:
        """As ``output_of``, and a Failure too for a crash or a call that passes its limits."""
        under_test, process = self.under_test, self.process
        process.load(under_test.limits)
        first, started = not process.calls, time.monotonic()
        limits = under_test.limits.within(
            (seconds or under_test.limits.seconds) + (under_test.warm_up if first else 0)
        )
        try:
            output = output_of(
                lambda asked, deliver: process.ask(asked, limits, deliver),
                case,
                under_test.contract,
                effort,
            )
        except Stopped as stop:
            kind = _KINDS.get(stop.reason, "crash")
            errors = process.errors if kind == "crash" else ""
            return Failure(case, kind, stop.detail, errors=errors)
        if first:
            self.first_seconds = max(self.first_seconds, time.monotonic() - started)
        return output

    def judged(self, output: Any, case: Case) -> Failure | None:
        from .verdicts import failure_in  # Only a worker needs the oracle's libraries.

        return failure_in(output, case, self.under_test.contract)

    def failure(self, case: Case, seconds: float | None = None) -> Failure | None:
        """Raises NotApplicable if the target declines, and InputError if it cannot be judged."""
        return self.judged(self.output(case, seconds), case)

    def failure_or_none(self, case: Case, seconds: float | None = None) -> Failure | None:
        """As ``failure``, but an answer that cannot be judged counts as no failure."""
        try:
            return self.failure(case, seconds)
        except InputError:  # Which includes a target that declines.
            return None
