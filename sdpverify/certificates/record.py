"""Checks a record for ``recheck``: its system, its bound on the number of terms, and its form."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from sdpverify.errors import InputError
from sdpverify.model.bits import gather
from sdpverify.model.documents import (
    Document,
    member,
    name_list,
    system_document,
    system_from_document,
)
from sdpverify.model.system import SetFamily, System
from sdpverify.model.terms import Form, FormKind, Term
from sdpverify.oracle.check import find_faults
from sdpverify.oracle.diagram import Diagram

from .check import LONG_FORM_FORMAT, MINORS_FORMAT, StatedBound, check_certificate, stated_bound
from .deflated import inflated
from .packed_terms import unpacked_terms
from .term_lines import read_terms
from .weights import Refused

FORM_KEYS = ("terms", "packed_terms")


class Proved(NamedTuple):
    """``best`` is the disjoint form that was stored with the bound, if one was."""

    form: FormKind
    lower: int
    best: Form | None


def check_record(record: Document, system: System | None, form: FormKind | None) -> Proved:
    """What a certificate proves about ``system`` and ``form``, where given. Raises Refused."""
    record = inflated(record)
    stated = statement_about(record, system, form)
    check_certificate(record)
    return Proved(stated.form, stated.bound, proved_form(record, stated))


def statement_about(record: Document, system: System | None, form: FormKind | None) -> StatedBound:
    """What an inflated record claims, which must be about ``system`` and ``form``, where given."""
    stated = stated_bound(record)
    if form not in (None, stated.form):
        raise Refused(f"it is about {stated.form} forms, not {form} forms")
    if system is not None and not _same_system(stated.system, system):
        raise Refused(f"it is about another system than {system.name}")
    return stated._replace(system=system or stated.system)


def proved_form(record: Document, stated: StatedBound) -> Form | None:
    """The form that is stored in an inflated record, if one is, once the oracle has proved it."""
    if (terms := _stored_terms(record, stated.system)) is None:
        return None
    best = Form(stated.form, stated.system.names, terms)
    if faults := find_faults(stated.system, best, 1):
        raise Refused(f"its terms are not a disjoint form: {faults[0].message}")
    return best


def _stored_terms(record: Document, system: System) -> list[Term] | None:
    is_packed = record["format"] == MINORS_FORMAT and "packed_terms" in record
    if record["format"] != LONG_FORM_FORMAT and not is_packed:
        return read_terms(name_list(record["terms"]), system.names) if "terms" in record else None
    if "terms" in record:
        raise InputError(f"{record['format']} has its form under 'packed_terms', not 'terms'")
    return unpacked_terms(member(record, "packed_terms", dict), system.names)


def _same_system(stated: System, system: System) -> bool:
    """Sets must give the same function of the same names; a structure must be the very same."""
    if not isinstance(stated.structure, SetFamily):
        theirs, own = (system_document(replace(each, name="")) for each in (stated, system))
        return theirs == own or theirs == system_document(system_from_document(own))
    sets = Form("svi", stated.names, list(map(Term, stated.structure.sets))).over(system.names)
    if any(term.true >> len(system.names) for term in sets.terms):
        return False
    diagram = Diagram(system)
    # In the diagram's own order, the unions along the way stay small.
    terms = sorted(sets.terms, key=lambda term: gather(term.true, diagram.order[::-1]))
    return bool(diagram.any_of(list(map(diagram.term, terms))) == diagram.root)
