"""``sdpverify recheck``: checks a certified bound on the number of terms, and its stored form."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import sdpverify as api

from .. import flags, inputs, outputs
from ..terminal import (
    say,
    say_verdict,
    status_line,
)


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "certificate", metavar="CERTIFICATE", help="a file from minimize, or a stored record"
    )
    parser.add_argument("--system", help="refuse a certificate that is not about this system")
    parser.add_argument(
        "--form", choices=flags.FORMS, help="refuse a certificate that is not about this form"
    )
    flags.add_limits(parser, 300)
    inputs.add_reading(parser)


def run(options: Namespace) -> int:
    system = options.system and inputs.system_and_limits(options)[0]
    with status_line():
        result = api.recheck(
            options.certificate, system, options.form, time=options.time, memory=options.memory
        )
    return outputs.finish(options, result.to_json, lambda: _show(result), result.verdict)


def _show(result: api.Recheck) -> None:
    if result.bound is not None:
        say(f"Every {result.form} form of its system has at least {result.bound} terms")
    if result.upper is not None:
        say(f"The {result.upper} terms stored with it are a disjoint form")
    say_verdict(result.verdict, result.note)
