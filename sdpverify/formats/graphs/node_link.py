"""Reads a network in node-link JSON, as NetworkX and D3 write it."""

from __future__ import annotations

from typing import Any

from sdpverify.errors import InputError, excerpt
from sdpverify.model.documents import member

from ..diagnostics import Diagnostics, counted
from .raw import RawGraph, RawLink, RawNode


def parse_node_link(document: dict[str, Any], diagnostics: Diagnostics) -> RawGraph:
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
        raw.nodes.append(RawNode(node_key(node.get("id", position)), raw.defaults("node") | node))
    for position, link in enumerate(records("links" if "links" in document else "edges"), 1):
        if "source" not in link or "target" not in link:
            raise InputError(f"link {position} lacks 'source' or 'target'")
        # Cytoscape and others keep a link's own values in a nested object.
        nested = (link[key] for key in ("data", "attributes") if isinstance(link.get(key), dict))
        link = {key: value for each in (*nested, link) for key, value in each.items()}
        one_way = directed(link, directed(document, raw.attributes.get("directed") is True))
        raw.links.append(RawLink(node_key(link["source"]), node_key(link["target"]), one_way, link))
    if document.get("multigraph") is False:
        raw.links = _without_parallels(raw.links, diagnostics)
    raw.links = [k._replace(attributes={**raw.defaults("edge"), **k.attributes}) for k in raw.links]
    return raw


def _without_parallels(links: list[RawLink], diagnostics: Diagnostics) -> list[RawLink]:
    """As in NetworkX, a link that is listed again only updates the attributes of the first."""
    kept: dict[object, RawLink] = {}
    for link in links:
        ends = (link.tail, link.head) if link.directed else frozenset((link.tail, link.head))
        first = kept.setdefault(ends, link)
        kept[ends] = first._replace(attributes={**first.attributes, **link.attributes})
    if len(kept) < len(links):
        cause = f"{counted(len(links) - len(kept), 'link')} listed again counted only once, since"
        diagnostics.warn(f'{cause} "multigraph" is false; for parallel links, make it true')
    return list(kept.values())
