"""Reads a network from a text file: detects its layout, and calls the reader for that layout."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial

from sdpverify.errors import InputError, excerpt

from ..diagnostics import Diagnostics
from ..files import located, plain
from ..options import ReadOptions
from ..probabilities.headings import heading_of
from ..text.captions import Fit
from ..text.cells import Row, column_delimiter, words
from ..text.detection import FileParts, detect, literal_rows
from ..text.labels import split_label
from ..text.lines import Line, directive, split_comments
from ..text.literals import Bracket, Item, parse_literals
from ..text.names import check_names, refuse_dates
from ..text.patterns import pattern
from . import adjacency
from .columns import links_under
from .edge_lists import ARROW, TWO_WORDS, bare_links, links_of_rows, with_attributes
from .raw import RawGraph, RawLink, of_links

_SETTING = pattern(r'(?i)\s*"?(terminals|failing)\s*[:=]', "terminals: s t")
_IS_DIRECTED = pattern(r"(?i)directed(:? *(true|yes)| graph)?", "directed")
_SPEAKS_OF_DIRECTED = pattern(r"(?i)(?<!not )(?<![\w-])(directed|digraph)\b", "A directed graph")
_IS_ADJACENCY_LIST = pattern(r"(?i)adjacency list|adjlist|\bGMT \w{3} \w{3} ", "GMT Mon Mar 2")
"""GMT matches the time stamp that NetworkX writes above an adjacency list."""
_OPENS_LIST = pattern(
    r"\s*(?:\w+\s*=\s*)?(?:(?:[\w.]+\()?[\[{]|\(\s*(?:\(|$)|(?:\([^()]*\), *){2}(?:\(|$))",
    *("edges = [", "np.array([", "links = ((1, 2),", "(1, 2), (2, 3), (3, 4)"),
)
_COUNT = pattern(r"\s*\d{1,9}[,;\t]*", "12")

Header = adjacency.Square | list[RawLink]


def parse_edges(text: str, options: ReadOptions, diagnostics: Diagnostics) -> RawGraph:
    if options.literal:
        rows, comments = literal_rows(text, diagnostics)
        graph, said = of_links(list(map(_literal_link, rows))), []
    else:
        parts = _file_parts(text, options, diagnostics)
        comments, said = parts.comments, [*parts.comments[:5], *parts.captions]
        # An adjacency matrix or list must know this first, or it merges opposite links.
        directed = options.directed or (_declare_directed(comments) and not options.undirected)
        graph = _graph(parts, said, replace(options, directed=directed), diagnostics)
    if not graph.links:
        raise InputError("the file has no links")
    if terminals := directive(comments, "terminals"):
        with located(line=terminals.number):
            graph.attributes["terminals"] = words(terminals.text)
    if failing := directive(comments, "failing"):
        graph.attributes["failing"] = failing.text
    if _declare_directed(comments):
        graph.links = [
            k if "directed" in k.attributes else k._replace(directed=True) for k in graph.links
        ]
    is_settled = options.directed or options.undirected or any(k.directed for k in graph.links)
    if not is_settled and any(_SPEAKS_OF_DIRECTED.search(line.text) for line in said):
        cause = "a title speaks of directed links, but they were read as two-way"
        diagnostics.warn(f"{cause}; give --directed or --undirected")
    _check_units(said, graph, diagnostics)
    _check_names(graph, plain(text), options, diagnostics)
    return graph


def _check_units(titles: list[Line], graph: RawGraph, diagnostics: Diagnostics) -> None:
    """Warn if a title gives the probabilities a unit that no column's heading has."""
    units = {heading_of(str(key)).unit for link in graph.links[:1] for key in link.attributes}
    for number, text in titles:
        said = heading_of(text)
        has_unit = said.unit not in (1, *units) and not re.search(r"\d ?%", text)
        if units and said.is_probability and has_unit:
            cause = f"the unit in {excerpt(text)} was not used; put it in the column's heading"
            diagnostics.warn(cause, number)


def _declare_directed(comments: list[Line]) -> bool:
    return any(_IS_DIRECTED.fullmatch(comment.text) for comment in comments)


def _literal_link(row: Row) -> RawLink:
    if len(row.cells) not in (2, 3):
        cause = f"expected 'u v' or 'u v name', not {excerpt(' '.join(row.cells))}"
        raise InputError(cause, line=row.number)
    tail, head, *name = row.cells
    return RawLink(tail, head, False, {"name": name[0]} if name else {}, row.number)


def _check_names(
    graph: RawGraph, text: str, options: ReadOptions, diagnostics: Diagnostics
) -> None:
    nodes = {end: link.line for link in reversed(graph.links) for end in (link.head, link.tail)}
    refuse_dates(nodes)
    if not (options.literal or options.names == "words"):
        check_names(dict(reversed(nodes.items())), text, diagnostics, of_nodes=True)
    named: dict[str, RawLink] = {}
    for link in (link for link in graph.links if "name" in link.attributes):
        name = str(link.attributes["name"])
        refuse_dates({name: link.line})
        first = named.setdefault(name, link)
        if first is not link and (first.tail, first.head) != (link.head, link.tail):
            raise InputError(f"the name {name!r} is given to two links", line=link.line)


