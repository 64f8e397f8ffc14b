"""Computes the values that the HTML report of ``verify`` shows, for its template."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import cycle, groupby
from typing import Any, NamedTuple

import sdpverify
from sdpverify.verification.ranking import Standing
from sdpverify.verification.results import Result, Verification

from . import drawings, plots, verify_sheets
from .sheets import witness_text
from .system_facts import facts_of

_MOST_FAILURES = 60
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9")
"""From Okabe and Ito's palette, which colour-blind readers can tell apart."""
_DASHES = ("none", "7 3", "2 3")
_USERS_COLOURS = ("#000", "#d55e00")


class Stroke(NamedTuple):
    colour: str
    dashes: str
    width: float


def verify_values(run: Verification) -> dict[str, Any]:
    by_system: dict[str, dict[str, Result]] = {name: {} for name in run.systems}
    for result in run.results:
        by_system.setdefault(result.system, {})[result.algorithm] = result
    groups = {form: list(same) for form, same in groupby(run.ranking, key=lambda each: each.form)}
    wrong = [result for result in run.results if result.faults]
    return {
        "run": run,
        "version": sdpverify.__version__,
        "announcement": verify_sheets.record_lines(run),
        "verdict_lines": verify_sheets.summary(run),
        "warnings": [text for system in run.systems.values() for text in system.warnings],
        "ranking": verify_sheets.ranking_sheet(run),
        "groups": groups,
        "by_system": by_system,
        "facts": facts_of(run.systems.values()),
        "yardsticks": verify_sheets.yardsticks(run),
        "profiles": {form: _profile(run, group) for form, group in groups.items() if form},
        "strokes": {form: _strokes(run, group) for form, group in groups.items()},
        "problems": verify_sheets.problem_sheet(run),
        "failures": wrong[:_MOST_FAILURES],
        "failures_left": len(wrong[_MOST_FAILURES:]),
        "marked": partial(verify_sheets.marked, run),
        "provenance_note": verify_sheets.provenance_note(run, run.origins),
        "shade": _shade,
        "short": _short,
        "short_excess": _short_excess,
        "best_known_text": verify_sheets.best_known_text,
        "drawn": drawings.drawn,
        "witness_drawn": drawings.witness_drawn,
        "witness_text": witness_text,
    }


def _profile(run: Verification, group: Sequence[Standing]) -> plots.Profile:
    ratios: dict[str, list[float]] = {each.algorithm: [] for each in group}
    for result in run.results:
        if result.algorithm in ratios and result.ratio and result.system not in run.unranked:
            ratios[result.algorithm].append(result.ratio)
    return plots.performance_profile(ratios, len(run.ranked_systems))


def _strokes(run: Verification, group: Sequence[Standing]) -> dict[str, Stroke]:
    """A line style for each algorithm. Users' algorithms get thick lines in other colours."""
    ours = cycle(Stroke(colour, dashes, 1.8) for dashes in _DASHES for colour in _COLOURS)
    users = cycle(Stroke(colour, dashes, 3.5) for dashes in _DASHES for colour in _USERS_COLOURS)
    return {s.algorithm: next(users if run.origin(s.algorithm).is_users else ours) for s in group}


def _short(count: int) -> str:
    """A count that fits a cell of the heat map."""
    if count < 100_000:
        return f"{count:,}"
    return f"{count / 1e3:.0f}k" if count < 999_500 else f"{count / 1e6:.1f}M"


def _short_excess(result: Result) -> str:
    if result.ratio and result.ratio > 10:
        return f"×{result.ratio:,.0f}"
    return verify_sheets.excess_text(result).removesuffix(" known")


def _shade(result: Result) -> str:
    if result.ratio is None:
        return result.verdict
    if result.ratio == 1:
        return "minimal" if result.count == result.lower else "best"
    return "near" if result.ratio <= 1.1 else "far" if result.ratio <= 2 else "farthest"
