"""Conformity of production for CO₂ (R101, 9.3). Only its formulas and the ends of its tables are confirmed."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.conformity.lognormal import KnownDeviation, UnknownDeviation
from calc.conformity.pollutants import WITHDRAWAL
from calc.conformity.result import Conformity, Logged
from calc.conformity.sequence import Plan, judge, log_of_vehicle
from calc.derivation import DECLARED, MEASURED, Figure, Log
from calc.law import in_force
from calc.law.r101_01 import R101Edition
from calc.schema import Model, Problem, flag, number, report
from calc.texts import R101
from calc.verdict import cite

_CO2, _CLAUSE = "co2_g_km", R101("9.3")
_UNCONFIRMED = "Parts of this procedure are not confirmed against the text of R101: see the manual."
Deviation = Annotated[
    float, number("Production standard deviation", "", "Of the logarithms, if accepted.", ge=1e-6, le=10)
]
RunInCo2 = Annotated[
    float, number("CO₂ of the first vehicle after its run-in", "g/km", "Paragraph 9.3.", ge=1, le=5000)
]


class Co2Terms(Model):
    approved_co2_g_km: Annotated[float, number("Type approval value of CO₂", "g/km", ge=1, le=5000)]
    log_standard_deviation: Deviation | None = None
    ki: Annotated[float, number("Ki", "", "From the approval, for periodic regeneration.", ge=0.01, le=100)] = 1
    ki_offset_g_km: Annotated[float, number("Additive Ki", "g/km", "In place of the factor.", ge=-100, le=1000)] = 0
    run_in_co2_g_km: RunInCo2 | None = None
    fixed_evolution: Annotated[bool, flag("Use the fixed evolution coefficient of 0.92", "Unconfirmed.")] = False

    @model_validator(mode="after")
    def _one_coefficient(self) -> Self:
        if self.fixed_evolution and self.run_in_co2_g_km:
            report([Problem(("fixed_evolution",), "Use the fixed coefficient or a measured one, not both.")])
        if self.ki_offset_g_km and self.ki != 1:
            report([Problem(("ki_offset_g_km",), "Give a factor or an offset, not both.")])
        return self


class Co2Readings(Model):
    co2_g_km: Annotated[float, number("CO₂", "g/km", "At 0 km if an evolution coefficient is used.", ge=1, le=5000)]


class Co2Input(Co2Terms):
    vehicles: Annotated[list[Co2Readings], Field(title="Vehicles", max_length=100)] = []


class _Table2(UnknownDeviation):
    pass_numbers = (-0.80380, *UnknownDeviation.pass_numbers[1:])


def calculate(data: Co2Input) -> Conformity:
    log = Log()
    approved = log.within("approved", "Approved").quantity(_CO2, data.approved_co2_g_km, DECLARED)
    logs = [log_of_vehicle(log, index) for index in range(1, len(data.vehicles) + 1)]
    measured = [
        inner.within("measured", "measured").quantity(_CO2, vehicle.co2_g_km, MEASURED)
        for inner, vehicle in zip(logs, data.vehicles, strict=True)
    ]
    ki, k = log.given("ki", "Ki", "", data.ki, DECLARED), _evolution(log, data, measured)
    if additive := bool(data.ki_offset_g_km):
        ki = log.given("ki_offset", "Additive Ki", "g/km", data.ki_offset_g_km, DECLARED)
    formula = "(M + Ki) × k" if additive else "M × Ki × k"
    values = [
        inner.step(
            _CO2, "CO₂", each.unit, (each + ki if additive else each * ki) * k, formula, _CLAUSE, M=each, Ki=ki, k=k
        )
        for inner, each in zip(logs, measured, strict=True)
    ]
    plan: Plan
    if data.log_standard_deviation:
        plan = KnownDeviation(log, _CO2, values, R101("9.3, Table 1"), approved, data.log_standard_deviation)
    else:
        plan = _Table2(log, _CO2, values, R101("9.3, Table 2"), approved)
    vehicles = [Logged(number=index, values={_CO2: cite(value)}) for index, value in enumerate(values, 1)]
    return judge(log, [plan], vehicles, WITHDRAWAL, [_UNCONFIRMED])


def _evolution(log: Log, data: Co2Terms, measured: list[Figure]) -> Figure:
    label = "Evolution coefficient"
    if data.run_in_co2_g_km and measured:
        late = log.within("run_in", "Run-in").quantity(_CO2, data.run_in_co2_g_km, MEASURED)
        return log.step("evolution", label, "", late / measured[0], "X / Z", _CLAUSE, X=late, Z=measured[0])
    edition = in_force(R101Edition)
    fixed = edition.fixed_evolution_coefficient
    return log.given("evolution", label, "", fixed.value if data.fixed_evolution else 1, edition.clause(fixed))
