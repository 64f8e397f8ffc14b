"""Computes the values that the HTML report of ``verify`` shows, for its template."""

from __future__ import annotations

from functools import partial
from itertools import cycle, groupby
from typing import Any, NamedTuple

import sdpverify
from sdpverify.verification.results import Verification
from sdpverify.verification.rows import Result

from . import comparison_sheets, drawings, plots, verify_sheets
from .colours import colours_of
from .sheets import witness_text
from .system_facts import facts_of

_MOST_FAILURES = 60
_PLOT_WIDTH, _PLOT_HEIGHT = 370, 260
_DASHES = ("none", "7 3", "2 3")
_LONGEST_KEY = 40


class Curve(NamedTuple):
    path: str
    dashes: str
    name: str


class Plot(NamedTuple):
    """A performance profile in the units of its SVG."""

    width: int
    height: int
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    curves: dict[str, Curve]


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
        "profiles": {form: _plot(run, each) for form, each in plots.profiles(run).items()},
        "axis_labels": (plots.X_LABEL, plots.Y_LABEL),
        "colours": colours_of(run),
        "comparison": comparison_sheets.comparison_sheet(run),
        "conclusions": comparison_sheets.conclusions(run),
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


def _plot(run: Verification, profile: plots.Profile) -> Plot:
    def x(place: float) -> float:
        return round(_PLOT_WIDTH * place, 1)

    def y(share: float) -> float:
        return round(_PLOT_HEIGHT * (1 - share), 1)

    curves = {}
    for dashes, (name, (first, *rises)) in zip(cycle(_DASHES), profile.curves.items()):
        steps = "".join(f"H{x(place)}V{y(share)}" for place, share in rises)
        shown = verify_sheets.marked(run, name)
        if len(shown) > _LONGEST_KEY:  # Variants differ at either end.
            shown = f"{shown[: _LONGEST_KEY // 2]}…{shown[-_LONGEST_KEY // 2 :]}"
        curves[name] = Curve(f"M0 {y(first[1])}{steps}H{_PLOT_WIDTH}", dashes, shown)
    x_ticks = [(x(place), text) for place, text in profile.x_ticks]
    y_ticks = [(y(share), text) for share, text in plots.Y_TICKS]
    return Plot(_PLOT_WIDTH, _PLOT_HEIGHT, x_ticks, y_ticks, curves)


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
