"""Failures as JSON, as files and as pytest cases."""

from __future__ import annotations

import os

from sdpverify import targets
from sdpverify.errors import InputError
from sdpverify.formats.files import FilePath, located, read_json, write_json
from sdpverify.model.documents import Document, member, require_format
from sdpverify.model.probability import exact_probability

from .cases import Case, Failure, components

COUNTEREXAMPLE_FORMAT = "sdpverify-counterexample/1"


def failure_json(failure: Failure) -> Document:
    p = failure.case.p
    return {
        "sets": failure.case.sets,
        "p": p and {str(label): chance for label, chance in p.items()},
        "input": failure.case.input_kind,
        "kind": failure.kind,
        "message": failure.message,
        "witness": None if failure.witness is None else list(failure.witness),
        "terms": list(failure.terms),
    }


def failure_from_json(document: Document) -> Failure:
    witness = None if document["witness"] is None else tuple(document["witness"])
    terms = tuple(document["terms"])
    return Failure(_case(document), document["kind"], document["message"], witness, terms)


def checked_case(sets: object, p: object = None) -> Case:
    if not isinstance(sets, list) or not all(
        isinstance(members, list) and all(type(each) is int and each > 0 for each in members)
        for members in sets
    ):
        raise InputError("the sets must be a list of lists of positive integers")
    if p is None:
        return Case(sets)
    chances = {str(label): chance for label, chance in p.items()} if isinstance(p, dict) else {}
    if any(str(label) not in chances for label in components(sets)):
        raise InputError("p must map each component to a probability")
    return Case(sets, {i: float(exact_probability(chances[str(i)])) for i in components(sets)})


def _case(document: Document) -> Case:
    return checked_case(member(document, "sets", list), document.get("p"))


def save_counterexample(failure: Failure, target: str, seed: int, path: FilePath) -> None:
    head = {"format": COUNTEREXAMPLE_FORMAT, "target": target, "seed": seed}
    write_json(path, head | failure_json(failure))


def read_counterexample(path: FilePath) -> Case:
    """The case alone. The target that the file names is a record, and is never run from it."""
    document = read_json(path)
    with located(path):
        require_format(document, COUNTEREXAMPLE_FORMAT)
        return _case(document)


def pytest_case(failure: Failure, target: targets.Target, seconds: float, tolerance: float) -> str:
    imports, spelled = "from sdpverify.testing import assert_correct", repr(targets.label(target))
    if isinstance(target, targets.Command):
        imports, spelled = f"from sdpverify import Command\n{imports}", f"Command({spelled})"
    elif not isinstance(target, str):
        spelled = targets.label(target)
    elif (place := target.rpartition(":")[0]).endswith(".py"):
        spelled = repr(os.path.abspath(place) + target[len(place) :])
    extras = "" if failure.case.p is None else f", {failure.case.p!r}, tolerance={tolerance!r}"
    if failure.kind in ("crash", "hang", "memory"):
        extras += f", time={seconds:g}"
    call = f"assert_correct({spelled}, {failure.case.sets!r}{extras})"
    return f"{imports}\n\n\ndef test_counterexample():\n    {call}\n"
