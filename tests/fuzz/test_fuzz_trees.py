"""Fuzzing on fault trees and block diagrams, for cuts, and for the other side."""

import json
import sys

import planted_on_trees as planted
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, in_process

import sdpverify as sv
from sdpverify import testing
from sdpverify.errors import BadOutput
from sdpverify.formats.outputs import sets_from_output
from sdpverify.targets.programs import join_line, split_line

FILE = planted.__file__
TREE = {"takes": "tree", "returns": "cuts"}
BLOCKS = {"takes": "graph", "returns": "sets", "directed": True, "failing": "nodes"}
BLOCK_FLAGS = "--takes graph --acyclic --failing nodes --returns sets"


def fuzzed(name, **options):
    target = f"{FILE}:{name}" if hasattr(planted, name) else name
    return sv.fuzz_target(target, campaign=sv.Campaign(jobs=1), **options)


@pytest.mark.parametrize(
    ("bug", "options", "most_gates", "most_events"),
    [
        ("never_absorbs", {}, 2, 2),
        ("expands_a_shared_gate_once", {}, 3, 4),
        ("takes_a_vote_for_and", {"voting": True}, 1, 3),
        ("takes_the_first_gate_for_the_top", {}, 2, 3),
        ("takes_the_name_top_for_the_top", {}, 2, 3),
        ("takes_inputs_for_independent", {"returns": "probability"}, 2, 2),
    ],
)
def test_planted_bugs_are_caught_and_shrunk_as_trees(bug, options, most_gates, most_events):
    report = fuzzed(bug, **TREE | options)
    assert len(report.counterexample["gates"]) <= most_gates
    assert len(report.failure.case.labels) <= most_events and "if that is meant" not in report.note


@pytest.mark.parametrize(
    ("bug", "options", "kind", "most_links"),
    [
        ("ignores_directions", {"acyclic": True}, "unsound", 5),
        ("ignores_directions", {}, "unsound", 5),
        ("loops_on_a_cycle", {}, "crash", 4),
        ("takes_every_root_for_a_source", {"acyclic": True}, "unsound", 4),
    ],
)
def test_planted_bugs_are_caught_on_block_diagrams(bug, options, kind, most_links):
    report = fuzzed(bug, **BLOCKS | options)
    network = report.failure.case.network
    assert report.failure.kind == kind and len(network.links) <= most_links
    assert not network.joins_terminals and (network.is_acyclic or not options)


@pytest.mark.parametrize(
    ("target", "options"),
    [
        ("cuts", TREE | {"voting": True}),
        ("takes_a_vote_for_and", TREE),
        ("probability", TREE | {"returns": "probability", "voting": True, "max_sets": 30}),
        ("kdh", TREE | {"returns": "terms", "voting": True}),
        ("kdh", {"side": "cuts", "max_sets": 12}),
        ("node_paths", BLOCKS),
        ("node_cuts", BLOCKS | {"returns": "cuts"}),
        ("loops_on_a_cycle", BLOCKS | {"acyclic": True}),
        ("soda", {"takes": "graph", "directed": True}),
    ],
)
def test_right_programs_pass(target, options):
    assert fuzzed(target, examples=2, **options).verdict == "correct"


@pytest.mark.parametrize(
    ("target", "asked", "flags"),
    [
        ("cuts_of_sets", "--returns sets", "--returns cuts"),
        ("paths", "--takes tree --returns cuts", "--returns sets --side paths"),
        ("reliability", "--takes tree --returns probability", "--returns probability --complement"),
        ("terms_of_cuts", "", "--returns terms --side cuts"),
        ("terms_of_failure", "", "--returns terms --complement"),
    ],
)
def test_an_answer_for_the_other_side_or_the_complement_names_its_flag(
    target, asked, flags, tmp_path
):
    words = ["fuzz", f"{FILE}:{target}", "--shapes", "small", "--examples", "3", "-j1"]
    code, report = in_process(*words, *asked.split(), "--save", tmp_path / "found.json")
    assert code == 1 and report["note"].endswith(f"give {flags}")
    if "probability" not in flags:  # 1 - Q loses the digits of a tiny reliability.
        assert in_process(*words, *asked.split(), *flags.split())[0] == 0


