"""One job of a fuzz run: tries a list of cases in a worker process, up to the first new fault."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from sdpverify.errors import InputError, NotApplicable
from sdpverify.jobs.child import checkpoint
from sdpverify.jobs.digests import Fingerprint
from sdpverify.model.documents import Document, member

from .cases import Case, Failure
from .counterexamples import failure_from_json, failure_json
from .harness import Harness, NotCompared, TargetUnderTest
from .plan import Plan, Slot

Tally = dict[str, dict[str, int]]


@dataclass
class Round:
    """The result of one job.

    ``done`` counts the slots that were tried. The job ends early with a ``failure``, or with an
    ``unusable`` answer, which could not be read.
    """

    done: int = 0
    tried: Tally = field(default_factory=dict)
    failure: Failure | None = None
    found_in: str = ""
    unusable: str = ""
    worst: Document | None = None
    first_seconds: float = 0.0
    loaded: Fingerprint = field(default_factory=Fingerprint)

    def to_json(self) -> Document:
        document = vars(self) | {"failure": self.failure and failure_json(self.failure)}
        del document["loaded"]
        return document

    @classmethod
    def from_json(cls, document: Document) -> Round:
        failure = document["failure"]
        return cls(
            member(document, "done", int),
            member(document, "tried", dict),
            failure and failure_from_json(failure),
            member(document, "found_in", str),
            member(document, "unusable", str),
            document["worst"],
            member(document, "first_seconds", float),
        )


def add_to(tried: Tally, shape: str, counts: dict[str, int]) -> None:
    tally = tried.setdefault(shape, {})
    for key, count in counts.items():
        before = tally.get(key, 0)
        tally[key] = max(before, count) if key.startswith("most ") else before + count


class CaseRunner:
    """Runs cases through the harness, and counts them in its ``round``."""

    def __init__(self, under_test: TargetUnderTest, plan: Plan) -> None:
        self.round, self._harness, self._plan = Round(), Harness(under_test), plan
        self._harness.load()

    def try_system(
        self,
        shape: str,
        cases: Iterable[tuple[str, Case]],
        on_right: Callable[[Any, Case], object] = lambda output, case: None,
    ) -> bool:
        """Try the variants of one system. Returns whether the round goes on."""
        result, harness = self.round, self._harness
        for place, (variant, case) in enumerate(cases):
            try:
                output = harness.output(case)
                failure = harness.judged(output, case)
            except NotApplicable as reason:
                key = "not compared" if isinstance(reason, NotCompared) else "not applicable"
                add_to(result.tried, shape, {key: 1})
                continue
            except InputError as error:
                result.unusable = f"{error}\n  on {case}"
                break
            sizes = {"most sets": len(case.sets), "most components": len(case.labels)}
            add_to(result.tried, shape, {"calls": 1, "systems": int(not place)} | sizes)
            if failure is None:
                on_right(output, case)
                continue
            add_to(result.tried, shape, {"failed": 1})
            if failure.signature not in self._plan.known:
                result.failure, result.found_in = failure, f"{shape}, {variant}"
            break
        result.done += 1
        result.first_seconds, result.loaded = harness.first_seconds, harness.loaded
        checkpoint(result)
        return not (result.failure or result.unusable)


def explore(under_test: TargetUnderTest, plan: Plan, slots: Sequence[Slot]) -> Round:
    runner = CaseRunner(under_test, plan)
    for slot in slots:
        if not runner.try_system(slot.shape, plan.cases(slot)):
            break
    return runner.round


def replay(case: Case, under_test: TargetUnderTest, plan: Plan, slots: Sequence[Slot]) -> Round:
    runner, (slot,) = CaseRunner(under_test, plan), slots
    runner.try_system(slot.shape, [("as saved", case), *plan.padded(case, plan.random_for(slot))])
    return runner.round
