"""The statistics of two algorithms' term counts on the same systems, from SciPy.

They work on log ratios, so that a large system weighs no more than a small one. The test is
Wilcoxon's signed-rank test (1945), the interval is Efron's percentile bootstrap (1979), and several
tests are corrected by Holm's step-down method (1979), which SciPy lacks.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from scipy import stats

RESAMPLES = 9999
"""SciPy's default. It is named here so that an interval does not change with SciPy's version."""


def log_ratio(count: int, other: int) -> float:
    """Equal and reciprocal ratios get exactly the same size, so that the test sees them as tied."""
    return math.copysign(math.log(max(count, other) / min(count, other)), count - other)


def bootstrap_interval(logs: Sequence[float], seed: int) -> tuple[float, float] | None:
    """The 95% interval of the geometric mean. One system gives none."""
    if len(logs) < 2:
        return None
    sample = np.sort(logs)  # So that the order in which the systems were named plays no part.
    rng = np.random.default_rng(abs(seed))
    found = stats.bootstrap(
        (sample,), np.mean, n_resamples=RESAMPLES, batch=1000, method="percentile", rng=rng
    )
    low, high = map(math.exp, found.confidence_interval)
    return low, high


def signed_rank_test(logs: Sequence[float]) -> tuple[float, bool]:
    """The two-sided p, and whether the ranks lean towards fewer terms.

    Ties are dropped, as Wilcoxon did. That is done first: otherwise SciPy would count them when it
    chooses a method, and use the normal approximation for a handful of differences. For five wins
    among many ties that gives 0.043, where the exact p is 0.0625.
    """
    differences = np.array([each for each in logs if each])
    if not differences.size:
        return 1.0, False
    lean = np.sign(differences) @ stats.rankdata(np.abs(differences))
    return float(stats.wilcoxon(differences).pvalue), bool(lean < 0)


def holm(ps: Sequence[float]) -> list[float]:
    """Each p, adjusted so that the chance of any false finding among them stays at the level."""
    rising = sorted(range(len(ps)), key=ps.__getitem__)
    scaled = (min((len(ps) - rank) * ps[place], 1.0) for rank, place in enumerate(rising))
    adjusted = dict(zip(rising, accumulate(scaled, max), strict=True))
    return [adjusted[place] for place in range(len(ps))]
