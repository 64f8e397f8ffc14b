"""Large neighbourhood search (Shaw 1998): shortening a form one region of terms at a time.

A region is the terms nearest to a random one. Any other disjoint terms for the same states can
take their place. They are found by simulated annealing, or by solving the integer programme.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np

from sdpverify.jobs.limits import Deadline
from sdpverify.kernels.runner import KernelRunner
from sdpverify.kernels.term_moves import annealed_region, drawn_cooling
from sdpverify.model.contraction import Reduced
from sdpverify.model.terms import Term

from ..kernels import mvi_annealing
from ..kernels.term_arrays import Masks, as_array, as_terms, costs_of
from .integer_programme import resolved_region

_REGIONS = (40, 80, 160, 320)
"""The numbers of terms that are annealed together. Each is drawn equally often."""
_SVI_STEPS_PER_TERM = (5_000, 20_000, 100_000)
"""Each is drawn equally often: from the short runs of ``search-svi`` to long ones for a form that
is stuck."""
_MVI_MOVES_PER_TERM = 7_200
"""Most moves draw two terms that cannot trade a piece, and end at once."""
_LEAST_NAME_WEIGHT = 0.3
"""In the distance between terms, each name counts between this and 1, so that regions vary."""
_LEAST_PATIENCE = 10
"""Seconds that ``staleness`` adds to the time that the last improvement took to come."""
_LONGEST_PAUSE = 5
"""A fruitless annealer rests for up to this many times as long as it works."""
_EXACT_REGION, _EXACT_SECONDS = 40, 2
"""The most terms, and the time, for one integer programme."""


class NeighbourhoodSearch:
    """``best`` is the cheapest form so far. It is replaced whole, so any thread may read it."""

    def __init__(self, reduced: Reduced, form: Sequence[Term], seed: int) -> None:
        self._reduced, self._lock = reduced, threading.Lock()
        self._seed, self._rng = abs(seed), np.random.default_rng(abs(seed))
        self._best, self.cost = as_array(form, reduced), reduced.cost(form)
        self._listed = (self._best, form)
        self._started_at = self._improved_at = time.monotonic()

    @property
    def best(self) -> Sequence[Term]:
        """The same object for as long as it is the best. It is listed only when it is asked for."""
        array, listed = self._best, self._listed
        if listed[0] is not array:
            listed = self._listed = (array, as_terms(array))
        return listed[1]

    def offer(self, terms: Masks) -> None:
        cost = int(costs_of(terms, self._reduced).sum())
        with self._lock:
            if cost < self.cost:
                self._best, self.cost, self._improved_at = terms, cost, time.monotonic()

    @property
    def staleness(self) -> float:
        """The time since the last improvement, divided by the time from the start until then."""
        taken = _LEAST_PATIENCE + self._improved_at - self._started_at
        return (time.monotonic() - self._improved_at) / taken

    def _nearest_first(self, terms: Masks, rng: np.random.Generator) -> Masks:
        """The terms by their distance from a random one, with the names weighted at random."""
        centre, negated = rng.integers(len(terms)), np.bitwise_or.reduce(terms[:, 1:], axis=1)
        differ = (terms[:, 0] ^ terms[centre, 0]) | (negated ^ negated[centre])
        weights = rng.uniform(_LEAST_NAME_WEIGHT, 1, len(self._reduced.sizes))
        distances = sum(weight * (differ >> i & 1) for i, weight in enumerate(weights))
        return terms[np.argsort(distances)]

    def _annealed(self, region: Masks, rng: np.random.Generator) -> Masks:
        sizes, seed = self._reduced.sizes, int(rng.integers(1 << 31))
        if self._reduced.grouped:
            moves = _MVI_MOVES_PER_TERM * len(region)
            return mvi_annealing.annealed(region, len(sizes), rng.random(), moves, seed)
        cooling = drawn_cooling(float(costs_of(region, self._reduced).mean()), rng.random())
        steps = int(rng.choice(_SVI_STEPS_PER_TERM)) * len(region)
        cubes = annealed_region(
            region.tolist(), sizes, KernelRunner(compiled=True), cooling, steps, seed
        )
        return np.array(cubes, np.int64)

    def _anneal(self, done: threading.Event, stream: int) -> None:
        """One thread's loop. It anneals its own form, and adopts ``best`` if that is cheaper."""
        rng = np.random.default_rng((self._seed, stream))
        terms, pause = self._best, 0.0
        while not done.wait(pause):
            before = time.monotonic()
            if self.cost < costs_of(terms, self._reduced).sum():
                terms = self._best
            region, rest = np.split(self._nearest_first(terms, rng), [rng.choice(_REGIONS)])
            terms = np.concatenate([self._annealed(region, rng), rest])
            self.offer(terms)
            # The longer nothing improves, the more of this core is left to the lower bound.
            pause = (time.monotonic() - before) * min(max(self.staleness - 1, 0), _LONGEST_PAUSE)

    def resolve_region(self, deadline: Deadline) -> None:
        """Solve the integer programme of one region."""
        terms = self._nearest_first(self._best, self._rng)
        limit = Deadline(min(_EXACT_SECONDS, deadline.left))
        used, region = resolved_region(self._reduced, terms[:_EXACT_REGION], limit)
        self.offer(np.concatenate([region, terms[used:]]))

    @contextmanager
    def annealing(self, threads: int) -> Iterator[None]:
        """Anneal in the background for as long as the block lasts."""
        done = threading.Event()
        streams = self._rng.integers(1 << 31, size=threads).tolist()
        with ThreadPoolExecutor(threads) as pool:
            running = [pool.submit(self._anneal, done, stream) for stream in streams]
            try:
                yield
            finally:
                done.set()
        for each in running:
            each.result()
