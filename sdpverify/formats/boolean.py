"""Parses a Boolean expression from its tokens. The readers of sets, gates and terms all use it.

"Not" binds tightest, then "and", then "or". Factors side by side are joined by "and". A reader
cuts its text into tokens, since only it knows what a name looks like, and passes an ``Algebra``:
the functions that build its result for "and", "or", "not" and a gate's call.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar, cast

from sdpverify.errors import InputError

from .files import MAX_NESTING

AND_SIGNS, OR_SIGNS, NOT_SIGNS = "*&·⋅∙•×∧∩", "|∨∪", "~!¬∼"
AND, OR, NOT, PRIME, OPEN, CLOSE, COMMA = "*", "|", "~", "'", "(", ")", ","
CALL = "call "
"""Starts the token of a gate such as ``OR(``, whose arguments follow between commas."""
COMPLEMENT = "1-"
"""Negates the whole product that follows, as in (1 - p1 p2)."""
KEYWORDS = {"and": AND, "or": OR, "not": NOT}

Value = TypeVar("Value")


class Algebra(NamedTuple, Generic[Value]):
    all_of: Callable[[list[Value]], Value]
    any_of: Callable[[list[Value]], Value]
    negation: Callable[[Value], Value]
    call: Callable[[str, list[Value]], Value] | None = None


def parse_boolean(tokens: Sequence[str | Value], algebra: Algebra[Value]) -> Value:
    """The expression's value. A token is one of the operators above, or a non-string operand."""
    parser = _Parser(tokens, algebra)
    value = parser.alternatives(0)
    parser.expect(_END)
    return value


_END = "the end"


class _Parser(Generic[Value]):
    def __init__(self, tokens: Sequence[str | Value], algebra: Algebra[Value]) -> None:
        self._left: list[str | Value] = [_END, *reversed(tokens)]
        self._algebra = algebra

    def _takes(self, operator: str) -> bool:
        return self._left[-1] == operator and bool(self._left.pop())

    def expect(self, token: str) -> None:
        if not self._takes(token):
            found = self._left[-1]
            raise InputError(
                "a bracket is never closed" if found == _END else f"{found!r} is out of place"
            )

    def alternatives(self, depth: int) -> Value:
        if depth > MAX_NESTING:
            raise InputError(f"brackets are nested over {MAX_NESTING} deep")
        options = [self._product(depth)]
        while self._takes(OR):
            options.append(self._product(depth))
        return options[0] if len(options) == 1 else self._algebra.any_of(options)

    def _arguments(self, depth: int) -> list[Value]:
        arguments = [self.alternatives(depth)]
        while self._takes(COMMA):
            arguments.append(self.alternatives(depth))
        self.expect(CLOSE)
        return arguments

    def _product(self, depth: int) -> Value:
        is_complement, left = self._takes(COMPLEMENT), self._left
        factors = [self._factor(depth)]
        while not isinstance(left[-1], str) or left[-1] in (NOT, OPEN) or self._takes(AND):
            factors.append(self._factor(depth))
        whole = factors[0] if len(factors) == 1 else self._algebra.all_of(factors)
        return self._algebra.negation(whole) if is_complement else whole

    def _factor(self, depth: int) -> Value:
        left = self._left
        if not isinstance(left[-1], str) and left[-2] != PRIME:  # Most are plain names.
            return cast(Value, left.pop())
        is_negated = False
        while self._takes(NOT):
            is_negated = not is_negated
        token = self._left.pop()
        if not isinstance(token, str):
            value = token
        elif token.startswith(CALL) and self._algebra.call:
            value = self._algebra.call(token.removeprefix(CALL), self._arguments(depth + 1))
        elif token != OPEN:
            raise InputError(
                f"expected a name, but found {token if token == _END else repr(token)}"
            )
        elif self._takes(CLOSE):
            value = self._algebra.all_of([])
        else:
            value = self.alternatives(depth + 1)
            self.expect(CLOSE)
        while self._takes(PRIME):
            is_negated = not is_negated
        return self._algebra.negation(value) if is_negated else value
