"""BT-03, the GSDP algorithm of Balan (2003), Appendix A with equation 25.

The source is "An enhanced approach to network reliability using Boolean algebra" (honors thesis,
Lafayette College). Methods are named after its subroutines.

It splits the system into independent parts in parallel and in series. A part that does not split
goes set by set, and the earlier sets are negated by inverting them and recursing.

Left open by the source: Parallel_Division starts from the first product, and every level of the
recursion uses the order ``size+entangled``. A set's remainders are the other sets of no greater
size, less its members. Within a size, those with most overlapping minimal remainders go first.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from sdpverify.model.algorithm import Algorithm, Problem
from sdpverify.model.bits import indices, mask_of, union
from sdpverify.model.families import absorbed, independent_parts, inverted, series_classes
from sdpverify.model.terms import Term, either, negation, product, substituted


class _Bt03:
    def __init__(self, order: Callable[[Sequence[int]], list[int]]) -> None:
        self._order = order
        self._cutsets: dict[frozenset[int], list[Term]] = {}

    def pathset(self, paths: Sequence[int]) -> list[Term]:
        if sum(map(int.bit_count, paths)) == union(paths).bit_count():
            return [either(map(Term, paths))]
        top, bottom = _parallel_division(paths)
        top_terms = self._parallel_free_pathset(top)
        if not bottom:
            return top_terms
        bottom_terms = self.pathset(bottom)
        if len(top_terms) == len(bottom_terms) == 1:
            return [either(top_terms + bottom_terms)]
        if len(bottom_terms) < len(top_terms):
            top, top_terms, bottom_terms = bottom, bottom_terms, top_terms
        top_fails = [negation(top_terms[0])] if len(top_terms) == 1 else self._cutset(top)
        return top_terms + _distributed(top_fails, bottom_terms)

    def _parallel_free_pathset(self, paths: Sequence[int]) -> list[Term]:
        top, bottom = _parallel_division(inverted(paths))
        if not bottom:
            return self._canonical_pathset(paths)
        return _distributed(self.pathset(inverted(top)), self.pathset(inverted(bottom)))

    def _canonical_pathset(self, paths: Sequence[int]) -> list[Term]:
        if len(paths) == 1:
            return [Term(paths[0])]
        first, second, *_ = paths = self._order(paths)
        differing = either([Term(first & ~second), Term(second & ~first)])
        terms = [product([Term(first & second), differing])]  # Equation 25.
        for count, path in enumerate(paths[2:], 2):  # Get_Di_Formula.
            complements = absorbed(earlier & ~path for earlier in paths[:count])
            terms += _distributed([Term(path)], self._cutset(complements))
        return terms

    def _cutset(self, cuts: Sequence[int]) -> list[Term]:
        key = frozenset(cuts)
        if key not in self._cutsets:
            cuts, first = _contracted(cuts)
            paths, second = _contracted(inverted(cuts))
            meaning = [product(negation(Term(first[i])) for i in indices(each)) for each in second]
            self._cutsets[key] = [substituted(term, meaning) for term in self.pathset(paths)]
        return self._cutsets[key]


def _parallel_division(sets: Sequence[int]) -> tuple[list[int], list[int]]:
    top, *others = independent_parts(sets)
    return top, [members for part in others for members in part]


def _contracted(sets: Sequence[int]) -> tuple[list[int], list[int]]:
    """The sets over one new variable per series class, and the classes."""
    classes = series_classes(sets)
    return [mask_of(i for i, each in enumerate(classes) if each & s) for s in sets], classes


def _distributed(left: Sequence[Term], right: Sequence[Term]) -> list[Term]:
    return [product((one, other)) for one in left for other in right]


def generate(problem: Problem) -> Iterator[Term]:
    order = problem.order
    assert order is not None
    if problem.sets:
        yield from _Bt03(lambda sets: order(sets, problem.seed)).pathset(problem.sets)


ALGORITHM = Algorithm("bt03", "gsdp", "Balan 2003", generate, order="size+entangled")
