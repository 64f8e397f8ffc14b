"""Stores terms as rows of 64-bit masks for the compiled loops, and finds the states of each.

A row has the true names, the false names, and then the groups, padded with 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sdpverify.model.contraction import Reduced
from sdpverify.model.terms import Term

from .compiled import bit_count, compiled, lowest_position

Masks = NDArray[np.int64]
Floats = NDArray[np.float64]
Positions = NDArray[np.uint32]


class Incidence(NamedTuple):
    """Term j holds in the states ``rows[starts[j] : starts[j + 1]]``."""

    starts: Masks
    rows: Positions


def width_of(reduced: Reduced) -> int:
    return 2 + reduced.grouped * (len(reduced.sizes) // 2 + 1)


def as_array(terms: Sequence[Term], reduced: Reduced) -> Masks:
    array = np.zeros((len(terms), width_of(reduced)), np.int64)
    for row, term in zip(array, terms, strict=True):
        row[: 2 + len(term.groups)] = (term.true, term.false, *term.groups)
    return array


def as_terms(array: Masks) -> list[Term]:
    return [Term(row[0], row[1], tuple(sorted(filter(None, row[2:])))) for row in array.tolist()]


def costs_of(terms: Masks, reduced: Reduced) -> Floats:
    costs = np.ones(len(terms))
    for i, size in enumerate(reduced.sizes):
        if size > 1:
            costs[terms[:, 1] >> i & 1 == 1] *= size
    return costs


def fingerprints(terms: Masks) -> NDArray[np.uint64]:
    """Equal for equal terms, whatever the order of their groups. A collision only loses a term."""
    mixed = terms.astype(np.uint64)
    mixed[:, 0] += np.uint64(1 << 63)
    # Multiply and shift, by two odd constants of common 64-bit hashes. The first is 2^64 / phi.
    for odd in (0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93):
        mixed *= np.uint64(odd)
        mixed ^= mixed >> np.uint64(29)
    return np.asarray(mixed.sum(axis=1))


def renamed(masks: Masks, images: Masks) -> Masks:
    """The masks with the bits ``images[i]`` in place of bit i."""
    return _renamed(masks.ravel(), images).reshape(masks.shape)


@compiled
def _renamed(masks: Masks, images: Masks) -> Masks:
    result = np.empty(len(masks), np.int64)
    for i in range(len(masks)):
        rest, image = masks[i], 0
        while rest:
            image |= images[lowest_position(rest)]
            rest &= rest - 1
        result[i] = image
    return result


def planes_of(roles: Sequence[Masks], size: int) -> Masks:
    """``planes[role, name]`` has a bit for each item, set if its mask of that role has the name.

    The bits beyond the last item are all set.
    """
    planes = np.full((len(roles), size, -(-len(roles[0]) // 64)), -1, np.int64)
    for masks, own in zip(roles, planes, strict=True):
        _transpose(np.ascontiguousarray(masks), own)
    return planes


@compiled
def _transpose(masks: Masks, planes: Masks) -> None:
    for name in range(len(planes)):
        for word in range(planes.shape[1]):
            bits = 0
            for item in range(64 * word, min(64 * word + 64, len(masks))):
                bits |= (~masks[item] >> name & 1) << item % 64
            planes[name, word] = ~bits


def incidence(states: Masks, terms: Masks, size: int, free: Masks | None = None) -> Incidence:
    """Which of the states each term holds in, worked out 64 states at a time.

    With ``free``, they are minors, and ``states`` has their true names. A term is then listed for
    those in which its signed domination is 1, and with ``len(states)`` added where it is -1.
    """
    free = np.zeros_like(states) if free is None else np.ascontiguousarray(free)
    planes = planes_of((states, ~(states | free), free), size)
    starts, rows = np.zeros(len(terms) + 1, np.int64), np.empty(64 * len(terms), np.uint32)
    done = 0
    while (done := _list_rows(planes, free, terms, done, starts, rows)) < len(terms):
        rows = np.concatenate([rows, np.empty(len(rows) + len(states), np.uint32)])
    return Incidence(starts, rows[: starts[-1]])


@compiled
def _list_rows(
    planes: Masks, free: Masks, terms: Masks, first: int, starts: Masks, rows: Positions
) -> int:
    """Returns the term at which ``rows`` got too full."""
    size, words = planes.shape[1:]
    spare = np.empty((3, words), np.int64)
    excluded, has_false, has_free = spare[0], spare[1], spare[2]
    for j in range(first, len(terms)):
        count, term = starts[j], terms[j]
        if count + len(free) > len(rows):
            return j
        excluded[:] = 0
        absent = (1 << size) - 1 ^ term[0] ^ term[1]
        for group in term[2:]:
            if group:  # A negated group is 1 if it has a false name, and else -1 for its free ones.
                absent ^= group
                has_false[:], has_free[:] = 0, 0
                _add_planes(has_false, planes[1], group)
                _add_planes(has_free, planes[2], group)
                for w in range(words):
                    excluded[w] |= ~(has_false[w] ^ has_free[w])
        _add_planes(excluded, planes[0], term[1])
        _add_planes(excluded, planes[1], term[0])
        _add_planes(excluded, planes[2], absent)
        for w in range(words):
            rest = ~excluded[w]
            while rest:
                row = 64 * w + lowest_position(rest)
                negations = bit_count(term[1] & free[row])
                for place in range(2, len(term)):
                    negations += term[place] & free[row] != 0
                rows[count] = row + (negations & 1) * len(free)
                count += 1
                rest &= rest - 1
        starts[j + 1] = count
    return len(terms)


@compiled
def _add_planes(bits: Masks, planes: Masks, names: int) -> None:
    while names:
        name = lowest_position(names)
        for w in range(len(bits)):
            bits[w] |= planes[name, w]
        names &= names - 1


def term_sums(matrix: Incidence, by_row: Floats) -> Floats:
    """For each term, the sum over its rows."""
    padded = np.append(by_row[matrix.rows], 0.0)
    return np.where(np.diff(matrix.starts) > 0, np.add.reduceat(padded, matrix.starts[:-1]), 0.0)


def row_sums(matrix: Incidence, by_term: Floats, rows: int) -> Floats:
    """For each row, the sum over its terms."""
    spread = np.repeat(by_term, np.diff(matrix.starts))
    return np.bincount(matrix.rows, spread, rows).astype(np.float64)
