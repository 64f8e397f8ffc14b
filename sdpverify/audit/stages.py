"""Runs an audit in a worker process, stage by stage, so that a time limit keeps what is done."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice, zip_longest

from sdpverify.certificates.weights import Refused
from sdpverify.errors import InternalError, TooLarge
from sdpverify.formats.formulas.printed import PrintedFormula
from sdpverify.formats.formulas.table_or_formula import as_table
from sdpverify.formats.terms.entries import Table
from sdpverify.formats.terms.writing import Style, plain_style
from sdpverify.jobs.child import checkpoint, progress
from sdpverify.minimum.bounds import TAKEN_UNCHECKED, Bounds
from sdpverify.minimum.records import quick_bounds, stored_bounds
from sdpverify.model.formula import Formula
from sdpverify.model.probability import TermSum
from sdpverify.model.system import System
from sdpverify.model.terms import Form, narrowest_kind
from sdpverify.oracle.bdd_measures import probability
from sdpverify.oracle.check import find_faults
from sdpverify.oracle.diagram import Diagram
from sdpverify.oracle.faults import Fault

from .counts import has_shifted_rows, row_counts, total_count
from .findings import MOST_FAULTS, Audit, Edit
from .formula_check import formula_checks
from .regions import region_terms
from .repair import Draft, repairs
from .row_faults import row_faults
from .rows import table_rows
from .single_edits import difference


def audits(
    start: Audit, printed: Table | PrintedFormula, probabilities: Sequence[Fraction]
) -> Iterator[Audit]:
    """Yields the audit after each stage. A formula that is a sum of terms is also a table."""
    if isinstance(printed, Table):
        yield from table_audits(start, printed, probabilities)
        return
    system = start.system
    yield (audit := replace(start, notices=printed.notices, warnings=printed.warnings))
    progress("checking the formula")
    diagram = Diagram(system)
    audit = replace(audit, true_sum=probability(diagram, diagram.root, probabilities))
    for check in formula_checks(printed, system, diagram):
        audit = replace(audit, verdict=check.verdict, formula=check, warnings=check.warnings)
        audit = replace(
            audit, note=check.note, table_sum=_value(check.formula, system, probabilities)
        )
        yield audit
    if (table := as_table(printed, system)) is not None:
        as_terms = replace(table, warnings=audit.warnings)
        for each in table_audits(replace(audit, note=""), as_terms, probabilities, diagram):
            if check.verdict not in ("undecided", each.verdict):
                raise InternalError(f"on {system.name}, a formula and its terms get two verdicts")
            yield replace(each, formula=None) if check.verdict == "undecided" else each


def _value(formula: Formula, system: System, probabilities: Sequence[Fraction]) -> Fraction | None:
    """The formula's value as the probability that the system is true, or None if it has none."""
    is_cuts = system.sense == "cuts"
    if formula.in_states or any(
        probabilities[v] != probabilities[i] for i, v in enumerate(formula.variable_of)
    ):
        return None
    with suppress(TooLarge):
        value = formula.value(
            [1 - c if formula.in_failures != is_cuts else c for c in probabilities]
        )
        return 1 - value if formula.of_failure != is_cuts else value
    return None


def table_audits(
    start: Audit, table: Table, probabilities: Sequence[Fraction], diagram: Diagram | None = None
) -> Iterator[Audit]:
    system, form, size = start.system, table.form, len(start.system.names)
    kind = narrowest_kind(term for term in form.terms if term.is_well_formed(size))
    audit = replace(start, table=table, kind=kind, notices=table.notices, warnings=table.warnings)
    yield audit
    progress("checking the terms")
    diagram, style = diagram or Diagram(system), plain_style(form.names)
    faults = find_faults(system, form, MOST_FAULTS, diagram=diagram)
    audit = replace(audit, verdict="wrong" if faults else "correct", faults=tuple(faults))
    yield audit

    known = [term for term in form.terms if not term.support() >> size]
    uncovered = diagram.root & ~diagram.any_of([diagram.term(term) for term in known])
    missing = list(islice(region_terms(diagram, uncovered, kind), MOST_FAULTS))
    faults = [fault for fault in faults if fault.kind != "missing"]
    for term in missing:
        witness = system.names_of(diagram.witness(diagram.term(term)))
        faults.append(Fault("missing", (), witness, f"no term covers {style.text(term)}"))
    rows = table_rows(system, diagram, table.entries)
    at_fault = partial(row_faults, system, rows, text=style.text)
    # A term that a wrong head had made malformed may be the only one of its kind.
    mended = [term for row in rows for term in row.terms] if faults else []
    kind = narrowest_kind(term for term in (*form.terms, *mended) if term.is_well_formed(size))
    audit = replace(
        audit,
        kind=kind,
        faults=tuple(faults),
        missing=tuple(map(style.text, missing)),
        table_sum=TermSum(probabilities).add(known).total() if len(known) == len(form) else None,
        true_sum=probability(diagram, diagram.root, probabilities),
        counting=total_count(diagram, form.terms),
        rows=tuple(row_counts(diagram, rows, style)),
        rows_at_fault=() if faults else at_fault(list(form.terms)),
        notices=(*audit.notices, *_notices(table, faults)),
    )
    yield audit

    progress("looking for a repair")
    for draft in repairs(diagram, table, kind, rows, at_fault) if faults else ():
        repaired = Form(kind, system.names, [term for term in draft if term is not None])
        if find_faults(system, repaired, 1, diagram=diagram):
            raise InternalError(f"the repair of a table for {system.name} is itself wrong")
        audit = replace(audit, repaired=repaired, edits=tuple(_edits(table, draft, style)))
        yield replace(audit, rows_at_fault=at_fault(draft))


def _notices(table: Table, faults: Sequence[Fault]) -> Iterator[str]:
    if max(Counter(fault.kind for fault in faults).values(), default=0) >= MOST_FAULTS:
        yield f"only the first {MOST_FAULTS} faults of a kind are listed"
    if has_shifted_rows(table.entries):
        yield "the negating terms fit the path one row down: the columns seem to have slipped"


def with_bounds(audit: Audit) -> Audit:
    assert audit.kind is not None
    progress("bounding the minimum")

    def bounded(bounds: Bounds) -> Audit:
        notices = (*audit.notices, TAKEN_UNCHECKED) if bounds.unchecked else audit.notices
        return replace(audit, lower=bounds.lower, upper=bounds.upper, notices=notices)

    try:
        stored = stored_bounds(audit.system, audit.kind, skip_slow=True)
    except Refused as error:
        raise InternalError(str(error)) from None
    return bounded(
        stored or quick_bounds(audit.system, audit.kind, lambda b: checkpoint(bounded(b)))
    )


def _edits(table: Table, draft: Draft, style: Style) -> Iterator[Edit]:
    for number, (entry, new) in enumerate(zip_longest(table.entries, draft), 1):
        after = None if new is None else style.text(new)
        if entry is None:
            yield Edit(None, None, None, after, "add a term")
        elif entry.term != new:
            action = "remove the term" if new is None else difference(entry.term, new, style)
            yield Edit(number, entry.line, style.text(entry.term), after, action)
