"""What the commands have in common: options as API arguments, output files and exit codes."""

from __future__ import annotations

import json
import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import fields
from fractions import Fraction
from typing import Any

import sdpverify as api
from sdpverify.errors import InputError
from sdpverify.formats.files import (
    decoded,
    located,
    require_writable,
)
from sdpverify.isolation import Clock
from sdpverify.model.documents import Document
from sdpverify.model.system import System

from .parser import REPORT_FORMATS

_EXIT_CODES = {"correct": 0, "unchecked": 0, "wrong": 1, "undecided": 3}
_OUTPUT_OPTIONS = (*REPORT_FORMATS, "save_baseline", "repaired", "save")
_INPUT_OPTIONS = ("system", "table", "replay")


def require_safe_outputs(options: Namespace) -> None:
    """Before any work: each output can be written, and would not replace an input."""
    outputs = [getattr(options, name, None) for name in _OUTPUT_OPTIONS]
    if options.action in ("solve", "minimize") or getattr(options, "to", "dimacs") != "dimacs":
        outputs += [options.output, getattr(options, "certificate", None)]
    inputs = [getattr(options, name, None) for name in _INPUT_OPTIONS] + getattr(
        options, "systems", []
    )
    taken = {os.path.realpath(path) for path in inputs if path and os.path.isfile(path)}
    for path in filter(None, outputs):
        if os.path.realpath(path) in taken and not path.startswith("/dev/"):
            raise InputError("this command also reads or writes that file; choose another", path)
        taken.add(os.path.realpath(path))
        require_writable(path)


def finish(
    options: Namespace, document: Callable[[], Document], show: Callable[[], object], verdict: str
) -> int:
    if options.json:
        sys.set_int_max_str_digits(0)  # A count of states can have thousands of digits.
        print(json.dumps(document()))
    else:
        show()
    return _EXIT_CODES[verdict]


def system_named(name: str, options: Namespace) -> System:
    given = {field.name: getattr(options, field.name) for field in fields(api.ReadOptions)}
    return api.load_system(name, api.ReadOptions(**given))


def system_and_limits(options: Namespace) -> tuple[System, dict[str, Any]]:
    """The system, and the limits that are left once it is read."""
    clock = Clock(options.time)
    system = system_named(options.system, options)
    seconds = (
        options.time if clock.left > options.time - 0.5 else max(clock.left, options.time / 10)
    )
    return system, {"time": seconds, "memory": options.memory}


def probabilities(options: Namespace, system: System) -> dict[str, Any]:
    """-p and -q as the API takes them. With a file, one number covers the other components."""
    from sdpverify.formats.probability_files import typed_probability

    listed: dict[str, Fraction] = {}
    uniform = []
    for meaning in ("p", "q"):
        for value in getattr(options, meaning):
            if not os.path.exists(value) and not re.search(r"[./]\D|[^\W\d]{4}", value):
                chance = typed_probability(value)
                uniform.append(chance if meaning == "p" else 1 - chance)
                continue
            for name, chance in api.read_probabilities(value, system, meaning).items():
                works = chance if meaning == "p" else 1 - chance
                if listed.setdefault(name, works) != works:
                    raise InputError(f"{name!r} has another probability in an earlier file", value)
    if len(uniform) > 1:
        raise InputError("give one number with either -p or -q, not two")
    return {"p": listed or None, "q": 1 - uniform[0] if uniform else None}


def settings(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("order", "negation", "seed", "effort")}


def campaign(options: Namespace, update: Callable[[int, int], None]) -> api.Campaign:
    return api.Campaign(
        jobs=options.jobs, scheduler=options.scheduler, store=options.store, on_progress=update
    )


def write_reports(
    options: Namespace, result: api.Verification | api.Audit | api.ClaimReport
) -> None:
    for format in REPORT_FORMATS:
        if path := getattr(options, format):
            api.write_report(result, path, format)


def table(options: Namespace) -> str | list[str]:
    if options.table != "-":
        return str(options.table)
    with located("standard input"):
        return decoded(sys.stdin.buffer.read(), []).split("\n")


def table_reading(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("notation", "names", "joined_bars")}
