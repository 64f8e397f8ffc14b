"""The claims of the thesis on BT-03.

That is Balan, "An enhanced approach to network reliability using Boolean algebra" (2003).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from sdpverify.model.families import independent_parts, inverted, series_classes
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.terms import FormKind

from .claim import Claim, count, cuts_text, least, masks, sets_text, system, table_terms
from .soda import TABLE_4

SOURCE = "Balan 2003 (thesis)"

_TIES = "the thesis leaves the order within a size open, and the count depends on it"
# Table 1 by row: the system where we have it, its paths, cuts and variables, BT-03, and KDH-88.
_TABLE_1 = {
    1: ("bridge", [4, 4, 5], 3, 4),
    2: (None, [7, 9, 8], 6, 7),
    3: (None, [9, 8, 8], 8, 11),
    4: ("arpanet-modified", [13, 9, 9], 13, 16),
    5: (None, [13, 28, 12], 12, 18),
    6: (None, [14, 18, 15], 13, 27),
    7: (None, [18, 110, 21], 120, 101),
    8: (None, [18, 24, 13], 20, 31),
    9: ("abraham", [24, 19, 12], 29, 41),
    10: (None, [20, 20, 12], 23, 32),
    11: (None, [25, 20, 12], 32, 51),
    12: (None, [29, 29, 13], 52, 75),
    13: ("thesis-1", [5, 6, 7], 1, 7),
    14: ("thesis-12", [4, 4, 6], 1, 6),
    15: (None, [44, 25, 14], 55, 87),
}
_OWN_NETWORKS = {13: " (Figure 1, links only)", 14: " (taken to be Figure 8)"}
"""By footnote 8 these two are the thesis's own, and the table calls them Figures 1 and 2.

The text's Figure 2 only shows how an edge becomes two arcs. Of the networks that it does describe,
just Figure 8 has the row's 4 paths and 6 variables.
"""
_EXAMPLE_TABLES = {
    "8": 3,
    "13-one-term": 1,
    "13-three-terms": 3,
    "13-six-terms": 6,
    "13-four-terms": 4,
    "15": 1,
    "16": 3,
    "17": 2,
}


def _counts(name: str) -> list[int]:
    sets = minimal_sets(system(name))
    return [len(sets), len(inverted(sets)), len(system(name).names)]


def _cuts_within(name: str, failed: set[str]) -> str:
    cuts = map(system(name).names_of, inverted(minimal_sets(system(name))))
    return ", ".join(sorted(" ".join(cut) for cut in cuts if failed.issuperset(cut)))


def _parallel_parts(name: str) -> list[str]:
    return [sets_text(name, part) for part in independent_parts(minimal_sets(system(name)))]


def _series_classes(name: str) -> str:
    classes = series_classes(minimal_sets(system(name)))
    return sets_text(name, [members for members in classes if members.bit_count() > 1])


def _third_path_terms(form: FormKind) -> int:
    path, *earlier = masks("thesis-6", "xyz abcx acdy")
    return least(form, path, earlier)


def _table_claims() -> Iterator[Claim]:
    for row, (name, counts, bt03, kdh) in _TABLE_1.items():
        where = f"Table 1, network {row}{_OWN_NETWORKS.get(row, '')}"
        if name is None:
            reason = "the network is drawn only in Soh and Rai's paper"
            yield Claim(f"{where}: BT-03, KDH-88", [bt03, kdh], reason=reason)
            continue
        yield Claim(f"{where}: paths, cuts, variables", counts, partial(_counts, name))
        yield Claim(f"{where}: BT-03", bt03, partial(count, "bt03", name), _TIES, True)
        what, measure = "KDH-88", partial(count, "kdh", name)
        if name == "arpanet-modified":  # The SODA paper prints orders for it. C+L gives 17.
            what += ", in the order C+H of the SODA paper"
            measure = partial(count, "kdh", TABLE_4["C+H"][0], "given")
        yield Claim(f"{where}: {what}", kdh, measure, _TIES, True)


CLAIMS = [
    Claim("Example 2: minpaths, mincuts", [5, 15], lambda: _counts("thesis-2")[:2]),
    Claim(
        "Example 2: mincuts within a, b, d, f, g, R2",
        "R2 f g, a f g, b f g",
        partial(_cuts_within, "thesis-2", {"a", "b", "d", "f", "g", "R2"}),
    ),
    Claim("Example 4: mincuts", "ac ad bc bd", partial(cuts_text, "thesis-3")),
    Claim("Example 6: SVI terms for xyz", 3, partial(_third_path_terms, "svi")),
    Claim("Example 7: MVI terms for xyz", 2, partial(_third_path_terms, "mvi")),
    Claim("Example 11: mincuts", "ac ad bce bd", partial(cuts_text, "thesis-11")),
    Claim(
        "Example 12: parallel subsystems", ["ab ac", "de df"], partial(_parallel_parts, "thesis-12")
    ),
    Claim("Example 13: mincuts of the first subsystem", "a bc", partial(cuts_text, "ab ac")),
    Claim("Example 14: components in series", "ab cde", partial(_series_classes, "thesis-14")),
    Claim("Example 15: mincuts", "af bf cg dg eg", partial(cuts_text, "thesis-14")),
    Claim(
        "Example 15: series subsystems",
        ["ab f", "cde g"],
        lambda: list(map(cuts_text, _parallel_parts(cuts_text("thesis-14")))),
    ),
    Claim("Example 16: abc and acd inverted", "a bd c", partial(cuts_text, "abc acd")),
    *(
        Claim(
            f"Example {name} is a disjoint form",
            terms,
            partial(table_terms, f"thesis-example-{name}"),
        )
        for name, terms in _EXAMPLE_TABLES.items()
    ),
    Claim("Example 15: BT-03", 1, partial(count, "bt03", "thesis-14")),
    Claim("Example 17: BT-03", 2, partial(count, "bt03", "thesis-16")),
    *_table_claims(),
    Claim("Table 1: running times", "0.002 s to 4.3 s", reason="they are for a Pentium 4"),
]
