"""Collects the outcomes of the jobs of ``verify``, and turns them into results and checks.

A job that crashed, hit a limit or never ran keeps the run from being correct. The exception is a
search for a minimum that hits a limit, which only leaves wider bounds.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from sdpverify.errors import InternalError
from sdpverify.jobs.job import Outcome
from sdpverify.minimum.bounds import TAKEN_UNCHECKED
from sdpverify.model.reduction import ReductionKind
from sdpverify.model.system import System
from sdpverify.model.terms import FORM_KINDS, FormKind
from sdpverify.solver.trial import Trial

from .checks import Confirmation, Minimum
from .results import NewRecord, Origin, Verification
from .rows import SLOW_RECORD, Check, Result, Skipped


@dataclass
class ResultCollector:
    """The outcome of each planned job, or None for one that has not finished.

    ``trials``, the runs of the algorithms, are keyed by system and algorithm, and ``checks`` by
    kind and subject. ``named`` are the algorithms that the user asked for by name, and
    ``reductions`` has the ``reduce`` of each algorithm.
    """

    reductions: Mapping[str, ReductionKind | None] = field(default_factory=dict)
    systems: dict[str, System] = field(default_factory=dict)
    unranked: set[str] = field(default_factory=set)
    named: set[str] = field(default_factory=set)
    origins: dict[str, Origin] = field(default_factory=dict)
    trials: dict[tuple[str, str], Outcome[Trial] | None] = field(default_factory=dict)
    minima: dict[tuple[str, FormKind], Outcome[Minimum] | None] = field(default_factory=dict)
    checks: dict[tuple[str, str], Outcome[Confirmation] | None] = field(default_factory=dict)

    def proved(self) -> Iterator[tuple[str, str, FormKind, int]]:
        """The system, algorithm, kind of terms and count of each result that is right."""
        for (system, label), outcome in self.trials.items():
            trial = outcome and not outcome.stop and outcome.value
            if trial and trial.verdict == "correct" and trial.kind:
                yield system, label, trial.kind, trial.count

    def forms(self) -> dict[str, FormKind]:
        """The widest kind among each algorithm's right results.

        A user's function does not declare SVI or MVI, and an MVI result may look like SVI. The kind
        that written-out modules need depends on the system too.
        """
        widest_last = sorted(self.proved(), key=lambda proved: FORM_KINDS.index(proved[2]))
        return {label: kind for _, label, kind, _ in widest_last}

    def verification(self) -> Verification:
        shortest: dict[tuple[str, FormKind | None], int] = {}
        for system, _, kind, count in self.proved():
            for form in FORM_KINDS[FORM_KINDS.index(kind) :]:
                shortest[system, form] = min(count, shortest.get((system, form), count))
        declined = {
            pair: outcome.value.declined
            for pair, outcome in self.trials.items()
            if outcome and outcome.value and outcome.value.declined is not None
        }
        idle = self.named - {pair[1] for pair in self.trials if pair not in declined}
        results, forms = [], self.forms()
        for (system, label), outcome in self.trials.items():
            if label in idle:
                note = f"it applies to none of the systems: {declined[system, label]}"
                results.append(Result(system, label, None, None, "undecided", note=note))
            elif outcome and (system, label) not in declined:
                results.append(self._result(system, label, forms.get(label), outcome, shortest))
        outcomes = [*self.trials.values(), *self.minima.values(), *self.checks.values()]
        return Verification(
            tuple(results),
            tuple(self._checks()),
            tuple(Skipped(*pair, reason) for pair, reason in declined.items()),
            self.systems,
            outcomes.count(None),
            unranked=frozenset(self.unranked),
            origins=self.origins,
            new_records=self._new_records(results),
        )

    def _new_records(self, results: list[Result]) -> tuple[NewRecord, ...]:
        """For each record that was rechecked, the first shortest right form that beats it."""
        found: dict[tuple[str, FormKind], NewRecord] = {}
        for result in results:
            if result.form and result.count is not None and result.ratio == 1:
                key = result.system, result.form
                known = (bounding := self.minima.get(key)) and bounding.value
                if known and known.record and result.count < (known.upper or 0):
                    record = NewRecord(*key, result.algorithm, result.count, known.upper or 0)
                    found.setdefault(key, record)
        return tuple(found.values())

    def _result(
        self,
        system: str,
        label: str,
        form: FormKind | None,
        outcome: Outcome[Trial],
        shortest: dict[tuple[str, FormKind | None], int],
    ) -> Result:
        trial = outcome.value or Trial()
        form = form or trial.kind
        bounding = self.minima.get((system, form)) if form else None
        known = (bounding and bounding.value) or Minimum()
        uppers = (shortest.get((system, form)), known.upper)
        upper = min((count for count in uppers if count is not None), default=None)
        lower = min(upper, 1) if known.lower is None and upper is not None else known.lower
        if lower is not None and upper is not None and upper < lower:
            raise InternalError(f"{system} has a proved {form} form below its bound {lower}")
        note = f"it crashed: {outcome.cause}" if outcome.stop == "crash" else outcome.cause
        if not note and bounding and bounding.stop:
            note = f"the bounds on the minimum were cut short: {bounding.cause}"
        return Result(
            system,
            label,
            form,
            trial.count if trial.complete else None,
            "undecided" if outcome.stop and trial.verdict != "wrong" else trial.verdict,
            lower,
            upper,
            round(trial.seconds, 6),
            trial.faults,
            note,
            trial.shown,
            trial.order,
            trial.negation,
            self.reductions.get(label),
        )

    def _checks(self) -> Iterator[Check]:
        for (kind, subject), outcome in self.checks.items():
            if outcome:
                yield _check(kind, subject, None if outcome.stop else outcome.value, outcome.cause)
        for (system, form), bounding in self.minima.items():
            if bounding is None:
                continue
            # A search for the minimum that ran out of time is no failure: its bounds are wider.
            searched = bounding.value and not bounding.value.record
            if bounding.value and bounding.value.unchecked:
                yield Check(SLOW_RECORD, f"{system}, {form}", "correct", TAKEN_UNCHECKED)
            elif not searched or bounding.stop in ("crash", "lost"):
                record = bounding.value.record if bounding.value else None
                yield _check("record", f"{system}, {form}", record, bounding.cause)


def _check(kind: str, subject: str, found: Confirmation | None, cause: str) -> Check:
    if found is None:
        return Check(kind, subject, "undecided", cause)
    return Check(kind, subject, "wrong" if found.complaint else "correct", found.complaint)
