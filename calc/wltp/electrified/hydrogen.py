"""The hydrogen that a fuel cell vehicle uses, and that its tanks hold: Annex 8, Appendix 7."""

from typing import Annotated, Literal

from pydantic import Field

from calc.derivation import DECLARED, MEASURED, Figure, Log
from calc.exact import exact, round_to
from calc.quantities import Distance
from calc.sampler import measured
from calc.schema import Model, Problem, absent, choice, number, refuse
from calc.wltp.compressibility import compressibility
from calc.wltp.electrified import periods
from calc.wltp.electrified.periods import CycleNumber, Driven, Energy, NominalEnergy, PhaseOrWhole
from calc.wltp.electrified.values import ANNEX_8, put

_METHODS = {"gravimetric": "Weighing the tank", "pressure": "Pressure, on approval", "flow": "Flow, on approval"}
_WEIGHED = "Of the tank outside the vehicle (Annex 8, Appendix 7, 2.2.6)."
_NEEDS = {
    "gravimetric": ("tank_before_kg", "tank_after_kg"),
    "pressure": ("pressure_before_mpa", "temperature_before_k", "pressure_after_mpa", "temperature_after_k"),
    "flow": ("hydrogen_g",),
}


def _pressure(title: str, hint: str = "Absolute (Annex 8, Appendix 7).") -> object:
    return number(title, "MPa", hint, ge=0.5, le=90)


def _temperature(title: str) -> object:
    return number(title, "K", "Of the gas (Annex 8, Appendix 7).", ge=233, le=353)


Volume = Annotated[
    float, number("Volume of the tanks", "m³", "Their total (Annex 8, Appendix 7, 3.3.1).", ge=0.001, le=10)
]


class HydrogenRow(Model):
    cycle: CycleNumber = 1
    phase: PhaseOrWhole
    distance_km: Distance
    reess_energy_wh: Energy
    tank_before_kg: Annotated[float, number("Tank mass before", "kg", _WEIGHED, ge=0, le=2000)] | None = None
    tank_after_kg: Annotated[float, number("Tank mass after", "kg", _WEIGHED, ge=0, le=2000)] | None = None
    pressure_before_mpa: Annotated[float, _pressure("Pressure before")] | None = None
    temperature_before_k: Annotated[float, _temperature("Temperature before")] | None = None
    pressure_after_mpa: Annotated[float, _pressure("Pressure after")] | None = None
    temperature_after_k: Annotated[float, _temperature("Temperature after")] | None = None
    hydrogen_g: (
        Annotated[float, number("Hydrogen", "g", "The integrated flow (Annex 8, Appendix 7, 1).", ge=0, le=1e4)] | None
    ) = None
    nominal_energy_wh: NominalEnergy | None = None


