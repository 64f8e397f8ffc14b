"""Parses the command line. Only the chosen command is imported, so that ``--help`` is quick."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from sdpverify import __version__
from sdpverify.errors import InputError, suggestion

_COMMANDS = {
    "list": ("show the algorithms, orders and corpus systems", "list"),
    "verify": ("run algorithms against the oracle", "verify abraham ladder-4 -a kdh -a soda"),
    "solve": (
        "write a system as a verified sum of disjoint products",
        "solve bridge -a kdh -p 0.95",
    ),
    "explain": ("show a form set by set, and where it loses terms", "explain bridge -a abraham"),
    "reliability": ("compute the exact reliability", "reliability germany50 -q 1e-4"),
    "sets": ("list, count or check the minimal paths or cuts", "sets bridge --side cuts"),
    "minimize": (
        "bound the fewest terms, with a certificate",
        "minimize bridge --form svi --certificate bound.json",
    ),
    "recheck": ("check a certificate in exact arithmetic", "recheck bound.json --system bridge"),
    "audit": (
        "find and repair the faults of a table",
        "audit abraham reconstructed-section-4-errors",
    ),
    "claims": ("recompute the numbers in the source papers", "claims --quick"),
    "fuzz": ("search for a system on which an algorithm fails", "fuzz kdh --seed 7 --examples 10"),
    "export": (
        "write a form as code, a formula, CNF or another notation; or draw the system",
        "export bridge --to python -o bridge_formula.py",
    ),
    "records": ("regenerate stored certificates and best forms", "records my-records bridge"),
}

_WORKER_MODULES = {
    "solve": ("sdpverify.solver.trial", "sdpverify.oracle.check"),
    "explain": ("sdpverify.solver.trial", "sdpverify.explanation.stages"),
    "reliability": ("sdpverify.measures.exact_values",),
    "sets": ("sdpverify.listing.commands", "sdpverify.listing.zdd"),
    "audit": ("sdpverify.audit.table_audit", "sdpverify.audit.stages"),
}
"""Modules that a command's worker imports ahead of its first call. A mistake only costs time."""


class _Parser(argparse.ArgumentParser):
    def _print_message(self, message: str, file: Any = None) -> None:
        print(message, end="", file=file, flush=True)  # argparse would hide a failure to write.

    def error(self, message: str) -> NoReturn:
        hint = ""
        if wrong := re.search(r"invalid choice: '(.*?)' \(choose from (.*)\)", message):
            hint = suggestion(wrong[1], wrong[2].replace("'", "").split(", "))
            message = message.partition(" (choose from")[0] if hint else message
        elif unknown := re.search(r"unrecognized arguments: .*?(--[\w-]+)", message):
            hint = suggestion(unknown[1], self._option_string_actions)
        raise InputError(message + (hint or f"; see '{self.prog} --help'"))


def parse_arguments(words: Sequence[str]) -> argparse.Namespace:
    top = _Parser(
        prog="sdpverify",
        description="Sum-of-disjoint-products algorithms beside an independent oracle.",
        epilog="examples:\n"
        + "".join(f"  sdpverify {example}\n" for _, example in _COMMANDS.values())
        + "\nexit codes: 0 holds, 1 a fault was found, 2 bad input, 3 undecided, 4 internal error",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"sdpverify {__version__}")
    chooser = top.add_subparsers(dest="action", metavar="COMMAND", required=True)
    for name, (purpose, example) in _COMMANDS.items():
        parser = chooser.add_parser(
            name,
            help=purpose,
            description=purpose.capitalize() + ".",
            epilog=f"example:\n  sdpverify {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        if words[:1] == [name]:
            if name in _WORKER_MODULES and words[1:] and {"-h", "--help"}.isdisjoint(words):
                from sdpverify.jobs.spare_workers import start_ahead

                start_ahead(*_WORKER_MODULES[name])
            command = import_module(f".commands.{name}", __package__)
            command.add_options(parser)
            parser.add_argument("--json", action="store_true", help="print one JSON object")
            # Intermixed, so that options may stand between the positional arguments.
            chosen = argparse.Namespace(action=name, run=command.run, words=words)
            return parser.parse_intermixed_args(words[1:], chosen)
    return top.parse_args(words or ["--help"])
