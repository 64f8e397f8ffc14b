"""``fuzz --furthest``: searches for a small system on which the target is far from the minimum.

It is a hill climb on the number of terms above the shortest form known.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sdpverify.model.documents import Document
from sdpverify.model.numbered_sets import components, minimal

from .cases import Case
from .harness import TargetUnderTest
from .plan import Plan, Slot
from .rounds import CaseRunner, Round
from .set_shapes import SET_SHAPES, changed

WORST_CASE_SHAPES = ("small", "singletons", "disjoint-paths", "voting", "graph", "deep-overlap")
_MOST_COMPONENTS = 8


def excess(worst: Document) -> tuple[int, int]:
    """The score of a case: its terms above the shortest form known, and then all its terms."""
    return worst["count"] - worst["upper"], worst["count"]


def worst_case(under_test: TargetUnderTest, plan: Plan, slots: Sequence[Slot]) -> Round:
    """Alternate new random families with small changes to the worst one so far."""
    from sdpverify.minimum.records import quick_bounds

    from .verdicts import form_of

    runner = CaseRunner(under_test, plan)
    result = runner.round

    def measure(output: Any, case: Case) -> None:
        form = form_of(output, case)
        bounds = quick_bounds(case.system(), form.kind, lambda _: None)
        counts = {"count": len(form), "lower": bounds.lower}
        found = {"sets": case.sets, "form": form.kind} | counts
        found["upper"] = min(bounds.upper or len(form), len(form))
        if result.worst is None or excess(found) > excess(result.worst):
            result.worst = found

    for slot in slots:
        rng = plan.random_for(slot)
        if result.worst and slot.number % 2:
            sets = changed(minimal(result.worst["sets"]), _MOST_COMPONENTS, rng)
        else:
            sets = SET_SHAPES[slot.shape](rng)
        kept = set(components(sets)[:_MOST_COMPONENTS])
        case = Case([members for members in sets if kept.issuperset(members)])
        cases = [("as generated", case), *plan.padded(case, rng)] if plan.allows(case) else []
        if not runner.try_system(slot.shape, cases, measure):
            break
    return result
