"""Builds the systems that have a size in their name, such as ``ladder-5`` and ``2-out-of-3``."""

from __future__ import annotations

from itertools import combinations

from sdpverify.model.gates import from_gates
from sdpverify.model.networks import from_edges
from sdpverify.model.system import System, from_sets


def grid(rows: int, columns: int) -> System:
    """Terminals at diagonally opposite corners; links are numbered column by column."""
    edges = []
    for c in range(columns):
        edges += [(f"r{r}c{c}", f"r{r + 1}c{c}") for r in range(rows - 1)]
        edges += [(f"r{r}c{c}", f"r{r}c{c + 1}") for r in range(rows) if c + 1 < columns]
    return from_edges(edges, ["r0c0", f"r{rows - 1}c{columns - 1}"])


def ladder(squares: int) -> System:
    return grid(2, squares + 1)


def complete(nodes: int) -> System:
    return from_edges(combinations([f"n{i + 1}" for i in range(nodes)], 2), ["n1", f"n{nodes}"])


def k_out_of_n(k: int, n: int) -> System:
    return from_gates({"vote": (k, [f"x{i + 1}" for i in range(n)])}, "vote", "paths")


def consecutive(k: int, n: int) -> System:
    return from_sets(([f"x{i + j + 1}" for j in range(k)] for i in range(n - k + 1)), "cuts")


def disjoint(count: int, size: int) -> System:
    return from_sets([f"x{i * size + j + 1}" for j in range(size)] for i in range(count))


def _copies(rounds: list[str], count: int) -> System:
    """``count`` copies of a family, each copy on its own components.

    Each string in ``rounds`` lists some of the sets. Those of the first string come first, for all
    copies, then those of the second, and so on.
    """
    return from_sets(
        [f"{letter}{copy + 1}" for letter in letters]
        for sets in rounds
        for copy in range(count)
        for letters in sets.split()
    )


def example_2_2(count: int) -> System:
    return _copies(["abc def", "abdf acde"], count)


def example_2_2_mixed(count: int) -> System:
    return _copies(["abc abdf def acde"], count)


def example_6_2(count: int) -> System:
    return _copies(["abc chi", "defg"], count)


def example_6_2_mixed(count: int) -> System:
    return _copies(["abc", "defg", "chi"], count)


def chain(count: int) -> System:
    names = [f"{letter}{copy + 1}" for copy in range(count) for letter in "abcdef"]
    spans = [span for i in range(0, len(names), 3) for span in ((i, i + 3), (i + 1, i + 5))]
    return from_sets(names[start:end] for start, end in spans[:-1])


def vertex_stars(n: int) -> System:
    """The components are the edges of a complete graph, and a path is all edges at one vertex."""
    vertices = range(1, n + 1)
    return from_sets([f"e{min(i, j)}_{max(i, j)}" for i in vertices if i != j] for j in vertices)
