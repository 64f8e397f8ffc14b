"""The frontier method: the exact reliability of an undirected network, one link at a time.

It keeps one weight for each way in which the links so far can have joined the nodes in play
(Carlier and Lucet, Discrete Applied Mathematics 65, 1996; recalled). The weights are integers
of any length, so nothing is rounded: a component with the probability a/b weighs a if it is true,
and b - a if it is false.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from fractions import Fraction
from itertools import accumulate
from operator import mul
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sdpverify.jobs.child import progress
from sdpverify.model.bits import counts_in

from .partitions import START, Factors, Labels, Moves, moves
from .sweep import Step
from .word_weights import WordWeights

Integers = NDArray[Any]
"""An array of Python's integers."""

# These only foresee what a measure would cost. They were measured on grids and complete graphs.
_BYTES_A_STATE, _LAYERS_IN_A_STEP, _PASSES_FOR_DERIVATIVES = 110, 3, 3
_GAIN_BY_WORDS = 2.5
"""A pass with Python's integers takes this many times as long as one in machine words."""
_BYTES_AS_SLOW_AS_A_STATE = 350
"""A weight this long doubles the time for its state."""
_PRODUCT_AS_SLOW_AS_A_STATE = 10_000
"""So does multiplying two weights, if the product of their lengths in bytes is this."""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


class _Layer(NamedTuple):
    """The states between two steps, with the weight of all ways to reach each."""

    labels: Labels
    weights: Integers


_FIRST_LAYER = _Layer(START, np.ones(1, object))


