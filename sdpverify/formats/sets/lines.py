"""Reads sets from a file with no header: a set on each line, all on one, or a block for each."""

from __future__ import annotations

import re

from sdpverify.errors import InputError

from ..text.cells import Row, ascends, counts_up, delimiter_of, rows_of, split_outside, words
from ..text.labels import SET_LABEL, Labelled, split_labels
from ..text.lines import Line
from ..text.patterns import LETTER, PROBABILITY, SHORT_NAME, WORD, is_number, pattern
from .context import WEAK_SET_LABEL, Context, Listing
from .incidence import bare_matrix
from .members import JOINER, NO_NAMES, is_product, member_rows, spaced_names, without_padding

BLOCK_HEAD = pattern(
    rf"\s*(?:\[\[\d+\]\]|\$\S+|\w+\{{\d+\}} =|{SET_LABEL.pattern}(?:\s*\([^()]*\))?:?)[,;\t]*",
    *("[[1]]", "$first", "C{1} =", "Cut set 1:"),
)
_MEMBER_MARK = pattern(r"^\s*(?:\[\d+\]|[-*•])\s", '[1] "a"', "- a")
_SET_LABEL_ALONE = pattern(
    rf'\s*"?{SET_LABEL.pattern}"?(?:\s*\([^()]*\))?(?:\s*(?:[,;\t]|->|→)|[.)]?\s(?:-\s)?)\s*',
    *("Path 1,a,d", "MCS-1 a d"),
)
_NAMED_LABEL = pattern(rf"\s*{LETTER}[\w -]{{0,30}}(?::\s|\s?=(?!>))\s*(?=\S)", "North route: a")
_LEADING_NUMBERS = pattern(r"\s*(?:[\d.eE+%-]++ ++)++(?=[^\s,])", "1  0.01  A, B")
_DASH_BETWEEN_NAMES = pattern(r"(?<=\w)\s+-\s+(?=\w)", "a - d")
_WHOLE = pattern(r"\d+(\.0)?", "3", "3.0")
_PADDED_PHRASE = pattern(rf"{LETTER}{{3}} .*[,;]$", "Pump A,,")


def blocks(lines: list[Line], context: Context) -> Listing | None:
    """The sets, if each has a heading such as ``Cut set 1:`` with its names on the lines below."""
    heads = [i for i, line in enumerate(lines) if BLOCK_HEAD.fullmatch(line.text)]
    spans = list(zip(heads, [*heads[1:], len(lines)], strict=False))
    if len(heads) < 2 or heads[0] or any(end == start + 1 for start, end in spans):
        return None
    context.labels.append(lines[0].text)
    groups = [
        [Line(number, _MEMBER_MARK.sub("", text)) for number, text in lines[start + 1 : end]]
        for start, end in spans
    ]
    rows = _without_numbers(_rows([line for group in groups for line in group]), context)
    rows = without_padding(rows, context)
    a_name_a_line = "[" not in lines[0].text and any(len(group) > 1 for group in groups)
    if a_name_a_line and all(WORD.search(" ".join(row.cells)) for row in rows):
        rows = [Row(number, [" ".join(cells)]) for number, cells in rows]
    else:
        rows = member_rows(rows, context)
    names = iter(rows)
    sets = [Row(g[0].number, [name for _ in g for name in next(names).cells]) for g in groups]
    return Listing("a block for each set", sets, marked=True)


def set_a_line(typed: list[Line], context: Context) -> Listing:
    """The sets, one a line. This is the fallback layout, so ``checks`` must catch a misreading."""
    lines = _without_labels(typed, context)
    if len(lines) == 1 and (listing := _all_on_one_line(lines[0], context)):
        return listing
    rows = _rows(lines)
    if listing := bare_matrix(rows, context):
        return listing
    rows = _without_numbers(rows, context)
    if listing := bare_matrix(rows, context):
        return listing
    rows, is_marked = without_padding(rows, context), lines != typed
    if delimiter_of(lines) == " " and not any('"' in line.text for line in lines):
        texts = [" ".join(row.cells) for row in rows]
        if is_product(texts, context):
            rows = [Row(row.number, [text]) for row, text in zip(rows, texts, strict=True)]
    if all(_PADDED_PHRASE.search(line.text) for line in lines) and all(
        len(r.cells) == 1 for r in rows
    ):
        return Listing("a set a line", spaced_names(rows, context), is_marked)
    return Listing("a set a line", member_rows(rows, context), is_marked)


