"""The fuzzer's main loop: runs the rounds in order, shrinks each failure and gives the verdict."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial

from sdpverify.errors import InputError
from sdpverify.jobs.campaign import JobRunner
from sdpverify.jobs.digests import digest
from sdpverify.jobs.job import Job
from sdpverify.jobs.limits import Limits
from sdpverify.jobs.spare_workers import run_own
from sdpverify.model.documents import Document
from sdpverify.oracle.faults import Verdict

from .cases import TINY_COMPONENTS, TINY_SETS, Failure
from .harness import TargetUnderTest
from .plan import Plan, Slot
from .rounds import Round, Tally, add_to
from .shrinking import Shrunk, as_found, shrink
from .worst_case import excess

RunSlots = Callable[[TargetUnderTest, Plan, Sequence[Slot]], Round]

FIRST_SLOTS = 12
"""The first job has this many systems, about one of each shape, and runs alone.

Most bugs show on these. There is then no other job to cancel, and the worker and the target are
still loaded for the shrinking.
"""
_LEAST_SHRINK_SECONDS = 5


class Search:
    """One fuzz run. Rounds count in their planned order, so that timing changes no result."""

    def __init__(
        self,
        under_test: TargetUnderTest,
        plan: Plan,
        seconds: float,
        keep_going: bool,
        shrinks: bool,
    ) -> None:
        self._under_test, self._plan = under_test, plan
        self._keep_going, self._shrinks = keep_going, shrinks
        self._limits, self._deadline = Limits(seconds), time.time() + seconds
        self._first_seconds, self._cut_short = 0.0, ""
        self._notes: list[str] = []
        self._too_slow = ""
        self.tried: Tally = {}
        self.faults: list[tuple[Failure, str]] = []
        self.worst: Document | None = None

    def run(
        self, runner: JobRunner, run_slots: RunSlots, key: object, stretches: list[list[Slot]]
    ) -> None:
        """Run until a fault or the deadline. ``key`` marks this kind of run in a journal."""
        while stretches and not self._cut_short and (self._keep_going or not self.faults):
            is_first = not self.tried and len(stretches[0]) <= FIRST_SLOTS
            jobs = [
                self._job(run_slots, key, s) for s in (stretches[:1] if is_first else stretches)
            ]
            with closing(runner.in_order(jobs)) as outcomes:
                for outcome in outcomes:
                    outcome.raise_if_crashed()
                    result, stretch = outcome.value or Round(), stretches.pop(0)
                    self._add_round(result)
                    self._cut_short = self._cut_short or outcome.cause
                    if result.failure or result.unusable:
                        if rest := stretch[result.done :]:
                            stretches.insert(0, rest)
                        break
            if result.unusable and not self.faults:
                raise InputError(f"{self._under_test.target.spec.label}: {result.unusable}")
            self._cut_short = self._cut_short or result.unusable
            if result.failure:
                self._handle_failure(result.failure, result.found_in)

    def _job(self, run_slots: RunSlots, key: object, slots: list[Slot]) -> Job[Round]:
        under_test, plan = self._under_test, self._plan
        work = partial(run_slots, under_test, plan, slots)
        asked = digest(key, under_test.identity, plan, slots)
        return Job(work, self._limits, asked, Round, self._deadline)

    def _add_round(self, result: Round) -> None:
        for shape, counts in result.tried.items():
            add_to(self.tried, shape, counts)
        self._first_seconds = max(self._first_seconds, result.first_seconds)
        if result.worst and (self.worst is None or excess(result.worst) > excess(self.worst)):
            self.worst = result.worst

    def _handle_failure(self, failure: Failure, found_in: str) -> None:
        """Shrink a failure and record it. If its case was only too large, draw smaller ones."""
        smallest, fault, note = self._shrunk(failure) if self._shrinks else as_found(failure)
        self._notes.append(note)
        plan, sets, size = self._plan, len(smallest.case.sets), len(smallest.case.labels)
        if fault:
            if smallest.signature not in plan.known:
                self.faults.append((smallest, found_in))
            known = sorted({*plan.known, failure.signature, smallest.signature})
            self._plan = replace(plan, known=tuple(known))
        elif smallest.case.is_tiny:
            self._notes.append("a call passed its limits once, but not when it was repeated")
        else:
            self._plan = plan = replace(
                plan,
                max_sets=sets - 1 if sets > TINY_SETS else plan.max_sets,
                max_components=size - 1 if size > TINY_COMPONENTS else plan.max_components,
            )
            sizes = {"sets": plan.max_sets, "components": plan.max_components}
            kept = " and ".join(f"{most} {what}" for what, most in sizes.items() if most)
            what = "slow (see --call-time)" if smallest.kind == "hang" else "large (see --memory)"
            self._too_slow = (
                f"on {sets} sets of {size} components a call was too {what}, which is no fault"
            )
            if self._shrinks:
                self._too_slow += f", so the search went on with at most {kept}"

    def _shrunk(self, failure: Failure) -> Shrunk:
        # Shrinking restarts the target often, so it gets just the warm-up that it was seen to need.
        full = self._under_test.warm_up
        under_test = replace(self._under_test, warm_up=min(full, 2 * self._first_seconds))
        work = partial(shrink, under_test, self._plan, failure, self._keep_going, full)
        left = max(self._deadline - time.time(), _LEAST_SHRINK_SECONDS)
        found, stopped = run_own(work, self._limits.within(left))
        found = found or as_found(failure)
        return found._replace(note="the time ran out while shrinking") if stopped else found

    def conclusion(self, clean: str) -> tuple[Verdict, str]:
        """The verdict and its note, which is ``clean`` if all went well."""
        counts = self.tried.values()
        verdict: Verdict = "undecided"
        if self.faults:
            verdict, note = (
                "wrong",
                self._cut_short and f"the search ended early: {self._cut_short}",
            )
        elif self._cut_short:
            advice = "; allow more --time" if time.time() >= self._deadline else ""
            note = f"no fault so far, but {self._cut_short}{advice}"
        elif any(tally.get("calls", 0) > tally.get("failed", 0) for tally in counts):
            verdict, note = "correct", clean
            answered, declined = (
                sum(tally.get(key, 0) for tally in counts) for key in ("calls", "not applicable")
            )
            if declined > answered:
                self._notes.append(f"it declined {declined:,} of {declined + answered:,} calls")
        elif any(tally.get("not compared") for tally in counts):
            note = "no two forms could be compared"
        elif any(tally.get("not applicable") for tally in counts):
            note = "the target applied to none of the systems"
        else:
            note = (
                "no call was answered" if counts else "no system of the sizes asked for was drawn"
            )
        if (rival := self._under_test.rival) and (
            n := sum(t.get("not compared", 0) for t in counts)
        ):
            self._notes.append(
                f"{rival.spec.label} declined, or gave no right form, in {n:,} calls"
            )
        return verdict, "; ".join(filter(None, dict.fromkeys([note, self._too_slow, *self._notes])))
