"""``sdpverify verify``: runs algorithms on systems, and prints the verdicts and the ranking."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import sdpverify as api
from sdpverify.reports import comparison_sheets, verify_sheets
from sdpverify.reports.figures import figure_format
from sdpverify.reports.paper_formats import table_format
from sdpverify.reports.sheets import Sheet
from sdpverify.targets.programs import join_line
from sdpverify.targets.specs import Target
from sdpverify.targets.variants import variant_of

from .. import flags, inputs, outputs
from ..terminal import (
    note,
    progress_bar,
    say,
    say_verdict,
    say_wrapped,
    show,
)

_FEW_RESULTS = 60
_SYSTEMS_ACROSS = 4
_PROBLEMS_SHOWN = 12


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "systems", nargs="*", metavar="SYSTEM", help=f"{flags.SYSTEM} (default: the default suite)"
    )
    parser.add_argument(
        "--suite",
        help="also its systems: default, benchmark or benchmark:PART; see 'sdpverify list'",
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
        "--baseline", metavar="FILE", help="fail if a term count is worse than in this file"
    )
    parser.add_argument("--save-baseline", metavar="FILE", help="store the term counts")
    parser.add_argument(
        "--save-records", metavar="FOLDER", help="store each form that beats a record"
    )
    flags.add_switch(parser, "--recheck-all", "also check the stored bounds that take long")
    add = parser.add_argument_group("for a paper").add_argument
    add("--against", metavar="ALG", help="set the others beside this algorithm or label, and test")
    add("--table", dest="paper_table", metavar="FILE", help="the terms, as .tex, .md or .csv")
    add("--summary", metavar="FILE", help="the ranking and the tests, as .tex, .md or .csv")
    add("--figure", metavar="FILE", help="the performance profiles, as .pdf, .svg, .png or .pgf")
    flags.add_campaign(parser)
    outputs.add_reports(parser)
    _add_conditions(parser)


def _add_conditions(parser: ArgumentParser) -> None:
    """The options on which a single result depends."""
    flags.add_settings(parser)
    flags.add_limits(parser, 120, "for each algorithm on each system")
    inputs.add_reading(parser)


def run(options: Namespace) -> int:
    for_paper = [
        (options.paper_table, table_format, api.write_table),
        (options.summary, table_format, api.write_summary),
        (options.figure, figure_format, api.write_figure),
    ]
    for path, require_format, _ in for_paper:
        if path:
            require_format(path)
    systems = [inputs.system_named(name, options) for name in options.systems]
    note(f"{system.name}: {notice}" for system in systems for notice in system.notices)
    chosen = [*dict.fromkeys(options.algorithm), *flags.commands(options, options.command)]
    result = _with_commands(_verified(options, systems, chosen), options)
    outputs.write_reports(options, result)
    for path, _, write in for_paper:
        if path:
            write(result, path)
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
                against=options.against,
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
    texts = {variant_of(text).label: text for text in options.algorithm}
    records = []
    for record in result.new_records:
        target = ["-a", texts.get(record.algorithm, record.algorithm)]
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
    say_wrapped(*verify_sheets.summary(result), "")
    problems = verify_sheets.problem_sheet(result)
    if len(problems.rows) > _PROBLEMS_SHOWN and not options.details:
        problems = verify_sheets.problem_sheet(result, most_alike=1)
    show(problems)
    has_terms = _show_terms(result, options)
    if not (has_terms or options.systems or options.suite or options.algorithm or options.command):
        show(verify_sheets.brief_ranking_sheet(result))  # The default run has to fit a screen.
    elif len(result.results) > len(result.ranking) or len(result.ranked_systems) > 1:
        show(verify_sheets.ranking_sheet(result))
    if result.comparisons:
        show(comparison_sheets.comparison_sheet(result))
        say_wrapped(*comparison_sheets.conclusions(result), "")
    if report := options.html or options.markdown:
        say(f"Full report: {report}")
    elif not has_terms:
        say("For the full report, add --html FILE or --details.")
    say_verdict(result.verdict)


def _show_terms(result: api.Verification, options: Namespace) -> bool:
    """Print the terms on each system, unless they are a whole suite's. Says whether it did."""
    if options.details or len(result.results) <= _FEW_RESULTS:
        show(verify_sheets.result_sheet(result))
        skipped = [(each.system, each.algorithm, each.reason) for each in result.skipped]
        show(Sheet("Not applicable", ("system", "algorithm", "why"), skipped))
    elif options.systems and not options.suite:
        for sheet in verify_sheets.count_sheets(result, _SYSTEMS_ACROSS):
            show(sheet._replace(note=""))  # The ranking below prints the same note.
    else:
        return False
    return True
