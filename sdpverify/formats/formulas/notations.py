"""Reads a formula's variables in each notation that it may use: ``a``, ``p1``, ``R(a)``, ..."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from sdpverify.errors import InputError, excerpt, suggestion

from ..options import NameStyle
from ..terms.names import STAND_IN, Vocabulary

WORKING, FAILING, STATES = "pPrRA", "qQFU", "xX"
_WORD = rf"(?:[^\W\d]|[{STAND_IN}])(?:[\w{STAND_IN}]|(?<=_)\{{[^{{}}]*\}})*"
_NUMBER = r"(?:\d+(?:\.\d+)?|(?<![\w)\]}'])\.\d+)"
_EXPONENT = r"(?:[eE][-+]?\d+)?"
_BARE = ("",)
_LETTERS = WORKING + FAILING + STATES
_INSIDE = rf"(?:[\w{STAND_IN} *,'~]|\{{\w+\}})+"


class Variable(NamedTuple):
    """A variable such as p3. A bare name has no ``letter``, and a bare p no ``component``."""

    letter: str
    component: int | None


class UnknownSymbol(InputError):
    """A word that this notation cannot read, though another may, after ``reached`` good tokens."""

    reached = 0


def has_words(text: str) -> bool:
    return bool(re.search(_WORD, text))


def _key(word: str) -> str:
    return re.sub(r"[_{}\s]|,(?! *\d)", "", unicodedata.normalize("NFKC", word))


@dataclass
class VariableNotation:
    """One way to write the variables: one of the ``letters``, then a component's label.

    A symbol in ``shared`` stands for every component. ``guess`` says what this notation assumes.
    """

    labels: Mapping[str, int]
    letters: Sequence[str] = _BARE
    shared: Sequence[str] = ()
    guess: str = ""
    numbers_are_names: bool = False
    style: NameStyle | None = None
    _variables: dict[str, Variable] = field(init=False)

    def __post_init__(self) -> None:
        self._variables = {symbol: Variable(symbol[0], None) for symbol in self.shared}
        for letter in self.letters:
            self._variables |= {letter + key: Variable(letter, i) for key, i in self.labels.items()}

    @cached_property
    def token(self) -> re.Pattern[str]:
        """The pattern of a word, number or sign. 2e-3 is a number only if no name starts with e."""
        is_free = not any(key[:1] in "eE" for key in self._variables)
        return re.compile(rf"({_WORD})|({_NUMBER}{_EXPONENT if is_free else ''})|(\S|\n)")

    def variables_in(self, word: str, defined: Mapping[str, int]) -> list[Variable | str]:
        """The variables in a word, and any names in it that were defined before."""
        pieces = [w for w in (word, _key(word)) if w in defined or w in self._variables][:1]
        if self.style == "letters" or not (pieces or self.style == "words"):
            pieces = self._pieces(word, self._variables.keys() | defined.keys()) or pieces
        if not pieces:
            hint = suggestion(_key(word), filter(str.isalnum, self._variables))
            cause = f"{excerpt(word)} is no component, nor the probability of one"
            raise UnknownSymbol(cause + hint)
        return [piece if piece in defined else self._variables[piece] for piece in pieces]

    def variables_among(self, text: str) -> list[Variable | str | None]:
        """The variables in the words of a text, with None for a word that has none."""
        found: list[Variable | str | None] = []
        for word in re.findall(_WORD, self.with_subscripts(text, {})):
            try:
                found += self.variables_in(word, {})
            except InputError:
                found.append(None)
        return found

    def _pieces(self, word: str, known: Collection[str]) -> list[str]:
        """The word as several known symbols in a row, or nothing."""
        key, lengths = _key(word), sorted(set(map(len, known)))
        # A subscript belongs to the letter before it, so no piece starts at one, or within braces.
        bound = {
            len(_key(word[: found.start()])) + offset
            for found in re.finditer(r"_(\{[^{}]*\})?", word)
            for offset in range(max(1, len(_key(found[0]))))
        }
        ways: dict[int, list[list[str]]] = {0: [[]]}
        for start in range(len(key) if len(key) <= 2000 else 0):
            if start in ways and start not in bound and not (start and key[start].isdigit()):
                for end in (start + length for length in lengths if start + length <= len(key)):
                    if key[start:end] in known:
                        longer = [[*way, key[start:end]] for way in ways[start]]
                        ways[end] = [*ways.get(end, []), *longer][:2]
        found_ways = [way for way in ways.get(len(key), []) if len(way) > 1] or [[]]
        if len(found_ways) > 1:
            one, other = (" ".join(way) for way in found_ways)
            cause = f"{excerpt(word)} could be {one!r} or {other!r}"
            raise InputError(f"{cause}; put * between factors")
        return found_ways[0]

    def with_subscripts(self, text: str, defined: Mapping[str, int]) -> str:
        """The text with R(1), R[1] and R_1(t) rewritten as R_1, and P(A B') as P_A P_B'."""
        if "t" not in self.labels:
            text = re.sub(r"(?<=[\w}])\(t\)", " ", text)
        if self.letters == _BARE:
            return text
        events = VariableNotation(self.labels, ("", *STATES))
        keys = {i: key for key, i in self.labels.items()}

        def subscripted(found: re.Match[str]) -> str:
            letter, inside = found[1] or "P", _key(found[2])
            if inside in self.labels or letter + inside in defined:
                return f" {letter}_{{{inside}}} "
            if letter not in "pP" or re.fullmatch(r"[\d\s*,]*", found[2]):
                return found[0]
            factors, seen = [], list[Variable | str]()
            for part in re.findall(rf"{_WORD}|[~'{{}}]", found[2]):
                try:
                    names = [] if part in "~'{}" else events.variables_in(part, {})
                except UnknownSymbol:
                    return found[0]
                seen += names
                members = (n.component for n in names if isinstance(n, Variable))
                factors += [f"{letter}_{{{keys[i]}}}" for i in members if i is not None] or [part]
            # The probability of a conjunction is a product only if no event stands twice.
            return f"({' '.join(factors)})" if len(set(seen)) == len(seen) else found[0]

        letters = "|".join(self.letters) or "(?!)"
        return re.sub(rf"(?:Pr(?:ob)?|({letters})) ?[(\[{{]({_INSIDE})[)\]}}]", subscripted, text)


def variable_notations(
    vocabulary: Vocabulary, text: str, style: NameStyle | None
) -> Iterator[VariableNotation]:
    """The notations to try, the most literal first."""
    names = vocabulary.names[: vocabulary.known]
    by_name = _labels(names) | {vocabulary.stand_in(n): i for i, n in enumerate(names)}
    numbers = vocabulary.numbers()
    is_numbered = all(name.endswith(number) for name, number in zip(names, numbers, strict=True))
    subscripts = (_labels(numbers) if is_numbered else {}) | by_name
    if not has_words(text):
        if "-" not in text:
            yield VariableNotation(by_name, numbers_are_names=True)
        return
    yield VariableNotation(by_name, style=style)
    yield VariableNotation(subscripts, _LETTERS)
    yield VariableNotation({}, (), shared=_LETTERS)
    yield from _in_either_case(names, by_name, subscripts)
    yield from _by_position(names, text, _LETTERS if is_numbered else WORKING + FAILING)
    yield VariableNotation(subscripts, _LETTERS, shared="pqrRQ")
    stems = set(re.findall(r"(?<![^\W\d_])([^\W\d_]++)_?[(\[{]?\d", text))
    if is_numbered and len(stems) == 1 and (stem := stems.pop()) not in _LETTERS:
        labels = _counting(0, names) if f"{stem}[0]" in text else numbers
        guess = f"{stem} was taken to stand for the components"
        yield VariableNotation(_labels(labels), (stem,), guess=guess)
    # A lone subscript that names no component, as in 3 R_m^2 - 2 R_m^3, stands for all of them.
    marks = set(re.findall(r"(?<![^\W\d])[pqrRQ]_?\{?([a-z0]+)\}?(?!\w)", text))
    if len(marks) == 1 and "^" in text and (mark := marks.pop()) not in subscripts:
        guess = f"the subscript {mark} was taken for any component"
        yield VariableNotation({}, (), shared=[letter + mark for letter in "pqrRQ"], guess=guess)


def _in_either_case(
    names: Sequence[str], by_name: dict[str, int], subscripts: dict[str, int]
) -> Iterator[VariableNotation]:
    folded: dict[str, int] = {}
    for change in (str.swapcase, str.upper, str.lower):
        folded |= _labels(list(map(change, names)))
    folded |= by_name
    if len({name.lower() for name in names}) == len(names) and folded != by_name:
        guess = "capitals and small letters were taken as the same"
        yield VariableNotation(folded, guess=guess)
        yield VariableNotation(subscripts | folded, _LETTERS, guess=guess)


def _by_position(names: Sequence[str], text: str, letters: str) -> Iterator[VariableNotation]:
    """Notations whose subscripts count the names from 1, and from 0 too if the text has p0."""
    for start in (1, 0) if re.search(r"[^\W\d]_?[\[{]?0(?!\d)", text) else (1,):
        labels = _counting(start, names)
        pairs = ", ".join(f"{n} is {name}" for n, name in zip(labels[:3], names, strict=False))
        guess = f"subscripts count the names: {pairs}, ..."
        yield VariableNotation(_labels(labels), letters, guess=guess)


def _counting(start: int, names: Sequence[str]) -> list[str]:
    return [str(start + i) for i in range(len(names))]


def _labels(names: Sequence[str]) -> dict[str, int]:
    """Each name's index, keyed so that x_{12}, x_12 and x12 match, unless two names would clash."""
    places: dict[str, list[int]] = {}
    for i, name in enumerate(names):
        places.setdefault(_key(name), []).append(i)
    loose = {key: found[0] for key, found in places.items() if len(found) == 1 and key}
    return loose | {name: i for i, name in enumerate(names) if _key(name) not in loose}
