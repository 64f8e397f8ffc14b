"""``search-svi``, ``search-mvi`` and ``split-merge``, and the kernels that they run on."""

import math
import random
import subprocess
import sys
from importlib import import_module

import pytest
from support import random_systems, solved, table_faults

import sdpverify as sv
from sdpverify.kernels.arithmetic import CERTAIN, boltzmann_weight, random_below, scrambled, seeded
from sdpverify.kernels.runner import KernelRunner
from sdpverify.model.contraction import contracted
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.oracle.check import find_faults
from sdpverify.registry import generate

order_annealing = import_module("sdpverify.algorithms.machinery.order_annealing")
term_annealing = import_module("sdpverify.algorithms.machinery.term_annealing")
split_merge = import_module("sdpverify.algorithms.split_merge")


def random_family(seed, names, count, sizes):
    rng = random.Random(seed)
    return sv.from_sets(rng.sample(range(names), rng.choice(sizes)) for _ in range(count))


def proved_count(system, algorithm, **settings):
    system = sv.load_system(system)
    form = solved(system, algorithm, **settings)
    assert not find_faults(system, form)
    return len(form)


@pytest.mark.parametrize("form", ["svi", "mvi"])
@pytest.mark.parametrize("spare", [16, 1])
def test_the_counted_size_is_that_of_the_form_written(form, spare, monkeypatch):
    """The sizes are updated move by move, so this checks the remainders that the moves keep."""
    monkeypatch.setattr(order_annealing, "_SPARE_REMAINDERS", spare)
    monkeypatch.setattr(order_annealing, "_MOST_PIVOTS", 2)  # More would count it all afresh.
    monkeypatch.setattr(order_annealing, "_HOTTEST", 20)
    families = [random_family(seed, 10, 14, (2, 3, 4)) for seed in range(12)]
    for seed, system in enumerate([*families, *random_systems(12)]):
        sets = minimal_sets(system)
        annealer = order_annealing.OrderAnnealer(
            sets, form == "mvi", KernelRunner(False), 15_000, seed
        )
        terms = list(annealer.terms())
        assert annealer.size == len(terms) and not table_faults(system, terms)


@pytest.mark.parametrize("form", ["svi", "mvi"])
def test_compiled_code_and_python_anneal_the_order_alike(form):
    widest = random_family(0, 62, 60, (5, 6, 7)).structure.sets[:12]
    for sets in (minimal_sets(sv.load_system("polska")), [*widest, 3 << 60]):
        plain, compiled = (
            order_annealing.OrderAnnealer(sets, form == "mvi", KernelRunner(flag), 100_000, 5)
            for flag in (False, True)
        )
        assert plain.size == compiled.size
        assert plain.size > 50_000 or list(plain.terms()) == list(compiled.terms())


def test_compiled_code_and_python_anneal_the_terms_alike():
    system = sv.load_system("arpanet19728")
    whole = contracted(minimal_sets(system), "svi")
    start = whole.restricted(solved(system, "factoring").terms)
    plain, compiled = (
        term_annealing.annealed_form(start, whole.reduced, KernelRunner(flag), 400_000, 5)
        for flag in (False, True)
    )
    assert plain == compiled and whole.reduced.cost(plain) < whole.reduced.cost(start)


def test_a_seed_and_an_effort_give_the_same_form_on_any_machine():
    """These are what one machine gave. Only a change to the search may change them."""
    counts = [len(solved("grid-4x4", "search-mvi", effort=0.01, seed=seed)) for seed in (0, 1)]
    assert counts == [1581, 1570]


def test_weights_and_random_numbers_are_what_they_stand_for():
    for rise in (0, 0.3, 1, 2.5, 7):
        assert boltzmann_weight(rise, 1.3) / CERTAIN == pytest.approx(math.exp(-rise / 1.3), 0.07)
    assert boltzmann_weight(1e18, 0.1) == 0
    state = [seeded(-(10**30))]
    draws = [random_below(state, 4) for _ in range(8000)]
    pairs = list(zip(draws[::2], draws[1::2], strict=True))
    assert all(200 < pairs.count((a, b)) < 300 for a in range(4) for b in range(4))


