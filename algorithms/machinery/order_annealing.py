"""Searches for an order of the minimal sets that gives few terms, by simulated annealing.

``kernels.set_moves`` makes the moves, and only counts terms. This module sets up its tables, lowers
the temperature, and writes out the terms of the best order with the pivots that the count used.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from sdpverify.kernels.arithmetic import WORD, seeded
from sdpverify.kernels.negation_size import best_pivot, new_negator
from sdpverify.kernels.runner import KernelRunner
from sdpverify.kernels.set_moves import BEST, LONGER, NOW, Ordering, anneal_order, price_all
from sdpverify.model.bits import union
from sdpverify.model.remainders import Remainders
from sdpverify.model.terms import Term

from .orders import size_hamming, size_lexicographic
from .pivoting import Family, Pivoter

_STAGES = 40
"""The number of temperatures, enough for the cooling to be smooth."""
_HOTTEST, _COLDEST = 0.5, 0.12
"""The temperature, in terms, falls linearly from 0.5 times the square root of the terms per set to
0.12. On three networks, a first temperature from 0.7 to 3 changed the result by under 2%."""
_SPARE_REMAINDERS = 16
"""A row has room for twice the most remainders that any set starts with, and this many more."""
_STEPS_PER_SLOT, _MOST_SLOT_BITS = 8, 21
"""The memo has one slot per 8 steps, up to 32 MB. On nobel-eu, 4 MB was 0.5% worse than 64."""
_LEAST_SLOTS_PER_SET = 64
"""Even with no effort at all, counting one order needs a memo."""
_MOST_PIVOTS = 6
"""The most pivots tried at a split, once the order is fixed. A fourth gained under 1% on geant and
nobel-eu."""
_WIDENING_SHARE, _CHEAP_PASS = 0.01, 5_000
"""One more pivot is tried on the best order if the last pass over it took under this share of the
steps, or under 5,000. On networks, each takes about five times as long, and gains 1% or less."""


class OrderAnnealer:
    """Anneals on construction, for this many ``steps``. ``size`` is the length of ``terms()``."""

    def __init__(
        self, sets: Sequence[int], grouped: bool, runner: KernelRunner, steps: int, seed: int
    ) -> None:
        self._grouped, self._runner, self._seed = grouped, runner, seed
        starts = [_remainder_rows(order(sets)) for order in (size_lexicographic, size_hamming)]
        longest = max((len(rest) for rows in starts for _, rest in rows.values()), default=0)
        self._capacity = 2 * longest + _SPARE_REMAINDERS
        wanted = max(steps // _STEPS_PER_SLOT, _LEAST_SLOTS_PER_SET * len(sets))
        slots = 1 << min(wanted.bit_length(), _MOST_SLOT_BITS)
        width = union(sets).bit_length()
        self._negator = new_negator(runner, grouped, width, self._capacity, slots)
        ordering = min(map(self._priced, starts), key=lambda each: each.totals[NOW])
        first_pass = self._negator.steps[0] // len(starts)
        self._anneal(ordering, steps)
        self._order, self.size = runner.listed(ordering.best), int(ordering.totals[BEST])
        self._widen(first_pass, max(_WIDENING_SHARE * steps, _CHEAP_PASS))

    def _priced(self, remainders: dict[int, tuple[int, list[int]]]) -> Ordering:
        runner, count, length = self._runner, len(remainders), LONGER + self._capacity
        rows = range(0, (count + 2) * length, length)
        table = runner.zeros((count + 2) * length)
        for row, (alone, rest) in zip(rows, remainders.values(), strict=False):
            table[row : row + LONGER + len(rest)] = [alone, len(rest), 0, *rest]
        ordering = Ordering(
            sets=runner.words(remainders),
            rows=runner.words(rows),
            table=table,
            capacity=self._capacity,
            totals=runner.zeros(2),
            best=runner.words(remainders),
            changes=runner.zeros(count),
            weights=runner.zeros(count),
            random=runner.words([seeded(self._seed)]),
        )
        ordering.totals[:] = [runner.kernel(price_all)(ordering, self._negator)] * 2
        return ordering

    def _anneal(self, ordering: Ordering, steps: int) -> None:
        anneal, spent = self._runner.kernel(anneal_order), int(self._negator.steps[0])
        hottest = _HOTTEST * math.sqrt(ordering.totals[NOW] / max(len(ordering.sets), 1))
        for stage in range(1, _STAGES + 1):
            temperature = hottest + (_COLDEST - hottest) * stage / _STAGES
            until = min(spent + steps * stage // _STAGES, WORD)
            anneal(ordering, self._negator, temperature, until)

    def _widen(self, last_pass: int, allowed: float) -> None:
        """Try more pivots on the best order, which never lengthens its form."""
        for breadth in range(self._negator.breadth + 1, _MOST_PIVOTS + 1):
            if self.size == len(self._order) or last_pass > allowed:
                return
            self._negator, before = self._negator._replace(breadth=breadth), self._negator.steps[0]
            self.size = int(self._priced(_remainder_rows(self._order)).totals[NOW])
            last_pass = self._negator.steps[0] - before

    def terms(self) -> Iterator[Term]:
        negator, pivot_of = self._negator, self._runner.kernel(best_pivot)

        def choose(part: Family) -> int:
            negator.stack[: len(part)] = part
            return pivot_of(negator, len(part))

        return Pivoter(self._grouped, choose).expand(self._order)


def _remainder_rows(order: Sequence[int]) -> dict[int, tuple[int, list[int]]]:
    """For each set in order, its minimal remainders: those of one name as a mask, and the rest."""
    remainders = Remainders(order)
    return {members: remainders.of(members, (1 << i) - 1) for i, members in enumerate(order)}
