"""``restricted``: a system with some components fixed, in the structure that it was given in."""

from __future__ import annotations

from collections.abc import Mapping

from .bits import indices, mask_of
from .families import absorbed
from .system import Gate, GateDag, Graph, Link, SetFamily, System


def restricted(system: System, true: int, false: int) -> System:
    """The system once the components in ``true`` are true and those in ``false`` are false.

    The others keep their order, and are named 1, 2, ...
    """
    free = indices((1 << len(system.names)) - 1 & ~(true | false))
    place = {old: new for new, old in enumerate(free)}
    structure = system.structure
    if isinstance(structure, SetFamily):
        rests = absorbed(members & ~true for members in structure.sets if not members & false)
        structure = SetFamily(tuple(mask_of(place[i] for i in indices(rest)) for rest in rests))
    elif isinstance(structure, GateDag):
        structure = GateDag(tuple(_gate(gate, true, place) for gate in structure.gates))
    else:
        structure = _graph(structure, true, false, place)
    return System(system.name, tuple(str(i + 1) for i in place.values()), structure, system.sense)


def _gate(gate: Gate, true: int, place: Mapping[int, int]) -> Gate:
    votes = sum(true >> i & 1 for i in gate.components)
    free = tuple(place[i] for i in gate.components if i in place)
    return Gate(max(gate.threshold - votes, 0), free, gate.gates)


def _graph(graph: Graph, true: int, false: int, place: Mapping[int, int]) -> Graph:
    """A false link is deleted, and so are the links of a false node, which must be no terminal.

    A true link is contracted if it is undirected and its ends cannot fail, so that a network in
    which every link can fail stays one. Any other true link or node can no longer fail.
    """

    def is_among(mask: int, component: int | None) -> bool:
        return component is not None and bool(mask >> component & 1)

    def renamed(component: int | None) -> int | None:
        return None if component is None else place.get(component)

    joined_to = list(range(len(graph.nodes)))
    links = []
    for link in graph.links:
        ends = graph.node_components[link.tail], graph.node_components[link.head]
        if any(is_among(false, component) for component in (link.component, *ends)):
            continue
        if is_among(true, link.component) and not link.directed and ends == (None, None):
            gone, kept = joined_to[link.head], joined_to[link.tail]
            joined_to = [kept if node == gone else node for node in joined_to]
        else:
            links.append(link)
    nodes = sorted(set(joined_to))
    position = {node: i for i, node in enumerate(nodes)}
    number = [position[node] for node in joined_to]
    return Graph(
        tuple(graph.nodes[node] for node in nodes),
        tuple(
            Link(number[tail], number[head], directed, renamed(component))
            for tail, head, directed, component in links
        ),
        tuple(renamed(graph.node_components[node]) for node in nodes),
        tuple(dict.fromkeys(number[node] for node in graph.terminals)),
    )
