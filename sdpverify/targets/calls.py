"""Calls the algorithm or function under test once, and turns its result into plain data."""

from __future__ import annotations

import copy
import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from sdpverify import registry
from sdpverify.errors import InputError, NotApplicable
from sdpverify.model.algorithm import Algorithm
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.numbered_sets import Sets
from sdpverify.model.system import System
from sdpverify.model.terms import FORM_KINDS, FormKind, Term

from .parts import Misordered, NoOrder, Parts
from .values import plain_data, plain_number, require_arguments

Returns = Literal["terms", "probability", "sets", "cuts"]

_BATCH_SECONDS = 0.2
_DECLINED = "not applicable"


@dataclass(frozen=True)
class Question:
    """The input of one call.

    An Algorithm gets the ``system``. A function gets the ``arguments``, in their order; by default,
    the system's minimal sets as lists of its ``labels``. With a ``part``, the user's own order or
    negation gets the arguments instead, and the target is not called.
    """

    system: System
    settings: registry.Settings = field(default_factory=registry.Settings)
    arguments: Mapping[str, Any] | None = None
    returns: Returns = "terms"
    most_terms: float = math.inf
    part: str | None = None

    @property
    def labels(self) -> list[int]:
        """The components' own numbers if they all have one, and otherwise their positions."""
        names = self.system.names
        numeric = all(name.isascii() and name.isdigit() and name[0] != "0" for name in names)
        return [int(name) if numeric else i + 1 for i, name in enumerate(names)]


class TermBatch(NamedTuple):
    """What an Algorithm has produced since the last batch, and its total time so far.

    ``ruled_out`` has the products that it passed to ``Problem.rule_out``.
    """

    kind: FormKind
    terms: list[Term]
    ruled_out: list[Term]
    seconds: float


class Answer(NamedTuple):
    """The result of one call.

    ``output`` is what a function returned; an Algorithm's terms come in TermBatches instead.
    ``unused`` names the settings that the target ignores, and ``order`` and ``negation`` those that
    it ran with. If an Algorithm yielded something that is no Term, ``defect`` has its position and
    a message. If the user's own order gave no order, the call ended there, and ``misordered`` says
    how. ``negated`` has each family of remainders that the user's own negation was given.
    """

    output: Any = None
    seconds: float = 0.0
    unused: tuple[str, ...] = ()
    defect: tuple[int, str] | None = None
    order: str | None = None
    negation: str | None = None
    misordered: Misordered | None = None
    negated: Sequence[Sets] = ()


Deliver = Callable[[TermBatch], object]


class _NoTerm(Exception):
    pass


def answer(
    target: Algorithm | Callable[..., Any],
    question: Question,
    deliver: Deliver,
    own_parts: Mapping[str, Callable[..., Any]] | None = None,
) -> Answer:
    """The target's answer. ``own_parts`` has the user's functions that the settings name."""
    settings = question.settings
    parts = Parts(own_parts or {}, settings, question.labels)
    if question.part:
        return Answer(parts.output(question.part, (question.arguments or {})["sets"]))
    if not isinstance(target, Algorithm):
        unused = ("order",) * bool(settings.order and question.arguments)
        unused += ("negation",) * bool(settings.negation)
        found = Answer(unused=unused, order=settings.order)
    elif question.returns in ("sets", "cuts"):
        raise InputError(f"{target.name} is an Algorithm, so it returns terms and no sets")
    else:
        order, negation = settings.used_by(target)
        found = Answer(unused=tuple(settings.unused_by(target)), order=order, negation=negation)
    try:
        if not isinstance(target, Algorithm):
            output, seconds = _of_function(target, question, parts)
            return found._replace(output=output, seconds=seconds)
        _stream(target, question, deliver, parts)
    except _NoTerm as defect:
        return found._replace(defect=(defect.args[0], defect.args[1]))
    except NoOrder as fault:
        return found._replace(misordered=fault.args[0])
    return found._replace(negated=parts.negated)


def _stream(algorithm: Algorithm, question: Question, deliver: Deliver, parts: Parts) -> None:
    kind = registry.form_of(algorithm, question.settings)
    if kind not in FORM_KINDS:
        raise InputError(f"{algorithm.name} declares the unknown form {kind!r}")
    terms: list[Term] = []
    regions: list[Term] = []
    clock = time.perf_counter
    count, seconds, since = 0, 0.0, clock()

    def flush() -> None:
        nonlocal count, seconds, since
        seconds += clock() - since
        # A plain str, in case the declared kind is of a user's subclass.
        widest = FORM_KINDS[max(map(FORM_KINDS.index, (kind, parts.widest_kind)))]
        batch = TermBatch(widest, _checked(terms, count + 1), _checked(regions, 1), seconds)
        count += len(terms)
        terms.clear()
        regions.clear()
        deliver(batch)
        since = clock()

    def rule_out(region: Term) -> None:
        regions.append(region)
        if clock() - since > _BATCH_SECONDS:
            flush()

    problem = registry.problem_for(algorithm, question.system, question.settings, parts.adapted)
    problem.rule_out, problem.most_terms = rule_out, question.most_terms
    since = clock()
    flush()
    for term in algorithm.generate(problem):
        terms.append(term)
        if clock() - since > _BATCH_SECONDS:
            flush()
    flush()


def _checked(terms: Sequence[object], first: int) -> list[Term]:
    """The terms, checked to hold plain bit masks, since the oracle does not check types."""
    checked: list[Term] = []
    try:
        for term in terms:
            checked.append(_exact_term(term))
    except _NoTerm:
        position, found = first + len(checked), terms[len(checked)]
        raise _NoTerm(position, f"term {position} is no Term of bit masks: {found!r:.80}") from None
    return checked


def _exact_term(term: object) -> Term:
    if not isinstance(term, Term):
        raise _NoTerm
    true, false, groups, nested = term
    if type(groups) is not tuple or type(nested) is not tuple:
        raise _NoTerm
    for mask in (true, false, *groups):
        if type(mask) is not int or mask < 0:
            raise _NoTerm
    if type(term) is Term and not nested:
        return term
    return Term(true, false, groups, tuple(map(_exact_term, nested)))


def _of_function(
    function: Callable[..., Any], question: Question, parts: Parts
) -> tuple[Any, float]:
    """The function's output, and its seconds."""
    # The target may well change its arguments.
    arguments = copy.deepcopy(question.arguments) or {"sets": _ordered_sets(question, parts)}
    require_arguments(function, arguments)
    started = time.perf_counter()
    value = function(*arguments.values())
    if isinstance(value, str) and value.strip().lower().startswith(_DECLINED):
        raise NotApplicable(value.strip()[len(_DECLINED) :].lstrip(": ") or "it declined")
    output = plain_number(value) if question.returns == "probability" else plain_data(value)
    return output, time.perf_counter() - started


def _ordered_sets(question: Question, parts: Parts) -> Sets:
    sets, settings = minimal_sets(question.system), question.settings
    if settings.order and len(sets) > 1:
        order = parts.adapted.get("order") or registry.load("order", settings.order)
        sets = order(sets, settings.seed)
    return parts.labelled(sets)
