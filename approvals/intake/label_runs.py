"""Runs of phase names down a column. Each may be the backbone of a table."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from approvals.intake import heading_rows, numbers, phases
from approvals.intake.contents import NumberedRows, cell_of, is_blank, is_blank_row, is_value, text_of
from approvals.intake.grid import Sheet
from approvals.intake.headings import Names
from approvals.intake.phases import Label

# How many rows or columns apart the parts of one table may be.
FARTHEST = 12
_MOST_LABELS, _MOST_COUNTED, _MOST_UNNAMED = 16, 6, 8


class Run(NamedTuple):
    """`phases` are the labels of those of its `rows` that name a phase, and not the whole cycle."""

    column: int
    rows: list[int]
    phases: list[Label]

    @property
    def certainty(self) -> int:
        """Names go before "Bag 1", and that before bare numbers, which have none."""
        if any(each.bare for each in self.phases):
            return 0
        return 2 if all(each.name for each in self.phases) else 1


class Page:
    """The filled rows of a sheet, which are its columns if it is `turned`."""

    def __init__(self, sheet: Sheet, names: Names, rows: NumberedRows, turned: bool) -> None:
        self.sheet, self.names, self.turned = sheet, names, turned
        self.rows = {n: row for n, row in rows.items() if not is_blank_row(row)}
        self._order = list(self.rows)
        self._labels: dict[int, dict[int, Label]] = {}
        for number, row in self.rows.items():
            for index, cell in enumerate(row):
                if cell != "" and (label := phases.label_of(cell)):
                    self._labels.setdefault(index, {})[number] = label

    def cell(self, row: int, column: int) -> Any:
        return cell_of(self.rows[row], column)

    def cells(self, row: int, columns: Sequence[int]) -> list[Any]:
        return [self.cell(row, column) for column in columns]

    def before(self, row: int) -> list[int]:
        """The nearest filled rows, from the nearest."""
        place = bisect_left(self._order, row)
        return self._order[max(0, place - FARTHEST) : place][::-1]

    def after(self, row: int) -> list[int]:
        place = bisect_right(self._order, row)
        return self._order[place : place + FARTHEST]

    def is_phase(self, row: int, column: int) -> bool:
        label = self._labels.get(column, {}).get(row)
        return label is not None and label.is_phase

    def has_values(self, row: int, columns: Sequence[int]) -> bool:
        return any(map(is_value, self.cells(row, columns)))

    def has_headings(self, row: int, columns: Sequence[int]) -> bool:
        return any(self.names.is_name(cell) or self.names.is_unit(cell) for cell in self.cells(row, columns))

    def is_words(self, row: int, columns: Sequence[int]) -> bool:
        """Facts may stand beside a heading, and values may have their units with them."""
        cells = [cell for cell in self.cells(row, columns) if not numbers.is_empty(cell) and not is_blank(cell)]
        if values := sum(map(is_value, cells)):
            return 2 * values < len(cells) and sum(map(self.names.is_name, cells)) > values
        return any(not _begins_with_a_digit(cell) or heading_rows.explains(self.names, [cell]) for cell in cells)

    def columns_of_values(self, label: int, rows: Sequence[int]) -> list[int]:
        """The columns next to the names that hold numbers in these rows: to their right, or else to their left."""
        width = max(len(self.rows[n]) for n in rows)
        for way in (range(label + 1, width), range(label - 1, -1, -1)):
            found: list[int] = []
            for column in way[: FARTHEST * 3]:
                if any(is_value(cell := self.cell(n, column)) or _begins_with_a_digit(cell) for n in rows):
                    found.append(column)
                elif found:
                    break
            if found:
                return found[:FARTHEST]
        return []

    def run(self, column: int, rows: list[int]) -> Run:
        return Run(column, rows, [self._labels[column][n] for n in rows if self.is_phase(n, column)])

    def runs(self) -> Iterator[Run]:
        for column, labels in self._labels.items():
            for rows in self._stretches(column):
                run = self.run(column, rows)
                if not all(each.bare for each in run.phases):
                    run = self.run(column, [n for n in rows if not labels[n].bare])
                if run.phases and len(run.rows) <= _MOST_LABELS and (run.certainty or _count_in_turn(run.phases)):
                    yield run

    def run_below(self, row: int, column: int) -> Run | None:
        """The rows with numbers below this heading, if they have names of any kind."""
        numbered = [n for n in self.after(row) if numbers.is_number(self.cell(n, column))]
        rows = [n for place, n in enumerate(numbered) if n - numbered[0] == place]
        if not 2 <= len(rows) <= _MOST_UNNAMED:
            return None
        for label in range(column):
            if not any(is_blank(cell := self.cell(n, label)) or is_value(cell) for n in rows):
                return self.run(label, rows)
        return None

    def _stretches(self, column: int) -> list[list[int]]:
        found: list[list[int]] = []
        for number in self._labels[column]:
            if not found or self._begins_anew(column, found[-1], number):
                found.append([])
            found[-1].append(number)
        return found

    def _begins_anew(self, column: int, earlier: Sequence[int], row: int) -> bool:
        """A heading between two names begins a new table. A mere remark before a further phase does not."""
        between = list(takewhile(lambda n: n < row, self.after(earlier[-1])))
        if not between or len(between) == FARTHEST:
            return bool(between)
        near, labels = self.columns_of_values(column, earlier[-1:]), self._labels[column]
        words = [n for n in between if self.is_words(n, near)]
        before = [labels[n] for n in earlier[-_MOST_LABELS:]]
        is_further = labels[row].is_phase and labels[row] not in before and all(x.is_phase and x.name for x in before)
        if is_further and labels[row].name:
            return any(self.has_headings(n, near) for n in words)
        return bool(words)


def _begins_with_a_digit(cell: Any) -> bool:
    return text_of(cell)[:1].isdigit()


def _count_in_turn(labels: Sequence[Label]) -> bool:
    counted = sorted(each.number or 0 for each in labels)
    in_turn = counted in (list(range(first, first + len(counted))) for first in (0, 1))
    return in_turn and 1 < len(counted) <= _MOST_COUNTED
