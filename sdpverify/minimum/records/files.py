"""Finding, reading and writing the record of a system: a certificate, with the best form known."""

from __future__ import annotations

import base64
import hashlib
import json
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from sdpverify.catalog.lookup import corpus_folder
from sdpverify.certificates.check import (
    LONG_FORM_FORMAT,
    MINORS_FORMAT,
    check_certificate,
    format_of,
)
from sdpverify.certificates.deflated import DEFLATED_FORMAT, inflated
from sdpverify.certificates.packed_terms import SYMBOLS
from sdpverify.certificates.record import FORM_KEYS, check_record, proved_form, statement_about
from sdpverify.certificates.weights import Refused
from sdpverify.errors import InputError, TooLarge
from sdpverify.formats.files import read_json, write_json
from sdpverify.formats.terms.writing import term_strings
from sdpverify.jobs.limits import Deadline
from sdpverify.model.bits import indices
from sdpverify.model.documents import Document
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.system import System
from sdpverify.model.terms import FORM_KINDS, Form, FormKind

from ..bounds import TAKEN_UNCHECKED, Bounds
from ..lower.certificate_writing import CertificateWriter
from ..schedule.incumbent import Incumbent

SLOW_RECORDS = "slow-records.txt"
"""In the corpus: the SHA-256 and the name of each record whose bound takes long to check."""
_MOST_COMPONENTS, _MOST_SETS = 45, 3000
"""Looking for a record means listing the minimal sets, which must be quick for every system."""
_MOST_PLAIN_WEIGHTS, _MOST_PLAIN_TERMS, _MOST_PLAIN_BYTES = 100, 500, 50_000
"""More are packed. They are too many to read anyway, and would weigh down the package."""
_MOST_GSDP_TERMS = 6000
"""These cannot be packed, and this many take about 1 MB."""
_MOST_TERMS = 200_000
"""The oracle proves a record's form on every use, and takes up to half a minute for this many."""


def records_folder() -> Path:
    return corpus_folder() / "records"


def _digest(sets: Iterable[Iterable[str]]) -> str:
    return hashlib.sha256(json.dumps(sorted(map(sorted, sets))).encode()).hexdigest()[:10]


def _system_digest(system: System) -> str | None:
    """Records are found by what a system is, so a user's own copy of one gets its record too."""
    with suppress(TooLarge):
        if len(system.names) <= _MOST_COMPONENTS:
            return _digest(map(system.names_of, minimal_sets(system, _MOST_SETS)))
    return None


def _record_file(folder: Path, digest: str | None, form: FormKind) -> Path | None:
    return min(folder.glob(f"*.{digest}.{form}.json"), default=None)


def _is_shipped_and_slow(file: Path) -> bool:
    """Whether the file is, byte for byte, one that the corpus lists as slow to check."""
    with suppress(OSError):
        listed = (corpus_folder() / SLOW_RECORDS).read_text("ascii").split()
        return hashlib.sha256(file.read_bytes()).hexdigest() in listed
    return False


def _rechecked(
    file: Path,
    system: System,
    form: FormKind,
    skip_slow: bool,
    on_bound: Callable[[Bounds], object] | None = None,
) -> Bounds:
    origin = f"started from the stored record {file.name}"
    skipped = skip_slow and _is_shipped_and_slow(file)
    remark = f"; {TAKEN_UNCHECKED}" if skipped else ""
    try:
        record = inflated(read_json(file))
        stated = statement_about(record, system, form)
        if not skipped:
            check_certificate(record)
        bounds = Bounds(
            form, stated.bound, _without_form(record), origin=origin + remark, unchecked=skipped
        )
        if on_bound:
            on_bound(bounds)
        best = proved_form(record, stated)
    except (Refused, InputError) as refusal:
        raise Refused(f"the record {file.name} is refused: {refusal}") from None
    held = f": lower bound {stated.bound}, shortest form {'none' if best is None else len(best)}"
    return replace(bounds, best=best, origin=origin + held + remark)


def _without_form(record: Document) -> Document:
    certificate = {key: value for key, value in record.items() if key not in FORM_KEYS}
    return certificate | {"format": format_of(record["method"])}


def stored_bounds(
    system: System,
    form: FormKind,
    folder: Path | None = None,
    on_bound: Callable[[Bounds], object] | None = None,
    *,
    skip_slow: bool = False,
) -> Bounds | None:
    """The system's record, if it has one. Raises Refused if that does not hold.

    ``on_bound`` gets the lower bound before the form is proved, which can take long. With
    ``skip_slow``, a slow lower bound that we ship is taken unchecked, which the caller must say.
    """
    file = _record_file(folder or records_folder(), _system_digest(system), form)
    return None if file is None else _rechecked(file, system, form, skip_slow, on_bound)


