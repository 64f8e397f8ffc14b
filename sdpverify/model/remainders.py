"""Finds a set's minimal remainders: the earlier sets, each less the members of this one.

Sets are rows and components are columns, each column one integer, so that a whole column of
earlier sets is handled in a single operation.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, reduce
from operator import and_

from .bits import columns, indices, singles, union
from .families import minimal_by_size

_MOST_BITS_KEPT = 1 << 28


class Remainders:
    """Answers "what is left of these rows once that set is true?" for a family of minimal sets."""

    def __init__(self, sets: Sequence[int]) -> None:
        self._sets = sets
        held = columns(sets, union(sets).bit_length())
        self._columns = [(1 << i, rows) for i, rows in enumerate(held) if rows]
        everyone = (1 << len(sets)) - 1

        @lru_cache(_MOST_BITS_KEPT // (len(sets) + 4000))
        def lacking(mask: int) -> int:
            return everyone ^ reduce(and_, map(held.__getitem__, indices(mask)), everyone)

        self._lacking = lacking

    def of(self, members: int, rows: int) -> tuple[int, list[int]]:
        """The minimal remainders of ``rows``: the one-component ones as a mask, and the rest."""
        outside = [
            (bit, live)
            for bit, held in self._columns
            if not bit & members and (live := held & rows)
        ]
        once = twice = 0
        for _, held in outside:
            twice |= once & held
            once |= held
        alone, lone_rows = 0, once ^ twice
        for bit, held in outside:
            if held & lone_rows:
                alone |= bit
                rows ^= rows & held
        found = []
        sets, lacking, keep = self._sets, self._lacking, ~members
        while rows:
            found.append(remainder := sets[(rows & -rows).bit_length() - 1] & keep)
            rows &= lacking(remainder)
        return alone, minimal_by_size(found)

    def before(self, row: int) -> list[int]:
        """The minimal remainders of the sets before this one, by size and then by their names."""
        alone, rest = self.of(self._sets[row], (1 << row) - 1)
        return singles(alone) + sorted(rest, key=lambda each: (each.bit_count(), indices(each)))
