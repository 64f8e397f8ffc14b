"""Prints a Markdown table for each target, and exits with 1 if any is missed."""

from __future__ import annotations

import argparse
import compileall
import platform
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from sdpverify.jobs.processes import core_count

from . import (
    against_peers,
    dense_networks,
    extremes,
    fault_trees,
    long_lists,
    lower_bounds,
    short_forms,
    solving,
)
from .timing import Row


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench")
    parser.add_argument(
        "--fault-trees",
        type=Path,
        action="append",
        default=[],
        metavar="FOLDER",
        help="Open-PSA files",
    )
    parser.add_argument("only", nargs="*", help="the tables to measure (default: all)")
    options = parser.parse_args()
    jobs: list[Callable[..., Iterator[Row]]] = [
        solving.solve,
        solving.time_per_term,
        short_forms.short_forms,
        short_forms.small_searches,
        lower_bounds.lower_bounds,
        against_peers.generation,
        against_peers.networks,
        dense_networks.dense_networks,
        dense_networks.dense_measures,
        long_lists.long_lists,
        extremes.loading,
        extremes.growth,
        extremes.stop,
        extremes.start_up,
    ]
    on_trees = [
        fault_trees.fault_trees,
        fault_trees.importances,
        fault_trees.cut_counts,
        long_lists.list_checks,
        fault_trees.tree_forms,
    ]
    if not options.fault_trees:
        print("No folder of fault trees was given, so those tables are left out.", file=sys.stderr)
    for folder in options.fault_trees:
        if not any(folder.glob("*.xml")):
            parser.error(f"{folder} has no XML files")
    tables = {job.__name__: job for job in ([*on_trees, *jobs] if options.fault_trees else jobs)}
    if not set(options.only) <= tables.keys():
        parser.error(f"the tables are: {', '.join(tables)}")

    for package in ("sdpverify", "algorithms", "corpus"):  # As an installation does.
        compileall.compile_dir(Path(__file__).parent.parent / package, quiet=1)
    print(f"Python {platform.python_version()}, {platform.machine()}, {core_count()} cores")
    missed = 0
    for name in options.only or tables:
        print(f"\n{name}: {tables[name].__doc__}\n")
        print("| Job | sdpverify | Beside | Ratio | Peak MB | Target |\n" + "|---" * 6 + "|")
        arguments = [options.fault_trees] if tables[name] in on_trees else []
        for *cells, met in tables[name](*arguments):
            print(
                "|", " | ".join(map(str, cells)), "|", "met" if met else "MISSED", "|", flush=True
            )
            missed += not met
    return 1 if missed else 0


sys.exit(main())
