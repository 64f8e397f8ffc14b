"""Passes set-partition programmes to the LP and MIP solver HiGHS (Huangfu and Hall 2018).

In such a programme the rows are states and the columns are terms, which must cover each state just
once. The solver's answers are floating point, so none is ever a proof.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from sdpverify.jobs.limits import Deadline

Numbers = NDArray[Any]

_INTEGER_NODES = 2000
"""The most nodes in HiGHS's branch and bound. It need not finish, as that would prove nothing."""


def empty_programme(totals: Numbers, slack: float) -> highspy.Highs:
    programme = highspy.Highs()
    programme.setOptionValue("output_flag", False)
    programme.setOptionValue("threads", 1)
    low, high = totals * (1.0 - slack), totals * (1.0 + slack)
    programme.addRows(len(totals), low, high, 0, 0 * totals, [], [])
    return programme


def add_columns(
    programme: highspy.Highs, columns: Sequence[tuple[Numbers, Numbers]], costs: Numbers | int = 1
) -> None:
    """Each column is given by its rows and its values in them."""
    if columns:
        starts, ones = np.cumsum([0, *(len(rows) for rows, _ in columns)]), np.ones(len(columns))
        rows, values = map(np.concatenate, zip(*columns, strict=True))
        programme.addCols(
            len(ones), costs * ones, 0 * ones, np.inf * ones, len(rows), starts[:-1], rows, values
        )


def cheaper_partition(
    columns: Sequence[Numbers], costs: Numbers, rows: int, to_beat: float, deadline: Deadline
) -> list[int] | None:
    """Columns that cover each row once and cost less than ``to_beat``, if any are found."""
    programme = empty_programme(np.ones(rows, dtype=np.int64), 0)
    add_columns(programme, [(own.astype(np.int32), np.ones(len(own))) for own in columns], costs)
    every = np.arange(len(columns))
    programme.changeColsIntegrality(len(every), every, np.ones(len(every), dtype=np.uint8))
    programme.setOptionValue("time_limit", max(deadline.left, 0.01))
    programme.setOptionValue("mip_max_nodes", _INTEGER_NODES)
    programme.setOptionValue("objective_bound", to_beat - 0.5)  # Costs are whole numbers.
    programme.run()
    chosen = [j for j, value in enumerate(programme.getSolution().col_value) if value > 0.5]
    covered = np.sort(np.concatenate([every[:0], *(columns[j] for j in chosen)]))
    exact = np.array_equal(covered, np.arange(rows))
    return chosen if exact and costs[chosen].sum() < to_beat else None
