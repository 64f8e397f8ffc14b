"""Checks a lower bound on the number of terms that is proved by a minor's signed domination.

Theorem. Fix some components as true and some as false, and write what is left of the system as its
polynomial in the probabilities of the free ones. The coefficient of the product of them all is the
minor's *signed domination*. Every disjoint form has at least as many terms as its absolute value.

Proof. Disjoint terms add up to the system, so their coefficients add up to its own. What is left of
a term is a constant, or a formula that names each component at most once. Its coefficient is 0 if
it lacks a free name. Otherwise it is 1 or -1, since a name has 1, "and" multiplies two of them, and
"not" changes the sign.

The name is from Satyanarayana and Prabhakar (1978).
"""

from __future__ import annotations

from collections import Counter

from sdpverify.oracle.diagram import Diagram, Node


def signed_domination(diagram: Diagram, true: int, free: int) -> int:
    """That of the minor in which all other components are false, in one pass down the BDD.

    A function is (1 - p) low + p high, so the coefficient of a free component's p is high - low.
    """
    multiples: dict[Node, int] = {diagram.root: 1}
    for component in diagram.order:
        bit = 1 << component
        of_low, of_high = (-1, 1) if free & bit else (0, 1) if true & bit else (1, 0)
        below: Counter[Node] = Counter()
        for node, multiple in multiples.items():
            low = high = node  # Unless the node tests this component.
            if node not in (diagram.true, diagram.false):
                tested, *branches = diagram.branches(node)
                if tested == component:
                    low, high = branches
            below[low] += of_low * multiple
            below[high] += of_high * multiple
        multiples = {node: multiple for node, multiple in below.items() if multiple}
    return multiples.get(diagram.true, 0)
