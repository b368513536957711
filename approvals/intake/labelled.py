"""The tables on a sheet that have a row, or a column, for each phase."""

from collections.abc import Sequence
from itertools import groupby, islice, zip_longest
from typing import Any

from approvals.intake import heading_rows, notes, phases
from approvals.intake.columns import Channel
from approvals.intake.contents import NumberedRows, is_blank, is_blank_row, is_value, width_of
from approvals.intake.grid import Sheet
from approvals.intake.headings import Names, names_of
from approvals.intake.label_runs import Page, Run
from approvals.intake.label_tables import table_of
from approvals.intake.regions import Table

# Such tables are looked for at the head and at the end of a sheet.
MOST_ROWS, _TAIL, _MOST_COLUMNS = 1000, 200, 300
_MOST_RUNS, _LOG_ROWS = 60, 40


def by_labels(sheet: Sheet, channels: Sequence[Channel], fewest: int = 2) -> list[Table]:
    """Those with at least `fewest` phases."""
    upright, turned = _pages(sheet, channels)
    found = [*_tables_on(upright, fewest), *_tables_on(turned, fewest)]
    _add_notes(found, upright.rows)
    return sorted(found, key=lambda table: table.on_sheet(table.start, table.label or 0))


def by_values(sheet: Sheet, channels: Sequence[Channel], main: Channel) -> list[Table]:
    """A small table with a column for `main`, whose rows have names that are not known."""
    upright, turned = _pages(sheet, channels)
    headings = (
        (number, index)
        for number, row in upright.rows.items()
        for index, cell in enumerate(row)
        if upright.names.is_name(cell) and upright.names.column(0, [cell]).channel == main
    )
    for row, column in islice(headings, _MOST_RUNS):
        for page, run in ((upright, upright.run_below(row, column)), (turned, turned.run_below(column, row))):
            if run and (table := table_of(page, run)):
                _add_notes([table], upright.rows)
                return [table]
    return []


def place_of_stray(sheet: Sheet, phase: str, found: Sequence[Table]) -> str | None:
    """Where the phase is named in line with those of a table, but in none of them, and has a number with it."""
    rows, own = _short_rows(sheet), [table for table in found if table.sheet is sheet]
    taken = {table.on_sheet(row, table.label or 0) for table in own for row in table.body}
    for number, row in rows.items():
        for index, cell in enumerate(row):
            if phases.label_of(cell) != phases.Label(phase) or (number, index) in taken:
                continue
            if any(map(is_value, row)) and any(not table.turned and table.label == index for table in own):
                return sheet.place(number, index)
    return None


def _pages(sheet: Sheet, channels: Sequence[Channel]) -> tuple[Page, Page]:
    """The sheet as it stands, and its head with the columns as rows."""
    names, rows = names_of(tuple(channels)), _short_rows(sheet)
    if sheet.lines is not None:
        rows = _with_corners(names, rows)
    last = max((n for n in rows if n < MOST_ROWS), default=-1)
    columns = zip_longest(*(rows.get(n, ()) for n in range(last + 1)), fillvalue="")
    return Page(sheet, names, rows, turned=False), Page(sheet, names, dict(enumerate(map(list, columns))), turned=True)


def _short_rows(sheet: Sheet) -> NumberedRows:
    """The filled rows at its head and its end, without those of a log."""
    numbers = [*range(min(sheet.height, MOST_ROWS)), *range(max(MOST_ROWS, sheet.height - _TAIL), sheet.height)]
    rows = {n: row for n in numbers if not is_blank_row(row := sheet.row(n)[:_MOST_COLUMNS])}

    def begins_with_a_value(number: int) -> bool:
        return is_value(next(cell for cell in rows[number] if not is_blank(cell)))

    kept: list[int] = []
    for of_values, group in groupby(rows, begins_with_a_value):
        stretch = list(group)
        if not of_values or len(stretch) < _LOG_ROWS:
            kept += stretch
    return {n: rows[n] for n in kept}


def _with_corners(names: Names, rows: NumberedRows) -> NumberedRows:
    """Some programs write no cell over the names of the rows, so that the heading is one cell short."""
    order, shifted = list(rows), dict(rows)
    for place, number in enumerate(order):
        if len(rows[number]) < 2 or any(map(is_value, rows[number])):
            continue
        later = order[place + 1 : place + 1 + heading_rows.MOST_ROWS]
        values = next((n for n in later if any(map(is_value, rows[n]))), None)
        if values is not None and (short_by := _lacking_cells(names, rows[number], rows[values])):
            heading = [n for n in (number, *later) if n < values and len(rows[n]) == len(rows[number])]
            shifted.update({n: [""] * short_by + rows[n] for n in heading})
    return shifted


