"""``explain``, the public function: gets one or two forms, has them proved, and explains each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from sdpverify.audit.given import Given, TableLike, fetched
from sdpverify.catalog.input_digests import input_digests
from sdpverify.catalog.lookup import SystemLike, load_system
from sdpverify.errors import InputError, InternalError
from sdpverify.formats.files import FilePath
from sdpverify.formats.options import NameStyle
from sdpverify.jobs.child import checkpoint, progress
from sdpverify.jobs.limits import DEFAULT_MEMORY_MB, Deadline, Limits
from sdpverify.jobs.spare_workers import run_own
from sdpverify.minimum.bounds import TAKEN_UNCHECKED, Bounds
from sdpverify.minimum.commands import minimize
from sdpverify.model.reduction import ReductionKind
from sdpverify.model.system import System
from sdpverify.model.terms import FORM_KINDS, FormKind, narrowest_kind
from sdpverify.oracle.faults import Verdict
from sdpverify.solver.solution import default_algorithm, verified_form
from sdpverify.targets.specs import Target
from sdpverify.targets.variants import Entrant, Part, Variant, entrant

from .results import Explanation, ExplanationReport

_FORM_SHARE, _FIRST_FORM_SHARE, _RECORDS_SHARE = 0.9, 0.6, 0.5
"""The most that a form, the first of two, and rechecking the records may take of the time left."""
_MINIMUM_SHARE = 0.25
"""The same for a system with no record. If a gap stays, ``minimize`` takes all that it gets."""
_SEARCH_SHARE = 0.7
"""Of the time for the steps, the search leaves the rest for the oracle to prove what it found."""


def explain(
    system: SystemLike,
    algorithms: Target | Variant | Sequence[Target | Variant] = (),
    *,
    tables: FilePath | Sequence[TableLike] = (),
    order: Part | None = None,
    negation: Part | None = None,
    reduce: ReductionKind | None = None,
    seed: int = 0,
    effort: float = 1.0,
    notation: str | None = None,
    names: NameStyle | None = None,
    joined_bars: bool = False,
    column: str | None = None,
    sheet: str | None = None,
    literal: bool = False,
    time: float = 60,
    memory: float = DEFAULT_MEMORY_MB,
) -> ExplanationReport:
    """Show one or two forms set by set, and where they lose terms. Gives an ExplanationReport.

    Parameters
    ----------
    system : System, corpus name or file
    algorithms : name, address, function, Algorithm or Variant, or a list of them
        With no table either, the default of ``solve``.
    tables : file, or list
        Each is a file, a corpus table's name, a list of lines, a Table or a Form.
    order, negation, reduce, seed, effort
        As in ``solve``, for each algorithm.
    notation, names, joined_bars, column, sheet, literal
        As in ``read_table``, for each table.
    time, memory : float
        Limits in seconds and MB.

    Examples
    --------
    >>> import sdpverify as sv
    >>> (found,) = sv.explain("abraham", "abraham").explanations
    >>> found.count, found.lost_by_negation, found.lost_by_order, found.best_known
    (71, 11, 7, 53)
    """
    limits, deadline = Limits(time, memory), Deadline(time)
    targets: list[Target | Variant] = _listed(algorithms)
    sources: list[TableLike] = _listed(tables)
    if len(targets) + len(sources) > 2:
        raise InputError("at most two algorithms or tables can be set side by side")
    if sources and not targets and (order or negation or reduce):
        raise InputError("--order, --negation and --reduce are for an algorithm, not for a table")
    prepare = partial(
        entrant, order=order, negation=negation, reduce=reduce, seed=seed, effort=effort
    )
    chosen = list(map(prepare, targets))
    inputs, loaded = input_digests([system, *sources]), load_system(system)
    reading = (notation, names, joined_bars, column, literal)
    given = [Given(fetched(table, loaded, sheet), *reading) for table in sources]
    if not chosen and not given:
        chosen = [prepare(default_algorithm(loaded))]
    report = ExplanationReport(loaded, (), inputs=inputs)

    def share(done: int) -> Limits:
        is_last = done + 1 == len(chosen) + len(given)
        return limits.within((_FORM_SHARE if is_last else _FIRST_FORM_SHARE) * deadline.left)

    for done, each in enumerate(chosen):
        report = _with_algorithm(report, each, share(done))
    for done, table in enumerate(given, len(chosen)):
        report = _with_table(report, table, share(done))
    found = list(report.explanations)
    right = [i for i, each in enumerate(found) if each.verdict == "correct"]
    kinds = [kind for kind in FORM_KINDS if any(found[i].kind == kind for i in right)]
    known: dict[FormKind | None, Bounds] = {
        kind: _minimum(loaded, kind, limits.within(deadline.left / len(kinds)), seed)
        for kind in kinds
    }
    for done, i in enumerate(right):
        bounds = known[found[i].kind]
        start = replace(found[i], lower=bounds.lower, best_known=bounds.upper)
        start = _noted(start, TAKEN_UNCHECKED if bounds.unchecked else "")
        found[i] = _with_steps(loaded, start, limits.within(deadline.left / (len(right) - done)))
    return replace(report, explanations=tuple(_against_the_best(each, found) for each in found))


def _listed(given: object) -> list[Any]:
    return list(given) if isinstance(given, list | tuple) else [given]


def _with_algorithm(
    report: ExplanationReport, chosen: Entrant, limits: Limits
) -> ExplanationReport:
    made = verified_form(report.system, chosen, limits)
    found = Explanation(made.algorithm, made.verdict, made.form, made.faults, note=made.note)
    inputs = {**report.inputs, **made.inputs}
    return replace(report, explanations=(*report.explanations, found), inputs=inputs)


def _with_table(report: ExplanationReport, given: Given, limits: Limits) -> ExplanationReport:
    start = Explanation(given.file or "the table")
    proved, stopped = run_own(partial(_proved_table, report.system, given, start), limits)
    found, read_as, warnings = proved or (start, (), ())
    return replace(
        report,
        explanations=(*report.explanations, replace(found, note=stopped)),
        read_as=(*report.read_as, *read_as),
        warnings=(*report.warnings, *warnings),
    )


def _proved_table(
    system: System, given: Given, start: Explanation
) -> tuple[Explanation, tuple[str, ...], tuple[str, ...]]:
    from sdpverify.oracle.check import find_faults

    table = given.table(system)
    form = replace(table.form, kind=narrowest_kind(table.form.terms))
    reading = (given.read_as(table),), given.with_file_name(table.warnings)
    checkpoint((replace(start, form=form), *reading))
    progress("checking the terms")
    faults = tuple(find_faults(system, form))
    verdict: Verdict = "wrong" if faults else "correct"
    return replace(start, form=form, verdict=verdict, faults=faults), *reading


def _with_steps(system: System, start: Explanation, limits: Limits) -> Explanation:
    work = partial(_find_steps, system, start, _SEARCH_SHARE * limits.seconds)
    found, stopped = run_own(work, limits)
    return _noted(found or start, stopped and f"the work on the steps was cut short: {stopped}")


def _find_steps(system: System, start: Explanation, seconds: float) -> Explanation:
    deadline = Deadline(seconds)
    from .stages import explanations

    for found in explanations(system, start, deadline):
        checkpoint(found)
    return found


def _noted(found: Explanation, note: str) -> Explanation:
    return replace(found, note="; ".join(filter(None, (found.note, note))))


def _against_the_best(found: Explanation, others: Sequence[Explanation]) -> Explanation:
    """The best known may be a form of this very run, of the same kind or a narrower one."""
    if found.verdict != "correct" or found.kind is None:
        return found
    allowed = FORM_KINDS[: FORM_KINDS.index(found.kind) + 1]
    right = [each for each in others if each.verdict == "correct" and each.kind in allowed]
    counts = [n for each in right for n in (each.count, each.best_for_order, each.best_known)]
    best = min(count for count in counts if count is not None)
    if best < (found.lower or 0):
        raise InternalError(f"{found.algorithm} has a proved form below its proved bound")
    is_alone = found.best_known is None and best != found.lower
    note = "no record or search gave a form to compare with in time" if is_alone else ""
    return _noted(replace(found, best_known=best), note)


def _minimum(system: System, kind: FormKind, limits: Limits, seed: int) -> Bounds:
    """A certified bound, and the shortest form: the record's, or a short search's."""
    work = partial(_stored, system, kind)
    stored, stopped = run_own(work, limits.within(_RECORDS_SHARE * limits.seconds))
    if stored or stopped:
        return stored or Bounds(kind, 0)
    seconds = _MINIMUM_SHARE * limits.seconds
    return minimize(system, kind, seed=seed, time=seconds, memory=limits.memory_mb)


def _stored(system: System, kind: FormKind) -> Bounds | None:
    from sdpverify.certificates.weights import Refused
    from sdpverify.minimum.records import stored_bounds

    progress("rechecking the stored record")
    try:
        return stored_bounds(system, kind, on_bound=checkpoint, skip_slow=True)
    except Refused as refusal:
        raise InternalError(str(refusal)) from None
