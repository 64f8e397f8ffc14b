"""The contract that every algorithm keeps, and the counts that the papers pin."""

from fractions import Fraction
from importlib import import_module

import pytest
from support import ALGORITHMS, CYCLIC, random_systems, shuffled_copy, solved, table_faults

import sdpverify as sv
from sdpverify import registry
from sdpverify.audit.published import published_tables
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.probability import TermSum
from sdpverify.oracle.check import find_faults

GENERAL = [name for name in ALGORITHMS if name not in (*CYCLIC, "satyanarayana-chang")]
EDGE_CASES = [
    sv.from_sets([]),
    sv.from_sets([[]]),
    sv.from_sets([[], "a"]),
    sv.from_sets(["a"]),
    sv.from_sets(["abc"]),
    sv.from_sets(["a", "ab", "c"]),
    sv.from_gates({"top": (2, ["a", "a", "b"])}, "top"),
    sv.from_gates({"top": (4, ["a", "b"])}, "top"),
    sv.from_edges([("s", "s"), ("s", "t"), ("s", "t"), ("x", "y")], "st"),
]


def count(system, algorithm, **settings):
    system = sv.load_system(system)
    form = solved(system, algorithm, **settings)
    assert not find_faults(system, form)
    return len(form)


@pytest.mark.parametrize("algorithm", GENERAL)
def test_contract(algorithm):
    for system in EDGE_CASES + random_systems(60):
        form = solved(system, algorithm, effort=0.1)
        assert not table_faults(system, form.terms), system.name
        assert not find_faults(system, form), system.name
        assert form == solved(system, algorithm, effort=0.1)


@pytest.mark.parametrize("order", registry.names("order"))
def test_any_order_goes_with_any_negation(order):
    for system in EDGE_CASES + random_systems(12):
        for negation in registry.names("negation"):
            assert count(system, "abraham", order=order, negation=negation) >= len(
                minimal_sets(system)
            )
        assert not table_faults(system, solved(system, "bt03", order=order).terms)


@pytest.mark.parametrize(
    ("algorithm", "system", "order", "terms"),
    [
        ("abraham", "abraham", None, 71),
        ("abraham", "balan-traldi-2.1", "given", 6),
        ("abraham", "balan-traldi-2.1-mixed", "given", 5),
        ("abraham", "balan-traldi-2.2-3", "given", 850),
        ("abraham", "balan-traldi-2.2-mixed-3", "given", 365),
        ("balan-traldi", "abraham", None, 53),
        ("kdh", "abraham", None, 41),
        *(("kdh", f"ladder-{n}", None, t) for n, t in enumerate((34, 89, 233, 610, 1597), 4)),
        ("carel-like", "abraham", None, 41),
        ("carel-like", "abraham", "lexicographic", 75),
        ("xing", "abraham", None, 41),
        # These three are PyRBD3's counts too.
        *(("xing", s, "singh", t) for s, t in (("abraham", 39), ("abilene", 31), ("polska", 272))),
        ("dotson-gobien", "abraham", None, 61),
        ("soda", "arpanet-modified", None, 15),
        ("soda", "abraham", None, 35),
        ("bt03", "bridge", None, 3),
        *(("bt03", f"thesis-{n}", None, 1) for n in (1, 2, 3, 12, 14)),
        *(("traldi-cyclic", f"disjoint-3x{n}", None, 3 * n + 1) for n in (1, 2, 5)),
        *(
            ("traldi-cyclic", f"disjoint-7x{n}", None, 1 + 7 * n + 14 * n**2 + 7 * n**3)
            for n in (1, 2, 3)
        ),
        ("search-svi", "abraham", None, 53),
        ("search-mvi", "abraham", None, 35),
        ("pivot-gsdp", "bridge", None, 2),
    ],
)
def test_exact_counts(algorithm, system, order, terms):
    assert count(system, algorithm, order=order) == terms


@pytest.mark.parametrize(
    ("algorithm", "system", "most"),
    [
        ("locks", "abraham", 61),
        ("wilson", "abraham", 59),
        ("beichelt-spross", "abraham", 55),
        ("bt03", "abraham", 29),
        *(("search-svi", f"ladder-{n}", most) for n, most in enumerate((44, 116, 305), 4)),
        *(("search-mvi", f"ladder-{n}", most) for n, most in enumerate((24, 58, 140), 4)),
        *(
            pytest.param("search-mvi", f"ladder-{n}", 0.8 * published, marks=pytest.mark.slow)
            for n, published in enumerate((469, 1191, 3133, 9020), 7)
        ),
        ("pivot-gsdp", "arpanet-modified", 5),
        ("pivot-gsdp", "abraham", 11),
        ("pivot-gsdp", "ladder-4", 8),
        ("pivot-gsdp", "ladder-6", 33),
    ],
)
def test_upper_counts(algorithm, system, most):
    assert count(system, algorithm) <= most


@pytest.mark.parametrize(("algorithm", "most"), [("soda", 35), ("bt03", 29), ("balan-traldi", 53)])
def test_tie_rules_do_not_depend_on_the_names(algorithm, most):
    for seed in range(8):
        assert count(shuffled_copy(sv.load_system("abraham"), seed), algorithm) <= most


