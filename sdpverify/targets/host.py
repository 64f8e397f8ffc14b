"""Runs inside a target's own process: loads the target once, and then answers each call."""

from __future__ import annotations

import importlib
import importlib.util
import os
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import cache, reduce
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

from sdpverify import registry
from sdpverify.errors import BadOutput, InputError, NotApplicable, TooLarge, suggestion
from sdpverify.jobs.child import Stopped, checkpoint, described
from sdpverify.jobs.digests import Fingerprint
from sdpverify.jobs.libraries import is_installed
from sdpverify.model.algorithm import Algorithm
from sdpverify.model.documents import Document

from .calls import Question, answer
from .programs import Command, CommandFailed, Program
from .specs import Address, Installed, TargetSpec
from .tracing import Tracer

if TYPE_CHECKING:
    from .snapshots import Snapshot

Loaded = Algorithm | Callable[..., Any]


class Reply(NamedTuple):
    """What the target's process sends back: a value or an error.

    ``trace`` explains a crash. ``loaded`` lists the files that the target has loaded, and is None
    if they are the same as in the last reply.
    """

    value: Any
    error: InputError | Stopped | None
    trace: str
    loaded: Fingerprint | None


class _Host:
    def __init__(self, spec: TargetSpec) -> None:
        self.spec, self._reported = spec, Fingerprint()
        front, back = spec.path
        sys.path[:] = [*front, *filter(is_installed, sys.path), *back]
        sys.path_importer_cache.clear()  # So that the tracer sees each folder searched.
        self._tracer = Tracer()
        self.target: Loaded
        self.parts: dict[str, Callable[..., Any]] = {}

    def reply(self, work: Callable[[], Any]) -> Reply:
        value, error, trace = None, None, ""
        try:
            value = work()
        except MemoryError:
            raise
        except BaseException as raised:
            error, trace = _translated(raised, self.spec.label)
        for stream in (sys.stdout, sys.stderr):
            with suppress(Exception):
                stream.flush()
        before, self._reported = self._reported, self._tracer.fingerprint()
        return Reply(value, error, trace, None if before == self._reported else self._reported)


_host: _Host


def load(spec: TargetSpec) -> Reply:
    global _host
    with suppress(OSError):
        os.chdir(spec.folder)
    _host = _Host(spec)

    def loading() -> None:
        _host.target = _resolved(spec.source, spec.label)
        for kind, name, source in spec.parts:
            part = _resolved(source, f"the {kind} {name}")
            if isinstance(part, Algorithm):
                raise InputError(f"the {kind} {name} must be a function, not an Algorithm")
            _host.parts[kind] = part

    return _host.reply(loading)


def ask(question: Question) -> Reply:
    return _host.reply(lambda: answer(_host.target, question, checkpoint, _host.parts))


def describe() -> Reply:
    return _host.reply(lambda: description(_host.target))


def description(target: Loaded) -> Document:
    if not isinstance(target, Algorithm):
        return {"form": None, "summary": (target.__doc__ or "").partition("\n")[0]}
    fields = {key: getattr(target, key) for key in ("form", "summary", "order", "negation")}
    return {key: None if value is None else f"{value}" for key, value in fields.items()}


def _translated(error: BaseException, label: str) -> tuple[InputError | Stopped, str]:
    """The error as an exception of sdpverify, and its traceback.

    The parent process refuses to unpickle a user's exception class.
    """
    if any(kind.__name__ == "NotApplicable" for kind in type(error).__mro__):
        return NotApplicable(str(error) or "it declined"), ""
    if isinstance(error, InputError):
        kind = BadOutput if isinstance(error, BadOutput) else InputError
        return kind(str(error.cause), error.file, error.line), ""
    if isinstance(error, TooLarge):
        return Stopped("size", str(error)), ""
    if isinstance(error, ImportError):
        return InputError(f"cannot load {label}: {described(error)}"), ""
    if isinstance(error, CommandFailed):
        return Stopped("crash", str(error)), error.errors
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals.get("__package__") == __package__:
        frames = frames.tb_next
    trace = "".join(traceback.format_exception(type(error), error, frames))
    return Stopped("crash", described(error)), trace


def _resolved(source: Installed | Address | Command | Snapshot, label: str) -> Loaded:
    try:
        if isinstance(source, Command):
            return Program(source)
        if isinstance(source, Installed):
            found = registry.load("algorithm", source.name)
        else:
            found = _imported(source) if isinstance(source, Address) else source.restored()
    except InputError:
        raise
    except BaseException as error:
        raise InputError(f"cannot load {label}: {described(error)}") from None
    if not isinstance(found, Algorithm) and not callable(found):
        raise InputError(f"{label} is neither a function nor an Algorithm")
    return found  # type: ignore[no-any-return]


@cache
def _file_module(path: str) -> ModuleType:
    """The file, run once: an algorithm and its parts may share it."""
    resolved = Path(path).resolve()
    sys.path.insert(0, str(resolved.parent))
    name = resolved.stem
    while name in sys.modules:
        name = f"_{name}"
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _imported(address: Address) -> Any:
    place, attribute = address
    if place.endswith(".py"):
        module = _file_module(os.path.abspath(place))
    else:
        if os.getcwd() not in sys.path:  # As under `python -m`: before any installed namesake.
            sys.path.insert(0, os.getcwd())
        module = importlib.import_module(place)
    try:
        return reduce(getattr, attribute.split("."), module)
    except AttributeError:
        hint = suggestion(attribute, vars(module))
        raise InputError(f"{place} has no {attribute!r}{hint}") from None
