"""The results of each phase: masses or bag readings, from one table or from several that share the phases."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from approvals.intake import facts, numbers, totals
from approvals.intake.cells import UNCALCULATED, Fault
from approvals.intake.columns import Column
from approvals.intake.grid import Unreadable
from approvals.intake.joined import FURTHER, Joined
from approvals.intake.phase_rows import PhaseTable
from approvals.intake.phase_tables import of_one_test
from approvals.intake.phases import TOTAL, WLTC, title
from approvals.intake.reading import Reading
from calc.exact import exact, plain

__all__ = ["TOTAL", "WLTC", "Results", "of", "read"]

_PM, _CHARGES = "pm_mg_km", ("reess_charge_ah", *FURTHER)
_SIGNED = (*_CHARGES, "reess_energy_wh", "cell_temperature_c")


@dataclass
class Results:
    """`cells` says where each value stands, by `phase.quantity`. `doubts` must be confirmed before the values count."""

    phases: dict[str, dict[str, float]] = field(default_factory=dict)
    pm_mg_km: float | None = None
    cells: dict[str, str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    vins: list[str] = field(default_factory=list)
    stated: facts.Facts = field(default_factory=facts.Facts)


def read(
    content: bytes,
    phases: Sequence[str] | None = None,
    needed: Collection[str] = ("co2_g_km",),
    mapping: Mapping[str, str] | None = None,
    weights: Sequence[float] | None = None,
) -> Results:
    """`phases` are the cycle's, if it is known. A total is checked against them by distance, or by `weights`."""
    return of(Reading(content, mapping), phases, needed, weights)


def of(
    reading: Reading,
    phases: Sequence[str] | None = None,
    needed: Collection[str] = ("co2_g_km",),
    weights: Sequence[float] | None = None,
    voltages_v: Sequence[float] = (),
) -> Results:
    """`voltages_v` are the nominal voltages of the vehicle's batteries, whose charge balances are summed."""
    with reading.asking():
        joined = Joined(reading, of_one_test(reading, phases))
        used = joined.settled(needed, len(voltages_v))
        values = _Values(reading, joined)
        for name, column in used.items():
            values.take(name, column, is_needed=name in needed)
        result = values.result
        reading.doubts += totals.contradictions(values.totals, result.phases, used, weights)
        reading.doubts += _out_of_order(result.phases)
        _sum_batteries(result, voltages_v)
        result.stated = facts.of(reading, joined.sign if joined.is_text else None)
        result.vins, result.doubts, result.ignored = result.stated.vins, reading.doubts, reading.unused
    return result


class _Values:
    """Fills the `result`, column by column. `totals` has what the file states for the whole cycle."""

    def __init__(self, reading: Reading, joined: Joined) -> None:
        self._reading, self._joined, self._distances = reading, joined, dict[str, Fraction]()
        self.result = Results({phase: {} for phase in joined.phases})
        self.totals: dict[str, list[float]] = {}

    def take(self, name: str, column: Column, is_needed: bool) -> None:
        part = self._joined.part(column)
        own = self._own_cells(part, column)
        if name == "cell_temperature_c" and len(own) < len(part.expected) and not is_needed:
            self._reading.unused.append(column.header)
            return
        part.check(column)
        # PM has one filter, so it may stand once beside all phases.
        rows = [part.rows[phase] for phase in own]
        stands_once = name == _PM and not is_needed and len(part.rows) > 1 and rows == [min(part.rows.values())]
        if stands_once:
            self._take_total(name, part, column, rows[0])
        elif own or is_needed:
            for phase in part.rows:
                self._take_phase(name, part, column, phase)
        for row in part.totals:
            cell = part.cell(row, column)
            if self._is_number(column, cell) or (name == _PM and not numbers.is_empty(cell)):
                self._take_total(name, part, column, row)

    def _is_number(self, column: Column, cell: Any) -> bool:
        return column.value(cell, self._joined.sign) is not None

    def _own_cells(self, part: PhaseTable, column: Column) -> dict[str, Any]:
        """Those of the phases that are filled. Beside a total of PM, any words only stand for "not measured"."""
        cells = part.cells(column)
        if column.is_of(_PM) and any(self._is_number(column, part.cell(row, column)) for row in part.totals):
            return {phase: cell for phase, cell in cells.items() if numbers.is_number(cell)}
        return {phase: cell for phase, cell in cells.items() if isinstance(cell, Fault) or not numbers.is_empty(cell)}

    def _take_phase(self, name: str, part: PhaseTable, column: Column, phase: str) -> None:
        place = part.table.place(part.rows[phase], column.index)
        value = self._number(column, part.cell(part.rows[phase], column), f"the {title(phase)} phase ({place})")
        if name == "distance_km":
            self._distances[phase] = value
        if column.unit and column.unit.whole_phase:
            if not self._distances.get(phase):
                raise Unreadable(f"“{column.header}” is for a whole phase, but {title(phase)} has no distance.")
            value, place = value / self._distances[phase], f"{place}, divided by the distance"
        self.result.phases[phase][name], self.result.cells[f"{phase}.{name}"] = float(value), place

    def _take_total(self, name: str, part: PhaseTable, column: Column, row: int) -> None:
        place, result = part.table.place(row, column.index), self.result
        value = float(self._number(column, part.cell(row, column), f"the total ({place})"))
        first_place = result.cells.setdefault(f"{TOTAL}.{name}", place)
        if name == _PM:
            if result.pm_mg_km not in (None, value):
                raise Unreadable(f"PM stands twice for the whole cycle: {first_place} and {place}.")
            result.pm_mg_km = value
        self.totals.setdefault(name, []).append(value)

    def _number(self, column: Column, cell: Any, where: str) -> Fraction:
        sign, shown = self._joined.sign, f"“{str(cell)[:40]}”"
        value, written = column.value(cell, sign), column.number(cell, sign)
        if cell == UNCALCULATED:
            fault = f"it is {cell}"
        elif value is None or written is None:
            fault = f"{shown} is not a number"
        elif numbers.is_mark(written):
            fault = f"{shown} is a mark for a lost value"
        elif value < 0 and not any(map(column.is_of, _SIGNED)):
            fault = f"{shown} is negative"
        else:
            return value
        raise Unreadable(f"“{column.header}” of {where}: {fault}.")


def _out_of_order(phases: Mapping[str, Mapping[str, float]]) -> list[str]:
    """In each WLTC the High phase is the longer one, so rows that are only numbered may be in another order."""
    low, high = (phases.get(name, {}).get("distance_km") for name in ("low", "high"))
    if low and high and low > high:
        return [f"The Low phase has {low:g} km and the High phase only {high:g} km. Check which row is which phase."]
    return []


def _sum_batteries(result: Results, voltages_v: Sequence[float]) -> None:
    """Each battery counts at its own nominal voltage, and the sum is given as charge at that of the first."""
    for phase, values in result.phases.items():
        names = [name for name in _CHARGES if name in values]
        if len(names) < 2 or len(names) > len(voltages_v):
            continue
        energy, terms = Fraction(0), []
        for volts, name in zip(voltages_v, names, strict=False):
            charge = values.pop(name)
            energy += exact(volts) * exact(charge)
            terms.append(f"{plain(volts)} V × {plain(charge)} Ah ({result.cells[f'{phase}.{name}']})")
        values["reess_charge_ah"] = round(float(energy / exact(voltages_v[0])), 6)
        result.cells[f"{phase}.reess_charge_ah"] = f"({' + '.join(terms)}) / {plain(voltages_v[0])} V"
