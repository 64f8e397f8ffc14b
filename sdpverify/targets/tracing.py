"""Notes the files that a target imports or opens, but for those of Python and of sdpverify.

It runs inside the target's process. A stored result is reused only if those files are unchanged.
"""

from __future__ import annotations

import os
import sys
import threading
from importlib.machinery import SourceFileLoader
from types import CodeType
from typing import Any

from sdpverify.jobs.digests import Fingerprint, path_digest
from sdpverify.jobs.libraries import is_installed, is_python_or_sdpverify

_OTHER_PROCESS = (
    *("os.exec", "os.fork", "os.forkpty", "os.posix_spawn", "os.spawn", "os.system"),
    *("subprocess.Popen", "_posixsubprocess.fork_exec", "_winapi.CreateProcess", "socket.connect"),
)
_MODULE_FINDERS = ("importlib", "_frozen_importlib", "pkgutil")
_WRITING = os.O_WRONLY | os.O_TRUNC
_NOT_CONTENT = ("/proc/", "/sys/", "/dev/")


class Tracer:
    """An audit hook that records files. It cannot be removed, so a process gets one target."""

    def __init__(self) -> None:
        self._files: dict[str, str] = {}
        self._complete = True
        self._busy = threading.local()
        is_installed(os.sep)  # Its first call imports modules, which must not happen in a hook.
        sys.addaudithook(self._heard)
        cached_code = SourceFileLoader.get_code

        def current_code(loader: SourceFileLoader, name: str) -> CodeType | None:
            path = loader.get_filename(name)
            self._note(path)
            if is_installed(path):
                return cached_code(loader, name)
            # Cached bytecode can outlive an edit made within the same second.
            return compile(loader.get_data(path), path, "exec", dont_inherit=True)

        SourceFileLoader.get_code = current_code  # type: ignore[method-assign,assignment]

    def fingerprint(self) -> Fingerprint:
        return Fingerprint(dict(self._files), self._complete)

    def _heard(self, event: str, details: tuple[Any, ...]) -> None:
        if event == "open":
            if not details[2] & _WRITING and not os.path.isdir(details[0]):
                self._note(details[0])
        elif event == "import":  # The event has a file name only for a compiled module.
            self._note(details[1])
        elif event in ("os.listdir", "os.scandir"):
            self._listed(details[0], sys._getframe(1).f_globals.get("__name__", ""))
        elif event == "ctypes.dlopen" and details[0]:
            self._note(details[0])
            self._complete &= os.path.isfile(details[0])
        elif event in _OTHER_PROCESS:
            self._complete = False

    def _listed(self, folder: object, caller: str) -> None:
        """A folder's digest covers only its modules, so a search for other files is not covered."""
        if vars(self._busy):
            return
        self._note(folder)  # A new module there could hide the one that was found.
        is_library = isinstance(folder, str | os.PathLike) and is_installed(os.fsdecode(folder))
        self._complete &= is_library or caller.startswith(_MODULE_FINDERS)

    def _note(self, name: object) -> None:
        if not isinstance(name, str | bytes | os.PathLike) or vars(self._busy):
            return
        self._busy.now = True  # Taking a digest opens the file, too.
        try:
            path = os.path.abspath(os.fsdecode(name))
            passed_over = (
                is_python_or_sdpverify(path)
                or "__pycache__" in path
                or path.startswith(_NOT_CONTENT)
            )
            if path not in self._files and not passed_over:
                self._files[path] = path_digest(path)
        except (OSError, ValueError):
            self._complete = False
        finally:
            del self._busy.now
