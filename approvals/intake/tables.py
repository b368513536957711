"""From a file's bytes to rows of cells: encodings, delimiters, workbooks and the limits on size."""

import codecs
import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import IO, Any
from xml.parsers import expat

from approvals.intake import workbook_reader
from calc.schema import Problem, Refused

# An 8-hour log at 20 Hz has 576,000 rows.
MOST_BYTES = 200 * 2**20
MOST_ROWS = 3_000_000
MOST_UNPACKED_BYTES = 1000 * 2**20
MOST_CELLS = 30_000_000
HEAD_ROWS = 100

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
DAMAGED_TEXT = "The file is cut short or damaged: it is not valid UTF-16."
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def storable(text: str) -> str:
    """A file's text may hold NUL, which PostgreSQL cannot store."""
    return text.replace("\0", "\ufffd")


class Unreadable(Refused):
    def __init__(self, message: str) -> None:
        super().__init__([Problem((), storable(message))])


@dataclass(frozen=True)
class Sheet:
    """A workbook's sheet with its `cells`, or a text file with its `lines`. A delimiter of None is any white space."""

    name: str = ""
    cells: list[list[Any]] | None = None
    lines: list[str] | None = None
    delimiter: str | None = None

    def rows(self, start: int = 0) -> Iterator[list[Any]]:
        if self.lines is None:
            return islice(self.cells or [], start, None)
        return map(partial(split_line, self.delimiter), islice(self.lines, start, None))

    def place(self, row: int, column: int) -> str:
        """Where a person finds the cell; both count from 0."""
        if self.lines is not None:
            return f"line {row + 1}, column {column + 1}"
        letters, rest = "", column + 1
        while rest:
            rest, digit = divmod(rest - 1, 26)
            letters = chr(65 + digit) + letters
        return f"{self.name}!{letters}{row + 1}"


def split_line(delimiter: str | None, line: str) -> list[str]:
    if delimiter is None:
        # A unit in brackets belongs to the name before it.
        return (
            re.findall(r'"[^"]*"|[^\s"]+(?: [\[(][^\])]*[\])])?', line)
            if "  " not in line.strip()
            else re.split(r"\s{2,}|(?<=\d) (?=-?\d)", line.strip())
        )
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise Unreadable(f"A line of the file cannot be read: {error}.") from None


def sheets(content: bytes, most_cells: int | None = None) -> list[Sheet]:
    """The kind of file is told by its content, not by its name. `most_cells` replaces the usual limit."""
    if len(content) > MOST_BYTES:
        raise Unreadable(f"The file is larger than {MOST_BYTES // 2**20} MB.")
    if content.startswith(WORKBOOK_MARKS):
        return _workbook(content, most_cells or MOST_CELLS)
    text = _decoded(content)
    require_text(text)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MOST_ROWS:
        raise Unreadable(f"The file has more than {MOST_ROWS:,} rows.")
    lines = text.rstrip("\x1a\n").split("\n")
    return [Sheet(lines=lines, delimiter=likely_delimiter(lines[:HEAD_ROWS]))]


def require_text(start: str) -> None:
    if "\0" in start[:4096] or start.startswith("%PDF"):
        raise Unreadable("This is neither a text table nor a workbook. Use CSV, TSV, text, xlsx or xls.")


def wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, if the start of the file shows it."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:400]
    if marked is None and head.count(0) > len(head) / 3:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return marked


def _decoded(content: bytes) -> str:
    marked = wide_encoding(content)
    try:
        return content.decode(marked or "utf-8-sig")
    except UnicodeDecodeError:
        if marked:
            raise Unreadable(DAMAGED_TEXT) from None
    # Digits and the known names are the same in all Windows code pages, so a wrong one cannot change a value.
    return content.decode("cp1252", errors="replace")


def likely_delimiter(lines: list[str]) -> str | None:
    """A comma may be a decimal sign, so it is the delimiter only if no other stands in most lines."""
    if stated := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" ")):
        return stated[1]
    filled = [re.sub(r'"[^"]*"', "", line) for line in lines if line.strip() and not line.startswith("#")]
    for delimiter in "\t;|":
        if sum(delimiter in line.strip(" ") for line in filled) >= max(2, len(filled) / 3):
            return delimiter
    spaced = sum(
        bool(re.search(r"\d +[-\d]", line)) and not re.search(r"[^\d],|,[^\d]|\.\d+,", line) for line in filled
    )
    return "," if any("," in line for line in filled) and spaced < len(filled) / 2 else None


def _workbook(content: bytes, most_cells: int) -> list[Sheet]:
    try:
        if content.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                if _cells_in(archive) > most_cells:
                    raise workbook_reader.TooLarge
        return [Sheet(name, cells) for name, cells in workbook_reader.read(content, most_cells).items()]
    except Unreadable:
        raise
    except workbook_reader.TooLarge:
        raise Unreadable(f"The workbook spans more than {most_cells:,} cells.") from None
    except workbook_reader.Ended:
        raise Unreadable(f"The workbook is damaged, or spans more than {most_cells:,} cells.") from None
    except (
        workbook_reader.Damaged,
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        NotImplementedError,
        RuntimeError,
        ValueError,
        expat.ExpatError,
    ) as error:
        raise Unreadable(f"The workbook is damaged or has a password: {error}.") from None


def _cells_in(archive: zipfile.ZipFile) -> int:
    """A small workbook can unpack to a huge one, or name a far cell and so ask for a huge grid."""
    if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise Unreadable(f"The workbook unpacks to more than {MOST_UNPACKED_BYTES // 2**20} MB.")
    cells = 0
    for name in archive.namelist():
        if "worksheets/" in name and name.endswith(".xml"):
            with archive.open(name) as member:
                cells += _extent(iter(partial(member.read, 2**22), b""))
        elif name == "content.xml":
            with archive.open(name) as member:
                cells += _OpenDocumentExtent().of(member)
    return cells


def _extent(chunks: Iterable[bytes]) -> int:
    rows, columns, tail = 0, 0, b""
    for chunk in chunks:
        text, tail = tail + chunk, chunk[-32:]
        rows = max([rows, *map(int, set(re.findall(rb' r="[A-Z]{0,3}(\d{1,9})"', text)))])
        for letters in set(re.findall(rb' r="([A-Z]{1,3})\d', text)):
            columns = max(columns, sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))))
    return rows * columns


class _OpenDocumentExtent:
    """An ods file says how often a row or a cell is repeated. Empty ones at the end of a sheet take no room."""

    def __init__(self) -> None:
        self._earlier = self._row = self._column = self._rows = self._columns = 0

    def of(self, content: IO[bytes]) -> int:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.ParseFile(content)
        return self._earlier + self._rows * self._columns

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._earlier += self._rows * self._columns
            self._row = self._rows = self._columns = 0
        elif tag == "table:table-row":
            self._row, self._column = self._row + self._repeats(attributes, "rows"), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._column += self._repeats(attributes, "columns")
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                self._rows, self._columns = self._row, max(self._columns, self._column)

    @staticmethod
    def _repeats(attributes: dict[str, str], of: str) -> int:
        count = attributes.get(f"table:number-{of}-repeated", "1")
        if not re.fullmatch(r"[0-9]{1,18}", count):
            raise expat.ExpatError(f"its number of repeated {of} is no number")
        return int(count)
