"""The claims of Balan and Traldi, "Preprocessing minpaths for sum of disjoint products" (2003)."""

from __future__ import annotations

import random
from fractions import Fraction
from functools import partial
from itertools import groupby, permutations

from sdpverify import registry
from sdpverify.model.bits import gather, scatter
from sdpverify.model.minimal_sets import minimal_sets

from . import balan_traldi_mvi
from .claim import (
    NO_FIGURE,
    RESTORED,
    Claim,
    Judged,
    count,
    cuts_text,
    holds_if,
    least,
    least_by_row,
    least_in_order,
    least_smaller_first,
    least_to_negate,
    masks,
    ordered,
    sets_text,
    system,
    table_terms,
)

SOURCE = "Balan and Traldi 2003"

TABLE_2_ORDER = (
    "jkl bcjl acfjl acdh dfhk bcdfh abdhk ghijk efghk acegh efikl aceil dehijk abeghk bcefgh "
    "bcghij abeikl bcefil dfgikl acdgil acfghij bcdehij bcdfgil abdgikl"
)
_TABLE_1_ORDER = (
    "jkl bcjl acfjl dfhk acdh abdhk bcdfh ghijk acegh aceil efghk efikl abeghk bcefgh dehijk "
    "abeikl acdgil bcefil bcghij dfgikl acfghij bcdehij abdgikl bcdfgil"
)
"""Both tables' orders are model-restored from the scan, against the 24 known paths."""
_BEICHELT_SPROSS_ORDER = _TABLE_1_ORDER.replace("acfjl dfhk acdh abdhk", "dfhk acdh abdhk acfjl")
_RENAMINGS = 20
"""A renaming breaks a tie the other way about half of the time, so this many would show one."""
_DESCRIBED = "we have the algorithm only as described, and its negation is ours"
_FEWEST = "ours are the proved fewest terms in that order"
_NOT_HERE = "that table is not among our sources; the corpus has a reconstruction of its errors"


def _smaller_first_growth() -> Judged:
    copies = range(2, 5)
    found = [count("abraham", f"balan-traldi-2.2-{n}", "given") for n in copies]
    floors = [6 * 9 ** (n - 1) + (2 * n - 2) * 8 ** (n - 1) for n in copies]
    return holds_if(all(map(int.__gt__, found, floors)), f"{found} against {floors}")


def _smaller_first_ratio() -> Judged:
    found, floors = [], []
    for n in (2, 3):
        smaller, mixed = (
            count("abraham", f"balan-traldi-2.2-{x}{n}", "given") for x in ("", "mixed-")
        )
        found.append(round(smaller / mixed, 2))
        floors.append(round(float(Fraction(9, 8) ** (n - 1) + Fraction(n - 1, 3)), 2))
    return holds_if(all(map(float.__ge__, found, floors)), f"{found} against {floors}")


def _two_copies_smaller_first() -> list[int]:
    """The fewest terms for the last three paths of size 3, and the first two of size 4."""
    paths = "abc def ABC DEF abdf ABDF"
    return least_by_row("svi", masks(paths, paths))[1:]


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


def _aceil_complements() -> str:
    *earlier, path = masks("abraham", _BEICHELT_SPROSS_ORDER)[:10]
    return sets_text("abraham", [members & ~path for members in earlier])


def _lists_under_renaming() -> int:
    """How many lists formula 5.1 gives, whose ties we break by the components' names."""
    sets, size = minimal_sets(system("abraham")), len(system("abraham").names)
    order, lists = registry.load("order", "balan-traldi"), set()
    for seed in range(_RENAMINGS):
        places = random.Random(seed).sample(range(size), size)
        renamed = order([scatter(members, places) for members in sets], 0)
        lists.add(tuple(gather(members, places) for members in renamed))
    return len(lists)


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


CLAIMS = [
    Claim("Example 2.1, first order", 6, partial(count, "abraham", "balan-traldi-2.1", "given")),
    Claim(
        "Example 2.1, second order", 5, partial(count, "abraham", "balan-traldi-2.1-mixed", "given")
    ),
    Claim(
        "Example 2.1, first order, is a disjoint form",
        6,
        partial(table_terms, "balan-traldi-2003-example-2.1"),
    ),
    Claim("Terms to negate abc + def", 9, partial(least_to_negate, "svi", "abc def")),
    Claim("Terms to negate abc + def + abdf", 8, partial(least_to_negate, "svi", "abc def abdf")),
    Claim(
        "Terms to negate abc + def + abdf + acde",
        8,
        partial(least_to_negate, "svi", "abc def abdf acde"),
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
    Claim(
        "Example 2.2, n = 2, smaller first: terms for the second to sixth path",
        [3, 9, 27, 9, 8],
        _two_copies_smaller_first,
        slow=True,
    ),
    Claim(
        "Example 2.2, n = 2 and 3: smaller first over mixed",
        "at least (9/8)^(n-1) + (n - 1)/3",
        _smaller_first_ratio,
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
    Claim(
        "Table I: terms for each path",
        [1, 1, 1, 2, 5, 2, 2, 3, 4, 4, 4, 4, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1],
        lambda: least_by_row("svi", masks("abraham", _TABLE_1_ORDER)),
        _FEWEST,
    ),
    Claim(
        "Table I with acfjl sixth, which is Beichelt and Spross's list",
        55,
        lambda: least_in_order("svi", masks("abraham", _BEICHELT_SPROSS_ORDER)),
        _FEWEST,
    ),
    Claim("Errors in Beichelt and Spross's table", "53 of 55 terms", reason=_NOT_HERE),
    Claim("Errors in Locks and Wilson's MVI table", "terms 12 and 13 overlap", reason=_NOT_HERE),
    Claim(
        "Section IV: the relative complements of aceil",
        "jk bj dfhk dh bdhk fj bdfh ghjk gh",
        _aceil_complements,
    ),
    Claim("Equation 4.1: the products", "bdfgk bfhk dgj hj", partial(cuts_text, "balan-traldi-4")),
    Claim("Equation 4.1: terms for aceil", 4, partial(least_to_negate, "svi", "jk bj fj dh gh")),
    Claim(
        "Equation 4.2: terms for the complements themselves",
        7,
        lambda: least_in_order("svi", masks("balan-traldi-4", "jk bj fj dh gh")),
        _FEWEST,
    ),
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
    Claim(
        f"Formula 5.1 has no ties there: lists under {_RENAMINGS} renamings",
        1,
        _lists_under_renaming,
        "some paths have equal scores",
        slow=True,
    ),
    Claim(
        "Formula 5.1 finds the mixed lists of Examples 2.1 and 2.2, n = 1 to 3",
        [5, 45, 365],
        lambda: [count("balan-traldi", f"balan-traldi-2.2-{n}") for n in (1, 2, 3)],
        "its rule for the first path picks abdf, where the best lists start with abc",
    ),
    Claim("Table II is a disjoint form", 53, reason=RESTORED),
    Claim(
        "Table II: terms for each path",
        [1, 1, 1, 3, 4, 2, 2, 3, 2, 5, 2, 6, 2, 2, 2, 3, 2, 2, 1, 3, 1, 1, 1, 1],
        lambda: least_by_row("svi", masks("abraham", TABLE_2_ORDER)),
        _FEWEST,
    ),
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
    *balan_traldi_mvi.CLAIMS,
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
