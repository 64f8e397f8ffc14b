import json
import shlex
import signal
import subprocess

import psutil
import pytest
from campaigns import COUNTING, stored
from support import command, run_json, wait_for

import sdpverify as sv


@pytest.mark.posix
@pytest.mark.parametrize("blow", [signal.SIGINT, pytest.param(9, marks=pytest.mark.slow)])
def test_a_stopped_campaign_leaves_no_child_and_resumes(write, tmp_path, blow):
    target, journal = write("counting.py", COUNTING), tmp_path / "journal"
    words = [
        "verify",
        "bridge",
        "--random",
        23,
        "-a",
        f"{target}:slow",
        "--store",
        journal,
        "-j",
        2,
    ]
    process = subprocess.Popen(
        command(*words, "--json"),
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_for(lambda: stored(journal) >= 4)
    children = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(blow)
    printed = process.communicate()[0]
    assert children
    wait_for(lambda: not any(map(is_alive, children)))
    if blow == signal.SIGINT:
        assert process.returncode == 130
        assert json.loads(printed)["verdict"] == "undecided" and json.loads(printed)["results"]

    with journal.open("a") as stream:
        stream.write('{"key": "half a li')
    code, answer = run_json(*words)
    calls = tmp_path / "counting.py.calls"
    assert (code, len(answer["results"])) == (0, 24) and len(calls.read_text()) <= 24 + 4
    target.write_text(COUNTING.replace("right(sets)", "[]").replace("0.15", "0"))
    assert run_json(*words)[0] == 1


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_file_that_is_no_journal_is_left_alone(write):
    path = write("notes.txt", "my notes\nmore")
    with pytest.raises(sv.InputError, match="not a journal"):
        sv.verify("bridge", "kdh", campaign=sv.Campaign(store=path))
    assert path.read_text() == "my notes\nmore"


@pytest.mark.posix
def test_a_busy_worker_and_its_program_do_not_outlive_a_killed_parent(tmp_path):
    started = tmp_path / "started"
    program = shlex.join(["sh", "-c", f"touch {started}; exec sleep 600"])
    process = subprocess.Popen(command("verify", "bridge", "--command", program))
    wait_for(started.exists)
    children = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    process.wait()
    assert len(children) >= 3  # The worker, the target's process, and the program.
    wait_for(lambda: not any(map(is_alive, children)))
