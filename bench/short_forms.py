"""Counts and times the forms of ``search-svi`` and ``search-mvi``, beside published algorithms."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from .solving import Solved, shuffled_paths
from .timing import Measured, Row, of_first_command, typical_in_turns

_PUBLISHED = {"search-mvi": "soda", "search-svi": "balan-traldi"}
_MOST_TERMS = {
    "search-mvi": {"nobel-germany": 580, "grid-4x4": 1500, "geant": 10_900, "nobel-eu": 70_000},
    "search-svi": {"nobel-germany": 1540, "grid-4x4": 3250, "geant": 148_000},
}
_MOST_SECONDS, _MOST_MB = 120, 2000


def _first_solve(system: str, algorithm: str) -> Measured:
    run = of_first_command("solve", system, "-a", algorithm)
    return run._replace(value=run.value[-1000:])


def _row(job: str, ours: Solved, peer: str, theirs: Solved, met: bool) -> Row:
    terms, time = ours.terms / max(theirs.terms, 1), ours.seconds / theirs.seconds
    ratio = f"{terms:.2f}× the terms, {time:.1f}× the time"
    return Row(job, str(ours), f"{peer}: {theirs}", ratio, ours.peak_mb, ours.right and met)


def short_forms() -> Iterator[Row]:
    """solve on a shuffled, renamed path list: at most this many terms, in 120 s and 2 GB."""
    with tempfile.TemporaryDirectory() as scratch:
        for algorithm, peer in _PUBLISHED.items():
            for name, most in _MOST_TERMS[algorithm].items():
                paths = shuffled_paths(name, Path(scratch, f"{name}.paths"))
                ours, theirs = (Solved.of(_first_solve(paths, each)) for each in (algorithm, peer))
                within = ours.seconds <= _MOST_SECONDS and ours.peak_mb <= _MOST_MB
                job = f"{algorithm} on {name}, at most {most:,}"
                yield _row(job, ours, peer, theirs, within and ours.terms <= most)


def small_searches() -> Iterator[Row]:
    """solve on a small system: a search compiles nothing, so takes at most 3× as long."""
    for algorithm, peer in _PUBLISHED.items():
        for name in ("bridge", "abraham"):
            runs = (partial(_first_solve, name, each) for each in (algorithm, peer))
            ours, theirs = map(Solved.of, typical_in_turns(*runs))
            met = ours.terms <= theirs.terms and ours.seconds <= 3 * theirs.seconds
            yield _row(f"{algorithm} on {name}", ours, peer, theirs, met)