def _lacking_cells(names: Names, heading: Sequence[Any], values: Sequence[Any]) -> int:
    """Phases may lack the cells over a name and over its unit; quantities that over the phases' names."""
    short_by = {width_of(values) - width_of(heading), len(values) - len(heading)}
    if (label := phases.label_of(heading[0])) and label.is_phase:
        lacking = 2 if len(values) > 1 and names.is_unit(values[1]) else 1
        return lacking if lacking in short_by and names.is_name(values[0]) else 0
    is_quantity = names.is_name(heading[0]) or bool(names.column(0, [heading[0]]).stated)
    return int(1 in short_by and is_quantity and phases.label_of(values[0]) is not None)


def _tables_on(page: Page, fewest: int) -> list[Table]:
    runs = sorted(islice(page.runs(), _MOST_RUNS), key=lambda run: (-run.certainty, run.column, run.rows))
    firm = [run for run in runs if run.certainty and len(run.rows) > 1]
    found: list[Table] = []
    for run in runs:
        if any(_is_part_of(table, run) for table in found):
            continue
        beside = [x.column for x in firm if abs(x.column - run.column) > 1 and set(x.rows) & set(run.rows)]
        table = table_of(page, run, beside)
        if table is None:
            continue
        if earlier := next((each for each in found if _goes_on(page, each, table)), None):
            earlier.body = dict(sorted({**earlier.body, **table.body}.items()))
            earlier.start, earlier.stop = min(earlier.body), max(earlier.body) + 1
        else:
            found.append(table)
    whole = [each for each in found if len(_phases_of(page, each)) >= fewest]
    # A single phase under headings of its own may have been driven again.
    return [each for each in found if each in whole or any(_is_named_twice(page, other, each) for other in whole)]


def _is_named_twice(page: Page, table: Table, single: Table) -> bool:
    is_named = page.run(single.label or 0, list(single.body)).certainty == 2
    return is_named and "co2_g_km" in table.known & single.known and single.label == table.label


def _phases_of(page: Page, table: Table) -> set[phases.Label]:
    return set(page.run(table.label or 0, list(table.body)).phases)


def _is_part_of(table: Table, run: Run) -> bool:
    columns = [table.label or 0, *(each.index for each in table.columns)]
    return min(columns) - 1 <= run.column <= max(columns) + 1 and any(n in table.body for n in run.rows)


def _goes_on(page: Page, earlier: Table, later: Table) -> bool:
    """A table goes on after a repeat of its heading, if it has other phases there."""
    one, other = ([(each.index, each.header) for each in table.columns] for table in (earlier, later))
    return earlier.label == later.label and one == other and not _phases_of(page, earlier) & _phases_of(page, later)


def _add_notes(found: Sequence[Table], rows: NumberedRows) -> None:
    corners = {table: _corners(table) for table in found}
    of_tables = {n for (top, _), (bottom, _) in corners.values() for n in range(top, bottom + 1)}
    for table, ((top, left), (bottom, _)) in corners.items():
        above = list(notes.above(rows, top, left, of_tables))
        table.title = next(iter(above), table.sheet.name)
        table.notes = list(dict.fromkeys([*above, *table.notes, *notes.below(rows, bottom), table.sheet.name]))
        table.notes += _remarks(table, rows)


def _remarks(table: Table, rows: NumberedRows) -> list[str]:
    """The words among its values, or next to them. In a turned table, those in the row of the CO₂."""
    if table.turned:
        lines = [rows.get(each.index, []) for each in table.columns if each.is_of("co2_g_km")]
        cells = [cell for line in lines for cell in line[table.start : table.stop + 2]]
    else:
        last = table.columns[-1].index + 1
        lines = [row for number, row in table.body.items() if phases.label_of(table.cell(number, table.label or 0))]
        cells = [cell for line in lines for cell in line[: last + 1]]
    words = dict.fromkeys(cell for cell in cells if not is_value(cell) and not is_blank(cell))
    return [each for each in words if not notes.is_of_limits(each)]


def _corners(table: Table) -> tuple[tuple[int, int], tuple[int, int]]:
    """Its first and its last cell on the sheet."""
    rows, columns = [*table.heading, *table.body], [table.label or 0, *(each.index for each in table.columns)]
    return table.on_sheet(min(rows), min(columns)), table.on_sheet(max(rows), max(columns))
