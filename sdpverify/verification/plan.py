"""``verify``, the public function: plans a job for each algorithm on each system, and runs them."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from sdpverify.audit.published import published_tables
from sdpverify.catalog import suite as suites
from sdpverify.catalog.lookup import SystemLike, corpus_system
from sdpverify.errors import InputError, require_library
from sdpverify.formats.files import FilePath
from sdpverify.jobs.campaign import Campaign, JobRunner, under_way
from sdpverify.jobs.child import Stopped
from sdpverify.jobs.digests import digest, path_digest
from sdpverify.jobs.job import Job
from sdpverify.jobs.limits import DEFAULT_MEMORY_MB, Limits
from sdpverify.listing.sides import on_side
from sdpverify.minimum.records import record_files, stated_count
from sdpverify.model.documents import system_document
from sdpverify.model.reduction import ReductionKind
from sdpverify.model.system import Sense, System
from sdpverify.model.terms import FormKind
from sdpverify.solver.trial import Task, Trial, run_trial
from sdpverify.targets.specs import Installed, Target
from sdpverify.targets.variants import Part, Variant

from . import checks
from .baseline import baseline_checks, read_baseline, require_same_sides
from .collector import ResultCollector
from .comparison import Comparison, compared
from .lineup import Lineup, distinct, origin
from .results import Interrupted, Verification

_LEAST_CHECK_SECONDS, _LEAST_SLOW_CHECK_SECONDS = 30, 900


def verify(
    systems: Iterable[SystemLike] | SystemLike | None = None,
    algorithms: Iterable[Target | Variant] | Target | Variant | None = None,
    *,
    suite: str | None = None,
    side: Sense | None = None,
    order: Part | None = None,
    negation: Part | None = None,
    reduce: ReductionKind | None = None,
    random: int | None = None,
    seed: int = 0,
    effort: float = 1.0,
    against: Target | Variant | None = None,
    baseline: FilePath | None = None,
    recheck_all: bool = False,
    time: float = 120,
    memory: float = DEFAULT_MEMORY_MB,
    campaign: Campaign | None = None,
) -> Verification:
    """Run each algorithm on each system, and have the oracle judge every form.

    Parameters
    ----------
    systems : System, corpus name or file, or several, optional
        They all count in the ranking.
    algorithms : name, address, function, Algorithm, Command or Variant, or several, optional
        By default ``"all"``, every installed algorithm. One that is named, and applies to none of
        the systems, is undecided.
    suite : {"default", "benchmark", "benchmark:PART"}, optional
        Its systems are added. With no systems it is ``"default"``: the corpus, seeded random
        systems, and a part of the benchmark library, on which alone it ranks. PART is ``solved``,
        ``open``, or a kind of system; ``list_available`` has them all.
    side : {"paths", "cuts"}, optional
        Every system is taken on this side, as by ``on_side``.
    order, negation, reduce, seed, effort
        As in ``solve``, for each algorithm. The seed also draws the random systems, and the samples
        of the bootstrap.
    against : label or algorithm, optional
        Each other algorithm is set beside this one, in ``comparisons``. It joins the run if it is
        not in it. This needs SciPy, from the extra ``paper``.
    random : int, optional
        How many random systems there are. They count in the ranking only if there are no others.
    baseline : str or path, optional
        A file from ``save_baseline``. A term count above it is a fault. It must be of the same
        ``side`` and ``reduce``.
    recheck_all : bool
        Also check the slow lower bounds of the records that ship with sdpverify. Otherwise each is
        taken as shipped, if its file is unchanged, and is among the ``checks`` as a "slow record".
    time, memory : float
        Limits in seconds and MB, for each run.
    campaign : Campaign, optional

    Examples
    --------
    >>> import sdpverify as sv
    >>> run = sv.verify("bridge", ["abraham", "kdh"], campaign=sv.Campaign(jobs=1))
    >>> run.verdict, [(result.algorithm, result.count) for result in run.results]
    ('correct', [('abraham', 5), ('kdh', 4)])
    """
    if random is not None and random < 0:
        raise InputError("the number of random systems must not be negative")
    campaign = campaign or Campaign()
    shared = {
        "order": order,
        "negation": negation,
        "reduce": reduce,
        "seed": seed,
        "effort": effort,
    }
    lineup = Lineup(algorithms, shared)
    if against is not None:
        require_library("scipy", "--against")
    reference = None if against is None else lineup.reference(against)
    suite = "default" if suite is None and systems is None else suite
    members = {} if suite is None else suites.members(suite)
    plan = _Plan(Limits(time, memory), lineup, suite == "default", campaign.store is not None)
    counts = None if baseline is None else read_baseline(baseline, lineup.reductions)
    if random is None:
        random = suites.RANDOM_SYSTEMS if suite == "default" else 0
    for system, is_ranked in _chosen_systems(members, systems, suites.random_systems(random, seed)):
        plan.add_system(on_side(system, side=side, time=time, memory=memory), is_ranked)
    if baseline is not None:
        require_same_sides(baseline, plan.collector.systems)
    try:
        with under_way(campaign) as runner:
            plan.run_trials(runner)
            plan.run_checks(runner, recheck_all)
    except KeyboardInterrupt:
        done = plan.collector.verification()
        raise Interrupted(replace(done, unfinished=max(done.unfinished, 1))) from None
    done = plan.collector.verification()
    if reference is not None:
        done = replace(done, comparisons=_comparisons(done, reference, seed))
    if counts is None:
        return done
    skipped = [(each.system, each.algorithm) for each in done.skipped]
    return replace(done, checks=(*done.checks, *baseline_checks(counts, done.results, skipped)))


def _comparisons(run: Verification, against: str, seed: int) -> tuple[Comparison, ...]:
    others = [each.algorithm for each in run.ranking if each.algorithm != against]
    return compared(others, against, [*run.results, *run.skipped], run.systems, run.unranked, seed)


def _chosen_systems(
    suite: Mapping[str, bool],
    named: Iterable[SystemLike] | SystemLike | None,
    random: Iterable[str],
) -> list[tuple[SystemLike, bool]]:
    """Each system of the run, and whether it counts in the ranking."""
    if isinstance(named, str | os.PathLike | System):
        named = [named]
    chosen: list[tuple[SystemLike, bool]] = [
        (_from_corpus(name), is_ranked) for name, is_ranked in suite.items()
    ]
    chosen += [(system, True) for system in named or ()]
    return chosen + [(_from_corpus(name), not chosen) for name in random]


def _from_corpus(name: str) -> System:
    system = corpus_system(name)
    if system is None:
        raise InputError(f"there is no corpus system {name!r}")
    return system


def _trial(task: Task, required: Collection[str]) -> Trial:
    """The trial. ``required`` are the settings that were given for this algorithm alone."""
    try:
        trial = run_trial(task)
    except InputError as error:
        if isinstance(task.spec.source, Installed) and not task.spec.parts:
            raise Stopped("lost", str(error)) from None  # A broken plug-in stops no other.
        where = f"{task.spec.label} on {task.system.name}"
        raise InputError(f"{where}: {error.cause}", error.file, error.line) from None
    if ignored := [kind for kind in trial.unused if kind in required]:
        raise InputError(f"{task.spec.label} takes no {ignored[0]}")
    return trial


class _Plan:
    def __init__(self, limits: Limits, lineup: Lineup, whole_suite: bool, stored: bool) -> None:
        self._limits, self._entrants = limits, lineup.entrants
        self._whole_suite, self._stored = whole_suite, stored
        self._digests: dict[str, str] = {}
        self._records: dict[str, dict[FormKind, Path]] = {}
        origins = {label: origin(each) for label, each in self._entrants.items()}
        self.collector = ResultCollector(lineup.reductions, named=lineup.named, origins=origins)

    def add_system(self, system: System, is_ranked: bool) -> None:
        name = distinct(system.name, self.collector.systems)
        self.collector.systems[name] = replace(system, name=name)
        self._records[name] = record_files(system)
        if not is_ranked:
            self.collector.unranked.add(name)
        if self._stored:
            self._digests[name] = digest(system_document(system), system.names)

    def run_trials(self, runner: JobRunner) -> None:
        systems, trials = self.collector.systems, self.collector.trials
        for name in systems:
            is_selective = self._whole_suite and name in self.collector.unranked
            selected = suites.SELECTED_ALGORITHMS.get(name) if is_selective else None
            labels = [label for label in self._entrants if selected is None or label in selected]
            trials |= dict.fromkeys((name, label) for label in labels)
        try:
            _run(runner, (trials, self._trial_jobs()))
        finally:
            self._note_choices()
        ran = [o.value for o in trials.values() if o and o.value and o.value.declined is None]
        for choice in ("order", "negation"):
            if ran and all(choice in trial.unused for trial in ran):
                raise InputError(f"--{choice} means nothing to any of these algorithms")

    def _trial_jobs(self) -> dict[tuple[str, str], Job[Trial]]:
        systems, trials = self.collector.systems, self.collector.trials
        # Keep the jobs of each user's target together, so that its process is reused. Within that,
        # large systems go first, so that the run does not end waiting for one long job.
        specs = {label: each.spec for label, each in self._entrants.items()}
        turn = {label: "" if spec.is_ours else label for label, spec in specs.items()}
        order = sorted(trials, key=lambda pair: (turn[pair[1]], -len(systems[pair[0]].names)))
        identities = {label: spec.identity for label, spec in specs.items()}
        counts = {
            name: {form: stated_count(file) for form, file in files.items()}
            for name, files in self._records.items()
        }
        jobs = {}
        for name, label in order:
            each, memory = self._entrants[label], self._limits.memory_mb
            task = Task(systems[name], each.spec, each.settings, memory, records=counts[name])
            # The key omits the records' counts. Records only get shorter, so a stored form that
            # beats one now also did then, and was stored with its terms.
            about = self._digests.get(name), list(counts[name]), identities[label]
            key = digest(*about, each.settings, list(each.own), self._limits)
            jobs[name, label] = Job(partial(_trial, task, each.own), self._limits, key, Trial)
        return jobs

    def _note_choices(self) -> None:
        """Note in each origin the user's choices that finished trials report as used."""
        trials = (
            (label, outcome.value)
            for (_, label), outcome in self.collector.trials.items()
            if outcome
        )
        unused = {label: trial.unused for label, trial in trials if trial and trial.complete}
        for label, kinds in unused.items():
            self.collector.origins[label] = origin(self._entrants[label], kinds)

    def run_checks(self, runner: JobRunner, recheck_all: bool) -> None:
        systems = self.collector.systems
        least = _LEAST_SLOW_CHECK_SECONDS if recheck_all else _LEAST_CHECK_SECONDS
        limits = self._limits.within(max(self._limits.seconds, least))
        proved, forms = self.collector.proved(), self.collector.forms()
        minima = {
            (name, form): Job(
                partial(checks.minimum_of, systems[name], form, skip_slow=not recheck_all),
                limits,
                digest(
                    self._digests.get(name),
                    form,
                    limits,
                    self._record_digest(name, form),
                    recheck_all,
                ),
                checks.Minimum,
            )
            for name, form in dict.fromkeys((name, forms[label]) for name, label, *_ in proved)
        }
        works: dict[tuple[str, str], Callable[[], checks.Confirmation]] = {
            ("inclusion-exclusion", name): partial(checks.cross_check, system)
            for name, system in systems.items()
            if len(system.names) <= checks.CROSS_CHECKED_COMPONENTS
        }
        if self._whole_suite:
            for name, value in suites.expected_reliabilities().items():
                work = partial(checks.known_value_check, _from_corpus(name), value)
                works["network reliability", name] = work
            for name in published_tables():
                works["published table", name] = partial(checks.table_check, name)
        others = {
            what: Job(work, limits, digest(what, self._digests.get(what[1])), checks.Confirmation)
            for what, work in works.items()
        }
        _run(runner, (self.collector.minima, minima), (self.collector.checks, others))

    def _record_digest(self, name: str, form: FormKind) -> str:
        file = self._records[name].get(form)
        return path_digest(str(file)) if file and self._stored else ""


def _run(runner: JobRunner, *groups: tuple[dict[Any, Any], Mapping[Any, Job[Any]]]) -> None:
    """Run groups of jobs. A group is a table of outcomes to fill, and its jobs by the same keys."""
    entries = [(part, key, job) for part, jobs in groups for key, job in jobs.items()]
    for part, key, _ in entries:
        part[key] = None
    with closing(runner.outcomes([job for *_, job in entries])) as finished:
        for place, outcome in finished:
            part, key, _ = entries[place]
            part[key] = outcome
