"""Splits a fault tree or a list of sets into modules: parts that share no component with the rest.

Each module is a single input of the one above it, so it can be solved by itself. A network stays
whole. See Birnbaum and Esary, "Modules of coherent binary systems", J. SIAM 13 (1965).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .bits import indices, mask_of
from .gate_reduction import reduce_gates
from .system import Gate, GateDag, Graph, SetFamily, System

_DEEPEST = 50
"""A list of sets is split to this depth at most, since each level takes a pass over it."""

Members = tuple[int, ...]


class Module(NamedTuple):
    """A module's structure and inputs. Bit ``i`` of the structure is ``inputs[i]``.

    In a system of n components, an input below n is a component, and n + k is module k.
    """

    structure: SetFamily | Graph | GateDag
    inputs: tuple[int, ...]

    @property
    def system(self) -> System:
        return System("module", tuple(map(str, self.inputs)), self.structure)

    @property
    def is_and(self) -> bool:
        return self._is_gate(len(self.inputs))

    @property
    def is_or(self) -> bool:
        return self._is_gate(1)

    def _is_gate(self, threshold: int) -> bool:
        return self.structure == _gate(threshold, len(self.inputs))


def _gate(threshold: int, width: int) -> GateDag:
    return GateDag((Gate(threshold, tuple(range(width)), ()),))


def modules_of(system: System) -> list[Module]:
    """The system's modules, each after its inputs. The last is the whole system."""
    structure, size = system.structure, len(system.names)
    modules: list[Module] = []

    def add(part: SetFamily | Graph | GateDag, inputs: Sequence[int]) -> int:
        modules.append(Module(part, tuple(inputs)))
        return size + len(modules) - 1

    def add_family(sets: list[Members], depth: int) -> int:
        if len(sets) == 1:
            return add(_gate(len(sets[0]), len(sets[0])), sets[0])
        groups = _connected_groups(sets) if depth < _DEEPEST else [sets]
        if len(groups) != 1:
            return add(_gate(1, len(groups)), [add_family(group, depth + 1) for group in groups])
        common = set(sets[0]).intersection(*sets)
        if common and depth < _DEEPEST:
            rest = [tuple(i for i in members if i not in common) for members in sets]
            inputs = [*sorted(common), add_family(rest, depth + 1)]
            return add(_gate(len(inputs), len(inputs)), inputs)
        place = {i: new for new, i in enumerate(sorted(set().union(*sets)))}
        masks = (mask_of(map(place.__getitem__, members)) for members in sets)
        return add(SetFamily(tuple(masks)), list(place))

    if isinstance(structure, GateDag):
        reduce_gates(structure, size, add)
    elif isinstance(structure, SetFamily):
        add_family([tuple(indices(members)) for members in structure.sets], 0)
    else:
        add(structure, range(size))
    return modules


def _connected_groups(sets: list[Members]) -> list[list[Members]]:
    """The sets, grouped by union-find so that different groups share no component."""
    leader: dict[int, int] = {}

    def find(i: int) -> int:
        while (above := leader.setdefault(i, i)) != i:
            leader[i] = i = leader[above]
        return i

    for members in sets:
        for i in members[1:]:
            leader[find(i)] = find(members[0])
    groups: dict[int, list[Members]] = {}
    for members in sets:
        groups.setdefault(find(members[0]) if members else -1, []).append(members)
    return list(groups.values())
