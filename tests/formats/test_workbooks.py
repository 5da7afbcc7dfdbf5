"""Excel workbooks."""

import zipfile

import openpyxl
import pytest

import orcp
from orcp import Job
from orcp.problems import limits

PLAN = [["job", "duration", "weight"], ["x", 1.125, 0.1 + 0.2], [7, 3]]
JOBS = (Job("x", 1.125, 0.3), Job("7", 3))


@pytest.fixture
def workbook(tmp_path):
    def write(edit=(b"", b""), merged=None, **sheets):
        """`edit` changes the XML, to what other programs than openpyxl write."""
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
            if merged:
                sheet.merge_cells(merged)
        book.save(tmp_path / "draft.xlsx")
        with zipfile.ZipFile(tmp_path / "draft.xlsx") as draft, zipfile.ZipFile(tmp_path / "book.xlsx", "w") as final:
            for name in draft.namelist():
                final.writestr(name, draft.read(name).replace(*edit), zipfile.ZIP_DEFLATED)
        return tmp_path / "book.xlsx"

    return write


def test_the_only_table_is_read(workbook):
    assert orcp.load(workbook(About=[["Week 3"]], Plan=[["Our plan"], [], *PLAN], Empty=[])).jobs == JOBS


def test_one_of_several_tables_must_be_named(workbook):
    path = workbook(Old=PLAN[:2], New=PLAN)
    assert orcp.load(path, sheet="new").jobs == JOBS
    with pytest.raises(orcp.InputError, match="'Old', 'New'; choose one with --sheet"):
        orcp.load(path)
    with pytest.raises(orcp.InputError, match="choose from Old, New"):
        orcp.load(path, sheet="Plan")


def test_a_formula_gives_its_stored_value(workbook):
    path = workbook((b"</f>", b"</f><v>6</v>"), Plan=[PLAN[0], ["x", 2, "=B2*3"]])
    assert orcp.load(path).jobs == (Job("x", 2, 6),)


@pytest.mark.parametrize(("cell", "words"), [("=B2*3", "no stored value"), ("#REF!", "the error #REF!")])
def test_a_cell_without_a_value_is_not_blank(workbook, cell, words):
    path = workbook(Plan=[PLAN[0], ["x", 2, cell]])
    with pytest.raises(orcp.InputError, match=f"line 2: 'weight' .*{words}"):
        orcp.load(path)
    assert orcp.load(path, ignore_columns=["weight"]).jobs == (Job("x", 2),)


def test_a_merged_cell_holds_for_each_row(workbook):
    path = workbook(merged="A2:A3", Pairs=[["test", "line"], ["a", 1], [None, 2]])
    assert [group.elements for group in orcp.load(path).sets] == [("a",), ("a",)]


def test_the_declared_size_is_not_trusted(workbook):
    assert orcp.load(workbook((b'ref="A1:C3"', b'ref="A1:B2"'), Plan=PLAN)).jobs == JOBS


def test_the_limit_applies_to_the_unpacked_size(workbook, monkeypatch):
    path = workbook((b"<sheetData>", b"<sheetData>" + b" " * 2**21), Plan=PLAN)
    monkeypatch.setattr(limits, "FILE_BYTES", 2**20)
    with pytest.raises(orcp.InputError, match="unpacked, it is larger"):
        orcp.load(path)


def test_a_damaged_workbook(workbook):
    path = workbook((b"</sheetData>", b""), Plan=PLAN)
    for data in path.read_bytes(), path.read_bytes()[:500]:
        path.write_bytes(data)
        with pytest.raises(orcp.InputError, match="damaged"):
            orcp.load(path)
