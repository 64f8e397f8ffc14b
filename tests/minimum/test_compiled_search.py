"""The compiled parts of the search, each against plain Python on small inputs."""

import numba
import numpy as np
import pytest
from support import shuffled_copy, solved, table_faults

import sdpverify as sv
from sdpverify.certificates.check import check_certificate
from sdpverify.jobs.limits import Deadline
from sdpverify.kernels.runner import KernelRunner
from sdpverify.kernels.term_moves import annealed_region, drawn_cooling
from sdpverify.minimum.kernels import mvi_annealing
from sdpverify.minimum.kernels.compiled import compiled
from sdpverify.minimum.kernels.term_arrays import (
    as_array,
    as_terms,
    incidence,
)
from sdpverify.minimum.kernels.term_lists import listed_terms
from sdpverify.minimum.lower.branch_and_bound import BranchAndBound
from sdpverify.minimum.lower.certificate_writing import CertificateWriter
from sdpverify.minimum.lower.minor_rounds import rising_weights
from sdpverify.minimum.lower.minors import MinorPacker
from sdpverify.minimum.lower.weights import Weights
from sdpverify.minimum.upper.integer_programme import dived, possible_terms
from sdpverify.minimum.upper.neighbourhood_search import NeighbourhoodSearch
from sdpverify.model.contraction import contracted
from sdpverify.model.minimal_sets import minimal_sets

FORMS = ["svi", "mvi"]


def started(name, form):
    """A system, its contraction, and a poor form of that."""
    system = sv.load_system(name)
    whole = contracted(minimal_sets(system), form)
    return system, whole, whole.restricted(solved(system, "abraham").terms)


def test_incidence_agrees_with_the_terms():
    terms, states = listed_terms(5, (0,), True, 5), np.array([*range(32)] * 5)
    starts, rows = incidence(states, terms, 5)
    for term, own in zip(as_terms(terms), np.split(rows, starts[1:-1]), strict=True):
        assert own.tolist() == [i for i, state in enumerate(states) if term.holds(int(state))]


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


def test_the_programme_works_inside_minors():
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


@pytest.mark.parametrize("damage", ["cut index", "cut code", "flipped bit", "full disk"])
def test_a_fault_of_the_cache_costs_one_compilation(damage, tmp_path, monkeypatch):
    from sdpverify.kernels.compiled import cached_jit

    def triple(number):
        return 3 * number

    def is_from_the_cache():
        compiled = cached_jit(triple)
        assert compiled(5) == 15
        return bool(compiled.stats.cache_hits)

    def no_room(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    if damage == "full disk":
        with monkeypatch.context() as full:
            full.setattr(numba.core.caching.IndexDataCacheFile, "_save_data", no_room)
            assert not is_from_the_cache()
    else:
        assert not is_from_the_cache()
        (file,) = tmp_path.rglob("*.nbi" if damage == "cut index" else "*.nbc")
        data = bytearray(file.read_bytes())
        data[len(data) // 2] ^= 1
        file.write_bytes(data if damage == "flipped bit" else data[: len(data) // 2])
    assert [is_from_the_cache(), is_from_the_cache()] == [False, True]
