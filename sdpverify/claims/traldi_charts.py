"""The claims of Traldi (2006), Section 2: the charts for Abraham's system, and their use."""

from __future__ import annotations

from functools import partial
from itertools import combinations, permutations

from sdpverify.model.families import absorbed
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.terms import FormKind

from .claim import (
    Claim,
    Judged,
    holds_if,
    least,
    least_by_row,
    least_by_size,
    least_to_negate,
    masks,
    sets_text,
    system,
)

# For each path of Abraham's system, its terms (SVI, MVI) if it comes first among the paths of its
# size, and then if it comes last. The scan has bcefgk and bcefikl for bcefgh and bcefil.
_CHARTS = {
    "acdh": [3, 1, 5, 2],
    "bcjl": [1, 1, 3, 1],
    "dfhk": [2, 1, 4, 1],
    "acfjl": [2, 1, 6, 3],
    "abdhk": [2, 1, 3, 2],
    "bcdfh": [2, 1, 2, 1],
    "ghijk": [3, 2, 5, 4],
    "acegh": [3, 2, 6, 4],
    "aceil": [4, 2, 6, 4],
    "efghk": [2, 1, 6, 2],
    "efikl": [2, 1, 4, 2],
    "abeghk": [2, 2, 3, 2],
    "bcefgh": [2, 1, 3, 2],
    "dehijk": [2, 2, 2, 2],
    "abeikl": [2, 1, 2, 2],
    "acdgil": [2, 2, 3, 2],
    "bcefil": [2, 1, 2, 2],
    "bcghij": [3, 2, 3, 3],
    "dfgikl": [1, 1, 2, 1],
}
# For each path, its minimal relative complements: those that smaller paths require, and after the
# bar those that paths of its own size may add.
_COMPLEMENTS = {
    "acdh": "jkl | bjl fk",
    "bcjl": "k | adh",
    "dfhk": "jl | ac",
    "acfjl": "k b dh | egh eil",
    "abdhk": "jl f c | gij",
    "bcdfh": "jl k a |",
    "ghijk": "l df acd | abd ace ef",
    "acegh": "jkl bjl d | fjl ijk il fk fikl",
    "aceil": "jk bj dh | fj gh fghk fk",
    "efghk": "jl d | ij ac il acil",
    "efikl": "j dh | acgh ac gh",
    "abeghk": "jl d ij c f | il",
    "bcefgh": "jl d k a | il ij",
    "dehijk": "l f ac ab g |",
    "abeikl": "j f c dh | gh",
    "acdgil": "jk bj fj h e | fk",
    "bcefil": "j dh a k | gh",
    "bcghij": "l df ad k ae | ef",
    "dfgikl": "j h e | ac",
}
# Pairs of which the one that is listed later costs at least so many terms over its minimum.
_RIVALS: list[tuple[FormKind, str, int]] = [
    ("svi", "aceil efikl", 2),
    ("svi", "acegh efghk", 2),
    ("mvi", "abdhk ghijk", 1),
    ("mvi", "acegh aceil", 1),
    ("mvi", "efghk efikl", 1),
    ("svi", "acdgil dfgikl", 1),
    ("mvi", "bcefgh bcghij", 1),
]
_CHART_REASON = "ours are proved minima; the chart is read from a damaged scan"
_ROW_REASONS = {"acfjl": "the scanned row lists the remainder eil, but l is in acfjl; ei gives 4"}
_FORMS: tuple[FormKind, ...] = ("svi", "mvi")


def _smaller_and_equal(path: int) -> tuple[list[int], list[int]]:
    """The paths that are smaller than this one, and the others of its size."""
    others = [members for members in minimal_sets(system("abraham")) if members != path]
    smaller = [members for members in others if members.bit_count() < path.bit_count()]
    return smaller, [members for members in others if members.bit_count() == path.bit_count()]


def _chart_row(letters: str) -> list[int]:
    (path,) = masks("abraham", letters)
    smaller, equal = _smaller_and_equal(path)
    return [least(form, path, earlier) for earlier in (smaller, smaller + equal) for form in _FORMS]


def _complements(size: int) -> Judged:
    differing = []
    for letters in (each for each in _COMPLEMENTS if len(each) == size):
        (path,) = masks("abraham", letters)
        smaller, equal = _smaller_and_equal(path)
        required = absorbed(members & ~path for members in smaller)
        possible = [m & ~path for m in equal if all(rest & ~m for rest in required)]
        ours = [sets_text("abraham", each) for each in (required, possible)]
        printed = _COMPLEMENTS[letters].split("|")
        if [set(each.split()) for each in ours] != [set(each.split()) for each in printed]:
            differing.append(f"{letters} has {' | '.join(ours)}")
    return holds_if(not differing, "; ".join(differing) or "as in the chart")


def _cost_of_coming_later(form: FormKind, pair: str) -> int:
    """The least excess of the later path over its minimum, whatever else is listed before it."""
    excesses = []
    for path, rival in permutations(masks("abraham", pair)):
        smaller, equal = _smaller_and_equal(path)
        equal.remove(rival)
        fewest = min(
            least(form, path, [*smaller, rival, *others])
            for count in range(len(equal) + 1)
            for others in combinations(equal, count)
        )
        excesses.append(fewest - least(form, path, smaller))
    return min(excesses)


def _best_starts(form: FormKind) -> str:
    """The paths of size 4 with which a best list of them can start."""
    first, *paths = masks("abraham", "jkl acdh bcjl dfhk")
    totals = {order: sum(least_by_row(form, [first, *order])[1:]) for order in permutations(paths)}
    best = min(totals.values())
    return sets_text("abraham", list(dict.fromkeys(o[0] for o, n in totals.items() if n == best)))


def _best_lists() -> Judged:
    svi, mvi = map(_best_starts, _FORMS)
    return holds_if(mvi == "acdh" and "acdh" not in svi, f"in MVI with {mvi}; in SVI with {svi}")


def _size_totals(size: int) -> list[int]:
    return [least_by_size(form, "abraham", size) for form in _FORMS]


CLAIMS = [
    *(
        Claim(
            f"Chart, {path}: first (SVI, MVI), last (SVI, MVI)",
            row,
            partial(_chart_row, path),
            _ROW_REASONS.get(path, _CHART_REASON),
        )
        for path, row in _CHARTS.items()
    ),
    *(
        Claim(
            f"Paths of size {size} need (SVI, MVI)",
            totals,
            partial(_size_totals, size),
            _CHART_REASON,
            slow=True,
        )
        for size, totals in ((4, [8, 3]), (5, [24, 14]), (6, [17, 13]), (7, [4, 4]))
    ),
    *(
        Claim(
            f"Chart, paths of size {size}: relative complements",
            "as in the chart",
            partial(_complements, size),
            "the chart is read from a damaged scan, in which acfjl has a remainder with its own l",
        )
        for size in (4, 5, 6)
    ),
    Claim(
        "Terms to negate jkl + bjl + fk (SVI, MVI)",
        [5, 2],
        lambda: [least_to_negate(form, "jkl bjl fk") for form in _FORMS],
    ),
    Claim("Terms to negate jk + bj + dh + fk", 6, partial(least_to_negate, "svi", "jk bj dh fk")),
    Claim(
        "How a best list of the paths of size 4 starts", "in MVI with acdh; in SVI not", _best_lists
    ),
    *(
        Claim(
            f"The later of {pair.replace(' ', ' and ')} costs, in {form.upper()} terms",
            cost,
            partial(_cost_of_coming_later, form, pair),
            _CHART_REASON,
            slow=True,
        )
        for form, pair, cost in _RIVALS
    ),
]
