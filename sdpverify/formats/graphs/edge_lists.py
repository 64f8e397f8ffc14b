"""Reads a network with a link on each line: ``u v [name]``, perhaps with an arrow or attributes."""

from __future__ import annotations

import re
from collections.abc import Sequence

from sdpverify.errors import InputError, excerpt

from ..diagnostics import Diagnostics
from ..files import located
from ..options import ReadOptions
from ..text.cells import Row, cells_of, column_delimiter, counts_up, words
from ..text.labels import split_labels
from ..text.lines import Line
from ..text.literals import parse_literals
from ..text.patterns import PROBABILITY, is_number, pattern
from .raw import RawLink

ARROW = pattern(r" ?(<?-{1,2}>|<?=>|<--?|[→←↔]) ?", "s->a", "a <-> b")
_IS_ONE_WAY = dict.fromkeys(("->", "-->", "→", "=>", ">", "<-", "<--", "←"), True)
_IS_ONE_WAY |= dict.fromkeys(("--", "---", "-", "<->", "<-->", "<=>", "↔"), False)
_KINDS = dict.fromkeys(("1", "true", "yes", "directed", "one-way", "oneway", "forward"), True)
_KINDS |= dict.fromkeys(("", "0", "false", "no", "undirected", "mutual", "both"), False)
_KINDS |= dict.fromkeys(("y", "unidirectional", "one way"), True)
_KINDS |= dict.fromkeys(("n", "two-way", "two way", "twoway", "bidirectional"), False)
NAMES_A_DIRECTION = pattern(
    r"(?i)(?:un)?directed|(?:one|two)[ -]?way|(?:uni|bi)directional", "one-way"
)
_OPPOSITES = dict.fromkeys(("1", "true", "yes", "y"), "no")
_OPPOSITES |= dict.fromkeys(("0", "false", "no", "n"), "yes")
_TUPLE = r"\([^()]*\)"
_GRID_NODES = pattern(rf"\s*{_TUPLE}\s*,?\s*{_TUPLE}.*", "(0, 0) (0, 1)")
_IN_BRACKETS = pattern(r"\s*\[?[(\[{]([^()]*?)[)\]}][\],;]*", "('s', 'a'),")
_ENDS_IN_DECIMAL_COMMA = pattern(r"^[^,;\t]+ [^,;\t]+ 0,\d+$", "s t 0,9")
_JOINED_ENDS = pattern(r"(.+?) (<?-{1,2}>?|<?=>|[→←↔]) (.+)", "New York -- Boston")
_DASHED_ENDS = pattern(r"([^-]+)(--?)([^-]+)", "s-a")
_ATTRIBUTES = pattern(r"(.*?\S)[\s,;]+(\{(?:['\"].*)?\})", "1 2 {'p': 0.9}")
_NAME_FIRST = pattern(
    r"\s*(\w[\w .-]{0,30}?)\s*(?::\s|=(?!>)|:(?=[^\s\d]\S*[\s,]))\s*", "main: s a"
)
TWO_WORDS = pattern(r"[^\W\d]{3,}(?: \w+)+", "New York", "Pump 1")
"""Alone in a row, this is one node that has lost its neighbour, and no link."""
_PERCENTAGE = pattern(r"[5-9]\d|100", "95")
_MOST_COLUMNS = 8
_TERMINAL_WORDS = ("source", "sink", "start", "input")


def link_rows(lines: Sequence[Line]) -> list[Row]:
    """Each line's cells, between the file's one separator. An arrow is a cell of its own."""
    bare = [Line(number, _unbracketed(text)) for number, text in lines]
    delimiter = column_delimiter([x for x in bare if not _ENDS_IN_DECIMAL_COMMA.match(x.text)])
    return [_link_cells(line, delimiter) for line in bare]


def _unbracketed(text: str) -> str:
    inner = _IN_BRACKETS.fullmatch(text)
    return inner[1].replace("'", '"') if inner else text


