"""Markdown, LaTeX and JUnit XML from sheets."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple
from xml.etree import ElementTree

from sdpverify.formats.escapes import latex_escaped, markdown_escaped, xml_safe

from .sheets import Sheet

_MARKDOWN_ROWS = 300
_LATEX_ROWS = 36
_LATEX_WIDTH = 105
"""Characters that fit across a page in the small type used."""
_LATEX_WRAP = 26
# Before a class is loaded there is no \section, so the file compiles alone and under \input.
_LATEX_OPENING = r"""\ifdefined\section\def\sdpend{}\else
\documentclass{article}\setlength{\oddsidemargin}{0pt}\setlength{\textwidth}{6.5in}
\begin{document}\def\sdpend{\end{document}}\fi
"""


class Math(str):
    """A cell that is LaTeX mathematics already."""


def _text(cell: object) -> str:
    return "" if cell is None else str(cell)


def markdown(title: str, summary: Sequence[str], sheets: Iterable[Sheet]) -> str:
    def line(cells: Sequence[object]) -> str:
        return "| " + " | ".join(markdown_escaped(_text(cell)) for cell in cells) + " |"

    lines = [
        f"## {markdown_escaped(title)}",
        "",
        *(f"- {markdown_escaped(each)}" for each in summary),
    ]
    for heading, headers, rows in sheets:
        if rows:
            lines += ["", f"### {markdown_escaped(heading)}", "", line(headers)]
            lines += ["|---" * len(headers) + "|", *map(line, rows[:_MARKDOWN_ROWS])]
            lines += ["", f"... and {len(rows) - _MARKDOWN_ROWS} more."] * (
                len(rows) > _MARKDOWN_ROWS
            )
    return "\n".join(lines) + "\n"


def latex(sheets: Iterable[Sheet]) -> str:
    """Tables that need no package. A wide or long one is cut into pieces that fit a page."""
    pieces = []
    for title, headers, rows in sheets:
        widths = [max(map(_width, column)) for column in zip(headers, *rows, strict=True)]
        lines = [max(-(-_width(cell) // _LATEX_WRAP) for cell in (*row, "x")) for row in rows]
        widths = [min(width, _LATEX_WRAP) + 3 for width in widths]
        across = _runs(widths[1:], _LATEX_WIDTH - widths[0])
        for columns, down in product(across, _runs(lines, _LATEX_ROWS)):
            kept = [0, *(column + 1 for column in columns)]
            spec = "".join(_column_spec([row[i] for row in rows], widths[i]) for i in kept)
            body = [[rows[r][i] for i in kept] for r in down]
            pieces.append(_tabular(title, spec, [headers[i] for i in kept], body))
    text = _LATEX_OPENING + "\n".join(pieces) + "\\sdpend\n"
    # pdfLaTeX stops at a character that it has no glyph for.
    return "".join(c if c.isascii() or c in _LATEX_LETTERS else f"(U+{ord(c):04X})" for c in text)


_LATEX_LETTERS = frozenset("àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝ")


def _width(cell: object) -> int:
    return min(len(cell) // 5, _LATEX_WRAP) if isinstance(cell, Math) else len(_text(cell))


def _runs(sizes: Sequence[int], room: int) -> list[list[int]]:
    runs: list[list[int]] = []
    for place, size in enumerate(sizes):
        if not runs or sum(sizes[i] for i in runs[-1]) + size > room:
            runs.append([])
        runs[-1].append(place)
    return runs


def _column_spec(cells: Sequence[object], width: int) -> str:
    texts = [_text(cell) for cell in cells if not isinstance(cell, Math)]
    if any(len(text) > _LATEX_WRAP and " " in text for text in texts):
        return f"p{{{width / 2:g}em}}"
    return "r" if all(_text(cell)[:1].isdigit() or not cell for cell in cells) else "l"


def _tabular(
    title: str, spec: str, headers: Sequence[object], rows: Sequence[Sequence[object]]
) -> str:
    def line(cells: Sequence[object]) -> str:
        typeset = (f"${c}$" if isinstance(c, Math) else latex_escaped(_text(c)) for c in cells)
        return " & ".join(typeset) + r" \\"

    rule = r"\noalign{\smallskip}\hline\noalign{\smallskip}"
    return "\n".join([
        r"\begin{center}\begin{minipage}{\linewidth}\centering\footnotesize",
        latex_escaped(title) + r"\par\smallskip",
        rf"\begin{{tabular}}{{{spec}}}",
        rule, line(headers), rule, *map(line, rows), rule,
        r"\end{tabular}\end{minipage}\end{center}",
        "",
    ])  # fmt: skip


class TestCase(NamedTuple):
    """``outcome`` is failure, error or skipped, or empty for a pass."""

    group: str
    name: str
    outcome: str = ""
    message: str = ""
    seconds: float = 0.0


def junit(title: str, cases: Sequence[TestCase]) -> str:
    outcomes = [case.outcome for case in cases]
    counts = {
        "tests": str(len(cases)),
        "failures": str(outcomes.count("failure")),
        "errors": str(outcomes.count("error")),
        "skipped": str(outcomes.count("skipped")),
    }
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(root, "testsuite", {"name": xml_safe(title)} | counts)
    for group, name, outcome, message, seconds in cases:
        named = {"classname": xml_safe(group), "name": xml_safe(name), "time": f"{seconds:.6f}"}
        element = ElementTree.SubElement(suite, "testcase", named)
        if outcome:
            ElementTree.SubElement(element, outcome, message=xml_safe(message))
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"
