"""Weighs every term of a system under integer weights, to find those that exceed their limits.

A term's *limit* is the scale times its cost, its *excess* is its weight less that, and its *least
state* has just its true names true. SVI terms are pruned by a bound. MVI terms are not: many
partial terms lie side by side instead, in *lanes*, for vector instructions.
"""

from __future__ import annotations

import math

import numpy as np

from sdpverify.model.contraction import Reduced

from .compiled import bit_count, compiled
from .tables import Flags, Table, product_weights, truth_table
from .term_arrays import Masks, width_of
from .threads import on_all_cores

_SHARING_NAMES, _MVI_SHARES = 4, 16
"""The work is shared out by the values of four names in SVI, and in as many parts in MVI."""
_LANES, _POOLED_NAMES = 264, 8
"""In MVI, partial terms are pooled once this few names are open. Their tables then take 512 kB,
and their rows are no power of two apart, which would make them collide in the cache."""
_SLOTS = 4000
"""For the heavy MVI terms of one part. Terms with the same least state differ much, so the heaviest
of each would be too few."""


def term_count(reduced: Reduced) -> float:
    """The terms within the system. With m false names, 2^m or Bell(m + 1) have one least state."""
    size = len(reduced.sizes)
    states = np.flatnonzero(truth_table(np.array(reduced.sets), size))
    bell = [1]
    for m in range(size + 1):
        bell.append(sum(math.comb(m, k) * bell[k] for k in range(m + 1)))
    each = np.array(bell[1:], float) if reduced.grouped else 2.0 ** np.arange(size + 1)
    return float(each[size - np.bitwise_count(states)].sum())


def heavy_terms(
    reduced: Reduced, inside: Flags, table: Table, scale: int
) -> tuple[Masks, Masks, Table]:
    """Under a ``table`` of state weights: some terms with an excess; those excesses; and for each
    least state the largest excess of any term.
    """
    by_state = np.zeros(len(table), np.int32)
    if not reduced.grouped:
        sizes, false = np.array(reduced.sizes), np.zeros_like(by_state)
        on_all_cores(
            lambda share: _sweep_svi(table, inside, sizes, scale, share, by_state, false),
            range(1 << _SHARING_NAMES),
        )
        states = np.flatnonzero(by_state)
        return np.column_stack([states, false[states]]), by_state[states].astype(np.int64), by_state
    products, states = product_weights(table.copy()), np.flatnonzero(inside)
    states = states[np.argsort(np.bitwise_count(states))]
    found = np.zeros((_MVI_SHARES, _SLOTS, 1 + width_of(reduced)), np.int64)
    on_all_cores(
        lambda i: _sweep_mvi(products, states[i::_MVI_SHARES].copy(), scale, by_state, found[i]),
        range(_MVI_SHARES),
    )
    found = found[found[:, :, -1] > 0]
    return found[:, :-1], found[:, -1], by_state


@compiled
def _sweep_svi(
    weights: Table,
    inside: Flags,
    sizes: Masks,
    scale: int,
    share: int,
    excesses: Table,
    false: Table,
) -> None:
    """Decide one name after another, depth first, and drop what cannot exceed its limit.

    A partial term has a table of the weight that it could still cover in each state of the open
    names. Its lower half is for the top name false, its upper half for true, their sum for absent.
    """
    size = len(sizes)
    tables, nodes = np.empty(2 * len(weights), np.int32), np.empty((2 * size + 3, 5), np.int64)
    for state in range(len(weights)):
        tables[len(weights) + state] = weights[state]
    depth = _push(nodes, 0, len(weights), size, 0, 0, scale)
    while depth:
        depth -= 1
        start, name, true = nodes[depth, 0], nodes[depth, 1] - 1, nodes[depth, 2]
        negated, limit = nodes[depth, 3], nodes[depth, 4]
        if name < 0:
            if tables[start] - limit > excesses[true]:
                excesses[true], false[true] = tables[start] - limit, negated
            continue
        bit, low_gain, high_gain, sum_gain = 1 << name, np.int64(0), np.int64(0), np.int64(0)
        for i in range(np.uint64(bit)):
            low, high = tables[np.uint64(start) + i], tables[np.uint64(start + bit) + i]
            both = tables[np.uint64(bit) + i] = np.int32(low + high)
            low_gain += max(low, np.int32(0))
            high_gain += max(high, np.int32(0))
            sum_gain += max(both, np.int32(0))
        # The bits of ``share`` say which of the first few names are true in this part of the work.
        must_be_true = (share >> (size - 1 - name)) & 1
        if high_gain > limit and (must_be_true or size - name > _SHARING_NAMES):
            depth = _push(nodes, depth, start + bit, name, true | bit, negated, limit)
        if inside[true | (bit - 1)] and not must_be_true:
            if low_gain > limit * sizes[name]:
                depth = _push(nodes, depth, start, name, true, negated | bit, limit * sizes[name])
            if sum_gain > limit:
                depth = _push(nodes, depth, bit, name, true, negated, limit)


@compiled
def _push(
    nodes: Masks, depth: int, start: int, names: int, true: int, false: int, limit: int
) -> int:
    nodes[depth, 0], nodes[depth, 1], nodes[depth, 2] = start, names, true
    nodes[depth, 3], nodes[depth, 4] = false, limit
    return depth + 1


@compiled
def _deposited(bits: int, places: int) -> int:
    """The low bits, moved to the places that are set."""
    result = 0
    while bits:
        result |= places & -places if bits & 1 else 0
        bits, places = bits >> 1, places & (places - 1)
    return result


_OPEN, _MOVE, _FACTOR = range(3)
"""A step of a path has its open names, its next move, and the group that its last move negated."""


