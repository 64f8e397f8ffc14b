"""Keeps idle worker processes for sdpverify's own code, so that a call need not start Python."""

from __future__ import annotations

import importlib.machinery
import importlib.util
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import TypeVar

from sdpverify.errors import InternalError

from .child import Stopped
from .limits import Limits
from .worker import Worker

T = TypeVar("T")

_idle: list[Worker] = []

if hasattr(os, "register_at_fork"):  # A forked copy of this process must not use these workers.
    os.register_at_fork(after_in_child=_idle.clear)


def start_ahead(*modules: str) -> None:
    """Have a worker import the modules on another core, while this process reads its input."""
    if not _idle:
        _idle.append(worker := Worker())
        worker.start(*modules)


@contextmanager
def borrowed_worker() -> Iterator[Worker]:
    """A worker for sdpverify's own code: an idle one if there is one. It is kept for reuse."""
    _warn_if_slow()
    try:
        worker = _idle.pop()
    except IndexError:
        worker = Worker()
    try:
        yield worker
    finally:
        if worker.reusable:
            _idle.append(worker)
        else:
            worker.close()


def retire_idle_workers(keep: int = 0) -> None:
    with suppress(IndexError):
        while len(_idle) > keep:
            _idle.pop(0).close()


def run_own(
    function: Callable[[], T], limits: Limits, on_checkpoint: Callable[[T], object] | None = None
) -> tuple[T | None, str]:
    """Run our own code, in which a crash is a bug.

    Returns the result and "", or the last checkpoint and why the call was stopped.
    """
    try:
        with borrowed_worker() as worker:
            return worker.call(function, limits, on_checkpoint), ""
    except Stopped as stop:
        if stop.reason == "crash":
            raise InternalError(stop.detail) from None
        return stop.partial, stop.detail


@cache
def _warn_if_slow() -> None:
    package = importlib.util.find_spec("dd")  # Finding dd.cudd by name would import all of dd.
    places = package.submodule_search_locations if package else None
    nested = "SDPVERIFY_WORKER" in os.environ
    if not nested and not importlib.machinery.PathFinder.find_spec("cudd", places or []):
        warnings.warn(
            "dd was installed without CUDD, so BDDs are built in pure Python: "
            "the answers are the same, but about 12 times slower",
            stacklevel=1,
        )
