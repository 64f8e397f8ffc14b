"""Reads the list of sets for ``sets --check``, absorbing none and keeping each line number."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from sdpverify.errors import InputError
from sdpverify.model.documents import member, name_list
from sdpverify.model.system import Sense, System, other_side

from ..diagnostics import Diagnostics, counted, some
from ..files import FilePath, located, parse_json, plain
from ..foreign import refuse_foreign
from ..graphs.ends import NO_LINK, Ends
from ..open_psa.scram_report import chosen_result, products_of
from ..options import NameStyle, ReadOptions
from ..text.cells import Row
from ..text.patterns import pattern
from ..text.source import Source, read_source
from ..xml_tree import parse_xml
from .reading import parse_listing

_IGRAPH_COUNT = pattern(r"(?m)^\+ \d+/\d+ (?:vert|edge).*:$", "+ 4/5 vertices, named, from 1a:")


class WrittenList(NamedTuple):
    rows: list[Row]
    file: str | None = None
    read_as: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_list(path: FilePath, side: Sense, system: System, options: ReadOptions) -> WrittenList:
    """The sets in a file. The system's names settle whether ``ab`` is one name or two."""
    source = read_source(path, options.sheet)
    own_name = {plain(name): name for name in system.names} | {name: name for name in system.names}
    readings, errors = [], []
    for text, style in _ways_to_read(source.text, ends := Ends(system), options):
        try:
            attempt = source._replace(text=text)
            rows, diagnostics = _rows(attempt, side, replace(options, names=style), own_name)
            with located(source.file):
                rows = _as_routes(rows, ends, diagnostics) if side == "paths" else rows
        except InputError as error:
            errors.append(error)
            continue
        diagnostics.layout += "" if text == source.text else ", with links named by their ends"
        rows = [Row(n, [own_name.get(name, name) for name in cells]) for n, cells in rows]
        readings.append((rows, diagnostics))
        unknown = {name for row in rows for name in row.cells}.difference(system.names)
        if all(name.startswith(NO_LINK) for name in unknown):
            readings.reverse()
            break
    if not readings:
        raise errors[0]
    rows, diagnostics = readings[0]
    if f".{other_side(side)}" in Path(source.file).suffixes:
        cause = f"its name speaks of {other_side(side)}, but it was checked as {side}"
        diagnostics.warn(f"{cause}; see --side")
    shown = some("{" + some(row.cells, 8) + "}" for row in rows)
    read_as = diagnostics.read_as(source.label, f"{counted(len(rows), 'set')}: {shown}")
    return WrittenList(rows, source.file, (read_as,), diagnostics.warning_texts)


def _ways_to_read(
    text: str, ends: Ends, options: ReadOptions
) -> Iterator[tuple[str, NameStyle | None]]:
    yield text, options.names
    if not options.literal and ends.may_stand_in(text) and ends.mention.search(plain(text)):
        yield ends.named(plain(text), route_as="{}"), options.names
    if not (options.names or options.literal):
        yield from ((text, "words"), (text, "letters"))


def _as_routes(rows: list[Row], ends: Ends, diagnostics: Diagnostics) -> list[Row]:
    """The rows with each sequence of nodes as its components, unless they list links already."""
    if (routes := ends.routes(rows)) is None or routes == rows:
        return rows
    if all(ends.link_names.issuperset(row.cells) for row in rows):
        if not any(name.startswith(NO_LINK) for row in routes for name in row.cells):
            diagnostics.warn("the sets were read as links, but could be nodes; rename the links")
        return rows
    diagnostics.layout += ", each path as its nodes"
    return routes


def _rows(
    source: Source, side: Sense, options: ReadOptions, names: Collection[str]
) -> tuple[list[Row], Diagnostics]:
    diagnostics, text = source.diagnostics(), source.text
    with located(source.file):
        if text.lstrip().startswith("<") and not options.literal:
            diagnostics.layout = "a report of SCRAM"
            return products_of(chosen_result(parse_xml(text), options.top)), diagnostics
        if text.lstrip().startswith("{") and '"sets"' in text:
            diagnostics.layout, document = "JSON", parse_json(text)
            if document.get("sense", side) != side:
                cause = f"its sense is {document['sense']}, but it was checked as {side}"
                diagnostics.warn(f"{cause}; see --side")
            listed = enumerate(member(document, "sets", list), 1)
            return [Row(number, name_list(each)) for number, each in listed], diagnostics
        if not options.literal:
            refuse_foreign(text)
            text = _IGRAPH_COUNT.sub("", text)
        listing = parse_listing(text, side, options, diagnostics, names)
        if listing.gates:
            raise InputError("it is a nested expression or a tree, and no list of sets")
    return listing.sets, diagnostics
