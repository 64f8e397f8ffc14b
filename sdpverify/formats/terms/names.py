"""Finds the system's names in the text of a table, even if they are quoted or run together."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from sdpverify.errors import InputError, excerpt
from sdpverify.model.terms import Term

from ..files import line_of, plain
from ..options import NameStyle
from ..text.cells import unquoted
from ..text.latex import SUBSCRIPTS
from ..text.patterns import QUOTED

# Before parsing, a name that is quoted or holds operators is swapped for its stand-in: one
# private-use character. So no later step needs to know about quoting.
_FIRST_STAND_IN = 0xF0000
STAND_IN = "\U000f0000-\U0010fffd"
OPERATORS = "~!¬-'()[]{}|+*&,;=:\\$.^ \"#%"
_LONGEST_RUN = 2000


def is_bare(name: str, names: Iterable[str]) -> bool:
    """Whether a name can stand without quotes, with no risk of reading as an expression."""
    core = name.strip(OPERATORS)
    if re.search(r'[\s~()|"#]', name) or not any(char.isalnum() for char in core):
        return False
    return core == name or core not in names


def is_word(name: str) -> bool:
    """Whether a name is letters and digits, none of which could be taken for a barred letter."""
    return name.replace("_", "a").isalnum() and "\u0304" not in unicodedata.normalize("NFD", name)


def _needs_stand_in(name: str, names: Collection[str]) -> bool:
    """Whether the name must be swapped for its stand-in even where it is not quoted.

    That holds for ``P-1`` and ``Pump A``, but not for ``a b``, which could be a product.
    """
    words = name.split(" ")
    if len(words) > 1 and all(word and is_bare(word, ()) for word in words):
        return any(word not in names and len(word) > 2 and word.isalpha() for word in words)
    return not is_word(name) and is_bare(name, names)


def _key(word: str) -> str:
    """The word less underscores and with plain digits, so that x_12, x₁₂ and x12 are one name."""
    return word.replace("_", "").translate(SUBSCRIPTS)


class Vocabulary:
    """Maps the words of a table to the system's names.

    The first ``known`` of ``names`` are the system's. Unknown names are appended as they turn up.
    """

    def __init__(self, names: Sequence[str], style: NameStyle | None) -> None:
        self.names, self.style = list(names), style
        self.known = len(names)
        self.juxtaposed = False
        self.ambiguous: tuple[str, int] | None = None
        self._index = {plain(name): i for i, name in enumerate(names)}
        self._has_twins = len(self._index) < self.known
        self._odd = [name for name in self._index if _needs_stand_in(name, self._index)]
        # Markdown, LaTeX and spreadsheets keep no line breaks, and no runs of spaces.
        spaced = Counter(" ".join(name.split()) for name in self._index)
        self._quotable = {
            key: i for name, i in self._index.items() if spaced[key := " ".join(name.split())] == 1
        } | self._index
        self._unknown: dict[str, Term] = {}
        self._set_words({name: Term(1 << i) for name, i in self._index.items()})

    def _set_words(self, words: dict[str, Term]) -> None:
        self._exact = words | {chr(_FIRST_STAND_IN + i): Term(1 << i) for i in range(self.known)}
        loose: dict[str, set[Term]] = {}
        for word, term in words.items():
            loose.setdefault(_key(word), set()).add(term)
        self._loose = {key: terms.pop() for key, terms in loose.items() if len(terms) == 1 and key}
        self._lengths = sorted({len(key) for key in self._loose})
        self._splits: dict[str, list[list[str]]] = {}

    def __contains__(self, word: str) -> bool:
        return word in self._exact

    def index_of(self, word: str) -> int | None:
        """The place of the component that a heading names, in whichever case."""
        words = (word, word.lower(), word.upper())
        found = (self._exact.get(each) or self._loose.get(_key(each)) for each in words)
        term = next(filter(None, found), None)
        return term.true.bit_length() - 1 if term else None

    def protected(self, text: str) -> str:
        """The text with quoted names, and names that contain operators, swapped for stand-ins."""
        if stray := re.search(f"[{STAND_IN}]", text):
            raise InputError("it has a private-use character", line=line_of(text, stray.start()))
        for i, name in enumerate(self.names[: self.known] if self._has_twins else ()):
            if (twin := self._index[plain(name)]) != i and plain(name) in text:
                raise InputError(
                    f"a table cannot tell the components {name!a} and {self.names[twin]!a} apart; "
                    "rename one",
                    line=line_of(text, text.index(plain(name))),
                )
        odd = "|".join(map(re.escape, sorted(self._odd, key=len, reverse=True))) or "(?!)"
        pattern = re.compile(rf"{QUOTED}|(?<![^\W_])(?:{odd})(?![^\W_])")

        def swap(found: re.Match[str]) -> str:
            quoted = found[0].startswith('"')
            content = found[0][1:-1].replace('""', '"') if quoted else found[0]
            if content in self._quotable:
                return self.stand_in(content)
            if "\n" in content and (spaced := " ".join(content.split())) in self._quotable:
                return self.stand_in(spaced)
            return '"' + pattern.sub(swap, unquoted(found[0])).replace('"', '""') + '"'

        return pattern.sub(swap, text) if self._odd or '"' in text else text

    def stand_in(self, name: str) -> str:
        """The stand-in for a known name; any other text is returned as it is."""
        return chr(_FIRST_STAND_IN + self._quotable[name]) if name in self._quotable else name

    def restored(self, text: str) -> str:
        return re.sub(f"[{STAND_IN}]", lambda c: self.names[ord(c[0]) - _FIRST_STAND_IN], text)

    def numbers(self) -> list[str]:
        """The number of each name: 3 and 7 for x3 and x7, or else its place in name order."""
        parts = [re.fullmatch(r"([^0-9]*)([0-9]{1,18})", name) for name in self._index]
        if all(parts) and not self._has_twins and len({part[1] for part in parts if part}) == 1:
            return [part[2] for part in parts if part]
        return [str(i + 1) for i in range(self.known)]

    def use_numbers(self) -> str:
        """Let integers stand for the names. Returns a notice that says which is which."""
        numbers = self.numbers()
        self._set_words({number: Term(1 << i) for i, number in enumerate(numbers)})
        self.style = "words"
        pairs = zip(numbers[:3], self.names, strict=False)
        listed = ", ".join(f"{number} is {name}" for number, name in pairs)
        return f"numbers stand for names: {listed}, ..."

    def use_probabilities(self, true_letter: str, false_letter: str) -> None:
        words = {}
        numbers = self.numbers()
        stand_ins = [chr(_FIRST_STAND_IN + i) for i in range(self.known)]
        for labels in (numbers, list(self._index), stand_ins):
            for i, label in enumerate(labels):
                words[true_letter + label] = Term(true=1 << i)
                words[false_letter + label] = Term(false=1 << i)
        self._set_words(words)

    def splits(self, word: str) -> list[list[str]]:
        """Up to two ways of reading the word as several names in a row."""
        if word not in self._splits:
            key = _key(word)[: _LONGEST_RUN + 1]
            ways: dict[int, list[list[str]]] = {0: [[]]}
            for start in range(len(key) if len(key) <= _LONGEST_RUN else 0):
                for length in self._lengths if start in ways else ():
                    piece = key[start : start + length]
                    if len(piece) == length and piece in self._loose:
                        longer = ways.get(start + length, []) + [[*w, piece] for w in ways[start]]
                        ways[start + length] = longer[:2]
            self._splits[word] = [way for way in ways.get(len(key), []) if len(way) > 1]
        return self._splits[word]

    def reads(self, word: str) -> bool:
        return word in self._exact or _key(word) in self._loose or bool(self.splits(word))

    def pieces(self, word: str, line: int) -> list[tuple[str, Term]]:
        """The names in a word, each with its literal."""
        whole = self._exact.get(word) or self._loose.get(_key(word))
        ways = [] if self.style == "words" else self.splits(word)
        if whole and not (ways and self.style == "letters"):
            if ways:
                self.ambiguous = self.ambiguous or (word, line)
            return [(word, whole)]
        if len(ways) > 1:
            one, other = (" ".join(way) for way in ways)
            cause = f"{excerpt(word)} could be {one!r} or {other!r}; put spaces between the names"
            raise InputError(cause, line=line)
        if ways:
            self.juxtaposed = True
        pieces = ways[0] if ways else self._guessed_pieces(word)
        return [(piece, self._literal(piece)) for piece in pieces]

    def _guessed_pieces(self, word: str) -> list[str]:
        """A word with an unknown name in it, split if the known names are all like a, or x1."""
        for style in (r"[^\W\d]", r"[^\W\d]\d+"):
            fits = all(re.fullmatch(style, key) for key in self._loose)
            if self.style != "words" and fits and re.fullmatch(f"(?:{style})+", _key(word)):
                pieces: list[str] = re.findall(style, _key(word))
                if 2 * sum(piece in self._loose for piece in pieces) >= len(pieces):
                    return pieces
        return [word]

    def _literal(self, piece: str) -> Term:
        known = self._exact.get(piece) or self._loose.get(piece) or self._unknown.get(piece)
        if known is None:
            if len(self._unknown) >= 10_000:
                raise InputError("it has over 10,000 unknown names; is it for this system?")
            known = self._unknown[piece] = Term(1 << len(self.names))
            self.names.append(self.restored(piece) if piece not in self.names else f"{piece}?")
        return known
