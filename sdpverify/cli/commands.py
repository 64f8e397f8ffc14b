"""Each command: from options to a call of a public function, and from its result to output."""

from __future__ import annotations

import json
import os
import re
import shlex
import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import fields
from fractions import Fraction
from pathlib import Path
from typing import Any

import sdpverify as api
from sdpverify.errors import InputError, suggestion
from sdpverify.formats.files import (
    decoded,
    located,
    make_folder,
    require_writable,
    write_json,
    write_text,
)
from sdpverify.isolation import Clock
from sdpverify.model.documents import Document
from sdpverify.model.system import System

from . import printing
from .parser import REPORT_FORMATS
from .terminal import note, progress_bar, status_line

_EXIT_CODES = {"correct": 0, "unchecked": 0, "wrong": 1, "undecided": 3}
_OUTPUT_OPTIONS = (*REPORT_FORMATS, "save_baseline", "repaired", "save")
_INPUT_OPTIONS = ("system", "table", "replay")


def run(options: Namespace) -> int:
    outputs = [getattr(options, name, None) for name in _OUTPUT_OPTIONS]
    if options.action in ("solve", "minimize") or getattr(options, "to", "dimacs") != "dimacs":
        outputs += [options.output, getattr(options, "certificate", None)]
    inputs = [getattr(options, name, None) for name in _INPUT_OPTIONS] + getattr(
        options, "systems", []
    )
    taken = {os.path.realpath(path) for path in inputs if path and os.path.isfile(path)}
    for path in filter(None, outputs):
        if os.path.realpath(path) in taken and not path.startswith("/dev/"):
            raise InputError("this command also reads or writes that file; choose another", path)
        taken.add(os.path.realpath(path))
        require_writable(path)
    return _COMMANDS[options.action](options)


def _finish(
    options: Namespace, document: Callable[[], Document], show: Callable[[], object], verdict: str
) -> int:
    if options.json:
        sys.set_int_max_str_digits(0)  # A count of states can have thousands of digits.
        print(json.dumps(document()))
    else:
        show()
    return _EXIT_CODES[verdict]


def _system(name: str, options: Namespace) -> System:
    given = {field.name: getattr(options, field.name) for field in fields(api.ReadOptions)}
    return api.load_system(name, api.ReadOptions(**given))


def _loaded(options: Namespace) -> tuple[System, dict[str, Any]]:
    """The system, and the limits that are left once it is read."""
    clock = Clock(options.time)
    system = _system(options.system, options)
    seconds = (
        options.time if clock.left > options.time - 0.5 else max(clock.left, options.time / 10)
    )
    return system, {"time": seconds, "memory": options.memory}


def _probabilities(options: Namespace, system: System) -> dict[str, Any]:
    """-p and -q as the API takes them. With a file, one number covers the other components."""
    from sdpverify.formats.probability_files import typed_probability

    listed: dict[str, Fraction] = {}
    uniform = []
    for meaning in ("p", "q"):
        for value in getattr(options, meaning):
            if not os.path.exists(value) and not re.search(r"[./]\D|[^\W\d]{4}", value):
                chance = typed_probability(value)
                uniform.append(chance if meaning == "p" else 1 - chance)
                continue
            for name, chance in api.read_probabilities(value, system, meaning).items():
                works = chance if meaning == "p" else 1 - chance
                if listed.setdefault(name, works) != works:
                    raise InputError(f"{name!r} has another probability in an earlier file", value)
    if len(uniform) > 1:
        raise InputError("give one number with either -p or -q, not two")
    return {"p": listed or None, "q": 1 - uniform[0] if uniform else None}


def _settings(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("order", "negation", "seed", "effort")}


def _campaign(options: Namespace, update: Callable[[int, int], None]) -> api.Campaign:
    return api.Campaign(
        jobs=options.jobs, scheduler=options.scheduler, store=options.store, on_progress=update
    )


def _write_reports(
    options: Namespace, result: api.Verification | api.Audit | api.ClaimReport
) -> None:
    for format in REPORT_FORMATS:
        if path := getattr(options, format):
            api.write_report(result, path, format)


def _list(options: Namespace) -> int:
    listing = api.list_available()
    return _finish(options, lambda: listing, lambda: printing.listing(listing), "correct")


