"""``write_report``: writes the result of a command to a file, as a page or in a plain format."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from sdpverify.audit.findings import Audit
from sdpverify.catalog.input_digests import input_digests
from sdpverify.claims.checking import ClaimReport
from sdpverify.errors import InputError
from sdpverify.explanation.results import ExplanationReport
from sdpverify.formats.escapes import delimited
from sdpverify.formats.files import FilePath, write_text
from sdpverify.measures.exact_values import Reliability
from sdpverify.solver.solution import Solution
from sdpverify.verification.results import Verification

from . import comparison_sheets, result_pages, sheets, verify_sheets
from .audit_contents import audit_contents
from .audit_page import audit_values
from .contents import Contents
from .explanation_contents import explanation_contents
from .plain_formats import TestCase, junit, latex, markdown
from .provenance import Provenance
from .sheets import Sheet
from .templates import TEMPLATES
from .verify_page import verify_values

Reportable = Verification | Audit | ClaimReport | ExplanationReport | Solution | Reliability

_BY_SUFFIX = {".html": "html", ".md": "markdown", ".csv": "csv", ".tex": "latex", ".xml": "junit"}
_OUTCOMES = {"correct": "", "wrong": "failure"}
_SYSTEMS_ACROSS = 6


def write_report(
    result: Reportable,
    path: FilePath,
    format: str | None = None,
    *,
    inputs: Iterable[FilePath] = (),
) -> None:
    """Write a result to a file, for people or for programs.

    Parameters
    ----------
    result : Verification, Audit, ClaimReport, ExplanationReport, Solution or Reliability
        The last two can be written only as HTML.
    path : str or path
    format : {"html", "markdown", "csv", "latex", "junit"}, optional
        By default, what the file's suffix suggests.
    inputs : iterable of files
        A page about one system records the SHA-256 of each file that its function was given. Name
        here any that you read yourself, as with ``load_system`` or ``read_probabilities``.

    Examples
    --------
    >>> import sdpverify as sv
    >>> import pathlib, tempfile
    >>> audit = sv.audit_table(sv.from_sets(["a", "b"]), ["a + b"])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "audit.html")
    ...     sv.write_report(audit, path)
    ...     "Terms to blame" in path.read_text("utf-8")
    True
    """
    format = format or _BY_SUFFIX.get(Path(path).suffix.lower())
    if format is None or format not in _BY_SUFFIX.values():
        raise InputError(f"a report's format is one of {', '.join(_BY_SUFFIX.values())}", str(path))
    digests: dict[str, str] = {}
    for file in [inputs] if isinstance(inputs, str | Path) else inputs:
        if not (found := input_digests([file])):
            raise InputError("it is no file that can be read, so it has no SHA-256", str(file))
        digests |= found
    write_text(path, report_text(result, format, Provenance(inputs=digests)))


def report_text(result: Reportable, format: str, provenance: Provenance) -> str:
    if format == "html":
        return _page(result, provenance)
    contents = _contents(result)
    if format == "markdown":
        return markdown(contents.title, [*contents.summary, *contents.notes], contents.for_people)
    if format == "csv":
        return delimited([contents.data.headers, *contents.data.rows])
    return latex(contents.for_paper) if format == "latex" else junit(contents.title, contents.cases)


def _contents(result: Reportable) -> Contents:
    if isinstance(result, Verification):
        return _of_verification(result)
    if isinstance(result, Audit):
        return audit_contents(result)
    if isinstance(result, ExplanationReport):
        return explanation_contents(result)
    if isinstance(result, ClaimReport):
        return _of_claims(result)
    raise InputError(f"a {type(result).__name__} can be written only as html")


def _page(result: Reportable, provenance: Provenance) -> str:
    if isinstance(result, Solution):
        name, values = "result.html", result_pages.solution_values(result, provenance)
    elif isinstance(result, Reliability):
        name, values = "result.html", result_pages.reliability_values(result, provenance)
    elif isinstance(result, ExplanationReport):
        name, values = "explanation.html", result_pages.explanation_values(result, provenance)
    else:
        if isinstance(result, Verification):
            name, values = "verify.html", verify_values(result)
        elif isinstance(result, Audit):
            name, values = "audit.html", audit_values(result, provenance)
        else:
            name, values = "claims.html", {"claims": sheets.claim_sheet(result)}
        contents = _contents(result)
        values |= {"title": contents.title, "summary": contents.summary}
    return TEMPLATES.get_template(name).render(**values)


def _of_verification(run: Verification) -> Contents:
    ranking, comparison = verify_sheets.ranking_sheet(run), comparison_sheets.comparison_sheet(run)
    columns = (
        "system",
        "algorithm",
        "form",
        "count",
        "verdict",
        "lower",
        "upper",
        "seconds",
    )
    settings, rows, cases = ("order", "negation", "reduce"), [], []
    for result in run.results:
        system = run.systems[result.system]
        why = "; ".join(f"{f.message} ({sheets.witness_text(system, f)})" for f in result.faults)
        provenance = run.origin(result.algorithm).provenance
        row = [*(getattr(result, name) for name in columns), why or result.note, provenance]
        rows.append(row + [getattr(result, name) for name in settings])
        outcome = _OUTCOMES.get(result.verdict, "error")
        cases.append(
            TestCase(result.system, result.algorithm, outcome, why or result.note, result.seconds)
        )
    cases += [
        TestCase(c.kind, c.subject, _OUTCOMES.get(c.verdict, "error"), c.note) for c in run.checks
    ]
    cases += [TestCase(s.system, s.algorithm, "skipped", s.reason) for s in run.skipped]
    if run.unfinished:
        cases.append(TestCase("verify", "all jobs", "error", "the run was interrupted"))
    return Contents(
        f"sdpverify verify: {run.verdict}",
        [*verify_sheets.record_lines(run), *verify_sheets.summary(run)],
        [
            verify_sheets.problem_sheet(run),
            ranking,
            comparison,
            *verify_sheets.count_sheets(run, _SYSTEMS_ACROSS),
        ],
        [ranking, comparison, verify_sheets.count_sheet(run, run.ranked_systems)],
        Sheet("", (*columns, "note", "provenance", *settings), rows),
        cases,
        comparison_sheets.conclusions(run),
    )


def _of_claims(report: ClaimReport) -> Contents:
    sheet, outcomes = sheets.claim_sheet(report), {"differs": "failure", "not checkable": "skipped"}
    cases = [
        TestCase(c.source, c.claim, outcomes.get(c.status, "") if c.finished else "error", c.reason)
        for c in report.claims
    ]
    by_source = [
        Sheet(source, sheet.headers[1:5], [row[1:5] for row in sheet.rows if row[0] == source])
        for source in dict.fromkeys(claim.source for claim in report.claims)
    ]
    return Contents(
        "sdpverify claims", sheets.claim_summary(report), [sheet], by_source, sheet, cases
    )
