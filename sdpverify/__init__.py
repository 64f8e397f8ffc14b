"""Sum-of-disjoint-products algorithms beside an independent oracle.

The names in ``__all__``, with those of ``sdpverify.testing``, are the public API. Each is imported
on first use, so that starting up loads no large library. docs/architecture.md says how the packages
fit together.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from .checkout import find_packages_beside

if TYPE_CHECKING:
    from .audit.findings import Audit
    from .audit.table_audit import audit_table
    from .catalog.lookup import load_system
    from .claims.checking import ClaimReport, check_claims
    from .errors import InputError, InternalError, NotApplicable, TooLarge
    from .explanation.request import explain
    from .explanation.results import Explanation, ExplanationReport
    from .formats.graphs.systems import from_networkx
    from .formats.options import ReadOptions
    from .formats.probabilities.values import read_probabilities
    from .formats.terms.entries import Table
    from .formats.terms.reading import parse_table, read_table
    from .formats.terms.writing import format_table
    from .fuzz.report import FuzzReport
    from .fuzz.request import fuzz_target
    from .inventory import list_available
    from .jobs.campaign import Campaign
    from .listing.checking import SetCheck, check_sets
    from .listing.commands import count_sets, list_sets
    from .listing.sides import on_side
    from .measures.exact_values import Reliability
    from .measures.reliability import reliability
    from .minimum.bounds import Bounds
    from .minimum.commands import Recheck, minimize, recheck
    from .minimum.records.regeneration import regenerate_records
    from .model.algorithm import Algorithm, Negation, Problem
    from .model.gates import from_gates
    from .model.minimal_sets import invert
    from .model.networks import from_edges
    from .model.system import System, from_sets
    from .model.terms import Form, Term
    from .oracle.faults import Fault
    from .reports.drawings import export_svg
    from .reports.exports import export_dimacs, export_python
    from .reports.figures import write_figure
    from .reports.formula_export import export_formula
    from .reports.paper_formats import write_table
    from .reports.paper_summary import write_summary
    from .reports.writing import write_report
    from .solver.solution import Solution, solve
    from .targets import Command
    from .targets.variants import Variant
    from .verification.baseline import save_baseline
    from .verification.comparison import Comparison
    from .verification.new_records import save_records
    from .verification.plan import verify
    from .verification.ranking import Standing
    from .verification.results import Interrupted, Verification
    from .verification.rows import Result

__version__ = "0.1.0"

find_packages_beside()

_MODULES = {
    "audit.table_audit": ("audit_table",),
    "audit.findings": ("Audit",),
    "catalog.lookup": ("load_system",),
    "claims.checking": ("ClaimReport", "check_claims"),
    "errors": ("InputError", "InternalError", "NotApplicable", "TooLarge"),
    "explanation.request": ("explain",),
    "explanation.results": ("Explanation", "ExplanationReport"),
    "formats.graphs.systems": ("from_networkx",),
    "formats.options": ("ReadOptions",),
    "formats.probabilities.values": ("read_probabilities",),
    "formats.terms.entries": ("Table",),
    "formats.terms.reading": ("parse_table", "read_table"),
    "formats.terms.writing": ("format_table",),
    "fuzz.report": ("FuzzReport",),
    "fuzz.request": ("fuzz_target",),
    "verification.baseline": ("save_baseline",),
    "jobs.campaign": ("Campaign",),
    "inventory": ("list_available",),
    "listing.checking": ("SetCheck", "check_sets"),
    "listing.commands": ("count_sets", "list_sets"),
    "listing.sides": ("on_side",),
    "measures.exact_values": ("Reliability",),
    "measures.reliability": ("reliability",),
    "minimum.records.regeneration": ("regenerate_records",),
    "verification.results": ("Interrupted", "Verification"),
    "verification.rows": ("Result",),
    "verification.comparison": ("Comparison",),
    "solver.solution": ("Solution", "solve"),
    "verification.plan": ("verify",),
    "verification.new_records": ("save_records",),
    "verification.ranking": ("Standing",),
    "reports.paper_formats": ("write_table",),
    "minimum.bounds": ("Bounds",),
    "minimum.commands": ("Recheck", "minimize", "recheck"),
    "model.algorithm": ("Algorithm", "Negation", "Problem"),
    "model.gates": ("from_gates",),
    "model.minimal_sets": ("invert",),
    "model.networks": ("from_edges",),
    "model.system": ("System", "from_sets"),
    "model.terms": ("Form", "Term"),
    "oracle.faults": ("Fault",),
    "reports.exports": ("export_dimacs", "export_python"),
    "reports.formula_export": ("export_formula",),
    "reports.drawings": ("export_svg",),
    "reports.writing": ("write_report",),
    "targets": ("Command",),
    "targets.variants": ("Variant",),
    "reports.figures": ("write_figure",),
    "reports.paper_summary": ("write_summary",),
}

__all__ = [
    "Algorithm",
    "Audit",
    "Bounds",
    "Campaign",
    "ClaimReport",
    "Command",
    "Comparison",
    "Explanation",
    "ExplanationReport",
    "Fault",
    "Form",
    "FuzzReport",
    "InputError",
    "InternalError",
    "Interrupted",
    "Negation",
    "NotApplicable",
    "Problem",
    "ReadOptions",
    "Recheck",
    "Reliability",
    "Result",
    "SetCheck",
    "Solution",
    "Standing",
    "System",
    "Table",
    "Term",
    "TooLarge",
    "Variant",
    "Verification",
    "audit_table",
    "check_claims",
    "check_sets",
    "count_sets",
    "explain",
    "export_dimacs",
    "export_formula",
    "export_python",
    "export_svg",
    "format_table",
    "from_edges",
    "from_gates",
    "from_networkx",
    "from_sets",
    "fuzz_target",
    "invert",
    "list_available",
    "list_sets",
    "load_system",
    "minimize",
    "on_side",
    "parse_table",
    "read_probabilities",
    "read_table",
    "recheck",
    "regenerate_records",
    "reliability",
    "save_baseline",
    "save_records",
    "solve",
    "verify",
    "write_figure",
    "write_report",
    "write_summary",
    "write_table",
]


if not TYPE_CHECKING:  # Type checkers should still flag a name that does not exist.

    def __getattr__(name):
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f".{module}", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
