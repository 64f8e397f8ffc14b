"""Times ``sets`` on deep trees and ``sets --check`` on long lists, and a tenth of each."""

from __future__ import annotations

import json
import random
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import sdpverify

from .extremes import tenfold
from .timing import Measured, Row, answered

_LONG_LIST = range(10_000, 50_001)
_CHECK_SECONDS = 30


def _tree_file(file: Path, gates: dict[str, tuple[str, list[str]]]) -> str:
    lines = [
        f'"{gate}" {kind} {" ".join(map(json.dumps, own))};' for gate, (kind, own) in gates.items()
    ]
    events = {event for _, own in gates.values() for event in own} - gates.keys()
    lines += [f'"{event}" prob=0.01;' for event in sorted(events)]
    file.write_text("\n".join([f'toplevel "{next(iter(gates))}";', *lines]))
    return str(file)


def _written(file: Path, sets: Sequence[Sequence[str]]) -> str:
    file.write_text("".join(" ".join(each) + "\n" for each in sets))
    return str(file)


def long_lists() -> Iterator[Row]:
    """Ten times the names are listed in 12× the time; ten times the cuts are checked in 20×."""
    with tempfile.TemporaryDirectory() as scratch:
        chains, checks = [], []
        for length in (950, 3000):  # The names in all cuts grow with the square of the length.
            gates = {f"g{i}": (("or", "and")[i % 2], [f"e{i}", f"g{i + 1}"]) for i in range(length)}
            tree = _tree_file(Path(scratch, f"chain-{length}.dft"), gates)
            run = answered("sets", tree, "-o", str(Path(scratch, "chain.cuts")))
            chains.append(run._replace(value=run.value["count"] == length // 2 + 1))
        yield tenfold("sets, a chain of 3,000 gates", chains, 1000)
        for width in (20, 42):  # Three of four trains, each of which shares an event with the next.
            trains = {
                f"t{i}": ("or", [f"e{(width * i + j) % (4 * width)}" for j in range(width + 1)])
                for i in range(4)
            }
            tree = _tree_file(Path(scratch, f"{width}.dft"), {"top": ("3of4", [*trains])} | trains)
            cuts = _written(Path(scratch, f"{width}.cuts"), sdpverify.list_sets(tree))
            run = answered("sets", tree, "--check", cuts)
            checks.append(Measured(run.value["verdict"] == "correct", *run[1:]))
        # The larger tree also has twice the events, and looking a cut up takes a step for each.
        yield tenfold(f"sets --check, {run.value['count']:,} cuts", checks, 1000, most=20)


def list_checks(folders: Sequence[Path]) -> Iterator[Row]:
    """A list of 10,000 to 50,000 cuts is checked in 30 s; also shuffled, with ten cuts missing."""
    files = (file for folder in folders for file in sorted(folder.glob("*.xml")))
    for tree in (file for file in files if "report" not in file.name):
        if sum(sdpverify.count_sets(tree).values()) not in _LONG_LIST:
            continue
        cuts = sdpverify.list_sets(tree)
        lists = {"whole.cuts": cuts, "short.cuts": random.Random(0).sample(cuts, len(cuts) - 10)}
        with tempfile.TemporaryDirectory() as scratch:
            whole, short = (
                answered("sets", str(tree), "--check", _written(Path(scratch, name), sets))
                for name, sets in lists.items()
            )
        is_right = whole.value["verdict"] == "correct" and len(short.value["missing"]) == 10
        yield Row(
            f"{tree.stem}, {len(cuts):,} cuts",
            f"{whole.seconds:.1f} s",
            f"ten missing: {short.seconds:.1f} s",
            f"{short.seconds / whole.seconds:.1f}×",
            max(whole.peak_mb, short.peak_mb),
            is_right and max(whole.seconds, short.seconds) < _CHECK_SECONDS,
        )
