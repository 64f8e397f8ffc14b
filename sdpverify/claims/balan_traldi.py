"""The claims of Balan and Traldi, "Preprocessing minpaths for sum of disjoint products" (2003)."""

from __future__ import annotations

from functools import partial
from itertools import groupby, permutations

from sdpverify.model.minimal_sets import minimal_sets

from .claim import (
    NO_FIGURE,
    RESTORED,
    Claim,
    Judged,
    count,
    holds_if,
    least,
    least_in_order,
    least_smaller_first,
    masks,
    ordered,
    sets_text,
    system,
)

SOURCE = "Balan and Traldi 2003"

TABLE_2_ORDER = (
    "jkl bcjl acfjl acdh dfhk bcdfh abdhk ghijk efghk acegh efikl aceil dehijk abeghk bcefgh "
    "bcghij abeikl bcefil dfgikl acdgil acfghij bcdehij bcdfgil abdgikl"
)
_DESCRIBED = "we have the algorithm only as described, and its negation is ours"
_NOT_HERE = "that table is not among our sources; the corpus has a reconstruction of its errors"


def _negating_terms(sets: str) -> int:
    return least("svi", 0, masks(sets, sets))


def _smaller_first_growth() -> Judged:
    copies = range(2, 5)
    found = [count("abraham", f"balan-traldi-2.2-{n}", "given") for n in copies]
    floors = [6 * 9 ** (n - 1) + (2 * n - 2) * 8 ** (n - 1) for n in copies]
    return holds_if(all(map(int.__gt__, found, floors)), f"{found} against {floors}")


def _beichelt_spross_range() -> str:
    """The fewest and the most terms over all ways to break ties in Beichelt and Spross's order."""
    sets = ordered("abraham", "beichelt-spross")

    def score(members: int) -> tuple[int, int]:
        smaller = [other for other in sets if other.bit_count() < members.bit_count()]
        return members.bit_count(), sum((members & other).bit_count() for other in smaller)

    low = high = done = 0
    for _, group in groupby(sets, key=score):
        tied = list(group)
        totals = [
            sum(least("svi", each, [*sets[:done], *order[:i]]) for i, each in enumerate(order))
            for order in permutations(tied)
        ]
        low, high, done = low + min(totals), high + max(totals), done + len(tied)
    return f"{low} to {high}"


def _acfjl() -> list[int]:
    path, *earlier = masks("abraham", "acfjl jkl bcjl dfhk acdh abdhk")
    return [least("svi", path, earlier), least("svi", path, earlier[:2])]


def _section_4_states() -> list[int]:
    complements = system("balan-traldi-4")
    true = sum(map(complements.holds, range(1 << len(complements.names))))
    return [(1 << len(complements.names)) - true, true]


def _misleads() -> Judged:
    chosen = ordered("balan-traldi-5", "balan-traldi")
    own, best = least_in_order("svi", chosen), least_smaller_first("svi", "balan-traldi-5")
    departs = chosen != sorted(chosen, key=int.bit_count)
    return holds_if(
        departs and own > best, f"{sets_text('balan-traldi-5', chosen)}: {own} against {best}"
    )


def _mvi_in_order(name: str) -> int:
    return count("fast-mvi", name, "given")


def _example_6_2_growth() -> Judged:
    found = [_mvi_in_order(f"balan-traldi-6.2-{n}") for n in range(1, 6)]
    floors = [n * 2**n for n in range(1, 6)]
    return holds_if(all(map(int.__gt__, found, floors)), f"{found} against {floors}")


def _example_6_4_aci_first() -> int:
    first, *others = masks("balan-traldi-6.4", "aci abeh cdfg abcdef abcdgh bdefghi")
    return min(least_in_order("mvi", [first, *rest]) for rest in permutations(others))


