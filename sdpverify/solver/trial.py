"""One trial, as it runs in a worker process: an algorithm makes its terms and the oracle judges."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from sdpverify.errors import NotApplicable, TooLarge
from sdpverify.formats.files import FilePath, writing
from sdpverify.formats.terms.writing import term_strings
from sdpverify.jobs.child import checkpoint, progress
from sdpverify.jobs.digests import Fingerprint
from sdpverify.jobs.forks import side_by_side
from sdpverify.model.documents import Document, member
from sdpverify.model.probability import TermSum
from sdpverify.model.system import System
from sdpverify.model.terms import FORM_KINDS, Form, FormKind, Term
from sdpverify.oracle.faults import Fault, Verdict
from sdpverify.registry import Settings
from sdpverify.targets.calls import Answer, Question, TermBatch
from sdpverify.targets.process import Caller
from sdpverify.targets.specs import TargetSpec

from .reduced_call import ask_reduced
from .term_stream import PackedTerms

if TYPE_CHECKING:
    from .term_file import TermFile

MOST_TERMS_KEPT = 5_000_000
_FIRST_TERMS = 1000
_WORTH_A_FORK = 3000
_MOST_SHOWN = 80


class Output(NamedTuple):
    """The ``draft`` that gets the terms, and the user's ``name`` for the finished file."""

    draft: Path
    name: FilePath


