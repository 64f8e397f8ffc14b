"""``Sheet``, the plain table that the terminal and all reports share.

It also has the text of a witness, and the table and summary of the ``claims`` command.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from sdpverify.formats.diagnostics import counted
from sdpverify.model.system import System
from sdpverify.oracle.faults import Fault

if TYPE_CHECKING:
    from sdpverify.claims.checking import ClaimReport


class Sheet(NamedTuple):
    """A titled table. If it is split, each piece repeats the first ``name_columns`` columns."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[object]]
    note: str = ""
    name_columns: int = 1


def witness_text(system: System, fault: Fault) -> str:
    if fault.kind == "malformed" and not fault.witness:
        return "no state is needed to see it"
    state = "working" if system.sense == "paths" else "failed"
    return f"{state}: {' '.join(fault.witness) or 'none'}"


def claim_sheet(report: ClaimReport) -> Sheet:
    def shown(value: object) -> str:
        if isinstance(value, list):
            return ", ".join(map(shown, value))
        return "-" if value is None else str(value)

    rows = [
        (c.source, c.claim, shown(c.published), shown(c.measured), c.status, c.reason)
        for c in report.claims
    ]
    return Sheet("Claims", ("source", "claim", "published", "measured", "status", "reason"), rows)


def claim_summary(report: ClaimReport) -> list[str]:
    statuses = Counter(claim.status for claim in report.claims)
    counts = ", ".join(
        f"{count} {'differ' if status == 'differs' and count > 1 else status}"
        for status, count in statuses.most_common()
    )
    changed = report.changed
    since = "" if changed is None else f"; {len(changed) or 'none'} changed since the baseline"
    return [
        f"{counted(len(report.claims), 'claim')} of the papers: {counts}{since}.",
        *(f"No longer agrees: {r}" for r in report.regressions),
    ]
