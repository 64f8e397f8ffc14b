"""Checks a certificate of a lower bound on the number of terms. docs/minimum.md has the proofs."""

from __future__ import annotations

from typing import NamedTuple

from sdpverify.errors import InputError
from sdpverify.model.bits import gather, indices, union
from sdpverify.model.documents import (
    Document,
    member,
    name_list,
    require_format,
    system_from_document,
)
from sdpverify.model.system import SetFamily, System, from_sets
from sdpverify.model.terms import FORM_KINDS, FormKind
from sdpverify.oracle.diagram import Diagram

from .domination import signed_domination
from .minors import Minors, fixed_and_free, state_reader
from .read_once import proved_by_pair, shortest_partition
from .weights import Refused, truth_table

BOUND_FORMAT = "sdpverify-bound/1"
PACKED_FORMAT = "sdpverify-bound/2"
LONG_FORM_FORMAT = "sdpverify-bound/3"
"""A certificate of either earlier version, with a form under ``packed_terms``."""
DOMINATION_FORMAT = "sdpverify-bound/5"
MINORS_FORMAT = "sdpverify-bound/6"
_PLAIN_METHODS = ("weights", "minors", "pair", "exhaustive", "trivial")
_METHODS = {
    DOMINATION_FORMAT: ("domination",),
    BOUND_FORMAT: (*_PLAIN_METHODS, "domination"),
    PACKED_FORMAT: ("packed",),
    MINORS_FORMAT: ("minor-weights",),
    LONG_FORM_FORMAT: (*_PLAIN_METHODS, "packed"),
}
"""The methods that are read in each version. The first version to list one is written for it."""


def format_of(method: str) -> str:
    return next(version for version, methods in _METHODS.items() if method in methods)


class StatedBound(NamedTuple):
    """Every disjoint form of this kind, of this system, has at least ``bound`` terms."""

    system: System
    form: FormKind
    bound: int


def stated_bound(certificate: Document) -> StatedBound:
    if member(certificate, "format", str) not in _METHODS:
        require_format(certificate, BOUND_FORMAT)
    form = member(certificate, "form", str)
    if form not in FORM_KINDS:
        raise InputError(f"'form' must be svi, mvi or gsdp, not {form!r}")
    if "structure" in certificate and "sets" in certificate:
        raise Refused("it states its system twice, as 'sets' and as 'structure'")
    if "structure" in certificate:
        system = system_from_document(member(certificate, "structure", dict))
    else:
        system = from_sets(map(name_list, member(certificate, "sets", list)))
    return StatedBound(system, form, member(certificate, "bound", int))


def check_certificate(certificate: Document) -> StatedBound:
    """The claim, once proved. Raises Refused if it is not, and InputError if it cannot be read."""
    stated = system, form, bound = stated_bound(certificate)
    method = member(certificate, "method", str)
    if method not in _METHODS[certificate["format"]]:
        raise InputError(f"{certificate['format']} has no method {method!r}")
    if method == "pair":
        proved = _pair_bound(system, certificate)
    elif method == "domination":
        true, free = fixed_and_free(system, certificate)
        proved = abs(signed_domination(Diagram(system), true, free))
    elif method == "trivial":
        proved = int(system.holds((1 << len(system.names)) - 1))
    elif not isinstance(system.structure, SetFamily):
        raise InputError(f"the method {method!r} needs 'sets'")
    elif method == "exhaustive":
        sets = system.structure.sets
        positions = indices(union(sets))
        inside = truth_table(len(positions), [gather(members, positions) for members in sets])
        proved = len(shortest_partition(len(positions), inside))
    elif form == "gsdp":
        raise Refused("weights bound svi and mvi forms only")
    else:
        minors = Minors(system, system.structure.sets, form == "mvi", method == "minor-weights")
        if method == "weights":
            proved = minors.plain(certificate, 0, (1 << len(system.names)) - 1)
        else:
            bound_of = minors.plain_minor if method == "minors" else minors.packed_minor
            proved = minors.total(list(map(bound_of, member(certificate, "minors", list))))
    if not 0 <= bound <= proved:
        raise Refused(f"it proves {proved}, not {bound}")
    return stated


def _pair_bound(system: System, certificate: Document) -> int:
    state_of = state_reader(system)
    pair = [state_of([name]) for name in name_list(member(certificate, "pair", list))]
    if len(pair) != 2:
        raise InputError("'pair' must list two names")
    states = (state_of(member(certificate, key, list)) for key in ("series", "parallel"))
    return proved_by_pair(system, (pair[0], pair[1]), *states)
