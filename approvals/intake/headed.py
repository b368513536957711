"""The tables on a sheet that are found by their headings: logs, lists, curves and other rows of values."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from approvals.intake import heading_rows, multipliers, numbers
from approvals.intake.columns import Channel, Column
from approvals.intake.contents import NumberedRows, cell_of, is_blank, is_blank_row, is_value, text_of
from approvals.intake.grid import Sheet, letters_of
from approvals.intake.headings import Names, names_of
from approvals.intake.regions import SAMPLED_ROWS, Table
from approvals.intake.vocabulary import key

_MOST_PREAMBLE_ROWS, _MOST_PREAMBLE_WORDS = 10_000, 50_000
# After so many rows of values, the rest of a sheet is taken for more of them. Only its end is searched again.
_LONG_BODY, _TAIL = 60, 30
_NUMBER_WITH_A_UNIT = re.compile(r"[-+−–－]?\d[\d.,． ]{0,20}(?![eE][-+]?\d)[^\W\d]")
_WHOLE_ROW = slice(None)


class _Block(NamedTuple):
    """Rows of words that follow each other. One of them may begin a heading."""

    rows: NumberedRows
    after_a_gap: bool


def tables(sheet: Sheet, channels: Sequence[Channel], lenient: bool = False) -> list[Table]:
    """`lenient` is for logs: all words between the names and the first values belong to the heading."""
    names = names_of(tuple(channels))
    found = _tables(sheet, names, lenient, hurried=True)
    if sheet.height > _LONG_BODY and not any(len(each.known) > 1 for each in found):
        return _tables(sheet, names, lenient, hurried=False)
    return found


def _tables(sheet: Sheet, names: Names, lenient: bool, hurried: bool) -> list[Table]:
    found: list[Table] = []
    for block in _blocks(sheet, names, hurried):
        table = _table(sheet, names, block.rows, lenient)
        if table is None or (found and not _begins_anew(found[-1], table, block.after_a_gap)):
            continue
        if found:
            found[-1].stop = table.heading[0]
        found.append(table)
    for table in found:
        first_rows = map(sheet.row, range(table.start, min(table.stop, table.start + SAMPLED_ROWS)))
        rows = [row for row in first_rows if not is_blank_row(row)]
        if lenient and _has_row_numbers(table, rows):
            table.columns = [replace(each, index=each.index + 1) for each in table.columns]
        table.columns = _own_columns(table, rows)
    return [each for each in found if each.columns]


def _blocks(sheet: Sheet, names: Names, hurried: bool) -> Iterator[_Block]:
    block, tail = _Block({}, False), sheet.height - _TAIL
    number, words, rows_of_values, after_a_gap, span = -1, 0, 0, False, _WHOLE_ROW
    while (number := number + 1) < sheet.height:
        is_beyond_any_preamble = number >= _MOST_PREAMBLE_ROWS or words >= _MOST_PREAMBLE_WORDS
        has_seen_enough = is_beyond_any_preamble or (hurried and rows_of_values >= _LONG_BODY)
        if has_seen_enough and number < tail:
            number, block = tail, _Block({}, False)
        row = sheet.row(number)
        if rows_of_values and row and is_value(row[0]):
            rows_of_values, after_a_gap = rows_of_values + 1, False
            continue
        if is_blank_row(row[span]):
            after_a_gap = True
            continue
        if block.rows and not is_blank(row[0]):
            row = multipliers.in_row(row, 0) or row
        named = [n for n, cell in enumerate(row) if not is_value(cell) and names.is_name(cell)]
        words += sum(isinstance(cell, str) and cell.strip()[:1].isalpha() for cell in row)
        # Facts may stand beside a heading, so a row with two known names is one whatever else it holds.
        if len(named) > 1:
            span = _around(row, named)
        if len(named) > 1 or not any(map(is_value, row[span])):
            block = block if block.rows else _Block({}, after_a_gap)
            block.rows[number], rows_of_values = row, 0
        else:
            if block.rows:
                yield block
                block = _Block({}, False)
            rows_of_values, span = rows_of_values + 1, _WHOLE_ROW
        after_a_gap = False
    if block.rows:
        yield block


def _around(row: Sequence[Any], named: Sequence[int]) -> slice:
    """The columns from a gap before the first known name to a gap after the last."""
    gaps = [n for n, cell in enumerate(row) if is_blank(cell)]
    return slice(max((n for n in gaps if n < named[0]), default=0), next((n + 1 for n in gaps if n > named[-1]), None))


def _table(sheet: Sheet, names: Names, block: NumberedRows, lenient: bool) -> Table | None:
    order = list(block)[-heading_rows.MOST_ROWS - 2 :] if lenient else list(block)
    first = _row_of_names(names, {n: block[n] for n in order}, lenient)
    if first is None:
        return None
    heading = [first]
    for number in order[order.index(first) + 1 :][: heading_rows.MOST_ROWS - 1]:
        row, over = block[number], block[heading[-1]]
        if row == block[first] or _is_no_heading(row, over):
            break
        is_merged = any(each.top == heading[-1] and each.right > each.left for each in sheet.merged)
        divides_a_group = is_blank(row[0]) and (is_merged or _stands_under_a_gap(row, over))
        if not (lenient or divides_a_group or heading_rows.explains(names, row)):
            break
        heading.append(number)
    table = Table(sheet, heading, heading[-1] + 1, sheet.height, [])
    heading_rows.give(table, names, block, [n for n in block if n < first][::-1], lenient)
    return table


def _row_of_names(names: Names, rows: NumberedRows, lenient: bool) -> int | None:
    """The row with the most known names, or else the last that has several words."""
    scores = {n: sum(names.is_name(cell) + names.is_only_a_name(cell) for cell in row) for n, row in rows.items()}
    wide = [n for n, row in rows.items() if sum(not is_blank(cell) for cell in row) > 1]
    for above, number in pairwise(wide):
        # Units alone are the names only where no row of as many words stands above them.
        are_units = heading_rows.are_units(names, list(map(text_of, rows[number])))
        if are_units and not _stands_under_a_gap(rows[number], rows[above]):
            scores[number] = 0
    most, order = max(scores.values()), list(rows)
    if most > (2 if lenient else 0):
        best = [n for n in order if scores[n] == most]
        # Of a log's equal rows, one that is too far from the last is part of the preamble.
        near = [n for n in best if order.index(best[-1]) - order.index(n) < heading_rows.MOST_ROWS] if lenient else best
        return near[0]
    likely = [n for n in wide if scores[n] or not heading_rows.explains(names, rows[n])] or wide
    return likely[-1] if likely else None


def _stands_under_a_gap(row: Sequence[Any], over: Sequence[Any]) -> bool:
    return any(is_blank(cell_of(over, n)) and not is_blank(cell) for n, cell in enumerate(row))


def _is_no_heading(row: Sequence[Any], over: Sequence[Any]) -> bool:
    """It is a comment, or its values have their units with them."""
    is_comment = not is_blank(row[0]) and is_blank_row(row[1:]) and len(over) > 1
    return is_comment or any(_NUMBER_WITH_A_UNIT.match(text_of(cell)) for cell in row)


def _begins_anew(earlier: Table, later: Table, after_a_gap: bool) -> bool:
    """Words among the values are a new table's heading only if they cannot be a repeat, an event or a faulty row."""
    if _repeats(earlier, later):
        return False
    if len(later.known) > 1 or len(earlier.known) < 2:
        return len(later.known) >= len(earlier.known) or after_a_gap
    is_short = later.start - earlier.start < _LONG_BODY
    return after_a_gap and is_short and len(earlier.columns) != len(later.columns)


