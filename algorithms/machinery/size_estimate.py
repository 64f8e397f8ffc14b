"""Guesses whether ``pivot-gsdp`` would write too many terms, by Knuth's random probes of a tree."""

from __future__ import annotations

from collections.abc import Hashable
from random import Random
from typing import TypeVar

from sdpverify.model.terms import Term

from .decomposition import Decomposer, Parts

F = TypeVar("F", bound=Hashable)

_PROBES = 5
_LEAST_ODDS = 0.02
_TINY, _HUGE = 1e-100, 1e100


def seems_longer(decomposer: Decomposer[F], most: float) -> bool:
    """Whether most of a few probes say that the form has over ``most`` terms.

    A probe's expected value is at most the true count. So by Markov's inequality, a form with a
    tenth as many terms is called too long with a probability under 1%. Probes often fall short.
    """
    rng, longer, shorter = Random(0), 0, 0
    while max(longer, shorter) <= _PROBES // 2:
        if _probe(decomposer, decomposer.root, rng)[1] > most:
            longer += 1
        else:
            shorter += 1
    return longer > shorter


def _probe(decomposer: Decomposer[F], function: F, rng: Random) -> tuple[float, float]:
    """Estimated terms of the function's negation, and of the function. It takes random branches."""
    decomposition = decomposer.decomposition(function)
    if isinstance(decomposition, Term):
        return 1, 1
    if isinstance(decomposition, Parts):
        # An AND is true if every part is, and false if some part is. An OR is the reverse.
        probes = [_probe(decomposer, part, rng) for part in decomposition.parts]
        sizes = [
            (true, false) if decomposition.conjunctive else (false, true) for false, true in probes
        ]
        every, some = 1.0, 1.0
        # The best order of the parts for these sizes, so that the estimate errs on the low side.
        for one, other in sorted(sizes, key=lambda s: (s[0] - 1) / (s[1] - 1 or _TINY)):
            some += every * (other - 1)
            every = min(every * one, _HUGE)
        some = min(some, _HUGE)
        return (some, every) if decomposition.conjunctive else (every, some)
    _, if_true, if_false = decomposition[0]
    weights = [(1 + decomposer.guess(branch)) ** 2 for branch in (if_true, if_false)]
    odds = min(max(weights[0] / sum(weights), _LEAST_ODDS), 1 - _LEAST_ODDS)
    branch, odds = (if_true, odds) if rng.random() < odds else (if_false, 1 - odds)
    false, true = _probe(decomposer, branch, rng)
    return false / odds, true / odds
