"""``write_table``: writes the table for a paper as LaTeX, Markdown or CSV."""

from __future__ import annotations

import re
from itertools import groupby
from pathlib import Path

from sdpverify.catalog.literature import bibtex_entries
from sdpverify.errors import InputError
from sdpverify.formats.escapes import delimited, latex_escaped, markdown_escaped
from sdpverify.formats.files import FilePath, write_text
from sdpverify.verification.results import Verification

from .paper_table import NOT_APPLICABLE, Cell, Column, PaperTable, paper_table
from .plain_formats import latex_file, markdown_table, runs
from .verify_sheets import PROVENANCE_NOTE

NEEDS_BOOKTABS = "% Needs \\usepackage{booktabs}. Compile this file alone, or \\input it.\n"
_PAGE_ROWS = 40
_PAGE_POINTS, _LETTER_POINTS, _MARGIN_POINTS = 345, 4.5, 6
"""The text width of LaTeX's article class; a letter in footnote size; a column's margins."""


def write_table(verification: Verification, path: FilePath) -> None:
    """Write the table for a paper: the terms of each algorithm on each ranked system.

    Parameters
    ----------
    verification : Verification
    path : str or path
        It ends in ``.tex``, ``.md`` or ``.csv``. The LaTeX needs the package booktabs.

    Examples
    --------
    >>> import sdpverify as sv
    >>> import pathlib, tempfile
    >>> run = sv.verify("abraham", ["kdh", "soda"], campaign=sv.Campaign(jobs=1))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "terms.csv")
    ...     sv.write_table(run, path)
    ...     print(path.read_text(), end="")
    System,Comp.,Sets,Best (MVI),Bound (MVI),SODA (MVI),KDH-88 (MVI)
    abraham,12,24,35,35,35,41
    Ratio,,,,,1.000,1.171
    """
    writer = {"tex": _as_latex, "md": _as_markdown, "csv": _as_csv}[table_format(path)]
    write_text(path, writer(paper_table(verification), Path(path).stem))


def table_format(path: FilePath) -> str:
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in ("tex", "md", "csv"):
        raise InputError("a table's file must end in .tex, .md or .csv", str(path))
    return format


def _as_csv(table: PaperTable, name: str) -> str:
    """The table as CSV. With no place for notes, each heading states its form and provenance."""

    def heading(column: Column) -> str:
        notes = "; ".join(filter(None, (column.group, column.provenance)))
        return f"{column.heading} ({notes})" if notes else column.heading

    # A spreadsheet would take a dash for the start of a formula.
    cells = (
        ["n/a" if cell.text == NOT_APPLICABLE else cell.text for cell in column.cells]
        for column in table.columns
    )
    return delimited([list(map(heading, table.columns)), *zip(*cells, strict=True)])


def _as_markdown(table: PaperTable, name: str) -> str:
    def text(cell: Cell) -> str:
        return f"**{markdown_escaped(cell.text)}**" if cell.is_best else markdown_escaped(cell.text)

    headings = [
        markdown_escaped(f"{c.marked_heading} ({c.group})" if c.group else c.marked_heading)
        for c in table.columns
    ]
    rows = zip(*(map(text, column.cells) for column in table.columns), strict=True)
    lines = [f"Table: {table.caption}", "", *markdown_table(headings, rows), ""]
    lines.append(markdown_escaped(" ".join(table.notes)))
    cited = {key for keys in table.sources.values() for key in keys}
    if entries := [entry for key, entry in bibtex_entries().items() if key in cited]:
        lines += ["", "```bibtex", *entries, "```"]
    return "\n".join(lines) + "\n"


def latex_label(name: str) -> str:
    return "tab:" + (re.sub("[^A-Za-z0-9]+", "-", name).strip("-") or "terms")


