"""Bit counts, hashes, random numbers and Boltzmann weights for kernels."""

from __future__ import annotations

from functools import lru_cache

Words = list[int]
"""Compiled code gets a NumPy array of 64-bit integers in its place."""

WORD_BITS = 62
"""The widest mask of compiled code. The sum of two still fits a signed 64-bit integer."""
WORD = (1 << WORD_BITS) - 1
CERTAIN = 1 << 20
"""Stands for probability 1: the Boltzmann weight of a move that does not raise the cost."""
HUGE = 1 << 30
"""Counts of terms stop growing here, so that a product of two fits a word."""

_LOG2_E = 1.4426950408889634

bit_count = int.bit_count


def lowest_position(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


def scrambled(mask: int) -> int:
    """A hash: the output function of SplitMix64 (Steele, Lea and Flood 2014), cut to 62 bits."""
    mixed = 0
    while mask:
        mixed ^= mask & WORD
        mixed = (mixed ^ mixed >> 30) * 0x3F58476D1CE4E5B9 & WORD
        mixed = (mixed ^ mixed >> 27) * 0x14D049BB133111EB & WORD
        mixed ^= mixed >> 31
        mask >>= WORD_BITS
        if mask:  # SplitMix64's increment, or low words of zeros would leave no trace.
            mixed ^= 0x1E3779B97F4A7C15
    return mixed


remembered_scrambled = lru_cache(1 << 16)(scrambled)
"""For masks that recur. Compiled code computes it afresh, which is quicker there."""


def random_below(state: Words, limit: int) -> int:
    """The next number of a stream whose ``state[0]`` started as a ``seeded`` one.

    It is the top 40 bits of a linear congruential generator with Knuth's MMIX multiplier.
    """
    state[0] = (state[0] * 6364136223846793005 & WORD) + 1
    return (state[0] >> WORD_BITS - 40) % limit


def seeded(seed: int) -> int:
    return scrambled(abs(seed))


def boltzmann_weight(rise: float, temperature: float) -> int:
    """``CERTAIN`` times exp(-rise / temperature), taken as linear between powers of two.

    That is at most 6% off (Mitchell 1962), and ``exp`` itself differs between machines.
    """
    exponent = rise / temperature * _LOG2_E
    if exponent > 20:
        return 0
    whole = int(exponent)
    return int(CERTAIN * (1 - (exponent - whole) / 2)) >> whole
