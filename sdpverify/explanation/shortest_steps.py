"""Bounds the fewest terms for one step of a form: "none of these remainders is wholly true".

Remainders that share no name with another are *lone*, and the rest are the step's *core*. A lone
remainder is one more factor in MVI and GSDP, and fixing one of its names as false takes that factor
away again. In SVI, one of k names multiplies the terms by k: a term cannot cover two states in
which different names of it are the only false one, or it would cover one with none. So only the
core needs a search, and steps with like cores share it.

A core's lower bound is the best of these, each proved in exact integers:

- Its signed domination, in every form (``certificates.domination``). Negation only flips the sign.
- In SVI, the number of its minimal cuts. An SVI term has one greatest state, and the complement of
  each cut must be the greatest state of its term. This is Traldi's (2006) packing argument.
- In MVI, 2. One term negates groups that share no name, and a core's remainders share some.
- On a few components, weights from the set-partition programme, which ``certificates`` checks.
- On more, that of a minor: what is left of a term once some names are fixed is a term, or false.
- In GSDP, what the optimiser proves for the dual system.

The terms found here are not checked; ``stages`` has the oracle do that.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product as combinations

from sdpverify import registry
from sdpverify.certificates.domination import signed_domination
from sdpverify.certificates.weights import proved_for_region
from sdpverify.errors import TooLarge
from sdpverify.jobs.limits import Deadline
from sdpverify.minimum.records import quick_bounds
from sdpverify.model.bits import gather, indices, singles, union
from sdpverify.model.contraction import ungrouped
from sdpverify.model.families import (
    independent_parts,
    inverted,
    series_classes,
    with_false,
    with_true,
)
from sdpverify.model.system import SetFamily, System
from sdpverify.model.terms import FormKind, Term, negation, product, substituted
from sdpverify.oracle.diagram import Diagram

Family = tuple[int, ...]

_EASY_SIZES = {"svi": 10, "mvi": 8}
_HARD_SIZES = {"svi": 12, "mvi": 10}
"""The programme has a row for each state of a core. It takes about a second on an easy size, and up
to minutes on a hard one. One round on a larger size can overrun any deadline."""
_MOST_CUTS = 20_000
"""Listing more of a core's minimal cuts would take seconds for one step."""
_SPLITTING_EFFORT = 0.01
"""The ``--effort`` of ``split-merge`` on a core: about a tenth of a second."""


