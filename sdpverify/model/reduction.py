"""``--reduce``: merges components before an algorithm runs, and writes them out in its terms.

Balan and Traldi, "Preprocessing minpaths for sum of disjoint products" (2003), Section VI, advise
that series and parallel reductions come before the sets are put in order. Components are in series
if each minimal set has all of them or none, and in parallel if each can take another's place in
every set. Merging both kinds until none is left finds every series-parallel module.

One member stands for its module. The others are fixed, as true in series and as false in parallel,
so a graph stays a graph and a fault tree keeps its gates.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from sdpverify.errors import TooLarge

from .bits import indices, scatter, singles, union
from .contraction import Contraction, Reduced
from .families import parallel_classes, series_classes, with_false
from .minimal_sets import minimal_sets
from .modules import modules_of
from .restriction import restricted
from .system import GateDag, System
from .terms import FormKind, Term, either, product, substituted

ReductionKind = Literal["series", "modules"]
REDUCTION_KINDS: tuple[ReductionKind, ...] = ("series", "modules")

_MOST_TREE_SETS = 100_000
"""A tree with more sets than this gets only the merges that its gates show.

An algorithm that works on gates needs no sets, and this many take a few seconds to list.
"""


class Reduction(NamedTuple):
    """Component ``i`` of the reduced ``system`` is true when ``meanings[i]`` holds.

    The meanings are terms over the components of the original system, and name each of them once.
    """

    kind: ReductionKind
    system: System
    meanings: tuple[Term, ...]

    @property
    def merged(self) -> int:
        """The components of the reduced system that stand for more than one."""
        return union(1 << i for i, meaning in enumerate(self.meanings) if meaning.mentions() > 1)

    def written_out(self, terms: Iterable[Term], form: FormKind) -> Iterator[Term]:
        """The terms of a ``form`` of the reduced system, over the original components.

        Each term gives one, except that ``series`` keeps SVI by splitting a negated class: ~(a b)
        is ~a + a ~b. A malformed term stays malformed, for the oracle to report.
        """
        meanings = list(self.meanings)
        size = sum(map(Term.mentions, meanings))
        classes = tuple(meaning.true for meaning in meanings)
        is_all_series = union(classes).bit_count() == size
        grouped = form != "svi" or self.kind == "modules"
        contraction = Contraction(0, classes, Reduced((), (), grouped))

        def is_plain(term: Term) -> bool:
            fits_form = not term.nested and (grouped or not term.groups)
            return is_all_series and fits_form and not term.support() >> len(classes)

        for plain, run in groupby(terms, is_plain):
            if plain:
                yield from contraction.expanded(run)
                continue
            for term in run:
                while term.support() >> len(meanings):  # A name that the algorithm made up.
                    meanings.append(Term(1 << size + len(meanings) - len(classes)))
                yield substituted(term, meanings)


def reduced(system: System, kind: ReductionKind) -> Reduction:
    """The reduction of the system. Raises TooLarge if a graph has too many paths to list."""
    merger = _Merger(len(system.names), with_parallel=kind == "modules")
    if isinstance(system.structure, GateDag):
        merger.merge_by_gates(system)
        free = indices(union(merger.meanings))
        try:
            sets = minimal_sets(restricted(system, merger.true, merger.false), _MOST_TREE_SETS)
        except TooLarge:
            sets = []
        merger.merge_by_sets([scatter(members, free) for members in sets])
    else:
        merger.merge_by_sets(minimal_sets(system))
    if merger.true | merger.false:
        system = restricted(system, merger.true, merger.false)
    return Reduction(kind, system, tuple(merger.meanings.values()))


class _Merger:
    """``meanings`` has each module so far, in name order, by the bit of its first member.

    The other members are fixed as ``true`` or ``false``.
    """

    def __init__(self, size: int, with_parallel: bool) -> None:
        self._with_parallel = with_parallel
        self.meanings = {1 << i: Term(1 << i) for i in range(size)}
        self.true = self.false = 0

    def _merge(self, bits: Sequence[int], in_series: bool) -> int:
        first, *others = sorted(bits)
        if others:
            parts = [self.meanings[first], *map(self.meanings.pop, others)]
            self.meanings[first] = product(parts) if in_series else either(parts)
            if in_series:
                self.true |= union(others)
            else:
                self.false |= union(others)
        return first

    def merge_by_gates(self, system: System) -> None:
        """Merge the inputs of each independent "and" or "or" gate. This lists no sets."""
        size = len(system.names)
        bit_of = {i: 1 << i for i in range(size)}
        for number, module in enumerate(modules_of(system), size):
            bits = [bit_of[each] for each in module.inputs if each in bit_of]
            if bits and (module.is_and or (module.is_or and self._with_parallel)):
                first = self._merge(bits, in_series=module.is_and)
                if len(bits) == len(module.inputs):
                    bit_of[number] = first

    def merge_by_sets(self, sets: list[int]) -> None:
        while True:
            for group in series_classes(sets):
                self._merge(singles(group), in_series=True)
            if not self._with_parallel:
                return
            sets, before = [members & ~self.true for members in sets], self.false
            for bits in parallel_classes(sets).values():
                self._merge(bits, in_series=False)
            if self.false == before:
                return
            sets = with_false(sets, self.false)
