"""``solve``: makes one disjoint form of a system, verifies it, and gives the exact reliability."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial
from pathlib import Path

from sdpverify.catalog.input_digests import input_digests
from sdpverify.catalog.lookup import SystemLike, load_system
from sdpverify.errors import InputError, NotApplicable
from sdpverify.formats.files import FilePath, replacing
from sdpverify.formats.terms.writing import term_strings
from sdpverify.jobs.job import Job, Outcome
from sdpverify.jobs.libraries import is_installed
from sdpverify.jobs.limits import DEFAULT_MEMORY_MB, Deadline, Limits
from sdpverify.jobs.spare_workers import borrowed_worker
from sdpverify.measures.bounds import Interval
from sdpverify.measures.exact_values import as_reliability, failures_by_name, probability_json
from sdpverify.measures.fallbacks import ExactValue, certified_bounds, fallback_seconds
from sdpverify.model.display import NotebookView
from sdpverify.model.documents import Document
from sdpverify.model.probability import Probabilities, outward_floats, probabilities_of
from sdpverify.model.reduction import ReductionKind
from sdpverify.model.system import GateDag, Graph, System
from sdpverify.model.terms import Form, FormKind
from sdpverify.oracle.faults import Fault, Verdict
from sdpverify.targets.specs import Target
from sdpverify.targets.variants import Entrant, Part, Variant, entrant

from .term_stream import PackedTerms, TermStream
from .trial import Output, Task, Trial, run_trial

_MOST_DELAY_SECONDS = 3
_SECONDS_AFTER_TOO_MANY_PATHS = 4
_TREE_TERMS_A_SECOND = 2000
"""A fault tree's form is given up once it has more terms than this for each second of ``--time``.

That is several times as many as the oracle verifies in a second, on real fault trees.
"""


@dataclass(frozen=True)
class Solution(NotebookView):
    """The result of ``solve``. A notebook shows its terms with overbars.

    Attributes
    ----------
    system : System
    algorithm, kind, count : str, str or None, int
        What made the form, its kind, and its number of terms.
    verdict : {"correct", "wrong", "undecided", "unchecked"}
    form : Form or None
        None if the run was cut short or its terms went to a file. ``terms`` has it as strings.
    faults : tuple of Fault
    reliability, unreliability : Fraction or None
        The BDD's; only where the verdict is ``unchecked`` are they from the terms' sum.
    bounds : pair of Fraction, or None
        Given when the run was cut short. They enclose the sum of the whole form: the reliability
        of a path system, the unreliability of a cut system.
    seconds : float
        The time of generation.
    note, notices, warnings
        Why the run ended early, plain facts, and the warnings from reading the system.
    reduce : {"series", "modules"} or None
        The reduction that came before the algorithm.
    failure, inputs : mappings by name
        Each component's probability of failing, and the SHA-256 of the system's file and of a
        target's own files.

    Examples
    --------
    >>> import sdpverify as sv
    >>> solution = sv.solve(sv.from_sets(["a", "b"]), "abraham", q="0.1")
    >>> solution.terms, solution.unreliability
    (['a', 'b ~a'], Fraction(1, 100))
    """

    system: System = field(repr=False)
    algorithm: str
    kind: FormKind | None
    count: int
    verdict: Verdict
    form: Form | None = field(repr=False)
    faults: tuple[Fault, ...]
    reliability: Fraction | None
    bounds: Interval | None
    seconds: float
    note: str = ""
    notices: tuple[str, ...] = ()
    reduce: ReductionKind | None = None
    failure: Mapping[str, Fraction] = field(default_factory=dict, repr=False)
    inputs: Mapping[str, str] = field(default_factory=dict, repr=False)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings from reading the system's file."""
        return self.system.warnings

    @property
    def unreliability(self) -> Fraction | None:
        return None if self.reliability is None else 1 - self.reliability

    @property
    def terms(self) -> list[str]:
        if self.form is None:
            return []
        rest = self.form.terms[len(self._first_terms) :]
        return [*self._first_terms, *term_strings(replace(self.form, terms=rest))]

    @cached_property
    def _first_terms(self) -> Sequence[str]:
        """The terms that ``solve`` wrote as text while it waited. ``replace`` drops them."""
        return ()

    def to_json(self) -> Document:
        return {
            "system": self.system.name,
            "sense": self.system.sense,
            "algorithm": self.algorithm,
            "reduce": self.reduce,
            "form": self.kind,
            "count": self.count,
            "verdict": self.verdict,
            "faults": [fault.to_json() for fault in self.faults],
            **probability_json(self.reliability),
            **({} if self.bounds is None else {"bounds": outward_floats(*self.bounds)}),
            "seconds": self.seconds,
            "note": self.note,
            "notices": self.notices,
            "warnings": self.warnings,
            "terms": self.terms,
        }


