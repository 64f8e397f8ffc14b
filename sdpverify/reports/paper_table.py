"""Builds the table that papers on SDP print: a row for each system, a column for each algorithm."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import sdpverify
from sdpverify.catalog.literature import PUBLISHED
from sdpverify.formats.diagnostics import counted
from sdpverify.model.terms import FormKind
from sdpverify.verification.ranking import Standing
from sdpverify.verification.results import Verification

from .system_facts import facts_of
from .verify_sheets import PROVENANCE_MARK, brief_ratio, like_for_like, provenance_note, yardsticks

NOT_APPLICABLE = "--"
_LONGEST_HEADING = 18


class Cell(NamedTuple):
    text: str
    is_best: bool = False


class Column(NamedTuple):
    """``cells`` has one for each system, and then the ratio. ``group`` is a form, or empty."""

    group: str
    heading: str
    cells: list[Cell]
    provenance: str = ""

    @property
    def marked_heading(self) -> str:
        return self.heading + PROVENANCE_MARK if self.provenance else self.heading


@dataclass(frozen=True)
class PaperTable:
    """The table for a paper. ``sources`` has the BibTeX keys for a heading or the networks."""

    caption: str
    columns: list[Column]
    notes: list[str]
    sources: dict[str, tuple[str, ...]]


def paper_table(run: Verification) -> PaperTable:
    names, headings = run.ranked_systems, headings_of(run)
    facts = facts_of(run.systems[name] for name in names)
    columns = [
        Column("", "System", [*map(Cell, names), Cell("Ratio")]),
        _plain("", "Comp.", [len(run.systems[name].names) for name in names]),
        _plain("", "Sets", [facts[name].sets for name in names]),
    ]
    for form, standings in groupby(run.ranking, key=lambda each: each.form):
        columns += _form_columns(run, form, list(standings), headings)
    sources = {headings[name]: run.origin(name).citations for name in headings}
    if any("topohub" in run.systems[name].source for name in names):
        sources["TopoHub, for the networks of SNDlib and the Topology Zoo"] = ("jurkiewicz2023",)
    caption = (
        f"Terms of the disjoint forms of {counted(len(names), 'system')}. "
        "In each form, the fewest among these algorithms are in bold."
    )
    cited = {what: keys for what, keys in sources.items() if keys}
    return PaperTable(caption, columns, list(_notes(run, headings)), cited)


def headings_of(run: Verification) -> dict[str, str]:
    """Each algorithm's column heading: its published name, or else a short, distinct label."""
    titles = {each.algorithm: run.origin(each.algorithm).title for each in run.ranking}
    headings: dict[str, str] = {}
    for number, (label, title) in enumerate(titles.items(), 1):
        taken = {name.lower() for name in (*headings.values(), *titles.values())} - {title.lower()}
        origin, function = run.origin(label), label.rpartition(":")[2]
        is_borrowed = origin.is_users and function.lower() in PUBLISHED
        own = (label, "" if is_borrowed else function)
        choices = [title, origin.short_name, *(c for c in own if len(c) <= _LONGEST_HEADING)]
        choices += [label] if origin.short_name else []
        fitting = (choice for choice in choices if choice and choice.lower() not in taken)
        headings[label] = next(fitting, f"Algorithm {number}")
    return headings


def _plain(group: str, heading: str, values: Sequence[object]) -> Column:
    return Column(group, heading, [Cell("" if v is None else str(v)) for v in (*values, None)])


def _form_columns(
    run: Verification, form: FormKind | None, standings: list[Standing], headings: dict[str, str]
) -> Iterator[Column]:
    group, names, known = (form or "").upper(), run.ranked_systems, yardsticks(run)
    if form:
        bounds = [known.get((name, form)) for name in names]
        yield _plain(group, "Best", [each and each.upper for each in bounds])
        yield _plain(group, "Bound", [each and each.lower for each in bounds])
    results = {(r.system, r.algorithm): r for r in run.results if r.form == form or not r.ratio}
    fewest: dict[str, float] = {}
    for (system, _), result in results.items():
        if result.ratio:
            fewest[system] = min(result.ratio, fewest.get(system, result.ratio))
    for each in standings:
        cells = []
        for name in names:
            if (own := results.get((name, each.algorithm))) is None:
                cells.append(Cell(NOT_APPLICABLE))
            elif own.ratio is None:
                cells.append(Cell(own.verdict))
            else:
                cells.append(Cell(str(own.count), own.ratio == fewest[name]))
        is_best = each.complete and each.ratio == standings[0].ratio
        cells.append(Cell(brief_ratio(each, len(names)), is_best))
        yield Column(group, headings[each.algorithm], cells, run.origin(each.algorithm).provenance)


def _notes(run: Verification, headings: dict[str, str]) -> Iterator[str]:
    sides = " or ".join(sorted({run.systems[name].sense for name in run.ranked_systems})[::-1])
    yield (
        f"Comp. and Sets count the components and the minimal {sides}. Best is the shortest "
        "form known, and Bound a certified lower bound; where they are equal, that is the minimum. "
        "Ratio is the geometric mean of terms over Best."
    )
    if not all(each.complete for each in run.ranking):
        yield (
            "A ratio followed by (k/n) is over only k systems, and cannot be compared with the "
            "rest of its row. A dash means that the algorithm does not apply."
        )
    yield from like_for_like(run, headings.__getitem__)
    yield from algorithm_notes(run, headings)
    yield f"Every count was proved right by sdpverify {sdpverify.__version__}."


def algorithm_notes(run: Verification, headings: dict[str, str]) -> Iterator[str]:
    """What each heading stands for, and what else a reader must know of how it was run."""
    if note := provenance_note(run, headings):
        yield note
    for label, heading in headings.items():
        origin = run.origin(label)
        if origin.algorithm:
            yield f"{heading} is {origin.algorithm}{origin.changes and ' with '}{origin.changes}."
            continue
        if heading not in (label, origin.title):
            yield f"{heading} is {label}."
        if origin.changes:
            yield f"{heading} was run with {origin.changes}."
    if run.unfinished:
        yield "The run was interrupted, so some results are missing."
