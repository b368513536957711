"""One test of a chargeable hybrid in conditions A and B. R83 (Annex 14) and R101 (Annexes 8 and 9) both read it."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from calc.derivation import DECLARED, MEASURED, Figure, Figures, Log
from calc.exact import exact, plain
from calc.law import in_force
from calc.law.r101_01 import R101Edition
from calc.quantities import FuelDensity
from calc.r83.readings import R83Readings, WholeCycle, summed
from calc.schema import Model, Path, Problem, absent, choice, flag, number, refuse, report
from calc.texts import R101

OPTIONS = {"single": "One cycle, weighted by the electric range", "repeated": "Repeated cycles, by the OVC range"}
SWITCHES = {
    "none": "No mode switch",
    "electric_hybrid": "Pure electric and hybrid",
    "fuel_hybrid": "Pure fuel consuming and hybrid",
    "electric_fuel_hybrid": "Pure electric, pure fuel consuming and hybrid",
    "hybrid_modes": "Several hybrid modes",
}
# The switch in conditions A and B: R83 Table A14/1, and R101 Annex 8, 4.1.3.
POSITIONS = {
    "electric_hybrid": ("hybrid", "hybrid"),
    "fuel_hybrid": ("hybrid", "fuel consuming"),
    "electric_fuel_hybrid": ("hybrid", "fuel consuming"),
    "hybrid_modes": ("the most electric hybrid mode", "the most fuel consuming mode"),
}
CONDITIONS = {"condition_a": "Condition A", "condition_b": "Condition B"}
RANGES = {"electric_range_km": "Electric range", "ovc_range_km": "OVC range"}
_MAINS = "From the mains. R101, Annex 8"
ElectricRange = Annotated[float, number("Electric range", "km", "R101, Annex 9, 4.2.", ge=0, le=5000)]
OvcRange = Annotated[float, number("OVC range", "km", "R101, Annex 9, 4.2.2.2.", ge=0, le=5000)]
E1 = Annotated[float, number("Recharge after condition A, e1", "Wh", f"{_MAINS}, 3.2.4 and 4.2.5.", ge=0, le=1e6)]
E2 = Annotated[float, number("Recharge after condition B, e2", "Wh", f"{_MAINS}, 3.3.3 and 4.3.3.", ge=0, le=1e6)]
E3 = Annotated[
    float, number("Recharge after the discharge that follows, e3", "Wh", f"{_MAINS}, 3.3.5 and 4.3.5.", ge=0, le=1e6)
]
_NEDC_KM = 11.007
_CAPACITY = "Repeated cycles end when the next discharges at most 3 % of it. R101, Annex 8, 3.2.3.2.2."
_ROWS = (
    "In place of the fields below: one row for each whole cycle, with A or B as its condition. "
    "Leave out the cycle that only confirms the minimum state of charge."
)
_CONFIRMING = "It confirms the minimum state of charge. Negative on discharge. R101, Annex 8, 3.2.3.2.2 and 4.2.4.2.2."


class _Place(Model):
    condition: Annotated[Literal["a", "b"], choice("Condition", {"a": "Condition A", "b": "Condition B"})]
    cycle: Annotated[int, number("Cycle", "", "Counted from 1 in each condition.", ge=1, le=50)] | None = None


class CycleRow(WholeCycle, _Place):  # The columns of the last base come first.
    """One whole cycle of condition A or B."""


class Cycle(NamedTuple):
    """`path` is where it stands in its test."""

    path: Path
    readings: R83Readings


class OvcReadings(Model):
    """The cycles stand in `rows`, or in `condition_a` and `condition_b`."""

    rows: Annotated[list[CycleRow], Field(title="Table of cycles", description=_ROWS, max_length=51)] | None = None
    condition_a: Annotated[
        list[R83Readings],
        Field(title="Condition A: the cycles that count", description="Fully charged.", max_length=50),
    ] = []
    condition_b: Annotated[R83Readings | None, Field(title="Condition B: minimum state of charge")] = None
    confirming_charge_ah: (
        Annotated[float, number("Charge balance of the cycle after condition A", "Ah", _CONFIRMING, ge=-1000, le=1000)]
        | None
    ) = None
    fuel_density_kg_l: FuelDensity | None = None
    electric_range_km: ElectricRange | None = None
    ovc_range_km: OvcRange | None = None
    e1_wh: E1 | None = None
    e2_wh: E2 | None = None
    e3_wh: E3 | None = None

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        if not self.rows:
            report(absent(name) for name in CONDITIONS if not getattr(self, name))
        elif self.condition_a or self.condition_b:
            report([Problem(("rows",), "Give the cycles in this table or one by one, not both.")])
        else:
            report(_out_of_order(self.rows))
        why = f"The test's fuel has {plain(self.fuel_density_kg_l or 0)} kg/l. Leave this empty."
        report(
            Problem((*path, "fuel_density_kg_l"), why)
            for path, cycle in (*self.a, self.b)
            if self.fuel_density_kg_l not in (None, cycle.fuel_density_kg_l)
        )
        return self

    @property
    def a(self) -> list[Cycle]:
        return self._cycles("a", {("condition_a", n): cycle for n, cycle in enumerate(self.condition_a)})

    @property
    def b(self) -> Cycle:
        return self._cycles("b", {("condition_b",): self.condition_b} if self.condition_b else {})[0]

    def _cycles(self, condition: str, one_by_one: Mapping[Path, R83Readings]) -> list[Cycle]:
        """A cycle without a fuel density has that of its test."""
        found = one_by_one or {
            ("rows", n): R83Readings(**row.model_dump(exclude={"condition", "cycle"}))
            for n, row in enumerate(self.rows or ())
            if row.condition == condition
        }
        return [
            Cycle(path, x.model_copy(update={"fuel_density_kg_l": x.fuel_density_kg_l or self.fuel_density_kg_l}))
            for path, x in found.items()
        ]


def _out_of_order(rows: Sequence[CycleRow]) -> list[Problem]:
    conditions = [row.condition for row in rows]
    if "a" not in conditions or conditions.count("b") != 1:
        return [Problem(("rows",), "Give one row for each whole cycle of condition A, and one row for condition B.")]
    return [
        Problem(("rows", n, "cycle"), f"Must be {due}: the cycles of each condition stand in their order, from 1.")
        for n, row in enumerate(rows)
        if row.cycle not in (None, due := conditions[: n + 1].count(row.condition))
    ]


class OvcCycles(NamedTuple):
    a: list[dict[str, Figure]]
    b: dict[str, Figure]
    ranges: dict[str, Figure]


class OvcSetup(Model):
    option: Annotated[
        Literal["single", "repeated"], choice("Condition A", OPTIONS, "R101, Annex 8, 3.2.3.2 and 4.2.4.2.")
    ] = "single"
    mode_switch: Annotated[
        Literal["none", "electric_hybrid", "fuel_hybrid", "electric_fuel_hybrid", "hybrid_modes"],
        choice("Operating mode switch", SWITCHES, "Its positions. R83, Table A14/1."),
    ] = "none"
    pure_electric: Annotated[
        bool, flag("Condition A in pure electric mode", "R83, Annex 14, 3.2.2.1; R101, Annex 8, 4.2.1.")
    ] = False
    battery_capacity_ah: (
        Annotated[float, number("Nominal battery capacity", "Ah", _CAPACITY, ge=0.1, le=1e4)] | None
    ) = None

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.pure_electric and (self.mode_switch in ("none", "fuel_hybrid") or self.option == "repeated"):
            report([Problem(("pure_electric",), "This takes a switch with that mode, and the option of one cycle.")])
        return self

    @property
    def range_name(self) -> str:
        return "ovc_range_km" if self.option == "repeated" else "electric_range_km"

    @property
    def switch_notes(self) -> list[str]:
        if self.mode_switch == "none":
            return []
        a, b = POSITIONS[self.mode_switch]
        return [f"Switch position: {'pure electric' if self.pure_electric else a} in condition A, {b} in condition B."]

    def problems(self, tests: Sequence[OvcReadings], lacking: Callable[[R83Readings], list[Problem]]) -> list[Problem]:
        found = [x.under("tests", n) for n, test in enumerate(tests) for x in self._problems(test, lacking)]
        if tests and self.option == "repeated" and self.battery_capacity_ah is None:
            found.append(absent("battery_capacity_ah"))
        return found

    def _problems(self, test: OvcReadings, lacking: Callable[[R83Readings], list[Problem]]) -> list[Problem]:
        found = [problem.under(*test.b.path) for problem in lacking(test.b.readings)]
        for path, cycle in test.a:
            own = _not_electric(cycle) if self.pure_electric else lacking(cycle)
            if self.option == "repeated":
                own += [x for x in cycle.lacks(["distance_km", "reess_charge_ah"], "lpg") if x not in own]
            found += [problem.under(*path) for problem in own]
        if self.option == "repeated":
            return found + ([absent("confirming_charge_ah")] if test.confirming_charge_ah is None else [])
        if len(test.a) > 1:
            found.append(Problem(test.a[1].path, "Condition A has one cycle, unless repeated cycles are chosen."))
        if test.electric_range_km is None:
            found.append(absent("electric_range_km"))
        elif self.pure_electric and test.electric_range_km <= _NEDC_KM:
            found.append(Problem(("electric_range_km",), "Pure electric mode takes a range of more than one cycle."))
        return found

    def cycles(self, log: Log, index: int, test: OvcReadings, fuel: str | None) -> OvcCycles:
        """The ranges are rounded. Without one of its own, the OVC range is the distance to the minimum charge."""
        a = [x.readings.figures(cycle_log(log, n), fuel).combined for n, x in enumerate(test.a, 1)]
        b = test.b.readings.figures(log.within("condition_b", "condition B"), fuel).combined
        ranges = {
            name: log.given(f"{name}.measured", f"{label}, measured", "km", value, MEASURED)
            for name, label in RANGES.items()
            if (value := getattr(test, name)) is not None
        }
        if self.option == "repeated":
            count = self._minimum_charge(log, index, test, a)
            if "ovc_range_km" not in ranges:
                own = log.within("to_minimum", "to the minimum charge")
                ranges["ovc_range_km"] = summed(own, "distance_km", a[:count], R101("Annex 9, 4.2.2.2.4"))
        clause = R101("Annex 9, 4.2.2.1.5 and 4.2.2.2.4")
        return OvcCycles(a, b, {name: log.rounded(name, RANGES[name], x, 0, clause) for name, x in ranges.items()})

    def _minimum_charge(self, log: Log, index: int, test: OvcReadings, cycles: Sequence[Figures]) -> int:
        capacity = log.given("capacity_ah", "Nominal battery capacity", "Ah", self.battery_capacity_ah or 0, DECLARED)
        edition = in_force(R101Edition)
        discharge = edition.minimum_charge_discharge_pct
        share, clause = exact(discharge.value) / 100, edition.clause(discharge)
        value, label = -share * capacity, "Lowest balance at the minimum charge"
        least = log.step("least_ah", label, "Ah", value, f"−{plain(share)} × C", clause, C=capacity)
        balances = [cycle["reess_charge_ah"] for cycle in cycles]
        label = "Charge balance of the cycle after condition A"
        confirming = log.given("confirming_ah", label, "Ah", test.confirming_charge_ah or 0, MEASURED)
        count = next((n for n, q in enumerate([*balances[1:], confirming], 1) if q >= least), None)
        if count is None:
            why = f"The minimum state of charge is not reached: that takes a balance of at least {plain(least)} Ah."
            refuse("tests", index, "confirming_charge_ah", message=why)
        for n, (before, extra) in enumerate(pairwise(balances[count - 1 :]), count):
            if extra <= before:
                why = f"The minimum charge came in cycle {count}. A later one counts only if it discharges less."
                refuse("tests", index, *test.a[n].path, message=why)
        inputs = {"Q_next": [*balances, confirming][count], "Q_min": least}
        log.step(
            "minimum_cycle", "Cycle of the minimum charge", "", count, "first N with Q_next ≥ Q_min", clause, **inputs
        )
        return count


def _not_electric(cycle: R83Readings) -> list[Problem]:
    why = "In pure electric mode, give only the distance and the charge balance."
    allowed = ("distance_km", "reess_charge_ah", "fuel_density_kg_l")
    foreign = [Problem((name,), why) for name in cycle.given() if name not in allowed]
    return foreign or cycle.lacks(["distance_km"], None)


def cycle_log(log: Log, count: int) -> Log:
    return log.within(f"condition_a.cycle{count}", f"condition A, cycle {count}")


def weighted(log: Log, key: str, label: str, a: Figure, b: Figure, distance: Figure, clause: str) -> Figure:
    """25 km is the assumed distance between two recharges."""
    value, formula = (distance * a + 25 * b) / (distance + 25), "(D × M_A + 25 × M_B) / (D + 25)"
    return log.step(key, label, b.unit, value, formula, clause, D=distance, M_A=a, M_B=b)
