"""Escapes users' text for LaTeX, Markdown, CSV and XML, and undoes the first two escapes."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence

_LATEX = {char: "\\" + char for char in "&%$#_"} | {
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
}
_FROM_LATEX = {escaped: char for char, escaped in _LATEX.items()}


def latex_escaped(text: str) -> str:
    return "".join(_LATEX.get(char, char) for char in " ".join(text.split()))


def latex_unescaped(text: str) -> str:
    return re.sub("|".join(map(re.escape, _FROM_LATEX)), lambda found: _FROM_LATEX[found[0]], text)


def markdown_escaped(text: str) -> str:
    text = re.sub(r"[\\`*_\[\]|~$]", r"\\\g<0>", " ".join(text.split()))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def markdown_unescaped(text: str) -> str:
    text = re.sub(r"\\([\\`*_\[\]|~$])", r"\1", text)
    return text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")


def xml_safe(text: str) -> str:
    """The text with U+FFFD for each character that XML cannot hold even when escaped."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def delimited(rows: Iterable[Sequence[object]], delimiter: str = ",") -> str:
    """CSV or TSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(cell: object) -> object:
        risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if risky else cell

    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    writer.writerows(map(inert, row) for row in rows)
    return stream.getvalue()
