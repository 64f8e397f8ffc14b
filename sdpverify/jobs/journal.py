"""The journal: a file of finished jobs from which a campaign resumes, one JSON object a line.

After the header, each line has a ``key`` and a ``result``. A result about a user's code names, as
``loaded``, the key of an earlier line, whose result maps each file of that code to its digest.
"""

from __future__ import annotations

import json
import os
from functools import cache
from pathlib import Path
from typing import Any

from sdpverify.errors import InputError
from sdpverify.formats.files import FilePath, located, write_text, writing
from sdpverify.model.documents import Document, member, require_format

from .digests import Fingerprint, digest, path_digest
from .job import Job, Storable
from .libraries import own_folders

JOURNAL_FORMAT = "sdpverify-journal/1"


class Journal:
    def __init__(self, path: FilePath) -> None:
        self._path = path
        self.results = _read(path)
        self._current: dict[str, bool] = {}

    def value_of(self, job: Job[Any]) -> Storable | None:
        """The job's stored result, if the code and files that it depends on are unchanged."""
        stored = self.results.get(digest(job.key, _own_digest()))
        if job.stored_as is None or stored is None:
            return None
        with located(self._path):
            loaded = member(stored, "loaded", str)
            if loaded and loaded not in self._current:
                files = self.results.get(loaded)
                self._current[loaded] = files is not None and not Fingerprint(files).changed()
            try:
                return job.stored_as.from_json(stored) if self._current.get(loaded, True) else None
            except (KeyError, TypeError) as error:
                raise InputError(f"one of its results is damaged: {error}") from None

    def keep(self, job: Job[Any], value: Storable) -> None:
        if not value.loaded.complete:
            return
        files = dict(value.loaded.files)
        loaded = digest(sorted(files.items())) if files else ""
        if loaded and loaded not in self.results:
            self._append(loaded, files)
        self._append(digest(job.key, _own_digest()), value.to_json() | {"loaded": loaded})

    def _append(self, key: str, result: Document) -> None:
        self.results[key] = result
        with writing(self._path), open(self._path, "a", encoding="ascii", newline="\n") as stream:
            stream.write(json.dumps({"key": key, "result": result}) + "\n")


@cache
def _own_digest() -> str:
    """A digest of sdpverify's code and data, without ``__pycache__`` and the stored records.

    Both can change while a journal is in use: Python and Numba fill the first during a run. A job
    that reads a record has that record's digest in its own key.
    """
    files = {f for folder in own_folders() for f in Path(folder).rglob("*.*")}
    lasting = (
        file
        for file in files
        if file.parent.name not in ("__pycache__", "records") or file.suffix == ".py"
    )
    return digest(sorted(path_digest(str(file)) for file in lasting))


def _read(path: FilePath) -> dict[str, Document]:
    if not os.path.exists(path) or not os.path.getsize(path):
        write_text(path, json.dumps({"format": JOURNAL_FORMAT}) + "\n")
    with located(path):
        try:
            whole, _, torn = Path(path).read_bytes().rpartition(b"\n")
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror}") from None
        stored = {}
        for number, line in enumerate(whole.split(b"\n"), 1):
            with located(line=number):
                try:
                    record = json.loads(line)
                except (ValueError, RecursionError):
                    raise InputError("it is not a journal of sdpverify, or is damaged") from None
                if number == 1:
                    require_format(record, JOURNAL_FORMAT)
                else:
                    stored[member(record, "key", str)] = member(record, "result", dict)
    if torn:  # A kill in mid-write leaves half a line. Its job simply runs again.
        os.truncate(path, len(whole) + 1)
    return stored