@dataclass(frozen=True)
class Task:
    """What a trial is to do.

    Without ``probabilities``, no reliability is computed. The file ``output`` gets the terms as
    they come. A task that runs ``alone`` may use a second core. ``records`` has the number of terms
    of the system's stored record in each form.
    """

    system: System
    spec: TargetSpec
    settings: Settings
    memory_mb: float
    verify: bool = True
    probabilities: Sequence[Fraction] | None = None
    output: Output | None = None
    wants_form: bool = False
    alone: bool = False
    most_terms: float = math.inf
    records: Mapping[FormKind, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Trial:
    """The result of a task, or how far it has got.

    ``declined`` is why the algorithm does not apply, if it does not. ``system_probability`` is the
    probability that the system is true: the BDD's, or the sum of the terms if they were not to be
    verified. ``first_terms`` and ``first_ruled_out`` give bounds on it if the task is cut short.
    ``shown`` has the terms as text, if they are few or beat a record. ``order`` and ``negation``
    are those that the algorithm ran with, and are known once it has finished.
    """

    kind: FormKind | None = None
    count: int = 0
    seconds: float = 0.0
    complete: bool = False
    verdict: Verdict = "undecided"
    faults: tuple[Fault, ...] = ()
    unused: tuple[str, ...] = ()
    declined: str | None = None
    loaded: Fingerprint = field(default_factory=Fingerprint)
    system_probability: Fraction | None = None
    first_terms: tuple[Term, ...] = ()
    first_ruled_out: tuple[Term, ...] = ()
    shown: tuple[str, ...] = ()
    order: str | None = None
    negation: str | None = None

    def to_json(self) -> Document:
        """The fields that ``verify`` needs, for its journal."""
        plain = ("count", "seconds", "complete", "verdict", "unused", "declined", "shown")
        row = {key: getattr(self, key) for key in (*plain, "order", "negation")}
        return {"form": self.kind, "faults": [fault.to_json() for fault in self.faults], **row}

    @classmethod
    def from_json(cls, document: Document) -> Trial:
        return cls(
            document["form"],
            member(document, "count", int),
            float(document["seconds"]),
            member(document, "complete", bool),
            document["verdict"],
            tuple(map(Fault.from_json, member(document, "faults", list))),
            tuple(member(document, "unused", list)),
            document["declined"],
            shown=tuple(member(document, "shown", list)),
            order=document.get("order"),
            negation=document.get("negation"),
        )


def run_trial(task: Task) -> Trial:
    """Run the task. Each checkpoint is a Trial, or a batch of terms if the task wants the form."""
    progress("generating terms")
    caller = Caller(task.spec, task.memory_mb)
    question = Question(task.system, task.settings, most_terms=task.most_terms)
    with _output_file(task) as file:
        collector = _Collector(task, file)
        try:
            if task.settings.reduce:
                answer = ask_reduced(caller, question, task.settings.reduce, collector.take)
            else:
                answer = caller.ask(question, collector.take)
        except NotApplicable as reason:
            return Trial(declined=str(reason), loaded=caller.loaded)
        if answer.output is not None:
            collector.take_output(answer.output, question.labels, answer.seconds)
    trial = replace(collector.trial, unused=answer.unused, loaded=caller.loaded)
    trial = replace(trial, order=answer.order, negation=answer.negation)
    if answer.defect:
        position, message = answer.defect
        return replace(
            trial, verdict="wrong", faults=(Fault("malformed", (position,), (), message),)
        )
    if answer.misordered:
        return _blamed_on_a_part(trial, caller, question, answer)
    assert trial.kind is not None
    form, trial = Form(trial.kind, collector.names, collector.terms), replace(trial, complete=True)
    if task.verify:
        trial = _verified(task, form, trial)
        if len(form) <= _MOST_SHOWN or (trial.verdict == "correct" and _is_record(form, task)):
            trial = replace(trial, shown=tuple(term_strings(form)))
        is_parts_fault = trial.faults and answer.negated
        return _blamed_on_a_part(trial, caller, question, answer) if is_parts_fault else trial
    summed = task.probabilities is not None and form.names == task.system.names
    return replace(
        trial, verdict="unchecked", system_probability=collector.sum.total() if summed else None
    )


def _blamed_on_a_part(trial: Trial, caller: Caller, question: Question, answer: Answer) -> Trial:
    """The wrong trial, whose first fault names the user's order or negation."""
    from .part_faults import negation_fault, order_fault, with_small_case

    if answer.misordered:
        fault = order_fault(question, answer.misordered)
    else:
        fault = negation_fault(question, trial.faults[0])
    others = trial.faults[1:]
    checkpoint(trial := replace(trial, verdict="wrong", faults=(fault, *others)))
    return replace(trial, faults=(with_small_case(fault, caller, question, answer), *others))


@contextmanager
def _output_file(task: Task) -> Iterator[TermFile | None]:
    if task.output is None:
        yield None
        return
    from .term_file import TermFile  # The readers of tables are slow to import.

    with writing(task.output.name), open(task.output.draft, "w", encoding="utf-8") as file:
        yield (term_file := TermFile(file, task.system))
        term_file.flush()


def _is_record(form: Form, task: Task) -> bool:
    wider = FORM_KINDS[FORM_KINDS.index(form.kind) :]
    return any(len(form) < task.records.get(kind, 0) for kind in wider)


def _verified(task: Task, form: Form, trial: Trial) -> Trial:
    checkpoint(trial)
    progress(f"verifying {trial.count:,} terms")
    # Not needed, and slow to import, with --no-verify.
    from sdpverify.oracle.bdd_measures import probability
    from sdpverify.oracle.check import Both, find_faults, in_turn
    from sdpverify.oracle.diagram import Diagram

    diagram = Diagram(task.system)
    if task.probabilities is not None:
        trial = replace(
            trial, system_probability=probability(diagram, diagram.root, task.probabilities)
        )
        checkpoint(trial)
    forks = task.alone and len(form) > _WORTH_A_FORK
    both: Both = partial(side_by_side, memory_mb=task.memory_mb) if forks else in_turn
    faults = tuple(find_faults(task.system, form, diagram=diagram, both=both))
    return replace(trial, verdict="wrong" if faults else "correct", faults=faults)


class _Collector:
    """Takes terms as they come: keeps them, writes them, sums them if asked to, and checkpoints."""

    def __init__(self, task: Task, file: TermFile | None) -> None:
        self._task, self._file = task, file
        self.names, self.trial = task.system.names, Trial()
        self.terms: list[Term] = []
        self.sum = TermSum(task.probabilities or ())

    def take_output(self, output: object, labels: list[int], seconds: float) -> None:
        from sdpverify.formats.outputs import form_from_output

        form = form_from_output(output, labels)
        self.names += tuple(f"{name}?" for name in form.names[len(labels) :])
        self.take(TermBatch(form.kind, list(form.terms), [], seconds))

    def take(self, batch: TermBatch) -> None:
        task, trial, fresh = self._task, self.trial, batch.terms
        beyond = max(map(Term.support, fresh), default=0).bit_length() - len(self.names)
        self.names += tuple(f"bit{len(self.names) + i}?" for i in range(beyond))
        trial = replace(
            trial, kind=batch.kind, count=trial.count + len(fresh), seconds=batch.seconds
        )
        if task.probabilities is not None:
            trial = replace(
                trial,
                first_terms=(*trial.first_terms, *fresh[:_FIRST_TERMS])[:_FIRST_TERMS],
                first_ruled_out=(*trial.first_ruled_out, *batch.ruled_out)[:_FIRST_TERMS],
            )
            if not task.verify and self.names == task.system.names:
                self.sum.add(fresh)
        if self._file:
            self._file.write(fresh, self.names)
        if task.wants_form:
            checkpoint(PackedTerms.of(batch.kind, self.names, fresh))
        if task.verify:
            self.terms += fresh
        self.trial = trial
        checkpoint(trial)
        progress(f"{trial.count:,} terms so far")
        if trial.count > MOST_TERMS_KEPT and (task.verify or task.wants_form):
            raise TooLarge(
                f"the form has over {MOST_TERMS_KEPT:,} terms, too many to keep in memory"
            )
