"""The compiled parts of the search, each against plain Python on small inputs."""

import random

import numba
import numpy as np
import pytest
from support import shuffled_copy, solved, table_faults

import sdpverify as sv
from sdpverify.certificates.check import check_certificate
from sdpverify.certificates.term_sweep import some_term_exceeds
from sdpverify.jobs.limits import Deadline
from sdpverify.kernels.runner import KernelRunner
from sdpverify.kernels.term_moves import annealed_region, drawn_cooling
from sdpverify.minimum.kernels import mvi_annealing
from sdpverify.minimum.kernels.compiled import compiled
from sdpverify.minimum.kernels.exact_pricing import best_terms
from sdpverify.minimum.kernels.heuristic_pricing import climb
from sdpverify.minimum.kernels.term_arrays import (
    as_array,
    as_terms,
    costs_of,
    incidence,
    term_sums,
    width_of,
)
from sdpverify.minimum.kernels.term_lists import listed_terms
from sdpverify.minimum.lower.branch_and_bound import BranchAndBound
from sdpverify.minimum.lower.certificate_writing import CertificateWriter
from sdpverify.minimum.lower.minors import MinorPacker
from sdpverify.minimum.lower.sparse_rounds import rising_weights
from sdpverify.minimum.lower.weights import Weights
from sdpverify.minimum.upper.integer_programme import dived, possible_terms
from sdpverify.minimum.upper.neighbourhood_search import NeighbourhoodSearch
from sdpverify.model.contraction import Reduced, contracted
from sdpverify.model.minimal_sets import minimal_sets

FORMS = ["svi", "mvi"]


def started(name, form):
    """A system, its contraction, and a poor form of that."""
    system = sv.load_system(name)
    whole = contracted(minimal_sets(system), form)
    return system, whole, whole.restricted(solved(system, "abraham").terms)


def random_weights(rng, size, grouped):
    reduced = Reduced(
        (1,), tuple(1 if grouped else rng.randint(1, 3) for _ in range(size)), grouped
    )
    states = np.array(rng.sample(range(1, 1 << size, 2), rng.randint(2, 1 << size - 1)))
    return reduced, states, np.array([rng.choice([-9, -5, -2, 1, 3, 8]) for _ in states], float)


def ratios_of(terms, reduced, states, weights):
    return term_sums(incidence(states, terms, len(reduced.sizes)), weights) / costs_of(
        terms, reduced
    )


def test_incidence_agrees_with_the_terms():
    terms, states = listed_terms(5, (0,), True, 5), np.array([*range(32)] * 5)
    starts, rows = incidence(states, terms, 5)
    for term, own in zip(as_terms(terms), np.split(rows, starts[1:-1]), strict=True):
        assert own.tolist() == [i for i, state in enumerate(states) if term.holds(int(state))]


@pytest.mark.parametrize("grouped", [False, True])
def test_pricing_the_checker_and_a_list_of_all_terms_agree(grouped):
    rng = random.Random(0)
    for _ in range(40):
        reduced, states, weights = random_weights(rng, 8, grouped)
        sizes, width = np.array(reduced.sizes, float), width_of(reduced)
        top = ratios_of(listed_terms(8, (1,), grouped, width), reduced, states, weights).max()
        found = best_terms(states, weights, sizes, 1, 0.01, (3, width), 1e9)
        assert found.complete and found.ratios.max(initial=0) == pytest.approx(max(top, 0))
        assert ratios_of(found.terms, reduced, states, weights) == pytest.approx(found.ratios)
        unit = int(sizes.prod())
        whole = {int(s): int(w) * unit for s, w in zip(states, weights, strict=True)}
        for scale in (round(top * unit), round(top * unit) - 1) if top > 1 else ():
            exceeds = some_term_exceeds([1], reduced.sizes, whole, scale, grouped)
            assert exceeds == (scale < round(top * unit))


