"""What calamine does not tell of a workbook: error values, formulas without a result, and per-cent formats.

The same pass measures the sheets, so that a huge one is refused before it is laid out.
"""

import io
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial, reduce
from typing import IO
from xml.parsers import expat

from approvals.intake.cells import UNCALCULATED, Fault
from approvals.intake.formats.apart import Limits

Attributes = dict[str, str]
_PLACE = re.compile(r"([A-Z]{1,3})(\d{1,9})")
_BUILT_IN_PERCENT = {"9", "10"}
_FORMULA_OR_ERROR = re.compile(rb"""[<:]f[ >/]|t=["']e["']""")
_SHORTEST_CELL_BYTES = 20


@dataclass
class Marks:
    """Of one sheet, by row and column from 0."""

    faults: dict[tuple[int, int], Fault] = field(default_factory=dict)
    percents: list[tuple[int, int]] = field(default_factory=list)


def is_percent(number_format: str) -> bool:
    """A sign in quotes, or after a backslash, is only text."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format[:255])


def _parse(
    file: IO[bytes],
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    parser.ParseFile(file)


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _elements(archive: zipfile.ZipFile, name: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    if name in archive.namelist():
        _parse(
            archive.open(name),
            lambda tag, attributes: found.append((_local(tag), {_local(x): y for x, y in attributes.items()})),
        )
    return found


def _column_of(letters: str) -> int:
    return reduce(lambda number, letter: 26 * number + ord(letter) - 64, letters, 0) - 1


def of_xlsx(archive: zipfile.ZipFile, limits: Limits) -> dict[str, Marks]:
    book, links = _elements(archive, "xl/workbook.xml"), _elements(archive, "xl/_rels/workbook.xml.rels")
    targets = {each.get("Id"): each.get("Target", "").removeprefix("/").removeprefix("xl/") for _, each in links}
    # A program that writes formulas without working them out stores zeros, and asks for a calculation on opening.
    unworked = any(tag == "calcPr" and each.get("fullCalcOnLoad") in ("1", "true") for tag, each in book)
    percent_styles, lengths = _percent_styles(archive), _shared_lengths(archive)
    paths = {each["name"]: f"xl/{targets.get(each.get('id'))}" for tag, each in book if tag == "sheet"}
    paths = {name: path for name, path in paths.items() if path in archive.namelist()}
    most_cells = sum(archive.getinfo(path).file_size for path in paths.values()) // _SHORTEST_CELL_BYTES
    long_texts = max(lengths, default=0) * most_cells > limits.characters(most_cells)
    found, cells, characters = {}, 0, 0
    for name, path in paths.items():
        extent, has_formulas = _glance(archive.open(path))
        if has_formulas or percent_styles or long_texts or cells + extent > limits.cells:
            sheet = _XlsxSheet(percent_styles, lengths, unworked)
            _parse(archive.open(path), sheet.start, sheet.end, sheet.text)
            found[name], extent, characters = sheet.marks, sheet.rows * sheet.columns, characters + sheet.characters
        cells += extent
        limits.check(cells)
    limits.check(min(cells, most_cells), characters)
    return found


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    elements = _elements(archive, "xl/styles.xml")
    own = {each.get("numFmtId") for tag, each in elements if tag == "numFmt" and is_percent(each.get("formatCode", ""))}
    first = next((n for n, (tag, _) in enumerate(elements) if tag == "cellXfs"), len(elements))
    styles = [each.get("numFmtId") for tag, each in elements[first:] if tag == "xf"]
    return {str(n) for n, each in enumerate(styles) if each in own or each in _BUILT_IN_PERCENT}


def _shared_lengths(archive: zipfile.ZipFile) -> list[int]:
    lengths: list[int] = []

    def start(tag: str, attributes: Attributes) -> None:
        if _local(tag) == "si":
            lengths.append(0)

    def text(characters: str) -> None:
        if lengths:
            lengths[-1] += len(characters)

    for name in archive.namelist():
        if name.lower() == "xl/sharedstrings.xml":
            _parse(archive.open(name), start, text=text)
    return lengths


def _glance(file: IO[bytes]) -> tuple[int, bool]:
    """The most cells that a sheet may span, and whether it may have a formula or an error. Quicker than parsing it."""
    rows, columns, marked, tail = 0, 0, False, b""
    for chunk in iter(partial(file.read, 2**22), b""):
        text, tail = tail + chunk, chunk[-32:]
        rows = max([rows, *map(int, set(re.findall(rb""" r=["'][A-Z]{0,3}(\d{1,9})["']""", text)))])
        letters = set(re.findall(rb""" r=["']([A-Z]{1,3})\d""", text))
        columns = max([columns, *(_column_of(each.decode()) + 1 for each in letters)])
        marked = marked or bool(_FORMULA_OR_ERROR.search(text))
    return rows * columns, marked


class _XlsxSheet:
    """Only cells with a value or a formula count: a sheet may have formats far beyond them."""

    def __init__(self, percent_styles: set[str], lengths: list[int], unworked: bool) -> None:
        self.marks, self.rows, self.columns, self.characters = Marks(), 0, 0, 0
        self._percent_styles, self._lengths, self._unworked = percent_styles, lengths, unworked
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._value, self._formula, self._in_value = "", False, False

    def start(self, tag: str, attributes: Attributes) -> None:
        match _local(tag):
            case "c":
                self._cell, self._value, self._formula = attributes, "", False
                self._column += 1
                if place := _PLACE.fullmatch(attributes.get("r", "")):
                    self._row, self._column = int(place[2]) - 1, _column_of(place[1])
            case "v" | "t":
                self._in_value = True
            case "f":
                self._formula = True
            case "row":
                self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1

    def text(self, characters: str) -> None:
        if self._in_value:
            self._value = (self._value + characters)[:40]

    def end(self, tag: str) -> None:
        self._in_value = False
        if _local(tag) != "c" or not (self._value or self._formula):
            return
        place, kind = (self._row, self._column), self._cell.get("t")
        self.rows, self.columns = max(self.rows, self._row + 1), max(self.columns, self._column + 1)
        no_result = (not self._value and kind != "str") or (self._value == "0" and self._unworked)
        if kind == "e":
            self.marks.faults[place] = Fault(self._value or "#VALUE!")
        elif self._formula and no_result:
            self.marks.faults[place] = UNCALCULATED
        elif kind == "s":
            self.characters += self._lengths[int(self._value)]
        elif self._cell.get("s") in self._percent_styles:
            self.marks.percents.append(place)


def of_ods(archive: zipfile.ZipFile, limits: Limits) -> dict[str, Marks]:
    book = _OpenDocument(limits)
    _parse(archive.open("content.xml"), book.start, book.end, book.text)
    return book.marks


class _OpenDocument:
    """An ods file says how often a row or a cell is repeated. Empty ones at the end of a sheet take no room."""

    def __init__(self, limits: Limits) -> None:
        self.marks: dict[str, Marks] = {}
        self._limits, self._own = limits, Marks()
        self._earlier = self._rows = self._columns = self._characters = self._length = 0
        self._down, self._across = range(0), range(0)
        self._cell: Attributes = {}
        self._text = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table":
            self._earlier += self._rows * self._columns
            self._rows, self._columns, self._down = 0, 0, range(0)
            self._own = self.marks.setdefault(attributes.get("table:name", ""), Marks())
        elif tag == "table:table-row":
            self._down, self._across = self._next(self._down, attributes, "rows"), range(0)
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._across = self._next(self._across, attributes, "columns")
            self._cell, self._text, self._length = attributes, "", 0

    def text(self, characters: str) -> None:
        self._text, self._length = (self._text + characters)[:40], self._length + len(characters)

    def end(self, tag: str) -> None:
        cell = self._cell
        if tag not in ("table:table-cell", "table:covered-table-cell"):
            return
        if not any(name.startswith("office:") or name == "table:formula" for name in cell):
            return
        self._rows, self._columns = self._down.stop, max(self._columns, self._across.stop)
        self._characters += self._length * len(self._down) * len(self._across)
        self._limits.check(self._earlier + self._rows * self._columns, self._characters)
        places = ((row, column) for row in self._down for column in self._across)
        if cell.get("calcext:value-type") == "error":
            self._own.faults.update(dict.fromkeys(places, Fault(self._text.strip() or "#VALUE!")))
        elif "table:formula" in cell and "office:value-type" not in cell and not self._length:
            self._own.faults.update(dict.fromkeys(places, UNCALCULATED))
        elif cell.get("office:value-type") == "percentage":
            self._own.percents += places

    @staticmethod
    def _next(before: range, attributes: Attributes, of: str) -> range:
        count = attributes.get(f"table:number-{of}-repeated", "1")
        if not re.fullmatch(r"[0-9]{1,18}", count):
            raise expat.ExpatError(f"its number of repeated {of} is no number")
        return range(before.stop, before.stop + int(count))


def of_xls(content: bytes, limits: Limits) -> dict[str, Marks]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
        ignore_workbook_corruption=True,
    )
    formats = {key for key, each in book.format_map.items() if is_percent(each.format_str or "")}
    percent_styles = {n for n, each in enumerate(book.xf_list) if each.format_key in formats}
    found, cells, characters = {}, 0, 0
    for name in book.sheet_names():
        sheet, own = book.sheet_by_name(name), Marks()
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                cells += 1
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    own.faults[row, column] = Fault(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
                elif cell.ctype == xlrd.XL_CELL_TEXT:
                    characters += len(cell.value)
                elif cell.xf_index in percent_styles:
                    own.percents.append((row, column))
        limits.check(min(cells, limits.cells), characters)
        found[name] = own
        book.unload_sheet(name)
    return found
