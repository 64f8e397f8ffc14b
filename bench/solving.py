"""Times the whole ``solve`` command, verified and with every term printed."""

from __future__ import annotations

import random
import re
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import sdpverify

from .timing import SDPVERIFY, Measured, Row, of_command, typical


class Solved(NamedTuple):
    terms: int
    right: bool
    seconds: float
    peak_mb: int
    generation_seconds: float

    @staticmethod
    def of(run: Measured) -> Solved:
        found = re.search(r"(?m)^(\d+) \w+ terms from \S+ in ([\d.]+) s", run.value)
        terms, generation = (int(found[1]), float(found[2])) if found else (0, run.seconds)
        return Solved(terms, run.value.endswith("correct\n"), run.seconds, run.peak_mb, generation)

    def __str__(self) -> str:
        return f"{self.terms:,} terms, {self.seconds:.1f} s"


@cache
def solved(system: str) -> Solved:
    """With the default algorithm and order."""

    def run() -> Measured:
        measured = of_command([*SDPVERIFY, "solve", system, "--time", "3600"])
        return measured._replace(value=measured.value[-1000:])

    return Solved.of(typical(run))


def shuffled_paths(name: str, file: Path) -> str:
    system, rng = sdpverify.load_system(name), random.Random(0)
    names = dict(zip(system.names, rng.sample(range(100, 1000), len(system.names)), strict=True))
    sets = [[f"k{names[each]}" for each in path] for path in sdpverify.list_sets(system)]
    rng.shuffle(sets)
    file.write_text("".join(" ".join(rng.sample(each, len(each))) + "\n" for each in sets))
    return str(file)


def solve() -> Iterator[Row]:
    """The whole command within 4× of the generation (nobel-eu: 5×); a path list 2× of its graph."""
    for system, most in (("nobel-eu", 5), ("france", 4)):
        run = solved(system)
        ratio = run.seconds / run.generation_seconds
        generation = f"generation {run.generation_seconds:.2f} s"
        yield Row(
            system, str(run), generation, f"{ratio:.1f}×", run.peak_mb, run.right and ratio <= most
        )
    with tempfile.TemporaryDirectory() as scratch:
        run = solved(shuffled_paths("ladder-12", Path(scratch, "ladder-12.paths")))
    ratio, job = run.seconds / solved("ladder-12").seconds, "ladder-12 as a shuffled path list"
    graph = f"the graph: {solved('ladder-12')}"
    yield Row(job, str(run), graph, f"{ratio:.1f}×", run.peak_mb, run.right and ratio <= 2)


def time_per_term() -> Iterator[Row]:
    """solve from 10^4 to 10^6 terms, less the bridge's time: each within 3× of the least."""
    systems = ("geant", "ladder-12", "grid-4x5", "nobel-eu", "france", "janos-us", "grid-5x5")
    runs = {system: solved(system) for system in systems}
    start_up = solved("bridge").seconds
    costs = {system: (run.seconds - start_up) / max(run.terms, 1) for system, run in runs.items()}
    for system, run in runs.items():
        growth = costs[system] / min(costs.values())
        ratio = f"{1e6 * costs[system]:.0f} µs a term, {growth:.1f}× the least"
        yield Row(system, str(run), "", ratio, run.peak_mb, run.right and growth <= 3)
