"""Reads one sheet of an ``.xlsx`` workbook as tab-separated text."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

import openpyxl
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.escape import unescape

from sdpverify.errors import InputError, suggestion

from ..diagnostics import ReadWarning, some
from ..files import require_size
from .patterns import DATE_MARK, pattern

_LITERAL_IN_FORMAT = pattern(r'"[^"]*"|[\\_*].|\[[^\]]*\]', '0.0"%"', r"0\%", "0_%")
"""Literal text in a cell's number format. A % in it does not multiply the value by 100."""
_SHOWS_A_SCALE = pattern(r'(?i)pp[mb]|fit|".*(?:e-\d|10\^).*"|‱', '0" ppm"', '0"E-6"')
_NOT_CALCULATED = pattern(r'fullCalcOnLoad="(?:1|true)"', '<calcPr fullCalcOnLoad="1"/>')
"""XlsxWriter sets this, and stores 0 as the value of each formula."""


class Sheet(NamedTuple):
    text: str
    name: str
    warnings: list[ReadWarning]


def read_sheet(data: bytes, wanted: str | None) -> Sheet:
    """The sheet ``wanted``, or the only one that holds anything."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            require_size(sum(part.file_size for part in archive.infolist()))
            warnings.simplefilter("ignore")  # About styles and extensions, which we do not read.
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            name = _chosen(values, wanted)
            sheet: Any = values[name]
            is_stale = bool(_NOT_CALCULATED.search(archive.read("xl/workbook.xml").decode()))
            struck = _partly_struck(archive, sheet)
            rows, doubts = _cell_texts(sheet, formulas[name], is_stale, struck)
            # In read-only mode openpyxl does not report merged or hidden cells.
            merged, hidden = _merged_and_hidden(archive.read(sheet._worksheet_path))
    except (InputError, MemoryError):
        raise
    except Exception:  # On a damaged file openpyxl raises whatever its code runs into.
        raise InputError("it is no readable .xlsx workbook; save the data as CSV") from None
    _fill_merged(rows, merged)
    text = "\n".join("\t".join(row).rstrip("\t") for row in rows)
    return Sheet(text, name, [*doubts, *_hidden_warnings(rows, hidden)])


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Some programs state too small a range.
    yield from sheet.iter_rows()


def _chosen(book: Any, wanted: str | None) -> str:
    names: list[str] = [sheet.title for sheet in book.worksheets]
    if wanted is not None:
        for name in names:
            if name.casefold() == wanted.casefold():
                return name
        hint = suggestion(wanted, names) or f"; it has {', '.join(map(repr, names))}"
        raise InputError(f"it has no sheet {wanted!r}{hint}")
    filled = [
        name
        for name in names
        if book[name].sheet_state == "visible"
        and any(cell.value is not None for row in _rows(book[name]) for cell in row)
    ]
    if len(filled) > 1:
        listed = ", ".join(map(repr, filled))
        raise InputError(f"it has the sheets {listed}; choose one with --sheet, or as FILE:SHEET")
    return (filled or names)[0]


def _partly_struck(archive: zipfile.ZipFile, sheet: Any) -> set[str]:
    """The texts that have a run of struck characters. In read-only mode openpyxl hides runs."""
    parts = {"xl/sharedStrings.xml", sheet._worksheet_path}.intersection(archive.namelist())
    return {
        "".join(text.text or "" for text in string.iterfind("{*}r/{*}t"))
        for xml in map(archive.read, parts)
        if b"strike" in xml
        for string in ElementTree.fromstring(xml).iter()
        for strike in string.iterfind("{*}r/{*}rPr/{*}strike")
        if strike.get("val") not in ("0", "false")
    }


def _cell_texts(
    values: Any, formulas: Any, is_stale: bool, struck: set[str]
) -> tuple[list[list[str]], list[ReadWarning]]:
    """The text of each row's cells, and a warning for each kind of thing that the text loses."""
    rows, size = [], 0
    losses: dict[str, ReadWarning] = {}
    for number, (row, typed) in enumerate(zip(_rows(values), _rows(formulas), strict=True), 1):
        for cell, entry in zip(row, typed, strict=True):
            lacks_value = cell.value is None and cell.data_type != "str"
            if entry.data_type == "f" and (lacks_value or (is_stale and cell.value == 0)):
                cause = f"the formula in {entry.coordinate} has no stored value; calculate and save"
                raise InputError(f"{cause} the workbook in a spreadsheet program", line=number)
            if (loss := _lost_in_text(cell, struck)) and loss not in losses:
                losses[loss] = ReadWarning(f"the cell {cell.coordinate} {loss}")
        rows.append(list(map(_cell_text, row)))
        require_size(size := size + sum(map(len, rows[-1])) + len(row) + 1)
    return rows, list(losses.values())


