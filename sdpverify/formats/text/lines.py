"""Splits a text into numbered lines and comments."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sdpverify.errors import InputError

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
_BEFORE_COMMENT = pattern(rf'(?:[^"#]++|{QUOTED}|")*+', 'a "b # c" # d')
_BEFORE_COMMENT_PAST_NAMES = pattern(rf'(?:[^"#]++|{QUOTED}|"|{_NUMBER_SIGN})*+', "Pump #1 # a")
_MAY_BE_NO_COMMENT = pattern(rf"^\s*#\d|{LETTER}{{2}} #\d", "#2 diesel", "pump #1")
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
            end = len(kept[0]) if (kept := before_comment.match(line)) else 0
            if end < len(line):
                comments.append(Line(number, line[end + 1 :].strip(" \t,;")))
                if _MAY_BE_NO_COMMENT.search(line[max(end - 3, 0) : end + 2]):
                    suspects.append(comments[-1])
                line = line[:end]
        if not _NO_CONTENT.fullmatch(line):
            content.append(Line(number, line.rstrip()))
    if suspects and diagnostics:
        cause = f"'#{suspects[0].text[:40]}' was read as a comment. If it is one, put a space after"
        cause += (
            " the #; if not, put the name in quotes, as --literal too keeps whole-line comments"
        )
        diagnostics.warn(cause, suspects[0].number)
    return content, comments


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
