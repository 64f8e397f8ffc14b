"""Saves a fuzz failure as JSON for ``--replay``, or as a pytest case, and reads the JSON back.

The JSON has the lowest version that can hold the case. Version 1 has sets. Version 2 adds networks,
and targets that return sets. Version 3 adds fault trees, one-way links, failing nodes, ``--side``,
``--complement`` and ``--returns cuts``. Version 4 adds ``--longer-than`` and ``--terminals``.
"""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any

from sdpverify.errors import InputError
from sdpverify.formats.files import FilePath, located, read_json, write_json
from sdpverify.model.documents import Document, member, require_format
from sdpverify.model.probability import exact_probability
from sdpverify.registry import PART_KINDS
from sdpverify.targets import Command
from sdpverify.targets.snapshots import Snapshot
from sdpverify.targets.specs import Address
from sdpverify.targets.variants import Entrant

from .cases import Case, Failure, Gates, Tree
from .contract import Contract
from .harness import TargetUnderTest
from .networks import UNDIRECTED, GraphKind

COUNTEREXAMPLE_FORMATS = tuple(f"sdpverify-counterexample/{version}" for version in (1, 2, 3, 4))


def structure_json(case: Case) -> Document:
    """The case's network or tree."""
    if case.tree is not None:
        gates = {name: [kind, inputs] for name, (kind, inputs) in case.tree.gates.items()}
        return {"gates": gates, "top": case.tree.top}
    assert case.network is not None
    directed, failing, terminals = case.graph_kind
    kind: Document = {} if terminals == "two" else {"all_terminals": terminals == "all"}
    if directed or failing != "links":
        kind |= {"directed": directed, "failing": failing}
    return case.network._asdict() | {"links": list(map(list, case.network.links))} | kind


def failure_json(failure: Failure) -> Document:
    p, key = failure.case.p, {"graph": "network", "tree": "tree"}.get(failure.case.takes)
    return {
        "sets": failure.case.sets,
        **({} if key is None else {key: structure_json(failure.case)}),
        "p": p and {str(label): probability for label, probability in p.items()},
        "input": failure.case.input_kind,
        "kind": failure.kind,
        "message": failure.message,
        "witness": None if failure.witness is None else list(failure.witness),
        "terms": list(failure.terms),
        "errors": failure.errors,
    }


def failure_from_json(document: Document) -> Failure:
    witness = None if document["witness"] is None else tuple(document["witness"])
    details = (document["message"], witness, tuple(document["terms"]), document["errors"])
    return Failure(_case(document), document["kind"], *details)


def checked_case(sets: object, p: object = None) -> Case:
    if not isinstance(sets, list) or not all(
        isinstance(members, list) and all(type(each) is int and each > 0 for each in members)
        for members in sets
    ):
        raise InputError("the sets must be a list of lists of positive integers")
    return _with_probabilities(Case(sets), p)


def checked_graph_case(
    links: list[object], terminals: list[Any], p: object = None, kind: GraphKind = UNDIRECTED
) -> Case:
    pairs = [
        (link[0], link[1]) for link in links if isinstance(link, list | tuple) and len(link) == 2
    ]
    if len(pairs) < len(links) or any(type(node) is not int for link in pairs for node in link):
        raise InputError("the links must be a list of pairs of integers")
    if len(terminals) < 2 or any(type(node) is not int for node in terminals):
        raise InputError("the terminals must be two or more integers")
    kind.require_valid()
    network = kind.network(pairs, terminals)
    if set(network.terminals) != set(terminals):
        raise InputError("with all terminals, those must be just the nodes of the links")
    return _with_probabilities(Case.of_network(network, kind), p)


def checked_tree_case(given: object, top: object, p: object = None) -> Case:
    if not isinstance(given, dict) or not isinstance(top, str):
        raise InputError("the gates must be a dictionary, and the top a gate's name")
    gates: Gates = {}
    for name, gate in given.items():
        is_pair = (
            isinstance(gate, list | tuple) and len(gate) == 2 and isinstance(gate[1], list | tuple)
        )
        if not is_pair or not isinstance(name, str) or name.isdigit():
            raise InputError(
                f"the gate {name!r} must have a word for a name, and be (kind, inputs)"
            )
        if not all(x > 0 if type(x) is int else isinstance(x, str) and x in given for x in gate[1]):
            raise InputError(f"each input of {name!r} must be a gate or a positive integer")
        gates[name] = (gate[0], list(gate[1]))
    case = Case.of_tree(Tree(gates, top))
    if len(case.system().names) < len(case.labels):
        raise InputError(f"every gate must be under {top!r}")
    return _with_probabilities(case, p)


def _with_probabilities(case: Case, p: object) -> Case:
    if p is None:
        return case
    given = (
        {str(label): probability for label, probability in p.items()} if isinstance(p, dict) else {}
    )
    if any(str(label) not in given for label in case.labels):
        raise InputError("p must map each component to a probability")
    probabilities = {label: float(exact_probability(given[str(label)])) for label in case.labels}
    return replace(case, p=probabilities)


