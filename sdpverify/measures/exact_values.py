"""Computes the exact reliability, polynomial and importance measures, in a worker process."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import repeat
from typing import TYPE_CHECKING

from sdpverify.errors import InternalError, TooLarge
from sdpverify.jobs.child import checkpoint, progress
from sdpverify.jobs.limits import Deadline, Limits
from sdpverify.model.documents import Document
from sdpverify.model.minimal_sets import minimal_sets
from sdpverify.model.modules import Module, modules_of
from sdpverify.model.probability import fraction_text, outward_floats
from sdpverify.model.system import System
from sdpverify.oracle.bdd_measures import counts_by_size, probability
from sdpverify.oracle.diagram import Diagram
from sdpverify.oracle.faults import Verdict

from .bounds import Interval
from .by_modules import probability_of, with_derivatives
from .importance import Importance
from .inclusion_exclusion import inclusion_exclusion
from .network_method import by_frontier

if TYPE_CHECKING:
    from .frontier import Cost


@dataclass(frozen=True)
class Reliability:
    """The result of ``reliability``.

    Attributes
    ----------
    verdict : {"correct", "undecided"}
    reliability, unreliability : Fraction or None
        None if they were out of reach.
    bounds : pair of Fraction
        They enclose the reliability either way.
    polynomial : tuple of int, or None
        Item k is the coefficient of p^k when every component works with probability p.
    working_states : tuple of int, or None
        Item k counts the working states with k working components.
    importances : mapping of str to Importance, or None
        Five measures for each component: ``birnbaum``, ``criticality``, ``diagnosis``, ``raw``
        (risk achievement worth) and ``rrw`` (risk reduction worth).
    importance : mapping of str to Fraction, or None
        Birnbaum's alone.
    note, notices, warnings
        Why the run ended early, plain facts, and the warnings from reading the system.
    system, failure, inputs
        The System, each component's probability of failing, and the SHA-256 of the system's file.

    Examples
    --------
    >>> import sdpverify as sv
    >>> result = sv.reliability(sv.from_sets(["a", "b"]), q="0.1", importance=True)
    >>> result.unreliability, result.importance["a"], result.importances["a"].rrw
    (Fraction(1, 100), Fraction(1, 10), inf)
    """

    verdict: Verdict
    reliability: Fraction | None
    bounds: Interval
    polynomial: tuple[int, ...] | None = None
    working_states: tuple[int, ...] | None = None
    importance: Mapping[str, Fraction] | None = None
    note: str = ""
    notices: tuple[str, ...] = ()
    importances: Mapping[str, Importance] | None = None
    warnings: tuple[str, ...] = ()
    system: System | None = field(default=None, repr=False, compare=False)
    failure: Mapping[str, Fraction] = field(default_factory=dict, repr=False, compare=False)
    inputs: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)

    @property
    def unreliability(self) -> Fraction | None:
        return None if self.reliability is None else 1 - self.reliability

    def to_json(self) -> Document:
        document = {"verdict": self.verdict, **probability_json(self.reliability)}
        if self.reliability is None:
            document["bounds"] = outward_floats(*self.bounds)
            document["unreliability_bounds"] = outward_floats(
                1 - self.bounds[1], 1 - self.bounds[0]
            )
        if self.polynomial is not None:
            document |= {"polynomial": self.polynomial, "working_states": self.working_states}
        if self.importance is not None:
            document["importance"] = {name: float(each) for name, each in self.importance.items()}
        if self.importances is not None:
            document["importances"] = {name: i.to_json() for name, i in self.importances.items()}
        return document | {"note": self.note, "notices": self.notices, "warnings": self.warnings}


def probability_json(works: Fraction | None) -> Document:
    """The reliability and unreliability for JSON, each rounded from its own exact value."""
    if works is None:
        return {"reliability": None, "unreliability": None, "exact": None}
    return {
        "reliability": float(works),
        "unreliability": float(1 - works),
        "exact": fraction_text(works),
    }


def as_reliability(system: System, system_probability: Fraction) -> Fraction:
    """The reliability, given the probability that the system is true; or the reverse."""
    return system_probability if system.sense == "paths" else 1 - system_probability


def failures_by_name(system: System, probabilities: Sequence[Fraction]) -> dict[str, Fraction]:
    """Each component's probability of failing, given that of its name being true."""
    fails = probabilities if system.sense == "cuts" else [1 - each for each in probabilities]
    return dict(zip(system.names, fails, strict=True))


