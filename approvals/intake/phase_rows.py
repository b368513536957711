"""Which row of a table is which phase. One with values is left out unasked only if it is known to be no phase."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from approvals.intake import numbers, phases, vocabulary
from approvals.intake.columns import IGNORE, Column
from approvals.intake.contents import cell_of, text_of, width_of
from approvals.intake.facts import FACTS
from approvals.intake.grid import Unreadable
from approvals.intake.headings import names_of
from approvals.intake.phases import NEDC, SUM, TOTAL, WLTC, title
from approvals.intake.reading import Reading
from approvals.intake.regions import Table

# A table of results has one of these.
MAIN = {"co2_g_km", "bag.sample.co2_pct"}
_CLASS_1 = ("low", "medium", "low_2")
_FOOTNOTE_MARK = re.compile(r"(?<=\d) ?[*†‡]{1,3}$")


@dataclass(frozen=True)
class PhaseTable:
    """`rows` has the row of each phase that it has of those `expected`, and `totals` those of the whole cycle."""

    table: Table
    columns: list[Column]
    rows: dict[str, int]
    totals: list[int]
    expected: Sequence[str]

    def cell(self, row: int, column: Column) -> Any:
        """Without the mark of a footnote."""
        cell = self.table.cell(row, column.index)
        return _FOOTNOTE_MARK.sub("", cell.rstrip()) if type(cell) is str else cell

    def cells(self, column: Column) -> dict[str, Any]:
        return {phase: self.cell(row, column) for phase, row in self.rows.items()}

    def all_cells(self, column: Column) -> list[Any]:
        return [self.cell(row, column) for row in (*self.rows.values(), *self.totals)]

    def check(self, column: Column) -> None:
        """Before a column is read: it has all phases, and none of its values has slipped into another column."""
        table = self.table
        if lacking := [title(phase) for phase in self.expected if phase not in self.rows]:
            where = table.sheet.line(table.heading[0])
            raise Unreadable(f"The file lacks the {' and the '.join(lacking)} phase ({where}).")
        if table.sheet.lines is not None:
            for number in [column.index] if table.turned else (*self.rows.values(), *self.totals):
                _check_line(table, number)


def _check_line(table: Table, number: int) -> None:
    sheet, row = table.sheet, table.sheet.row(number)
    heading = [table.label or 0] if table.turned else table.heading
    # The heading may lack its first cell, which has been made up for.
    own_width = table.stop if table.turned else table.columns[-1].index + 1
    width = max(own_width, *(width_of(sheet.row(n)) for n in heading))
    has_a_number_more = numbers.is_number(cell_of(row, width))
    if has_a_number_more and sheet.delimiter == ",":
        raise Unreadable(f"Line {number + 1} has more cells than the header. Does it hold a decimal comma?")
    if has_a_number_more and table.corner and not table.turned and not phases.is_counter(table.corner):
        raise Unreadable(f"Line {number + 1} has more cells than the header. Does that lack its first cell?")
    for line in (*heading, number):
        lacks_only_its_corner = line != number and len(sheet.row(line)) + 1 == len(row)
        if line in sheet.ragged and not lacks_only_its_corner:
            raise Unreadable(f"{sheet.line(line)} does not line up with its columns. Save it with tabs.")


def of(reading: Reading, table: Table, columns: list[Column], cycle: Sequence[str] | None) -> PhaseTable:
    """Each row becomes a choice. `cycle` has the phases, if they are known."""
    rows = _Rows(table, columns, cycle)
    has_quantities = any(each.channel or each.resembles for each in columns)
    taken: dict[str, list[int]] = {}
    for row, text in rows.texts.items():
        question = rows.question(row) if has_quantities else ""
        taken.setdefault(reading.row(table, row, text, rows.proposal(row), rows.options, question), []).append(row)
    reading.unused += [f"the row “{rows.texts[row]}” ({table.place_of_label(row)})" for row in taken.pop(IGNORE, [])]
    totals = taken.pop(TOTAL, [])
    for phase, own in taken.items():
        if len(own) > 1 and has_quantities:
            question = f"The {title(phase)} phase stands twice: {' and '.join(map(table.place_of_label, own))}."
            for row in own:
                reading.choices[table.row_key(row)].question = question
    expected = cycle or _cycle_of(taken)
    return PhaseTable(table, columns, {each: taken[each][0] for each in expected if each in taken}, totals, expected)


def _cycle_of(found: Collection[str]) -> Sequence[str]:
    if any(each in NEDC for each in found):
        return NEDC
    if "low_2" in found:
        return _CLASS_1
    return WLTC if "extra_high" in found else WLTC[:3]


class _Rows:
    """What the names of a table's rows propose, and where they leave a question."""

    def __init__(self, table: Table, columns: Sequence[Column], cycle: Sequence[str] | None) -> None:
        self._table, self._columns = table, columns
        cells = {row: table.cell(row, table.label or 0) for row in table.body}
        self.texts = {row: text_of(cell)[:60] for row, cell in cells.items()}
        self._labels = {row: label for row, cell in cells.items() if (label := phases.label_of(cell))}
        is_nedc = any(each.name in NEDC for each in self._labels.values())
        self._in_turn = cycle or (NEDC if is_nedc else WLTC)
        names = phases.named(list(self._labels.values()), self._in_turn)
        self._named = {row: TOTAL if name == SUM else name for row, name in zip(self._labels, names, strict=True)}
        possible = cycle or (NEDC if is_nedc else (*WLTC, "low_2"))
        self.options = {IGNORE: "Leave it out", **{each: title(each) for each in possible}, TOTAL: "Whole cycle"}

    def proposal(self, row: int) -> str:
        return self._named[row] if self._named.get(row) in self.options else IGNORE

    def question(self, row: int) -> str:
        text, place, label = self.texts[row], self._table.place_of_label(row), self._labels.get(row)
        if label is None:
            return f"“{text}” is no known phase ({place})." if self._may_be_a_phase(row) else ""
        if self._named[row] not in self.options:
            return f"The cycle has no phase “{text}” ({place})."
        if label.number is not None and any(each.number == 0 for each in self._labels.values()):
            return "The rows count from 0, so it is not sure which is which phase."
        corner = self._table.corner
        if label.bare and corner and not self._table.turned and not phases.is_counter(corner):
            return f"The numbers under “{corner[:40]}” may or may not count the phases."
        return ""

    def _may_be_a_phase(self, row: int) -> bool:
        text, table = self.texts[row], self._table
        given = [x.channel.name for x in self._columns if x.channel and numbers.is_number(table.cell(row, x.index))]
        has_co2 = not MAIN.isdisjoint(given)
        if names_of(FACTS).is_name(text.rstrip(":")):
            return False
        if vocabulary.mentions(text, vocabulary.role("limit")):
            return has_co2 and "distance_km" in given and phases.is_mentioned(text)
        if vocabulary.is_no_measurement(text):
            one_is_lacking = not set(self._in_turn) <= set(self._named.values())
            return has_co2 and (phases.is_mentioned(text) or (one_is_lacking and not vocabulary.is_summary(text)))
        is_among_the_phases = row < max(self._labels, default=row + 1)
        return len(given) > 1 or has_co2 or (bool(given) and is_among_the_phases)
