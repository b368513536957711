"""Logs over time: the driven speed, the batteries, and the conditions in the test cell."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import IO

import numpy as np

from approvals.intake import clocks, facts, headed, lost, numbers, picking, series, timing, vocabulary
from approvals.intake.channels import BY_THE_CYCLE, LOGS, MILLISECONDS, PERCENT, SECONDS, SPEED, SPEEDS, TIME
from approvals.intake.columns import IGNORE, Channel, Column, key
from approvals.intake.contents import cell_of, is_value
from approvals.intake.grid import Unreadable
from approvals.intake.headings import names_of
from approvals.intake.reading import Reading
from approvals.intake.regions import Table
from approvals.intake.series import Progress, Series
from approvals.intake.tables import MOST_BYTES
from calc.cycles import Cycle
from calc.samples import Array, Samples
from calc.trace import Flags

__all__ = ["BESIDE_THE_SPEED", "Logged", "Progress", "of", "read", "signals_in"]

BESIDE_THE_SPEED = ("target_kmh", "pedal_pct", "full_throttle", "upshift")
FEWEST_ROWS = 50
_COMPARED_ROWS, _MOST_COMPARED_COLUMNS, _SORTED_SPEEDS = 300, 200, 4000
# In seconds, no log has steps so long.
_SHORTEST_STEP_MS = 10
_EVENT = re.compile(r"[^\W\d]{2}[ :]+\w|[^\W\d]{6}|^[^\W\d]{3,5}\d|[\u3040-\u9fff]{2}")


@dataclass(frozen=True)
class Logged:
    """`values` are in the product's units, with NaN for an empty cell. `columns` says where each was found.

    With `by_the_clock`, the time counts from the first row, and says nothing of where the cycle starts.
    """

    values: dict[str, Array]
    columns: dict[str, str]
    unitless: list[str]
    vins: list[str]
    by_the_clock: bool = False
    stated: facts.Facts = field(default_factory=facts.Facts)
    reading: Reading = field(default_factory=Reading)

    def samples(self, cycle: Cycle, in_parts: bool = False) -> Samples:
        """The log on the cycle's own time, and with its speeds in km/h.

        A cycle `in_parts` may have pauses between its phases, and the log may hold only some of them.
        """
        values = self.in_kmh(cycle)
        with self.reading.asking():
            return timing.placed(self.reading, cycle, values.pop("time_s"), values, self.by_the_clock, in_parts)

    def in_kmh(self, cycle: Cycle) -> dict[str, Array]:
        values = dict(self.values)
        for name in self.unitless:
            top = _top_speed(values[name])
            # The units are 1.6 times apart and more, and so are the top speeds that they give.
            fits = [unit for unit in SPEEDS if 0.8 < top * unit.factor / cycle.speeds_kmh.max() < 1.2]
            if fits and fits[0].factor != 1:
                values[name] = values[name] * float(fits[0].factor)
        return values


def _top_speed(speeds: Array) -> float:
    """Without the highest half per cent, which may be faulty."""
    known = speeds[~np.isnan(speeds)]
    some = np.sort(known[:: 1 + len(known) // _SORTED_SPEEDS])
    return float(some[-1 - len(some) // 200]) if len(some) else 0


def tables_of(reading: Reading, channels: Sequence[Channel] = LOGS) -> list[Table]:
    """Those that may be logs. Beside a long one, the short ones of a preamble do not count."""
    found = [table for sheet in reading.sheets for table in headed.tables(sheet, channels, lenient=True)]
    found = [each for each in found if each.stop > each.start and len(each.columns) > 1]
    return [each for each in found if is_long(each)] or found


def is_long(table: Table) -> bool:
    return table.stop - table.start >= FEWEST_ROWS or bool(table.sheet.signals)


def signals_of(reading: Reading, table: Table, channels: Sequence[Channel] = LOGS) -> set[str]:
    """The quantities for which it has values, or may have."""
    rows = table.sample()
    return {
        channel.name
        for column in reading.told(table, channels)
        if (channel := column.channel or column.resembles) and not column.foreign
        if any(is_value(cell_of(row, column.index)) for row in rows)
    }


def signals_in(file: IO[bytes], mapping: Mapping[str, str]) -> set[str] | None:
    """The channels that a log's headings name, or None if the file is no log."""
    reading = Reading(file.read(MOST_BYTES + 1), mapping)
    file.seek(0)
    return {name for table in tables_of(reading) if is_long(table) for name in signals_of(reading, table)} or None


def read(
    content: bytes,
    needed: Collection[str],
    optional: Collection[str] = (),
    mapping: Mapping[str, str] | None = None,
    progress: Progress = lambda share: None,
    channels: Sequence[Channel] = LOGS,
) -> Logged:
    """`progress` is told now and then which share of the rows is read."""
    reading = Reading(content, mapping)
    with reading.asking():
        return of(reading, needed, optional, progress, channels)


