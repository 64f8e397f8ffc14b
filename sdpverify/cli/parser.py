"""The commands and their options. Nothing heavy is imported here, so that --help is quick."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from sdpverify import __version__
from sdpverify.errors import InputError, suggestion

REPORT_FORMATS = ("html", "markdown", "csv", "latex", "junit")

_FORMS = ("svi", "mvi", "gsdp")
_SYSTEM = "a corpus name or a file"
_TARGET = "an algorithm's name, module:function or file.py:function"
_COMMANDS = {
    "list": ("show the algorithms, orders and corpus systems", "list"),
    "verify": ("run algorithms against the oracle", "verify abraham ladder-4 -a kdh -a soda"),
    "solve": (
        "write a system as a verified sum of disjoint products",
        "solve bridge -a kdh -p 0.95",
    ),
    "reliability": ("compute the exact reliability", "reliability germany50 -q 1e-4"),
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
        "write a form as NumPy code, as CNF, or in another notation",
        "export bridge --to python -o bridge_formula.py",
    ),
    "records": ("regenerate stored certificates and best forms", "records my-records bridge"),
}


class _Parser(argparse.ArgumentParser):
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
            _OPTIONS[name](parser)
            parser.add_argument("--json", action="store_true", help="print one JSON object")
            # Intermixed, so that options may stand between the positional arguments.
            return parser.parse_intermixed_args(words[1:], argparse.Namespace(action=name))
    return top.parse_args(words or ["--help"])


def _flag(parser: Any, name: str, help: str) -> None:
    parser.add_argument(name, action="store_true", help=help)


def _limits(
    parser: argparse.ArgumentParser, seconds: int, scope: str = "in all", megabytes: int = 3500
) -> None:
    parser.add_argument(
        "--time",
        type=float,
        default=seconds,
        metavar="SECONDS",
        help=f"{scope} (default {seconds})",
    )
    parser.add_argument(
        "--memory", type=float, default=megabytes, metavar="MB", help=f"default {megabytes}"
    )


def _reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading a system")
    group.add_argument(
        "--as",
        dest="kind",
        choices=("paths", "cuts", "edges", "gml", "graphml", "xml", "json"),
        help="what the file holds, if its name does not say",
    )
    group.add_argument(
        "--names", choices=("letters", "words"), help="whether ab is two names or one"
    )
    group.add_argument("--terminals", nargs="+", metavar="NODE", help="the source first; or 'all'")
    group.add_argument(
        "--failing", choices=("links", "nodes", "both"), help="what can fail in a graph"
    )
    _flag(group, "--perfect-terminals", "where nodes fail, terminals do not")
    _flag(group, "--directed", "every link is one-way")
    group.add_argument(
        "--p-attribute", metavar="NAME", help="the graph attribute with chances of working"
    )
    group.add_argument(
        "--q-attribute", metavar="NAME", help="the graph attribute with chances of failing"
    )
    group.add_argument("--top", metavar="GATE", help="the top gate of a fault tree")
    group.add_argument(
        "--mission-time", metavar="TIME", help="for exponential events (default 8760)"
    )


def _probabilities(parser: argparse.ArgumentParser) -> None:
    for flag, meaning in (("-p", "works"), ("-q", "fails")):
        help = f"the probability that a component {meaning}, or a file of them"
        parser.add_argument(
            flag, action="append", default=[], metavar=f"{flag[1].upper()}|FILE", help=help
        )


def _settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--order", help="an order of the minimal sets, in place of the algorithm's own"
    )
    parser.add_argument("--negation", help="a negation strategy, in place of the algorithm's own")
    parser.add_argument("--seed", type=int, default=0, help="for everything random (default 0)")
    parser.add_argument(
        "--effort", type=float, default=1.0, help="scales the steps of a search (default 1)"
    )


def _table_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--notation", help="the table's notation, if it should not be detected")
    _flag(parser, "--joined-bars", "touching Unicode overbars negate a group")


def _reports(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reports")
    for format in REPORT_FORMATS:
        group.add_argument(f"--{format}", metavar="FILE", help=f"also write a {format} report")


def _campaign(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("running many jobs")
    group.add_argument(
        "-j", "--jobs", type=int, metavar="N", help="local processes (default: one per core)"
    )
    group.add_argument("--scheduler", metavar="ADDRESS", help="run the jobs on this Dask scheduler")
    group.add_argument(
        "--store", metavar="FILE", help="keep finished jobs here, and resume from it"
    )


def _verify(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "systems", nargs="*", metavar="SYSTEM", help=f"{_SYSTEM} (default: the whole suite)"
    )
    parser.add_argument(
        "-a",
        "--algorithm",
        action="append",
        default=[],
        metavar="ALG",
        help=f"{_TARGET}; 'all' is every installed one (the default)",
    )
    parser.add_argument(
        "--command", action="append", default=[], help="a program to run as an algorithm"
    )
    _settings(parser)
    parser.add_argument(
        "--random", type=int, metavar="N", help="random systems (default 210 in the whole suite)"
    )
    _flag(parser, "--details", "print every result")
    parser.add_argument(
        "--baseline", metavar="FILE", help="fail if a term count is worse than in this file"
    )
    parser.add_argument("--save-baseline", metavar="FILE", help="store the term counts")
    _limits(parser, 120, "for each algorithm on each system")
    _campaign(parser)
    _reports(parser)
    _reading(parser)


def _solve(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("system", metavar="SYSTEM", help=_SYSTEM)
    parser.add_argument(
        "-a",
        "--algorithm",
        metavar="ALG",
        help=f"{_TARGET} (default: fast-mvi; pivot-gsdp for gates)",
    )
    _settings(parser)
    _probabilities(parser)
    _flag(parser, "--no-verify", "skip the oracle; the verdict is then 'unchecked'")
    parser.add_argument("-o", "--output", metavar="FILE", help="stream the terms to this file")
    _limits(parser, 900)
    _reading(parser)


def _reliability(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("system", metavar="SYSTEM", help=_SYSTEM)
    _probabilities(parser)
    _flag(parser, "--polynomial", "add the reliability polynomial")
    _flag(parser, "--importance", "add each component's Birnbaum importance")
    _flag(parser, "--cross-check", "repeat the computation by inclusion-exclusion")
    _limits(parser, 300)
    _reading(parser)


def _minimize(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("system", metavar="SYSTEM", help=_SYSTEM)
    parser.add_argument("--form", choices=_FORMS, required=True, help="the kind of terms")
    exclusive = parser.add_mutually_exclusive_group()
    exclusive.add_argument(
        "--certificate", metavar="FILE", help="write the proof of the lower bound"
    )
    _flag(exclusive, "--smaller-first", "only among forms that go set by set, smaller sets first")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the best form")
    parser.add_argument("--seed", type=int, default=0, help="for the search (default 0)")
    _limits(parser, 300)
    _reading(parser)


def _recheck(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "certificate", metavar="CERTIFICATE", help="a file from minimize, or a stored record"
    )
    parser.add_argument("--system", help="refuse a certificate that is not about this system")
    parser.add_argument(
        "--form", choices=_FORMS, help="refuse a certificate that is not about this form"
    )
    _limits(parser, 300)
    _reading(parser)


def _audit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("system", metavar="SYSTEM", help=_SYSTEM)
    parser.add_argument(
        "table", metavar="TABLE", help="a file, a corpus table, or - for standard input"
    )
    _table_reading(parser)
    _probabilities(parser)
    parser.add_argument("--repaired", metavar="FILE", help="write the repaired table")
    _limits(parser, 120)
    _reports(parser)
    _reading(parser)


def _claims(parser: argparse.ArgumentParser) -> None:
    _flag(parser, "--quick", "leave out the slow claims")
    _flag(parser, "--brief", "print only the claims that differ, and the totals")
    parser.add_argument(
        "--baseline", metavar="FILE", help="fail if a claim agreed in this file and no longer does"
    )
    parser.add_argument("--save-baseline", metavar="FILE", help="store the results")
    _limits(parser, 900)
    _reports(parser)


def _fuzz(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", nargs="?", metavar="TARGET", help=_TARGET)
    parser.add_argument(
        "--command", help="a program instead: sets on its input, terms on its output"
    )
    parser.add_argument(
        "--seed", type=int, default=0, help="the same seed gives the same run (default 0)"
    )
    parser.add_argument(
        "--returns", choices=("terms", "probability"), default="terms", help="default: terms"
    )
    parser.add_argument(
        "--tolerance", type=float, default=1e-9, help="relative, for a probability (default 1e-9)"
    )
    _flag(parser, "--non-minimal", "also pass duplicates and supersets")
    _flag(
        parser, "--furthest", "hunt for the system on which the form is furthest from the minimum"
    )
    parser.add_argument(
        "--examples",
        type=int,
        metavar="N",
        help="systems of each shape (default 100; 30 for a command or a hunt)",
    )
    parser.add_argument("--max-sets", type=int, metavar="N", help="pass no more sets than this")
    parser.add_argument(
        "--max-components", type=int, metavar="N", help="pass no more components than this"
    )
    parser.add_argument(
        "--save", metavar="FILE", help="where a counterexample goes (default: a new file here)"
    )
    parser.add_argument("--replay", metavar="FILE", help="run just this saved counterexample")
    parser.add_argument(
        "--call-time",
        type=float,
        default=5,
        metavar="SECONDS",
        help="a longer call is a hang (default 5)",
    )
    _limits(parser, 300, megabytes=1000)
    _campaign(parser)


def _export(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("system", metavar="SYSTEM", help=_SYSTEM)
    parser.add_argument(
        "table", nargs="?", metavar="TABLE", help="the terms (default: solve the system)"
    )
    parser.add_argument(
        "--to", required=True, metavar="FORMAT", help="python, dimacs, or a notation"
    )
    parser.add_argument("-o", "--output", metavar="PATH", help="a file; for dimacs, a folder")
    parser.add_argument("-a", "--algorithm", metavar="ALG", help=_TARGET)
    _settings(parser)
    _table_reading(parser)
    _limits(parser, 900, "for each step")
    _reading(parser)


def _records(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", help="where the records go")
    parser.add_argument(
        "systems", nargs="*", metavar="SYSTEM", help="default: the fixed systems of verify"
    )
    parser.add_argument(
        "-j", "--jobs", type=int, metavar="N", help="local processes (default: one per core)"
    )
    _limits(parser, 300, "for each system and form")


_OPTIONS = {
    "list": lambda parser: None,
    "verify": _verify,
    "solve": _solve,
    "reliability": _reliability,
    "minimize": _minimize,
    "recheck": _recheck,
    "audit": _audit,
    "claims": _claims,
    "fuzz": _fuzz,
    "export": _export,
    "records": _records,
}
