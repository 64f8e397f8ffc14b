"""A system: a monotone Boolean function that keeps the structure it was given in."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, NamedTuple

from sdpverify.errors import InputError

from .bits import indices, mask_of
from .display import NotebookView
from .families import absorbed

Sense = Literal["paths", "cuts"]


def other_side(side: Sense) -> Sense:
    return "cuts" if side == "paths" else "paths"


@dataclass(frozen=True)
class SetFamily:
    """A list of sets. The system is true when all members of some set are true."""

    sets: tuple[int, ...]

    def holds(self, state: int) -> bool:
        return any(members & state == members for members in self.sets)


class Link(NamedTuple):
    """A link between two node numbers. Its ``component`` is None if it cannot fail."""

    tail: int
    head: int
    directed: bool
    component: int | None


@dataclass(frozen=True)
class Graph:
    """True when the first terminal reaches all the others, over working links and nodes.

    The oracle's two engines, ``holds`` and the listing of paths each read ``links`` with their own
    code. A shared helper would let one bug fool them all.
    """

    nodes: tuple[str, ...]
    links: tuple[Link, ...]
    node_components: tuple[int | None, ...]
    terminals: tuple[int, ...]

    def reached(self, state: int) -> set[int]:
        """The nodes that the first terminal reaches in ``state``."""

        def works(component: int | None) -> bool:
            return component is None or bool(state >> component & 1)

        onward: list[list[int]] = [[] for _ in self.nodes]
        for tail, head, directed, component in self.links:
            if works(component):
                onward[tail].append(head)
                if not directed:
                    onward[head].append(tail)
        seen: set[int] = set()
        waiting = [self.terminals[0]]
        while waiting:
            node = waiting.pop()
            if node not in seen and works(self.node_components[node]):
                seen.add(node)
                waiting += onward[node]
        return seen

    def holds(self, state: int) -> bool:
        return self.reached(state).issuperset(self.terminals)


class Gate(NamedTuple):
    """True when at least ``threshold`` inputs are. An input is a component or an earlier gate."""

    threshold: int
    components: tuple[int, ...]
    gates: tuple[int, ...]


@dataclass(frozen=True)
class GateDag:
    """Voting gates, inputs before their users. True when the last gate is.

    ``names`` are only for display, and may be left out. A gate that has no name has an empty one.
    """

    gates: tuple[Gate, ...]
    names: tuple[str, ...] = field(default=(), compare=False, repr=False)

    def holds(self, state: int) -> bool:
        values: list[bool] = []
        for threshold, components, gates in self.gates:
            votes = sum(state >> i & 1 for i in components) + sum(values[g] for g in gates)
            values.append(votes >= threshold)
        return values[-1]

    def dual(self) -> GateDag:
        """The success tree of a fault tree, and the reverse: "and" and "or" change places."""
        return GateDag(
            tuple(
                Gate(max(len(components) + len(gates) - threshold + 1, 0), components, gates)
                for threshold, components, gates in self.gates
            ),
            self.names,
        )


@dataclass(frozen=True)
class System(NotebookView):
    """A monotone function of independent, named components.

    In a notebook it shows its drawing, its sets or its gates.

    Attributes
    ----------
    name, source : str
    names : tuple of str
        The components. Bit ``i`` of a state is ``names[i]``.
    structure : SetFamily, Graph or GateDag
    sense : {"paths", "cuts"}
        With ``paths`` a true name means "works" and the system is true when it works. With
        ``cuts`` a true name means "has failed" and the system is true when it has failed.
    failure : mapping of str to Fraction
        The failure probabilities that came with the system.
    read_as, warnings, notices : tuple of str
        A line for each file that it was read from, the warnings about that, and plain facts.
    unevaluated : tuple of str
        The components whose probability the file gives by an expression that we cannot evaluate.
        No default stands in for it.

    Examples
    --------
    >>> import sdpverify as sv
    >>> bridge = sv.load_system("bridge")
    >>> bridge.names_of(0b01001), bridge.holds(0b01001)
    (('a', 'd'), True)
    """

    name: str
    names: tuple[str, ...]
    structure: SetFamily | Graph | GateDag
    sense: Sense = "paths"
    source: str = ""
    failure: Mapping[str, Fraction] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    read_as: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    unevaluated: tuple[str, ...] = ()

    def holds(self, state: int) -> bool:
        """The system's value when exactly the components in ``state`` are true."""
        return self.structure.holds(state)

    def names_of(self, mask: int) -> tuple[str, ...]:
        return tuple(self.names[i] for i in indices(mask))


def natural_key(name: str) -> list[tuple[int, str]]:
    """A sort key that puts x2 before x10."""
    pieces = re.split(r"([0-9]+)", name)
    return [(len(piece) if i % 2 else 0, piece) for i, piece in enumerate(pieces)]


def from_sets(
    sets: Iterable[Iterable[object]], sense: Sense = "paths", *, name: str = "system"
) -> System:
    """The system with these minimal paths or cuts.

    Parameters
    ----------
    sets : iterable of iterables
        Components are named by ``str``. Duplicates and supersets are absorbed, with a notice. No
        sets at all give the constant false, and the empty set gives the constant true.
    sense : {"paths", "cuts"}
    name : str

    Examples
    --------
    >>> import sdpverify as sv
    >>> system = sv.from_sets([[1, 2], [3], [1, 3]])
    >>> system.names, system.notices
    (('1', '2', '3'), ('absorbed 1 duplicate or non-minimal set(s)',))
    """
    if sense not in ("paths", "cuts"):
        raise InputError(f"the sense must be 'paths' or 'cuts', not {sense!r}")
    rows: Sequence[list[str]] = [list(map(str, members)) for members in sets]
    names = tuple(sorted({member for row in rows for member in row}, key=natural_key))
    position = {member: i for i, member in enumerate(names)}
    minimal = absorbed(mask_of(map(position.__getitem__, row)) for row in rows)
    surplus = len(rows) - len(minimal)
    notices = (f"absorbed {surplus} duplicate or non-minimal set(s)",) if surplus else ()
    return System(name, names, SetFamily(tuple(minimal)), sense, notices=notices)
