"""Simplifies a fault tree and cuts it into modules, without changing its function.

Gates of one kind are merged, and what several inputs of a gate share is factored out. Each
independent module then becomes one event, which may allow more of the same.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush

from .bits import union
from .system import Gate, GateDag

AddModule = Callable[[GateDag, Sequence[int]], int]
"""Takes a module and the numbers of its inputs, and returns the number that it gets itself."""

_FALSE, _TRUE = 0, 1
_MOST_PASSES = 12
_MOST_NODES = 30_000
"""The limit on nodes. Each has a mask of all nodes under it, so memory grows with the square."""


def reduce_gates(dag: GateDag, components: int, add_module: AddModule) -> None:
    """Pass each module to ``add_module``, inputs first and the top gate's last."""
    size = components + len(dag.gates)
    if size > _MOST_NODES // 2:
        add_module(dag, range(components))
        return
    net = _Net(add_module, min(10 * size + 2000, _MOST_NODES))
    events = list(map(net.event, range(components)))
    built: list[int] = []
    for threshold, own, gates in dag.gates:
        built.append(net.gate(threshold, [events[i] for i in own] + [built[g] for g in gates]))
    top = built[-1]
    for _ in range(_MOST_PASSES):
        top, before = net.with_modules_as_events(net.tidied(top)), top
        if top == before or net.is_full:
            break
    net.add_module(top)


