"""Satyanarayana and Chang 1983: factoring with series and parallel reductions. It is recalled.

The source is "Network reliability and the factoring theorem", Networks 13, which was not at hand.
It is for undirected networks with any number of terminals, whose links fail and whose nodes do not.

Links in parallel are merged, and so are the two links at a node that has no others and is no
terminal. If a tree is left, the product of its links is one GSDP term. Otherwise take a *pivot*: a
link that leaves every other link relevant, both when it works and its ends are merged, and when it
fails and is deleted. The paper proves that there always is one, and that the number of terms is
then the network's domination. No disjoint form is shorter: see ``certificates.domination``.

Left open by the source, since the count does not depend on it: which pivot to take. We take the
first in breadth-first order from the first terminal. The terms then split on the same links for
long, which makes them quick to verify.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sdpverify.errors import NotApplicable
from sdpverify.model.algorithm import Algorithm, Problem
from sdpverify.model.system import Graph
from sdpverify.model.terms import ALWAYS, Term, either, negation, product


class _Link(NamedTuple):
    """``works`` is a formula of the components that have been merged into this link."""

    one: int
    other: int
    works: Term


class _Network(NamedTuple):
    """Links that fail, and the nodes to be connected. The search starts from the lowest of them."""

    links: list[_Link]
    terminals: frozenset[int]

    def without(self, place: int) -> _Network:
        return _Network(self.links[:place] + self.links[place + 1 :], self.terminals)

    def merged(self, one: int, other: int) -> _Network:
        """The network with two nodes made one, which keeps the lower number."""
        kept, gone = sorted((one, other))
        links = [
            _Link(kept if a == gone else a, kept if b == gone else b, works)
            for a, b, works in self.links
        ]
        return _Network(links, frozenset(kept if node == gone else node for node in self.terminals))

    def places_at_nodes(self) -> defaultdict[int, list[int]]:
        """For each node, the places in ``links`` of those that end there."""
        places = defaultdict(list)
        for place, (one, other, _) in enumerate(self.links):
            places[one].append(place)
            places[other].append(place)
        return places

    def across(self, place: int, node: int) -> int:
        one, other, _ = self.links[place]
        return other if one == node else one


def _relevant(network: _Network) -> list[int] | None:
    """The places of the links that lie on a path between two terminals; None if one is cut off.

    A depth-first search from a terminal finds the biconnected blocks (Hopcroft and Tarjan 1973). A
    block is relevant if there is a terminal in it or beyond it, other than at its point of entry.
    """
    at_node, root = network.places_at_nodes(), min(network.terminals)
    depth, highest_reach, leads_to_terminal = {root: 0}, {root: 0}, set(network.terminals)
    unassigned: list[int] = []
    relevant: list[int] = []
    # Each entry is a node, its links still to try, and the length of ``unassigned`` on entering it.
    path = [(root, iter(at_node[root]), 0)]
    while path:
        node, untried, start = path[-1]
        for place in untried:
            neighbour = network.across(place, node)
            if neighbour not in depth:
                depth[neighbour] = highest_reach[neighbour] = len(path)
                path.append((neighbour, iter(at_node[neighbour]), len(unassigned)))
                break
            if depth[neighbour] < depth[node]:
                unassigned.append(place)
                highest_reach[node] = min(highest_reach[node], depth[neighbour])
        else:
            path.pop()
            if path:
                parent = path[-1][0]
                highest_reach[parent] = min(highest_reach[parent], highest_reach[node])
                if node in leads_to_terminal:
                    leads_to_terminal.add(parent)
                if highest_reach[node] >= depth[parent]:
                    relevant += unassigned[start:] if node in leads_to_terminal else ()
                    del unassigned[start:]
    return relevant if network.terminals <= depth.keys() else None


def _is_coherent(network: _Network) -> bool:
    relevant = _relevant(network)
    return relevant is not None and len(relevant) == len(network.links)


def _in_parallel_merged(links: Iterable[_Link]) -> list[_Link]:
    between: dict[tuple[int, int], list[Term]] = {}
    for one, other, works in links:
        between.setdefault((min(one, other), max(one, other)), []).append(works)
    return [
        _Link(*ends, either(options) if len(options) > 1 else options[0])
        for ends, options in sorted(between.items(), key=lambda each: each[0])
    ]


def _reduced(network: _Network) -> _Network:
    """A coherent network after all series and parallel reductions, with its links in order."""
    while True:
        network = _Network(_in_parallel_merged(network.links), network.terminals)
        in_series: list[_Link] = []
        used: set[int] = set()
        for node, places in network.places_at_nodes().items():
            if len(places) == 2 and node not in network.terminals and used.isdisjoint(places):
                one, other = (network.across(place, node) for place in places)
                in_series.append(_Link(one, other, product(network.links[i].works for i in places)))
                used.update(places)
        if not in_series:
            return network
        rest = [link for place, link in enumerate(network.links) if place not in used]
        network = _Network(rest + in_series, network.terminals)


def _pivoted(network: _Network) -> tuple[Term, _Network, _Network]:
    """A pivot's formula, and the networks that are left when it works and when it fails."""
    for place, (one, other, works) in enumerate(network.links):
        if_failed = network.without(place)
        if _is_coherent(if_failed) and _is_coherent(if_working := if_failed.merged(one, other)):
            return works, if_working, if_failed
    raise AssertionError("a reduced, coherent network that is no tree has a pivot")


