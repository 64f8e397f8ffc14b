"""The result of ``fuzz_target``: the verdict, the counterexamples and what was tried."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from sdpverify.errors import InputError
from sdpverify.formats.files import FilePath
from sdpverify.model.documents import Document
from sdpverify.model.numbered_sets import Sets
from sdpverify.model.system import Sense
from sdpverify.oracle.faults import Verdict
from sdpverify.targets.calls import Returns

from .cases import Failure
from .contract import Contract
from .counterexamples import failure_json, save_counterexample, structure_json


@dataclass(frozen=True)
class FuzzReport:
    """The result of ``fuzz_target``.

    Attributes
    ----------
    target, seed, returns, side, complement, longer_than
        What was asked for.
    verdict : {"correct", "wrong", "undecided"}
        ``correct`` says that no fault was found in what was ``tried``: it is no proof.
    failures, failure : tuple of Failure, Failure or None
        The distinct faults, and the first of them.
    counterexample, found_in, pytest_case
        The first fault's input, where it was found, and a test that repeats it.
    worst : dict or None
        With ``furthest``, the system whose form was longest over the shortest known.
    note : str

    Examples
    --------
    The sets themselves are seldom disjoint terms.

    >>> import sdpverify as sv
    >>> report = sv.fuzz_target(lambda sets: sets, shapes=["small"], campaign=sv.Campaign(jobs=1))
    >>> report.verdict, report.failure.kind, report.counterexample
    ('wrong', 'overlap', [[1], [2]])
    """

    target: str
    seed: int
    verdict: Verdict
    tried: Mapping[str, Mapping[str, int]] = field(default_factory=dict)
    failure: Failure | None = None
    found_in: str = ""
    pytest_case: str = ""
    worst: Document | None = None
    note: str = ""
    failures: tuple[Failure, ...] = ()
    returns: Returns = "terms"
    side: Sense | None = None
    complement: bool = False
    longer_than: str | None = None

    @property
    def counterexample(self) -> Sets | Document | None:
        """The sets, or the arguments of a graph or a tree by name."""
        if self.failure is None:
            return None
        case = self.failure.case
        return case.sets if case.takes == "sets" else structure_json(case)

    def save(self, path: FilePath, failure: Failure | None = None) -> None:
        """Write the counterexample, or another of the ``failures``, for ``replay``."""
        failure = failure or self.failure
        if failure is None:
            raise InputError("there is no counterexample to save")
        save_counterexample(
            failure,
            self.target,
            self.seed,
            Contract(self.returns, self.side, self.complement),
            self.longer_than,
            path,
        )

    def to_json(self) -> Document:
        return {
            "target": self.target,
            "seed": self.seed,
            "verdict": self.verdict,
            "longer_than": self.longer_than,
            "counterexample": self.counterexample,
            "failure": self.failure and failure_json(self.failure),
            "failures": list(map(failure_json, self.failures)),
            "found_in": self.found_in,
            "pytest_case": self.pytest_case,
            "worst": self.worst,
            "tried": self.tried,
            "note": self.note,
        }
