"""A table of results for each phase: masses per km or bag readings, with the phases in rows or in columns."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice, pairwise, zip_longest
from typing import Any

from approvals.intake import numbers
from approvals.intake.channels import RESULTS
from approvals.intake.columns import Column, find_vins, identify, key, settle
from approvals.intake.tables import Sheet, Unreadable, sheets
from calc.cycles import PHASE_LABELS
from calc.exact import total

WLTC = ("low", "medium", "high", "extra_high")
TOTAL = "total"
_MOST_ROWS = 1000
_NAMES = {
    **dict.fromkeys(("low", "l", "low1"), "low"),
    **dict.fromkeys(("medium", "m", "mid", "middle"), "medium"),
    **dict.fromkeys(("high", "h"), "high"),
    **dict.fromkeys(("extrahigh", "exhigh", "xhigh", "exh", "eh", "xh"), "extra_high"),
    **dict.fromkeys(("urban", "udc", "ece", "ece15", "partone"), "urban"),
    **dict.fromkeys(("extraurban", "eudc", "parttwo"), "extra_urban"),
    **dict.fromkeys(("low2", "secondlow"), "low_2"),
    **dict.fromkeys(
        ("total", "totals", "combined", "cycle", "wholecycle", "wltc", "weighted", "sum", "overall"), TOTAL
    ),
}
_BAG = [channel.name for channel in RESULTS if channel.name.startswith("bag.")]
_GASES = ("co2_g_km", "co_mg_km", "thc_mg_km", "nmhc_mg_km", "nox_mg_km")


@dataclass
class Results:
    """`cells` says where each value stands, by `phase.quantity`. `doubts` must be confirmed before the values count."""

    phases: dict[str, dict[str, float]] = field(default_factory=dict)
    pm_mg_km: float | None = None
    cells: dict[str, str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    vins: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Table:
    """A sheet turned so that each phase is a row. `label` is the column that names them."""

    sheet: Sheet
    rows: list[list[Any]]
    turned: bool
    label: int
    phases: list[tuple[int, str]]
    columns: list[Column]

    def cell(self, row: int, column: Column) -> Any:
        return numbers.without_unit(self.rows[row][column.index], column.unit.label if column.unit else "")

    def place(self, row: int, column: int) -> str:
        return self.sheet.place(*((column, row) if self.turned else (row, column)))


def _phase(cell: Any, phases: Sequence[str]) -> str | None:
    text = key(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    if isinstance(cell, str) and re.search(r"\d[.,]\d", cell):
        return None
    if numbered := re.fullmatch(r"(?:phase|part|bag|p)?0?([1-9])(?:cold|warm|low|medium|high|extrahigh)?", text):
        return phases[int(numbered[1]) - 1] if int(numbered[1]) <= len(phases) else f"number {numbered[1]}"
    return _NAMES.get(text.removeprefix("phase").removesuffix("phase"))


def _title(phase: str) -> str:
    return PHASE_LABELS.get(phase) or re.sub(r"_|(?<=[a-z])(?=\d)", " ", phase).title()


def _is_number(cell: Any) -> bool:
    return any(numbers.read(cell, sign) is not None for sign in ".,")


def _header_rows(grid: list[list[Any]], named: list[tuple[int, str]]) -> list[tuple[int, int | None]]:
    """Where the names may stand, with or without a row of units: before the phases, or else after them."""
    free = [n for n, row in enumerate(grid) if any(map(key, row)) and n not in dict(named)]
    first = next(n for n, phase in named if phase != TOTAL)
    near = [n for n in free if n < first][-3:] or [n for n in free if n > named[-1][0]][:2][::-1]
    return [*((n, None) for n in near[-2:]), *pairwise(near), *pairwise(near[::-1])]


def _layouts(
    sheet: Sheet, rows: list[list[Any]], phases: Sequence[str], mapping: Mapping[str, str]
) -> list[tuple[int, _Table]]:
    """Each way to read the sheet, with a score for how much of it is then understood."""
    found = []
    for turned in (False, True):
        grid = [list(line) for line in zip_longest(*rows, fillvalue="")]
        grid = grid if turned else [list(line) for line in zip(*grid, strict=True)]
        for label in range(min(len(grid[0]) if grid else 0, 100)):
            named = [(n, phase) for n, row in enumerate(grid) if (phase := _phase(row[label], phases))]
            if len({phase for _, phase in named} - {TOTAL}) < 2:
                continue
            for names, units in _header_rows(grid, named):
                read = [
                    identify(n, cell, "" if units is None else grid[units][n], RESULTS, mapping)
                    for n, cell in enumerate(grid[names])
                    if n != label and key(cell)
                ]
                # An unknown column without a number, such as an operator's name, is nothing to ask about.
                columns = [
                    each for each in read if each.channel or any(_is_number(grid[row][each.index]) for row, _ in named)
                ]
                score = sum(10 * bool(each.channel) + 10 * bool(each.unit) for each in columns) + bool(columns)
                by_name = sum(key(grid[n][label]) in _NAMES for n, _ in named) + ("phase" in key(grid[names][label]))
                below = [(n, phase) for n, phase in named if n > names or names > named[-1][0]]
                found.append((score * 10 + by_name, _Table(sheet, grid, turned, label, below, columns)))
    return found


def read(
    content: bytes,
    phases: Sequence[str] | None = None,
    needed: Collection[str] = ("co2_g_km",),
    mapping: Mapping[str, str] | None = None,
    weights: Sequence[float] | None = None,
) -> Results:
    """`phases` are the cycle's, if it is known. A total is checked against them by distance, or by `weights`."""
    tables, vins = [], set()
    for sheet in sheets(content):
        rows = [row[:_MOST_ROWS] for row in islice(sheet.rows(), _MOST_ROWS + 1)]
        vins |= set(find_vins(rows))
        if len(rows) <= _MOST_ROWS and (layouts := _layouts(sheet, rows, phases or WLTC, mapping or {})):
            tables.append(max(layouts, key=lambda layout: layout[0])[1])
    tables = [table for table in tables if any(column.channel for column in table.columns)] or tables
    if not tables:
        names = ", ".join(map(_title, phases or WLTC))
        raise Unreadable(
            f"No table of phases was found. It needs a row or a column that names them, such as {names} "
            f"or 1 to {len(phases or WLTC)}, and at most {_MOST_ROWS} rows."
        )
    results = [_values(table, phases, needed, weights) for table in tables]
    if any(other.phases != results[0].phases for other in results):
        names = ", ".join(table.sheet.name for table in tables)
        raise Unreadable(f"Several sheets hold different results: {names}. Keep the one for this test.")
    results[0].vins = sorted(vins)
    return results[0]


