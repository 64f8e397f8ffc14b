"""Measures time and memory on the largest inputs, their growth with size, and the start-up time."""

from __future__ import annotations

import random
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations
from pathlib import Path
from statistics import median

import sdpverify
from sdpverify.oracle.bdd_measures import probability
from sdpverify.oracle.diagram import Diagram

from .solving import solved
from .timing import SDPVERIFY, Measured, Row, answered, of_command, typical

_MOST_MB = 4096


def loading() -> Iterator[Row]:
    """100,000 cuts over 20,000 events are read in under 600 MB."""
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "wide.cuts")
        cuts = (rng.sample(range(20_000), rng.randint(3, 8)) for _ in range(100_000))
        file.write_text("".join(" ".join(f"e{i}" for i in cut) + "\n" for cut in cuts))
        script = (
            f"import sdpverify; print(len(sdpverify.load_system({str(file)!r}).structure.sets))"
        )
        count, seconds, peak = typical(lambda: of_command([sys.executable, "-c", script]))
    yield Row("load_system", f"{int(count):,} cuts, {seconds:.1f} s", "", "", peak, peak < 600)


def growth() -> Iterator[Row]:
    """Ten times the input takes at most 12× the time and memory, and stays under a ceiling."""
    rng, triples = random.Random(0), list(combinations(range(12), 3))
    with tempfile.TemporaryDirectory() as scratch:
        paths, blocks = [], []
        for size in (1000, 10_000):
            (file := Path(scratch, f"{size}.paths")).write_text(
                " ".join(f"x{i}" for i in range(size))
            )
            run = solved(str(file))
            paths.append(Measured(run.right, run.seconds, run.peak_mb))
        yield tenfold("solve, one path of 10,000 components", paths, 500)
        for count in (500, 5000):
            cuts = (
                [f"e{12 * b + i}" for i in cut]
                for b in range(count)
                for cut in rng.sample(triples, 20)
            )
            (file := Path(scratch, f"{count}.cuts")).write_text("\n".join(map(" ".join, cuts)))
            answer = answered("reliability", str(file), "-q", "0.01")
            blocks.append(answer._replace(value=answer.value["verdict"] == "correct"))
        yield tenfold("reliability, 100,000 cuts in blocks of 20", blocks, 1000)


def tenfold(job: str, runs: list[Measured], most_mb: int, most: int = 12) -> Row:
    small, large = runs
    time, memory = large.seconds / small.seconds, large.peak_mb / small.peak_mb
    met = small.value and large.value and max(time, memory) <= most and large.peak_mb < most_mb
    tenth = f"a tenth: {small.seconds:.1f} s, {small.peak_mb} MB"
    ratio = f"{time:.1f}× the time, {memory:.1f}× the memory"
    return Row(job, f"{large.seconds:.1f} s", tenth, ratio, large.peak_mb, met)


def stop() -> Iterator[Row]:
    """1,000 components and 100,000 cut sets with --time 60: certified bounds under 4 GB."""
    rng = random.Random(0)
    dense = [[i for i in range(1000) if rng.random() >= 0.9] for _ in range(100_000)]
    blocks = [
        [[20 * block + i for i in members] for members in _distinct_sets(rng, 20, 6, 2000)]
        for block in range(50)
    ]
    survives = Fraction(1)
    for block in blocks:
        diagram = Diagram(sdpverify.from_sets(block))
        survives *= 1 - probability(diagram, diagram.root, [Fraction(1, 100)] * 20)
    models = (
        ("the report's random model, q = 0.5", dense, "0.5", None),
        (
            "50 independent blocks, q = 0.01",
            [s for block in blocks for s in block],
            "0.01",
            1 - survives,
        ),
    )
    for name, sets, q, known in models:
        with tempfile.TemporaryDirectory() as scratch:
            file = Path(scratch, "large.cuts")
            file.write_text("".join(" ".join(f"x{i}" for i in members) + "\n" for members in sets))
            answer, seconds, peak = answered(
                "solve", str(file), "-a", "stop", "-q", q, "--time", "60"
            )
        low, high = answer.get("bounds", [answer["unreliability"]] * 2)
        met = peak < _MOST_MB and 0 < low <= (known or low) <= high < 1
        truth = "not known" if known is None else f"true value {float(known):.6g}"
        yield Row(
            name,
            f"[{low:.6g}, {high:.6g}] after {seconds:.0f} s",
            truth,
            f"{high / (low or 1):.3g}× wide",
            peak,
            met,
        )


def _distinct_sets(rng: random.Random, size: int, chosen: int, count: int) -> list[tuple[int, ...]]:
    found: set[tuple[int, ...]] = set()
    while len(found) < count:
        found.add(tuple(sorted(rng.sample(range(size), chosen))))
    return sorted(found)


def start_up() -> Iterator[Row]:
    """--help in 0.3 s, and an audit of 54 terms in 1 s. Each is the median of seven runs."""

    def of_seven(*words: str) -> tuple[float, int]:
        # Watching the memory would slow so short a run, so that is done apart.
        run = partial(subprocess.run, words, capture_output=True, check=True)
        return median(timeit.repeat(run, number=1, repeat=7)), of_command(words).peak_mb

    bare, _ = of_seven(sys.executable, "-c", "pass")
    for words, most in ((["--help"], 0.3), (["audit", "abraham", "traldi-2006-table-1"], 1)):
        seconds, peak = of_seven(*SDPVERIFY, *words)
        theirs = f"bare Python {bare:.2f} s"
        yield Row(
            " ".join(words),
            f"{seconds:.2f} s",
            theirs,
            f"{seconds / bare:.0f}×",
            peak,
            seconds <= most,
        )
