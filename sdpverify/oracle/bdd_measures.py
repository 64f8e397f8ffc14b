"""Exact measures read off a BDD."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from .diagram import Diagram, Node


def probability(diagram: Diagram, node: Node, chances: Sequence[Fraction]) -> Fraction:
    """The probability that ``node`` holds when component ``i`` is true with ``chances[i]``."""
    ordered = [chances[i] for i in diagram.order]
    up = [chance.numerator for chance in ordered]
    down = [chance.denominator - chance.numerator for chance in ordered]
    return Fraction(*_weight(diagram, node, up, down))


def state_count(diagram: Diagram, node: Node) -> int:
    """The number of states in which ``node`` holds. CUDD's own count is a float."""
    ones = [1] * len(diagram.order)
    return _weight(diagram, node, ones, ones)[0]


def counts_by_size(diagram: Diagram) -> list[int]:
    """For each k, how many true states have exactly k true components.

    A true component weighs a power of two above every count, so the digits of the total weight
    in that base are the counts.
    """
    size = len(diagram.order)
    shift = size + 1
    packed, _ = _weight(diagram, diagram.root, [1 << shift] * size, [1] * size)
    return [packed >> (shift * k) & ((1 << shift) - 1) for k in range(size + 1)]


def birnbaum(diagram: Diagram, chances: Sequence[Fraction]) -> list[Fraction]:
    """For each component, the probability that the system's value hangs on it."""
    return [
        probability(diagram, diagram.restricted(diagram.root, i, True), chances)
        - probability(diagram, diagram.restricted(diagram.root, i, False), chances)
        for i in range(len(chances))
    ]


def _weight(
    diagram: Diagram, root: Node, up: Sequence[int], down: Sequence[int]
) -> tuple[int, int]:
    """The weight of the states in which ``root`` holds, and that of all states."""
    totals = [true + false for true, false in zip(up, down, strict=True)]
    whole = math.prod(totals)
    # A node's value is its share of the whole. No level is met twice on a way down, so the value
    # of a child is always divisible by the total of its parent's level.
    value = {int(diagram.true): whole, int(diagram.false): 0}
    waiting = [root]
    while waiting:
        node = waiting[-1]
        if int(node) in value:
            waiting.pop()
            continue
        low, high = node.low, node.high
        if_false, if_true = value.get(int(low)), value.get(int(high))
        if if_false is None or if_true is None:
            waiting += (low, high)
            continue
        level = node.level
        share = (down[level] * if_false + up[level] * if_true) // totals[level]
        value[int(node)] = whole - share if node.negated else share
    return value[int(root)], whole