def test_an_effort_beyond_a_machine_word_ends_once_each_set_has_one_term():
    assert proved_count("disjoint-3x3", "search-mvi", effort=1e30) == 3


def test_wide_masks_have_distinct_hashes():
    masks = [pattern << shift for pattern in (1, 3, 5) for shift in range(400)]
    assert len(set(map(scrambled, masks))) == len(masks)


def test_small_systems_do_not_load_numba():
    code = """import sys, sdpverify
from sdpverify.registry import terms_of
for name in ("abraham", "4-out-of-8", "disjoint-3x3"):
    for algorithm in ("search-svi", "search-mvi", "split-merge"):
        assert terms_of(algorithm, sdpverify.load_system(name))
assert "numba" not in sys.modules"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_more_classes_than_a_word_has_bits():
    """Abraham's system, whose minimum is 35, beside 70 components that each suffice."""
    abraham = sv.load_system("abraham")
    sets = [[f"z{name}" for name in abraham.names_of(each)] for each in minimal_sets(abraham)]
    system = sv.from_sets([*sets, *([f"x{i}"] for i in range(70))])
    assert len(contracted(minimal_sets(system), "mvi").classes) == 82
    assert proved_count(system, "search-mvi", effort=0.3) <= 70 + 36
    assert proved_count(system, "search-svi", effort=0.3) <= 70 + 55


def test_long_series_classes_need_no_wide_words():
    ladder = sv.load_system("ladder-4")
    sets = [
        [f"{n}_{i}" for n in ladder.names_of(s) for i in range(9)] for s in minimal_sets(ladder)
    ]
    assert proved_count(sv.from_sets(sets), "search-mvi") == 24


def test_the_searches_on_a_network_of_middle_size():
    assert proved_count("nobel-germany", "search-mvi", effort=0.2) <= 580
    assert proved_count("nobel-germany", "search-svi", effort=0.2) <= 1540


def test_search_svi_starts_from_split_merge_where_that_is_shorter():
    system = sv.load_system("grid-4x4")
    by_order = order_annealing.OrderAnnealer(minimal_sets(system), False, KernelRunner(False), 0, 0)
    merged = proved_count(system, "split-merge", effort=0)
    assert proved_count(system, "search-svi", effort=0) <= merged < by_order.size


@pytest.mark.parametrize(("name", "by_sets"), [("disjoint-3x3", 13), ("balan-traldi-6.2-2", 143)])
def test_search_svi_profits_from_series_classes(name, by_sets):
    found = sv.solve(name, "search-svi")
    assert found.verdict == "correct" and len(found.form) < 0.9 * by_sets


def test_split_merge_writes_a_term_of_both_halves_once():
    system = sv.from_sets(["ab", "cd", "ce"])
    assert proved_count(system, "split-merge") < proved_count(system, "factoring")


def test_rollouts_shorten_the_form_as_far_as_the_effort_goes():
    counts = [proved_count("grid-4x4", "split-merge", effort=effort) for effort in (0, 0.005, 1)]
    assert counts[0] > counts[1] > counts[2] <= 3200


def test_split_merge_keeps_its_memo_within_the_bound(monkeypatch):
    ample, remember, held = solved("polska", "split-merge"), split_merge._Splitter._remember, []

    def watched(splitter, key, cubes):
        remember(splitter, key, cubes)
        held.append(sum(map(len, splitter._memo.values())))

    monkeypatch.setattr(split_merge._Splitter, "_remember", watched)
    solved("polska", "split-merge")
    assert max(held) > 5000
    held.clear()
    monkeypatch.setattr(split_merge, "_MOST_REMEMBERED", 5000)
    assert solved("polska", "split-merge") == ample and max(held) <= 5000


def test_a_form_too_long_to_hold_is_refused_or_streamed(monkeypatch):
    monkeypatch.setattr(split_merge, "MOST_TERMS", 100)
    with pytest.raises(sv.TooLarge):
        solved("polska", "split-merge")
    assert proved_count("disjoint-5x3", "search-svi") <= 121
    terms = generate("search-svi", sv.load_system("disjoint-40x3"))
    assert next(iter(terms)).true.bit_count() == 3
