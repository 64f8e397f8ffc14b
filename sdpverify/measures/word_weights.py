"""The frontier method's weights in machine words: as exact as Python's integers, and far quicker.

A weight is a number in a base 2^k, with a row of 64-bit words for each digit. The spare bits of a
word take the products and sums of a step, and digits are carried only when those would run out.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .partitions import Factors, Moves

_WORD_BITS = 63
"""Of the 64, one is left for adding a carry."""
_BITS_FOR_SUMS = 18
"""Room for 2^18 states to merge into one. No network that is in reach comes near that."""
_LEAST_DIGIT_BITS = 20


class WordWeights:
    """The weight of each state, at first of one state with the weight 1.

    Raises OverflowError if a factor, or a sum, could not be held.
    """

    def __init__(self, largest_factor: int) -> None:
        self._digit_bits = _WORD_BITS - _BITS_FOR_SUMS - largest_factor.bit_length()
        if self._digit_bits < _LEAST_DIGIT_BITS:
            raise OverflowError
        self._rows: list[NDArray[np.uint64]] = [np.ones(1, np.uint64)]
        self._largest_word = 1

    def advance(self, move: Moves, factors: Factors) -> int:
        """Take the step. Gives the sum of the old weights of the states that are done."""
        done = 0
        for row in reversed(self._rows):
            high, low = np.divmod(row.take(move.done), 2**32)  # So that neither sum overflows.
            done = (done << self._digit_bits) + (int(high.sum()) << 32) + int(low.sum())
        ends = np.append(move.starts, len(move.order))
        self._make_room(factors.either * int(np.diff(ends).max(initial=1)))
        sources = np.concatenate(move[:3]).take(move.order)
        lengths = [len(states) for states in move[:3]]
        by = np.repeat(np.array(factors, np.uint64), lengths).take(move.order)
        running = np.zeros(len(sources) + 1, np.uint64)
        for number, row in enumerate(self._rows):
            # The running sum wraps around, but each difference is below 2^64 and so is exact.
            np.cumsum(row.take(sources) * by, out=running[1:])
            self._rows[number] = np.diff(running.take(ends))
        return done

    def _make_room(self, growth: int) -> None:
        if self._largest_word * growth >= 2**_WORD_BITS:
            self._carry()
        self._largest_word *= growth
        if self._largest_word >= 2**_WORD_BITS:
            raise OverflowError

    def _carry(self) -> None:
        self._largest_word = largest_digit = (1 << self._digit_bits) - 1
        carry, number = np.zeros_like(self._rows[0]), 0
        while number < len(self._rows) or carry.any():
            if number == len(self._rows):
                self._rows.append(np.zeros_like(carry))
            row = self._rows[number]
            row += carry
            np.right_shift(row, self._digit_bits, out=carry)
            row &= largest_digit
            number += 1
