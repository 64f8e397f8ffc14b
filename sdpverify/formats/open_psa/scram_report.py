"""Reads the minimal cut sets in a report of SCRAM, and warns if the list may be truncated."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from sdpverify.errors import InputError
from sdpverify.model.bits import indices
from sdpverify.model.families import independent_parts, with_false, with_true
from sdpverify.model.probability import exact_number, exact_probability
from sdpverify.model.system import SetFamily, System, from_sets

from ..diagnostics import Diagnostics
from ..text.cells import Row
from ..xml_tree import Element

SOURCE = "a report of SCRAM"
_ROUNDING = 1e-4  # SCRAM prints six digits, and a product gathers the error of each factor.
_DEFAULT_ORDER = 20
_EFFORT = 200_000


def chosen_result(root: Element, top: str | None) -> Element:
    results = list(root.descendants("sum-of-products"))
    chosen = [result for result in results if top in (None, result.need("name"))]
    if len(chosen) != 1:
        listed = ", ".join(result.need("name") for result in results[:8]) or "none"
        raise InputError(f"--top must name one of the report's results, which are: {listed}")
    return chosen[0]


def products_of(result: Element) -> list[Row]:
    products = [child for child in result.children if child.tag == "product"]
    if result.attributes.get("products", str(len(products))) != str(len(products)):
        raise result.error(f"counts {result.need('products')} products but lists {len(products)}")
    for product in products:
        for literal in product.children:
            if literal.tag != "basic-event":
                raise literal.error("in a product is not supported: only basic events are")
    return [Row(each.line, [event.need("name") for event in each.children]) for each in products]


def parse_scram_report(
    root: Element, name: str, top: str | None, diagnostics: Diagnostics
) -> System:
    result, results = chosen_result(root, top), list(root.descendants("sum-of-products"))
    sets = [row.cells for row in products_of(result)]
    system = from_sets(sets, "cuts", name=name)
    diagnostics.layout = f"{SOURCE}, on {result.need('name')!r}"
    diagnostics.notices.append(
        "a report holds only the cut sets within SCRAM's limits, and rounded probabilities"
    )
    if "warning" in result.attributes:
        diagnostics.warn(f"SCRAM warns: {result.attributes['warning']}", result.line)
    failure, names = {}, set(system.names)
    for importance in root.descendants("importance"):
        for event in importance.descendants("basic-event"):
            if "probability" in event.attributes and event.need("name") in names:
                with event.place():
                    failure[event.need("name")] = exact_probability(event.need("probability"))
    system = replace(system, source=SOURCE, failure=failure)
    _check_order_limit(root, max(map(len, sets), default=0), len(results), len(names), diagnostics)
    if "probability" in result.attributes and len(failure) == len(names):
        _check_total(root, result, system, diagnostics)
    return system


def _check_order_limit(
    root: Element, longest: int, results: int, listed: int, diagnostics: Diagnostics
) -> None:
    """Warn if a cut set reaches SCRAM's limit on order, or a low limit may have left events out."""
    count = next((element.text.strip() for element in root.descendants("basic-events")), "")
    events = int(count) if count.isdecimal() and len(count) < 9 else None
    for element in root.descendants("product-order"):
        with element.place():
            limit = exact_number(element.text)
        unseen = events is not None and results == 1 and listed < events and limit < _DEFAULT_ORDER
        if (longest >= limit or unseen) and (events is None or limit < events):
            cause = f"the report may be truncated: SCRAM kept only cut sets up to order {limit}"
            diagnostics.warn(f"{cause}; read the model itself, or raise its limit", element.line)


def _check_total(root: Element, result: Element, system: System, diagnostics: Diagnostics) -> None:
    assert isinstance(system.structure, SetFamily)
    with result.place():
        stated = float(exact_probability(result.need("probability")))
    probabilities = [float(system.failure[name]) for name in system.names]
    low, high = _bounds(system.structure.sets, probabilities, _EFFORT)
    if low * (1 - _ROUNDING) <= stated <= high * (1 + _ROUNDING):
        return
    ours = f"{low:.6g}" if f"{low:.6g}" == f"{high:.6g}" else f"{low:.6g} to {high:.6g}"
    quantities = root.descendants("calculated-quantity")
    methods = {each.attributes.get("approximation", "none") for each in quantities}
    why = "the list may be truncated"
    if approximations := methods - {"none"}:
        why = f"SCRAM used the approximation {min(approximations)!r}"
    cause = f"it states the total {stated:.6g}, but its sets give {ours}"
    diagnostics.warn(f"{cause}; {why}", result.line)


def _bounds(
    sets: Sequence[int], probabilities: Sequence[float], effort: int
) -> tuple[float, float]:
    """Bounds on the probability of the union, by factoring for as long as the effort lasts."""
    weights = [math.prod(probabilities[i] for i in indices(members)) for members in sets]
    if len(sets) < 2 or effort < 4 * len(sets):
        seen, apart = 0, []
        for weight, members in sorted(zip(weights, sets, strict=True), reverse=True):
            if not members & seen:
                seen |= members
                apart.append(weight)
        return _any_of(apart), _any_of(weights)  # Esary and Proschan's upper bound.
    parts = independent_parts(sets) if len(sets) < 1000 else [list(sets)]
    if len(parts) > 1:
        found = [_bounds(part, probabilities, effort * len(part) // len(sets)) for part in parts]
        return _any_of([low for low, _ in found]), _any_of([high for _, high in found])
    shares: Counter[int] = Counter()
    for weight, members in zip(weights, sets, strict=True):
        shares.update(dict.fromkeys(indices(members), weight))
    pivot = shares.most_common(1)[0][0]
    failed = _bounds(with_true(sets, 1 << pivot), probabilities, effort // 2)
    working = _bounds(with_false(sets, 1 << pivot), probabilities, effort // 2)
    q = probabilities[pivot]
    return q * failed[0] + (1 - q) * working[0], q * failed[1] + (1 - q) * working[1]


def _any_of(probabilities: Sequence[float]) -> float:
    logarithms = (math.log1p(-each) for each in probabilities)
    return 1.0 if 1 in probabilities else -math.expm1(math.fsum(logarithms))
