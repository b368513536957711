"""A table, from a file or pasted, as a list of any flat row model. Its headings are the fields' names or titles."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, Generic

from approvals.fields import Node, describe
from approvals.intake import numbers, phases, plausible, short_tables, vocabulary
from approvals.intake.cells import Fault
from approvals.intake.channels import DEGREES, RESULTS, SPEEDS, TIME
from approvals.intake.columns import Channel, Column, Unit
from approvals.intake.contents import cell_of
from approvals.intake.grid import Unreadable, storable
from approvals.intake.reading import Reading
from approvals.intake.regions import Table
from approvals.intake.vocabulary import folded, key, role
from calc.exact import plain
from calc.schema import M, Model, Problem, Refused, parse

MOST_ROWS = 5000
_MOST_PROBLEMS = 20
_NUMERIC = ("number", "integer")
_NO_UNIT = "no unit"
_CYCLE_NUMBER = re.compile(r"(?i)^(?:cycle|zyklus|ciclo|サイクル|循环) ?#?([0-9]{1,4})$")
_OF_RESULTS = {each.name: each for each in RESULTS}
# Units that can be turned into each other.
_FAMILIES = (SPEEDS, TIME.units, DEGREES, _OF_RESULTS["bag.ambient.pressure_kpa"].units)


@dataclass(frozen=True)
class Rows(Generic[M]):
    """`ignored` are the headings that name no field. Show them: one may be an optional field that is misspelt."""

    rows: list[M]
    ignored: list[str]


def channels(model: type[Model]) -> list[Channel]:
    """What a column can hold. `columns.meanings` turns them into the choices of a `mapping`."""
    return list(_channels(model))


@cache
def _channels(model: type[Model]) -> tuple[Channel, ...]:
    return tuple(_channel(field) for field in describe(model).children)


def _channel(field: Node) -> Channel:
    """A heading without a unit means the field's own, as its form shows it."""
    if not field.is_leaf or field.kind == "numbers":
        raise TypeError(f"{field.name} does not fit into one cell")
    units, stem = _units(field), key(field.name).removesuffix(key(field.unit))
    names = (
        key(field.name),
        key(field.title),
        stem or key(field.name),
        *vocabulary.section("quantities").get(field.name, ()),
    )
    like = _OF_RESULTS.get(field.name)
    hints = vocabulary.section("hints").get(field.name, ())
    return Channel(field.name, field.title, names, units, units[0], hints, most=like.most if like else None)


def _units(field: Node) -> tuple[Unit, ...]:
    """The field's own comes first."""
    if field.name in _OF_RESULTS:
        known = [each for each in _OF_RESULTS[field.name].units if not each.whole_phase]
        own = next(each for each in known if each.factor == 1 and not each.offset)
        return (
            own._replace(label=field.unit, spellings=f"{own.spellings} {key(own.label)}"),
            *(x for x in known if x is not own),
        )
    for family in _FAMILIES:
        if own_unit := next((each for each in family if each.label == field.unit), None):
            size = Fraction(own_unit.factor)
            others = (
                x._replace(factor=x.factor / size, offset=(x.offset - own_unit.offset) / size)
                for x in family
                if x is not own_unit
            )
            return (own_unit._replace(factor=1, offset=0), *others)
    return (Unit(field.unit or _NO_UNIT),)


def read(model: type[M], content: bytes | str, mapping: Mapping[str, str] | None = None) -> Rows[M]:
    """Raises `Refused` with the line of each fault, or `Unclear` with the headings that a `mapping` explains."""
    return of(Reading(content, mapping), model)


