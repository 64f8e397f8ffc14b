"""The result of ``verify``: a row for each algorithm on each system, and the other checks."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property

from sdpverify.catalog.literature import Provenance
from sdpverify.minimum.bounds import distance_text
from sdpverify.model.display import NotebookView
from sdpverify.model.documents import Document
from sdpverify.model.reduction import ReductionKind
from sdpverify.model.system import System
from sdpverify.model.terms import FormKind
from sdpverify.oracle.faults import Fault, Verdict

from .ranking import Standing, ranked

RESULTS_FORMAT = "sdpverify-results/1"
SLOW_RECORD = "slow record"
"""The kind of the check of a record whose form was proved, and whose bound was taken as shipped."""


@dataclass(frozen=True)
class Result:
    """One algorithm on one system: a row of a Verification.

    Attributes
    ----------
    system, algorithm : str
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


@dataclass(frozen=True)
class Origin:
    """Where an algorithm of a run comes from.

    ``title`` is its name in the literature, if it is a published algorithm as published.
    ``citations`` are keys of the corpus's bibliography. ``changes`` names any order and negation
    that it was given in place of its own, and any reduction.
    """

    is_users: bool = False
    title: str = ""
    citations: tuple[str, ...] = ()
    provenance: Provenance = ""
    changes: str = ""


@dataclass(frozen=True)
class NewRecord:
    """A form of ``count`` terms, where the stored record has ``was``. ``command`` would save it."""

    system: str
    form: FormKind
    algorithm: str
    count: int
    was: int
    command: str = ""

    def to_json(self) -> Document:
        return {key: value for key, value in vars(self).items() if key != "command"}


@dataclass(frozen=True)
class Verification(NotebookView):
    """The result of ``verify``. A notebook shows its table.

    Attributes
    ----------
    results : tuple of Result
        One for each algorithm on each system.
    checks : tuple of Check
        The other checks, such as those of records and of the baseline.
    skipped : tuple of Skipped
        The runs that did not apply, each with its ``reason``.
    systems : mapping of str to System
    unfinished : int
        The number of jobs that did not finish.
    command : str
        The command line that made it, if one did.
    unranked : frozenset of str
        The systems that are there only to test correctness.
    origins : mapping of str to Origin
        For each algorithm, its name in the literature and its ``provenance``.
    sides : dict of str to str
        For each system, whether its ``paths`` or its ``cuts`` were used.
    new_records : tuple of NewRecord
        The stored records that the run beat, for ``save_records``.
    ranking : tuple of Standing
        The algorithms, best first within each form.
    verdict : {"correct", "wrong", "undecided"}
        Correct only if something was proved and nothing was left open.

    Examples
    --------
    >>> import sdpverify as sv
    >>> run = sv.verify("bridge", "kdh", campaign=sv.Campaign(jobs=1))
    >>> run.verdict, len(run.results), list(run.systems)
    ('correct', 1, ['bridge'])
    """

    results: tuple[Result, ...]
    checks: tuple[Check, ...]
    skipped: tuple[Skipped, ...]
    systems: Mapping[str, System] = field(repr=False)
    unfinished: int = 0
    command: str = ""
    unranked: frozenset[str] = frozenset()
    origins: Mapping[str, Origin] = field(default_factory=dict, repr=False)
    new_records: tuple[NewRecord, ...] = ()

    @property
    def ranked_systems(self) -> list[str]:
        return [name for name in self.systems if name not in self.unranked]

    @cached_property
    def ranking(self) -> tuple[Standing, ...]:
        return ranked(self.results, self.ranked_systems)

    def origin(self, algorithm: str) -> Origin:
        return self.origins.get(algorithm, Origin())

    @property
    def verdict(self) -> Verdict:
        """Correct only if something was proved and nothing was left open."""
        verdicts = {each.verdict for each in self.results} | {each.verdict for each in self.checks}
        if "wrong" in verdicts:
            return "wrong"
        proved = self.results and verdicts == {"correct"} and not self.unfinished
        return "correct" if proved else "undecided"

    @property
    def sides(self) -> dict[str, str]:
        return {name: system.sense for name, system in self.systems.items()}

    def to_json(self) -> Document:
        return {
            "format": RESULTS_FORMAT,
            "verdict": self.verdict,
            "new_records": [record.to_json() for record in self.new_records],
            "ranking": [
                asdict(each) | {"provenance": self.origin(each.algorithm).provenance}
                for each in self.ranking
            ],
            "ranked_systems": self.ranked_systems,
            "sides": self.sides,
            "results": [result.to_json() for result in self.results],
            "checks": list(map(asdict, self.checks)),
            "skipped": list(map(asdict, self.skipped)),
            "unfinished": self.unfinished,
            "notices": [f"{s.name}: {text}" for s in self.systems.values() for text in s.notices],
            "warnings": [text for system in self.systems.values() for text in system.warnings],
        }


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during ``verify``. It is a KeyboardInterrupt.

    Attributes
    ----------
    verification : Verification
        What had finished.

    Examples
    --------
    >>> import sdpverify as sv
    >>> def press_ctrl_c(done, total):
    ...     raise KeyboardInterrupt
    >>> try:
    ...     sv.verify("bridge", "kdh", campaign=sv.Campaign(jobs=1, on_progress=press_ctrl_c))
    ... except sv.Interrupted as stop:
    ...     print(stop.verification.verdict)
    undecided
    """

    def __init__(self, verification: Verification) -> None:
        super().__init__()
        self.verification = verification
