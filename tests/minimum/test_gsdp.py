"""Signed domination as a bound on GSDP forms, and the factoring that attains it on networks."""

import random
from itertools import combinations, product

import pytest
from brute_force import exhaustive_minimum
from support import in_process, random_systems, solved, table_faults

import sdpverify as sv
from sdpverify.certificates.check import check_certificate
from sdpverify.certificates.domination import signed_domination
from sdpverify.jobs.limits import Deadline
from sdpverify.minimum.lower.domination import better_minors, whole_system
from sdpverify.minimum.records import records_folder
from sdpverify.minimum.schedule.incumbent import Incumbent
from sdpverify.minimum.schedule.optimiser import optimise
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.oracle.check import find_faults
from sdpverify.oracle.diagram import Diagram

FACTORING = "satyanarayana-chang"


def by_truth_table(system, true, free):
    """The alternating sum over the minor's states."""
    states = (state for state in range(free + 1) if not state & ~free)
    return sum((-1) ** (free ^ s).bit_count() for s in states if system.holds(true | s))


def every_minor(size):
    return [(true, free) for true, free in product(range(1 << size), repeat=2) if not true & free]


def random_network(rng, most_nodes, most_links):
    """It may have loops, parallel and irrelevant links, and terminals that nothing connects."""
    nodes = range(rng.randint(2, most_nodes))
    links = [rng.choices(nodes, k=2) for _ in range(rng.randint(len(nodes), most_links))]
    return sv.from_edges(links, rng.sample(nodes, rng.randint(2, len(nodes))), nodes=nodes)


def shuffled_sets(system, rng):
    names = rng.sample(range(100), len(system.names))
    renamed = dict(zip(system.names, names, strict=True))
    sets = [[renamed[name] for name in system.names_of(each)] for each in minimal_sets(system)]
    return sv.from_sets(rng.sample(sets, len(sets)))


def searched(system):
    return optimise(Incumbent(system, "gsdp", lambda bounds: None), 0, Deadline(900))


@pytest.mark.parametrize("sifted", [False, True])
def test_signed_domination_is_the_alternating_sum_of_the_truth_table(sifted, request):
    if sifted:
        request.getfixturevalue("sifting_at_once")
    rng, found = random.Random(0), set()
    for system in [*random_systems(45), *(random_network(rng, 5, 9) for _ in range(15))]:
        diagram, everything = Diagram(system), (1 << len(system.names)) - 1
        for free in [everything, 0, *(rng.randint(0, everything) for _ in range(10))]:
            true = rng.randint(0, everything) & ~free
            value = signed_domination(diagram, true, free)
            assert value == by_truth_table(system, true, free), system
            found.add((type(system.structure), (value > 0) - (value < 0)))
    assert len(found) == 9  # Each sign, in sets, graphs and gates.


def test_no_minor_proves_more_than_the_exhaustive_minimum():
    rng, attained = random.Random(0), []
    families = [[rng.sample("abcd", rng.choice((2, 2, 3))) for _ in range(5)] for _ in range(60)]
    for system in map(sv.from_sets, [*families, combinations("abcd", 2), combinations("abcd", 3)]):
        diagram, least = Diagram(system), exhaustive_minimum(system, "gsdp")
        best = max(abs(signed_domination(diagram, *each)) for each in every_minor(4))
        assert best <= least
        attained += [best] * (best == least)
    assert {1, 2, 3} <= set(attained)


def test_the_search_finds_the_best_minor_of_small_systems():
    rng, bettered = random.Random(0), 0
    for _ in range(8):
        system = sv.from_sets(rng.sample("abcdef", rng.randint(2, 4)) for _ in range(9))
        diagram = Diagram(system)
        *_, found = better_minors(diagram, 0, 2, 0, Deadline())
        assert found.bound == abs(by_truth_table(system, found.true, found.free))
        assert found.bound == max(abs(by_truth_table(system, *each)) for each in every_minor(6))
        bettered += found.bound > whole_system(diagram).bound
    assert bettered


def test_factoring_has_as_many_terms_as_the_domination():
    rng, counts = random.Random(0), set()
    for _ in range(200):
        system = random_network(rng, 8, 18)
        form = solved(system, FACTORING)
        assert not find_faults(system, form), system
        assert len(form) == whole_system(Diagram(system)).bound, system
        assert len(system.names) > 8 or not table_faults(system, form.terms)
        counts.add(len(form))
    assert {0, 1, 2} < counts and max(counts) > 30


@pytest.mark.parametrize(("name", "count"), [("grid-4x4", 275), ("complete-6", 24), ("bridge", 2)])
def test_the_counts_of_factoring(name, count):
    form = solved(name, FACTORING)
    assert len(form) == count and not find_faults(sv.load_system(name), form)


@pytest.mark.parametrize(
    ("system", "reason"),
    [
        (sv.from_sets(["ab", "bc"]), "given as a graph"),
        (sv.from_gates({"top": ("or", ["a", "b"])}, "top"), "given as a graph"),
        (sv.from_edges([("s", "x", "a", True), ("x", "t", "b", False)], "st"), "work both ways"),
        (sv.from_edges(["sx", "xt"], "st", failing="both"), "nodes never fail"),
    ],
)
def test_factoring_says_where_it_does_not_apply(system, reason):
    with pytest.raises(sv.NotApplicable, match=reason):
        sv.solve(system, FACTORING)
    run = sv.verify([system, "bridge"], FACTORING)
    (skipped,) = run.skipped
    assert reason in skipped.reason and not run.ranking[0].complete


def test_minimize_is_exact_from_a_graph_and_from_its_shuffled_paths():
    rng, counts = random.Random(1), set()
    for _ in range(25):
        graph = random_network(rng, 7, 15)
        counts.add(least := len(solved(graph, FACTORING)))
        for system in (graph, shuffled_sets(graph, rng)):
            bounds = searched(system)
            assert bounds.lower == bounds.upper == least, system
            assert check_certificate(bounds.certificate).bound == least
            assert not find_faults(system, bounds.best)
    assert max(counts) > 10


def test_minimize_starts_from_the_record_and_says_so_unless_it_is_fresh():
    (file,) = records_folder().glob("abraham.*.gsdp.json")
    stored, fresh = (sv.minimize("abraham", "gsdp", fresh=fresh) for fresh in (False, True))
    assert file.name in stored.origin and not fresh.origin
    assert stored.lower == stored.upper == fresh.lower == fresh.upper == 11
    assert sv.recheck(stored.certificate, "abraham", "gsdp").bound == 11


def test_the_command_gives_a_stored_proof_that_a_short_search_would_not_find():
    code, answer = in_process("minimize", "zoo-peer1", "--form", "mvi", "--time", 20)
    assert (code, answer["lower"], answer["upper"]) == (0, 29, 29)
    assert "stored record" in answer["origin"]
    assert not in_process("minimize", "bridge", "--form", "gsdp", "--fresh")[1]["origin"]
