"""``sdpverify list``: prints the algorithms, orders, systems and notations that are available."""

from __future__ import annotations

import textwrap
from argparse import ArgumentParser, Namespace

import sdpverify as api
from sdpverify.model.documents import Document
from sdpverify.reports.sheets import Sheet
from sdpverify.reports.verify_sheets import PROVENANCE_MARK, PROVENANCE_NOTE

from .. import outputs
from ..terminal import (
    say,
    show,
)


def add_options(parser: ArgumentParser) -> None:
    """This command has no options of its own."""


def run(options: Namespace) -> int:
    listing = api.list_available()
    return outputs.finish(options, lambda: listing, lambda: _show(listing), "correct")


def _show(found: Document) -> None:
    rows = [
        (
            f"{each['name']} {PROVENANCE_MARK}" if each.get("provenance") else each["name"],
            each["form"],
            each["summary"],
        )
        for each in found["algorithms"]
    ]
    show(Sheet("Algorithms", ("name", "form", "source"), rows, PROVENANCE_NOTE))
    sources = [*found["sources"].items(), *found["families"].items()]
    show(Sheet("Systems (a capital letter stands for a number)", ("name", "source"), sources))
    suites = found["suites"]
    lists = {f"Suite {suite}": names for suite, names in suites.items() if ":" not in suite}
    lists["Its parts"] = [
        f"{suite} ({len(names)})" for suite, names in suites.items() if ":" in suite
    ]
    lists |= {
        key.capitalize(): found[key] for key in ("orders", "negations", "tables", "notations")
    }
    for heading, names in lists.items():
        text = f"{heading}: {', '.join(names)}"
        say(textwrap.fill(text, 100, subsequent_indent="  ", break_on_hyphens=False))
