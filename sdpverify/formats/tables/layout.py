"""Tables of expressions: a term a line, sums, or cells in rows."""

from __future__ import annotations

import re
from collections.abc import Sequence

from sdpverify.errors import InputError
from sdpverify.model.terms import ALWAYS, Term, product

from ..files import located
from ..rows import QUOTED, Line, Row, counts_up, has_heading_word, is_index_heading, unquoted
from .entries import Entry
from .expressions import BARS, WORD, ExpressionReader
from .names import Vocabulary

_LABEL = re.compile(r"\s*(?:\d+[.)](?=\s)|\d+\)|\w{0,12}\d\s*:|•|[^=\t,;]{0,30}=)")
_NEGATED = re.compile(rf"[~!¬{BARS}]|\w'(?!s\b)|\)'|\(1\s*-|(?<![\w-])-\w")
_DECIMAL = re.compile(r"\d*[.,]\d+(?:[eE][-+]?\d+)?%?|\d[eE]-\d+")
_TERM_HEADING = re.compile(r"(disjoint |sdp )?(term|product)", re.I)
_NO_NEGATION = ("", "-", "--", "---")


def split_titles(lines: list[Line], vocabulary: Vocabulary) -> tuple[list[Line], list[Line]]:
    """The title, header and caption lines, and the rest. A line with a negation is never one."""

    def is_title(line: Line) -> bool:
        if re.fullmatch(r"no\W+term\W*", line.text):  # Our own header, whatever the names are.
            return not ("no" in vocabulary and " " in line.text)
        if _NEGATED.search(line.text) or re.search(r"[+=*]", line.text):
            return False
        found = re.findall(WORD, line.text)
        prose = [w for w in found if len(w) > 1 and w.isalpha() and not vocabulary.reads(w)]
        if not prose:
            return False
        if has_heading_word(" ".join(prose)) or line.text.rstrip().endswith(":"):
            return True
        capitalised = any(len(word) > 3 and word.istitle() for word in prose)
        in_style = any(name.istitle() and len(name) > 3 for name in vocabulary.names)
        return line is not lines[-1] and capitalised and not in_style

    count = 0
    while count < min(4, len(lines)) and is_title(lines[count]):
        count += 1
    last = lines[-1:] if len(lines) > count + 1 else []
    captioned = bool(last) and bool(re.match(r"\W*(table|total)\b", last[0].text, re.I))
    if captioned and is_title(last[0]):
        return [*last, *lines[:count]], lines[count:-1]
    return lines[:count], lines[count:]


def read_layout(
    lines: list[Line], header: Line | None, reader: ExpressionReader, notation: str | None
) -> tuple[list[Entry], str]:
    """The entries, and a phrase for the layout. ``notation`` can insist on ours or on rows."""
    if notation == "ours":
        entries = [Entry(n, term) for n, text in lines for term in reader.terms(text, n)]
        return entries, "a term a line"
    lines = _joined(lines)
    delimiter = next(
        (d for d in "\t;," if any(len(_cells(t.strip(), d)) > 1 for _, t in lines)), "\t"
    )
    rows = []
    for number, text in lines:
        with located(line=number):
            label = _LABEL.match(text)
            if (bracketed := re.match(r"\s*\((\d+)\)\s", text)) and bracketed[
                1
            ] not in reader.vocabulary:
                label = bracketed
            found = _cells(text[label.end() :] if label else text, delimiter)
            # A spreadsheet's leading apostrophe only says "this is text".
            rows.append(Row(number, [unquoted(cell).removeprefix("'") for cell in found]))
    headings = (
        [unquoted(cell.strip('"')) for cell in _cells(header.text, delimiter)] if header else []
    )
    rows = _term_columns(rows, headings, reader)
    if len(rows) == 1 and len(rows[0].cells) == 1:
        rows = [Row(rows[0].number, [_unwrapped(rows[0].cells[0])])]

    def parsed(cell: str, line: int) -> list[Term]:
        text = re.sub(r"[.,;]\s*$", "", cell)
        if re.fullmatch(r"(-?\d+\s+)+0", text) and "0" not in reader.vocabulary:
            text = text[:-1]  # The end of a line in DIMACS style.
        return [] if text in _NO_NEGATION else reader.terms(text, line)

    table = [(number, [parsed(cell, number) for cell in found]) for number, found in rows]
    filled = [[cell for cell in found if cell] for _, found in table]
    flat = [Entry(number, term) for number, found in table for cell in found for term in cell]
    if notation != "rows":
        if all(len(found) < 2 for found in filled):
            return flat, "a sum of terms" if len(flat) > len(rows) else "a term a line"
        if all(len(cell) == 1 and _is_factor(cell[0]) for found in filled for cell in found):
            return [
                Entry(row.number, product(cell[0] for cell in found))
                for row, found in zip(rows, filled, strict=True)
                if found
            ], "a term a row, with a factor in each cell"
        paths = [found[0][0] for _, found in table if found and found[0]]
        if len(rows) < 2 or 2 * sum(path == Term(path.true) for path in paths) <= len(paths):
            return flat, "a term in each cell"
    return _by_path(table), "a row per path, with its terms in columns"


