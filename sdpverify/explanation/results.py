"""The result of ``explain``: each form's steps, and how two forms differ."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from sdpverify.formats.terms.writing import Style, plain_style, term_strings
from sdpverify.model.documents import Document
from sdpverify.model.system import System
from sdpverify.model.terms import Form, FormKind, Term
from sdpverify.oracle.faults import Fault, Verdict

Names = tuple[str, ...]

EXPLANATION_FORMAT = "sdpverify-explanation/1"


class Step(NamedTuple):
    """The terms for "this set, and no earlier one". Its ``remainders`` are the minimal ones.

    ``shortest`` is the shortest right way that is known to write the step, and no way has fewer
    than ``lower`` terms.
    """

    set: Names
    remainders: tuple[Names, ...]
    terms: tuple[Term, ...]
    shortest: tuple[Term, ...]
    lower: int = 1

    @property
    def best(self) -> int:
        return len(self.shortest)

    @property
    def proved(self) -> bool:
        return self.lower == self.best

    @property
    def lost(self) -> int:
        return len(self.terms) - self.best

    def to_json(self, style: Style) -> Document:
        return {
            "set": self.set,
            "remainders": self.remainders,
            "terms": list(map(style.text, self.terms)),
            "count": len(self.terms),
            "best": self.best,
            "proved": self.proved,
            "lower": self.lower,
            "best_terms": list(map(style.text, self.shortest)) if self.lost else None,
        }


@dataclass(frozen=True)
class Explanation:
    """Why one form has the length that it has.

    Attributes
    ----------
    algorithm : str
        The algorithm's name, or the table's file.
    verdict : {"correct", "wrong", "undecided"}
        Only a form that is proved right is explained; a wrong one has ``faults``.
    form, kind, count : Form or None, str or None, int or None
        Every other figure is for forms of this kind.
    set_by_set : bool or None
        None if the form is wrong, or the time ran out. If it is false, ``reason`` says why.
    regrouped : bool
        Whether the form lists its terms in another order than step by step.
    steps : tuple of Step
        Each has its ``set``, its minimal ``remainders`` and its ``terms``. ``best`` counts the
        ``shortest`` terms known for it, ``lower`` is a proved bound, and ``proved`` that they meet.
    best_for_order, lower_for_order : int or None
        The sums of those over the steps. ``best_form`` has the shortest terms of all steps.
    best_known, lower : int or None
        The shortest form known in any order, or in none, and a certified bound on it.
    lost_by_negation, lost_by_order : int or None
        ``count`` less ``best_for_order``, and that less ``best_known``.
    terms_by_set, mergeable
        For a form that does not go set by set: each minimal set with the number of terms that have
        it as their first, and the numbers of pairs of terms that would make one term.
    note : str
        Why the work ended early, if it did.

    Examples
    --------
    >>> import sdpverify as sv
    >>> (found,) = sv.explain("bridge", "kdh").explanations
    >>> step = found.steps[2]
    >>> step.set, step.remainders, step.best, step.proved
    (('a', 'c', 'e'), (('b',), ('d',)), 1, True)
    """

    algorithm: str
    verdict: Verdict = "undecided"
    form: Form | None = field(default=None, repr=False)
    faults: tuple[Fault, ...] = ()
    set_by_set: bool | None = None
    reason: str = ""
    regrouped: bool = False
    steps: tuple[Step, ...] = field(default=(), repr=False)
    best_known: int | None = None
    lower: int | None = None
    terms_by_set: tuple[tuple[Names, int], ...] = field(default=(), repr=False)
    mergeable: tuple[tuple[int, int], ...] = field(default=(), repr=False)
    note: str = ""

    @property
    def kind(self) -> FormKind | None:
        return None if self.form is None else self.form.kind

    @property
    def count(self) -> int | None:
        return None if self.form is None else len(self.form)

    @property
    def best_for_order(self) -> int | None:
        return sum(step.best for step in self.steps) if self.set_by_set else None

    @property
    def lower_for_order(self) -> int | None:
        return sum(step.lower for step in self.steps) if self.set_by_set else None

    @property
    def best_form(self) -> Form | None:
        if self.form is None or not self.set_by_set:
            return None
        terms = [term for step in self.steps for term in step.shortest]
        return Form(self.form.kind, self.form.names, terms)

    @property
    def lost_by_negation(self) -> int | None:
        return sum(step.lost for step in self.steps) if self.set_by_set else None

    @property
    def lost_by_order(self) -> int | None:
        best = self.best_for_order
        return None if best is None or self.best_known is None else best - self.best_known

    @property
    def worst_steps(self) -> list[int]:
        """The numbers of the steps that lose terms, counted from 1, the worst first."""
        losing = [number for number, step in enumerate(self.steps, 1) if step.lost]
        return sorted(losing, key=lambda number: -self.steps[number - 1].lost)

    def to_json(self) -> Document:
        style = plain_style(self.form.names if self.form else ())
        figures = ["count", "set_by_set", "reason", "regrouped", "best_for_order"]
        figures += ["lower_for_order", "best_known", "lower", "lost_by_negation", "lost_by_order"]
        return {
            "algorithm": self.algorithm,
            "verdict": self.verdict,
            "form": self.kind,
            **{name: getattr(self, name) for name in figures},
            "worst_steps": self.worst_steps,
            "steps": [step.to_json(style) for step in self.steps],
            "terms": term_strings(self.form) if self.form and not self.steps else None,
            "terms_by_set": [{"set": names, "count": count} for names, count in self.terms_by_set],
            "mergeable": self.mergeable,
            "faults": [fault.to_json() for fault in self.faults],
            "note": self.note,
        }


class Parting(NamedTuple):
    """The first step at which two forms take different sets, and have different terms.

    Steps count from 1. None means that there is no such step.
    """

    order: int | None
    terms: int | None


@dataclass(frozen=True)
class ExplanationReport:
    """The result of ``explain``.

    Attributes
    ----------
    system : System
    explanations : tuple of Explanation
        One or two: the algorithms' first, and then the tables'.
    verdict : {"correct", "wrong", "undecided"}
        ``correct`` if each form is proved right and its steps were found, or found not to exist.
    parting : Parting or None
        For two forms that go set by set: the first step at which their ``order`` differs, and the
        first at which their ``terms`` do.
    read_as, warnings
        These are about the tables' files; the system has its own.
    inputs : mapping of str to str
        The SHA-256 of each file that was named.

    Examples
    --------
    >>> import sdpverify as sv
    >>> report = sv.explain("bridge", ["abraham", "kdh"])
    >>> [each.count for each in report.explanations], report.parting
    ([5, 4], Parting(order=None, terms=2))
    """

    system: System = field(repr=False)
    explanations: tuple[Explanation, ...]
    read_as: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    inputs: Mapping[str, str] = field(default_factory=dict, repr=False)

    @property
    def verdict(self) -> Verdict:
        if any(each.verdict == "wrong" for each in self.explanations):
            return "wrong"
        is_done = all(each.set_by_set is not None for each in self.explanations)
        return "correct" if is_done else "undecided"

    @property
    def parting(self) -> Parting | None:
        if len(self.explanations) != 2 or not all(each.set_by_set for each in self.explanations):
            return None
        pairs = list(enumerate(zip(*(each.steps for each in self.explanations), strict=True), 1))
        return Parting(
            next((number for number, (one, other) in pairs if one.set != other.set), None),
            next((n for n, (one, other) in pairs if _factors(one) != _factors(other)), None),
        )

    def to_json(self) -> Document:
        parting = self.parting
        return {
            "format": EXPLANATION_FORMAT,
            "system": self.system.name,
            "sense": self.system.sense,
            "verdict": self.verdict,
            "explanations": [each.to_json() for each in self.explanations],
            "parting": parting and parting._asdict(),
            "read_as": (*self.system.read_as, *self.read_as),
            "warnings": (*self.system.warnings, *self.warnings),
        }


def _factors(step: Step) -> list[Term]:
    """The step's terms, whatever order they and their factors were written in."""

    def in_order(term: Term) -> Term:
        nested = tuple(sorted(map(in_order, term.nested)))
        return term._replace(groups=tuple(sorted(term.groups)), nested=nested)

    return sorted(map(in_order, step.terms))
