"""Starting, measuring and killing child processes, on Linux, macOS and Windows."""

from __future__ import annotations

import atexit
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

if TYPE_CHECKING:
    import psutil

Child = subprocess.Popen[bytes]

SELF_LIMITED = "--limited-by-its-parent"
"""Marks, on its command line, a process that has a memory limit of its own.

Its memory is not counted as part of its ancestors'.
"""

_CREATE_NEW_PROCESS_GROUP = 0x200

_lock = threading.Lock()
_watchdog: Child | None = None


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count() -> int:
    """The threads of this process, with those that compiled libraries have started."""
    import psutil

    return psutil.Process().num_threads()


def own_group(platform: str = sys.platform) -> dict[str, Any]:
    """Arguments of Popen that keep Ctrl-C from the child: its parent decides what to stop."""
    if platform == "win32":
        return {"creationflags": _CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def start(arguments: Sequence[str], environment: dict[str, str], errors: IO[bytes] | None) -> Child:
    """A child with pipes both ways, which will not outlive this process."""
    pipe = subprocess.PIPE
    child = subprocess.Popen(
        arguments, stdin=pipe, stdout=pipe, stderr=errors, env=environment, **own_group()
    )
    _tell_watchdog(f"+{child.pid}")
    return child


def kill(child: Child) -> None:
    """End the child, and all that it started."""
    import psutil

    family = _family(child.pid) if child.poll() is None else []
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(child.pid, signal.SIGKILL)
    for member in family:
        with suppress(psutil.Error):
            member.kill()
    _tell_watchdog(f"-{child.pid}")
    child.wait()
    with suppress(OSError):
        assert child.stdin is not None
        child.stdin.close()


def resident_mb(pid: int) -> float:
    """The memory of a process and its descendants, less those that are ``SELF_LIMITED``."""
    import psutil

    family = _family(pid)
    apart: set[int] = set()
    total = 0
    for member in family:  # Parents come before their children.
        with suppress(psutil.Error):
            if member.pid != pid and (member.ppid() in apart or _is_apart(member, family[0])):
                apart.add(member.pid)
            else:
                total += member.memory_info().rss
    return total / 2**20


def exit_text(code: int) -> str:
    if code < 0:
        return f"it was killed by signal {-code} ({signal.strsignal(-code)})"
    return f"it exited with code {code}"


def _is_apart(member: psutil.Process, top: psutil.Process) -> bool:
    # A fork of such a process, or the interpreter behind a launcher, has the same command line.
    return SELF_LIMITED in member.cmdline() and SELF_LIMITED not in top.cmdline()


def _family(pid: int) -> list[psutil.Process]:
    import psutil

    try:
        process = psutil.Process(pid)
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def _tell_watchdog(line: str) -> None:
    global _watchdog
    with _lock, suppress(OSError):
        if _watchdog is None:
            script = Path(__file__).with_name("watchdog.py")
            _watchdog = subprocess.Popen(
                [sys.executable, "-I", "-S", script],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                **own_group(),
            )
        assert _watchdog.stdin is not None
        _watchdog.stdin.write(f"{line}\n".encode())


@atexit.register
def _stop_watchdog() -> None:
    """Close the watchdog's input and wait. It then kills any child that is left, and exits."""
    global _watchdog
    with _lock, suppress(OSError):
        watchdog, _watchdog = _watchdog, None
        if watchdog is not None:
            watchdog.communicate()


def _leave_watchdog() -> None:
    """In a fork, close the pipe to the watchdog, which would otherwise wait for the fork too."""
    global _lock, _watchdog
    if _watchdog is not None and _watchdog.stdin is not None:
        _watchdog.stdin.close()
        _watchdog.returncode = 0  # It is no child of the fork, which must not wait for it.
    _lock, _watchdog = threading.Lock(), None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_watchdog)
