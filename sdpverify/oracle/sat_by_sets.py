"""The SAT engine's short cut, for forms that go set by set: M1 + M2 ~M1 + M3 ~M2 ~M1 + ...

The terms are cut into runs, and the ``base`` of a run is the plain names that all its terms have.
Each run is one case: the states that hold its base and no earlier one. The form is right if

1. the system is true on every base, so that no term covers a false state;
2. every true state holds some base;
3. the names that all terms of a run deny are those that would alone complete an earlier base;
4. every term denies a part of what any other earlier base lacks, and so stays within its case;
5. the terms of each run are disjoint, and leave no state of their case uncovered.

How the runs are chosen affects only whether the proof succeeds. If it does not, nothing follows.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial, reduce
from operator import and_, or_
from typing import NamedTuple

from pysat.solvers import Cadical153

from sdpverify.model.bits import columns, indices, lower_half
from sdpverify.model.system import SetFamily, System
from sdpverify.model.terms import Term

from .cnf import Clause, Cnf
from .sat_queries import loaded_solver, overlapping_pair

_TERMS_A_SOLVER = 1000
_MOST_TERMS_KEPT = 100_000
_MOST_BITS_KEPT = 1 << 28


class _Case(NamedTuple):
    """What is left of a run, and of the earlier bases, once the run's shared literals are set."""

    remainders: frozenset[int]
    plain: tuple[int, ...]
    negated: tuple[int, ...]
    groups: tuple[tuple[int, ...], ...]


def proves_set_by_set(system: System, terms: Sequence[Term]) -> bool:
    """The terms must be well formed, and none may be nested."""
    size, runs = len(system.names), list(_runs(terms))
    bases = [base for base, _ in runs]
    earlier, cover, settled = _Bases(bases, size), _CoverSolver(size), set[_Case]()
    kept = 0
    for place, (base, run) in enumerate(runs):
        plain, negated, groups, _ = zip(*run, strict=True)
        shared = reduce(and_, negated)
        if (remainders := earlier.remainders(place, shared)) is None:
            return False
        own = (tuple(map(base.__xor__, plain)), tuple(map(shared.__xor__, negated)))
        if (case := _Case(remainders, *own, groups)) in settled:
            continue
        if cover.load > _TERMS_A_SOLVER:  # The clauses of finished cases would slow it down.
            cover = _CoverSolver(size)
        if not (_are_apart(case, size) and cover.covers(case)):
            return False
        if (kept := kept + len(run)) <= _MOST_TERMS_KEPT:
            settled.add(case)
    return _are_the_system(bases, system)


def _runs(terms: Sequence[Term]) -> Iterator[tuple[int, list[Term]]]:
    """A run goes on while what its terms share, its base, is all that some term has."""
    plain = {term.true for term in terms}
    run: list[Term] = []
    base = -1
    for term in terms:
        if (base & term.true) not in plain:
            yield base, run
            run, base = [], -1
        base &= term.true
        run.append(term)
    if run:
        yield base, run


