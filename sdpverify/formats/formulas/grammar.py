"""Parses a formula's tokens into the steps of a circuit.

The operators bind in this order: "not", powers and primes, products, sums, "or". An explicit stack
holds the open brackets, so they can be nested to any depth.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from sdpverify.errors import InputError

from ..files import located
from .circuit import Circuit

FUNCTIONS = ("binom", "pow", "min", "max")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Token(NamedTuple):
    """An operator, a bracket or a function; or, with its ``step``, a number or a variable."""

    text: str
    line: int
    step: int | None = None
    is_number: bool = False


class Parsed(NamedTuple):
    """An expression that was added to the circuit, with its result at ``step``.

    ``lines`` are where the outermost summands start. ``signs`` are the operators that were met;
    among them, "number" stands for any number and "inner +" for a plus inside brackets.
    """

    step: int
    lines: list[int]
    signs: set[str]


@dataclass
class _Bracket:
    opener: str
    line: int
    function: str = ""
    arguments: list[int] = field(default_factory=list)
    options: list[int] = field(default_factory=list)
    summands: list[int] = field(default_factory=list)
    factors: list[int] = field(default_factory=list)
    negative: bool = False
    negated: bool = False
    operator: str = ""
    wants_operand: bool = True
    after_power: bool = False


class _Parser:
    def __init__(self, circuit: Circuit) -> None:
        self._circuit, self._open = circuit, [_Bracket("", 0)]
        self._function = ""
        self.lines: list[int] = []
        self.signs: set[str] = set()

    def take(self, token: Token) -> None:
        top, text = self._open[-1], token.text
        if len(self.lines) == len(self._open[0].summands) and text not in "+-":
            self.lines.append(token.line)
        if token.step is not None:
            if token.is_number and not top.wants_operand:
                raise InputError(f"is {text} a power, a subscript or a factor? Write ^, _ or *")
            if token.is_number:
                self.signs.add("number")
            self._operand(token.step)
        elif text in FUNCTIONS:
            self._function = text
            self.signs.add(text)
        elif text in _CLOSERS:
            self._open.append(_Bracket(text, token.line, self._function))
            self._function = ""
        elif text == "~":
            top.negated, top.wants_operand = not top.negated, True
        elif top.wants_operand:
            if text not in "+-" or top.factors or top.negated:
                raise InputError(f"expected a name or a number, but found {text!r}")
            if text == "-":
                top.negative = not top.negative
                self.signs.add(text)
        else:
            self._operator(top, text)

    def _operand(self, step: int) -> None:
        top, circuit = self._open[-1], self._circuit
        step = circuit.complement(step) if top.negated else step
        if top.operator == "^":
            step = circuit.power(top.factors.pop(), step)
        top.factors.append(circuit.reciprocal(step) if top.operator == "/" else step)
        top.after_power = top.operator in ("^", "/")
        top.negated, top.operator, top.wants_operand = False, "", False

    def _operator(self, top: _Bracket, text: str) -> None:
        self.signs.add("inner +" if text == "+" and top.opener else text)
        if text in "^'" and top.after_power:
            raise InputError(f"use brackets to say what {text} applies to")
        if text == "'":
            top.factors.append(self._circuit.complement(top.factors.pop()))
        elif text in "*/^":
            top.operator, top.wants_operand = text, True
        elif text in "+-":
            self._end_summand(top)
            top.negative = text == "-"
        elif text in "|∐":
            self._end_option(top)
        elif text == "," and top.function:
            top.arguments.append(self._ended(top))
        elif text == _CLOSERS.get(top.opener):
            self._operand(self._applied(self._open.pop()))
        else:
            closes = text in _CLOSERS.values()
            raise InputError(f"{text!r} {'closes no bracket' if closes else 'is out of place'}")

    def _end_summand(self, top: _Bracket) -> None:
        step = self._circuit.product(top.factors)
        top.summands.append(self._circuit.minus(step) if top.negative else step)
        top.factors, top.negative, top.wants_operand = [], False, True

    def _end_option(self, top: _Bracket) -> None:
        self._end_summand(top)
        top.options.append(self._circuit.sum(top.summands))
        top.summands = []

    def _ended(self, top: _Bracket) -> int:
        self._end_option(top)
        options, top.options = top.options, []
        return self._circuit.coproduct(options)

    def _applied(self, top: _Bracket) -> int:
        circuit, arguments = self._circuit, [*top.arguments, self._ended(top)]
        if top.function in ("", "min"):
            return circuit.product(arguments)
        if top.function == "max":
            return circuit.coproduct(arguments)
        if len(arguments) != 2:
            raise InputError(f"{top.function} takes two arguments")
        if top.function == "pow":
            return circuit.power(*arguments)
        whole, chosen = (circuit.whole_number(a, "each half of a binomial") for a in arguments)
        return circuit.number(math.comb(whole, chosen))

    def result(self) -> int:
        top = self._open[-1]
        if top.opener:
            raise InputError("a bracket is never closed", line=top.line)
        if top.wants_operand:
            raise InputError("expected a name or a number, but found the end")
        return self._ended(top)


def parsed(tokens: Iterable[Token], circuit: Circuit, line: int) -> Parsed:
    """The expression that starts on ``line``, added to the circuit."""
    parser = _Parser(circuit)
    try:
        for token in tokens:
            line = token.line
            parser.take(token)
        return Parsed(parser.result(), parser.lines, parser.signs)
    except InputError:
        with located(line=line):
            raise
