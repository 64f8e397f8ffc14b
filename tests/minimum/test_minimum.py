import json
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
from brute_force import exhaustive_minimum
from support import random_systems, run, run_json, solved, table_faults

import sdpverify as sv
from sdpverify.certificates.check import check_certificate
from sdpverify.certificates.record import check_record
from sdpverify.jobs.limits import Deadline
from sdpverify.minimum.bounds import distance_text
from sdpverify.minimum.lower.certificate_writing import CertificateWriter
from sdpverify.minimum.lower.dense_lp import DenseLp
from sdpverify.minimum.lower.minors import MinorPacker
from sdpverify.minimum.lower.symmetry import orbits, subgroup
from sdpverify.minimum.records import quick_bounds
from sdpverify.minimum.schedule.incumbent import Incumbent
from sdpverify.minimum.schedule.optimiser import optimise
from sdpverify.model.minimal_sets import minimal_sets


def ignore(_bounds):
    pass


def searched(system, form):
    """What ``minimize`` does, without a process of its own."""
    return optimise(Incumbent(system, form, ignore), 0, Deadline(900))


def monotone_functions(size):
    subsets = [frozenset(c) for k in range(size + 1) for c in combinations("abcd"[:size], k)]
    families = [[]]
    for members in subsets:
        families += [[*f, members] for f in families if not any(other < members for other in f)]
    return list(map(sv.from_sets, families))


@pytest.mark.parametrize("form", ["svi", "mvi", "gsdp"])
def test_agrees_with_exhaustive_search_on_all_functions_of_four_variables(form):
    systems = monotone_functions(4)
    assert len(systems) == 168
    for system in systems:
        bounds = searched(system, form)
        assert bounds.lower == bounds.upper == exhaustive_minimum(system, form), system
        assert not table_faults(system, bounds.best.terms)
        assert check_certificate(bounds.certificate).bound == bounds.lower


@pytest.mark.parametrize(
    ("system", "form", "least"),
    [
        ("bridge", "svi", 5),
        ("bridge", "mvi", 4),
        ("bridge", "gsdp", 2),
        ("arpanet-modified", "svi", 20),
        ("arpanet-modified", "mvi", 15),
        ("disjoint-3x3", "svi", 10),
        ("disjoint-3x30", "mvi", 3),
        ("disjoint-6x4", "gsdp", 1),
        ("abraham", "svi", 53),
        ("grid-3x3", "mvi", 18),
        ("balan-traldi-6.2-2", "svi", 96),
        pytest.param("ladder-5", "svi", 116, marks=pytest.mark.slow),
        pytest.param("ladder-6", "svi", 305, marks=pytest.mark.slow),
        pytest.param("abraham", "mvi", 35, marks=pytest.mark.slow),
    ],
)
def test_minima_from_nothing(system, form, least):
    system = sv.load_system(system)
    bounds = searched(system, form)
    assert bounds.lower == bounds.upper == least
    assert check_record(bounds.certificate, system, form).lower == least


def test_integer_search_finds_what_no_order_reaches():
    system = sv.load_system("disjoint-3x3")
    by_order = solved(system, "abraham").terms
    programme = DenseLp(minimal_sets(system), False, by_order)
    programme.close(Deadline())
    assert (len(by_order), programme.weights.bound, len(programme.best)) == (13, 10, 10)
    assert not table_faults(system, programme.best)


@pytest.mark.parametrize(
    ("form", "least"), [("svi", 54), pytest.param("mvi", 35, marks=pytest.mark.slow)]
)
def test_smaller_paths_first_is_labelled_as_a_class(form, least):
    bounds = sv.minimize("abraham", form, smaller_first=True)
    assert (bounds.lower, bounds.upper, bounds.certificate) == (least, least, None)
    assert "smaller sets first" in bounds.constraint


@pytest.mark.parametrize(
    ("name", "count"), [("bridge", 14), ("4-out-of-8", 9), ("disjoint-3x3", 20)]
)
def test_symmetries_are_found(name, count):
    system = sv.load_system(name)
    inside = np.array(list(map(system.holds, range(1 << len(system.names)))))
    leaders = orbits(len(system.names), minimal_sets(system))
    assert len(set(leaders)) == count and (inside[leaders] == inside).all()


def test_a_group_of_symmetries_is_closed_and_keeps_the_sizes():
    sets = [1, 2, 4, 8, 16]
    assert len(subgroup(sets, [1] * 5, 200)) == 120
    assert len(subgroup(sets, [1, 2, 1, 2, 1], 200)) == 12
    group = subgroup(sets, [1] * 5, 100)
    assert len(group) == 24
    assert {tuple(one[i] for i in other) for one in group for other in group} == set(group)


def test_a_hidden_read_once_function_is_one_term():
    gates = {"top": ("or", ["l", "r", "m"]), "l": ("and", ["a", "c"]), "r": ("and", ["b", "c"])}
    system = sv.from_gates(gates | {"m": (2, ["l", "r", "c"])}, "top")
    assert sv.minimize(system, "gsdp").upper == 1


def test_a_network_too_large_to_list_still_gets_its_domination():
    bounds = quick_bounds(sv.load_system("germany50"), "gsdp", ignore)
    assert sv.recheck(bounds.certificate, "germany50").bound == bounds.lower > 10**10
    assert sv.recheck(bounds.certificate, "cost266").verdict == "wrong"


def test_running_out_of_time_leaves_valid_bounds():
    bounds = sv.minimize("ladder-6", "mvi", fresh=True, time=4)
    assert 64 <= bounds.lower < bounds.upper == len(bounds.best) and bounds.note
    assert check_record(bounds.certificate, sv.load_system("ladder-6"), "mvi").lower == bounds.lower


@pytest.mark.parametrize("form", ["svi", "mvi"])
def test_minors_never_prove_more_than_the_minimum(form):
    gained = 0
    for system in [sv.load_system("arpanet-modified"), *random_systems(30)]:
        sets, least = minimal_sets(system), quick_bounds(system, form, ignore).upper
        for bound, minors in MinorPacker(sets, form).packings(6, 6, 0, Deadline()):
            certificate = CertificateWriter(system, form, sets).minors(bound, minors)
            assert len(sets) < check_certificate(certificate).bound <= least
            gained += 1
    assert gained


def test_a_certificate_for_another_system_or_form_is_refused(tmp_path):
    file = tmp_path / "bound.json"
    assert (
        run("minimize", "bridge", "--form", "svi", "--fresh", "--certificate", file).returncode == 0
    )
    assert json.loads(file.read_text())["method"] == "weights"
    assert run_json("recheck", file, "--system", "bridge")[1]["bound"] == 5
    assert run_json("recheck", file, "--system", "thesis-11")[0] == 1
    assert run_json("recheck", file, "--form", "mvi")[0] == 1


def test_the_quick_path_does_not_load_numba():
    code = """import sys, sdpverify
from sdpverify.minimum.records import quick_bounds, stored_bounds
for name in ("arpanet-modified", "ladder-4"):
    assert quick_bounds(sdpverify.load_system(name), "svi", repr).lower > 16
    assert stored_bounds(sdpverify.load_system(name), "mvi").closed
assert "numba" not in sys.modules"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_distance_wording():
    assert distance_text(35, 35, 35) == "minimal"
    assert distance_text(41, 35, 35) == "+6 over the minimum 35"
    assert distance_text(89, 48, 58) == "+31 to +41 over a minimum in [48, 58]"
