"""The fuzzer's data: a test case (sets, a network or a tree), and a failure of the target on it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from sdpverify.model.algorithm import Takes
from sdpverify.model.gates import from_gates
from sdpverify.model.numbered_sets import Sets, components, minimal
from sdpverify.model.system import Sense, System, from_sets

from .networks import UNDIRECTED, AnyNetwork, GraphKind, sets_of

Input = str | int
"""A gate's name, or an event."""
Gates = dict[str, tuple[str | int, list[Input]]]
FailureKind = Literal[
    "overlap", "missing", "unsound", "malformed", "redundant", "formula", "probability",
    "crash", "hang", "memory", "longer",
]  # fmt: skip

OVER_LIMITS = ("hang", "memory")
TINY_SETS, TINY_COMPONENTS = 8, 12
USUAL_PROBABILITY = 0.9


class Tree(NamedTuple):
    """A fault tree. A gate is ``("and", inputs)``, ``("or", inputs)`` or ``(k, inputs)``."""

    gates: Gates
    top: str

    @property
    def events(self) -> list[int]:
        return sorted(
            {x for _, inputs in self.gates.values() for x in inputs if isinstance(x, int)}
        )

    def renamed(self, events: Mapping[int, int], names: Mapping[str, str]) -> Tree:
        def new(item: Input) -> Input:
            return events[item] if isinstance(item, int) else names[item]

        gates = {
            names[name]: (kind, list(map(new, own))) for name, (kind, own) in self.gates.items()
        }
        return Tree(gates, names[self.top])

    def system(self) -> System:
        gates = {name: (kind, list(map(str, own))) for name, (kind, own) in self.gates.items()}
        return from_gates(gates, self.top)


@dataclass(frozen=True)
class Case:
    """One input for a target. ``p`` is None unless the target returns a probability.

    A target that takes a graph gets the ``network``, and ``sets`` are then its minimal paths. One
    that takes a ``tree`` gets that, and ``sets`` are its minimal cuts.
    """

    sets: Sets
    p: dict[int, float] | None = None
    network: AnyNetwork | None = None
    graph_kind: GraphKind = UNDIRECTED
    tree: Tree | None = None

    @staticmethod
    def of_network(network: AnyNetwork, kind: GraphKind = UNDIRECTED) -> Case:
        network = kind.network(network.links, network.terminals)
        return Case(sets_of(kind.system(network)), None, network, kind)

    @staticmethod
    def of_tree(tree: Tree) -> Case:
        return Case(sets_of(tree.system()), tree=tree)

    @property
    def takes(self) -> Takes:
        return "graph" if self.network else "tree" if self.tree else "sets"

    @property
    def side(self) -> Sense:
        return "cuts" if self.tree else "paths"

    @property
    def labels(self) -> list[int]:
        """The components."""
        if self.network is not None:
            return self.graph_kind.labels(self.network)
        return components(self.sets) if self.tree is None else self.tree.events

    @property
    def is_tiny(self) -> bool:
        """Whether the case is so small that even an exponential algorithm should finish at once."""
        return len(self.sets) <= TINY_SETS and len(self.labels) <= TINY_COMPONENTS

    @property
    def has_parallel_links(self) -> bool:
        return self.network is not None and not self.graph_kind.is_simple(self.network)

    @property
    def input_kind(self) -> str:
        """The kind of input, such as "minimal" or "graph with parallel links"."""
        if self.network is not None:
            return "graph with parallel links" if self.has_parallel_links else "simple graph"
        if self.tree is not None:
            return "fault tree"
        distinct = len(set(map(frozenset, self.sets)))
        surplus = {
            "duplicates": len(self.sets) - distinct,
            "supersets": distinct - len(minimal(self.sets)),
        }
        kinds = [kind for kind, count in surplus.items() if count]
        return f"non-minimal ({' and '.join(kinds)})" if kinds else "minimal"

    def system(self) -> System:
        if self.network is not None:
            return self.graph_kind.system(self.network)
        return from_sets(self.sets) if self.tree is None else self.tree.system()

    def arguments(self) -> dict[str, Any]:
        """The arguments for a target function, by name and in order."""
        structure = self.network or self.tree
        given = {"sets": self.sets} if structure is None else structure._asdict()
        return given if self.p is None else given | {"p": self.p}

    def __str__(self) -> str:
        return ", ".join(f"{name}={value!r}" for name, value in self.arguments().items())

    def with_p_of(self, other: Case, origins: Mapping[int, int] | None = None) -> Case:
        """This case with its probabilities copied from ``other``, if that has any.

        ``origins`` maps each component here to its label in ``other``; by default they are equal.
        """
        if other.p is None:
            return self
        origins = origins or {label: label for label in self.labels}
        return replace(self, p={x: other.p.get(origins[x], USUAL_PROBABILITY) for x in self.labels})

    def with_sets(self, sets: Sets) -> Case:
        return Case(sets).with_p_of(self)

    def relabelled(self, labels: dict[int, int]) -> Case:
        if self.tree is None:
            renamed = Case([[labels[member] for member in members] for members in self.sets])
        else:
            renamed = Case.of_tree(
                self.tree.renamed(labels, {name: name for name in self.tree.gates})
            )
        return renamed.with_p_of(self, {new: old for old, new in labels.items()})

    def with_links(
        self, network: AnyNetwork, kept: list[int], nodes: dict[int, int] | None = None
    ) -> Case:
        """A case with only the links of ``network`` whose numbers are in ``kept``, in that order.

        ``nodes`` maps each node to its new number. The probabilities are this case's.
        """
        nodes = nodes or {node: node for node in network.nodes}
        changed = network._replace(links=[network.links[number - 1] for number in kept]).renamed(
            nodes
        )
        origins = (
            dict(enumerate(kept, 1))
            if self.graph_kind.failing == "links"
            else {new: old for old, new in nodes.items()}
        )
        return Case.of_network(changed, self.graph_kind).with_p_of(self, origins)


@dataclass(frozen=True)
class Failure:
    """A wrong answer, a crash, a call that exceeded its limits, or a form longer than a rival's.

    ``witness`` lists the true components of a state that shows a fault in the terms. After a crash,
    ``errors`` is all that the target wrote to standard error, with any traceback.
    """

    case: Case
    kind: FailureKind
    message: str
    witness: tuple[int, ...] | None = None
    terms: tuple[str, ...] = ()
    errors: str = ""

    @property
    def signature(self) -> str:
        """A key for distinct failures: their kind or crash, and whether the input is redundant."""
        raised = re.fullmatch(r"(\w+): .*( \(.*:\d+\))", self.message)
        crash = "".join(raised.groups()) if raised else re.sub(r"\d", "", self.message)
        usual = self.case.input_kind in ("minimal", "simple graph", "fault tree")
        return (
            f"{crash if self.kind == 'crash' else self.kind}{'' if usual else ', redundant input'}"
        )
