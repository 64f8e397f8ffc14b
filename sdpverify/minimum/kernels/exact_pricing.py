"""Finds the terms with the highest ratio of weight to cost, by branch and bound.

This is the exact pricing step of ``sparse_lp``. A term's weight is the sum of the dual values of
the states that it covers, and its cost the product of the ``sizes`` of the names that it negates.

A node is a partial term. It holds the weighted states that it admits, sorted, with the names
decided so far struck out and equal states added up. Its bound is the positive weight among them.
The highest undecided name is made free, true or false, or is joined by a lower name to start a
group. While a group grows, the highest name stands for "all of the group so far". It prunes by the
rules of ``certificates.term_sweep``, in docs/minimum.md, but shares no code with that.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .compiled import compiled
from .term_arrays import Floats, Masks, renamed

_START, _END, _OPEN, _GROUP, _COST, _TERM = range(6)
"""The fields of a node. Those from ``_TERM`` on are its partial term."""
_STEPS_PER_NODE = 8
"""A step is one look at one state, and the rest of a node takes about this many."""


class Found(NamedTuple):
    """``complete`` says that the search ran to its end, so that the best term is among these."""

    terms: Masks
    ratios: Floats
    complete: bool


def best_terms(
    states: Masks,
    weights: Floats,
    sizes: Floats,
    fixed: int,
    floor: float,
    room: tuple[int, int],
    effort: float,
) -> Found:
    """Terms with ``fixed`` true whose ratio is above ``floor`` > 0.

    ``room`` is the shape of the array for them. The search gives up after ``effort`` steps.
    """
    names = np.array([i for i in range(len(sizes)) if not fixed >> i & 1], np.int64)
    images = np.zeros(len(sizes), np.int64)
    images[names] = 1 << np.arange(len(names))
    keys = renamed(states, images)
    order = np.argsort(keys)
    # The stack has a level for each name, with a node for each role: in MVI, for each group too.
    children = (len(names) + 1) * (len(names) + 3 if room[1] > 2 else 3) + 3
    all_keys, all_weights = np.empty(children * len(keys), np.int64), np.empty(children * len(keys))
    all_keys[: len(keys)], all_weights[: len(keys)] = keys[order], weights[order]
    nodes = np.zeros((children, _TERM + room[1]), np.int64)
    nodes[0, :_TERM] = (0, len(keys), (1 << len(names)) - 1, 0, 1)
    terms, ratios = np.zeros(room, np.int64), np.full(room[0], float(floor))
    complete = _search(all_keys, all_weights, sizes[names], nodes, terms, ratios, float(effort))
    terms = renamed(terms[ratios > floor], 1 << names)
    terms[:, 0] |= fixed
    return Found(terms, ratios[ratios > floor], complete)


@compiled
def _search(
    keys: Masks,
    weights: Floats,
    sizes: Floats,
    nodes: Masks,
    terms: Masks,
    ratios: Floats,
    effort: float,
) -> bool:
    """``nodes`` is a stack, as are their states. ``ratios`` is a heap, with the lowest on top."""
    node, depth, grouped = nodes[0].copy(), 1, terms.shape[1] > 2
    while depth and effort > 0:
        depth -= 1
        for field in range(len(node)):
            node[field] = nodes[depth, field]
        start, end, names, group = node[_START], node[_END], node[_OPEN], node[_GROUP]
        effort -= end - start + _STEPS_PER_NODE
        position = _highest_position(names, len(sizes))
        bit = 1 << position
        middle, low_gain, low_loss, high_gain, high_loss = _halves(keys, weights, start, end, bit)
        floor = ratios[0] * node[_COST]
        if low_gain + high_gain <= floor:
            continue
        if not (low_loss or high_loss):
            if not group:
                _keep(terms, ratios, node[_TERM:], (low_gain + high_gain) / node[_COST])
            continue
        top = end
        # Making the name false or true is of use only if that shuts out a negative weight.
        if high_loss and low_gain > floor * sizes[position]:
            last, _ = _add(keys, weights, start, middle, 0, 0, bit, top)
            child = _push(nodes, depth, node, top, last, names ^ bit)
            child[_COST] *= int(sizes[position])
            _negate(child, group, bit)
            top, depth = last, depth + 1
        if not group and low_loss and high_gain > floor:
            last, _ = _add(keys, weights, middle, end, 0, 0, bit, top)
            _push(nodes, depth, node, top, last, names ^ bit)[_TERM] |= bit
            top, depth = last, depth + 1
        if not group and _may_be_free(low_gain, low_loss, high_gain, high_loss, sizes[position]):
            last, gain = _add(keys, weights, start, middle, middle, end, bit, top)
            if gain > floor:
                _push(nodes, depth, node, top, last, names ^ bit)
                top, depth = last, depth + 1
        joiners = _joiners(names, group, bit) if grouped and min(high_gain, -high_loss) > 0 else 0
        while joiners:
            other = joiners & -joiners
            joiners ^= other
            effort -= end - start
            last = _join(keys, weights, start, middle, end, bit, other, top, floor)
            if last > top:
                _push(nodes, depth, node, top, last, names ^ other)[_GROUP] = group | other
                top, depth = last, depth + 1
    return depth == 0


@compiled
def _highest_position(names: int, size: int) -> int:
    position = size - 1
    while position > 0 and not names >> position:
        position -= 1
    return position


@compiled
def _halves(
    keys: Masks, weights: Floats, start: int, end: int, bit: int
) -> tuple[int, float, float, float, float]:
    """Where the states with ``bit`` start; and the positive and negative weight in each half."""
    middle = start
    low_gain = low_loss = high_gain = high_loss = 0.0
    while middle < end and not keys[middle] & bit:
        low_gain += max(weights[middle], 0.0)
        low_loss += min(weights[middle], 0.0)
        middle += 1
    for s in range(middle, end):
        high_gain += max(weights[s], 0.0)
        high_loss += min(weights[s], 0.0)
    return middle, low_gain, low_loss, high_gain, high_loss


@compiled
def _may_be_free(
    low_gain: float, low_loss: float, high_gain: float, high_loss: float, cost: float
) -> bool:
    """False if one value of the name has only negative weights, and the other adds no cost."""
    return not ((low_loss and not low_gain) or (high_loss and not high_gain and cost == 1))


@compiled
def _joiners(names: int, group: int, bit: int) -> int:
    """The open names that may join the group: those below all that it has."""
    return names & ((group & -group or bit) - 1)


@compiled
def _negate(node: Masks, group: int, bit: int) -> None:
    """Add the negated name to the node's term, or the group that it closes."""
    place = _TERM + 2 if group else _TERM + 1
    while group and node[place]:
        place += 1
    node[place] |= group | bit


