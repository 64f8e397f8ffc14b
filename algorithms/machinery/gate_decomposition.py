"""Finds the independent parts and read-once modules of a fault tree, without listing its sets."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from sdpverify.model.bits import union
from sdpverify.model.system import GateDag
from sdpverify.model.terms import Term, either, product

from .decomposition import Decomposer, Parts

_FALSE, _TRUE = 0, 1


class GateDecomposer(Decomposer[int]):
    """A function is the number of a node. Equal gates are one node, and inputs come first."""

    def __init__(self, dag: GateDag, components: int) -> None:
        super().__init__(_TRUE, _FALSE)
        self._gates: list[tuple[int, tuple[int, ...]]] = [(0, ())] * (2 + components)
        self._support = [0, 0, *(1 << i for i in range(components))]
        self._read_once = [True] * (2 + components)
        self._numbers: dict[tuple[int, tuple[int, ...]], int] = {}
        self._restrictions: dict[tuple[int, int, bool], int] = {}
        self._terms = {2 + i: Term(1 << i) for i in range(components)}
        self._module_nodes: dict[Term, int] = {}
        self._guesses: dict[int, int] = {}
        built: list[int] = []
        for threshold, inputs, gates in dag.gates:
            built.append(self._gate(threshold, [2 + i for i in inputs] + [built[g] for g in gates]))
        self.root = built[-1]

    def _is(self, node: int, conjunctive: bool) -> bool:
        threshold, inputs = self._gates[node]
        return threshold == (len(inputs) if conjunctive else 1) and threshold > 0

    def _gate(self, threshold: int, given: list[int]) -> int:
        self.steps += 1
        threshold -= given.count(_TRUE)
        inputs = [node for node in given if node > _TRUE]
        if threshold <= 0 or threshold > len(inputs):
            return _TRUE if threshold <= 0 else _FALSE
        if len(inputs) == 1:
            return inputs[0]
        if threshold in (1, len(inputs)):
            return self._plain_gate(threshold > 1, inputs)
        return self._node(threshold, inputs)

    def _plain_gate(self, conjunctive: bool, given: Iterable[int]) -> int:
        inputs: set[int] = set()
        for node in given:
            inputs.update(self._gates[node][1] if self._is(node, conjunctive) else (node,))
        gates = [node for node in inputs if self._gates[node][1]]
        # Within "x or G", G matters only while x is false; dually for "and".
        direct = union(self._support[node] for node in inputs.difference(gates))
        simpler = {g: self._fixed(g, direct, conjunctive) for g in sorted(gates)}
        if any(old != new for old, new in simpler.items()):
            changed = [simpler.get(node, node) for node in sorted(inputs)]
            return self._gate(len(changed) if conjunctive else 1, changed)
        for node in gates:
            if self._is(node, not conjunctive) and not inputs.isdisjoint(self._gates[node][1]):
                inputs.remove(node)
        return self._node(len(inputs) if conjunctive else 1, inputs)

    def _node(self, threshold: int, inputs: Iterable[int]) -> int:
        key = (threshold, tuple(sorted(inputs)))
        if len(key[1]) == 1:
            return key[1][0]
        if key not in self._numbers:
            self._numbers[key] = len(self._gates)
            supports = [self._support[node] for node in key[1]]
            self._gates.append(key)
            self._support.append(union(supports))
            self._read_once.append(
                threshold in (1, len(supports))
                and sum(supports) == self._support[-1]
                and all(self._read_once[node] for node in key[1])
            )
        return self._numbers[key]

    def _fixed(self, function: int, members: int, value: bool) -> int:
        members &= self._support[function]
        if not members:
            return function
        if members == self._support[function]:
            return _TRUE if value else _FALSE
        key = (function, members, value)
        if key not in self._restrictions:
            threshold, inputs = self._gates[function]
            fixed = [self._fixed(node, members, value) for node in inputs]
            self._restrictions[key] = self._gate(threshold, fixed)
        return self._restrictions[key]

    def _term(self, node: int) -> Term:
        if node not in self._terms:
            threshold, inputs = self._gates[node]
            self._terms[node] = (either if threshold == 1 else product)(map(self._term, inputs))
        return self._terms[node]

    def _parts(self, function: int) -> Parts[int] | None:
        threshold, inputs = self._gates[function]
        if self._read_once[function] or 1 < threshold < len(inputs):
            return None
        clusters: list[tuple[int, list[int]]] = []
        for node in inputs:
            support = self._support[node]
            touched = [cluster for cluster in clusters if cluster[0] & support]
            clusters = [cluster for cluster in clusters if not cluster[0] & support]
            nodes = [node, *(other for _, others in touched for other in others)]
            clusters.append((union(self._support[each] for each in nodes), nodes))
        if len(clusters) == 1:
            return None
        simple = [n[0] for _, n in clusters if len(n) == 1 and self._read_once[n[0]]]
        groups = [nodes for _, nodes in clusters if nodes[0] not in simple] + [simple]
        parts = [self._node(1 if threshold == 1 else len(g), g) for g in groups if g]
        return Parts(threshold > 1, parts)

    def _tangled(self, function: int) -> list[tuple[int, bool, list[int]]]:
        """The largest read-once modules that more than one route from the top reaches.

        Each is (routes, conjunctive, nodes), and is the "and" or the "or" of those nodes. A route
        counts twice at a node that feeds only k-out-of-n gates.
        """
        gates, below, waiting = self._gates, {function}, [function]
        parents: defaultdict[int, list[int]] = defaultdict(list)
        while waiting:
            gate = waiting.pop()
            for node in gates[gate][1]:
                parents[node].append(gate)
                if node not in below:
                    below.add(node)
                    waiting.append(node)
        self.steps += len(below) // 8
        order = sorted(below)
        private = set()
        for node in order:
            if self._read_once[node] and all(
                each in private and len(parents[each]) == 1 for each in gates[node][1]
            ):
                private.add(node)
        routes = {function: 1}
        twins: dict[object, tuple[int, bool, list[int]]] = {}
        for node in order[-2::-1]:
            above = parents[node]
            kinds = {self._is(g, True) + 2 * self._is(g, False) for g in above}
            routes[node] = sum(routes[g] * (1 if kinds != {0} else 2) for g in above)
            if (
                node in private
                and routes[node] > 1
                and not (len(above) == 1 and above[0] in private)
            ):
                key = tuple(above) if kinds in ({1}, {2}) else node
                twins.setdefault(key, (routes[node], kinds == {1}, []))[2].append(node)
        return list(twins.values())

    def _modules(self, function: int) -> Term | list[Term]:
        if self._read_once[function]:
            return self._term(function)
        modules = []
        for _, conjunctive, nodes in sorted(self._tangled(function), key=lambda each: -each[0]):
            node = self._node(len(nodes) if conjunctive else 1, nodes)
            modules.append(self._term(node))
            self._module_nodes[modules[-1]] = node
        return modules

    def _alone(self, module: Term) -> int:
        return self._module_nodes[module]

    def guess(self, function: int) -> int:
        if function not in self._guesses:
            tangles = [] if self._read_once[function] else self._tangled(function)
            self._guesses[function] = sum(routes for routes, _, _ in tangles) ** 2
        return self._guesses[function]
