"""The command line: a thin layer over the public functions. ``main`` runs it.

``parser`` picks one of the ``commands``. They share the options in ``flags``, read their files
through ``inputs``, write files and JSON through ``outputs``, and print through ``terminal``.
"""

from __future__ import annotations

import atexit
import errno
import gc
import json
import os
import signal
import sys
import threading
import warnings
from collections.abc import Sequence
from typing import TextIO

from sdpverify.errors import InputError, InternalError, TooLarge

from .parser import parse_arguments

BAD_INPUT, UNDECIDED, INTERNAL_ERROR, INTERRUPTED, BROKEN_PIPE = 2, 3, 4, 130, 141
_CANNOT_WRITE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EPIPE)


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit codes: 0 holds, 1 a fault, 2 bad input or a full disk, 3 undecided, 4 a bug of ours."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    if arguments is None:  # Run as a program: skip the slow garbage collection at exit.
        atexit.register(gc.freeze)
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 10_000))  # For printing deep terms.
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")

    try:
        code = _run(words)
        if sys.stdout is not None:
            sys.stdout.flush()
        return code
    except OSError as error:  # Every named file has a handler of its own, which names it.
        _discard(sys.stdout)
        if isinstance(error, BrokenPipeError):  # As under `| head`.
            return BROKEN_PIPE
        try:
            print(f"sdpverify: error: cannot write the output: {error.strerror}", file=sys.stderr)
        except OSError:
            _discard(sys.stderr)
        return BAD_INPUT


def _discard(stream: TextIO) -> None:
    """Drop what the stream still holds. Python would try it again at exit, and complain."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _run(words: list[str]) -> int:
    """The exit code. An OSError gets out only if output cannot be written."""

    def fail(label: str, error: object, code: int, **more: object) -> int:
        print(f"sdpverify: {label}: {error}", file=sys.stderr)
        if "--json" in words:
            print(json.dumps({"error": str(error), **more}))
        return code

    try:
        options = parse_arguments(words)
        from .outputs import record_inputs, require_safe_outputs

        with warnings.catch_warnings():
            warnings.showwarning = lambda text, *_: print(f"note: {text}", file=sys.stderr)
            require_safe_outputs(options)
            record_inputs(options)
            code: int = options.run(options)
        return code
    except InputError as error:
        return fail("error", error, BAD_INPUT, file=error.file, line=error.line)
    except (TooLarge, MemoryError, RecursionError) as error:
        return fail("undecided", str(error) or "out of memory", UNDECIDED, verdict="undecided")
    except KeyboardInterrupt:
        return fail("stopped", "interrupted", INTERRUPTED)
    except Exception as error:  # Python's own exit code, 1, would claim that a fault was found.
        if isinstance(error, OSError) and error.errno in _CANNOT_WRITE:
            raise
        from sdpverify.jobs.child import described

        cause = error if isinstance(error, InternalError) else described(error)
        return fail("INTERNAL ERROR; trust nothing from this run", cause, INTERNAL_ERROR)