def _verify(options: Namespace) -> int:
    from sdpverify import registry

    systems = [_system(name, options) for name in options.systems]
    note(f"{system.name}: {notice}" for system in systems for notice in system.notices)
    names = [
        n for a in options.algorithm for n in (registry.names("algorithm") if a == "all" else [a])
    ]
    chosen = [*dict.fromkeys(names), *map(api.Command, options.command)]
    try:
        with progress_bar() as update:
            result = api.verify(
                systems or None,
                chosen or None,
                **_settings(options),
                random=options.random,
                baseline=options.baseline,
                time=options.time,
                memory=options.memory,
                campaign=_campaign(options, update),
            )
    except api.Interrupted as interruption:
        result = interruption.verification
        note(["interrupted; what follows had finished. With --store FILE, a run can be resumed"])
    _write_reports(options, result)
    if options.save_baseline and result.verdict == "correct":
        api.save_baseline(result, options.save_baseline)
    elif options.save_baseline:
        note(["the baseline was not saved, since the run did not pass"])
    code = _finish(
        options,
        result.to_json,
        lambda: printing.verification(result, options.details),
        result.verdict,
    )
    return 130 if result.unfinished else code


def _solve(options: Namespace) -> int:
    system, limits = _loaded(options)
    with status_line():
        solution = api.solve(
            system,
            options.algorithm,
            **_settings(options),
            **_probabilities(options, system),
            verify=not options.no_verify,
            output=options.output,
            **limits,
        )
    note(solution.notices)
    return _finish(options, solution.to_json, lambda: printing.solution(solution), solution.verdict)


def _reliability(options: Namespace) -> int:
    system, limits = _loaded(options)
    extras = {name: getattr(options, name) for name in ("polynomial", "importance", "cross_check")}
    with status_line():
        result = api.reliability(system, **_probabilities(options, system), **extras, **limits)
    note(result.notices)
    return _finish(options, result.to_json, lambda: printing.reliability(result), result.verdict)


def _minimize(options: Namespace) -> int:
    system, limits = _loaded(options)
    note(system.notices)
    with status_line():
        bounds = api.minimize(
            system, options.form, smaller_first=options.smaller_first, seed=options.seed, **limits
        )
    if options.certificate and bounds.certificate is not None:
        write_json(options.certificate, bounds.certificate)
    if options.output and bounds.best is not None:
        write_text(options.output, api.format_table(bounds.best))
    for path, found in ((options.certificate, bounds.certificate), (options.output, bounds.best)):
        note(
            [f"{path} was not written: nothing was found in time"] if path and found is None else []
        )
    verdict = "correct" if bounds.closed else "undecided"
    return _finish(
        options, bounds.to_json, lambda: printing.bounds(bounds, not options.output), verdict
    )


def _recheck(options: Namespace) -> int:
    system = options.system and _system(options.system, options)
    with status_line():
        result = api.recheck(
            options.certificate, system, options.form, time=options.time, memory=options.memory
        )
    return _finish(options, result.to_json, lambda: printing.recheck(result), result.verdict)


def _table(options: Namespace) -> str | list[str]:
    if options.table != "-":
        return str(options.table)
    with located("standard input"):
        return decoded(sys.stdin.buffer.read(), []).split("\n")


def _table_reading(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("notation", "names", "joined_bars")}


def _audit(options: Namespace) -> int:
    system, limits = _loaded(options)
    with status_line():
        audit = api.audit_table(
            system,
            _table(options),
            **_table_reading(options),
            **_probabilities(options, system),
            **limits,
        )
    note(audit.notices)
    _write_reports(options, audit)
    if options.repaired and audit.repaired is not None:
        write_text(options.repaired, api.format_table(audit.repaired))
    elif options.repaired:
        note([f"{options.repaired} was not written: there is no repair"])
    return _finish(options, audit.to_json, lambda: printing.audit(audit), audit.verdict)


def _claims(options: Namespace) -> int:
    with progress_bar() as update:
        report = api.check_claims(
            quick=options.quick,
            baseline=options.baseline,
            time=options.time,
            memory=options.memory,
            on_progress=update,
        )
    _write_reports(options, report)
    if options.save_baseline and report.verdict == "correct":
        write_json(options.save_baseline, report.to_json())
    return _finish(
        options, report.to_json, lambda: printing.claims(report, options.brief), report.verdict
    )


