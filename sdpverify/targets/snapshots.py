"""Sends a user's Python object to another process, making sure that it is the same code there.

Importing it by name is the most faithful way, but the module may be out of reach, or have been
edited or patched since it was loaded. So the import is compared with the original, and where they
differ a copy takes its place, in which all of the user's own code travels by value.
"""

from __future__ import annotations

import functools
import hashlib
import io
import pickle
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import cloudpickle

from sdpverify.errors import InputError
from sdpverify.jobs.child import described
from sdpverify.jobs.libraries import is_installed
from sdpverify.model.algorithm import Algorithm

_WRAPPED = ("__wrapped__", "__func__", "__self__", "func", "args", "keywords", "fget")
_CACHED = type(functools.cache(len))
_registration = threading.Lock()


class CodeFingerprint(NamedTuple):
    """Digests of the user's code that an object can reach, and of the data that this code names."""

    code: str
    data: str


@dataclass(frozen=True)
class Snapshot:
    """A user's object, pickled by name and by value. Either is None if it could not be done.

    Its ``repr`` differs from that of any other object's snapshot.
    """

    fingerprint: CodeFingerprint
    digest: str
    by_name: bytes | None = field(repr=False)
    by_value: bytes | None = field(repr=False)

    def restored(self) -> Any:
        """The object. This runs the user's code."""
        imported, cause = None, "its module has changed since it was imported: reload it"
        try:
            imported = pickle.loads(self.by_name or b"")
            if (found := code_fingerprint(imported)) == self.fingerprint:
                return imported
        except Exception as error:
            cause = described(error)
        if self.by_value is not None:
            return pickle.loads(self.by_value)
        if imported is None or found.code != self.fingerprint.code:
            raise InputError(f"the target cannot be sent to another process: {cause}")
        return imported


def snapshot_of(target: object) -> Snapshot:
    by_name = by_value = None
    try:
        with suppress(Exception):
            by_name = cloudpickle.dumps(target)
        by_value = _by_value(target)
    except Exception as error:
        if by_name is None:
            raise InputError(f"cannot send the target to another process: {error}") from None
    digest = hashlib.sha256(by_name or by_value or b"").hexdigest()
    return Snapshot(code_fingerprint(target), digest, by_name, by_value)


def _is_users(module: object) -> bool:
    file = vars(module).get("__file__") if isinstance(module, ModuleType) else None
    return isinstance(file, str) and file.endswith(".py") and not is_installed(file)


def _is_users_class(kind: type) -> bool:
    module = sys.modules.get(kind.__module__)
    return module is None or kind.__module__ == "__main__" or _is_users(module)


class _Copier(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, _CACHED):  # By default it would be pickled by name.
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _by_value(target: object) -> bytes:
    with _registration, ExitStack() as undo:
        for module in filter(_is_users, list(sys.modules.values())):
            name = module.__name__
            if name in sys.modules and name not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
        stream = io.BytesIO()
        _Copier(stream).dump(target)
        return stream.getvalue()


def code_fingerprint(target: object) -> CodeFingerprint:
    code, data = hashlib.sha256(), hashlib.sha256()
    seen: dict[int, object] = {}  # Holding the values keeps their ids from being reused.
    waiting = [target]
    while waiting:
        value = waiting.pop()
        if value is None or isinstance(value, str | bytes | int | float):
            data.update(
                repr(value).encode(errors="replace") if type(value) is not int else b"%x" % value
            )
        elif id(value) not in seen:
            seen[id(value)] = value
            if isinstance(value, FunctionType):
                code.update(_code_text(value).encode(errors="replace"))
            waiting += _parts(value)
    return CodeFingerprint(code.hexdigest(), data.hexdigest())


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _code_text(function: FunctionType) -> str:
    def constants(code: CodeType) -> list[str]:
        plain = (c for c in code.co_consts if not isinstance(c, CodeType))
        return [str(sorted(map(repr, c))) if isinstance(c, frozenset) else repr(c) for c in plain]

    return repr([(c.co_code, c.co_names, constants(c)) for c in _nested(function.__code__)])


def _parts(value: Any) -> list[object]:
    """The objects on which the behaviour of a value depends."""
    if isinstance(value, FunctionType):
        return _function_parts(value)
    if isinstance(value, ModuleType | type):
        return _members(value)
    if isinstance(value, dict):
        return [len(value), *value.keys(), *value.values()]
    if isinstance(value, list | tuple):
        return [len(value), *value]
    if isinstance(value, set | frozenset):
        return [*sorted(map(repr, value))]
    inner = [getattr(value, name) for name in _WRAPPED if hasattr(type(value), name)]
    if inner or isinstance(value, Algorithm | _CACHED) or _is_users_class(type(value)):
        return [type(value), getattr(value, "__dict__", None), *inner]
    try:
        return [pickle.dumps(value)]
    except Exception:
        return [type(value)]


def _function_parts(function: FunctionType) -> list[object]:
    """A function's defaults and closure, and for a user's function the globals that it names."""
    parts: list[object] = [function.__defaults__, function.__kwdefaults__, vars(function)]
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # The cell is still empty.
            parts.append(cell.cell_contents)
    file = function.__code__.co_filename
    if file.startswith("<") or not is_installed(file):
        names = {name for code in _nested(function.__code__) for name in code.co_names}
        parts += [function.__globals__.get(name) for name in sorted(names)]
    return parts


def _members(value: ModuleType | type) -> list[object]:
    """The contents of a user's module or class. A library's is known by its name alone."""
    if isinstance(value, ModuleType):
        own = vars(value).items() if _is_users(value) else ()
        return [value.__name__, *(item for item in own if not item[0].startswith(("__", "@")))]
    if not _is_users_class(value):
        return [value.__qualname__]
    members = [m for name, m in vars(value).items() if callable(m) or name[0] != "_"]
    return [*value.__bases__, *members]