def in_order(system, order):
    system = sv.load_system(system)
    sets = registry.load("order", order)(minimal_sets(system), 0)
    return sets, " ".join("".join(system.names_of(members)) for members in sets)


def test_formula_5_1_gives_the_order_of_table_2():
    assert in_order("abraham", "balan-traldi")[1] == (
        "jkl bcjl acfjl acdh dfhk bcdfh abdhk ghijk efghk acegh efikl aceil dehijk abeghk bcefgh "
        "bcghij abeikl bcefil dfgikl acdgil acfghij bcdehij bcdfgil abdgikl"
    )


def test_ppm_gives_table_3():
    soda = import_module("sdpverify.algorithms.soda")
    sets, spelled = in_order("arpanet-modified", "ppm")
    assert spelled == "adh bfi beh acfi adgi bcdh bfgh aceh begi acegi acfgh adefi bcdgi"
    quarter, sixth, remainders = Fraction(1, 4), Fraction(1, 6), soda.entangled(sets)
    expected = [quarter, quarter, None, 0, 0, sixth, sixth, *[None] * 6]
    assert [soda.coefficient(remainders[members]) for members in sets] == expected


def test_stop_gives_the_four_products_of_its_example():
    system = sv.load_system("stop-example")
    published = sv.read_table(published_tables()["stop-example"], system).form.terms
    assert sorted(solved(system, "stop").terms) == sorted(published)


def test_the_bounds_of_stop_close_monotonically():
    system = sv.invert(sv.load_system("abraham"))
    probabilities = [Fraction(1, 10)] * 12
    found, excluded, gaps = TermSum(probabilities), TermSum(probabilities), []
    exact = sv.reliability(system).unreliability
    problem = sv.Problem(system, rule_out=lambda region: excluded.add([region]))
    for term in registry.load("algorithm", "stop").generate(problem):
        low, high = found.add([term]).total(), 1 - excluded.total()
        assert low <= exact <= high
        gaps.append(high - low)
    assert gaps == sorted(gaps, reverse=True) and gaps[0] > gaps[-1]
    assert found.total() == exact == 1 - excluded.total()


@pytest.mark.parametrize("algorithm", CYCLIC)
@pytest.mark.parametrize("system", ["bridge", "disjoint-4x2", "2-out-of-3"])
def test_cyclic_forms_say_where_they_do_not_apply(algorithm, system):
    with pytest.raises(sv.NotApplicable):
        solved(system, algorithm)


@pytest.mark.parametrize(
    ("n", "lucas"),
    [
        *zip(range(1, 18, 2), (1, 4, 11, 29, 76, 199, 521, 1364, 3571), strict=True),
        pytest.param(23, 64_079, marks=pytest.mark.slow),
    ],
)
def test_tilings_give_the_forms_of_proposition_3_6(n, lucas):
    terms = solved(f"disjoint-{n}x1", "search-cyclic").terms
    turned = {tuple((m << 1 | m >> (n - 1)) % (1 << n) for m in term[:2]) for term in terms}
    assert turned == {term[:2] for term in terms}
    assert max(term.false.bit_count() for term in terms) <= (n - 1) // 2
    assert count(f"disjoint-{n}x1", "search-cyclic") == len(terms) == lucas


@pytest.mark.parametrize("system", ["disjoint-3x4", "disjoint-7x2", "disjoint-7x3"])
def test_tilings_are_as_short_as_the_forms_that_traldi_prints(system):
    assert count(system, "search-cyclic") == count(system, "traldi-cyclic")


def test_tilings_of_unequal_sets():
    system = sv.from_sets(["a", "bc", "def", "gh", "i"])
    assert not table_faults(system, solved(system, "search-cyclic").terms)


def test_pivot_gsdp_needs_no_cut_sets():
    gates = {f"g{i}": ("or", [f"a{i}", f"b{i}", f"c{i}", "shared"]) for i in range(40)}
    assert count(sv.from_gates(gates | {"top": ("and", list(gates))}, "top"), "pivot-gsdp") == 1


def test_pivot_gsdp_on_larger_random_gates():
    import random

    for seed in range(40):
        rng, gates = random.Random(seed), {}
        for number in range(12):
            inputs = rng.sample([f"x{i}" for i in range(25)], 2) + list(gates)[-rng.randint(1, 3) :]
            gates[f"g{number}"] = (rng.choice(("and", "or", "or", 2)), inputs)
        assert count(sv.from_gates(gates, "g11"), "pivot-gsdp", effort=0.02) >= 1


def test_a_seed_changes_the_random_order():
    assert solved("abraham", "kdh", order="random", seed=1) != solved(
        "abraham", "kdh", order="random"
    )


def test_singhs_order_puts_the_sets_that_share_least_first():
    system = sv.from_sets(["27", "137", "146", "256", "1356", "1457", "2346"])
    ordered = registry.load("order", "singh")(minimal_sets(system)[::-1], 0)
    assert " ".join("".join(system.names_of(each)) for each in ordered) == (
        "27 146 137 256 1356 1457 2346"
    )
