"""Names a known network's links, where a list, a table or a file of values gives their ends.

    link     (u, v)   ('u', 'v')   [u, v]   {u, v}   (u, v, KEY)   u-v   u--v   u->v
    route    u-v-w, or in a list of paths the nodes in their order

KEY counts parallel links from 0, as in NetworkX; without it they are refused. Two nodes that no
link joins get a name that the system lacks. A text that uses a link's own name is left as it is.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from sdpverify.errors import InputError
from sdpverify.model.networks import links_by_ends, named_ends
from sdpverify.model.system import Graph, System

from ..diagnostics import Diagnostics
from ..files import located, plain
from ..text.cells import Row, cells_of, column_delimiter
from ..text.labels import split_label
from ..text.lines import literal_lines, split_comments
from ..text.patterns import pattern

NO_LINK = "no_link_"
_DASH = r"(?:-| ?(?:--|<?-?->|[→↔]) ?)"
_SAMPLE = 100_000
_ONE_WORD = pattern(r"[\w.-]+", "L-1")
_WITH_VALUE = pattern(r"\(([^(),]+,[^(),]+), *(\d*\.\d[\de-]*|\{[^{}]*\})\)", "(1, 2, 0.9)")


class Ends:
    """The links of a system by their ends. It has none unless the system is a network."""

    def __init__(self, system: System) -> None:
        self._system, graph = system, system.structure
        self.nodes = {plain(node): node for node in graph.nodes} if isinstance(graph, Graph) else {}
        self._links = links_by_ends(system)
        self.link_names = {plain(name) for names in self._links.values() for name in names}

    def joining(self, tail: str, head: str) -> list[str]:
        return self._links.get((self.nodes.get(tail, ""), self.nodes.get(head, "")), [])

    def link(self, tail: str, head: str, key: str | None = None) -> str:
        if len(found := self.joining(tail, head)) > 1 and key is None:
            raise InputError(f"several links join {tail} and {head}; write {' or '.join(found)}")
        lacking = re.sub(r"\W", "_", f"{NO_LINK}{tail} {head}")
        return plain({str(i): name for i, name in enumerate(found)}.get(key or "0", lacking))

    def routes(self, rows: Sequence[Row]) -> list[Row] | None:
        """The components along each row, if the rows list nodes from a terminal to a terminal."""
        nodes, ends = self.nodes.keys(), set(map(plain, named_ends(self._system)))
        walks = [row.cells for row in rows]
        whole = sum(len(walk) > 1 and ends >= {walk[0], walk[-1]} for walk in walks)
        if 2 * whole <= len(rows) or not all(nodes >= set(walk) for walk in walks):
            return None
        found, failing = [], set(map(plain, self._system.names)) - self.link_names
        for line, walk in rows:
            with located(line=line):
                steps = [self.link(*step) for step in pairwise(walk) if self._links]
            found.append(Row(line, [node for node in walk if node in failing] + steps))
        return found

    @cached_property
    def _node(self) -> str:
        return "|".join(map(re.escape, sorted(self.nodes, key=len, reverse=True)))

    @cached_property
    def mention(self) -> re.Pattern[str]:
        """Matches a link in brackets, with its ends and key as groups; or else a route."""
        end, key = rf"""\s*['"]?({self._node})['"]?\s*""", r"(?:,\s*(\d{1,3})\s*(?=\)))?"
        pair = rf"(?:frozenset\((?=\{{))?[(\[{{]{end},{end}{key}(?:\}}\)|[)\]}}])"
        # Where nodes fail too, a longer route would leave open whether it means them.
        more = "+" if len(self.link_names) == len(self._system.names) else ""
        route = rf"(?<![\w.-])(?:{self._node})(?:{_DASH}(?:{self._node})){more}(?![\w-]|\.\w)"
        return re.compile(f"{pair}|{route}")

    def named(self, text: str, route_as: str = "({})") -> str:
        def swap(found: re.Match[str]) -> str:
            route = re.findall(rf"({self._node})(?:{_DASH}|$)", found[0])
            names = [self.link(*x) for x in ([found.groups()] if found[1] else pairwise(route))]
            written = " ".join(x if _ONE_WORD.fullmatch(x) else f'"{x}"' for x in names)
            return route_as.format(written) if names[1:] else written + " " * bool(found[1])

        lines = []
        for number, line in enumerate(text.split("\n"), 1):
            with located(line=number):
                lines.append(line if line.lstrip()[:1] == "#" else self.mention.sub(swap, line))
        return "\n".join(lines)

    def may_stand_in(self, text: str) -> bool:
        """Whether the text has no link's own name. A number may be a row's number, or a node."""
        if not self.link_names:
            return False
        words = set(re.findall(r"[\w.-]+", body := re.sub("#.*", "", text[:_SAMPLE])))
        named = (name for name in self.link_names if not name.isdigit())
        return not any(x in (words if _ONE_WORD.fullmatch(x) else body) for x in named)


def with_terms_named(text: str, system: System, diagnostics: Diagnostics) -> str:
    """A table or a formula with its links named, if it gives them all by their ends."""
    if not (ends := Ends(system)).may_stand_in(text):
        return text
    lines = (split_label(line).line.text for line in literal_lines(text)[0])
    lines = (re.sub(r"^[\s|]*\d+(?=[\s,;|])|\b1 ?- ?(?=[(pq])|\^\d+|#.*", "", x) for x in lines)
    rests = [rest for line in lines if (rest := ends.mention.subn(" ", line))[1]]
    others = {word for rest, _ in rests for word in re.findall(r"\w+", rest)}
    # With numbered nodes, a lone (1, 4) is also a term of signed integers.
    least = 2 if "".join(ends.nodes).isdigit() else 1
    if max((count for _, count in rests), default=0) < least or others & ends.nodes.keys():
        return text
    diagnostics.notices.append("links were named by their ends")
    return ends.named(text)


def with_values_named(text: str, system: System) -> str:
    """A file of values with its links named, whether their ends share a cell or have one each."""
    if not (ends := Ends(system)).may_stand_in(text):
        return text
    lines = split_comments(text)[0]
    delimiter = column_delimiter(lines)
    rows = {n: cells_of(line, delimiter) for n, line in lines if line.count('"') % 2 == 0}
    wide = [(i, n, cells[i : i + 2]) for n, cells in rows.items() for i in range(len(cells) - 1)]
    hits = [{n for i, n, pair in wide if i == place and ends.joining(*pair)} for place in range(9)]
    best = max(hits, key=len)
    # Where nodes or links are numbered, a row's number and its name could pass for two ends.
    is_clear = hits.count(best) == 1 and not any(map(str.isdigit, system.names))
    if 2 * len(best) < len(rows) or not is_clear or all(len(rows[n]) < 3 for n in best):
        return ends.named(_WITH_VALUE.sub(r"(\1): \2", text))
    place, typed = hits.index(best), text.split("\n")
    for number, cells in rows.items():
        with located(line=number):
            if number in best:
                cells[place : place + 2] = ends.link(*cells[place : place + 2]), ""
        typed[number - 1] = "\t".join(f'"{c}"' if re.search("[,;#]", c) else c for c in cells)
    return "\n".join(typed)
