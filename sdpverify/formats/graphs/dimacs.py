"""Reads a network in the DIMACS format. A line's first letter says what it holds.

c TEXT                        a comment
p edge|col|tw|sp|max N M      the nodes are 1 to N, and there are M links
e U V [WEIGHT]                a two-way link; under ``p tw`` it has no ``e``
a U V [WEIGHT]                a one-way link
n U s    and    n U t         the source and the target
t U [V ...]                   terminals
"""

from __future__ import annotations

import re

from sdpverify.errors import InputError, excerpt

from ..files import plain
from .raw import RawGraph, RawLink, of_links

_WEIGHTS = {"sp": "length", "max": "capacity"}


def parse_dimacs(text: str) -> RawGraph:
    lines = [(n, " ".join(line.split())) for n, line in enumerate(plain(text).split("\n"), 1)]
    (start, head), *rest = [x for x in lines if not re.match(r"$|c\b|#", x[1])] or [(1, "")]
    if not (problem := re.fullmatch(r"p (edges?|col|tw|sp|max) (\d{1,6}) (\d{1,9})", head)):
        raise InputError("expected 'p edge NODES LINKS', with under a million nodes", line=start)
    links, ends, terminals = [], {}, []
    for number, line in rest:
        if link := re.fullmatch(r"([ea]) (\d+) (\d+)(?: (\S+))?|(\d+) (\d+)", line):
            weight = {_WEIGHTS.get(problem[1], "weight"): link[4]} if link[4] else {}
            tail, end = link[2] or link[5], link[3] or link[6]
            links.append(RawLink(tail, end, link[1] == "a", weight, number))
        elif (node := re.fullmatch(r"n (\d+) ([st])", line)) and node[2] not in ends:
            ends[node[2]] = node[1]
        elif re.fullmatch(r"t(?: \d+)+", line):
            terminals += line.split()[1:]
        else:
            cause = f"expected a link 'e U V' or 'a U V', or terminals 't U V', not {excerpt(line)}"
            raise InputError(cause, line=number)
    if len(links) != int(problem[3]):
        raise InputError(f"it promises {problem[3]} links, but has {len(links)}", line=start)
    graph = of_links([], [str(node) for node in range(1, int(problem[2]) + 1)])
    terminals = [*(ends[end] for end in sorted(ends)), *terminals]
    return RawGraph(graph.nodes, links, {"terminals": terminals} if terminals else {})
