"""Counts and lists minimal sets on zero-suppressed decision diagrams (ZDDs), one for each module.

A ZDD node is a component, the sets that hold it (less that component), and the sets that do not.
The minimal sets of x·f1 + f0 are those of f0, and x with each of f1's that is not also one of f0's.
This is Rauzy's method (Reliability Engineering and System Safety 40, 1993); since the function
is monotone, a plain set difference can replace his "without" operator.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sdpverify.model.bits import counts_in
from sdpverify.model.modules import modules_of
from sdpverify.model.system import System
from sdpverify.oracle.bdd_measures import rows_under
from sdpverify.oracle.diagram import Diagram

_NO_SETS, _EMPTY_SET = 0, 1
_BELOW_ALL = 1 << 60


class MinimalSets:
    """The minimal sets of a system's own side, or of the other."""

    def __init__(self, system: System, of_other_side: bool) -> None:
        self._size = len(system.names)
        self._nodes = [(_BELOW_ALL, _NO_SETS, _NO_SETS)] * 2
        self._roots: list[int] = []
        for module in modules_of(system):
            if module.is_and or module.is_or:  # A BDD costs a millisecond, and a tree has many.
                root = self._of_plain_gate(module.is_and != of_other_side, module.inputs)
            else:
                diagram = Diagram(module.system)
                inputs = [module.inputs[i] for i in diagram.order]
                root = self._added(*_minimal(diagram, of_other_side), inputs)
            self._roots.append(root)

    def _of_plain_gate(self, takes_all: bool, inputs: Sequence[int]) -> int:
        """The root for one set of all the inputs, or else for a set of each."""
        root = _EMPTY_SET if takes_all else _NO_SETS
        for number in inputs:
            self._nodes.append(
                (number, root, _NO_SETS) if takes_all else (number, _EMPTY_SET, root)
            )
            root = len(self._nodes) - 1
        return root

    def _added(self, nodes: list[tuple[int, int, int]], root: int, inputs: Sequence[int]) -> int:
        """Copy the nodes under ``root``, with inputs in place of levels. Returns the new root."""
        wanted = {root}
        for number in range(root, _EMPTY_SET, -1):
            if number in wanted:
                wanted.update(nodes[number][1:])
        new = {_NO_SETS: _NO_SETS, _EMPTY_SET: _EMPTY_SET}
        for number in sorted(wanted - new.keys()):
            level, having, lacking = nodes[number]
            new[number] = len(self._nodes)
            self._nodes.append((inputs[level], new[having], new[lacking]))
        return new[root]

    def _weights(self, of_component: int) -> list[int]:
        """For each node, the sum over its sets of ``of_component`` to the power of their size."""
        weights, size = [0, 1], self._size
        for number, having, lacking in self._nodes[2:]:
            own = of_component if number < size else weights[self._roots[number - size]]
            weights.append(own * weights[having] + weights[lacking])
        return weights

    def by_size(self) -> dict[int, int]:
        """The number of sets of each size.

        A node's counts are packed into one integer, with ``digits`` bits for each size. Multiplying
        two such integers gives the counts for the product of two families that share no component.
        """
        digits = max(self._weights(1)).bit_length()
        return counts_in(self._weights(1 << digits)[self._roots[-1]], digits)

    def listed(self, max_size: int | None = None) -> list[int]:
        """The sets with at most this many members. No step is taken that leads to none of them.

        The walk goes down into a module as it meets one. ``later`` is the stack of the nodes to go
        on from, as nested pairs, and ``room`` is what is left after their smallest sets.
        """
        size, nodes, roots = self._size, self._nodes, self._roots
        least = [size + 1, 0]
        for number, having, lacking in nodes[2:]:
            own = 1 if number < size else least[roots[number - size]]
            least.append(min(own + least[having], least[lacking]))
        found, room = [], size if max_size is None else min(max_size, size)
        waiting: list[tuple[int, Any, int, int]] = [(roots[-1], None, 0, room)]
        while waiting:
            node, later, members, room = waiting.pop()
            while least[node] <= room:
                if node != _EMPTY_SET:
                    number, having, node = nodes[node]
                    if number < size:
                        waiting.append((having, later, members | 1 << number, room - 1))
                    else:
                        inner = roots[number - size]
                        waiting.append((inner, (having, later), members, room - least[having]))
                elif later:
                    node, later = later
                    room += least[node]
                else:
                    found.append(members)
                    break
        return found


def _minimal(diagram: Diagram, of_other_side: bool) -> tuple[list[tuple[int, int, int]], int]:
    """The nodes of a ZDD, each after its children, and its root."""
    nodes = [(_BELOW_ALL, _NO_SETS, _NO_SETS)] * 2
    numbers: dict[tuple[int, int, int], int] = {}
    differences: dict[tuple[int, int], int] = {}

    def node(level: int, having: int, lacking: int) -> int:
        if having == _NO_SETS:
            return lacking
        number = numbers.setdefault((level, having, lacking), len(nodes))
        if number == len(nodes):
            nodes.append((level, having, lacking))
        return number

    def difference(family: int, others: int) -> int:
        level, having, lacking = nodes[family]
        while nodes[others][0] < level:
            others = nodes[others][2]
        if family in (others, _NO_SETS):
            return _NO_SETS
        if others == _NO_SETS:
            return family
        if (found := differences.get((family, others))) is None:
            their_level, their_having, their_lacking = nodes[others]
            if their_level == level:
                having, others_below = difference(having, their_having), their_lacking
            else:
                others_below = others
            found = node(level, having, difference(lacking, others_below))
            differences[family, others] = found
        return found

    # dd uses complement edges, and stores each node so that it is true when all variables are.
    # A monotone function that is not constant is true then, so no inner node is complemented.
    true, false = (_NO_SETS, _EMPTY_SET) if of_other_side else (_EMPTY_SET, _NO_SETS)
    minimal = {int(diagram.true): true, int(diagram.false): false}
    for level, number, negated, low, high in reversed(rows_under(diagram, diagram.root)):
        assert not negated
        lacking, having = (
            (minimal[high], minimal[low]) if of_other_side else (minimal[low], minimal[high])
        )
        minimal[number] = node(level, difference(having, lacking), lacking)
    return nodes, minimal[int(diagram.root)]
