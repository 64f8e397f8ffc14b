"""A test case, and the ways in which a target can fail on it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Sets = list[list[int]]
Returns = Literal["terms", "probability"]
FailureKind = Literal[
    "overlap", "missing", "unsound", "malformed", "probability", "crash", "hang", "memory"
]


def components(sets: Sets) -> list[int]:
    return sorted({member for members in sets for member in members})


def minimal(sets: Sets) -> Sets:
    """The family without duplicates and supersets, in its given order."""
    frozen = [frozenset(members) for members in sets]
    return [
        members
        for place, members in enumerate(sets)
        if frozen[place] not in frozen[:place]
        and not any(other < frozen[place] for other in frozen)
    ]


@dataclass(frozen=True)
class Case:
    """``p`` is None where the target returns terms."""

    sets: Sets
    p: dict[int, float] | None = None

    @property
    def input_kind(self) -> str:
        """Whether the sets are minimal, and if not, what they have too many of."""
        distinct = len(set(map(frozenset, self.sets)))
        kinds = ["duplicates"] * (distinct < len(self.sets))
        kinds += ["supersets"] * (len(minimal(self.sets)) < distinct)
        return f"non-minimal ({' and '.join(kinds)})" if kinds else "minimal"

    def with_sets(self, sets: Sets) -> Case:
        return Case(sets, self.p and {label: self.p[label] for label in components(sets)})

    def relabelled(self, labels: dict[int, int]) -> Case:
        sets = [[labels[member] for member in members] for members in self.sets]
        return Case(sets, self.p and {labels[old]: self.p[old] for old in components(self.sets)})


@dataclass(frozen=True)
class Failure:
    """``witness`` lists the true components of a state that shows a fault in the terms."""

    case: Case
    kind: FailureKind
    message: str
    witness: tuple[int, ...] | None = None
    terms: tuple[str, ...] = ()
