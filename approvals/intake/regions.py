"""The tables on a sheet, found by their headings. `labelled` finds those whose rows have names."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from approvals.intake import clocks, numbers, vocabulary
from approvals.intake.cells import Fault
from approvals.intake.columns import Channel, Column
from approvals.intake.grid import Sheet, letters_of
from approvals.intake.headings import Names, multiplier, names_of
from approvals.intake.vocabulary import folded, key, mentions, role

MOST_HEADING_ROWS = 4
MOST_PREAMBLE_ROWS = 10_000
# After so many rows of values, the rest of a sheet is taken for more of them. Only its end is searched again.
_LONG_BODY, _TAIL = 60, 30
_SAMPLED_ROWS = 20
_PLAIN = re.compile(r"-?[0-9]{1,20}(?:[.,][0-9]{1,20})?")
_WITH_A_UNIT = re.compile(r"[-+−–－]?\d[\d.,． ]{0,20}(?![eE][-+]?\d)[^\W\d]")


@dataclass(eq=False)
class Table:
    """Its body runs from `start` to before `stop`. In a `turned` one, rows are the sheet's columns, and the reverse.

    `label` is the column that names the rows, and `notes` are its title and its footnotes. `number` tells it from
    the other tables of the file.
    """

    sheet: Sheet
    heading: list[int]
    start: int
    stop: int
    columns: list[Column]
    turned: bool = False
    label: int | None = None
    notes: list[str] = field(default_factory=list)
    body: dict[int, list[Any]] = field(default_factory=dict)
    number: int = 0

    @property
    def known(self) -> set[str]:
        return {each.channel.name for each in self.columns if each.channel}

    @property
    def signature(self) -> tuple[Any, ...]:
        """All that a layout relies on: the headings in their places, and the names of the rows."""
        first = min((each.index for each in self.columns), default=0)
        labels = [(row - self.start, key(self.cell(row, self.label))) for row in self.body if self.label is not None]
        return (self.turned, *((each.index - first, key(each.header)) for each in self.columns), *labels)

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

    def sample(self, count: int = _SAMPLED_ROWS) -> list[list[Any]]:
        """Rows from all over its body."""
        rows = list(self.body) or range(self.start, self.stop)
        return [self.row(number) for number in rows[:: max(1, len(rows) // count)]]


def cell_of(row: Sequence[Any], column: int) -> Any:
    return row[column] if column < len(row) else ""


def is_blank(cell: Any) -> bool:
    """Lines that are drawn with signs count as blank."""
    return isinstance(cell, str) and not cell.strip(' \t\u00a0"-–—_=+:|*')


def is_value(cell: Any) -> bool:
    if not isinstance(cell, str):
        return True
    if isinstance(cell, Fault) or _PLAIN.fullmatch(cell):
        return True
    return any(map(str.isdigit, cell.strip()[:6])) and (numbers.is_number(cell) or clocks.moment(cell) is not None)


def text_of(cell: Any) -> str:
    """A cell as people see it."""
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ", "milliseconds" if cell.microsecond else "seconds")
    return str(cell).strip().strip('"')


def explains(names: Names, row: Sequence[Any]) -> bool:
    """Whether a row of words says more about the columns: their units, multipliers, types or variants."""
    texts = [cell for cell in row if isinstance(cell, str) and key(cell)]
    words = (*role("plain"), *role("type"))
    return any(
        names.is_own_unit(text) or multiplier(text)[0] != 1 or folded(text) in words or qualifies(text)
        for text in texts
    )


def qualifies(text: str) -> bool:
    return mentions(text, role("aside")) or vocabulary.is_worked_on(text)


def columns_under(
    names: Names, rows: Sequence[Sequence[Any]], spans: Sequence[Sequence[tuple[int, int]]], lenient: bool = False
) -> list[Column]:
    """The columns under these rows of headings. `spans` has the first and last column of each row's merged cells."""
    width = max(map(len, rows))
    texts = [[text_of(cell_of(row, n)) for n in range(width)] for row in rows]
    of_units = [n for n, row in enumerate(texts) if _are_units(names, row)]
    if len(of_units) == len(texts):
        of_units = of_units[1:]
    last = texts[-1]
    if not (of_units or lenient or len(texts) == 1 or explains(names, last) or any(map(names.is_name, last))):
        of_units = [len(texts) - 1]  # Nothing in it is known, and it may be units.
    for number, row in enumerate(texts):
        below = [any(key(lower[n]) for lower in texts[number + 1 :]) for n in range(width)]
        _spread(row, spans[number], below if number not in of_units else [False] * width)
    found = []
    for index in range(width):
        units = [texts[n][index] for n in of_units]
        named = [row[index] for n, row in enumerate(texts) if n not in of_units]
        if (column := names.column(index, named, units, lenient)).header:
            found.append(column)
    return found


