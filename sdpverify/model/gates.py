"""``from_gates``: builds a fault tree or a success tree from named gates."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from sdpverify.errors import InputError, suggestion

from .system import Gate, GateDag, Sense, System, natural_key

GateDefinition = tuple[str | int, Sequence[str]]


def from_gates(
    gates: Mapping[str, GateDefinition], top: str, sense: Sense = "cuts", *, name: str = "tree"
) -> System:
    """The fault tree or success tree under the gate ``top``.

    Parameters
    ----------
    gates : mapping of str to tuple
        A gate is ``("and", inputs)``, ``("or", inputs)`` or ``(k, inputs)`` for at least k. An
        input that is not itself a gate is a component.
    top : str
    sense : {"cuts", "paths"}
        ``cuts`` for a fault tree, ``paths`` for a success tree.
    name : str

    Examples
    --------
    >>> import sdpverify as sv
    >>> gates = {"top": ("or", ["power", "pumps"]), "pumps": (2, ["a", "b", "c"])}
    >>> sv.from_gates(gates, "top").names
    ('a', 'b', 'c', 'power')
    """
    if top not in gates:
        raise InputError(f"there is no gate {top!r}{suggestion(top, gates)}")
    below: dict[str, list[str]] = {}
    waiting = [top]
    while waiting:
        gate = waiting.pop()
        if gate not in below:
            below[gate] = [source for source in gates[gate][1] if source in gates]
            waiting += below[gate]
    try:
        order = list(TopologicalSorter(below).static_order())
    except CycleError as cycle:
        raise InputError("the gates form a cycle: " + " <- ".join(cycle.args[1])) from cycle
    events = {source for gate in order for source in gates[gate][1] if source not in gates}
    names = tuple(sorted(events, key=natural_key))
    position = {event: i for i, event in enumerate(names)}
    number = {gate: i for i, gate in enumerate(order)}
    built = tuple(
        Gate(
            _threshold(gate, *gates[gate]),
            tuple(position[source] for source in gates[gate][1] if source in position),
            tuple(number[source] for source in below[gate]),
        )
        for gate in order
    )
    # The readers start with a space each name that they make up for an inner formula.
    labels = tuple("" if str(gate).startswith(" ") else str(gate) for gate in order)
    return System(name, names, GateDag(built, labels), sense)


def _threshold(gate: str, kind: str | int, inputs: Sequence[str]) -> int:
    if isinstance(kind, int) and kind >= 0:
        return kind
    if kind not in ("and", "or"):
        raise InputError(f"gate {gate!r} must be 'and', 'or' or a count of votes, not {kind!r}")
    return len(inputs) if kind == "and" else 1
