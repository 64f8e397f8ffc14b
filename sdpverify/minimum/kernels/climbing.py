"""Hill climbing for the columns and the rows of ``minor_lp``. A move gives one name a new role.

In an SVI term a name is false, true or absent, and in a minor it is true, false or free. The term's
signed domination in the minor is 0 if some name has the same place in both lists. Otherwise it is
1, times -1 for each name that is false in the term and free in the minor. So one search finds both
the terms that are heavy under weights on minors, and the minors that are heavy under weights on
terms. Its *walker* is of one kind, and its *items* of the other. MVI terms have a search of their
own, on a table.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .compiled import bit_count, compiled, lowest_position
from .tables import Flags, Table
from .term_arrays import Floats, Masks

Singles = NDArray[np.float32]

_LEAST_GAIN = 1e-3
"""A smaller one is not worth a step, and may be rounding."""
_LANES = 32
"""No programme has more names. A loop of fixed length compiles to a few vector instructions."""


@compiled
def climb(
    walkers: Masks,
    are_terms: bool,
    items: Masks,
    planes: Masks,
    weights: Singles,
    sizes: Floats,
    inside: Flags,
    most_moves: int,
) -> Floats:
    """Move each walker uphill, in place, and return its height.

    Walkers and items have a mask for each of their three roles. A term's height is its weight over
    its cost, and its true names stay ``inside`` the system. A minor's is its absolute weight.
    """
    heights, sums = np.zeros(len(walkers)), np.zeros((3, _LANES), np.float32)
    clashes = np.empty((2, planes.shape[2]), np.int64)
    own_sign, other_sign = (0, 2) if are_terms else (2, 0)
    for j in range(len(walkers)):
        walker = walkers[j]
        for _ in range(most_moves):
            weight = _weigh(walker, own_sign, items, planes, weights, clashes, sums)
            cost = 1.0
            for name in range(len(sizes) if are_terms else 0):
                cost *= sizes[name] if walker[0] >> name & 1 else 1.0
            height, moved, new_role = (weight / cost if are_terms else abs(weight)), 0, 0
            to_beat = height + _LEAST_GAIN
            for name in range(len(sizes)):
                bit, total = 1 << name, sums[0, name] + sums[1, name] + sums[2, name]
                others_cost = cost / sizes[name] if walker[0] & bit else cost
                for role in range(3):
                    value = total - sums[role, name]
                    value -= 2 * sums[other_sign, name] if role == own_sign else 0
                    new_cost = others_cost * (sizes[name] if role == 0 else 1.0)
                    value = value / new_cost if are_terms else abs(value)
                    if value > to_beat and (not are_terms or role == 1 or inside[walker[1] & ~bit]):
                        height, to_beat, moved, new_role = value, value, bit, role
            heights[j] = height
            if not moved:
                break
            for role in range(3):
                walker[role] = walker[role] & ~moved | (moved if role == new_role else 0)
    return heights


@compiled
def _weigh(
    walker: Masks,
    own_sign: int,
    items: Masks,
    planes: Masks,
    weights: Singles,
    clashes: Masks,
    sums: Singles,
) -> float:
    """The walker's weight. ``sums[role, name]`` becomes the signed weight of the items that give
    the name that role, and fit the walker in all other names. The ``planes`` find them quickly.
    """
    once, twice = clashes[0], clashes[1]
    once[:], twice[:], sums[:] = 0, 0, 0
    for name in range(planes.shape[1]):
        role = (walker[1] >> name & 1) + 2 * (walker[2] >> name & 1)
        for w in range(len(once)):
            twice[w] |= once[w] & planes[role, name, w]
            once[w] |= planes[role, name, w]
    total, signed = np.float32(0), walker[own_sign]
    first, second, third = walker[0], walker[1], walker[2]
    for w in range(len(once)):
        rest = ~twice[w]
        while rest:
            i = 64 * w + lowest_position(rest)
            rest &= rest - 1
            negated = signed & items[i, 2 - own_sign]
            weight = weights[i] * np.float32(1 - 2 * (bit_count(negated) & 1))
            clash = first & items[i, 0] | second & items[i, 1] | third & items[i, 2]
            if clash:
                role = (clash & second != 0) + 2 * (clash & third != 0)
                sums[role, lowest_position(clash)] += weight
            else:
                total += weight
                for role in (0, 2):
                    mask = np.int32(items[i, role])
                    for name in range(_LANES):
                        sums[role, name] += weight if mask & np.int32(1 << name) else np.float32(0)
    for name in range(planes.shape[1]):  # Complete the middle role, and undo the name's own sign.
        role = (second >> name & 1) + 2 * (third >> name & 1)
        clashing, sums[role, name] = sums[role, name], 0
        sums[1, name] = total - sums[0, name] - sums[2, name]
        sums[2 - own_sign, name] *= -1 if role == own_sign else 1
        sums[role, name] = clashing
    return float(total)


@compiled
def climb_grouped(terms: Masks, kicks: Masks, table: Table, inside: Flags, size: int) -> Floats:
    """Move each MVI term to a local maximum of its weight, in place, and return those weights.

    ``table`` has the weight of each product of true names. Each name in turn takes its best role.
    At first, those in the term's ``kicks`` must take another role than their own.
    """
    heights, factors = np.zeros(len(terms)), np.zeros(size + 1, np.int64)
    unions, joined = np.zeros(1 << size, np.int64), np.zeros(size + 3)
    for j in range(len(terms)):
        term, count, kicked = terms[j], 0, kicks[j]
        for name in range(size):
            factors[count] = term[1] & 1 << name
            count += factors[count] != 0
        for group in term[2:]:
            factors[count] = group
            count += group != 0
        true, name, unchanged, height = term[0], (lowest_position(kicked) if kicked else 0), 0, 0.0
        while unchanged < size:
            bit = 1 << name
            name, unchanged = (name + 1) % size, unchanged + 1
            if not inside[true & ~bit]:
                continue
            # The options are to join a factor, or at ``count`` and beyond: alone, absent, true.
            own = -1
            for f in range(count):
                own = f if factors[f] & bit else own
            if own >= 0:
                factors[own] ^= bit
                if not factors[own]:
                    count -= 1
                    factors[own], own = factors[count], count
            else:
                own = count + 1 + (true & bit != 0)
            true &= ~bit
            _weigh_options(table, true, factors, count, bit, unions, joined)
            joined[own] += -1e9 if kicked & bit else _LEAST_GAIN
            kicked &= ~bit
            best = 0
            for option in range(count + 3):
                best = option if joined[option] > joined[best] else best
            height, factors[count] = joined[best] - (best == own) * _LEAST_GAIN, 0
            if best <= count:
                factors[best] |= bit
            true |= bit if best == count + 2 else 0
            count += best == count
            unchanged = unchanged if best == own else 0
        term[:], place = 0, 2
        term[0], heights[j] = true, height
        for factor in factors[:count]:
            is_group = factor & (factor - 1) != 0
            term[place if is_group else 1] |= factor
            place += is_group
    return heights


@compiled
def _weigh_options(
    table: Table, true: int, factors: Masks, count: int, bit: int, unions: Masks, options: Floats
) -> None:
    """The term's weight with the name in each role, by multiplying out its negated factors."""
    unions[0], options[:] = true, 0
    for f in range(count):
        for i in range(1 << f):
            unions[(1 << f) + i] = unions[i] | factors[f]
    absent = present = 0.0
    for i in range(1 << count):
        sign = 1 - 2 * (bit_count(i) & 1)
        without, within = sign * table[unions[i]], sign * table[unions[i] | bit]
        absent, present, rest = absent + without, present + within, i
        while rest and within != without:
            options[lowest_position(rest)] += within - without
            rest &= rest - 1
    for f in range(count):
        options[f] += absent
    options[count], options[count + 1], options[count + 2] = absent - present, absent, present
