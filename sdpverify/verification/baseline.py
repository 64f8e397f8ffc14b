"""Saves the term counts of a run, and checks that a later run has no larger ones."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from sdpverify.errors import InputError
from sdpverify.formats.files import FilePath, located, read_json, write_json
from sdpverify.model.documents import member, require_format
from sdpverify.model.system import System

from .results import RESULTS_FORMAT, Check, Result, Verification

BASELINE_FORMAT = "sdpverify-baseline/1"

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
    write_json(path, {"format": BASELINE_FORMAT, "sides": verification.sides, "systems": systems})


def require_same_sides(path: FilePath, systems: Mapping[str, System]) -> None:
    """Refuse a baseline whose counts are of another side. An older file does not say its sides."""
    document = read_json(path)
    with located(path):
        for name, side in (member(document, "sides", dict) if "sides" in document else {}).items():
            if name in systems and side != systems[name].sense:
                raise InputError(f"its counts for {name} are of the {side}; see --side")


def read_baseline(path: FilePath) -> Counts:
    """A baseline file, or the saved output of ``verify --json``."""
    document = read_json(path)
    with located(path):
        if member(document, "format", str) == RESULTS_FORMAT:
            return {
                (member(row, "system", str), member(row, "algorithm", str)): member(
                    row, "count", int
                )
                for row in member(document, "results", list)
                if member(row, "verdict", str) == "correct"
            }
        require_format(document, BASELINE_FORMAT)
        return {
            (member(row, "system", str), algorithm): member(row["counts"], algorithm, int)
            for row in member(document, "systems", list)
            for algorithm in member(row, "counts", dict)
        }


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
