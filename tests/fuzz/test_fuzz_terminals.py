"""``--terminals some|all``: planted bugs, shrinking, replay, programs and the strategy."""

import json
import shlex
import sys

import planted_on_terminals as planted
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, in_process

import sdpverify as sv
from sdpverify.targets.programs import join_line
from sdpverify.testing import assert_correct_on_terminals, networks, probabilities

FILE = planted.__file__
OPTIONS = {"takes": "graph", "returns": "probability", "campaign": sv.Campaign(jobs=1)}


@pytest.mark.parametrize(
    ("bug", "options", "links", "terminals"),
    [
        ("loses_parallel_links", {"terminals": "all", "simple_graphs": True}, 3, 3),
        ("reduces_through_a_terminal", {"terminals": "all", "simple_graphs": True}, 3, 3),
        ("multiplies_pairs", {"terminals": "some"}, 2, 3),
        ("joins_every_node", {"terminals": "some"}, 2, 2),
        ("takes_any_n_less_one_links", {"terminals": "all", "returns": "sets"}, 5, 5),
    ],
)
def test_planted_bugs_are_caught_and_shrunk(bug, options, links, terminals):
    found = sv.fuzz_target(f"{FILE}:{bug}", **OPTIONS | options).counterexample
    assert (len(found["links"]), len(found["terminals"])) == (links, terminals)


@pytest.mark.parametrize(
    ("target", "options"),
    [
        (f"{FILE}:factoring", {"terminals": "all"}),
        (f"{FILE}:factoring", {"terminals": "some"}),
        (f"{FILE}:joins_every_node", {"terminals": "all"}),
        ("satyanarayana-chang", {"terminals": "some", "returns": "terms"}),
        ("fast-mvi", {"terminals": "all", "directed": True}),
        ("fast-mvi", {"terminals": "some", "acyclic": True, "failing": "nodes"}),
    ],
)
def test_right_programs_pass_on_every_shape(target, options):
    report = sv.fuzz_target(target, examples=1, **OPTIONS | options)
    assert report.verdict == "correct" and len(report.tried) == 12


def test_a_program_reads_the_terminals_first_and_its_fault_is_replayed(tmp_path):
    program = join_line([sys.executable, "-S", FILE, "multiplies_pairs"])
    words = ("--takes", "graph", "--terminals", "all", "--returns", "probability", "-j1")
    code, answer = in_process("fuzz", "--command", program, *words, "--save", tmp_path / "c.json")
    assert (code, answer["counterexample"]["terminals"]) == (1, [1, 2, 3])
    code, again = in_process(*shlex.split(answer["replay"])[1:])
    assert (code, again["counterexample"]) == (1, answer["counterexample"])
    exec(answer["pytest_case"], scope := {})
    with pytest.raises(AssertionError, match="terminals="):
        scope["test_counterexample"]()


def test_a_stored_case_opens_and_a_damaged_one_is_refused(write):
    stored = ROOT / "tests/stored/counterexample-4-terminals.json"
    assert sv.fuzz_target(planted.multiplies_pairs, replay=stored).verdict == "wrong"
    assert sv.fuzz_target(planted.factoring, replay=stored).verdict == "correct"
    with pytest.raises(sv.InputError, match="--terminals all"):
        sv.fuzz_target(planted.factoring, replay=stored, terminals="some")
    document = json.loads(stored.read_text())
    for terminals in ([], [1, 2], [1, "2", 3], [1, 2, 3, 4]):
        document["network"]["terminals"] = terminals
        with pytest.raises(sv.InputError, match="terminals"):
            sv.fuzz_target(planted.factoring, replay=write("case.json", json.dumps(document)))


@pytest.mark.parametrize("words", [(), ("--takes", "graph", "--failing", "nodes")])
def test_terminals_need_a_graph_in_which_something_can_fail(words):
    assert in_process("fuzz", "kdh", "--terminals", "all", *words)[0] == 2


@settings(max_examples=25)
@given(st.data(), st.sampled_from(["some", "all"]))
def test_the_strategy_draws_connected_networks(data, which):
    links, terminals = network = data.draw(networks("small", "rings", "tree", terminals=which))
    assert terminals == network.nodes if which == "all" else set(terminals) <= set(network.nodes)
    assert planted.factoring(links, terminals, dict.fromkeys(range(len(links) + 1), 1)) == 1
    assert_correct_on_terminals(planted.factoring, *network, data.draw(probabilities(network)))
