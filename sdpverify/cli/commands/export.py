"""``sdpverify export``: writes a form as Python code, as CNF files or in another notation."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import sdpverify as api
from sdpverify.errors import InputError, suggestion
from sdpverify.formats.files import (
    make_folder,
    write_text,
)
from sdpverify.formats.terms.writing import NOTATIONS

from .. import flags, inputs, outputs
from ..terminal import (
    note,
    status_line,
)
from .solve import show_solution

_FORMATS = ("python", "dimacs", *NOTATIONS)


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("system", metavar="SYSTEM", help=flags.SYSTEM)
    parser.add_argument(
        "table", nargs="?", metavar="TABLE", help="the terms (default: solve the system)"
    )
    parser.add_argument(
        "--to", required=True, metavar="FORMAT", help="python, dimacs, or a notation"
    )
    parser.add_argument("-o", "--output", metavar="PATH", help="a file; for dimacs, a folder")
    parser.add_argument("-a", "--algorithm", metavar="ALG", help=flags.TARGET)
    flags.add_settings(parser)
    inputs.add_table_reading(parser)
    flags.add_limits(parser, 900, "for each step")
    inputs.add_reading(parser)


def run(options: Namespace) -> int:
    if options.to not in _FORMATS:
        raise InputError(f"there is no format {options.to!r}{suggestion(options.to, _FORMATS)}")
    if options.to == "dimacs" and not options.output:
        raise InputError("dimacs writes three files; name a folder for them with -o")
    if options.table and options.algorithm:
        raise InputError("give either a TABLE or an algorithm")
    if options.table and options.reduce:
        raise InputError("--reduce comes before an algorithm; a TABLE is exported as it is")
    system, limits = inputs.system_and_limits(options)
    note(system.notices)
    if options.table:
        return _written(options, system, _table_form(options, system), "unchecked", limits)
    with status_line():
        verify = options.to != "python"  # That export verifies by itself.
        found = api.solve(
            system, options.algorithm, **flags.settings(options), verify=verify, **limits
        )
    if found.form is None or found.verdict in ("wrong", "undecided"):
        return outputs.finish(options, found.to_json, lambda: show_solution(found), found.verdict)
    return _written(options, system, found.form, found.verdict, limits)


def _table_form(options: Namespace, system: api.System) -> api.Form:
    from sdpverify.audit.given import Given, fetched
    from sdpverify.formats.formulas.table_or_formula import as_table

    given = Given(fetched(options.table, system, options.sheet), **inputs.table_reading(options))
    printed = given.parsed(system)
    table = printed if isinstance(printed, api.Table) else as_table(printed, system)
    if table is None:
        raise InputError("it is a formula that is no sum of terms; audit can check it", given.file)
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
    elif options.to == "python":
        try:
            with status_line():
                text, verdict = api.export_python(system, form, **limits), "correct"
        except WrongForm as error:
            note([reason := str(error)])
            return outputs.finish(
                options, lambda: {"verdict": "wrong", "note": reason}, lambda: None, "wrong"
            )
    else:
        text = readable_text(form, options.to, system)
    if text is not None and options.output:
        files, text = {options.output: text}, None
    for path, content in files.items():
        write_text(path, content)
    document = {"verdict": verdict, "count": len(form), "files": list(files), "text": text}
    shown = text or "".join(f"Wrote {path}\n" for path in files)
    return outputs.finish(options, lambda: document, lambda: print(shown, end=""), verdict)
