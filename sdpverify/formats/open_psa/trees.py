"""Builds a coherent fault tree from the gates of an Open-PSA model."""

from __future__ import annotations

from dataclasses import replace
from graphlib import CycleError

from sdpverify.errors import InputError, suggestion
from sdpverify.model.gates import GateDefinition, from_gates
from sdpverify.model.probability import exact_number
from sdpverify.model.system import System

from ..diagnostics import Diagnostics, counted, some
from ..options import ReadOptions
from ..xml_tree import Element
from .expressions import truth
from .names import Definition, Model, Scope
from .probabilities import probabilities

_REFERENCES = ("event", "gate", "basic-event", "house-event")
_NON_COHERENT = ("not", "xor", "iff", "nand", "nor", "imply", "cardinality")
# No name read from a file starts with a space.
_CONSTANTS = {True: " true", False: " false"}


def parse_open_psa(
    root: Element, name: str, options: ReadOptions, diagnostics: Diagnostics
) -> System:
    model = Model(root, options.dialect, diagnostics)
    top = _top_gate(model, options.top)
    diagnostics.layout = f"an Open-PSA fault tree under {model.label(top)!r}"
    tree = _Tree(model, top)
    try:
        system = from_gates(tree.gates, model.label(top), name=name)
    except InputError as error:
        in_cycle = error.__cause__.args[1] if isinstance(error.__cause__, CycleError) else ()
        elements = {model.label(event): event.element for event in model.events}
        found = (elements[gate] for gate in in_cycle if gate in elements)
        element = next(found, top.element)
        raise InputError(error.cause, element.file, element.line) from None
    if tree.undefined:
        listed = f"{counted(len(tree.undefined), 'name')} ({some(sorted(tree.undefined))})"
        diagnostics.notices.append(f"{listed}: not defined, and taken as basic events; see --with")
    failure, unevaluated = probabilities(tree.basic_events, model, options, diagnostics)
    return replace(system, failure=failure, unevaluated=unevaluated)


def _top_gate(model: Model, wanted: str | None) -> Definition:
    gates = [event for event in model.events if event.kind == "gate"]
    if wanted is not None:
        found = model.find(wanted, ()) or model.find(model.private.get(wanted, ""), ())
        if found is None or found.kind != "gate":
            hint = suggestion(wanted, map(model.label, gates))
            raise InputError(f"there is no gate {wanted!r}{hint}")
        return found
    used = {
        model.find(reference.need("name"), gate.scope)
        for gate in gates
        for tag in ("gate", "event")
        for reference in gate.element.descendants(tag)
    }
    tops = [gate for gate in gates if gate not in used]
    if len(tops) > 1:
        listed = ", ".join(map(model.label, tops[:8]))
        raise InputError(f"it has {len(tops)} top gates ({listed}); choose one with --top")
    if not gates:
        raise InputError("it defines no gate")
    if not tops:  # Every gate is used, so walking up from any one must come round again.
        raise gates[0].element.error(f"{gates[0].name!r} is in or under a cycle of gates")
    return tops[0]


class _Tree:
    """The gates under the top one, each nested formula made a gate of its own."""

    def __init__(self, model: Model, top: Definition) -> None:
        self._model, self._waiting = model, [top]
        self.gates: dict[str, GateDefinition] = {
            _CONSTANTS[True]: (0, ()),
            _CONSTANTS[False]: (1, ()),
        }
        self.basic_events: dict[str, Definition] = {}
        self.undefined: set[str] = set()
        while self._waiting:
            gate = self._waiting.pop()
            if model.label(gate) not in self.gates:
                body = gate.body()
                if body is None:
                    raise gate.element.error(f"{gate.name!r} has no formula")
                try:
                    self.gates[model.label(gate)] = self._gate(body, gate.scope)
                except InputError as error:
                    cause = f"{error.cause} (in gate {gate.name!r})"
                    raise InputError(cause, error.file, error.line) from None

    def _gate(self, formula: Element, scope: Scope) -> GateDefinition:
        if formula.tag in (*_REFERENCES, "constant", "not"):
            return 1, [self._input(formula, scope)]
        count = len(formula.children)
        unbounded = formula.tag == "cardinality" and _count(formula, "max") >= count
        if formula.tag in _NON_COHERENT and not unbounded:
            raise formula.error("makes the tree non-coherent, which is not supported")
        if formula.tag not in ("and", "or", "atleast", "cardinality"):
            raise formula.error("is not supported")
        if not count:
            raise formula.error("has no inputs")
        inputs = [self._input(child, scope) for child in formula.children]
        if formula.tag in ("and", "or"):
            return formula.tag, inputs
        if _count(formula, "min") > count:
            raise formula.error(f"asks for {_count(formula, 'min')} of only {count} inputs")
        return _count(formula, "min"), inputs

    def _input(self, formula: Element, scope: Scope) -> str:
        if formula.tag == "constant":
            return _CONSTANTS[truth(formula)]
        if formula.tag in _REFERENCES:
            return self._reference(formula, scope)
        if formula.tag == "not":  # Coherent only over a house event or a constant.
            inner = [self._input(child, scope) for child in formula.children]
            if inner not in ([_CONSTANTS[True]], [_CONSTANTS[False]]):
                raise formula.error("makes the tree non-coherent, which is not supported")
            return _CONSTANTS[inner == [_CONSTANTS[False]]]
        definition = self._gate(formula, scope)
        name = f" <{formula.tag}>{len(self.gates)}"
        self.gates[name] = definition
        return name

    def _reference(self, reference: Element, scope: Scope) -> str:
        name = reference.need("name")
        kind = reference.tag
        if kind == "event":
            kind = reference.attributes.get("type", "").strip() or kind
        event = self._model.find(name, scope)
        group = self._model.common_causes.get(name.rpartition(".")[2])
        if group is not None and (event is None or event.kind == "basic-event"):
            raise group.error(f"holds {name!r}, but events must be independent")
        if event is None:
            if path := self._model.private.get(name):
                raise reference.error(f"{name!r} is private to another container; write {path!r}")
            if kind not in ("event", "basic-event"):
                raise reference.error(f"{name!r} is not defined; give further files by --with")
            self.undefined.add(name)
            return name
        if kind not in ("event", event.kind):
            raise reference.error(f"{name!r} is defined as a {event.kind}")
        if event.kind == "house-event":
            body = event.body()
            return _CONSTANTS[body is not None and truth(body)]
        if event.kind == "gate":
            self._waiting.append(event)
        else:
            self.basic_events[self._model.label(event)] = event
        return self._model.label(event)


def _count(formula: Element, attribute: str) -> int:
    with formula.place():
        value = exact_number(formula.need(attribute))
    if value < 0 or value.denominator != 1:
        raise formula.error(f"needs a whole number for {attribute!r}")
    return int(value)
