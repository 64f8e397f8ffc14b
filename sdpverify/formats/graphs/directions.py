"""Decides which links of a network are one-way, and warns where the file leaves that unclear."""

from __future__ import annotations

from collections import Counter, defaultdict

from sdpverify.errors import InputError

from ..diagnostics import Diagnostics, counted
from ..options import ReadOptions
from .raw import RawGraph, RawLink


def oriented(raw: RawGraph, options: ReadOptions, diagnostics: Diagnostics) -> list[RawLink]:
    """The links with the directions that the file and the options give them."""
    if options.directed and options.undirected:
        raise InputError("give either --directed or --undirected")
    if options.directed:
        return [link._replace(directed=True) for link in raw.links]
    if options.undirected:
        return [link._replace(directed=False) for link in _merged(raw.links, diagnostics)]
    if one_way := sum(link.directed for link in raw.links):
        links = counted(len(raw.links), "link")
        diagnostics.notices.append(f"{one_way} of the {links} are directed")
    if raw.misdrawn:
        tail, head, *_, line = raw.misdrawn[0]
        cause = f"{counted(len(raw.misdrawn), 'link')} such as {tail} -> {head} were read as"
        cause += " directed, but not drawn with that arrow; give --undirected or --directed"
        diagnostics.warn(cause, line)
    ways = Counter((link.tail, link.head) for link in raw.links if link.tail != link.head)
    names = [link.attributes.get("name") for link in raw.links]
    mirrored = ways and all(ways[head, tail] == n for (tail, head), n in ways.items())
    if mirrored and not one_way and (len(ways) > 2 or not all(names)):
        cause = "every link is listed both ways, and was read as two parallel links; give"
        diagnostics.warn(f"{cause} --undirected to make each pair one link, or --directed")
    return raw.links


def _merged(links: list[RawLink], diagnostics: Diagnostics) -> list[RawLink]:
    """Each ``v u`` joined with an earlier ``u v``. Links listed the same way stay parallel."""
    kept: list[RawLink] = []
    waiting: defaultdict[tuple[str, str], list[RawLink]] = defaultdict(list)
    for link in links:
        twins = waiting[link.head, link.tail] if link.tail != link.head else []
        if not twins:
            waiting[link.tail, link.head].append(link)
            kept.append(link)
            continue
        twin = twins.pop(0)
        for key, value in link.attributes.items():
            own = key not in ("source", "target", "id", "key", "name", "label", "graphics")
            if own and twin.attributes.get(key) != value and not diagnostics.warnings:
                cause = f"{link.tail} {link.head} was merged with its reverse, whose {key!r}"
                diagnostics.warn(f"{cause} differs", link.line)
    if len(kept) < len(links):
        diagnostics.leave_out(f"{counted(len(links) - len(kept), 'link')} listed the other way")
    return kept
