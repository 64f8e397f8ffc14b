"""Checks that no term weighs more than a certificate's scale, by an exact search of all terms.

A term's weight is the sum of the weights of the states that it covers. It implies the system
exactly when its true names hold a minimal set. For each set, the other names are decided one at a
time; those not yet decided are *open*. A partial term is kept as what it could still cover: the
weight of each state of the open names. It is dropped once its positive weights cannot exceed the
scale, or when another choice for the same name is at least as good whatever follows.
docs/minimum.md has the rules. Partial terms with equally many open names go through NumPy together.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from sdpverify.model.bits import indices

_BATCH_CELLS = 1 << 18

Array = Any
"""Of machine integers where nothing can overflow, and of Python's own otherwise."""


class Stage(NamedTuple):
    """The open names of some partial terms. Bit i of a state is one, and a class of ``sizes[i]``.

    If ``joinable`` is not 0, a negated group is being built. Bit 0 then says that all its names so
    far are true, and the bits from ``joinable`` up can still join it.
    """

    sizes: tuple[int, ...]
    joinable: int = 0


class Batch(NamedTuple):
    """``table[s, t]`` is the weight of ``states[s]``, which are sorted, in partial term t.

    ``limits[t]`` is the scale times the sizes of the names that t has negated so far.
    """

    states: Array
    table: Array
    limits: Array


def some_term_exceeds(
    sets: Sequence[int], sizes: Sequence[int], weights: Mapping[int, int], scale: int, grouped: bool
) -> bool:
    """Whether a term weighs more than ``scale`` times the sizes of the names that it negates."""
    pools: dict[Stage, list[Batch]] = {}
    for stage, batch in _starts(sets, sizes, weights, scale):
        pools.setdefault(stage, []).append(batch)
    cells = dict.fromkeys(pools, 0)
    while pools:
        # Stages with more open names go first, so that the later ones gather large batches.
        # To bound the memory, a stage that is over the batch size goes at once.
        full = [stage for stage in pools if cells[stage] > _BATCH_CELLS]
        stage = min(full, key=_width) if full else max(pools, key=_width)
        if not stage.sizes:
            return True
        batch, rest = _next_batch(pools.pop(stage), len(stage.sizes))
        if rest:
            pools[stage] = rest
        cells[stage] = sum(each.table.size for each in rest)
        for later, child in _children(stage, batch, grouped):
            pools.setdefault(later, []).append(child)
            cells[later] = cells.get(later, 0) + child.table.size
    return False


def _width(stage: Stage) -> int:
    return len(stage.sizes)


def _starts(
    sets: Sequence[int], sizes: Sequence[int], weights: Mapping[int, int], scale: int
) -> Iterator[tuple[Stage, Batch]]:
    """For each set, the weighted states that hold it, over the names in which those differ."""
    # No sum passes this, and a limit that is kept is below it before it is multiplied.
    most = sum(map(abs, weights.values())) * max(sizes, default=1)
    exact = np.int32 if most < 1 << 31 else np.int64 if most < 1 << 63 else object
    order = sorted(state for state, weight in weights.items() if weight)
    states = np.array(order, np.int64 if len(sizes) < 63 else object)
    values = np.array([weights[state] for state in order], exact)
    for members in sets:
        above = states & members == members
        own, column = states[above], values[above, None]
        if int(_gain(column)[0]) > scale:
            names = indices(int(np.bitwise_or.reduce(own) ^ np.bitwise_and.reduce(own)))
            packed = sum(((own >> i & 1) << place for place, i in enumerate(names)), 0 * own)
            batch = Batch(packed, column, np.array([scale], exact))
            yield Stage(tuple(sizes[i] for i in names)), batch


