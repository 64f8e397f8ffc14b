"""Lists the fault trees that are one step simpler than a given one, largest step first."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from .cases import Gates, Input, Tree

_FEW_EVENTS = 12


def simpler_trees(tree: Tree) -> Iterator[Tree]:
    """The simpler trees. In each, every gate is under the top and has two or more inputs."""
    return filter(None, map(_tidied, _moves(tree)))


def _moves(tree: Tree) -> Iterator[Tree]:
    gates, events = tree.gates, tree.events
    lower = [name for name in gates if name != tree.top]
    yield from (Tree(gates, name) for name in lower)
    yield from (_replaced(tree, name, events[-1] + 1) for name in lower)
    for name, (kind, inputs) in gates.items():
        half = len(inputs) // 2
        without_one = (inputs[:i] + inputs[i + 1 :] for i in range(len(inputs)))
        for kept in (inputs[:half], inputs[half:], *without_one):
            yield Tree(gates | {name: (kind, kept)}, tree.top)
        for simpler_kind in ("or", "and") if isinstance(kind, int) else ():
            yield Tree(gates | {name: (simpler_kind, inputs)}, tree.top)
    for name in lower:
        yield from (_replaced(tree, name, own) for own in (*gates[name][1], *events[:_FEW_EVENTS]))
    for kept_event, merged in combinations(events, 2) if len(events) <= _FEW_EVENTS else ():
        yield _replaced(tree, merged, kept_event)
    names = {tree.top: "top"} | {name: f"g{i}" for i, name in enumerate(lower, 1)}
    yield tree.renamed({event: i for i, event in enumerate(events, 1)}, names)
    in_order = {name: (kind, sorted(own, key=str)) for name, (kind, own) in sorted(gates.items())}
    yield Tree(in_order, tree.top)


def _replaced(tree: Tree, old: Input, new: Input) -> Tree:
    gates = {
        name: (kind, [new if each == old else each for each in inputs])
        for name, (kind, inputs) in tree.gates.items()
    }
    return Tree(gates, tree.top)


def _tidied(tree: Tree) -> Tree | None:
    """Drop repeated inputs, gates of one input and unused gates. None if no gate is left."""
    done: dict[Input, Input] = {}
    kept: Gates = {}

    def visited(item: Input) -> Input:
        if isinstance(item, str) and item not in done:
            kind, given = tree.gates[item]
            inputs = list(dict.fromkeys(map(visited, given)))
            done[item] = inputs[0] if len(inputs) == 1 else item
            if len(inputs) > 1:
                kept[item] = (
                    "and" if isinstance(kind, int) and kind >= len(inputs) else kind,
                    inputs,
                )
        return done.get(item, item)

    top = visited(tree.top)
    if not isinstance(top, str):
        return None
    return Tree({name: kept[name] for name in tree.gates if name in kept}, top)
