"""A table, from a file or pasted, as a list of any flat row model. Its headings are the fields' names or titles."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Generic, NamedTuple

from approvals.fields import Node, describe
from approvals.intake import numbers
from approvals.intake.columns import Channel, Column, Unit, identify, key, settle
from approvals.intake.tables import HEAD_ROWS, Sheet, Unreadable, sheets, storable
from calc.exact import plain
from calc.schema import M, Model, Problem, Refused, parse

MOST_ROWS = 5000
_MOST_COLUMNS = 200
_MOST_PROBLEMS = 20
_NUMERIC = ("number", "integer")
_NO_UNIT = "no unit"
_SPELLINGS = {"km/h": "kph kmph", "s": "sec secs seconds", "°C": "degc", "m/s": "mps"}
_FLAGS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


@dataclass(frozen=True)
class Rows(Generic[M]):
    """`ignored` are the headings that name no field. Show them: one may be an optional field that is misspelt."""

    rows: list[M]
    ignored: list[str]


class _Table(NamedTuple):
    """`start` is the index of the first row below the headings, and `width` the number of their cells."""

    sheet: Sheet
    columns: list[Column]
    start: int
    width: int

    @property
    def score(self) -> int:
        return sum(bool(column.channel) + bool(column.unit) for column in self.columns)

    def line(self, row: int) -> str:
        return f"Line {row + 1}" if self.sheet.lines is not None else f"{self.sheet.name}, row {row + 1}"


def channels(model: type[Model]) -> list[Channel]:
    """What a column can hold. `columns.meanings` turns them into the choices of a `mapping`."""
    return [_channel(field) for field in describe(model).children]


def _channel(field: Node) -> Channel:
    if not field.is_leaf or field.kind == "numbers":
        raise TypeError(f"{field.name} does not fit into one cell")
    unit = Unit(field.unit or _NO_UNIT, 1, _SPELLINGS.get(field.unit, ""))
    stem = key(field.name).removesuffix(key(field.unit))
    return Channel(field.name, field.title, (key(field.name), key(field.title), stem or key(field.name)), (unit,), unit)


def read(model: type[M], content: bytes | str, mapping: Mapping[str, str] | None = None) -> Rows[M]:
    """Raises `Refused` with the line of each fault, or `columns.Unclear` with the headings that a `mapping` explains.

    Values are in the units of their fields. A heading that states another unit is refused, never converted.
    """
    known = channels(model)
    raw = content.encode(errors="replace") if isinstance(content, str) else content
    found = [table for sheet in sheets(raw) if (table := _table(sheet, known, mapping or {}))]
    if not found:
        titles = "; ".join(field.title for field in describe(model).children if field.required)
        raise Unreadable(f"No row of headings was found. It needs these: {titles}.")
    best = max(table.score for table in found)
    tables = [table for table in found if table.score == best]
    results = [_rows(model, table, known) for table in tables]
    if any(other != results[0] for other in results):
        names = ", ".join(table.sheet.name for table in tables)
        raise Unreadable(f"Several sheets hold different rows: {names}. Keep the one for this test.")
    return Rows(results[0], [each.header for each in tables[0].columns if each.header and not each.channel])


def _is_number(cell: Any) -> bool:
    return any(numbers.read(cell, sign) is not None for sign in ".,")


def _cells(row: Sequence[Any]) -> list[Any]:
    return [cell.strip().strip('"').strip() if isinstance(cell, str) else cell for cell in row]


def _without_units(cells: Sequence[Any], columns: Sequence[Column]) -> list[Any]:
    units = {each.index: each.unit.label for each in columns if each.unit}
    return [numbers.without_unit(cell, units.get(n, "")) for n, cell in enumerate(cells)]


def _table(sheet: Sheet, known: Sequence[Channel], mapping: Mapping[str, str]) -> _Table | None:
    """The headings are the row that names most fields. A row of units may follow it."""
    head = [_cells(row) for row in islice(sheet.rows(), HEAD_ROWS)]
    tables = []
    for number, names in enumerate(head):
        below = head[number + 1] if number + 1 < len(head) else []
        named = [(n, name) for n, name in enumerate(names[:_MOST_COLUMNS]) if key(name)]
        columns = [_column(n, name, "", known, mapping) for n, name in named]
        has_numbers = any(map(_is_number, _without_units(below, columns)))
        has_units = not has_numbers and any(_states_unit(column, below) for column in columns)
        if has_units:
            columns = [_column(n, name, below[n] if n < len(below) else "", known, mapping) for n, name in named]
        tables.append(_Table(sheet, columns, number + 1 + has_units, named[-1][0] + 1 if named else 0))
    return max((table for table in tables if table.score), key=lambda table: table.score, default=None)


def _states_unit(column: Column, units: Sequence[Any]) -> bool:
    if column.channel is None or column.index >= len(units) or numbers.is_empty(units[column.index]):
        return False
    return column.channel.units[0].label != _NO_UNIT and bool(key(units[column.index]))


def _column(index: int, name: Any, unit: Any, known: Sequence[Channel], mapping: Mapping[str, str]) -> Column:
    column = identify(index, name, unit, known, mapping)
    if column.channel or not column.header:
        return column
    # "temperature_f" is a known quantity in another unit. Left out as unknown, an optional field would be lost.
    words = re.split(r"[\s_,]+", str(name))
    stem = key("".join(words[:-1]))
    meant = next((each for each in known if stem in each.names and each.units[0].label != _NO_UNIT), None)
    return replace(column, channel=meant)


def _rows(model: type[M], table: _Table, known: Sequence[Channel]) -> list[M]:
    fields = {field.name: field for field in describe(model).children}
    columns = settle(table.columns, [name for name, field in fields.items() if field.required], known)
    lines = list(islice(_lines(table), MOST_ROWS + 1))
    if not 0 < len(lines) <= MOST_ROWS:
        raise Unreadable(f"The table has more than {MOST_ROWS:,} rows." if lines else "The table has no rows.")
    numeric = [column.index for name, column in columns.items() if fields[name].kind in _NUMERIC]
    sign = _decimal_sign(table, lines, numeric)
    rows, faults = [], []
    for number, cells in lines:
        if _is_shifted(table, cells):
            faults.append(
                f"{table.line(number)} does not have the cells of the headings. Save the table with tabs or semicolons."
            )
            continue
        texts = {name: cells[each.index] for name, each in columns.items() if each.index < len(cells)}
        values = {name: _value(fields[name], cell, sign) for name, cell in texts.items()}
        try:
            rows.append(parse(model, {name: value for name, value in values.items() if value is not None}))
        except Refused as refusal:
            faults += [_fault(table.line(number), fields, texts, problem) for problem in refusal.problems]
    if faults:
        more = [f"There are {len(faults) - _MOST_PROBLEMS} more faults."] * (len(faults) > _MOST_PROBLEMS)
        raise Refused(Problem((), storable(fault)) for fault in (*faults[:_MOST_PROBLEMS], *more))
    return rows


def _lines(table: _Table) -> Iterator[tuple[int, list[Any]]]:
    """The rows with their indices, without empty ones, comments and repeated headings."""
    head = [list(map(key, row)) for row in islice(table.sheet.rows(max(table.start - 2, 0)), min(table.start, 2))]
    for number, row in enumerate(table.sheet.rows(table.start), table.start):
        cells = _without_units(_cells(row), table.columns)
        if all(cell == "" for cell in cells):
            continue
        if any(map(_is_number, cells)) or not (str(cells[0]).startswith("# ") or list(map(key, cells)) in head):
            yield number, cells


def _decimal_sign(table: _Table, lines: Sequence[tuple[int, list[Any]]], numeric: Sequence[int]) -> str:
    cells = [(number, row[index]) for number, row in lines for index in numeric if index < len(row)]
    try:
        return numbers.decimal_sign(cell for _, cell in cells)
    except Unreadable as error:
        first = {str(cell): number for number, cell in reversed(cells)}
        places = sorted({first[text] for text in re.findall(r"\S*\d", str(error)) if text in first})
        raise Unreadable(f"{' and '.join(map(table.line, places)) or 'Numbers'}: {error}") from None


def _is_shifted(table: _Table, cells: Sequence[Any]) -> bool:
    """A decimal comma between commas adds a cell, and a gap between spaces drops one. Later values then move."""
    if table.sheet.lines is None:
        return False
    if table.sheet.delimiter is None:
        return len(cells) != table.width
    return table.sheet.delimiter == "," and any(cell != "" for cell in cells[table.width :])


def _value(field: Node, cell: Any, sign: str) -> Any:
    """What is not understood stays text, so that the model refuses it."""
    if field.kind in _NUMERIC:
        if (number := numbers.read(cell, sign)) is not None:
            return int(number) if field.kind == "integer" and number.denominator == 1 else float(number)
        return None if numbers.is_empty(cell) else str(cell)
    text = plain(cell) if isinstance(cell, float) and abs(cell) < 1e100 else str(cell)
    spellings = {key(word): value for value, label in field.choices.items() for word in (label, value)}
    if field.kind == "flag" and key(text) in _FLAGS:
        return _FLAGS[key(text)]
    if key(text) in spellings:
        return spellings[key(text)]
    # "None" may be meant as a word, so only a dash stands for no text.
    return text if text.strip("-–—") else None


def _fault(line: str, fields: Mapping[str, Node], texts: Mapping[str, Any], problem: Problem) -> str:
    if not problem.path:
        return f"{line}: {problem.message}"
    name = str(problem.path[0])
    found = "" if problem.missing else f" is “{str(texts.get(name, ''))[:40]}”"
    return f"{line}: {fields[name].title}{found}. {problem.message}"