def of(
    reading: Reading,
    needed: Collection[str],
    optional: Collection[str] = (),
    progress: Progress = lambda share: None,
    channels: Sequence[Channel] = LOGS,
    guides: Collection[str] = (),
) -> Logged:
    """Call it within `reading.asking()`. `guides` only show where the cycle starts, so any column of them will do."""
    table = _table(reading, needed, channels)
    wanted = [each for each in channels if each.name in ("time_s", *needed, *optional, *guides)]
    log = _Log(reading, table, reading.columns(table, channels), wanted, progress)
    used = log.settled(("time_s", *needed), guides)
    values, time = log.values(used), log.series[used["time_s"].index]
    stated = facts.of(reading)
    if not stated.days:
        stated.days = sorted(
            {day.isoformat() for each in log.series.values() for x in each.days for day in clocks.dates(x)}
        )
    places = {name: f"“{each.header}”, from {table.place(table.start, each.index)}" for name, each in used.items()}
    unitless = [name for name, column in used.items() if column.unit is BY_THE_CYCLE]
    return Logged(values, places, unitless, stated.vins, time.is_clock, stated, reading)


def _table(reading: Reading, needed: Collection[str], channels: Sequence[Channel]) -> Table:
    found = tables_of(reading, channels)
    if not found:
        raise Unreadable("No log was found. It needs a row of column names, and rows of numbers below it.")
    reading.recognise("log", found)
    if len(found) == 1:
        return picking.table(reading, found, found, "a log")
    wanted = {"time_s", *map(_family, needed)}
    ranks = {table: len(set(map(_family, signals_of(reading, table, channels))) & wanted) for table in found}
    most = max(ranks.values())
    return picking.table(reading, found, [table for table in found if ranks[table] == most], "a log")


def _family(signal: str) -> str:
    """A sheet with the current of a further battery is a rival too, so that it is not left out unasked."""
    return "current" if signal.startswith("current") else signal


class _Log:
    """The columns of one table that are wanted, or may be."""

    def __init__(
        self, reading: Reading, table: Table, columns: list[Column], wanted: Sequence[Channel], progress: Progress
    ) -> None:
        self._reading, self._table, self._wanted = reading, table, wanted
        self._left_out = sorted(n - table.start for n in reading.rows_left_out() if table.start <= n < table.stop)
        habits = {each.index: reading.habits.get(key(each.header), "") for each in columns}
        own = [x for x in columns if (x.channel or x.resembles) in wanted or habits[x.index] not in ("", IGNORE)]
        if len(own) > _MOST_COMPARED_COLUMNS:
            raise Unreadable(f"More than {_MOST_COMPARED_COLUMNS} columns may hold what is wanted. Export fewer.")
        timed = [each.index for each in own if each.channel is TIME or habits[each.index].startswith(TIME.name)]
        self.series: dict[int, Series] = series.of(reading, table, own, timed, progress) if own else {}
        for index in timed:
            # So that sums of times stay finite. A time that is so large is refused later.
            self.series[index].values.clip(-numbers.OVERFLOW, numbers.OVERFLOW, out=self.series[index].values)
        self._columns = [_in_its_unit(x, self.series[x.index]) if x.channel is TIME else x for x in columns]
        self._rows = table.sample(_COMPARED_ROWS) if len(own) < len(columns) else []

    def _filled(self, column: Column) -> bool:
        if column.index in self.series:
            return self.series[column.index].is_filled
        return any(is_value(cell_of(row, column.index)) for row in self._rows)

    def settled(self, needed: Collection[str], guides: Collection[str]) -> dict[str, Column]:
        columns = self._columns
        if SPEED in self._wanted and SPEED.name not in guides:
            columns = self._with_further_speeds(columns)
        for column in columns:
            if column.scale != 1 and column.channel and column.channel.summed and column.channel in self._wanted:
                self._reading.doubts.append(f"“{column.header}” was multiplied by {float(column.scale):g}.")
            in_per_cent = column.unit is PERCENT and column.index in self.series and not column.told
            if in_per_cent and self._filled(column) and 0 < (top := np.nanmax(self.series[column.index].values)) <= 1:
                self._reading.ask(column, f"In “{column.header}”, {top:g} could be per cent or a fraction.")

        def among(rivals: Sequence[Column]) -> Column | None:
            first = next(each for each in rivals if each.unit)
            assert first.channel
            if first.channel is TIME:
                return self._one_time(rivals)
            if first.channel.name in guides:
                return first
            if any(each.index not in self.series or each.unit not in (None, first.unit) for each in rivals):
                return None
            own = self.series[first.index].values
            return (
                first if all(np.array_equal(self.series[x.index].values, own, equal_nan=True) for x in rivals) else None
            )

        used = self._reading.settle(columns, needed, self._wanted, self._filled, among)
        if unread := [each for each in used.values() if each.index not in self.series]:
            raise Unreadable(f"“{unread[0].header}” must be explained before it can be read.")
        return used

    def _with_further_speeds(self, columns: list[Column]) -> list[Column]:
        """A column of unknown name that rises and falls with the speed may be the driven speed itself."""
        speed = next((each for each in columns if each.channel is SPEED), None)
        unknown = [each for each in columns if _may_be_any_speed(each)][:_MOST_COMPARED_COLUMNS]
        if speed is None or not unknown:
            return columns
        own = self._sampled(speed)
        alike = {each for each in unknown if _follows(self._sampled(each), own)}
        return [replace(each, resembles=SPEED) if each in alike else each for each in columns]

    def _sampled(self, column: Column) -> Array:
        read = (numbers.read_either(cell_of(row, column.index)) for row in self._rows)
        return np.array([np.nan if each is None or abs(each) > 1e6 else float(each) for each in read])

    def _one_time(self, rivals: Sequence[Column]) -> Column | None:
        """A clock beside the seconds of the test is no second time, as long as the two keep step."""
        if not all(each.unit for each in rivals):
            return None
        counters = [each for each in rivals if not self.series[each.index].is_clock]
        first = (counters or rivals)[0]
        for each in rivals:
            apart = self.series[each.index].values * float(each.factor) - self.series[first.index].values * float(
                first.factor
            )
            if np.isnan(apart).all():
                return None
            if self.series[each.index].is_clock and counters:
                apart -= np.nanmedian(apart)
            if np.nanmax(np.abs(apart)) > (1.5 if self.series[each.index].is_clock else 1e-6):
                return None
        return first

    def values(self, used: Mapping[str, Column]) -> dict[str, Array]:
        """Of the rows that have a time."""
        kept = ~np.isnan(self.series[used["time_s"].index].values)
        kept[[n for n in self._left_out if n < len(kept)]] = False
        if not len(kept):
            raise Unreadable("The log has no values.")
        self._check_strays(used, kept)
        found = {}
        for name, column in used.items():
            assert column.unit
            own = self.series[column.index]
            values = (
                own.values if name == "time_s" else lost.as_gaps(self._reading, self._table, column, own.values, kept)
            )
            values = values if kept.all() else values[kept]
            is_as_written = own.is_clock or (column.factor == 1 and not column.unit.offset)
            found[name] = values if is_as_written else values * float(column.factor) + float(column.unit.offset)
        return found

    def _check_strays(self, used: Mapping[str, Column], kept: Flags) -> None:
        """Words are allowed in a row of their own: an event, a repeated heading or a footer."""
        table, time = self._table, used["time_s"]
        signals = [self.series[each.index].values for each in used.values() if each is not time]
        first, last = int(kept.argmax()), len(kept) - 1 - int(kept[::-1].argmax())
        left_out, passed = set(self._left_out), set[int]()
        for column in used.values():
            for index, text in self.series[column.index].strays.items():
                if index in left_out or index in passed:
                    continue
                has_values = any(not np.isnan(each[index]) for each in signals)
                is_event = not has_values and text is not series.SLIPPED and (not kept[index] or _EVENT.search(text))
                is_outside = index > last or (index < first and vocabulary.is_summary(text))
                if not (is_event or is_outside) or not kept.any():
                    raise series.refusal(table, column, index, text)
                passed.add(index)
        names, heading = names_of(tuple(self._wanted)), [table.sheet.row(n) for n in table.heading]
        for index in sorted(passed)[:1000]:
            row = table.row(table.start + index)
            if index < last and sum(map(names.is_name, row)) > 1 and row not in heading:
                raise Unreadable(f"{table.sheet.line(table.start + index)} begins another table, with other columns.")
        if passed:
            where = table.sheet.line(table.start + min(passed))
            self._reading.unused.append(f"{len(passed)} row(s) of words among the values, from {where} on")


