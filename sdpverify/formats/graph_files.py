"""GML, GraphML and node-link JSON."""

from __future__ import annotations

import re
from typing import Any

from sdpverify.errors import InputError, excerpt
from sdpverify.model.documents import member

from .graphs import RawGraph, RawLink, RawNode, raw_networkx
from .xml_tree import Element

_GML_TOKEN = re.compile(
    r'"[^"]*"|#.*|\bgraph\s*\[|\bmultigraph\s+\d'
    r"|(?<![\w.])[-+]?(?=[\d.]*[.eE])\.?\d[\d.]*(?:[eE][-+]?\d+)?"
)


def parse_gml(text: str) -> RawGraph:
    import networkx

    def prepared(token: re.Match[str]) -> str:
        # NetworkX refuses parallel links unless told to expect them, rounds decimals to floats,
        # and reads 1e-9 as the integer 1 followed by an attribute "e".
        if token[0].startswith("graph"):
            return token[0] + " multigraph 1 "
        if token[0].startswith("multigraph"):
            return ""
        return token[0] if token[0][0] in '"#' else f'"{token[0]}"'

    try:
        graph = networkx.parse_gml(_GML_TOKEN.sub(prepared, text), label=None)
    except RecursionError:
        raise InputError("its GML is nested too deeply") from None
    except Exception as error:  # On malformed text NetworkX raises whatever its code runs into.
        place = re.search(r" at \((\d+), \d+\)", str(error))
        cause = str(error).partition("\n")[0].replace(place[0] if place else "\n", "")
        line = int(place[1]) if place else None
        raise InputError(f"it is not valid GML: {cause[:200]}", line=line) from None
    raw = raw_networkx(graph)
    raw.labelled = True
    return raw


def parse_graphml(root: Element) -> RawGraph:
    graphs = list(root.descendants("graph"))
    if len(graphs) != 1:
        raise (graphs[1] if graphs else root).refusal("is refused: a file must hold one graph")
    graph = graphs[0]
    keys = {key.need("id"): key for key in root.descendants("key")}

    def data(element: Element) -> dict[str, object]:
        values = {
            key_id: default.text.strip()
            for key_id, key in keys.items()
            if key.attributes.get("for", "all") in (element.tag, "all")
            for default in key.descendants("default")
        }
        for child in element.children:
            if child.tag == "data":
                if child.need("key") not in keys:
                    raise child.refusal(f"uses the undeclared key {child.need('key')!r}")
                values[child.need("key")] = child.text.strip()
        return {keys[k].attributes.get("attr.name", k): value for k, value in values.items()}

    raw = RawGraph(attributes=data(graph), labelled=True)
    by_default = "true" if graph.attributes.get("edgedefault") == "directed" else "false"
    for child in graph.children:
        if child.tag == "node":
            raw.nodes.append(RawNode(child.need("id"), data(child), child.line))
        elif child.tag == "edge":
            directed = child.attributes.get("directed", by_default).lower() in ("true", "1")
            attributes = {"id": child.attributes.get("id")} | data(child)
            ends = (child.need("source"), child.need("target"))
            raw.links.append(RawLink(*ends, directed, attributes, child.line))
        elif child.tag not in ("data", "desc"):
            raise child.refusal("is not supported")
    return raw


def parse_node_link(document: dict[str, Any]) -> RawGraph:
    def records(key: str) -> list[dict[str, Any]]:
        listed = member(document, key, list)
        for record in listed:
            if not isinstance(record, dict):
                raise InputError(f"{key!r} must list objects, not {excerpt(repr(record))}")
        return listed

    def node_key(value: object) -> str:
        return str(tuple(value) if isinstance(value, list) else value)

    def directed(record: dict[str, Any], default: bool) -> bool:
        return member(record, "directed", bool) if "directed" in record else default

    if "links" in document and "edges" in document:
        raise InputError("it has both 'links' and 'edges'; keep one")
    attributes = document.get("graph")
    raw = RawGraph(attributes=dict(attributes) if isinstance(attributes, dict) else {})
    raw.labelled = True
    if "terminals" in document:
        raw.attributes["terminals"] = document["terminals"]
    for position, node in enumerate(records("nodes")):
        raw.nodes.append(RawNode(node_key(node.get("id", position)), node))
    for position, link in enumerate(records("links" if "links" in document else "edges"), 1):
        if "source" not in link or "target" not in link:
            raise InputError(f"link {position} lacks 'source' or 'target'")
        one_way = directed(link, directed(document, False))
        raw.links.append(RawLink(node_key(link["source"]), node_key(link["target"]), one_way, link))
    return raw
