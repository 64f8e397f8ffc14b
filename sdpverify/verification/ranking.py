"""Ranks the algorithms of a run. Every report uses this one rule.

An algorithm's ratio is the geometric mean of its terms over the best known. With that mean, the
order of algorithms that ran on the same systems does not depend on the best known counts. Ratios
over different systems cannot be compared, so one that does not apply to all goes below those that
do, and its *rivals* are measured again on just its systems.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from statistics import geometric_mean

from sdpverify.model.terms import FORM_KINDS, FormKind

from .rows import Result


@dataclass(frozen=True)
class Standing:
    """An algorithm's row in the ranking of a Verification.

    Attributes
    ----------
    form : {"svi", "mvi", "gsdp"} or None
    algorithm : str
    ratio, worst : float or None
        The geometric mean and the largest of its terms over the best known.
    systems : int
        The number of ranked systems on which it is right. All other numbers are over those.
    best, minimal : int
        How often it reaches the best known, and how often that is a proved minimum.
    seconds : float
        The time of generation in all.
    wrong, undecided : int
        How many such results it has in the whole run.
    complete : bool
        It is right on every ranked system, and wrong or undecided nowhere. Only the ratios of
        complete algorithms can be compared.
    proved : int
        On how many of its systems the minimum is proved.
    over_minimum : float or None
        The geometric mean of its terms over the minimum, on those.
    rivals : dict of str to float
        If it applies to only some ranked systems and has no fault: the ratios, over just those
        systems, of the other faultless algorithms of its form that apply to them all. Best first.

    Examples
    --------
    >>> import sdpverify as sv
    >>> run = sv.verify("abraham", ["kdh", "soda"], campaign=sv.Campaign(jobs=1))
    >>> [(each.algorithm, round(each.ratio, 2)) for each in run.ranking]
    [('soda', 1.0), ('kdh', 1.17)]
    """

    form: FormKind | None
    algorithm: str
    ratio: float | None
    systems: int
    worst: float | None
    best: int
    minimal: int
    seconds: float
    wrong: int
    undecided: int
    complete: bool
    proved: int = 0
    over_minimum: float | None = None
    rivals: dict[str, float] = field(default_factory=dict, hash=False)


def form_place(form: FormKind | None) -> int:
    return len(FORM_KINDS) if form is None else FORM_KINDS.index(form)


def ranked(results: Iterable[Result], systems: Collection[str]) -> tuple[Standing, ...]:
    """The standings, grouped by form. Those that are ``complete`` go first, by their ratio.

    The wrong ones go last, and between them the rest, those with more systems first. An algorithm
    that has no fault and applies to none of ``systems`` is left out.
    """
    by_algorithm: dict[str, list[Result]] = {}
    for result in results:
        by_algorithm.setdefault(result.algorithm, []).append(result)
    standings = []
    for own in by_algorithm.values():
        standing = _standing(own, set(systems))
        if 0 < standing.systems < len(systems) and not (standing.wrong or standing.undecided):
            its_systems = {r.system for r in own if r.ratio is not None}.intersection(systems)
            others = (_standing(each, its_systems) for each in by_algorithm.values())
            standing = replace(standing, rivals=_rivals(standing, others))
        standings.append(standing)
    return tuple(sorted((s for s in standings if s.systems or s.wrong or s.undecided), key=_place))


def _rivals(standing: Standing, others: Iterable[Standing]) -> dict[str, float]:
    return {
        each.algorithm: each.ratio
        for each in sorted(others, key=_place)
        if each.complete and each.ratio and each.form == standing.form
        if each.algorithm != standing.algorithm
    }


def _standing(results: list[Result], systems: set[str]) -> Standing:
    right = [r for r in results if r.system in systems and r.ratio is not None]
    ratios = sorted(r.ratio or 1.0 for r in right)
    over_minimum = sorted(r.ratio or 1.0 for r in right if r.lower == r.upper)
    verdicts = [r.verdict for r in results]
    return Standing(
        form=max((r.form for r in results if r.form), key=form_place, default=None),
        algorithm=results[0].algorithm,
        ratio=geometric_mean(ratios) if ratios else None,
        systems=len(right),
        worst=max(ratios, default=None),
        best=ratios.count(1),
        minimal=sum(r.count == r.lower for r in right),
        seconds=round(sum(r.seconds for r in right), 6),
        wrong=verdicts.count("wrong"),
        undecided=verdicts.count("undecided"),
        complete=len(right) == len(systems) and set(verdicts) == {"correct"},
        proved=len(over_minimum),
        over_minimum=geometric_mean(over_minimum) if over_minimum else None,
    )


def _place(standing: Standing) -> tuple[object, ...]:
    """The sort key. Ties go by the worst ratio and then the name, never by running time."""
    return (
        form_place(standing.form),
        not standing.complete,
        standing.wrong > 0,
        -standing.systems,
        standing.ratio or math.inf,
        standing.worst or math.inf,
        standing.algorithm,
    )
