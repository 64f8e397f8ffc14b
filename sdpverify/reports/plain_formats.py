"""Writes plain tables as Markdown or LaTeX, and test cases as JUnit XML."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple
from xml.etree import ElementTree

from sdpverify.formats.escapes import latex_escaped, markdown_escaped, xml_safe

from .sheets import Sheet

MARKDOWN_ROWS = 300
_LATEX_ROWS = 36
_LATEX_WIDTH = 105
"""Characters that fit across a page in the small type used."""
_LATEX_WRAP = 26
_LATEX_LETTERS = frozenset("àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝ")


class Math(str):
    """A cell that is LaTeX mathematics already."""


def _text(cell: object) -> str:
    return "" if cell is None else str(cell)


def markdown_table(headers: Sequence[str], rows: Iterable[Iterable[str]]) -> list[str]:
    """The lines of a table whose cells are Markdown already."""
    head, *body = ("| " + " | ".join(cells) + " |" for cells in (headers, *rows))
    return [head, "|---" * len(headers) + "|", *body]


def markdown(title: str, summary: Sequence[str], sheets: Iterable[Sheet]) -> str:
    lines = [f"## {markdown_escaped(title)}", ""]
    lines += [f"- {markdown_escaped(each)}" for each in summary]
    for sheet in (sheet for sheet in sheets if sheet.rows):
        shown = sheet.rows[:MARKDOWN_ROWS]
        rows = ([markdown_escaped(_text(cell)) for cell in row] for row in shown)
        lines += ["", f"### {markdown_escaped(sheet.title)}", ""]
        lines += markdown_table(list(map(markdown_escaped, sheet.headers)), rows)
        if len(sheet.rows) > len(shown):
            lines += ["", f"... and {len(sheet.rows) - len(shown)} more."]
        if sheet.note:
            lines += ["", markdown_escaped(sheet.note)]
    return "\n".join(lines) + "\n"


def latex(sheets: Iterable[Sheet]) -> str:
    """Tables that need no package. A wide or long one is cut into pieces that fit a page."""
    pieces = []
    for sheet in sheets:
        headers, rows, fixed = sheet.headers, sheet.rows, sheet.name_columns
        widths = [max(map(_width, column)) for column in zip(headers, *rows, strict=True)]
        lines = [max(-(-_width(cell) // _LATEX_WRAP) for cell in (*row, "x")) for row in rows]
        widths = [min(width, _LATEX_WRAP) + 3 for width in widths]
        across = runs(widths[fixed:], _LATEX_WIDTH - sum(widths[:fixed])) or [[]]
        for columns, down in product(across, runs(lines, _LATEX_ROWS)):
            kept = [*range(fixed), *(column + fixed for column in columns)]
            spec = "".join(_column_spec([row[i] for row in rows], widths[i]) for i in kept)
            body = [[rows[r][i] for i in kept] for r in down]
            pieces.append(
                _tabular(sheet._replace(headers=[headers[i] for i in kept], rows=body), spec)
            )
    return latex_file(
        "\n".join(pieces), r"\setlength{\oddsidemargin}{0pt}\setlength{\textwidth}{6.5in}"
    )


def latex_file(body: str, preamble: str, closing: str = "") -> str:
    """A file that compiles alone, or under ``\\input``, which skips the preamble and closing."""
    # Before a class is loaded there is no \section.
    text = "\n".join([
        r"\ifdefined\section\def\sdpend{}\else",
        rf"\documentclass{{article}}{preamble}",
        rf"\begin{{document}}\def\sdpend{{{closing}\end{{document}}}}\fi",
        body + "\\sdpend\n",
    ])  # fmt: skip
    return for_pdflatex(text)


def for_pdflatex(text: str) -> str:
    """The LaTeX without any character that pdfLaTeX has no glyph for, and would stop at."""
    text = text.replace("†", r"\ensuremath{^\dagger}").replace("–", "--")
    return "".join(c if c.isascii() or c in _LATEX_LETTERS else f"(U+{ord(c):04X})" for c in text)


def _width(cell: object) -> int:
    """About how many letters wide the cell is. Of mathematics, only what is printed counts."""
    return len(re.sub(r"\\[a-z]+|[\\{}_]", "", cell) if isinstance(cell, Math) else _text(cell))


def runs(sizes: Sequence[float], room: float) -> list[list[int]]:
    """Split the indices of ``sizes`` into consecutive runs whose sizes sum to at most ``room``.

    An item that is larger than ``room`` gets a run of its own.
    """
    found: list[list[int]] = []
    for place, size in enumerate(sizes):
        if not found or sum(sizes[i] for i in found[-1]) + size > room:
            found.append([])
        found[-1].append(place)
    return found


def _column_spec(cells: Sequence[object], width: int) -> str:
    if any(isinstance(cell, Math) and _width(cell) > _LATEX_WRAP for cell in cells):
        return f"p{{{_LATEX_WRAP / 2:g}em}}"
    texts = [_text(cell) for cell in cells if not isinstance(cell, Math)]
    if any(len(text) > _LATEX_WRAP and " " in text for text in texts):
        return f"p{{{width / 2:g}em}}"
    return (
        "r" if all(_text(cell)[:1].isdigit() or cell in (None, "", "-") for cell in cells) else "l"
    )


def _typeset(cell: object) -> str:
    if not isinstance(cell, Math):
        return latex_escaped(_text(cell))
    if _width(cell) <= _LATEX_WRAP // 2:
        return f"${cell}$"
    # It may have to wrap: between two factors, and with a ragged margin.
    breakable = cell.replace(r"\,", r"\,\allowbreak ")
    return rf"\rightskip=0pt plus 1fil\hangindent=1em ${breakable}$"


def _tabular(sheet: Sheet, spec: str) -> str:
    def line(cells: Sequence[object]) -> str:
        return " & ".join(map(_typeset, cells)) + r" \\"

    rule = r"\noalign{\smallskip}\hline\noalign{\smallskip}"
    note = rf"\par\smallskip {latex_escaped(sheet.note)}" if sheet.note else ""
    return "\n".join([
        r"\begin{center}\begin{minipage}{\linewidth}\centering\footnotesize",
        latex_escaped(sheet.title) + r"\par\smallskip",
        rf"\begin{{tabular}}{{{spec}}}",
        rule, line(sheet.headers), rule, *map(line, sheet.rows), rule,
        rf"\end{{tabular}}{note}\end{{minipage}}\end{{center}}",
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
