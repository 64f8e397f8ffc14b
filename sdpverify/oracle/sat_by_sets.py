"""The SAT engine's short cut, for forms that go set by set: M1 + M2 ~M1 + M3 ~M2 ~M1 + ...

The terms are cut into runs, and the ``base`` of a run is the plain names that all its terms have.
Each run is one case: the states that hold its base and no earlier one. The form is right if

1. the system is true on every base, so that no term covers a false state;
2. every true state holds some base;
3. the names that all terms of a run deny are those that would alone complete an earlier base;
4. every term denies a part of what any other earlier base lacks, and so stays within its case;
5. the terms of each run are disjoint, and leave no state of their case uncovered.

How the runs are chosen affects only whether the proof succeeds. If it does not, nothing follows.

A mask of *names* has a bit for each component. A mask of *rows* has a bit for each base or term, so
that one operation treats them all. A name's *column* is the mask of the rows that have it.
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

# These limit the size of a solver and of two caches. They affect only speed and memory.
_TERMS_A_SOLVER = 1000
_MOST_TERMS_KEPT = 100_000
_MOST_BITS_KEPT, _BITS_AN_ENTRY = 1 << 28, 4000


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
        own_plain = tuple([names ^ base for names in plain])  # Every term has all of the base.
        own_negated = tuple([names ^ shared for names in negated])
        if (case := _Case(remainders, own_plain, own_negated, groups)) in settled:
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
    base = every_name = -1
    for term in terms:
        if (base & term.true) not in plain:
            yield base, run
            run, base = [], every_name
        base &= term.true
        run.append(term)
    if run:
        yield base, run


def _without(mask: int, dropped: int) -> int:
    """As ``mask & ~dropped``, which is slower: Python copies a long integer to negate it."""
    return mask ^ (mask & dropped)


def _first_rows(count: int) -> int:
    return (1 << count) - 1


class _Bases:
    """The bases as a matrix, a column at a time. Row ``r`` is ``bases[r]``."""

    def __init__(self, bases: Sequence[int], size: int) -> None:
        self._bases, self._columns, self._names = bases, columns(bases, size), (1 << size) - 1
        # Names are looked up eight at a time, since the same eight recur from base to base.
        self._eights = [0xFF << shift for shift in range(0, size, 8)]
        remembered = lru_cache(_MOST_BITS_KEPT // (len(bases) + _BITS_AN_ENTRY))
        self._meeting = remembered(self._once_and_twice)
        self._lacking = remembered(self._lacking_some)

    def _once_and_twice(self, names: int) -> tuple[int, int]:
        """The rows that have at least one of the names, and those that have at least two."""
        once = twice = 0
        for i in indices(names):
            twice |= once & self._columns[i]
            once |= self._columns[i]
        return once, twice

    def _lacking_some(self, names: int) -> int:
        """The rows that lack at least one of the names."""
        everyone = _first_rows(len(self._bases))
        return everyone ^ _holders(self._columns, everyone, names)

    def remainders(self, place: int, alone: int) -> frozenset[int] | None:
        """What earlier bases have beyond this one, or None unless each name of ``alone`` is that.

        Every earlier base has a name of ``alone`` or holds one of the remainders.
        """
        outside, earlier = self._names ^ self._bases[place], _first_rows(place)
        once = twice = 0  # The rows with at least one name outside this base, and with two.
        untouched = []  # For each eight names, the earlier rows that have none of them outside.
        for eight in self._eights:
            if names := outside & eight:
                some, several = self._meeting(names)
                twice |= several | (once & some)
                once |= some
                untouched.append(_without(earlier, some))
        nearly_complete, left = _without(earlier, twice), earlier
        for i in indices(alone):
            if not (self._columns[i] & nearly_complete):  # No earlier base lacks just this name.
                return None
            left = _without(left, self._columns[i])
        found = []
        while left:
            short = left
            for rows in untouched:  # Any row would do, but a short remainder clears more of them.
                short = (short & rows) or short
            lowest_row = (short & -short).bit_length() - 1
            found.append(remainder := self._bases[lowest_row] & outside)
            left &= self._lacking(remainder)
        return frozenset(found)


def _are_apart(case: _Case, size: int) -> bool:
    """Whether no term meets a remainder or another term. The rows are the terms, then remainders.

    A term cannot hold together with a row that has a name which it negates, or one of its groups.
    Mostly that parts it from all later terms, or from all earlier ones, and no solver is needed.
    """
    terms = len(case.plain)
    everyone = _first_rows(terms + len(case.remainders))
    held, low = columns([*case.plain, *case.remainders], size), lower_half(size)

    @cache
    def meeting(names: int) -> int:
        return reduce(or_, map(held.__getitem__, indices(names)), 0)

    holding = cache(partial(_holders, held, everyone))
    holding_any = {groups: reduce(or_, map(holding, groups), 0) for groups in set(case.groups)}
    # For each term, the rows that its negations do not rule out. Halves of masks cache better.
    open_rows = [
        everyone ^ (meeting(negated & low) | meeting(negated & ~low) | holding_any[groups])
        for negated, groups in zip(case.negated, case.groups, strict=True)
    ]
    if max(open_rows).bit_length() > terms:  # The row of a remainder is open.
        return False
    return (
        all(rows.bit_length() <= own + 1 for own, rows in enumerate(open_rows))  # No later one is.
        or not any(rows & _first_rows(own) for own, rows in enumerate(open_rows))  # No earlier one.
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
        """Each clause of the case has the variable ``done``, which then switches it off."""
        self._last = done = self._last + 1
        self.load += len(case.plain)
        add, low, high = self._solver.add_clause, self._low, ~self._low
        for rest in case.remainders:
            add([done, *_not_all(rest)])
        for plain, negated, groups in zip(case.plain, case.negated, case.groups, strict=True):
            # The term is false: it lacks a plain name, or a name or group that it negates is true.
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