@pytest.mark.parametrize("grouped", [False, True])
def test_climbing_never_descends(grouped):
    rng = random.Random(0)
    for _ in range(10):
        reduced, states, weights = random_weights(rng, 6, grouped)
        terms = listed_terms(6, (1,), grouped, width_of(reduced)).copy()
        before = ratios_of(terms, reduced, states, weights)
        no_kicks = np.full((len(terms), 1), -1)
        after = climb(states, weights, np.array(reduced.sizes, float), 1, terms, no_kicks)
        assert after == pytest.approx(ratios_of(terms, reduced, states, weights))
        assert (after >= before - 1e-9).all() and (after > before).any()
        assert all(t.true & 1 and t.mentions() == t.support().bit_count() for t in as_terms(terms))


def annealed(start, reduced, draw, seed):
    terms = as_array(start, reduced)
    if reduced.grouped:
        return mvi_annealing.annealed(terms, len(reduced.sizes), draw, 700_000, seed)
    cooling = drawn_cooling(1, draw)
    cubes = annealed_region(
        terms.tolist(), reduced.sizes, KernelRunner(True), cooling, 3_000_000, seed
    )
    return np.array(cubes)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("draw", [0.7, 10])
def test_annealing_keeps_a_partition_however_hot(form, draw):
    for seed, name in enumerate(["arpanet-modified", "ladder-3", "disjoint-3x3"]):
        system, whole, start = started(name, form)
        found = annealed(start, whole.reduced, draw, seed)
        terms = list(whole.expanded(as_terms(found)))
        assert not table_faults(system, terms)
        assert len(terms) == whole.reduced.cost(as_terms(found)) <= whole.reduced.cost(start)
        assert draw > 1 or name != "arpanet-modified" or len(terms) < len(start)


@pytest.mark.parametrize("form", FORMS)
def test_regions_are_solved_exactly(form):
    system, whole, start = started("ladder-3", form)
    search = NeighbourhoodSearch(
        whole.reduced, whole.restricted(solved(system, "factoring").terms), 0
    )
    assert search.cost > whole.reduced.cost(start)
    for _ in range(3):
        search.resolve_region(Deadline())
    assert search.cost <= whole.reduced.cost(start)
    assert not table_faults(system, list(whole.expanded(search.best)))


def test_diving_finds_what_no_order_reaches():
    system, whole, start = started("disjoint-3x3", "svi")
    *_, weights = rising_weights(whole.reduced, lambda: start, 0, Deadline())
    terms = possible_terms(whole.reduced, weights, 13)
    form = list(whole.expanded(as_terms(dived(whole.reduced, weights, terms, 0, Deadline()))))
    assert len(form) == weights.bound == 10 and not table_faults(system, form)


def test_branching_proves_what_weights_cannot():
    system = shuffled_copy(sv.load_system("traldi-3.5-5"), 0)
    whole = contracted(minimal_sets(system), "mvi")
    cases = BranchAndBound(whole.reduced, Weights({}, 1)).proof(11, Deadline())
    certificate = CertificateWriter(system, "mvi", minimal_sets(system)).branches(11, whole, cases)
    assert check_certificate(certificate).bound == 11


def test_the_sparse_programme_works_inside_minors():
    system = sv.load_system("ladder-6")
    sets = minimal_sets(system)
    *_, (bound, minors) = MinorPacker(sets, "svi").packings(8, 62, 0, Deadline())
    certificate = CertificateWriter(system, "svi", sets).minors(bound, minors)
    assert (
        certificate["method"] == "packed"
        and 2 * len(sets) < check_certificate(certificate).bound <= 305
    )


def test_code_compiles_where_no_cache_can_be_written(monkeypatch):
    monkeypatch.setattr(numba.core.caching.CacheImpl, "_locator_classes", [])

    def double(number):
        return 2 * number

    with pytest.raises(RuntimeError):
        numba.njit(cache=True)(double)
    assert compiled(double)(4) == 8
