"""Checks a lower bound on the number of terms that is proved by branch and bound.

Suppose that a form has fewer than ``bound`` terms. Each node of the tree, a ``Branch``, has weights
on states (see ``weights``). At a leaf they contradict that. Elsewhere they rule out the terms that
weigh too little to be in such a form, and the node splits on two states: they lie in one term, or
they do not (Ryan-Foster branching). docs/minimum.md has the proof.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sdpverify.errors import TooLarge
from sdpverify.model.bits import indices, scatter

from .weights import Refused, require_sound, truth_table

MOST_TERMS = 3_000_000
_BATCH_CELLS = 1 << 18

Terms = NDArray[np.uint16]
"""A column is a term: its true names, then its negated groups, of one name or more, then 0s."""
Pairs = frozenset[frozenset[int]]


class Branch(NamedTuple):
    """A branch without ``split`` is a leaf. Each of ``symmetries`` lists the names' images."""

    weights: Mapping[int, int]
    scale: int
    split: tuple[int, int] | None = None
    symmetries: Sequence[Sequence[int]] = ()


def check_branches(
    size: int, sets: Sequence[int], branches: Sequence[Branch], bound: int, grouped: bool
) -> None:
    """The branches come in preorder, "in one term" before "not in one term". Raises Refused."""
    waiting: list[tuple[Terms, Pairs, Pairs]] = [
        (all_terms(size, sets, grouped), frozenset(), frozenset())
    ]
    for branch in branches:
        if not waiting:
            raise Refused("a case belongs to no branch")
        terms, together, apart = waiting.pop()
        require_sound(sets, branch.weights, branch.scale)
        shortfalls = branch.scale - _weights_of(terms, branch.weights, branch.scale)
        if (shortfalls < 0).any():
            raise Refused("a term weighs more than the scale")
        spare = (bound - 1) * branch.scale - sum(branch.weights.values())
        if branch.split is None:
            if spare >= 0:
                raise Refused(f"a case leaves room for a form of {bound - 1} terms")
            continue
        terms = terms[:, shortfalls <= spare]
        pair = frozenset(branch.split)
        images = {pair}
        for symmetry in branch.symmetries:
            _require_symmetry(size, symmetry, frozenset(frozenset([s]) for s in sets))
            _require_symmetry(size, symmetry, together)
            _require_symmetry(size, symmetry, apart)
            images.add(frozenset(scatter(state, symmetry) for state in pair))
        require_sound(sets, dict.fromkeys(pair, 1), 1)
        both = np.any([holds(terms, each).all(axis=0) for each in images], axis=0)
        alike = np.equal(*holds(terms, branch.split))
        waiting.append((terms[:, ~both], together, apart | images))
        waiting.append((terms[:, alike], together | {pair}, apart))
    if waiting:
        raise Refused("a case is missing")


def _require_symmetry(size: int, symmetry: Sequence[int], kept: Pairs) -> None:
    if sorted(symmetry) != list(range(size)) or kept != {
        frozenset(scatter(state, symmetry) for state in each) for each in kept
    }:
        raise Refused("a symmetry does not keep the system, or the choices that lead to its case")


def holds(terms: Terms, states: Collection[int]) -> NDArray[np.bool_]:
    """Whether each term (a column) is true in each state (a row)."""
    down = ~np.array(list(states), np.uint16)[:, None]
    result: NDArray[np.bool_] = terms[0] & down == 0
    for groups in terms[1:]:
        result &= (groups & down != 0) | (groups == 0)
    return result


def _weights_of(terms: Terms, weights: Mapping[int, int], scale: int) -> NDArray[np.int64]:
    small = scale + sum(map(abs, weights.values())) < 1 << 63
    sums = np.zeros(terms.shape[1], np.int64 if small else object)
    states, step = list(weights), 1 + _BATCH_CELLS // (len(sums) + 1)
    for batch in (states[start : start + step] for start in range(0, len(states), step)):
        sums += np.array([weights[state] for state in batch], sums.dtype) @ holds(terms, batch)
    return sums


def all_terms(size: int, sets: Sequence[int], grouped: bool) -> Terms:
    """Every term within the system: one for each true state and each way to negate other names."""
    blocks, count = [np.zeros((size + 1, 0), np.uint16)], 0
    for least in np.flatnonzero(truth_table(size, sets)).tolist():
        names = indices((1 << size) - 1 ^ least)
        ways = _ways(len(names), grouped)
        count += ways.shape[1]
        _require_few(count)
        block = np.zeros((size + 1, ways.shape[1]), np.uint16)
        block[0] = least
        for place, name in enumerate(names):
            block[1 : len(names) + 1] |= (ways >> place & 1) << name
        blocks.append(block)
    terms = np.concatenate(blocks, axis=1)
    return terms[: 1 + np.count_nonzero(terms[1:].any(axis=1))]


@cache
def _ways(count: int, grouped: bool) -> Terms:
    """Every way to negate some of ``count`` names, each as a column of groups.

    The last name stays free, starts the next group, or in MVI joins one that is there.
    """
    if not count:
        return np.zeros((0, 1), np.uint16)
    before = np.pad(_ways(count - 1, grouped), ((0, 1), (0, 0)))
    _require_few(2 * before.shape[1])
    groups, found = np.count_nonzero(before, axis=0), [before]
    for place in range(count):
        wider = before[:, groups >= place if grouped else groups == place]
        wider[place] |= 1 << count - 1
        found.append(wider)
    return np.concatenate(found, axis=1)


def _require_few(count: int) -> None:
    if count > MOST_TERMS:
        raise TooLarge(f"cases can be checked on at most {MOST_TERMS:,} possible terms")
