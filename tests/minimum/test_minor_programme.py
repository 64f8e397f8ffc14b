"""The programme whose rows are minors, and its checker, against lists of all terms and states."""

import random
from contextlib import contextmanager

import numpy as np
import pytest
from brute_force import exhaustive_minimum
from support import in_process, random_systems, solved

import sdpverify as sv
from sdpverify.certificates.check import check_certificate
from sdpverify.certificates.minor_weights import proved_by_minors
from sdpverify.certificates.weights import Refused
from sdpverify.errors import TooLarge
from sdpverify.jobs.limits import Deadline
from sdpverify.jobs.worker import watcher
from sdpverify.minimum.kernels import climbing, tables
from sdpverify.minimum.kernels.exact_pricing import heavy_terms, term_count
from sdpverify.minimum.kernels.term_arrays import (
    as_terms,
    costs_of,
    incidence,
    planes_of,
    term_sums,
    width_of,
)
from sdpverify.minimum.kernels.term_lists import listed_terms
from sdpverify.minimum.lower import minor_lp
from sdpverify.minimum.lower.certificate_writing import CertificateWriter
from sdpverify.minimum.lower.minor_rounds import rising_weights
from sdpverify.minimum.lower.weights import Minor
from sdpverify.minimum.records import quick_bounds
from sdpverify.model.bits import scatter
from sdpverify.model.contraction import Reduced, contracted
from sdpverify.model.families import minimal_by_size
from sdpverify.model.minimal_sets import minimal_sets

BOTH = pytest.mark.parametrize("grouped", [False, True], ids=["svi", "mvi"])


class Drawn:
    """A random system, all its terms, and random weights on its minors."""

    def __init__(self, seed, size, grouped, largest=9):
        rng, self.size = random.Random(seed), size
        sets = tuple(minimal_by_size({rng.randrange(1, 1 << size) for _ in range(4)}))
        sets = (1,) if size == 10 else sets  # Nine false names: more than the MVI kernel pools.
        sizes = tuple(1 if grouped else rng.randint(1, 3) for _ in range(size))
        self.reduced, self.inside = Reduced(sets, sizes, grouped), tables.truth_table([*sets], size)
        self.terms = listed_terms(size, sets, grouped, width_of(self.reduced)).copy()
        self.digits = np.unique(
            np.array([rng.choices([0, 1, 1, 2], k=size) for _ in range(30)]), axis=0
        )
        self.true, self.free = ((self.digits == role) @ (1 << np.arange(size)) for role in (1, 2))
        self.weights = np.array([rng.randint(-largest, largest) for _ in self.true])

    def by_state(self):
        """From the definition: a minus sign for each free name that is false."""
        states = np.arange(1 << self.size)[:, None]
        signs = 1 - 2 * (np.bitwise_count(self.free & ~states) & 1).astype(int)
        return (signs * (states & ~self.free == self.true)) @ self.weights * self.inside

    def weigh(self, terms, by_state=None):
        listed = incidence(np.arange(1 << self.size), np.ascontiguousarray(terms), self.size)
        return term_sums(listed, 1.0 * (self.by_state() if by_state is None else by_state))


@BOTH
def test_signed_dominations_are_sums_over_states(grouped):
    for seed in range(10):
        drawn = Drawn(seed, 6, grouped)
        table = tables.state_weights(drawn.true, drawn.free, drawn.weights, drawn.inside)
        assert (table == drawn.by_state()).all()
        listed = incidence(drawn.true, drawn.terms, 6, drawn.free)
        by_minor = term_sums(listed, 1.0 * np.append(drawn.weights, -drawn.weights))
        assert (by_minor == drawn.weigh(drawn.terms)).all()
        assert term_count(drawn.reduced) == len(drawn.terms)


@BOTH
def test_exact_pricing_finds_the_largest_excess_at_each_least_state(grouped):
    for seed, size in enumerate([1, 2, 3, 5, 7, 8, 9, 10]):
        drawn = Drawn(seed, size, grouped)
        table = drawn.by_state().astype(np.int32)
        terms, by_term, by_state = heavy_terms(drawn.reduced, drawn.inside, table, 5)
        expected = np.zeros(1 << size)
        excesses = drawn.weigh(drawn.terms) - 5 * costs_of(drawn.terms, drawn.reduced)
        np.maximum.at(expected, drawn.terms[:, 0], excesses)
        assert (by_state == expected).all() and by_term.max(initial=0) == expected.max()
        assert (drawn.weigh(terms) - 5 * costs_of(terms, drawn.reduced) == by_term).all()