def _may_be_any_speed(column: Column) -> bool:
    """Without its slash, m/s is taken for the unit of a time."""
    has_another_unit = column.foreign and "ms" not in column.stated
    return not (column.channel or column.resembles or column.aside or column.told or has_another_unit)


def _follows(other: Array, speed: Array) -> bool:
    """Whether it is the same speed, in any of the usual units."""
    both = ~np.isnan(speed + other)
    other, speed = other[both], speed[both]
    if len(speed) <= 20 or np.ptp(speed) <= 5:
        return False
    ratio = other @ speed / (speed @ speed)
    return bool(0.25 < ratio < 4 and np.std(other / ratio - speed) < 0.15 * np.std(speed))


def _in_its_unit(column: Column, time: Series) -> Column:
    """A clock needs no unit. A time without one may count milliseconds, or days as a spreadsheet does."""
    if time.is_clock:
        return replace(column, unit=SECONDS)
    known = time.values[~np.isnan(time.values)] if np.isnan(time.values[:1] + time.values[-1:]).any() else time.values
    if column.unit is not SECONDS or len(known) < FEWEST_ROWS:
        return column
    first, span = float(known[0]), float(known[-1] - known[0])
    # A whole log then spans a small part of a day.
    if 0 < span < 3 and (0 <= first < 1 or clocks.SERIAL_DAYS[0] < first < clocks.SERIAL_DAYS[1]):
        time.values = ((time.values - first) * clocks.DAY_S).round(3)
        time.is_clock, time.days = True, [first] if first > 1 else []
    elif not column.stated and not column.told and np.median(np.diff(known[:FEWEST_ROWS])) >= _SHORTEST_STEP_MS:
        return replace(column, unit=MILLISECONDS)
    return column