def _values(
    table: _Table, phases: Sequence[str] | None, needed: Collection[str], weights: Sequence[float] | None
) -> Results:
    bags = any(column.channel and column.channel.name.startswith("bag.sample") for column in table.columns)
    if bags:
        needed = [*(name for name in needed if name not in _GASES), "distance_km", *_BAG]
    # Only one form counts, so the other's columns, such as a pressure beside masses, need not be understood.
    unused = [each for each in table.columns if each.channel and each.channel.name in (_GASES if bags else _BAG)]
    columns = settle([each for each in table.columns if each not in unused], needed, RESULTS)
    rows = _phase_rows(table, phases)
    _check_widths(table, rows)
    sign = numbers.decimal_sign(table.cell(row, each) for row in rows.values() for each in columns.values())
    result = Results(ignored=[each.header for each in table.columns if each.header and each not in columns.values()])
    values: dict[str, dict[str, Fraction]] = {phase: {} for phase in rows}
    for name, column in ((each.name, columns[each.name]) for each in RESULTS if each.name in columns):
        assert column.unit
        cells = {phase: table.cell(row, column) for phase, row in rows.items()}
        unmeasured = name not in needed and all(
            numbers.is_empty(cell) for phase, cell in cells.items() if phase != TOTAL
        )
        for phase, cell in cells.items():
            value, place = numbers.read(cell, sign), table.place(rows[phase], column.index)
            if value is None and numbers.is_empty(cell) and (unmeasured or phase == TOTAL):
                continue
            if value is None or (
                value < 0 and name not in ("reess_charge_ah", "reess_energy_wh", "cell_temperature_c")
            ):
                what = "is negative" if value else "is not a number"
                period = "the total" if phase == TOTAL else f"the {_title(phase)} phase"
                raise Unreadable(f"“{column.header}” of {period} ({place}): “{str(cell)[:40]}” {what}.")
            values[phase][name] = value * column.unit.factor + column.unit.offset
            result.cells[f"{phase}.{name}"] = place
    totals = values.pop(TOTAL, {})
    result.phases = {phase: {name: float(x) for name, x in each.items()} for phase, each in values.items()}
    result.pm_mg_km = float(totals["pm_mg_km"]) if "pm_mg_km" in totals else None
    result.doubts = _contradictions(list(values.values()), totals, columns, weights)
    return result


