"""STOP, an SVI algorithm that pivots on one component, or on several in series, at a time.

It follows the sixteen steps of "A fast procedure for the exact computation of the performance of
complex probabilistic systems". The paper's failure matrix has a row for each minimal set, and a
column, or coordinate, for each component. Its 0, "failed", marks a member of the set, and is a true
name here. The other entries are don't-cares.

A subproblem is the rows that are left, and the coordinates fixed so far. Subproblems are taken
first in, first out. The terms found, and the products in which the function is shown to be false,
give bounds on its probability that close monotonically.

Left open by the source: step 2 is read as removing the columns that are all 0 or all don't-care.
A removed duplicate column still counts towards the size of a set, as the paper's example requires.
It is restored in single-variable form, so "not all of them" becomes one product per column.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence

from sdpverify.model.algorithm import Algorithm, Problem
from sdpverify.model.bits import columns, indices, mask_of, union
from sdpverify.model.contraction import ungrouped
from sdpverify.model.terms import Term


def generate(problem: Problem) -> Iterator[Term]:
    sets = problem.sets  # Steps 1 and 4: the model has absorbed already.
    matrix = columns(sets, union(sets).bit_length())
    every_row = (1 << len(sets)) - 1
    common = mask_of(j for j, column in enumerate(matrix) if column == every_row)  # Step 2.
    pending: deque[tuple[int, Term]] = deque()

    def settle(rows: int, region: Term) -> Iterator[Term]:  # Steps 13 and 14.
        if not rows:
            problem.rule_out(region)
        elif rows & (rows - 1):
            pending.append((rows, region))
        else:
            rest = sets[rows.bit_length() - 1] & ~region.true
            if rest:
                problem.rule_out(region._replace(groups=(*region.groups, rest)))
            yield from ungrouped(region.true | rest, region.groups)  # Step 16's restoration.

    if common:
        problem.rule_out(Term(groups=(common,)))
    yield from settle(every_row, Term(common))
    while pending:  # Step 15.
        rows, region = pending.popleft()
        alike: dict[int, int] = {}  # Step 3: the coordinates of each distinct column.
        for j, column in enumerate(matrix):
            if not region.true >> j & 1 and (live := column & rows):
                alike[live] = alike.get(live, 0) | 1 << j
        column = _best_column(sets, rows, alike)
        # Step 11: the coordinate is 0 on the left and 1 on the right.
        left = region._replace(true=region.true | alike[column])
        yield from settle(rows ^ _contained(sets, matrix, rows, column, left.true), left)
        yield from settle(rows ^ column, region._replace(groups=(*region.groups, alike[column])))


def _best_column(sets: Sequence[int], rows: int, alike: dict[int, int]) -> int:
    """Steps 5 to 10. A set with the most don't-cares is one with the fewest zeros."""
    kept = union(alike.values())
    by_zeros = sorted((sets[row] & kept for row in indices(rows)), key=int.bit_count)
    fewest = by_zeros[0].bit_count()
    in_largest = union(members for members in by_zeros if members.bit_count() == fewest)
    candidates = [column for column, coordinates in alike.items() if coordinates & in_largest]
    most = max(map(int.bit_count, candidates))

    def zeros_beside(column: int) -> int:
        sizes = (members.bit_count() for members in by_zeros if not members & alike[column])
        return next(sizes, kept.bit_count())

    return min((column for column in candidates if column.bit_count() == most), key=zeros_beside)


def _contained(sets: Sequence[int], matrix: list[int], rows: int, column: int, true: int) -> int:
    """Step 12. Only a row that has just lost a coordinate can newly contain another."""
    others = alive = rows ^ column
    for row in indices(column):
        inside, rest = alive, sets[row] & ~true
        while rest and inside:
            top = rest.bit_length() - 1
            inside &= matrix[top]
            rest ^= 1 << top
        if inside:
            alive ^= inside
    return others ^ alive


ALGORITHM = Algorithm("stop", "svi", "STOP, divide and conquer with bounds", generate)
