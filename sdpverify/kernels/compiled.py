"""Compiles kernels, the inner loops of the searches, with Numba, and caches the code on disk.

Numba is slow to import, so only a long search imports this module.
"""

from __future__ import annotations

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.core import serialize
from numba.core.caching import FunctionCache
from numba.extending import intrinsic, register_jitable

from . import arithmetic

Function = TypeVar("Function", bound=Callable[..., Any])


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """Numba's cache, in which a damaged file or a full disk costs one compilation and no more.

    Numba's own raises an error at every run. It would also run damaged machine code that still
    unpickles, or the old code in a file that a full disk kept from being replaced. So each entry is
    stored with a SHA-256 of its code and of what it was compiled from.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        files = self._cache_file
        load, save, source = files.load, files.save, files._source_stamp

        def seal(key: object, code: bytes) -> bytes:
            return hashlib.sha256(f"{source} {key}".encode() + code).digest()

        def save_sealed(key: object, entry: object) -> None:
            code = serialize.dumps(entry)
            save(key, (seal(key, code), code))

        def load_sealed(key: object) -> object:
            stored_seal, code = load(key) or (None, b"")
            return pickle.loads(code) if stored_seal == seal(key, code) else None

        files.load, files.save = load_sealed, save_sealed

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling damaged bytes can raise almost anything.
            with suppress(OSError):
                self.flush()  # An empty index, so that the new code can be stored.
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


def cached_jit(function: Function, **options: object) -> Function:
    """Compile on first use, and run without the interpreter's lock, so that threads use cores.

    Numba caches beside the source, or else in the user's cache folder.
    """
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    with suppress(Exception):  # Neither place is writable, or Numba's cache has changed.
        compiled._cache = _ForgivingCache(function)  # As ``cache=True`` would set it.
    return cast(Function, compiled)


def _lowest_position(_context: Any, mask: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return numba.int64(numba.int64), generate


def _bit_count(_context: Any, mask: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return numba.int64(numba.int64), generate


lowest_position: Callable[[Any], int] = intrinsic(_lowest_position)
"""The position of the lowest set bit, in one instruction. For compiled functions only."""
bit_count: Callable[[Any], int] = intrinsic(_bit_count)

_INSTRUCTIONS = {"lowest_position": lowest_position, "bit_count": bit_count}


@cache
def _sources_digest() -> str:
    files = sorted(Path(arithmetic.__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(map(Path.read_bytes, files))).hexdigest()[:12]


@cache
def compiled_copy(kernel: FunctionType, for_python: bool = True) -> Callable[..., Any]:
    """A compiled copy of a kernel, which calls compiled copies of the kernels that it names.

    Unless it is ``for_python``, only compiled code can call it, and it compiles sooner.
    """
    namespace, named = dict(kernel.__globals__), kernel.__code__.co_names
    copy = FunctionType(kernel.__code__, namespace)
    # Numba's cache goes by this name. By itself it would miss a change to a callee's file.
    copy.__qualname__ += f"_{_sources_digest()}"
    recursive = kernel.__name__ in named
    # Kernels allocate nothing, so there is no need to count the references to their arrays.
    if for_python or recursive:
        compiled = cached_jit(copy, _nrt=False)
    else:
        compiled = register_jitable(_nrt=False, forceinline=True, error_model="numpy")(copy)
    for name in named:
        callee = getattr(namespace.get(name), "__wrapped__", namespace.get(name))
        if name in _INSTRUCTIONS:
            namespace[name] = _INSTRUCTIONS[name]
        elif isinstance(callee, FunctionType):
            namespace[name] = compiled if callee is kernel else compiled_copy(callee, False)
    return compiled
