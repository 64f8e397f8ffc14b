"""What each reader of a list of sets is given, a ``Context``, and gives back, a ``Listing``."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from sdpverify.model.gates import GateDefinition
from sdpverify.model.system import Sense

from ..diagnostics import Diagnostics
from ..options import ReadOptions
from ..text.cells import Row
from ..text.patterns import pattern

IF_NAMES = "give --literal or --names words"
WEAK_SET_LABEL = pattern(r"(?i)(?:p|c|k|t|cs|ps|mp|mc)[ _-]?\d+", "P3", "CS-1")
"""A set's label that could also be a component's name: P3 may be path 3 or pump 3."""


@dataclass
class Context:
    """The options and diagnostics of one reading.

    ``labels`` collects sample row labels such as ``Cut 1:``, to warn if they name the other side.
    ``names`` are the components, where the sets are a list to check against a known system.
    """

    options: ReadOptions
    diagnostics: Diagnostics
    sense: Sense
    names: frozenset[str] = frozenset()
    labels: list[str] = field(default_factory=list)

    @property
    def trusts_words(self) -> bool:
        """Whether the user gave ``--names words``, and so vouches that each word is a name."""
        return self.options.names == "words"

    def warn_unless_trusted(self, cause: str, line: int | None) -> None:
        """Warn that something was read as a name, unless the user has vouched for that."""
        if not self.trusts_words:
            self.diagnostics.warn(f"{cause}; otherwise {IF_NAMES}", line)


@dataclass
class Listing:
    """The sets as they were read, each with its line.

    ``marked`` says that labels, brackets or a matrix delimit the sets, so fewer checks are needed.
    A fault tree has ``gates``, the top one last; ``sets`` then has a row for each use of an event.
    """

    layout: str
    sets: list[Row]
    marked: bool = False
    gates: Mapping[str, GateDefinition] = field(default_factory=dict)
