"""Finds an installed algorithm by name, through its entry point, and runs it with its settings.

Two parts of an algorithm can be swapped, and are found in the same way. Its order sorts the minimal
sets. Its negation writes "this set and no earlier one" as disjoint terms. A part whose name has a
colon is a user's own function, which only ``targets`` loads.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from .errors import InputError, suggestion
from .model.algorithm import Algorithm, Negation, Problem
from .model.reduction import REDUCTION_KINDS, ReductionKind, reduced
from .model.system import System
from .model.terms import FormKind, Term

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

PART_KINDS = ("order", "negation")


@cache
def _group(kind: str) -> dict[str, EntryPoint]:
    from importlib.metadata import entry_points  # Slow to import, and a user's function needs none.

    found: dict[str, EntryPoint] = {}
    for point in entry_points(group=f"sdpverify.{kind}s"):
        if found.setdefault(point.name, point).value != point.value:
            raise InputError(f"two installed packages both provide the {kind} {point.name!r}")
    return found


def names(kind: str) -> list[str]:
    """The installed names of one ``kind``: algorithm, order or negation."""
    return list(_group(kind))


def entry_point(kind: str, name: str) -> EntryPoint:
    if name not in _group(kind):
        hint = suggestion(name, _group(kind)) or "; see 'sdpverify list'"
        raise InputError(f"there is no {kind} {name!r}{hint}")
    return _group(kind)[name]


def is_ours(value: str) -> bool:
    """Whether an entry point with this value names code that comes with sdpverify."""
    return value.startswith("sdpverify.algorithms.")


def is_own_part(kind: str, name: str | None) -> bool:
    """Whether the name of an order or a negation is that of a user's function."""
    return name is not None and (":" in name or name.endswith(".py")) and name not in _group(kind)


@cache
def load(kind: str, name: str) -> Any:
    return entry_point(kind, name).load()


@dataclass(frozen=True)
class Settings:
    """The choices that go with an algorithm. ``None`` keeps the algorithm's default."""

    order: str | None = None
    negation: str | None = None
    seed: int = 0
    effort: float = 1.0
    reduce: ReductionKind | None = None

    def __post_init__(self) -> None:
        self.plug_ins()  # It refuses an unknown name.
        if not 0 <= self.effort < float("inf"):
            raise InputError("the effort must be a number from 0 up")
        if self.reduce is not None and self.reduce not in REDUCTION_KINDS:
            raise InputError(f"the reduction must be 'series' or 'modules', not {self.reduce!r}")

    def plug_ins(self) -> tuple[str, ...]:
        """The entry points of the choices that other packages provide."""
        chosen = (("order", self.order), ("negation", self.negation))
        installed = (each for each in chosen if each[1] is not None and not is_own_part(*each))
        values = (entry_point(kind, f"{name}").value for kind, name in installed)
        return tuple(value for value in values if not is_ours(value))

    def used_by(self, algorithm: Algorithm) -> tuple[str | None, str | None]:
        """The names of the order and the negation that the algorithm runs with, if it has any."""
        order = (algorithm.order or algorithm.negation) and (self.order or algorithm.order)
        negation = algorithm.negation and (self.negation or algorithm.negation)
        # Plain strings, in case a user's are of a subclass.
        return f"{order}" if order else None, f"{negation}" if negation else None

    def unused_by(self, algorithm: Algorithm) -> list[str]:
        """Which of "order" and "negation" are set here but ignored by the algorithm."""
        pairs = {
            "order": (self.order, algorithm.order or algorithm.negation),
            "negation": (self.negation, algorithm.negation),
        }
        return [kind for kind, (chosen, own) in pairs.items() if chosen and not own]


def form_of(algorithm: Algorithm, settings: Settings) -> FormKind:
    """The kind of the algorithm's own terms. Writing out modules may widen it.

    A user's negation declares none, so its kind starts as SVI, and its terms may widen that.
    """
    if algorithm.negation and is_own_part("negation", settings.negation):
        return "svi"
    if algorithm.negation and settings.negation:
        negation: Negation = load("negation", settings.negation)
        return negation.form
    return algorithm.form


def problem_for(
    algorithm: Algorithm, system: System, settings: Settings, own: Mapping[str, Any] | None = None
) -> Problem:
    """The problem, with its order and negation loaded. ``own`` has those of the user, by kind."""
    order, negation = (
        name and ((own or {}).get(kind) or load(kind, name))
        for kind, name in zip(PART_KINDS, settings.used_by(algorithm), strict=True)
    )
    return Problem(system, order or None, negation or None, settings.seed, settings.effort)


def generate(algorithm: str | Algorithm, system: System, **settings: Any) -> Iterable[Term]:
    """An algorithm's terms, computed in this process and not checked."""
    found: Algorithm = load("algorithm", algorithm) if isinstance(algorithm, str) else algorithm
    chosen = Settings(**settings)
    if chosen.reduce is None:
        return found.generate(problem_for(found, system, chosen))
    reduction = reduced(system, chosen.reduce)
    terms = found.generate(problem_for(found, reduction.system, chosen))
    return reduction.written_out(terms, form_of(found, chosen))


def terms_of(algorithm: str | Algorithm, system: System, **settings: Any) -> list[Term]:
    return list(generate(algorithm, system, **settings))
