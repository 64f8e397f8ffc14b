import shutil
import sys

import planted_on_graphs as planted
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, in_process

import sdpverify as sv
from sdpverify.targets.programs import join_line, split_line
from sdpverify.testing import assert_correct_on_graph, networks, probabilities

FILE = planted.__file__
PATHS = {"takes": "graph", "returns": "sets", "campaign": sv.Campaign(jobs=1)}


@pytest.mark.parametrize(
    ("bug", "kind", "links"),
    [
        ("through_a_matrix", "missing", 2),
        ("stops_at_depth_8", "missing", 9),
        ("takes_the_source_for_node_1", "unsound", 1),
        ("walks_into_dead_ends", "redundant", 2),
    ],
)
def test_planted_bugs_are_caught_and_shrunk_on_the_graph(bug, kind, links):
    report = sv.fuzz_target(f"{FILE}:{bug}", **PATHS)
    assert (report.failure.kind, len(report.counterexample["links"])) == (kind, links)


@pytest.mark.parametrize(
    ("target", "options"),
    [
        (f"{FILE}:paths", {}),
        (f"{FILE}:probability", {"returns": "probability"}),
        (f"{FILE}:through_a_matrix", {"simple_graphs": True}),
        (f"{FILE}:declines_parallel_links", {}),
        ("kdh", {"returns": "terms"}),
    ],
)
def test_right_programs_pass(target, options):
    assert sv.fuzz_target(target, examples=3, **PATHS | options).verdict == "correct"


def test_a_graph_is_saved_replayed_and_offered_as_a_test(tmp_path):
    words = ["--takes", "graph", "--returns", "probability", "--save", tmp_path / "found.json"]
    code, report = in_process("fuzz", f"{FILE}:one_way", *words, "-j1")
    assert (code, report["counterexample"]) == (1, {"links": [[2, 1]], "s": 1, "t": 2})
    assert in_process(*split_line(report["replay"])[1:])[0] == 1
    assert in_process("fuzz", f"{FILE}:probability", "--replay", report["saved"])[0] == 0
    exec(report["pytest_case"], module := {})
    with pytest.raises(AssertionError, match="exact value"):
        module["test_counterexample"]()


def test_a_command_gets_the_terminals_and_then_the_links():
    command = sv.Command(join_line([sys.executable, "-S", FILE, "through_a_matrix"]))
    report = sv.fuzz_target(command, shapes="parallel-links", **PATHS)
    assert report.counterexample == {"links": [[1, 2], [1, 2]], "s": 1, "t": 2}


def test_the_stored_counterexample_of_version_2():
    saved = ROOT / "tests/stored/counterexample-2.json"
    assert sv.fuzz_target(f"{FILE}:through_a_matrix", replay=saved).verdict == "wrong"
    assert sv.fuzz_target(f"{FILE}:paths", replay=saved).verdict == "correct"


@settings(max_examples=40)
@given(networks(simple=True), st.data())
def test_the_strategy(network, data):
    links, s, t = network
    assert network.is_simple and network.nodes == list(range(1, len(network.nodes) + 1))
    assert_correct_on_graph(planted.through_a_matrix, links, s, t, returns="sets")
    assert_correct_on_graph(planted.probability, links, s, t, data.draw(probabilities(network)))


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")
def test_the_octave_adapter(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("series.m", "function R = series(links, s, t, p)\n  R = prod(p);\nend\n")
    options = PATHS | {"returns": "probability", "examples": 2, "max_components": 9}
    for name, verdict in (("factoring", "correct"), ("series", "wrong")):
        line = join_line(["octave-cli", "--quiet", str(ROOT / "examples/octave_adapter.m"), name])
        assert sv.fuzz_target(sv.Command(line, persistent=True), **options).verdict == verdict


def test_an_algorithm_that_declares_graphs_is_fuzzed_on_them():
    report = sv.fuzz_target("satyanarayana-chang", examples=1, shapes=["grid", "parallel-links"])
    assert report.verdict == "correct"
    assert all(each["calls"] and "not applicable" not in each for each in report.tried.values())
    with pytest.raises(sv.InputError, match="takes sets"):
        sv.fuzz_target("satyanarayana-chang", non_minimal=True)


def test_declining_every_graph_is_no_pass():
    report = sv.fuzz_target("satyanarayana-chang", examples=1, shapes=["grid"], directed=True)
    assert report.verdict == "undecided" and "applied to none" in report.note
