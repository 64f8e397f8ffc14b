"""What a workbook's cells mean: their number formats, merges, dates and hidden rows."""

import datetime
import re
import zipfile
from fractions import Fraction

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from support import sets_as_text

import sdpverify as sv
from sdpverify.model.minimal_sets import minimal_sets

CUTS = sv.ReadOptions(kind="cuts")


def sets_of(system):
    return sets_as_text(system, minimal_sets(system))


@pytest.fixture
def saved(tmp_path):
    def save(rows, change=lambda sheet: None):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        change(book.active)
        book.save(tmp_path / "x.xlsx")
        return tmp_path / "x.xlsx"

    return save


def test_sheets_and_formulas(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "x.xlsx"
    for row in (["No", "Cut set"], [1, "Pump #1, Fan"], [], [2, "Valve"]):
        book.active.append(row)
    book.save(path)
    assert sets_of(sv.load_system(path, CUTS)) == ["Fan Pump #1", "Valve"]
    data = book.create_sheet("Data")
    data.append(["Valve", 0.025])
    data["B1"].number_format = "0.0%"
    book.create_sheet("Sums").append(["a", "=1+1"])
    book.save(path)
    with pytest.raises(sv.InputError, match="--sheet"):
        sv.load_system(path, CUTS)
    with pytest.raises(sv.InputError, match="B1 has no stored value"):
        sv.load_system(path, sv.ReadOptions(kind="cuts", sheet="sums"))
    system = sv.load_system(path, sv.ReadOptions(kind="cuts", sheet="Sheet"))
    assert float(sv.read_probabilities(f"{path}:Data", system, "q")["Valve"]) == 0.025


@pytest.mark.parametrize(
    ("number_format", "value"),
    [("0.0%", "0.5"), ('0.0"%"', "0.005"), (r"0.0\%", "0.005"), ("0.0_%", "0.5"), ("0.0", "0.5")],
)
def test_a_cell_means_what_it_shows(saved, number_format, value):
    path = saved([["a", 0.5]], lambda sheet: setattr(sheet["B1"], "number_format", number_format))
    assert sv.read_probabilities(path, sv.from_sets(["a"]), "q") == {"a": Fraction(value)}


def test_merged_cells_are_not_blanks(saved):
    rows = [["Pump", "Fan"], [None, "Valve"], ["Tank", "Relay"]]
    system = sv.load_system(saved(rows, lambda sheet: sheet.merge_cells("A1:A2")), CUTS)
    assert sets_of(system) == ["Fan Pump", "Pump Valve", "Relay Tank"]


@pytest.mark.parametrize("kind", ["cuts", "edges"])
@pytest.mark.parametrize("literal", [False, True])
def test_a_date_is_never_a_name(saved, kind, literal):
    path = saved([["a", "b"], ["b", datetime.date(2024, 1, 4)]])
    with pytest.raises(sv.InputError, match="date 2024-01-04"):
        sv.load_system(path, sv.ReadOptions(kind=kind, literal=literal))


def test_hidden_rows_get_a_warning(saved):
    path = saved([["a"], ["b"]], lambda sheet: setattr(sheet.row_dimensions[2], "hidden", True))
    system = sv.load_system(path, CUTS)
    assert sets_of(system) == ["a", "b"] and "hidden rows 2" in system.warnings[0]
    assert "hidden rows 2" in sv.audit_table(system, path).warnings[0]


def test_a_formula_that_nobody_calculated_is_refused(saved, tmp_path):
    source, stale = saved([["a", "=1/8"], ["b", 0.5]]), tmp_path / "stale.xlsx"
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(stale, "w") as new:
        for name in old.namelist():  # XlsxWriter stores 0, and asks for a calculation on loading.
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", old.read(name)))
        assert b"fullCalcOnLoad" in old.read("xl/workbook.xml")
    with pytest.raises(sv.InputError, match="B1 has no stored value"):
        sv.read_probabilities(stale, sv.from_sets(["ab"]), "q")


def test_per_mille_in_a_number_format(saved):
    file = saved([["a", 0.5]], lambda sheet: setattr(sheet["B1"], "number_format", '0.0"‰"'))
    assert sv.read_probabilities(file, sv.from_sets(["a"]), "q") == {"a": Fraction(1, 2000)}


def test_a_stored_carriage_return_is_no_part_of_a_name(saved):
    assert sv.load_system(saved([["a_x000D_", "b"], ["a", "c"]]), CUTS).names == ("a", "b", "c")


def test_a_cell_that_is_partly_struck_gets_a_warning(saved):
    text = CellRichText("a ", TextBlock(InlineFont(strike=True), "b"))
    assert "struck through" in sv.load_system(saved([[text], ["c d"]]), CUTS).warnings[0]
