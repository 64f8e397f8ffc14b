"""The claims of Balan and Traldi (2003), Section VI: its examples for MVI, and series reduction."""

from __future__ import annotations

from functools import partial
from itertools import permutations

from sdpverify.model.bits import indices, scatter
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.reduction import reduced

from .claim import (
    NO_FIGURE,
    Claim,
    Judged,
    costs,
    count,
    holds_if,
    least_in_order,
    least_smaller_first,
    least_to_negate,
    masks,
    sets_text,
    system,
)


def _mvi_in_order(name: str) -> int:
    return count("fast-mvi", name, "given")


def _example_6_2_growth() -> Judged:
    found = [_mvi_in_order(f"balan-traldi-6.2-{n}") for n in range(1, 6)]
    floors = [n * 2**n for n in range(1, 6)]
    return holds_if(all(map(int.__gt__, found, floors)), f"{found} against {floors}")


def _example_6_2_ratio() -> Judged:
    found = [
        _mvi_in_order(f"balan-traldi-6.2-{n}") / _mvi_in_order(f"balan-traldi-6.2-mixed-{n}")
        for n in range(1, 6)
    ]
    exceeds = all(ratio > n / 2 for n, ratio in enumerate(found, 1))
    return holds_if(exceeds, [round(ratio, 2) for ratio in found])


def _real_paths(name: str) -> str:
    """The minimal paths once each series class is called by its first member."""
    reduction = reduced(system(name), "series")
    firsts = [indices(meaning.true)[0] for meaning in reduction.meanings]
    return sets_text(name, [scatter(each, firsts) for each in minimal_sets(reduction.system)])


def _smaller_first_is_best_in_svi(name: str) -> Judged:
    _, order = costs("svi").best_order(minimal_sets(system(name)), [])
    found, best = least_smaller_first("svi", name), least_in_order("svi", order)
    return holds_if(found == best, f"{found} terms, against {best} for {sets_text(name, order)}")


def _example_6_4_aci_first() -> int:
    first, *others = masks("balan-traldi-6.4", "aci abeh cdfg abcdef abcdgh bdefghi")
    return min(least_in_order("mvi", [first, *rest]) for rest in permutations(others))


CLAIMS = [
    Claim("Example 6.1 in the order defg, abc, chi", 3, partial(_mvi_in_order, "defg abc chi")),
    Claim("Example 6.1 in the order abc, chi, defg", 4, partial(_mvi_in_order, "abc chi defg")),
    Claim("Example 6.1: its real minpaths", "d ac ch", partial(_real_paths, "balan-traldi-6.1")),
    Claim(
        "Example 6.1, smaller first after series reduction",
        3,
        partial(count, "kdh", "balan-traldi-6.1", "size", "series"),
    ),
    *(
        Claim(
            f"Example {number}: the best order for SVI",
            "smaller first",
            partial(_smaller_first_is_best_in_svi, f"balan-traldi-{number}"),
            "both counts are the proved fewest terms for their lists",
            slow=True,
        )
        for number in ("6.1", "6.4")
    ),
    Claim(
        "Example 6.2: MVI terms to negate the real minpaths ac + ch, and with d",
        [2, 2],
        lambda: [least_to_negate("mvi", sets) for sets in ("ac ch", "ac ch d")],
    ),
    Claim(
        "Example 6.2, mixed: 2n + 2^n - 1, n = 1 to 5",
        [2 * n + 2**n - 1 for n in range(1, 6)],
        lambda: [_mvi_in_order(f"balan-traldi-6.2-mixed-{n}") for n in range(1, 6)],
    ),
    Claim("Example 6.2, smaller first, n = 1 to 5", "over n * 2^n", _example_6_2_growth),
    Claim(
        "Example 6.2, n = 1 to 5: smaller first over mixed",
        "over n / 2",
        _example_6_2_ratio,
        slow=True,
    ),
    Claim("Example 6.3", "smaller first is worst", reason=NO_FIGURE),
    Claim("Example 6.4 in its order", 6, partial(_mvi_in_order, "balan-traldi-6.4")),
    Claim(
        "Example 6.4 has no series reduction",
        "abeh cdfg aci abcdef abcdgh bdefghi",
        partial(_real_paths, "balan-traldi-6.4"),
    ),
    Claim(
        "Example 6.4 with aci first",
        "over 6",
        lambda: holds_if(_example_6_4_aci_first() > 6, _example_6_4_aci_first()),
    ),
]
