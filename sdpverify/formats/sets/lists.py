"""Reads sets in brackets, as set notation, Python, JSON, R and MATLAB write them."""

from __future__ import annotations

from collections import Counter

from sdpverify.errors import InputError

from ..text.cells import Row
from ..text.labels import SET_LABEL, split_label, split_labels
from ..text.lines import Line
from ..text.literals import OPENS_LITERAL, Bracket, Item, parse_literals
from ..text.patterns import pattern
from .context import WEAK_SET_LABEL, Context, Listing
from .incidence import bare_matrix
from .members import is_joiner, letters_apart, member_rows, spaced_names, without_padding

_NUMBERS = r"(?:[-+]?[\d.]++(?:[eE][-+]?\d++)?%?[\s,;]*+){1,6}+"
_NUMBERS_BEFORE = pattern(rf'^\s*+{_NUMBERS}(?<=[\s,;])(?="?[\[{{(])', "1 0.01 {a, b}")
_NUMBERS_AFTER = pattern(rf'(?<=[\]}})])"?[\s,;:]++(?:[pq] ?= ?)?{_NUMBERS}$', "{a}: q = 0.1")
_QUOTED_BRACKETS = pattern(r'"([\[{(][^"]*[\]})],?)"', '"{1,2}"')
"""A spreadsheet quotes a set because of its comma."""
_REMARK_FIRST = pattern(r"\s*\([^(),]*\) *\w", "(Old) pump, fan")


def opens_bracket(line: Line) -> bool:
    if not any(opener in line.text for opener in "[{(") or _REMARK_FIRST.match(line.text):
        return False
    text = split_label(line).line.text.lstrip("-* ")
    return bool(OPENS_LITERAL.match(_NUMBERS_BEFORE.sub("", text)))


def bracketed(lines: list[Line], context: Context) -> Listing | None:
    if not any(map(opens_bracket, lines)):
        return None
    found = parse_literals(_only_brackets(lines, context))
    _refuse_pairs_as_members(lines, found)
    while (
        len(found) == 1 and len(found[0].items) == 1 and any(b.brackets for b in found[0].brackets)
    ):
        found = found[0].brackets
    is_matrix = False
    if len(found) == 1 and found[0].brackets:
        # In a MATLAB cell array, a set of one needs no brackets.
        found = [
            i if isinstance(i, Bracket) else Bracket(i.line, "[", None, [i]) for i in found[0].items
        ]
    elif len(found) == 1 and (found[0].opener == "[" or found[0].breaks):
        found, is_matrix = found[0].matrix_rows(), True
    items = list(map(_items, found))
    rows = [Row(b.line, list(map(_text, own))) for b, own in zip(found, items, strict=True)]
    _note_keys(found, rows, context)
    return bare_matrix(rows, context) or Listing(
        "sets in brackets", _members(rows, items, is_matrix, context), marked=True
    )


def _refuse_pairs_as_members(lines: list[Line], found: list[Bracket]) -> None:
    """Refuse ``Path 1: (s,a), (a,t)``: the line is one set, so its brackets are no sets."""
    counts = Counter(bracket.line for bracket in found)
    are_pairs = all(each.opener == "(" and len(each.items) == 2 for each in found)
    is_unwrapped = len(lines) > 1 and not lines[0].text.endswith((",", ";"))
    for line in (line for line in lines if counts[line.number] > 1):
        name = split_label(line).name
        is_one_set = SET_LABEL.fullmatch(name) or WEAK_SET_LABEL.fullmatch(name)
        has_keys = sum(each.line == line.number and bool(each.key) for each in found)
        if (is_one_set and not has_keys) or (are_pairs and is_unwrapped and not has_keys):
            cause = "is each bracket here a set, or a link of one set? Write a set a line, and a"
            raise InputError(f"{cause} link as s-a", line=line.number)


def _members(
    rows: list[Row], items: list[list[Item]], is_matrix: bool, context: Context
) -> list[Row]:
    quoted = {item.text for own in items for item in own if item.quoted}
    if not quoted and any(
        is_joiner(cell)
        for row in rows
        for cell in row.cells
        if not cell.isalnum() or cell.lower() == "and"
    ):
        return member_rows([Row(number, [" ".join(cells)]) for number, cells in rows], context)
    if not quoted and any(item.after_comma for own in items for item in own[1:]):
        phrases = zip(rows, map(_phrases, items), strict=True)
        rows = spaced_names([Row(row.number, cells) for row, cells in phrases], context)
    if quoted.isdisjoint({"-", "0", "NA", "None", "null"}):
        rows = without_padding(rows, context, in_matrix=is_matrix)
    return letters_apart(rows, context) if context.options.names == "letters" else rows


def _only_brackets(lines: list[Line], context: Context) -> list[Line]:
    """The lines less their labels, and less any numbers beside a set."""
    # Numbers outside the brackets could be names, unless each line is exactly one set.
    a_set_a_line = len(lines) > 1 and all(sum(map(x.text.count, "[{(")) == 1 for x in lines)
    kept, labels = [], []
    for line, (label, rest) in zip(lines, split_labels(lines), strict=True):
        text = _QUOTED_BRACKETS.sub(r"\1", rest.text if opens_bracket(rest) else line.text)
        labels += [label] if opens_bracket(rest) and label else []
        for numbers in (_NUMBERS_BEFORE, _NUMBERS_AFTER) if a_set_a_line else ():
            labels += numbers.findall(text)
            text = numbers.sub("", text)
        kept.append(Line(line.number, text))
    if labels:
        context.labels.append(labels[0])
        context.diagnostics.leave_out(f"labels or numbers such as {labels[0].strip()!r}")
    return kept


def _note_keys(found: list[Bracket], rows: list[Row], context: Context) -> None:
    keys = [bracket.key for bracket in found if bracket.key]
    if keys:
        context.labels.append(keys[0])
        context.diagnostics.leave_out(f"labels such as {keys[0]!r}")
    both = {name for row in rows for name in row.cells if not name.isdigit()}.intersection(keys)
    if both and len(keys) > 1:
        cause = f"{min(both)!r} was read both as a label and as a component; is this a graph"
        context.diagnostics.warn(f"{cause} (--as edges)?", rows[0].number)


def _items(found: Bracket) -> list[Item]:
    if found.opener == "{" and len(found.items) == len(found.brackets) == 1:
        found = found.brackets[0]  # MATLAB shows a cell as {[1 4]}.
    if found.brackets or not all(item.text for item in found.scalars):
        raise InputError("a set holds an empty name or another list", line=found.line)
    return found.scalars


def _text(item: Item) -> str:
    return item.text if item.key is None else f"{item.key}:{item.text}"


def _phrases(items: list[Item]) -> list[str]:
    phrases: list[str] = []
    for item in items:
        if phrases and not item.after_comma:
            phrases[-1] += f" {_text(item)}"
        else:
            phrases.append(_text(item))
    return phrases
