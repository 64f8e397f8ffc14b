"""Finds a short GSDP form, and a lower bound on its terms, for ``minimize --form gsdp``."""

from __future__ import annotations

from contextlib import suppress

from sdpverify.certificates import read_once as tiny
from sdpverify.certificates.weights import truth_table
from sdpverify.errors import TooLarge
from sdpverify.jobs.child import progress
from sdpverify.model.bits import gather, indices, union
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.system import SetFamily, System
from sdpverify.model.terms import Term, negation, product, renumbered
from sdpverify.oracle.diagram import Diagram
from sdpverify.registry import terms_of

from ..lower.certificate_writing import CertificateWriter
from ..lower.read_once import TwoWayPair, read_once_term
from .incumbent import Incumbent

_QUICK_COMPONENTS = 9
"""With more components, a quick run gives a form only if the system is read-once."""
_MOST_COMPONENTS_LISTED, _MOST_SETS_LISTED = 30, 20_000
"""Beyond these, a certificate states the graph or the gates, and not the minimal sets."""
_FEW_SETS = 300
"""Up to here the algorithms that work from the sets take seconds."""
_EFFORTS = (0, 1, 10)
"""``pivot-gsdp`` runs at each in turn, so that a search that is cut short has a form to show."""


def optimise_gsdp(incumbent: Incumbent, seed: int, quick: bool) -> None:
    system = incumbent.system
    sets = None
    if isinstance(system.structure, SetFamily) or len(system.names) <= _MOST_COMPONENTS_LISTED:
        with suppress(TooLarge):
            sets = minimal_sets(system, _MOST_SETS_LISTED)
    writer = CertificateWriter(system, "gsdp", sets)
    diagram = Diagram(system)
    if diagram.root == diagram.false:
        incumbent.offer_certificate(writer.bare("trivial", 0))
        return
    incumbent.offer_certificate(writer.bare("trivial", 1))
    progress("testing whether the system is read-once")
    found = read_once_term(diagram, diagram.root)
    if not isinstance(found, TwoWayPair):
        assert found is not None
        incumbent.offer_terms([found])
        return
    incumbent.offer_certificate(writer.pair(found))
    if quick and len(system.names) > _QUICK_COMPONENTS:
        return
    for effort in (1,) if quick else _EFFORTS:
        if not incumbent.bounds.closed:
            progress("running pivot-gsdp")
            incumbent.offer_terms(terms_of("pivot-gsdp", system, seed=seed, effort=effort))
    if sets is None or incumbent.bounds.closed:
        return
    if len(free := indices(union(sets))) <= tiny.MOST_COMPONENTS:
        inside = truth_table(len(free), [gather(members, free) for members in sets])
        tables = tiny.shortest_partition(len(free), inside)
        incumbent.offer_terms([renumbered(_formula(table, len(free)), free) for table in tables])
        incumbent.offer_certificate(writer.bare("exhaustive", len(tables)))
    elif len(sets) <= _FEW_SETS:
        # Working from the sets sees what the gates may hide.
        by_sets = System(system.name, system.names, SetFamily(tuple(sets)))
        for algorithm in ("pivot-gsdp", "bt03"):
            incumbent.offer_terms(terms_of(algorithm, by_sets))


def _formula(table: int, size: int) -> Term:
    step, left, right = tiny.read_once_tables(size)[table]
    if step == "and":
        return product((_formula(left, size), _formula(right, size)))
    return negation(_formula(left, size)) if step == "not" else Term(left)
