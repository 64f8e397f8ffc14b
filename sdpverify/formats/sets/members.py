"""Turns the cells of each set into names: drops padding, and splits ``a*b`` or ``ab`` in two."""

from __future__ import annotations

import re
from decimal import Decimal

from sdpverify.errors import InputError, excerpt

from ..boolean import AND_SIGNS
from ..text.cells import Row, ascends, unquoted, words
from ..text.patterns import LETTER, SHORT_NAME, is_missing, pattern
from .context import Context

AND = rf"&&|[{AND_SIGNS}]|(?<!\S)(?:AND|and|And|\.)(?!\S)"
JOINER = pattern(
    rf"{AND}|<?-{{1,2}}>|=>|[→⟶⇒↔]|(?<=\s)(?:--?|>)(?=\s)", "a*b", "a AND b", "a->b", "a - b"
)
NO_NAMES = "the row has no names; write {} for the empty set"
_WHOLE_AS_DECIMAL = pattern(r"\d+\.0*|\d(?:\.\d+)?[eE]\+0\d", "3.0", "1.2e+01")
_FRACTION = pattern(r"\d+\.\d*[1-9]\d*", "1.1")
_INDEXED_LETTER = pattern(rf"{LETTER}(?:_?\d+|_\{{\d+\}})?", "a", "x_{12}")
_INDEXED_RUN = pattern(rf"({LETTER}_?)(?:\d+|\{{\d+\}})(?:\1(?:\d+|\{{\d+\}}))*", "x1x4")
_IN_BRACKETS = pattern(r"(?:frozenset|set|c)?[\[{(]+([^\[\]{}()]*?),?[\]})]+", "{a, b}")


def has_joiner(text: str) -> bool:
    """Whether ``JOINER`` is in the text. The slow search is skipped for mere letters and digits."""
    is_plain = text.replace(" ", "").isalnum() and "and" not in text.lower()
    return not is_plain and bool(JOINER.search(text))


def is_joiner(word: str) -> bool:
    return bool(JOINER.fullmatch(f" {word} ", 1, len(word) + 1))


def whole_number(cell: str) -> str:
    """``3.0`` as ``3``: a data frame with ragged rows writes its integers as floats."""
    if "." in cell and _WHOLE_AS_DECIMAL.fullmatch(cell) and Decimal(cell) % 1 == 0:
        return f"{Decimal(cell).to_integral():f}"
    return cell


def without_padding(rows: list[Row], context: Context, *, in_matrix: bool = False) -> list[Row]:
    """The rows less the cells that pad them to one length, such as blanks, ``NaN`` or ``0``."""
    distinct = {cell for row in rows for cell in row.cells}
    # If there are names such as 1.1, then 1.0 is a name too, and is not shortened to 1.
    normalise = str if any(map(_FRACTION.fullmatch, distinct)) else whole_number
    names = {cell: normalise(cell) for cell in distinct if not is_missing(cell)}
    for filler in sorted(distinct - names.keys() - {""}):
        context.diagnostics.leave_out(f"the padding {filler!r}")
        if filler.isalpha() and not _only_fills_up(rows, filler):
            cause = f"{filler!r} was left out as padding, though it does not just fill up the rows;"
            context.diagnostics.warn(f"{cause} if it is a name, give --literal")
    for filler in ("NA", "0", "-1"):
        fillers = {cell for cell, name in names.items() if name == filler}
        if fillers and not context.trusts_words and _pads(rows, fillers, context, in_matrix):
            names = {cell: name for cell, name in names.items() if name != filler}
    return [Row(n, [names[cell] for cell in cells if cell in names]) for n, cells in rows]


def _only_fills_up(rows: list[Row], filler: str) -> bool:
    tails = (cells[cells.index(filler) :] for _, cells in rows if filler in cells)
    is_rectangular = len({len(row.cells) for row in rows}) == 1
    return is_rectangular and all(is_missing(cell) for tail in tails for cell in tail)


def _pads(rows: list[Row], fillers: set[str], context: Context, in_matrix: bool) -> bool:
    """Whether ``0``, ``-1`` or ``NA`` only fills up the rows. Warns if that is not certain.

    ``fillers`` are the ways in which the file writes it, such as ``0`` and ``0.0``.
    """
    filled = [list(filter(None, row.cells)) for row in rows]
    heads = [[cell for cell in cells if cell not in fillers] for cells in filled]
    pairs = list(zip(filled, heads, strict=True))
    if len(rows) < 2 or not all(head and cells[: len(head)] == head for cells, head in pairs):
        return False
    uses = [len(cells) - len(head) for cells, head in pairs]
    filler, line = whole_number(min(fillers)), rows[uses.index(max(uses))].number
    is_rectangular = len(set(map(len, filled))) == 1
    if is_rectangular and (in_matrix or not _may_be_component_zero(filler, heads, uses)):
        context.diagnostics.leave_out(f"the padding {filler!r}")
        if max(uses) == 1 and filler != "-1":  # Repeated in a row, or -1, it cannot be a name.
            cause = f"{filler!r} was left out as padding; if it is a name, give --literal, and if"
            context.diagnostics.warn(f"{cause} not, leave those cells empty", line)
        return True
    if filler == "0" and (is_rectangular or all(uses)) and not _all_descend(heads):
        cause = "'0' was read as a name, but stands only at the end of rows; if it pads or ends"
        context.warn_unless_trusted(f"{cause} them, delete it", line)
    return False