def _as_latex(table: PaperTable, name: str) -> str:
    parts = []
    for number, (columns, rows) in enumerate(_pieces(table.columns), 1):
        marks = [PROVENANCE_NOTE] if any(column.provenance for column in columns) else []
        notes = _latex_notes(table) if number == 1 else marks
        tabular = _tabular(columns, rows)
        parts.append(latex_float(table.caption, latex_label(name), number, tabular, notes))
    opening, closing = NEEDS_BOOKTABS, ""
    if table.sources:
        # Every table writes the same file, with all entries, so that a paper may hold several.
        entries = "\n".join(bibtex_entries().values())
        parts.append(
            f"\\begin{{filecontents*}}{{sdpverify.bib}}\n{entries}\n\\end{{filecontents*}}\n"
        )
        opening += "% It writes its references to sdpverify.bib: add that to \\bibliography.\n"
        closing = r"\clearpage\bibliographystyle{plain}\bibliography{sdpverify}"
    return opening + latex_file("\n".join(parts), r"\usepackage{booktabs}", closing)


def _pieces(columns: list[Column]) -> list[tuple[list[Column], list[int]]]:
    """The columns and rows of each table that fits a page. Each has the systems' names.

    The columns of one form are split only if they are too wide by themselves. The row of ratios
    has the number -1, and is added to the last rows.
    """
    names, *others = columns
    room, chunks = _PAGE_POINTS - _points(names), []
    first_form = next((column.group for column in others if column.group), "")
    for _, same in groupby(others, key=lambda column: column.group or first_form):
        group = list(same)
        chunks += [[group[i] for i in run] for run in runs(list(map(_points, group)), room)]
    blocks = runs([sum(map(_points, chunk)) for chunk in chunks], room)
    parts = runs([1] * (len(names.cells) - 1), _PAGE_ROWS) or [[]]
    parts[-1].append(-1)
    return [
        ([names, *(column for i in block for column in chunks[i])], rows)
        for block in blocks
        for rows in parts
    ]


def _points(column: Column) -> float:
    """The column's approximate width in points. A capital counts as one and a half digits."""
    texts = (column.marked_heading, column.group, *(cell.text for cell in column.cells))
    letters = max(len(text) + sum(map(str.isupper, text)) / 2 for text in texts)
    return letters * _LETTER_POINTS + _MARGIN_POINTS


def _latex_notes(table: PaperTable) -> list[str]:
    cited = [rf"{latex_escaped(what)}~\cite{{{','.join(k)}}}" for what, k in table.sources.items()]
    return [*map(latex_escaped, table.notes), *([f"Sources: {'; '.join(cited)}."] if cited else [])]


def latex_float(caption: str, label: str, piece: int, tabular: list[str], notes: list[str]) -> str:
    """One piece of a table, counted from 1. Its texts are LaTeX already."""
    if piece > 1:
        caption, label = rf"Table~\ref{{{label}}}, continued.", f"{label}-{piece}"
    lines = [r"\begin{table}[!htbp]", r"\centering", rf"\caption{{{caption}}}\label{{{label}}}"]
    lines += [r"\smallskip", r"\footnotesize\setlength{\tabcolsep}{3pt}", *tabular]
    if notes:
        lines += [r"\par\smallskip\raggedright", *notes]
    return "\n".join([*lines, r"\end{table}", ""])


def _tabular(columns: list[Column], rows: list[int]) -> list[str]:
    def text(cell: Cell) -> str:
        return rf"\textbf{{{cell.text}}}" if cell.is_best else latex_escaped(cell.text)

    groups, rules, start = [], "", 1
    for group, members in groupby(column.group for column in columns):
        width = len(list(members))
        groups.append(rf"\multicolumn{{{width}}}{{c}}{{{group}}}")
        if group:
            rules += rf"\cmidrule(lr){{{start}-{start + width - 1}}}"
        start += width
    lines = [rf"\begin{{tabular}}{{l{'r' * (len(columns) - 1)}}}", r"\toprule"]
    if rules:
        lines += [" & ".join(groups) + r" \\", rules]
    lines += [" & ".join(latex_escaped(c.marked_heading) for c in columns) + r" \\", r"\midrule"]
    for row in rows:
        if row < 0:
            lines.append(r"\midrule")
        lines.append(" & ".join(text(column.cells[row]) for column in columns) + r" \\")
    return [*lines, r"\bottomrule", r"\end{tabular}"]
