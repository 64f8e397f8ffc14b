"""Calls the algorithm or function under test once, and turns its result into plain data."""

from __future__ import annotations

import copy
import inspect
import math
import operator
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, SupportsFloat, SupportsIndex

from sdpverify import registry
from sdpverify.errors import BadOutput, InputError, NotApplicable, excerpt
from sdpverify.model.algorithm import Algorithm
from sdpverify.model.bits import indices
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.system import System
from sdpverify.model.terms import FORM_KINDS, FormKind, Term

Returns = Literal["terms", "probability", "sets", "cuts"]

_BATCH_SECONDS = 0.2
_MOST_DEPTH = 200
_DECLINED = "not applicable"


@dataclass(frozen=True)
class Question:
    """The input of one call.

    An Algorithm gets the ``system``. A function gets the ``arguments``, in their order; by default,
    the system's minimal sets as lists of its ``labels``.
    """

    system: System
    settings: registry.Settings = field(default_factory=registry.Settings)
    arguments: Mapping[str, Any] | None = None
    returns: Returns = "terms"
    most_terms: float = math.inf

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
    a message.
    """

    output: Any = None
    seconds: float = 0.0
    unused: tuple[str, ...] = ()
    defect: tuple[int, str] | None = None
    order: str | None = None
    negation: str | None = None


Deliver = Callable[[TermBatch], object]


class _NoTerm(Exception):
    pass


def answer(target: Algorithm | Callable[..., Any], question: Question, deliver: Deliver) -> Answer:
    if not isinstance(target, Algorithm):
        return _of_function(target, question)
    if question.returns in ("sets", "cuts"):
        raise InputError(f"{target.name} is an Algorithm, so it returns terms and no sets")
    unused = tuple(question.settings.unused_by(target))
    order, negation = question.settings.used_by(target)
    found = Answer(unused=unused, order=order, negation=negation)
    try:
        _stream(target, question, deliver)
    except _NoTerm as defect:
        return found._replace(defect=(defect.args[0], defect.args[1]))
    return found


def _stream(algorithm: Algorithm, question: Question, deliver: Deliver) -> None:
    kind = registry.form_of(algorithm, question.settings)
    if kind not in FORM_KINDS:
        raise InputError(f"{algorithm.name} declares the unknown form {kind!r}")
    kind = FORM_KINDS[FORM_KINDS.index(kind)]  # A plain str, in case it is a user's subclass.
    terms: list[Term] = []
    regions: list[Term] = []
    clock = time.perf_counter
    count, seconds, since = 0, 0.0, clock()

    def flush() -> None:
        nonlocal count, seconds, since
        seconds += clock() - since
        batch = TermBatch(kind, _checked(terms, count + 1), _checked(regions, 1), seconds)
        count += len(terms)
        terms.clear()
        regions.clear()
        deliver(batch)
        since = clock()

    def rule_out(region: Term) -> None:
        regions.append(region)
        if clock() - since > _BATCH_SECONDS:
            flush()

    problem = registry.problem_for(algorithm, question.system, question.settings)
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


def _of_function(function: Callable[..., Any], question: Question) -> Answer:
    settings = question.settings
    # The target may well change its arguments.
    arguments = copy.deepcopy(question.arguments) or {"sets": _labelled_sets(question)}
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError:
        name = getattr(function, "__name__", "the target")
        raise InputError(f"{name} must take ({', '.join(arguments)})") from None
    except ValueError:
        pass  # A compiled function may have no signature.
    started = time.perf_counter()
    value = function(*arguments.values())
    if isinstance(value, str) and value.strip().lower().startswith(_DECLINED):
        raise NotApplicable(value.strip()[len(_DECLINED) :].lstrip(": ") or "it declined")
    output = _number(value) if question.returns == "probability" else _plain(value, 0)
    unused = ("negation",) if settings.negation else ()
    return Answer(output, time.perf_counter() - started, unused, order=settings.order)


def _labelled_sets(question: Question) -> list[list[int]]:
    sets, settings, labels = minimal_sets(question.system), question.settings, question.labels
    if settings.order and len(sets) > 1:
        sets = registry.load("order", settings.order)(sets, settings.seed)
    return [[labels[i] for i in indices(members)] for members in sets]


def _number(value: object) -> float | str:
    if isinstance(value, str):
        return "".join(value)
    try:
        if isinstance(value, SupportsFloat):
            return float(value)
    except (ValueError, TypeError, OverflowError):
        pass
    raise BadOutput(f"it returned {excerpt(repr(value))}, not a number")


def _plain(value: object, depth: int) -> Any:
    """The value as built-in strings, integers and nested lists. Raises BadOutput otherwise."""
    if type(value) is int:
        return value
    if isinstance(value, str):
        return "".join(value)
    if type(value).__module__.startswith("sympy."):
        return str(value)
    if isinstance(value, Iterable) and not isinstance(value, Mapping | bytes):
        if depth < _MOST_DEPTH and getattr(value, "ndim", None) != 0:
            return [_plain(item, depth + 1) for item in value]
    elif isinstance(value, SupportsIndex) and not isinstance(value, bool):
        return operator.index(value)
    what = "a list that holds " if depth else ""
    raise BadOutput(f"the output cannot be read: it is {what}{excerpt(repr(value))}")
