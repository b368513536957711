"""The columns of a long table as arrays: plain numbers quickly, and anything else cell by cell."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import repeat
from typing import Any

import numpy as np

from approvals.intake import clocks, numbers
from approvals.intake.cells import Fault, Percent
from approvals.intake.columns import Column
from approvals.intake.contents import cell_of, is_blank
from approvals.intake.grid import Unreadable
from approvals.intake.reading import Reading
from approvals.intake.regions import Table
from approvals.intake.vocabulary import folded, role
from calc.samples import Array

Progress = Callable[[float], None]
_BLOCK_ROWS = 20_000
_NARROW = 8
_SAMPLED_ROWS = 2000


@dataclass
class Series:
    """`values` are as the file has them, with NaN where it has none. `strays` are the other cells, by their index.

    Times of day become seconds from the first, and `days` has their dates.
    """

    values: Array
    strays: dict[int, str] = field(default_factory=dict)
    is_clock: bool = False
    days: list[Any] = field(default_factory=list)

    @property
    def is_filled(self) -> bool:
        return not np.isnan(self.values).all()


def of(
    reading: Reading, table: Table, columns: Sequence[Column], timed: Collection[int], progress: Progress
) -> dict[int, Series]:
    """By the index of each column. Those in `timed` may hold clock times. Each array has one value for each row."""
    indices = [each.index for each in columns]
    if table.sheet.signals:
        return _of_signals(table, indices)
    if (quick := _quickly(table, indices)) is not None:
        return dict(zip(indices, map(Series, np.ascontiguousarray(quick.T)), strict=True))
    sample = [
        (each, cell_of(row, each.index)) for row in table.sample(_SAMPLED_ROWS) for each in columns if each.channel
    ]
    sign = reading.decimal_sign([(each, cell) for each, cell in dict.fromkeys(sample) if isinstance(cell, str)])
    found = {index: Series(np.full(table.stop - table.start, np.nan)) for index in indices}
    moments: dict[int, dict[int, clocks.Moment]] = {index: {} for index in timed}
    width = max(len(table.row(min(table.start, table.stop - 1))), table.columns[-1].index + 1)
    for start in range(table.start, table.stop, _BLOCK_ROWS):
        if start > table.start:
            progress((start - table.start) / (table.stop - table.start))
        rows = _cells(table, range(start, min(start + _BLOCK_ROWS, table.stop)), indices, width)
        for column, cells in zip(columns, zip(*rows, strict=True), strict=True):
            _fill(found[column.index], start - table.start, cells, column, sign, moments.get(column.index))
    for index, own in moments.items():
        if 2 * len(own) > np.count_nonzero(~np.isnan(found[index].values)):
            found[index].values[:] = np.nan
            found[index].values[list(own)] = clocks.elapsed(list(own.values()))
            found[index].is_clock, found[index].days = (
                True,
                list(dict.fromkeys(x.day for x in own.values() if x.day))[:3],
            )
    return found


def _of_signals(table: Table, indices: Sequence[int]) -> dict[int, Series]:
    """Channels with different times share the rows of all those times."""
    signals = {index: table.sheet.signals[index] for index in indices if index < len(table.sheet.signals)}
    own = [each for each in signals.values() if each]
    times = list({id(each.times): each.times for each in own if each.times is not None}.values())
    rows = times[0] if len(times) == 1 else np.unique(np.concatenate([[], *times]))
    count = len(rows) if times else max((len(each.values) for each in own), default=0)
    found = {index: Series(np.full(count, np.nan)) for index in indices}
    for index, signal in signals.items():
        if signal is None:
            found[index].values[: len(rows)] = rows
        elif len(times) > 1:
            found[index].values[np.searchsorted(rows, signal.times)] = signal.values
        else:
            found[index].values[: len(signal.values)] = signal.values
    return found


def _quickly(table: Table, indices: list[int]) -> Array | None:
    """Plain numbers with one decimal sign, as nearly all loggers write them."""
    sheet = table.sheet
    if sheet.lines is None or sheet.delimiter is None or table.start >= table.stop:
        return None
    lines = sheet.lines[table.start : table.stop]
    width = lines[0].count(sheet.delimiter) + 1
    if any(table.start <= n < table.stop for n in sheet.ragged) or '"' in lines[0]:
        return None
    if sheet.delimiter != "," and any("," in line for line in lines):
        if any("." in line for line in lines):
            return None
        lines = [line.replace(",", ".") for line in lines]
    # Of a wide table only some columns are read, so its lines are counted through for cells that have slipped.
    some = width > max(_NARROW, len(indices)) or not all(map(numbers.is_number, table.row(table.start)))
    if some and set(map(str.count, lines, repeat(sheet.delimiter))) != {width - 1}:
        return None
    try:
        found: Array = np.loadtxt(
            lines, delimiter=sheet.delimiter, ndmin=2, comments=None, usecols=indices if some else None
        )
        found = found if some or indices == list(range(width)) else found[:, indices]
    except (ValueError, IndexError):
        return None
    return found if len(found) == len(lines) and np.isfinite(found).all() else None


def _cells(table: Table, rows: range, indices: Sequence[int], width: int) -> list[list[Any]]:
    found, sheet = [], table.sheet
    for number in rows:
        row = sheet.row(number)
        slipped = sheet.delimiter == "," and any(map(numbers.is_number, row[width:]))
        if (slipped or number in sheet.ragged) and row and numbers.is_number(row[0]):
            # It is marked and not refused here, so that it can still be left out.
            row = [row[0], *[SLIPPED] * max(indices)]
        found.append([row[index] if index < len(row) else "" for index in indices])
    return found


SLIPPED = Fault("cells that do not line up with the headings")


def _fill(
    series: Series, at: int, cells: Sequence[Any], column: Column, sign: str, moments: dict[int, clocks.Moment] | None
) -> None:
    kinds = set(map(type, cells))
    if kinds <= {float, int, bool} or (kinds == {Percent} and column.unit and column.unit.label == "%"):
        series.values[at : at + len(cells)] = cells
        return
    if (
        kinds == {str}
        and not any(each in (joined := "".join(cells)) for each in ("_", "," if sign == "." else "."))
        and joined.isascii()
    ):
        with suppress(ValueError):
            values = np.array([cell.replace(",", ".") or "nan" for cell in cells], float)
            if not np.isinf(values).any():
                series.values[at : at + len(cells)] = values
                return
    read: dict[tuple[type, Any], float | None] = {}
    for place, cell in enumerate(cells, at):
        if moments is not None and (moment := clocks.moment(cell)):
            moments[place] = moment
            continue
        if (type(cell), cell) not in read:
            read[type(cell), cell] = _value(cell, column, sign)
        if (value := read[type(cell), cell]) is not None:
            series.values[place] = value
        elif not (numbers.is_empty(cell) or is_blank(cell)):
            series.strays[place] = cell if cell is SLIPPED else str(cell)[:40]


def _value(cell: Any, column: Column, sign: str) -> float | None:
    if type(cell) in (float, bool):
        return float(cell)
    if (value := column.number(cell, sign)) is not None:
        return float(value)
    if column.unit and column.unit.label == "0 or 1" and folded(cell) in (*role("yes"), *role("no")):
        return float(folded(cell) in role("yes"))
    return None


def refusal(table: Table, column: Column, index: int, text: str) -> Unreadable:
    if text is SLIPPED:
        line = table.sheet.line(table.start + index)
        if table.sheet.delimiter == ",":
            return Unreadable(f"{line} has more cells than the first row of values. Does it hold a decimal comma?")
        return Unreadable(f"{line} does not line up with its columns. Save it with tabs.")
    return Unreadable(
        f"“{column.header}” ({table.place(table.start + index, column.index)}): “{text}” is not a number."
    )