def _repeats(earlier: Table, later: Table) -> bool:
    """The names may be repeated without their row of units."""
    if [key(each.header) for each in earlier.columns] == [key(each.header) for each in later.columns]:
        return True
    same_names = [key(each.name) for each in earlier.columns] == [key(each.name) for each in later.columns]
    return same_names and len(later.known) > 1 and len(later.heading) < len(earlier.heading)


def _has_row_numbers(table: Table, rows: Sequence[Sequence[Any]]) -> bool:
    """Some programs number the rows, and write no heading over those numbers. The time then comes second."""
    width = len(table.sheet.row(table.heading[0]))
    if table.sheet.lines is None or len(rows) < SAMPLED_ROWS or any(len(row) != width + 1 for row in rows):
        return False
    counts = [text_of(row[0]) for row in rows]
    if counts not in ([str(first + n) for n in range(len(rows))] for first in (0, 1)):
        return False
    times = [time for row in rows if (time := numbers.read_either(row[1])) is not None]
    return len(times) == len(rows) and all(one < later for one, later in pairwise(times))


def _own_columns(table: Table, rows: Sequence[Sequence[Any]]) -> list[Column]:
    """Without facts that stand beside it, beyond an empty column. A column of numbers without a heading joins it."""
    headed = {each.index: each for each in table.columns}
    groups: list[list[Column]] = [[]]
    for index in range(max([*map(len, rows), *(n + 1 for n in headed)], default=0)):
        if index in headed:
            groups[-1].append(headed[index])
        elif all(is_blank(cell_of(row, index)) for row in rows):
            groups.append([])
        elif len(rows) > 1 and all(numbers.is_number(cell_of(row, index)) for row in rows):
            groups[-1].append(Column(index, f"Column {letters_of(index)}"))

    def belongs(group: Sequence[Column]) -> bool:
        if not table.known or any(each.channel or each.resembles for each in group):
            return True
        return bool(rows) and all(is_value(cell_of(row, each.index)) for each in group for row in rows)

    return [each for group in filter(belongs, groups) for each in group]