def _lost_in_text(cell: Any, struck: set[str]) -> str:
    """What a person sees in the cell and its text does not show, or "" for nothing."""
    if cell.value is None:
        return ""
    if (cell.font and cell.font.strike) or cell.value in struck:
        return "has text that is struck through, but was read; delete it, or clear that format"
    if cell.data_type == "n" and _SHOWS_A_SCALE.search(cell.number_format.replace("\\", "")):
        return "shows a unit that was not used; put the unit in the column's heading"
    text = unescape(str(cell.value)).replace("\r", "\n").strip()
    if "\n" in text and not re.search("[a-z]{4}", text):  # Headings and remarks wrap too.
        return "has several lines, which were read as one; give each term or set its own cell"
    return ""


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return DATE_MARK + str(value).removesuffix(" 00:00:00").replace(" ", "T")
    if isinstance(value, float | int) and not isinstance(value, bool):
        is_percent = "%" in _LITERAL_IN_FORMAT.sub("", cell.number_format)
        signs = re.findall(r"(?<![_*])[%‰]", cell.number_format)
        return f"{value * 100:.15g}%" if is_percent else f"{value:.15g}" + "".join(signs[:1])
    text = " ".join(unescape(str(value)).split())  # A carriage return is stored as _x000D_.
    return '"' + text.replace('"', '""') + '"' if re.search('["#,;]', text) else text


def _merged_and_hidden(xml: bytes) -> tuple[list[Any], list[dict[str, str]]]:
    """The bounds of each merged range, and the attributes of each hidden row or column."""
    merged, hidden = [], []
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag == "mergeCell":
            merged.append(range_boundaries(element.attrib["ref"]))
        elif tag in ("row", "col") and element.get("hidden") in ("1", "true"):
            hidden.append(dict(element.attrib))
        element.clear()
    return merged, hidden


def _fill_merged(rows: list[list[str]], merged: list[Any]) -> None:
    """Copy each merged range's value into all its cells, but only in rows that hold other values.

    So a title across the columns stays one cell, and a row of double height stays one row.
    """
    filled = [sum(map(bool, row)) for row in rows]
    width = max(map(len, rows), default=0)
    for left, top, right, bottom in merged:
        value = rows[top - 1][left - 1] if top <= len(rows) and left <= len(rows[top - 1]) else ""
        for place in range(top - 1, min(bottom, len(rows))) if value else ():
            if filled[place] > (1 if place == top - 1 else 0):
                rows[place] += [""] * (width - len(rows[place]))
                rows[place][left - 1 : right] = [value] * (min(right, width) - left + 1)


def _hidden_warnings(rows: list[list[str]], hidden: list[dict[str, str]]) -> list[ReadWarning]:
    numbers = [int(each["r"]) for each in hidden if each.get("r", "").isdigit()]
    numbers = [number for number in numbers if any(rows[number - 1 : number] and rows[number - 1])]
    spans = [(int(each["min"]), int(each["max"])) for each in hidden if "min" in each]
    columns = [low for low, high in spans if any(any(row[low - 1 : high]) for row in rows)]
    kinds = (("rows", numbers), ("columns", columns))
    listed = (f"{kind} {some(map(str, found))}" for kind, found in kinds if found)
    return [ReadWarning(f"the hidden {x} were read too; unhide or delete them") for x in listed]