def _are_units(names: Names, row: Sequence[str]) -> bool:
    units = sum(map(names.is_unit, row))
    return units > 0 and units >= sum(names.is_name(cell) and not names.is_unit(cell) for cell in row)


def _spread(row: list[str], spans: Sequence[tuple[int, int]], below: Sequence[bool]) -> None:
    """A merged heading stands over all its columns. Saved as text, it has left only gaps over the lower headings."""
    for first, last in spans:
        row[first : last + 1] = row[first : first + 1] * len(row[first : last + 1])
    for index in range(1, 0 if spans else len(row)):
        if not row[index] and below[index] and below[index - 1]:
            row[index] = row[index - 1]


def score(columns: Sequence[Column]) -> int:
    return sum(2 * bool(each.channel) + 2 * bool(each.unit) + bool(each.resembles) for each in columns)


def widened(
    names: Names, rows: dict[int, list[Any]], heading: list[int], above: Sequence[int], table: Table, lenient: bool
) -> None:
    """Gives the table its columns. Of the rows `above` its heading, nearest first, it takes those that say more."""

    def columns(numbers: list[int]) -> list[Column]:
        merged = [(x.left, x.top, x.right, x.bottom) if table.turned else x for x in table.sheet.merged]
        spans = [[(left, right) for top, left, _, right in merged if top == n and right > left] for n in numbers]
        return columns_under(names, [rows[n] for n in numbers], spans, lenient)

    table.heading, table.columns = heading, columns(heading)
    first = min((each.index for each in table.columns if each.index != table.label), default=0)
    for number in above[: MOST_HEADING_ROWS - len(heading)]:
        texts = {n: text_of(cell) for n, cell in enumerate(rows[number]) if not is_blank(cell)}
        if len(texts) == 1 and min(texts) <= first and len(table.columns) > 2:
            table.notes += texts.values()
            return
        wider = columns([number, *table.heading])
        grouped = any(qualifies(text) for n, text in texts.items() if n >= first and n != table.label and n)
        grouped = grouped or any(names.is_own_unit(x) or multiplier(x)[0] != 1 for n, x in texts.items() if n)
        if not (score(wider) > score(table.columns) or (grouped and number + 1 == table.heading[0])):
            return
        table.heading, table.columns = [number, *table.heading], wider


def by_headings(sheet: Sheet, channels: Sequence[Channel], lenient: bool = False) -> list[Table]:
    """`lenient` is for logs: all words between the names and the first values belong to the heading."""
    names = names_of(tuple(channels))
    tables = _tables(sheet, names, lenient, hurried=True)
    if sheet.height > _LONG_BODY and not any(len(each.known) > 1 for each in tables):
        return _tables(sheet, names, lenient, hurried=False)
    return tables


def _tables(sheet: Sheet, names: Names, lenient: bool, hurried: bool) -> list[Table]:
    found: list[Table] = []
    for block, after_a_gap in _blocks(sheet, names, hurried):
        table = _table(sheet, names, block, lenient)
        if table is None or (found and not _begins_anew(found[-1], table, after_a_gap)):
            continue
        if found:
            found[-1].stop = table.heading[0]
        found.append(table)
    for table in found:
        _trim(table)
    return [each for each in found if each.columns]


def _blocks(sheet: Sheet, names: Names, hurried: bool) -> Iterator[tuple[dict[int, list[Any]], bool]]:
    """Each run of rows of words, and whether a blank row stands before it."""
    block: dict[int, list[Any]] = {}
    number, streak, gap, after_a_gap, span = -1, 0, False, False, slice(None)
    while (number := number + 1) < sheet.height:
        if number < sheet.height - _TAIL and ((hurried and streak >= _LONG_BODY) or number >= MOST_PREAMBLE_ROWS):
            number, block = sheet.height - _TAIL, {}
        row = sheet.row(number)
        if all(map(is_blank, row[span])):
            gap = True
            continue
        # Facts may stand beside a heading, so a row with two known names is one whatever else it holds.
        worded = not (streak and is_value(row[0]))
        named = [n for n, cell in enumerate(row) if not is_value(cell) and names.is_name(cell)] if worded else []
        if len(named) > 1 or not any(map(is_value, row[span])):
            after_a_gap = after_a_gap if block else gap
            block[number], streak = row, 0
            span = _around(row, named) if len(named) > 1 else span
        else:
            if block:
                yield block, after_a_gap
            block, streak, span = {}, streak + 1, slice(None)
        gap = False
    if block:
        yield block, after_a_gap


