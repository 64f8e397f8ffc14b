"""``Algorithm`` and ``Problem``: what an SDP algorithm provides, and what it is given.

A ``Negation`` is the part of it that writes "this set and no earlier one" as disjoint terms.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from .minimal_sets import minimal_sets
from .system import System
from .terms import FormKind, Term

Takes = Literal["sets", "graph", "tree"]
"""The ways in which a system can be given."""

Order = Callable[[Sequence[int], int], list[int]]
"""Takes the minimal sets and a seed, and returns the sets in a new order."""


@dataclass(frozen=True)
class Negation:
    """A way to write each "this set, and no earlier one" as disjoint terms, set after set.

    It is published through the entry-point group ``sdpverify.negations``.

    Attributes
    ----------
    form : {"svi", "mvi", "gsdp"}
        The kind of terms that it gives.
    expand : callable
        Takes the minimal sets in order, as bit masks, and yields the Terms of them all.

    Examples
    --------
    This one is right only for sets that share no component.

    >>> import sdpverify as sv
    >>> def expand(sets):
    ...     return [sv.Term(each, groups=tuple(sets[:i])) for i, each in enumerate(sets)]
    >>> system = sv.from_sets(["ab", "cd"])
    >>> terms = sv.Negation("mvi", expand).expand(sv.Problem(system).sets)
    >>> print(sv.format_table(sv.Form("mvi", system.names, terms)), end="")
    a b
    c d ~(a b)
    """

    form: FormKind
    expand: Callable[[Sequence[int]], Iterable[Term]]


@dataclass
class Problem:
    """What an algorithm is asked to solve, and how.

    Attributes
    ----------
    system : System
    order : callable or None
        Takes the minimal sets and the seed, and returns the sets in a new order.
    negation : Negation or None
    seed : int
    effort : float
        Scales the steps of a search.
    rule_out : callable
        An algorithm that proves a product of literals wholly false may pass it here; such products
        should be disjoint. If the run is cut short, the first thousand are checked, and those that
        hold lower the upper bound that is reported.
    most_terms : float
        An algorithm that foresees more terms may raise TooLarge: they could not be verified.

    Examples
    --------
    >>> import sdpverify as sv
    >>> system = sv.from_sets(["a", "bc"])
    >>> problem = sv.Problem(system, order=lambda sets, seed: sorted(sets, reverse=True))
    >>> [system.names_of(mask) for mask in problem.sets]
    [('b', 'c'), ('a',)]
    """

    system: System
    order: Order | None = None
    negation: Negation | None = None
    seed: int = 0
    effort: float = 1.0
    rule_out: Callable[[Term], object] = field(default=lambda term: None)
    most_terms: float = math.inf

    @cached_property
    def sets(self) -> list[int]:
        """The minimal sets in the chosen order, listed on first use."""
        found = minimal_sets(self.system)
        return self.order(found, self.seed) if self.order and len(found) > 1 else found


def set_by_set(problem: Problem) -> Iterable[Term]:
    """The terms of M1 + M2 ~M1 + M3 ~M2 ~M1 + ..., where M1, M2, ... are the minimal sets."""
    assert problem.negation is not None
    return problem.negation.expand(problem.sets)


@dataclass(frozen=True)
class Algorithm:
    """An SDP algorithm, as published through the entry-point group ``sdpverify.algorithms``.

    Attributes
    ----------
    name, summary : str
    form : {"svi", "mvi", "gsdp"}
        The kind of terms that it gives.
    generate : callable
        Takes a Problem and yields Terms. With a negation, it can be left out.
    order, negation : str or None
        The names of its defaults; None where it has no use for one.
    takes : {"sets", "graph", "tree"}
        What ``fuzz`` draws for it. One that needs a network or gates says so here.

    Examples
    --------
    >>> import sdpverify as sv
    >>> mine = sv.Algorithm("mine", "mvi", order="size", negation="kdh")
    >>> sv.solve("bridge", mine).verdict
    'correct'
    """

    name: str
    form: FormKind
    summary: str = ""
    generate: Callable[[Problem], Iterable[Term]] = set_by_set
    order: str | None = None
    negation: str | None = None
    takes: Takes = "sets"
