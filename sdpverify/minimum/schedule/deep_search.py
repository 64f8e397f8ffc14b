"""Continues ``minimize`` in SVI or MVI, on all cores, where ``set_search`` leaves a gap.

One thread raises the lower bound on the number of terms while the others shorten the form. A small
system that still has a gap then gets diving, which rounds the linear programme to a form, and
branch and bound. The time that is left goes to the form. Most steps work on the contracted system,
where each series class is one name. docs/minimum.md explains each step.
"""

from __future__ import annotations

import time
from collections.abc import Sequence
from contextlib import suppress
from itertools import count

from sdpverify.errors import TooLarge
from sdpverify.jobs.child import progress
from sdpverify.jobs.limits import Deadline
from sdpverify.jobs.processes import core_count
from sdpverify.kernels.arithmetic import WORD_BITS
from sdpverify.model.contraction import contracted
from sdpverify.model.terms import Term

from ..kernels.term_arrays import as_array
from ..lower.branch_and_bound import BranchAndBound
from ..lower.minor_lp import LISTED_CLASSES
from ..lower.minor_rounds import rising_weights
from ..lower.weights import Minor, Weights
from ..upper.integer_programme import dived, possible_terms
from ..upper.neighbourhood_search import NeighbourhoodSearch
from .set_search import SetSearch

_SECONDS_BY_SIZE = {
    "svi": {8: 0, 11: 2, 14: 5, 17: 20, 20: 100, 22: 500},
    "mvi": {9: 0, 11: 5, 12: 30, 13: 200, 14: 1500},
}
"""The sizes of minors, and about how long a packing of each takes. See ``MinorPacker``."""
_SMALLER_MINORS_SHARE = 0.15
"""The most of the time left for each size but the largest."""
_UNORDERED_CLASSES = {"svi": 15, "mvi": 11}
"""With more series classes, annealing the terms is too slow, so the sets are reordered first."""
_ORDERING_SHARE, _MOST_EFFORT = 0.25, 8
"""One run of ``search-svi`` or ``search-mvi`` gets at most this share of the time left, and this
``--effort``."""
_MANY_SETS = 100
"""With fewer sets, the default ``--effort`` nearly always finds their best order."""
_DIVES, _DIVING_SHARE = 16, 0.2
"""The most dives, each with another seed, and their share of the time left."""
_LEAST_REGIONS, _MOST_STALENESS = 20, 2
"""At least 20 regions of the form get an integer programme. After that the search stops once it has
waited for an improvement twice as long as it took to find the last one."""
_PAUSE_PER_CHECK = 10
"""After the oracle has checked a form, the next waits for this many times as long."""


def deepen(search: SetSearch) -> None:
    """Raise the bound in this thread while others shorten the form, then work at the gap."""
    _DeepSearch(search).run()


