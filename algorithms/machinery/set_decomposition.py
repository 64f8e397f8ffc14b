"""Finds the independent parts and read-once modules of a function given by its minimal sets."""

from __future__ import annotations

from collections.abc import Sequence

from sdpverify.model.bits import singles, union
from sdpverify.model.families import (
    independent_parts,
    parallel_classes,
    series_classes,
    with_false,
    with_true,
)
from sdpverify.model.terms import Term, either, product

from .decomposition import Decomposer, Parts

Family = frozenset[int] | Term
"""Minimal sets, or the term of a function already known to be read-once."""


class SetDecomposer(Decomposer[Family]):
    def __init__(self, sets: Sequence[int]) -> None:
        super().__init__(frozenset([0]), frozenset())
        self.root = frozenset(sets)

    def _parts(self, function: Family) -> Parts[Family] | None:
        if isinstance(function, Term) or len(function) == 1:
            return None
        sets = sorted(function)
        self.steps += len(sets)
        if len(parts := independent_parts(sets)) > 1:
            return Parts(False, [frozenset(part) for part in parts])
        # Every name of one factor of a product shares a set with every name of another.
        everything = union(sets)
        strangers = [
            bit | everything ^ union(members for members in sets if members & bit)
            for bit in singles(everything)
        ]
        for names in map(union, independent_parts(strangers)):
            inside = frozenset(members & names for members in sets)
            outside = frozenset(members & ~names for members in sets)
            if names != everything and len(inside) * len(outside) == len(sets):
                return Parts(True, [inside, outside])
        return None

    def _modules(self, function: Family) -> Term | list[Term]:
        """Merge names in series and names in parallel, until there are none."""
        if isinstance(function, Term):
            return function
        sets = sorted(function)
        modules = {bit: Term(bit) for bit in singles(union(sets))}
        while True:
            self.steps += len(sets)
            before = len(modules)
            for group in series_classes(sets):
                modules[group & -group] = product([modules.pop(bit) for bit in singles(group)])
            kept = union(modules)
            sets = [members & kept for members in sets]
            parallel = parallel_classes(sets)
            for bits in parallel.values():
                modules[bits[0]] = either([modules.pop(bit) for bit in bits])
            sets = with_false(sets, kept ^ union(modules))
            if len(modules) == 1:
                return modules.popitem()[1]
            if len(modules) == before:
                uses = {bits[0]: len(rests) for rests, bits in parallel.items()}
                return [modules[bit] for bit in sorted(uses, key=uses.__getitem__, reverse=True)]

    def _fixed(self, function: Family, members: int, value: bool) -> Family:
        assert not isinstance(function, Term)
        self.steps += len(function)
        return frozenset((with_true if value else with_false)(function, members))

    def _alone(self, module: Term) -> Family:
        return module

    def guess(self, function: Family) -> int:
        return len(function) ** 2
