"""The claims of Traldi, "Non-minimal sums of disjoint products" (2006)."""

from __future__ import annotations

from functools import cache, partial

from sdpverify import registry
from sdpverify.minimum.records import stored_bounds
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.terms import FormKind

from . import traldi_charts
from .balan_traldi import TABLE_2_ORDER
from .claim import (
    RESTORED,
    Claim,
    Judged,
    count,
    holds_if,
    least,
    least_by_row,
    least_in_order,
    least_smaller_first,
    masks,
    system,
    table_terms,
)

SOURCE = "Traldi 2006"

_TABLE_1_ORDER = TABLE_2_ORDER.replace("acfjl acdh dfhk", "acdh dfhk acfjl")


def _settled(form: FormKind, conjectured: int) -> Judged:
    bounds = stored_bounds(system("abraham"), form)
    if bounds is None or not bounds.closed:
        return Judged(None, "not checkable")
    measured = f"the minimum is {bounds.lower}, proved"
    return Judged(measured, "bettered" if bounds.lower == conjectured else "differs")


def _last_star_terms(earlier: int) -> int:
    """The MVI terms for a path of Example 3.5 that follows ``earlier`` others.

    Each path is the edges at one vertex of a complete graph, here of ``earlier + 2`` vertices.
    """
    stars = minimal_sets(system(f"traldi-3.5-{earlier + 2}"))
    expand = registry.load("negation", "pivot-mvi").expand
    return len(list(expand(stars[: earlier + 1]))) - len(list(expand(stars[:earlier])))


def _proved_last_star_terms(earlier: int) -> int:
    stars = minimal_sets(system(f"traldi-3.5-{earlier + 2}"))
    return least("mvi", stars[earlier], stars[:earlier])


def _lemma_3_4() -> Judged:
    b = [1, 1]
    for n in range(60):
        b.append(b[-1] + (n + 1) * b[-2])
    failing = [n for n in range(1, 51) if b[n + 2] <= n * sum(b[1 : n + 1])]
    return holds_if(not failing, f"fails for n = {failing}" if failing else "holds")


@cache
def _cyclic(p: int) -> Judged:
    """The three conditions of Proposition 3.6, on our form. The oracle proves the first."""
    name = f"disjoint-{p}x1"
    terms = registry.terms_of("search-cyclic", system(name))
    most = max(term.false.bit_count() for term in terms)

    def turned(mask: int) -> int:
        return (mask << 1 | mask >> (p - 1)) & ((1 << p) - 1)

    symmetric = {(turned(t.true), turned(t.false)) for t in terms} == {t[:2] for t in terms}
    measured = f"{count('search-cyclic', name)} terms, at most {most} negations"
    return holds_if(symmetric and 2 * most < p, measured)


def _cyclic_sizes(primes: tuple[int, ...], digits: int) -> Judged:
    """Compare our term counts with the paper's order of magnitude, given as a number of digits."""
    counts = [count("search-cyclic", f"disjoint-{p}x1") for p in primes]
    if max(counts) < 10 ** (digits - 1):
        return Judged(counts, "bettered")
    return holds_if(all(len(str(each)) == digits for each in counts), counts)


def _conjecture() -> Judged:
    failing = [n for n in range(3, 22, 2) if _cyclic(n).status != "reproduced"]
    if failing:
        return Judged(f"our form fails for {failing}", "differs")
    return Judged("true of every odd number; our form is checked up to 21", "bettered")


CLAIMS = [
    Claim("Table 1 is a disjoint form", 54, reason=RESTORED),
    Claim(
        "Table 1 with acfjl before acdh, which is the 2003 Table II",
        53,
        lambda: least_in_order("svi", masks("abraham", TABLE_2_ORDER)),
    ),
    Claim(
        "Table 1: terms for each path",
        [1, 1, 3, 4, 2, 2, 2, 3, 2, 5, 2, 6, 2, 2, 2, 3, 2, 2, 1, 3, 1, 1, 1, 1],
        lambda: least_by_row("svi", masks("abraham", _TABLE_1_ORDER)),
    ),
    *traldi_charts.CLAIMS,
    Claim(
        "Smaller paths first: SVI minimum",
        54,
        partial(least_smaller_first, "svi", "abraham"),
        slow=True,
    ),
    Claim(
        "Smaller paths first: MVI minimum",
        35,
        partial(least_smaller_first, "mvi", "abraham"),
        slow=True,
    ),
    Claim(
        "Is 53 SVI terms minimal?",
        "open",
        partial(_settled, "svi", 53),
        "by the stored certificate",
    ),
    Claim(
        "Is 35 MVI terms minimal?",
        "open",
        partial(_settled, "mvi", 35),
        "by the stored certificate",
    ),
    Claim(
        "Example 3.1, n = 4: set by set, cyclic",
        [1 + 4 + 4**2, 3 * 4 + 1],
        lambda: [count(algorithm, "disjoint-3x4") for algorithm in ("abraham", "traldi-cyclic")],
    ),
    Claim("Lemma 3.2 is a disjoint form", 29, partial(table_terms, "traldi-2006-lemma-3.2")),
    Claim(
        "Example 3.3, set by set: 1 + n + ... + n^6, n = 1 to 3",
        [sum(n**k for k in range(7)) for n in range(1, 4)],
        lambda: [count("abraham", f"disjoint-7x{n}") for n in range(1, 4)],
    ),
    Claim(
        "Example 3.3, cyclic: 1 + 7n + 14n^2 + 7n^3, n = 1 to 3",
        [1 + 7 * n + 14 * n**2 + 7 * n**3 for n in range(1, 4)],
        lambda: [count("traldi-cyclic", f"disjoint-7x{n}") for n in range(1, 4)],
    ),
    Claim("Lemma 3.4, n = 1 to 50", "holds", _lemma_3_4),
    Claim(
        "Example 3.5: b_1 to b_7 terms suffice",
        [1, 2, 4, 10, 26, 76, 232],
        lambda: [_last_star_terms(earlier) for earlier in range(1, 8)],
    ),
    Claim(
        "Example 3.5: b_1 to b_4 terms are needed",
        [1, 2, 4, 10],
        lambda: [_proved_last_star_terms(earlier) for earlier in range(1, 5)],
        slow=True,
    ),
    Claim(
        "Example 3.5: the ratio (n - 4) / 14",
        "for large n",
        reason="it passes 1 only at n = 19, with about 10^9 terms",
    ),
    *(
        Claim(f"Proposition 3.6, p = {p}", "a form exists", partial(_cyclic, p), slow=p > 13)
        for p in (3, 5, 7, 11, 13, 17, 19, 23)
    ),
    *(
        Claim(
            f"The size of such a form, p = {' or '.join(map(str, primes))}",
            published,
            partial(_cyclic_sizes, primes, digits),
            "the paper does not print its forms; ours are the tilings of search-cyclic",
            slow=digits > 3,
        )
        for primes, published, digits in (
            ((11, 13), "hundreds of terms", 3),
            ((17, 19), "thousands of terms", 4),
            ((23,), "hundreds of thousands of terms", 6),
        )
    ),
    Claim(
        "Do such forms exist for every odd prime?",
        "conjectured",
        _conjecture,
        "by the tilings of search-cyclic; docs/algorithms.md has the proof",
        slow=True,
    ),
]
