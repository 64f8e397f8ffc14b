"""A system's probability and its derivatives, worked out module by module.

A forward pass gives each module's probability from those of its inputs. A backward pass then gives
each component's Birnbaum importance by the chain rule: it is the module's own, times that of the
component within the module.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from math import prod
from operator import mul

from sdpverify.model.modules import Module
from sdpverify.oracle.bdd_measures import Weights
from sdpverify.oracle.diagram import Diagram

_ONE = Fraction(1)


def probability_of(modules: Sequence[Module], probabilities: Sequence[Fraction]) -> Fraction:
    """The probability that the last module is true, given that of each component."""
    known = list(probabilities)
    for module in modules:
        known.append(_solved(module, [known[i] for i in module.inputs]).probability)
    return known[-1]


def with_derivatives(
    modules: Sequence[Module], probabilities: Sequence[Fraction]
) -> tuple[Fraction, list[Fraction]]:
    """The probability that the last module is true, and its derivative by each component's."""
    known, within = list(probabilities), []
    for module in modules:
        solved = _solved(module, [known[i] for i in module.inputs])
        known.append(solved.probability)
        within.append(solved.derivatives())
    derivatives = [Fraction(0)] * (len(known) - 1) + [_ONE]
    for module, own in zip(reversed(modules), reversed(within), strict=True):
        of_module = derivatives.pop()
        for number, derivative in zip(module.inputs, own, strict=True):
            derivatives[number] += of_module * derivative
    return known[-1], derivatives


class _PlainGate:
    """An "and" multiplies its inputs' probabilities, and an "or" their complements."""

    def __init__(self, is_and: bool, inputs: Sequence[Fraction]) -> None:
        self._factors = list(inputs) if is_and else [1 - each for each in inputs]
        product = prod(self._factors, start=_ONE)
        self.probability = product if is_and else 1 - product

    def derivatives(self) -> list[Fraction]:
        before = accumulate(self._factors, mul, initial=_ONE)
        after = list(accumulate(reversed(self._factors), mul, initial=_ONE))
        return list(map(mul, before, after[-2::-1]))


def _solved(module: Module, inputs: Sequence[Fraction]) -> _PlainGate | Weights:
    if module.is_and or module.is_or:
        return _PlainGate(module.is_and, inputs)
    diagram = Diagram(module.system)
    return Weights.of_probabilities(diagram, diagram.root, inputs)
