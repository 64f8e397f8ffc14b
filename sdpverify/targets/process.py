"""Gives each target a child process, which is reused for as long as its files are unchanged."""

from __future__ import annotations

import math
import os
import tempfile
from collections.abc import Callable
from functools import partial
from typing import Any

from sdpverify.errors import InputError
from sdpverify.formats.files import writing
from sdpverify.jobs.child import Stopped
from sdpverify.jobs.digests import Fingerprint, digest
from sdpverify.jobs.limits import Limits
from sdpverify.jobs.worker import Worker
from sdpverify.model.documents import Document

from . import host
from .calls import Answer, Deliver, Question, answer
from .specs import TargetSpec

_LOAD_SECONDS = 120
_KEPT_WARM = 4
_MOST_ERROR_BYTES = 1 << 20


class TargetProcess:
    """The child process of one target.

    ``loaded`` lists all the files that the target has loaded, and ``calls`` counts the calls since
    the process started. If output is ``captured``, ``errors`` is what the last call printed, with
    its traceback.
    """

    def __init__(self, spec: TargetSpec, captured: bool = False) -> None:
        self.spec, self.loaded, self.calls, self._trace = spec, Fingerprint(), 0, ""
        with writing("a temporary file"):
            self._log = tempfile.TemporaryFile(buffering=0) if captured else None  # noqa: SIM115
        self._worker = Worker(foreign=True, errors=self._log)

    @property
    def running(self) -> bool:
        return self._worker.running

    @property
    def errors(self) -> str:
        printed = b""
        if self._log is not None:
            self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - _MOST_ERROR_BYTES))
            printed = self._log.read()
        return (printed.decode(errors="replace") + self._trace).strip()

    def ask(self, question: Question, limits: Limits, deliver: Deliver) -> Answer:
        """Raises Stopped, NotApplicable, or InputError if the target or its output is unusable."""
        self.load(limits)
        self.calls += 1
        found: Answer = self._call(partial(host.ask, question), limits, deliver)
        return found

    def describe(self, limits: Limits) -> Document:
        self.load(limits)
        found: Document = self._call(host.describe, limits)
        return found

    def load(self, limits: Limits) -> None:
        if self.running:
            return
        self.calls = 0
        try:
            seconds = max(limits.seconds, _LOAD_SECONDS)
            self._call(partial(host.load, self.spec), limits.within(seconds))
        except Stopped as stop:
            self.restart()
            raise InputError(f"cannot load {self.spec.label}: {stop.detail}") from None
        except InputError:
            self.restart()
            raise

    def _call(self, call: Callable[[], Any], limits: Limits, deliver: Deliver | None = None) -> Any:
        self._trace = ""
        if self._log is not None:
            self._log.truncate(self._log.seek(0))  # The child writes at this same position.
        value, error, self._trace, loaded = self._worker.call(call, limits, deliver)
        if loaded is not None:
            self.loaded = self.loaded.joined(loaded)
        if error is not None:
            raise error
        return value

    def restart(self) -> None:
        """The next call gets a new process."""
        self._worker.kill()

    def serves(self, spec: TargetSpec) -> bool:
        """Whether the process can be reused: it holds the code that loading ``spec`` would give."""
        known = self.loaded.complete or spec.run == self.spec.run
        return known and self._worker.reusable and not self.loaded.changed()

    def close(self) -> None:
        self._worker.close()
        if self._log is not None:
            self._log.close()


_warm: dict[str, TargetProcess] = {}
"""Idle processes, oldest first. It needs no lock: only a worker's main thread uses it."""


def warm_process(spec: TargetSpec, captured: bool = False) -> TargetProcess:
    key = digest(spec.identity, captured, sorted(os.environ.items()))
    process = _warm.pop(key, None)
    if process is not None and not process.serves(spec):
        process.close()
        process = None
    while len(_warm) >= _KEPT_WARM:
        _warm.pop(next(iter(_warm))).close()
    _warm[key] = process or TargetProcess(spec, captured)
    return _warm[key]


class Caller:
    """Calls a target from within a job, whose time limit covers it.

    A built-in algorithm runs in this process, and any other target in its own.
    """

    def __init__(self, spec: TargetSpec, memory_mb: float) -> None:
        self._spec, self._limits = spec, Limits(math.inf, memory_mb)
        self._process = None if spec.is_ours else warm_process(spec)

    @property
    def loaded(self) -> Fingerprint:
        return Fingerprint() if self._process is None else self._process.loaded

    def ask(self, question: Question, deliver: Deliver, seconds: float = math.inf) -> Answer:
        """The answer. ``seconds`` is a further limit, for a target in a process of its own."""
        if self._process is None:
            return answer(self._spec.own_algorithm(), question, deliver)
        return self._process.ask(question, self._limits.within(seconds), deliver)