CLAIMS = [
    Claim("Example 2.1, first order", 6, partial(count, "abraham", "balan-traldi-2.1", "given")),
    Claim(
        "Example 2.1, second order", 5, partial(count, "abraham", "balan-traldi-2.1-mixed", "given")
    ),
    Claim("Terms to negate abc + def", 9, partial(_negating_terms, "abc def")),
    Claim("Terms to negate abc + def + abdf", 8, partial(_negating_terms, "abc def abdf")),
    Claim(
        "Terms to negate abc + def + abdf + acde", 8, partial(_negating_terms, "abc def abdf acde")
    ),
    Claim(
        "Example 2.2, n = 3, smaller first",
        850,
        partial(count, "abraham", "balan-traldi-2.2-3", "given"),
    ),
    Claim(
        "Example 2.2, n = 3, mixed",
        365,
        partial(count, "abraham", "balan-traldi-2.2-mixed-3", "given"),
    ),
    Claim(
        "Example 2.2, mixed: 5 (1 + 8 + ... + 8^(n-1)), n = 1 to 4",
        [5 * (8**n - 1) // 7 for n in range(1, 5)],
        lambda: [count("abraham", f"balan-traldi-2.2-mixed-{n}", "given") for n in range(1, 5)],
        slow=True,
    ),
    Claim(
        "Example 2.2, smaller first, n = 2 to 4",
        "over 6 * 9^(n-1) + (2n - 2) * 8^(n-1)",
        _smaller_first_growth,
        slow=True,
    ),
    Claim("Fig. 1 and the 15 networks of Sections II and V", "7 of 15 improved", reason=NO_FIGURE),
    Claim(
        "Abraham's system: elements, minpaths",
        [12, 24],
        lambda: [len(system("abraham-graph").names), len(minimal_sets(system("abraham-graph")))],
    ),
    Claim("Abraham's algorithm on his system", 71, partial(count, "abraham", "abraham")),
    *(
        Claim(
            f"{name.title()} on Abraham's system",
            terms,
            partial(count, name, "abraham"),
            _DESCRIBED,
            comparable=False,
        )
        for name, terms in (("locks", 61), ("wilson", 59))
    ),
    Claim(
        "Wilson's list starts",
        "jkl bcjl acdh",
        lambda: sets_text("abraham", ordered("abraham", "wilson")[:3]),
    ),
    Claim(
        "Beichelt-Spross on Abraham's system",
        55,
        partial(count, "beichelt-spross", "abraham"),
        _DESCRIBED,
    ),
    Claim(
        "Beichelt-Spross: the list starts",
        "jkl bcjl dfhk acdh abdhk acfjl",
        lambda: sets_text("abraham", ordered("abraham", "beichelt-spross")[:6]),
        "the score leaves ties, which we break lexicographically",
    ),
    Claim(
        "Beichelt-Spross over all ties",
        "54 to 60",
        _beichelt_spross_range,
        "we give each list its proved fewest terms; the paper does not say how it negated",
        slow=True,
    ),
    Claim("acfjl: terms when sixth, when third", [2, 1], _acfjl),
    Claim("Table I is a disjoint form", 54, reason=RESTORED),
    Claim("Errors in Beichelt and Spross's table", "53 of 55 terms", reason=_NOT_HERE),
    Claim("Errors in Locks and Wilson's MVI table", "terms 12 and 13 overlap", reason=_NOT_HERE),
    Claim("Equation 4.1: terms for aceil", 4, partial(_negating_terms, "jk bj fj dh gh")),
    Claim(
        "Equation 4.3: states negating, states not",
        [32 + 8 + 4 + 1, 32 + 16 + 8 + 16 + 2 + 8 + 1],
        _section_4_states,
    ),
    Claim(
        "Formula 5.1 gives Table II's order",
        TABLE_2_ORDER,
        lambda: sets_text("abraham", ordered("abraham", "balan-traldi")),
    ),
    Claim("Formula 5.1 on Abraham's system", 53, partial(count, "balan-traldi", "abraham")),
    Claim("Table II is a disjoint form", 53, reason=RESTORED),
    Claim(
        "Smaller paths first need at least",
        54,
        partial(least_smaller_first, "svi", "abraham"),
        slow=True,
    ),
    Claim(
        "Formula 5.1 on ab, bd, ce, acd, ade",
        "wrongly departs from smaller first",
        _misleads,
        "the formula leaves ties, which we break lexicographically",
    ),
    Claim("Example 6.1 in the order defg, abc, chi", 3, partial(_mvi_in_order, "defg abc chi")),
    Claim("Example 6.1 in the order abc, chi, defg", 4, partial(_mvi_in_order, "abc chi defg")),
    Claim(
        "Example 6.2, mixed: 2n + 2^n - 1, n = 1 to 5",
        [2 * n + 2**n - 1 for n in range(1, 6)],
        lambda: [_mvi_in_order(f"balan-traldi-6.2-mixed-{n}") for n in range(1, 6)],
    ),
    Claim("Example 6.2, smaller first, n = 1 to 5", "over n * 2^n", _example_6_2_growth),
    Claim("Example 6.3", "smaller first is worst", reason=NO_FIGURE),
    Claim("Example 6.4 in its order", 6, partial(_mvi_in_order, "balan-traldi-6.4")),
    Claim(
        "Example 6.4 with aci first",
        "over 6",
        lambda: holds_if(_example_6_4_aci_first() > 6, _example_6_4_aci_first()),
    ),
    Claim(
        "Example 7.1, set by set: n^2 + n + 1, n = 1 to 5",
        [n * n + n + 1 for n in range(1, 6)],
        lambda: [count("abraham", f"disjoint-3x{n}") for n in range(1, 6)],
    ),
    Claim(
        "Example 7.1, cyclic: 3n + 1, n = 1 to 5",
        [3 * n + 1 for n in range(1, 6)],
        lambda: [count("traldi-cyclic", f"disjoint-3x{n}") for n in range(1, 6)],
    ),
    Claim(
        "Gaps of O(n^11) in SVI and O(n^9) in MVI",
        "from p = 23",
        reason="an order of growth, with no system or count to compare",
    ),
]
