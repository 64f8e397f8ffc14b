"""Splits a text into numbered lines and comments.

``#`` starts a comment, except within a name such as ``TRAIN#1`` or ``Pump #1``. ``//`` and ``%``
start one at the start of a line or after a space, unless further cells follow on that line.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sdpverify.errors import InputError, excerpt

from ..diagnostics import Diagnostics
from .patterns import LETTER, QUOTED, pattern

_NUMBER_SIGN = rf"(?:(?<={LETTER}{{2}}\ )|(?<={LETTER}|[,;\t*&{{])|(?<=[,;*&]\ ))\#\d"
_NAMES_WITH_NUMBER_SIGN = pattern(
    rf"""(?xm) ^ [^#\n]* (?: [,;\t*&·→{{] | -> | AND | [A-Z][a-z]+\ ? (?=\#) )
          [^#\n]* {_NUMBER_SIGN}
        | ^ [^#\n]* {_NUMBER_SIGN} \w*
          (?: [,;\t]\S | \ *[*+=}}\]] | [,;:\ ]\ *[\d.]+[\d%] | .*\#\d )""",
    *("Valve #1", "fan, pump #1", "pump #1,fan", "pump #1 0.5"),
)
"""If this matches anywhere in a file, the # of ``pump #1`` is read as part of a name throughout."""
_WITHIN_A_NAME = r"(?:(?<=\w)|(?<=\w[-.]))\#(?=\d|[A-Z]\d*\b)"
_KEPT = rf'[^"#]++|{QUOTED}|"|{_WITHIN_A_NAME}'
_BEFORE_COMMENT = pattern(rf"(?:{_KEPT})*+", 'a "b # c" TRAIN#1 # d')
_BEFORE_COMMENT_PAST_NAMES = pattern(rf"(?:{_KEPT}|{_NUMBER_SIGN})*+", "Pump #1 # a")
_TRAILING_COMMENT = pattern(
    rf"""(?x) {QUOTED} | (?i: \b(?:total|in|\w*ability)\ % | %\ ?(?:of|total|contrib\w*|cum\w*)\b )
        | (?<=[\s;]) (?P<comment> (?: // | %+(?=\ [^\s,;)]|[a-z]{{2}}) )
            (?:[^\t,;]|[,;](?!\S))*+ $ )""",
    *("a d // direct", "a d % direct", "Total % Cut set"),
)
"""Only the group ``comment`` is one. The other branches step over quotations and headings."""
_MAY_BE_NO_COMMENT = pattern(
    rf"""(?x) ^\s*\#\d | {LETTER}{{2}}\ \#\d | \w\#\w          # The sign may belong to a name,
        | ^ (?![\d\s]+%.*[a-z]$) (?:.*[\s,;])? \d[\d.,]*\d\ % # or be a number's percent sign,
        | \S\ // (?: [\W\d_]* (?:[A-Z]\w*|[a-z]\d*)\b )++ \W*$ # or mean "in parallel".""",
    *("#2 diesel", "pump #1", "a 0.5 % pump", "Pump A // Pump B"),
)
_OTHER_COMMENT = pattern(r"\s*(?:%[\s%]|%$|//)", "% as in MATLAB", "// as in C")
_NO_CONTENT = pattern(r'[ \t,;"]*|\s*```.*| *"?sep=.?"? *', ";;", "```csv", "sep=;")
_TABLE_ROW = pattern(r"\s*\|.*\|\s*", "| # | Term |")
_QUOTED_COMMENT = pattern(r'\s*"#\s', '"# as a spreadsheet saves it",,')
_CELL_OR_LINE_END = pattern(rf"(?m)(?:^|(?<=[,;\t])){QUOTED}(?=[,;\t]|$)|\n", 'a,"b\nc"')
_SPREADSHEET_ERROR = pattern(r"#(?:N/A|NAME\?|(?:DIV/0|REF|VALUE|NUM|NULL)!)", "#REF!")


class Line(NamedTuple):
    number: int
    text: str


def split_comments(
    text: str, diagnostics: Diagnostics | None = None
) -> tuple[list[Line], list[Line]]:
    """The lines that hold something, without their comments; and the comments."""
    content, comments, suspects = [], [], []
    in_names = "#" in text and _NAMES_WITH_NUMBER_SIGN.search(text)
    before_comment = _BEFORE_COMMENT_PAST_NAMES if in_names else _BEFORE_COMMENT
    for number, line in _records(text):
        if other := _OTHER_COMMENT.match(line):
            comments.append(Line(number, line[other.end() :].strip()))
            continue
        if "#" in line and not _TABLE_ROW.fullmatch(line):
            if error := _SPREADSHEET_ERROR.search(line):
                raise InputError(f"it has the spreadsheet error {error[0]}", line=number)
            line = line.replace('"', "") if _QUOTED_COMMENT.match(line) else line
        end = _start_of_comment(line, before_comment)
        if end < len(line):
            comments.append(Line(number, line[end:].lstrip("#/").strip(" \t,;")))
            doubt = _MAY_BE_NO_COMMENT.search(line)
            if doubt and doubt.start() <= end < doubt.end():
                suspects.append(Line(number, line[end:]))
            line = line[:end]
        if not _NO_CONTENT.fullmatch(line):
            content.append(Line(number, line.rstrip()))
    if suspects and diagnostics:
        cause = f"{excerpt(suspects[0].text)} was read as a comment. If it is one, start it with #"
        diagnostics.warn(f"{cause} and a space; if not, put it in quotes", suspects[0].number)
    return content, comments


def _start_of_comment(line: str, before_comment: re.Pattern[str]) -> int:
    """Where the line's comment starts, or its length if it has none."""
    if not any(sign in line for sign in "#%/") or _TABLE_ROW.fullmatch(line):
        return len(line)
    kept = before_comment.findall(line)[0]
    trailing = (found for found in _TRAILING_COMMENT.finditer(kept) if found["comment"])
    return next((found.start() for found in trailing), len(kept))


def literal_lines(text: str) -> tuple[list[Line], list[Line]]:
    """As ``split_comments``, under ``--literal``: only a whole line can be a comment."""
    content, comments = [], []
    for number, line in _records(text):
        if line.lstrip().startswith("#"):
            comments.append(Line(number, line.lstrip()[1:].strip(" \t,;")))
        elif line.strip():
            content.append(Line(number, line.rstrip()))
    return content, comments


def _records(text: str) -> Iterator[Line]:
    """The text's lines, but a quoted cell may run over several."""
    if '"' not in text:
        yield from (Line(*each) for each in enumerate(text.split("\n"), 1))
        return
    number, start = 1, 0
    for found in _CELL_OR_LINE_END.finditer(text + "\n"):
        if found[0] == "\n":
            record = text[start : found.start()]
            several = record.split("\n") if record.lstrip().startswith("#") else [record]
            yield from (Line(*each) for each in enumerate(several, number))
            number, start = number + record.count("\n") + 1, found.end()


def directive(comments: Sequence[Line], key: str) -> Line | None:
    """The value in a comment such as ``# terminals: s t``."""
    stating = re.compile(rf"{key}[\s,;]*[:=](.*)", re.I)
    found = [Line(c.number, m[1].strip(" \t,;")) for c in comments if (m := stating.match(c.text))]
    if len({line.text for line in found}) > 1:
        raise InputError(f"{key!r} is set twice, in different ways", line=found[-1].number)
    return found[0] if found else None
