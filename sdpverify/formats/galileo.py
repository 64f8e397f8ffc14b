"""Reads a static fault tree in the Galileo format. Each statement ends in a semicolon.

    toplevel NAME;
    NAME and|or|KofN|votK INPUT ...;
    NAME prob=NUMBER;
    NAME lambda=NUMBER [repair=NUMBER];

A name may stand in double quotes. Comments are ``// ...`` and ``/* ... */``. ``dorm`` is left out,
since only a dynamic gate uses it. Any other gate or attribute is refused by name.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from sdpverify.errors import InputError, excerpt, suggestion
from sdpverify.model.gates import GateDefinition, from_gates
from sdpverify.model.probability import exact_number, exact_probability
from sdpverify.model.system import System

from .diagnostics import Diagnostics, some
from .files import located, plain
from .options import ReadOptions
from .probabilities.lifetimes import failure_probability
from .text.cells import Row
from .text.patterns import pattern

_TOKEN = pattern(r'(?s)//[^\n]*|/\*.*?\*/|"[^"\n]+"|(?:[^\s";=/]|/(?![/*]))+|\S|\n', '"A" or B;')
_DYNAMIC = pattern(r"(?:pand|por|seq|[fpr]dep|[chw]sp|spare|mutex)\b", "pand", "wsp")
_NO_EFFECT = {"cov": (0, 1), "res": (0,), "repl": (1,), "phases": (1,)}


def parse_galileo(text: str, name: str, options: ReadOptions, diagnostics: Diagnostics) -> System:
    defined: dict[str, Row] = {}
    for line, (first, *rest) in _statements(plain(text)):
        key = "" if first.lower() == "toplevel" else first.strip('"')
        if key in defined:
            raise InputError(f"{excerpt(key or first)} is defined twice", line=line)
        defined[key] = Row(line, [word.strip('"') for word in rest])
    stated = defined.pop("", Row(0, [])).cells
    if not (top := options.top or (stated[0] if len(stated) == 1 else "")):
        raise InputError("it names no one top event; start it with: toplevel NAME;")
    gates: dict[str, GateDefinition] = {}
    for key, (line, words) in [("", Row(0, ["or", top])), *defined.items()]:
        if words and words[1:2] != ["="]:
            with located(line=line or None):
                gates[key] = _gate(words[0].lower(), words[1:], defined)
    system, failure = from_gates(gates, top if top in gates else "", name=name), {}
    for event in system.names:
        with located(line=defined[event].number):
            if (value := _probability(defined[event].cells, options, diagnostics)) is not None:
                failure[event] = value
    lacking = tuple(event for event in system.names if event not in failure)
    if lacking and options.needs_probabilities:
        diagnostics.warn(f"{some(lacking)}: no probability; a rate needs --mission-time")
    diagnostics.layout = f"a Galileo fault tree under {top!r}"
    return replace(system, failure=failure, unevaluated=lacking)


def _statements(text: str) -> Iterator[Row]:
    line, statement = 1, None
    for token in _TOKEN.findall(text):
        if token == ";" and statement:
            yield statement
            statement = None
        elif not token.startswith(("\n", "//", "/*", ";")):
            statement = statement or Row(line, [])
            statement.cells.append(token)
        line += token.count("\n")
    if statement:
        raise InputError("this statement does not end in a semicolon", line=statement.number)


def _gate(kind: str, inputs: list[str], defined: dict[str, Row]) -> GateDefinition:
    if dynamic := _DYNAMIC.match(kind):
        raise InputError(f"{dynamic[0]} is a dynamic gate, and only static trees are supported")
    vote = re.fullmatch(rf"vot(\d{{1,9}})|(\d{{1,9}})of{len(inputs)}", kind)
    votes = int(vote[1] or vote[2]) if vote else int(kind in ("and", "or"))
    if not 0 < votes <= len(inputs):
        cause = f"{excerpt(kind)} with {len(inputs)} inputs is no gate that is supported"
        raise InputError(f"{cause}: and, or, or a vote such as 2of3")
    for each in (each for each in inputs if each not in defined):
        raise InputError(f"{excerpt(each)} is not defined{suggestion(each, defined)}")
    return votes if vote else kind, inputs


def _probability(
    words: list[str], options: ReadOptions, diagnostics: Diagnostics
) -> Fraction | None:
    given = dict(zip(map(str.lower, words[::3]), words[2::3], strict=False))
    if words[1::3] != ["="] * len(given) or len(words) != 3 * len(given):
        raise InputError("expected attributes such as prob=0.01, each once, and then a semicolon")
    for key, value in given.items():
        is_used = key == "prob" or (key in ("lambda", "repair") and "prob" not in given)
        if not is_used and key != "dorm" and exact_number(value) not in _NO_EFFECT.get(key, ()):
            raise InputError(f"{key}={value} is not supported here")
    if "prob" in given:
        return exact_probability(given["prob"])
    rates = {"lambda": given.get("lambda", ""), "repair rate": given.get("repair", "")}
    return failure_probability(rates, options.mission_time, diagnostics)
