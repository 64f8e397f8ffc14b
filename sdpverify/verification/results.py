"""The result of ``verify``: a row for each algorithm on each system, and the other checks."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property

from sdpverify.catalog.literature import Provenance
from sdpverify.model.display import NotebookView
from sdpverify.model.documents import Document
from sdpverify.model.system import System
from sdpverify.model.terms import FormKind
from sdpverify.oracle.faults import Verdict

from .comparison import Comparison
from .ranking import Standing, ranked
from .rows import Check, Result, Skipped

RESULTS_FORMAT = "sdpverify-results/1"


@dataclass(frozen=True)
class Origin:
    """Where an algorithm of a run comes from.

    ``title`` is its name in the literature, if it is a published algorithm as published.
    ``citations`` are keys of the corpus's bibliography. ``changes`` names any order and negation
    that it was given in place of its own, any reduction, and a variant's seed and effort. A variant
    also has the ``algorithm`` that it varies, and a ``short_name`` for a heading.
    """

    is_users: bool = False
    title: str = ""
    citations: tuple[str, ...] = ()
    provenance: Provenance = ""
    changes: str = ""
    algorithm: str = ""
    short_name: str = ""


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
    comparisons : tuple of Comparison
        With ``against``, one for each other algorithm, in the order of the ranking.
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
    comparisons: tuple[Comparison, ...] = ()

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
            "comparisons": [each.to_json() for each in self.comparisons],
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
