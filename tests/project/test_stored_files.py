"""A file of each stored format and version must open for good. Never regenerate these."""

import json
import shutil

import planted
import pytest
from support import ROOT

import sdpverify as sv
from sdpverify.claims.checking import _statuses
from sdpverify.jobs.journal import Journal

STORED = ROOT / "tests" / "stored"


@pytest.mark.parametrize(("name", "bound"), [("weights", 5), ("pair", 2)])
def test_certificates(name, bound):
    assert sv.recheck(STORED / f"bound-1-{name}.json", STORED / "system-1.json").bound == bound


def test_a_record_with_packed_terms():
    found = sv.recheck(STORED / "bound-3.json", STORED / "system-1.json")
    assert (found.verdict, found.bound, found.upper) == ("correct", 4, 4)


def test_a_record_with_compressed_minors():
    found = sv.recheck(STORED / "bound-4.json", "ladder-4")
    assert (found.verdict, found.bound, found.upper) == ("correct", 44, 44)


def test_a_record_with_a_domination():
    found = sv.recheck(STORED / "bound-5.json", "arpanet-modified")
    assert (found.verdict, found.bound, found.upper) == ("correct", 5, 5)


def test_a_record_with_weights_on_minors():
    found = sv.recheck(STORED / "bound-6.json", "ladder-4")
    assert (found.verdict, found.bound, found.upper) == ("correct", 44, 44)


@pytest.mark.parametrize("name", ["baseline-1.json", "results-1.json"])
def test_baselines(name):
    assert (
        sv.verify("bridge", "kdh", baseline=STORED / name).checks[-1].note.startswith("1 compared")
    )


def test_a_baseline_of_a_reduced_run():
    run = sv.verify("balan-traldi-6.1", "kdh", reduce="series", baseline=STORED / "baseline-2.json")
    assert run.checks[-1].note.startswith("1 compared")


def test_counterexamples():
    replayed = sv.fuzz_target(
        planted.overlapping_complements, replay=STORED / "counterexample-1.json"
    )
    assert (
        replayed.counterexample
        == json.loads((STORED / "counterexample-1.json").read_text())["sets"]
    )


def test_claims():
    assert list(_statuses(STORED / "claims-1.json").values()).count("reproduced") == 2


def test_journals(tmp_path):
    stored = Journal(shutil.copy(STORED / "journal-1.jsonl", tmp_path)).results
    assert 4 in [result.get("count") for result in stored.values()]
