"""Converts systems to and from JSON, and reads the keys of a stored JSON file strictly."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from sdpverify.errors import InputError, excerpt

from .gates import from_gates
from .networks import from_edges
from .system import GateDag, Graph, Sense, System, from_sets

Document = dict[str, Any]
SYSTEM_FORMAT = "sdpverify-system/1"
T = TypeVar("T")


def member(document: object, key: str, kind: type[T]) -> T:
    """``document[key]``, which must have exactly the type ``kind``: a bool is no int here."""
    if not isinstance(document, Mapping) or key not in document:
        raise InputError(f"the key {key!r} is missing")
    value = document[key]
    if type(value) is not kind:
        raise InputError(f"{key!r} must be of type {kind.__name__}, not {excerpt(repr(value))}")
    return value


def name_list(value: object) -> list[str]:
    """A JSON list of names, which may be written as integers."""
    if not isinstance(value, list) or any(type(name) not in (str, int) for name in value):
        raise InputError(f"expected a list of names, not {excerpt(repr(value))}")
    return [str(name) for name in value]


def require_format(document: object, expected: str) -> None:
    found = member(document, "format", str)
    if found != expected:
        same_family = found.partition("/")[0] == expected.partition("/")[0]
        hint = "; it needs a newer sdpverify" if same_family else ""
        raise InputError(f"the format is {excerpt(found)}, not {expected!r}{hint}")


def system_document(system: System) -> Document:
    """The system's structure as JSON, without its probabilities."""
    document: Document = {"format": SYSTEM_FORMAT, "name": system.name, "sense": system.sense}
    structure, names = system.structure, system.names
    if isinstance(structure, Graph):
        return document | _graph_document(structure, names)
    if isinstance(structure, GateDag):
        return document | _gates_document(structure, names)
    return document | {"sets": [list(system.names_of(members)) for members in structure.sets]}


def _graph_document(graph: Graph, names: Sequence[str]) -> Document:
    nodes = graph.nodes
    return {
        "nodes": list(nodes),
        "failing_nodes": [names[i] for i in graph.node_components if i is not None],
        "links": [
            [nodes[tail], nodes[head], None if component is None else names[component], directed]
            for tail, head, directed, component in graph.links
        ],
        "terminals": [nodes[i] for i in graph.terminals],
    }


def _gates_document(dag: GateDag, names: Sequence[str]) -> Document:
    prefix = "g"
    while any(name.startswith(prefix) for name in names):
        prefix += "_"
    gates = {
        f"{prefix}{number}": [
            gate.threshold,
            [names[i] for i in gate.components] + [f"{prefix}{g}" for g in gate.gates],
        ]
        for number, gate in enumerate(dag.gates)
    }
    return {"gates": gates, "top": f"{prefix}{len(gates) - 1}"}


def system_from_document(document: Document) -> System:
    require_format(document, SYSTEM_FORMAT)
    name = str(document.get("name", "system"))
    if document.get("sense") not in ("paths", "cuts"):
        raise InputError("'sense' must be 'paths' or 'cuts'")
    sense: Sense = document["sense"]
    if "gates" in document:
        gates = {}
        for gate, definition in member(document, "gates", dict).items():
            if not isinstance(definition, list) or len(definition) != 2:
                raise InputError(f"gate {gate!r} must be [kind, inputs]")
            gates[gate] = (definition[0], name_list(definition[1]))
        return from_gates(gates, member(document, "top", str), sense, name=name)
    if "links" not in document:
        return from_sets(map(name_list, member(document, "sets", list)), sense, name=name)
    links = member(document, "links", list)
    if sense != "paths" or any(not isinstance(link, list) or len(link) != 4 for link in links):
        raise InputError("a network has sense 'paths' and links [u, v, name or null, directed]")
    nodes = name_list(member(document, "nodes", list))
    failing_nodes = name_list(member(document, "failing_nodes", list))
    ends = {str(node) for link in links for node in link[:2]}
    if not ends.union(failing_nodes) <= set(nodes):
        raise InputError("list every node under 'nodes'")
    return from_edges(
        links,
        name_list(member(document, "terminals", list)),
        failing="both",
        perfect_links=[place for place, link in enumerate(links) if link[2] is None],
        perfect_nodes=set(nodes).difference(failing_nodes),
        nodes=nodes,
        name=name,
    )
