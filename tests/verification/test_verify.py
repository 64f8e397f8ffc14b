import json
import os
import subprocess
import sys
import time

import pytest
from support import in_process, run, run_json

import sdpverify as sv
from sdpverify.catalog import suite
from sdpverify.jobs.job import Outcome
from sdpverify.solver.trial import Trial
from sdpverify.verification import checks, plan
from sdpverify.verification.collector import ResultCollector

PLUGIN = """
import os, time
from sdpverify import Algorithm, Term

BROKEN = Algorithm("broken", "svi", generate=lambda problem: map(Term, problem.sets))
NOT_TERMS = Algorithm("not-terms", "svi", generate=lambda problem: ["a d"])
CRASHING = Algorithm("crashing", "svi", generate=lambda problem: os.abort())
HANGING = Algorithm("hanging", "svi", generate=lambda problem: time.sleep(600))
GREEDY = Algorithm("greedy", "svi", generate=lambda problem: [b"x" * 10**7 for _ in range(200)])
"""


@pytest.fixture
def with_plugins(tmp_path):
    """An environment in which another package provides algorithms through the entry point."""
    (tmp_path / "plug.py").write_text(PLUGIN)
    (info := tmp_path / "plug-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: plug\nVersion: 1\n")
    names = ("broken", "not-terms", "crashing", "hanging", "greedy", "absent")
    points = "".join(f"{name} = plug:{name.upper().replace('-', '_')}\n" for name in names)
    (info / "entry_points.txt").write_text("[sdpverify.algorithms]\n" + points)
    return os.environ | {"PYTHONPATH": str(tmp_path)}


def test_a_broken_plug_in_fails_with_a_witness(with_plugins):
    code, answer = run_json("verify", "bridge", "-a", "broken", "-a", "not-terms", env=with_plugins)
    assert (code, [row["verdict"] for row in answer["results"]]) == (1, ["wrong", "wrong"])
    fault = answer["results"][0]["faults"][0]
    assert fault["kind"] == "overlap" and fault["witness"]
    assert "working: " in run("verify", "bridge", "-a", "broken", env=with_plugins).stdout


def test_a_crash_hang_or_blow_up_costs_one_row(with_plugins):
    chosen = [f"-a{name}" for name in ("crashing", "hanging", "greedy", "absent", "kdh")]
    code, answer = run_json(
        "verify", "bridge", *chosen, "--time", 5, "--memory", 300, env=with_plugins
    )
    notes = [row["note"] for row in answer["results"]]
    assert (code, [row["verdict"] for row in answer["results"]]) == (
        3,
        ["undecided"] * 4 + ["correct"],
    )
    assert all(map(str.__contains__, notes, ("crashed", "did not finish", "300 MB", "cannot load")))


def test_the_default_suite_is_large_enough():
    assert len(suite.fixed_systems()) >= 30 and suite.RANDOM_SYSTEMS >= 200
    assert all(sv.load_system(name).source for name in suite.fixed_systems())


def test_results_carry_their_distance():
    rows = sv.verify("abraham", ["soda", "kdh", "bt03", "traldi-cyclic"])
    assert [row.distance for row in rows.results][:2] == ["minimal", "+6 over the minimum 35"]
    assert rows.results[2].distance == "+16 over the minimum 11"
    assert [each.algorithm for each in rows.skipped] == ["traldi-cyclic"]


def test_small_random_systems_get_their_minimum():
    results = sv.verify([], ["abraham", "kdh"], random=9, seed=5).results
    assert len(results) == 18 and all(row.lower == row.upper <= row.count for row in results)


def test_a_run_that_proves_nothing_is_no_pass():
    assert sv.verify("bridge", "traldi-cyclic").verdict == "undecided"


def test_baselines(tmp_path):
    file = tmp_path / "baseline.json"
    sv.save_baseline(sv.verify("abraham", "kdh"), file)
    assert sv.verify("abraham", "kdh", order="ppm", baseline=file).verdict == "correct"
    assert sv.verify("abraham", "kdh", order="lexicographic", baseline=file).verdict == "wrong"
    assert sv.verify("bridge", "kdh", baseline=file).verdict == "undecided"
    file.write_text(json.dumps(sv.verify("abraham", "kdh").to_json()))
    assert sv.verify("abraham", "kdh", order="random", baseline=file).verdict == "wrong"


def test_a_named_algorithm_that_applies_to_no_system_is_undecided():
    code, answer = in_process("verify", "bridge", "-a", "kdh", "-a", "traldi-cyclic")
    assert (code, [row["verdict"] for row in answer["results"]]) == (3, ["correct", "undecided"])
    assert "applies to none" in answer["results"][1]["note"]
    assert sv.verify(["bridge", "disjoint-3x2"], "traldi-cyclic").verdict == "correct"
    assert in_process("verify", "bridge", "-a", "all")[0] == 0


def test_a_record_whose_recheck_times_out_is_undecided(monkeypatch):
    sv.verify("bridge", "kdh", campaign=sv.Campaign(jobs=1))  # Leaves a warm worker.
    monkeypatch.setattr(checks, "minimum_of", lambda system, form: time.sleep(60))
    monkeypatch.setattr(plan, "_LEAST_CHECK_SECONDS", 0)
    run = sv.verify("bridge", "kdh", time=2, campaign=sv.Campaign(jobs=1))
    assert run.results[0].verdict == "correct" and run.verdict == "undecided"
    assert [(c.kind, c.verdict) for c in run.checks][-1] == ("record", "undecided")


@pytest.mark.parametrize("stop", ["time", "memory", "size", "crash", "lost"])
def test_no_job_ends_early_without_a_row(stop):
    proved = Outcome(Trial("mvi", 4, complete=True, verdict="correct"))
    for part, key, value in (
        ("trials", ("bridge", "other"), proved.value),
        ("checks", ("known value", "bridge"), checks.Confirmation()),
        ("minima", ("bridge", "mvi"), None),
    ):
        collector = ResultCollector(trials={("bridge", "kdh"): proved})
        assert collector.verification().verdict == "correct"
        for outcome in (Outcome(value, stop, "the cause"), None):
            getattr(collector, part)[key] = outcome
            assert collector.verification().verdict == "undecided"
            assert ("the cause" in str(collector.verification().to_json())) == bool(outcome)


def test_a_setting_that_no_algorithm_takes_is_refused():
    with pytest.raises(sv.InputError, match="--order means nothing"):
        sv.verify("bridge", "stop", order="size")
    assert sv.verify("bridge", ["stop", "kdh"], order="size").verdict == "correct"


def test_plug_ins_are_listed_without_being_imported(with_plugins):
    script = "import sys, sdpverify; print(sdpverify.list_available(), 'plug' in sys.modules)"
    listed = subprocess.check_output([sys.executable, "-c", script], env=with_plugins, text=True)
    assert "{'name': 'broken', 'form': 'svi'" in listed and "cannot load absent" in listed
    assert listed.endswith("False\n")


def test_a_baseline_of_the_other_side_is_refused(tmp_path):
    campaign, file = sv.Campaign(jobs=1), tmp_path / "counts.json"
    sv.save_baseline(sv.verify("bridge", "kdh", campaign=campaign), file)
    with pytest.raises(sv.InputError, match="of the paths"):
        sv.verify("bridge", "kdh", side="cuts", baseline=file, campaign=campaign)
