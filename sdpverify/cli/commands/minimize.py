"""``sdpverify minimize``: prints the shortest form found, and a lower bound on its terms."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

import sdpverify as api
from sdpverify.formats.files import (
    write_json,
    write_text,
)
from sdpverify.formats.terms.round_trip import readable_text
from sdpverify.minimum.bounds import SearchInterrupted

from .. import INTERRUPTED, flags, inputs, outputs
from ..terminal import (
    note,
    say,
    say_verdict,
    status_line,
)


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("system", metavar="SYSTEM", help=flags.SYSTEM)
    parser.add_argument("--form", choices=flags.FORMS, required=True, help="the kind of terms")
    exclusive = parser.add_mutually_exclusive_group()
    exclusive.add_argument(
        "--certificate", metavar="FILE", help="write the proof of the lower bound"
    )
    flags.add_switch(
        exclusive, "--smaller-first", "only among forms that go set by set, smaller sets first"
    )
    flags.add_switch(parser, "--fresh", "ignore the stored record, and start from nothing")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the best form")
    parser.add_argument("--seed", type=int, default=0, help="for the search (default 0)")
    flags.add_limits(parser, 300)
    inputs.add_reading(parser)


def run(options: Namespace) -> int:
    system, limits = inputs.system_and_limits(options)
    note(system.notices)
    interrupted = False
    try:
        with status_line():
            bounds = api.minimize(
                system,
                options.form,
                smaller_first=options.smaller_first,
                fresh=options.fresh,
                seed=options.seed,
                **limits,
            )
    except SearchInterrupted as interruption:
        bounds, interrupted = interruption.bounds, True
    if options.certificate and bounds.certificate is not None:
        write_json(options.certificate, bounds.certificate)
    if options.output and bounds.best is not None:
        write_text(options.output, readable_text(bounds.best, "ours", system))
    for path, found in ((options.certificate, bounds.certificate), (options.output, bounds.best)):
        if path and found is None:
            note([f"{path} was not written: nothing was found in time"])
    verdict = "correct" if bounds.closed else "undecided"
    code = outputs.finish(
        options, bounds.to_json, lambda: _show(bounds, not options.output), verdict
    )
    return INTERRUPTED if interrupted else code


def _show(result: api.Bounds, with_terms: bool) -> None:
    terms = result.to_json()["terms"] if with_terms else []
    if terms:
        say(*terms, "")
    if result.origin:
        say(f"The search {result.origin}")
    among = f"all {result.form} forms"
    if result.constraint:
        among = f"only the {result.form} forms that go {result.constraint}"
    found = "none found" if result.upper is None else result.upper
    say(f"Among {among}: lower bound {result.lower}, shortest form {found}")
    say_verdict(*(("correct", "proved minimal") if result.closed else ("undecided", result.note)))