@compiled
def _sweep_mvi(products: Table, states: Masks, scale: int, excesses: Table, found: Masks) -> None:
    """For each least state, go through all ways to form negated groups from its false names.

    A partial term with m open names has, in rows 2^m and up, its weight with each subset of them
    made true. ``begun`` has the pooled ones with their open names, ``found`` terms with an excess.
    """
    everything = len(products) - 1
    widest = bit_count(everything ^ states[0]) if len(states) else 0
    tables, path = np.empty((2 << widest, 1), np.int32), np.zeros((widest + 2, 3), np.int64)
    pools = np.empty((2 << _POOLED_NAMES, _LANES), np.int32)
    begun = np.zeros((_POOLED_NAMES + 1, _LANES, found.shape[1]), np.int64)
    counts = np.zeros(_POOLED_NAMES + 1, np.int64)
    for state in states:
        names, subset, depth = everything ^ state, 0, 0
        for row in range(1 << bit_count(names), 2 << bit_count(names)):
            tables[row, 0], subset = products[state | subset], (subset - names) & names
        path[0, _OPEN], path[0, _MOVE] = names, 0
        while depth >= 0:
            m = bit_count(path[depth, _OPEN])
            if m <= _POOLED_NAMES:
                for row in range(1 << m, 2 << m):
                    pools[row, counts[m]] = tables[row, 0]
                term = begun[m, counts[m]]
                term[:], term[0], term[-1] = 0, state, path[depth, _OPEN]
                _negate(term, path[:depth], everything)
                counts[m], depth = (counts[m] + 1) % _LANES, depth - 1
                if not counts[m]:
                    _finish(pools, m, begun[m], scale, excesses, found)
            depth = _next_child(tables, tables.shape[1], path, depth)
    for m in range(len(counts)):
        _finish(pools, m, begun[m, : counts[m]], scale, excesses, found)


@compiled
def _finish(pools: Table, m: int, begun: Masks, scale: int, excesses: Table, found: Masks) -> None:
    """Complete the partial terms of one pool, all in step. Each lane has a slot in ``found``."""
    tables, path = pools[: 2 << m].copy(), np.zeros((m + 2, 3), np.int64)
    best, first_slot = np.zeros(len(begun), np.int32), np.random.randint(_SLOTS - _LANES)
    best[:], path[0, _OPEN], depth = scale, (1 << m) - 1, 0 if len(begun) else -1
    while depth >= 0:
        left = bit_count(path[depth, _OPEN])
        if left <= 2 and not _may_exceed(tables, left, best):
            depth, left = depth - 1, 1
        for lane in range(0 if left else len(best)):
            if tables[1, lane] > best[lane]:
                best[lane], state, term = tables[1, lane], begun[lane, 0], found[first_slot + lane]
                excesses[state] = max(excesses[state], best[lane] - scale)
                if best[lane] - scale > term[-1]:
                    for place in range(len(term)):
                        term[place] = begun[lane, place]
                    _negate(term, path[:depth], term[-1])
                    term[-1] = best[lane] - scale
        depth = _next_child(tables, len(best), path, depth)


@compiled
def _may_exceed(tables: Table, names: int, best: Table) -> bool:
    """Whether some lane, with at most two open names, has a term that is heavier than its best."""
    most, zero = np.int32(0), np.int32(0)
    for lane in range(len(best) if names == 0 else 0):
        most = max(most, np.int32(tables[1, lane] - best[lane]))
    for lane in range(len(best) if names == 1 else 0):
        most = max(most, np.int32(tables[2, lane] - min(tables[3, lane], zero) - best[lane]))
    for lane in range(len(best) if names == 2 else 0):
        one, other, both = tables[5, lane], tables[6, lane], tables[7, lane]
        shut_out = min(min(one, other), min(both, zero), np.int32(one + other - both))
        most = max(most, np.int32(tables[4, lane] - shut_out - best[lane]))
    return bool(most > 0)


@compiled
def _next_child(tables: Table, lanes: int, path: Masks, depth: int) -> int:
    """Step to the next partial term, depth first, and return its depth; -1 after the last.

    A move negates the top open name together with some of the others. The last leaves it out.
    """
    half = 0
    while depth >= 0:
        half = (1 << bit_count(path[depth, _OPEN])) >> 1
        if half and path[depth, _MOVE] <= half:
            break
        depth -= 1
    if depth < 0:
        return depth
    # ``move`` has a bit for each lower open name. ``negated`` is all ones, or 0 for the last move.
    move, names = path[depth, _MOVE], path[depth, _OPEN]
    rest, subset, negated = (half - 1) & ~move, 0, np.int32(-(move < half))
    for row in range(1 << bit_count(rest), 2 << bit_count(rest)):
        target, whole = tables[row], tables[2 * half + subset]
        shut_out = tables[2 * half + (subset | move | half)]
        for lane in range(lanes):
            target[lane] = whole[lane] - (shut_out[lane] & negated)
        subset = (subset - rest) & rest  # The next larger subset.
    path[depth + 1, _OPEN], path[depth + 1, _MOVE] = _deposited(rest, names), 0
    path[depth, _MOVE], path[depth, _FACTOR] = move + 1, (names ^ path[depth + 1, _OPEN]) & negated
    return depth + 1


@compiled
def _negate(term: Masks, path: Masks, places: int) -> None:
    """Add the path's negated names and groups to the term. Its bit i is the i-th of ``places``."""
    for step in range(len(path)):
        factor = _deposited(path[step, _FACTOR], places)
        place = 2 if factor & (factor - 1) else 1
        while place > 1 and term[place]:
            place += 1
        term[place] |= factor