def _all_on_one_line(line: Line, context: Context) -> Listing | None:
    """The sets, if the line holds several, as in ``1,4; 2,5`` or ``1 4, 2 5``."""
    number, text = line
    outer = ";" if ";" in text.rstrip(";") else ","
    parts = [part.strip() for part in split_outside(text.rstrip("."), outer) if part.strip()]
    if len(parts) < 2 or '"' in text or context.trusts_words:
        return None
    are_short = all(SHORT_NAME.fullmatch(word) or not word.isalpha() for word in words(text))
    are_sets = any("," in x or JOINER.search(x) or (are_short and " " in x) for x in parts)
    if not are_sets or all(len(re.findall("->|→", part)) == 1 for part in parts):
        return None
    return Listing("sets on one line", member_rows([Row(number, [p]) for p in parts], context))


def _labels(lines: list[Line], context: Context) -> list[Labelled]:
    """Each line split from its label.

    Besides the usual labels, ``Path 1`` with no colon or ``North route:`` counts if every line has
    such a label.
    """
    found = split_labels(lines)
    for more in (_SET_LABEL_ALONE, _NAMED_LABEL):
        matches = [] if any(each.label for each in found) else [more.match(x.text) for x in lines]
        if matches and all(matches) and not (context.trusts_words and more is _NAMED_LABEL):
            pairs = zip(matches, lines, strict=True)
            found = [Labelled(m[0], Line(n, text[m.end() :])) for m, (n, text) in pairs if m]
    return found


def _without_labels(lines: list[Line], context: Context) -> list[Line]:
    """The lines less their labels. An indented line with no label is joined to the one above."""
    labelled = _labels(lines, context)
    first = next((each for each in labelled if each.label), None)
    if first is None:
        return lines
    context.labels.append(first.label)
    context.diagnostics.leave_out(f"labels such as {first.label.strip()!r}")
    _check_labels_are_no_names(labelled, context)
    joined: list[Line] = []
    margin, lacking = 0, []
    for label, line in labelled:
        indent = len(label or line.text) - len((label or line.text).lstrip())
        if not label and labelled[0].label and indent > margin:
            joined[-1] = Line(joined[-1].number, f"{joined[-1].text} {line.text.strip()}")
            continue
        margin = indent if label else margin
        lacking += [] if label else [line.number]
        joined.append(line)
    if lacking:
        cause = f"this line has no label, but {first.label.strip()!r} was left out as one"
        context.diagnostics.warn(f"{cause}; label every set, or see --literal", lacking[0])
    return joined


def _check_labels_are_no_names(labelled: list[Labelled], context: Context) -> None:
    first_use: dict[str, int] = {}
    for _, (number, text) in reversed(labelled[:2000]):
        first_use |= dict.fromkeys(re.findall(r"[\w.-]+", text), number)
    used = [each for each in labelled if each.name in first_use and each.name[0].isalpha()]
    # Under the labels P1 and P2, P1 may be a pump. But it is a definition if only used below.
    may_define = all("=" in x.label and first_use[x.name] > x.line.number for x in used)
    are_weak = all(WEAK_SET_LABEL.fullmatch(each.name) for each in labelled)
    if used and not context.trusts_words and (may_define or not are_weak):
        cause = f"{used[0].name!r} was read as a label here, and as a component elsewhere; rename"
        context.diagnostics.warn(f"{cause} one, or is this a graph (--as edges)?", used[0].line[0])


def _rows(lines: list[Line]) -> list[Row]:
    for number, text in lines:
        if not text.strip():
            raise InputError(NO_NAMES, line=number)
    delimiter = delimiter_of(lines)
    if delimiter == " " and sum(bool(re.search(r"\w ?\| ?\w", x.text)) for x in lines) > 1:
        delimiter = "|"
    if delimiter == " ":  # A dash between names joins them; only at the end of a row is it padding.
        lines = [Line(n, _DASH_BETWEEN_NAMES.sub(" -> ", t) if " - " in t else t) for n, t in lines]
    else:  # Another separator may end a row, as a full stop ends a sentence.
        lines = [Line(n, text.rstrip(",;".replace(delimiter, ""))) for n, text in lines]
    return rows_of(_numbers_apart(lines) if delimiter == "," else lines, delimiter)


def _numbers_apart(lines: list[Line]) -> list[Line]:
    """The lines with ``1  0.01  A, B`` rewritten as ``1,0.01,A, B``, if all have that shape."""
    numbers = [found[0].split() if (found := _LEADING_NUMBERS.match(x.text)) else [] for x in lines]
    if not all(
        any(map(PROBABILITY.fullmatch, own)) and all(map(is_number, own)) for own in numbers
    ):
        return lines
    return [
        Line(number, ",".join([*own, text.split(None, len(own))[-1]]))
        for (number, text), own in zip(lines, numbers, strict=True)
    ]


