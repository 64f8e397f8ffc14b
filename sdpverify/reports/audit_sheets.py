"""Turns an audit into plain tables and sentences, which the terminal and all reports share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import zip_longest

from sdpverify.audit.blame import Blame
from sdpverify.audit.counts import Count
from sdpverify.audit.findings import MOST_FAULTS, Audit
from sdpverify.audit.formula_findings import FormulaCheck, number_text
from sdpverify.formats.diagnostics import counted
from sdpverify.formats.terms.writing import plain_style
from sdpverify.model.probability import decimal_text
from sdpverify.model.system import Graph, SetFamily, System

from .sheets import Sheet, witness_text

_MOST_LISTED, _MOST_ROWS_NAMED = 8, 3
_LONGEST_FORMULA = 600
_FAULT_NAMES = {
    "malformed": ("malformed term", "malformed terms"),
    "unsound": ("term that covers a false state", "terms that cover a false state"),
    "overlap": ("overlapping pair", "overlapping pairs"),
    "missing": ("missing term", "missing terms"),
}


def _listed(items: Sequence[object], most: int = _MOST_LISTED) -> str:
    return ", ".join(map(str, items[:most])) + _more(len(items) - most)


def _more(count: int) -> str:
    return f" and {count:,} more" if count > 0 else ""


def audit_title(audit: Audit) -> str:
    what = audit.file or ("a formula" if audit.formula else "a table")
    return f"Audit of {what} for {audit.system.name}"


def system_text(system: System, most_sets: int = _MOST_LISTED) -> str:
    """The system's size and structure, and what its names mean."""
    structure = system.structure
    if isinstance(structure, SetFamily):
        total, first = len(structure.sets), structure.sets[:most_sets]
        sets = ", ".join("{" + " ".join(system.names_of(members)) + "}" for members in first)
        summary = counted(total, f"minimal {system.sense[:-1]}")
        if first:
            summary += f": {sets}{_more(total - most_sets)}"
    elif isinstance(structure, Graph):
        terminals = _listed([structure.nodes[node] for node in structure.terminals])
        size = (
            f"{counted(len(structure.nodes), 'node')} and {counted(len(structure.links), 'link')}"
        )
        summary = f"a network of {size}, with the terminals {terminals}"
    else:
        summary = counted(len(structure.gates), "gate")
    meaning = "works" if system.sense == "paths" else "has failed"
    return f"{counted(len(system.names), 'component')}; {summary}. A name means '{meaning}'."


def fault_sheet(audit: Audit) -> Sheet:
    """One row for each fault, for programs to read."""
    rows: list[tuple[str, ...]] = [
        (
            fault.kind,
            _joined(fault.terms),
            _joined(audit.lines_of(fault)),
            fault.message,
            witness_text(audit.system, fault),
        )
        for fault in audit.faults
    ]
    rows += [
        (f"row: {fault.kind}", "", str(fault.line or ""), fault.message, "")
        for fault in audit.rows_at_fault
    ]
    if (check := audit.formula) and check.verdict == "wrong" and not rows:
        whats = [each.message for each in check.coefficients] or [check.message]
        rows = [("formula", "", str(check.line), what, check.witness) for what in whats]
    return Sheet("Faults", ("kind", "terms", "lines", "what", "witness"), rows)


def _joined(numbers: Iterable[int]) -> str:
    return ", ".join(map(str, numbers))


def term_list(numbers: Sequence[int]) -> str:
    return f"{'terms' if len(numbers) > 1 else 'term'} {_listed(numbers)}"


def blame_text(blame: Blame) -> str:
    own = [f.message.removeprefix(f"term {blame.term} ") for f in blame.faults if len(f.terms) == 1]
    return "; ".join([*own, f"overlaps {term_list(blame.partners)}"] if blame.partners else own)


def blame_sheet(audit: Audit) -> Sheet:
    rows = []
    if audit.table is not None:
        text = plain_style(audit.table.form.names).text
        for blame in audit.blames:
            line, term, _ = audit.table.entries[blame.term - 1]
            witness = witness_text(audit.system, blame.faults[0])
            rows.append((blame.term, line, text(term), blame_text(blame), witness))
    return Sheet("Terms to blame", ("term", "line", "as read", "fault", "witness"), rows)


def missing_sheet(audit: Audit) -> Sheet:
    rows = [(f.message, witness_text(audit.system, f)) for f in audit.faults if not f.terms]
    return Sheet("Missing terms", ("what", "witness"), rows)


def row_fault_sheet(audit: Audit) -> Sheet:
    """A line for each term that a row at fault should have."""
    rows = [
        row
        for fault in audit.rows_at_fault
        for row in zip_longest([fault.line], [fault.kind], [fault.message], fault.terms)
    ]
    return Sheet("Rows at fault", ("line", "fault", "what", "its terms should be"), rows)


