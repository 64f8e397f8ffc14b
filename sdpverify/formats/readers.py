"""Reads a system from a file, with the reader that its suffix or ``--as`` selects."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from sdpverify.errors import InputError
from sdpverify.model.documents import member, system_from_document
from sdpverify.model.system import GateDag, Graph, Sense, System

from .diagnostics import Diagnostics, counted, some, truncation_warning
from .files import FilePath, located, parse_json
from .foreign import kind_by_content
from .graphs.gml import parse_gml
from .graphs.node_link import parse_node_link
from .graphs.systems import graph_system, reconfigured
from .options import ReadOptions
from .text.header import require_column
from .text.source import read_source

_SHOWN = 3


def read_system(path: FilePath, options: ReadOptions) -> System:
    source = read_source(path, options.sheet)
    file, diagnostics = Path(source.file), source.diagnostics()
    # Editors and spreadsheets add their own suffix, as in bridge.paths.txt.
    suffixes = [suffix[1:].lower() for suffix in reversed(file.suffixes)]
    kind = options.kind or next(filter(READERS.__contains__, suffixes), None)
    with located(source.file):
        kind = kind_by_content(source.text, kind, options.literal)
        if kind not in READERS:
            raise InputError(f"its name does not say what it holds; give --as {'|'.join(READERS)}")
        system = parse_system(source.text, kind, file.stem, options, diagnostics)
        if options.with_files and not diagnostics.further:
            raise InputError("--with adds files to an Open-PSA model, and this is none")
    read_as = (diagnostics.read_as(source.label, _content(system)), *diagnostics.further)
    return replace(diagnostics.onto(system), read_as=read_as)


def parse_system(
    text: str, kind: str, name: str, options: ReadOptions, diagnostics: Diagnostics
) -> System:
    read, is_plain_text = READERS[kind]
    if not is_plain_text:
        return read(text, name, options, diagnostics)
    if text.lstrip().startswith(("<?xml", "<opsa", "<graphml")):
        raise InputError(f"it is XML, not a list of {kind}; give --as xml")
    system = read(text, name, options, diagnostics)
    require_column(options.column, diagnostics)
    if options.literal:
        diagnostics.warnings.clear()
    return system


# Each reader is imported when it is needed, since every command starts here.
def _set_system(
    sense: Sense, text: str, name: str, options: ReadOptions, diagnostics: Diagnostics
) -> System:
    from .sets.reading import parse_sets

    if text.lstrip().startswith('{"format"'):  # As ``sets`` prints names that no list can hold.
        stored = _json_system(text, name, options, diagnostics)
        if stored.sense != sense:
            raise InputError(f"it holds {stored.sense}, not {sense}; give --as {stored.sense}")
        return stored
    return adjusted(parse_sets(text, sense, name, options, diagnostics), options)


def _edge_system(text: str, name: str, options: ReadOptions, diagnostics: Diagnostics) -> System:
    from .graphs.reading import parse_edges

    return graph_system(parse_edges(text, options, diagnostics), name, options, diagnostics)


def _dimacs_system(text: str, name: str, options: ReadOptions, diagnostics: Diagnostics) -> System:
    from .graphs.dimacs import parse_dimacs

    diagnostics.layout = "a DIMACS graph"
    return graph_system(parse_dimacs(text), name, options, diagnostics)


def _galileo_system(text: str, name: str, options: ReadOptions, diagnostics: Diagnostics) -> System:
    from .galileo import parse_galileo

    return adjusted(parse_galileo(text, name, options, diagnostics), options)


def _gml_system(text: str, name: str, options: ReadOptions, diagnostics: Diagnostics) -> System:
    diagnostics.layout = "GML"
    return graph_system(parse_gml(text), name, options, diagnostics)


def _json_system(text: str, name: str, options: ReadOptions, diagnostics: Diagnostics) -> System:
    document = parse_json(text)
    if not isinstance(document, dict):
        raise InputError("it is not a node-link graph; for a list of sets give --as paths|cuts")
    if "format" in document:
        diagnostics.layout = "a stored system"
        if "max_size" in document:
            diagnostics.warn(truncation_warning(member(document, "max_size", int)))
        return adjusted(system_from_document(document), options)
    diagnostics.layout = "node-link JSON"
    return graph_system(parse_node_link(document, diagnostics), name, options, diagnostics)


def _xml_system(text: str, name: str, options: ReadOptions, diagnostics: Diagnostics) -> System:
    from .graphs.graphml import parse_graphml
    from .open_psa.parts import ROOTS, whole_model
    from .open_psa.scram_report import parse_scram_report
    from .open_psa.trees import parse_open_psa
    from .xml_tree import parse_xml

    root = parse_xml(text)
    if root.tag == "graphml":
        diagnostics.layout = "GraphML"
        return graph_system(parse_graphml(root), name, options, diagnostics)
    if root.tag == "report":
        return adjusted(parse_scram_report(root, name, options.top, diagnostics), options)
    if root.tag in ROOTS:
        whole = whole_model(root, options.with_files, diagnostics)
        return adjusted(parse_open_psa(whole, name, options, diagnostics), options)
    raise root.error("is not the root of Open-PSA, GraphML or a SCRAM report")


class Reader(NamedTuple):
    read: Callable[[str, str, ReadOptions, Diagnostics], System]
    is_plain_text: bool = False


READERS = {
    "paths": Reader(partial(_set_system, "paths"), is_plain_text=True),
    "cuts": Reader(partial(_set_system, "cuts"), is_plain_text=True),
    "edges": Reader(_edge_system, is_plain_text=True),
    "dimacs": Reader(_dimacs_system),
    "dft": Reader(_galileo_system),
    "gml": Reader(_gml_system),
    "graphml": Reader(_xml_system),
    "xml": Reader(_xml_system),
    "json": Reader(_json_system),
}
"""The reader for each value of ``--as``. That value is also the suffix of its files."""


def adjusted(system: System, options: ReadOptions) -> System:
    """The system with any terminals, directions and failing parts that the options ask for."""
    ways, ends = options.directed or options.undirected, options.sources or options.sinks
    if not (options.terminals or ends or options.failing or ways or options.perfect_terminals):
        return system
    if not isinstance(system.structure, Graph):
        raise InputError(f"{system.name} is not a graph, so it has no terminals, nodes or links")
    return reconfigured(system, options)


def _content(system: System) -> str:
    """The counts and the first few items, for ``read_as``."""
    structure, names = system.structure, system.names
    known = f"; probabilities for {len(system.failure):,}" if system.failure else ""
    if isinstance(structure, Graph):
        return _network(structure, names) + known
    if isinstance(structure, GateDag):
        part = "event" if system.sense == "cuts" else "component"
        return f"gates over {counted(len(names), part)}: {some(names, 5)}{known}"
    sets = ["{" + some(system.names_of(each), 8) + "}" for each in structure.sets[:_SHOWN]]
    listed = " ".join([*sets, "..."] if len(structure.sets) > _SHOWN else sets) or "none"
    count = counted(len(structure.sets), f"minimal {system.sense[:-1]}")
    return f"{count} over {counted(len(names), 'component')}: {listed}{known}"


def _network(graph: Graph, names: tuple[str, ...]) -> str:
    nodes, one_way = graph.nodes, sum(link.directed for link in graph.links)
    links = [
        ("" if own is None else f"{names[own]}: ")
        + f"{nodes[tail]} {'->' if directed else '--'} {nodes[head]}"
        for tail, head, directed, own in graph.links[:_SHOWN]
    ]
    listed = ", ".join([*links, "..."] if len(graph.links) > _SHOWN else links)
    ways = {0: "undirected", len(graph.links): "directed"}.get(one_way, f"{one_way:,} directed")
    counts = f"{counted(len(nodes), 'node')} and {counted(len(graph.links), 'link')}, {ways}"
    return f"{counts} ({listed}); terminals {some((nodes[i] for i in graph.terminals), 4)}"
