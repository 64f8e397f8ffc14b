"""Drives the linear programme of ``minor_lp``: when to add rows, and when to prove a bound.

The programme *grows* by new rows. Its *slack*, by which an equation may be off, falls whenever few
are found. For a proof it *settles*: it gets no new rows, the solver's pull on the weights falls,
and exact pricing adds the last columns. Then it grows again, while time is left and that may help.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from sdpverify.certificates.minor_weights import MOST_CLASSES
from sdpverify.errors import TooLarge
from sdpverify.jobs.limits import Deadline
from sdpverify.jobs.processes import core_count
from sdpverify.model.contraction import Reduced
from sdpverify.model.terms import Term

from ..kernels.exact_pricing import term_count
from .minor_lp import MinorLp
from .weights import MinorWeights, Weights

_FIRST_SLACK, _LEAST_SLACK = {False: 0.15, True: 0.08}, 0.0002
"""In SVI and in MVI. More slack keeps the weights sparse, but lowers the bound."""
_SLACK_DECAY, _QUICK_SLACK_DECAY = 0.985, 0.9
"""The factor from one round to the next; and after a round that found too few rows."""
_PULL = {False: 2.0, True: 0.5}
"""While the programme grows, in SVI and in MVI."""
_SETTLED_PULL, _LEAST_PULL = 0.04, 0.01
"""The share of that at the last planned pass of a proof, and at any later one."""
_ROUNDS_PER_PASS, _MOST_ROUNDS_PER_PASS = 6, 30
"""Of hill climbing before an exact pass. They go on for half as long as that takes."""
_FEWEST_PASSES, _USUAL_PASSES, _MOST_PASSES = 2, 5, 12
"""The exact passes of a proof. Two bring it within about 5% of the total, and five within 1%."""
_PASS_SHARE, _SETTLING_SHARE = 0.4, 0.45
"""The most of the time for the last proof's exact passes, and for its hill climbing."""
_GOOD_ENOUGH = 0.001
"""A proof ends once mending the weights takes less than this share of their total."""
_PASS_SECONDS, _CHECK_SECONDS = 1.2e-9, 3.5e-9
"""For each term of the system, as measured on one core of an AMD EPYC, in both forms."""
_MOST_PROOF_SHARE = 0.8
"""The programme needs the rest of the time to grow."""
_FIRST_PROOF_SECONDS, _PROOF_SPACING = 3.0, 3
"""Proofs along the way, in case the search is cut short, come ever further apart."""
_LEAST_SECONDS = 0.001
"""Keeps a time from being 0 on a coarse clock."""
_ROUNDING = 0.01
"""An optimum that is no further above a whole number is taken to be that number."""


def rising_weights(
    reduced: Reduced, best_form: Callable[[], Sequence[Term]], seed: int, deadline: Deadline
) -> Iterator[Weights | MinorWeights]:
    """Ever better weights, until they meet the best form or have no more to give.

    ``best_form`` is called in every round. Raises TooLarge if no proof would fit the time.
    """
    if len(reduced.sizes) > MOST_CLASSES:
        raise TooLarge(f"a programme may have at most {MOST_CLASSES} series classes")
    terms = term_count(reduced)
    exact, check = terms * _PASS_SECONDS / core_count(), terms * _CHECK_SECONDS
    if _FEWEST_PASSES * exact + check > max(_MOST_PROOF_SHARE * deadline.left, 1):
        raise TooLarge("the system has too many possible terms to weigh them all")
    compile_kernels(reduced.grouped)
    yield from _Rounds(reduced, best_form, seed, deadline, (exact, check)).run()


@cache
def compile_kernels(grouped: bool) -> None:
    """Run each kernel on two components in parallel, so that compiling spoils no later timing."""
    programme = MinorLp(Reduced((1, 2), (1, 1), grouped), [Term(1), Term(2, 1)], 0)
    programme.solve(_LEAST_SLACK, 1)
    programme.renew_terms(settling=False)
    programme.renew_rows(0)
    programme.price_exactly()


