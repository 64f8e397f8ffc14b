import json
import subprocess
import sys

import planted
import pytest
from hypothesis import given, settings
from support import ROOT, in_process, run_json

import sdpverify as sv
from sdpverify.errors import BadOutput
from sdpverify.formats.outputs import form_from_output
from sdpverify.fuzz.plan import Plan, Slot, interleaved
from sdpverify.fuzz.set_shapes import SET_SHAPES
from sdpverify.model.numbered_sets import components, minimal
from sdpverify.targets.programs import join_line, split_line
from sdpverify.testing import assert_correct, set_families

FILE = planted.__file__
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 5))]
SLOW_TO_SHRINK = ("hangs_on_disjoint_sets", "fills_the_memory")
SLOW = (*SLOW_TO_SHRINK, "stops_at_100_sets", "masks_of_64_bits")


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "bug",
    [pytest.param(b, marks=[pytest.mark.slow] * (b in SLOW)) for b in planted.BUGS],
)
def test_planted_bugs_are_caught_and_shrunk(bug, seed):
    kinds, options = planted.BUGS[bug]
    report = sv.fuzz_target(f"{FILE}:{bug}", seed=seed, campaign=sv.Campaign(jobs=1), **options)
    assert report.verdict == "wrong" and report.failure.kind in kinds
    assert (
        len(report.counterexample) == 101
        if bug == "stops_at_100_sets"
        else len(report.counterexample) <= 4
    )
    assert (len(components(report.counterexample)) > 64) == (bug == "masks_of_64_bits")
    assert (report.failure.case.input_kind == "minimal") != ("non_minimal" in options)


@pytest.mark.parametrize(("bug", "kind"), [*zip(SLOW_TO_SHRINK, ("hang", "memory"), strict=True)])
def test_hangs_and_blow_ups_are_shrunk(bug, kind, monkeypatch):
    monkeypatch.setattr("sdpverify.fuzz.request.warm_up_for", lambda limits: 1)
    report = sv.fuzz_target(
        f"{FILE}:{bug}",
        call_time=0.5 if kind == "hang" else 5,
        memory=200,
        shapes="disjoint-paths",
    )
    assert (report.failure.kind, report.counterexample) == (kind, [[1], [2]])


def test_a_clean_run_says_what_it_tried_and_repeats():
    words = ("fuzz", f"{FILE}:chatty", "--examples", 3, "--non-minimal", "--max-sets", 130)
    first, again = in_process(*words), run_json(*words, "-j", 1)
    code, report = first
    assert first == again
    assert (code, report["verdict"], report["counterexample"]) == (0, "correct", None)
    assert "not proof" in report["note"]
    assert report["tried"]["many-sets"]["most sets"] > 100
    assert report["tried"]["many-components"]["most components"] > 64


def test_a_fault_that_needs_earlier_calls_is_said_to():
    assert "keeps state" in sv.fuzz_target(f"{FILE}:caches_by_length").note


def test_a_right_probability_passes():
    assert (
        sv.fuzz_target(planted.right_probability, returns="probability", examples=4).verdict
        == "correct"
    )


