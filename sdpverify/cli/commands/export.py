"""``sdpverify export``: writes a form as code, a formula, CNF or a notation, or draws a system."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

import sdpverify as api
from sdpverify.errors import InputError, suggestion
from sdpverify.formats.files import (
    make_folder,
    write_text,
)
from sdpverify.formats.terms.writing import NOTATIONS
from sdpverify.model.system import GateDag
from sdpverify.targets.variants import variant_of

from .. import flags, inputs, outputs
from ..terminal import (
    note,
    status_line,
)
from .solve import show_solution

_FORMATS = ("python", "formula", "dimacs", "svg", *NOTATIONS)
_VERIFYING_EXPORTS = ("python", "formula")


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("system", metavar="SYSTEM", help=flags.SYSTEM)
    parser.add_argument(
        "table", nargs="?", metavar="TABLE", help="the terms (default: solve the system)"
    )
    parser.add_argument(
        "--to", required=True, metavar="FORMAT", help="python, formula, dimacs, svg, or a notation"
    )
    parser.add_argument("-o", "--output", metavar="PATH", help="a file; for dimacs, a folder")
    parser.add_argument("-a", "--algorithm", metavar="ALG", help=flags.TARGET)
    parser.add_argument("--failed", nargs="*", metavar="NAME", help="for svg: mark these as failed")
    flags.add_settings(parser)
    inputs.add_table_reading(parser)
    flags.add_limits(parser, 900, "for each step")
    inputs.add_reading(parser)


def run(options: Namespace) -> int:
    if options.to not in _FORMATS:
        raise InputError(f"there is no format {options.to!r}{suggestion(options.to, _FORMATS)}")
    if options.to == "dimacs" and not options.output:
        raise InputError("dimacs writes three files; name a folder for them with -o")
    if options.to == "svg":
        return _drawn(options)
    if options.failed is not None:
        raise InputError("--failed marks components in a drawing, so it needs --to svg")
    if options.table and options.algorithm:
        raise InputError("give either a TABLE or an algorithm")
    if options.table and options.reduce:
        raise InputError("--reduce comes before an algorithm; a TABLE is exported as it is")
    system, limits = inputs.system_and_limits(options)
    note(system.notices)
    if options.table:
        return _written(options, system, _table_form(options, system), "unchecked", limits)
    if len(system.failure) < len(system.names):  # An export needs no probabilities.
        system = replace(system, failure={}, unevaluated=())
    with status_line():
        # Only ``solve`` can blame a fault on the user's own negation.
        has_negation = options.negation or variant_of(options.algorithm or "").negation
        verify = options.to not in _VERIFYING_EXPORTS or bool(has_negation)
        found = api.solve(
            system, options.algorithm, **flags.settings(options), verify=verify, **limits
        )
    if found.form is None or found.verdict in ("wrong", "undecided"):
        return outputs.finish(options, found.to_json, lambda: show_solution(found), found.verdict)
    return _written(options, system, found.form, found.verdict, limits)


def _drawn(options: Namespace) -> int:
    from sdpverify.reports.drawings import file_drawing, svg_file

    if options.table or options.algorithm:
        raise InputError("svg draws the system, and takes no TABLE or algorithm; see --failed")
    system, limits = inputs.system_and_limits(options, as_given=True)
    if isinstance(system.structure, GateDag):  # A network looks the same from either side.
        system = api.on_side(system, options.side, **limits)
    drawing = file_drawing(system, options.failed)
    note([*system.notices, drawing.caption])
    return _delivered(options, svg_file(drawing), {}, "unchecked", None)


def _table_form(options: Namespace, system: api.System) -> api.Form:
    from sdpverify.audit.given import Given, fetched

    given = Given(fetched(options.table, system, options.sheet), **inputs.table_reading(options))
    table = given.table(system)
    inputs.announce(options, [given.read_as(table)], given.with_file_name(table.warnings))
    return table.form


def _written(
    options: Namespace, system: api.System, form: api.Form, verdict: str, limits: dict[str, Any]
) -> int:
    from sdpverify.formats.terms.round_trip import readable_text
    from sdpverify.reports.exports import WrongForm

    text: str | None = None
    files: dict[str, str] = {}
    if options.to == "dimacs":
        formulas = api.export_dimacs(system, form)
        files = {str(Path(options.output, f"{kind}.cnf")): cnf for kind, cnf in formulas.items()}
        make_folder(options.output)
    elif options.to in _VERIFYING_EXPORTS:
        export = api.export_python if options.to == "python" else api.export_formula
        try:
            with status_line():
                text, verdict = export(system, form, **limits), "correct"
        except WrongForm as error:
            note([reason := str(error)])
            return outputs.finish(
                options, lambda: {"verdict": "wrong", "note": reason}, lambda: None, "wrong"
            )
    else:
        text = readable_text(form, options.to, system)
    return _delivered(options, text, files, verdict, len(form))


def _delivered(
    options: Namespace, text: str | None, files: dict[str, str], verdict: str, count: int | None
) -> int:
    if text is not None and options.output:
        files, text = {options.output: text}, None
    for path, content in files.items():
        write_text(path, content)
    document = {"verdict": verdict, "count": count, "files": list(files), "text": text}
    shown = text or "".join(f"Wrote {path}\n" for path in files)
    return outputs.finish(options, lambda: document, lambda: print(shown, end=""), verdict)
