"""Computes the values that the pages about one system show: solve, reliability and explain."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from markupsafe import Markup

import sdpverify
from sdpverify.errors import InputError
from sdpverify.explanation.results import Explanation, ExplanationReport
from sdpverify.measures.exact_values import Reliability
from sdpverify.model.documents import system_document
from sdpverify.model.system import System
from sdpverify.model.terms import Form
from sdpverify.oracle.faults import Fault
from sdpverify.solver.solution import Solution

from . import drawings, explanation_sheets, measure_sheets
from .audit_sheets import system_text
from .provenance import Provenance
from .sheets import witness_text
from .svg import Drawing
from .typesetting import overbar_style, system_parts

_MOST_WITNESSES, _MOST_TREE_PARTS = 6, 40
_MOST_TERMS, _MOST_TERMS_OF_A_STEP, _MOST_MENTIONS = 500, 40, 20_000
"""A page is for reading. With these, a form of 25 components prints on twenty pages."""
_FORM_MEANINGS = {
    "correct": "Two independent engines proved that the terms are disjoint and make up the system.",
    "wrong": "The terms are not a disjoint form of the system. A reliability here is the system's.",
    "unchecked": "The terms were not checked, and the reliability is only their sum.",
}


class Witness(NamedTuple):
    drawing: Drawing
    message: str
    state: str


class StepRow(NamedTuple):
    number: int
    set: str
    remainders: list[str]
    terms: list[str]
    length: int
    fewest: str | None
    shorter: list[str]


def system_values(
    system: System,
    provenance: Provenance,
    inputs: Mapping[str, str],
    read_as: Sequence[str] = (),
    warnings: Sequence[str] = (),
) -> dict[str, Any]:
    """What ``result.html`` shows on every such page: the system, and where it came from."""
    drawing = drawings.drawn(provenance.as_given or system, most_parts=_MOST_TREE_PARTS)
    parts, parts_left = ([], 0) if drawing and drawing.shapes else system_parts(system)
    structure = system_document(system)
    del structure["name"]
    return {
        "system": system,
        "system_text": system_text(system, 0),
        "drawing": drawing,
        "parts_shown": parts,
        "parts_left": parts_left,
        "version": sdpverify.__version__,
        "command": provenance.command,
        "inputs": {**inputs, **provenance.inputs},
        "system_digest": hashlib.sha256(json.dumps(structure).encode()).hexdigest(),
        "read_as": dict.fromkeys([*system.read_as, *provenance.read_as, *read_as]),
        "warnings": dict.fromkeys([*system.warnings, *provenance.warnings, *warnings]),
    }


def witnesses(system: System, faults: Sequence[Fault], provenance: Provenance) -> list[Witness]:
    """The first few faults that can be drawn."""
    drawable = [fault for fault in faults if fault.kind != "malformed"][:_MOST_WITNESSES]
    return [
        Witness(drawing, fault.message, witness_text(system, fault))
        for fault in drawable
        if (drawing := drawings.witness_drawn(system, fault, provenance.as_given))
        and drawing.shapes
    ]


def solution_values(result: Solution, provenance: Provenance) -> dict[str, Any]:
    return system_values(result.system, provenance, result.inputs) | {
        "title": f"A disjoint form of {result.system.name}",
        "verdict": result.verdict,
        "meaning": result.note or _FORM_MEANINGS.get(result.verdict, ""),
        "summary": measure_sheets.solution_lines(result),
        "notices": result.notices,
        "witnesses": witnesses(result.system, result.faults, provenance),
        "tables": [measure_sheets.failure_sheet(result.failure)],
        "terms": _first_terms(result.form),
        "count": result.count,
    }


def reliability_values(result: Reliability, provenance: Provenance) -> dict[str, Any]:
    if result.system is None:
        raise InputError("only a Reliability that 'reliability' returned can be written as a page")
    note = (
        "Q is the unreliability, Q₁ and Q₀ what it is if the component has failed or works, and q "
        "the probability that it has failed. Birnbaum is Q₁ − Q₀, criticality (Q − Q₀) / Q, "
        "diagnosis q Q₁ / Q, risk achievement Q₁ / Q, and risk reduction Q / Q₀."
    )
    exact = "The value is computed in exact fractions, and rounded only for display."
    return system_values(result.system, provenance, result.inputs) | {
        "title": f"The reliability of {result.system.name}",
        "verdict": result.verdict,
        "meaning": result.note or exact,
        "summary": measure_sheets.reliability_lines(result),
        "notices": result.notices,
        "witnesses": [],
        "tables": [
            measure_sheets.importance_sheet(result)._replace(note=note),
            measure_sheets.failure_sheet(result.failure),
        ],
        "terms": [],
        "count": 0,
    }


def explanation_values(report: ExplanationReport, provenance: Provenance) -> dict[str, Any]:
    system, found = report.system, report.explanations
    write = explanation_sheets.Writer(system, overbar_style(system.names), Markup)
    return system_values(system, provenance, report.inputs, report.read_as, report.warnings) | {
        "title": explanation_sheets.title(report),
        "verdict": report.verdict,
        "meaning": _FORM_MEANINGS["correct"] if report.verdict == "correct" else "",
        "summary": explanation_sheets.parting_lines(report),
        "notices": system.notices,
        "witnesses": witnesses(
            system, [fault for each in found for fault in each.faults], provenance
        ),
        "totals": explanation_sheets.total_sheet(report),
        "side_by_side": explanation_sheets.side_by_side_sheet(report, write, _MOST_TERMS),
        "forms": [
            {
                "found": each,
                "summary": explanation_sheets.summary_of(each, system),
                "worst": explanation_sheets.worst_sheet(each, write),
                "heaviest": explanation_sheets.set_sheet(each, write),
                "steps": list(_step_rows(each, write)),
                "terms": [] if each.steps else _first_terms(each.form),
            }
            for each in found
        ],
    }


def _step_rows(found: Explanation, write: explanation_sheets.Writer) -> Iterator[StepRow]:
    room = _MOST_TERMS
    for number, step in enumerate(found.steps, 1):
        if room <= 0:
            return
        own, shorter = (
            [*write.terms(terms[:_MOST_TERMS_OF_A_STEP], step), *_more(terms)]
            for terms in (step.terms, step.shortest if step.lost else ())
        )
        room -= len(own)
        first = step.remainders[:_MOST_TERMS_OF_A_STEP]
        remainders = [*map(write.sets, first), *_more(step.remainders)]
        fewest = explanation_sheets.fewest_text(step.lower, step.best)
        yield StepRow(
            number, write.sets(step.set), remainders, own, len(step.terms), fewest, shorter
        )


def _more(items: Sequence[object]) -> list[str]:
    left = len(items) - _MOST_TERMS_OF_A_STEP
    return [f"and {left:,} more"] if left > 0 else []


def _first_terms(form: Form | None) -> list[str]:
    if form is None:
        return []
    text, room, shown = overbar_style(form.names).text, _MOST_MENTIONS, list[str]()
    for term in form.terms[:_MOST_TERMS]:
        if (room := room - term.mentions()) < 0:
            break
        shown.append(Markup(text(term)))
    return shown
