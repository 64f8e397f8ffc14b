"""Hashes values and files, to tell whether a stored result is still about the same input."""

from __future__ import annotations

import hashlib
import json
import os
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.machinery import all_suffixes

_SETTLED_SECONDS = 3
_known: dict[str, tuple[tuple[int, ...], str]] = {}


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=repr).encode()).hexdigest()[:24]


def path_digest(path: str) -> str:
    """The hash of a file's content, or of the names of a folder's modules. Otherwise empty."""
    try:
        if os.path.isdir(path):
            return digest(sorted(name for name in os.listdir(path) if _importable(path, name)))
        if not os.path.isfile(path):
            return ""
        status = os.stat(path)
        stamp = (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        if path in _known and _known[path][0] == stamp:
            return _known[path][1]
        with open(path, "rb") as stream:
            found = hashlib.file_digest(stream, "sha256").hexdigest()[:24]
    except OSError:
        return ""
    # Do not cache a file that was just written: a second write could leave its timestamps the same.
    if time.time() - max(status.st_mtime, status.st_ctime) > _SETTLED_SECONDS:
        _known[path] = (stamp, found)
    return found


def _importable(folder: str, name: str) -> bool:
    return name.endswith(tuple(all_suffixes())) or os.path.isfile(
        os.path.join(folder, name, "__init__.py")
    )


@dataclass(frozen=True)
class Fingerprint:
    """The files that a result depends on, each with its digest at the time it was read.

    It is not ``complete`` if code ran whose files cannot be known, such as another program.
    """

    files: Mapping[str, str] = field(default_factory=dict)
    complete: bool = True

    def joined(self, later: Fingerprint) -> Fingerprint:
        """The files of both. Each keeps its first digest, so that an edit shows as a change."""
        return Fingerprint({**later.files, **self.files}, self.complete and later.complete)

    def changed(self) -> list[str]:
        return [path for path, before in self.files.items() if path_digest(path) != before]