class _DeepSearch:
    def __init__(self, search: SetSearch) -> None:
        self._search, self._incumbent, self._deadline = search, search.incumbent, search.deadline
        self._form, best = search.incumbent.form, search.incumbent.bounds.best
        self._whole = contracted(search.sets, self._form)
        self._reduced, self._weights = self._whole.reduced, Weights({}, 1)
        assert best is not None
        self._forms = NeighbourhoodSearch(
            self._reduced, self._whole.restricted(best.terms), search.seed
        )
        self._pause = Deadline(0)

    def _hand_over(self) -> None:
        """Have the annealers' form checked, which only this thread may do."""
        before, upper = time.monotonic(), self._incumbent.bounds.upper
        if upper is None or self._forms.cost < upper:
            self._incumbent.offer_terms(list(self._whole.expanded(self._forms.best)))
        self._pause = Deadline(_PAUSE_PER_CHECK * (time.monotonic() - before))

    def _open(self) -> bool:
        if self._pause.left < 0 or self._forms.cost == self._incumbent.bounds.lower:
            self._hand_over()
        progress(f"between {self._incumbent.bounds.lower} and {self._incumbent.bounds.upper}")
        return self._search.open

    def _best_form(self) -> Sequence[Term]:
        self._open()
        return self._forms.best

    def run(self) -> None:
        size = len(self._reduced.sizes)
        if size > WORD_BITS:
            self._search.run_algorithm(f"search-{self._form}")
            self._pack_minors()
            return
        if size > _UNORDERED_CLASSES[self._form]:
            self._reorder(0)
        with self._forms.annealing(max(1, core_count() // 2)):
            if not self._solve_whole_programme():
                self._pack_minors()
            if size <= LISTED_CLASSES:
                with suppress(TooLarge):
                    self._dive()
                    self._branch()
        with self._forms.annealing(max(1, core_count() - 1)):
            self._shorten()
        self._hand_over()

    def _reorder(self, turn: int) -> None:
        affordable = _ORDERING_SHARE * self._deadline.left / self._search.seconds_per_effort
        at_first = len(self._search.sets) < _MANY_SETS and not turn
        effort = min(affordable, 1 if at_first else _MOST_EFFORT)
        if terms := self._search.run_algorithm(f"search-{self._form}", effort, turn):
            self._forms.offer(as_array(self._whole.restricted(terms), self._reduced))

    def _solve_whole_programme(self) -> bool:
        """Raise the bound by ``minor_lp`` on the whole system. False if that is too large."""
        rising = rising_weights(self._reduced, self._best_form, self._search.seed, self._deadline)
        try:
            for weights in rising:
                if isinstance(weights, Weights):
                    self._weights = weights
                if weights.bound > self._incumbent.bounds.lower:
                    progress(f"checking the lower bound {weights.bound}")
                    minor = Minor(self._whole.common, self._whole.classes, weights)
                    certificate = self._search.writer.minors(weights.bound, [minor])
                    self._incumbent.offer_certificate(certificate)
        except TooLarge:
            return False
        return True

    def _pack_minors(self) -> None:
        """Larger minors prove more, but are far slower. The largest that fit get most time."""
        seconds = _SECONDS_BY_SIZE[self._form]
        sizes = [size for size in seconds if seconds[size] < self._deadline.left]
        for size in sizes:
            if self._open():
                share = 1 if size == sizes[-1] else _SMALLER_MINORS_SHARE
                self._search.pack(size, WORD_BITS, Deadline(share * self._deadline.left))

    def _dive(self) -> None:
        if self._open() and self._weights.by_state:
            terms = possible_terms(self._reduced, self._weights, self._forms.cost)
            diving = Deadline(_DIVING_SHARE * self._deadline.left)
            for turn in range(_DIVES):
                form = dived(self._reduced, self._weights, terms, self._search.seed + turn, diving)
                if form is not None:
                    self._forms.offer(form)
                if not self._open():
                    return

    def _branch(self) -> None:
        # A proof by branching counts each term once, so no term may stand for several here.
        plain = contracted(self._search.sets, self._form, costed=False)
        if self._open() and len(plain.classes) <= LISTED_CLASSES:
            same = plain.reduced == self._reduced
            search = BranchAndBound(plain.reduced, self._weights if same else Weights({}, 1))
            while self._open():
                bound = self._incumbent.bounds.lower + 1
                branches = search.proof(bound, self._deadline)
                if branches is None:
                    return
                self._incumbent.offer_certificate(
                    self._search.writer.branches(bound, plain, branches)
                )

    def _shorten(self) -> None:
        """Solve the integer programmes of regions, and reorder the sets for about half the time."""
        reordered = Deadline(0)
        for turn in count(1):
            stale = self._forms.staleness > _MOST_STALENESS and turn > _LEAST_REGIONS
            if not self._open() or stale:
                return
            self._forms.resolve_region(self._deadline)
            if reordered.left < 0:
                before = time.monotonic()
                self._reorder(turn)
                reordered = Deadline(time.monotonic() - before)
