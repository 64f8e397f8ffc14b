"""Turns the result of ``verify`` into plain tables and sentences, for the terminal and reports."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, groupby, pairwise, zip_longest

from sdpverify.formats.diagnostics import counted
from sdpverify.model.terms import FormKind
from sdpverify.verification.ranking import Standing, form_place
from sdpverify.verification.results import Verification
from sdpverify.verification.rows import SLOW_RECORD, Result

from .sheets import Sheet, witness_text

PROVENANCE_MARK = "†"
PROVENANCE_NOTE = "† follows a second-hand or recalled description, not the original paper."
HOW_TO_CONTRIBUTE = (
    "To contribute a record, copy its saved file over the one of that name in corpus/records/ of "
    "the sdpverify repository, and open a pull request."
)
_CONFIRMED = {
    "record": ("stored certificate of a minimum", "stored certificates of minima"),
    "inclusion-exclusion": (
        "reliability by inclusion-exclusion",
        "reliabilities by inclusion-exclusion",
    ),
    "network reliability": (
        "reliability known from other tools",
        "reliabilities known from other tools",
    ),
    "published table": ("table of the corpus", "tables of the corpus"),
    "baseline": ("baseline of term counts", "baselines of term counts"),
}


def mark_of(run: Verification, algorithm: str) -> str:
    return PROVENANCE_MARK if run.origin(algorithm).provenance else ""


def marked(run: Verification, algorithm: str) -> str:
    return algorithm + mark_of(run, algorithm)


def provenance_note(run: Verification, algorithms: Iterable[str]) -> str:
    return PROVENANCE_NOTE if any(run.origin(name).provenance for name in algorithms) else ""


def excess_text(result: Result) -> str:
    """How far a right result is over the best known."""
    if result.ratio is None:
        return ""
    if result.ratio == 1:
        return "minimal" if result.count == result.lower else "best known"
    percent = 100 * (result.ratio - 1)
    # A form that is longer at all never shows as +0.0%.
    return f"+{max(percent, 0.1):.1f}%" if percent < 9.95 else f"+{percent:,.0f}%"


def count_text(result: Result) -> str:
    if result.verdict != "correct":
        return result.verdict
    excess = excess_text(result)
    return f"{result.count:,} ({excess})" if excess else f"{result.count:,}"


def yardsticks(run: Verification) -> dict[tuple[str, FormKind | None], Result]:
    """By system and form, a result that has the best known count and the lower bound."""
    return {(r.system, r.form): r for r in run.results if r.upper is not None}


def bound_text(yardstick: Result) -> str:
    """The word "proved" if the best known count is the minimum, or else the lower bound."""
    return "proved" if yardstick.lower == yardstick.upper else f"at least {yardstick.lower:,}"


def best_known_text(yardstick: Result | None) -> str:
    return f"{yardstick.upper:,} ({bound_text(yardstick)})" if yardstick else ""


def result_sheet(run: Verification) -> Sheet:
    place, unsaid = {name: i for i, name in enumerate(run.systems)}, yardsticks(run)
    results = sorted(
        run.results,
        key=lambda r: (place.get(r.system), form_place(r.form), r.ratio is None, r.count or 0),
    )
    rows = [
        (
            *(r.system, r.form, marked(run, r.algorithm), r.count, r.verdict, excess_text(r)),
            best_known_text(unsaid.pop((r.system, r.form), None)),
        )
        for r in results
    ]
    headers = ("system", "form", "algorithm", "terms", "verdict", "excess", "best known (minimum)")
    return Sheet("Results", headers, rows, provenance_note(run, (r.algorithm for r in results)))


def ratio_text(ratio: float | None) -> str:
    return "" if ratio is None else f"{ratio:,.3f}"


def _systems_text(standing: Standing, ranked: int) -> str:
    if standing.complete:
        return "all"
    faults = ((standing.wrong, "wrong"), (standing.undecided, "undecided"))
    return ", ".join([f"{standing.systems} of {ranked}", *(f"{n} {how}" for n, how in faults if n)])


def _over_minimum_text(standing: Standing) -> str:
    return f"{ratio_text(standing.over_minimum)} on {standing.proved}" if standing.proved else ""


def like_for_like(run: Verification, name_of: Callable[[str], str]) -> Iterator[str]:
    """For each algorithm that applies to only some systems, its rivals' ratios on just those."""
    for each in run.ranking:
        if each.rivals:
            rivals = ", ".join(f"{name_of(n)} {ratio_text(r)}" for n, r in each.rivals.items())
            yield (
                f"Like for like, on just the {counted(each.systems, 'system')} where "
                f"{name_of(each.algorithm)} applies and has {ratio_text(each.ratio)}: {rivals}."
            )


