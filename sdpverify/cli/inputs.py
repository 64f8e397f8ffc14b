"""Reads a command's system and probabilities, and declares the options for reading files."""

from __future__ import annotations

import os
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from dataclasses import fields, replace
from fractions import Fraction
from functools import partial
from typing import Any

import sdpverify as api
from sdpverify.errors import InputError
from sdpverify.formats.diagnostics import refuse_warnings
from sdpverify.formats.open_psa import scram_report
from sdpverify.formats.probabilities.headings import Meaning, typed_probability
from sdpverify.formats.readers import READERS
from sdpverify.formats.text.header import UnknownColumn
from sdpverify.formats.text.patterns import NUMBER
from sdpverify.formats.text.source import STANDARD_INPUT, is_source
from sdpverify.jobs.limits import Deadline
from sdpverify.model.system import GateDag, Graph, System

from . import flags
from .terminal import note, printable


def add_reading(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading a system")
    group.add_argument(
        "--as",
        dest="kind",
        choices=tuple(READERS),
        help="what the file holds, if its name does not say",
    )
    group.add_argument(
        "--names", choices=("letters", "words"), help="whether ab is two names or one"
    )
    group.add_argument(
        "--side", choices=("paths", "cuts"), help="the side to work on (default: the system's own)"
    )
    group.add_argument("--terminals", nargs="+", metavar="NODE", help="the source first; or 'all'")
    group.add_argument(
        "--sources", nargs="+", metavar="NODE", help="in place of terminals: some source must reach"
    )
    group.add_argument("--sinks", nargs="+", metavar="NODE", help="some one of these nodes")
    group.add_argument(
        "--failing", choices=("links", "nodes", "both"), help="what can fail in a graph"
    )
    flags.add_switch(group, "--perfect-terminals", "where nodes fail, terminals do not")
    flags.add_switch(group, "--directed", "every link is one-way")
    flags.add_switch(group, "--undirected", "every link is two-way; u v and v u are one link")
    group.add_argument(
        "--p-attribute", metavar="NAME", help="the graph attribute with the probability of working"
    )
    group.add_argument(
        "--q-attribute", metavar="NAME", help="the graph attribute with the probability of failing"
    )
    group.add_argument("--top", metavar="GATE", help="the top gate of a fault tree")
    group.add_argument(
        "--mission-time",
        metavar="TIME",
        help="for failure rates, as in 100h or 2y (in Open-PSA, by default 8760h)",
    )
    group.add_argument(
        "--with",
        dest="with_files",
        action="append",
        default=[],
        metavar="FILE",
        help="a further file of the same Open-PSA model",
    )
    group.add_argument(
        "--dialect",
        choices=("mef", "scram"),
        help="read Open-PSA's units and histograms by its specification, or as SCRAM does",
    )
    group.add_argument("--column", metavar="NAME", help="the column to read, by its heading")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    flags.add_switch(group, "--literal", "detect no title, header or label: every word is data")
    flags.add_switch(group, "--strict", "a warning about how a file was read is an error")
    parser.set_defaults(read_as=(), warnings=(), column_misses=0)


def add_table_reading(parser: ArgumentParser) -> None:
    parser.add_argument("--notation", help="the table's notation, if it should not be detected")
    flags.add_switch(parser, "--joined-bars", "touching Unicode overbars negate a group")


def table_reading(options: Namespace) -> dict[str, Any]:
    return {
        name: getattr(options, name)
        for name in ("notation", "names", "joined_bars", "column", "literal")
    }


def add_probabilities(parser: ArgumentParser) -> None:
    for flag, meaning in (("-p", "works"), ("-q", "fails")):
        help = f"the probability that a component {meaning}, or a file of them"
        parser.add_argument(
            flag, action="append", default=[], metavar=f"{flag[1].upper()}|FILE", help=help
        )


def announce(options: Namespace, read_as: Iterable[str], warnings: Iterable[str] = ()) -> None:
    """Say how files were read, and keep that for the JSON. Under --strict, a warning stops here.

    Each entry of ``read_as`` is one line that starts with its file's name.
    """
    lines, raised = tuple(read_as), tuple(warnings)
    options.read_as += lines
    options.warnings += raised
    for line in lines:
        print(f"read {printable(line)}", file=sys.stderr)
    if options.strict:
        refuse_warnings(raised)
    for warning in raised:
        print(f"warning: {printable(warning)}", file=sys.stderr)


def read_options(options: Namespace) -> api.ReadOptions:
    given = {f.name: getattr(options, f.name) for f in fields(api.ReadOptions) if f.name in options}
    needed = "p" in options and not options.p and not options.q
    return replace(api.ReadOptions(**given), strict=False, needs_probabilities=needed)


def system_named(name: str, options: Namespace) -> System:
    reading = read_options(options)
    try:
        system = api.load_system(name, reading)
    except UnknownColumn:
        if not _may_lack_column(name, options):
            raise
        system = api.load_system(name, replace(reading, column=None))
    announce(options, system.read_as, system.warnings)
    return system


def _may_lack_column(path: str, options: Namespace) -> bool:
    """Count a file that lacks ``--column``, and say whether to read it again without that.

    The column need be in only one of the files. Standard input cannot be read again.
    """
    options.column_misses += 1
    values = [*getattr(options, "p", ()), *getattr(options, "q", ())]
    systems = getattr(options, "systems", None) or [options.system]
    files = sum(map(_is_file, values)) + sum(map(is_source, systems))
    files += bool(getattr(options, "table", None) or getattr(options, "check", None))
    return path != STANDARD_INPUT and bool(options.column_misses < files)


def _is_file(value: str) -> bool:
    if NUMBER.fullmatch(value) and not os.path.isfile(value):
        return False
    return is_source(value) or bool(re.search(r"[./]\D|[^\W\d]{4}", value))


def system_and_limits(options: Namespace, as_given: bool = False) -> tuple[System, dict[str, Any]]:
    """The system on the chosen ``--side``, unless ``as_given``; and the limits that are left."""
    deadline = Deadline(options.time)
    system = system_named(options.system, options)
    if options.side and not as_given:
        options.network = system if isinstance(system.structure, Graph) else None  # To be drawn.
        system = api.on_side(system, options.side, time=options.time, memory=options.memory)
    seconds = (
        options.time
        if deadline.left > options.time - 0.5
        else max(deadline.left, options.time / 10)
    )
    return system, {"time": seconds, "memory": options.memory}


def probabilities(options: Namespace, system: System) -> dict[str, Any]:
    """-p and -q as the API takes them. With a file, one number covers the other components."""
    listed: dict[str, Fraction] = {}
    uniform = []
    for meaning in ("p", "q"):
        for value in getattr(options, meaning):
            if not _is_file(value):
                probability = typed_probability(value)
                uniform.append(probability if meaning == "p" else 1 - probability)
                continue
            for name, probability in _probability_file(value, system, meaning, options).items():
                works = probability if meaning == "p" else 1 - probability
                if listed.setdefault(name, works) != works:
                    raise InputError(f"{name!r} has another probability in an earlier file", value)
    if len(uniform) > 1:
        raise InputError("give one number with either -p or -q, not two")
    has_data = listed or uniform or system.failure or system.unevaluated
    if system.read_as and not has_data and _is_fault_tree(system):
        cause = "the fault tree has no probabilities, so each event fails with 0.1; give -q"
        announce(options, (), [f"{options.system}: {cause}, or the model's data by --with"])
    return {"p": listed or None, "q": 1 - uniform[0] if uniform else None}


def _probability_file(
    path: str, system: System, meaning: Meaning, options: Namespace
) -> dict[str, Fraction]:
    more = len(options.p) + len(options.q) > 1
    read = partial(
        api.read_probabilities,
        path,
        system,
        meaning,
        sheet=options.sheet,
        partial=more,
        literal=options.literal,
        mission_time=options.mission_time,
    )
    try:
        values = read(column=options.column)
    except UnknownColumn:
        if not _may_lack_column(path, options):
            raise
        values = read()
    announce(options, values.read_as, values.warnings)
    note(values.notices)
    return values


def _is_fault_tree(system: System) -> bool:
    of_gates = isinstance(system.structure, GateDag) or system.source == scram_report.SOURCE
    return system.sense == "cuts" and of_gates and bool(system.names)