def row_sheet(audit: Audit) -> Sheet:
    rows = [
        (number, row.line, row.path, row.covered, row.needed, row.note)
        for number, row in enumerate(audit.rows, 1)
        if not row.holds
    ]
    headers = ("row", "line", "path", "covered", "needed", "note")
    return Sheet("Rows that fail the counting check", headers, rows)


def edit_sheet(audit: Audit) -> Sheet:
    rows = [(edit.term, edit.line, edit.action, edit.after) for edit in audit.edits]
    title = f"Repair in {counted(len(rows), 'edit')}, verified"
    return Sheet(title, ("term", "line", "edit", "result"), rows)


def coefficient_sheet(audit: Audit) -> Sheet:
    rows = [
        (monomial or "1", number_text(found), number_text(needed))
        for monomial, found, needed in (audit.formula.coefficients if audit.formula else ())
    ]
    some = "" if audit.formula and audit.formula.difference_is_whole else "Some of the "
    title = f"{some}coefficients that differ, once multiplied out".capitalize()
    return Sheet(title, ("of", "is", "should be"), rows)


def audit_sheets(audit: Audit) -> list[Sheet]:
    """The tables of an audit that are meant for people, in the order shown."""
    makers = (coefficient_sheet, row_fault_sheet, blame_sheet, missing_sheet, row_sheet, edit_sheet)
    return [make(audit) for make in makers]


def formula_lines(check: FormulaCheck | None) -> list[str]:
    """A line with the formula, and one with what must be added to make it right, if known."""
    if check is None:
        return []
    cut = len(check.text) > _LONGEST_FORMULA
    lines = [f"Formula:  {check.text[:_LONGEST_FORMULA]}{' ...' if cut else ''}"]
    return [*lines, f"It lacks: {check.difference}"] if check.difference else lines


def audit_summary(audit: Audit) -> list[str]:
    """The lines that sum up an audit, with the faults first."""
    lines = [_fault_count(audit)] if audit.faults else []
    if audit.rows_at_fault:
        lines.append(_row_line(audit))
    if audit.formula:
        lines.append(audit.formula.message[:1].upper() + audit.formula.message[1:])
    if audit.reading:
        terms = f" {counted(len(audit.table.form), f'{audit.kind} term')}" if audit.table else ""
        lines.append(f"Read{terms} as: {audit.reading}")
    if audit.true_sum is not None and (audit.table or audit.table_sum is not None):
        lines.append(_values(audit, audit.true_sum))
    if audit.counting:
        lines.append(_counting_line(audit.counting, audit.rows))
    if audit.distance:
        lines.append(f"{'Length once repaired' if audit.faults else 'Length'}: {audit.distance}")
    if audit.faults:
        lines.append(
            "These faults are in the text as read. If it was scanned, suspect the scan first."
        )
    return lines if audit.note in "".join(lines) else [*lines, audit.note]


def _row_line(audit: Audit) -> str:
    places = [
        f.message if f.line is None else f"line {f.line}: {f.message}"
        for f in audit.rows_at_fault[:_MOST_ROWS_NAMED]
    ]
    more = _more(len(audit.rows_at_fault) - _MOST_ROWS_NAMED)
    opening = "To mend" if audit.faults else "The terms are right, but mend"
    return f"{opening}: {'. '.join(places)}{more}"


def _counting_line(total: Count, rows: Sequence[Count]) -> str:
    covered, needed = (decimal_text(Fraction(n), 30) for n in (total.covered, total.needed))
    line = f"Counting check: the terms cover {covered} states, the system has {needed}"
    failing = [number for number, row in enumerate(rows, 1) if not row.holds]
    if rows:
        line += f"; {len(rows) - len(failing)} of {len(rows)} rows add up"
    if failing:
        line += f", but not {'rows' if len(failing) > 1 else 'row'} {_listed(failing, 30)}"
    return line


def _fault_count(audit: Audit) -> str:
    kinds = Counter[str](fault.kind for fault in audit.faults)
    parts = [counted(kinds[kind], *names) for kind, names in _FAULT_NAMES.items() if kinds[kind]]
    blamed = len(audit.blames)
    culprits = f"; {counted(blamed, 'term is', 'terms are')} to blame" if blamed else ""
    at_least = "At least " if max(kinds.values()) >= MOST_FAULTS else ""
    return f"{at_least}{counted(len(audit.faults), 'fault')}: {', '.join(parts)}{culprits}"


def _values(audit: Audit, true_sum: Fraction) -> str:
    """A line with the text's value and the system's, as reliabilities or unreliabilities."""
    is_cuts = audit.system.sense == "cuts"
    of_failure = audit.formula.formula.of_failure if audit.formula else is_cuts

    def shown(value: Fraction | None) -> str:
        if value is None:
            return "no value"
        return decimal_text(value if of_failure == is_cuts else 1 - value)

    what = "formula" if audit.formula else "table"
    line = f"the {what} gives {shown(audit.table_sum)}, the system {shown(true_sum)}"
    if audit.table_sum == true_sum and audit.verdict == "wrong":
        line += " (the errors cancel)"
    return f"{'Unreliability' if of_failure else 'Reliability'}: {line}"
