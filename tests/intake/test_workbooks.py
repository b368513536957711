"""Workbooks that upset their reader, and text that must come back from one as it was written."""

import io
import struct
import zipfile

import pytest
import xlwt
from openpyxl import Workbook, load_workbook

from approvals import spreadsheets
from approvals.intake.cells import UNCALCULATED
from approvals.intake.tables import Unreadable, sheets


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx(number_format="General", **cells):
    book = Workbook()
    for place, value in cells.items():
        book.active[place] = value
        book.active[place].number_format = number_format
    return saved(book)


def xls(*places):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for row, column in places:
        sheet.write(row, column, 1.5)
    return saved(book)


def with_single_quotes(content):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file, "w") as changed:
        for name in source.namelist():
            changed.writestr(name, source.read(name).replace(b'"', b"'"))
    return file.getvalue()


def with_a_wrong_row_count(content):
    """The record DIMENSIONS of a sheet with one cell: its type, its length, and the two bounds of its rows."""
    start = struct.pack("<HHI", 0x200, 14, 0)
    return content.replace(start + b"\x01\0\0\0", start + b"\x01\0\0\x7f")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        pytest.param(with_a_wrong_row_count(xls((0, 0))), "damaged", id="one wrong byte"),
        pytest.param(xls((0, 0))[:3000], "damaged", id="cut short"),
        pytest.param(xlsx("yyyy-mm-dd", A1=-1e20), "damaged", id="no date"),
        pytest.param(xlsx("[h]:mm:ss", A1=1e20), "damaged", id="no duration"),
        pytest.param(xls((0, 0), (999, 100)), "spans more than 100,000 cells", id="far cell in xls"),
        pytest.param(with_single_quotes(xlsx(A1=1, XFD1048576=1)), "spans more than", id="last cell in xlsx"),
    ],
)
def test_it_is_refused_and_the_process_lives(content, cause):
    with pytest.raises(Unreadable, match=cause):
        sheets(content, 100_000)


def test_cells_keep_their_places_up_to_the_limit():
    (sheet,) = sheets(xls((1, 1), (9999, 9)), 100_000)
    assert (len(sheet.cells), sheet.cells[1][:3], sheet.cells[-1][-1]) == (10_000, ["", 1.5, ""], 1.5)


def test_an_error_value_and_a_formula_without_a_saved_result_are_neither_numbers_nor_empty():
    assert sheets(xlsx(A1="#DIV/0!", B1="=1+1", C1=3))[0].cells == [["#DIV/0!", UNCALCULATED, 3]]


def test_written_text_comes_back_unchanged():
    texts = ["A_x0041_", "_x005F_x000D_", "a\x01b", "=1+1", "#N/A", " 0012 ", *map(str, range(30))]
    assert sheets(spreadsheets.written("xlsx", [texts]))[0].cells == [texts]


def test_a_character_that_xml_lacks_is_written_as_its_code():
    assert load_workbook(io.BytesIO(spreadsheets.written("xlsx", [["a\uffff"]]))).active["A1"].value == "a_xFFFF_"
