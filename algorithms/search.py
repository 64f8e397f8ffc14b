"""``search-svi`` and ``search-mvi``: our searches for short forms, by simulated annealing.

Both anneal the order of the minimal sets. ``search-svi`` then takes that form or ``split-merge``'s,
whichever is shorter, and anneals its terms.

Effort is counted in steps, never in seconds, so a seed and an effort fix the result on any machine.
A large system is searched by compiled code. Plain Python runs the same kernels, with fewer
steps, for a small system and for one that is too wide for a machine word.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress

from sdpverify.errors import TooLarge
from sdpverify.kernels.arithmetic import WORD_BITS
from sdpverify.kernels.runner import KernelRunner
from sdpverify.model.algorithm import Algorithm, Problem
from sdpverify.model.contraction import Reduced, contracted
from sdpverify.model.terms import Term

from .machinery.order_annealing import OrderAnnealer
from .machinery.term_annealing import annealed_form
from .split_merge import MOST_TERMS, split_and_merge

_STEPS_PER_PAIR = 7_000
"""Steps on the order, per squared number of sets. The 177 sets of nobel-germany need that many to
settle, in 3 s."""
_MOST_MVI_ORDER_STEPS, _MOST_SVI_ORDER_STEPS = 2_500_000_000, 1_000_000_000
"""About 25 s and 10 s of compiled code. In SVI, the later stages and the proof take longer."""
_SMALL_STEPS_PER_TRIPLE, _SMALL_STEPS_PER_SET = 25, 18_000
"""A small system of n sets gets the lesser of 25 n^3 and 18,000 n steps. On three systems of 12 to
25 sets, nine seeds in ten then agree."""
_STEPS_PER_PAIR_OF_TERMS, _MOST_TERM_STEPS = 250, 2_000_000_000
"""Steps on the terms, which are quicker than those on the order. The 1,500 terms of nobel-germany
get 2 s, and the cap is about 7 s."""
_SMALL_STEPS_PER_REPEAT = 5_000
"""Steps on the terms of a small form, for each term that is there only because a series class is
negated name by name. Those are the terms that annealing tends to save."""
_WIDE_SHARE, _WIDE_SHARE_OF_CAP = 1 / 15, 1 / 60
"""A system that is too wide to compile gets this share of the steps, and of their cap, as plain
Python is about 60 times slower."""
_ORDER_STEPS_TO_COMPILE, _TERM_STEPS_TO_COMPILE = 1_300_000, 3_000_000
"""Plain Python takes as long for these as Numba does to load, which is under a second."""
_FEW_SETS, _FEW_NAMES, _FEW_TERMS = 48, 9, 300
"""Up to any of these a system is small: the whole search is then quicker than loading Numba."""
_MOST_MERGING_STEPS = 100_000_000
"""``split-merge`` is given up if its first pass takes more, which is about half a minute."""


def _large_budget(steps: int, cap: int, width: int) -> float:
    if width > WORD_BITS:
        return min(_WIDE_SHARE * steps, _WIDE_SHARE_OF_CAP * cap)
    return min(steps, cap)


def _annealed_order(reduced: Reduced, problem: Problem) -> OrderAnnealer:
    count, width = len(reduced.sets), len(reduced.sizes)
    if count > _FEW_SETS and width > _FEW_NAMES:
        cap = _MOST_MVI_ORDER_STEPS if reduced.grouped else _MOST_SVI_ORDER_STEPS
        usual = _large_budget(_STEPS_PER_PAIR * count**2, cap, width)
    else:
        per_set = min(_SMALL_STEPS_PER_TRIPLE * count**2, _SMALL_STEPS_PER_SET)
        usual = min(per_set * count, _ORDER_STEPS_TO_COMPILE)
    steps = int(problem.effort * usual)
    runner = KernelRunner(compiled=width <= WORD_BITS and steps > _ORDER_STEPS_TO_COMPILE)
    return OrderAnnealer(reduced.sets, reduced.grouped, runner, steps, problem.seed)


def _annealed_terms(terms: Sequence[Term], problem: Problem) -> Sequence[Term]:
    whole = contracted(problem.sets, "svi")
    start, width = whole.restricted(terms), len(whole.classes)
    if len(terms) > _FEW_TERMS:
        pairs = len(terms) * len(start)
        usual = _large_budget(_STEPS_PER_PAIR_OF_TERMS * pairs, _MOST_TERM_STEPS, width)
    else:
        usual = _SMALL_STEPS_PER_REPEAT * (len(terms) - len(start))
    steps = int(problem.effort * usual)
    runner = KernelRunner(compiled=width <= WORD_BITS and steps > _TERM_STEPS_TO_COMPILE)
    found = annealed_form(start, whole.reduced, runner, steps, problem.seed)
    return list(whole.expanded(found)) if whole.reduced.cost(found) < len(terms) else terms


def _search_mvi(problem: Problem) -> Iterable[Term]:
    whole = contracted(problem.sets, "mvi")
    return whole.expanded(_annealed_order(whole.reduced, problem).terms())


def _search_svi(problem: Problem) -> Iterable[Term]:
    whole = contracted(problem.sets, "svi", costed=False)
    ordered = _annealed_order(whole.reduced, problem)
    by_sets = whole.expanded(ordered.terms())
    # Each set needs a term. A very long form can be streamed set by set, but not held.
    if not len(problem.sets) < ordered.size <= MOST_TERMS:
        return by_sets
    merged = None
    with suppress(TooLarge):  # Give up past twice the size: its second pass will not halve that.
        merged = split_and_merge(
            problem.sets, problem.effort, 2 * ordered.size, _MOST_MERGING_STEPS
        )
    shorter = merged if merged is not None and len(merged) < ordered.size else list(by_sets)
    return _annealed_terms(shorter, problem)


SVI = Algorithm("search-svi", "svi", "Ours: annealed order and terms", _search_svi)
MVI = Algorithm("search-mvi", "mvi", "Ours: annealed order, grouped pivoting", _search_mvi)
