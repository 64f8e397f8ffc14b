"""``sdpverify explain``: prints one or two forms set by set, and where they lose terms."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace

import sdpverify as api
from sdpverify.errors import InputError
from sdpverify.reports import explanation_sheets as sheets

from .. import flags, inputs, outputs
from ..terminal import note, say, say_verdict, show, status_line

_MOST_ROWS = 150


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("system", metavar="SYSTEM", help=flags.SYSTEM)
    parser.add_argument("table", nargs="?", metavar="FILE", help="a table of terms to explain")
    parser.add_argument("other_table", nargs="?", metavar="FILE", help="a second one, to compare")
    parser.add_argument(
        "-a",
        "--algorithm",
        action="append",
        default=[],
        metavar="ALG",
        help=f"{flags.TARGET}; twice, or with a FILE, to compare (default: that of solve)",
    )
    flags.add_settings(parser)
    flags.add_switch(
        parser, "--details", f"print every line of a table, not the first {_MOST_ROWS}"
    )
    inputs.add_table_reading(parser)
    flags.add_limits(parser, 60)
    outputs.add_reports(parser)
    inputs.add_reading(parser)


def run(options: Namespace) -> int:
    for name in options.algorithm:
        if os.path.isfile(name) and "." in name and not name.endswith(".py"):
            raise InputError("-a takes an algorithm; give a table's file without it", name)
    system, limits = inputs.system_and_limits(options)
    note(system.notices)
    with status_line():
        report = api.explain(
            system,
            options.algorithm,
            tables=[table for table in (options.table, options.other_table) if table],
            sheet=options.sheet,
            **flags.settings(options),
            **inputs.table_reading(options),
            **limits,
        )
    inputs.announce(options, report.read_as, report.warnings)
    outputs.write_reports(options, report)
    most_rows = None if options.details else _MOST_ROWS
    return outputs.finish(options, report.to_json, lambda: _show(report, most_rows), report.verdict)


def _show(report: api.ExplanationReport, most_rows: int | None) -> None:
    for found in report.explanations:
        first, *others = sheets.summary_of(found, report.system)
        say(first, *(f"  {line}" for line in others), "")
    if parting := sheets.parting_lines(report):
        say(*parting, "")
    for sheet in sheets.explanation_sheets(report, sheets.plain_writer(report.system), most_rows):
        show(sheet)
    say_verdict(report.verdict)