def _factored(network: _Network) -> Iterator[Term]:
    waiting = [(ALWAYS, network)]
    while waiting:
        condition, network = waiting.pop()
        network = _reduced(network)
        if len(network.links) >= max(len(network.places_at_nodes()), 1):  # It has a cycle.
            pivot, if_working, if_failed = _pivoted(network)
            waiting.append((product((condition, negation(pivot))), if_failed))
            waiting.append((product((condition, pivot)), if_working))
        else:
            yield product([condition, *(link.works for link in network.links)])


def _network_of(graph: Graph) -> _Network:
    """Its nodes are numbered in breadth-first order. Those joined by a perfect link become one."""
    ends = [_Link(link.tail, link.head, ALWAYS) for link in graph.links]
    plain = _Network(ends, frozenset(graph.terminals))
    at_node, order = plain.places_at_nodes(), [graph.terminals[0]]
    number = {order[0]: 0}
    for node in order:
        for neighbour in (plain.across(place, node) for place in at_node[node]):
            if number.setdefault(neighbour, len(order)) == len(order):
                order.append(neighbour)
    for node in range(len(graph.nodes)):
        number.setdefault(node, len(number))
    links = [
        _Link(number[tail], number[head], ALWAYS if component is None else Term(1 << component))
        for tail, head, _, component in graph.links
    ]
    network = _Network(links, frozenset(number[node] for node in graph.terminals))
    for place in (place for place, link in enumerate(links) if link.works == ALWAYS):
        network = network.merged(*network.links[place][:2])
    return network


def generate(problem: Problem) -> Iterator[Term]:
    graph = problem.system.structure
    if not isinstance(graph, Graph):
        raise NotApplicable("it needs a network, given as a graph")
    if any(link.directed for link in graph.links):
        raise NotApplicable("it needs a network whose links work both ways")
    if any(component is not None for component in graph.node_components):
        raise NotApplicable("it needs a network whose nodes never fail")
    network = _network_of(graph)
    relevant = _relevant(network)
    if relevant is None:
        return iter(())
    return _factored(_Network([network.links[place] for place in relevant], network.terminals))


ALGORITHM = Algorithm(
    "satyanarayana-chang",
    "gsdp",
    "Satyanarayana and Chang 1983, recalled; for undirected networks",
    generate,
    takes="graph",
)
