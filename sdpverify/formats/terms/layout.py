"""Reads terms by their layout: a term a line, in sums, in cells, or in a row for each path.

A row for each path starts with a minimal set. Its other cells are what that set is multiplied by,
one cell for each of its disjoint terms.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import pairwise

from sdpverify.errors import InputError, excerpt
from sdpverify.model.terms import ALWAYS, Term, product

from ..text.cells import Row
from ..text.header import INDEX_HEADING
from ..text.labels import split_labels
from ..text.lines import Line
from ..text.patterns import pattern
from .columns import table_rows, term_columns
from .entries import Entry
from .expressions import WORD, ExpressionReader
from .minus_signs import NotTerms

_LEFT_SIDE = pattern(r"[^=\t,;]{0,30}=", "R(system) =")
_DIMACS_LINE = pattern(r"(-?\d+\s+)+0", "2 5 -1 0")
_NO_NEGATION = ("", "-", "--", "---")

Cells = list[tuple[int, list[list[Term]]]]
"""For each row, its line and the terms in each of its cells."""


def read_layout(
    lines: list[Line], header: Line | None, reader: ExpressionReader, notation: str | None
) -> tuple[list[Entry], str]:
    """The entries, and a phrase for the layout. The ``notation`` "rows" forces a row per path."""
    rows = table_rows([*([header] if header else []), *_without_labels(_joined(lines), reader)])
    headings = rows[0].cells if header else []
    rows = term_columns(rows[1:] if header else rows, headings, reader)
    is_one_cell = len(rows) == 1 and len(rows[0].cells) == 1
    if is_one_cell:
        rows = [Row(rows[0].number, [_unwrapped(rows[0].cells[0])])]

    def parsed(cell: str, line: int) -> list[Term]:
        text = re.sub(r"[.,;]\s*$", "", cell)
        if text.endswith("0") and _DIMACS_LINE.fullmatch(text) and "0" not in reader.vocabulary:
            text = text[:-1]
        return [] if text in _NO_NEGATION else reader.terms(text, line, is_whole_table=is_one_cell)

    table = [(number, [parsed(cell, number) for cell in cells]) for number, cells in rows]
    _check_line_breaks(rows, table, reader)
    if notation != "rows" and (found := _without_paths(table, headings, reader)):
        return found
    further = [term for _, cells in table for cell in cells[1:] for term in cell]
    if notation != "rows" and all(term == Term(term.true) for term in further):
        cause = "no name after the first column is negated, and all were read as true; if a"
        reader.diagnostics.warn(f"{cause} column lists failed components, write them as ~a")
    return _by_path(table), "a row per path, with its terms in columns"


def _without_paths(
    table: Cells, headings: list[str], reader: ExpressionReader
) -> tuple[list[Entry], str] | None:
    """The entries and a phrase for the layout, or None if the table has a row for each path."""
    filled = [(number, [cell for cell in cells if cell]) for number, cells in table]
    flat = [Entry(number, term) for number, cells in table for cell in cells for term in cell]
    if all(len(cells) < 2 for _, cells in filled):
        return flat, "a sum of terms" if len(flat) > len(table) else "a term a line"
    if all(len(cell) == 1 and _is_factor(cell[0]) for _, cells in filled for cell in cells):
        entries = [Entry(n, product(cell[0] for cell in cells)) for n, cells in filled if cells]
        return entries, "a term a row, with a factor in each cell"
    if _starts_with_paths(table):
        return None
    _check_one_form(headings, reader)
    return flat, "a term in each cell"


def _check_one_form(headings: list[str], reader: ExpressionReader) -> None:
    if _differ(heading for heading in headings if not INDEX_HEADING.fullmatch(heading)):
        cause = "columns with different headings were read as one form; choose one with --column"
        reader.diagnostics.warn(cause)


def _differ(labels: Iterable[str]) -> bool:
    """Whether the headings or labels differ in more than their numbers."""
    return len({re.sub(r"[\d\W_]", "", label) for label in labels}) > 1


def _starts_with_paths(table: Cells) -> bool:
    """Whether most rows start with a product of plain names."""
    firsts = [cells[0][0] for _, cells in table if cells and cells[0]]
    return len(table) > 1 and 2 * sum(term == Term(term.true) for term in firsts) > len(firsts)


def _without_labels(lines: list[Line], reader: ExpressionReader) -> list[Line]:
    """The lines less their labels, and less any left side such as ``R =``."""
    vocabulary, kept, labels = reader.vocabulary, list[Line](), list[str]()
    for line, (label, rest) in zip(lines, split_labels(lines), strict=True):
        if label.strip()[:1] == "(" and label.strip("() \t") in vocabulary:
            label, rest = "", line
        if "=" in rest.text and (left_side := _LEFT_SIDE.match(rest.text)):
            label, rest = left_side[0], Line(rest.number, rest.text[left_side.end() :])
        kept.append(rest)
        if not (label := label.strip()):
            continue
        if label.endswith(("<=", ">=", "!=")):
            raise NotTerms("an inequality is no table of terms", line=line.number)
        if label == "=" and labels:
            raise NotTerms("a chain of = is no table of terms", line=line.number)
        labels.append(excerpt(vocabulary.restored(label)))
        words = WORD.findall(label) if label.endswith("=") else []
        if words and all(map(vocabulary.reads, words)) and not words[0].isdigit():
            cause = f"{labels[-1]} holds names, but was left out as a label; see --literal"
            reader.diagnostics.warn(cause, line.number)
    if labels:
        reader.diagnostics.leave_out(f"labels such as {labels[0]}")
    if _differ(label for label in labels if re.match(r"\W*[^\W\d]+\W*=", label)):
        reader.diagnostics.warn("lines with different left sides were read as one form; keep one")
    return kept


def _check_line_breaks(rows: list[Row], table: Cells, reader: ExpressionReader) -> None:
    """Warn where a sum has no + at a line break, and the terms beside it could be one product.

    Disjoint terms share a name, so a right form never gets this warning.
    """
    if not any("+" in row.cells[0] for row in rows) or any(row.cells[1:] for row in rows):
        return
    lines = [(row, cells[0]) for row, (_, cells) in zip(rows, table, strict=True) if cells[0]]
    for (before, ending), (row, starting) in pairwise(lines):
        has_plus = before.cells[0].endswith("+") or row.cells[0].startswith("+")
        if not has_plus and not ending[-1].support() & starting[0].support():
            cause = "a new term was taken to start here; write + before it, or join the lines"
            reader.diagnostics.warn(cause, row.number)
            return


def _joined(lines: list[Line]) -> list[Line]:
    """The lines, joined after a trailing ``*`` or ``·``, and where a sum in brackets runs on."""
    joined: list[list[Line]] = []
    depth, goes_on = 0, False
    for line in lines:
        in_sum = depth > 0 and (line.text.lstrip()[:1] in "+)" or goes_on)
        if joined and (in_sum or joined[-1][-1].text.rstrip().endswith(("*", "·"))):
            joined[-1].append(line)
        else:
            joined.append([line])
            depth = 0
        depth += line.text.count("(") - line.text.count(")")
        goes_on = line.text.rstrip().endswith(("+", "(", "|"))
    return [Line(part[0].number, " ".join(line.text for line in part)) for part in joined]


def _unwrapped(text: str) -> str:
    """The text less any brackets round the whole sum, which would make it one term with "or"."""
    while text.startswith("(") and text.endswith(")") and "+" in text:
        depth = 0
        for char in text[:-1]:
            depth += (char == "(") - (char == ")")
            if not 0 < depth < 300:
                return text
        text = text[1:-1].strip()
    return text


def _is_factor(term: Term) -> bool:
    return (term.true | term.false).bit_count() + len(term.groups) + len(term.nested) == 1


def _by_path(table: Cells) -> list[Entry]:
    rows: list[tuple[Term, int, list[Entry]]] = []
    for number, (first, *others) in table:
        if len(first) > 1 or not (first or rows):
            raise InputError("a row must start with one path", line=number)
        if first:
            rows.append((first[0], number, []))
        rows[-1][2].extend(Entry(number, term) for cell in others for term in cell)
    # Some tables repeat the path in every term. Each row has one vote, as its path may be a slip.
    votes = [
        2 * sum(bool(path.true) and not path.true & ~e.term.true for e in entries) > len(entries)
        for path, _, entries in rows
        if entries
    ]
    in_full = 2 * sum(votes) > len(votes)
    return [
        Entry(line, term if in_full and entries else product((path, term)), (place, path))
        for place, (path, number, entries) in enumerate(rows)
        for line, term, _ in entries or [Entry(number, ALWAYS)]
    ]
