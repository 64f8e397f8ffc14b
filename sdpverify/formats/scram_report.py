"""The minimal cut sets in a report of SCRAM."""

from __future__ import annotations

from dataclasses import replace

from sdpverify.errors import InputError
from sdpverify.model.probability import exact_probability
from sdpverify.model.system import System, from_sets

from .files import located
from .xml_tree import Element


def parse_scram_report(root: Element, name: str, top: str | None) -> System:
    results = list(root.descendants("sum-of-products"))
    chosen = [result for result in results if top in (None, result.need("name"))]
    if len(chosen) != 1:
        listed = ", ".join(result.need("name") for result in results[:8]) or "none"
        raise InputError(f"--top must name one of the report's results, which are: {listed}")
    result = chosen[0]
    products = [child for child in result.children if child.tag == "product"]
    if result.attributes.get("products", str(len(products))) != str(len(products)):
        raise result.refusal(f"counts {result.need('products')} products but lists {len(products)}")
    for product in products:
        for literal in product.children:
            if literal.tag != "basic-event":
                raise literal.refusal("in a product is not supported: only basic events are")
    sets = [[literal.need("name") for literal in product.children] for product in products]
    system = from_sets(sets, "cuts", name=name)

    notices = ["a report holds only the cut sets within SCRAM's limits, and rounded probabilities"]
    if "warning" in result.attributes:
        notices.append(f"SCRAM warns: {result.attributes['warning']}")
    failure = {}
    for importance in root.descendants("importance"):
        for event in importance.descendants("basic-event"):
            if "probability" in event.attributes and event.need("name") in system.names:
                with located(line=event.line):
                    failure[event.need("name")] = exact_probability(event.need("probability"))
    return replace(system, failure=failure, notices=(*notices, *system.notices))
