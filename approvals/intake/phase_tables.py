"""Which of a file's tables belong to one test, and which of their rows is which phase."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from approvals.intake import labelled, numbers, phases, regions, vocabulary
from approvals.intake.channels import RESULTS
from approvals.intake.columns import IGNORE, Column
from approvals.intake.facts import FACTS
from approvals.intake.grid import Sheet, Unreadable
from approvals.intake.headings import names_of
from approvals.intake.phases import NEDC, SUM, TOTAL, WLTC, title
from approvals.intake.reading import Choice, Reading
from approvals.intake.regions import Table, cell_of, is_blank, text_of

_CO2 = next(each for each in RESULTS if each.name == "co2_g_km")
_MAIN = (_CO2.name, "bag.sample.co2_pct")
_USE = {"read": "Read it", IGNORE: "Leave it out"}


@dataclass(frozen=True)
class PhaseTable:
    """`rows` has the row of each phase that it has of those `expected`, and `totals` those of the whole cycle."""

    table: Table
    columns: list[Column]
    rows: dict[str, int]
    totals: list[int]
    expected: Sequence[str]

    def cells(self, column: Column) -> dict[str, Any]:
        return {phase: self.table.cell(row, column.index) for phase, row in self.rows.items()}

    def all_cells(self, column: Column) -> list[Any]:
        return [self.table.cell(row, column.index) for row in (*self.rows.values(), *self.totals)]

    def check(self, column: Column) -> None:
        """Before a column is read: it has all phases, and none of its values has slipped into another column."""
        table, sheet = self.table, self.table.sheet
        if lacking := [title(phase) for phase in self.expected if phase not in self.rows]:
            raise Unreadable(f"The file lacks the {' and the '.join(lacking)} phase ({sheet.line(table.heading[0])}).")
        if sheet.lines is None:
            return
        heading = [table.label or 0] if table.turned else table.heading
        width = max(_width(sheet.row(n)) for n in heading)
        for number in [column.index] if table.turned else (*self.rows.values(), *self.totals):
            row = sheet.row(number)
            # The heading may lack its first cell, which has been made up for.
            named = max(table.stop if table.turned else table.columns[-1].index + 1, width)
            if sheet.delimiter == "," and any(
                re.fullmatch(r"[\d.eE+ -]*\d\s*", cell) for cell in row[named : named + 1]
            ):
                raise Unreadable(f"Line {number + 1} has more cells than the header. Does it hold a decimal comma?")
            unsure = [
                n
                for n in (*heading, number)
                if n in sheet.ragged and (n == number or len(sheet.row(n)) + 1 != len(row))
            ]
            if unsure:
                raise Unreadable(f"{sheet.line(unsure[0])} does not line up with its columns. Save it with tabs.")


def _width(row: Sequence[Any]) -> int:
    return max((n + 1 for n, cell in enumerate(row) if not is_blank(cell)), default=0)


def of_one_test(reading: Reading, cycle: Sequence[str] | None) -> list[PhaseTable]:
    """`cycle` has the phases, if they are known. The first table is the one with the CO₂."""
    fewest = min(2, len(cycle or WLTC))
    found = [table for sheet in reading.sheets for table in labelled.by_labels(sheet, RESULTS, fewest)]
    if not any(regions.score(table.columns) for table in found):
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
        parts.append(_with_rows(reading, table, columns, parts[0].expected if parts else cycle))
    return parts


def _measured(reading: Reading, table: Table) -> list[tuple[str, list[Any]]]:
    """The quantities for which it has values. A template has only zeros, errors and empty cells."""
    found = []
    for column in reading.told(table, RESULTS):
        cells = [table.cell(row, column.index) for row in table.body]
        channel = column.channel or column.resembles
        if channel and not column.foreign and any(re.search("[1-9]", str(cell)) for cell in cells):
            found.append((channel.name, cells))
    return found


def _chosen(reading: Reading, found: Sequence[Table]) -> list[Table]:
    """The tables of the sheet with the CO₂. If there is only one such sheet, those of the others join them."""
    measured = {table: _measured(reading, table) for table in found}
    main = [table for table in found if any(name in _MAIN for name, _ in measured[table])]
    likeliest = main or [max(found, key=lambda table: (len(measured[table]), len(table.known)))]
    by_sheet: dict[Sheet, list[Any]] = {}
    for table in likeliest:
        by_sheet.setdefault(table.sheet, []).extend(measured[table])
    distinct = [sheet for n, sheet in enumerate(by_sheet) if by_sheet[sheet] not in list(by_sheet.values())[:n]]
    # Bags on one sheet and masses on another are two forms of one test.
    if len(distinct) == 2 and len({name for sheet in distinct for name, _ in by_sheet[sheet] if name in _MAIN}) == 2:
        distinct = (
            [x for x in distinct if _MAIN[0] in dict(by_sheet[x])]
            if all(len(dict(by_sheet[x]).keys() & set(_MAIN)) == 1 for x in distinct)
            else distinct
        )
    offered = {table.sheet.name: table for table in (*found[::-1], *likeliest[::-1])}
    first = offered[reading.pick(dict(reversed(offered.items())), [sheet.name for sheet in distinct], "results")]
    several = sum(not sheet.hidden for sheet in distinct) > 1 or first.sheet not in distinct
    chosen: list[Table] = []
    for table in sorted(found, key=lambda each: each is not first):
        elsewhere = table.sheet is not first.sheet
        wanted = not elsewhere or not (several or table.sheet.hidden or table.sheet in by_sheet)
        use = "read" if wanted and (measured[table] or not table.known or table is first) else IGNORE
        where = table.sheet.line(table.on_sheet(table.heading[0], table.label or 0)[0])
        if table is not first and all(table.number != each.number for each in chosen):
            choice = Choice(f"t{table.number}", f"The table at {where}", use, _USE)
            use = reading.choose(choice) if table.sheet not in reading.passed_over else use
        elif table is not first:
            use = IGNORE
        if use == IGNORE:
            reading.unused.append(f"the table at {where}")
        else:
            chosen.append(table)
    reading.note_other_sheets(found)
    return chosen


def _with_rows(reading: Reading, table: Table, columns: list[Column], cycle: Sequence[str] | None) -> PhaseTable:
    """Each row becomes a choice. One with values is left out unasked only if it is known to be no phase."""
    texts = {row: text_of(table.cell(row, table.label or 0))[:60] for row in table.body}
    labels = {row: label for row in table.body if (label := phases.label_of(table.cell(row, table.label or 0)))}
    of_nedc = any(each.name in NEDC for each in labels.values())
    possible = cycle or (NEDC if of_nedc else (*WLTC, "low_2"))
    proposed = dict(zip(labels, phases.named(list(labels.values()), cycle or possible[:4]), strict=True))
    options = {IGNORE: "Leave it out", **{each: title(each) for each in possible}, TOTAL: "Whole cycle"}
    counts = any(each.channel or each.resembles for each in columns)
    taken: dict[str, list[int]] = {}
    for row, text in texts.items():
        meaning = TOTAL if proposed.get(row) == SUM else proposed.get(row, IGNORE)
        question = _question(table, columns, row, text, proposed, labels) if counts else ""
        if meaning not in options:
            question = f"The cycle has no phase “{text}” ({table.place(row, table.label or 0)})." if counts else ""
        meaning = reading.row(table, row, text, meaning if meaning in options else IGNORE, options, question)
        taken.setdefault(meaning, []).append(row)
    reading.unused += [
        f"the row “{texts[row]}” ({table.place(row, table.label or 0)})" for row in taken.pop(IGNORE, [])
    ]
    totals = taken.pop(TOTAL, [])
    for phase, rows in taken.items():
        if len(rows) > 1 and counts:
            places = " and ".join(table.place(each, table.label or 0) for each in rows)
            for choice in (each for each in reading.choices.values() if each.key.startswith(f"t{table.number}r")):
                if choice.value == phase:
                    choice.question = f"The {title(phase)} phase stands twice: {places}."
    expected = cycle or (
        NEDC
        if of_nedc
        else ("low", "medium", "low_2")
        if "low_2" in taken
        else WLTC[: 4 if "extra_high" in taken else 3]
    )
    return PhaseTable(table, columns, {each: taken[each][0] for each in expected if each in taken}, totals, expected)


def _question(
    table: Table,
    columns: Sequence[Column],
    row: int,
    text: str,
    proposed: dict[int, str],
    labels: dict[int, phases.Label],
) -> str:
    place, label = table.place(row, table.label or 0), labels.get(row)
    if label is None:
        values = [each for each in columns if each.channel and numbers.is_number(table.cell(row, each.index))]
        is_other = vocabulary.mentions(text, vocabulary.role("aside")) or names_of(FACTS).is_name(text.rstrip(":"))
        among = row < max(proposed, default=row + 1)
        counts = len(values) > 1 or any(among or (each.channel and each.channel.name in _MAIN) for each in values)
        return f"“{text}” is no known phase ({place})." if counts and not is_other else ""
    if label.number is None:
        return ""
    if any(each.number == 0 for each in labels.values()):
        return "The rows count from 0, so it is not sure which is which phase."
    heading = (
        "" if table.turned else " ".join(text_of(cell_of(table.sheet.row(n), table.label or 0)) for n in table.heading)
    )
    if label.bare and heading.strip() and not phases.is_counter(heading):
        return f"The numbers under “{heading.strip()[:40]}” may or may not count the phases."
    return ""
