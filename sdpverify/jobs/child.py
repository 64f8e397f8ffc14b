"""The child's end of a worker process: runs each call that arrives on its standard input.

A running call can send ``progress`` text to the parent, and a ``checkpoint``: a partial result that
the parent keeps if it has to kill the child.
"""

from __future__ import annotations

import gc
import os
import pickle
import sys
import traceback
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from typing import Any, BinaryIO, Literal

from sdpverify.errors import InputError, InternalError, TooLarge

Reason = Literal["time", "memory", "size", "crash", "lost"]
"""Why a call did not return. ``size`` is a TooLarge error.

``lost`` means that the call could not be run, was cancelled, or was lost by a Dask cluster.
"""

_RECURSION_LIMIT = 50_000
_STACK_BYTES = 120 << 20

_parent: BinaryIO | None = None


class Stopped(Exception):
    """A call did not return. ``partial`` is its last checkpoint, or None."""

    def __init__(self, reason: Reason, detail: str, partial: Any = None) -> None:
        super().__init__(reason, detail)
        self.reason, self.detail, self.partial = reason, detail, partial

    def __str__(self) -> str:
        return self.detail


def checkpoint(value: object) -> None:
    """Leave a partial result with the parent, for the case that this call is cut short."""
    _report("checkpoint", value)


def progress(text: str) -> None:
    """Tell the parent what this call is doing."""
    _report("progress", text)


def _report(kind: str, value: object) -> None:
    if _parent is not None:
        send(_parent, pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL))


def send(stream: BinaryIO, payload: bytes) -> None:
    stream.write(len(payload).to_bytes(8, "big") + payload)
    stream.flush()


def receive(stream: BinaryIO) -> bytes | None:
    """The next message, or None once the other side is gone."""
    size = int.from_bytes(stream.read(8), "big")
    payload = stream.read(size)
    return payload if size and len(payload) == size else None


def described(error: BaseException) -> str:
    """An exception in one line, with the place where it was raised."""
    frames = traceback.extract_tb(error.__traceback__)
    place = f" ({os.path.basename(frames[-1].filename)}:{frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {' '.join(str(error).split())[:300]}{place}"


def _prepare() -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        hard = resource.getrlimit(resource.RLIMIT_STACK)[1]
        resource.setrlimit(resource.RLIMIT_STACK, (_STACK_BYTES, hard))
    sys.setrecursionlimit(_RECURSION_LIMIT)
    gc.set_threshold(200_000, 50, 100)  # Collect seldom: many terms, and few reference cycles.


def serve(modules: Iterable[str] = ()) -> None:
    global _parent
    requests, _parent = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever the called code reads or prints must not touch the pipes to the parent.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    _prepare()
    with suppress(Exception):  # The call that needs a module will report what is wrong with it.
        for module in modules:
            import_module(module)
    while (request := receive(requests)) is not None:
        try:
            folder, environment, call = pickle.loads(request)
            if environment is not None:
                with suppress(OSError):
                    os.chdir(folder)
                os.environ.clear()
                os.environ.update(environment)
            _report("result", pickle.loads(call)())
        except (InputError, InternalError, Stopped) as error:
            _report("error", error)
        except TooLarge as error:
            _report("error", Stopped("size", str(error)))
        except MemoryError:
            _report("fatal", Stopped("memory", "it ran out of memory"))
        except BaseException as error:
            _report("fatal", Stopped("crash", described(error)))
    os._exit(0)
