"""Runs the first, quick steps of ``minimize`` in SVI or MVI, from the minimal sets.

A few algorithms give a form. Up to nine components (in MVI, series classes), ``dense_lp`` gives the
lower bound and shortens the form. A larger system gets the sum of the bounds of small ``minors``.
"""

from __future__ import annotations

import time
from contextlib import suppress

from sdpverify.errors import NotApplicable
from sdpverify.jobs.child import progress
from sdpverify.jobs.limits import Deadline
from sdpverify.model.contraction import contracted
from sdpverify.model.terms import Term
from sdpverify.registry import terms_of

from ..lower.certificate_writing import CertificateWriter
from ..lower.dense_lp import DenseLp
from ..lower.minors import DENSE_COMPONENTS, MinorPacker
from ..lower.weights import Minor
from .incumbent import Incumbent

_FEW_SETS = 300
"""Up to here, packing small minors is quick enough for ``verify`` to do it on the spot."""
_SMALLEST_MINORS = 7
"""The most free components in a small minor. ``dense_lp`` solves one in milliseconds."""
_INTEGER_SECONDS = 5
"""The time limit for the integer programme of a small system, which ``verify`` waits for."""
_FIRST_EFFORT = 0.1
"""The ``--effort`` of the first search for a form, which also shows how long more would take."""
_LEAST_SECONDS_BETWEEN_CHECKS = 5
"""Checking after every minor would take quadratic time, and after none would risk them all."""


class SetSearch:
    """Runs algorithms for the upper bound, and packs minors for the lower one."""

    def __init__(
        self, incumbent: Incumbent, sets: list[int], seed: int, deadline: Deadline
    ) -> None:
        self.incumbent, self.sets, self.seed, self.deadline = incumbent, sets, seed, deadline
        self.writer = CertificateWriter(incumbent.system, incumbent.form, sets)
        self._packer = MinorPacker(sets, incumbent.form)
        self.seconds_per_effort = 1.0
        """What the last algorithm took. A search takes time in proportion to its effort."""

    @property
    def open(self) -> bool:
        return not self.incumbent.bounds.closed and self.deadline.left > 0

    def start(self, quick: bool) -> None:
        form = self.incumbent.form
        self.incumbent.offer_certificate(self.writer.counted_sets())
        whole = contracted(self.sets, form, costed=False)
        small = len(whole.classes) <= DENSE_COMPONENTS
        few_sets = len(self.sets) <= _FEW_SETS
        if quick and not small:
            if few_sets:
                self.pack_small_minors()
            return
        if not small and not few_sets:  # The algorithms may then take all the time.
            self.pack_small_minors()
        self.run_algorithm("fast-mvi" if form == "mvi" else "locks")
        if form == "svi":
            self.run_algorithm("traldi-cyclic")
        self.run_algorithm(f"search-{form}", effort=_FIRST_EFFORT)
        best = self.incumbent.bounds.best
        if not small and few_sets:
            self.pack_small_minors()
        elif small and self.open and best is not None:
            programme = DenseLp(whole.reduced.sets, form == "mvi", whole.restricted(best.terms))
            for weights in programme.rising_bounds(self.deadline):
                minor = Minor(whole.common, whole.classes, weights)
                self.incumbent.offer_certificate(self.writer.minors(weights.bound, [minor]))
            programme.shorten(Deadline(min(_INTEGER_SECONDS, self.deadline.left)))
            self.incumbent.offer_terms(list(whole.expanded(programme.best)))

    def run_algorithm(self, algorithm: str, effort: float = 1, turn: int = 0) -> list[Term]:
        """Its terms, which have been offered; none if the search is over or it does not apply."""
        terms: list[Term] = []
        if self.open:
            progress(f"running {algorithm}")
            with suppress(NotApplicable):
                system, before = self.incumbent.system, time.monotonic()
                terms = terms_of(algorithm, system, seed=self.seed + turn, effort=effort)
                self.seconds_per_effort = (time.monotonic() - before + 0.001) / effort
                self.incumbent.offer_terms(terms)
        return terms

    def pack_small_minors(self) -> None:
        """In SVI a minor of few classes gains more, as each class may keep several names."""
        size = _SMALLEST_MINORS
        for classes in (size,) if self.incumbent.form == "mvi" else (size - 2, size - 4):
            self.pack(classes, size, self.deadline)

    def pack(self, classes: int, free: int, deadline: Deadline) -> None:
        if not self.open:
            return
        progress(f"lower bound {self.incumbent.bounds.lower}; minors of {classes} classes")
        pause, latest = Deadline(max(_LEAST_SECONDS_BETWEEN_CHECKS, deadline.left / 2)), None
        for latest in self._packer.packings(classes, free, self.incumbent.bounds.lower, deadline):
            if pause.left < 0 and latest[0] > self.incumbent.bounds.lower:
                self.incumbent.offer_certificate(self.writer.minors(*latest))
                pause = Deadline(max(_LEAST_SECONDS_BETWEEN_CHECKS, deadline.left / 2))
        if latest and latest[0] > self.incumbent.bounds.lower:
            self.incumbent.offer_certificate(self.writer.minors(*latest))
