"""The parent's end of a worker process: runs a call there, under limits on time and memory.

No signal interrupts CUDD or a SAT solver, and other people's algorithms may hang, exit or crash. A
child that can be killed is the only limit that always holds.
"""

from __future__ import annotations

import atexit
import io
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from typing import IO, Any, BinaryIO, TypeVar, cast

import cloudpickle

from sdpverify.errors import InputError, InternalError

from . import processes
from .child import Stopped, receive, send
from .limits import Limits

T = TypeVar("T")

_POLL_SECONDS = 0.05
_AMPLE_MB = 1500
"""With this much memory to spare, a worker's memory is measured less often: measuring is slow."""
_MOST_IDLE_MB = 400
_BOOT = (
    "import sys; sys.path[:] = sys.argv[2:]; del sys.argv[1:]; "
    "from sdpverify.jobs.child import serve"
)
_DEFAULT_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "PYTHONHASHSEED": "0", "SDPVERIFY_WORKER": "1"}

watcher: ContextVar[Callable[[str], None] | None] = ContextVar("watcher", default=None)
"""A callback that gets a worker's latest progress text, repeatedly, while a call is running."""


class _OwnTypesOnly(pickle.Unpickler):
    """Refuses any class that is not sdpverify's.

    Unpickling a user's class would import the user's code into the process that judges it.
    """

    def find_class(self, module: str, name: str) -> Any:
        if not module.startswith("sdpverify."):
            raise InternalError(f"a target's process sent an object of {module}")
        return super().find_class(module, name)


class Worker:
    """A child process, started on demand and again after it had to be killed.

    A ``foreign`` worker holds other people's code. What it prints goes to ``errors``, by default
    standard error.
    """

    def __init__(self, foreign: bool = False, errors: IO[bytes] | None = None) -> None:
        self._foreign, self._errors, self._closed = foreign, errors, False
        self._process: processes.Child | None = None
        self._messages: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._surroundings: tuple[str, dict[str, str]] | None = None
        self._lock = threading.Lock()
        self.last_seen_mb = 0.0
        _workers.add(self)

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def start(self, *modules: str) -> processes.Child:
        """Start the child, as ``call`` otherwise does. It imports the modules while it waits."""
        role = processes.SELF_LIMITED if self._foreign else "--worker"
        boot = f"{_BOOT}; serve({modules!r})"
        arguments = [sys.executable, "-c", boot, role, *map(os.path.abspath, sys.path)]
        with self._lock:
            if self._closed:
                raise Stopped("lost", "the run was cancelled")
            environment = _DEFAULT_ENVIRONMENT | os.environ
            self._process = process = processes.start(arguments, environment, self._errors)
        self._messages, self._surroundings, self.last_seen_mb = queue.SimpleQueue(), None, 0
        threading.Thread(target=_relay, args=(process.stdout, self._messages), daemon=True).start()
        return process

    def call(
        self,
        function: Callable[[], T],
        limits: Limits,
        on_checkpoint: Callable[[Any], object] | None = None,
    ) -> T:
        """The function's result. Raises Stopped, or the InputError or InternalError it raised."""
        try:
            call = cloudpickle.dumps(function)
        except (pickle.PicklingError, TypeError) as error:
            raise InputError(f"cannot send the call to a worker process: {error}") from None
        if not self.running:
            self.kill()
        process = self._process or self.start()
        try:
            with suppress(OSError, ValueError):  # A dead child is reported by its closed pipe.
                send(
                    cast(BinaryIO, process.stdin),
                    pickle.dumps((*self._changed_surroundings(), call)),
                )
            kind, value, partial = self._await(process, limits, on_checkpoint)
        except BaseException:
            self.kill()
            raise
        if kind == "result":
            return cast(T, value)
        if kind == "fatal":
            self.kill()
        if isinstance(value, Stopped):
            value.partial = partial
        raise value

    def _changed_surroundings(self) -> tuple[str, dict[str, str] | None]:
        """The working folder and the environment, if they have changed since the last call.

        A foreign worker keeps those that it was started with.
        """
        if self._foreign:
            return "", None
        before, self._surroundings = (
            self._surroundings,
            (_folder(), _DEFAULT_ENVIRONMENT | os.environ),
        )
        return ("", None) if before == self._surroundings else self._surroundings

    def _await(
        self,
        process: processes.Child,
        limits: Limits,
        on_checkpoint: Callable[[Any], object] | None,
    ) -> tuple[str, Any, Any]:
        """Wait for the call to end. Gives the last message, and the last checkpoint."""
        started = polled = time.monotonic()
        partial, status, watch = None, "", watcher.get()
        reader = _OwnTypesOnly if self._foreign else pickle.Unpickler
        while True:
            with suppress(queue.Empty):
                message = self._messages.get(timeout=_POLL_SECONDS)
                if message is None:
                    return "fatal", self._why_it_ended(process), partial
                kind, value = reader(io.BytesIO(message)).load()
                if kind == "checkpoint":
                    partial = value
                    if on_checkpoint:
                        on_checkpoint(value)
                elif kind == "progress":
                    status = value
                else:
                    return kind, value, partial
            now = time.monotonic()
            if now - started > limits.seconds and self._messages.empty():
                cause = f"it did not finish in {limits.seconds:.3g} s"
                return "fatal", Stopped("time", cause), partial
            headroom = limits.memory_mb - self.last_seen_mb
            if now - polled >= _POLL_SECONDS * (4 if headroom > _AMPLE_MB else 1):
                self.last_seen_mb = processes.resident_mb(process.pid)
                if self.last_seen_mb > limits.memory_mb:
                    cause = f"it needed over {limits.memory_mb:g} MB"
                    return "fatal", Stopped("memory", cause), partial
                if watch:
                    watch(status)
                polled = time.monotonic()

    def _why_it_ended(self, process: processes.Child) -> Stopped:
        if self._closed:
            return Stopped("lost", "the run was cancelled")
        try:
            return Stopped("crash", processes.exit_text(process.wait(timeout=1)))
        except subprocess.TimeoutExpired:
            return Stopped("crash", "it closed its channel")

    def kill(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process is not None:
            processes.kill(process)

    def close(self) -> None:
        """Kill the child for good. Another thread may do this to cancel a call."""
        self._closed = True
        self.kill()

    @property
    def reusable(self) -> bool:
        """Whether the child is alive and small: its memory would count against the next call."""
        return not self._closed and self.running and self.last_seen_mb < _MOST_IDLE_MB


def _folder() -> str:
    try:
        return os.getcwd()
    except OSError:
        return ""


def _relay(stream: BinaryIO, messages: queue.SimpleQueue[bytes | None]) -> None:
    with stream:
        while (message := receive(stream)) is not None:
            messages.put(message)
    messages.put(None)


_workers: weakref.WeakSet[Worker] = weakref.WeakSet()


@atexit.register
def _close_all() -> None:
    for worker in list(_workers):
        worker.close()


if hasattr(os, "register_at_fork"):  # A forked copy of this process must not kill these workers.
    os.register_at_fork(after_in_child=_workers.clear)
