"""Cuts an expression into tokens, under one notation for its variables."""

from __future__ import annotations

import re

from sdpverify.errors import InputError, excerpt
from sdpverify.model.probability import exact_number

from ..boolean import KEYWORDS
from ..text.lines import Line
from ..text.patterns import pattern
from .circuit import Circuit
from .grammar import FUNCTIONS, Token
from .notations import UnknownSymbol, Variable, VariableNotation

_STRAY_INDEX = pattern(r"(?<=[^\W\d]) ?[(\[{]\d+[)\]}]| *\[\d+\]", "p(7)")


class Lexer:
    """Turns expressions into tokens, and notes which variables and definitions they use.

    ``met`` maps each variable to its index in the circuit, and ``defined`` each name to its step.
    """

    def __init__(self, circuit: Circuit) -> None:
        self._circuit, self._count = circuit, 0
        self.met: dict[Variable, int] = {}
        self.defined: dict[str, int] = {}

    def tokens(self, expression: Line, notation: VariableNotation) -> tuple[list[Token], set[str]]:
        """The tokens, and the names of the definitions among them."""
        line, tokens, used = expression.number, list[Token](), set[str]()
        meanings: dict[str, list[Variable | str]] = {}
        for found in notation.token.finditer(
            notation.with_subscripts(expression.text, self.defined)
        ):
            _, number, sign = found.groups()
            try:
                if sign == "\n":
                    line += 1
                elif sign:
                    tokens.append(Token(_operator(sign, found.string, found.end()), line))
                elif number and not notation.numbers_are_names:
                    step = self._circuit.number(exact_number(number))
                    tokens.append(Token(number, line, step, is_number=True))
                elif operator := _word_as_operator(found, notation):
                    tokens.append(Token(operator, line))
                else:
                    if found[0] not in meanings:
                        meanings[found[0]] = notation.variables_in(found[0], self.defined)
                        used.update(piece for piece in meanings[found[0]] if isinstance(piece, str))
                    tokens += [Token(found[0], line, self._step(x)) for x in meanings[found[0]]]
            except InputError as error:
                located = type(error)(error.cause, line=line)
                if isinstance(located, UnknownSymbol):
                    located.reached = self._count + len(tokens)
                raise located from None
        self._count += len(tokens)
        return tokens, used

    def _step(self, piece: Variable | str) -> int:
        if isinstance(piece, str):
            return self.defined[piece]
        return self._circuit.variable(self.met.setdefault(piece, len(self.met)))


def _word_as_operator(found: re.Match[str], notation: VariableNotation) -> str | None:
    """The function or operator that a word stands for, if any."""
    word = found[0]
    if word in FUNCTIONS and found.string.startswith(("(", "[", "{"), found.end()):
        return word
    if word.lower() in KEYWORDS and word not in notation.labels:
        return KEYWORDS[word.lower()]
    if _STRAY_INDEX.match(found.string, found.end()) and not notation.numbers_are_names:
        raise UnknownSymbol(f"the index after {excerpt(word)} is no component")
    return None


def _operator(sign: str, text: str, end: int) -> str:
    if sign == "\\":
        command = re.compile(r"[a-zA-Z]*").match(text, end)
        raise InputError(f"the LaTeX command \\{command and command[0]} is not understood")
    if sign == "≈":
        raise InputError("an approximation cannot be checked as an identity")
    if sign == "." and text[end : end + 1].isdigit():
        raise InputError("is the number after the dot a subscript or a factor? Write _ or *")
    if text.startswith(("..", "…"), end - 1):
        raise InputError("write out the terms that the dots stand for")
    if sign not in "+-*/^~'|∐,.()[]{}":
        raise InputError(f"{sign!r} is neither a name nor an operator")
    return "*" if sign == "." else sign
