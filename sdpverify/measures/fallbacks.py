"""Gives bounds on a system's probability, or its exact value, when a command is cut short."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

from sdpverify.jobs.child import Stopped, checkpoint, progress
from sdpverify.jobs.limits import Limits
from sdpverify.jobs.spare_workers import run_own
from sdpverify.jobs.worker import Worker
from sdpverify.model.system import System
from sdpverify.model.terms import Term

from .bounds import Interval, narrowing_intervals, proved_part
from .exact_values import system_probability_of


def fallback_seconds(time: float) -> float:
    """The seconds allowed for bounds: a tenth of ``time``, but from 2 to 30.

    The 2 seconds let a new worker process start.
    """
    return min(max(0.1 * time, 2), 30)


def certified_bounds(
    system: System,
    probabilities: Sequence[Fraction],
    limits: Limits,
    terms: Sequence[Term] = (),
    ruled_out: Sequence[Term] = (),
) -> Interval:
    """Bounds on the probability that the system is true.

    An algorithm's ``terms``, and the regions that it ``ruled_out``, count only once checked.
    """
    found, _ = run_own(partial(_narrow, system, probabilities, terms, ruled_out), limits)
    return found or (Fraction(0), Fraction(1))


def _narrow(
    system: System,
    probabilities: Sequence[Fraction],
    terms: Sequence[Term],
    ruled_out: Sequence[Term],
) -> Interval:
    progress("computing bounds")
    for low, high in narrowing_intervals(system, probabilities):
        checkpoint((low, high))
    everything = (1 << len(probabilities)) - 1
    low = max(low, proved_part(terms, probabilities, lambda term: system.holds(term.true)))
    checkpoint((low, high))
    false = proved_part(
        ruled_out, probabilities, lambda term: not system.holds(everything ^ term.false)
    )
    return low, min(high, 1 - false)


class ExactValue:
    """Computes the probability that the system is true, in a second worker, beside other work.

    It starts after ``delay`` seconds, so that work which ends soon pays nothing for it.
    ``on_value`` is called if the value is found before anyone waits for it.
    """

    def __init__(
        self,
        system: System,
        probabilities: Sequence[Fraction],
        limits: Limits,
        delay: float,
        on_value: Callable[[Fraction], object],
    ) -> None:
        self.value: Fraction | None = None
        self._worker, self._wanted = Worker(), threading.Event()
        work = partial(system_probability_of, system, probabilities)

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