class HydrogenReadings(Model):
    method: Annotated[Literal["gravimetric", "pressure", "flow"], choice("Method", _METHODS, "Annex 8, Appendix 7.")]
    tank_volume_m3: Volume | None = None
    rows: Annotated[
        list[HydrogenRow],
        Field(
            title="Phases", description="A row for each phase, or for each whole cycle.", min_length=1, max_length=240
        ),
    ]

    def faults(self, phases: list[str], by_phase: bool = False) -> list[Problem]:
        order = phases if by_phase or self.rows[0].phase != "combined" else ["combined"]
        problems = periods.out_of_order([(row.cycle, row.phase) for row in self.rows], order)
        problems += [absent("tank_volume_m3")] * (self.method == "pressure" and self.tank_volume_m3 is None)
        for index, row in enumerate(self.rows):
            problems += [absent("rows", index, name) for name in _NEEDS[self.method] if getattr(row, name) is None]
            if self.method == "gravimetric" and (row.tank_after_kg or 0) > (row.tank_before_kg or float("inf")):
                problems.append(Problem(("rows", index, "tank_after_kg"), "Must not be more than the mass before."))
        return problems

    def cycles(self, log: Log) -> tuple[list[Driven], list[dict[str, Figure]]]:
        """The figures of each row with its consumption, and those of each whole cycle."""
        cycles: list[Driven] = [{} for _ in range(self.rows[-1].cycle)]
        for row in self.rows:
            own = periods.of_row(log, row.cycle, row.phase)
            cycles[row.cycle - 1][row.phase] = found = periods.entered(own, row)
            mass, distance = self._used(own, row), found["distance_km"]
            value = 100 * mass / distance
            found["fc_kg_100km"] = put(
                own, "fc_kg_100km", value, "m / d × 100", "Appendix 7, 2.2.6", m=mass, d=distance
            )
        wholes = [
            periods.joined(periods.of_cycle(log, n), x.values(), ["fc_kg_100km"]) for n, x in enumerate(cycles, 1)
        ]
        if any(whole["fc_kg_100km"] < 0 for whole in wholes):
            refuse(message="The tank holds more hydrogen after a cycle than before it. Check the readings.")
        return cycles, wholes

    def _used(self, log: Log, row: HydrogenRow) -> Figure:
        unused = [name for name in HydrogenRow.model_fields if name not in _NEEDS[self.method]]
        x = list(measured(log, row.model_copy(update=dict.fromkeys(unused))).values())
        if self.method == "flow":
            return put(log, "hydrogen_kg", x[0] / 1000, "m / 1000", "Appendix 7, 1", m=x[0])
        if self.method == "gravimetric":
            return put(log, "hydrogen_kg", x[0] - x[1], "g1 − g2", "Appendix 7, 2.2.6", g1=x[0], g2=x[1])
        volume = log.given("tank_volume_m3", "Volume of the tanks", "m³", self.tank_volume_m3 or 0, MEASURED)
        return _released(log, volume, (x[0], x[1]), (x[2], x[3]), "Appendix 7, 1 and 3.3.1")


class Tank(Model):
    volume_m3: Volume
    working_pressure_mpa: Annotated[float, _pressure("Nominal working pressure")]
    lower_limit_mpa: Annotated[
        float, _pressure("Lower limit pressure, as approved", "At which the vehicle stops (Annex 8, Appendix 7, 3.2).")
    ]

    def usable(self, log: Log) -> Figure:
        if round_to(self.lower_limit_mpa, 1) >= exact(self.working_pressure_mpa):
            refuse("tank", "lower_limit_mpa", message="Must be less than the nominal working pressure.")
        log, passage = log.within("usable", "Usable"), "Appendix 7, 3.3.1"
        volume = log.given("volume_m3", "Volume of the tanks", "m³", self.volume_m3, DECLARED)
        full = log.given("working_pressure_mpa", "Nominal working pressure", "MPa", self.working_pressure_mpa, DECLARED)
        stated = log.given("stated_mpa", "Lower limit pressure, as stated", "MPa", self.lower_limit_mpa, DECLARED)
        empty = log.rounded("lower_limit_mpa", "Lower limit pressure", stated, 1, ANNEX_8("Table A8/12, step 3"))
        temperature = log.given("temperature_k", "Reference temperature, 15 °C", "K", 288.15, ANNEX_8(passage))
        return _released(log, volume, (full, temperature), (empty, temperature), passage)


def _density(log: Log, pressure: Figure, temperature: Figure) -> Figure:
    factor = compressibility(log, "z", "Compressibility factor", pressure, temperature)
    state = {"p": pressure, "T": temperature}
    value = 1000 * pressure * exact(2.01588) / (exact(8.314472) * temperature * factor)
    formula = "1000 × p × 2.01588 / (8.314472 × T × Z)"
    return log.step("density", "Gas density", "kg/m³", value, formula, ANNEX_8("Appendix 7, 3.3.1"), Z=factor, **state)


def _released(log: Log, volume: Figure, start: tuple[Figure, Figure], end: tuple[Figure, Figure], at: str) -> Figure:
    before, after = _density(log.within("before", "before"), *start), _density(log.within("after", "after"), *end)
    return put(log, "hydrogen_kg", volume * (before - after), "V × (ρ1 − ρ2)", at, V=volume, ρ1=before, ρ2=after)