def _may_be_component_zero(filler: str, heads: list[list[str]], uses: list[int]) -> bool:
    """Whether a 0 at the end of rows could be a component, and not padding.

    ``heads`` are the rows less their trailing fillers, and ``uses`` counts those in each row.
    """
    is_numbered = all(whole_number(cell).isdigit() for head in heads for cell in head)
    # In rows of rising numbers, a component 0 would stand first.
    is_wide = len(heads[0]) + uses[0] > 2
    breaks_order = is_wide and all(map(ascends, heads)) and not all(uses)
    return filler == "0" and is_numbered and max(uses) <= 1 and not breaks_order


def _all_descend(rows: list[list[str]]) -> bool:
    longer = [cells for cells in rows if len(cells) > 1]
    return bool(longer) and all(ascends(cells[::-1]) for cells in longer)


def member_rows(rows: list[Row], context: Context) -> list[Row]:
    """The names in rows whose cells may each hold a whole set."""
    for number, cells in rows:
        if not cells:
            raise InputError(NO_NAMES, line=number)
    if any(len(row.cells) > 1 for row in rows):
        return letters_apart(spaced_names(rows, context), context)
    texts = [Row(n, [_unwrapped(cells[0])]) for n, cells in rows]
    if any(re.search("[,;]", row.cells[0]) for row in texts):
        rows = spaced_names([_split(row, re.compile("[,;]")) for row in texts], context)
    elif is_product([row.cells[0] for row in texts], context):
        rows = spaced_names([_split(row, JOINER) for row in texts], context)
    else:
        rows = [Row(number, list(map(_unquoted, words(text)))) for number, (text,) in texts]
    return letters_apart(rows, context)


def is_product(texts: list[str], context: Context) -> bool:
    """Whether an operator joins the names, as in ``a*b``. ``s->a a->t`` is two names of links."""
    joined = [text.split() for text in texts if has_joiner(text)]
    if any(is_joiner(word) for found in joined for word in found):
        return True
    one_each = all(len(JOINER.findall(word)) == 1 for found in joined for word in found)
    are_links = one_each and any(len(found) > 1 for found in joined)
    return bool(joined) and not are_links and not context.trusts_words


def _unwrapped(text: str) -> str:
    return inner[1] if (inner := _IN_BRACKETS.fullmatch(text)) else text


def _unquoted(name: str) -> str:
    name = name.strip()
    return name[1:-1] if len(name) > 2 and name[0] == name[-1] == "'" else unquoted(name)


def _split(row: Row, separator: re.Pattern[str]) -> Row:
    names = list(map(_unquoted, separator.split(row.cells[0].rstrip(",; "))))
    if not all(names):
        raise InputError(f"a name is missing in {excerpt(row.cells[0])}", line=row.number)
    return Row(row.number, names)


def is_several_names(cell: str, names: set[str]) -> bool:
    """Whether the words of a cell look like names of their own, as in ``a d``."""
    parts = words(cell)
    if len(parts) < 2:
        return False
    are_alike = len({part.isdigit() for part in parts}) == 1
    known = [part in names for part in parts]
    are_codes = any(known) and not any(map(str.isalpha, parts))
    return (are_alike and all(map(SHORT_NAME.fullmatch, parts))) or all(known) or are_codes


def spaced_names(rows: list[Row], context: Context) -> list[Row]:
    """Warn if a cell with spaces, such as ``a d``, looks like several names.

    Such a cell is split only if it is the whole row and its words are short names like a or x1.
    """
    names = {cell for row in rows for cell in row.cells}
    mixed = {name for name in names if not name.isalnum() and is_several_names(name, names)}
    if not mixed or context.trusts_words:
        return rows
    number, cells = next(row for row in rows if not mixed.isdisjoint(row.cells))
    cause = f"is {excerpt(min(mixed.intersection(cells)))} one name or several? If several, use one"
    context.warn_unless_trusted(f"{cause} separator throughout", number)

    def is_whole_set(cells: list[str]) -> bool:
        is_mixed = len(cells) == 1 and cells[0] in mixed
        return is_mixed and all(map(SHORT_NAME.fullmatch, words(cells[0])))

    return [Row(n, words(cells[0]) if is_whole_set(cells) else cells) for n, cells in rows]


def letters_apart(rows: list[Row], context: Context) -> list[Row]:
    """The rows with ``x1x4`` split into x1 and x4, and under ``--names letters`` ``abc`` too.

    Without ``--names``, raises InputError if every row could be either one name or several letters.
    """
    style = context.options.names
    if style == "words" or (style is None and any(len(row.cells) != 1 for row in rows)):
        return rows
    split = [Row(n, [name for cell in cells for name in letters_of(cell)]) for n, cells in rows]
    several = [row for row, apart in zip(rows, split, strict=True) if apart.cells[1:]]
    if style == "letters" or (several and all(_INDEXED_RUN.fullmatch(r.cells[0]) for r in rows)):
        return split
    if several and all(_may_be_letters(row.cells) for row in split):
        number, (word,) = several[0]
        cause = f"is {excerpt(word)} one name or several? Say --names words or --names letters"
        raise InputError(cause, line=number)
    return rows


def _may_be_letters(pieces: list[str]) -> bool:
    """Whether a word's pieces could each be a name: ``adh``, ``A1B2``, but not ``Fan``, ``DG1``."""
    are_alike = len({(len(piece) > 1, piece[0].isupper()) for piece in pieces}) == 1
    are_distinct = len(set(pieces)) == len(pieces)
    return are_alike and are_distinct and all(map(_INDEXED_LETTER.fullmatch, pieces))


def letters_of(word: str) -> list[str]:
    found = re.findall(rf"{_INDEXED_LETTER.pattern}|\S", word)
    return [re.sub("[{}]", "", name) or name for name in found]
