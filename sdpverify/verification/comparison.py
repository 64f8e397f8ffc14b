"""``--against``: sets each algorithm beside one other, on the systems where both are right."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Literal, NamedTuple

from sdpverify.catalog.suite import kinds_of
from sdpverify.model.documents import Document
from sdpverify.model.system import System

from .rows import Result, Skipped

LEVEL = 0.05
"""The usual level of significance."""
UNRANKED = "they are checked for correctness only"

Rows = Mapping[tuple[str, str], Result | Skipped]


class LeftOut(NamedTuple):
    """A system that a comparison does not count.

    A ``reason`` that lies with an ``algorithm`` begins with its label. ``detail`` says more.
    """

    system: str
    reason: str
    algorithm: str | None = None
    detail: str = ""


@dataclass(frozen=True)
class Comparison:
    """One algorithm beside another, on the ranked systems where both are proved right.

    Attributes
    ----------
    algorithm, against : str
    systems, wins, ties, losses : int
        A win is a system on which ``algorithm`` has fewer terms.
    ratio : float or None
        The geometric mean of its terms over the other's. None if there is no system.
    interval : pair of float, or None
        A seeded 95% bootstrap interval of that. None for fewer than two systems.
    p, p_holm : float or None
        The two-sided Wilcoxon signed-rank test on the log ratios, and that after Holm's correction.
        The comparisons of a run are corrected together, and so are all those by kind.
    leans : {"fewer", "more"}
        Which way the signed ranks lean. It means something only if that is ``significant``.
    wrong : tuple of str
        Those of the two that are wrong anywhere in the run.
    significant : bool
        ``p_holm`` is below 0.05, and neither algorithm is wrong.
    by_kind : tuple of Comparison
        The same on each ``kind`` of system.
    left_out : tuple of LeftOut
        Each other ``system`` of the run, with the ``reason``.

    Examples
    --------
    >>> import sdpverify as sv
    >>> run = sv.verify(["abraham", "bridge"], "soda", against="kdh", campaign=sv.Campaign(jobs=1))
    >>> (found,) = run.comparisons
    >>> found.wins, found.ties, found.losses, round(found.ratio, 2), found.significant
    (1, 1, 0, 0.92, False)
    """

    algorithm: str
    against: str
    systems: int = 0
    wins: int = 0
    ties: int = 0
    losses: int = 0
    ratio: float | None = None
    interval: tuple[float, float] | None = None
    p: float | None = None
    p_holm: float | None = None
    leans: Literal["fewer", "more"] = "more"
    wrong: tuple[str, ...] = ()
    kind: str | None = None
    by_kind: tuple[Comparison, ...] = ()
    left_out: tuple[LeftOut, ...] = ()

    @property
    def significant(self) -> bool:
        return self.p_holm is not None and self.p_holm < LEVEL and not self.wrong

    def to_json(self) -> Document:
        row = vars(self) | {"significant": self.significant, "wrong": list(self.wrong)}
        row["interval"] = self.interval and list(self.interval)
        del row["by_kind"], row["left_out"]
        if self.kind is None:
            row["by_kind"] = [each.to_json() for each in self.by_kind]
            row["left_out"] = [each._asdict() for each in self.left_out]
        return row


def compared(
    algorithms: Iterable[str],
    against: str,
    results: Sequence[Result | Skipped],
    systems: Mapping[str, System],
    unranked: Collection[str],
    seed: int,
) -> tuple[Comparison, ...]:
    rows = {(row.system, row.algorithm): row for row in results}
    wrong = {r.algorithm for r in results if isinstance(r, Result) and r.verdict == "wrong"}
    excluded = _excluded(systems, unranked)
    kinds = kinds_of({name: system for name, system in systems.items() if name not in excluded})
    wholes, parts = [], []
    for algorithm in algorithms:
        pair = (algorithm, against)
        start = Comparison(*pair, wrong=tuple(label for label in pair if label in wrong))
        found = {name: excluded.get(name) or _counts(name, pair, rows) for name in systems}
        counts = {name: each for name, each in found.items() if isinstance(each, list)}
        left_out = tuple(each for each in found.values() if isinstance(each, LeftOut))
        wholes.append(_measured(replace(start, left_out=left_out), counts.values(), seed))
        for kind in sorted({kinds[name] for name in counts}):
            own = (each for name, each in counts.items() if kinds[name] == kind)
            parts.append(_measured(replace(start, kind=kind), own, seed))
    parts = _corrected(parts)
    return tuple(
        replace(whole, by_kind=tuple(part for part in parts if part.algorithm == whole.algorithm))
        for whole in _corrected(wholes)
    )


def _excluded(systems: Mapping[str, System], unranked: Collection[str]) -> dict[str, LeftOut]:
    """The systems that no comparison counts. One that came twice would be counted as two."""
    excluded, first = {}, dict[object, str]()
    for name, system in systems.items():
        if name in unranked:
            excluded[name] = LeftOut(name, UNRANKED)
        elif (twin := first.setdefault(system.structure, name)) != name:
            excluded[name] = LeftOut(name, "they repeat another system", detail=f"it is {twin}")
    return excluded


def _counts(system: str, pair: Sequence[str], rows: Rows) -> list[int] | LeftOut:
    counts = []
    for label in pair:
        row = rows.get((system, label))
        if not isinstance(row, Result):
            return LeftOut(system, f"{label} does not apply", label, row.reason if row else "")
        if row.verdict != "correct":
            return LeftOut(system, f"{label} is {row.verdict}", label, row.note)
        if not row.count:
            return LeftOut(system, "they are never true, and so have no terms")
        counts.append(row.count)
    return counts


def _measured(start: Comparison, counts: Iterable[Sequence[int]], seed: int) -> Comparison:
    from . import significance  # It needs SciPy, which is optional.

    logs = [significance.log_ratio(*pair) for pair in counts]
    if not logs:
        return start
    p, leans_fewer = significance.signed_rank_test(logs)
    return replace(
        start,
        systems=len(logs),
        wins=sum(each < 0 for each in logs),
        ties=logs.count(0),
        losses=sum(each > 0 for each in logs),
        ratio=math.exp(fmean(logs)),
        interval=significance.bootstrap_interval(logs, seed),
        p=p,
        leans="fewer" if leans_fewer else "more",
    )


def _corrected(family: Sequence[Comparison]) -> list[Comparison]:
    from .significance import holm

    adjusted = iter(holm([each.p for each in family if each.p is not None]))
    return [each if each.p is None else replace(each, p_holm=next(adjusted)) for each in family]
