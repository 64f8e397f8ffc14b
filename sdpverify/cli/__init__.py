"""The command line: a thin layer over the public functions. ``main`` runs it.

``parser`` picks one of the ``commands``. They share the options in ``flags``, read their files
through ``inputs``, write files and JSON through ``outputs``, and print through ``terminal``.
"""

from __future__ import annotations

import atexit
import gc
import json
import os
import signal
import sys
import threading
import warnings
from collections.abc import Sequence

from sdpverify.errors import InputError, InternalError, TooLarge

from .parser import parse_arguments

BAD_INPUT, UNDECIDED, INTERNAL_ERROR, INTERRUPTED, BROKEN_PIPE = 2, 3, 4, 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit codes: 0 holds, 1 a fault was found, 2 bad input, 3 undecided, 4 a bug of ours."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    if arguments is None:  # Run as a program: skip the slow garbage collection at exit.
        atexit.register(gc.freeze)
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 10_000))  # For printing deep terms.
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")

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
        sys.stdout.flush()
        return code
    except InputError as error:
        return fail("error", error, BAD_INPUT, file=error.file, line=error.line)
    except (TooLarge, MemoryError, RecursionError) as error:
        return fail("undecided", str(error) or "out of memory", UNDECIDED, verdict="undecided")
    except KeyboardInterrupt:
        return fail("stopped", "interrupted", INTERRUPTED)
    except BrokenPipeError:  # As under `| head`. Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except Exception as error:  # Python's own exit code, 1, would claim that a fault was found.
        from sdpverify.jobs.child import described

        cause = error if isinstance(error, InternalError) else described(error)
        return fail("INTERNAL ERROR; trust nothing from this run", cause, INTERNAL_ERROR)
