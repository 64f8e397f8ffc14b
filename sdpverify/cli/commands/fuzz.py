"""``sdpverify fuzz``: tests a target on random systems, and prints and saves a counterexample."""

from __future__ import annotations

import textwrap
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

import sdpverify as api
from sdpverify.errors import InputError
from sdpverify.jobs.digests import digest
from sdpverify.minimum.bounds import distance_text
from sdpverify.reports.sheets import Sheet
from sdpverify.targets.programs import join_line

from .. import flags, outputs
from ..terminal import progress_bar, say, say_verdict, show, status_line

if TYPE_CHECKING:
    from sdpverify.fuzz.cases import Failure

_PASSED_ON = (
    *("seed", "takes", "returns", "tolerance", "call_time", "time", "memory"),
    *("non_minimal", "simple_graphs", "shapes", "examples", "furthest", "keep_going", "replay"),
    *("min_sets", "max_sets", "min_components", "max_components"),
    *("directed", "acyclic", "failing", "voting", "side", "complement", "longer_than", "terminals"),
)
_USUAL = {"tolerance": 1e-9, "call_time": 5, "memory": 1000}


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("target", nargs="?", metavar="TARGET", help=flags.TARGET)
    add = parser.add_argument
    add("--command", help="a program instead: the case on its input, the answer on its output")
    flags.add_switch(parser, "--persistent", flags.PERSISTENT)
    add(
        "--takes",
        choices=("sets", "graph", "tree"),
        default="sets",
        help="default: sets, unless a built-in algorithm needs another",
    )
    add(
        "--returns",
        choices=("terms", "probability", "sets", "cuts"),
        default="terms",
        help="default: terms",
    )
    add(
        "--side",
        choices=("paths", "cuts"),
        help="what the answer is about (default: the input's own)",
    )
    flags.add_switch(parser, "--complement", "the answer is for that side's being false")
    add(
        "--tolerance",
        type=float,
        default=_USUAL["tolerance"],
        help="relative, for a probability (default 1e-9)",
    )
    add(
        "--call-time",
        type=float,
        default=_USUAL["call_time"],
        metavar="SECONDS",
        help="for one call; the first gets more, to warm up (default 5)",
    )
    flags.add_limits(parser, 300, megabytes=int(_USUAL["memory"]))

    drawn = parser.add_argument_group("what is drawn")
    add = drawn.add_argument
    add("--seed", type=int, default=0, help="the same seed gives the same run (default 0)")
    add(
        "--examples",
        type=int,
        metavar="N",
        help="systems of each shape (default 100; 30 with --furthest or a one-shot command)",
    )
    add(
        "--shapes",
        "--shape",
        type=lambda text: text.split(","),
        action="extend",
        default=[],
        metavar="A,B",
        help="only these shapes (default: all)",
    )
    for what in ("sets", "components"):
        add(f"--min-{what}", type=int, default=0, metavar="N", help=f"pass at least N {what}")
        add(f"--max-{what}", type=int, metavar="N", help=f"pass at most N {what}")
    flags.add_switch(drawn, "--non-minimal", "also pass duplicates and supersets")
    flags.add_switch(drawn, "--simple-graphs", "no parallel links, as for an adjacency matrix")
    flags.add_switch(drawn, "--directed", "the link (u, v) leads only from u to v")
    flags.add_switch(drawn, "--acyclic", "directed, and with no cycles")
    add(
        "--failing",
        choices=("links", "nodes"),
        default="links",
        help="a graph's components (default: links)",
    )
    add(
        "--terminals",
        choices=("two", "some", "all"),
        default="two",
        help="with some or all, a graph is (links, terminals) (default: two, as links, s, t)",
    )
    flags.add_switch(drawn, "--voting", "a tree may have k-out-of-n gates")
    flags.add_switch(drawn, "--furthest", "search for the form that is furthest from the minimum")

    found = parser.add_argument_group("what is found")
    add = found.add_argument
    flags.add_switch(found, "--keep-going", "go on after a fault, and report the distinct ones")
    add("--longer-than", metavar="ALG", help="also a system on which it has more terms than this")
    add("--save", metavar="FILE", help="where a counterexample goes (default: a new file here)")
    add("--replay", metavar="FILE", help="run just this saved counterexample")
    flags.add_campaign(parser)