def _link_cells(line: Line, delimiter: str) -> Row:
    number, text = line
    if _GRID_NODES.fullmatch(text):
        return Row(number, re.findall(rf"{_TUPLE}|[^\s,]+", text))
    if '"' not in text:
        text = ARROW.sub(r" \1 ", text)
    with located(line=number):
        cells = cells_of(text.rstrip(",;"), delimiter)
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) == 1 and not TWO_WORDS.fullmatch(cells[0]):
            return Row(number, words(cells[0]))
    joined = _JOINED_ENDS.fullmatch(cells[0]) if cells else None
    return Row(number, [*map(str.strip, joined.groups()), *cells[1:]] if joined else cells)


def link_of(row: Row, roles: list[str]) -> RawLink:
    """The link in a row, given the role of each column.

    A role is "tail", "head", "name", "directed", "two-way", an attribute's name, or "" to skip it.
    """
    cells, after_tail = row.cells, roles.index("tail") + 1
    is_arrow = cells[after_tail + 1 :] and cells[after_tail] in _IS_ONE_WAY
    arrow = cells[after_tail] if is_arrow else ""
    if arrow:
        cells = [*cells[:after_tail], *cells[after_tail + 1 :]]
    values = {role: cell for role, cell in zip(roles, cells, strict=False) if cell and role}
    ends = [re.sub(r"^(\d+)\.0+$", r"\1", values.pop(end, "")) for end in ("tail", "head")]
    if len(cells) > len(roles) or not all(ends) or any(end in _IS_ONE_WAY for end in ends):
        cause = f"expected 'u v' or 'u v name', not {excerpt(' '.join(row.cells))}"
        raise InputError(cause, line=row.number)
    if "two-way" in values:
        answer = values.pop("two-way").lower()
        values["directed"] = _OPPOSITES.get(answer, answer)
    if (kind := values.get("directed", "").lower()) not in _KINDS:
        cause = f"is a link of the kind {excerpt(kind)} one-way? Write 'directed' or 'undirected'"
        raise InputError(cause, line=row.number)
    if arrow:
        values["directed"] = str(_IS_ONE_WAY[arrow])
    tail, head = ends[::-1] if arrow in ("<-", "<--", "←") else ends
    return RawLink(tail, head, _KINDS[kind] or _IS_ONE_WAY.get(arrow, False), values, row.number)


def bare_links(lines: list[Line], options: ReadOptions, diagnostics: Diagnostics) -> list[RawLink]:
    """Links with no header. A label names its link, unless it only counts the rows."""
    names, extras, ends = [], [], []
    for labelled in split_labels(lines):
        (number, text), name = labelled.line, labelled.name
        if not name and (named := _NAME_FIRST.match(text)):
            name, text = named[1], text[named.end() :]
        attributes = _ATTRIBUTES.fullmatch(text)
        names.append(name)
        extras.append(_attributes(Line(number, attributes[2])) if attributes else {})
        ends.append(Line(number, attributes[1] if attributes else text))
    if counts_up([re.sub(r"(?i)^(?:link|edge|row|no\.) ?", "", name) for name in names]):
        names = [name if re.fullmatch(r"[^\W\d]\S*", name) else "" for name in names]
    rows = _with_whole_names(_without_dashes(link_rows(ends)))
    if len({bool(_GRID_NODES.fullmatch(x.text)) for x in ends if x.text.startswith("(")}) > 1:
        raise InputError("is each pair a link, or a node? Put [ ] round a list", line=ends[0][0])
    if not names[0] and _starts_with_counts(rows, options):
        diagnostics.leave_out("the counts of nodes and links", line=rows[0].number)
        del rows[0], names[0], extras[0]
    links = links_of_rows(rows, options, diagnostics)
    for name, more in zip(names, extras, strict=True):
        more.update({"name": name} if re.fullmatch(r"\w.*(?<![.)\]])", name) else {})
    _check_first_link(links, options, diagnostics)
    _check_link_names(links, options, diagnostics)
    return list(map(with_attributes, links, extras))


def _starts_with_counts(rows: list[Row], options: ReadOptions) -> bool:
    """Whether the first row counts the nodes and links below, and cannot be a link that matters."""
    first, *rest = ([cell for cell in row.cells if cell not in _IS_ONE_WAY] for row in rows)
    nodes = {node for cells in rest for node in cells[:2]}
    if len(rest) < 2 or sorted(rows[0].cells) != sorted(map(str, (len(nodes), len(rest)))):
        return False
    if nodes.isdisjoint(first) or first[0] == first[1] or all(cells[2:] for cells in rest):
        return True
    return not nodes.issuperset(first) and nodes.issuperset(options.terminals or [""])


