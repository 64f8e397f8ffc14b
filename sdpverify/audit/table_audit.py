"""``audit_table``, the public function: checks a table or a formula against a system."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from sdpverify.catalog.input_digests import input_digests
from sdpverify.catalog.lookup import SystemLike, load_system
from sdpverify.formats.options import NameStyle
from sdpverify.jobs.child import checkpoint
from sdpverify.jobs.limits import DEFAULT_MEMORY_MB, Limits
from sdpverify.jobs.spare_workers import run_own
from sdpverify.model.probability import Probabilities, probabilities_of
from sdpverify.model.system import System

from .findings import Audit
from .given import Given, TableLike, fetched


def audit_table(
    system: SystemLike,
    table: TableLike,
    *,
    notation: str | None = None,
    names: NameStyle | None = None,
    joined_bars: bool = False,
    p: Probabilities | None = None,
    q: Probabilities | None = None,
    time: float = 120,
    memory: float = DEFAULT_MEMORY_MB,
    column: str | None = None,
    sheet: str | None = None,
    literal: bool = False,
) -> Audit:
    """Check a table of terms or a formula against a system, and repair the table. Gives an Audit.

    Parameters
    ----------
    system : System, corpus name or file
    table : file, corpus table's name, lines, Table or Form
    notation, names, joined_bars, column, sheet, literal
        As in ``read_table``. ``notation`` may also be ``formula``.
    p, q : number or mapping, optional
        The probabilities of working or of failing at which the table is summed.
    time, memory : float
        Limits in seconds and MB.

    Examples
    --------
    >>> import sdpverify as sv
    >>> audit = sv.audit_table("bridge", ["ad + be(ad)' + aceb'd' + a'bcd"])
    >>> audit.verdict, [(edit.term, edit.action) for edit in audit.edits]
    ('wrong', [(4, 'add ~e')])

    References
    ----------
    The counting check is that of Section IV of [1]_.

    .. [1] Balan and Traldi, "Preprocessing minpaths for sum of disjoint products", IEEE
       Transactions on Reliability 52 (2003).
    """
    inputs = input_digests([system, table])
    loaded, limits = load_system(system), Limits(time, memory)
    probabilities, assumed = probabilities_of(loaded, p, q)
    given = Given(fetched(table, loaded, sheet), notation, names, joined_bars, column, literal)
    audit, stopped = run_own(partial(_audit, loaded, given, probabilities), limits)
    audit = audit or Audit(loaded, file=given.file)
    return replace(
        audit,
        note=f"{stopped}; allow more --time or --memory for the rest of the audit"
        if stopped
        else audit.note,
        notices=(*loaded.notices, *assumed, *audit.notices),
        warnings=given.with_file_name(audit.warnings),
        inputs=inputs,
    )


def _audit(system: System, given: Given, probabilities: Sequence[Fraction]) -> Audit:
    printed = given.parsed(system)
    from .stages import audits, with_bounds

    start = Audit(system, file=given.file, read_as=(given.read_as(printed),))
    for audit in audits(start, printed, probabilities):
        checkpoint(audit)
    return audit if audit.kind is None else with_bounds(audit)
