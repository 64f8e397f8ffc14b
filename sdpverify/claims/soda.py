"""The claims of the paper on SODA.

That is Châtelet, Dutuit, Rauzy and Bouhoufani, "An optimized procedure to generate sums of disjoint
products" (1999).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from math import comb

from sdpverify.model.minimal_sets import minimal_sets

from .claim import (
    ONLY_NAMED,
    RESTORED,
    Claim,
    Judged,
    count,
    holds_if,
    least_by_row,
    ordered,
    sets_text,
    system,
    table_terms,
)

SOURCE = "Châtelet et al. 1999"

_ARPANET = "arpanet-modified"
_TIES = "the paper leaves ties and pivots open, and the count depends on them"
_RECALLED = "carel-like follows a recalled description, and the paper leaves ties open"
TABLE_4 = {
    "Random": ("adh adgi adefi aceh acegi acfgh acfi bcdh bcdgi beh begi bfgh bfi", 23),
    "H": ("adh bcdh acfgh aceh adefi adgi bfgh beh bcdgi acfi acegi bfi begi", 22),
    "L": ("acegi aceh acfgh acfi adefi adgi adh bcdgi bcdh begi beh bfgh bfi", 26),
    "C": ("bfi beh adh bfgh begi bcdh acfi aceh adgi bcdgi acfgh acegi adefi", 16),
    "C+H": ("adh beh bfi adgi acfi begi aceh bcdh bfgh adefi acegi acfgh bcdgi", 16),
    "C+L": ("adh beh bfi aceh acfi adgi bcdh begi bfgh acegi acfgh adefi bcdgi", 17),
}
"""The modified ARPANET's paths in each order, and CAREL's terms. H is by decreasing Hamming
distance, L lexicographic and C by cardinality. The orders are model-restored from the scan, against
the 13 known paths."""
_UNLISTED = "H starts from the first path as listed, and the paper does not give its list"
# Table 6: components, paths by size, and the terms of KDH and of SODA.
_LADDERS = {
    4: (13, "5(5) 10(7) 1(9)", 34, 26),
    5: (16, "6(6) 20(8) 6(10)", 89, 66),
    6: (19, "7(7) 35(9) 21(11) 1(13)", 233, 181),
    7: (22, "8(8) 56(10) 56(12) 8(14)", 610, 469),
    8: (25, "9(9) 84(11) 126(13) 36(15) 1(17)", 1597, 1191),
    9: (28, "10(10) 120(12) 252(14) 120(16) 10(18)", 3756, 3133),
    10: (31, "11(11) 3030(13) ... 55(19) 11(21)", 10880, 9020),
}


def _coefficients() -> list[float | None]:
    soda = import_module("sdpverify.algorithms.soda")
    sets = ordered(_ARPANET, "ppm")
    remainders = soda.entangled(sorted(sets, key=int.bit_count))
    values = [soda.coefficient(remainders[members]) for members in sets]
    return [None if value is None else round(float(value), 3) for value in values]


def _table_4_order(order: str) -> str:
    """The paths in one of our orders, starting from the table's first column."""
    listed = TABLE_4["Random"][0]
    return sets_text(listed, ordered(listed, order))


def _order_h_by_first_path() -> str:
    sets = minimal_sets(system("abraham"))
    turns = (sets_text("abraham", sets[i:] + sets[:i]) for i in range(len(sets)))
    counts = [count("carel-like", paths, "decreasing-hamming") for paths in turns]
    return f"{min(counts)} to {max(counts)}"


def _ladder_formula() -> Judged:
    def fits(n: int) -> bool:
        sizes = Counter(map(int.bit_count, minimal_sets(system(f"ladder-{n}"))))
        return sizes == {2 * n + 1 - p: comb(n + 1, p) for p in range(n % 2, n + 1, 2)}

    failing = [n for n in range(1, 11) if not fits(n)]
    return holds_if(not failing, f"fails for {failing}" if failing else "holds")


def _ladder_shape(name: str) -> list[object]:
    sets = minimal_sets(system(name))
    sizes = sorted(Counter(map(int.bit_count, sets)).items())
    return [len(system(name).names), len(sets), " ".join(f"{n}({size})" for size, n in sizes)]


