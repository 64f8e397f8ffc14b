"""The BDD engine's check of a list of minimal paths or cuts."""

from __future__ import annotations

from collections.abc import Sequence

from sdpverify.model.bits import singles

from .bdd_measures import rows_under
from .diagram import Diagram, Node
from .faults import SetFinding


def bdd_set_findings(
    diagram: Diagram, sets: Sequence[int], of_other_side: bool, max_size: int | None, limit: int
) -> list[SetFinding]:
    """Each set that is wrong or not minimal, and up to ``limit`` that are missing."""
    root = diagram.root
    if of_other_side and diagram.order:  # The other side's function is the dual, ~f(~x).
        root = diagram.manager.let({f"x{i}": ~x for i, x in enumerate(diagram.variables)}, root)
    root = ~root if of_other_side else root
    nodes = {
        number: (1 << diagram.order[level], negated, low, high)
        for level, number, negated, low, high in rows_under(diagram, root)
    }
    start, true = int(root), int(diagram.true)

    def holds(state: int) -> bool:
        number, flipped = start, False
        while number in nodes:
            bit, negated, low, high = nodes[number]
            number, flipped = high if state & bit else low, flipped != negated
        return (number == true) != flipped

    findings, right = [], []
    for members in sets:
        if not holds(members):
            findings.append(SetFinding("wrong", members, members))
        elif smaller := [members ^ bit for bit in singles(members) if holds(members ^ bit)]:
            findings.append(SetFinding("not_minimal", members, smaller[0]))
        else:
            right.append(diagram.cube(members, 0))
    uncovered = root & ~diagram.any_of(right)
    if max_size is not None and max_size < len(diagram.order):
        uncovered &= _at_most(diagram, max_size)
    # A smallest uncovered state is a minimal set: any smaller true state would be uncovered too.
    for _ in range(limit):
        if uncovered == diagram.false:
            break
        findings.append(SetFinding("missing", found := diagram.witness(uncovered), found))
        uncovered &= ~diagram.cube(found, 0)
    return findings


def _at_most(diagram: Diagram, most: int) -> Node:
    """The states with at most this many true components."""
    allowing = [diagram.true] * (most + 1)
    for component in reversed(diagram.order):
        one_fewer = [diagram.false, *allowing[:-1]]
        variable = diagram.variables[component]
        pairs = zip(one_fewer, allowing, strict=True)
        allowing = [diagram.manager.ite(variable, high, low) for high, low in pairs]
    return allowing[most]
