"""Extracts the lines of a table of terms from the LaTeX or Markdown that holds them."""

from __future__ import annotations

import re

from ..diagnostics import Diagnostics
from ..escapes import latex_unescaped
from ..text import latex
from ..text.cells import MARKDOWN_RULE, cells_of, delimiter_of
from ..text.lines import Line, split_comments
from ..text.patterns import pattern
from .names import Vocabulary

_SIGNS = {
    name: f" {sign}" for name, sign in (latex.OPERATORS | {"prime": "'", "top": "()"}).items()
}
_ALIGNED = pattern(
    r"\\begin\{(align|(IEEE)?eqnarray|split|gather|multline)|&\s*[=+]|=\s*&", "R &= a"
)
_MULTICOLUMN = pattern(
    rf"\\multi(?:column|row)\{{\d+\}}{latex.ARGUMENT}({latex.ARGUMENT})",
    r"\multicolumn{2}{c}{Terms}",
)
_EQUATION = pattern(r"\\(begin|end)\{(?:equation|displaymath|multline)|(?<!\\)\\([][])", r"\[")
_COMMENT = pattern(r"(?<!\\)%.*|^\s*#.*", "a % b", "# c")


def table_lines(
    text: str, vocabulary: Vocabulary, notation: str | None, diagnostics: Diagnostics
) -> tuple[list[Line], str]:
    """The non-empty lines, with tabs between any cells; and "LaTeX", "Markdown" or ""."""
    source = ["" if line.lstrip().startswith("```") else line for line in text.split("\n")]
    filled = [Line(0, line.rstrip()) for line in source if line.strip()]
    is_markdown = notation != "ours" and delimiter_of(filled) == "|"
    if is_markdown:
        source = list(map(_markdown_row, source))
    text = latex.with_separate_bars(vocabulary.protected("\n".join(source)))
    if notation != "ours" and latex.is_latex(re.sub(r"(?m)^\s*#.*", "", text)):
        return _latex_rows(text, vocabulary), "LaTeX"
    lines = split_comments(re.sub(r"(?m)^[ \t]*%.*", "", text), diagnostics)[0]
    return lines, "Markdown" if is_markdown else ""


def _markdown_row(line: str) -> str:
    if "|" not in line:
        return line
    if MARKDOWN_RULE.fullmatch(line.rstrip()) and re.search("--|:", line):
        return ""
    first, *others = cells_of(line, "|")
    return "\t".join(["no" if first == "#" else first, *others])


def _latex_rows(text: str, vocabulary: Vocabulary) -> list[Line]:
    """The rows as plain text. A line break ends no row of cells, and no term of an equation."""

    def unstyled(found: re.Match[str]) -> str:
        content = (found[1] or "{}")[1:-1]
        name = latex_unescaped(vocabulary.restored(content))
        return content if (stand_in := vocabulary.stand_in(name)) == name else stand_in

    has_row_ends = "\\\\" in text
    has_cells = not _ALIGNED.search(text) and (has_row_ends or "$" in text)
    rows: list[Line] = []
    goes_on = in_equation = False
    for number, source in enumerate(text.split("\n"), 1):
        source = _COMMENT.sub("", latex.FONT.sub(unstyled, source))
        pieces = latex.ROW_END.split(re.sub(r"\\item\b", r"\\\\", source))
        for bound in _EQUATION.finditer(source):
            in_equation = (bound[1] or bound[2]) in ("begin", "[")
        for place, piece in enumerate(pieces, 1):
            piece = _MULTICOLUMN.sub(lambda found: found[1][1:-1], piece).replace("\\#", "no")
            piece = latex.with_signs(latex.without_layout(piece), _SIGNS)
            piece = piece.replace("&", "\t" if has_cells else " ")
            if goes_on and piece.strip() and not re.match(r"\s*(?:\+|\(\d+\)\s*$)", piece):
                rows[-1] = Line(rows[-1].number, f"{rows[-1].text} {piece}")
            elif piece.strip():
                rows.append(Line(number, piece))
            row = rows[-1].text.strip(" ") if piece.strip() else ""
            in_term = in_equation and "+" in row and not row.endswith("+")
            goes_on = place == len(pieces) and (in_term or (has_row_ends and "\t" in row))
    return rows