def _around(row: Sequence[Any], named: Sequence[int]) -> slice:
    """The columns from a gap before the first known name to a gap after the last."""
    gaps = [n for n, cell in enumerate(row) if is_blank(cell)]
    return slice(max((n for n in gaps if n < named[0]), default=0), next((n + 1 for n in gaps if n > named[-1]), None))


def _table(sheet: Sheet, names: Names, block: dict[int, list[Any]], lenient: bool) -> Table | None:
    order = list(block)[-MOST_HEADING_ROWS - 2 :] if lenient else list(block)
    known = {n: sum(names.is_name(cell) * (1 if names.is_unit(cell) else 2) for cell in block[n]) for n in order}
    wide = [n for n in order if sum(not is_blank(cell) for cell in block[n]) > 1]
    for above, number in pairwise(wide):
        # Units alone are the names only where no row of as many words stands above them.
        own = [n for n, cell in enumerate(block[number]) if not is_blank(cell)]
        if _are_units(names, list(map(text_of, block[number]))) and not any(
            is_blank(cell_of(block[above], n)) for n in own
        ):
            known[number] = 0
    if any(known.values()) and (max(known.values()) > 2 or not lenient):
        # Of equal rows the last is taken, unless it is part of the same heading or a repeat of it.
        best = [n for n in order if known[n] == max(known.values())]
        first = next(n for n in best if order.index(best[-1]) - order.index(n) < MOST_HEADING_ROWS or not lenient)
    elif wide:
        first = next((n for n in wide[::-1] if known[n] or not explains(names, block[n])), wide[-1])
    else:
        return None
    heading, merged_rows = [first], {each.top for each in sheet.merged if each.right > each.left}
    for number in order[order.index(first) + 1 :][: MOST_HEADING_ROWS - 1]:
        row, over = block[number], block[heading[-1]]
        under_a_gap = any(is_blank(cell_of(over, n)) and not is_blank(cell) for n, cell in enumerate(row))
        lone = not is_blank(row[0]) and all(map(is_blank, row[1:])) and len(over) > 1
        more = explains(names, row) or (is_blank(row[0]) and (under_a_gap or heading[-1] in merged_rows))
        if lone or any(map(_WITH_A_UNIT.match, map(text_of, row))) or row == block[first] or not (lenient or more):
            break
        heading.append(number)
    table = Table(sheet, heading, heading[-1] + 1, sheet.height, [])
    widened(names, block, heading, [n for n in block if n < first][::-1], table, lenient)
    return table


def _begins_anew(earlier: Table, later: Table, after_a_gap: bool) -> bool:
    """Words among the values are a new table's heading only if they cannot be a repeat, an event or a faulty row."""
    headers = [[key(each.header) for each in table.columns] for table in (earlier, later)]
    if headers[0] == headers[1] or (
        len(later.known) > 1 and set(_names(later)) == set(_names(earlier)) and _same(earlier, later)
    ):
        return False
    if len(later.known) > 1 or len(earlier.known) < 2:
        return len(later.known) >= len(earlier.known) or after_a_gap
    return after_a_gap and len(headers[0]) != len(headers[1]) and later.start - earlier.start < _LONG_BODY


def _names(table: Table) -> list[str]:
    return [key(each.name) for each in table.columns]


def _same(earlier: Table, later: Table) -> bool:
    """The names may be repeated without their row of units."""
    return _names(earlier) == _names(later) and len(later.heading) < len(earlier.heading)


def _trim(table: Table) -> None:
    """Drops facts that stand beside it, beyond an empty column. A column of numbers without a heading joins it."""
    rows = [table.sheet.row(n) for n in range(table.start, min(table.stop, table.start + _SAMPLED_ROWS))]
    rows = [row for row in rows if not all(map(is_blank, row))]
    headed = {each.index: each for each in table.columns}
    groups: list[list[Column]] = [[]]
    for index in range(max([*map(len, rows), *(n + 1 for n in headed)], default=0)):
        if index in headed:
            groups[-1].append(headed[index])
        elif all(is_blank(cell_of(row, index)) for row in rows):
            groups.append([])
        elif len(rows) > 1 and all(numbers.is_number(cell_of(row, index)) for row in rows):
            groups[-1].append(Column(index, f"Column {letters_of(index)}"))
    if table.known:
        groups = [
            group
            for group in groups
            if any(each.channel or each.resembles for each in group)
            or (rows and all(is_value(cell_of(row, each.index)) for each in group for row in rows))
        ]
    table.columns = [each for group in groups for each in group]
