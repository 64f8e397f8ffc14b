"""Prints a Markdown table for each target, and exits with 1 if any is missed."""

from __future__ import annotations

import argparse
import os
import platform
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from . import jobs
from .measuring import Row


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench")
    parser.add_argument("--fault-trees", type=Path, metavar="FOLDER", help="Open-PSA files")
    parser.add_argument("only", nargs="*", help="the tables to measure (default: all)")
    options = parser.parse_args()
    tables: dict[str, Callable[[], Iterator[Row]]] = {
        job.__name__: job
        for job in (
            jobs.generation,
            jobs.beyond,
            jobs.verification,
            jobs.networks,
            jobs.stop,
            jobs.start_up,
        )
    }
    if options.fault_trees is None:
        print("No folder of fault trees was given, so those tables are left out.", file=sys.stderr)
    elif not any(options.fault_trees.glob("*.xml")):
        parser.error(f"{options.fault_trees} has no XML files")
    else:
        tables |= {
            job.__name__: partial(job, options.fault_trees) for job in (jobs.fault_trees, jobs.gsdp)
        }
    if not set(options.only) <= tables.keys():
        parser.error(f"the tables are: {', '.join(tables)}")

    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    missed = 0
    for name in options.only or tables:
        print(f"\n{name}: {getattr(jobs, name).__doc__}\n")
        print("| Job | sdpverify | Peer | Ratio | Peak MB | Target |\n" + "|---" * 6 + "|")
        for *cells, met in tables[name]():
            print(
                "|", " | ".join(map(str, cells)), "|", "met" if met else "MISSED", "|", flush=True
            )
            missed += not met
    return 1 if missed else 0


sys.exit(main())