def of(reading: Reading, model: type[M]) -> Rows[M]:
    """Values come in the units of their fields."""
    known, fields = _channels(model), {field.name: field for field in describe(model).children}
    needed = [name for name, field in fields.items() if field.required]
    with reading.asking():
        table = short_tables.chosen(reading, model.__name__, known, needed or list(fields), "such rows")
        if table is None:
            titles = "; ".join(fields[name].title for name in needed)
            raise Unreadable(f"No row of headings was found. It needs these: {titles}.")
        offered = reading.columns(table, known)
        lines = short_tables.rows_of(reading, table, MOST_ROWS)
        if len(lines) > MOST_ROWS:
            raise Unreadable(f"The table has more than {MOST_ROWS:,} rows.")
        if "phase" in fields and "combined" not in fields["phase"].choices:
            lines = _without_totals(reading, table, lines, offered)
        if not lines:
            raise Unreadable("The table has no rows.")
        if slipped := [number for number, row in lines if short_tables.has_slipped(table, number, row)]:
            advice = "does not have the cells of the headings. Save the table with tabs or semicolons."
            _refuse([f"{table.sheet.line(number)} {advice}" for number in slipped])
        columns = reading.settle(offered, needed, known, lambda column: short_tables.has_values(lines, column))
        numeric = [column for name, column in columns.items() if fields[name].kind in _NUMERIC]
        sign, rows, faults = short_tables.sign_of(reading, table, lines, numeric), [], []
        _ask_about(reading, table, lines, numeric, sign)
        cells: dict[str, Any] = {}
        for number, row in lines:
            cycle, cells = cells.get("cycle"), {name: cell_of(row, column.index) for name, column in columns.items()}
            if cycle and cells["cycle"] == "" and cells.get("phase"):
                cells["cycle"] = cycle  # A report names each cycle only beside its first phase.
            values = {name: _value(fields[name], columns[name], cell, sign) for name, cell in cells.items()}
            try:
                rows.append(parse(model, {name: value for name, value in values.items() if value is not None}))
            except Refused as refusal:
                faults += [_fault(table.sheet.line(number), fields, cells, problem) for problem in refusal.problems]
        _refuse(faults)
        used = {each.place for each in columns.values()}
        return Rows(
            rows, [each.header for each in offered if each.place not in used and not (each.channel or each.told)]
        )


def _without_totals(
    reading: Reading, table: Table, lines: short_tables.Rows, columns: Sequence[Column]
) -> short_tables.Rows:
    """A report may sum up each cycle below its phases."""
    named = [each.index for each in columns if each.is_of("phase") or each.is_of("cycle")]
    kept = []
    for number, row in lines:
        labels = [label for index in named if (label := phases.label_of(cell_of(row, index))) and label.name]
        if labels and not any(each.is_phase for each in labels):
            reading.unused.append(f"the total at {table.sheet.line(number)}")
        else:
            kept.append((number, row))
    return kept


def _ask_about(reading: Reading, table: Table, lines: short_tables.Rows, columns: Sequence[Column], sign: str) -> None:
    """Results are checked as in a table of phases. Where others are not in their fields' units, each needs its own."""
    of_results = [each for each in columns if any(map(each.is_of, _OF_RESULTS))]
    has_other_units = any(each.unit and each.unit.factor != 1 for each in of_results)
    for column in of_results:
        values = [column.value(cell_of(row, column.index), sign) for _, row in lines]
        question = plausible.question_about(column, table, values)
        if has_other_units and not column.stated and not column.told and any(values):
            question = f"“{column.header}” has no unit, and other columns are not in the form's own units."
        if question:
            reading.ask(column, question)


def _refuse(faults: list[str]) -> None:
    if len(faults) > _MOST_PROBLEMS:
        faults = [*faults[:_MOST_PROBLEMS], f"There are {len(faults) - _MOST_PROBLEMS} more faults."]
    if faults:
        raise Refused(Problem((), storable(fault)) for fault in faults)


def _value(field: Node, column: Column, cell: Any, sign: str) -> Any:
    """What is not understood stays text, so that the model refuses it."""
    if field.name == "cycle" and field.kind == "integer":
        cell = _CYCLE_NUMBER.sub(r"\1", cell) if type(cell) is str else cell
    if field.kind in _NUMERIC:
        number, written = column.value(cell, sign), column.number(cell, sign)
        if number is not None and written is not None and not numbers.is_mark(written):
            return int(number) if field.kind == "integer" and number.denominator == 1 else float(number)
        return None if numbers.is_empty(cell) else str(cell)
    if isinstance(cell, Fault):
        return [cell]
    text = plain(cell) if isinstance(cell, float) and abs(cell) < 1e100 else str(cell)
    spellings = {key(word): value for value, label in field.choices.items() for word in (label, value)}
    if field.kind == "flag" and folded(text) in (*role("yes"), *role("no"), "0", "1"):
        return folded(text) in (*role("yes"), "1")
    if key(text) in spellings:
        return spellings[key(text)]
    if field.name == "phase" and (label := phases.label_of(text)) and label.name:
        return label.name if label.is_phase else "combined"
    # "None" may be meant as a word, so only a dash stands for no text.
    return text if text.strip("-–—") else None


def _fault(line: str, fields: Mapping[str, Node], cells: Mapping[str, Any], problem: Problem) -> str:
    if not problem.path:
        return f"{line}: {problem.message}"
    name = str(problem.path[0])
    found = "" if problem.missing else f" is “{str(cells.get(name, ''))[:40]}”"
    return f"{line}: {fields[name].title}{found}. {problem.message}"
