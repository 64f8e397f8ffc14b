"""Decomposes a function for ``pivot-gsdp``: as one term, as independent parts, or by pivoting.

This is the base class. Its subclasses work on minimal sets and on gates.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from sdpverify.model.terms import ALWAYS, NEVER, Term

F = TypeVar("F", bound=Hashable)

_LOOKAHEAD = 4


@dataclass(frozen=True)
class Parts(Generic[F]):
    """The conjunction or disjunction of functions that share no component."""

    conjunctive: bool
    parts: Sequence[F]


class Split(NamedTuple, Generic[F]):
    """A read-once module, and what is left of a function when it is true and false."""

    module: Term
    if_true: F
    if_false: F


class Decomposer(ABC, Generic[F]):
    """Finds and remembers how functions decompose. ``steps`` counts the work done."""

    root: F

    def __init__(self, true: F, false: F) -> None:
        self._true, self._false = true, false
        self._decompositions: dict[F, Term | Parts[F] | list[Split[F]]] = {
            true: ALWAYS,
            false: NEVER,
        }
        self.steps = 0

    def decomposition(self, function: F) -> Term | Parts[F] | list[Split[F]]:
        """A read-once term, independent parts, or else splits, the most promising first."""
        if function not in self._decompositions:
            self._decompositions[function] = self._parts(function) or self._splits(function)
        return self._decompositions[function]

    def _splits(self, function: F) -> Term | Parts[F] | list[Split[F]]:
        modules = self._modules(function)
        if isinstance(modules, Term):
            return modules
        splits = []
        for module in modules[:_LOOKAHEAD]:
            members = module.support()
            split = Split(module, *(self._fixed(function, members, v) for v in (True, False)))
            if split.if_true == self._true:
                return Parts(False, [self._alone(module), split.if_false])
            if split.if_false == self._false:
                return Parts(True, [self._alone(module), split.if_true])
            if split.if_true == split.if_false:
                return self.decomposition(split.if_true)
            splits.append(split)
        return sorted(splits, key=lambda s: self.guess(s.if_true) + self.guess(s.if_false))

    @abstractmethod
    def _parts(self, function: F) -> Parts[F] | None:
        """The function as two or more independent parts, if it plainly is."""

    @abstractmethod
    def _modules(self, function: F) -> Term | list[Term]:
        """The function's term if it is read-once, or its read-once modules, most used first."""

    @abstractmethod
    def _fixed(self, function: F, members: int, value: bool) -> F:
        """The function once all ``members``, which make up a module, have ``value``."""

    @abstractmethod
    def _alone(self, module: Term) -> F:
        """A module as a function of its own."""

    @abstractmethod
    def guess(self, function: F) -> int:
        """A number that grows with the terms that the function will need."""