class _Rounds:
    def __init__(
        self,
        reduced: Reduced,
        best_form: Callable[[], Sequence[Term]],
        seed: int,
        deadline: Deadline,
        seconds: tuple[float, float],
    ) -> None:
        self._reduced, self._best_form, self._deadline = reduced, best_form, deadline
        self._form = best_form()
        self._programme = MinorLp(reduced, self._form, seed)
        self._slack = _FIRST_SLACK[reduced.grouped]
        self._lower, self._upper = len(reduced.sets), reduced.cost(self._form)
        self._pass_seconds, self._check_seconds = seconds
        self._round_seconds, self._budget = 0.0, deadline.left

    @property
    def _passes(self) -> int:
        affordable = _PASS_SHARE * self._budget / self._pass_seconds
        return int(min(max(affordable, _FEWEST_PASSES), _USUAL_PASSES))

    @property
    def _climbing_seconds(self) -> float:
        return max(_ROUNDS_PER_PASS * self._round_seconds, self._pass_seconds / 2)

    @property
    def _proof_seconds(self) -> float:
        climbing = min(self._passes * self._climbing_seconds, _SETTLING_SHARE * self._budget)
        return climbing + self._passes * self._pass_seconds + self._check_seconds

    def run(self) -> Iterator[Weights | MinorWeights]:
        programme, start, proved_at = self._programme, time.monotonic(), self._slack
        next_proof = Deadline(_FIRST_PROOF_SECONDS)
        while self._lower < self._upper and self._deadline.left > self._proof_seconds:
            self._round(1, growing=True)
            spent, proof = time.monotonic() - start, self._proof_seconds
            due = next_proof.left < 0 and spent > proof / 2 and self._deadline.left > 3 * proof
            # Once the slack costs less than a term, a proof may well end the search.
            closing = programme.slack_loss < 1 and self._slack < proved_at / 3
            if due or closing or self._slack < _LEAST_SLACK:
                yield from self._proof()
                hoped = programme.total + 2 * programme.slack_loss
                if hoped < self._lower + _ROUNDING or self._slack < _LEAST_SLACK:
                    return
                proved_at = self._slack
                next_proof = Deadline((_PROOF_SPACING - 1) * (time.monotonic() - start))
        yield from self._proof()

    def _round(self, pull: float, growing: bool) -> None:
        before = time.monotonic()
        if (form := self._best_form()) is not self._form:
            self._form, self._upper = form, self._reduced.cost(form)
            self._programme.adopt(form)
        self._programme.solve(self._slack, pull * _PULL[self._reduced.grouped])
        self._programme.renew_terms(settling=not growing)
        if growing:
            enough = self._programme.renew_rows(self._slack)
            self._slack *= _SLACK_DECAY if enough else _QUICK_SLACK_DECAY
        self._round_seconds = time.monotonic() - before

    def _settled(self, pull: float, seconds: float) -> Weights | MinorWeights:
        """Hill climbing, for as much of ``seconds`` as an exact pass leaves, and then that pass."""
        climbing = Deadline(min(self._climbing_seconds, seconds - self._pass_seconds))
        for _ in range(_MOST_ROUNDS_PER_PASS):
            if climbing.left < self._round_seconds / 2:
                break
            self._round(pull, growing=False)
        self._programme.solve(self._slack, pull * _PULL[self._reduced.grouped])
        before = time.monotonic()
        weights = self._programme.price_exactly()
        slowness = (time.monotonic() - before + _LEAST_SECONDS) / self._pass_seconds
        self._pass_seconds *= slowness
        self._check_seconds *= slowness  # What delays the one, such as a busy core, delays both.
        return weights

    def _proof(self) -> Iterator[Weights | MinorWeights]:
        best, value, planned = None, float(self._lower), self._passes
        for done in range(_MOST_PASSES):
            left, total = self._deadline.left - self._check_seconds, self._programme.total
            reached = math.ceil(value) >= min(total - _ROUNDING, self._upper)
            close = total * _GOOD_ENOUGH > max(total - value, 1)
            if reached or close or (done and left < self._pass_seconds + self._round_seconds):
                break
            pull = max(_SETTLED_PULL ** ((done + 1) / planned), _LEAST_PULL)
            weights = self._settled(pull, left / max(planned - done, 1))
            if weights.total / weights.scale > value:
                best, value = weights, weights.total / weights.scale
        if best:
            self._lower, before = best.bound, time.monotonic()
            yield best
            self._check_seconds = time.monotonic() - before
