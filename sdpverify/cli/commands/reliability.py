"""``sdpverify reliability``: prints the exact reliability, and any importance measures."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import sdpverify as api
from sdpverify.reports.measure_sheets import importance_sheet, reliability_lines

from .. import flags, inputs, outputs
from ..terminal import note, say, say_verdict, show, status_line


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("system", metavar="SYSTEM", help=flags.SYSTEM)
    inputs.add_probabilities(parser)
    flags.add_switch(parser, "--polynomial", "add the reliability polynomial")
    flags.add_switch(parser, "--importance", "add five measures of each component's importance")
    flags.add_switch(parser, "--cross-check", "repeat the computation by inclusion-exclusion")
    flags.add_limits(parser, 300)
    outputs.add_reports(parser, ("html",))
    inputs.add_reading(parser)


def run(options: Namespace) -> int:
    system, limits = inputs.system_and_limits(options, as_given=True)
    extras = {name: getattr(options, name) for name in ("polynomial", "importance", "cross_check")}
    with status_line():
        result = api.reliability(
            system, **inputs.probabilities(options, system), **extras, **limits
        )
    note(result.notices)
    outputs.write_reports(options, result)
    return outputs.finish(options, result.to_json, lambda: _show(result), result.verdict)


def _show(result: api.Reliability) -> None:
    say(*reliability_lines(result))
    if result.importances:
        say("")
        show(importance_sheet(result))
    if result.note:
        say_verdict(result.verdict, result.note)