def _without_numbers(rows: list[Row], context: Context) -> list[Row]:
    """The rows of a listing with no header, less its ranks, orders and probabilities."""
    is_ranked = False
    while all(len(row.cells) > 1 for row in rows):
        first, rest = rows[0].cells[0], [Row(number, cells[1:]) for number, cells in rows]
        if _holds_measures(rows, -1):
            context.diagnostics.leave_out(f"a last column of numbers ({rows[0].cells[-1]}, ...)")
            rows = [Row(number, cells[:-1]) for number, cells in rows]
            continue
        if _holds_measures(rows, 0):
            what = "probabilities or shares"
        elif not is_ranked and _starts_with_ranks(rows, rest, context):
            what, is_ranked = "row numbers", True
        elif _starts_with_sizes(rows) and _sizes_are_no_names(rows, rest, context):
            what = "set sizes"
        else:
            break
        context.diagnostics.leave_out(f"a column of {what} ({first}, ...)")
        rows = rest
    return rows


def _holds_measures(rows: list[Row], place: int) -> bool:
    column = [row.cells[place].strip("()[]").removeprefix("p=").removeprefix("q=") for row in rows]
    if not all(map(is_number, column)):
        return False
    # 84.8 is a percentage if the names beside it are not numbers. Otherwise it is a name, like 1.2.
    are_shares = all(re.search("[.,]", cell) for cell in column) and not any(
        all(map(is_number, row.cells)) for row in rows
    )
    return any(map(PROBABILITY.fullmatch, column)) or (are_shares and len(set(column)) > 1)


def _starts_with_ranks(rows: list[Row], rest: list[Row], context: Context) -> bool:
    """Whether the first column numbers the rows. ``rest`` has the other columns."""
    first, line = [row.cells[0] for row in rows], rows[0].number
    if len(rows) < 2 or not all(map(str.isdigit, first)) or not ascends(first):
        return False
    if _holds_measures(rest, 0):
        return True
    if not counts_up(first):
        return False
    if any(row.cells[0] in row.cells[1:] for row in rows):  # No set holds a name twice.
        return True
    are_numbers = [bool(_WHOLE.fullmatch(cell)) for row in rest for cell in row.cells if cell]
    if not any(are_numbers) or any(", " in cell for row in rest for cell in row.cells):
        if len(rows) == 2 and not context.trusts_words:
            cause = "the first column was left out as row numbers; if they are, write '1:', and if"
            context.diagnostics.warn(f"{cause} they are names, give --literal", line)
        return True
    if not all(are_numbers) and _starts_with_sizes(rest):
        return True
    if _first_column_is_odd(rows):
        cause = "the first column was read as names; if it numbers the sets, write"
        context.warn_unless_trusted(f"{cause} '{first[0]}:'", line)
    return False


def _first_column_is_odd(rows: list[Row]) -> bool:
    """Whether a first column of 1, 2, 3, ... is suspect if it is read as components.

    Numbered components are mostly listed in rising order, and with no number skipped.
    """
    in_order = all(ascends(list(filter(_WHOLE.fullmatch, row.cells))) for row in rows)
    used = {int(cell[:9]) for row in rows for cell in row.cells if cell.isdecimal()}
    skips = len(rows) > 2 and max(used) > len(used) + 1
    return (skips or not in_order) and any(sum(map(bool, row.cells)) > 2 for row in rows)


def _starts_with_sizes(rows: list[Row]) -> bool:
    def size(cells: list[str]) -> int:
        names = [cell for cell in cells if cell and not PROBABILITY.fullmatch(cell)]
        return len(re.findall(r"[^\s,;*]+", names[0])) if len(names) == 1 else len(names)

    return len(rows) > 1 and all(row.cells[:1] == [str(size(row.cells[1:]))] for row in rows)


def _sizes_are_no_names(rows: list[Row], rest: list[Row], context: Context) -> bool:
    if context.trusts_words:
        return False
    sizes_vary = len({row.cells[0] for row in rows}) > 1
    has_numbers = any(cell.isdigit() for row in rest for cell in row.cells)
    is_listing = sizes_vary or bool(context.diagnostics.left_out)
    if any(row.cells[0] in row.cells[1:] for row in rows) or (is_listing and not has_numbers):
        return True
    if sizes_vary or not all(ascends(row.cells) for row in rows):
        cause = "the first column was read as names, but each is the size of its set; if so, head"
        context.warn_unless_trusted(f"{cause} it 'Order'", rows[0].number)
    return False
