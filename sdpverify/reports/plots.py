"""Computes the curves of the performance profiles in the HTML report of ``verify``.

Dolan and Moré, "Benchmarking optimization software with performance profiles", Mathematical
Programming 91 (2002). An algorithm's curve is the share of the systems on which it is within a
factor of the best. Here the best is the best known, so no curve depends on the other algorithms.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

_WIDTH, _HEIGHT = 370, 260
_FACTORS = (1, 1.02, 1.05, 1.1, 1.2, 1.3, 1.5, 2, 3, 4, 5)
"""The possible ticks of the x axis. It goes no further, or the best curves would be cramped."""
_TICK_ROOM = 28


class Profile(NamedTuple):
    """``curves`` has an SVG path for each algorithm."""

    width: int
    height: int
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    curves: dict[str, str]


def performance_profile(ratios: Mapping[str, Sequence[float]], systems: int) -> Profile:
    """The curves. That of an algorithm with fewer ``ratios`` than ``systems`` stays below 100%."""
    worst = max((ratio for own in ratios.values() for ratio in own), default=1)
    end = next((factor for factor in _FACTORS if factor > worst), _FACTORS[-1])

    def x(factor: float) -> float:
        return round(_WIDTH * math.log(factor) / math.log(end), 1)

    def y(share: float) -> float:
        return round(_HEIGHT * (1 - share), 1)

    curves = {}
    for name, own in ratios.items():
        above = sorted(ratio for ratio in own if 1 < ratio <= end)
        at_best = own.count(1)
        steps = (f"H{x(r)}V{y(done / systems)}" for done, r in enumerate(above, at_best + 1))
        curves[name] = f"M0 {y(at_best / systems)}{''.join(steps)}H{_WIDTH}"
    x_ticks = [(0.0, "1")]
    for factor in _FACTORS:
        if factor <= end and x(factor) - x_ticks[-1][0] >= _TICK_ROOM:
            x_ticks.append((x(factor), f"{factor:g}"))
    y_ticks = [(y(share / 100), f"{share}%") for share in range(0, 101, 25)]
    return Profile(_WIDTH, _HEIGHT, x_ticks, y_ticks, curves)
