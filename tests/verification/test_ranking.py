"""The ranking rule, beaten records, and what is said of where an algorithm comes from."""

import json
import math
import re
import shlex
from dataclasses import replace

import planted
import pytest
from support import ROOT, in_process, run, solved

import sdpverify as sv
from sdpverify.cli import main
from sdpverify.jobs.job import Outcome
from sdpverify.minimum.records import store, stored_bounds
from sdpverify.registry import Settings
from sdpverify.solver.trial import Task, Trial, run_trial
from sdpverify.targets.specs import spec_for
from sdpverify.verification.checks import Confirmation, Minimum
from sdpverify.verification.collector import ResultCollector
from sdpverify.verification.ranking import ranked


def result(system, algorithm, count, verdict="correct", lower=10, upper=100):
    return sv.Result(system, algorithm, "svi", count, verdict, lower, upper)


def test_systems_with_an_open_minimum_count_too():
    results = [
        *(result("easy", name, n, lower=100) for name, n in (("old", 100), ("new", 102))),
        *(result("hard", name, n) for name, n in (("old", 144), ("new", 100))),
    ]
    new, old = ranked(results, ["easy", "hard"])
    assert (new.algorithm, new.systems, new.best, new.minimal, new.worst) == ("new", 2, 1, 0, 1.02)
    assert (old.ratio, old.minimal) == (pytest.approx(1.2), 1)


def test_no_algorithm_gains_by_failing():
    results = [
        *(result(system, "whole", 900) for system in ("a", "b", "c")),
        *(result(system, "declines", 100) for system in ("a", "c")),
        *(result(system, name, 100) for system in "ab" for name in ("wrong", "slow")),
        result("c", "wrong", 5, "wrong"),
        result("c", "slow", None, "undecided"),
        result("c", "elsewhere", 100),
    ]
    standings = ranked(results, ["a", "b"])
    assert [each.algorithm for each in standings] == ["whole", "slow", "declines", "wrong"]
    assert [each.complete for each in standings] == [True, False, False, False]


def test_an_algorithm_for_easy_systems_is_set_beside_the_others_on_just_those():
    verdicts = {"easy": "correct", "hard": "wrong"}
    results = [
        *(result("easy", name, n, lower=100) for name, n in (("all", 100), ("picky", 110))),
        *(result(system, "worse", 400) for system in ("easy", "hard", "unranked")),
        *(result(system, "wrong", 100, verdict) for system, verdict in verdicts.items()),
        replace(result("easy", "other form", 100), form="mvi"),
        result("hard", "all", 900),
        result("hard", "elsewhere", 100),
        result("unranked", "picky", 100),
    ]
    standings = {each.algorithm: each for each in ranked(results, ["easy", "hard"])}
    best, picky = standings["all"], standings["picky"]
    assert next(iter(standings)) == "all" and best.ratio > picky.ratio
    assert picky.rivals == pytest.approx({"all": 1, "worse": 4})
    assert best.rivals == standings["wrong"].rivals == {}
    assert (best.proved, best.over_minimum, standings["elsewhere"].over_minimum) == (1, 1, None)


def test_every_report_compares_an_algorithm_for_networks_like_for_like(tmp_path, capsys):
    words = ["verify", "abilene", "polska", "tree-11-1", "-abt03", "-asatyanarayana-chang"]
    answer = in_process(*words)[1]
    general, special = answer["ranking"]
    on_graphs = [r["count"] / r["lower"] for r in answer["results"] if r["algorithm"] == "bt03"][:2]
    fair = math.sqrt(math.prod(on_graphs))
    assert special["rivals"] == {"bt03": pytest.approx(fair)} and general["algorithm"] == "bt03"
    assert (special["over_minimum"], special["proved"], special["complete"]) == (1, 2, False)
    page, table = tmp_path / "page.html", tmp_path / "table.md"
    assert main([*words, "--html", str(page), "--table", str(table)]) == 0
    for text in (capsys.readouterr().out, page.read_text(), table.read_text()):
        assert re.search(rf"applies and has 1.000: \S+ {fair:.3f}", " ".join(text.split()))


def test_the_json_ranks_on_every_named_system_and_on_no_added_random_one():
    named = ["abraham", "polska", "random-sets-1"]
    code, answer = in_process("verify", *named, "-akdh", "-asoda", "-alocks", "--random", 3)
    assert (code, answer["ranked_systems"], answer["new_records"]) == (0, named, [])
    assert [(row["form"], row["algorithm"], row["provenance"]) for row in answer["ranking"]] == [
        ("svi", "locks", "second-hand"),
        ("mvi", "soda", ""),
        ("mvi", "kdh", ""),
    ]
    for row in answer["ranking"]:
        own = [r for r in answer["results"] if r["algorithm"] == row["algorithm"]]
        product = math.prod(r["count"] / r["upper"] for r in own if r["system"] in named)
        assert (row["ratio"], row["systems"]) == (pytest.approx(product ** (1 / 3)), 3)


def test_random_systems_are_ranked_if_there_are_no_others():
    assert sv.verify([], "kdh", random=2).ranking[0].systems == 2


