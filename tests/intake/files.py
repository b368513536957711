"""Made-up laboratory files."""

import io

import numpy as np
import openpyxl

from approvals.intake import results, traces
from approvals.intake.reading import Reading
from calc import cycles

PHASES = ("Low", "Medium", "High", "Extra High")
HEAD = ["Phase", "Distance [km]", "CO2 [g/km]", "NOx [mg/km]"]
BODY = [
    ["Low", 3.09, 178.41, 48.7],
    ["Medium", 4.75, 134.9, 11.2],
    ["High", 7.16, 119.34, 8.6],
    ["Extra High", 8.25, 141.26, 14.1],
]
TABLE = [HEAD, *BODY]
VALUES = {
    phase: dict(zip(("distance_km", "co2_g_km", "nox_mg_km"), row[1:], strict=True))
    for phase, row in zip(("low", "medium", "high", "extra_high"), BODY, strict=True)
}
WLTC = cycles.load("wltc_class3b")
TIME = np.arange(18_001) / 10


def text(rows, delimiter=",", sign="."):
    cells = ((str(x).replace(".", sign) if isinstance(x, float) else str(x) for x in row) for row in rows)
    return "\n".join(map(delimiter.join, cells))


def turned(rows):
    return [list(each) for each in zip(*rows, strict=True)]


def with_column(name, *cells, rows=TABLE):
    return [[*row, cell] for row, cell in zip(rows, (name, *cells), strict=True)]


def named(*names, head=HEAD):
    return [head, *([name, *row[1:]] for name, row in zip(names, BODY, strict=True))]


def workbook(merged=(), formats=None, hidden=(), **sheets):
    """`merged` and `formats` are of the first sheet."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    for span in merged:
        book.worksheets[0].merge_cells(span)
    for column, number_format in (formats or {}).items():
        for cell in book.worksheets[0][column]:
            cell.number_format = number_format
    book.save(file)
    return file.getvalue()


def target(time, cycle=WLTC):
    return np.interp(time, np.arange(len(cycle.speeds_kmh)), cycle.speeds_kmh)


def driven(time, cycle=WLTC, off_kmh=0.5):
    """A good drive, unless it is further off."""
    speed = target(time, cycle)
    return speed + off_kmh * np.sin(time / 5) * np.minimum(speed / 10, 1)


def log(header, *columns):
    rows = zip(*(each.tolist() if isinstance(each, np.ndarray) else each for each in columns), strict=True)
    return "\n".join(
        [header, *(",".join(x if isinstance(x, str) else f"{x:.4f}" for x in row) for row in rows)]
    ).encode()


def phases_of(content, **options):
    return results.of(Reading(content, **options)).phases


def trace_of(content, cycle=WLTC, kind="wltc", vehicle=None, **options):
    reading = Reading(content, **options)
    return traces.of(reading, cycle, kind, vehicle=vehicle, with_conditions=True), reading
