"""Draws a fault tree or a success tree from the top down, in the symbols of IEC 61025.

A gate that feeds several others is drawn once, and is a transfer triangle elsewhere. So is a gate
for which there is no room; it may then head a further drawing. Gates get their room level by level,
and those that have failed first.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterator
from typing import NamedTuple

from markupsafe import Markup

from sdpverify.model.system import GateDag, System

from .svg import INK, PALE_RED, RED, Drawing, element, label, label_width, path

_BOX, _SYMBOL, _LEVEL = 20, 26, 76
"""Heights: of a gate's name, of its symbol, and from one gate's top to the next one's."""
_ROW, _RADIUS, _GAP, _INDENT = 20, 7, 14, 28
_WIDEST_UNSTACKED = 700
"""In a wider tree, each gate's events are stacked in a column."""
_MOST_OPENED, _MOST_TRIES = 400, 800
_AND = "M{}v-13a13 13 0 0 1 26 0v13z"
_OR = "M{}q0 -18 13 -26q13 8 13 26q-13 -9 -26 0z"
_PLAIN: dict[str, object] = {"fill": "#fff", "stroke": INK}
_FAILED: dict[str, object] = {
    "fill": PALE_RED,
    "stroke": RED,
    "stroke_width": 2.5,
    "class_": "down",
}
_LEAF_SHAPES = {"transfer": "M{}m0 -8l8 15h-16z", "constant": "M{}m0 -8l7 6v9h-14v-9z"}


class _Leaf(NamedTuple):
    """``shape`` is event, transfer or constant, or empty for a count of what is left out."""

    name: str
    shape: str
    failed: bool = False


class _Column(NamedTuple):
    """Leaves that hang from one line. A single one has its name below it, unless ``stacked``."""

    leaves: list[_Leaf]
    stacked: bool
    width: float
    height: float


class _Branch(NamedTuple):
    gate: int
    name: str
    inputs: list[_Branch | _Column]
    width: float
    height: float


class _Tree:
    def __init__(self, system: System, dag: GateDag, failed: Collection[str] | None) -> None:
        self.gates, self._events = dag.gates, system.names
        self.opened: list[int] = []
        self._names = dag.names or [""] * len(dag.gates)
        self.top = len(dag.gates) - 1
        threshold, components, gates = dag.gates[-1]
        if (threshold, components, len(gates), self._names[-1]) == (1, (), 1, ""):
            self.opened, self.top = [self.top], gates[0]  # A reader's own gate over the top one.
        self._event_failed = [name in (failed or ()) for name in system.names]
        self.gate_failed: list[bool] = []
        for threshold, components, gates in dag.gates:
            votes = [self._event_failed[i] for i in components]
            votes += [self.gate_failed[gate] for gate in gates]
            needed = threshold if system.sense == "cuts" else len(votes) - threshold + 1
            self.gate_failed.append(failed is not None and sum(votes) >= needed)

    def fitted(self, top: int, room: complex) -> _Branch:
        """As much of the tree under a gate as has room, less the gates that are open elsewhere."""
        most_leaves, parents = int(room.imag / 2 / _ROW), {top: top}
        waiting = deque((below, top) for below in self.gates[top].gates)
        for _ in range(_MOST_TRIES):
            if not waiting or len(self.opened) + len(parents) >= _MOST_OPENED:
                break
            gate, parent = next((each for each in waiting if self.gate_failed[each[0]]), waiting[0])
            waiting.remove((gate, parent))
            if gate not in parents and gate not in self.opened and self.has_inputs(gate):
                trial = self._branch(top, parents | {gate: parent}, most_leaves)
                if trial.width <= room.real and trial.height <= room.imag:
                    parents[gate] = parent
                    waiting += [(below, gate) for below in self.gates[gate].gates]
        self.opened += parents
        spread = self._branch(top, parents, None)
        is_narrow = spread.width <= _WIDEST_UNSTACKED
        return spread if is_narrow else self._branch(top, parents, most_leaves)

    def next_top(self) -> int | None:
        """The first gate that so far stands only as a triangle."""
        inputs = (below for gate in self.opened for below in self.gates[gate].gates)
        return next((g for g in inputs if self.has_inputs(g) and g not in self.opened), None)

    def has_inputs(self, gate: int) -> bool:
        return bool(self.gates[gate].components or self.gates[gate].gates)

    def _branch(self, gate: int, parents: dict[int, int], most_stacked: int | None) -> _Branch:
        """The layout under a gate. Each gate is open only under its entry in ``parents``."""
        _, components, gates = self.gates[gate]
        opened = [below for below in dict.fromkeys(gates) if parents.get(below) == gate]
        closed = list(gates)
        for below in opened:
            closed.remove(below)
        leaves = [_Leaf(self._events[i], "event", self._event_failed[i]) for i in components]
        leaves += map(self._closed, closed)
        inputs: list[_Branch | _Column] = [*_columns(leaves, most_stacked)]
        inputs += [self._branch(below, parents, most_stacked) for below in opened]
        is_continued = parents[gate] == gate and gate != self.top
        name = self._transfer_name(gate) if is_continued else self._names[gate]
        width = max(sum(each.width for each in inputs), _box_width(name) + _GAP)
        return _Branch(
            gate, name, inputs, width, _LEVEL + max((e.height for e in inputs), default=0)
        )

    def _transfer_name(self, gate: int) -> str:
        return self._names[gate] or f"(gate {gate + 1})"

    def _closed(self, gate: int) -> _Leaf:
        if self.has_inputs(gate):
            return _Leaf(self._transfer_name(gate), "transfer", self.gate_failed[gate])
        value = "false" if self.gates[gate].threshold else "true"
        return _Leaf(value, "constant", self.gate_failed[gate])


