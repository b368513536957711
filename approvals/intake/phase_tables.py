"""Which of a file's tables of phases belong to one test."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from approvals.intake import heading_rows, labelled, notes, phase_rows, picking
from approvals.intake.channels import RESULTS
from approvals.intake.columns import IGNORE
from approvals.intake.grid import Sheet, Unreadable
from approvals.intake.phase_rows import MAIN, PhaseTable
from approvals.intake.phases import WLTC, title
from approvals.intake.reading import Choice, Reading
from approvals.intake.regions import Table

_CO2 = next(each for each in RESULTS if each.name == "co2_g_km")
_USE = {"read": "Read it", IGNORE: "Leave it out"}
# The quantities for which a table has values, each with the names of the rows and its cells in them.
_Measured = list[tuple[str, list[Any]]]


def of_one_test(reading: Reading, cycle: Sequence[str] | None) -> list[PhaseTable]:
    """`cycle` has the phases, if they are known. The first table is the one with the CO₂."""
    fewest = min(2, len(cycle or WLTC))
    found = [table for sheet in reading.sheets for table in labelled.by_labels(sheet, RESULTS, fewest)]
    if not any(heading_rows.score(table.columns) for table in found):
        found += [table for sheet in reading.sheets for table in labelled.by_values(sheet, RESULTS, _CO2)]
    if not found:
        names = ", ".join(map(title, cycle or WLTC))
        raise Unreadable(
            f"No table of phases was found. It needs a row or a column that names them, such as {names} "
            f"or 1 to {len(cycle or WLTC)}, within the first {labelled.MOST_ROWS} rows."
        )
    reading.recognise("results", found)
    parts: list[PhaseTable] = []
    for table in _chosen(reading, found):
        columns = reading.columns(table, RESULTS)
        parts.append(phase_rows.of(reading, table, columns, parts[0].expected if parts else cycle))
    is_short = cycle is None and parts[0].expected == WLTC[:3]
    if is_short and (place := labelled.place_of_stray(parts[0].table.sheet, WLTC[3], found)):
        raise Unreadable(f"The {title(WLTC[3])} phase ({place}) stands apart, and not under the table's headings.")
    return parts


def _measured(reading: Reading, table: Table) -> _Measured:
    """A template has only zeros, errors and empty cells. Limits are no measurements."""
    if notes.is_of_limits(table.title):
        return []
    found = []
    for column in reading.told(table, RESULTS):
        cells = [table.cell(row, column.index) for row in table.body]
        labels = [table.cell(row, table.label or 0) for row in table.body]
        channel = column.channel or column.resembles
        if channel and not column.foreign and any(re.search("[1-9]", str(cell)) for cell in cells):
            found.append((channel.name, list(zip(labels, cells, strict=True))))
    return found


def _quantities(measured: _Measured) -> set[str]:
    return {name for name, _ in measured}


def _chosen(reading: Reading, found: Sequence[Table]) -> list[Table]:
    """The tables of the sheet with the CO₂. If there is only one such sheet, those of the others join them."""
    measured = {table: _measured(reading, table) for table in found}
    main = [table for table in found if _quantities(measured[table]) & MAIN]
    likeliest = main or [max(found, key=lambda table: (len(measured[table]), len(table.known)))]
    tests = _sheets_of_distinct_tests({table: measured[table] for table in likeliest})
    offered: dict[str, Table] = {}
    for table in (*likeliest, *found):
        offered.setdefault(table.sheet.name, table)
    first = picking.sheet(reading, offered, [sheet.name for sheet in tests], "results")
    is_the_only_test = first.sheet in tests and sum(not sheet.hidden for sheet in tests) <= 1
    with_co2 = {table.sheet for table in likeliest}
    at_hand = {name for table in found if table.sheet is first.sheet for name in _quantities(measured[table])}

    def is_wanted(table: Table) -> bool:
        if table.known and not measured[table]:
            return False
        if table.sheet is first.sheet:
            return True
        # A sheet that describes the cycle has its nominal distances.
        describes_the_cycle = _quantities(measured[table]) == {"distance_km"} and "distance_km" in at_hand
        return is_the_only_test and not (table.sheet.hidden or table.sheet in with_co2 or describes_the_cycle)

    chosen = {first.number: first}
    for table in found:
        if table is first:
            continue
        where = table.sheet.line(table.on_sheet(table.heading[0], table.label or 0)[0])
        choice = Choice(f"t{table.number}", f"The table at {where}", "read" if is_wanted(table) else IGNORE, _USE)
        is_of_another_run = table.number in chosen or table.sheet in reading.passed_over
        twin = chosen.get(table.number)
        if twin and is_wanted(table) and measured[twin] != measured[table]:
            reading.doubts.append(
                f"The table at {where} is like one that was read, with other values. It was left out."
            )
        if is_of_another_run or reading.choose(choice) == IGNORE:
            reading.unused.append(f"the table at {where}")
        else:
            chosen[table.number] = table
    picking.note_other_sheets(reading, found)
    return list(chosen.values())


def _sheets_of_distinct_tests(measured: Mapping[Table, _Measured]) -> list[Sheet]:
    """A copy is no further test. Bags on one sheet and masses on another are two forms of one test."""
    by_sheet: dict[Sheet, _Measured] = {}
    for table, own in measured.items():
        by_sheet.setdefault(table.sheet, []).extend(own)
    by_values: dict[str, Sheet] = {}
    for sheet, own in by_sheet.items():
        by_values.setdefault(repr(own), sheet)
    distinct = list(by_values.values())
    forms = [_quantities(by_sheet[sheet]) & MAIN for sheet in distinct]
    if sorted(map(sorted, forms)) == [[name] for name in sorted(MAIN)]:
        return [distinct[forms.index({_CO2.name})]]
    return distinct