@compiled
def _push(nodes: Masks, depth: int, parent: Masks, start: int, end: int, names: int) -> Masks:
    child: Masks = nodes[depth]
    for field in range(_COST, len(parent)):
        child[field] = parent[field]
    child[_START], child[_END], child[_OPEN], child[_GROUP] = start, end, names, 0
    return child


@compiled
def _add(
    keys: Masks, weights: Floats, a: int, a_end: int, b: int, b_end: int, bit: int, top: int
) -> tuple[int, float]:
    """Write the sum of two sorted runs, without ``bit``, at ``top``. Returns its end and gain."""
    gain, beyond = 0.0, 1 << 62
    while a < a_end or b < b_end:
        one = keys[a] & ~bit if a < a_end else beyond
        other = keys[b] & ~bit if b < b_end else beyond
        weight = (weights[a] if one <= other else 0.0) + (weights[b] if other <= one else 0.0)
        keys[top], weights[top] = min(one, other), weight
        gain += max(weight, 0.0)
        top += weight != 0
        a += one <= other
        b += other <= one
    return top, gain


@compiled
def _join(
    keys: Masks,
    weights: Floats,
    start: int,
    middle: int,
    end: int,
    bit: int,
    other: int,
    top: int,
    floor: float,
) -> int:
    """Write the states with ``bit`` standing for itself and ``other``; none if that is no use."""
    gains = loses = False
    for s in range(middle, end):
        gains |= (weights[s] > 0) & (keys[s] & other == 0)
        loses |= (weights[s] < 0) & (keys[s] & other != 0)
    if not (gains and loses):
        return top
    # Sort into four runs by the two names, in spare room. Three of them add up to the low half.
    count, both = end - start, bit | other
    first = top + 2 * count
    second = _select(keys, weights, start, middle, other, 0, first)
    third = _select(keys, weights, start, middle, other, other, second)
    last = _select(keys, weights, middle, end, other, 0, third)
    partial, _ = _add(keys, weights, first, second, second, third, both, top + count)
    half, _ = _add(keys, weights, top + count, partial, third, last, both, top)
    last = _select(keys, weights, middle, end, other, other, half)
    # The high half counts only together with the low one.
    bound, low = 0.0, top
    for s in range(top, half):
        bound += max(weights[s], 0.0)
    for s in range(half, last):
        while low < half and keys[low] < keys[s] ^ bit:
            low += 1
        under = weights[low] if low < half and keys[low] == keys[s] ^ bit else 0.0
        bound += max(weights[s] + min(under, 0.0), 0.0)
    return last if bound > floor else top


@compiled
def _select(
    keys: Masks, weights: Floats, start: int, end: int, bit: int, value: int, top: int
) -> int:
    for s in range(start, end):
        keys[top], weights[top] = keys[s] & ~bit, weights[s]
        top += keys[s] & bit == value
    return top


@compiled
def _keep(terms: Masks, ratios: Floats, term: Masks, ratio: float) -> None:
    place = 0
    while 2 * place + 1 < len(ratios):
        left, right = 2 * place + 1, min(2 * place + 2, len(ratios) - 1)
        child = right if ratios[right] < ratios[left] else left
        if ratios[child] >= ratio:
            break
        ratios[place] = ratios[child]
        for field in range(len(term)):
            terms[place, field] = terms[child, field]
        place = child
    ratios[place] = ratio
    for field in range(len(term)):
        terms[place, field] = term[field]