def run(options: Namespace) -> int:
    if (options.target is None) == (options.command is None):
        raise InputError("give either a TARGET or --command")
    programs = flags.commands(options, [] if options.command is None else [options.command])
    target = programs[0] if programs else options.target
    with progress_bar() as update, status_line():
        report = api.fuzz_target(
            target,
            **{name: getattr(options, name) for name in _PASSED_ON},
            campaign=flags.campaign(options, update),
        )
    kept = [_saved(options, report, place) for place in range(len(report.failures))]
    document = report.to_json()
    document["failures"] = [a | b for a, b in zip(document["failures"], kept, strict=True)]
    document.update(kept[0] if kept else dict.fromkeys(("saved", "replay")))
    return outputs.finish(options, lambda: document, lambda: _show(report, kept), report.verdict)


def _saved(options: Namespace, report: api.FuzzReport, place: int) -> dict[str, str]:
    """Saves one failure, and says where and how to replay it."""
    failure = report.failures[place]
    fresh = f"sdpverify-counterexample-{digest(report.target, failure.case)[:8]}.json"
    path = options.save or options.replay or fresh
    if place and options.save:
        path = str(Path(path).with_stem(f"{Path(path).stem}-{place + 1}"))
    if path != options.replay:
        report.save(path, failure)
    words = [options.target] if options.target else ["--command", options.command]
    if options.persistent:
        words.append("--persistent")
    if failure.kind == "longer":
        words += ["--longer-than", options.longer_than or f"{report.longer_than}"]
    for name, usual in _USUAL.items():
        if getattr(options, name) != usual:
            words += [f"--{name.replace('_', '-')}", str(getattr(options, name))]
    return {"saved": path, "replay": join_line(["sdpverify", "fuzz", *words, "--replay", path])}


def _show(report: api.FuzzReport, kept: list[dict[str, str]]) -> None:
    columns = ("systems", "calls", "most sets", "most components", "not applicable", "failed")
    rows = [
        (shape, *(tally.get(key, 0) for key in columns)) for shape, tally in report.tried.items()
    ]
    show(Sheet(f"Tried on {report.target}, with seed {report.seed}", ("shape", *columns), rows))
    if worst := report.worst:
        distance = distance_text(worst["count"], worst["lower"], worst["upper"])
        say(
            f"Furthest from the minimum: {worst['sets']}",
            f"  {worst['count']} {worst['form']} terms, {distance}",
        )
    for failure, where in zip(report.failures, kept, strict=True):
        seen = f"; first seen in: {report.found_in}" if failure is report.failure else ""
        _show_failure(failure, seen, report.returns in ("sets", "cuts"))
        say("", f"Saved as {where['saved']}. Replay it with:", f"  {where['replay']}", "")
    if report.failure:
        say(f"{'The first as' if len(kept) > 1 else 'As'} a pytest case:", "", report.pytest_case)
    is_only_longer = {failure.kind for failure in report.failures} == {"longer"}
    only = f"right, but longer than {report.longer_than}" if is_only_longer else ""
    say_verdict(report.verdict, "; ".join(filter(None, (only, report.note))))


def _show_failure(failure: Failure, seen: str, returns_sets: bool) -> None:
    details = failure.case.arguments() | {"input": failure.case.input_kind + seen}
    if failure.terms:
        details["given" if returns_sets else "terms"] = (", " if returns_sets else " + ").join(
            failure.terms
        )
    if failure.witness is not None:
        details["witness"] = f"exactly {list(failure.witness)} are true"
    heading = "Longer" if failure.kind == "longer" else f"Fault ({failure.kind})"
    say(f"{heading}: {failure.message}")
    say(*(f"  {key + ':':<10} {value}" for key, value in details.items()))
    if failure.errors:
        say("  standard error:", textwrap.indent(failure.errors.replace("\r\n", "\n"), "    "))