def with_attributes(link: RawLink, more: dict[str, str]) -> RawLink:
    """The link with those of its dictionary, which may make it one-way: ``{'directed': True}``."""
    directed = link.directed or _KINDS.get(more.get("directed", "").lower(), False)
    return link._replace(directed=directed, attributes={**more, **link.attributes})


def _attributes(line: Line) -> dict[str, str]:
    items = [item for found in parse_literals([line]) for item in found.items]
    if not all(item.key for item in items):
        raise InputError(f"{excerpt(line.text)} is no dictionary of plain values", line=line.number)
    return {str(item.key): getattr(item, "text", "") for item in items}


def _is_decimal(cell: str) -> bool:
    return is_number(cell) and not re.fullmatch(r"\d+(/\d+)?", cell)


def _without_dashes(rows: list[Row]) -> list[Row]:
    """The rows with ``s-a`` split into a link's ends, if it stands alone or before a decimal."""
    with_numbers = all(len(row.cells) < 3 and all(map(_is_decimal, row.cells[1:])) for row in rows)
    found = []
    for number, cells in rows:
        may_be_joined = len(cells) == 1 or (cells and with_numbers)
        ends = _DASHED_ENDS.fullmatch(cells[0]) if may_be_joined else None
        found.append(Row(number, [*ends.groups(), *cells[1:]] if ends else cells))
    return found


def _with_whole_names(rows: list[Row]) -> list[Row]:
    """The rows with the words on each side of an arrow joined, as in ``New York -> Boston``."""
    places = [next((i for i, c in enumerate(row.cells) if c in _IS_ONE_WAY), 0) for row in rows]
    if not all(places):
        return rows
    joined = [
        Row(number, [" ".join(cells[:at]), cells[at], " ".join(cells[at + 1 :])])
        for (number, cells), at in zip(rows, places, strict=True)
    ]
    tails, heads = ({row.cells[end] for row in joined if " " in row.cells[end]} for end in (0, 2))
    return joined if min(places) == 1 < max(places) or tails & heads else rows


def links_of_rows(rows: list[Row], options: ReadOptions, diagnostics: Diagnostics) -> list[RawLink]:
    """The links in rows of ``u v [name]``, which may also have row numbers and weights."""
    diagnostics.layout = "a list of links"
    table = [[c for i, c in enumerate(row.cells) if i != 1 or c not in _IS_ONE_WAY] for row in rows]
    _refuse_ambiguous_columns(table, rows)
    roles, widths = ["tail", "head", "name"], set(map(len, table))
    if len(widths) == 1 and min(widths) > 3 and counts_up([cells[0] for cells in table]):
        roles.insert(0, "")
        diagnostics.leave_out("a column of row numbers")
    for place in range(roles.index("name"), min(max(widths, default=0), _MOST_COLUMNS)):
        column = [cells[place] for cells in table if cells[place:]]
        has_repeats = len(set(column)) < len(column) == len(rows) and all(map(is_number, column))
        if has_repeats or any(map(_is_decimal, column)):
            roles[place : place + 1] = ["weight" if place == 2 else f"column {place + 1}"]
            _refuse_probabilities(rows, column, roles[place], options)
    return [link_of(row, roles) for row in rows]


def _refuse_ambiguous_columns(table: list[list[str]], rows: list[Row]) -> None:
    """Refuse a 0/1 matrix that is not square, and three columns that could be ``name u v``.

    ``table`` has the cells of the rows, less any arrows.
    """
    if len(table) > 2 and all(cells[2:] and {"0", "1", "-1"}.issuperset(cells) for cells in table):
        cause = "this 0/1 matrix is not square, so it is no adjacency matrix; list the links"
        raise InputError(cause, line=rows[0].number)
    has_arrows = table != [row.cells for row in rows]
    if set(map(len, table)) == {3} and not has_arrows and _may_start_with_names(table):
        cause = "is the first column nodes, or the links' names? Add a header: name,source,target"
        raise InputError(f"{cause} or source,target,name", line=rows[0].number)