def ranking_sheet(run: Verification) -> Sheet:
    ranked = len(run.ranked_systems)
    rows = [
        (
            *(each.form, marked(run, each.algorithm), ratio_text(each.ratio)),
            *(ratio_text(each.worst), each.best, each.minimal, _over_minimum_text(each)),
            *(f"{each.seconds:,.2f}", _systems_text(each, ranked)),
        )
        for each in run.ranking
    ]
    headers = (
        *("form", "algorithm", "ratio", "worst", "best known"),
        *("minimal", "over minimum", "seconds", "systems"),
    )
    notes = [
        "The ratio is the geometric mean of terms over the best known.",
        "Over minimum is the same mean on just the systems whose minimum is proved.",
    ]
    if not all(each.complete for each in run.ranking):
        notes.append("An algorithm that is not right on all systems goes last, whatever its ratio.")
    notes += like_for_like(run, partial(marked, run))
    notes.append(provenance_note(run, (each.algorithm for each in run.ranking)))
    title = f"Ranking on {counted(ranked, 'system')}, best first within each form"
    return Sheet(title, headers, rows, " ".join(filter(None, notes)), name_columns=2)


def count_sheet(run: Verification, systems: Sequence[str]) -> Sheet:
    """Term counts with a column for each system. Each form's first row is the best known."""
    best, results = yardsticks(run), {(r.system, r.algorithm): r for r in run.results}
    rows: list[tuple[object, ...]] = []
    for form in dict.fromkeys(each.form for each in run.ranking):
        if form:
            rows.append(
                (form, "best known", *(best_known_text(best.get((s, form))) for s in systems))
            )
        for name in (each.algorithm for each in run.ranking if each.form == form):
            own = (results.get((system, name)) for system in systems)
            rows.append((form, marked(run, name), *(count_text(r) if r else "-" for r in own)))
    title = "Terms, and the excess over the best known"
    note = provenance_note(run, (each.algorithm for each in run.ranking))
    return Sheet(title, ("form", "algorithm", *systems), rows, note, name_columns=2)


