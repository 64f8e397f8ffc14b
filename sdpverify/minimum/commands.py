"""``minimize`` bounds a system's fewest terms, and ``recheck`` checks the certificate of that."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from sdpverify.catalog.lookup import SystemLike, load_system
from sdpverify.errors import InputError
from sdpverify.formats.files import FilePath, located, read_json
from sdpverify.jobs.child import checkpoint, progress
from sdpverify.jobs.limits import DEFAULT_MEMORY_MB, Limits
from sdpverify.jobs.spare_workers import run_own
from sdpverify.model.documents import Document
from sdpverify.model.system import System
from sdpverify.model.terms import FORM_KINDS, FormKind
from sdpverify.oracle.faults import Verdict

from .bounds import Bounds
from .schedule.worker import from_nothing, searched


def minimize(
    system: SystemLike,
    form: FormKind,
    *,
    smaller_first: bool = False,
    fresh: bool = False,
    seed: int = 0,
    time: float = 300,
    memory: float = DEFAULT_MEMORY_MB,
) -> Bounds:
    """Certified Bounds on the fewest terms of any disjoint form of the kind.

    If the corpus has a record of the system, the search goes on from it, and ``origin`` says so.
    Ctrl-C raises a KeyboardInterrupt whose ``bounds`` are the best so far.

    Parameters
    ----------
    system : System, corpus name or file
    form : {"svi", "mvi", "gsdp"}
    smaller_first : bool
        The bounds then hold only among forms that go set by set, smaller sets first. Not for gsdp.
    fresh : bool
        Ignore the stored record.
    seed : int
    time, memory : float
        Limits in seconds and MB.

    Examples
    --------
    >>> import sdpverify as sv
    >>> bounds = sv.minimize("bridge", "mvi")
    >>> bounds.lower, bounds.upper
    (4, 4)

    References
    ----------
    The forms that go smaller sets first are those of Section 2 of [1]_.

    .. [1] Traldi, "Non-minimal sums of disjoint products" (2006).
    """
    if form not in FORM_KINDS or (smaller_first and form == "gsdp"):
        kinds = "svi or mvi" if smaller_first else "svi, mvi or gsdp"
        raise InputError(f"the form must be {kinds}, not {form!r}")
    start = from_nothing if fresh or smaller_first else _from_record
    return searched(load_system(system), form, start, Limits(time, memory), seed, smaller_first)


def _from_record(system: System, form: FormKind) -> Bounds:
    from sdpverify.certificates.weights import Refused

    from .records import stored_bounds

    progress("rechecking the stored record")
    try:
        stored = stored_bounds(system, form, on_bound=checkpoint, skip_slow=True)
    except Refused as refusal:
        return Bounds(form, 0, origin=f"started afresh, since {refusal}")
    return stored or Bounds(form, 0)


@dataclass(frozen=True)
class Recheck:
    """The result of ``recheck``.

    Attributes
    ----------
    verdict : {"correct", "wrong", "undecided"}
    bound : int or None
        The lower bound; None unless it is proved.
    form : {"svi", "mvi", "gsdp"} or None
    upper : int or None
        Counts the terms that a record holds.
    note : str

    Examples
    --------
    A certificate proves nothing about another system.

    >>> import sdpverify as sv
    >>> result = sv.recheck(sv.minimize("bridge", "mvi").certificate, "abraham")
    >>> result.verdict, result.bound
    ('wrong', None)
    """

    verdict: Verdict
    bound: int | None = None
    form: FormKind | None = None
    upper: int | None = None
    note: str = ""

    def to_json(self) -> Document:
        return asdict(self)


def recheck(
    certificate: FilePath | Mapping[str, Any],
    system: SystemLike | None = None,
    form: FormKind | None = None,
    *,
    time: float = 300,
    memory: float = DEFAULT_MEMORY_MB,
) -> Recheck:
    """Check a certificate in exact arithmetic. Gives a Recheck.

    Parameters
    ----------
    certificate : file or mapping
        A certificate of ``minimize``, or a stored record.
    system, form : optional
        If given, the certificate must be about this system and this kind of form.
    time, memory : float
        Limits in seconds and MB.

    Examples
    --------
    >>> import sdpverify as sv
    >>> certificate = sv.minimize("bridge", "mvi").certificate
    >>> sv.recheck(certificate, "bridge", "mvi").bound
    4
    """
    about = None if system is None else load_system(system)
    file = None if isinstance(certificate, Mapping) else certificate
    document = dict(certificate) if isinstance(certificate, Mapping) else read_json(certificate)
    with located(file):
        result, stopped = run_own(partial(_recheck, document, about, form), Limits(time, memory))
    return Recheck("undecided", note=stopped) if stopped or result is None else result


def _recheck(certificate: Document, system: System | None, form: FormKind | None) -> Recheck:
    from sdpverify.certificates.record import check_record
    from sdpverify.certificates.weights import Refused

    try:
        kind, lower, best = check_record(certificate, system, form)
    except Refused as refusal:
        return Recheck("wrong", note=str(refusal))
    return Recheck("correct", lower, kind, None if best is None else len(best))
