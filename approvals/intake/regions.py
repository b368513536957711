"""A table on a sheet. `headed` finds those with a row of headings, and `labelled` those with a row for each phase."""

from dataclasses import dataclass, field
from typing import Any

from approvals.intake import notes
from approvals.intake.columns import Column
from approvals.intake.contents import cell_of
from approvals.intake.grid import Sheet
from approvals.intake.vocabulary import key

SAMPLED_ROWS = 20


@dataclass(eq=False)
class Table:
    """Its body runs from `start` to before `stop`. In a `turned` one, rows are the sheet's columns, and the reverse.

    `label` is the column that names the rows, and `corner` the heading of that column. `notes` are its `title`, the
    other lines above it and its footnotes. `number` tells it from the other tables of the file.
    """

    sheet: Sheet
    heading: list[int]
    start: int
    stop: int
    columns: list[Column]
    turned: bool = False
    label: int | None = None
    corner: str = ""
    title: str = ""
    notes: list[str] = field(default_factory=list)
    body: dict[int, list[Any]] = field(default_factory=dict)
    number: int = 0

    @property
    def known(self) -> set[str]:
        return {each.channel.name for each in self.columns if each.channel}

    @property
    def signature(self) -> tuple[Any, ...]:
        """All that a layout relies on: the headings in their places, the names of the rows, and the warnings."""
        first = min((each.index for each in self.columns), default=0)
        labels = [(row - self.start, key(self.cell(row, self.label))) for row in self.body if self.label is not None]
        headings = [(each.index - first, key(each.header)) for each in self.columns]
        return (self.turned, *headings, *labels, *map(key, self.warnings))

    @property
    def warnings(self) -> list[str]:
        """The notes which say that its CO₂ may not be as measured."""
        return [each for each in self.notes if notes.casts_doubt(each)]

    def column_key(self, column: Column) -> str:
        """Of its choice in a reading. It counts within the table, so that a longer preamble changes nothing."""
        return f"t{self.number}c{column.index - self.columns[0].index + 1}"

    def row_key(self, row: int) -> str:
        return f"t{self.number}r{row - self.start + 1}"

    def row(self, number: int) -> list[Any]:
        return self.body[number] if self.body else self.sheet.row(number)

    def cell(self, row: int, column: int) -> Any:
        return cell_of(self.row(row), column)

    def on_sheet(self, row: int, column: int) -> tuple[int, int]:
        return (column, row) if self.turned else (row, column)

    def place(self, row: int, column: int) -> str:
        return self.sheet.place(*self.on_sheet(row, column))

    def place_of_label(self, row: int) -> str:
        return self.place(row, self.label or 0)

    def sample(self, count: int = SAMPLED_ROWS) -> list[list[Any]]:
        """Rows from all over its body."""
        rows = list(self.body) or range(self.start, self.stop)
        return [self.row(number) for number in rows[:: max(1, len(rows) // count)]]