def _box_width(name: str) -> float:
    return max(label_width(name) + 10, _SYMBOL)


def _columns(leaves: list[_Leaf], most_stacked: int | None) -> list[_Column]:
    if most_stacked is None:
        return [_Column([leaf], False, _box_width(leaf.name), 2 * _ROW) for leaf in leaves]
    if len(leaves) > most_stacked:
        leaves = sorted(leaves, key=lambda leaf: not leaf.failed)
        shown, rest = leaves[: most_stacked - 1], leaves[most_stacked - 1 :]
        failed = sum(leaf.failed for leaf in rest)
        leaves = [
            *shown,
            _Leaf(f"and {len(rest):,} more" + f", {failed:,} failed" * bool(failed), ""),
        ]
    width = max((label_width(leaf.name) for leaf in leaves), default=0) + _INDENT + _GAP
    return [_Column(leaves, True, width, _ROW * len(leaves))] if leaves else []


def tree_drawing(
    system: System, dag: GateDag, failed: Collection[str] | None, room: complex, most_parts: int
) -> Drawing:
    """``room`` has the most width and height of one part. The parts after the first continue it."""
    tree, parts = _Tree(system, dag, failed), list[Drawing]()
    gate: int | None = tree.top
    while gate is not None and len(parts) < most_parts and len(tree.opened) < _MOST_OPENED:
        top = tree.fitted(gate, room)
        shapes = list(_branch_shapes(tree, top, complex(_GAP / 2, _GAP / 2)))
        parts.append(Drawing(top.name, top.width + _GAP, top.height + _GAP, shapes))
        gate = tree.next_top()
    caption = [
        "A fault tree." if system.sense == "cuts" else "A success tree.",
        "Gates with a flat base are AND, with a curved base OR, and k/n is at least k of n.",
        "Circles are basic events, and a triangle stands for the gate that it names.",
    ]
    if gate is not None:
        total = sum(map(tree.has_inputs, range(len(dag.gates))))
        caption.append(f"There is room for only {len(tree.opened):,} of its {total:,} gates.")
    if failed is not None:
        caption.append("What has failed is red, with a heavy outline.")
    return parts[0]._replace(caption=" ".join(caption), continued=parts[1:])


def _branch_shapes(tree: _Tree, branch: _Branch, corner: complex) -> Iterator[Markup]:
    top = corner + branch.width / 2
    bus = top + (_LEVEL - 12) * 1j
    left = corner + (branch.width - sum(each.width for each in branch.inputs)) / 2 + _LEVEL * 1j
    joints = [bus.real]
    for each in branch.inputs:
        is_stack = isinstance(each, _Column) and each.stacked
        entry = left + (_GAP / 2 if is_stack else each.width / 2)
        joints.append(entry.real)
        yield path("M{}v-12", entry)
        if isinstance(each, _Column):
            yield from _column_shapes(each, entry)
        else:
            yield from _branch_shapes(tree, each, left)
        left += each.width
    ends = (complex(x, bus.imag) for x in (min(joints), max(joints)))
    yield path("M{}L{}M{}L{}", top, bus, *ends)
    yield _gate_shape(tree, branch.gate, branch.name, top)


def _gate_shape(tree: _Tree, gate: int, name: str, top: complex) -> Markup:
    threshold, components, gates = tree.gates[gate]
    count = len(components) + len(gates)
    style, base = _FAILED if tree.gate_failed[gate] else _PLAIN, top + (_BOX + 6 + _SYMBOL) * 1j
    parts = []
    if name:
        width = _box_width(name)
        box = {"x": top.real - width / 2, "y": top.imag, "width": width, "height": _BOX}
        parts += [element("rect", **box, **style), label(name, top + _BOX / 2 * 1j)]
    if (threshold, count) != (1, 1):  # A gate with one input just passes it on.
        parts.append(path(_AND if threshold == count else _OR, base - _SYMBOL / 2, **style))
    if threshold not in (1, count) or not count:
        parts.append(label(f"{threshold}/{count}", base + complex(_SYMBOL / 2 + 2, -12), "start"))
    return element("g", *parts, class_="gate")


def _column_shapes(column: _Column, entry: complex) -> Iterator[Markup]:
    if not column.stacked:
        yield _leaf_shape(column.leaves[0], entry + _RADIUS * 1j, 17j, "middle")
        return
    for row, leaf in enumerate(column.leaves):
        joint = entry + (_RADIUS + row * _ROW) * 1j
        yield path("M{}L{}h14", joint - (_ROW if row else _RADIUS) * 1j, joint)
        yield _leaf_shape(leaf, joint + 14, _RADIUS + 4, "start")


def _leaf_shape(leaf: _Leaf, centre: complex, to_name: complex, anchor: str) -> Markup:
    style, parts = _FAILED if leaf.failed else _PLAIN, []
    if leaf.shape == "event":
        parts.append(element("circle", cx=centre.real, cy=centre.imag, r=_RADIUS, **style))
    elif leaf.shape:
        parts.append(path(_LEAF_SHAPES[leaf.shape], centre, **style))
    name = label(leaf.name, centre + to_name, anchor, fill=RED if leaf.failed else INK)
    return element("g", *parts, name, class_=leaf.shape or None)
