"""``sdpverify verify``: runs algorithms on systems, and prints the verdicts and the ranking."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import sdpverify as api
from sdpverify.catalog.suite import SUITES
from sdpverify.reports import verify_sheets
from sdpverify.reports.paper_formats import table_format
from sdpverify.reports.sheets import Sheet
from sdpverify.targets.programs import join_line
from sdpverify.targets.specs import Target

from .. import flags, inputs, outputs
from ..terminal import (
    note,
    progress_bar,
    say,
    say_verdict,
    show,
)

_FEW_RESULTS = 60
_FEW_SYSTEMS = 20
_SYSTEMS_ACROSS = 4
_PROBLEMS_SHOWN = 12


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "systems", nargs="*", metavar="SYSTEM", help=f"{flags.SYSTEM} (default: the default suite)"
    )
    parser.add_argument(
        "--suite", choices=SUITES, help="also its systems; 'sdpverify list' shows them"
    )
    parser.add_argument(
        "-a",
        "--algorithm",
        action="append",
        default=[],
        metavar="ALG",
        help=f"{flags.TARGET}; 'all' is every installed one (the default)",
    )
    parser.add_argument(
        "--command", action="append", default=[], help="a program to run as an algorithm"
    )
    flags.add_switch(parser, "--persistent", flags.PERSISTENT)
    parser.add_argument(
        "--random", type=int, metavar="N", help="random systems (210 in the default suite)"
    )
    flags.add_switch(parser, "--details", "print every result")
    parser.add_argument(
        "--table",
        dest="paper_table",
        metavar="FILE",
        help="write the table for a paper, as .tex, .md or .csv",
    )
    parser.add_argument(
        "--baseline", metavar="FILE", help="fail if a term count is worse than in this file"
    )
    parser.add_argument("--save-baseline", metavar="FILE", help="store the term counts")
    parser.add_argument(
        "--save-records", metavar="FOLDER", help="store each form that beats a record"
    )
    flags.add_switch(parser, "--recheck-all", "also check the stored bounds that take long")
    flags.add_campaign(parser)
    outputs.add_reports(parser)
    _add_conditions(parser)


def _add_conditions(parser: ArgumentParser) -> None:
    """The options on which a single result depends."""
    flags.add_settings(parser)
    flags.add_limits(parser, 120, "for each algorithm on each system")
    inputs.add_reading(parser)


def run(options: Namespace) -> int:
    if options.paper_table:
        table_format(options.paper_table)
    systems = [inputs.system_named(name, options) for name in options.systems]
    note(f"{system.name}: {notice}" for system in systems for notice in system.notices)
    chosen = [*dict.fromkeys(options.algorithm), *flags.commands(options, options.command)]
    result = _with_commands(_verified(options, systems, chosen), options)
    outputs.write_reports(options, result)
    if options.paper_table:
        api.write_table(result, options.paper_table)
    if options.save_baseline and result.verdict == "correct":
        api.save_baseline(result, options.save_baseline)
    elif options.save_baseline:
        note(["the baseline was not saved, since the run did not pass"])
    saved = api.save_records(result, options.save_records) if options.save_records else []
    if options.save_records and not saved:
        note(["no record was beaten, so none was saved"])
    code = outputs.finish(
        options, result.to_json, lambda: _show(result, options, saved), result.verdict
    )
    return 130 if result.unfinished else code


def _verified(
    options: Namespace, systems: list[api.System], chosen: Sequence[Target]
) -> api.Verification:
    try:
        with progress_bar() as update:
            return api.verify(
                systems or None,
                chosen or None,
                suite=options.suite,
                side=options.side,
                **flags.settings(options),
                random=options.random,
                baseline=options.baseline,
                recheck_all=options.recheck_all,
                time=options.time,
                memory=options.memory,
                campaign=flags.campaign(options, update),
            )
    except api.Interrupted as interruption:
        note(["interrupted; what follows had finished. With --store FILE, a run can be resumed"])
        return interruption.verification


def _with_commands(result: api.Verification, options: Namespace) -> api.Verification:
    """The result with the command line of this run, and one to save each new record."""
    conditions = ArgumentParser(add_help=False)
    _add_conditions(conditions)
    same = flags.retyped(options, conditions)
    if options.store:  # The stored result is then saved, and not a second run's.
        same += ["--store", options.store]
    # The named systems are the last of those that are ranked.
    as_typed = dict(zip(reversed(result.ranked_systems), reversed(options.systems), strict=False))
    records = []
    for record in result.new_records:
        target = ["-a", record.algorithm]
        if record.algorithm in options.command:
            target = [
                "--command",
                record.algorithm,
                *(["--persistent"] if options.persistent else []),
            ]
        system = as_typed.get(record.system, record.system)
        words = ["verify", system, *target, *same, "--save-records", "new-records"]
        records.append(replace(record, command=join_line(["sdpverify", *words])))
    command = join_line(["sdpverify", *options.words])
    return replace(result, command=command, new_records=tuple(records))


def _show(result: api.Verification, options: Namespace, saved: Sequence[Path]) -> None:
    if result.new_records:
        *records, how_to_contribute = verify_sheets.record_lines(result, saved=bool(saved))
        say(*records, *(f"Saved: {file}" for file in saved), how_to_contribute, "")
    say(*verify_sheets.summary(result), "")
    show(verify_sheets.problem_sheet(result), None if options.details else _PROBLEMS_SHOWN)
    if options.details or len(result.results) <= _FEW_RESULTS:
        show(verify_sheets.result_sheet(result))
        skipped = [(each.system, each.algorithm, each.reason) for each in result.skipped]
        show(Sheet("Not applicable", ("system", "algorithm", "why"), skipped))
    elif len(result.ranked_systems) <= max(_FEW_SYSTEMS, len(options.systems)):
        for sheet in verify_sheets.count_sheets(result, _SYSTEMS_ACROSS):
            show(sheet._replace(note=""))  # The ranking below prints the same note.
    else:
        say("For the terms on each system, add --details, --table FILE or --html FILE.", "")
    if len(result.results) > len(result.ranking) or len(result.ranked_systems) > 1:
        show(verify_sheets.ranking_sheet(result))
    say_verdict(result.verdict)
