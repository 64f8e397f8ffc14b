"""A real scheduler and two workers, all on loopback."""

import json
import socket
import subprocess
import sys

import pytest
from campaigns import COUNTING, comparable, stored
from support import command, in_process, wait_for

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(tmp_path):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"

    def start(role, *words):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        line = [sys.executable, "-m", f"distributed.cli.dask_{role}", *words, *local]
        return subprocess.Popen(line, stderr=subprocess.DEVNULL, cwd=tmp_path)

    processes = [start("scheduler", "--port", str(port))]
    processes += [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
    try:
        with distributed.Client(address, timeout=90, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=90)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_killing_a_worker_loses_no_result_and_the_last_leaves_it_undecided(
    cluster, write, tmp_path
):
    address, (victim, survivor) = cluster
    journal = tmp_path / "journal"
    words = ["verify", "bridge", "--random", 19, "-a", f"{write('counting.py', COUNTING)}:slow"]
    remote = command(*words, "--scheduler", address, "--store", journal, "--json")
    process = subprocess.Popen(remote, stdout=subprocess.PIPE)
    wait_for(lambda: stored(journal) >= 4)
    victim.kill()
    assert stored(journal) < 20
    answer = json.loads(process.communicate(timeout=300)[0])
    assert (process.returncode, len(answer["results"])) == (0, 20)
    assert comparable(answer) == comparable(in_process(*words)[1])

    fuzzing = ["fuzz", "kdh", "--examples", 2]
    assert in_process(*fuzzing, "--scheduler", address) == in_process(*fuzzing)

    journal.unlink()
    process = subprocess.Popen([*remote, "--time", "5"], stdout=subprocess.PIPE)
    wait_for(lambda: stored(journal) >= 2)
    survivor.kill()
    answer = json.loads(process.communicate(timeout=100)[0])
    assert (process.returncode, len(answer["results"])) == (3, 20)
    assert any("no workers left" in row["note"] for row in answer["results"])
