"""The names by which a mapping may mean a column or a row: its heading, or its position on the sheet."""

from collections import Counter
from functools import cached_property

from approvals.intake.columns import Column
from approvals.intake.grid import letters_of
from approvals.intake.regions import Table
from approvals.intake.vocabulary import key


class Addresses:
    """Letters and numbers alone, such as `C` and `3`, mean the columns of the table that `is_first`."""

    def __init__(self, table: Table, is_first: bool) -> None:
        self._table, self._is_first = table, is_first

    @cached_property
    def _counts(self) -> Counter[str]:
        return Counter(word for column in self._table.columns for word in _words_of(column))

    def of_column(self, column: Column) -> list[str]:
        """Its position, its heading, and any piece of that which no other column has."""
        positions = self._positions(self._table.heading[-1], column.index, of_a_row=self._table.turned)
        words = [each for each in _words_of(column) if self._counts[each] == 1 or each == key(column.header)]
        return [*(each for each in positions if each not in self._counts), *words]

    def of_row(self, number: int) -> list[str]:
        return self._positions(number, self._table.label or 0, of_a_row=not self._table.turned)

    def _positions(self, row: int, column: int, of_a_row: bool) -> list[str]:
        """`of_a_row` says whether it is a row on the sheet itself."""
        row, column = self._table.on_sheet(row, column)
        letters = letters_of(column)
        names = [f"{letters}{row + 1}"]
        if of_a_row:
            names += [f"row {row + 1}", f"line {row + 1}"]
        elif self._is_first:
            names += [letters, f"column {letters}", str(column + 1), f"column {column + 1}"]
        return list(map(key, names))


def _words_of(column: Column) -> list[str]:
    return list(filter(None, dict.fromkeys(map(key, (column.header, column.name, *column.parts)))))
