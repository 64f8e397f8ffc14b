"""Parses bracketed lists and dictionaries in Python, JSON, R, MATLAB or set notation."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from sdpverify.errors import InputError, excerpt

from ..files import MAX_NESTING
from .cells import unquoted
from .lines import Line
from .patterns import QUOTED, pattern

_CLOSING = {"[": "]", "{": "}", "(": ")"}
_STRING = rf"{QUOTED}|'[^'\n]*'"
_CONSTRUCTOR = r"(?:np\.|numpy\.)?(?:frozenset|set|array|matrix|list|dict|c|\w*Edge\w*View)(?=\()"
_TOKEN = pattern(
    rf"""(?x) \s* (?:
          (?P<key> {_STRING} | \w[\w .#-]{{0,40}}? (?:[{{(]\w+[}})])? ) \s* (?: :|=|<- )
        | np\.\w+\( (?P<scalar> '[^']*' | [-+\d.eE]+ ) \)
        | (?P<quoted> {_STRING} )
        | %.* | (?P<goes_on> \.\.\. )
        | (?:{_CONSTRUCTOR})? (?P<open> [\[{{(] ) | (?P<close> [\]}})] )
        | (?P<separator> [,;] ) | (?P<word> [^\s,;\[\]{{}}()]+ ) )""",
    *("P{1} = ", "'a': ", "np.int64(3)", "frozenset(", "..."),
)
OPENS_LITERAL = pattern(
    rf'\s*"?(?:[^\W\d][\w .{{}}()-]{{0,40}}?\s*(?:=|<-|:)\s*)?(?:{_CONSTRUCTOR})?[\[{{(]',
    *("{1, 4}", "cuts <- list(", "P{1} = [", "np.array(["),
)


@dataclass
class Item:
    """A word or a quoted text. ``key`` is what stood before it with a colon or an equals sign."""

    line: int
    text: str
    key: str | None = None
    quoted: bool = False
    after_comma: bool = False


@dataclass
class Bracket:
    """A pair of brackets and its content. A semicolon stood before each index in ``breaks``."""

    line: int
    opener: str
    key: str | None = None
    items: list[Item | Bracket] = field(default_factory=list)
    breaks: list[int] = field(default_factory=list)

    @property
    def brackets(self) -> list[Bracket]:
        return [item for item in self.items if isinstance(item, Bracket)]

    @property
    def scalars(self) -> list[Item]:
        return [item for item in self.items if isinstance(item, Item)]

    def matrix_rows(self) -> list[Bracket]:
        """The items as rows, which end at a semicolon or a line's end, as in MATLAB.

        A line that ends in a comma is ambiguous, and raises InputError.
        """
        rows: list[Bracket] = []
        for place, item in enumerate(self.items):
            if not rows or place in self.breaks or item.line != rows[-1].line:
                if rows and place not in self.breaks and getattr(item, "after_comma", True):
                    raise InputError("end each row of a matrix with a semicolon", line=item.line)
                rows.append(Bracket(item.line, "["))
            rows[-1].items.append(item)
        return rows


def parse_literals(lines: Sequence[Line]) -> list[Bracket]:
    """The outermost brackets. Nothing but separators and keys may stand between them."""
    stack, key, after_comma = [Bracket(0, "")], None, False
    for number, kind, text in _tokens(lines):
        top = stack[-1]
        if kind == "key":
            key = text
            continue
        if kind == "open":
            stack.append(Bracket(number, text, key))
            top.items.append(stack[-1])
            if len(stack) > MAX_NESTING:
                raise InputError(f"brackets are nested over {MAX_NESTING} deep", line=number)
        elif kind == "close":
            _close(stack, text, number)
        elif text == ";" and kind == "separator":
            top.breaks.append(len(top.items))
        elif kind != "separator" and key != "dtype":
            top.items.append(Item(number, text, key, kind == "quoted", after_comma))
        key, after_comma = None, kind == "separator"
    if len(stack) > 1:
        raise InputError(f"{stack[-1].opener!r} is never closed", line=stack[-1].line)
    for item in stack[0].scalars:
        if item.text not in ("+", "."):
            raise InputError(f"{excerpt(item.text)} stands outside all brackets", line=item.line)
    return stack[0].brackets


def _tokens(lines: Sequence[Line]) -> Iterator[tuple[int, str, str]]:
    """Each token's line, kind and text. After MATLAB's ``...`` the next line counts as this one."""
    carried = None
    for own_number, text in lines:
        number, carried = carried or own_number, None
        for token in _TOKEN.finditer(text):
            kind = token.lastgroup
            if kind == "goes_on":
                carried = number
            elif kind:
                found = token[kind]
                is_string = found[0] in "'\"" and kind != "word"
                if is_string:
                    found = found[1:-1] if found[0] == "'" else unquoted(found)
                yield number, "quoted" if is_string and kind == "scalar" else kind, found


def _close(stack: list[Bracket], closer: str, line: int) -> None:
    if _CLOSING.get(stack[-1].opener) != closer:
        raise InputError(f"{closer!r} closes no bracket", line=line)
    closed = stack.pop()
    # frozenset({...}) and array([...]) add a pair of brackets that means nothing.
    if closed.opener == "(" and len(closed.items) == len(closed.brackets) == 1:
        inner = closed.brackets[0]
        if inner.opener != "(":
            inner.key = inner.key or closed.key
            stack[-1].items[-1] = inner
