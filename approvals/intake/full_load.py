"""An engine's full-load curve, from a file or from pasted text."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any

from approvals.intake import numbers, short_tables
from approvals.intake.cells import Percent
from approvals.intake.channels import channel
from approvals.intake.columns import Column, Unit
from approvals.intake.contents import cell_of, text_of
from approvals.intake.grid import Unreadable
from approvals.intake.reading import Choice, Reading
from approvals.intake.regions import Table
from approvals.intake.short_tables import Rows
from calc.exact import exact, plain, round_to
from calc.schema import Refused, parse
from calc.wltp.gears.inputs import MOST_POINTS, FullLoadPoint

__all__ = ["CHANNELS", "MARGIN", "POWER", "SPEED", "TORQUE", "Rows", "of", "read"]

_RPM = Unit("min⁻¹", 1, "rpm permin umin trmin revmin rmin girimin")
_PERCENT = Unit("%", Fraction(1, 100), "percent")
SPEED = channel("speed_rpm", "Engine speed", _RPM, bare=_RPM, by_unit=True)
# "hp" is not among them: it may be 735.5 W or 745.7 W.
POWER = channel(
    "power_kw",
    "Power",
    Unit("kW"),
    Unit("W", Fraction(1, 1000)),
    Unit("PS", Fraction("0.73549875"), "cv ch"),
    Unit("bhp", Fraction("0.74569987")),
    telling=("kw",),
    by_unit=True,
    most=5000,
)
TORQUE = channel(
    "torque_nm",
    "Torque",
    Unit("Nm"),
    Unit("kgf m", Fraction("9.80665"), "kgm"),
    Unit("lbf ft", Fraction("1.35581795"), "lbft"),
    telling=("nm",),
    by_unit=True,
)
MARGIN = channel("additional_safety_margin", "Additional safety margin", _PERCENT, Unit("fraction"))
CHANNELS = (SPEED, POWER, TORQUE, MARGIN)
_MOST_ROWS = 50_000


def read(content: bytes | str, mapping: Mapping[str, str] | None = None) -> list[FullLoadPoint]:
    """Raises `Unreadable`, or `Unclear` for columns that `mapping` must explain. Power is preferred to torque."""
    return of(Reading(content, mapping))


def of(reading: Reading) -> list[FullLoadPoint]:
    with reading.asking():
        table = short_tables.chosen(reading, "curve", CHANNELS, (SPEED.name, POWER.name, TORQUE.name), "a curve", 2)
        if table is None:
            raise Unreadable(
                "No curve was found. It needs a line of column names with their units, "
                "such as “n [rpm]” and “P [kW]” or “Torque [Nm]”, and lines of numbers below it."
            )
        offered, rows = reading.columns(table, CHANNELS), short_tables.rows_of(reading, table, _MOST_ROWS)
        if len(rows) > _MOST_ROWS:
            raise Unreadable(f"The table has more than {_MOST_ROWS:,} rows.")
        for line, row in rows:
            if short_tables.has_slipped(table, line, row):
                place = table.place(line, len(table.row(table.heading[0])))
                raise Unreadable(f"{place}: this line has more values than there are column names, or fewer.")
        columns = _settled(reading, offered, rows)
        sign = short_tables.sign_of(reading, table, rows, list(columns.values()))
        rows = _of_one_engine(reading, rows, offered, columns[SPEED.name], sign)
        if len(rows) > MOST_POINTS:
            raise Unreadable(f"{table.place(rows[MOST_POINTS][0], 0)}: a curve takes at most {MOST_POINTS} points.")
        return _rising(
            table, [(line, _point(table, line, row, columns, sign)) for line, row in rows], columns[SPEED.name]
        )


def _settled(reading: Reading, columns: Sequence[Column], rows: Rows) -> dict[str, Column]:
    def filled(column: Column) -> bool:
        """A margin of nought is the same in any unit."""
        cells = (cell_of(row, column.index) for _, row in rows)
        if MARGIN in (column.channel, column.resembles):
            return any(not numbers.is_empty(cell) and text_of(cell).strip("0.,% ") for cell in cells)
        return short_tables.has_values(rows, column)

    has_power = any(column.channel is POWER and column.unit and filled(column) for column in columns)
    has_torque = any(column.channel is TORQUE for column in columns)
    used = TORQUE if has_torque and not has_power else POWER
    for column in columns:
        # A workbook holds 0.2 in a cell that it shows as 20 %, and a format is lost when it is copied.
        cells = [cell for _, row in rows if type(cell := cell_of(row, column.index)) in (int, float)]
        if column.unit is _PERCENT and not column.told and 0 < max(cells, default=0) <= 0.5:
            reading.ask(column, f"In “{column.header}”, {max(cells)} could be per cent or a fraction.")
    return reading.settle(columns, (SPEED.name, used.name), (SPEED, used, MARGIN), filled)


def _of_one_engine(reading: Reading, rows: Rows, columns: Sequence[Column], speed: Column, sign: str) -> Rows:
    """One table may hold the curves of several engines, with a column that tells them apart."""
    speeds = [speed.value(cell_of(row, speed.index), sign) or 0 for _, row in rows]
    falls = {n for n, (one, next_one) in enumerate(pairwise(speeds), 1) if next_one <= one}
    for column in (each for each in columns if not each.channel and 0 < len(falls) < len(rows) / 2):
        names, name = [], ""
        for _, row in rows:
            names.append(name := text_of(cell_of(row, column.index))[:60] or name)
        curves = [name for name, _ in groupby(names)]
        if 1 < len(curves) == len(set(curves)) <= len(rows) / 2 and all(curves):
            question = f"The table holds {len(curves)} curves, by “{column.header}”. Say which is meant."
            options = {name: f"{column.name} {name}" for name in curves}
            meant = reading.choose(Choice("curve", "Which curve", curves[0], options, lasting=False, question=question))
            reading.unused.append(f"the other {len(curves) - 1} curve(s)")
            return [each for each, name in zip(rows, names, strict=True) if name == meant]
    return rows


def _rising(table: Table, points: list[tuple[int, FullLoadPoint]], speed: Column) -> list[FullLoadPoint]:
    """A sweep from the highest speed down is turned round."""
    if len(points) < 2:
        raise Unreadable(f"{table.place(table.start, 0)}: a curve needs at least two points.")
    if all(one.speed_rpm > later.speed_rpm for (_, one), (_, later) in pairwise(points)):
        points = points[::-1]
    for (_, one), (line, later) in pairwise(points):
        if later.speed_rpm <= one.speed_rpm:
            raise Unreadable(
                f"{table.place(line, speed.index)}: the engine speeds must rise, "
                f"but {plain(later.speed_rpm)} follows {plain(one.speed_rpm)}."
            )
    line, last = points[-1]
    if last.speed_rpm < 1000:
        raise Unreadable(
            f"{table.place(line, speed.index)}: the curve ends at {plain(last.speed_rpm)} min⁻¹. "
            "Write the engine speeds without a sign for thousands."
        )
    return [point for _, point in points]


def _point(table: Table, line: int, row: list[Any], columns: Mapping[str, Column], sign: str) -> FullLoadPoint:
    values: dict[str, Fraction] = {}
    for name, column in columns.items():
        cell, place = cell_of(row, column.index), table.place(line, column.index)
        if numbers.is_empty(cell):
            if column.channel is MARGIN:
                continue
            raise Unreadable(f"{place}: “{column.header}” has no value.")
        value = column.value(cell, sign)
        if value is None or (isinstance(cell, Percent) and column.channel is not MARGIN):
            raise Unreadable(f"{place}: “{str(cell)[:40]}” is not a number.")
        values[name] = value
    if TORQUE.name in values:
        values[POWER.name] = values.pop(TORQUE.name) * values[SPEED.name] * exact(math.pi) / 30_000
    if TORQUE.name in columns or columns[POWER.name].factor != 1:
        # To a milliwatt, so that the stored curve does not carry the last digits of π or of a unit.
        values[POWER.name] = round_to(values[POWER.name], 6)
    try:
        return parse(FullLoadPoint, {name: float(value) for name, value in values.items()})
    except Refused as refusal:
        problem = refusal.problems[0]
        title, value = FullLoadPoint.model_fields[problem.field].title, values[problem.field]
        place = table.place(line, (columns.get(problem.field) or columns[TORQUE.name]).index)
        raise Unreadable(f"{place}: {title} comes to {plain(value)}. {problem.message}") from None
