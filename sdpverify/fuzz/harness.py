"""Calls the target on one case in the target's own process, and judges the answer in this one."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from sdpverify.errors import InputError, NotApplicable
from sdpverify.jobs.child import Stopped
from sdpverify.jobs.digests import Fingerprint
from sdpverify.jobs.limits import Limits
from sdpverify.model.minimal_sets import invert
from sdpverify.model.terms import Form
from sdpverify.registry import Settings
from sdpverify.targets.calls import Answer, Deliver, Question, TermBatch
from sdpverify.targets.process import TargetProcess, warm_process
from sdpverify.targets.specs import Target
from sdpverify.targets.variants import Entrant, Variant, entrant

from .cases import Case, Failure, FailureKind
from .contract import Contract

TARGET_MEMORY_MB = 1000
SEARCH_EFFORT = 0.01

_LEAST_WARM_UP_SECONDS = 15
_KINDS: dict[str, FailureKind] = {"time": "hang", "memory": "memory", "size": "memory"}


class NotCompared(NotApplicable):
    """The rival gave no right form to set beside the target's."""


@dataclass(frozen=True)
class TargetUnderTest:
    """A target, what it returns, and what it is allowed for one call.

    The first call of a new process gets ``warm_up`` seconds more. With a ``rival``, a right form
    fails too if it has more terms than the rival's.
    """

    target: Entrant
    contract: Contract
    limits: Limits
    warm_up: float = 0
    rival: Entrant | None = None

    @property
    def identity(self) -> tuple[object, ...]:
        """All that a result depends on, but for the case and the files that are loaded."""
        entrants = [(e.spec.identity, e.settings) for e in (self.target, self.rival) if e]
        return entrants, self.contract, self.limits


def fuzzed(target: Target | Variant, counts_terms: bool = False) -> Entrant:
    """The target, ready to run. A search gets its usual effort only where its length matters."""
    found = entrant(target, effort=1 if counts_terms else SEARCH_EFFORT)
    if found.settings.reduce:
        raise InputError(f"{found.spec.label}: the fuzzer takes no reduce; 'verify --random' does")
    return found


def warm_up_for(limits: Limits) -> float:
    """Extra seconds for a first call, which may compile code or start a slow interpreter."""
    return max(6 * limits.seconds, _LEAST_WARM_UP_SECONDS)


def output_of(
    ask: Callable[[Question, Deliver], Answer], case: Case, contract: Contract, settings: Settings
) -> Any:
    """A function's output or an Algorithm's Form; a Failure if an Algorithm's term is invalid."""
    batches: list[TermBatch] = []
    system, side = case.system(), contract.side_for(case.side)
    if side != system.sense and not contract.wants_sets:  # An Algorithm is given the system itself.
        system = invert(system)
    question = Question(system, settings, case.arguments(), contract.returns)
    answer = ask(question, batches.append)
    if answer.unused:
        raise InputError(f"the fuzzer can give it no {answer.unused[0]}")
    if answer.misordered:
        return Failure(
            case, "malformed", f"the order {settings.order} {answer.misordered.complaint}"
        )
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

    def __init__(self, under_test: TargetUnderTest, process: TargetProcess | None = None) -> None:
        self.under_test, self.first_seconds = under_test, 0.0
        self.process = process or warm_process(under_test.target.spec, captured=True)
        self._rival: Harness | None = None
        if rival := under_test.rival:
            # Two variants of one algorithm differ only in what they are asked.
            shared = self.process if rival.spec.identity == self.process.spec.identity else None
            self._rival = Harness(replace(under_test, target=rival, rival=None), shared)

    def load(self) -> None:
        """Raises InputError if the target or its rival cannot be loaded."""
        self.process.load(self.under_test.limits)
        if self._rival:
            self._rival.load()

    @property
    def loaded(self) -> Fingerprint:
        own = self.process.loaded
        return own.joined(self._rival.loaded) if self._rival else own

    def output(self, case: Case, seconds: float | None = None) -> Any:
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
                under_test.target.settings,
            )
        except Stopped as stop:
            kind = _KINDS.get(stop.reason, "crash")
            errors = process.errors if kind == "crash" else ""
            return Failure(case, kind, stop.detail, errors=errors)
        if first:
            self.first_seconds = max(self.first_seconds, time.monotonic() - started)
        return output

    def judged(self, output: Any, case: Case) -> Failure | None:
        from .verdicts import failure_in, form_of  # Only a worker needs the oracle's libraries.

        failure = failure_in(output, case, self.under_test.contract)
        if failure or self._rival is None:
            return failure
        return self._rival.beats(form_of(output, case), case)

    def beats(self, other: Form, case: Case) -> Failure | None:
        """A failure of the other form, if this target's is right too and has fewer terms."""
        from .verdicts import longer

        label = self.under_test.target.spec.label
        try:
            own = self.form(case)
        except NotApplicable:
            raise NotCompared from None
        except InputError as error:
            raise InputError(f"--longer-than {label}: {error}") from None
        if own is not None and len(own) >= len(other):
            return None
        if own is None or self.judged(own, case):
            raise NotCompared
        return longer(other, own, label, case)

    def form(self, case: Case) -> Form | None:
        """The target's terms, not yet judged; or None if the call failed."""
        from .verdicts import form_of

        output = self.output(case)
        return None if isinstance(output, Failure) else form_of(output, case)

    def looks_longer(self, case: Case) -> bool:
        """Whether the target gives more terms than its rival. It asks no oracle, so is quick."""
        assert self._rival is not None
        with suppress(InputError):
            own, other = self.form(case), self._rival.form(case)
            return own is not None and other is not None and len(own) > len(other)
        return False

    def failure(self, case: Case, seconds: float | None = None) -> Failure | None:
        """Raises NotApplicable if the target declines, and InputError if it cannot be judged."""
        return self.judged(self.output(case, seconds), case)

    def failure_or_none(self, case: Case, seconds: float | None = None) -> Failure | None:
        """As ``failure``, but an answer that cannot be judged counts as no failure."""
        try:
            return self.failure(case, seconds)
        except InputError:  # Which includes a target that declines.
            return None
