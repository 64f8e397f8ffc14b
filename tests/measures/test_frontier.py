"""The frontier method, against brute force and the BDD."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sdpverify as sv
from sdpverify.errors import TooLarge
from sdpverify.jobs.limits import Limits
from sdpverify.measures import frontier, word_weights
from sdpverify.measures.exact_values import measured, unreduced_probability
from sdpverify.measures.link_order import link_order
from sdpverify.measures.network_method import by_frontier
from sdpverify.measures.sweep import steps_along
from sdpverify.oracle.bdd_measures import Weights, counts_by_size
from sdpverify.oracle.diagram import Diagram

CHANCES = st.sampled_from([0, 1, *map(Fraction, ("1/2", "0.9", "1/3", "0.75", 1e-30, 0.123))])


@st.composite
def networks(draw, most_nodes, most_links):
    """With loops, parallel and perfect links, failing nodes, and parts that hang loose."""
    nodes = st.integers(0, draw(st.integers(2, most_nodes)) - 1)
    links = draw(st.lists(st.tuples(nodes, nodes), min_size=3, max_size=most_links))
    some = draw(st.lists(nodes, min_size=2, unique=True))
    system = sv.from_edges(
        links,
        draw(st.sampled_from([some, some[:2], "all"])),
        nodes=some,
        failing=draw(st.sampled_from(["links", "links", "both", "nodes"])),
        perfect_nodes=draw(st.lists(st.sampled_from(some))),
        perfect_links=draw(st.sets(st.integers(0, most_links), max_size=2)),
    )
    return system, [Fraction(draw(CHANCES)) for _ in system.names]


def solved(system, probabilities, links=None):
    graph = system.structure
    return frontier.Frontier(list(steps_along(graph, links or link_order(graph))), probabilities)


@settings(max_examples=120)
@given(networks(4, 6), st.randoms())
def test_every_measure_is_that_of_brute_force_in_any_order(drawn, rng):
    system, probabilities = drawn
    links = [link for link in system.structure.links if link.tail != link.head]
    found = solved(system, probabilities, rng.sample(links, len(links)))
    states = list(filter(system.holds, range(1 << len(probabilities))))

    def chance(ps):
        return sum(math.prod(p if s >> i & 1 else 1 - p for i, p in enumerate(ps)) for s in states)

    assert found.probability == chance(probabilities)
    sizes = list(map(int.bit_count, states))
    assert found.counts_by_size() == [sizes.count(k) for k in range(len(probabilities) + 1)]
    for i, derivative in list(enumerate(found.derivatives()))[::2]:
        low, high = (chance([*probabilities[:i], x, *probabilities[i + 1 :]]) for x in (0, 1))
        assert derivative == high - low


@settings(max_examples=100)
@given(networks(10, 24))
def test_every_measure_is_that_of_the_bdd(drawn):
    system, probabilities = drawn
    found, diagram = solved(system, probabilities), Diagram(system)
    weights = Weights.of_probabilities(diagram, diagram.root, probabilities)
    assert (found.probability, found.derivatives()) == (weights.probability, weights.derivatives())
    assert found.counts_by_size() == counts_by_size(diagram)


def test_states_too_wide_for_one_word_are_still_told_apart():
    """All links from the source go first, so 25 nodes are in play. Few of those links can fail."""
    fan = [("s", i) for i in range(24)] + [(i, i + 1) for i in range(23)] + [(23, "t")]
    system = sv.from_edges(fan, ["s", 5, "t"], perfect_links=range(4, 20))
    probabilities = [Fraction(i + 1, 40) for i in range(len(system.names))]
    found = solved(system, probabilities, system.structure.links)
    assert found.probability == unreduced_probability(system, probabilities)


@pytest.mark.parametrize("denominator", [2, 10, 1000, 2**24 + 1, 2**40])
def test_weights_in_machine_words_carry_exactly(denominator):
    rng = random.Random(denominator)
    for system in (sv.load_system("grid-4x25"), sv.from_edges(combinations(range(8), 2), "all")):
        chances = [Fraction(rng.randrange(1, denominator), denominator) for _ in system.names]
        assert solved(system, chances).probability == unreduced_probability(system, chances)


def test_sums_too_large_for_machine_words_fall_back_on_long_integers(monkeypatch):
    monkeypatch.setattr(word_weights, "_BITS_FOR_SUMS", 0)
    system = sv.load_system("grid-5x5")
    chances = [Fraction(9, 10)] * len(system.names)
    found = solved(system, chances)
    with pytest.raises(OverflowError):
        found._forwards_in_words()
    assert found.probability == unreduced_probability(system, chances)


def complete_graph_connected(size, q):
    """Gilbert's recursion (1959), on the size of one node's component."""
    chances = {1: Fraction(1)}
    for n in range(2, size + 1):
        parted = (math.comb(n - 1, k - 1) * chances[k] * q ** (k * (n - k)) for k in range(1, n))
        chances[n] = 1 - sum(parted)
    return chances[size]


def test_the_command_gives_known_values_beyond_the_reach_of_the_bdd():
    grid = sv.reliability("grid-9x9", p="0.9").reliability
    assert float(grid) == pytest.approx(0.975661578356348, abs=1e-15)  # As from graphillion.
    complete = sv.from_edges(combinations(range(11), 2), "all")
    found = sv.reliability(complete, q="0.3", polynomial=True, importance=True)
    assert found.reliability == complete_graph_connected(11, Fraction("0.3"))
    assert found.working_states[9:11] == (0, 11**9)  # Cayley's count of the spanning trees.
    slope = sum(k * c * Fraction("0.7") ** (k - 1) for k, c in enumerate(found.polynomial))
    assert set(found.importance.values()) == {slope / 55}


@pytest.mark.parametrize(
    "graph", [networkx.grid_2d_graph(7, 12), networkx.hexagonal_lattice_graph(5, 8)]
)
def test_a_shuffled_network_needs_as_few_states_and_a_renamed_one_hardly_more(graph):
    def states(links, name=str):
        ends = map(name, (min(graph), max(graph)))
        system = sv.from_edges([tuple(map(name, link)) for link in links], ends)
        return sum(by_frontier(system, [Fraction(1, 2)] * len(links))._states)

    links, rng = list(graph.edges), random.Random(0)
    names = dict(zip(graph, rng.sample(range(len(graph)), len(graph)), strict=True))
    assert states([link[::-1] for link in rng.sample(links, len(links))]) == states(links)
    assert states(links, names.get) < 2 * states(links)


def test_the_bdd_keeps_what_the_frontier_method_cannot_do_or_does_worse():
    pairs = list(combinations(range(9), 2))
    plain = sv.from_edges(pairs, [0, 8])
    first, *others = plain.structure.links
    twice = replace(plain.structure, links=(first._replace(component=1), *others))
    for system, is_fit in (
        (plain, True),
        (sv.from_edges([(*pair, None, pair == (3, 4)) for pair in pairs], [0, 8]), False),
        (replace(plain, structure=twice), False),
        (sv.from_edges(combinations(range(30), 2), [0, 8], failing="nodes"), False),
        (sv.from_edges(pairs, [20, 8], nodes=[20]), False),
    ):
        assert bool(by_frontier(system, [Fraction(1, 2)] * len(system.names))) == is_fit


@pytest.mark.parametrize("asked", [(True, False, False), (False, True, False)])
def test_a_measure_that_cannot_fit_is_refused_before_it_starts(asked, monkeypatch):
    for measure in ("derivatives", "counts_by_size"):
        monkeypatch.delattr(frontier.Frontier, measure)
    system = sv.load_system("grid-8x8")
    for limits, cause in ((Limits(60, 1), "need about"), (Limits(1e-3), "take about")):
        with pytest.raises(TooLarge, match=cause):
            measured(system, None, [Fraction(9, 10)] * len(system.names), *asked, limits)


def test_what_is_too_wide_is_undecided_with_bounds():
    found = sv.reliability("complete-24", p="0.5", memory=150)
    assert (found.verdict, found.reliability) == ("undecided", None) and "150 MB" in found.note
    assert 0.9 < found.bounds[0] <= found.bounds[1] < 1
