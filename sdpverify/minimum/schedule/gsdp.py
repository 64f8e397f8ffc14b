"""Finds a short GSDP form, and a lower bound on its terms, for ``minimize --form gsdp``.

The domination of the whole system and ``factoring`` meet on every undirected network. Any other
system gets the domination of its best minor, and the shortest form of a few algorithms.
"""

from __future__ import annotations

from contextlib import suppress

from sdpverify.certificates import read_once as tiny
from sdpverify.certificates.weights import truth_table
from sdpverify.errors import TooLarge
from sdpverify.jobs.child import progress
from sdpverify.jobs.limits import Deadline
from sdpverify.model.bits import gather, indices, union
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.system import SetFamily, System
from sdpverify.model.terms import Term, negation, product, renumbered
from sdpverify.oracle.diagram import Diagram
from sdpverify.registry import terms_of

from ..lower.certificate_writing import CertificateWriter
from ..lower.domination import DominatingMinor, better_minors, whole_system
from ..lower.read_once import TwoWayPair, read_once_term
from ..upper.factoring import factored
from .incumbent import Incumbent

_QUICK_COMPONENTS = 9
"""With more components, a quick run gives a form only if the system is read-once."""
_MOST_COMPONENTS_LISTED, _MOST_SETS_LISTED = 30, 3000
"""Beyond these, a certificate states the graph or the gates, which are then quicker to check."""
_FEW_SETS = 300
"""Up to here the algorithms that work from the sets take seconds."""
_EFFORTS = (0, 1, 10)
"""``pivot-gsdp`` runs at each in turn, so that a search that is cut short has a form to show."""
_RESTARTS, _QUICK_RESTARTS = 60, 1
"""The search for a minor ends after this many fruitless runs in a row."""
_MINOR_SHARE, _QUICK_MINOR_SECONDS = 0.25, 2
"""It also ends after this share of the time left, or in a quick run after these seconds."""
_BOUND_OF_A_PAIR = 2
"""What ``read_once`` can prove. It is slow on large systems, so it runs only if that would help."""
_MOST_TERMS = 2_000_000
"""A longer form would not fit into the memory."""


def optimise_gsdp(incumbent: Incumbent, seed: int, deadline: Deadline, quick: bool) -> None:
    progress("computing the domination")
    _GsdpSearch(incumbent, seed, deadline, quick).run()


class _GsdpSearch:
    def __init__(self, incumbent: Incumbent, seed: int, deadline: Deadline, quick: bool) -> None:
        self._incumbent, self._seed, self._deadline, self._quick = incumbent, seed, deadline, quick
        self._system = system = incumbent.system
        self._sets, self._diagram = _listed_sets(system), Diagram(system)
        self._writer = CertificateWriter(system, "gsdp", self._sets)

    @property
    def _open(self) -> bool:
        return not self._incumbent.bounds.closed

    def run(self) -> None:
        possible = self._diagram.root != self._diagram.false
        whole = whole_system(self._diagram)
        if whole.bound <= _BOUND_OF_A_PAIR:
            self._incumbent.offer_certificate(self._writer.bare("trivial", int(possible)))
            if not possible:
                return
            self._test_read_once()
        self._offer_minor(whole)
        if self._incumbent.bounds.lower > _MOST_TERMS:
            return
        wants_form = not self._quick or len(self._system.names) <= _QUICK_COMPONENTS
        # Factoring has no pivot to go on with once the domination is 0.
        if self._open and wants_form and whole.bound:
            progress(f"lower bound {self._incumbent.bounds.lower}; factoring")
            if terms := factored(self._diagram):
                self._incumbent.offer_terms(terms)
        if self._open and wants_form and self._sets is not None:
            self._search_exhaustively(self._sets)
        if self._open:
            self._search_minors()
        if wants_form:
            self._run_algorithms()

    def _test_read_once(self) -> None:
        progress("testing whether the system is read-once")
        found = read_once_term(self._diagram, self._diagram.root)
        if isinstance(found, TwoWayPair):
            self._incumbent.offer_certificate(self._writer.pair(found))
        else:
            assert found is not None
            self._incumbent.offer_terms([found])

    def _offer_minor(self, minor: DominatingMinor) -> None:
        if minor.bound > self._incumbent.bounds.lower:
            self._incumbent.offer_certificate(self._writer.domination(minor))

    def _search_minors(self) -> None:
        restarts = _QUICK_RESTARTS if self._quick else _RESTARTS
        limit = Deadline(
            _QUICK_MINOR_SECONDS if self._quick else _MINOR_SHARE * self._deadline.left
        )
        lower = self._incumbent.bounds.lower
        progress(f"lower bound {lower}; searching the minors")
        for minor in better_minors(self._diagram, lower, restarts, self._seed, limit):
            self._offer_minor(minor)

    def _search_exhaustively(self, sets: list[int]) -> None:
        if len(free := indices(union(sets))) <= tiny.MOST_COMPONENTS:
            inside = truth_table(len(free), [gather(members, free) for members in sets])
            tables = tiny.shortest_partition(len(free), inside)
            terms = [renumbered(_formula(table, len(free)), free) for table in tables]
            self._incumbent.offer_terms(terms)
            self._incumbent.offer_certificate(self._writer.bare("exhaustive", len(tables)))

    def _run_algorithms(self) -> None:
        system = self._system
        runs = [("pivot-gsdp", system, effort) for effort in ((1,) if self._quick else _EFFORTS)]
        if self._sets is not None and len(self._sets) <= _FEW_SETS:
            # Working from the sets sees what the gates may hide.
            by_sets = System(system.name, system.names, SetFamily(tuple(self._sets)))
            runs += [("pivot-gsdp", by_sets, 1), ("bt03", by_sets, 1)]
        for algorithm, given, effort in runs:
            if self._open:
                progress(f"lower bound {self._incumbent.bounds.lower}; running {algorithm}")
                terms = terms_of(algorithm, given, seed=self._seed, effort=effort)
                self._incumbent.offer_terms(terms)


def _listed_sets(system: System) -> list[int] | None:
    if isinstance(system.structure, SetFamily):
        return minimal_sets(system)
    with suppress(TooLarge):
        if len(system.names) <= _MOST_COMPONENTS_LISTED:
            return minimal_sets(system, _MOST_SETS_LISTED)
    return None


def _formula(table: int, size: int) -> Term:
    step, left, right = tiny.read_once_tables(size)[table]
    if step == "and":
        return product((_formula(left, size), _formula(right, size)))
    return negation(_formula(left, size)) if step == "not" else Term(left)
