"""Saves each form that beat a stored record, as a record file."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path

from sdpverify.certificates.term_lines import read_terms
from sdpverify.errors import InputError, TooLarge
from sdpverify.formats.files import FilePath, make_folder
from sdpverify.jobs.limits import Limits
from sdpverify.jobs.spare_workers import run_own
from sdpverify.minimum.records import record_files, store, stored_bounds
from sdpverify.model.system import System
from sdpverify.model.terms import Form, FormKind

from .results import Verification

_SECONDS = 1200
"""The time limit for proving the old record and the new one. The slowest take minutes."""


def save_records(verification: Verification, folder: FilePath) -> list[Path]:
    """Write each form that beat a stored record as a record of its own. Gives the files.

    A file has the stored record's name and lower bound, so it can take that record's place.
    ``recheck`` proves it.

    Parameters
    ----------
    verification : Verification
    folder : str or path

    Examples
    --------
    The bridge's minimum is proved, so nothing can beat it.

    >>> import sdpverify as sv
    >>> run = sv.verify("bridge", "kdh", campaign=sv.Campaign(jobs=1))
    >>> run.new_records, sv.save_records(run, "new-records")
    ((), [])
    """
    terms = {(result.system, result.algorithm): result.terms for result in verification.results}
    files = []
    for record in verification.new_records:
        system, lines = verification.systems[record.system], terms[record.system, record.algorithm]
        # A result from a journal lacks its terms if they beat no record when it was stored.
        if len(lines) != record.count:
            raise InputError(f"the form on {record.system} was not kept; run it without --store")
        make_folder(folder)
        work = partial(_store, system, record.form, lines, Path(folder))
        _, stopped = run_own(work, Limits(_SECONDS))
        if stopped:
            raise TooLarge(f"the form on {record.system} was not saved: {stopped}")
        files.append(Path(folder, record_files(system)[record.form].name))
    return files


def _store(system: System, form: FormKind, lines: tuple[str, ...], folder: Path) -> None:
    stored = stored_bounds(system, form, skip_slow=True)  # ``store`` checks it.
    assert stored is not None
    best = Form(form, system.names, read_terms(lines, system.names))
    store(system, replace(stored, best=best), folder)
