"""Certificates as JSON values."""

from __future__ import annotations

from collections.abc import Sequence

from sdpverify.certificates.check import BOUND_FORMAT
from sdpverify.model.bits import scatter
from sdpverify.model.documents import Document, system_document
from sdpverify.model.system import System
from sdpverify.model.terms import FormKind

from .minors import Minor
from .partition_lp import Weights
from .read_once import TwoWayPair


class CertificateWriter:
    """Writes for one system and form. Without ``sets``, a certificate holds the structure."""

    def __init__(self, system: System, form: FormKind, sets: Sequence[int] | None) -> None:
        self._system, self._form, self._sets = system, form, sets

    def _names(self, mask: int) -> list[str]:
        return list(self._system.names_of(mask))

    def bare(self, method: str, bound: int) -> Document:
        head = {"format": BOUND_FORMAT, "method": method, "form": self._form, "bound": bound}
        if self._sets is None:
            return head | {"system": self._system.name, "structure": system_document(self._system)}
        return head | {"system": self._system.name, "sets": list(map(self._names, self._sets))}

    def _table(self, by_state: dict[int, int], scale: int) -> Document:
        entries = [
            {"true": self._names(state), "weight": w} for state, w in sorted(by_state.items())
        ]
        return {"scale": scale, "weights": entries}

    def weights(self, weights: Weights) -> Document:
        return self.bare("weights", weights.bound) | self._table(weights.by_state, weights.scale)

    def minors(self, bound: int, minors: Sequence[Minor]) -> Document:
        listed = [
            {"true": self._names(true), "free": [self._system.names[i] for i in sorted(free)]}
            | self._table({scatter(s, free): w for s, w in weights.by_state.items()}, weights.scale)
            for true, free, weights in minors
        ]
        return self.bare("minors", bound) | {"minors": listed}

    def pair(self, found: TwoWayPair) -> Document:
        return self.bare("pair", 2) | {
            "pair": [self._system.names[i] for i in found.pair],
            "series": self._names(found.series),
            "parallel": self._names(found.parallel),
        }