def _may_start_with_names(table: list[list[str]]) -> bool:
    first, second, third = (list(column) for column in zip(*table, strict=True))
    are_numbers = counts_up(first) and first[0].isdigit() and not set(second).issuperset(first[1:])
    are_names = len(set(first)) == len(first) and {*second, *third}.isdisjoint(first)
    return len(table) > 2 and not set(second).isdisjoint(third) and (are_numbers or are_names)


def _refuse_probabilities(
    rows: list[Row], column: list[str], name: str, options: ReadOptions
) -> None:
    is_asked = options.p_attribute or options.q_attribute or not options.needs_probabilities
    if not is_asked and (first := next(filter(PROBABILITY.fullmatch, column), None)):
        cause = f"{first!r} is no name; for probabilities give --p-attribute {name!r} or"
        cause += f" --q-attribute {name!r}, or add the header source target p"
        raise InputError(cause, line=next(row.number for row in rows if first in row.cells))


def _check_first_link(links: list[RawLink], options: ReadOptions, diagnostics: Diagnostics) -> None:
    """Warn if the first link may be a title, a header or a count."""
    (tail, head, _, _, line), rest = links[0], links[1:]
    if len(rest) < 2 or options.names == "words":
        return
    if reason := _why_it_may_be_no_link(links[0], rest, options):
        cause = f"{excerpt(f'{tail} {head}')} was read as a link, but {reason}; start a title"
        advice = "with #, head the columns source,target, or else give --literal"
        diagnostics.warn(f"{cause} {advice}", line)


def _why_it_may_be_no_link(first: RawLink, rest: list[RawLink], options: ReadOptions) -> str:
    tail, head = first[:2]
    nodes = {end for link in rest for end in (link.tail, link.head)}
    is_narrow = (tail + head).isdigit() and all("weight" in link.attributes for link in rest)
    if {tail, head} == {str(len(nodes)), str(len(rest))} or (is_narrow and not first.attributes):
        return "it looks like counts of the nodes and links below"
    new = [end for end in (tail, head) if end not in nodes]
    if len(new) == 2:
        return "it touches no other"
    is_word = new and len(new[0]) > 3 and new[0].isalpha() and new[0].lower() not in _TERMINAL_WORDS
    if is_word and not any(re.search(r"[^\W\d_]{3}", node) for node in nodes):
        return f"{new[0]!r} is unlike the other nodes"
    if (tail, head) == ("0", "1") and "0" in new and "0" not in (options.terminals or "0"):
        return "it may be a data frame's header"
    return ""


def _odd_names(names: list[str], some_lack_one: bool) -> list[str]:
    """The names that look like a setting, or like the second word of a node such as New York."""
    settings = [name for name in names if re.search(r"(?i)[=\[{]|^(?:un)?directed$", name)]
    worded = [name for name in names if name.isalpha() and name.istitle() and len(name) > 2]
    return settings + worded if some_lack_one else settings


def _check_link_names(links: list[RawLink], options: ReadOptions, diagnostics: Diagnostics) -> None:
    """Warn if a third word, read as the link's name, may be a neighbour, setting or percentage."""
    names = {str(link.attributes["name"]): link.line for link in links if "name" in link.attributes}
    tails, listed = {link.tail for link in links}, list(names)
    nodes = tails | {link.head for link in links}
    are_percent = len(names) == len(links) > 1 and all(map(_PERCENTAGE.fullmatch, names))
    odd = _odd_names(listed, len(names) < len(links))
    is_numbering = len(names) == len(links) and counts_up(listed)
    if (
        names
        and len(tails) == len(links)
        and not is_numbering
        and nodes.issuperset(listed[:-1] or listed)
    ):
        cause = f"{excerpt(listed[0])} was read as a link's name, but is a node too; if each line"
        advice = "lists a node's neighbours, say so: # adjacency list"
        diagnostics.warn(f"{cause} {advice}", links[0].line)
    elif odd or (are_percent and options.needs_probabilities):
        name = (odd or listed)[0]
        cause = f"{excerpt(name)} was read as a link's name; to say what it is, add a header"
        diagnostics.warn(f"{cause} such as source,target,name", names[name])
