"""Renders a system, a form or a verification as HTML for a notebook, within a limit on its size."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import singledispatch

from markupsafe import Markup

from sdpverify.formats.diagnostics import counted
from sdpverify.formats.terms.entries import Table
from sdpverify.model.probability import decimal_text
from sdpverify.model.system import System
from sdpverify.model.terms import Form
from sdpverify.solver.solution import Solution
from sdpverify.verification.results import Verification

from . import drawings
from .audit_sheets import system_text
from .comparison_sheets import comparison_sheet, conclusions
from .sheets import witness_text
from .svg import clipped
from .templates import TEMPLATES
from .typesetting import overbar_style, system_parts
from .verify_sheets import problem_sheet, ranking_sheet, record_lines, result_sheet, summary

_MOST_ROWS = 60
_MOST_NOTES = 10
_MOST_MENTIONS = 1500
_LONGEST_NAME = 60
_LONGEST_TEXT = 400
# A notebook may strip style sheets, and a term that lost its bars would be another term.
_BAR = (
    '<span style="display:inline-block;border-top:1.5px solid;'
    'line-height:1.1;padding-top:1px;margin:2px 1px 0">{}</span>'
)


@singledispatch
def html(shown: object) -> str:
    """A fragment with inline styles and no script."""
    raise TypeError(f"there is no notebook view of a {type(shown).__name__}")


@html.register
def _of_system(system: System) -> str:
    drawing = drawings.drawn(system)
    parts, left = ([], 0) if drawing and drawing.shapes else system_parts(system)
    lines = [system_text(system, 0)]
    return _view(system.name, lines, system.warnings, left, drawing=drawing, parts=parts)


@html.register
def _of_form(form: Form) -> str:
    return _terms_view(_size_text(form), [], [], form)


@html.register
def _of_table(table: Table) -> str:
    lines = [f"Read as: {table.reading}"]
    return _terms_view(_size_text(table.form), lines, table.warnings, table.form)


@html.register
def _of_solution(solution: Solution) -> str:
    system = solution.system
    size = counted(solution.count, f"{solution.kind or ''} term".strip())
    lines = [f"{size}. A name means '{'works' if system.sense == 'paths' else 'has failed'}'."]
    if solution.reliability is not None:
        works = solution.reliability
        lines.append(
            f"Reliability {decimal_text(works, 12)}, unreliability {decimal_text(1 - works, 12)}"
        )
    if solution.note:
        lines.append(solution.note)
    lines += [f"{f.message} ({witness_text(system, f)})" for f in solution.faults]
    lines += solution.notices  # Among them the probabilities that were assumed.
    title = f"{solution.algorithm} on {system.name}: {solution.verdict}"
    return _terms_view(title, lines, solution.warnings, solution.form)


@html.register
def _of_verification(run: Verification) -> str:
    """The view of a run. Problems come first, since the table of results may be cut short."""
    ranking = [ranking_sheet(run)] if len(run.ranked_systems) > 1 else []
    sheets = (problem_sheet(run), *ranking, comparison_sheet(run), result_sheet(run))
    tables = [sheet for sheet in sheets if sheet.rows]
    return _view(
        f"verify: {run.verdict}",
        [*record_lines(run), *summary(run), *conclusions(run)],
        [warning for system in run.systems.values() for warning in system.warnings],
        tables=[
            (sheet._replace(rows=sheet.rows[:_MOST_ROWS]), len(sheet.rows[_MOST_ROWS:]))
            for sheet in tables
        ],
    )


def _size_text(form: Form) -> str:
    return counted(len(form), f"{form.kind} term")


def _terms_view(title: str, lines: list[str], warnings: Sequence[str], form: Form | None) -> str:
    if form is None:
        return _view(title, lines, warnings)
    terms = list(_first_terms(form))
    return _view(title, lines, warnings, len(form) - len(terms), terms=terms)


def _first_terms(form: Form) -> Iterator[str]:
    """The first terms as HTML. One that is too long is replaced by a note, never cut."""
    text = overbar_style([_clipped(name, _LONGEST_NAME) for name in form.names], _BAR).text
    room = _MOST_MENTIONS
    for term in form.terms[:_MOST_ROWS]:
        mentions = term.mentions()
        if mentions > room:
            yield f"(too long to show here: {counted(mentions, 'name')})"
        else:
            room -= mentions
            yield Markup(text(term))


def _view(
    title: str, lines: Sequence[str], warnings: Sequence[str], left: int = 0, **content: object
) -> str:
    return TEMPLATES.get_template("notebook.html").render(
        title=title,
        lines=_first_notes(lines),
        warnings=_first_notes(warnings),
        left=left,
        clipped=_clipped,
        **content,
    )


def _first_notes(notes: Sequence[str]) -> list[str]:
    left = len(notes[_MOST_NOTES:])
    return [*notes[:_MOST_NOTES], f"and {left:,} more"] if left else list(notes)


def _clipped(value: object, length: int = _LONGEST_TEXT) -> str:
    return clipped("" if value is None else str(value), length)
