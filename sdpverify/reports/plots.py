"""Computes performance profiles, for the page of ``verify`` and for the figure of a paper.

Dolan and Moré, "Benchmarking optimization software with performance profiles", Mathematical
Programming 91 (2002). An algorithm's curve is the share of the systems on which it is within a
factor of the best. Here the best is the best known, so no curve depends on the other algorithms.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sdpverify.model.terms import FormKind
from sdpverify.verification.results import Verification

X_LABEL, Y_LABEL = "Terms, as a multiple of the best known", "Share of systems"
_FACTORS = (1, 1.02, 1.05, 1.1, 1.2, 1.3, 1.5, 2, 3, 4, 5)
"""The possible ticks of the x axis. It goes no further, or the best curves would be cramped."""
_TICK_ROOM = 0.085
"""The least distance between two ticks, as a share of the axis."""


class Profile(NamedTuple):
    """Places on both axes run from 0 to 1, and the x axis is logarithmic.

    A curve is a staircase: each of its points gives the height from there on.
    """

    x_ticks: list[tuple[float, str]]
    curves: dict[str, list[tuple[float, float]]]


Y_TICKS = [(share / 100, f"{share}%") for share in range(0, 101, 25)]


def profiles(run: Verification) -> dict[FormKind, Profile]:
    """A profile for each form of the run, with the curves in the order of the ranking."""
    ratios: dict[str, list[float]] = {each.algorithm: [] for each in run.ranking}
    for result in run.results:
        if result.ratio and result.system not in run.unranked:
            ratios[result.algorithm].append(result.ratio)
    by_form: dict[FormKind, dict[str, list[float]]] = {}
    for each in run.ranking:
        if each.form:
            by_form.setdefault(each.form, {})[each.algorithm] = ratios[each.algorithm]
    systems = len(run.ranked_systems)
    return {form: performance_profile(own, systems) for form, own in by_form.items()}


def performance_profile(ratios: Mapping[str, Sequence[float]], systems: int) -> Profile:
    """The curves. That of an algorithm with fewer ``ratios`` than ``systems`` stays below 100%."""
    worst = max((ratio for own in ratios.values() for ratio in own), default=1)
    end = next((factor for factor in _FACTORS if factor > worst), _FACTORS[-1])
    curves = {}
    for name, own in ratios.items():
        rises = [1, *sorted(ratio for ratio in own if 1 < ratio <= end)]
        within = enumerate(rises, own.count(1))
        curves[name] = [(math.log(ratio, end), count / systems) for count, ratio in within]
    x_ticks = [(0.0, "1")]
    for factor in _FACTORS:
        if factor <= end and (place := math.log(factor, end)) - x_ticks[-1][0] >= _TICK_ROOM:
            x_ticks.append((place, f"{factor:g}"))
    return Profile(x_ticks, curves)
