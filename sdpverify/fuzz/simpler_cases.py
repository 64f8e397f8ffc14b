"""Lists the cases that are one step simpler than a given one, largest step first, for shrinking."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from sdpverify.model.numbered_sets import FEW_COMPONENTS, chunks, minimal, smaller_families

from .cases import USUAL_PROBABILITY, Case
from .networks import AnyNetwork, GraphKind
from .simpler_trees import simpler_trees


def rank(case: Case) -> tuple[object, ...]:
    """Simpler cases rank lower."""
    unusual = sum(probability != USUAL_PROBABILITY for probability in (case.p or {}).values())
    if (network := case.network) is not None:
        first, *others = network.terminals
        ends = (len(others), first, [-node for node in others])
        return len(network.links), network.nodes[-1], unusual, ends, network.links
    labels = case.labels
    if (tree := case.tree) is not None:
        inputs = sum(len(own) for _, own in tree.gates.values())
        votes = sum(isinstance(kind, int) for kind, _ in tree.gates.values())
        return (
            len(tree.gates),
            inputs,
            len(labels),
            votes,
            sum(labels),
            unusual,
            len(str(tree)),
            str(tree),
        )
    return len(case.sets), len(labels), sum(map(len, case.sets)), sum(labels), unusual, case.sets


def simpler(case: Case) -> Iterator[Case]:
    if case.network is not None:
        yield from _simpler_graphs(case, case.network)
    elif case.tree is not None:
        yield from (Case.of_tree(tree).with_p_of(case) for tree in simpler_trees(case.tree))
    else:
        yield from _simpler_sets(case)
    if case.p is not None:
        yield replace(case, p=dict.fromkeys(case.p, USUAL_PROBABILITY))
        yield from (replace(case, p=case.p | {label: USUAL_PROBABILITY}) for label in case.p)


def _simpler_sets(case: Case) -> Iterator[Case]:
    stays_minimal = case.input_kind == "minimal"
    for sets in smaller_families(case.sets):
        if sets and all(sets):
            yield case.with_sets(minimal(sets) if stays_minimal else sets)
    labels = case.labels
    yield case.relabelled({label: place for place, label in enumerate(labels, 1)})
    for label in labels if len(labels) <= FEW_COMPONENTS else ():
        for lower in (*range(1, min(label, len(labels) + 1)), label // 2, label - 1):
            if lower and lower not in labels:
                yield case.relabelled({each: each for each in labels} | {label: lower})
    yield case.with_sets([sorted(members) for members in case.sets])
    yield case.with_sets(sorted(case.sets))


def _simpler_graphs(case: Case, network: AnyNetwork) -> Iterator[Case]:
    numbers, kind = list(range(1, len(network.links) + 1)), case.graph_kind
    for changed, kept in _graph_moves(network, numbers, kind):
        # Keep the network connected and on the nodes 1 to n, and simple if it was.
        kept = _attached(changed, kept)
        smaller = kind.network([changed.links[number - 1] for number in kept], changed.terminals)
        nodes = sorted({node for link in smaller.links for node in link})
        if len(set(smaller.terminals).intersection(nodes)) == len(smaller.terminals) > 1:
            changed = smaller._replace(links=changed.links)
            found = case.with_links(changed, kept, {node: i for i, node in enumerate(nodes, 1)})
            if case.has_parallel_links or not found.has_parallel_links:
                yield found


def _graph_moves(
    network: AnyNetwork, numbers: list[int], kind: GraphKind
) -> Iterator[tuple[AnyNetwork, list[int]]]:
    """Simpler networks with the same link numbers, each with the numbers of the links to keep."""
    links, nodes, ends = network.links, network.nodes, tuple if kind.directed else frozenset
    for gone in chunks(numbers):
        yield network, [number for number in numbers if number not in gone]
    for gone in chunks(numbers):
        merged = network
        for number in gone:
            kept, lost = sorted(merged.links[number - 1])
            merged = merged.renamed({node: kept if node == lost else node for node in nodes})
        no_loops = [number for number in numbers if len(set(merged.links[number - 1])) == 2]
        yield merged, no_loops
        yield merged, list({ends(merged.links[n - 1]): n for n in no_loops}.values())
    first, *others = terminals = network.terminals
    for gone in chunks(terminals) if kind.terminals == "some" else ():
        yield kind.network(links, [node for node in terminals if node not in gone]), numbers
    if kind.terminals != "all" and len(nodes) <= FEW_COMPONENTS:
        for node, old in product(nodes, terminals):
            yield (
                kind.network(links, [node if each == old else each for each in terminals]),
                numbers,
            )
    inner = [node for node in nodes if node not in terminals]
    yield network.renamed({n: i for i, n in enumerate([first, *inner, *others], 1)}), numbers
    yield network._replace(links=[(min(link), max(link)) for link in links]), numbers
    yield network, sorted(numbers, key=lambda number: links[number - 1])


def _attached(network: AnyNetwork, numbers: list[int]) -> list[int]:
    """Those of the numbered links that are connected to the source, ignoring their direction."""
    reached, before = {network.terminals[0]}, 0
    while len(reached) > before:
        before = len(reached)
        for link in (network.links[number - 1] for number in numbers):
            if not reached.isdisjoint(link):
                reached.update(link)
    return [number for number in numbers if network.links[number - 1][0] in reached]
