"""Logs over time: the driven speed and the battery current."""

import datetime
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import IO, Any

import numpy as np

from approvals.intake import numbers
from approvals.intake.channels import BY_THE_CYCLE, LOGS, SPEEDS
from approvals.intake.columns import Channel, Column, find_vins, identify, key, settle
from approvals.intake.tables import HEAD_ROWS, MOST_BYTES, WORKBOOK_MARKS, Sheet, Unreadable, sheets
from calc.cycles import Cycle
from calc.samples import Array, Samples

_CLOCK = re.compile(
    r"(?:(\d{1,4}[-./]\d\d?[-./]\d{1,4})[ T])?(?:(\d\d?):)?(\d\d?):(\d\d(?:[.,]\d+)?)(?:Z|[+-]\d\d:?\d\d)?"
)
_DAY_S = 86_400
Progress = Callable[[float], None]
BESIDE_THE_SPEED = ("target_kmh", "pedal_pct", "full_throttle", "upshift")


@dataclass(frozen=True)
class Logged:
    """`values` are in the product's units, with NaN for an empty cell. `columns` says where each was found."""

    values: dict[str, Array]
    columns: dict[str, str]
    unitless: list[str]
    vins: list[str]

    def samples(self, cycle: Cycle) -> Samples:
        """The log on the cycle's own time, and with its speeds in km/h."""
        values = self.in_kmh(cycle)
        return Samples.on(cycle, values.pop("time_s"), values)

    def in_kmh(self, cycle: Cycle) -> dict[str, Array]:
        values = dict(self.values)
        for name in self.unitless:
            known = values[name][~np.isnan(values[name])]
            top = float(np.partition(known, -1 - len(known) // 200)[-1 - len(known) // 200]) if len(known) else 0
            # The units are 1.6 times apart and more, and so are the top speeds that they give.
            fits = [unit for unit in SPEEDS if 0.8 < top * unit.factor / cycle.speeds_kmh.max() < 1.2]
            values[name] = values[name] * float(fits[0].factor if fits else 1)
        return values


def _is_value(cell: Any) -> bool:
    return not isinstance(cell, str) or bool(
        re.match(r"\s*[\"']?[-+−(]?[.,]?\d", cell) and not re.search(r"[a-df-su-y]", cell.lower())
    )


def _header(
    sheet: Sheet, mapping: Mapping[str, str], channels: Sequence[Channel]
) -> tuple[list[Column], int, list[list[Any]]] | None:
    """The columns, the first row of values, and the rows at the head of the sheet."""
    head = list(islice(sheet.rows(), HEAD_ROWS))
    filled = [
        (n, cells) for n, row in enumerate(head) if (cells := [cell for cell in row if not numbers.is_empty(cell)])
    ]
    for place, (start, cells) in enumerate(filled):
        if (
            place
            and len(cells) > 1
            and 2 * sum(map(_is_value, cells)) > len(cells)
            and all(any(map(_is_value, later)) for _, later in filled[place:][:3])
        ):
            last = head[filled[place - 1][0]]
            options = [zip_longest(last, [], fillvalue="")]
            if place > 1:
                options.append(zip_longest(head[filled[place - 2][0]], last, fillvalue=""))
            readings = [
                [identify(n, name, unit, channels, mapping) for n, (name, unit) in enumerate(each) if key(name)]
                for each in options
            ]
            return max(readings, key=lambda columns: sum(bool(each.channel) for each in columns)), start, head
    return None


def signals_in(file: IO[bytes], mapping: Mapping[str, str]) -> set[str] | None:
    """The channels that a log's headings name, or None if the file is no log. Of a text it reads only the start."""
    content = file.read(2**18)
    if content.startswith(WORKBOOK_MARKS):
        content += file.read(MOST_BYTES)
    elif (end := content.rfind(b"\n", 0, -1) + 1) and file.read(1):
        content = content[: end + (content[end] == 0)]  # UTF-16 has a second byte for the end of a line.
    file.seek(0)
    for sheet in sheets(content):
        header = _header(sheet, mapping, LOGS)
        if header and len(header[2]) == HEAD_ROWS and (names := {x.channel.name for x in header[0] if x.channel}):
            return names
    return None


def read(
    content: bytes,
    needed: Collection[str],
    optional: Collection[str] = (),
    mapping: Mapping[str, str] | None = None,
    progress: Progress = lambda share: None,
    channels: Sequence[Channel] = LOGS,
) -> Logged:
    """`progress` is told now and then which share of the rows is read."""
    wanted, found, vins = {"time_s", *needed, *optional}, [], set()
    for sheet in sheets(content):
        vins |= set(find_vins(list(islice(sheet.rows(), HEAD_ROWS))))
        if header := _header(sheet, mapping or {}, channels):
            columns = [each for each in header[0] if each.channel is None or each.channel.name in wanted]
            names = {each.channel.name for each in columns if each.channel}
            found.append((len(names & {"time_s", *needed}), sheet, columns, header[1], header[2]))
    if not found:
        raise Unreadable("No log was found. It needs a row of column names, and rows of numbers below it.")
    best = [each for each in found if each[0] == max(score for score, *_ in found)]
    if len(best) > 1 and best[0][0] > len(needed):
        raise Unreadable(
            f"Several sheets hold a log: {', '.join(each[1].name for each in best)}. Keep the one for this test."
        )
    _, sheet, columns, start, head = best[0]
    settled = settle(columns, {"time_s", *needed}, channels)
    indices = [column.index for column in settled.values()]
    table = _quickly(sheet, start, indices)
    if table is None:
        table = _cell_by_cell(sheet, start, list(settled.values()), settled["time_s"], len(head[start]), progress)
    values = {
        name: table[:, n] * float(column.unit.factor if column.unit else 1)
        for n, (name, column) in enumerate(settled.items())
    }
    places = {name: f"“{column.header}”, from {sheet.place(start, column.index)}" for name, column in settled.items()}
    return Logged(
        values, places, [name for name, column in settled.items() if column.unit is BY_THE_CYCLE], sorted(vins)
    )


def _quickly(sheet: Sheet, start: int, indices: list[int]) -> Array | None:
    """Plain numbers with one decimal sign, as nearly all loggers write them. Anything else takes the careful way."""
    if sheet.lines is None or sheet.delimiter is None:
        return None
    lines = sheet.lines[start:]
    if sheet.delimiter != "," and "," in (text := "\n".join(lines)):
        if "." in text:
            return None
        lines = text.replace(",", ".").split("\n")
    try:
        table: Array = np.loadtxt(lines, delimiter=sheet.delimiter, ndmin=2, comments=None)[:, indices]
    except (ValueError, IndexError):
        return None
    return table if np.isfinite(table).all() else None


def _clock(cell: Any) -> float | None:
    """Seconds, from a time of day with or without its date, or from a duration. The date itself is not needed."""
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds()
    if isinstance(cell, datetime.datetime | datetime.time):
        return cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6
    if isinstance(cell, datetime.date):
        return 0
    found = _CLOCK.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return int(found[2] or 0) * 3600 + int(found[3]) * 60 + float(found[4].replace(",", ".")) if found else None


def _cell_by_cell(
    sheet: Sheet, start: int, columns: list[Column], time: Column, width: int, progress: Progress
) -> Array:
    def cells(row: list[Any]) -> list[Any]:
        return [row[column.index] if column.index < len(row) else "" for column in columns]

    sign = numbers.decimal_sign(cell for row in islice(sheet.rows(start), 20_000) for cell in cells(row))
    table, by_the_clock, stray = [], False, None
    for number, row in enumerate(sheet.rows(start), start):
        if number % 20_000 == 0:
            progress(number / max(1, len(sheet.lines or sheet.cells or ())))
        values = []
        for column, cell in zip(columns, cells(row), strict=True):
            value: Any = cell if isinstance(cell, float) else numbers.read(cell, sign)
            if value is None and column is time and (value := _clock(cell)) is not None:
                by_the_clock = True
            if value is None and not numbers.is_empty(cell):
                stray = (
                    stray
                    or f"“{column.header}” ({sheet.place(number, column.index)}): “{str(cell)[:40]}” is not a number."
                )
            values.append(np.nan if value is None else float(value))
        if np.isnan(values[columns.index(time)]):
            continue  # Text is allowed below the last row of values, as a footer.
        if stray:
            raise Unreadable(stray)
        if sheet.delimiter == "," and len(row) > width and any(map(str.strip, row[width:])):
            raise Unreadable(
                f"Line {number + 1} has more cells than the first row of values. Does it hold a decimal comma?"
            )
        table.append(values)
    if stray and not table:
        raise Unreadable(stray)
    result = np.array(table, dtype=float).reshape(-1, len(columns))
    if by_the_clock:
        seconds = np.unwrap(result[:, columns.index(time)], period=_DAY_S)
        result[:, columns.index(time)] = seconds - seconds[0]
    return result
