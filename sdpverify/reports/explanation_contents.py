"""Selects what the Markdown, CSV, LaTeX and JUnit reports of an explanation hold."""

from __future__ import annotations

from sdpverify.explanation.results import ExplanationReport
from sdpverify.formats.terms.writing import latex_style

from . import explanation_sheets as sheets
from .audit_sheets import system_text
from .contents import Contents
from .plain_formats import MARKDOWN_ROWS, Math, TestCase

_MOST_TYPESET = 1000
"""Lines of a table, which make about 30 pages."""
_OUTCOMES = {"correct": "", "wrong": "failure"}


def explanation_contents(report: ExplanationReport) -> Contents:
    system = report.system
    typeset = sheets.Writer(system, latex_style(system.names), Math)
    for_paper = [
        sheets.total_sheet(report),
        sheets.side_by_side_sheet(report, typeset, _MOST_TYPESET),
    ]
    for found in report.explanations:
        for_paper += [
            make(found, typeset, _MOST_TYPESET) for make in (sheets.step_sheet, sheets.term_sheet)
        ]
    cases = [
        TestCase(
            system.name,
            found.algorithm,
            _OUTCOMES.get(found.verdict, "error"),
            " ".join(sheets.summary_of(found, system)),
        )
        for found in report.explanations
    ]
    warnings = (*system.warnings, *report.warnings)
    return Contents(
        sheets.title(report),
        sheets.summary(report),
        sheets.explanation_sheets(report, sheets.plain_writer(system), MARKDOWN_ROWS),
        [sheet for sheet in for_paper if sheet.rows],
        sheets.data_sheet(report),
        cases,
        [f"System: {system_text(system)}", *(f"Warning: {warning}" for warning in warnings)],
    )
