"""Simulated annealing of some terms of an MVI form. Every move keeps the states that they cover.

A move splits a term, or lets one term grow by a piece of another, by one of the two identities
r X + r ~X = r  and  r ~X + r X ~Y = r ~(X Y),  for products X and Y. What is left of the other
term is cut into pieces. For example,  a ~b  grows by the whole of  a b ~c  into  a ~(b c),  and as
nothing is left of the second term, the form is one shorter. A move that leaves several pieces
lengthens it, and is accepted by the Metropolis rule (Kirkpatrick, Gelatt and Vecchi 1983).

Here a term is a row of ``room``: its true names, its number of groups, and the groups, single names
included.
"""

from __future__ import annotations

import numpy as np

from sdpverify.model.bits import singles

from .compiled import compiled
from .term_arrays import Floats, Masks

_SPLIT_SHARE = 0.004
"""The share of moves that split a term. It is low because most of the others draw two terms that
cannot trade a piece."""
_LEAST_HEAT, _MOST_HEAT, _COLDEST = 0.25, 1.5, 0.12
"""Temperatures, in terms. A run starts between the first two, mostly near the first, and cools
geometrically to the third."""
_STAGES = 20
"""The number of temperatures in one run."""

_TRUE, _COUNT, _GROUPS = range(3)
"""The fields of a row. Those from ``_GROUPS`` on are its groups."""


