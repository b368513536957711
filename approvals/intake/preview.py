"""A reading as plain data: its choices, and the file's own cells with what was read marked on them."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from typing import Any

from approvals.intake.columns import IGNORE
from approvals.intake.contents import cell_of, is_blank, text_of
from approvals.intake.grid import Sheet, letters_of, storable
from approvals.intake.reading import Choice, Reading
from approvals.intake.regions import Table

_MOST_SHEETS, _MOST_ROWS, _MOST_COLUMNS, _CHARACTERS = 4, 120, 40, 60
_PREAMBLE_ROWS, _BODY_ROWS, _LAST_ROWS = 40, 12, 3


def of(reading: Reading) -> dict[str, Any]:
    """A choice of a column takes one of the `meanings`; any other has its own `options`, or takes any text.

    Both are pairs of a value and its words, because a database may not keep the order of an object's keys.

    Each cell of `sheets` is its text, its mark (`heading`, `read`, `asked`, `left_out`, `fact`, or none) and, where it
    names a column or a row, the key of that choice.
    """
    columns = [each for each in reading.choices.values() if each.kind == "column"]
    read = list(dict.fromkeys(table.sheet for table in reading.tables))
    # Where nothing was found, the first sheets are shown, if the file could be opened at all.
    shown = read or [each for each in vars(reading).get("sheets", []) if each.height]
    return {
        "structure": reading.structure,
        "from_layout": bool(reading.saved),
        "choices": [_choice(each) for each in reading.choices.values()],
        "meanings": list(map(list, (columns[0].options or {}).items())) if columns else [],
        "sheets": [_sheet(reading, each) for each in shown[:_MOST_SHEETS]],
        "chart": reading.chart,
        "unused": unused(reading),
    }


def of_choices(choices: Iterable[Choice], meanings: Mapping[str, str]) -> dict[str, Any]:
    """Without a file to show."""
    return {**of(Reading()), "choices": list(map(_choice, choices)), "meanings": list(map(list, meanings.items()))}


def joined(own: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
    """Two readings of one table, for different quantities. A column is left out only if both leave it out."""
    if own["structure"] != other["structure"] or _shapes(own) != _shapes(other):
        return own
    choices = {each["key"]: each for each in own["choices"]}
    for each in other["choices"]:
        mine = choices.setdefault(each["key"], each)
        if not mine["question"] and (each["question"] or (mine["value"] == IGNORE and each["kind"] == "column")):
            choices[each["key"]] = each
    sheets = deepcopy(own["sheets"])
    for sheet, twin in zip(sheets, other["sheets"], strict=True):
        for row, same in zip(sheet["rows"], twin["rows"], strict=True):
            for cell, (_, mark, _) in zip(row["cells"], same["cells"], strict=True):
                cell[1] = mark if mark == "asked" or cell[1] == "left_out" else cell[1]
    unused = [each for each in own["unused"] if each in other["unused"]]
    return {
        **own,
        "choices": list(choices.values()),
        "sheets": sheets,
        "chart": own["chart"] or other["chart"],
        "unused": unused,
    }


def _shapes(preview: dict[str, Any]) -> list[Any]:
    return [(each["name"], each["columns"], len(each["rows"])) for each in preview["sheets"]]


def unused(reading: Reading) -> list[str]:
    found = [storable(each) for each in dict.fromkeys(reading.unused)]
    return found if len(found) <= 300 else [*found[:300], f"and {len(found) - 300} more"]


def _choice(choice: Choice) -> dict[str, Any]:
    options = None if choice.kind == "column" or choice.options is None else choice.options
    texts = {name: storable(each) for name, each in vars(choice).items() if isinstance(each, str)}
    pairs = None if options is None else [[storable(value), storable(label)] for value, label in options.items()]
    return {**vars(choice), **texts, "options": pairs}


def _rows(sheet: Sheet, tables: Iterable[Table]) -> list[int]:
    """All of a short sheet. Of a long one, its head and the first and last rows of each table."""
    if sheet.height <= _MOST_ROWS:
        return list(range(sheet.height))
    found = set(range(_LAST_ROWS))
    for table in tables:
        if table.turned:
            found |= {table.label or 0, *(each.index for each in table.columns)}
        else:
            found |= {
                *range(max(0, table.start - _PREAMBLE_ROWS), min(table.stop, table.start + _BODY_ROWS)),
                *table.body,
            }
            found |= set(range(max(table.start, table.stop - _LAST_ROWS), table.stop))
    return sorted(found if len(found) > _LAST_ROWS else range(_PREAMBLE_ROWS))[: 2 * _MOST_ROWS]


def _sheet(reading: Reading, sheet: Sheet) -> dict[str, Any]:
    tables = [each for each in reading.tables if each.sheet is sheet]
    rows = {number: row for number in _rows(sheet, tables) if not all(map(is_blank, row := sheet.row(number)))}
    marks = {(row, column): ("fact", "") for own, row, column in reading.fact_cells if own is sheet}
    for table in tables:
        marks |= _marks(reading, table, rows)
    width = max(
        (n + 1 for row in rows.values() for n, cell in enumerate(row[:_MOST_COLUMNS]) if not is_blank(cell)), default=0
    )
    further = {column for (_, column), (mark, _) in marks.items() if mark in ("read", "asked")}
    columns = sorted({*range(width), *further})[: 2 * _MOST_COLUMNS]
    return {
        "name": sheet.name,
        "height": sheet.height,
        "columns": [letters_of(each) if sheet.lines is None else str(each + 1) for each in columns],
        "rows": [
            {
                "number": number + 1,
                "cells": [
                    [storable(text_of(cell_of(row, n))[:_CHARACTERS]), *marks.get((number, n), ("", ""))]
                    for n in columns
                ],
            }
            for number, row in rows.items()
        ],
    }


def _marks(reading: Reading, table: Table, shown: Iterable[int]) -> dict[tuple[int, int], tuple[str, str]]:
    def state(choice: Choice | None, otherwise: str) -> str:
        if choice is None:
            return otherwise
        return "asked" if choice.question else "left_out" if choice.value == IGNORE else "read"

    found = {}
    body = list(table.body) or [n for n in shown if table.start <= n < table.stop]
    rows = {
        n: state(reading.choices.get(table.row_key(n)), "left_out" if n in reading.left_out else "read") for n in body
    }
    for column in table.columns:
        place = table.column_key(column)
        own = state(reading.choices.get(place), "left_out")
        own = "left_out" if own == "read" and place in reading.unread else own
        for row in table.heading:
            found[table.on_sheet(row, column.index)] = ("heading" if own == "read" else own), place
        for row, mark in rows.items():
            found[table.on_sheet(row, column.index)] = (own if mark == "read" or own == "left_out" else mark), ""
    if table.label is not None:
        found |= {
            table.on_sheet(row, table.label): ("heading" if mark == "read" else mark, table.row_key(row))
            for row, mark in rows.items()
        }
    return found
