"""What a file states above or beside its tables: the test's number and date, the vehicle, and the conditions."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from approvals.intake import clocks, numbers, vocabulary
from approvals.intake.channels import DEGREES, KILOMETRES, TEXT
from approvals.intake.columns import Channel, Column, Unit, find_vins
from approvals.intake.contents import cell_of, is_blank, is_value, text_of
from approvals.intake.grid import Sheet, storable
from approvals.intake.headings import names_of
from approvals.intake.reading import Reading
from approvals.intake.vocabulary import folded

_MOST_ROWS, _MOST_COLUMNS, _LOG_ROWS = 1000, 100, 20
_HOURS = (Unit("h", 1, "hr hrs hours std hhmm hmm 時間 小时"), Unit("min", Fraction(1, 60)))
# Under its label, a VIN need not end in digits, and may be written in groups.
_VIN = re.compile(r"(?=.*[0-9]{3})(?=.*[A-Z])[A-HJ-NPR-Z0-9]{17}")
_NUMBER_AND_UNIT = re.compile(r"([-+−]?[\d.,' ]{0,20}\d) ?(\D{0,10})")


def _fact(name: str, label: str, *units: Unit) -> Channel:
    return Channel(name, label, vocabulary.section("facts")[name], units or (TEXT,), None if units else TEXT)


FACTS = (
    _fact("reference", "Test number"),
    _fact("tested_on", "Date of the test"),
    _fact("dated", "Date"),
    _fact("vin", "VIN"),
    _fact("cell", "Test cell"),
    _fact("odometer_km", "Odometer", *KILOMETRES),
    _fact("soak_h", "Soak time", *_HOURS),
    _fact("start_c", "Test cell temperature at the start", *DEGREES),
    _fact("cell_min_c", "Test cell temperature, lowest", *DEGREES),
    _fact("cell_max_c", "Test cell temperature, highest", *DEGREES),
    _fact("soak_min_c", "Soak area temperature, lowest", *DEGREES),
    _fact("soak_max_c", "Soak area temperature, highest", *DEGREES),
    _fact("oil_c", "Engine oil at the start", *DEGREES),
    _fact("coolant_c", "Coolant at the start", *DEGREES),
    _fact("humidity_g_kg", "Specific humidity", Unit("g/kg")),
)
LABELS = {each.name: each.label for each in FACTS}


@dataclass
class Facts:
    """`places` says where each of the `values` stands. `days` are those that the file's date may mean."""

    values: dict[str, str | float] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    days: list[str] = field(default_factory=list)
    vins: list[str] = field(default_factory=list)


def of(reading: Reading, sign: str | None = None) -> Facts:
    """A fact that stands twice with different values is not taken. `sign` is the decimal sign of the file's tables."""
    stated: dict[str, dict[Any, str]] = {}
    vins: set[str] = set()
    read = {each.sheet for each in reading.tables}
    for sheet in reading.sheets:
        if sheet in read or not (sheet.hidden or sheet in reading.passed_over):
            rows = _head(sheet)
            vins.update(find_vins(list(rows.values())))
            for name, value, row, column in _pairs(reading, sheet, rows, sign):
                stated.setdefault(name, {}).setdefault(value, sheet.place(row, column))
                reading.fact_cells.add((sheet, row, column))
    vins.update(stated.get("vin", ()))
    if (dated := stated.pop("dated", None)) and "tested_on" not in stated and len(dated) == 1:
        stated["tested_on"] = dated
    found = Facts(vins=sorted(vins))
    for name, values in stated.items():
        if name == "tested_on":
            found.days = sorted({day.isoformat() for days in values for day in days})
            values = {found.days[0]: next(iter(values.values()))} if len(found.days) == 1 else {}
        if len(values) == 1:
            ((found.values[name], found.places[name]),) = values.items()
        elif len(values) > 1 and name != "vin":
            both = " and ".join(f"{text_of(value)} ({place})" for value, place in list(values.items())[:3])
            reading.doubts.append(f"{LABELS[name]} stands more than once, as {both}.")
    if "vin" not in found.values and len(vins) == 1:
        found.values["vin"] = found.vins[0]
    return found


def _head(sheet: Sheet) -> dict[int, list[Any]]:
    """Its rows up to the body of a log, and its last ones."""
    rows, streak = {}, 0
    for number in range(min(sheet.height, _MOST_ROWS)):
        rows[number] = row = sheet.row(number)[:_MOST_COLUMNS]
        streak = streak + 1 if row and is_value(row[0]) else 0
        if streak == _LOG_ROWS:
            break
    return rows | {
        n: sheet.row(n)[:_MOST_COLUMNS] for n in range(max(len(rows), sheet.height - _LOG_ROWS), sheet.height)
    }


