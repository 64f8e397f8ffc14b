"""``sdpverify sets``: lists, counts or checks a system's minimal paths or cuts."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sdpverify as api
from sdpverify.errors import InputError, TooManySets
from sdpverify.formats.diagnostics import counted
from sdpverify.formats.files import write_text
from sdpverify.formats.sets.writing import sets_json, sets_text
from sdpverify.model.documents import Document
from sdpverify.model.system import Sense
from sdpverify.reports.sheets import Sheet

from .. import flags, inputs, outputs
from ..terminal import note, say, say_verdict, show, status_line

_MOST_ROWS = 40
_TITLES = {"missing": "Missing", "not_minimal": "Not minimal", "wrong": "No {} at all"}


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("system", metavar="SYSTEM", help=flags.SYSTEM)
    exclusive = parser.add_mutually_exclusive_group()
    flags.add_switch(exclusive, "--count", "count the sets by size, without listing them")
    exclusive.add_argument("--check", metavar="FILE", help="check this list against the system")
    parser.add_argument(
        "--max-size", type=int, metavar="K", help="only the sets of at most K components"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write the sets to this file")
    flags.add_limits(parser, 300)
    inputs.add_reading(parser)


def run(options: Namespace) -> int:
    if options.output and (options.count or options.check):
        raise InputError("-o writes the sets, which --count and --check do not list")
    system, limits = inputs.system_and_limits(options, as_given=True)
    note(system.notices)
    side = options.side or system.sense
    asked = {"max_size": options.max_size, **limits}
    if options.check:
        return _check(options, system, side, asked)
    if not options.count:
        return _list(options, system, side, asked)
    with status_line():
        by_size = api.count_sets(system, side, **asked)
    document = _document(system, side, by_size)
    return outputs.finish(options, lambda: document, lambda: _show_counts(by_size, side), "correct")


def _document(system: api.System, side: Sense, by_size: Mapping[int, int]) -> Document:
    return {"system": system.name, "side": side, "count": sum(by_size.values()), "by_size": by_size}


def _show_counts(by_size: Mapping[int, int], side: Sense) -> None:
    show(Sheet("By size", ("size", side), [(size, f"{n:,}") for size, n in by_size.items()]))
    say(counted(sum(by_size.values()), f"minimal {side[:-1]}"))


def _list(options: Namespace, system: api.System, side: Sense, asked: dict[str, Any]) -> int:
    try:
        with status_line():
            sets = api.list_sets(system, side, **asked)
    except TooManySets as error:
        cause = f"{error}; give --count, or a small --max-size"
        note([cause])
        refused = {"verdict": "undecided", "count": error.count, "error": cause}
        return outputs.finish(options, lambda: refused, lambda: None, "undecided")
    summary = counted(len(sets), f"minimal {side[:-1]}")
    if options.max_size is not None:
        summary += f" with at most {counted(options.max_size, 'component')}"

    def text_of_sets() -> str:
        if options.output and options.output.endswith(".json"):
            return sets_json(sets, side, options.max_size)
        text = sets_text(sets, side, options.max_size)
        # A list that is cut off says so itself, since standard output may go to a file too.
        is_headed = options.output or options.max_size is not None
        return f"# {summary}\n{text}" if is_headed and not text.startswith('{"format"') else text

    if options.output:
        write_text(options.output, text_of_sets())

    def show_sets() -> None:
        if options.output:
            say(f"Wrote {summary} to {options.output}")
        else:
            note([summary])
            print(text_of_sets(), end="")

    document = _document(system, side, Counter(map(len, sets))) | {"sets": sets}
    return outputs.finish(options, lambda: document, show_sets, "correct")


def _check(options: Namespace, system: api.System, side: Sense, asked: dict[str, Any]) -> int:
    reading = replace(inputs.read_options(options), kind=None)
    with status_line():
        check = api.check_sets(system, options.check, side, options=reading, **asked)
    inputs.announce(options, check.read_as, check.warnings)
    return outputs.finish(options, check.to_json, lambda: _show_check(check), check.verdict)


def _show_check(check: api.SetCheck) -> None:
    for kind, title in _TITLES.items():
        faults = (fault for fault in check.faults if fault.kind == kind)
        rows = [(fault.line, ", ".join(fault.members), fault.message) for fault in faults]
        show(Sheet(title.format(check.side[:-1]), ("line", "set", "witness"), rows), _MOST_ROWS)
    found = f"{len(check.missing):,} missing, {len(check.not_minimal):,} not minimal"
    if check.verdict != "undecided":
        say(f"{counted(check.count, check.side[:-1])} listed: {found}, {len(check.wrong):,} wrong")
    say_verdict(check.verdict, check.note)