@dataclass
class Core:
    """Remainders over the names 0, 1, ..., with the best bound and terms so far for their negation.

    ``terms`` is None until the first search has run. ``known`` has all cores, by their family.
    """

    family: Family
    kind: FormKind
    known: dict[Family, Core] = field(repr=False)
    lower: int = 1
    terms: list[Term] | None = None
    is_pivoted: bool = False
    is_solved: bool = False

    @property
    def size(self) -> int:
        return union(self.family).bit_length()

    def search_quickly(self, _: Deadline) -> None:
        if self.family:
            diagram = Diagram(self._system(self.family))
            domination = abs(signed_domination(diagram, 0, union(self.family)))
            self.lower = max(self.lower, domination, 2 if self.kind == "mvi" else 1)
        with suppress(TooLarge):
            if self.family and self.kind == "svi":
                self.lower = max(self.lower, len(self._cuts()))
            elif self.family and self.kind == "gsdp":
                self._offer_dual(registry.terms_of("pivot-gsdp", self._system(self._cuts())))
        self._pivoted_count()

    def search_further(self, deadline: Deadline) -> None:
        """In SVI and GSDP, exchanging each name and its negation turns a step into a system."""
        with suppress(TooLarge):
            if self.kind == "gsdp":
                found = quick_bounds(self._system(self._cuts()), "gsdp", lambda _: None)
                self.lower = max(self.lower, found.lower)
                if found.best is not None:
                    self._offer_dual(found.best.terms)
            elif self.kind == "svi":
                dual = self._system(self._cuts())
                self._offer_dual(registry.terms_of("split-merge", dual, effort=_SPLITTING_EFFORT))
            else:
                self._offer_negation("carel-like")
        self._solve_programme(_EASY_SIZES, deadline)

    def bound_by_a_minor(self, deadline: Deadline) -> None:
        """Fix names, each time the one that leaves most terms, until the programme is easy."""
        core, copies = self, 1
        while core.size > _EASY_SIZES.get(self.kind, core.size) and deadline.left > 0:
            minors = [
                ShortestStep(fixed(core.family, bit), self.kind, self.known)
                for bit in singles(union(core.family))
                for fixed in (with_true, with_false)
            ]
            heaviest = max(minors, key=lambda step: step.copies * step.core._pivoted_count())
            core, copies = heaviest.core, copies * heaviest.copies
        core._solve_programme(_EASY_SIZES, deadline)
        self.lower = max(self.lower, copies * core.lower)

    def search_hard(self, deadline: Deadline) -> None:
        self._solve_programme(_HARD_SIZES, deadline)

    def _solve_programme(self, most_sizes: dict[str, int], deadline: Deadline) -> None:
        is_open = self.lower < self._pivoted_count() and not self.is_solved
        if not is_open or self.size > most_sizes.get(self.kind, 0):
            return
        from sdpverify.minimum.lower.dense_lp import DenseLp  # Its solver is slow to import.

        grouped = self.kind == "mvi"
        programme = DenseLp(self.family, grouped, negated=True)
        programme.best = self.terms or programme.best
        programme.close(deadline)
        inside, weights = programme.inside.tolist(), programme.weights
        self.lower = max(
            self.lower, proved_for_region(inside, weights.by_state, weights.scale, grouped)
        )
        self.is_solved = deadline.left > 0
        self._offer(programme.best)

    def _pivoted_count(self) -> int:
        """The fewest terms so far. Pivoting gives the first, and is tried just once."""
        if not self.is_pivoted:
            self._offer_negation("pivot-svi" if self.kind == "svi" else "pivot-mvi")
            self.is_pivoted = True
        return len(self.terms or ())

    def _offer_negation(self, name: str) -> None:
        """A negation writes a whole form, so take the last step of one with a further set."""
        last = 1 << self.size
        whole = registry.load("negation", name).expand([*self.family, last])
        self._offer([term._replace(true=term.true ^ last) for term in whole if term.true & last])

    def _cuts(self) -> Family:
        return tuple(inverted(self.family, _MOST_CUTS))

    def _system(self, sets: Family) -> System:
        return System("a step", tuple(f"x{i}" for i in range(self.size)), SetFamily(sets))

    def _offer(self, terms: list[Term]) -> None:
        if self.terms is None or len(terms) < len(self.terms):
            self.terms = terms

    def _offer_dual(self, terms: Sequence[Term]) -> None:
        negated = [Term(false=1 << i) for i in range(self.size)]
        self._offer([substituted(term, negated) for term in terms])


SEARCHES = (Core.search_quickly, Core.search_further, Core.bound_by_a_minor, Core.search_hard)
"""From the cheapest. Each runs on all the cores that are still open before the next begins."""


class ShortestStep:
    """The bounds for one step. It takes its core from ``cores``, or enters it there."""

    def __init__(
        self, remainders: Sequence[int], kind: FormKind, cores: dict[Family, Core]
    ) -> None:
        parts = independent_parts(remainders)
        self._lone = [part[0] for part in parts if len(part) == 1]
        shared = [remainder for part in parts if len(part) > 1 for remainder in part]
        # Outside SVI, names in series act as one; fixing all but one as true shows no loss.
        self._classes = singles(union(shared)) if kind == "svi" else series_classes(shared)
        leaders = [indices(members)[0] for members in self._classes]
        family = tuple(sorted(gather(remainder, leaders) for remainder in shared))
        self.core = cores.setdefault(family, Core(family, kind, cores))
        self.copies = math.prod(map(int.bit_count, self._lone)) if kind == "svi" else 1

    @property
    def lower(self) -> int:
        return self.copies * self.core.lower

    def terms_if_fewer(self, count: int) -> list[Term] | None:
        if self.core.terms is None or self.copies * len(self.core.terms) >= count:
            return None
        if self.core.kind == "svi":
            lone = list(ungrouped(0, self._lone))
        else:
            lone = [product(negation(Term(remainder)) for remainder in self._lone)]
        classes = list(map(Term, self._classes))
        core = [substituted(term, classes) for term in self.core.terms]
        return list(map(product, combinations(lone, core)))
