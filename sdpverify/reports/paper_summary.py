"""``write_summary``: writes the ranking and the comparisons for a paper, one column wide."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import sdpverify
from sdpverify.formats.diagnostics import counted
from sdpverify.formats.escapes import delimited, latex_escaped, markdown_escaped
from sdpverify.formats.files import FilePath, write_text
from sdpverify.verification.results import Verification

from . import comparison_sheets as comparing
from .paper_formats import NEEDS_BOOKTABS, latex_float, latex_label, table_format
from .paper_table import algorithm_notes, headings_of
from .plain_formats import latex_file, markdown_table, runs
from .verify_sheets import brief_ratio, like_for_like, mark_of, ratio_text

_PAGE_LINES, _LETTERS_A_LINE = 40, 52
_LONGEST_NAME = 17
"""A longer name is wrapped, or the ranking would be wider than a column."""
_CSV_STANDING = (
    *("form", "algorithm", "ratio", "worst", "best", "minimal"),
    *("systems", "complete", "wrong", "undecided"),
)
_CSV_COMPARISON = (
    *("against", "wins", "ties", "losses", "ratio_against"),
    *("interval_low", "interval_high", "p", "p_holm", "finding"),
)


class _Group(NamedTuple):
    """Rows under a title: the algorithms of a form, or the kinds of system in a comparison."""

    title: str
    rows: list[list[str]]
    note: str = ""


class _Table(NamedTuple):
    caption: str
    headers: Sequence[str]
    groups: list[_Group]
    notes: list[str]


def write_summary(verification: Verification, path: FilePath) -> None:
    """Write the ranking for a paper, and after it any comparisons with their tests.

    Parameters
    ----------
    verification : Verification
    path : str or path
        It ends in ``.tex``, ``.md`` or ``.csv``. The LaTeX needs the package booktabs. The labels
        in ``ranking.tex`` are ``tab:ranking`` and ``tab:ranking-against``.

    Examples
    --------
    >>> import sdpverify as sv
    >>> import pathlib, tempfile
    >>> run = sv.verify("abraham", ["kdh", "soda"], campaign=sv.Campaign(jobs=1))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "ranking.md")
    ...     sv.write_summary(run, path)
    ...     print(*path.read_text().splitlines()[5:7], sep="\\n")
    | SODA | 1.000 | 1.000 | 1 | 1 |
    | KDH-88 | 1.171 | 1.171 | 0 | 0 |
    """
    format, headings = table_format(path), headings_of(verification)
    tables = [_ranking(verification, headings), *_comparisons(verification, headings)]
    if format == "csv":
        write_text(path, _as_csv(verification))
    elif format == "md":
        write_text(path, "\n".join(map(_as_markdown, tables)))
    else:
        label = latex_label(Path(path).stem)
        floats = map(_as_latex, tables, (label, f"{label}-against"))
        write_text(path, NEEDS_BOOKTABS + latex_file("\n".join(floats), r"\usepackage{booktabs}"))


def _ranking(run: Verification, headings: dict[str, str]) -> _Table:
    systems, groups = len(run.ranked_systems), []
    for form, standings in groupby(run.ranking, key=lambda each: each.form):
        rows = [
            [
                headings[each.algorithm] + mark_of(run, each.algorithm),
                brief_ratio(each, systems),
                *(ratio_text(each.worst), str(each.best), str(each.minimal)),
            ]
            for each in standings
        ]
        groups.append(_Group((form or "no form").upper(), rows))
    notes = [
        "Ratio is the geometric mean of the terms over the best known, and Worst the largest such "
        "ratio. Best counts the systems on which the best known is reached, and Minimal those on "
        "which that is the proved minimum."
    ]
    if not all(each.complete for each in run.ranking):
        notes.append("A ratio followed by (k/n) is over only k systems, and has no rank.")
    notes += [*like_for_like(run, headings.__getitem__), *algorithm_notes(run, headings)]
    notes.append(f"Every count was proved right by sdpverify {sdpverify.__version__}.")
    caption = f"The algorithms on {counted(systems, 'system')}, best first within each form."
    return _Table(caption, ("Algorithm", "Ratio", "Worst", "Best", "Minimal"), groups, notes)


def _comparisons(run: Verification, headings: dict[str, str]) -> Iterator[_Table]:
    def name_of(label: str) -> str:
        return headings.get(label, label)

    groups = []
    for whole in run.comparisons:
        rows = [
            [
                (each.kind or comparing.ALL_KINDS).capitalize(),
                f"{each.wins}/{each.ties}/{each.losses}",
                *(ratio_text(each.ratio), comparing.interval_text(each, "–")),
                comparing.p_text(each.p_holm) + "*" * each.significant,
            ]
            for each in comparing.with_kinds(whole)
        ]
        groups.append(
            _Group(name_of(whole.algorithm), rows, comparing.conclusion(run, whole, name_of))
        )
    if groups:
        p = "Holm's p" if comparing.is_corrected(run) else "p"
        notes = [*comparing.unranked_note(run), comparing.method_note(run)]
        yield _Table(
            f"Wins, ties and losses against {name_of(run.comparisons[0].against)}.",
            ("Systems", "W/T/L", "Ratio", "95% interval", p),
            groups,
            [*notes, "A star marks a significant difference."],
        )


def _as_markdown(table: _Table) -> str:
    rows = []
    for title, own, _ in table.groups:
        rows.append([f"**{markdown_escaped(title)}**", *[""] * (len(table.headers) - 1)])
        rows += [list(map(markdown_escaped, row)) for row in own]
    lines = [f"Table: {markdown_escaped(table.caption)}", "", *markdown_table(table.headers, rows)]
    notes = filter(None, [*(group.note for group in table.groups), " ".join(table.notes)])
    return "\n\n".join(["\n".join(lines), *map(markdown_escaped, notes)]) + "\n"


def _as_latex(table: _Table, label: str) -> str:
    """One float, or several if the rows would not fit a page. General notes go under the last."""
    width = len(table.headers)
    longest = max((len(row[0]) for group in table.groups for row in group.rows), default=0)
    first = "l" if longest <= _LONGEST_NAME else rf"p{{{_LONGEST_NAME / 2:g}em}}"
    heights = [len(rows) + 2 + len(note) / _LETTERS_A_LINE for _, rows, note in table.groups]
    pieces = runs(heights, _PAGE_LINES) or [[]]
    floats = []
    for number, piece in enumerate(pieces, 1):
        lines = [rf"\begin{{tabular}}{{@{{}}{first}{'r' * (width - 1)}@{{}}}}", r"\toprule"]
        lines.append(_latex_row(table.headers))
        for title, rows, _ in map(table.groups.__getitem__, piece):
            heading = rf"\multicolumn{{{width}}}{{@{{}}l}}{{\textit{{{latex_escaped(title)}}}}} \\"
            lines += [r"\midrule", heading, *map(_latex_row, rows)]
        lines += [r"\bottomrule", r"\end{tabular}"]
        texts = [table.groups[i].note for i in piece] + table.notes * (number == len(pieces))
        notes = [latex_escaped(text) for text in texts if text]
        floats.append(latex_float(latex_escaped(table.caption), label, number, lines, notes))
    return "\n".join(floats)


def _latex_row(cells: Sequence[str]) -> str:
    return " & ".join(map(latex_escaped, cells)) + r" \\"


def _as_csv(run: Verification) -> str:
    """A row for each algorithm, with its comparison on all systems. Numbers are not rounded."""
    comparisons = {each.algorithm: each for each in run.comparisons}
    rows: list[Sequence[object]] = [
        [*_CSV_STANDING, "provenance", *(_CSV_COMPARISON if comparisons else ())]
    ]
    for standing in run.ranking:
        row = [getattr(standing, key) for key in _CSV_STANDING]
        row.append(run.origin(standing.algorithm).provenance)
        if each := comparisons.get(standing.algorithm):
            row += [each.against, each.wins, each.ties, each.losses, each.ratio]
            row += [*(each.interval or (None, None)), each.p, each.p_holm, comparing.finding(each)]
        rows.append(row + [None] * (len(rows[0]) - len(row)))
    return delimited(rows)