def _case(document: Document) -> Case:
    if "tree" in document:
        tree = member(document, "tree", dict)
        return checked_tree_case(tree.get("gates"), tree.get("top"), document.get("p"))
    if "network" not in document:
        return checked_case(member(document, "sets", list), document.get("p"))
    network = member(document, "network", dict)
    kind = GraphKind(network.get("directed", False), network.get("failing", "links"))
    if "terminals" in network:
        ends, is_all = member(network, "terminals", list), member(network, "all_terminals", bool)
        kind = kind._replace(terminals="all" if is_all else "some")
    else:
        ends = [member(network, "s", int), member(network, "t", int)]
    return checked_graph_case(member(network, "links", list), ends, document.get("p"), kind)


def save_counterexample(
    failure: Failure, target: str, seed: int, contract: Contract, rival: str | None, path: FilePath
) -> None:
    case, (returns, side, complement, _) = failure.case, contract
    asked: Document = {}
    whole_contract = {"returns": returns, "side": side, "complement": complement}
    if failure.kind == "longer":
        version, asked = 4, whole_contract | {"longer_than": rival}
    elif case.graph_kind.terminals != "two":
        version, asked = 4, whole_contract
    elif case.tree or case.graph_kind != UNDIRECTED or returns == "cuts" or side or complement:
        version, asked = 3, whole_contract
    elif case.network or returns == "sets":
        version, asked = 2, {"returns": returns}
    else:
        version = 1
    head = {"format": COUNTEREXAMPLE_FORMATS[version - 1], "target": target, "seed": seed}
    write_json(path, head | asked | failure_json(failure))


def read_counterexample(path: FilePath) -> tuple[Case, Contract, str | None]:
    """The case, the kind of answer expected, and any rival. The file's target is never run."""
    document = read_json(path)
    with located(path):
        if member(document, "format", str) not in COUNTEREXAMPLE_FORMATS:
            require_format(document, COUNTEREXAMPLE_FORMATS[-1])
        case, returns, side = _case(document), document.get("returns"), document.get("side")
        if side not in (None, "paths", "cuts"):
            raise InputError("'side' must be 'paths', 'cuts' or null")
        complement = "complement" in document and member(document, "complement", bool)
        rival = member(document, "longer_than", str) if "longer_than" in document else None
    if case.p is not None or returns not in ("sets", "cuts"):
        returns = "terms" if case.p is None else "probability"
    return case, Contract(returns, side, complement), rival


def _as_python(target: Entrant) -> str:
    """Python's words for the target, which find its files from any folder."""
    source, parts = target.spec.source, {part.kind: part.source for part in target.spec.parts}

    def located(source: object, name: str) -> str:
        if isinstance(source, Address) and source.place.endswith(".py"):
            return repr(f"{os.path.abspath(source.place)}:{source.attribute}")
        return name.rpartition(":")[2] if isinstance(source, Snapshot) else repr(name)

    if isinstance(source, Command):
        return f"Command({source.line!r}{', persistent=True' if source.persistent else ''})"
    words = [located(source, target.algorithm)]
    for key, text in target.own.items():
        words.append(f"{key}={located(parts.get(key), text) if key in PART_KINDS else text}")
    return f"Variant({', '.join(words)})" if target.own else words[0]


def pytest_case(failure: Failure, under_test: TargetUnderTest) -> str:
    case, contract, seconds = failure.case, under_test.contract, under_test.limits.seconds
    given = case.takes if case.graph_kind.terminals == "two" else "terminals"
    function = "assert_correct" if given == "sets" else f"assert_correct_on_{given}"
    target = _as_python(under_test.target)
    rival = _as_python(under_test.rival) if under_test.rival and failure.kind == "longer" else ""
    imports = f"from sdpverify.testing import {function}"
    classes = [
        c for c in ("Command", "Variant") if any(t.startswith(f"{c}(") for t in (target, rival))
    ]
    if classes:
        imports = f"from sdpverify import {', '.join(classes)}\n{imports}"
    keywords = {
        "tolerance": repr(contract.tolerance) if contract.returns == "probability" else None,
        "returns": f'"{contract.returns}"' if contract.wants_sets else None,
        "side": contract.side and f'"{contract.side}"',
        "complement": contract.complement,
        "directed": case.graph_kind.directed,
        "failing": '"nodes"' if case.graph_kind.failing == "nodes" else None,
        "no_longer_than": rival,
        "time": f"{seconds:g}" if failure.kind in ("crash", "hang", "memory") else None,
    }
    arguments = [target, *map(repr, case.arguments().values())]
    arguments += [f"{name}={value}" for name, value in keywords.items() if value]
    return f"{imports}\n\n\ndef test_counterexample():\n    {function}({', '.join(arguments)})\n"
