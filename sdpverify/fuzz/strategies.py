"""Hypothesis strategies for random set families, networks, fault trees and probabilities.

They use the fuzzer's generators. Users import them from ``sdpverify.testing``.
"""

from __future__ import annotations

from functools import partial
from random import Random
from typing import Literal, overload

from hypothesis import strategies as st

from sdpverify.model.numbered_sets import Sets, components

from .cases import Tree
from .graph_shapes import drawn_network, graph_shapes, reordered, shuffled
from .networks import AnyNetwork, Failing, GraphKind, Network, TerminalNetwork, Terminals
from .plan import require_shapes
from .set_shapes import SET_SHAPES, random_probabilities, with_redundancy
from .tree_shapes import PLAIN_SHAPES, TREE_SHAPES, reordered_tree


def _randoms() -> st.SearchStrategy[Random]:
    """Random generators whose every choice is made by Hypothesis, which can then shrink it."""
    return st.randoms(use_true_random=False)


def set_families(*shapes: str, non_minimal: bool = False) -> st.SearchStrategy[Sets]:
    """A Hypothesis strategy for families of sets of positive integers.

    Parameters
    ----------
    *shapes : str
        The fuzzer's shapes to draw, such as ``small`` or ``voting``; by default all.
    non_minimal : bool
        The families are minimal, unless this adds duplicates and supersets.

    Examples
    --------
    >>> from hypothesis import given, settings
    >>> from sdpverify.testing import set_families
    >>> @settings(max_examples=5, deadline=None)
    ... @given(set_families("small"))
    ... def test_no_set_holds_another(sets):
    ...     assert not any(set(one) < set(other) for one in sets for other in sets)
    >>> test_no_set_holds_another()
    """
    require_shapes(shapes, SET_SHAPES)

    def drawn(shape: str, rng: Random) -> Sets:
        sets = SET_SHAPES[shape](rng)
        return with_redundancy(sets, rng) if non_minimal else sets

    return st.one_of([_randoms().map(partial(drawn, shape)) for shape in shapes or SET_SHAPES])


@overload
def networks(
    *shapes: str,
    simple: bool = False,
    directed: bool = False,
    acyclic: bool = False,
    failing: Failing = "links",
    terminals: Literal["two"] = "two",
) -> st.SearchStrategy[Network]: ...


@overload
def networks(
    *shapes: str,
    simple: bool = False,
    directed: bool = False,
    acyclic: bool = False,
    failing: Failing = "links",
    terminals: Literal["some", "all"],
) -> st.SearchStrategy[TerminalNetwork]: ...


def networks(
    *shapes: str,
    simple: bool = False,
    directed: bool = False,
    acyclic: bool = False,
    failing: Failing = "links",
    terminals: Terminals = "two",
) -> st.SearchStrategy[AnyNetwork]:
    """A Hypothesis strategy for connected networks ``(links, s, t)`` on the nodes 1 to n.

    Parameters
    ----------
    *shapes : str
        The fuzzer's shapes to draw, such as ``tiny`` or ``grid``; by default all.
    simple : bool
        A simple network has no parallel links.
    directed, acyclic, failing
        As in ``fuzz_target``.
    terminals : {"two", "some", "all"}
        With ``some`` or ``all``, a network is ``(links, terminals)``.

    Examples
    --------
    >>> from hypothesis import given, settings
    >>> from sdpverify.testing import networks
    >>> @settings(max_examples=5, deadline=None)
    ... @given(networks("tiny", simple=True))
    ... def test_no_parallel_links(network):
    ...     links, s, t = network
    ...     assert len(set(map(frozenset, links))) == len(links)
    >>> test_no_parallel_links()
    """
    kind = GraphKind(bool(directed or acyclic), failing, terminals)
    kind.require_valid()
    require_shapes(shapes, offered := graph_shapes(kind, simple))

    def drawn(shape: str, rng: Random) -> AnyNetwork:
        network = drawn_network(shape, rng, kind, acyclic)
        if not (seed := rng.randint(0, 2**16)):  # Hypothesis shrinks towards 0: no shuffle.
            return network
        network = network.renamed(shuffled(network.nodes, Random(seed)))
        network, order = reordered(network, Random(seed), kind)
        return kind.network([network.links[number - 1] for number in order], network.terminals)

    return st.one_of([_randoms().map(partial(drawn, shape)) for shape in shapes or offered])


def fault_trees(*shapes: str, voting: bool = False) -> st.SearchStrategy[Tree]:
    """A Hypothesis strategy for fault trees ``(gates, top)``, whose events are positive integers.

    Parameters
    ----------
    *shapes : str
        The fuzzer's shapes to draw, such as ``nested`` or ``shared-gates``; by default all.
    voting : bool
        Whether a gate may be k-out-of-n, beside "and" and "or".

    Examples
    --------
    >>> from hypothesis import given, settings
    >>> from sdpverify.testing import fault_trees
    >>> @settings(max_examples=5, deadline=None)
    ... @given(fault_trees("small"))
    ... def test_the_top_is_a_gate(tree):
    ...     gates, top = tree
    ...     assert gates[top][0] in ("and", "or")
    >>> test_the_top_is_a_gate()
    """
    offered = TREE_SHAPES if voting else PLAIN_SHAPES
    require_shapes(shapes, offered)

    def drawn(shape: str, rng: Random) -> Tree:
        tree, seed = TREE_SHAPES[shape](rng), rng.randint(0, 2**16)
        return reordered_tree(tree, Random(seed)) if seed else tree

    return st.one_of([_randoms().map(partial(drawn, shape)) for shape in shapes or offered])


def probabilities(
    sets: Sets | AnyNetwork | Tree, failing: Failing = "links"
) -> st.SearchStrategy[dict[int, float]]:
    """A Hypothesis strategy for a probability for each component: unequal, and often extreme.

    Parameters
    ----------
    sets : family of sets, network or tree
        As drawn by ``set_families``, ``networks`` or ``fault_trees``.
    failing : {"links", "nodes"}
        A network's components.

    Examples
    --------
    >>> from hypothesis import given, settings
    >>> from sdpverify.testing import probabilities
    >>> @settings(max_examples=5, deadline=None)
    ... @given(probabilities([[1, 2], [5]]))
    ... def test_each_has_a_probability(p):
    ...     assert sorted(p) == [1, 2, 5] and all(0 <= each <= 1 for each in p.values())
    >>> test_each_has_a_probability()
    """
    if isinstance(sets, AnyNetwork):
        labels = GraphKind(failing=failing).labels(sets)
    else:
        labels = sets.events if isinstance(sets, Tree) else components(sets)
    return _randoms().map(partial(random_probabilities, labels))
