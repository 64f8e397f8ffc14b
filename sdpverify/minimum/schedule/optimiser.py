"""Starts the search for a short form and for a lower bound on its terms, in SVI, MVI or GSDP."""

from __future__ import annotations

from contextlib import closing, suppress
from threading import Thread

from sdpverify.jobs.child import Stopped, progress
from sdpverify.jobs.limits import Deadline, Limits
from sdpverify.jobs.processes import core_count
from sdpverify.jobs.worker import Worker
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.system import SetFamily
from sdpverify.model.terms import ALWAYS

from ..bounds import Bounds
from ..lower.certificate_writing import CertificateWriter
from .gsdp import optimise_gsdp
from .incumbent import Incumbent
from .set_search import SetSearch

_SETS_TO_COMPILE, _COMPILING_SECONDS = 48, 120
"""With more sets, the first search for a form may spend ten seconds compiling, on one core."""


def _compile_ahead(grouped: bool) -> None:
    """Fill Numba's cache for the lower bound meanwhile. It compiles one thing at a time in each
    process, so this takes another.
    """

    def work() -> None:
        from ..lower.minor_rounds import compile_kernels

        compile_kernels(grouped)

    with closing(Worker()) as worker, suppress(Stopped):
        worker.call(work, Limits(_COMPILING_SECONDS))


def optimise(incumbent: Incumbent, seed: int, deadline: Deadline, quick: bool = False) -> Bounds:
    """Raise the incumbent's lower bound, and shorten its form.

    A ``quick`` run leaves out ``deep_search``, and runs no algorithm on a whole system unless it is
    small.
    """
    system, form = incumbent.system, incumbent.form
    possible = system.holds((1 << len(system.names)) - 1)
    if not possible or system.holds(0):
        incumbent.offer_terms([ALWAYS] if possible else [])
    elif not isinstance(system.structure, SetFamily):
        incumbent.offer_certificate(CertificateWriter(system, form, None).bare("trivial", 1))
    if form == "gsdp":
        optimise_gsdp(incumbent, seed, deadline, quick)
    else:
        progress("listing the minimal sets")
        search = SetSearch(incumbent, minimal_sets(system), seed, deadline)
        if not quick and core_count() > 1 and len(search.sets) > _SETS_TO_COMPILE:
            Thread(target=_compile_ahead, args=[form == "mvi"], daemon=True).start()
        search.start(quick)
        if search.open and not quick:
            from .deep_search import deepen  # It imports Numba.

            deepen(search)
    return incumbent.bounds
