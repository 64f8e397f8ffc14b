"""What can still be said of a system's probability when the main work is cut short."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

from sdpverify.jobs.isolation import Limits, Stopped, Worker
from sdpverify.jobs.spare_workers import run_own
from sdpverify.jobs.worker import checkpoint, progress
from sdpverify.model.system import System
from sdpverify.model.terms import Term

from .bounds import Interval, narrowing_intervals, proved_part
from .exact_values import true_chance_of


def fallback_seconds(time: float) -> float:
    """The share of a budget that is kept for bounds; a new worker needs a moment to start."""
    return min(max(0.1 * time, 2), 30)


def certified_bounds(
    system: System,
    chances: Sequence[Fraction],
    limits: Limits,
    terms: Sequence[Term] = (),
    ruled_out: Sequence[Term] = (),
) -> Interval:
    """Bounds on the chance that the system is true.

    An algorithm's ``terms``, and the regions that it ``ruled_out``, count only once checked.
    """
    found, _ = run_own(partial(_narrow, system, chances, terms, ruled_out), limits)
    return found or (Fraction(0), Fraction(1))


def _narrow(
    system: System, chances: Sequence[Fraction], terms: Sequence[Term], ruled_out: Sequence[Term]
) -> Interval:
    progress("computing bounds")
    for low, high in narrowing_intervals(system, chances):
        checkpoint((low, high))
    everything = (1 << len(chances)) - 1
    low = max(low, proved_part(terms, chances, lambda term: system.holds(term.true)))
    checkpoint((low, high))
    false = proved_part(ruled_out, chances, lambda term: not system.holds(everything ^ term.false))
    return low, min(high, 1 - false)


class ExactValue:
    """The chance that the system is true, from its BDD, sought beside other work.

    The search starts after ``delay`` seconds, so that work which ends soon pays nothing for it.
    ``on_value`` gets a value that is found before anyone waits for it.
    """

    def __init__(
        self,
        system: System,
        chances: Sequence[Fraction],
        limits: Limits,
        delay: float,
        on_value: Callable[[Fraction], object],
    ) -> None:
        self.value: Fraction | None = None
        self._worker, self._wanted = Worker(), threading.Event()
        work = partial(true_chance_of, system, chances)

        def seek() -> None:
            self._wanted.wait(delay)
            with suppress(Stopped):
                self.value = self._worker.call(work, limits)
                if not self._wanted.is_set():
                    on_value(self.value)
            self._worker.close()

        self._thread = threading.Thread(target=seek, daemon=True)
        self._thread.start()

    def start_now(self) -> None:
        self._wanted.set()

    def wait(self, seconds: float) -> Fraction | None:
        self.start_now()
        self._thread.join(max(seconds, 0))
        return self.value

    def close(self) -> None:
        self._worker.close()
        self._wanted.set()