def test_a_system_that_never_works_has_a_ratio():
    assert sv.verify(sv.from_sets([]), "kdh").ranking[0].ratio == 1


def by_groups(sets):
    return [[*members, *sets[:place]] for place, members in enumerate(sets)]


def test_a_function_is_measured_in_the_widest_form_that_it_gives():
    results = sv.verify(["disjoint-3x1", "disjoint-3x3"], by_groups).results
    assert [(each.form, each.ratio) for each in results] == [("mvi", 1), ("mvi", 1)]


def test_the_terminal_shows_every_named_system_and_each_bound_once(capsys):
    names = [*(f"ladder-{n}" for n in range(2, 7)), *(f"{k}-out-of-5" for k in range(1, 5))]
    chosen = ("abraham", "locks", "wilson", "stop", "kdh", "xing", "soda")
    assert main(["verify", *names, *(f"-a{name}" for name in chosen)]) == 0
    text = capsys.readouterr().out
    assert all(name in text for name in names) and "% to +" not in text
    assert text.count("58 (at least 57)") == 1 and "xing†" in text and "† follows" in text


@pytest.mark.parametrize("suffix", [".html", ".md", ".tex", ".csv"])
def test_every_report_marks_a_second_hand_algorithm(suffix, tmp_path):
    def marks(algorithm, **settings):
        sv.write_report(sv.verify("bridge", algorithm, **settings), path := tmp_path / f"r{suffix}")
        return "second-hand" in path.read_text()

    assert marks("wilson") and marks("kdh", order="singh") and not marks("kdh")


def soda(sets):
    return planted.forgets_the_prefix(sets)


def test_a_published_name_goes_only_on_the_published_algorithm():
    origins = sv.verify("bridge", [soda, "soda"]).origins
    assert [(each.is_users, each.title) for each in origins.values()] == [
        (True, ""),
        (False, "SODA"),
    ]
    origins = sv.verify("bridge", ["kdh", "stop"], order="ppm").origins
    assert [(o.title, o.changes) for o in origins.values()] == [("", "the order ppm"), ("STOP", "")]


@pytest.fixture
def weak_checkout(tmp_path):
    """A checkout with one record: an SVI form of ``abraham`` that has 60 terms."""
    for name in ("sdpverify", "algorithms"):
        (tmp_path / name).symlink_to(ROOT / name)
    (records := tmp_path / "corpus/records").mkdir(parents=True)
    for entry in (ROOT / "corpus").iterdir():
        if entry.name not in ("records", "__pycache__"):
            (records.parent / entry.name).symlink_to(entry)
    system = sv.load_system("abraham")
    store(system, replace(stored_bounds(system, "svi"), best=solved(system, "locks")), records)
    return tmp_path


@pytest.mark.posix
def test_a_beaten_record_is_announced_first_with_a_command_that_saves_it(weak_checkout):
    def sdpverify(*words):
        return run(*words, cwd=weak_checkout).stdout

    own_copy = "".join((ROOT / "corpus/systems/abraham.paths").read_text().splitlines(True)[1:])
    (weak_checkout / "my copy.txt").write_text(own_copy)
    words = ["verify", "my copy.txt", "--as", "paths", "-alocks", "-awilson", "-abalan-traldi"]
    words += ["--store", "journal"]
    first, second, third, *_ = sdpverify(*words).splitlines()
    assert first.startswith("New record: balan-traldi") and "53 SVI terms" in first
    assert "corpus/records/" in third
    assert json.loads(sdpverify(*words, "--json"))["new_records"] == [
        {"system": "my copy", "form": "svi", "algorithm": "balan-traldi", "count": 53, "was": 60}
    ]

    sdpverify(*shlex.split(second.removeprefix("Save it with: sdpverify")))
    (saved,) = (weak_checkout / "new-records").iterdir()
    assert sv.recheck(saved, "abraham", "svi").upper == 53
    saved.replace(weak_checkout / "corpus/records" / saved.name)
    lines = (weak_checkout / "journal").read_text().count("\n")
    assert sdpverify(*words).startswith("Correct: 3 results")
    # Only the record was checked again.
    assert (weak_checkout / "journal").read_text().count("\n") == lines + 1


def test_only_a_right_form_below_a_rechecked_record_beats_it():
    def beaten(trial, minimum):
        collector = ResultCollector(
            trials={("s", "a"): Outcome(trial)}, minima={("s", "svi"): Outcome(minimum)}
        )
        return [(each.count, each.was) for each in collector.verification().new_records]

    right, record = Trial("svi", 7, complete=True, verdict="correct"), Minimum(5, 8, Confirmation())
    assert beaten(right, record) == [(7, 8)]
    assert beaten(replace(right, count=8), record) == []
    assert beaten(replace(right, verdict="wrong"), record) == []
    assert beaten(right, replace(record, record=None)) == []


def test_a_long_form_that_beats_a_record_is_kept():
    system, spec = sv.load_system("ladder-5"), spec_for("locks")
    for record, kept in ((500, True), (116, False)):
        trial = run_trial(Task(system, spec, Settings(), 1000, records={"svi": record}))
        assert len(trial.shown) == (trial.count if kept else 0) and trial.count > 80
