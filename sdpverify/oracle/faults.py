"""Two types for a fault: one engine's ``Finding``, and the confirmed ``Fault`` that users see."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

Verdict = Literal["correct", "wrong", "undecided", "unchecked"]
FaultKind = Literal["overlap", "missing", "unsound", "malformed"]
SetFaultKind = Literal["missing", "not_minimal", "wrong"]


class SetFinding(NamedTuple):
    """One engine's claim about a list of minimal sets. ``state`` is the set that shows it."""

    kind: SetFaultKind
    members: int
    state: int


class Finding(NamedTuple):
    """One engine's claim: term positions count from 0, and ``state`` is a mask."""

    kind: FaultKind
    terms: tuple[int, ...]
    state: int
    cause: str = ""


@dataclass(frozen=True)
class Fault:
    """A proved fault of a form.

    Attributes
    ----------
    kind : {"overlap", "missing", "unsound", "malformed"}
        Two terms hold at once, none holds in a true state, one holds in a false state, or one is
        not a proper term.
    terms : tuple of int
        The terms at fault, counted from 1.
    witness : tuple of str
        The names that are true in a state that shows the fault.
    message : str

    Examples
    --------
    >>> import sdpverify as sv
    >>> (fault,) = sv.audit_table(sv.from_sets(["a", "b"]), ["a + b"]).faults
    >>> fault.kind, fault.terms, fault.witness
    ('overlap', (1, 2), ('a', 'b'))
    """

    kind: FaultKind
    terms: tuple[int, ...]
    witness: tuple[str, ...]
    message: str

    def to_json(self) -> dict[str, object]:
        return {
            "kind": self.kind,
            "terms": list(self.terms),
            "witness": list(self.witness),
            "message": self.message,
        }

    @classmethod
    def from_json(cls, document: Mapping[str, Any]) -> Fault:
        terms, witness = tuple(document["terms"]), tuple(document["witness"])
        return cls(document["kind"], terms, witness, document["message"])
