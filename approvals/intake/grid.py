"""A sheet of a workbook, or a text file, as rows of cells."""

import csv
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from approvals.intake.cells import Merged, Signal
from calc.schema import Problem, Refused

_WORD = re.compile(r'"[^"]*"|[^\s"]+(?: [\[(][^\])]{0,60}[\])])?')
_GAP = re.compile(r"\s{2,}|\t|(?<=\d) (?=-?\d(?!\d?:))|(?<=[\])]) (?=[^\W\d])")
_OPEN_BRACKET = re.compile(r"[\[(][^\[\]()]*$")
_CLOSING = re.compile(r"[^\[\]()]*[\])]")


def storable(text: str) -> str:
    """A file's text may hold NUL or half a character, which PostgreSQL cannot store."""
    return text.replace("\0", "\ufffd").encode(errors="replace").decode()


class Unreadable(Refused):
    def __init__(self, message: str) -> None:
        super().__init__([Problem((), storable(message))])


def letters_of(column: int) -> str:
    """A column as a spreadsheet names it; it counts from 0."""
    letters, rest = "", column + 1
    while rest:
        rest, digit = divmod(rest - 1, 26)
        letters = chr(65 + digit) + letters
    return letters


@dataclass(frozen=True, eq=False)
class Sheet:
    """A workbook's sheet with its `cells`, or a text file with its `lines`. A delimiter of None is any white space.

    `ragged` are the lines of a text in columns whose cells could not be told apart by their position. A measurement
    file has its channels in `signals`, by column; its `cells` then only show their names and first values.
    """

    name: str = ""
    cells: list[list[Any]] | None = None
    lines: list[str] | None = None
    delimiter: str | None = None
    hidden: bool = False
    merged: Sequence[Merged] = ()
    ragged: Collection[int] = ()
    signals: Sequence[Signal | None] = ()

    @property
    def height(self) -> int:
        return len(self.lines or self.cells or ())

    def row(self, number: int) -> list[Any]:
        if self.lines is None:
            return (self.cells or [])[number]
        return split_line(self.delimiter, self.lines[number])

    def rows(self, start: int = 0) -> Iterator[list[Any]]:
        return map(self.row, range(start, self.height))

    def place(self, row: int, column: int) -> str:
        """Where a person finds the cell; both count from 0."""
        if self.signals:
            return f"channel {column + 1}"
        if self.lines is None:
            return f"{self.name}!{letters_of(column)}{row + 1}"
        within = f"{self.name}, " if self.name else ""
        return f"{within}line {row + 1}, column {column + 1}"

    def line(self, row: int) -> str:
        """Where a person finds the row."""
        if self.name:
            return f"{self.name}, {'row' if self.lines is None else 'line'} {row + 1}"
        return f"Line {row + 1}"


def words_in(line: str) -> list[tuple[int, int]]:
    """Where the cells of a line without delimiters begin and end. A unit in brackets belongs to the name before it."""
    if "  " not in line.strip():
        return [found.span() for found in _WORD.finditer(line)]
    start, end = len(line) - len(line.lstrip()), len(line.rstrip())
    edges = [start, *(edge for gap in _GAP.finditer(line, start, end) for edge in gap.span()), end]
    return list(zip(edges[::2], edges[1::2], strict=True))


def split_line(delimiter: str | None, line: str) -> list[str]:
    if delimiter is None:
        return [line[start:end] for start, end in words_in(line)]
    if '"' not in line:
        cells = line.split(delimiter)
    else:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error as error:
            raise Unreadable(f"A line of the file cannot be read: {error}.") from None
    return _with_whole_brackets(cells) if delimiter == "," and ("[" in line or "(" in line) else cells


def _with_whole_brackets(cells: list[str]) -> list[str]:
    """A heading such as `Current [A, negative on discharge]` is often written without quotes."""
    whole: list[str] = []
    for cell in cells:
        if whole and _OPEN_BRACKET.search(whole[-1][-80:]) and _CLOSING.match(cell[:80]) and cell[:1] == " ":
            whole[-1] += f",{cell}"
        else:
            whole.append(cell)
    return whole
