"""The claims of the STOP report: its example, and that time and space grow as n m^2 log m."""

from __future__ import annotations

import math
import random
from itertools import islice
from statistics import median_low

from sdpverify import registry
from sdpverify.audit.published import audited
from sdpverify.model.system import from_sets

from .claim import Claim, Judged, holds_if, least, system

SOURCE = "STOP report"

_COMPONENTS = 100
_DONT_CARE = 0.9
_MOST_PRODUCTS = 300_000
_SEEDS = 3


def _example() -> Judged:
    table = audited("stop-example").table
    terms = registry.terms_of("stop", system("stop-example"))
    same = table is not None and set(terms) == set(table.form.terms)
    return holds_if(same, f"{len(terms)} products, {'the same' if same else 'other'} ones")


def _products(cut_sets: int, seed: int) -> int:
    """The number of STOP's terms on a random system of the report's model, up to a limit."""
    rng = random.Random(seed)
    sets = [[j for j in range(_COMPONENTS) if rng.random() >= _DONT_CARE] for _ in range(cut_sets)]
    terms = registry.generate("stop", from_sets(sets, "cuts"))
    return sum(1 for _ in islice(terms, _MOST_PRODUCTS))


def _growth() -> Judged:
    found: dict[int, int] = {}
    while max(found.values(), default=0) < _MOST_PRODUCTS and len(found) < 40:
        cut_sets = len(found) + 2
        found[cut_sets] = median_low(_products(cut_sets, seed) for seed in range(_SEEDS))
    last = max(found)
    half = max(2, last // 2)
    allowed = last**2 * math.log(last) / (half**2 * math.log(half))
    listed = ", ".join(f"{n:,}+" if n == _MOST_PRODUCTS else f"{n:,}" for n in found.values())
    grown = found[last] / found[half]
    measured = (
        f"median products for m = 2 to {last}: {listed}; "
        f"from m = {half} they grow {grown:,.0f}-fold, where the claim allows {allowed:.0f}-fold"
    )
    return holds_if(grown <= 2 * allowed, measured)


CLAIMS = [
    Claim("The example of Figs. 2 to 4", "4 products", _example),
    Claim(
        "Products in the difference of (0, -, -, -) and (-, -, 0, 0)",
        2,
        lambda: least("svi", 0b0001, [0b1100]),
    ),
    Claim(
        "Growth at n = 100, don't-care probability 0.9",
        "O(n m^2 log m)",
        _growth,
        "the number of products, a floor for time and space, grows exponentially in m",
        slow=True,
    ),
    Claim(
        "m = 2000, n = 100",
        "about 1 s",
        reason="no run ends: the growth above puts it far out of reach",
    ),
    Claim(
        "Times of other methods on that problem",
        "days to years",
        reason="the scan's numbers are illegible",
    ),
]
