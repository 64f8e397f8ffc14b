"""``--longer-than``: a small system on which a right algorithm loses to another."""

import json
import shlex

import own_parts
import planted
import pytest
from support import ROOT, in_process, solved

import sdpverify as sv
from sdpverify.testing import assert_correct

FEW = {"shapes": ["small"], "examples": 5, "campaign": sv.Campaign(jobs=1)}
STORED = ROOT / "tests/stored/counterexample-4.json"


def test_the_smallest_system_is_found_saved_and_replayed(tmp_path):
    words = ("abraham", "--longer-than", "abraham,order=balan-traldi", "--shapes", "small", "-j1")
    code, answer = in_process("fuzz", *words, "--save", tmp_path / "found.json")
    sets = answer["counterexample"]
    # Two sets give equally many terms in any order by size.
    assert (code, answer["failure"]["kind"], list(map(len, sets))) == (1, "longer", [2, 2, 2])
    system = sv.from_sets(sets)
    assert len(solved(system, "abraham")) > len(solved(system, "abraham", order="balan-traldi"))
    code, again = in_process(*shlex.split(answer["replay"])[1:])
    assert (code, again["counterexample"]) == (1, sets)
    exec(answer["pytest_case"], scope := {})
    with pytest.raises(AssertionError, match="4 terms where"):
        scope["test_counterexample"]()


def test_a_stored_case_runs_its_rival_only_if_that_is_built_in(write):
    assert sv.fuzz_target("abraham", replay=STORED).failure.kind == "longer"
    assert sv.fuzz_target("balan-traldi", replay=STORED).verdict == "correct"
    for rival in (f"{planted.__file__}:right", f"kdh,order={own_parts.__file__}:by_size"):
        file = write(
            "case.json", json.dumps(json.loads(STORED.read_text()) | {"longer_than": rival})
        )
        with pytest.raises(sv.InputError, match="give it as --longer-than"):
            sv.fuzz_target("abraham", replay=file)


def test_a_wrong_form_is_never_the_shorter_or_the_longer_one():
    report = sv.fuzz_target("abraham", longer_than=lambda sets: [], **FEW)
    assert report.verdict == "undecided" and "gave no right form" in report.note
    assert sv.fuzz_target(lambda sets: sets * 9, longer_than="kdh", **FEW).failure.kind == "overlap"
    report = sv.fuzz_target("kdh", longer_than="kdh", **FEW)
    assert report.verdict == "correct" and "longer than that of kdh" in report.note


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_walk_gets_further_than_plain_shrinking(seed):
    report = sv.fuzz_target("balan-traldi", longer_than="abraham", seed=seed)
    assert len(report.counterexample) == 3


def test_a_part_can_be_fuzzed():
    assert_correct(f"kdh,negation={own_parts.__file__}:pivot", [[1, 2], [2, 3], [1, 3]])
    report = sv.fuzz_target(sv.Variant("kdh", negation=own_parts.overlapping), **FEW)
    assert (report.failure.kind, len(report.counterexample)) == ("overlap", 2)


@pytest.mark.parametrize(
    "options", [{"returns": "probability"}, {"complement": True}, {"furthest": True}]
)
def test_options_that_count_no_terms_are_refused(options):
    with pytest.raises(sv.InputError, match="--longer-than needs"):
        sv.fuzz_target("kdh", longer_than="soda", **options)
