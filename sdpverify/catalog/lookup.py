"""``load_system``: finds a system by its name in the corpus, or reads it from a file."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from importlib import resources
from pathlib import Path
from typing import NamedTuple

from sdpverify.errors import InputError, suggestion
from sdpverify.formats.diagnostics import refuse_warnings
from sdpverify.formats.files import FilePath, read_text
from sdpverify.formats.options import ReadOptions
from sdpverify.formats.readers import adjusted, read_system
from sdpverify.formats.text.lines import directive, split_comments
from sdpverify.formats.text.source import is_source
from sdpverify.model.system import System

from . import families, random_systems

SystemLike = System | FilePath

_BT = "Balan and Traldi 2003"


class Family(NamedTuple):
    """Systems built from their name, such as ``ladder-5`` for the ``pattern`` ``ladder-N``.

    Each capital letter in the pattern stands for a number from ``least`` to ``most``.
    """

    pattern: str
    build: Callable[..., System]
    source: str
    least: int = 1
    most: int = 100


FAMILIES = (
    Family("ladder-N", families.ladder, "N squares in a row; Heidtmann's R networks", most=2000),
    Family("grid-RxC", families.grid, "the grid graph, terminals at opposite corners"),
    Family("complete-N", families.complete, "the complete graph, two terminals", least=2),
    Family("K-out-of-N", families.k_out_of_n, "works when K of N components do", most=2000),
    Family("consecutive-K-of-N", families.consecutive, "fails when K in a row do", most=2000),
    Family("disjoint-KxN", families.disjoint, "K paths of size N; Traldi 2006, Examples 3.1, 3.3"),
    Family("balan-traldi-2.2-N", families.example_2_2, f"{_BT}, Example 2.2, smaller paths first"),
    Family("balan-traldi-2.2-mixed-N", families.example_2_2_mixed, f"{_BT}, Example 2.2"),
    Family("balan-traldi-6.2-N", families.example_6_2, f"{_BT}, Example 6.2, smaller paths first"),
    Family("balan-traldi-6.2-mixed-N", families.example_6_2_mixed, f"{_BT}, Example 6.2"),
    Family("balan-traldi-chain-N", families.chain, f"{_BT}, Section II, from a damaged list"),
    Family("traldi-3.5-N", families.vertex_stars, "Traldi 2006, Example 3.5", least=2),
    Family("random-sets-S", random_systems.random_sets, "a random family, seed S", 0, 10**18),
    Family("random-graph-S", random_systems.random_graph, "a random network, seed S", 0, 10**18),
    Family("random-tree-S", random_systems.random_tree, "a random fault tree, seed S", 0, 10**18),
    Family(
        "sets-NxM-S", random_systems.sized_sets, "M random sets of N components, seed S", 1, 999
    ),
    Family(
        "tree-N-S", random_systems.sized_tree, "a random fault tree of N events, seed S", 1, 999
    ),
)


def corpus_folder() -> Path:
    return Path(str(resources.files("sdpverify.corpus")))


@cache
def corpus_files() -> dict[str, Path]:
    folders = (corpus_folder() / name for name in ("systems", "networks", "benchmark"))
    files = [file for folder in folders for file in sorted(folder.iterdir())]
    return {file.stem: file for file in files if file.suffix in (".paths", ".cuts", ".edges")}


def source_of(file: Path) -> str:
    stated = directive(split_comments(read_text(file))[1], "source")
    return stated.text if stated else ""


def corpus_system(name: str) -> System | None:
    if file := corpus_files().get(name):
        system = read_system(file, ReadOptions())
        return replace(system, source=source_of(file), read_as=(), warnings=())
    for pattern, build, source, least, most in FAMILIES:
        if found := re.fullmatch(re.sub("[A-Z]", "([0-9]{1,20})", re.escape(pattern)), name):
            numbers = [int(number) for number in found.groups()]
            if not all(least <= number <= most for number in numbers):
                raise InputError(f"the numbers in {pattern} go from {least} to {most}")
            return replace(build(*numbers), name=name, source=source, notices=())
    return None


def load_system(system: SystemLike, options: ReadOptions | None = None) -> System:
    """The System in a file, or the one with a corpus name.

    Parameters
    ----------
    system : str, path or System
        A file, or a name such as ``abraham`` or ``ladder-5``; ``list_available`` has them all.
    options : ReadOptions, optional
        How to read it.

    Examples
    --------
    >>> import sdpverify as sv
    >>> abraham = sv.load_system("abraham")
    >>> len(abraham.names), len(abraham.structure.sets)
    (12, 24)
    """
    options = options or ReadOptions()
    found = _found(system, options)
    if options.strict:
        refuse_warnings(found.warnings)
    return found


def _found(system: SystemLike, options: ReadOptions) -> System:
    if isinstance(system, System):
        return adjusted(system, options)
    if not isinstance(system, str | os.PathLike):
        raise InputError(f"expected a System, a corpus name or a file, not {type(system).__name__}")
    name = os.fspath(system)
    if not os.path.isfile(name) and (found := corpus_system(name)):
        if options.with_files:
            raise InputError(f"--with adds files to an Open-PSA model, and {name} is none")
        return adjusted(found, options)
    if is_source(name):
        return read_system(name, options)
    known = [*corpus_files(), *(re.sub("[A-Z]", "3", family.pattern) for family in FAMILIES)]
    hint = suggestion(name, known) or "; see 'sdpverify list'"
    raise InputError(f"there is no file or corpus system {name!r}{hint}")
