"""From the rows of a heading to its columns: which rows belong to it, which hold units, and what is merged."""

from collections.abc import Sequence
from typing import Any

from approvals.intake import multipliers, vocabulary
from approvals.intake.columns import Column
from approvals.intake.contents import NumberedRows, cell_of, is_blank, text_of
from approvals.intake.headings import Names
from approvals.intake.regions import Table
from approvals.intake.vocabulary import folded, key, role

MOST_ROWS = 4
# The first and the last column of a merged cell.
_Span = tuple[int, int]


def explains(names: Names, row: Sequence[Any]) -> bool:
    """Whether a row of words says more about the columns: their units, multipliers, types or variants."""
    texts = [cell for cell in row if isinstance(cell, str) and key(cell)]
    words = (*role("plain"), *role("type"))
    return any(_is_measure(names, text) or folded(text) in words or _qualifies(text) for text in texts)


def are_units(names: Names, row: Sequence[str]) -> bool:
    units = sum(map(names.is_unit, row))
    return units > 0 and units >= sum(map(names.is_only_a_name, row))


def score(columns: Sequence[Column]) -> int:
    """How much of a heading is understood."""
    return sum(2 * bool(each.channel) + 2 * bool(each.unit) + bool(each.resembles) for each in columns)


def give(table: Table, names: Names, rows: NumberedRows, above: Sequence[int] = (), lenient: bool = False) -> None:
    """Gives the table the columns of its heading. Of the rows `above`, nearest first, it adds those that say more."""
    table.columns = _columns(table, names, rows, table.heading, lenient)
    first = min((each.index for each in table.columns if each.index != table.label), default=0)
    for number in above[: MOST_ROWS - len(table.heading)]:
        texts = {n: text_of(cell) for n, cell in enumerate(rows[number]) if not is_blank(cell)}
        is_title = len(texts) == 1 and min(texts) <= first and len(table.columns) > 2
        if is_title:
            table.notes += texts.values()
            return
        wider = _columns(table, names, rows, [number, *table.heading], lenient)
        has_variants = any(_qualifies(text) for n, text in texts.items() if n >= max(first, 1) and n != table.label)
        has_measures = any(_is_measure(names, text) for n, text in texts.items() if n)
        groups_them = (has_variants or has_measures) and number + 1 == table.heading[0]
        before, after = (score([x for x in each if x.index != table.label]) for each in (table.columns, wider))
        if not groups_them and after <= before:
            return
        table.heading, table.columns = [number, *table.heading], wider


def _is_measure(names: Names, text: str) -> bool:
    return names.is_own_unit(text) or multipliers.is_in(text)


def _qualifies(text: str) -> bool:
    return vocabulary.is_aside(text) or vocabulary.is_worked_on(text)


def _columns(table: Table, names: Names, rows: NumberedRows, heading: Sequence[int], lenient: bool) -> list[Column]:
    width = max(len(rows[number]) for number in heading)
    texts = [[text_of(cell_of(rows[number], n)) for n in range(width)] for number in heading]
    of_units = _rows_of_units(names, texts, lenient)
    for place, row in enumerate(texts):
        if spans := _merged_in(table, heading[place]):
            _spread_merged(row, spans)
        elif place not in of_units:
            _spread_over_gaps(row, texts[place + 1 :])
    found = []
    for index in range(width):
        units = [texts[place][index] for place in of_units]
        named = [row[index] for place, row in enumerate(texts) if place not in of_units]
        if any(named) or any(units):
            found.append(names.column(index, named, units, lenient))
    return [each for each in found if each.header]


def _rows_of_units(names: Names, texts: Sequence[Sequence[str]], lenient: bool) -> list[int]:
    found = [place for place, row in enumerate(texts) if are_units(names, row)]
    if len(found) == len(texts):
        found = found[1:]
    if found or lenient or len(texts) == 1:
        return found
    # A last row in which nothing is known may be of units that are not known.
    is_understood = explains(names, texts[-1]) or any(map(names.is_name, texts[-1]))
    return [] if is_understood else [len(texts) - 1]


def _merged_in(table: Table, row: int) -> list[_Span]:
    if table.turned:
        return [(each.top, each.bottom) for each in table.sheet.merged if each.left == row and each.bottom > each.top]
    return [(each.left, each.right) for each in table.sheet.merged if each.top == row and each.right > each.left]


def _spread_merged(row: list[str], spans: Sequence[_Span]) -> None:
    for first, last in spans:
        for index in range(first + 1, min(last + 1, len(row))):
            row[index] = row[first]


def _spread_over_gaps(row: list[str], lower_rows: Sequence[Sequence[str]]) -> None:
    """Saved as text, a merged heading has left only gaps over the lower headings."""
    headed = [any(map(key, cells)) for cells in zip(*lower_rows, strict=True)]
    for index in range(1, len(headed)):
        if not row[index] and headed[index] and headed[index - 1]:
            row[index] = row[index - 1]