def solve(
    system: SystemLike,
    algorithm: Target | Variant | None = None,
    *,
    order: Part | None = None,
    negation: Part | None = None,
    reduce: ReductionKind | None = None,
    p: Probabilities | None = None,
    q: Probabilities | None = None,
    seed: int = 0,
    effort: float = 1.0,
    verify: bool = True,
    output: FilePath | None = None,
    time: float = 900,
    memory: float = DEFAULT_MEMORY_MB,
    on_value: Callable[[Fraction], object] | None = None,
) -> Solution:
    """A disjoint form of the system, verified, with its reliability, as a Solution.

    Parameters
    ----------
    system : System, corpus name or file
    algorithm : name, address, function, Algorithm or Variant, optional
        By default ``fast-mvi``, or ``pivot-gsdp`` for gates.
    order, negation : name, address or function, optional
        Replace the algorithm's own; ``list_available`` has the names. Your own order gets the
        minimal sets, as lists of positive integers, and returns them in a new order. Your own
        negation gets one set's minimal remainders, and returns disjoint terms for "none of them is
        wholly true". Either also gets ``seed``, if it has a parameter of that name.
    reduce : {"series", "modules"}, optional
        Merge the components in series, or all series and parallel modules, before the algorithm
        runs, and write them out in its terms. ``series`` keeps the form; ``modules`` may widen it.
    p, q : number or mapping, optional
        The probabilities of working or of failing, as in ``reliability``.
    seed, effort : int, float
        The seed of an order or a search, and a factor on a search's steps.
    verify : bool
        If false, the oracle is not asked, and the verdict is ``unchecked``.
    output : str or path, optional
        The terms stream to this file, which appears only if the form is complete.
    time, memory : float
        Limits in seconds and MB.
    on_value : callable, optional
        If the form takes long, it gets the exact reliability meanwhile, from another thread.

    Examples
    --------
    >>> import sdpverify as sv
    >>> solution = sv.solve("bridge", "kdh", p="0.9")
    >>> solution.verdict, solution.terms[:2], float(solution.reliability)
    ('correct', ['a d', 'b e ~(a d)'], 0.97848)
    """
    inputs = input_digests([system])
    loaded, limits, deadline = load_system(system), Limits(time, memory), Deadline(time)
    probabilities, notices = probabilities_of(loaded, p, q)
    target = default_algorithm(loaded) if algorithm is None else algorithm
    chosen = entrant(
        target, order=order, negation=negation, reduce=reduce, seed=seed, effort=effort
    )
    task = replace(_task(loaded, chosen, limits, verify), probabilities=probabilities)

    def announce(system_probability: Fraction) -> None:
        if on_value is not None:
            on_value(as_reliability(loaded, system_probability))

    delay = min(time / 10, _MOST_DELAY_SECONDS)
    term_stream = TermStream(loaded.names)
    with closing(ExactValue(loaded, probabilities, limits, delay, announce)) as exact_value:
        with nullcontext() if output is None else replacing(output) as draft:
            to_file = Output(draft, output) if draft and output else None
            task = replace(task, output=to_file, wants_form=draft is None)
            outcome = _attempt(task, limits.within(0.9 * time), term_stream, exact_value.close)
            trial = outcome.value or Trial()
            _require_applicable(task, trial)
            if draft and output and draft != Path(output) and not trial.complete:
                draft.unlink()
        form = term_stream.form() if trial.complete else None
        value, bounds = _value_and_bounds(task, outcome, exact_value, limits, deadline)
    solution = replace(
        _solution(task, outcome, form, inputs),
        reliability=None if value is None else as_reliability(loaded, value),
        bounds=bounds,
        notices=(*loaded.notices, *notices),
        failure=failures_by_name(loaded, probabilities),
    )
    vars(solution)["_first_terms"] = term_stream.lines
    return solution


def default_algorithm(system: System) -> str:
    return "pivot-gsdp" if isinstance(system.structure, GateDag) else "fast-mvi"


def verified_form(system: System, chosen: Entrant, limits: Limits) -> Solution:
    """As ``solve``, but with no probabilities, and so no time spent on a value or its bounds."""
    task = replace(_task(system, chosen, limits, verify=True), wants_form=True)
    term_stream = TermStream(system.names)
    outcome = _attempt(task, limits, term_stream, lambda: None)
    trial = outcome.value or Trial()
    _require_applicable(task, trial)
    return _solution(task, outcome, term_stream.form() if trial.complete else None, {})


