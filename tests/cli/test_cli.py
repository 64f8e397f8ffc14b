import os
import subprocess
import sys

import pytest
from support import command, in_process, run, run_json

import sdpverify as sv
from sdpverify.cli.parser import _COMMANDS


@pytest.mark.parametrize(
    ("words", "keys"),
    [
        ("list", "algorithms orders systems"),
        ("verify bridge -a kdh", "results"),
        (
            "solve bridge --order given -q 0.1",
            "form terms verdict reliability unreliability seconds",
        ),
        ("reliability bridge -p 0.9", "reliability unreliability exact"),
        ("minimize bridge --form mvi", "lower upper terms"),
        ("audit abraham traldi-2006-table-1", "verdict count faults repaired rows_at_fault"),
        ("explain bridge", "format verdict explanations parting"),
    ],
)
def test_json_has_the_promised_keys(words, keys):
    code, answer = in_process(*words.split())
    assert code == 0 and set(keys.split()) <= answer.keys()


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        ("solv bridge", "did you mean 'solve'"),
        ("solve brige", "did you mean 'bridge'"),
        ("solve bridge -a kdg", "did you mean 'kdh'"),
        ("solve bridge --order sise", "did you mean 'size'"),
        ("solve bridge --ordr size", "did you mean '--order'"),
        ("solve bridge -a stop --order size", "takes no order"),
        ("solve bridge -a traldi-cyclic", "not applicable"),
        ("reliability bridge -p 1.2", "between 0 and 1"),
        ("reliability bridge -p 0.9 -q 0.1", "not two"),
        ("reliability bridge --time 0", "positive"),
        ("reliability abraham --terminals s t", "not a graph"),
        ("explain bridge -a kdh -a soda -a locks", "at most two"),
        ("explain bridge -a kdh -a sodda", "did you mean 'soda'"),
        ("explain abraham traldi-2006-table-1 --order size", "not for a table"),
        ("export abraham --to svg", "a list of sets"),
        ("export bridge --to svg --failed z", "not a component"),
        ("export bridge --to python --failed a", "needs --to svg"),
        ("audit bridge missing.sdp", "missing.sdp: cannot read"),
        ("verify bridge --html no/such/folder/x.html", "cannot write"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(words, hint, capsys):
    assert in_process(*words.split())[0] == 2 and hint in capsys.readouterr().err


def test_an_input_is_never_overwritten(write):
    table = write("table.sdp", "a d")
    assert run("audit", "bridge", table, "--repaired", table).returncode == 2
    assert table.read_text() == "a d"


def test_probabilities_from_a_file_and_a_number(write):
    answer = run_json("reliability", "thesis-3", "-q", write("q.csv", "a;0,5\nc;1"), "-p", "0,5")[1]
    assert answer["exact"] == "1/4"


@pytest.mark.parametrize("name", _COMMANDS)
def test_help_has_an_example(name, capsys):
    from sdpverify.cli.parser import parse_arguments

    with pytest.raises(SystemExit):
        parse_arguments([name, "--help"])
    assert f"example:\n  sdpverify {name}" in capsys.readouterr().out


def test_starting_up_loads_no_heavy_library():
    script = "import sys, sdpverify.cli.commands.solve; sys.exit(len({0} & sys.modules.keys()))"
    heavy = {"dd", "pysat", "numpy", "networkx", "highspy", "hypothesis", "distributed", "jinja2"}
    assert subprocess.run([sys.executable, "-c", script.format(heavy)]).returncode == 0


@pytest.mark.posix
def test_colour_only_on_a_terminal_that_wants_it():
    import pty

    def on_terminal(**variables):
        ours, theirs = pty.openpty()
        environment = os.environ | {"TERM": "xterm", "NO_COLOR": ""} | variables
        subprocess.run(command("solve", "bridge"), stdout=theirs, env=environment)
        os.close(theirs)
        with open(ours, "rb", buffering=0) as stream:
            return stream.read(9999)

    assert b"\x1b[32mcorrect" in on_terminal()
    assert b"\x1b" not in on_terminal(NO_COLOR="1")
    assert "\x1b" not in run("solve", "bridge").stdout


def test_every_public_name_exists_and_is_documented():
    assert sorted(sv.__all__) == sorted(name for names in sv._MODULES.values() for name in names)
    assert all(getattr(sv, name).__doc__ for name in sv.__all__)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it needs a device that is always full")
@pytest.mark.parametrize(
    "words",
    [
        ("--help",),
        ("sets", "bridge", "--json"),
        ("sets", "geant"),
        ("export", "bridge", "--to", "svg", "-o", "/dev/full"),
        ("solve", "polska", "-p", "0.9", "-o", "/dev/full"),
    ],
)
def test_a_full_disk_is_one_clear_line(words):
    with open("/dev/full", "w") as full:
        done = subprocess.run(command(*words), stdout=full, stderr=subprocess.PIPE, text=True)
    (line,) = (line for line in done.stderr.splitlines() if not line.startswith("note: "))
    assert done.returncode == 2 and line.endswith("No space left on device")
