"""Reads the list of sets for ``sets --check``, absorbing none and keeping each line number."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from sdpverify.errors import InputError
from sdpverify.model.documents import member, name_list
from sdpverify.model.system import Sense, other_side

from ..diagnostics import Diagnostics, counted, some
from ..files import FilePath, located, parse_json, plain
from ..foreign import refuse_foreign
from ..open_psa.scram_report import chosen_result, products_of
from ..options import NameStyle, ReadOptions
from ..text.cells import Row
from ..text.source import Source, read_source
from ..xml_tree import parse_xml
from .reading import parse_listing


class WrittenList(NamedTuple):
    rows: list[Row]
    file: str | None = None
    read_as: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_list(
    path: FilePath, side: Sense, names: Collection[str], options: ReadOptions
) -> WrittenList:
    """The sets in a file. The system's ``names`` settle whether ``ab`` is one name or two."""
    source = read_source(path, options.sheet)
    own_name = {plain(name): name for name in names} | {name: name for name in names}
    is_settled = options.names or options.literal
    styles: list[NameStyle | None] = [options.names] if is_settled else [None, "words", "letters"]
    readings, errors = [], []
    for style in styles:
        try:
            rows, diagnostics = _rows(source, side, replace(options, names=style), own_name)
        except InputError as error:
            errors.append(error)
            continue
        rows = [Row(n, [own_name.get(name, name) for name in cells]) for n, cells in rows]
        readings.append((rows, diagnostics))
        if {name for row in rows for name in row.cells}.issubset(names):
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
        listing = parse_listing(text, side, options, diagnostics, names)
        if listing.gates:
            raise InputError("it is a nested expression or a tree, and no list of sets")
    return listing.sets, diagnostics