def count_sheets(run: Verification, across: int) -> list[Sheet]:
    """Count sheets for all ranked systems, split evenly with at most ``across`` on each."""
    names = run.ranked_systems
    pieces = -(-len(names) // across)
    cuts = [-(-len(names) * piece // pieces) for piece in range(pieces)]
    return [count_sheet(run, names[start:end]) for start, end in pairwise([*cuts, len(names)])]


def record_lines(run: Verification, saved: bool = False) -> list[str]:
    """The announcement of the records that the run beat."""
    lines = []
    for record in run.new_records:
        lines.append(
            f"New record: {record.algorithm} writes {record.system} in {record.count:,} "
            f"{record.form.upper()} terms; the stored record has {record.was:,}."
        )
        if not saved:
            how = record.command or 'sdpverify.save_records(verification, "new-records")'
            lines.append(f"Save it with: {how}")
    return [*lines, HOW_TO_CONTRIBUTE] if lines else []


def brief_ranking_sheet(run: Verification) -> Sheet:
    """The ratios alone, with the forms side by side."""
    ranked, columns = len(run.ranked_systems), {}
    for form, standings in groupby(run.ranking, key=lambda each: each.form):
        columns[form] = [(marked(run, s.algorithm), brief_ratio(s, ranked)) for s in standings]
    headers = [text for form in columns for text in (form or "no form", "ratio")]
    rows = [list(chain(*row)) for row in zip_longest(*columns.values(), fillvalue=("", ""))]
    notes = ["" if all(s.complete for s in run.ranking) else "(k/n): on only k systems."]
    notes.append(provenance_note(run, (each.algorithm for each in run.ranking)))
    title = (
        f"Ranking on {counted(ranked, 'system')}: the geometric mean of terms over the best known"
    )
    return Sheet(title, headers, rows, " ".join(filter(None, notes)))


def brief_ratio(standing: Standing, ranked: int) -> str:
    """The ratio, with the number of its systems if those are not all; or why there is none."""
    if standing.wrong or standing.ratio is None:
        return "wrong" if standing.wrong else "undecided"
    systems = "" if standing.complete else f" ({standing.systems}/{ranked})"
    return ratio_text(standing.ratio) + systems


def problem_sheet(run: Verification, most_alike: int | None = None) -> Sheet:
    """What failed or is undecided, the wrong first.

    With ``most_alike``, only that many rows stand for an algorithm's problems with one verdict, or
    for a kind of check. They are those of the smallest systems, and the last counts the rest.
    """
    alike: dict[tuple[str, str], list[list[str]]] = {}
    for result in sorted(run.results, key=lambda r: len(run.systems[r.system].names)):
        if result.verdict != "correct":
            why, witness = result.note, ""
            for fault in result.faults[:1]:
                why = f"{fault.kind}: {fault.message}"
                witness = witness_text(run.systems[result.system], fault)
            subject = f"{marked(run, result.algorithm)} on {result.system}"
            row = [subject, result.verdict, why, witness]
            alike.setdefault((result.algorithm, result.verdict), []).append(row)
    for check in (check for check in run.checks if check.verdict != "correct"):
        row = [f"{check.kind}: {check.subject}", check.verdict, check.note, ""]
        alike.setdefault((check.kind, check.verdict), []).append(row)
    rows = []
    for group in alike.values():
        rows += (shown := group[:most_alike])
        if len(shown) < len(group):
            rows[-1][0] += f", and {len(group) - len(shown):,} more"
    rows.sort(key=lambda row: row[1] != "wrong")
    note = provenance_note(run, (name for name, _ in alike))
    return Sheet("Problems", ("what", "verdict", "why", "witness"), rows, note)


def summary(run: Verification) -> list[str]:
    """The lines that sum up a run. The first is the verdict."""
    lines = [_verdict_sentence(run)]
    if len(reductions := {result.reduce for result in run.results}) == 1 and any(reductions):
        lines.append(f"Every algorithm ran with --reduce {reductions.pop()}.")
    passed = Counter(check.kind for check in run.checks if check.verdict == "correct")
    slow = passed.pop(SLOW_RECORD, 0)
    checks = [counted(count, *_CONFIRMED.get(kind, (kind, kind))) for kind, count in passed.items()]
    if checks:
        lines.append(f"Also confirmed: {', '.join(checks)}.")
    if slow:
        bounds = counted(slow, "slow lower bound")
        lines.append(f"Taken unchecked, as shipped: {bounds}. --recheck-all checks them too.")
    left_out = []
    if run.skipped:
        skipped = counted(len(run.skipped), "run")
        left_out.append(f"Left out: {skipped} where the algorithm does not apply.")
    if run.unranked:
        left_out.append(f"Checked but not ranked: {counted(len(run.unranked), 'system')}.")
    return [*lines, " ".join(left_out)] if left_out else lines


def _verdict_sentence(run: Verification) -> str:
    verdicts = Counter(result.verdict for result in run.results)
    systems = counted(len({result.system for result in run.results}), "system")
    line = f"{run.verdict.capitalize()}: {counted(len(run.results), 'result')} on {systems}"
    if verdicts.keys() == {"correct"}:
        line += ", proved by both engines"
    else:
        line += "".join(f", {count:,} {verdict}" for verdict, count in sorted(verdicts.items()))
    if failed := sum(check.verdict != "correct" for check in run.checks):
        line += f"; {counted(failed, 'other check')} did not pass"
    if run.unfinished:
        line += f"; {counted(run.unfinished, 'job')} not finished"
    return f"{line}."
