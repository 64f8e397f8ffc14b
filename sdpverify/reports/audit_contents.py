"""Selects what the Markdown, CSV, LaTeX and JUnit reports of an audit hold."""

from __future__ import annotations

from sdpverify.audit.findings import Audit
from sdpverify.formats.terms.writing import latex_style, term_strings
from sdpverify.model.terms import Form
from sdpverify.oracle.faults import Fault

from . import audit_sheets
from .contents import Contents
from .plain_formats import Math, TestCase
from .sheets import Sheet


def audit_contents(audit: Audit) -> Contents:
    summary = audit_sheets.audit_summary(audit)
    notes = [
        f"System: {audit_sheets.system_text(audit.system)}",
        *audit_sheets.formula_lines(audit.formula),
        *(f"Warning: {warning}" for warning in (*audit.system.warnings, *audit.warnings)),
        *audit.notices,
    ]
    if audit.table:
        for_paper = [_typeset(audit, audit.table.form)]
        for_paper += [audit_sheets.row_fault_sheet(audit)] if audit.rows_at_fault else []
    else:
        lines = [*audit_sheets.formula_lines(audit.formula), *summary]
        for_paper = [Sheet(audit_sheets.audit_title(audit), (audit.verdict,), [*zip(lines)])]
    return Contents(
        f"{audit_sheets.audit_title(audit)}: {audit.verdict}",
        summary,
        audit_sheets.audit_sheets(audit),
        for_paper,
        audit_sheets.fault_sheet(audit),
        _cases(audit),
        notes,
    )


def _faults_by_term(audit: Audit) -> dict[int, list[Fault]]:
    found: dict[int, list[Fault]] = {}
    for fault in audit.faults:
        for number in fault.terms:
            found.setdefault(number, []).append(fault)
    return found


def _typeset(audit: Audit, form: Form) -> Sheet:
    math, actions = latex_style(form.names).text, {edit.term: edit.action for edit in audit.edits}
    kinds = {b.term: ", ".join(dict.fromkeys(f.kind for f in b.faults)) for b in audit.blames}
    rows: list[tuple[object, ...]] = [
        (number, Math(math(term)), kinds.get(number), actions.get(number))
        for number, term in enumerate(form.terms, 1)
    ]
    repaired = audit.repaired.terms if audit.repaired else []
    added = repaired[len(repaired) - sum(edit.term is None for edit in audit.edits) :]
    rows += [(None, Math(math(term)), "missing", "add this term") for term in added]
    headers = ("no.", "term", "faults", "repair")[: 4 if audit.faults else 2]
    return Sheet(f"Terms for {audit.system.name}", headers, [row[: len(headers)] for row in rows])


def _cases(audit: Audit) -> list[TestCase]:
    otherwise = "error" if audit.verdict == "undecided" else ""
    if audit.formula and not audit.faults and (audit.verdict == "wrong" or not audit.table):
        outcome = "failure" if audit.verdict == "wrong" else otherwise
        return [
            TestCase("formula", f"is the {audit.formula.measure}", outcome, audit.formula.message)
        ]
    cases, faults = [], _faults_by_term(audit)
    for number, text in enumerate(term_strings(audit.table.form) if audit.table else (), 1):
        why = "; ".join(fault.message for fault in faults.get(number, ()))
        cases.append(TestCase("terms", f"{number}: {text}", "failure" if why else otherwise, why))
    missing = "; ".join(fault.message for fault in audit.faults if fault.kind == "missing")
    outcome = "failure" if missing else otherwise
    return [*cases, TestCase("table", "covers every true state", outcome, missing or audit.note)]
