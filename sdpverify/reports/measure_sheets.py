"""Turns the results of ``solve`` and ``reliability`` into the lines and tables that are shown."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from sdpverify.model.probability import decimal_text, fraction_text, outward_floats

from .sheets import Sheet, witness_text

if TYPE_CHECKING:
    from sdpverify.measures.bounds import Interval
    from sdpverify.measures.exact_values import Reliability
    from sdpverify.solver.solution import Solution

_EXACT_DIGITS = 100
_IMPORTANCE_HEADERS = (
    "component",
    "Birnbaum",
    "criticality",
    "diagnosis",
    "risk achievement",
    "risk reduction",
)


def _probability_lines(works: Fraction | None) -> list[str]:
    if works is None:
        return []
    return [f"Reliability:   {decimal_text(works)}", f"Unreliability: {decimal_text(1 - works)}"]


def _interval_line(measure: str, bounds: Interval) -> str:
    return "{} lies in [{!r}, {!r}]".format(measure, *outward_floats(*bounds))


def solution_lines(result: Solution) -> list[str]:
    so_far = " so far" if result.bounds is not None and result.form is None else ""
    size = f"{result.count} {result.kind} terms" if result.kind else "No terms"
    reduced = f" with --reduce {result.reduce}" if result.reduce else ""
    return [
        f"{size}{so_far} from {result.algorithm}{reduced} in {result.seconds:.3f} s",
        *(f"{f.kind}: {f.message} ({witness_text(result.system, f)})" for f in result.faults),
        *([_interval_line("The sum", result.bounds)] if result.bounds else []),
        *_probability_lines(result.reliability),
    ]


def reliability_lines(result: Reliability) -> list[str]:
    lines = _probability_lines(result.reliability)
    if result.reliability is None:
        low, high = result.bounds
        lines.append(_interval_line("The reliability", (low, high)))
        lines.append(_interval_line("The unreliability", (1 - high, 1 - low)))
    elif len(exact := fraction_text(result.reliability)) <= _EXACT_DIGITS:
        lines.append(f"Exactly:       {exact}")
    if result.polynomial is not None:
        powers = " + ".join(f"{c} p^{k}" for k, c in enumerate(result.polynomial) if c)
        lines.append(f"Polynomial:    {powers.replace('+ -', '- ') or 0}")
    return lines


def importance_sheet(result: Reliability) -> Sheet:
    ranked = sorted((result.importances or {}).items(), key=lambda each: -each[1].birnbaum)
    rows = [(name, *map(_measure_text, measures)) for name, measures in ranked]
    return Sheet("Importance for the system's failure", _IMPORTANCE_HEADERS, rows)


def _measure_text(value: Fraction | float | None) -> str:
    return decimal_text(value, 6) if isinstance(value, Fraction) else str(value or "undefined")


def failure_sheet(failure: Mapping[str, Fraction]) -> Sheet:
    """The probabilities that a result stands on; in one row, if they are all the same."""
    rows = [(name, decimal_text(fails)) for name, fails in failure.items()]
    if len(rows) > 1 and len(set(failure.values())) == 1:
        rows = [(f"each of the {len(rows):,}", rows[0][1])]
    note = "Components fail independently."
    return Sheet("Probabilities used", ("component", "probability of failing"), rows, note)
