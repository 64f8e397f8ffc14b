"""Every command that reads a file says how, and obeys --strict."""

import json
import math

import pytest

from sdpverify.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def ran(line):
        code = main([*line.split(), "--json"])
        printed = capsys.readouterr()
        return code, json.loads(printed.out), printed.err

    return ran


@pytest.mark.parametrize(
    "line",
    [
        "reliability x.paths",
        "solve x.paths",
        "verify x.paths",
        "minimize x.paths --form svi",
        "audit x.paths x.sdp",
        "export x.paths --to latex",
        "recheck bound.json --system x.paths",
    ],
)
def test_strict_stops_before_any_work(run, write, line):
    write("x.paths", "a b\nA c")
    code, answer, said = run(f"{line} --strict")
    assert code == 2
    assert "x.paths:2" in answer["error"]
    assert "read x.paths: a set a line" in said


def test_each_file_gets_a_line_and_each_problem_a_warning(run, write):
    write("x.paths", "a b\nA c")
    write("q.csv", "name,low,high\na,0.1,0.5\nzz,0.1,0.5")
    code, answer, said = run("reliability x.paths -q q.csv -q 0.5 --column high")
    assert (code, answer["reliability"]) == (0, 0.4375)
    assert [line.partition(":")[0] for line in answer["read_as"]] == ["x.paths", "q.csv"]
    assert [text.partition(": ")[0] for text in answer["warnings"]] == ["x.paths:2", "q.csv:3"]
    assert said.count("warning: ") == 2


def test_a_column_must_fit_some_file(run, write):
    write("x.paths", "a b\nc d")
    write("q.csv", "name,q\na,0.1")
    code, answer, _ = run("reliability x.paths -q q.csv -q 0.5 --column high")
    assert code == 2
    assert "'high'" in answer["error"]


def test_a_fault_tree_with_no_probabilities_gets_a_warning(run, write):
    write("x.xml", '<opsa-mef><define-gate name="g"><event name="a"/></define-gate></opsa-mef>')
    assert "no probabilities" in run("reliability x.xml --strict")[1]["error"]
    assert run("reliability x.xml --strict -q 0.5")[1]["warnings"] == []


@pytest.mark.parametrize(
    "command", ["reliability", "solve", "verify -a kdh", "minimize --form svi"]
)
def test_the_last_line_says_when_a_result_stands_on_a_warning(capsys, write, command):
    path = str(write("x.paths", "1 3 0\n2 4 0\n1 4 5\n"))
    assert main([*command.split(), path]) == 0
    assert "stands on 1 warning" in capsys.readouterr().out.splitlines()[-1]
    assert main([*command.split(), path, "--literal"]) == 0
    assert "warning:" not in "".join(capsys.readouterr())


@pytest.mark.parametrize("name", ["a", "2E-5", "~a", "x=1"])
def test_a_redirected_list_reads_back_and_says_if_it_is_cut_off(run, write, capsys, name):
    sets = [[name], ["b", "c"]]
    write("x.json", json.dumps({"format": "sdpverify-system/1", "sense": "cuts", "sets": sets}))
    for limit, kept in (([], sets), (["--max-size", "1"], sets[:1])):
        main(["sets", "x.json", *limit])
        write("out.cuts", capsys.readouterr().out)
        _, answer, _ = run("sets out.cuts")
        assert answer["sets"] == kept
        assert any("at most 1" in warning for warning in answer["warnings"]) == bool(limit)


def test_sources_sinks_and_a_mission_time(run, write):
    write("x.edges", "a t\nb u")
    write("rates.csv", "From,To,Failure rate (1/yr)\na,t,1\nb,u,0.5")
    code, answer, _ = run("reliability x.edges --sources a b --sinks t u -q rates.csv --strict")
    assert code == 2 and "--mission-time" in answer["error"]
    _, answer, _ = run(
        "reliability x.edges --sources a b --sinks t u -q rates.csv --mission-time 2y"
    )
    assert answer["unreliability"] == pytest.approx((1 - math.exp(-2)) * (1 - math.exp(-1)))
