"""Declares the options that several commands share, and turns their values into API arguments."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

import sdpverify as api
from sdpverify.errors import InputError

from .terminal import note

FORMS = ("svi", "mvi", "gsdp")
SYSTEM = "a corpus name or a file"
TARGET = (
    "an algorithm's name, module:function or file.py:function, and any settings for it alone, "
    "as in kdh,order=size,label=Mine"
)

PERSISTENT = "the program is started once; the line 'end' closes each input and each answer"


def add_switch(parser: Any, name: str, help: str) -> None:
    parser.add_argument(name, action="store_true", help=help)


def retyped(options: Namespace, parser: ArgumentParser) -> list[str]:
    """The command-line words that would set this parser's options as they are in ``options``."""
    words = []
    for action in parser._actions:
        value, flag = getattr(options, action.dest), action.option_strings[-1]
        if value == action.default:
            continue
        if action.nargs == 0:
            words.append(flag)
        elif action.nargs == "+":
            words += [flag, *value]
        else:
            words += [f"{flag}={each}" for each in (value if isinstance(value, list) else [value])]
    return words


def add_limits(
    parser: ArgumentParser, seconds: int, scope: str = "in all", megabytes: int = 3500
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


def add_settings(parser: ArgumentParser) -> None:
    for kind, what in (("order", "an order of the minimal sets"), ("negation", "a negation")):
        help = f"{what}, in place of the algorithm's own: a name, or file.py:function"
        parser.add_argument(f"--{kind}", help=help)
    parser.add_argument(
        "--reduce",
        choices=("series", "modules"),
        help="first merge components in series, or all series and parallel modules (may give GSDP)",
    )
    parser.add_argument("--seed", type=int, default=0, help="for everything random (default 0)")
    parser.add_argument(
        "--effort", type=float, default=1.0, help="scales the steps of a search (default 1)"
    )


def settings(options: Namespace) -> dict[str, Any]:
    names = ("order", "negation", "reduce", "seed", "effort")
    return {name: getattr(options, name) for name in names}


def add_campaign(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("running many jobs")
    group.add_argument(
        "-j", "--jobs", type=int, metavar="N", help="local processes (default: one per core)"
    )
    group.add_argument("--scheduler", metavar="ADDRESS", help="run the jobs on this Dask scheduler")
    group.add_argument(
        "--store", metavar="FILE", help="keep finished jobs here, and resume from it"
    )


def campaign(options: Namespace, update: Callable[[int, int], None]) -> api.Campaign:
    return api.Campaign(
        jobs=options.jobs, scheduler=options.scheduler, store=options.store, on_progress=update
    )


def commands(options: Namespace, lines: list[str]) -> list[api.Command]:
    if options.persistent and not lines:
        raise InputError("--persistent needs --command")
    if options.store and lines:
        note(["what a program loads cannot be known, so --store never reuses its results"])
    return [api.Command(line, options.persistent) for line in lines]
