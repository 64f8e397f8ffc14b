"""The incumbent: the best certificate and the shortest form so far, each of them checked."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from sdpverify.certificates.record import check_record
from sdpverify.certificates.weights import Refused
from sdpverify.errors import InternalError
from sdpverify.model.documents import Document
from sdpverify.model.system import System
from sdpverify.model.terms import Form, FormKind, Term
from sdpverify.oracle.check import find_faults

from ..bounds import Bounds


class Incumbent:
    """Takes better certificates and shorter forms. One that fails its check is a bug of ours."""

    def __init__(self, system: System, form: FormKind, report: Callable[[Bounds], object]) -> None:
        self.system, self.form, self._report = system, form, report
        self.bounds = Bounds(form, 0)

    def offer_certificate(self, certificate: Document) -> None:
        """On a tie the later one stays: the plainest methods are offered last."""
        if certificate["bound"] >= self.bounds.lower:
            try:
                proved = check_record(certificate, self.system, self.form)
            except Refused as refusal:
                raise InternalError(f"our own certificate was refused: {refusal}") from None
            self.keep(
                replace(self.bounds, lower=proved.lower, certificate=certificate, unchecked=False)
            )

    def offer_terms(self, terms: Sequence[Term]) -> None:
        if self.bounds.upper is None or len(terms) < self.bounds.upper:
            form = Form(self.form, self.system.names, terms)
            if faults := find_faults(self.system, form, 1):
                raise InternalError(f"our own form is wrong: {faults[0].message}")
            self.keep(replace(self.bounds, best=form))

    def keep(self, bounds: Bounds) -> None:
        if bounds.upper is not None and bounds.upper < bounds.lower:
            raise InternalError(f"{self.system.name} has a proved form below its proved bound")
        self.bounds = bounds
        self._report(bounds)
