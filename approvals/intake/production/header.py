"""Where a list's column names stand, and what they mean."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from approvals.intake import headed, short_tables
from approvals.intake.channels import IDENTIFIER, VEHICLES
from approvals.intake.columns import Column, key, settle
from approvals.intake.grid import Sheet, Unreadable
from approvals.intake.production import equipment
from approvals.intake.reading import Reading
from approvals.intake.regions import Table


class Header(NamedTuple):
    """`start` is the first row below the names and units, and `width` the number of cells in the row of names."""

    sheet: Sheet
    columns: list[Column]
    start: int
    width: int

    @classmethod
    def of(cls, table: Table, columns: list[Column]) -> "Header":
        # A heading with line breaks in its cells has left empty lines below it.
        lines = table.sheet.lines or ()
        start = next((n for n in range(table.start, len(lines)) if lines[n]), table.start)
        return cls(table.sheet, columns, start, max(len(table.row(n)) for n in table.heading))

    @property
    def known(self) -> set[str]:
        return {column.channel.name for column in self.columns if column.channel}

    def settled(self, needs: Collection[str]) -> dict[str, Column]:
        """The id and the needed columns. Raises `Unreadable` if one is missing or unclear."""
        wanted = ["id", *needs]
        found = settle(_with_one_id(self.columns), wanted, [each for each in VEHICLES if each.name in wanted])
        return {name: found[name] for name in wanted}


def find(sheet: Sheet, mapping: Mapping[str, str]) -> Header | None:
    """The first of the headings with the most known names."""
    reading = Reading(mapping=mapping)
    found = [Header.of(table, reading.told(table, VEHICLES)) for table in headed.tables(sheet, VEHICLES)]
    return max((each for each in found if each.known), key=lambda each: len(each.known), default=None)


def settled(reading: Reading, needs: Collection[str]) -> tuple[Header, dict[str, Column]]:
    """The id, and the columns that give what is needed."""
    table = short_tables.chosen(reading, "list", VEHICLES, ("id", *needs), "a list", copies_count=True)
    if table is None:
        raise Unreadable(
            f"No list was found. One of its first rows must name the columns: {', '.join(('id', *needs))}."
        )
    if any(n in table.sheet.ragged for n in table.heading):
        raise Unreadable(f"{table.sheet.line(table.heading[0])} does not line up with its columns. Save it with tabs.")
    columns = _with_one_id(reading.columns(table, VEHICLES))
    needed, optional = equipment.columns_for(needs, {each.channel.name for each in columns if each.channel})
    wanted = ["id", *needed, *optional]
    found = reading.settle(columns, ["id", *needed], [each for each in VEHICLES if each.name in wanted])
    return Header.of(table, columns), {name: found[name] for name in wanted if name in found}


def _with_one_id(columns: Sequence[Column]) -> list[Column]:
    """A column that is called "id" is the one, although the list may have a VIN and other numbers beside it."""
    if not any(each.channel is IDENTIFIER and key(each.header) == "id" for each in columns):
        return list(columns)
    return [
        replace(each, channel=None, unit=None, resembles=None)
        if IDENTIFIER in (each.channel, each.resembles) and key(each.header) != "id" and not each.told
        else each
        for each in columns
    ]
