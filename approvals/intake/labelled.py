"""The tables on a sheet that have a row, or a column, for each phase."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, zip_longest
from typing import Any

from approvals.intake import numbers, phases, regions
from approvals.intake.columns import Channel, Column
from approvals.intake.grid import Sheet
from approvals.intake.headings import Names, names_of
from approvals.intake.regions import MOST_HEADING_ROWS, Table, cell_of, is_blank, is_value, text_of
from approvals.intake.vocabulary import mentions, role

# Such tables are looked for at the head and at the end of a sheet.
MOST_ROWS, _TAIL, _MOST_COLUMNS = 1000, 200, 300
_MOST_LABELS, _MOST_RUNS, _LOG_ROWS, _FARTHEST = 16, 60, 40, 12
Rows = dict[int, list[Any]]


def by_labels(sheet: Sheet, channels: Sequence[Channel], fewest: int = 2) -> list[Table]:
    """Those with at least `fewest` phases."""
    names, rows = names_of(tuple(channels)), short_rows(sheet)
    if sheet.lines is not None:
        rows = _with_corners(names, rows)
    turned = _turned(rows)
    found = [*_Finder(sheet, names, rows, False).tables(fewest), *_Finder(sheet, names, turned, True).tables(fewest)]
    return sorted(found, key=lambda table: table.on_sheet(table.start, table.label or 0))


def by_values(sheet: Sheet, channels: Sequence[Channel], main: Channel) -> list[Table]:
    """A small table with a column for `main`, whose rows have names that are not known."""
    names, rows, found = names_of(tuple(channels)), short_rows(sheet), list[tuple[int, int]]()
    for number, row in rows.items():
        for index, cell in enumerate(row):
            if len(found) < _MOST_RUNS and not is_value(cell) and names.column(0, [text_of(cell)]).channel == main:
                found.append((number, index))
    turned = _turned(rows)
    ways = ((_Finder(sheet, names, rows, False), 1), (_Finder(sheet, names, turned, True), -1))
    return [table for place in found for finder, way in ways if (table := finder.unnamed(*place[::way]))][:1]


def short_rows(sheet: Sheet) -> Rows:
    """The filled rows at its head and its end, without those of a log."""
    numbers = [*range(min(sheet.height, MOST_ROWS)), *range(max(MOST_ROWS, sheet.height - _TAIL), sheet.height)]
    rows = {n: row for n in numbers if not all(map(is_blank, row := sheet.row(n)[:_MOST_COLUMNS]))}
    runs = groupby(rows, lambda n: is_value(next(cell for cell in rows[n] if not is_blank(cell))))
    kept = [run for counted, each in runs if len(run := list(each)) < _LOG_ROWS or not counted]
    return {n: rows[n] for run in kept for n in run}


def _turned(rows: Rows) -> Rows:
    """The columns of the sheet's head, as rows."""
    last = max((n for n in rows if n < MOST_ROWS), default=-1)
    return dict(enumerate(map(list, zip_longest(*(rows.get(n, ()) for n in range(last + 1)), fillvalue=""))))


def _with_corners(names: Names, rows: Rows) -> Rows:
    """Some programs write no cell over the names of the rows, so that the heading is one cell short."""

    def width(row: list[Any]) -> int:
        return max(n for n, cell in enumerate(row) if not is_blank(cell)) + 1

    order, shifted = list(rows), dict(rows)
    for place, number in enumerate(order):
        row, label = rows[number], phases.label_of(rows[number][0])
        if any(map(is_value, row)) or len(row) < 2 or not (names.is_name(row[0]) or (label and label.is_phase)):
            continue
        later = order[place + 1 :][:MOST_HEADING_ROWS]
        values = next((n for n in later if any(map(is_value, rows[n]))), None)
        if values is None or width(rows[values]) != width(row) + 1:
            continue
        if names.is_name(rows[values][0]) if label else phases.label_of(rows[values][0]):
            shifted.update({n: ["", *rows[n]] for n in (number, *later) if n < values and len(rows[n]) == len(row)})
    return shifted