def _ladder_claims() -> Iterator[Claim]:
    for squares, (components, sizes, kdh, soda) in _LADDERS.items():
        name, where, slow = f"ladder-{squares}", f"Table 6, ladder {squares}", squares > 6
        yield Claim(
            f"{where}: components, paths, paths by size",
            [components, 2**squares, sizes],
            partial(_ladder_shape, name),
            "the scanned row does not fit the paper's own formula, which ours does",
        )
        reason = "ours continue the table's Fibonacci numbers; the order of ties is not given"
        yield Claim(f"{where}: KDH", kdh, partial(count, "kdh", name), reason, slow=slow)
        yield Claim(f"{where}: SODA", soda, partial(count, "soda", name), _TIES, True, slow)


CLAIMS = [
    Claim(
        "Table 1: DA on the first sequence", 5, partial(count, "soda", "ab bcd dei acei", "given")
    ),
    Claim("Table 1 is a disjoint form", 5, partial(table_terms, "soda-1999-table-1")),
    Claim(
        "Table 2: DA on the second sequence", 4, partial(count, "soda", "ab dei bcd acei", "given")
    ),
    Claim("Table 2 is a disjoint form", 4, partial(table_terms, "soda-1999-table-2")),
    Claim(
        "Table 3: PPM's order",
        "adh bfi beh acfi adgi bcdh bfgh aceh begi acegi acfgh adefi bcdgi",
        lambda: sets_text(_ARPANET, ordered(_ARPANET, "ppm")),
    ),
    Claim(
        "Table 3: coefficients", [0.25, 0.25, None, 0, 0, 0.167, 0.167, *[None] * 6], _coefficients
    ),
    Claim("Table 3 is a disjoint form", 15, reason=RESTORED),
    Claim(
        "Table 3: terms for each path",
        [1, 1, 1, 1, 2, 1, 2, *[1] * 6],
        lambda: least_by_row("mvi", ordered(_ARPANET, "ppm")),
    ),
    *(
        Claim(
            f"Table 4: the order {order} is our {ours}",
            TABLE_4[order][0],
            partial(_table_4_order, ours),
        )
        for order, ours in (
            ("H", "decreasing-hamming"),
            ("L", "lexicographic"),
            ("C+L", "size+lexicographic"),
        )
    ),
    Claim("Table 4: SODA on the modified ARPANET", 15, partial(count, "soda", _ARPANET)),
    *(
        Claim(
            f"Table 4: CAREL in the order {order}",
            terms,
            partial(count, "carel-like", paths, "given"),
            _RECALLED,
        )
        for order, (paths, terms) in TABLE_4.items()
    ),
    Claim("Table 5: Abraham", 71, partial(count, "abraham", "abraham")),
    # Table 5's counts for Locks and Wilson are left out: ``balan_traldi`` has the same ones.
    Claim("Table 5: SLR", 55, reason=ONLY_NAMED),
    Claim(
        "Table 5: CAREL in the order H",
        101,
        partial(count, "carel-like", "abraham", "decreasing-hamming"),
        f"{_UNLISTED}; ours starts with jkl",
    ),
    Claim(
        "Table 5: CAREL in the order H, with each path first in turn",
        101,
        _order_h_by_first_path,
        _UNLISTED,
        slow=True,
        comparable=False,
    ),
    Claim(
        "Table 5: CAREL in the orders C and C+H",
        [39, 41],
        reason="the paper does not list these orders, and their rules leave ties open",
    ),
    *(
        Claim(
            f"Table 5: CAREL in the order {order}",
            terms,
            partial(count, "carel-like", "abraham", ours),
            _RECALLED,
        )
        for order, ours, terms in (("L", "lexicographic", 76), ("C+L", "size+lexicographic", 41))
    ),
    Claim("Table 5: Heidtmann", 41, partial(count, "kdh", "abraham")),
    Claim(
        "Table 5: Singh",
        37,
        partial(count, "xing", "abraham", "singh"),
        "we have only Singh's order, at second hand; the count comes from Xing's negation",
        comparable=False,
    ),
    Claim("Table 5: SODA", 35, partial(count, "soda", "abraham"), _TIES, True),
    Claim(
        "Section 4.2: the formula for a ladder's paths by size, 1 to 10 squares",
        "holds",
        _ladder_formula,
    ),
    *_ladder_claims(),
    Claim("Table 6: running times", "0.0011 s to 126.5 s", reason="they are for an IBM 9021"),
]