def _pairs(
    reading: Reading, sheet: Sheet, rows: dict[int, list[Any]], sign: str | None
) -> Iterator[tuple[str, Any, int, int]]:
    """Each fact with its value and that value's cell. It stands after a colon, to the right, or below."""
    names = names_of(FACTS)
    headings = {
        table.on_sheet(row, column.index)
        for table in reading.tables
        if table.sheet is sheet
        for row in table.heading
        for column in table.columns
        if column.channel or table.label is None
    }
    for number, row in rows.items():
        for index, cell in enumerate(row):
            if not isinstance(cell, str) or not cell[:40].strip("0123456789.,-+:eE ") or (number, index) in headings:
                continue
            label, *own = (part.strip() for part in re.split("[:=：]", cell[:200], maxsplit=1))
            if not names.is_name(label):
                continue
            if (column := names.column(index, [label])).channel is None or column.foreign:
                continue
            # As in "Calibration; Date", where it is not that of the test.
            if column.is_of("dated") and index == 1 and _is_another_label(row[0]) and clocks.dates(cell_of(row, 2)):
                continue
            right = [(number, n) for n in range(index + 1, min(len(row), index + 6)) if not is_blank(row[n])][:3]
            below = [(n, index) for n in (number + 1, number + 2) if n in rows]
            ways = [[(cell_of(rows[r], c), r, c) for r, c in way] for way in (right, below)]
            if own and own[0]:
                ways = [[(own[0], number, index), *ways[0]]]
            elif _heads_a_column(rows, number, index):
                ways = ways[1:]
            else:
                ways = ways[:1]
            if found := next(filter(None, (_value(column, label, way, sign) for way in ways)), None):
                yield column.channel.name, *found


def _is_another_label(cell: Any) -> bool:
    return not is_blank(cell) and not is_value(cell) and folded(cell) != "test"


def _heads_a_column(rows: dict[int, list[Any]], number: int, index: int) -> bool:
    """Whether a label has its value below it: it stands next to other labels, or alone over a lone cell."""
    row, names = rows[number], names_of(FACTS)
    before, after = text_of(row[index - 1]) if index else "", cell_of(row, index + 1)
    if names.is_name(text_of(after).rstrip(":")) or (names.is_name(before.rstrip(":")) and not is_value(after)):
        return True
    return all(map(is_blank, (*row[index + 1 :][:5], cell_of(rows.get(number + 1, []), index + 1))))


def _value(
    column: Column, label: str, cells: list[tuple[Any, int, int]], sign: str | None
) -> tuple[Any, int, int] | None:
    assert column.channel
    names, units = names_of(FACTS), []
    if cells and column.unit is not TEXT and not is_value(cells[0][0]) and names.is_unit(cells[0][0]):
        units, cells = [cells[0][0]], cells[1:]
    if not cells or numbers.is_empty(cells[0][0]):
        return None
    (cell, *place), text = cells[0], storable(text_of(cells[0][0]))[:200]
    match column.channel.name:
        case "tested_on" | "dated":
            value: Any = tuple(clocks.dates(cell))
        case "vin":
            compact = re.sub("[ -]", "", text).upper()
            value = compact if _VIN.fullmatch(compact) else next(iter(find_vins([[text]])), None)
        case "reference" | "cell":
            value = text if re.search(r"\d", text) or (column.channel.name == "cell" and len(text) < 3) else None
        case "soak_h" if (hours := _hours(cell)) is not None:
            value = hours
        case _:
            if isinstance(cell, str) and (both := _NUMBER_AND_UNIT.fullmatch(text)):
                cell, units = both[1], [*units, both[2]]
            if len(cells) > 1 and names.is_unit(cells[1][0]):
                units.append(cells[1][0])
            value = _measured(names.column(0, [label], units), cell, sign)
    return None if value in (None, ()) else (value, place[0], place[1])


def _hours(cell: Any) -> float | None:
    """Of a duration such as 14:30 or 14 h 30 min."""
    if isinstance(cell, datetime.time | datetime.timedelta) and (found := clocks.moment(cell)):
        return round(found.seconds / 3600, 4)
    written = re.fullmatch(
        r"(\d{1,3})(?::| ?h ?)(\d\d)(?::(\d\d))?(?: ?h|(?<!:\d\d) ?min)?", str(cell).strip(), re.ASCII
    )
    return round(int(written[1]) + int(written[2]) / 60 + int(written[3] or 0) / 3600, 4) if written else None


def _measured(column: Column, cell: Any, sign: str | None) -> float | None:
    """Without a known unit, or where its comma may mean either, it is not taken."""
    fits = numbers.signs_of(cell) if isinstance(cell, str) else ["."]
    if len(fits) == 2:
        fits = [sign] if sign else [] if "," in cell else ["."]
    value = column.value(cell, fits[0]) if column.unit and fits else None
    return None if value is None or numbers.is_mark(value) else round(float(value), 6)