class _Finder:
    """Looks for runs of phase names down a column of `rows`, which are the sheet's columns if it is `turned`."""

    def __init__(self, sheet: Sheet, names: Names, rows: Rows, turned: bool) -> None:
        self._sheet, self._names, self._turned = sheet, names, turned
        self._rows = {n: row for n, row in rows.items() if not all(map(is_blank, row))}
        self._order = list(self._rows)
        self._labels: dict[int, dict[int, phases.Label]] = {}
        for number, row in self._rows.items():
            for index, cell in enumerate(row):
                if cell != "" and (label := phases.label_of(cell)):
                    self._labels.setdefault(index, {})[number] = label

    def tables(self, fewest: int) -> list[Table]:
        runs = [(index, run) for index in self._labels for run in self._runs(index)][:_MOST_RUNS]
        # Names go before "Bag 1", and that before a bare number. A lone "H" or "h" is seldom a phase.
        runs.sort(key=lambda each: (-self._certainty(*each), each[0], each[1]))
        firm = [(index, run) for index, run in runs if self._certainty(index, run) > 0 and len(run) > 1]
        found: list[Table] = []
        for index, run in runs:
            if not any(self._within(each, index, run) for each in found):
                others = [n for n, rows in firm if abs(n - index) > 1 and set(rows) & set(run)]
                if table := self._table(index, run, others):
                    self._add(found, table)
        return [each for each in found if self._phase_count(each) >= fewest]

    def unnamed(self, row: int, column: int) -> Table | None:
        """The table that has this cell in its heading."""
        below = [n for n in self._order if n > row][:_MOST_LABELS]
        run = [n for n in below if numbers.is_number(cell_of(self._rows[n], column))]
        run = [n for place, n in enumerate(run) if n - run[0] == place]
        if not 2 <= len(run) <= 8:
            return None
        worded = [
            n
            for n in range(column)
            if all(not is_blank(x := cell_of(self._rows[r], n)) and not is_value(x) for r in run)
        ]
        return self._table(worded[0], run, []) if worded else None

    def _phases(self, index: int, run: Sequence[int]) -> list[phases.Label]:
        return [label for n in run if (label := self._labels.get(index, {}).get(n)) and label.is_phase]

    def _phase_count(self, table: Table) -> int:
        return len(set(self._phases(table.label or 0, list(table.body))))

    def _certainty(self, index: int, run: Sequence[int]) -> int:
        labels = self._phases(index, run)
        return 0 if any(each.bare for each in labels) else 2 if all(each.name for each in labels) else 1

    @staticmethod
    def _within(table: Table, index: int, run: Sequence[int]) -> bool:
        columns = [table.label or 0, *(each.index for each in table.columns)]
        return min(columns) - 1 <= index <= max(columns) + 1 and any(n in table.body for n in run)

    def _near(self, index: int, run: Sequence[int]) -> list[int]:
        """The columns next to the names that hold numbers in these rows."""
        width = max(len(self._rows[n]) for n in run)
        for way in (range(index + 1, width), range(index - 1, -1, -1)):
            found: list[int] = []
            for column in way[: _FARTHEST * 3]:
                cells = [cell_of(self._rows[n], column) for n in run]
                if any(map(is_value, cells)) or any(text_of(cell)[:1].isdigit() for cell in cells):
                    found.append(column)
                elif found:
                    break
            if found:
                return found[:_FARTHEST]
        return []

    def _is_words(self, number: int, near: Sequence[int]) -> bool:
        row = self._rows[number]
        cells = [cell for n in near if not numbers.is_empty(cell := cell_of(row, n)) and not is_blank(cell)]
        values = [cell for cell in cells if is_value(cell)]
        if not values:
            return bool(cells) and not all(
                text_of(cell)[:1].isdigit() and not regions.explains(self._names, [cell]) for cell in cells
            )
        return 2 * len(values) < len(cells) and sum(map(self._names.is_name, cells)) > len(values)

    def _runs(self, index: int) -> Iterator[list[int]]:
        """A heading between two names begins a new table."""
        runs: list[list[int]] = []
        for number in self._labels[index]:
            between = [n for n in range(runs[-1][-1] + 1, number) if n in self._rows] if runs else []
            near = self._near(index, runs[-1][-1:]) if 0 < len(between) <= _FARTHEST else []
            if not runs or len(between) > _FARTHEST or any(self._is_words(n, near) for n in between):
                runs.append([])
            runs[-1].append(number)
        for run in runs:
            if any(not each.bare for each in self._phases(index, run)):
                run = [n for n in run if not self._labels[index][n].bare]
            labels = self._phases(index, run)
            counted = sorted(each.number or 0 for each in labels if each.bare)
            in_turn = len(counted) > 1 and counted in (list(range(len(counted))), list(range(1, len(counted) + 1)))
            if labels and len(run) <= _MOST_LABELS and (not counted or (in_turn and len(counted) <= 6)):
                yield run

    def _table(self, index: int, run: list[int], others: Sequence[int]) -> Table | None:
        near = self._near(index, run) or list(range(index + 1, index + _FARTHEST))
        # A name of the whole cycle in the heading itself, such as "Cycle", is no row.
        run = (
            [n for n in run if self._phases(index, [n]) or not self._is_words(n, near)]
            if self._phases(index, run)
            else run
        )
        before = [n for n in self._order[::-1] if n < run[0]][:_FARTHEST]
        after = [n for n in self._order if n > run[-1]][:_FARTHEST]
        ways = [table for way in (before, after) if (table := self._headed(index, run, near, way))]
        if not ways or (ways[0].heading[0] > run[0] and not self._turned and not ways[0].known):
            return None
        table = (
            ways[0] if ways[0].known or not self._turned else max(ways, key=lambda each: regions.score(each.columns))
        )
        units = [n for n in after[:2] if self._turned and self._is_words(n, near) and table.heading[0] < run[0]]
        if units and all(
            map(self._names.is_unit, [x for n in near[:3] if not is_blank(x := cell_of(self._rows[units[0]], n))])
        ):
            regions.widened(self._names, self._rows, [*table.heading, units[0]], [], table, False)
        self._give_body(table, run, near)
        self._keep_own_columns(table, run, others)
        if self._certainty(index, run) == 0 and not table.known:
            return None
        return table if table.columns else None

    def _headed(self, index: int, run: list[int], near: Sequence[int], way: Sequence[int]) -> Table | None:
        """With the nearest rows of words as its heading, up to the one that has the names."""
        words: list[int] = []
        for number in way:
            if self._is_words(number, near) or self._are_multipliers(number, index):
                words.append(number)
            elif words and any(is_value(cell_of(self._rows[number], n)) for n in near):
                break
            elif words:
                words.append(number)
            elif self._phases(index, [number]):
                return None
        if not words:
            return None
        cells = {n: [cell_of(self._rows[n], column) for column in near] for n in words[:MOST_HEADING_ROWS]}
        named = [n for n in cells if any(self._names.is_name(x) and not self._names.is_unit(x) for x in cells[n])]
        plain = [n for n in cells if not regions.explains(self._names, cells[n]) and not any(map(is_value, cells[n]))]
        count = words.index((named or plain or words)[0]) + 1
        rows = {n: self._heading_row(n, index) for n in words[: MOST_HEADING_ROWS + 1]}
        table = Table(self._sheet, [], run[0], run[-1] + 1, [], self._turned, index)
        regions.widened(self._names, rows, sorted(words[:count]), words[count:MOST_HEADING_ROWS], table, False)
        return table

    def _are_multipliers(self, number: int, index: int) -> bool:
        """Bare numbers are multipliers only if the row says so, or if they are too large for limits."""
        row = self._rows[number]
        values = [
            numbers.read(cell, ".") or numbers.read(cell, ",")
            for n, cell in enumerate(row)
            if n != index and not is_blank(cell)
        ]
        if not values or not all(x and f"{float(x):.15e}".startswith("1.000000000000000e") for x in values):
            return False
        label = text_of(cell_of(row, index))
        return mentions(label, role("multiplier")) or (not label and all(x and (x == 1 or x >= 10**6) for x in values))

    def _heading_row(self, number: int, index: int) -> list[Any]:
        row = self._rows[number]
        if self._are_multipliers(number, index):
            values = (numbers.read(cell, ".") or numbers.read(cell, ",") for cell in row)
            return [f"x {float(x):.0e}" if x and x != 1 else "" for x in values]
        return [cell if isinstance(cell, str) and not is_value(cell) else "" for cell in row]

    def _give_body(self, table: Table, run: list[int], near: Sequence[int]) -> None:
        """All rows of values from the heading on. Beyond a gap, it takes one only if a phase may yet be missing."""
        label = table.label or 0
        first = max((n + 1 for n in table.heading if n < run[0]), default=run[0])
        last = run[-1]
        for number in [n for n in self._order if n > last][:_FARTHEST]:
            has_values = any(is_value(cell_of(self._rows[number], n)) for n in near)
            if number in table.heading or self._is_words(number, near) or not has_values:
                break
            if number > last + 1 and (len(self._phases(label, run)) > 3 or last > run[-1]):
                break
            last = number
        own = [n for n in self._order if first <= n <= last and n not in table.heading]
        table.body = {
            n: self._rows[n] for n in own if n in run or any(is_value(cell_of(self._rows[n], x)) for x in near)
        }
        table.start, table.stop = min(table.body), last + 1
        if not self._turned:
            below = (self._rows[n] for n in self._order if last < n <= last + 4)
            table.notes += [text for row in below if _is_footnote(text := " ".join(map(text_of, row[:4])).strip())]

    def _keep_own_columns(self, table: Table, run: Sequence[int], others: Sequence[int]) -> None:
        """Up to the names of the next table. Beyond a gap, and before its own names, only what is clearly its own."""
        label, kept, section = table.label or 0, [], ""
        left, right = (
            max((n for n in others if n < label), default=-1),
            min((n for n in others if n > label), default=10**9),
        )
        by_index = {each.index: each for each in table.columns if left < each.index < right and each.index != label}
        for index, column in by_index.items():
            cells = [cell_of(row, index) for row in table.body.values()]
            if self._turned and index > label and not column.channel and all(map(is_blank, cells)):
                section = column.name
                continue
            if section and index - 1 not in by_index:
                section = ""
            column = self._in_section(column, section)
            joined = all(n in by_index for n in range(label + 1, index)) and index > label
            known = (column.channel or column.resembles) and (index > label or (left < 0 and any(map(is_value, cells))))
            full = all(
                is_value(cell_of(self._rows[n], index)) for n in run if n in table.body and self._phases(label, [n])
            )
            if known or (any(map(is_value, cells)) and (joined or (full and (index > label or not self._turned)))):
                kept.append(column)
        table.columns = kept

    def _in_section(self, column: Column, section: str) -> Column:
        """In a turned table, a row with only a name is the title of the rows below it."""
        if not section:
            return column
        found = self._names.column(column.index, [section, column.header])
        return (
            replace(found, name=column.name) if (found.channel, found.unit) != (column.channel, column.unit) else column
        )

    def _add(self, found: list[Table], table: Table) -> None:
        """A table goes on after a repeat of its heading."""
        label, headers = table.label or 0, [(each.index, each.header) for each in table.columns]
        for earlier in found:
            alike = earlier.label == label and [(each.index, each.header) for each in earlier.columns] == headers
            if alike and not set(self._phases(label, list(earlier.body))) & set(self._phases(label, list(table.body))):
                earlier.body = dict(sorted({**earlier.body, **table.body}.items()))
                earlier.start, earlier.stop = min(earlier.body), max(earlier.body) + 1
                return
        found.append(table)


def _is_footnote(text: str) -> bool:
    return text.startswith(("*", "(", "¹", "²", "†", "1)", "※")) or mentions(text, ("co2", "note"))
