"""The results of each phase: masses or bag readings, from one table or from several that share the phases."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from approvals.intake import facts, numbers, totals, vocabulary
from approvals.intake.cells import Fault
from approvals.intake.channels import FURTHER_CHARGES, PERCENT, RESULTS
from approvals.intake.columns import Column
from approvals.intake.grid import Unreadable
from approvals.intake.phase_tables import PhaseTable, of_one_test
from approvals.intake.phases import TOTAL, WLTC, title
from approvals.intake.reading import Reading
from approvals.intake.regions import is_value
from calc.exact import decimals_of, exact, plain

__all__ = ["TOTAL", "WLTC", "Results", "of", "read"]

_BAG = [channel.name for channel in RESULTS if channel.name.startswith("bag.")]
_GASES = ("co2_g_km", "co_mg_km", "thc_mg_km", "nmhc_mg_km", "nox_mg_km")
_FURTHER = [each.name for each in FURTHER_CHARGES]
_SIGNED = ("reess_charge_ah", "reess_energy_wh", "cell_temperature_c", *_FURTHER)
# No vehicle gives so few particles a kilometre, and no test cell is so dry.
_FEWEST_PARTICLES, _LEAST_HUMIDITY_PCT = 10_000, 1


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
        joined = _Joined(reading, of_one_test(reading, phases))
        used = joined.settled(needed, len(voltages_v))
        result = joined.values(used, needed)
        reading.doubts += totals.contradictions(joined.totals(used), result.phases, used, weights)
        _sum_batteries(result, voltages_v)
        result.stated = facts.of(reading, joined.sign if joined.is_text else None)
        result.vins, result.doubts, result.ignored = result.stated.vins, reading.doubts, reading.unused
    return result


class _Joined:
    """The columns of all the tables that are read, as if they were one."""

    def __init__(self, reading: Reading, parts: Sequence[PhaseTable]) -> None:
        self._reading, self._phases = reading, parts[0].expected
        self._columns = [column for part in parts for column in part.columns]
        self._parts = {column.place: part for part in parts for column in part.columns}
        known = [
            (each, cell) for each in self._columns if each.unit for cell in self._parts[each.place].all_cells(each)
        ]
        self.sign = reading.decimal_sign(known)
        self.is_text = any(isinstance(cell, str) and numbers.is_number(cell) for _, cell in known)

    def _cells(self, column: Column) -> dict[str, Any]:
        return self._parts[column.place].cells(column)

    def _filled(self, column: Column) -> bool:
        return any(
            (is_value(cell) and not numbers.is_empty(cell)) or re.search(r"\d", cell)
            for cell in self._parts[column.place].all_cells(column)
        )

    def settled(self, needed: Collection[str], batteries: int) -> dict[str, Column]:
        # Only one form counts, so the other's columns, such as a pressure beside masses, need not be understood.
        named = {each.channel.name for each in self._columns if each.channel and self._filled(each)}
        has_masses = any(
            x.channel and x.channel.name == _GASES[0] and x.unit and self._filled(x) for x in self._columns
        )
        bags = named.issuperset(_BAG) or (not has_masses and any(name.startswith("bag.sample") for name in named))
        if bags:
            needed = [*(name for name in needed if name not in _GASES), "distance_km", *_BAG]
        channels = [each for each in RESULTS if each.name not in (_GASES if bags else _BAG)]
        if "reess_charge_ah" in named:
            needed = [*needed, *_FURTHER[: max(0, batteries - 1)]]
        for column in self._columns:
            if self._filled(column) and (question := self._doubt_about(column, batteries, bags)):
                self._reading.ask(column, question)
        used = self._reading.settle(self._columns, needed, channels, self._filled, self._among)
        if "distance_km" not in used and (whole := [x for x in used.values() if x.unit and x.unit.whole_phase]):
            raise Unreadable(f"“{whole[0].header}” is for a whole phase, so the file needs each phase's distance too.")
        return used

    def _doubt_about(self, column: Column, batteries: int, bags: bool) -> str:
        """What its heading says is checked against what is possible, and against its table's notes."""
        name = column.channel.name if column.channel and column.unit else ""
        if name in _FURTHER[max(0, batteries - 1) :]:
            return f"“{column.header}” is of a further battery, but no nominal voltage is declared for it."
        values = [x for cell in self._cells(column).values() if (x := column.value(cell, self.sign))]
        if column.told or not values:
            return ""
        if name == "pn_per_km" and max(values) < _FEWEST_PARTICLES:
            return f"“{column.header}” has {float(max(values)):g}, too few for PN. It may count in a power of ten."
        if bags and name.endswith("humidity_pct") and column.unit is PERCENT and max(values) <= _LEAST_HUMIDITY_PCT:
            return f"In “{column.header}”, {float(max(values)):g} could be per cent or a fraction."
        notes = self._parts[column.place].table.notes
        if name == "co2_g_km" and (note := next(filter(vocabulary.is_worked_on, notes), None)):
            return f"“{column.header}” must be as measured, but its table says “{note[:80]}”."
        return ""

    def _among(self, rivals: Sequence[Column]) -> Column | None:
        """The finest of columns that say the same, each within its own rounding."""
        first = next(each for each in rivals if each.unit)
        if any(self._cells(each).keys() != self._cells(first).keys() for each in rivals):
            return None
        if all(self._cells(each) == self._cells(first) and each.unit in (None, first.unit) for each in rivals):
            return first
        distance = next((x for x in self._columns if x.unit and x.channel and x.channel.name == "distance_km"), None)
        spans = [self._spans(each, distance) for each in rivals]
        if not all(spans) or not all(
            max(x for x, _ in each) <= min(y for _, y in each) for each in zip(*spans, strict=True)
        ):
            return None
        widths = [sum(high - low for low, high in each) for each in spans]
        return rivals[widths.index(min(widths))]

    def _spans(self, column: Column, distance: Column | None) -> list[tuple[Fraction, Fraction]]:
        """Between which values each phase's result lies, as the column has rounded it."""
        written = [column.number(cell, self.sign) for cell in self._cells(column).values()]
        known = [each for each in written if each is not None]
        if column.unit is None or len(known) < len(written):
            return []
        large = (
            min(len(str(int(each))) - len(str(int(each)).rstrip("0")) for each in known) if min(known) > 10**6 else 0
        )
        half = Fraction(10**large, 2 * 10 ** max(map(decimals_of, known))) * abs(column.factor)
        spans = [(each * column.factor - half, each * column.factor + half) for each in known]
        if not column.unit.whole_phase:
            return spans
        lengths = self._spans(distance, None) if distance else []
        if len(lengths) != len(spans) or min(lengths)[0] <= 0:
            return []
        return [
            (low / longest, high / shortest) for (low, high), (shortest, longest) in zip(spans, lengths, strict=True)
        ]

    def values(self, used: Mapping[str, Column], needed: Collection[str]) -> Results:
        result, lengths = Results({phase: {} for phase in self._phases}), dict[str, Fraction]()
        for name, column in used.items():
            part, cells = self._parts[column.place], self._cells(column)
            part.check(column)
            if name not in needed and self._is_of_the_whole(result, name, column):
                continue
            for phase, cell in cells.items():
                place = part.table.place(part.rows[phase], column.index)
                value = self._number(column, cell, f"the {title(phase)} phase ({place})")
                if name == "distance_km":
                    lengths[phase] = value
                if column.unit and column.unit.whole_phase:
                    if not lengths[phase]:
                        raise Unreadable(f"“{column.header}” is for a whole phase, but {title(phase)} has no distance.")
                    value, place = value / lengths[phase], f"{place}, divided by the distance"
                result.phases[phase][name], result.cells[f"{phase}.{name}"] = float(value), place
        for name, value, place in self.totals(used):
            if name == "pm_mg_km" and result.pm_mg_km not in (None, float(value)):
                raise Unreadable(f"PM stands twice for the whole cycle: {result.cells['total.pm_mg_km']} and {place}.")
            result.cells.setdefault(f"{TOTAL}.{name}", place)
            result.pm_mg_km = float(value) if name == "pm_mg_km" else result.pm_mg_km
        return result

    def _is_of_the_whole(self, result: Results, name: str, column: Column) -> bool:
        """Whether the phases have no values of their own. PM has one filter, so it may stand once beside them all."""
        part, cells = self._parts[column.place], self._cells(column)
        has_total = any(column.value(part.table.cell(row, column.index), self.sign) is not None for row in part.totals)
        own = {
            phase: cell
            for phase, cell in cells.items()
            if not numbers.is_empty(cell) and not (has_total and name == "pm_mg_km" and not numbers.is_number(cell))
        }
        if name == "pm_mg_km" and list(own) == [min(part.rows, key=part.rows.__getitem__)] and len(cells) > 1:
            ((phase, cell),) = own.items()
            place = result.cells["total.pm_mg_km"] = part.table.place(part.rows[phase], column.index)
            result.pm_mg_km = float(self._number(column, cell, f"the whole cycle ({place})"))
            return True
        if name == "cell_temperature_c" and len(own) < len(cells):
            self._reading.unused.append(column.header)
            return True
        return not own

    def _number(self, column: Column, cell: Any, where: str) -> Fraction:
        value, written = column.value(cell, self.sign), column.number(cell, self.sign)
        if value is None or written is None:
            fault = (
                f"it is {cell}" if isinstance(cell, Fault) and " " in cell else f"“{str(cell)[:40]}” is not a number"
            )
        elif numbers.is_mark(written):
            fault = f"“{str(cell)[:40]}” is a mark for a lost value"
        elif value < 0 and column.channel and column.channel.name not in _SIGNED:
            fault = f"“{str(cell)[:40]}” is negative"
        else:
            return value
        raise Unreadable(f"“{column.header}” of {where}: {fault}.")

    def totals(self, used: Mapping[str, Column]) -> list[tuple[str, Fraction, str]]:
        """Each value for the whole cycle, with its quantity and its place."""
        found = []
        for name, column in used.items():
            part = self._parts[column.place]
            for row in part.totals:
                cell, place = part.table.cell(row, column.index), part.table.place(row, column.index)
                if not numbers.is_empty(cell) and (name == "pm_mg_km" or column.value(cell, self.sign) is not None):
                    found.append((name, self._number(column, cell, f"the total ({place})"), place))
        return found


def _sum_batteries(result: Results, voltages_v: Sequence[float]) -> None:
    """Each battery counts at its own nominal voltage, and the sum is given as charge at that of the first."""
    for phase, values in result.phases.items():
        if len(names := [name for name in ("reess_charge_ah", *_FURTHER) if name in values]) > 1:
            terms = [
                (volts, values.pop(name), result.cells[f"{phase}.{name}"])
                for volts, name in zip(voltages_v, names, strict=False)
            ]
            energy = sum(exact(volts) * exact(charge) for volts, charge, _ in terms)
            values["reess_charge_ah"] = round(float(energy / exact(voltages_v[0])), 6)
            summed = " + ".join(f"{plain(volts)} V × {plain(charge)} Ah ({place})" for volts, charge, place in terms)
            result.cells[f"{phase}.reess_charge_ah"] = f"({summed}) / {plain(voltages_v[0])} V"
