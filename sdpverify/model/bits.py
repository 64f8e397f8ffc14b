"""Sets of components as integers: bit ``i`` stands for component ``i``."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import repeat

_BYTE_POSITIONS = [
    [[8 * place + i for i in range(8) if byte >> i & 1] for byte in range(256)]
    for place in range(8)
]


def indices(mask: int) -> list[int]:
    """The positions of the set bits, lowest first."""
    found: list[int] = []
    if mask.bit_length() > 2000 and mask.bit_count() < 30:  # Sparse: skip the long digit string.
        while mask:
            found.append(mask.bit_length() - 1)
            mask ^= 1 << found[-1]
        return found[::-1]
    if mask >> 64:
        digits = bin(mask)[:1:-1]
        position = digits.find("1")
        while position >= 0:
            found.append(position)
            position = digits.find("1", position + 1)
        return found
    for positions in _BYTE_POSITIONS:
        if not mask:
            break
        found += positions[mask & 255]
        mask >>= 8
    return found


def singles(mask: int) -> list[int]:
    """The one-bit masks that make up ``mask``, lowest first."""
    found = []
    while mask:
        low = mask & -mask
        found.append(low)
        mask ^= low
    return found


def mask_of(positions: Iterable[int]) -> int:
    mask = 0
    for position in positions:
        mask |= 1 << position
    return mask


def union(masks: Iterable[int]) -> int:
    whole = 0
    for mask in masks:
        whole |= mask
    return whole


def lower_half(width: int) -> int:
    """The mask of the lower half of ``width`` bits.

    Caches are keyed by half masks, since in a long form halves recur far more often than wholes.
    """
    return (1 << width // 2) - 1


def columns(masks: Sequence[int], width: int) -> list[int]:
    """The transpose: bit ``r`` of column ``i`` says that ``masks[r]`` holds component ``i``."""
    length, used = (width + 7) // 8, union(masks)
    packed = b"".join(map(int.to_bytes, reversed(masks), repeat(length)))
    digits, step = format(int.from_bytes(packed), f"0{8 * len(packed)}b"), 8 * length
    found = [0] * width
    for i in indices(used):
        found[i] = int(digits[step - 1 - i :: step], 2)
    return found


def gather(mask: int, positions: Sequence[int]) -> int:
    """Renumber ``mask`` so that bit ``positions[i]`` becomes bit ``i``; other bits are lost."""
    return mask_of(i for i, position in enumerate(positions) if mask >> position & 1)


def scatter(mask: int, positions: Sequence[int]) -> int:
    """Renumber ``mask`` so that bit ``i`` becomes bit ``positions[i]``."""
    return mask_of(positions[i] for i in indices(mask))


def counts_in(packed: int, digits: int) -> dict[int, int]:
    """Unpack counts by set size, each stored in ``digits`` bits. Zero counts are left out."""
    sizes = range(packed.bit_length() // digits + 1)
    counts = ((size, packed >> digits * size & (1 << digits) - 1) for size in sizes)
    return {size: count for size, count in counts if count}
