"""The states of the frontier method, and how one step changes them all at once, in NumPy.

A state says which nodes in play are joined by the working links so far, and which of those blocks
hold a terminal. It is a column of labels, one for each place. A failed node has 0. Any other has
twice the first place of its block, counted from 1, plus 1 if the block holds a terminal. So equal
states have equal columns.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .sweep import Step

Labels = NDArray[np.uint8]
Numbers = NDArray[np.intp]

START: Labels = np.zeros((0, 1), np.uint8)
"""One state, with no node in play."""


class Moves(NamedTuple):
    """Where a step takes each state. The first four are numbers of old states.

    Those in ``if_false`` go on if the component is false, those in ``if_true`` if it is true, and
    those in ``either`` alike in both cases. In ``done``, a true component joins the last terminals.
    Every other case fails. Set the first three end to end and rearrange them by ``order``: each run
    from one of ``starts`` to the next is then one of the new states, which have the ``labels``.
    """

    if_false: Numbers
    if_true: Numbers
    either: Numbers
    done: Numbers
    order: Numbers
    starts: Numbers
    labels: Labels


class Factors(NamedTuple):
    """What a step multiplies a weight by, for each of the three branches of its Moves."""

    if_false: int
    if_true: int
    either: int


def moves(labels: Labels, step: Step) -> Moves:
    for place, is_terminal in step.entering:
        labels = _with_node(labels, place, is_terminal)
    nobody = np.zeros(0, np.intp)
    if len(step.ends) == 1:
        (place,), everyone = step.ends, np.arange(labels.shape[1])
        can_fail = everyone[(labels[place] & 1) == 0]  # If a terminal fails, so does the system.
        failed = labels.take(can_fail, axis=1)
        failed[place] = 0
        branches, done = [(can_fail, failed), (everyone, labels), (nobody, labels[:, :0])], nobody
    else:
        branches, done = _after_link(labels, step)
    (if_false, if_true, either), new = zip(
        *(_after_leaving(*b, step) for b in branches), strict=True
    )
    return Moves(if_false, if_true, either, done, *_merged(np.concatenate(new, axis=1)))


def _with_node(labels: Labels, place: int, is_terminal: bool) -> Labels:
    own = 2 * (place + 1)
    moved = labels + 2 * (labels >= own).view(np.uint8)
    return np.insert(moved, place, own + is_terminal, axis=0)


def _after_link(labels: Labels, step: Step) -> tuple[list[tuple[Numbers, Labels]], Numbers]:
    """The states and new labels of the three branches, and the states that are done."""
    one, other = (labels[place] for place in step.ends)
    matters = (one != other) & (one != 0) & (other != 0)
    either, changing = np.flatnonzero(~matters), np.flatnonzero(matters)
    before = labels.take(changing, axis=1)
    one, other = (before[place] for place in step.ends)
    both = np.minimum(one, other) | ((one | other) & 1)
    # As np.where, which is many times slower on bytes. They wrap around, so the sum is exact.
    joined = before + ((before == one) | (before == other)).view(np.uint8) * (both - before)
    if_true, done = changing, changing[:0]
    if step.can_finish:
        firsts = np.arange(3, 2 * step.width + 2, 2, dtype=np.uint8)[:, None]
        is_done = (joined == firsts).sum(axis=0, dtype=np.uint8) == 1  # One block has terminals.
        if_true, done, joined = changing[~is_done], changing[is_done], joined.compress(~is_done, 1)
    if_false = (changing[:0], before[:, :0]) if step.component is None else (changing, before)
    return [if_false, (if_true, joined), (either, labels.take(either, axis=1))], done


def _after_leaving(states: Numbers, labels: Labels, step: Step) -> tuple[Numbers, Labels]:
    """A node that leaves is first in its block only if all of that leaves. No terminal may."""
    kept = step.width - step.leaving
    if not step.leaving:
        return states, labels
    gone = labels[kept:]
    goes_on = ~((gone > 2 * kept + 1) & ((gone & 1) == 1)).any(axis=0)
    return states[goes_on], labels[:kept].compress(goes_on, axis=1)


def _digits(labels: Labels) -> Iterator[tuple[NDArray[np.uint16], int]]:
    """The rows as digits, each with its base. As many as fit 16 bits make one, which saves time."""
    digits, base = np.zeros(labels.shape[1], np.uint16), 1
    for place, row in enumerate(labels):
        own = 2 * place + 4
        if base * own >= 2**16:
            yield digits, base
            digits, base = np.zeros_like(digits), 1
        digits *= own
        digits += row
        base *= own
    yield digits, base


def _merged(labels: Labels) -> tuple[Numbers, Numbers, Labels]:
    """The order that sorts the columns, where each run of equal ones starts, and one of each."""
    keys, limit = np.zeros(labels.shape[1], np.uint64), 1
    for digits, base in _digits(labels):
        if limit * base >= 2**64:  # No room for another digit: number the keys so far from 0.
            distinct, numbers = np.unique(keys, return_inverse=True)
            keys, limit = numbers.astype(np.uint64), len(distinct)
        keys *= base
        keys += digits
        limit *= base
    order = keys.argsort(kind="stable")  # It gains from the long runs that are in order already.
    keys = keys[order]
    is_first = np.ones(len(keys), bool)
    is_first[1:] = keys[1:] != keys[:-1]
    starts = np.flatnonzero(is_first)
    return order, starts, labels.take(order[starts], axis=1)