class _Bases:
    """The bases as a matrix, a column at a time: bit ``r`` of a column stands for ``bases[r]``."""

    def __init__(self, bases: Sequence[int], size: int) -> None:
        self._bases, self._columns, self._names = bases, columns(bases, size), (1 << size) - 1
        self._bytes = [255 << shift for shift in range(0, size, 8)]
        remembered = lru_cache(_MOST_BITS_KEPT // (len(bases) + 4000))
        self._meeting, self._lacking = remembered(self._once_and_twice), remembered(self._without)

    def _once_and_twice(self, mask: int) -> tuple[int, int]:
        """The rows that have at least one name of the mask, and those that have at least two."""
        once = twice = 0
        for i in indices(mask):
            twice |= once & self._columns[i]
            once |= self._columns[i]
        return once, twice

    def _without(self, mask: int) -> int:
        """The rows that lack some name of the mask."""
        everyone = (1 << len(self._bases)) - 1
        return everyone ^ _holders(self._columns, everyone, mask)

    def remainders(self, place: int, alone: int) -> frozenset[int] | None:
        """What earlier bases have beyond this one, or None unless each name of ``alone`` is that.

        Every earlier base has a name of ``alone`` or holds one of the remainders.
        """
        outside, rows = self._names ^ self._bases[place], (1 << place) - 1
        once = twice = 0
        untouched = []
        for some, several in map(self._meeting, filter(None, map(outside.__and__, self._bytes))):
            twice |= several | once & some
            once |= some
            untouched.append(rows ^ rows & some)
        nearly_complete, found = rows ^ rows & twice, []
        for column in map(self._columns.__getitem__, indices(alone)):
            if not column & nearly_complete:
                return None
            rows ^= rows & column
        while short := rows:
            for those in untouched:  # Any row would do, but a short remainder clears more of them.
                short = short & those or short
            found.append(rest := self._bases[(short & -short).bit_length() - 1] & outside)
            rows &= self._lacking(rest)
        return frozenset(found)


def _are_apart(case: _Case, size: int) -> bool:
    """Whether no term meets a remainder or another term.

    A term cannot hold together with a row that has a name which it negates, or one of its groups.
    Mostly that parts it from all later terms, or from all earlier ones, and no solver is needed.
    """
    count, everyone = len(case.plain), len(case.plain) + len(case.remainders)
    held, low = columns([*case.plain, *case.remainders], size), lower_half(size)

    @cache
    def meeting(mask: int) -> int:
        return reduce(or_, map(held.__getitem__, indices(mask)), 0)

    holding = cache(partial(_holders, held, (1 << everyone) - 1))
    holding_any = {groups: reduce(or_, map(holding, groups), 0) for groups in set(case.groups)}
    excluded = [
        meeting(negated & low) | meeting(negated & ~low) | holding_any[groups]
        for negated, groups in zip(case.negated, case.groups, strict=True)
    ]
    if (reduce(and_, excluded) >> count).bit_count() < len(case.remainders):
        return False
    return (
        all((rows >> k).bit_count() == everyone - k for k, rows in enumerate(excluded, 1))
        or all(not ~rows & ((1 << k) - 1) for k, rows in enumerate(excluded))
        or not overlapping_pair(list(map(Term, case.plain, case.negated, case.groups)), size)
    )


class _CoverSolver(dict[tuple[int, ...], Clause]):
    """Asks, case after case, for a state that holds no remainder and no term.

    It maps groups to variables, each true only if all of its group is.
    """

    def __init__(self, size: int) -> None:
        self._solver, self._last, self.load = loaded_solver(), size, 0
        self._low = lower_half(size)

    def __missing__(self, groups: tuple[int, ...]) -> Clause:
        if len(groups) != 1:
            return self.setdefault(groups, [self[group,][0] for group in groups])
        self._last += 1
        for i in indices(groups[0]):
            self._solver.add_clause([-self._last, i + 1])
        return self.setdefault(groups, [self._last])

    def covers(self, case: _Case) -> bool:
        self._last = done = self._last + 1
        self.load += len(case.plain)
        add, low, high = self._solver.add_clause, self._low, ~self._low
        for rest in case.remainders:
            add([done, *_not_all(rest)])
        for plain, negated, groups in zip(case.plain, case.negated, case.groups, strict=True):
            lacking = _not_all(plain & low) + _not_all(plain & high)
            add([done, *lacking, *_any(negated & low), *_any(negated & high), *self[groups]])
        uncovered = self._solver.solve([-done])
        add([done])
        return not uncovered


def _holders(held: Sequence[int], rows: int, mask: int) -> int:
    """Those of the rows that have all of the mask. ``held`` has a column for each name."""
    return reduce(and_, map(held.__getitem__, indices(mask)), rows)


@lru_cache(1 << 13)
def _any(mask: int) -> Clause:
    return [i + 1 for i in indices(mask)]


@lru_cache(1 << 13)
def _not_all(mask: int) -> Clause:
    return [-i - 1 for i in indices(mask)]


def _are_the_system(bases: Sequence[int], system: System) -> bool:
    fails, works = Cnf(len(system.names)), Cnf(len(system.names))
    fails.require(system, False)
    with loaded_solver(fails.clauses) as solver:
        if any(solver.solve([i + 1 for i in indices(base)]) for base in bases):
            return False
    if isinstance(system.structure, SetFamily):  # A set that is a base holds one.
        system = replace(system, structure=SetFamily(tuple({*system.structure.sets} - {*bases})))
    works.require(system, True)
    if [] in works.clauses or 0 in bases:  # The wrapper of CaDiCaL fails on an empty clause.
        return True
    # On a graph, MiniSat needs three to five times as many conflicts for this.
    with Cadical153(bootstrap_with=[*works.clauses, *map(_not_all, bases)]) as solver:
        return not solver.solve()
