"""From a run of phase names to its table: the heading, the rows of values, and the columns that are its own."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from approvals.intake import heading_rows, multipliers, phases
from approvals.intake.columns import Column
from approvals.intake.contents import is_blank, is_value, text_of
from approvals.intake.label_runs import FARTHEST, Page, Run
from approvals.intake.regions import Table


def table_of(page: Page, run: Run, beside: Sequence[int] = ()) -> Table | None:
    """`beside` are the columns in which other tables have their names, in the same rows."""
    builder = _Builder(page, run)
    if (table := builder.headed()) is None:
        return None
    builder.give_body(table)
    table.columns = builder.own_columns(table, beside)
    is_sure = run.certainty or table.known
    return table if is_sure and table.columns else None


class _Builder:
    """It tells a row of values from one of words by the columns that are `near` the names."""

    def __init__(self, page: Page, run: Run) -> None:
        self._page, self._names, self._label, self._run = page, page.names, run.column, run
        self._near = page.columns_of_values(run.column, run.rows) or list(range(run.column + 1, run.column + FARTHEST))
        # A name of the whole cycle in the heading itself, such as "Cycle", is no row.
        self._rows = [n for n in run.rows if not run.phases or self._is_phase(n) or not self._is_words(n)]

    def _is_phase(self, row: int) -> bool:
        return self._page.is_phase(row, self._label)

    def _is_words(self, row: int) -> bool:
        return self._page.is_words(row, self._near)

    def _has_values(self, row: int) -> bool:
        return self._page.has_values(row, self._near)

    def _multipliers(self, row: int) -> list[str] | None:
        return multipliers.in_row(self._page.rows[row], self._label)

    def _as_a_heading(self, row: int) -> list[Any]:
        return self._multipliers(row) or ["" if is_value(cell) else cell for cell in self._page.rows[row]]

    def headed(self) -> Table | None:
        """Its heading stands before the names. Only known headings may stand after them, or those of a turned table."""
        page = self._page
        before, after = self._headed_by(page.before(self._rows[0])), self._headed_by(page.after(self._rows[-1]))
        if before is None:
            return after if after and (page.turned or after.known) else None
        may_stand_after = page.turned and not before.known
        if after and may_stand_after and heading_rows.score(after.columns) > heading_rows.score(before.columns):
            return after
        if measures := [n for n in page.after(self._rows[-1])[:2] if self._holds_measures(n)]:
            before.heading.append(measures[0])
            heading_rows.give(before, self._names, {n: self._as_a_heading(n) for n in before.heading})
        return before

    def _holds_measures(self, row: int) -> bool:
        """Multipliers may follow the values, and so may the units of a turned table."""
        cells = [text_of(cell) for cell in self._page.cells(row, self._near) if not is_blank(cell)]
        if self._multipliers(row) or (cells and all(map(multipliers.is_in, cells)) and not self._has_values(row)):
            return not self._page.has_headings(row, self._near)
        return self._page.turned and self._is_words(row) and all(map(self._names.is_unit, cells[:3]))

    def _headed_by(self, way: Sequence[int]) -> Table | None:
        """With the nearest rows of words as its heading, up to the one that has the names."""
        if not (words := self._rows_of_words(way)):
            return None
        cells = {n: self._page.cells(n, self._near) for n in words}
        named = [n for n in words if any(map(self._names.is_only_a_name, cells[n]))]
        plain = [n for n in words if not heading_rows.explains(self._names, cells[n]) and not self._has_values(n)]
        count = words.index((named or plain or words)[0]) + 1
        heading, page = sorted(words[:count]), self._page
        table = Table(page.sheet, heading, self._rows[0], self._rows[-1] + 1, [], page.turned, self._label)
        heading_rows.give(table, self._names, {n: self._as_a_heading(n) for n in words}, words[count:])
        table.corner = " ".join(text_of(page.cell(n, self._label)) for n in table.heading).strip()
        return table

    def _rows_of_words(self, way: Sequence[int]) -> list[int]:
        """Rows of limits and the like may stand between them and the names, but no phase."""
        found: list[int] = []
        for number in way:
            if self._is_words(number) or self._multipliers(number):
                found.append(number)
            elif self._has_values(number) if found else self._is_phase(number):
                break
            elif found:
                found.append(number)
        return found[: heading_rows.MOST_ROWS]

    def give_body(self, table: Table) -> None:
        """All rows of values from the heading on."""
        first = max((n + 1 for n in table.heading if n < self._rows[0]), default=self._rows[0])
        last = self._last_row(table)
        own = [n for n in range(first, last + 1) if n in self._page.rows and n not in table.heading]
        table.body = {n: self._page.rows[n] for n in own if n in self._rows or self._has_values(n)}
        table.start, table.stop = min(table.body), last + 1

    def _last_row(self, table: Table) -> int:
        """Beyond a gap or a remark, a row counts only if it may be a phase."""
        last = previous = self._rows[-1]
        may_lack_one = len(self._run.phases) < len(phases.WLTC)
        for number in self._page.after(last):
            follows = number == previous + 1
            if number in table.heading or (self._is_words(number) and self._page.has_headings(number, self._near)):
                break
            if self._is_words(number) or not self._has_values(number):
                if not (may_lack_one and follows):
                    break
            elif number == last + 1 or may_lack_one or phases.is_mentioned(self._page.cell(number, self._label)):
                last, may_lack_one = number, may_lack_one and number == last + 1
            else:
                break
            previous = number
        return last

    def own_columns(self, table: Table, beside: Sequence[int]) -> list[Column]:
        """Up to the names of the next table. Beyond a gap, and before its own names, only what is clearly its own."""
        label = self._label
        left = max((n for n in beside if n < label), default=-1)
        right = min((n for n in beside if n > label), default=float("inf"))
        headed = {each.index: each for each in table.columns if left < each.index < right and each.index != label}
        first_gap = next(n for n in range(label + 1, label + len(headed) + 2) if n not in headed)
        kept, section = [], ""
        for index, column in headed.items():
            cells = [table.cell(row, index) for row in table.body]
            # In a turned table, a row with only a name is the title of the rows below it.
            if table.turned and index > label and not column.channel and all(map(is_blank, cells)):
                section = column.name
                continue
            if index - 1 not in headed:
                section = ""
            column = self._in_section(column, section)
            has_values = any(map(is_value, cells))
            is_full = has_values and all(is_value(table.cell(n, index)) for n in self._rows if self._is_phase(n))
            is_known = bool(column.channel or column.resembles)
            if index > label:
                is_own = is_known or is_full or (has_values and index < first_gap)
            else:
                is_own = (is_known and has_values and left < 0) or (is_full and not table.turned)
            if is_own:
                kept.append(column)
        return kept

    def _in_section(self, column: Column, section: str) -> Column:
        if not section:
            return column
        found = self._names.column(column.index, [section, column.header])
        if (found.channel, found.unit) == (column.channel, column.unit):
            return column
        return replace(found, name=column.name)
