"""xlsx, xlsb, xls and ods. calamine gives the values; `marks` adds what it leaves out."""

import io
import zipfile
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from approvals.intake.cells import Merged, Percent
from approvals.intake.formats import marks
from approvals.intake.formats.apart import Foreign, Found, Limits, TooLarge

_OTHER_DOCUMENTS = {"word/document.xml": "a Word document", "ppt/presentation.xml": "a PowerPoint presentation"}
_MOST_MERGED = 10_000


def read(content: bytes, limits: Limits) -> Found:
    marked = _marks(content, limits)
    book, cells = CalamineWorkbook.from_filelike(io.BytesIO(content)), 0
    for about in {each.name: each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet}.values():
        sheet = book.get_sheet_by_name(about.name)
        last_row, last_column = sheet.end or (-1, -1)
        cells += (last_row + 1) * (last_column + 1)
        limits.check(cells)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        merged = [Merged(*first, *last) for first, last in (sheet.merged_cell_ranges or ())[:_MOST_MERGED]]
        del sheet
        _mark(rows, marked.get(about.name, marks.Marks()))
        hidden = about.visible != SheetVisibleEnum.Visible
        yield {"name": about.name, "cells": rows, "hidden": hidden, "merged": merged}


def _marks(content: bytes, limits: Limits) -> dict[str, marks.Marks]:
    if not content.startswith(b"PK"):
        if "WordDocument".encode("utf-16-le") in content and "Workbook".encode("utf-16-le") not in content:
            raise Foreign("a Word document")
        return marks.of_xls(content, limits)
    archive = zipfile.ZipFile(io.BytesIO(content))
    names = archive.namelist()
    if other := next((kind for name, kind in _OTHER_DOCUMENTS.items() if name in names), None):
        raise Foreign(other)
    if sum(member.file_size for member in archive.infolist()) > limits.unpacked_bytes:
        raise TooLarge(f"unpacks to more than {limits.unpacked_bytes // 2**20} MB")
    if "content.xml" in names:
        return marks.of_ods(archive, limits)
    return marks.of_xlsx(archive, limits) if "xl/workbook.xml" in names else {}


def _mark(rows: list[list[Any]], found: marks.Marks) -> None:
    """A fault may lie beyond the last value, so the rows may grow."""
    if found.faults:
        height, width = (1 + max(each) for each in zip(*found.faults, strict=True))
        width = max(width, len(rows[0]) if rows else 0)
        rows += [[] for _ in range(height - len(rows))]
        for row in rows:
            row += [""] * (width - len(row))
    for (number, column), fault in found.faults.items():
        rows[number][column] = fault
    for number, column in found.percents:
        if number < len(rows) and column < len(rows[number]) and type(rows[number][column]) in (int, float):
            rows[number][column] = Percent.of(rows[number][column])
