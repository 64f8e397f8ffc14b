"""A network as a target gets it: its links, and either ``s`` and ``t`` or a list of terminals."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from sdpverify.errors import InputError
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.networks import from_edges
from sdpverify.model.numbered_sets import Sets
from sdpverify.model.system import System

Failing = Literal["links", "nodes"]
Terminals = Literal["two", "some", "all"]
Links = list[tuple[int, int]]


class Network(NamedTuple):
    """A network that works if links lead from ``s`` to ``t``. Link ``i`` is ``links[i - 1]``."""

    links: Links
    s: int
    t: int

    @property
    def terminals(self) -> list[int]:
        return [self.s, self.t]

    @property
    def nodes(self) -> list[int]:
        return _nodes(self)

    @property
    def is_simple(self) -> bool:
        return UNDIRECTED.is_simple(self)

    @property
    def joins_terminals(self) -> bool:
        return any({self.s, self.t} == set(link) for link in self.links)

    @property
    def is_acyclic(self) -> bool:
        return _is_acyclic(self.links)

    def renamed(self, nodes: Mapping[int, int]) -> Network:
        return Network(_renamed(self.links, nodes), nodes[self.s], nodes[self.t])

    def system(self) -> System:
        return UNDIRECTED.system(self)

    def paths(self) -> Sets:
        return sets_of(self.system())


class TerminalNetwork(NamedTuple):
    """A network that works if links lead from the first of its ``terminals`` to all the others."""

    links: Links
    terminals: list[int]

    @property
    def nodes(self) -> list[int]:
        return _nodes(self)

    @property
    def is_acyclic(self) -> bool:
        return _is_acyclic(self.links)

    def renamed(self, nodes: Mapping[int, int]) -> TerminalNetwork:
        """Terminals that get the same name become one."""
        terminals = dict.fromkeys(nodes[node] for node in self.terminals)
        return TerminalNetwork(_renamed(self.links, nodes), list(terminals))


AnyNetwork = Network | TerminalNetwork


def _nodes(network: AnyNetwork) -> list[int]:
    return sorted({*network.terminals, *(node for link in network.links for node in link)})


def _renamed(links: Links, nodes: Mapping[int, int]) -> Links:
    return [(nodes[u], nodes[v]) for u, v in links]


def _is_acyclic(links: Links) -> bool:
    while links:
        heads = {head for _, head in links}
        links, before = [link for link in links if link[0] in heads], links
        if len(links) == len(before):
            return False
    return True


def sets_of(system: System) -> Sets:
    return [list(map(int, system.names_of(members))) for members in minimal_sets(system)]


class GraphKind(NamedTuple):
    """Whether a network's links are one-way, which parts can fail, and how many are terminals."""

    directed: bool = False
    failing: Failing = "links"
    terminals: Terminals = "two"

    def require_valid(self) -> None:
        if type(self.directed) is not bool or self.failing not in ("links", "nodes"):
            raise InputError("directed must be true or false, and failing 'links' or 'nodes'")
        if self.terminals not in ("two", "some", "all"):
            raise InputError("the terminals are 'two', 'some' or 'all'")
        if self.terminals == "all" and self.failing == "nodes":
            raise InputError("terminals never fail, so --failing nodes needs --terminals some")

    def network(self, links: Links, terminals: Sequence[int]) -> AnyNetwork:
        """With all terminals, those are the links' nodes in order; if one-way, the first leads."""
        if self.terminals == "two":
            return Network(links, *terminals)
        if self.terminals == "all":
            nodes = sorted({node for link in links for node in link})
            terminals = list(dict.fromkeys([terminals[0], *nodes])) if self.directed else nodes
        return TerminalNetwork(links, list(terminals))

    def labels(self, network: AnyNetwork) -> list[int]:
        if self.failing == "nodes":
            return [node for node in network.nodes if node not in network.terminals]
        return list(range(1, len(network.links) + 1))

    def is_simple(self, network: AnyNetwork) -> bool:
        ends = tuple if self.directed else frozenset
        return len(set(map(ends, network.links))) == len(network.links)

    def system(self, network: AnyNetwork) -> System:
        edges = [(*link, number, self.directed) for number, link in enumerate(network.links, 1)]
        ends, nodes = network.terminals, network.nodes
        return from_edges(edges, ends, failing=self.failing, perfect_nodes=ends, nodes=nodes)


UNDIRECTED = GraphKind()
