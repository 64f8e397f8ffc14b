"""Each command's result, for a person at a terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from sdpverify.minimum.bounds import distance_text
from sdpverify.model.documents import Document
from sdpverify.model.probability import decimal_text, fraction_text, outward_floats
from sdpverify.reports import sheets
from sdpverify.reports.sheets import Sheet

from .terminal import say, say_verdict, show

if TYPE_CHECKING:
    import sdpverify as api

_FEW_RESULTS = 60
_PROBLEMS_SHOWN = 12
_HEADLINE_SYSTEMS = ("abraham", "arpanet-modified", "ladder-4", "polska", "nobel-germany")
_EXACT_DIGITS = 100


def listing(found: Document) -> None:
    rows = [(each["name"], each["form"], each["summary"]) for each in found["algorithms"]]
    show(Sheet("Algorithms", ("name", "form", "source"), rows))
    sources = [*found["sources"].items(), *found["families"].items()]
    show(Sheet("Systems (a capital letter stands for a number)", ("name", "source"), sources))
    for key in ("orders", "negations", "tables", "notations"):
        text = f"{key.capitalize()}: {', '.join(found[key])}"
        say(textwrap.fill(text, 100, subsequent_indent="  ", break_on_hyphens=False))


def verification(result: api.Verification, details: bool) -> None:
    if details or len(result.results) <= _FEW_RESULTS:
        show(sheets.result_sheet(result))
        skipped = [(each.system, each.algorithm, each.reason) for each in result.skipped]
        show(Sheet("Not applicable", ("system", "algorithm", "why"), skipped))
    else:
        names = sheets.named_systems(result)
        headline = [name for name in _HEADLINE_SYSTEMS if name in names]
        show(
            sheets.count_sheet(result, [*dict.fromkeys(headline + names)][: len(_HEADLINE_SYSTEMS)])
        )
        show(sheets.algorithm_sheet(result))
    show(sheets.problem_sheet(result), None if details else _PROBLEMS_SHOWN)
    say(*sheets.verification_summary(result))
    say_verdict(result.verdict)


def _probability(works: Fraction | None) -> None:
    if works is not None:
        say(f"Reliability:   {decimal_text(works)}", f"Unreliability: {decimal_text(1 - works)}")


def _interval(measure: str, low: Fraction, high: Fraction) -> None:
    say("{} lies in [{!r}, {!r}]".format(measure, *outward_floats(low, high)))


def solution(result: api.Solution) -> None:
    say(*result.terms, *[""] * bool(result.form))
    so_far = " so far" * (result.bounds is not None and result.form is None)
    size = f"{result.count} {result.kind} terms" if result.kind else "No terms"
    say(f"{size}{so_far} from {result.algorithm} in {result.seconds:.3f} s")
    say(
        *(f"{f.kind}: {f.message} ({sheets.witness_text(result.system, f)})" for f in result.faults)
    )
    if result.bounds:
        _interval("The sum", *result.bounds)
    _probability(result.reliability)
    say_verdict(result.verdict, result.note)


def reliability(result: api.Reliability) -> None:
    _probability(result.reliability)
    if result.reliability is None:
        _interval("The reliability", *result.bounds)
        _interval("The unreliability", 1 - result.bounds[1], 1 - result.bounds[0])
    elif len(exact := fraction_text(result.reliability)) <= _EXACT_DIGITS:
        say(f"Exactly:       {exact}")
    if result.polynomial is not None:
        powers = " + ".join(f"{c} p^{k}" for k, c in enumerate(result.polynomial) if c)
        say(f"Polynomial:    {powers.replace('+ -', '- ') or 0}")
    if result.importance:
        ranked = sorted(result.importance.items(), key=lambda each: -each[1])
        show(
            Sheet(
                "", ("component", "Birnbaum importance"), [(n, decimal_text(v)) for n, v in ranked]
            )
        )
    if result.note:
        say_verdict(result.verdict, result.note)


def bounds(result: api.Bounds, with_terms: bool) -> None:
    terms = result.to_json()["terms"] if with_terms else []
    say(*terms, *[""] * bool(terms))
    among = f"all {result.form} forms"
    if result.constraint:
        among = f"only the {result.form} forms that go {result.constraint}"
    found = "none found" if result.upper is None else result.upper
    say(f"Among {among}: lower bound {result.lower}, shortest form {found}")
    say_verdict(*(("correct", "proved minimal") if result.closed else ("undecided", result.note)))


def recheck(result: api.Recheck) -> None:
    if result.bound is not None:
        say(f"Every {result.form} form of its system has at least {result.bound} terms")
    if result.upper is not None:
        say(f"The {result.upper} terms stored with it are a disjoint form")
    say_verdict(result.verdict, result.note)


def audit(result: api.Audit) -> None:
    show(sheets.fault_sheet(result))
    show(sheets.row_sheet(result))
    show(sheets.edit_sheet(result))
    say(*sheets.audit_summary(result))
    say_verdict(result.verdict)


def claims(report: api.ClaimReport, brief: bool) -> None:
    sheet = sheets.claim_sheet(report)
    for source in dict.fromkeys(claim.source for claim in report.claims):
        rows = [
            row[1:] for row in sheet.rows if row[0] == source and (not brief or row[4] == "differs")
        ]
        show(Sheet(source, sheet.headers[1:], rows), wrap=34)
    say(*sheets.claim_summary(report))


def fuzz(report: api.FuzzReport, saved: Document) -> None:
    columns = ("systems", "calls", "most sets", "most components", "not applicable")
    rows = [
        (shape, *(tally.get(key, 0) for key in columns)) for shape, tally in report.tried.items()
    ]
    show(Sheet(f"Tried on {report.target}, with seed {report.seed}", ("shape", *columns), rows))
    if worst := report.worst:
        distance = distance_text(worst["count"], worst["lower"], worst["upper"])
        say(
            f"Furthest from the minimum: {worst['sets']}",
            f"  {worst['count']} {worst['form']} terms, {distance}",
        )
    if failure := report.failure:
        say(f"Fault ({failure.kind}): {failure.message}", f"  sets:    {failure.case.sets}")
        details = {
            "p": failure.case.p,
            "input": f"{failure.case.input_kind}; first seen in: {report.found_in}",
            "terms": " + ".join(failure.terms) or None,
            "witness": None
            if failure.witness is None
            else f"exactly {list(failure.witness)} are true",
        }
        say(*(f"  {key + ':':<8} {value}" for key, value in details.items() if value is not None))
        if failure.kind in ("hang", "memory"):
            say("If it is only slow, see --call-time, --memory, --max-sets and --max-components.")
        say("", f"Saved as {saved['saved']}. Replay it with:", f"  {saved['replay']}", "")
        say("As a pytest case:", "", report.pytest_case)
    say_verdict(report.verdict, report.note)


def records(rows: Sequence[Document]) -> None:
    columns = ("system", "form", "lower", "upper", "note")
    show(Sheet("Records", columns, [[row[column] for column in columns] for row in rows]))