def _file_parts(text: str, options: ReadOptions, diagnostics: Diagnostics) -> FileParts[Header]:
    content, comments = split_comments(plain(text), diagnostics)
    comments += [Line(n, text.strip(' "')) for n, text in content if _SETTING.match(text)]
    lines = [line for line in content if not _SETTING.match(line.text)]

    def find_header(line: Line, body: list[Line], is_comment: bool) -> Header | None:
        if _OPENS_LIST.match(line.text) and "[," not in line.text:
            return None
        square = None if is_comment else adjacency.square_under(line, body)
        return square or links_under(line, body, is_comment)

    is_listed = any(_IS_ADJACENCY_LIST.search(line.text) for line in (*comments[:5], *lines[:3]))
    fit = partial(_fit, is_listed, lines[:1] if column_delimiter(lines) != " " else [])
    trusts_words = options.names == "words"
    return detect(lines, comments, diagnostics, fit, find_header, trusts_words=trusts_words)


def _fit(is_adjacency_list: bool, above_cells: list[Line], line: Line) -> Fit:
    label, rest = split_label(line)
    if (label and rest.text) or _OPENS_LIST.match(line.text) or ARROW.search(line.text):
        return Fit.SURELY
    is_prose = bool(re.fullmatch(r"[^\W\d_]+|[\w']+(?: [^\W\d_]+){3,}", line.text))
    is_prose |= line in above_cells and bool(TWO_WORDS.fullmatch(line.text))
    return Fit.NEVER if is_prose and not is_adjacency_list else Fit.PERHAPS


def _graph(
    parts: FileParts[Header], said: list[Line], options: ReadOptions, diagnostics: Diagnostics
) -> RawGraph:
    if isinstance(parts.header, adjacency.Square):
        return adjacency.matrix_graph(parts.header, options, diagnostics)
    if parts.header is not None:
        diagnostics.layout = "links in columns, under a header"
        return of_links(parts.header)
    lines, counts = parts.lines, list[Line]()
    while len(lines) > 1 and len(counts) < 2 and _COUNT.fullmatch(lines[0].text):
        counts.append(lines[0])
        lines = lines[1:]
    if not lines:
        raise InputError("the file has no links")
    is_listed = any(_IS_ADJACENCY_LIST.search(line.text) for line in said)
    if _OPENS_LIST.match(lines[0].text) and re.search(r"[\]})][,;]?$", lines[-1].text):
        graph = _of_literal(parse_literals(lines), options, diagnostics)
    elif square := adjacency.bare_square(lines):
        graph = adjacency.matrix_graph(square, options, diagnostics)
    elif listed := adjacency.adjacency_list(
        parts.lines if is_listed else lines, is_listed, options, diagnostics
    ):
        graph, counts = listed, [] if is_listed else counts
    else:
        graph = of_links(bare_links(lines, options, diagnostics))
    for number, text in counts:
        diagnostics.leave_out("a count", line=number)
        if int(text.strip(" ,;\t")) not in (len(graph.nodes), len(graph.links)):
            cause = f"{text.strip()} was left out as a count, but there are {len(graph.nodes)}"
            diagnostics.warn(f"{cause} nodes and {len(graph.links)} links; see --literal", number)
    return graph


def _of_literal(found: list[Bracket], options: ReadOptions, diagnostics: Diagnostics) -> RawGraph:
    """One list, matrix or dictionary, as Python, NumPy or MATLAB writes it."""
    if len(found) == 1:
        whole = found[0]
        found = whole.brackets if len(whole.brackets) == len(whole.items) else whole.matrix_rows()
        if whole.opener == "{" and found and all(each.key for each in found):
            neighbours = ((b.line, str(b.key), [x.key or x.text for x in b.scalars]) for b in found)
            if any(item.key and item.text for each in found for item in each.scalars):
                cause = "the neighbours' values were left out; to use them, list the links under"
                diagnostics.warn(f"{cause} the header source,target,p", whole.line)
            if not any(each.brackets for each in found):
                return adjacency.of_neighbours(neighbours, options, diagnostics)
    rows = list(map(_row_of_link, found))
    if square := adjacency.bare_square(rows):
        return adjacency.matrix_graph(square, options, diagnostics)
    links = []
    for link, bracket in zip(links_of_rows(rows, options, diagnostics), found, strict=True):
        data = _dictionary_in(bracket)
        more = {str(item.key): item.text for item in data.scalars} if data else {}
        links.append(with_attributes(link, more))
    return of_links(links)


def _dictionary_in(link: Bracket) -> Bracket | None:
    """The attributes that NetworkX writes last, as in ``(1, 2, {"p": 0.9})``."""
    last = link.items[-1] if link.items else None
    return last if isinstance(last, Bracket) and last.opener == "{" else None


def _row_of_link(link: Bracket) -> Row:
    ends = link.items[:-1] if _dictionary_in(link) else link.items
    if not ends:
        raise InputError("expected a list of links, each as (u, v)", line=link.line)
    return Row(link.line, list(map(_node, ends)))


def _node(item: Item | Bracket) -> str:
    """The node's name. A tuple, as NetworkX uses for the nodes of a grid, becomes ``(0, 1)``."""
    return item.text if isinstance(item, Item) else f"({', '.join(map(_node, item.items))})"
