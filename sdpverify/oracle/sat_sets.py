"""The SAT engine's check of a list of minimal paths or cuts.

A solver is asked whether each set is true, and whether a true state holds none of them. If there is
no such state, the list has every minimal set, so a set that holds no other one of the list is
minimal. Only the remaining sets cost a question for each of their members.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import and_

from pysat.card import CardEnc, EncType
from pysat.solvers import Cadical153

from sdpverify.model.bits import columns, indices, mask_of, singles
from sdpverify.model.system import System

from .cnf import Cnf
from .faults import SetFinding
from .sat_queries import loaded_solver


def sat_set_findings(
    system: System, sets: Sequence[int], of_other_side: bool, max_size: int | None
) -> list[SetFinding]:
    """Each set that is wrong or not minimal, and a state that shows one to be missing, if any."""
    size = len(system.names)
    sign = -1 if of_other_side else 1

    def literals(members: int) -> list[int]:
        return [sign * (i + 1) for i in indices(members)]

    fails = Cnf(size)
    fails.require(system, of_other_side)
    with loaded_solver(fails.clauses) as solver:
        wrong = {members for members in sets if solver.solve(literals(members))}
        findings = [SetFinding("wrong", members, members) for members in wrong]
        true = [members for members in sets if members not in wrong]
        uncovered = _uncovered(system, list(map(literals, true)), sign, max_size)
        doubtful = set(true) if uncovered is not None else _holding_another(true, size)
        if max_size is not None:  # The list need not have the sets that are within these.
            doubtful |= {members for members in true if members.bit_count() > max_size}
        for members in doubtful:
            given = literals(members)
            for bit, literal in zip(singles(members), given, strict=True):
                if not solver.solve([other for other in given if other != literal]):
                    findings.append(SetFinding("not_minimal", members, members ^ bit))
                    break
    if uncovered is not None:
        findings.append(SetFinding("missing", uncovered, uncovered))
    return findings


def _uncovered(
    system: System, sets: Sequence[Sequence[int]], sign: int, max_size: int | None
) -> int | None:
    """A true state that holds none of the sets, which are given as literals of this ``sign``."""
    size = len(system.names)
    works = Cnf(size)
    works.require(system, sign > 0)
    works.clauses += [[-literal for literal in members] for members in sets]
    if max_size is not None and max_size < size:
        everything = [sign * (i + 1) for i in range(size)]
        few = CardEnc.atmost(everything, max_size, works.last_variable, encoding=EncType.seqcounter)
        works.clauses += few.clauses
    if [] in works.clauses:  # The wrapper of CaDiCaL fails on an empty clause.
        return None
    with Cadical153(bootstrap_with=works.clauses) as solver:
        if not solver.solve():
            return None
        return mask_of(sign * x - 1 for x in solver.get_model() if 0 < sign * x <= size)


def _holding_another(sets: Sequence[int], size: int) -> set[int]:
    """Those of the sets that hold another. Bit r of a mask of rows stands for the r-th largest."""
    falling = sorted(sets, key=int.bit_count, reverse=True)
    holders, larger, supersets = columns(falling, size), 0, 0
    for row, members in enumerate(falling):
        if row and members.bit_count() < falling[row - 1].bit_count():
            larger = (1 << row) - 1
        supersets |= reduce(and_, (holders[i] for i in indices(members)), larger)
    return {falling[row] for row in indices(supersets)}
