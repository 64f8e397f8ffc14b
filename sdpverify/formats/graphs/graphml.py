"""Reads a network in GraphML, with the labels and arrows that yEd draws."""

from __future__ import annotations

from ..xml_tree import Element
from .raw import RawGraph, RawLink, RawNode


def parse_graphml(root: Element) -> RawGraph:
    graphs = list(root.descendants("graph"))
    if len(graphs) != 1:
        raise (graphs[1] if graphs else root).error("is refused: a file must hold one graph")
    graph = graphs[0]
    keys = {key.need("id"): key for key in root.descendants("key")}

    def data(element: Element) -> dict[str, object]:
        values = [
            (key_id, default.text.strip())
            for key_id, key in keys.items()
            if key.attributes.get("for", "all") in (element.tag, "all")
            for default in key.descendants("default")
        ]
        for child in element.children:
            if child.tag == "data":
                if child.need("key") not in keys:
                    raise child.error(f"uses the undeclared key {child.need('key')!r}")
                values.append((child.need("key"), child.text.strip()))
        # Two keys may have one name. The element's own value comes last, and so beats any default.
        by_name = {keys[k].attributes.get("attr.name", k): v for k, v in values}
        named = {name: value for name, value in by_name.items() if value}
        # yEd keeps a label inside the drawing.
        drawn = element.descendants(f"{element.tag.title()}Label")
        labels = [" ".join(label.text.split()) for label in drawn if label.text.strip()]
        return {**({"label": labels[0]} if labels else {}), **named}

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
            if directed and any(map(_is_misdrawn, child.descendants("Arrows"))):
                raw.misdrawn.append(raw.links[-1])
        elif child.tag not in ("data", "desc"):
            raise child.error("is not supported")
    return raw


def _is_misdrawn(arrows: Element) -> bool:
    at_tail, at_head = (arrows.attributes.get(end, "none") for end in ("source", "target"))
    return at_tail != "none" or at_head == "none"
