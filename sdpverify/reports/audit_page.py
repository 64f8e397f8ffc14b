"""Computes the values that the HTML report of an audit shows, for the template ``audit.html``."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from markupsafe import Markup

from sdpverify.audit.findings import Audit
from sdpverify.formats.terms.entries import Table

from . import audit_sheets
from .provenance import Provenance
from .result_pages import system_values, witnesses
from .sheets import witness_text
from .typesetting import overbar_style


class TermRow(NamedTuple):
    """``role`` is faulty, edited, partner or added, or empty for a term with nothing against it."""

    role: str
    number: int | None = None
    line: int | None = None
    term: str = ""
    note: str = ""
    witness: str = ""
    after: str = ""
    action: str = ""


def audit_values(audit: Audit, provenance: Provenance) -> dict[str, Any]:
    rows = list(_term_rows(audit, audit.table)) if audit.table else []
    # One for each term to blame. A malformed term has no state to draw, but may have other faults.
    faults = [min(blame.faults, key=lambda f: f.kind == "malformed") for blame in audit.blames]
    faults += [fault for fault in audit.faults if not fault.terms]
    return system_values(audit.system, provenance, audit.inputs, audit.read_as, audit.warnings) | {
        "audit": audit,
        "witnesses": witnesses(audit.system, faults, provenance),
        "rows": rows,
        "blamed": [row for row in rows if row.role == "faulty"],
        "coefficients": audit_sheets.coefficient_sheet(audit),
        "rows_at_fault": audit_sheets.row_fault_sheet(audit),
        "missing": audit_sheets.missing_sheet(audit),
        "counting": audit_sheets.row_sheet(audit),
    }


def _term_rows(audit: Audit, table: Table) -> Iterator[TermRow]:
    text = overbar_style(table.form.names).text
    edits = {edit.term: edit for edit in audit.edits}
    blames = {blame.term: blame for blame in audit.blames}
    culprits: dict[int, list[int]] = {}
    for blame in blames.values():
        for partner in blame.partners:
            culprits.setdefault(partner, []).append(blame.term)
    repaired = iter(audit.repaired.terms if audit.repaired else ())
    for number, entry in enumerate(table.entries, 1):
        row, edit = TermRow("", number, entry.line, Markup(text(entry.term))), edits.get(number)
        after = None if edit and edit.after is None else next(repaired, None)
        if number in culprits:
            note = f"overlapped by {audit_sheets.term_list(culprits[number])}"
            row = row._replace(role="partner", note=note)
        if edit:
            shown = "" if after is None else Markup(text(after))
            row = row._replace(role="edited", after=shown, action=edit.action)
        if number in blames:
            witness = witness_text(audit.system, blames[number].faults[0])
            note = audit_sheets.blame_text(blames[number])
            row = row._replace(role="faulty", note=note, witness=witness)
        yield row
    for term in repaired:
        yield TermRow("added", after=Markup(text(term)), action="add this term")
