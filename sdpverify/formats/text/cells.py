"""Finds a file's delimiter and splits its lines into cells. Empty cells are kept."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from sdpverify.errors import InputError, excerpt

from ..escapes import markdown_unescaped
from .lines import Line
from .patterns import LETTER, QUOTED, pattern

SAMPLE_LINES = 2000
"""Detection looks at this many lines. Parsing looks at all."""
_DELIMITERS = "\t;,"
MARKDOWN_RULE = pattern(r"\s*+\|?(?:\s*+:?-++:?\s*+\|)++(?:\s*+:?-++:?\s*+)?", "|:--|--:|")
_MARKDOWN_EMPHASIS = pattern(r"^(\*\*|`)(.+)\1$", "**53**", "`a d`")
_MARKDOWN_CODE = pattern(r"(?<![^\s,;{])`([^`\\]+)`(?![^\s,;}])", "`a`, `b`")
_ENCLOSED = pattern(rf"{QUOTED}|\{{[^{{}}]*\}}|\[[^\[\]]*\]|\([^()]*\)", '"a, b"', "{1,2}")
_QUOTE_OR_BRACKET = pattern(r'["({[]', "(")
_PUNCTUATION = pattern(rf"{LETTER}; {LETTER}", "leased; old")
_WORD = pattern(rf"{QUOTED}|[^\s,;]+", "a")


class Row(NamedTuple):
    number: int
    cells: list[str]


def delimiter_of(lines: Sequence[Line]) -> str:
    """The one separator of a file: whichever of tab, ``;`` and ``,`` is on the most lines.

    It is ``|`` in a Markdown table, and a space if no line has any of them. A semicolon between
    two words is punctuation if commas part every line into as many cells.
    """
    sample = [line.text for line in lines[:SAMPLE_LINES]]
    fenced = sum(text.lstrip().startswith("|") and text.endswith("|") for text in sample)
    if 2 * fenced > len(sample) or any(map(MARKDOWN_RULE.fullmatch, sample)):
        return "|"
    bare = [_ENCLOSED.sub("x", text).strip(" ").rstrip(",;") for text in sample]
    if len({text.count(",") for text in bare}) == 1 and "," in bare[0]:
        bare = [_PUNCTUATION.sub("x", text) for text in bare]
    holders = {each: sum(each in text for text in bare) for each in _DELIMITERS}
    commonest = max(holders, key=holders.__getitem__)
    return commonest if holders[commonest] else " "


def column_delimiter(lines: Sequence[Line]) -> str:
    """The one separator of a file whose every row has several cells, and so must hold it."""
    delimiter, sample = delimiter_of(lines), lines[:SAMPLE_LINES]
    holders = sum(delimiter in _ENCLOSED.sub("x", line.text) for line in sample)
    return delimiter if 2 * holders >= len(sample) else " "


def literal_delimiter(lines: Sequence[Line]) -> str:
    """The first of tab, semicolon and comma that any line holds outside quotes, or else a space."""
    bare = re.sub(QUOTED, "", "\n".join(line.text for line in lines))
    return next((each for each in _DELIMITERS if each in bare), " ")


def split_outside(text: str, separators: str, *, brackets: bool = True) -> list[str]:
    """The text split at each of the separators outside quotes, and outside brackets that close."""
    if not _QUOTE_OR_BRACKET.search(text):
        return re.split(f"[{separators}]", text)
    pairs = sum(map(text.count, "([{")) == sum(map(text.count, ")]}"))
    nesting = dict.fromkeys("([{", 1) | dict.fromkeys(")]}", -1) if brackets and pairs else {}
    parts, depth, start = [], 0, 0
    for token in re.finditer(rf"{QUOTED}|[()\[\]{{}}{separators}]", text):
        depth += nesting.get(token[0], 0)
        if token[0] in separators and (depth <= 0 or token[0] == "\t"):
            parts.append(text[start : token.start()])
            start = token.end()
    return [*parts, text[start:]]


def cells_of(text: str, delimiter: str, *, brackets: bool = True) -> list[str]:
    """The cells, trimmed and unquoted."""
    if delimiter == "|":
        inner = re.sub(r"^\||(?<!\\)\|$", "", text.strip())
        found = (cell.strip() for cell in re.split(r"(?<!\\)\|", inner))
        return [
            markdown_unescaped(_MARKDOWN_EMPHASIS.sub(r"\2", _MARKDOWN_CODE.sub(r"\1", cell)))
            for cell in found
        ]
    if delimiter != " ":
        return list(map(unquoted, split_outside(text, delimiter, brackets=brackets)))
    if '"' not in text:
        return text.rstrip(",;").split()
    return list(map(unquoted, re.findall(rf"{QUOTED}|\S+", text.rstrip(",;"))))


def rows_of(lines: Sequence[Line], delimiter: str, *, brackets: bool = True) -> list[Row]:
    rows, number = [], None
    try:
        for number, text in lines:
            if delimiter != "|" or not MARKDOWN_RULE.fullmatch(text):
                rows.append(Row(number, cells_of(text, delimiter, brackets=brackets)))
    except InputError as error:
        raise InputError(error.cause, line=number) from None
    if lines and not rows:
        raise InputError("the table has nothing but its rule", line=lines[0].number)
    return rows


def unquoted(cell: str) -> str:
    cell = cell.strip()
    if not cell.startswith('"'):
        return cell
    if cell.count('"') % 2:
        raise InputError(f"the quotation mark in {excerpt(cell)} is never closed")
    return cell[1:-1].replace('""', '"').strip() if re.fullmatch(QUOTED, cell) else cell


def words(text: str) -> list[str]:
    """The text split at spaces, commas and semicolons, with quoted stretches kept whole."""
    if '"' not in text:
        return text.replace(",", " ").replace(";", " ").split()
    return [word for word in map(unquoted, _WORD.findall(text)) if word]


def counts_up(column: Sequence[str]) -> bool:
    """Whether the cells read 1, 2, 3, ... or 0, 1, 2, ..., perhaps as P1, P2, P3, ..."""
    prefix = column[0].rstrip("01") if column else ""
    if not column or (prefix and (len(column) < 2 or not prefix.rstrip("_- ").isalpha())):
        return False
    return any(
        all(cell == f"{prefix}{number}" for number, cell in enumerate(column, start))
        for start in (0, 1)
    )


def ascends(numbers: Sequence[str]) -> bool:
    keys = [(len(number), number) for number in numbers]
    return keys == sorted(set(keys))