@BOTH
@pytest.mark.parametrize("largest", [9, 1 << 40])
def test_the_checker_takes_just_the_scales_that_no_term_exceeds(grouped, largest, monkeypatch):
    monkeypatch.setattr("sdpverify.certificates.minor_weights._BATCH_CELLS", 16)
    for seed in range(25):
        drawn = Drawn(seed, size := 3 + seed % 6, grouped, largest)
        renamings = [list(range(size)), random.Random(seed).sample(range(size), size)]
        numbers = (drawn.digits @ 3 ** np.arange(size)).tolist()
        weights, by_state = (
            dict(zip(numbers, drawn.weights.tolist(), strict=True)),
            drawn.by_state(),
        )
        drawn.true, drawn.free = (
            np.array([scatter(int(mask), renamings[1]) for mask in each])
            for each in (drawn.true, drawn.free)
        )
        by_state += drawn.by_state()
        ratios = drawn.weigh(drawn.terms, by_state) / costs_of(drawn.terms, drawn.reduced)
        scale = max(int(np.ceil(ratios.max())), 1)
        bound = proved_by_minors(drawn.reduced, weights, renamings, scale)
        assert bound == max(0, -(-int(by_state.sum()) // scale))
        with pytest.raises(Refused):
            proved_by_minors(drawn.reduced, weights, renamings, scale - 1)


def roles(drawn):
    everything, (true, false) = (1 << drawn.size) - 1, drawn.terms.T
    terms = np.column_stack([false, true, everything ^ true ^ false])
    return terms, np.column_stack([drawn.true, everything ^ drawn.true ^ drawn.free, drawn.free])


def climbed(drawn, walkers, are_terms, items, weights):
    slope = items, planes_of(list(items.T), drawn.size), weights.astype(np.float32)
    return climbing.climb(
        walkers, are_terms, *slope, np.array(drawn.reduced.sizes, float), drawn.inside, 9
    )


@BOTH
def test_terms_climb_and_stay_within_the_system(grouped):
    for seed in range(10):
        drawn = Drawn(seed, 6, grouped)
        before = drawn.weigh(drawn.terms) / costs_of(drawn.terms, drawn.reduced)
        if grouped:
            table, terms = tables.product_weights(drawn.by_state().astype(np.int32)), drawn.terms
            after = climbing.climb_grouped(terms, np.zeros(len(terms), int), table, drawn.inside, 6)
        else:
            walkers, minors = roles(drawn)
            after, terms = climbed(drawn, walkers, True, minors, drawn.weights), walkers[:, [1, 0]]
        assert after == pytest.approx(drawn.weigh(terms) / costs_of(terms, drawn.reduced), abs=1e-4)
        assert (after >= before - 1e-4).all() and (after > before + 1e-4).any()
        assert drawn.inside[terms[:, 0]].all()
        assert all(term.mentions() == term.support().bit_count() for term in as_terms(terms))


def test_minors_climb_to_larger_residuals():
    for seed in range(10):
        drawn = Drawn(seed, 6, grouped=False)
        terms, minors = roles(drawn)
        shares = np.random.default_rng(seed).integers(-3, 4, len(terms))

        def residuals(minors, drawn=drawn, shares=shares):
            starts, rows = incidence(minors[:, 0], drawn.terms, 6, minors[:, 2])
            sums = np.bincount(rows, np.repeat(shares, np.diff(starts)), 2 * len(minors))
            return abs(sums[: len(minors)] - sums[len(minors) :])

        before, after = residuals(minors), climbed(drawn, minors, False, terms, shares)
        assert after == pytest.approx(residuals(minors))
        assert (after >= before).all() and (after > before).any()


def proved_bounds(system, form):
    """Each bound that the programme gives from a poor form, once the checker has taken it."""
    sets = minimal_sets(system)
    whole, writer = contracted(sets, form), CertificateWriter(system, form, sets)
    start, bounds = whole.restricted(solved(system, "enumeration").terms), [len(sets)]
    for weights in rising_weights(whole.reduced, lambda: start, 0, Deadline()) if sets[1:] else ():
        certificate = writer.minors(weights.bound, [Minor(whole.common, whole.classes, weights)])
        assert certificate["format"] == "sdpverify-bound/6"
        bounds.append(check_certificate(certificate).bound)
    return bounds


@pytest.mark.parametrize("form", ["svi", "mvi"])
def test_no_bound_is_above_the_minimum(form, monkeypatch):
    monkeypatch.setattr(minor_lp, "LISTED_CLASSES", 0)
    for sets in ("ab cd", "ab ac bc", "ab bc cd", "ab bc cd ad", "a bc bd", "abc ad bd", "ab cde"):
        system = sv.from_sets(sets.split())
        assert max(proved_bounds(system, form)) == exhaustive_minimum(system, form), sets
    gaps = []
    for system in (each for each in random_systems(9) if len(each.names) <= 9):
        gaps.append(quick_bounds(system, form, repr).upper - max(proved_bounds(system, form)))
    assert len(gaps) > 2 and min(gaps) == 0 and sum(gaps) <= 2


def test_a_proof_that_cannot_fit_the_time_is_not_begun():
    whole = contracted(minimal_sets(sv.load_system("polska")), "mvi")
    with pytest.raises(TooLarge, match="too many possible terms"):
        next(rising_weights(whole.reduced, list, 0, Deadline(5)))


def test_an_interrupted_search_keeps_its_best_bound(tmp_path, monkeypatch):
    def press_ctrl_c(status):
        if status.startswith("running"):
            raise KeyboardInterrupt

    @contextmanager
    def watching():
        token = watcher.set(press_ctrl_c)
        try:
            yield
        finally:
            watcher.reset(token)

    monkeypatch.setattr("sdpverify.cli.commands.minimize.status_line", watching)
    file = tmp_path / "bound.json"
    code, found = in_process(
        "minimize", "zoo-quest", "--form", "mvi", "--fresh", "--certificate", file
    )
    assert (code, found["note"]) == (130, "it was interrupted")
    assert sv.recheck(file, "zoo-quest").bound == found["lower"] > 387  # Its number of paths.
