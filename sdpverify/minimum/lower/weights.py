"""``Weights`` and ``Minor``: weights on states, which prove a lower bound on the number of terms.

If no term covers more than ``scale`` of weight, a disjoint form needs total / scale terms. A
``Minor`` holds such weights for a system with some components fixed.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Weights(NamedTuple):
    """Integer weights by state, under which no term weighs over ``scale`` times its cost.

    A term over series classes costs the number of terms over single names that it stands for.
    """

    by_state: dict[int, int]
    scale: int

    @property
    def total(self) -> int:
        return sum(self.by_state.values())

    @property
    def bound(self) -> int:
        return -(-self.total // self.scale)


class MinorWeights(NamedTuple):
    """The same for weights on minors, numbered as in a certificate. ``total`` is the system's."""

    by_minor: dict[int, int]
    symmetries: Sequence[Sequence[int]]
    scale: int
    total: int

    @property
    def bound(self) -> int:
        return -(-self.total // self.scale)


class Minor(NamedTuple):
    """Weights on the states of ``classes``, with ``true`` fixed true and all other names false."""

    true: int
    classes: Sequence[int]
    weights: Weights | MinorWeights
