"""What tables of rows and full-load curves share: one table among several, and its rows of values."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from approvals.intake import headed, numbers, phases, picking, vocabulary
from approvals.intake.cells import Fault, Merged
from approvals.intake.columns import Channel, Column
from approvals.intake.contents import cell_of, is_blank, is_value, width_of
from approvals.intake.grid import Unreadable
from approvals.intake.reading import Reading
from approvals.intake.regions import Table
from approvals.intake.vocabulary import key

Rows = list[tuple[int, list[Any]]]


def chosen(
    reading: Reading,
    kind: str,
    channels: Sequence[Channel],
    needed: Collection[str],
    what: str,
    enough: int = 100,
    copies_count: bool = False,
) -> Table | None:
    """The table with most of the needed quantities, or `enough` of them. An empty template or a copy is no rival."""
    found = [table for sheet in reading.sheets for table in headed.tables(sheet, channels)]
    if not found:
        return None
    reading.recognise(kind, found)

    def rank(table: Table) -> tuple[int, int, bool]:
        columns = reading.told(table, channels)
        known = {each.channel.name for each in columns if each.channel}
        possible = known | {each.resembles.name for each in columns if each.resembles}
        most = enough if any(not all(map(is_blank, row)) for row in table.sample()) else 0
        return min(most, len(possible.intersection(needed))), min(most, len(known.intersection(needed))), bool(possible)

    ranks = [rank(table) for table in found]
    rivals: list[Table] = []
    for table in (each for each, own in zip(found, ranks, strict=True) if own == max(ranks)):
        if (copies_count or not any(_is_copy(table, each) for each in rivals)) and (max(ranks)[0] or not rivals):
            rivals.append(table)
    return picking.table(reading, found, rivals, what)


def _is_copy(one: Table, other: Table) -> bool:
    if one.number != other.number or not one.stop - one.start == other.stop - other.start < 1000:
        return False
    return all(one.row(one.start + n) == other.row(other.start + n) for n in range(one.stop - one.start))


def rows_of(reading: Reading, table: Table, most: int) -> Rows:
    """One more than `most` at most. Without empty rows, comments, repeated headings, footnotes and limits."""
    left_out, found = reading.rows_left_out(), Rows()
    for number, row in _filled(table):
        if number not in left_out:
            found.append((number, row))
        if len(found) > most:
            break
    while found and (_is_note(table, found[-1][1]) or _is_summary(found[-1][1], found[0][1])):
        reading.unused.append(f"the note at {table.sheet.line(found.pop()[0])}")
    return found


def _filled(table: Table) -> Iterator[tuple[int, list[Any]]]:
    """A cell that is merged down a column counts in each of its rows."""
    heading = [list(map(key, table.sheet.row(n))) for n in table.heading]
    merged: dict[int, list[Merged]] = {}
    for each in table.sheet.merged:
        for number in range(each.top + 1, min(each.bottom + 1, table.stop)) if each.top >= table.start else ():
            merged.setdefault(number, []).append(each)
    for number in range(table.start, table.stop):
        row = [
            cell if isinstance(cell, Fault) else cell.strip().strip('"').strip() if isinstance(cell, str) else cell
            for cell in table.row(number)
        ]
        own = [cell_of(row, each.index) for each in table.columns]
        if all(map(is_blank, own)):
            continue
        if not any(map(is_value, row)) and (re.match(r"#(?![A-Z/]{3})", str(row[0])) or list(map(key, row)) in heading):
            continue
        for each in merged.get(number, ()):
            if each.left < len(row):
                row[each.left] = table.cell(each.top, each.left)
        yield number, row


def _is_note(table: Table, row: Sequence[Any]) -> bool:
    """A sentence or a footnote below the table."""
    texts = [cell for cell in row if not is_blank(cell)]
    if len(table.columns) < 2 or not all(isinstance(cell, str) and not is_value(cell) for cell in texts[1:]):
        return False
    is_footnote = len(texts) <= 2 and re.match(r"\(\d\)|\*|\d\)", str(texts[0]))
    is_sentence = len(texts) == 1 and not is_value(texts[0]) and " " in texts[0] and re.search(r"[^\W\d]", texts[0])
    return bool(is_footnote or is_sentence)


def _is_summary(row: Sequence[Any], first_row: Sequence[Any]) -> bool:
    """Limits, means or the like. Their name stands in a column of numbers or of phases."""
    index, name = next((n, cell) for n, cell in enumerate(row) if not is_blank(cell))
    above = cell_of(first_row, index)
    if is_value(name) or not (is_value(above) or phases.label_of(above)):
        return False
    return vocabulary.is_no_measurement(name) and not phases.is_mentioned(name)


def has_slipped(table: Table, number: int, row: Sequence[Any]) -> bool:
    """A decimal comma between commas adds a cell, and a gap between spaces drops one. Later values then move."""
    sheet = table.sheet
    if any(n in sheet.ragged for n in (number, *table.heading)):
        return True
    width = max(width_of(sheet.row(line)) for line in table.heading)
    return sheet.delimiter == "," and not is_blank(cell_of(row, width))


def sign_of(reading: Reading, table: Table, rows: Rows, columns: Sequence[Column]) -> str:
    cells = [(number, column, cell_of(row, column.index)) for number, row in rows for column in columns]
    try:
        return reading.decimal_sign([(column, cell) for _, column, cell in cells])
    except Unreadable as error:
        first = {str(cell): number for number, _, cell in reversed(cells)}
        places = sorted({first[text] for text in re.findall(r"\S*\d", str(error)) if text in first})
        raise Unreadable(f"{' and '.join(map(table.sheet.line, places)) or 'Numbers'}: {error}") from None


def has_values(rows: Rows, column: Column) -> bool:
    cells = (cell_of(row, column.index) for _, row in rows)
    return any(isinstance(cell, Fault) or not numbers.is_empty(cell) for cell in cells)
