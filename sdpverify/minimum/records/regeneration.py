"""``regenerate_records``: searches for better forms and bounds, and stores them as records."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path

from sdpverify.catalog.lookup import SystemLike, load_system
from sdpverify.catalog.suite import recorded_systems
from sdpverify.certificates.weights import Refused
from sdpverify.errors import InputError, InternalError
from sdpverify.formats.files import FilePath, make_folder
from sdpverify.jobs.campaign import Campaign, under_way
from sdpverify.jobs.child import checkpoint
from sdpverify.jobs.job import Job
from sdpverify.jobs.limits import DEFAULT_MEMORY_MB, Limits
from sdpverify.model.documents import Document
from sdpverify.model.system import System
from sdpverify.model.terms import FORM_KINDS, FormKind

from ..bounds import Bounds
from ..schedule.worker import searched
from .files import store, stored_bounds

_STORE_SECONDS = 1200
"""For checking the old record and the new one. The slowest takes a few minutes each time."""


def regenerate_records(
    folder: FilePath,
    systems: Iterable[SystemLike] | None = None,
    *,
    form: FormKind | None = None,
    time: float = 300,
    memory: float = DEFAULT_MEMORY_MB,
    campaign: Campaign | None = None,
) -> list[Document]:
    """Minimize each system in each form, and store what is at least as good as before.

    A search goes on from the record that the folder has, and one that is proved minimal is left
    alone. Gives a dictionary for each system and form.

    Parameters
    ----------
    folder : str or path
        Where the records are kept.
    systems : iterable of System, corpus name or file, optional
        By default those of the corpus that have records.
    form : {"svi", "mvi", "gsdp"}, optional
        By default all three.
    time, memory : float
        Limits in seconds and MB, for each search.
    campaign : Campaign, optional

    Examples
    --------
    >>> import sdpverify as sv
    >>> import tempfile
    >>> parallel = sv.from_sets(["a", "b"])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     rows = sv.regenerate_records(folder, [parallel], campaign=sv.Campaign(jobs=1))
    >>> [(row["form"], row["lower"], row["upper"]) for row in rows]
    [('svi', 2, 2), ('mvi', 2, 2), ('gsdp', 1, 1)]
    """
    if form not in (None, *FORM_KINDS):
        raise InputError(f"the form must be svi, mvi or gsdp, not {form!r}")
    make_folder(folder)
    loaded = map(load_system, recorded_systems() if systems is None else systems)
    pairs = [(system, kind) for system in loaded for kind in FORM_KINDS if form in (None, kind)]
    limits = Limits(time, memory)
    allowed = Limits(time + _STORE_SECONDS, 2 * memory)  # The search keeps to its own limits.
    jobs = [Job(partial(_record, *pair, Path(folder), limits), allowed) for pair in pairs]
    with under_way(campaign or Campaign()) as runner:
        outcomes = list(runner.in_order(jobs))
    rows = []
    for (system, kind), outcome in zip(pairs, outcomes, strict=True):
        if outcome.stop == "crash":
            raise InternalError(f"on {system.name}: {outcome.cause}")
        lower, upper = outcome.value or (0, None)
        row = {"system": system.name, "form": kind, "lower": lower, "upper": upper}
        rows.append(row | {"stored": outcome.stop is None, "note": outcome.cause})
    return rows


def _record(system: System, form: FormKind, folder: Path, limits: Limits) -> tuple[int, int | None]:
    start = Bounds(form, 0)
    with suppress(Refused):  # A damaged record is made anew.
        start = stored_bounds(system, form, folder, skip_slow=True) or start
    if start.closed:
        return start.lower, start.upper
    # A new record gives a new seed, so that the next run does not repeat this one.
    found = searched(system, form, partial(_given, start), limits, seed=start.upper or 0)
    checkpoint((found.lower, found.upper))
    kept = store(system, found, folder)
    return kept.lower, kept.upper


def _given(start: Bounds, _system: System, _form: FormKind) -> Bounds:
    return start