def record_files(system: System) -> dict[FormKind, Path]:
    digest = _system_digest(system)
    files = {form: _record_file(records_folder(), digest, form) for form in FORM_KINDS}
    return {form: file for form, file in files.items() if file}


def stated_count(file: Path) -> int:
    """The length of the form that a record says it holds, unchecked; 0 if it holds none."""
    with suppress(
        InputError, TypeError, KeyError, ValueError
    ):  # Its recheck will say what is amiss.
        record = read_json(file)
        return len(record["terms"]) if "terms" in record else int(record["packed_terms"]["count"])
    return 0


def quick_bounds(system: System, form: FormKind, report: Callable[[Bounds], object]) -> Bounds:
    """The bounds of a quick search, with no record. Each improvement goes to ``report``."""
    # The LP solver is slow to import, and a record needs none.
    from ..schedule.optimiser import optimise

    return optimise(Incumbent(system, form, report), 0, Deadline(), quick=True)


def store(system: System, found: Bounds, folder: Path) -> Bounds:
    """Write the record, keeping an earlier one's bound or form unless the new one is better."""
    digest = _system_digest(system)
    file = _record_file(folder, digest, found.form)
    if file is not None:
        with suppress(Refused):
            found = _better_sides(_rechecked(file, system, found.form, skip_slow=True), found)
    if digest is None or found.certificate is None:
        raise TooLarge(f"{system.name} is too large for a {found.form} record")
    record = _compact(system, found.form, found.certificate)
    if found.best is not None:
        record |= _stored_form(found.best)
    if "packed_terms" in record and record["format"] != MINORS_FORMAT:
        record["format"] = LONG_FORM_FORMAT
    record = _deflated(record)
    check_record(record, system, found.form)
    # Under the corpus's own file name, a user's record can be copied over the one that it betters.
    namesake = file or _record_file(records_folder(), digest, found.form)
    name = namesake.name if namesake else f"{system.name}.{digest}.{found.form}.json"
    write_json(folder / name, record)
    return found


def _compact(system: System, form: FormKind, certificate: Document) -> Document:
    """The certificate alone, packed unless it is short enough to read."""
    record = _without_form(certificate)
    if record["method"] in ("weights", "minors"):
        parts = record.get("minors", [record])
        if sum(len(part["weights"]) for part in parts) > _MOST_PLAIN_WEIGHTS:
            return CertificateWriter(system, form, None).repacked(record)
    return record


def _deflated(record: Document) -> Document:
    """The record with its minors compressed, if they are long. That about halves them."""
    minors = json.dumps(record.get("minors"), separators=(",", ":")).encode()
    if len(minors) <= _MOST_PLAIN_BYTES:
        return record
    others = {key: value for key, value in record.items() if key != "minors"}
    version = record["format"] if record["format"] == MINORS_FORMAT else DEFLATED_FORMAT
    return others | {"format": version, "deflated_minors": _in_base64(minors)}


def _in_base64(data: bytes | bytearray) -> str:
    return base64.b64encode(zlib.compress(data, 9)).decode()


def _stored_form(form: Form) -> Document:
    if len(form) <= (_MOST_GSDP_TERMS if form.kind == "gsdp" else _MOST_PLAIN_TERMS):
        return {"terms": term_strings(form)}
    if len(form) > _MOST_TERMS or form.kind == "gsdp":
        return {}
    return {"packed_terms": _packed_terms(form)}


def _packed_terms(form: Form) -> Document:
    """The layout that ``certificates.packed_terms`` describes and reads."""
    count = len(form)
    table = bytearray(b"-" * count * len(form.names))
    for row, term in enumerate(form.terms):
        for symbol, mask in zip(SYMBOLS, (term.true, term.false, *term.groups), strict=False):
            for i in indices(mask):
                table[i * count + row] = symbol
    return {"names": list(form.names), "count": count, "columns": _in_base64(table)}


def _better_sides(old: Bounds, new: Bounds) -> Bounds:
    higher = old if old.lower >= new.lower else new
    forms = [each.best for each in (old, new) if each.best is not None]
    return Bounds(new.form, higher.lower, higher.certificate, min(forms, key=len, default=None))
