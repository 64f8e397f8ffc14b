"""``sdpverify solve``: prints one verified disjoint form of a system, and its reliability."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from fractions import Fraction

import sdpverify as api
from sdpverify.model.probability import decimal_text
from sdpverify.reports.measure_sheets import solution_lines

from .. import flags, inputs, outputs
from ..terminal import note, say, say_verdict, status_line


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("system", metavar="SYSTEM", help=flags.SYSTEM)
    parser.add_argument(
        "-a",
        "--algorithm",
        metavar="ALG",
        help=f"{flags.TARGET} (default: fast-mvi; pivot-gsdp for gates)",
    )
    flags.add_settings(parser)
    inputs.add_probabilities(parser)
    flags.add_switch(parser, "--no-verify", "skip the oracle; the verdict is then 'unchecked'")
    parser.add_argument("-o", "--output", metavar="FILE", help="stream the terms to this file")
    flags.add_limits(parser, 900)
    outputs.add_reports(parser, ("html",))
    inputs.add_reading(parser)


def run(options: Namespace) -> int:
    system, limits = inputs.system_and_limits(options)
    with status_line():
        solution = api.solve(
            system,
            options.algorithm,
            **flags.settings(options),
            **inputs.probabilities(options, system),
            verify=not options.no_verify,
            output=options.output,
            on_value=_note_value,
            **limits,
        )
    note(solution.notices)
    outputs.write_reports(options, solution)
    return outputs.finish(
        options, solution.to_json, lambda: show_solution(solution), solution.verdict
    )


def _note_value(works: Fraction) -> None:
    values = f"{decimal_text(works)} and the unreliability {decimal_text(1 - works)}"
    note([f"the form is long, and may be out of reach; the exact reliability is {values}"])


def show_solution(result: api.Solution) -> None:
    if result.form:
        say(*result.terms, "")
    say(*solution_lines(result))
    say_verdict(result.verdict, result.note)
