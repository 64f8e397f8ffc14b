"""Each command: from options to a call of a public function, and from its result to output."""

from __future__ import annotations

import shlex
from argparse import Namespace

import sdpverify as api
from sdpverify.errors import InputError
from sdpverify.formats.files import (
    write_json,
    write_text,
)
from sdpverify.model.documents import Document

from . import printing, shared
from .exporting import export
from .terminal import note, progress_bar, status_line


def run(options: Namespace) -> int:
    shared.require_safe_outputs(options)
    return _COMMANDS[options.action](options)


def _list(options: Namespace) -> int:
    listing = api.list_available()
    return shared.finish(options, lambda: listing, lambda: printing.listing(listing), "correct")


def _verify(options: Namespace) -> int:
    from sdpverify import registry

    systems = [shared.system_named(name, options) for name in options.systems]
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
                **shared.settings(options),
                random=options.random,
                baseline=options.baseline,
                time=options.time,
                memory=options.memory,
                campaign=shared.campaign(options, update),
            )
    except api.Interrupted as interruption:
        result = interruption.verification
        note(["interrupted; what follows had finished. With --store FILE, a run can be resumed"])
    shared.write_reports(options, result)
    if options.save_baseline and result.verdict == "correct":
        api.save_baseline(result, options.save_baseline)
    elif options.save_baseline:
        note(["the baseline was not saved, since the run did not pass"])
    code = shared.finish(
        options,
        result.to_json,
        lambda: printing.verification(result, options.details),
        result.verdict,
    )
    return 130 if result.unfinished else code


def _solve(options: Namespace) -> int:
    system, limits = shared.system_and_limits(options)
    with status_line():
        solution = api.solve(
            system,
            options.algorithm,
            **shared.settings(options),
            **shared.probabilities(options, system),
            verify=not options.no_verify,
            output=options.output,
            **limits,
        )
    note(solution.notices)
    return shared.finish(
        options, solution.to_json, lambda: printing.solution(solution), solution.verdict
    )


def _reliability(options: Namespace) -> int:
    system, limits = shared.system_and_limits(options)
    extras = {name: getattr(options, name) for name in ("polynomial", "importance", "cross_check")}
    with status_line():
        result = api.reliability(
            system, **shared.probabilities(options, system), **extras, **limits
        )
    note(result.notices)
    return shared.finish(
        options, result.to_json, lambda: printing.reliability(result), result.verdict
    )


def _minimize(options: Namespace) -> int:
    system, limits = shared.system_and_limits(options)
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
    return shared.finish(
        options, bounds.to_json, lambda: printing.bounds(bounds, not options.output), verdict
    )


def _recheck(options: Namespace) -> int:
    system = options.system and shared.system_named(options.system, options)
    with status_line():
        result = api.recheck(
            options.certificate, system, options.form, time=options.time, memory=options.memory
        )
    return shared.finish(options, result.to_json, lambda: printing.recheck(result), result.verdict)


def _audit(options: Namespace) -> int:
    system, limits = shared.system_and_limits(options)
    with status_line():
        audit = api.audit_table(
            system,
            shared.table(options),
            **shared.table_reading(options),
            **shared.probabilities(options, system),
            **limits,
        )
    note(audit.notices)
    shared.write_reports(options, audit)
    if options.repaired and audit.repaired is not None:
        write_text(options.repaired, api.format_table(audit.repaired))
    elif options.repaired:
        note([f"{options.repaired} was not written: there is no repair"])
    return shared.finish(options, audit.to_json, lambda: printing.audit(audit), audit.verdict)


def _claims(options: Namespace) -> int:
    with progress_bar() as update:
        report = api.check_claims(
            quick=options.quick,
            baseline=options.baseline,
            time=options.time,
            memory=options.memory,
            on_progress=update,
        )
    shared.write_reports(options, report)
    if options.save_baseline and report.verdict == "correct":
        write_json(options.save_baseline, report.to_json())
    return shared.finish(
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
            campaign=shared.campaign(options, update),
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
    return shared.finish(
        options,
        lambda: report.to_json() | saved,
        lambda: printing.fuzz(report, saved),
        report.verdict,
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
    return shared.finish(
        options, lambda: {"records": rows}, lambda: printing.records(rows), verdict
    )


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
    "export": export,
    "records": _records,
}
