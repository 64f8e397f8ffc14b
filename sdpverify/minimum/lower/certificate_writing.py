"""Writes the proof of a bound on the number of terms, in the oldest JSON version that fits."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from itertools import pairwise, product
from operator import and_

from sdpverify.certificates.branching import Branch
from sdpverify.certificates.check import PACKED_FORMAT, format_of
from sdpverify.model.bits import gather, indices, mask_of, singles, union
from sdpverify.model.contraction import Contraction
from sdpverify.model.documents import Document, system_document
from sdpverify.model.system import System
from sdpverify.model.terms import FormKind

from .domination import DominatingMinor
from .read_once import TwoWayPair
from .weights import Minor, MinorWeights, Weights

_SPREAD_COMPONENTS = 16
"""Up to here, SVI weights on series classes are spread over the states of the system itself, which
version 1 of the format can hold."""
_PLAIN_KEYS = ("scale", "weights", "minors")


class CertificateWriter:
    """Writes for one system and form. Without ``sets``, a certificate holds the structure."""

    def __init__(self, system: System, form: FormKind, sets: Sequence[int] | None) -> None:
        self._system, self._form, self._sets = system, form, sets

    def _names(self, mask: int) -> list[str]:
        return list(self._system.names_of(mask))

    def bare(self, method: str, bound: int) -> Document:
        head = {"format": format_of(method), "method": method, "form": self._form, "bound": bound}
        if self._sets is None:
            return head | {"system": self._system.name, "structure": system_document(self._system)}
        return head | {"system": self._system.name, "sets": list(map(self._names, self._sets))}

    def pair(self, found: TwoWayPair) -> Document:
        return self.bare("pair", 2) | {
            "pair": [self._system.names[i] for i in found.pair],
            "series": self._names(found.series),
            "parallel": self._names(found.parallel),
        }

    def domination(self, minor: DominatingMinor) -> Document:
        roles = {"true": self._names(minor.true), "free": self._names(minor.free)}
        return self.bare("domination", minor.bound) | roles

    def counted_sets(self) -> Document:
        """Each minimal set needs a term of its own."""
        sets = self._sets or []
        if union(sets).bit_count() > _SPREAD_COMPONENTS:
            return self.bare("minors", len(sets)) | {"minors": []}
        return self.bare("weights", len(sets)) | self._plain(Weights(dict.fromkeys(sets, 1), 1))

    def minors(self, bound: int, minors: Sequence[Minor]) -> Document:
        if any(isinstance(minor.weights, MinorWeights) for minor in minors):
            return self.bare("minor-weights", bound) | {"minors": list(map(self._by_minor, minors))}
        costed = [each for _, classes, _ in minors for each in classes if each & (each - 1)]
        names = union(self._sets or ())
        if self._form == "svi" and costed and names.bit_count() > _SPREAD_COMPONENTS:
            return self.bare("packed", bound) | {"minors": list(map(self._packed, minors))}
        if len(minors) == 1 and minors[0].true | union(minors[0].classes) == names:
            return self.bare("weights", bound) | self._plain(
                self._spread(minors[0], minors[0].true)
            )
        listed = [
            {"true": self._names(minor.true), "free": self._names(union(minor.classes))}
            | self._plain(self._spread(minor, 0))
            for minor in minors
        ]
        return self.bare("minors", bound) | {"minors": listed}

    def branches(self, bound: int, whole: Contraction, branches: Sequence[Branch]) -> Document:
        listed = [
            _packed_table(Weights(dict(weights), scale))
            | ({"split": list(split), "symmetries": list(map(list, symmetries))} if split else {})
            for weights, scale, split, symmetries in branches
        ]
        minor = self._frame(whole.common, whole.classes) | {"bound": bound, "cases": listed}
        return self.bare("packed", bound) | {"minors": [minor]}

    def _spread(self, minor: Minor, true: int) -> Weights:
        """The weights on states of series classes, as weights on states of single names.

        A false class gets just one false name. In SVI, each choice of it takes an equal share.
        """
        assert isinstance(minor.weights, Weights)
        downs = [singles(each)[: None if self._form == "svi" else 1] for each in minor.classes]
        unit, everything = math.prod(map(len, downs)), true | union(minor.classes)
        by_state: dict[int, int] = {}
        for state, weight in minor.weights.by_state.items():
            ways = list(product(*(each for i, each in enumerate(downs) if not state >> i & 1)))
            by_state |= {everything - sum(way): weight * unit // len(ways) for way in ways}
        return Weights(by_state, minor.weights.scale * unit)

    def _plain(self, weights: Weights) -> Document:
        pairs = sorted(weights.by_state.items())
        entries = [{"true": self._names(state), "weight": weight} for state, weight in pairs]
        return {"scale": weights.scale, "weights": entries}

    def _frame(self, true: int, classes: Sequence[int]) -> Document:
        return {"true": self._names(true), "classes": list(map(self._names, classes))}

    def _packed(self, minor: Minor) -> Document:
        assert isinstance(minor.weights, Weights)
        return self._frame(minor.true, minor.classes) | _packed_table(minor.weights)

    def _by_minor(self, minor: Minor) -> Document:
        true, classes, weights = minor
        if isinstance(weights, Weights):  # A state is the minor with the same digits in base 3.
            numbered = {int(f"{state:b}", 3): weight for state, weight in weights.by_state.items()}
            weights = MinorWeights(numbered, [range(len(classes))], weights.scale, weights.total)
        table = _packed_table(Weights(weights.by_minor, weights.scale))
        symmetries = list(map(list, weights.symmetries))
        return self._frame(true, classes) | table | {"symmetries": symmetries}

    def repacked(self, certificate: Document) -> Document:
        """A ``weights`` or ``minors`` certificate in a tenth of the room."""
        position = {name: i for i, name in enumerate(self._system.names)}
        names = [name for members in certificate["sets"] for name in members]
        listed = []
        whole: Document = {**certificate, "true": [], "free": names}
        for part in certificate.get("minors", [whole]):
            true, free = (mask_of(map(position.__getitem__, part[key])) for key in ("true", "free"))
            table = {
                mask_of(map(position.__getitem__, entry["true"])): entry["weight"]
                for entry in part["weights"]
            }
            always = reduce(and_, table, free)
            varying = indices(free ^ always)
            weights = Weights({gather(s, varying): w for s, w in table.items()}, part["scale"])
            listed.append(self._packed(Minor(true | always, singles(free ^ always), weights)))
        packed = {"format": PACKED_FORMAT, "method": "packed", "minors": listed}
        return {key: certificate[key] for key in certificate if key not in _PLAIN_KEYS} | packed


def _packed_table(weights: Weights) -> Document:
    states = sorted(weights.by_state)
    return {
        "scale": weights.scale,
        "gaps": [state - before for before, state in pairwise([0, *states])],
        "weights": [weights.by_state[state] for state in states],
    }
