import json
import shlex
import subprocess
import sys

import planted
import pytest
from hypothesis import given, settings
from support import ROOT, run, run_json

import sdpverify as sv
from sdpverify.formats.outputs import BadOutput, form_from_output
from sdpverify.fuzz.cases import components, minimal
from sdpverify.testing import assert_correct, set_families

FILE = planted.__file__
SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 5))]
SLOW_TO_SHRINK = ("hangs_on_disjoint_sets", "fills_the_memory")


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "bug", [pytest.param(b, marks=[pytest.mark.slow] * (b in SLOW_TO_SHRINK)) for b in planted.BUGS]
)
def test_planted_bugs_are_caught_and_shrunk(bug, seed):
    kinds, options = planted.BUGS[bug]
    report = sv.fuzz_target(f"{FILE}:{bug}", seed=seed, **options)
    assert report.verdict == "wrong" and report.failure.kind in kinds
    assert (
        len(report.counterexample) == 101
        if bug == "stops_at_100_sets"
        else len(report.counterexample) <= 4
    )
    assert (len(components(report.counterexample)) > 64) == (bug == "masks_of_64_bits")
    assert (report.failure.case.input_kind == "minimal") != ("non_minimal" in options)


@pytest.mark.parametrize(("bug", "kind"), [*zip(SLOW_TO_SHRINK, ("hang", "memory"), strict=True)])
def test_hangs_and_blow_ups_are_shrunk(bug, kind):
    report = sv.fuzz_target(f"{FILE}:{bug}", call_time=0.5 if kind == "hang" else 5, memory=200)
    assert (report.failure.kind, report.counterexample) == (kind, [[1], [2]])


def test_a_clean_run_says_what_it_tried_and_repeats():
    first, again = (
        run_json("fuzz", f"{FILE}:chatty", "--examples", 12, "--non-minimal") for _ in "12"
    )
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
        sv.fuzz_target(planted.right_probability, returns="probability", examples=20).verdict
        == "correct"
    )


def test_a_failure_is_saved_replayed_and_offered_as_a_test(tmp_path):
    code, report = run_json("fuzz", f"{FILE}:forgets_the_prefix", cwd=tmp_path)
    assert code == 1 and report["failure"]["witness"]
    assert [file.name for file in tmp_path.iterdir()] == [report["saved"]]
    assert json.loads((tmp_path / report["saved"]).read_text())["sets"] == report["counterexample"]
    assert run(*shlex.split(report["replay"])[1:], cwd=tmp_path).returncode == 1
    assert run("fuzz", f"{FILE}:right", "--replay", report["saved"], cwd=tmp_path).returncode == 0
    (tmp_path / "test_it.py").write_text(report["pytest_case"])
    tested = subprocess.run(
        [sys.executable, "-m", "pytest"], cwd=tmp_path, capture_output=True, text=True
    )
    assert "AssertionError: overlap" in tested.stdout


def test_programs_are_targets_too():
    def program(name):
        return sv.Command(shlex.join([sys.executable, "-S", FILE, name]))

    assert sv.fuzz_target(program("right"), examples=2).verdict == "correct"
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
    code, answer = run_json("fuzz", *target)
    assert code == 2 and answer["error"]


def test_a_target_that_never_applies_is_not_a_pass():
    assert sv.fuzz_target("traldi-cyclic", max_sets=2, examples=3).verdict == "undecided"


def test_the_hunt_finds_a_long_form():
    worst = sv.fuzz_target("abraham", furthest=True, examples=10).worst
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