def _cells(text: str, delimiter: str) -> list[str]:
    """Split outside quotes; commas and semicolons also count only outside brackets."""
    if delimiter not in text:
        return [text.strip()]
    found, depth, start = [], 0, 0
    for token in re.finditer(rf"{QUOTED}|[(\[{{)\]}}{delimiter}]", text):
        depth += (token[0] in "([{") - (token[0] in ")]}")
        if token[0] == delimiter and (depth <= 0 or delimiter == "\t"):
            found.append(text[start : token.start()].strip())
            start = token.end()
    return [*found, text[start:].strip()]


def _joined(lines: list[Line]) -> list[Line]:
    """A line goes on in the next if it ends in "and" or, within a sum, inside a bracket."""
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
    """Brackets round a whole sum must not turn its terms into a single "or"."""
    while text.startswith("(") and text.endswith(")") and "+" in text:
        depth = 0
        for char in text[:-1]:
            depth += (char == "(") - (char == ")")
            if not 0 < depth < 300:
                return text
        text = text[1:-1].strip()
    return text


def _term_columns(rows: list[Row], headings: list[str], reader: ExpressionReader) -> list[Row]:
    """The rows less their numbering and any column of probabilities or remarks."""
    vocabulary = reader.vocabulary
    width = max((len(row.cells) for row in rows), default=0)
    if width == 1:
        split = [row.cells[0].split(None, 1) for row in rows]
        if all(len(parts) == 2 for parts in split) and _numbering(split, headings, vocabulary):
            reader.notices["the first column was read as row numbers"] = None
            return [Row(row.number, parts[1:]) for row, parts in zip(rows, split, strict=True)]
        return rows
    named = [i for i, cell in enumerate(headings) if _TERM_HEADING.fullmatch(cell.strip())]
    by_path = any(re.search("path|cut", cell, re.I) for cell in headings)
    if len(named) == 1 and len(headings) == width and not by_path:
        return [Row(number, found[named[0] : named[0] + 1] or [""]) for number, found in rows]
    dropped = set()
    for place in range(width):
        column = [row.cells[place] for row in rows if place < len(row.cells) and row.cells[place]]
        heading = headings[place].lower() if place < len(headings) else ""
        aside = re.match(r"prob|value|note|remark|comment|count|reliab|contrib", heading)
        decimals = all(
            _DECIMAL.fullmatch(cell) and not ("," in cell and cell[0] != "0") for cell in column
        )
        if not column or (place and aside) or decimals:
            dropped.add(place)
            if column:
                reader.notices[f"column {place + 1} holds no terms, and was left aside"] = None
    rows = [
        Row(n, [c for i, c in enumerate(found) if i not in dropped] or [""]) for n, found in rows
    ]
    if _numbering([row.cells for row in rows], headings, vocabulary):
        reader.notices["the first column was read as row numbers"] = None
        return [Row(number, found[1:]) for number, found in rows]
    return rows


def _numbering(rows: list[list[str]], headings: list[str], vocabulary: Vocabulary) -> bool:
    first = [found[0].strip("().") for found in rows]
    if not counts_up(first) or all(len(found) < 2 for found in rows):
        return False
    if len(headings) > 1 and is_index_heading(headings[0]) and first[0].isdigit():
        return True
    if any(number not in vocabulary for number in first):
        return not vocabulary.reads(first[0]) or first[0].isdigit()
    # These numbers are names too, but a term does not hold a name twice.
    repeats = sum(
        number in re.findall(WORD, " ".join(found[1:]))
        for number, found in zip(first, rows, strict=True)
    )
    return 2 * repeats > len(rows) > 1


def _is_factor(term: Term) -> bool:
    return (term.true | term.false).bit_count() + len(term.groups) + len(term.nested) == 1


def _by_path(table: Sequence[tuple[int, list[list[Term]]]]) -> list[Entry]:
    rows: list[tuple[Term, int, list[Entry]]] = []
    for number, (first, *others) in table:
        if len(first) > 1 or not (first or rows):
            raise InputError("a row must start with one path", line=number)
        if first:
            rows.append((first[0], number, []))
        rows[-1][2].extend(Entry(number, term) for cell in others for term in cell)
    # Some tables repeat the path in every term of its row.
    cells = [(path, entry.term) for path, _, entries in rows for entry in entries]
    repeating = sum(bool(path.true) and term.true & path.true == path.true for path, term in cells)
    in_full = 2 * repeating > len(cells)
    return [
        Entry(line, term if in_full and entries else product((path, term)), (place, path))
        for place, (path, number, entries) in enumerate(rows)
        for line, term, _ in entries or [Entry(number, ALWAYS)]
    ]
