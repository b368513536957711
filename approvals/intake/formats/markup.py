"""HTML, and the XML of Excel 2003, which many systems save under the name .xls. The content is UTF-8 by now."""

import datetime
import re
from typing import Any

from lxml import etree

from approvals.intake.cells import UNCALCULATED, Fault, Merged, Percent
from approvals.intake.formats.apart import Foreign, Found, Limits
from approvals.intake.formats.marks import is_percent

_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"
_LINES = ("p", "h1", "h2", "h3", "h4", "h5", "h6", "caption", "li", "div")


class _Cells:
    """A sheet that is filled cell by cell."""

    def __init__(self, limits: Limits, earlier: int = 0) -> None:
        self.rows: list[list[Any]] = []
        self.merged: list[Merged] = []
        self.covered: set[tuple[int, int]] = set()
        self.count, self._limits = earlier, limits

    def put(self, row: int, column: int, value: Any, down: int, across: int) -> None:
        if min(row, column, down - 1, across - 1) < 0:
            raise ValueError("a cell has no place")
        self._grow(down * across + max(0, row - len(self.rows)))
        self.rows += [[] for _ in range(row + 1 - len(self.rows))]
        self._grow(max(0, column - len(self.rows[row])))
        self.rows[row] += [""] * (column + 1 - len(self.rows[row]))
        self.rows[row][column] = value
        if down * across > 1:
            self.merged.append(Merged(row, column, row + down - 1, column + across - 1))
            self.covered.update((row + r, column + c) for r in range(1, down) for c in range(across))

    def _grow(self, cells: int) -> None:
        self.count += cells
        self._limits.check(self.count)

    def free(self, row: int, column: int) -> int:
        while (row, column) in self.covered:
            column += 1
        return column


def read(content: bytes, limits: Limits) -> Found:
    # Markup takes some bytes for each cell, so far more cells than bytes come only from absurd spans.
    limits = limits._replace(cells=min(limits.cells, 100_000 + 10 * len(content)))
    if re.search(rb"<(?:\w{1,20}:)?Workbook\b", content[:4096]):
        return _spreadsheet(content, limits)
    if re.search(rb"(?i)<table\b", content):
        return _html(content, limits)
    raise Foreign("XML or HTML without a table")


def _text(element: Any) -> str:
    return " ".join("".join(element.itertext()).split())


def _html(content: bytes, limits: Limits) -> Found:
    """All tables and the lines between them, as one sheet."""
    page = etree.fromstring(content, etree.HTMLParser(encoding="utf-8", remove_comments=True, no_network=True))
    etree.strip_elements(page, "script", "style", with_tail=False)
    for each in page.iter("br", "sup"):
        each.text = " " if each.tag == "br" else f"^{each.text or ''}"
    cells, row = _Cells(limits), 0
    for element in page.iter("tr", "table", *_LINES):
        if element.tag == "table":
            row += bool(row)
        elif next(element.iterdescendants("tr", *(() if element.tag == "tr" else _LINES)), None) is not None:
            continue
        elif element.tag == "tr":
            column = 0
            for cell in element.iterchildren("td", "th"):
                down, across = (_span(cell.get(name, "")) for name in ("rowspan", "colspan"))
                column = cells.free(row, column)
                cells.put(row, column, _text(cell), down, across)
                column += across
            row += 1
        elif next(element.iterancestors("td", "th"), None) is None:
            cells.put(row, 0, _text(element), 1, 1)
            row += 1
    yield {"name": "Page", "cells": cells.rows, "merged": cells.merged}


def _span(text: str) -> int:
    return max(1, int(text)) if re.fullmatch(r"[0-9]{1,9}", text) else 1


def _spreadsheet(content: bytes, limits: Limits) -> Found:
    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False, no_network=True, remove_comments=True)
    book, count = etree.fromstring(content.lstrip(), parser), 0
    formats = {
        each.getparent().get(f"{_EXCEL}ID"): each.get(f"{_EXCEL}Format", "")
        for each in book.iter(f"{_EXCEL}NumberFormat")
    }
    percent_styles = {name for name, each in formats.items() if each == "Percent" or is_percent(each)}
    for place, sheet in enumerate(book.iter(f"{_EXCEL}Worksheet"), 1):
        cells, row = _Cells(limits, count), -1
        for line in sheet.iter(f"{_EXCEL}Row"):
            row, column = int(line.get(f"{_EXCEL}Index", row + 2)) - 1, 0
            for cell in line.iterchildren(f"{_EXCEL}Cell"):
                column = int(cell.get(f"{_EXCEL}Index", cells.free(row, column) + 1)) - 1
                down, across = (1 + int(cell.get(f"{_EXCEL}Merge{way}", 0)) for way in ("Down", "Across"))
                cells.put(row, column, _value(cell, cell.get(f"{_EXCEL}StyleID") in percent_styles), down, across)
                column += across
        count = cells.count
        hidden = any("Hidden" in (each.text or "") for each in sheet.iter("{*}Visible"))
        name = sheet.get(f"{_EXCEL}Name", f"Sheet{place}")
        yield {"name": name, "cells": cells.rows, "merged": cells.merged, "hidden": hidden}


def _value(cell: Any, percent: bool) -> Any:
    data = cell.find(f"{_EXCEL}Data")
    text, kind = ("", None) if data is None else (_text(data), data.get(f"{_EXCEL}Type"))
    if not text:
        return UNCALCULATED if cell.get(f"{_EXCEL}Formula") and kind != "String" else ""
    try:
        match kind:
            case "Number":
                return Percent.of(float(text)) if percent else float(text)
            case "DateTime":
                return datetime.datetime.fromisoformat(text)
            case "Boolean":
                return text == "1"
            case "Error":
                return Fault(text)
    except ValueError:
        pass
    return text