def annealed(terms: Masks, size: int, draw: float, moves: int, seed: int) -> Masks:
    """The last of the shortest forms met. ``draw``, between 0 and 1, says how hot to start."""
    hottest = _LEAST_HEAT + (_MOST_HEAT - _LEAST_HEAT) * draw**3
    temperatures = np.geomspace(hottest, _COLDEST, _STAGES)
    # Room for three times the terms, for the pieces of one move, and for the two working rows.
    room = np.zeros((3 * len(terms) + 2 * size + 8, size + 3), np.int64)
    for row, (true, false, *padded) in zip(room, terms.tolist(), strict=False):
        groups = [*singles(false), *filter(None, padded)]
        row[: 2 + len(groups)] = (true, len(groups), *groups)
    best = room.copy()
    count = _anneal(room, len(terms), best, temperatures, moves // _STAGES, seed)
    result = np.zeros((count, terms.shape[1]), np.int64)
    for row, (true, used, *padded) in zip(result, best.tolist(), strict=False):
        groups = [group for group in padded[:used] if group & (group - 1)]
        row[: 2 + len(groups)] = (true, sum(padded[:used]) - sum(groups), *groups)
    return result


@compiled
def _anneal(
    room: Masks, count: int, best: Masks, temperatures: Floats, steps: int, seed: int
) -> int:
    np.random.seed(seed)
    # The last two rows hold the piece that changes hands, and the term that it makes.
    piece, grown, size = len(room) - 1, len(room) - 2, room.shape[1] - 3
    fewest, unsaved = count, False
    for step in range(steps * len(temperatures)):
        draw = np.random.random() * count  # One random number has digits enough for three.
        a, draw = int(draw), draw % 1 * count
        b, draw = int(draw), draw % 1
        if draw < _SPLIT_SHARE:
            b = a
            _draw_piece(room, a, grown, size)
            end = _cut(room, a, grown, count)
        elif a != b and _draw_growth(room, a, b, piece, grown):
            end = _cut(room, a, piece, count)
        else:
            continue
        change = end - count - (a != b)
        no_room_for_the_next_move = change > 0 and end > grown - 2 * size - 2
        if end < 0 or no_room_for_the_next_move:
            continue
        if change > 0 and change >= -temperatures[step // steps] * np.log(np.random.random()):
            continue
        if unsaved and change > 0:
            for j in range(count):
                _copy(room, j, best, j)
        _copy(room, grown, room, b)
        if a != b:
            _copy(room, end - 1, room, a)
        count += change
        fewest = min(fewest, count)
        unsaved = count == fewest
    for j in range(count if unsaved else 0):
        _copy(room, j, best, j)
    return fewest


@compiled
def _draw_piece(room: Masks, a: int, piece: int, size: int) -> None:
    """Term a with a name or two more, or with a name fewer in a group."""
    _copy(room, a, room, piece)
    bit = 1 << int(np.random.random() * size)
    second = int(np.random.random() * 2 * size)  # Half of the time it is no name.
    names = (bit | (1 << second if second < size else 0)) & ~room[a, _TRUE]
    for place in range(_GROUPS, _GROUPS + room[a, _COUNT]):
        group = room[a, place]
        if group & bit and group != bit:
            room[piece, place] = bit if np.random.random() < 0.5 else group ^ bit
            return
        names &= ~group
    room[piece, _TRUE] |= names


@compiled
def _draw_growth(room: Masks, a: int, b: int, piece: int, grown: int) -> bool:
    """A piece that may lie within term a and that makes one term with term b, and that term."""
    surplus, spare = room[a, _TRUE] & ~room[b, _TRUE], room[b, _TRUE] & ~room[a, _TRUE]
    block, named = 0, room[b, _TRUE]
    # The block is the group in which the terms clash: one of term b's that holds all the surplus,
    # or if there is no surplus, one of term a's that term b has true.
    negating = b if surplus else a
    for place in range(_GROUPS, _GROUPS + room[negating, _COUNT]):
        group = room[negating, place]
        left_over = surplus & ~group if surplus else group & ~spare
        if not left_over:
            block = group
    if not block:
        return False
    _copy(room, b, room, piece)
    _copy(room, b, room, grown)
    if not surplus:  # Term b has the block true, and frees it or joins it to one of its groups.
        room[piece, _TRUE] = room[grown, _TRUE] = room[b, _TRUE] ^ block
        place = _GROUPS + int(np.random.random() * 2 * room[b, _COUNT])
        if place < _GROUPS + room[b, _COUNT]:
            room[piece, place] = block
            room[grown, place] |= block
        else:
            _append(room, piece, block)
        return True
    # Term b negates the block. It widens that group by one of term a's, or else drops it.
    own = 0
    for place in range(_GROUPS, _GROUPS + room[b, _COUNT]):
        named |= room[b, place]
        own = place if room[b, place] == block else own
    room[piece, _TRUE] |= block
    _remove(room, piece, own)
    for place in range(_GROUPS, _GROUPS + room[a, _COUNT]):
        if not _group_within(room, piece, room[a, place]):
            extra = room[a, place] & ~named
            _append(room, piece, extra)
            room[grown, own] |= extra
            return bool(extra)
    _remove(room, grown, own)
    return True


@compiled
def _cut(room: Masks, a: int, piece: int, end: int) -> int:
    """Append term a less the piece, as terms. Returns the new end, or -1 if it is not within."""
    for place in range(_GROUPS, _GROUPS + room[a, _COUNT]):
        if not _group_within(room, piece, room[a, place]):
            return -1
    # Row ``end`` narrows from term a to the piece, and leaves a term behind at each step.
    _copy(room, a, room, end)
    used = 0
    for place in range(_GROUPS, _GROUPS + room[a, _COUNT]):
        inner = _group_within(room, piece, room[a, place])
        used |= inner
        if inner != room[a, place]:
            _copy(room, end, room, end + 1)
            room[end, _TRUE] |= inner
            room[end, place] ^= inner
            room[end + 1, place] = inner
            end += 1
    names = room[piece, _TRUE] & ~room[a, _TRUE]
    if names:
        _copy(room, end, room, end + 1)
        room[end + 1, _TRUE] |= names
        _append(room, end, names)
        end += 1
    for place in range(_GROUPS, _GROUPS + room[piece, _COUNT]):
        names = room[piece, place] & ~used
        if names:
            _copy(room, end, room, end + 1)
            room[end, _TRUE] |= names
            _append(room, end + 1, names)
            end += 1
    return end


@compiled
def _group_within(room: Masks, term: int, names: int) -> int:
    for place in range(_GROUPS, _GROUPS + room[term, _COUNT]):
        if not room[term, place] & ~names:
            return int(room[term, place])
    return 0


@compiled
def _copy(source: Masks, term: int, target: Masks, row: int) -> None:
    for place in range(_GROUPS + source[term, _COUNT]):
        target[row, place] = source[term, place]


@compiled
def _append(room: Masks, term: int, group: int) -> None:
    room[term, _GROUPS + room[term, _COUNT]] = group
    room[term, _COUNT] += 1


@compiled
def _remove(room: Masks, term: int, place: int) -> None:
    room[term, _COUNT] -= 1
    room[term, place] = room[term, _GROUPS + room[term, _COUNT]]
