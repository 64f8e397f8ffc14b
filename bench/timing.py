"""Times calls and commands in fresh processes, and measures their peak memory."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from sdpverify import Form, load_system
from sdpverify.jobs.limits import Limits
from sdpverify.jobs.worker import Worker
from sdpverify.oracle.check import find_faults
from sdpverify.registry import terms_of

SDPVERIFY = [sys.executable, "-m", "sdpverify"]

_MEMORY_MB = 12_000
_ONE_RUN_SECONDS = 60
_POLL_SECONDS = 0.1


class Measured(NamedTuple):
    value: Any
    seconds: float
    peak_mb: int


class Row(NamedTuple):
    job: str
    ours: str
    peer: str
    ratio: str
    peak_mb: int
    met: bool


def typical(run: Callable[[], Measured]) -> Measured:
    """The median of three runs, with their highest peak; or one run, if it takes over a minute."""
    return typical_in_turns(run)[0]


def typical_in_turns(*rivals: Callable[[], Measured]) -> list[Measured]:
    """The same for each. They take turns, so that a slow spell of the machine falls on all."""
    results = [[run()] for run in rivals]
    for _ in range(2):
        for run, runs in zip(rivals, results, strict=True):
            if runs[0].seconds < _ONE_RUN_SECONDS:
                runs.append(run())
    middles = [sorted(runs, key=lambda each: each.seconds)[len(runs) // 2] for runs in results]
    peaks = [max(each.peak_mb for each in runs) for runs in results]
    return [each._replace(peak_mb=peak) for each, peak in zip(middles, peaks, strict=True)]


def _timed(call: Callable[[], Any]) -> Measured:
    bridge = load_system("bridge")  # Loads the code that is timed: start-up is measured apart.
    find_faults(bridge, Form("mvi", bridge.names, terms_of("fast-mvi", bridge)))
    started = time.perf_counter()
    value = call()
    seconds = time.perf_counter() - started
    # getrusage would give the parent's peak, if that was higher when it started this process.
    peak_kb = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    return Measured(value, seconds, int(peak_kb) >> 10)


def of_call(call: Callable[[], Any], seconds: float = 3600) -> Measured:
    worker = Worker()
    try:
        return worker.call(partial(_timed, call), Limits(seconds, _MEMORY_MB))
    finally:
        worker.close()


def of_command(words: Sequence[str]) -> Measured:
    """The command's output and wall time, and the most memory that its processes held together."""
    with tempfile.TemporaryFile("w+") as output:
        started, peak = time.perf_counter(), 0
        process = subprocess.Popen(words, stdout=output, stderr=subprocess.DEVNULL)
        ended: list[float] = []

        def wait() -> None:
            process.wait()
            ended.append(time.perf_counter())

        (waiter := threading.Thread(target=wait)).start()
        while waiter.is_alive():
            with suppress(psutil.Error):
                top = psutil.Process(process.pid)
                family = (top, *top.children(recursive=True))
                peak = max(peak, sum(member.memory_info().rss for member in family))
            waiter.join(_POLL_SECONDS)
        seconds = ended[0] - started
        output.seek(0)
        return Measured(output.read(), seconds, peak >> 20)


def of_first_command(*words: str) -> Measured:
    """A command of ours as on a new installation: nothing is compiled yet."""
    with tempfile.TemporaryDirectory() as empty:
        return of_command(["env", f"NUMBA_CACHE_DIR={empty}", *SDPVERIFY, *words])


@cache
def answered(*words: str) -> Measured:
    """A command's typical run, with its JSON."""
    run = typical(lambda: of_command([*SDPVERIFY, *words, "--json"]))
    return run._replace(value=json.loads(run.value))