class Frontier:
    """Finds the ``probability`` at once. That shows what each other measure would cost."""

    def __init__(self, steps: Sequence[Step], probabilities: Sequence[Fraction]) -> None:
        self._steps, self._size = steps, len(probabilities)
        self._factors = self._factors_for(
            [(p.denominator - p.numerator, p.numerator) for p in probabilities]
        )
        self._whole = math.prod(each.either for each in self._factors)
        started = time.perf_counter()
        try:
            working, self._states = self._forwards_in_words()
            self._seconds = _GAIN_BY_WORDS * (time.perf_counter() - started)
        except OverflowError:
            working, self._states = self._forwards(self._factors)
            self._seconds = time.perf_counter() - started
        self.probability = Fraction(working, self._whole)

    def _factors_for(self, weights: Sequence[tuple[int, int]]) -> list[Factors]:
        """From each component's weight if it is false, and if it is true."""
        own = ((0, 1) if s.component is None else weights[s.component] for s in self._steps)
        return [Factors(false, true, false + true) for false, true in own]

    def _forwards(self, factors: Sequence[Factors]) -> tuple[int, list[int]]:
        """The weight of the cases in which the network works, and the states after each step."""
        working, states = 0, []
        for own, (before, move, after) in zip(factors, self._walk(factors), strict=True):
            working = working * own.either + own.if_true * before.weights[move.done].sum()
            states.append(len(after.weights))
        return working, states

    def _forwards_in_words(self) -> tuple[int, list[int]]:
        """As ``_forwards``. A second thread takes the weights through each step meanwhile."""
        weights = WordWeights(max((each.either for each in self._factors), default=1))
        labels, states, done = START, [], list[Future[int]]()
        with ThreadPoolExecutor(1) as thread:
            for number, own in enumerate(self._factors):
                move = self._moves(number, labels)
                if done:
                    done[-1].result()  # So that steps do not pile up in memory.
                done.append(thread.submit(weights.advance, move, own))
                states.append((labels := move.labels).shape[1])
        working = 0
        for own, weight in zip(self._factors, done, strict=True):
            working = working * own.either + own.if_true * weight.result()
        return working, states

    def _moves(self, number: int, labels: Labels) -> Moves:
        progress(f"step {number + 1:,} of {len(self._steps):,}: {labels.shape[1]:,} states")
        return moves(labels, self._steps[number])

    def _walk(
        self, factors: Sequence[Factors], start: int = 0, layer: _Layer = _FIRST_LAYER
    ) -> Iterator[tuple[_Layer, Moves, _Layer]]:
        for number in range(start, len(factors)):
            move = self._moves(number, layer.labels)
            branches = zip(move[:3], factors[number], strict=True)
            parts = np.concatenate([_times(layer.weights[states], by) for states, by in branches])
            after = _Layer(move.labels, np.add.reduceat(parts[move.order], move.starts))
            del parts
            yield layer, move, after
            layer = after

    def counts_by_size(self) -> list[int]:
        """For each k, in how many states with exactly k true components the network works.

        A true component weighs a power of two above every count, so the digits of the total weight
        in that base are the counts.
        """
        digits = self._size + 1
        working, _ = self._forwards(self._counting_factors())
        unused = self._size - sum(step.component is not None for step in self._steps)
        counts = counts_in(working * (1 + (1 << digits)) ** unused, digits)
        return [counts.get(k, 0) for k in range(self._size + 1)]

    def _counting_factors(self) -> list[Factors]:
        return self._factors_for([(1, 2 << self._size)] * self._size)

    def derivatives(self) -> list[Fraction]:
        """Birnbaum's importance of each component, by a pass backwards.

        That pass finds each state's *value*: the weight of all ways to go on from it to success. It
        needs the forward weights too. Only every so many layers of those are kept, and the ones
        between are computed again.
        """
        factors, stride = self._factors, self._stride
        kept = [each for n, (each, _, _) in enumerate(self._walk(factors)) if n % stride == 0]
        found = [Fraction(0)] * self._size
        values: Integers = np.zeros(self._states[-1] if kept else 0, object)  # None of them worked.
        rest = 1
        while kept:
            start = (len(kept) - 1) * stride
            stretch = list(self._walk(factors[: start + stride], start, kept.pop()))
            while stretch:
                (before, move, _), number = stretch.pop(), start + len(stretch)
                own, component = factors[number], self._steps[number].component
                values, gain = _backwards(before.weights, move, own, values, rest)
                rest *= own.either
                if component is not None:
                    found[component] = Fraction(gain * own.either, self._whole)
        return found

    @property
    def _stride(self) -> int:
        return math.isqrt(len(self._steps)) + 1

    def cost_of_counts(self) -> Cost:
        sizes = _weight_bytes(self._counting_factors())
        seconds = self._seconds_for(1 + size / _BYTES_AS_SLOW_AS_A_STATE for size in sizes)
        return Cost(seconds, _LAYERS_IN_A_STEP * max(self._layers_mb(sizes)))

    def cost_of_derivatives(self) -> Cost:
        sizes, stride = _weight_bytes(self._factors), self._stride
        layers, starts = self._layers_mb(sizes), range(0, len(sizes), stride)
        held = max(sum(layers[:start:stride]) + sum(layers[start:][:stride]) for start in starts)
        products = (size * (sizes[-1] - size) / _PRODUCT_AS_SLOW_AS_A_STATE for size in sizes)
        return Cost(_PASSES_FOR_DERIVATIVES * self._seconds + self._seconds_for(products), held)

    def _seconds_for(self, work: Iterable[float]) -> float:
        """The time of a pass with this work for each state of each step, by that of the first."""
        done = (1 + size / _BYTES_AS_SLOW_AS_A_STATE for size in _weight_bytes(self._factors))
        wanted, measured = (sum(map(mul, self._states, each)) for each in (work, done))
        return float(self._seconds * wanted / (measured or 1))

    def _layers_mb(self, sizes: Sequence[float]) -> list[float]:
        layers = zip(self._states, sizes, strict=True)
        return [0, *(states * (_BYTES_A_STATE + size) / 2**20 for states, size in layers)]


def _weight_bytes(factors: Sequence[Factors]) -> list[float]:
    """The length of a weight after each step. Python keeps 30 bits in four bytes."""
    return list(accumulate(math.log2(each.either) * 4 / 30 for each in factors))


def _times(weights: Integers, factor: int) -> Integers:
    """The weights times the factor. A power of two, as in counting, is far quicker as a shift."""
    if factor == 1:
        return weights
    return weights << (factor.bit_length() - 1) if factor.bit_count() == 1 else weights * factor


def _backwards(
    weights: Integers, move: Moves, factors: Factors, later: Integers, rest: int
) -> tuple[Integers, int]:
    """The values before a step, and the weight that success gains if its component is true.

    ``later`` has the values after the step, and ``rest`` is the weight of all later cases.
    """
    reached = np.empty(len(move.order), object)
    reached[move.order] = np.repeat(later, np.diff(move.starts, append=len(move.order)))
    if_false, if_true, either = np.split(
        reached, np.cumsum([len(move.if_false), len(move.if_true)])
    )
    values, difference = np.zeros((2, len(weights)), object)
    values[move.if_false] = if_false  # For now, the value if the component is false.
    difference[move.if_true], difference[move.done] = if_true, rest
    difference -= values
    values[move.either] = either
    values = _times(values, factors.either) + _times(difference, factors.if_true)
    return values, weights.dot(difference)