def _check_widths(table: _Table, rows: Mapping[str, int]) -> None:
    """A decimal comma between comma delimiters pushes every later value into the wrong column."""
    if table.sheet.delimiter != ",":
        return
    lines = list(table.sheet.rows())
    first = min(each.index for each in table.columns) if table.turned else min(rows.values())
    width = max((max(n for n, cell in enumerate(["-", *line]) if cell.strip()) for line in lines[:first]), default=0)
    for number in [each.index for each in table.columns] if table.turned else rows.values():
        if any(re.fullmatch(r"[\d.eE+ -]*\d\s*", cell) for cell in lines[number][width:]):
            raise Unreadable(f"Line {number + 1} has more cells than the header. Does it hold a decimal comma?")


def _phase_rows(table: _Table, phases: Sequence[str] | None) -> dict[str, int]:
    rows: dict[str, int] = {}
    for row, phase in table.phases:
        if (
            phase == "low"
            and "low" in rows
            and list(rows) == ["low", "medium"]
            and len({p for _, p in table.phases} & {"high"}) == 0
        ):
            phase = "low_2"  # Class 1 drives its Low phase twice.
        if phase in rows:
            places = " and ".join(table.place(each, table.label) for each in (rows[phase], row))
            raise Unreadable(f"The {'total' if phase == TOTAL else _title(phase) + ' phase'} stands twice: {places}.")
        if phase not in (*(phases or (*WLTC, "low_2")), TOTAL):
            raise Unreadable(
                f"The cycle has no phase “{table.rows[row][table.label]}” ({table.place(row, table.label)})."
            )
        rows[phase] = row
    expected = phases or (("low", "medium", "low_2") if "low_2" in rows else WLTC[: 4 if "extra_high" in rows else 3])
    if lacking := [_title(phase) for phase in expected if phase not in rows]:
        raise Unreadable(f"The file lacks the {' and the '.join(lacking)} phase.")
    first, last = min(rows.values()), max(rows[phase] for phase in expected) + 1
    for row in set(range(first, min(last + 1, len(table.rows)))) - set(rows.values()):
        filled = [
            each
            for each in table.columns
            if each.channel and re.fullmatch(r"[-\d.,eE+ ]*\d", str(table.rows[row][each.index]))
        ]
        if len(filled) > 1 and not phases and "extra_high" not in rows:
            raise Unreadable(f"“{table.rows[row][table.label]}” is no known phase ({table.place(row, table.label)}).")
    return {phase: rows[phase] for phase in (*expected, TOTAL) if phase in rows}


def _contradictions(
    phases: list[dict[str, Fraction]],
    totals: dict[str, Fraction],
    columns: Mapping[str, Column],
    weights: Sequence[float] | None,
) -> list[str]:
    shares = (
        [Fraction(str(weight)) for weight in weights]
        if weights
        else [each.get("distance_km", Fraction(0)) for each in phases]
    )
    doubts = []
    for name, stated in totals.items():
        if any(name not in each for each in phases):
            continue
        if name in ("distance_km", "reess_charge_ah", "reess_energy_wh", "bag.volume_l"):
            found = total([each[name] for each in phases])
        elif name.endswith("_km") and total(shares):
            found = total([each[name] * share for each, share in zip(phases, shares, strict=True)]) / total(shares)
        else:
            continue
        # Room for the file's own rounding.
        if abs(found - stated) > abs(stated) / (200 if name in ("co2_g_km", "distance_km") else 50) + Fraction(5, 100):
            doubts.append(
                f"The phases of “{columns[name].header}” give {float(found):.6g}, "
                f"but the file's total is {float(stated):.6g}."
            )
    return doubts
