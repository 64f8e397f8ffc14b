"""Computes the probability of each basic event, and warns where SCRAM would get another value."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from sdpverify.errors import InputError
from sdpverify.model.probability import decimal_text

from ..diagnostics import Diagnostics, counted, some
from ..options import ReadOptions
from ..xml_tree import Element
from .expressions import Evaluator, Unevaluable
from .names import Definition, Model
from .quantities import rounded

_RATE = "the value was taken for a probability, though its unit is that of a rate or a time"
_MIXED = (
    "a number with no unit was taken to be in the unit beside it, not in hours;"
    " make it a parameter with a unit"
)


def probabilities(
    events: Mapping[str, Definition], model: Model, options: ReadOptions, diagnostics: Diagnostics
) -> tuple[dict[str, Fraction], tuple[str, ...]]:
    """Each event's probability; and the events whose expression we cannot evaluate."""
    evaluator = Evaluator(model, options.mission_time, diagnostics, options.dialect == "scram")
    scram = Evaluator(model, options.mission_time, Diagnostics(), as_scram=True)
    failure: dict[str, Fraction] = {}
    problems: dict[str, dict[str, Element]] = {}
    disputed = []
    bodies = {label: body for label, event in events.items() if (body := event.body())}
    for label, body in bodies.items():
        try:
            value = evaluator.declared(events[label], body, 0)
        except Unevaluable as error:
            problems.setdefault(f"no probability, since {error.cause}", {})[label] = error.element
            continue
        by_scram = value.number if options.dialect else _value_or_none(scram, events[label], body)
        if not 0 <= value.number <= 1:
            hint = "; see --dialect scram" if by_scram is not None and 0 <= by_scram <= 1 else ""
            raise body.error(f"gives {label!r} a probability that is not between 0 and 1{hint}")
        failure[label] = rounded(value.number) if evaluator.inexact else value.number
        if by_scram is None or abs(by_scram - value.number) > value.number / 10**12:
            disputed.append((label, by_scram))
        if value.mixed or value.power:
            problems.setdefault(_RATE if value.power else _MIXED, {})[label] = body
    for label, by_scram in disputed[:1]:
        cause = _dispute(label, failure[label], by_scram, len(disputed) - 1)
        diagnostics.warn(cause, bodies[label].line, bodies[label].file)
    _report(problems, options, diagnostics)
    _report_choices(evaluator, options, diagnostics)
    return failure, tuple(label for label in bodies if label not in failure)


def _report_choices(evaluator: Evaluator, options: ReadOptions, diagnostics: Diagnostics) -> None:
    if options.mission_time is not None and not evaluator.uses_mission_time:
        diagnostics.warn("--mission-time was not used: no event depends on <system-mission-time>")
    if evaluator.deviates:
        count = counted(len(evaluator.deviates), "random deviate")
        diagnostics.notices.append(f"{count} taken at the mean")


def _value_or_none(evaluator: Evaluator, event: Definition, body: Element) -> Fraction | None:
    try:
        return evaluator.declared(event, body, 0).number
    except (InputError, Unevaluable):
        return None


def _dispute(label: str, ours: Fraction, by_scram: Fraction | None, others: int) -> str:
    theirs = "none" if by_scram is None else decimal_text(by_scram, 6)
    more = f" ({counted(others, 'more event')} likewise)" if others else ""
    return (
        f"{label!r} was given {decimal_text(ours, 6)}, by the specification's units and histograms."
        f" SCRAM, which ignores units and takes a histogram's values for weights, gives {theirs}"
        f"{more}. Give --dialect mef, or --dialect scram if the model converts its units itself"
    )


def _report(
    problems: dict[str, dict[str, Element]], options: ReadOptions, diagnostics: Diagnostics
) -> None:
    for cause, elements in problems.items():
        text = f"{counted(len(elements), 'event')} ({some(elements)}): {cause}"
        if cause in (_RATE, _MIXED) or options.needs_probabilities:
            first = next(iter(elements.values()))
            diagnostics.warn(text, first.line, first.file)
        else:
            diagnostics.notices.append(text)