def _fuzz(options: Namespace) -> int:
    from sdpverify.harness.campaign import digest

    if (options.target is None) == (options.command is None):
        raise InputError("give either a TARGET or --command")
    passed = (
        "seed returns non_minimal furthest replay examples max_sets max_components tolerance "
        "call_time time memory"
    )
    with progress_bar() as update, status_line():
        report = api.fuzz_target(
            options.target or api.Command(options.command),
            **{name: getattr(options, name) for name in passed.split()},
            campaign=_campaign(options, update),
        )
    saved: Document = {"saved": None, "replay": None}
    if report.failure is not None:
        path = options.save or options.replay
        path = (
            path
            or f"sdpverify-counterexample-{digest(report.target, report.failure.case)[:8]}.json"
        )
        if path != options.replay:
            report.save(path)
        words = [options.target] if options.target else ["--command", options.command]
        for name, usual in (("tolerance", 1e-9), ("call_time", 5), ("memory", 1000)):
            words += [f"--{name.replace('_', '-')}", str(getattr(options, name))] * (
                getattr(options, name) != usual
            )
        saved = {
            "saved": path,
            "replay": shlex.join(["sdpverify", "fuzz", *words, "--replay", path]),
        }
    return _finish(
        options,
        lambda: report.to_json() | saved,
        lambda: printing.fuzz(report, saved),
        report.verdict,
    )


def _export(options: Namespace) -> int:
    from sdpverify.audit.auditing import table_reader
    from sdpverify.formats.tables.writing import NOTATIONS
    from sdpverify.reports.exports import WrongForm

    if options.to not in (formats := ("python", "dimacs", *NOTATIONS)):
        raise InputError(f"there is no format {options.to!r}{suggestion(options.to, formats)}")
    if options.to == "dimacs" and not options.output:
        raise InputError("dimacs writes three files; name a folder for them with -o")
    if options.table and options.algorithm:
        raise InputError("give either a TABLE or an algorithm")
    system, limits = _loaded(options)
    notices = list(system.notices)
    texts: dict[str, str]
    with status_line():
        if options.table:
            table = table_reader(_table(options), system, notices, **_table_reading(options))()
            form, verdict = table.form, "unchecked"
            notices += [f"read as: {table.reading}", *table.notices]
        else:
            solution = api.solve(
                system,
                options.algorithm,
                **_settings(options),
                verify=options.to != "python",
                **limits,
            )
            if solution.form is None or solution.verdict in ("wrong", "undecided"):
                return _finish(
                    options, solution.to_json, lambda: printing.solution(solution), solution.verdict
                )
            form, verdict = solution.form, solution.verdict
        note(notices)
        if options.to == "dimacs":
            folder = Path(options.output)
            texts = {
                str(folder / f"{n}.cnf"): text
                for n, text in api.export_dimacs(system, form).items()
            }
            make_folder(folder)
        elif options.to == "python":
            try:
                texts, verdict = (
                    {options.output or "": api.export_python(system, form, **limits)},
                    "correct",
                )
            except WrongForm as refusal:
                note([reason := str(refusal)])
                return _finish(
                    options, lambda: {"verdict": "wrong", "note": reason}, lambda: None, "wrong"
                )
        else:
            texts = {options.output or "": api.format_table(form, options.to, system.sense)}
    text = texts.pop("", None)
    for path, content in texts.items():
        write_text(path, content)
    document = {"verdict": verdict, "count": len(form), "files": list(texts), "text": text}
    return _finish(
        options,
        lambda: document,
        lambda: print(text or "".join(f"Wrote {p}\n" for p in texts), end=""),
        verdict,
    )


def _records(options: Namespace) -> int:
    with progress_bar() as update:
        campaign = api.Campaign(jobs=options.jobs, on_progress=update)
        rows = api.regenerate_records(
            options.folder,
            options.systems or None,
            time=options.time,
            memory=options.memory,
            campaign=campaign,
        )
    verdict = "correct" if all(row["stored"] for row in rows) else "undecided"
    return _finish(options, lambda: {"records": rows}, lambda: printing.records(rows), verdict)


_COMMANDS = {
    "list": _list,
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
