"""Draws fault trees of several shapes. Each gate has at least two inputs, all different."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from random import Random

from .cases import Gates, Input, Tree


def _tree(
    rng: Random,
    gates: tuple[int, int],
    repeats: float = 0,
    shares: float = 0,
    votes: float = 0,
    depth: int = 4,
) -> Tree:
    """A random tree, with a number of gates in the range ``gates``.

    Each gate is an input of one of the ``depth`` gates before it. ``repeats`` is the probability
    that an event is one used earlier, ``shares`` that a gate takes one more later gate as an input,
    and ``votes`` that it is a k-out-of-n gate.
    """
    names = ["top", *(f"g{i}" for i in range(1, rng.randint(*gates)))]
    inputs: dict[str, list[Input]] = {name: [] for name in names}
    for place in range(1, len(names)):
        inputs[names[rng.randint(max(0, place - depth), place - 1)]].append(names[place])
    drawn: Gates = {}
    events = 0
    for place, (name, own) in enumerate(inputs.items()):
        if names[place + 1 :] and rng.random() < shares:
            own.append(rng.choice(names[place + 1 :]))
        is_vote = rng.random() < votes
        wanted = rng.randint(3, 4) if is_vote else rng.choice((2, 2, 3))
        for _ in range(2 * wanted):  # A repeated event may be one that the gate has already.
            if len(set(own)) < wanted:
                own.append(
                    rng.randint(1, events)
                    if events and rng.random() < repeats
                    else (events := events + 1)
                )
        while len(own := list(dict.fromkeys(own))) < wanted:
            own.append(events := events + 1)
        drawn[name] = (rng.randint(2, len(own) - 1) if is_vote else rng.choice(("and", "or")), own)
    return Tree(drawn, "top")


def _many_events(rng: Random) -> Tree:
    """A small tree with one wide gate under it, so that its cuts stay few enough to list."""
    tree = _tree(rng, (1, 3), repeats=0.3)
    first, name = tree.events[-1] + 1, rng.choice(list(tree.gates))
    tree.gates[name][1].append("wide")
    wide: Gates = {
        "wide": (rng.choice(("and", "or")), [*range(first, first + rng.randint(64, 90))])
    }
    return Tree(tree.gates | wide, tree.top)


TREE_SHAPES: dict[str, Callable[[Random], Tree]] = {
    "tiny": partial(_tree, gates=(1, 2), repeats=0.3),
    "small": partial(_tree, gates=(2, 5), repeats=0.3, shares=0.2),
    "nested": partial(_tree, gates=(3, 7)),
    "deep": partial(_tree, gates=(5, 9), repeats=0.3, depth=1),
    "repeated-events": partial(_tree, gates=(3, 8), repeats=0.6),
    "shared-gates": partial(_tree, gates=(4, 8), repeats=0.2, shares=0.7),
    "many-events": _many_events,
    "votes": partial(_tree, gates=(1, 3), votes=0.7),
    "shared-votes": partial(_tree, gates=(2, 5), repeats=0.5, shares=0.4, votes=0.5),
}
PLAIN_SHAPES = tuple(shape for shape in TREE_SHAPES if "votes" not in shape)


def reordered_tree(tree: Tree, rng: Random) -> Tree:
    """The tree with its gates, their names, and the inputs of each, shuffled."""
    names = dict(zip(tree.gates, rng.sample(list(tree.gates), len(tree.gates)), strict=True))
    tree = tree.renamed({event: event for event in tree.events}, names)
    gates = rng.sample(list(tree.gates.items()), len(tree.gates))
    return tree._replace(
        gates={name: (kind, rng.sample(own, len(own))) for name, (kind, own) in gates}
    )
