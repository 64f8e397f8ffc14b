"""The rows of a run of ``verify``: one algorithm on one system, a check, or a run left out."""

from __future__ import annotations

from dataclasses import dataclass, field

from sdpverify.minimum.bounds import distance_text
from sdpverify.model.documents import Document
from sdpverify.model.reduction import ReductionKind
from sdpverify.model.terms import FormKind
from sdpverify.oracle.faults import Fault, Verdict

SLOW_RECORD = "slow record"
"""The kind of the check of a record whose form was proved, and whose bound was taken as shipped."""


@dataclass(frozen=True)
class Result:
    """One algorithm on one system: a row of a Verification.

    Attributes
    ----------
    system, algorithm : str
        A Variant goes by its label, or else by its text.
    form, count : str or None, int or None
        The kind of the terms, and their number. A function, or an algorithm with
        ``reduce="modules"``, has the widest kind that it gave in the run, so that all its results
        are measured alike.
    verdict : {"correct", "wrong", "undecided"}
    lower, upper : int or None
        They enclose the minimum for its form; ``upper`` is the best known. ``ratio`` is ``count``
        over that, and ``distance`` words how far ``count`` is from the minimum.
    seconds : float
        The time of generation.
    faults : tuple of Fault
    note : str
    terms : tuple of str
        The terms of a small form, or of one that beats a stored record.
    order, negation : str or None
        Those that it ran with, its own or the chosen ones. None if it takes none, or was cut short
        before its last term.
    reduce : {"series", "modules"} or None

    Examples
    --------
    >>> import sdpverify as sv
    >>> (result,) = sv.verify("abraham", "abraham", campaign=sv.Campaign(jobs=1)).results
    >>> result.form, result.count, result.lower, result.upper
    ('svi', 71, 53, 53)
    """

    system: str
    algorithm: str
    form: FormKind | None
    count: int | None
    verdict: Verdict
    lower: int | None = None
    upper: int | None = None
    seconds: float = 0.0
    faults: tuple[Fault, ...] = ()
    note: str = ""
    terms: tuple[str, ...] = field(default=(), repr=False)
    order: str | None = None
    negation: str | None = None
    reduce: ReductionKind | None = None

    @property
    def ratio(self) -> float | None:
        if self.verdict != "correct" or self.count is None or self.upper is None:
            return None
        return self.count / self.upper if self.upper else 1.0

    @property
    def distance(self) -> str:
        if self.verdict != "correct" or self.count is None or self.lower is None:
            return ""
        return distance_text(self.count, self.lower, self.upper)

    def to_json(self) -> Document:
        faults = [fault.to_json() for fault in self.faults]
        row = {key: value for key, value in vars(self).items() if key != "terms"}
        return row | {"faults": faults, "distance": self.distance}


@dataclass(frozen=True)
class Check:
    """Anything else that a run has to confirm: a stored record, a known value, a baseline."""

    kind: str
    subject: str
    verdict: Verdict
    note: str = ""


@dataclass(frozen=True)
class Skipped:
    system: str
    algorithm: str
    reason: str
