"""The result of ``audit_table``: the verdict, the faults, and the edits that repair the table."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from fractions import Fraction

from sdpverify.formats.terms.entries import Table
from sdpverify.formats.terms.writing import term_strings
from sdpverify.minimum.bounds import distance_text
from sdpverify.model.documents import Document
from sdpverify.model.system import System
from sdpverify.model.terms import Form, FormKind
from sdpverify.oracle.faults import Fault, Verdict

from .blame import Blame, blames
from .counts import Count
from .formula_findings import FormulaCheck
from .row_faults import RowFault

MOST_FAULTS = 5000
"""The most faults of each kind that an audit lists."""


@dataclass(frozen=True)
class Edit:
    """One change to a table.

    ``term`` counts from 1, and is None for an added term. ``after`` is None for a removed one.
    """

    term: int | None
    line: int | None
    before: str | None
    after: str | None
    action: str


@dataclass(frozen=True)
class Audit:
    """The result of ``audit_table``.

    Attributes
    ----------
    system : System
    verdict : {"correct", "wrong", "undecided"}
    table, formula : Table or None, FormulaCheck or None
        ``formula`` is set for a text that was read as arithmetic, and ``table`` then only if it is
        a sum of terms. ``kind`` and ``count`` are the table's.
    faults, missing : tuple of Fault, tuple of str
        The faults, which ``blames`` groups by term, and terms for the states that are left out.
    table_sum, true_sum : Fraction or None
        What the table adds up to, and what it should. Both are reliabilities for a path system and
        unreliabilities for a cut system.
    counting, rows : Count or None, tuple of Count
        The counting check, for the whole table and row by row.
    rows_at_fault : tuple of RowFault
        For a table with a row for each set. Each has a ``line``, a ``kind`` (``head``, ``terms`` or
        ``missing``), and the ``set`` and ``terms`` that the row should have.
    repaired, edits : Form or None, tuple of Edit
        The repair is verified, and None for a table that needs no repair or got none in time.
    lower, upper : int or None
        Bounds on the fewest terms, from which ``distance`` is taken.
    file, read_as, warnings
        These are about the table's file; the system has its own.
    inputs : mapping of str to str
        The SHA-256 of each file that was named.
    note, notices
        Why the audit ended early, and plain facts.

    Examples
    --------
    >>> import sdpverify as sv
    >>> audit = sv.audit_table(sv.from_sets(["a", "b"]), ["a + b"], p="0.9")
    >>> audit.table_sum, audit.true_sum, sv.format_table(audit.repaired).splitlines()
    (Fraction(9, 5), Fraction(99, 100), ['a ~b', 'b'])
    """

    system: System = field(repr=False)
    verdict: Verdict = "undecided"
    table: Table | None = field(default=None, repr=False)
    kind: FormKind | None = None
    faults: tuple[Fault, ...] = ()
    missing: tuple[str, ...] = ()
    table_sum: Fraction | None = None
    true_sum: Fraction | None = None
    counting: Count | None = None
    rows: tuple[Count, ...] = ()
    repaired: Form | None = field(default=None, repr=False)
    edits: tuple[Edit, ...] = ()
    lower: int | None = None
    upper: int | None = None
    note: str = ""
    notices: tuple[str, ...] = ()
    file: str = ""
    read_as: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    formula: FormulaCheck | None = None
    rows_at_fault: tuple[RowFault, ...] = ()
    inputs: Mapping[str, str] = field(default_factory=dict, repr=False)

    @property
    def count(self) -> int | None:
        return None if self.table is None else len(self.table.form)

    @property
    def distance(self) -> str:
        """In words, how far the table is from the minimum; for a wrong table, its repair."""
        right = self.table.form if self.table and self.verdict == "correct" else self.repaired
        if right is None or self.lower is None:
            return ""
        return distance_text(len(right), self.lower, self.upper)

    @property
    def reading(self) -> str | None:
        read = self.table or self.formula
        return read.reading if read else None

    @property
    def blames(self) -> list[Blame]:
        """The faults, less the missing terms, by the term that is to blame for them."""
        return blames(self.faults, {edit.term for edit in self.edits})

    def lines_of(self, fault: Fault) -> list[int]:
        return [self.table.entries[number - 1].line for number in fault.terms] if self.table else []

    def to_json(self) -> Document:
        def works(total: Fraction | None) -> float | None:
            if total is None or abs(total) > sys.float_info.max:
                return None
            return float(total if self.system.sense == "paths" else 1 - total)

        def fails(total: Fraction | None) -> float | None:
            return None if total is None else works(1 - total)

        def count_json(count: Count) -> Document:
            return asdict(count) | {"holds": count.holds}

        return {
            "system": self.system.name,
            "verdict": self.verdict,
            "reading": self.reading,
            "form": self.kind,
            "count": self.count,
            "faults": [fault.to_json() | {"lines": self.lines_of(fault)} for fault in self.faults],
            "missing": self.missing,
            "table_reliability": works(self.table_sum),
            "table_unreliability": fails(self.table_sum),
            "reliability": works(self.true_sum),
            "unreliability": fails(self.true_sum),
            "counting": self.counting and count_json(self.counting),
            "rows": list(map(count_json, self.rows)),
            "rows_at_fault": list(map(asdict, self.rows_at_fault)),
            "repaired": None if self.repaired is None else term_strings(self.repaired),
            "edits": list(map(asdict, self.edits)),
            "lower": self.lower,
            "upper": self.upper,
            "distance": self.distance,
            "note": self.note,
            "notices": self.notices,
            "file": self.file,
            "blamed": [{"term": each.term, "overlaps": each.partners} for each in self.blames],
            "formula": self.formula and self.formula.to_json(),
            "read_as": (*self.system.read_as, *self.read_as),
            "warnings": (*self.system.warnings, *self.warnings),
        }
