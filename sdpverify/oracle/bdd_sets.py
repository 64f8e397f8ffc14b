"""The BDD engine's check of a list of minimal paths or cuts.

It builds a second BDD, which is true in just the minimal true states, and looks each set up in it.
The list itself never becomes a BDD: with a few sets missing, that can be too large to build.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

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
    minimal = _minimal_states(diagram, root, 0, {})
    system, is_minimal = _Table(diagram, root), _Table(diagram, minimal).holds
    findings = []
    for members in (members for members in sets if not is_minimal(members)):
        if system.holds(members):
            smaller = (members ^ bit for bit in singles(members))
            findings.append(SetFinding("not_minimal", members, next(filter(system.holds, smaller))))
        else:
            findings.append(SetFinding("wrong", members, members))
    if max_size is not None and max_size < len(diagram.order):
        minimal &= _at_most(diagram, max_size)
    listed = set(sets)
    missing = (state for state in _Table(diagram, minimal).paths() if state not in listed)
    return findings + [SetFinding("missing", state, state) for state in islice(missing, limit)]


def _minimal_states(
    diagram: Diagram, node: Node, level: int, found: dict[tuple[int, int], Node]
) -> Node:
    """True where the monotone ``node`` is, but would not be with any one true component less.

    Let a node test x, and be f0 or f1 if x is false or true. Its minimal states are those of f0
    with x false, and with x true those of f1 in which f0 is false. A component that an edge skips
    makes no difference there, so it is false in a minimal state. The states are over the components
    from ``level`` down, and ``found`` keeps those of each level and node.
    """
    if level == len(diagram.order) or node == diagram.false:
        return node
    if (key := (level, int(node))) not in found:
        variable = diagram.variables[diagram.order[level]]
        if node == diagram.true or node.level > level:
            found[key] = ~variable & _minimal_states(diagram, node, level + 1, found)
        else:
            _, low, high = diagram.branches(node)
            if_true = _minimal_states(diagram, high, level + 1, found) & ~low
            if_false = _minimal_states(diagram, low, level + 1, found)
            found[key] = diagram.manager.ite(variable, if_true, if_false)
    return found[key]


class _Table:
    """A BDD as a plain table of its nodes, which is far quicker to walk than dd's objects."""

    def __init__(self, diagram: Diagram, root: Node) -> None:
        self._root, self._true = int(root), int(diagram.true)
        self._nodes = {
            number: (1 << diagram.order[level], negated, low, high)
            for level, number, negated, low, high in rows_under(diagram, root)
        }

    def holds(self, state: int) -> bool:
        nodes, number, flipped = self._nodes, self._root, False
        while number in nodes:
            bit, negated, low, high = nodes[number]
            number, flipped = high if state & bit else low, flipped != negated
        return (number == self._true) != flipped

    def paths(self) -> Iterator[int]:
        """The true components of each path to "true". No path of minimal states skips a level."""
        waiting = [(self._root, False, 0)]
        while waiting:
            number, flipped, state = waiting.pop()
            while number in self._nodes:
                bit, negated, number, high = self._nodes[number]
                flipped = flipped != negated
                waiting.append((high, flipped, state | bit))
            if (number == self._true) != flipped:
                yield state


def _at_most(diagram: Diagram, most: int) -> Node:
    """The states with at most this many true components."""
    allowing = [diagram.true] * (most + 1)
    for component in reversed(diagram.order):
        one_fewer = [diagram.false, *allowing[:-1]]
        variable = diagram.variables[component]
        pairs = zip(one_fewer, allowing, strict=True)
        allowing = [diagram.manager.ite(variable, high, low) for high, low in pairs]
    return allowing[most]
