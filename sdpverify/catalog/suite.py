"""Lists the systems of each suite of ``verify``: the default one, and the benchmark library."""

from __future__ import annotations

import csv
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from sdpverify.errors import InputError, suggestion
from sdpverify.model.system import Graph, SetFamily, System

from .lookup import corpus_files, corpus_folder, corpus_system

RANDOM_SYSTEMS = 210
_SAMPLE_STEP, _SAMPLE_SETS = 3, 130
"""The default suite takes every third benchmark system that has at most 130 sets.

All algorithms then take under a minute on them.
"""

_NETWORKS = ("abilene", "arpanet19728", "polska", "nobel-germany")
_FAMILY_MEMBERS = (
    *(f"ladder-{squares}" for squares in range(2, 7)),
    "grid-3x3",
    "complete-4",
    "complete-5",
    "2-out-of-3",
    "3-out-of-5",
    "4-out-of-8",
    "consecutive-2-of-8",
    "consecutive-3-of-10",
    "disjoint-3x3",
    "disjoint-5x2",
    "disjoint-7x2",
    "balan-traldi-2.2-2",
    "balan-traldi-6.2-2",
    "balan-traldi-chain-2",
    "traldi-3.5-5",
)
SELECTED_ALGORITHMS = {
    "ladder-7": ("kdh", "soda", "fast-mvi", "bt03"),
    "ladder-8": ("kdh", "soda", "fast-mvi", "bt03"),
    "grid-4x4": ("balan-traldi", "kdh", "soda", "fast-mvi", "bt03"),
    "geant": ("soda", "fast-mvi", "pivot-gsdp"),
}
"""Larger systems, on which only these algorithms run, to keep the whole within minutes."""


def fixed_systems() -> list[str]:
    papers = [name for name, file in corpus_files().items() if file.parent.name == "systems"]
    return [*papers, *_FAMILY_MEMBERS, *_NETWORKS, *SELECTED_ALGORITHMS]


class BenchmarkSystem(NamedTuple):
    """``half`` is "solved" if its SVI and MVI minima are proved, and otherwise "open"."""

    name: str
    half: str
    kind: str
    components: int
    sets: int


def benchmark() -> list[BenchmarkSystem]:
    return [
        BenchmarkSystem(r["name"], r["half"], r["kind"], int(r["components"]), int(r["sets"]))
        for r in _rows(corpus_folder() / "benchmark.tsv")
    ]


def benchmark_sample() -> list[str]:
    """The part of the benchmark on which the default suite ranks."""
    return [each.name for each in benchmark() if each.sets <= _SAMPLE_SETS][::_SAMPLE_STEP]


def _benchmark_suites() -> dict[str, list[str]]:
    """The whole library, each half, and each kind of system, by the name of that suite."""
    systems = benchmark()
    suites = {"benchmark": [each.name for each in systems]}
    for part, name in [*((s.half, s.name) for s in systems), *((s.kind, s.name) for s in systems)]:
        suites.setdefault(f"benchmark:{part.replace(' ', '-')}", []).append(name)
    return suites


def suite_names() -> list[str]:
    return ["default", *_benchmark_suites()]


def kinds_of(systems: Mapping[str, System]) -> dict[str, str]:
    """Each system's kind: the library's, if it is one of its systems, or else its structure's."""
    library = {each.name: each.kind for each in benchmark()}

    def kind(name: str, system: System) -> str:
        original = corpus_system(name) if name in library else None
        if original and original.structure == system.structure:
            return library[name]
        if isinstance(system.structure, SetFamily):
            return system.sense
        return "network" if isinstance(system.structure, Graph) else "fault tree"

    return {name: kind(name, system) for name, system in systems.items()}


def members(suite: str) -> dict[str, bool]:
    """A suite's systems, less its random ones, and whether each counts in the ranking."""
    if suite in (parts := _benchmark_suites()):
        return dict.fromkeys(parts[suite], True)
    if suite != "default":
        hint = suggestion(str(suite), suite_names()) if ":" not in str(suite) else ""
        listed = f"; there are {', '.join(suite_names())}"
        raise InputError(f"there is no suite {suite!r}{hint or listed}")
    return dict.fromkeys(fixed_systems(), False) | dict.fromkeys(benchmark_sample(), True)


def recorded_systems() -> list[str]:
    """The systems with stored records: those of the suites, and two too slow for any suite."""
    return [*(members("default") | members("benchmark")), "ladder-10", "nobel-eu"]


def random_systems(count: int, seed: int) -> list[str]:
    kinds = ("sets", "graph", "tree")
    return [f"random-{kinds[i % 3]}-{abs(seed) * 10_000 + i // 3}" for i in range(count)]


def expected_reliabilities() -> dict[str, Fraction]:
    """By network, the value at p = 0.9 that other tools computed, to twelve places."""
    rows = _rows(corpus_folder() / "networks" / "expected.tsv")
    return {row["name"]: Fraction(row["reliability_at_0.9"]) for row in rows}


def _rows(file: Path) -> list[dict[str, str]]:
    with open(file, encoding="utf-8") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))
