"""Ends a command: writes its report files, prints its JSON or text, and gives its exit code."""

from __future__ import annotations

import hashlib
import io
import json
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING

from sdpverify.errors import InputError
from sdpverify.formats.diagnostics import counted
from sdpverify.formats.files import located, read_bytes, require_writable, write_text
from sdpverify.formats.text.source import STANDARD_INPUT
from sdpverify.model.documents import Document

from .terminal import printable

if TYPE_CHECKING:
    from sdpverify.reports.writing import Reportable

REPORT_FORMATS = ("html", "markdown", "csv", "latex", "junit")
_EXIT_CODES = {"correct": 0, "unchecked": 0, "wrong": 1, "undecided": 3}
_OUTPUT_OPTIONS = (
    *REPORT_FORMATS,
    *("save_baseline", "paper_table", "figure", "summary", "repaired", "save"),
)
_INPUT_OPTIONS = ("system", "table", "other_table", "replay", "check")
_INPUT_LISTS = ("systems", "with_files", "p", "q")


def add_reports(parser: ArgumentParser, formats: tuple[str, ...] = REPORT_FORMATS) -> None:
    group = parser.add_argument_group("reports")
    for format in formats:
        group.add_argument(f"--{format}", metavar="FILE", help=f"also write a {format} report")


def require_safe_outputs(options: Namespace) -> None:
    """Before any work: each output can be written, and would not replace an input."""
    outputs = [getattr(options, name, None) for name in _OUTPUT_OPTIONS]
    if (
        options.action in ("solve", "minimize", "sets")
        or getattr(options, "to", "dimacs") != "dimacs"
    ):
        outputs += [options.output, getattr(options, "certificate", None)]
    taken = {os.path.realpath(path) for path in _inputs(options) if os.path.isfile(path)}
    for path in filter(None, outputs):
        if os.path.realpath(path) in taken and not path.startswith("/dev/"):
            raise InputError("this command also reads or writes that file; choose another", path)
        taken.add(os.path.realpath(path))
        require_writable(path)


def _inputs(options: Namespace) -> list[str]:
    """The words that may name a file to read."""
    inputs = [getattr(options, name, None) for name in _INPUT_OPTIONS]
    inputs += [path for name in _INPUT_LISTS for path in getattr(options, name, [])]
    return list(filter(None, inputs))


def record_inputs(options: Namespace) -> None:
    """For a page: take each input's SHA-256 now, since a file may be edited during a long run."""
    options.digests = {}
    if getattr(options, "html", None):
        from sdpverify.catalog.input_digests import input_digests

        options.digests = input_digests(_inputs(options))
        if STANDARD_INPUT in _inputs(options):
            with located("standard input"):
                data = read_bytes(None)
            options.digests["standard input"] = hashlib.sha256(data).hexdigest()
            sys.stdin = io.TextIOWrapper(io.BytesIO(data))


def finish(
    options: Namespace, document: Callable[[], Document], show: Callable[[], object], verdict: str
) -> int:
    if options.json:
        sys.set_int_max_str_digits(0)  # A count of states can have thousands of digits.
        print(json.dumps(document() | _readings(options)))
    else:
        show()
        _say_warning_count(options)
    return _EXIT_CODES[verdict]


def _say_warning_count(options: Namespace) -> None:
    """End by saying that there were warnings, which may have scrolled away or gone elsewhere."""
    if warnings := getattr(options, "warnings", ()):
        count = counted(len(warnings), "warning")
        line = f"This result stands on {count} about how the input was read: {warnings[0]}"
        print(printable(line), file=sys.stderr if _prints_a_file(options) else sys.stdout)


def _prints_a_file(options: Namespace) -> bool:
    lists_sets = options.action == "sets" and not (options.count or options.check)
    return (lists_sets or options.action == "export") and not options.output


def _readings(options: Namespace) -> Document:
    """What ``inputs.announce`` has gathered, if this command reads files."""
    return {key: getattr(options, key) for key in ("read_as", "warnings") if key in options}


def write_reports(options: Namespace, result: Reportable) -> None:
    for format in REPORT_FORMATS:
        if path := getattr(options, format, None):
            from sdpverify.reports.provenance import Provenance
            from sdpverify.reports.writing import report_text
            from sdpverify.targets.programs import join_line

            command = join_line(["sdpverify", *options.words])
            network = getattr(options, "network", None)
            provenance = Provenance(
                command, options.digests, as_given=network, **_readings(options)
            )
            write_text(path, report_text(result, format, provenance))