def system_probability_of(system: System, probabilities: Sequence[Fraction]) -> Fraction:
    """The probability that the system is true: by the frontier method, or module by module."""
    network = by_frontier(system, probabilities)
    return network.probability if network else probability_of(modules_of(system), probabilities)


def unreduced_probability(system: System, probabilities: Sequence[Fraction]) -> Fraction:
    """The probability that the system is true, from one BDD of the whole, with no modules."""
    diagram = Diagram(system)
    return probability(diagram, diagram.root, probabilities)


def measured(
    system: System,
    modules: list[Module] | None,
    probabilities: list[Fraction],
    polynomial: bool,
    importance: bool,
    cross_check: bool,
    limits: Limits,
) -> Reliability:
    """The measures of a system, with a checkpoint after each.

    If ``modules`` are given, the system's own structure is needed only for ``polynomial`` and
    ``cross_check``.
    """
    deadline = Deadline(limits.seconds)
    if network := by_frontier(system, probabilities):
        system_probability = network.probability
    else:
        progress("building the BDD")
        modules = modules or modules_of(system)
        if importance:
            system_probability, derivatives = with_derivatives(modules, probabilities)
        else:
            system_probability = probability_of(modules, probabilities)
    works = as_reliability(system, system_probability)
    checkpoint(result := Reliability("correct", works, (works, works)))
    if importance:
        if network:
            _require_room(
                "importance", network.cost_of_derivatives(), deadline.left, limits.memory_mb
            )
            derivatives = network.derivatives()
        fails = failures_by_name(system, probabilities).values()
        measures = map(Importance.of, derivatives, fails, repeat(1 - works))
        by_name = dict(zip(system.names, measures, strict=True))
        only_birnbaum = {name: each.birnbaum for name, each in by_name.items()}
        result = replace(result, importance=only_birnbaum, importances=by_name)
    if polynomial:
        checkpoint(result)
        if network:
            _require_room(
                "the polynomial", network.cost_of_counts(), deadline.left, limits.memory_mb
            )
        counts = network.counts_by_size() if network else counts_by_size(Diagram(system))
        if system.sense == "cuts":
            size = len(probabilities)
            counts = [math.comb(size, k) - counts[size - k] for k in range(size + 1)]
        result = replace(result, polynomial=_powers(counts), working_states=tuple(counts))
    if cross_check:
        checkpoint(result)
        progress("inclusion-exclusion")
        if inclusion_exclusion(minimal_sets(system), probabilities) != system_probability:
            raise InternalError(
                f"on {system.name}, inclusion-exclusion disagrees with the exact value"
            )
        result = replace(result, note="inclusion-exclusion gives the same value")
    return result


def _require_room(measure: str, cost: Cost, seconds: float, megabytes: float) -> None:
    """Give up at once on a measure that would only run into a limit."""
    if cost.megabytes > megabytes:
        raise TooLarge(f"{measure} would need about {cost.megabytes:,.0f} MB")
    if cost.seconds > seconds:
        raise TooLarge(f"{measure} would take about {cost.seconds:,.0f} s more")


def _powers(counts: Sequence[int]) -> tuple[int, ...]:
    """The sum of counts[k] p^k (1-p)^(n-k), in powers of p."""
    powers: list[int] = []
    for count in counts:
        powers = [high - low for high, low in zip([*powers, count], [0, *powers], strict=True)]
    return tuple(powers)
