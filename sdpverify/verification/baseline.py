"""Saves the term counts of a run, and checks that a later run has no larger ones."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from sdpverify.errors import InputError
from sdpverify.formats.files import FilePath, located, read_json, write_json
from sdpverify.model.documents import Document, member, require_format
from sdpverify.model.system import System

from .results import RESULTS_FORMAT, Verification
from .rows import Check, Result

BASELINE_FORMAT = "sdpverify-baseline/1"
_REDUCED_FORMAT = "sdpverify-baseline/2"
"""It adds ``reduce``. Only a reduced run writes it, so no older release misreads the counts."""
_MIXED_FORMAT = "sdpverify-baseline/3"
"""Its ``reduce`` is by algorithm. Only a run whose variants differ in that writes it."""

Counts = dict[tuple[str, str], int]


def save_baseline(verification: Verification, path: FilePath) -> None:
    """Store the term counts of the results that are proved right, for ``verify(baseline=...)``.

    Parameters
    ----------
    verification : Verification
    path : str or path

    Examples
    --------
    >>> import sdpverify as sv
    >>> import json, pathlib, tempfile
    >>> run = sv.verify("bridge", "kdh", campaign=sv.Campaign(jobs=1))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "counts.json")
    ...     sv.save_baseline(run, path)
    ...     json.loads(path.read_text())["systems"]
    [{'system': 'bridge', 'counts': {'kdh': 4}}]
    """
    by_system: dict[str, dict[str, int | None]] = {}
    for result in verification.results:
        if result.verdict == "correct":
            by_system.setdefault(result.system, {})[result.algorithm] = result.count
    systems = [{"system": name, "counts": counts} for name, counts in by_system.items()]
    reductions = {result.algorithm: result.reduce for result in verification.results}
    head: Document = {"format": BASELINE_FORMAT}
    if len(kinds := set(reductions.values())) > 1:
        head = {"format": _MIXED_FORMAT, "reduce": reductions}
    elif any(kinds):
        head = {"format": _REDUCED_FORMAT, "reduce": kinds.pop()}
    write_json(path, {**head, "sides": verification.sides, "systems": systems})


def require_same_sides(path: FilePath, systems: Mapping[str, System]) -> None:
    """Refuse a baseline whose counts are of another side. An older file does not say its sides."""
    document = read_json(path)
    with located(path):
        for name, side in (member(document, "sides", dict) if "sides" in document else {}).items():
            if name in systems and side != systems[name].sense:
                raise InputError(f"its counts for {name} are of the {side}; see --side")


def read_baseline(path: FilePath, reductions: Mapping[str, str | None]) -> Counts:
    """A baseline, or the saved output of ``verify --json``. Each algorithm must reduce alike."""
    document, counts = read_json(path), {}
    with located(path):
        for system, algorithm, count, stored in _rows(document):
            if stored != reductions.get(algorithm, stored):
                how = f"with --reduce {stored}" if stored else "without --reduce"
                raise InputError(f"its counts are of a run {how}; run {algorithm} the same way")
            counts[system, algorithm] = count
    return counts


def _rows(document: Document) -> Iterator[tuple[str, str, int, object]]:
    """The system, algorithm, count and reduction of each right result."""
    stated = member(document, "format", str)
    if stated == RESULTS_FORMAT:
        for row in member(document, "results", list):
            if member(row, "verdict", str) == "correct":
                system, algorithm = member(row, "system", str), member(row, "algorithm", str)
                yield system, algorithm, member(row, "count", int), row.get("reduce")
        return
    if stated not in (_REDUCED_FORMAT, _MIXED_FORMAT):
        require_format(document, BASELINE_FORMAT)
    reduce = member(document, "reduce", str) if stated == _REDUCED_FORMAT else None
    reductions = member(document, "reduce", dict) if stated == _MIXED_FORMAT else {}
    for row in member(document, "systems", list):
        for algorithm in member(row, "counts", dict):
            yield (
                member(row, "system", str),
                algorithm,
                member(row["counts"], algorithm, int),
                reductions.get(algorithm, reduce),
            )


def baseline_checks(
    baseline: Counts, results: Iterable[Result], skipped: Iterable[tuple[str, str]]
) -> list[Check]:
    checks, compared, better = [], 0, 0
    for result in results:
        before = baseline.get((result.system, result.algorithm))
        if before is not None and result.count is not None and result.verdict == "correct":
            compared, better = compared + 1, better + (result.count < before)
            if result.count > before:
                subject = f"{result.algorithm} on {result.system}"
                checks.append(
                    Check("baseline", subject, "wrong", f"{before} terms became {result.count}")
                )
    for system, algorithm in baseline.keys() & set(skipped):
        checks.append(
            Check("baseline", f"{algorithm} on {system}", "wrong", "it no longer applies")
        )
    if not compared:
        return [
            *checks,
            Check("baseline", "term counts", "undecided", "it has none of these results"),
        ]
    return checks or [
        Check("baseline", "term counts", "correct", f"{compared} compared, {better} better")
    ]
