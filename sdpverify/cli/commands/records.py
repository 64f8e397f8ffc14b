"""``sdpverify records``: searches again for the best forms and bounds, and stores them."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

import sdpverify as api
from sdpverify.model.documents import Document
from sdpverify.reports.sheets import Sheet

from .. import flags, outputs
from ..terminal import (
    progress_bar,
    show,
)


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", help="where the records go")
    parser.add_argument(
        "systems", nargs="*", metavar="SYSTEM", help="default: those that the corpus has"
    )
    parser.add_argument("--form", choices=flags.FORMS, help="only this one (default: all three)")
    parser.add_argument(
        "-j", "--jobs", type=int, metavar="N", help="local processes (default: one per core)"
    )
    flags.add_limits(parser, 300, "for each system and form")


def run(options: Namespace) -> int:
    with progress_bar() as update:
        campaign = api.Campaign(jobs=options.jobs, on_progress=update)
        rows = api.regenerate_records(
            options.folder,
            options.systems or None,
            form=options.form,
            time=options.time,
            memory=options.memory,
            campaign=campaign,
        )
    verdict = "correct" if all(row["stored"] for row in rows) else "undecided"
    return outputs.finish(options, lambda: {"records": rows}, lambda: _show(rows), verdict)


def _show(rows: Sequence[Document]) -> None:
    columns = ("system", "form", "lower", "upper", "note")
    show(Sheet("Records", columns, [[row[column] for column in columns] for row in rows]))
