"""The jobs of ``verify`` other than running algorithms, each of which runs in a worker process.

They find the bounds on each minimum, check the BDD against inclusion-exclusion and against known
reliabilities, and check that each table of the corpus has the kinds of fault that its file states.
"""

from __future__ import annotations

from dataclasses import asdict, dataclass
from fractions import Fraction

from sdpverify.jobs.child import checkpoint
from sdpverify.jobs.digests import Fingerprint
from sdpverify.measures.exact_values import system_probability_of, unreduced_probability
from sdpverify.measures.inclusion_exclusion import inclusion_exclusion
from sdpverify.model.documents import Document, member
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.system import System
from sdpverify.model.terms import FormKind

CROSS_CHECKED_COMPONENTS = 14


@dataclass(frozen=True)
class Confirmation:
    """A check's result. It passed if ``complaint`` is empty."""

    complaint: str = ""
    loaded = Fingerprint()

    def to_json(self) -> Document:
        return {"complaint": self.complaint}

    @classmethod
    def from_json(cls, document: Document) -> Confirmation:
        return cls(member(document, "complaint", str))


@dataclass(frozen=True)
class Minimum:
    """Bounds on the fewest terms.

    ``record`` is the result of rechecking the stored record, or None if the bounds come from a
    search. If ``unchecked``, the record's lower bound was taken as shipped.
    """

    lower: int | None = None
    upper: int | None = None
    record: Confirmation | None = None
    unchecked: bool = False
    loaded = Fingerprint()

    def to_json(self) -> Document:
        record = self.record and self.record.to_json()
        return asdict(self) | {"record": record}

    @classmethod
    def from_json(cls, document: Document) -> Minimum:
        record = document["record"] and Confirmation.from_json(document["record"])
        return cls(document["lower"], document["upper"], record, document.get("unchecked", False))


def minimum_of(system: System, form: FormKind, skip_slow: bool = False) -> Minimum:
    """The bounds of the stored record, rechecked, or else those of a quick search.

    Only the search sends checkpoints. So a job that is cut short with none may have left a record
    unchecked.
    """
    from sdpverify.certificates.weights import Refused
    from sdpverify.minimum.records import quick_bounds, stored_bounds

    try:
        stored = stored_bounds(system, form, skip_slow=skip_slow)
    except Refused as error:
        return Minimum(record=Confirmation(str(error)))
    if stored is not None:
        return Minimum(stored.lower, stored.upper, Confirmation(), stored.unchecked)
    checkpoint(Minimum())
    found = quick_bounds(system, form, lambda each: checkpoint(Minimum(each.lower, each.upper)))
    return Minimum(found.lower, found.upper)


def cross_check(system: System) -> Confirmation:
    probabilities = [Fraction(i + 1, i + 3) for i in range(len(system.names))]
    other = inclusion_exclusion(minimal_sets(system), probabilities)
    agrees = other == unreduced_probability(system, probabilities)
    return Confirmation("" if agrees else "it differs from the BDD")


def known_value_check(system: System, expected: Fraction) -> Confirmation:
    probabilities = [Fraction(9, 10)] * len(system.names)
    value = unreduced_probability(system, probabilities)
    if system_probability_of(system, probabilities) != value:
        return Confirmation("the value of 'sdpverify reliability' differs from the oracle's")
    agrees = abs(value - expected) <= Fraction(1, 10**12)
    return Confirmation(
        "" if agrees else f"{float(value):.12f} is not the expected {float(expected):.12f}"
    )


def table_check(name: str) -> Confirmation:
    from sdpverify.audit.published import unexpected_result

    return Confirmation(unexpected_result(name))