def test_a_failure_is_saved_replayed_and_offered_as_a_test(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, report = in_process("fuzz", f"{FILE}:forgets_the_prefix")
    assert code == 1 and report["failure"]["witness"]
    assert [file.name for file in tmp_path.iterdir()] == [report["saved"]]
    assert json.loads((tmp_path / report["saved"]).read_text())["sets"] == report["counterexample"]
    assert in_process(*split_line(report["replay"])[1:])[0] == 1
    assert in_process("fuzz", f"{FILE}:right", "--replay", report["saved"])[0] == 0
    exec(report["pytest_case"], module := {})
    with pytest.raises(AssertionError, match="overlap"):
        module["test_counterexample"]()


def test_programs_are_targets_too():
    def program(name):
        return sv.Command(join_line([sys.executable, "-S", FILE, name]))

    assert sv.fuzz_target(program("right"), examples=1, max_sets=20).verdict == "correct"
    assert sv.fuzz_target(program("loses_a_lone_set")).counterexample == [[1]]
    assert sv.verify("abraham", [program("right"), planted.right]).results[0].count == 71


@pytest.mark.parametrize(
    "target",
    [
        ["kdhh"],
        ["no_such_module:f"],
        [f"{FILE}:rihgt"],
        [FILE],
        [f"{FILE}:right_probability"],
        ["--command", "no-such-program"],
        [],
    ],
)
def test_a_target_that_cannot_be_loaded_is_bad_input(target):
    code, answer = in_process("fuzz", *target)
    assert code == 2 and answer["error"]


def test_a_target_that_never_applies_is_not_a_pass():
    assert sv.fuzz_target("traldi-cyclic", max_sets=2, examples=3).verdict == "undecided"


def test_the_worst_case_search_finds_a_long_form():
    worst = sv.fuzz_target("abraham", furthest=True, examples=10, shapes=["small", "graph"]).worst
    system = sv.from_sets(worst["sets"])
    assert sv.solve(system, "abraham").count == worst["count"] > worst["upper"]
    assert sv.minimize(system, "svi").lower == worst["lower"]


@settings(max_examples=40)
@given(set_families())
def test_three_lines_test_an_algorithm(sets):
    assert_correct(planted.right, sets)
    assert minimal(sets) == sets


def test_the_assertion_can_fail():
    with pytest.raises(AssertionError, match="missing"):
        assert_correct(planted.loses_a_lone_set, [[1]])
    with pytest.raises(AssertionError, match="exact value"):
        assert_correct(planted.independent_sets, [[1, 2], [1, 3]], dict.fromkeys((1, 2, 3), 0.5))
    with pytest.raises(AssertionError, match="crash"):
        assert_correct(planted.exits_on_three_sets, [[1], [2], [3]], time=30)


@pytest.mark.parametrize(
    "output", [None, 3, [1], [[1.0]], [[True]], ["1 + 2"], ["1 ("], {1: 2}, "1 ("]
)
def test_output_that_is_no_list_of_terms(output):
    with pytest.raises(BadOutput):
        form_from_output(output, [1, 2])


@settings(max_examples=150)
@given(set_families("single-set", "singletons", "sparse-labels", "small"))
def test_signed_numbers_from_a_program_are_never_misread(sets):
    terms, labels = planted.right(sets), components(sets)
    printed = "\n".join(" ".join(map(str, term)) for term in terms)
    assert form_from_output(printed, labels) == form_from_output(terms, labels)


def test_the_pyrbd3_adapter():
    if subprocess.run(
        [sys.executable, ROOT / "examples/pyrbd3_adapter.py"], capture_output=True
    ).returncode:
        pytest.skip("pyrbd3 is not installed, or not built for this processor")
    target = f"{ROOT}/examples/pyrbd3_adapter.py:terms"
    assert sv.fuzz_target(target, examples=20).verdict == "correct"
    assert sv.fuzz_target(target, non_minimal=True).failure.case.input_kind != "minimal"


def test_two_faults_of_real_programs_are_among_the_planted_ones():
    with pytest.raises(AssertionError, match=r"2 3 5 ~1 ~4 ~\(2 6\)"):
        assert_correct(planted.keeps_a_true_name_in_a_group, [[1, 2], [2, 4], [2, 6], [3, 5]])
    with pytest.raises(AssertionError, match=r"0\.9081.*0\.9891.*off by 0\.081,.*--tolerance"):
        p = dict.fromkeys(range(1, 5), 0.9)
        assert_correct(planted.takes_meeting_for_absorbing, [[1, 2], [2, 4], [3]], p)


def test_a_worst_case_search_passes_non_minimal_input_too():
    worst_case = {"furthest": True, "examples": 4, "shapes": "small"}
    assert sv.fuzz_target(f"{FILE}:duplicates_count_twice", **worst_case).verdict == "correct"
    report = sv.fuzz_target(f"{FILE}:duplicates_count_twice", non_minimal=True, **worst_case)
    assert report.failure.case.input_kind.startswith("non-minimal")


@pytest.mark.parametrize(
    "words",
    [
        "--tolerance 0.1",
        "--simple-graphs",
        "--persistent",
        "--takes graph --non-minimal",
        "--takes graph --furthest",
        "--takes graph --simple-graphs --shapes parallel-links",
        "--furthest --returns probability",
        "--furthest --shapes many-sets",
        "--returns sets",
        "--replay SAVED --furthest",
        "--replay SAVED --examples 5",
        "--replay SAVED --max-sets 1",
        "--replay SAVED --returns probability",
        "--replay SAVED --takes graph",
    ],
)
def test_an_option_that_cannot_act_is_refused(words):
    saved = ROOT / "tests/stored/counterexample-1.json"
    assert in_process("fuzz", "kdh", *(saved if w == "SAVED" else w for w in words.split()))[0] == 2


def test_a_seed_gives_the_same_cases_whatever_is_installed():
    plan = Plan(7, "sets", with_p=False)
    assert next(plan.cases(Slot("small", 3)))[1].sets == [[1, 2, 6], [1, 7], [5, 6], [1, 5], [6, 7]]
    assert "hypothesis" not in subprocess.check_output(
        [sys.executable, "-c", "import sys, sdpverify.fuzz.request; print(*sys.modules)"], text=True
    )


def test_the_shapes_take_turns():
    slots = interleaved(SET_SHAPES, 30)
    assert {slot.shape for slot in slots[:30]} == set(SET_SHAPES)
    assert sum(slot.shape == "single-set" for slot in slots) < len(slots) / 30


def test_shapes_and_a_least_size_are_kept_to_while_shrinking_too():
    report = sv.fuzz_target(
        f"{FILE}:only_the_previous_set", shapes=["tangled"], min_sets=5, min_components=7
    )
    assert list(report.tried) == ["tangled"]
    assert (len(report.counterexample), len(components(report.counterexample))) == (5, 7)
    assert "sizes asked for" in sv.fuzz_target("kdh", min_sets=999, examples=1).note


def test_keeping_going_reports_each_distinct_fault(write, tmp_path):
    target = write(
        "two.py",
        """
def terms(sets):
    if len(sets) == 1:
        raise IndexError(f"only {sets}")
    return sets
""",
    )
    words = ["fuzz", f"{target}:terms", "--keep-going", "--examples", 2, "--max-sets", 20, "-j1"]
    code, report = in_process(*words, "--save", tmp_path / "found.json")
    found = [(each["kind"], each["sets"]) for each in report["failures"]]
    assert (code, found) == (1, [("crash", [[1]]), ("overlap", [[1], [2]])])
    assert sum(tally["failed"] for tally in report["tried"].values()) > 10
    assert (
        in_process(*split_line(report["failures"][1]["replay"])[1:])[1]["failure"]["kind"]
        == "overlap"
    )
