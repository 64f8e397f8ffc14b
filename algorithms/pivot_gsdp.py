"""``pivot-gsdp``: our GSDP algorithm, after the improvements to BT-03 that Balan's thesis suggests.

A read-once function is one term. A function of independent parts is put together from forms of the
parts and of their negations. Anything else is pivoted on a read-once module, the best of a few.
A system of gates is worked on as it is, and any other through its minimal sets.

For independent A = a1 + a2 + ... and B = b1 + b2 + ..., the form of "A or B" is
(a1 | b1) + (a2 + ...) ~b1 + ~A (b2 + ...). A read-once B therefore costs no term at all.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, Generic, TypeVar

from sdpverify.errors import TooLarge
from sdpverify.model.algorithm import Algorithm, Problem
from sdpverify.model.system import GateDag
from sdpverify.model.terms import NEVER, Term, either, negation, product

from .machinery.decomposition import Decomposer, Parts, Split
from .machinery.gate_decomposition import GateDecomposer
from .machinery.set_decomposition import SetDecomposer
from .machinery.size_estimate import seems_longer

F = TypeVar("F", bound=Hashable)

_WIDENING_STEPS = 150_000
_STEPS_UNTIL_PROBING = 30_000
_BREADTHS = (2, 3, 4)
_LISTED = 256


class _OutOfSteps(Exception):
    pass


class _Planner(Generic[F]):
    """Counts the terms of each function and of its negation, and then writes them out.

    It tries ``breadth`` pivots at each split, and gives up once the steps pass ``last_step``.
    """

    def __init__(self, decomposer: Decomposer[F], breadth: int, last_step: float) -> None:
        self._decomposer, self._breadth, self.last_step = decomposer, breadth, last_step
        self._sizes: dict[tuple[F, bool], int] = {}
        self._listed: dict[tuple[F, bool], list[Term]] = {}

    def size(self, function: F, value: bool) -> int:
        """The number of terms for "``function`` has ``value``"."""
        size = self._sizes.get((function, value))
        if size is None:
            if self._decomposer.steps > self.last_step:
                raise _OutOfSteps
            decomposition = self._decomposer.decomposition(function)
            if isinstance(decomposition, Term):
                size = 1
            elif not isinstance(decomposition, Parts):
                size = self._best_split(decomposition, value)[0]
            elif decomposition.conjunctive == value:
                size = math.prod(self.size(part, value) for part in decomposition.parts)
            else:
                *others, last = self._ordered(decomposition.parts, value)
                size = self.size(last, value)
                for part in reversed(others):
                    size = self.size(part, value) + self.size(part, not value) * (size - 1)
            self._sizes[function, value] = size
        return size

    def _best_split(self, splits: Sequence[Split[F]], value: bool) -> tuple[int, Split[F]]:
        priced = [
            (self.size(split.if_true, value) + self.size(split.if_false, value), split)
            for split in splits[: self._breadth]
        ]
        return min(priced, key=lambda each: each[0])

    def _ordered(self, parts: Sequence[F], value: bool) -> list[F]:
        """The order of the parts in which "some part has ``value``" takes the fewest terms."""
        simple = [part for part in parts if self.size(part, value) == 1]
        others = [part for part in parts if self.size(part, value) > 1]
        if len(others) > 1:
            others.sort(key=lambda f: (self.size(f, not value) - 1) / (self.size(f, value) - 1))
        return others + simple

    def terms(self, function: F, value: bool) -> Iterator[Term]:
        if self.size(function, value) > _LISTED:
            return self._fresh_terms(function, value)
        if (function, value) not in self._listed:
            self._listed[function, value] = list(self._fresh_terms(function, value))
        return iter(self._listed[function, value])

    def _fresh_terms(self, function: F, value: bool) -> Iterator[Term]:
        decomposition = self._decomposer.decomposition(function)
        if isinstance(decomposition, Term):
            yield decomposition if value else negation(decomposition)
        elif not isinstance(decomposition, Parts):
            module, if_true, if_false = self._best_split(decomposition, value)[1]
            for factor, rest in ((module, if_true), (negation(module), if_false)):
                yield from (product((factor, term)) for term in self.terms(rest, value))
        elif decomposition.conjunctive == value:
            yield from self._all(decomposition.parts, value)
        else:
            yield from self._any(self._ordered(decomposition.parts, value), value)

    def _all(self, parts: Sequence[F], value: bool) -> Iterator[Term]:
        if len(parts) == 1:
            yield from self.terms(parts[0], value)
            return
        for one in self._all(parts[: len(parts) // 2], value):
            for other in self._all(parts[len(parts) // 2 :], value):
                yield product((one, other))

    def _any(self, parts: Sequence[F], value: bool) -> Iterator[Term]:
        own = self.terms(parts[0], value)
        if len(parts) == 1:
            yield from own
            return
        others = self._any(parts[1:], value)
        shared = next(others)
        yield either((next(own), shared))
        yield from (product((term, negation(shared))) for term in own)
        for other in others:
            yield from (product((term, other)) for term in self.terms(parts[0], not value))


def generate(problem: Problem) -> Iterator[Term]:
    decomposer = _decomposer(problem)
    root = decomposer.root
    if decomposer.decomposition(root) == NEVER:
        return iter(())
    best = _Planner(decomposer, 1, _STEPS_UNTIL_PROBING)
    try:
        best.size(root, True)
    except _OutOfSteps:
        # On a copy, so that the probes leave no trace in the form.
        if problem.most_terms < math.inf and seems_longer(_decomposer(problem), problem.most_terms):
            raise TooLarge(
                f"the form is out of reach: probes put it at over {problem.most_terms:,.0f} terms"
            ) from None
    best.last_step = math.inf
    best.size(root, True)
    last_step = decomposer.steps + problem.effort * _WIDENING_STEPS
    for breadth in _BREADTHS:
        if best.size(root, True) <= 2:
            break
        wider = _Planner(decomposer, breadth, last_step)
        try:
            wider.size(root, True)
        except _OutOfSteps:
            break
        best = wider
    if (size := best.size(root, True)) > problem.most_terms:
        raise TooLarge(f"the form is out of reach: it has {size:,} terms")
    return best.terms(root, True)


def _decomposer(problem: Problem) -> Decomposer[Any]:
    structure = problem.system.structure
    if isinstance(structure, GateDag):
        return GateDecomposer(structure, len(problem.system.names))
    return SetDecomposer(problem.sets)


ALGORITHM = Algorithm("pivot-gsdp", "gsdp", "Ours: modules and pivoting, also on gates", generate)