def test_a_bare_not_applicable_declines():
    assert fuzzed("declines_barely", examples=1).note == "the target applied to none of the systems"


@pytest.mark.parametrize(
    ("bug", "right", "flags"),
    [
        ("never_absorbs", "cuts", "--takes tree --returns cuts"),
        ("takes_inputs_for_independent", "probability", "--takes tree --returns probability"),
        (
            "ignores_directions",
            "node_paths",
            BLOCK_FLAGS,
        ),
    ],
)
def test_each_kind_is_saved_replayed_and_offered_as_a_test(bug, right, flags, tmp_path):
    saved = tmp_path / "found.json"
    code, report = in_process("fuzz", f"{FILE}:{bug}", *flags.split(), "--save", saved, "-j1")
    assert (code, json.loads(saved.read_text())["format"]) == (1, "sdpverify-counterexample/3")
    assert in_process(*split_line(report["replay"])[1:])[0] == 1
    assert in_process("fuzz", f"{FILE}:{right}", "--replay", saved)[0] == 0
    exec(report["pytest_case"], module := {})
    with pytest.raises(AssertionError, match=report["failure"]["kind"]):
        module["test_counterexample"]()


def test_the_stored_counterexample_of_version_3():
    saved = ROOT / "tests/stored/counterexample-3.json"
    assert [fuzzed(name, replay=saved).verdict for name in ("never_absorbs", "cuts")] == [
        "wrong",
        "correct",
    ]


def test_a_command_gets_the_top_and_then_the_gates():
    command = sv.Command(join_line([sys.executable, "-S", FILE, "takes_a_vote_for_and"]))
    report = sv.fuzz_target(command, shapes="votes", voting=True, **TREE)
    assert report.counterexample == {"gates": {"top": [2, [1, 2, 3]]}, "top": "top"}


@pytest.mark.parametrize(
    "options",
    [{"voting": True}, {"directed": True}, {"takes": "tree", "non_minimal": True}],
)
def test_an_option_that_cannot_act_is_refused(options):
    with pytest.raises(sv.InputError, match="--"):
        fuzzed("cuts", **options)


@settings(max_examples=15)
@given(testing.fault_trees("small", "shared-votes", voting=True), st.data())
def test_the_strategy_for_trees(tree, data):
    assert all(len(set(inputs)) == len(inputs) > 1 for _, inputs in tree.gates.values())
    testing.assert_correct_on_tree(planted.cuts, *tree, returns="cuts")
    assert sorted(data.draw(testing.probabilities(tree))) == tree.events


@settings(max_examples=25)
@given(testing.networks(acyclic=True, failing="nodes"))
def test_the_strategy_for_block_diagrams(network):
    assert network.is_acyclic and not network.joins_terminals
    kind = {"directed": True, "failing": "nodes", "returns": "cuts"}
    testing.assert_correct_on_graph(planted.node_cuts, *network, **kind)


@pytest.mark.parametrize(
    ("output", "sets"),
    [
        ("[[1, 2], []]", [[1, 2], []]),
        ("[[]]", [[]]),
        ("[]\n", []),
        ("1 2\n3\n", [[1, 2], [3]]),
        ("{1, 2}; {3}", [[1, 2], [3]]),
        ("[[1]]\n[1] 2 3\n\n[[2]]\n[1] 4\n", [[2, 3], [4]]),
        (["1 2", "3"], [[1, 2], [3]]),
    ],
)
def test_sets_in_text_are_read_as_a_list_is(output, sets):
    assert sets_from_output(output, 4) == sets


def test_padded_rows_are_refused_and_not_called_wrong():
    with pytest.raises(BadOutput, match="padded"):
        sets_from_output("2 0\n1 3", 4)


def test_the_hint_says_which_flag_to_drop():
    report = fuzzed("cuts", takes="tree", returns="sets", side="paths", shapes="small", examples=3)
    assert "drop --side and give --returns cuts" in report.note