def _task(system: System, chosen: Entrant, limits: Limits, verify: bool) -> Task:
    task = Task(system, chosen.spec, chosen.settings, limits.memory_mb, verify, alone=True)
    if verify and isinstance(system.structure, GateDag):
        task = replace(task, most_terms=_TREE_TERMS_A_SECOND * limits.seconds)
    return task


def _solution(
    task: Task, outcome: Outcome[Trial], form: Form | None, inputs: dict[str, str]
) -> Solution:
    trial, label = outcome.value or Trial(), task.spec.label
    return Solution(
        system=task.system,
        algorithm=label,
        kind=trial.kind,
        count=trial.count,
        verdict=trial.verdict,
        form=form,
        faults=trial.faults,
        reliability=None,
        bounds=None,
        seconds=trial.seconds,
        note=outcome.cause and f"{outcome.cause}; {_advice(trial, outcome, label)}",
        reduce=task.settings.reduce,
        inputs=inputs | input_digests(_own_files(trial)),
    )


def _own_files(trial: Trial) -> list[str]:
    """The files that a user's target loaded, other than installed libraries."""
    here = os.path.join(os.getcwd(), "")
    return [path.removeprefix(here) for path in trial.loaded.files if not is_installed(path)]


def _require_applicable(task: Task, trial: Trial) -> None:
    if trial.declined is not None:
        raise NotApplicable(
            f"{task.spec.label} is not applicable to {task.system.name}: {trial.declined}"
        )
    if trial.unused:
        raise InputError(f"{task.spec.label} takes no {trial.unused[0]}")


def _value_and_bounds(
    task: Task, outcome: Outcome[Trial], exact_value: ExactValue, limits: Limits, deadline: Deadline
) -> tuple[Fraction | None, Interval | None]:
    """The probability that the system is true, and bounds on it if the trial was cut short."""
    trial, system = outcome.value or Trial(), task.system
    has_too_many_paths = (
        outcome.stop == "size" and not trial.count and isinstance(system.structure, Graph)
    )
    seconds = fallback_seconds(limits.seconds)
    if has_too_many_paths:  # The user should hear of that at once.
        seconds = min(seconds, _SECONDS_AFTER_TOO_MANY_PATHS)
    spare, bounds = Deadline(seconds), None
    lacks_value = trial.system_probability is None and trial.verdict != "unchecked"
    if lacks_value:
        exact_value.start_now()
    if trial.verdict == "undecided":
        assert task.probabilities is not None
        first = (trial.first_terms, trial.first_ruled_out)
        bounds = certified_bounds(system, task.probabilities, limits.within(spare.left), *first)
    if not lacks_value:
        return trial.system_probability, bounds
    wait = spare.left
    if outcome.stop in ("size", "memory") and not has_too_many_paths:
        # A form that outgrew its limits early leaves the BDD the first half of the time.
        wait = max(wait, deadline.left - limits.seconds / 2)
    return exact_value.wait(wait), bounds


def _attempt(
    task: Task, limits: Limits, term_stream: TermStream, on_value: Callable[[], object]
) -> Outcome[Trial]:
    latest = Trial()

    def on_checkpoint(message: Trial | PackedTerms) -> None:
        nonlocal latest
        if isinstance(message, PackedTerms):
            term_stream.take(message)
        else:
            latest = message
            if message.system_probability is not None:
                on_value()

    with borrowed_worker() as worker:
        outcome = Job(partial(run_trial, task), limits).run(worker, on_checkpoint)
    return replace(outcome, value=latest) if outcome.stop else outcome


def _advice(trial: Trial, outcome: Outcome[Trial], algorithm: str) -> str:
    if outcome.stop == "crash":
        return "the run crashed"
    if trial.complete:
        return "the form is complete but not verified: allow more --time or --memory"
    if outcome.stop == "size" and trial.kind == "gsdp":
        return "'sdpverify reliability' needs no terms; more --time raises the limit"
    if outcome.stop == "size" and not trial.count:
        return "'sdpverify reliability' lists no sets, and 'sdpverify sets --count' counts them"
    others = " or ".join(name for name in ("fast-mvi", "pivot-gsdp") if name != algorithm)
    more = "--output FILE with --no-verify" if outcome.stop != "time" else "more --time"
    return f"try 'sdpverify reliability', which needs no terms, or -a {others}, or {more}"
