"""Checks a lower bound on the number of terms that is proved by integer weights on some states.

A term's weight is the sum over the states that it covers. If no term that implies the system weighs
more than ``scale``, a disjoint form needs at least (total weight) / scale terms, since its terms
share the total between them.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from sdpverify.errors import TooLarge

from .term_sweep import some_term_exceeds

MOST_TABULATED = 16


class Refused(Exception):
    """The certificate does not prove what it says."""


def proved_by_weights(
    sets: Sequence[int], sizes: Sequence[int], weights: Mapping[int, int], scale: int, grouped: bool
) -> int:
    """The bound for the system with these sets, in which bit i is a class of ``sizes[i]`` names."""
    require_sound(sets, weights, scale)
    if some_term_exceeds(sets, [1] * len(sizes) if grouped else sizes, weights, scale, grouped):
        raise Refused("a term weighs more than the scale")
    return max(0, -(-sum(weights.values()) // scale))


def proved_for_region(
    inside: Sequence[bool], weights: Mapping[int, int], scale: int, grouped: bool
) -> int:
    """The bound for any function, monotone or not, whose truth table is ``inside``.

    Each false state gets a weight so negative that no term that covers it can exceed the scale.
    """
    sink = -sum(map(abs, weights.values()))
    own = {state: weights.get(state, 0) for state, holds in enumerate(inside) if holds}
    sunk = dict.fromkeys(range(len(inside)), sink) | own
    proved_by_weights([0], [1] * (len(inside) - 1).bit_length(), sunk, scale, grouped)
    return max(0, -(-sum(own.values()) // scale))


def require_sound(sets: Sequence[int], weights: Mapping[int, int], scale: int) -> None:
    if scale <= 0:
        raise Refused("the scale must be positive")
    wide = max([0, *sets, *weights]) >> 63
    unexplained = np.array(list(weights), object if wide else np.int64)
    for members in sets:
        unexplained = unexplained[unexplained & members != members]
    if len(unexplained):
        raise Refused("a state in which the system is false has a weight")


def truth_table(size: int, sets: Sequence[int]) -> list[bool]:
    if size > MOST_TABULATED:
        raise TooLarge(f"all states can be listed for at most {MOST_TABULATED} components")
    states = np.arange(1 << size)
    inside = np.zeros(1 << size, dtype=bool)
    for members in sets:
        inside |= states & members == members
    return list(map(bool, inside))
