"""``Claim``, a published number with the way to measure it, and helpers for such measurements."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

from sdpverify import registry
from sdpverify.audit.published import audited
from sdpverify.catalog.lookup import corpus_system
from sdpverify.errors import InternalError
from sdpverify.jobs.limits import Deadline
from sdpverify.minimum.schedule.smaller_first import Costs
from sdpverify.model.bits import mask_of
from sdpverify.model.families import inverted
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.system import System, from_sets
from sdpverify.model.terms import Form, FormKind
from sdpverify.oracle.check import find_faults

Status = Literal["reproduced", "bettered", "differs", "not checkable"]
NO_FIGURE = "the figure is missing from the scan"
ONLY_NAMED = "the papers only name this algorithm"
RESTORED = "the scan lost its bars, and our copy's were set so as to make it right"


class Judged(NamedTuple):
    """A measured value and its status. A ``measure`` returns one if equality is not the test."""

    measured: object
    status: Status


@dataclass(frozen=True)
class Claim:
    """A published value, and the function ``measure`` that recomputes it.

    Without ``measure`` it is not checkable. ``reason`` explains that, or any difference. With
    ``fewer_is_better``, a smaller count has the status "bettered". A claim that is not
    ``comparable`` is measured, but on something other than what the paper measured.
    """

    claim: str
    published: object
    measure: Callable[[], object] | None = None
    reason: str = ""
    fewer_is_better: bool = False
    slow: bool = False
    comparable: bool = True

    @property
    def checkable(self) -> bool:
        return self.measure is not None and self.comparable

    def judged(self) -> Judged:
        if self.measure is None:
            return Judged(None, "not checkable")
        found = self.measure()
        if not self.comparable:
            return Judged(found, "not checkable")
        if isinstance(found, Judged):
            return found
        if found == self.published:
            return Judged(found, "reproduced")
        both_counts = isinstance(found, int) and isinstance(self.published, int)
        if self.fewer_is_better and both_counts and found < self.published:  # type: ignore[operator]
            return Judged(found, "bettered")
        return Judged(found, "differs")


def holds_if(condition: bool, measured: object) -> Judged:
    return Judged(measured, "reproduced" if condition else "differs")


@cache
def system(name: str) -> System:
    """A corpus system, or the one with the sets in a text such as ``ab bcd``."""
    found = from_sets(name.split()) if " " in name else corpus_system(name)
    assert found is not None
    return found


def count(algorithm: str, name: str, order: str | None = None, reduce: str | None = None) -> int:
    """The number of terms, once the oracle has accepted them."""
    terms = registry.terms_of(algorithm, system(name), order=order, reduce=reduce)
    if find_faults(system(name), Form("gsdp", system(name).names, terms), 1):
        raise InternalError(f"{algorithm} is wrong on {name}")
    return len(terms)


def table_terms(name: str) -> object:
    """The number of terms of a corpus table, if it is right."""
    audit = audited(name)
    return audit.count if audit.verdict == "correct" else f"{len(audit.faults)} faults"


def masks(name: str, sets: str) -> list[int]:
    return [mask_of(map(system(name).names.index, letters)) for letters in sets.split()]


def sets_text(name: str, sets: Sequence[int]) -> str:
    return " ".join("".join(system(name).names_of(members)) for members in sets)


def cuts_text(name: str) -> str:
    """The minimal sets of the other side, in alphabetical order."""
    return " ".join(sorted(sets_text(name, inverted(minimal_sets(system(name)))).split()))


def ordered(name: str, order: str) -> list[int]:
    sets: list[int] = registry.load("order", order)(minimal_sets(system(name)), 0)
    return sets


@cache
def costs(form: FormKind) -> Costs:
    return Costs(form, Deadline())


def least(form: FormKind, members: int, earlier: Sequence[int]) -> int:
    """The proved fewest terms for "the set ``members``, and none of the ``earlier`` sets"."""
    lower = costs(form).lower(members, earlier)
    if lower != len(costs(form).terms(members, earlier)):
        raise InternalError("a claim needs an exact minimum, but the bounds on it do not meet")
    return lower


def least_to_negate(form: FormKind, sets: str) -> int:
    return least(form, 0, masks(sets, sets))


def least_by_row(form: FormKind, sets: Sequence[int]) -> list[int]:
    return [least(form, members, sets[:place]) for place, members in enumerate(sets)]


def least_in_order(form: FormKind, sets: Sequence[int]) -> int:
    return sum(least_by_row(form, sets))


@cache
def least_by_size(form: FormKind, name: str, size: int) -> int:
    """The fewest terms that the sets of one size need after all smaller ones, in any order."""
    sets = minimal_sets(system(name))
    equal, smaller = (
        [s for s in sets if test(s.bit_count())] for test in (size.__eq__, size.__gt__)
    )
    return costs(form).best_order(equal, smaller)[0]


def least_smaller_first(form: FormKind, name: str) -> int:
    sizes = {members.bit_count() for members in minimal_sets(system(name))}
    return sum(least_by_size(form, name, size) for size in sizes)