def _next_batch(pool: list[Batch], width: int) -> tuple[Batch, list[Batch]]:
    """Some of the pool as one batch, neither too large nor mostly zeros, and the rest."""
    taken = [pool.pop()]
    states, table, limits = taken[0]
    if table.size > 2 * _BATCH_CELLS and (half := len(limits) // 2):
        pool.append(Batch(states, table[:, half:], limits[half:]))
        return Batch(states, table[:, :half], limits[:half]), pool
    cells, count = table.size, len(limits)
    while pool and cells < _BATCH_CELLS:
        wider = states if len(states) >> width else np.union1d(states, pool[-1].states)
        cells += pool[-1].table.size
        if len(wider) * (count + len(pool[-1].limits)) > 2 * cells + 10_000:
            break
        taken.append(pool.pop())
        states, count = wider, count + len(taken[-1].limits)
    if len(taken) == 1:
        return taken[0], pool
    table, start = np.zeros((len(states), count), table.dtype), 0
    for each in taken:
        rows = np.searchsorted(states, each.states)
        table[rows, start : start + len(each.limits)] = each.table
        start += len(each.limits)
    return Batch(states, table, np.concatenate([each.limits for each in taken])), pool


def _gain(table: Array) -> Array:
    return np.maximum(table, 0).sum(axis=0, dtype=table.dtype)


def _halves(states: Array, table: Array, bit: int) -> tuple[Array, Array, Array]:
    """The states without a bit, and their weights with it false and with it true."""
    rest = (states >> bit + 1 << bit) | (states & (1 << bit) - 1)
    merged, rows = np.unique(rest, return_inverse=True)
    both = np.zeros((2, len(merged), table.shape[1]), table.dtype)
    both[(states >> bit & 1).astype(int), rows] = table
    return merged, both[0], both[1]


def _children(stage: Stage, batch: Batch, grouped: bool) -> Iterator[tuple[Stage, Batch]]:
    """The partial terms that decide one more name, and that can still exceed their limits."""
    states, low, high = _halves(batch.states, batch.table, 0)
    size, limits, later = stage.sizes[0], batch.limits, Stage(stage.sizes[1:])
    low_gain, high_gain = _gain(low), _gain(high)
    low_loses, high_loses = low.min(axis=0) < 0, high.min(axis=0) < 0
    options = [(low, limits * size, high_loses & (low_gain > limits * size))]
    if not stage.joinable:
        free = low + high
        worse = (low_loses & (low_gain == 0)) | (high_loses & (high_gain == 0) & (size == 1))
        options.append((high, limits, low_loses & (high_gain > limits)))
        options.append((free, limits, ~worse & (_gain(free) > limits)))
    for table, own_limits, kept in options:
        if kept.any():
            yield later, _kept(states, table, own_limits, kept)
    if grouped and (kept := high_loses & (high_gain > 0)).any():
        low, high, limits = low.compress(kept, 1), high.compress(kept, 1), limits[kept]
        for bit in range(max(stage.joinable, 1), len(stage.sizes)):
            if child := _joined(states, low, high, limits, bit - 1):
                yield Stage(later.sizes, bit), child


def _joined(states: Array, low: Array, high: Array, limits: Array, bit: int) -> Batch | None:
    """The partial terms once name ``bit`` has joined the group; None if all are dropped.

    ``high`` has the weights where the group so far is all true, and ``low`` those where it is not.
    """
    merged, let_in, shut_out = _halves(states, high, bit)
    _, one, other = _halves(states, low, bit)
    covered = one + other + let_in
    useful = (let_in.max(axis=0) > 0) & (shut_out.min(axis=0) < 0)
    # What the group shuts out so far can come back only along with what it covers.
    kept = useful & (_gain(covered + np.maximum(shut_out, 0)) > limits)
    if not kept.any():
        return None
    table = np.stack([covered.compress(kept, 1), shut_out.compress(kept, 1)], axis=1)
    paired = np.stack([2 * merged, 2 * merged + 1], axis=1).ravel()
    return Batch(paired, table.reshape(len(paired), -1), limits[kept])


def _kept(states: Array, table: Array, limits: Array, kept: Array) -> Batch:
    table = table.compress(kept, 1)
    used = (table != 0).any(axis=1) if len(states) > 256 else slice(None)
    return Batch(states[used], table[used], limits[kept])