class _Net:
    """The fault tree being simplified, with its events and gates as numbered nodes.

    Equal gates are one node, and a gate has a higher number than its inputs.
    """

    def __init__(self, add_module: AddModule, most_nodes: int) -> None:
        self._add_module, self._most_nodes = add_module, most_nodes
        self._stands_for: dict[int, int] = {}  # For each event, its component or module.
        self._gates: dict[int, tuple[int, tuple[int, ...]]] = {}
        self._numbers: dict[tuple[int, tuple[int, ...]], int] = {}
        self._below = [0, 0]  # For each node, a mask of it and of all nodes under it.

    @property
    def is_full(self) -> bool:
        """Whether the node limit is passed. Simplifying copies shared gates, so nodes multiply."""
        return len(self._below) > self._most_nodes

    def _fresh(self, inputs: Iterable[int] = ()) -> int:
        self._below.append(1 << len(self._below) | union(self._below[node] for node in inputs))
        return len(self._below) - 1

    def event(self, number: int) -> int:
        self._stands_for[node := self._fresh()] = number
        return node

    def gate(self, threshold: int, given: Sequence[int]) -> int:
        threshold -= given.count(_TRUE)
        inputs = sorted(node for node in given if node > _TRUE)
        if threshold <= 0 or threshold > len(inputs):
            return _TRUE if threshold <= 0 else _FALSE
        if threshold in (1, len(inputs)):
            inputs = sorted(set(inputs))
            threshold = min(threshold, len(inputs))
        if len(inputs) == 1:
            return inputs[0]
        key = (threshold, tuple(inputs))
        if key not in self._numbers:
            self._numbers[key] = self._fresh(inputs)
            self._gates[self._numbers[key]] = key
        return self._numbers[key]

    def _plain(self, is_and: bool, inputs: Sequence[int]) -> int:
        return self.gate(len(inputs) if is_and else 1, inputs)

    def _is_and(self, node: int) -> bool | None:
        """True for an "and" gate, False for an "or", and None for an event or a voting gate."""
        threshold, inputs = self._gates.get(node, (0, ()))
        return None if threshold == 0 or 1 < threshold < len(inputs) else threshold > 1

    def _users(self, top: int) -> dict[int, list[int]]:
        """The gates that use each node, for all nodes under ``top``, inputs first."""
        users: dict[int, list[int]] = {top: []}
        waiting = [-top]  # Highest first, so that equal sets of users make equal lists.
        while waiting:
            node = -heappop(waiting)
            for source in self._gates[node][1] if node in self._gates else ():
                if source not in users:
                    heappush(waiting, -source)
                users.setdefault(source, []).append(node)
        return dict(sorted(users.items()))

    def tidied(self, top: int) -> int:
        users, new = self._users(top), {}
        for node in users:
            is_and = self._is_and(node)
            if node not in self._gates:
                new[node] = node
            elif is_and is None:
                new[node] = self.gate(self._gates[node][0], [new[n] for n in self._gates[node][1]])
            else:
                inputs: list[int] = []
                for source in self._gates[node][1]:
                    merges = len(users[source]) == 1 and self._is_and(new[source]) == is_and
                    inputs += self._gates[new[source]][1] if merges else (new[source],)
                new[node] = self._factored(is_and, self._in_context(is_and, inputs))
        return new[top]

    def _in_context(self, is_and: bool, inputs: list[int]) -> list[int]:
        """Simplify a gate's inputs: in "x or G" the event x is false within G; dually for "and"."""
        events = [node for node in inputs if node > _TRUE and node not in self._gates]
        fixed = dict.fromkeys(events, _TRUE if is_and else _FALSE)
        mask = union(1 << node for node in events)

        def restricted(node: int) -> int:
            if node in self._gates and node not in fixed and self._below[node] & mask:
                if self.is_full:
                    return node
                threshold, sources = self._gates[node]
                fixed[node] = self.gate(threshold, list(map(restricted, sources)))
            return fixed.get(node, node)

        return [restricted(node) if node in self._gates else node for node in inputs]

    def _factored(self, is_and: bool, given: list[int]) -> int:
        """(x and A) or (x and B) is x and (A or B); dually for "and"."""
        inputs = set(given)
        duals = {
            n: set(self._gates[n][1]) for n in sorted(inputs) if self._is_and(n) == (not is_and)
        }
        while counts := Counter(source for sources in duals.values() for source in sources):
            ((shared, count),) = counts.most_common(1)
            if count < 2:
                break
            having = {node: duals.pop(node) for node in list(duals) if shared in duals[node]}
            common = set.intersection(*having.values())
            rests = [self._plain(not is_and, sorted(each - common)) for each in having.values()]
            inputs.difference_update(having)
            inputs.add(self._plain(not is_and, [*common, self._factored(is_and, rests)]))
        return self._plain(is_and, list(inputs))

    def with_modules_as_events(self, top: int) -> int:
        users = self._users(top)
        new = self._twins_joined(users)
        needed: dict[int, int] = {}  # For each gate, the users of all nodes under it.
        for node in users:
            if node not in self._gates:
                new.setdefault(node, node)
                continue
            threshold, inputs = self._gates[node]
            needed[node] = union(
                needed.get(source, 0) | union(1 << user for user in users[source])
                for source in inputs
            )
            new[node] = self.gate(threshold, [new[source] for source in inputs])
            if node != top and not needed[node] & ~self._below[node] and new[node] in self._gates:
                new[node] = self.event(self.add_module(new[node]))
        return new[top]

    def _twins_joined(self, users: dict[int, list[int]]) -> dict[int, int]:
        """Map events that feed the same gates, all "and" or all "or", to one new event."""
        twins: defaultdict[tuple[int, ...], list[int]] = defaultdict(list)
        for node, gates in users.items():
            if node not in self._gates and {*map(self._is_and, gates)} in ({True}, {False}):
                twins[tuple(gates)].append(node)
        new: dict[int, int] = {}
        for (first, *_), events in twins.items():
            if len(events) > 1:
                joined = self._plain(bool(self._is_and(first)), events)
                new |= dict.fromkeys(events, self.event(self.add_module(joined)))
        return new

    def add_module(self, top: int) -> int:
        if top in (_FALSE, _TRUE):
            return self._add_module(GateDag((Gate(int(top == _FALSE), (), ()),)), ())
        if top not in self._gates:
            return self._add_module(GateDag((Gate(1, (0,), ()),)), [self._stands_for[top]])
        nodes = self._users(top)
        events = {n: i for i, n in enumerate(node for node in nodes if node not in self._gates)}
        gates = {n: i for i, n in enumerate(node for node in nodes if node in self._gates)}
        dag = GateDag(
            tuple(
                Gate(
                    threshold,
                    tuple(events[node] for node in sources if node in events),
                    tuple(gates[node] for node in sources if node in gates),
                )
                for threshold, sources in map(self._gates.__getitem__, gates)
            )
        )
        return self._add_module(dag, [self._stands_for[node] for node in events])
