"""Writes tables as CSV or xlsx, so that a spreadsheet never takes text for a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import date

Value = str | int | float | date | None
TYPES = {"csv": "text/csv; charset=utf-8", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}
# What XML cannot hold, and an underscore that a spreadsheet would take for the start of such a character's code.
_CODED = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def _coded(value: Value) -> Value:
    """openpyxl leaves the `_xHHHH_` codes of xlsx to its caller."""
    return _CODED.sub(lambda found: f"_x{ord(found[0]):04X}_", value) if isinstance(value, str) else value


def _inert(value: Value) -> Value:
    risky = isinstance(value, str) and (value.lstrip()[:1] in tuple("=+-@＝＋－＠") or value[:1] in ("\t", "\r"))
    return f"'{value}" if risky else value


def written(kind: str, rows: Iterable[Sequence[Value]]) -> bytes:
    """`kind` is a key of `TYPES`. The first row has the headings."""
    if kind == "csv":
        text = io.StringIO()
        csv.writer(text).writerows([_inert(value) for value in row] for row in rows)
        return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel takes it for a legacy code page.
    # openpyxl is slow to import.
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book, output = Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet("Table")
    sheet.freeze_panes = "A2"
    for count, row in enumerate(rows):
        cells = [WriteOnlyCell(sheet, _coded(value)) for value in row]  # type: ignore[arg-type]
        for column, (cell, value) in enumerate(zip(cells, row, strict=True)):
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"
            if count == 0:
                sheet.column_dimensions[get_column_letter(column + 1)].width = 24
        sheet.append(cells)
    book.save(output)
    return output.getvalue()
