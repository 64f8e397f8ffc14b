"""Drives the linear programme of ``sparse_lp``: when to add states, and when to certify a bound.

First the programme *grows*: it gains states as rows, while the *slack* falls, which is the share by
which a row may be covered too much or too little. Once its optimum stagnates, it *settles*: it
converges without new rows. Its dual values are then made into integer weights that prove a bound.
All that is repeated if a smaller slack may raise the bound.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence

from sdpverify.jobs.limits import Deadline
from sdpverify.model.contraction import Reduced
from sdpverify.model.terms import Term

from .sparse_lp import SparseLp
from .weights import Weights

_FIRST_SLACK, _USUAL_SLACK, _LEAST_SLACK = 0.03, 0.003, 0.0002
"""More slack keeps the weights sparse, but lowers the bound."""
_ROUNDS_TO_USUAL_SLACK, _TIME_TO_USUAL_SLACK = 45, 0.6
"""The slack falls geometrically over these rounds or this share of the time, whichever is first."""
_SLACK_DECAY = 0.6
"""From then on, the factor from one repeat to the next."""
_GROWING_STEPS, _SETTLING_STEPS = 100, 300
"""The solver's steps in a round. Each round starts from the last one's point, so few will do."""
_AMPLE_ROUNDS = 200
"""With time for this many rounds, each adds twice the states."""
_MVI_GROWTH = 1.5
"""An MVI form has fewer terms for its states, so a round adds this many times as many states."""
_SETTLING_SHARE, _SETTLING_ROUNDS = 0.25, 12
"""No states are added in this last part of the time, nor in this many rounds before a proof."""
_STAGNANT_ROUNDS, _STAGNANT_RISE = 10, 1.002
"""The optimum stagnates if its mean over this many rounds rises by less than this factor."""
_EFFORT_PER_SECOND, _LEAST_EFFORT, _MOST_EFFORT = 1e7, 1e8, 3e9
"""The steps of exact pricing for one minimal set: per second allowed, which takes about a tenth of
the time; the least; and the most, beyond which the certificate would be too slow to check."""
_ROUND_EFFORT = 0.1
"""The share of those steps for the pricing within a round, which need not be complete."""
_PRICING_PAUSES = {"growing": 2, "settling": 0.5}
"""Pricing waits this many times as long as it took. That matters in MVI, where it is dear."""
_FIRST_PROOF_SECONDS, _PROOF_SPACING, _PAUSE_PER_PROOF = 4.0, 3, 10
"""Proofs along the way, in case the search is cut short, come ever further apart."""
_ROUNDING = 0.001
"""An optimum that is no further above a whole number is taken to be that number."""


def rising_weights(
    reduced: Reduced, best_form: Callable[[], Sequence[Term]], seed: int, deadline: Deadline
) -> Iterator[Weights]:
    """Ever better weights, until they meet the best form or have no more to give.

    Raises TooLarge if exact pricing gives up.
    """
    return _Rounds(reduced, best_form, seed, deadline).run()


class _Rounds:
    def __init__(
        self,
        reduced: Reduced,
        best_form: Callable[[], Sequence[Term]],
        seed: int,
        deadline: Deadline,
    ) -> None:
        self._reduced, self._best_form, self._deadline = reduced, best_form, deadline
        self._form = best_form()
        self._programme = SparseLp(reduced, self._form, seed)
        self._lower, self._upper = len(reduced.sets), reduced.cost(self._form)
        self._budget, self._start = deadline.left, time.monotonic()
        self._effort = min(max(_EFFORT_PER_SECOND * self._budget, _LEAST_EFFORT), _MOST_EFFORT)
        self._rounds, self._round_seconds, self._proof_seconds = 0, 0.0, 0.0
        self._next_proof, self._next_pricing = _FIRST_PROOF_SECONDS, 0.0

    @property
    def _elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def _spare(self) -> float:
        """The time that is left, less what one more round and the last proof will take."""
        return self._deadline.left - self._round_seconds - self._proof_seconds

    @property
    def _open(self) -> bool:
        return self._lower < self._upper and self._spare > 0

    def _slack(self, least: float) -> float:
        by_time = self._elapsed / (_TIME_TO_USUAL_SLACK * self._budget)
        done = max(self._rounds / _ROUNDS_TO_USUAL_SLACK, by_time)
        return float(_FIRST_SLACK * (_USUAL_SLACK / _FIRST_SLACK) ** done) if done < 1 else least

    def _growth(self) -> float:
        ample = _AMPLE_ROUNDS * self._round_seconds < self._budget
        return (2 if ample else 1) * (_MVI_GROWTH if self._reduced.grouped else 1)

    def _late(self) -> bool:
        return self._spare < _SETTLING_SHARE * self._budget < math.inf

    def run(self) -> Iterator[Weights]:
        least, reached = _USUAL_SLACK, 0.0
        while self._open and least > _LEAST_SLACK:
            totals: list[float] = []
            while self._open and not self._late() and not _stagnant(totals):
                yield from self._round(self._slack(least), _GROWING_STEPS, self._growth())
                if self._rounds > _ROUNDS_TO_USUAL_SLACK - _STAGNANT_ROUNDS:
                    totals.append(self._programme.total)
            settled = self._rounds + _SETTLING_ROUNDS
            while self._open and (self._late() or self._rounds < settled):
                yield from self._round(self._slack(least), _SETTLING_STEPS, 0)
            yield from self._proof()
            if self._rounds > _ROUNDS_TO_USUAL_SLACK:
                # Stop if less slack, or rising at this pace, would not add a term to the bound.
                total = self._programme.total
                if total + 2 * min(least * total, total - reached) < self._lower + _ROUNDING:
                    return
                least, reached = _SLACK_DECAY * least, total

    def _round(self, slack: float, steps: int, growth: float) -> Iterator[Weights]:
        before = self._elapsed
        if (form := self._best_form()) is not self._form:
            self._form, self._upper = form, self._reduced.cost(form)
            self._programme.adopt(form)
        self._programme.advance(slack, steps, growth)
        if self._elapsed > self._next_pricing:
            start = self._elapsed
            self._programme.price_exactly(_ROUND_EFFORT * self._effort)
            pause = _PRICING_PAUSES["growing" if growth else "settling"]
            self._next_pricing = self._elapsed + pause * (self._elapsed - start)
        if self._rounds:  # The first may have had to compile.
            self._round_seconds = self._elapsed - before
        self._rounds += 1
        closing = self._programme.total > self._upper - 1 and self._rounds % 2 == 0
        if (closing and self._programme.estimated_bound() > self._upper - 1) or (
            self._elapsed > self._next_proof and not self._late()
        ):
            yield from self._proof()

    def _proof(self) -> Iterator[Weights]:
        if self._programme.estimated_bound() > self._lower:
            before = self._elapsed
            weights = self._programme.certified(self._effort)
            if weights.bound > self._lower:
                self._lower = weights.bound
                yield weights  # The caller's check counts as part of the proof.
            self._proof_seconds = self._elapsed - before
        self._next_proof = _PROOF_SPACING * self._elapsed + _PAUSE_PER_PROOF * self._proof_seconds


def _stagnant(totals: Sequence[float]) -> bool:
    earlier, recent = totals[-2 * _STAGNANT_ROUNDS : -_STAGNANT_ROUNDS], totals[-_STAGNANT_ROUNDS:]
    return len(earlier) == _STAGNANT_ROUNDS and sum(recent) < _STAGNANT_RISE * sum(earlier)
