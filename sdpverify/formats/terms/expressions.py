"""Parses a term or a sum of terms, such as ``a d + b e ~(a d)``, in any mix of notations.

A ``+`` outside all brackets separates two terms.
"""

from __future__ import annotations

import re

from sdpverify.errors import InputError, excerpt
from sdpverify.model.terms import ALWAYS, NEVER, Term, either, negation, product

from ..boolean import (
    AND,
    AND_SIGNS,
    CLOSE,
    COMPLEMENT,
    KEYWORDS,
    NOT,
    NOT_SIGNS,
    OPEN,
    OR,
    OR_SIGNS,
    PRIME,
    Algebra,
    parse_boolean,
)
from ..diagnostics import Diagnostics
from ..text.latex import BARS
from ..text.patterns import pattern
from .minus_signs import NotTerms
from .names import STAND_IN, Vocabulary

WORD = pattern(rf"[\w{BARS}{STAND_IN}]+", "x12")
_TOKEN = pattern(rf"{WORD.pattern}|&&|\|\||\S", "&&")
_ONE_MINUS = pattern(r"(^|[(\[{+])\s*1(?:\.0)?\s*-", "(1 - p)")
_FRACTION = pattern(r"(?<![\w.])0\.\d", "0.81")
_PLUS = "+"
_SYMBOLS = (
    dict.fromkeys(NOT_SIGNS + "-", NOT)
    | dict.fromkeys([*AND_SIGNS, "&&", ".", ","], AND)
    | dict.fromkeys([*OR_SIGNS, "||"], OR)
    | dict.fromkeys("([{", OPEN)
    | dict.fromkeys(")]}", CLOSE)
    | {"'": PRIME, "+": _PLUS, "\0": COMPLEMENT}
)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_TERMS = Algebra[Term](product, either, negation)

Token = str | Term


class ExpressionReader:
    """Parses text into terms over a vocabulary.

    The caller sets ``arithmetic`` if the terms are probabilities, such as ``p1 (1-p2)``. A + inside
    brackets then raises NotTerms, and is not read as "or".
    """

    def __init__(
        self,
        vocabulary: Vocabulary,
        joined_bars: bool = False,
        diagnostics: Diagnostics | None = None,
    ) -> None:
        self.vocabulary, self._joined_bars = vocabulary, joined_bars
        self.diagnostics = diagnostics or Diagnostics()
        self.arithmetic = False
        self._words: dict[str, list[Token]] = {}
        self._said: set[str] = set()

    def terms(self, text: str, line: int, *, is_whole_table: bool = False) -> list[Term]:
        """The terms of a sum. A + may open or close it, where the sum goes on over lines."""
        try:
            tokens = self._tokens(text, line)
            parts = self._summands(tokens, _PLUS)
            found = [parse_boolean(part, _TERMS) for part in parts]
            if is_whole_table and len(found) == 1 and _repeats_a_name(found[0]):
                # A term cannot repeat a name, so the outer "or" separates terms, as in SymPy.
                found = [parse_boolean(part, _TERMS) for part in self._summands(parts[0], OR)]
            return [term for term in found if term != NEVER]
        except InputError as error:
            shown = excerpt(self.vocabulary.restored(text.strip()))
            cause = error.cause if error.line else f"{error.cause} in {shown}"
            raise type(error)(cause, line=line) from None

    def _say_once(self, text: str, *, is_warning: bool = False) -> None:
        if text not in self._said:
            self._said.add(text)
            (self.diagnostics.warn if is_warning else self.diagnostics.notices.append)(text)

    def _summands(self, tokens: list[Token], separator: str) -> list[list[Token]]:
        parts: list[list[Token]] = [[]]
        depth = 0
        for token in tokens:
            if isinstance(token, str):
                depth += (token == OPEN) - (token == CLOSE)
                if token == separator and not depth:
                    parts.append([])
                    continue
                if token in (OR, _PLUS) and (self.arithmetic or COMPLEMENT in tokens):
                    raise NotTerms("a sum inside a term makes it a formula, not a table")
                if token == _PLUS:
                    cause = "a + inside brackets was read as 'or'; to add, say --notation formula"
                    self._say_once(cause, is_warning=True)
            parts[-1].append(OR if token == _PLUS else token)
        return [part for place, part in enumerate(parts) if part or 0 < place < len(parts) - 1]

    def _tokens(self, text: str, line: int) -> list[Token]:
        if "1" in text and (self.arithmetic or "1" not in self.vocabulary):
            text = _ONE_MINUS.sub("\\1\0", text)
            if re.match(r"\s*1 +\w", text):
                self._say_once("a leading 1 was read as a factor that is always true")
        if command := re.search(r"\\[a-zA-Z]+", text):
            raise InputError(f"the LaTeX command {command[0]} is not understood", line=line)
        if "0." in text and "0" not in self.vocabulary and _FRACTION.search(text):
            raise InputError("a term holds no decimal number")
        tokens: list[Token] = []
        expected: list[str] = []
        for found in _TOKEN.findall(text):
            if found in _CLOSERS:
                expected.append(_CLOSERS[found])
            elif found in ")]}" and (not expected or expected.pop() != found):
                raise InputError(f"{found!r} closes no bracket")
            if found == "-" and (self.arithmetic or "\0" in text):
                raise NotTerms("a minus sign can only follow a 1, as in (1-p)")
            if found not in self._words:
                is_sign = found in _SYMBOLS
                self._words[found] = [_SYMBOLS[found]] if is_sign else self._word(found, line)
            tokens += self._words[found]
        if expected:
            raise InputError("a bracket is never closed")
        return tokens

    def _word(self, word: str, line: int) -> list[Token]:
        if not WORD.fullmatch(word) or word[0] in BARS:
            raise InputError(f"{word[0]!r} is neither a name nor an operator")
        if word not in self.vocabulary:
            if word.lower() in KEYWORDS and not self.vocabulary.reads(word):
                return [KEYWORDS[word.lower()]]
            if word in ("0", "1"):
                return [ALWAYS if word == "1" else NEVER]
        if any(bar in word for bar in BARS):
            return self._barred_word(word, line)
        return [literal for _, literal in self.vocabulary.pieces(word, line)]

    def _barred_word(self, word: str, line: int) -> list[Token]:
        """The factors in a word. A name with a bar over any of its characters is negated."""
        characters = re.findall(f"[^{BARS}][{BARS}]*", word)
        bars = [len(each) - 1 for each in characters if each[0] != "_"]
        if max(bars, default=0) > 1:
            raise InputError("stacked bars cannot be read; use brackets")
        factors: list[Token] = []
        run: list[Term] = []
        start = 0
        for piece, literal in self.vocabulary.pieces("".join(c[0] for c in characters), line):
            end = start + len(piece.replace("_", ""))
            is_barred, start = any(bars[start:end]), end
            if is_barred and run and self._joined_bars:
                factors.pop()
            elif is_barred and run and "\u0305" in word:
                self._say_once("touching bars were read one name at a time; see --joined-bars")
            run = [*(run if self._joined_bars else []), literal] if is_barred else []
            factors.append(negation(product(run)) if is_barred else literal)
        return factors


def _repeats_a_name(term: Term) -> bool:
    return term.mentions() > term.support().bit_count()
