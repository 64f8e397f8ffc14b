"""Checks a lower bound on the number of terms that is proved by integer weights on minors.

A minor's signed domination adds up its states, with a minus sign for each free name that is false.
So these weights are expanded into weights on the true states, which must pass as in ``weights``.
Nearly every state then has one, so SVI terms are searched in a full table, which is quicker.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from sdpverify.errors import TooLarge

from .term_sweep import Array
from .weights import Refused, proved_by_weights, require_sound

Contracted = tuple[Sequence[int], Sequence[int], bool]
"""The sets over series classes, the sizes of those, and whether terms may negate groups."""
MOST_CLASSES, _BATCH_CELLS = 26, 1 << 18
"""A table of all states then takes 512 MB; and a batch of partial terms fits into the cache."""


def proved_by_minors(
    system: Contracted, weights: dict[int, int], symmetries: list[list[int]], scale: int
) -> int:
    """Digit i of a minor's number, in base 3, makes class i false (0), true (1) or free (2)."""
    (sets, sizes, grouped), size = system, len(system[1])
    most_sum = len(symmetries) * sum(map(abs, weights.values())) << size
    if size > MOST_CLASSES or max(most_sum, scale * math.prod(sizes)) >> 63:
        raise TooLarge(f"it has over {MOST_CLASSES} classes, or sums beyond 64 bits")
    if not symmetries or any(sorted(each) != list(range(size)) for each in symmetries):
        raise Refused("it has no symmetry, or one that is no permutation of the classes")
    table, holds, either = np.zeros([2] * size, np.int64), np.zeros([2] * size, bool), slice(None)
    sign = np.array([-1, 1], np.int8)
    signs: list[Array] = list(accumulate([sign] * size, np.multiply.outer, initial=sign[1]))
    for minor, weight in weights.items():  # Axis i is for class i.
        place = tuple((0, 1, either)[minor // 3**i % 3] for i in range(size))
        table[place] += np.int64(weight) * signs[place.count(either)]
    for members in sets:
        holds[tuple(1 if members >> i & 1 else either for i in range(size))] = True
    # Any weights that pass are a proof, so nothing depends on these being true symmetries.
    table[...] = holds * sum(table.transpose(np.argsort(images)) for images in symmetries)
    if grouped:
        by_state = {s: weight for s, weight in enumerate(table.T.ravel().tolist()) if weight}
        return proved_by_weights(sets, sizes, by_state, scale, grouped)
    require_sound(sets, {}, scale)
    names = {1 << i: sizes[i] for i in range(size)}
    if _some_term_exceeds(table[..., None], np.array([scale]), names, set(sets)):
        raise Refused("a term weighs more than the scale")
    return max(0, -(-int(table.sum()) // scale))


def _some_term_exceeds(table: Array, limits: Array, names: dict[int, int], sets: set[int]) -> bool:
    """The table has an axis for each open name, and a last one for the partial terms.

    ``names`` has the open names' bits and sizes, and ``sets`` what the sets still lack of them.
    """
    if table.size > _BATCH_CELLS and (half := len(limits) // 2) >= 16:
        parts = (slice(half), slice(half, None))
        return any(_some_term_exceeds(table[..., p], limits[p], names, sets) for p in parts)
    if table.dtype != np.int32 and np.abs(table).reshape(-1, len(limits)).sum(0).max() < 1 << 31:
        table = table.astype(np.int32)  # No later sum is larger, and this is twice as quick.
    kept = np.maximum(table, 0).reshape(-1, len(limits)).sum(0, table.dtype) > limits
    if not names or not kept.any():
        return bool(kept.any())
    if 3 * kept.sum() < 2 * len(kept):  # Dropping fewer would cost more than it saves.
        table, limits = table.compress(kept, -1), limits[kept]
    shortest = min(sets, key=int.bit_count)
    bit = shortest & -shortest or next(iter(names))
    low, high = np.moveaxis(table, list(names).index(bit), 0)
    rest = {name: size for name, size in names.items() if name != bit}
    options = [(low, limits * names[bit]), (low + high, limits), (high, limits)]
    # Until a set is complete, the terms with the name true go on with other sets than the rest.
    if shortest and _some_term_exceeds(*options.pop(), rest, {each & ~bit for each in sets}):
        return True
    others = {members for members in sets if not members & bit} if shortest else {0}
    table, limits = (np.concatenate(each, axis=-1) for each in zip(*options, strict=True))
    return bool(others) and _some_term_exceeds(table, limits, rest, others)
