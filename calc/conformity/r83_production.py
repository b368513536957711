"""Conformity of production for the Type I and Type III tests (R83, 8.2, 8.3, Appendices 1 and 2)."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.adjustments import Adjuster, DeteriorationFactors, RegenerationFactors
from calc.checks import confirmed
from calc.conformity.lognormal import KnownDeviation, UnknownDeviation
from calc.conformity.pollutants import (
    NO_RESULT,
    WITHDRAWAL,
    AcceptedDeviations,
    AfterKi,
    Ki,
    Limits,
    lacking,
    limit_problems,
)
from calc.conformity.result import Conformity, Logged
from calc.conformity.sequence import Plan, conclude, log_of_vehicle, overall, run, sentence
from calc.derivation import DECLARED, Figure, Figures, Log
from calc.fuels import IGNITION_LABELS, Ignition
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.quantities import Pollutants, label_of
from calc.r83 import _deterioration
from calc.r83.ki import ki_problems
from calc.r83.limits import assigned
from calc.schema import Model, Problem, absent, choice, flag, grid, number, refuse, report
from calc.texts import R83
from calc.verdict import cite, named

_RUN_IN = R83("8.2.3.2")


class RunIn(Model):
    """The first vehicle after its run-in. Every vehicle, the first included, is logged with its results at 0 km."""

    distance_km: Annotated[float, number("Distance run in", "km", "Paragraph 8.2.3.2.", gt=0, le=1e6)]
    results: Annotated[Pollutants, Field(title="Results of the first vehicle after the run-in")]


class ProductionTerms(Model):
    limits: Limits
    log_standard_deviation: AcceptedDeviations | None = None
    ignition: Annotated[Ignition, choice("Engine", IGNITION_LABELS)] | None = None
    ki: Ki = RegenerationFactors()
    deterioration: Annotated[DeteriorationFactors, grid("Deterioration", "rows")] = DeteriorationFactors()
    assigned_deterioration: Annotated[bool, flag("Use the assigned deterioration factors", "Table 3.")] = False
    run_in: Annotated[RunIn, Field(title="Evolution coefficients")] | None = None
    type_3: Annotated[bool, flag("Type III test on every vehicle", "Paragraph 8.3.1.")] = False

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        problems = limit_problems(self.limits, self.log_standard_deviation) + ki_problems(self.ki)
        if self.assigned_deterioration and self.ignition != "positive":
            problems.append(Problem(("assigned_deterioration",), "Table 3 has factors only for positive ignition."))
        if self.assigned_deterioration and self.deterioration.given():
            problems.append(Problem(("deterioration",), "Give measured or assigned factors, not both."))
        if self.run_in:
            problems += lacking(self.limits, self.run_in.results, self.ki, "run_in", "results")
            problems += self.distance_problems(self.run_in.distance_km, "run_in", "distance_km")
        report(problems)
        return self

    def distance_problems(self, distance_km: float, *path: str | int) -> list[Problem]:
        if self.ignition is None:
            return [absent("ignition", message="The longest run-in depends on the engine (8.2.3.1).")]
        run_in = in_force(R83Edition).production_longest_run_in_km
        longest = run_in.value[self.ignition]
        return [Problem(path, f"Must be at most {longest} for this engine ({run_in.passage}).")] * (
            distance_km > longest
        )


class ProductionReadings(Pollutants):
    """The Type I results of one vehicle, before Ki and deterioration."""

    run_in_km: (
        Annotated[float, number("Distance run in", "km", "Only if this vehicle was run in (8.2.3.1).", ge=0, le=1e6)]
        | None
    ) = None
    type_3_passed: Annotated[bool, flag("Type III test passed", "Annex 6.")] | None = None


class ProductionInput(ProductionTerms):
    vehicles: Annotated[list[ProductionReadings], Field(title="Vehicles", max_length=100)] = []

    @model_validator(mode="after")
    def _complete(self) -> Self:
        problems = []
        for index, vehicle in enumerate(self.vehicles):
            problems += lacking(self.limits, vehicle, self.ki, "vehicles", index)
            if self.type_3 and vehicle.type_3_passed is None:
                problems.append(absent("vehicles", index, "type_3_passed", message=NO_RESULT))
            if vehicle.run_in_km and self.run_in:
                message = "With evolution coefficients, log the results at 0 km (8.2.3.2)."
                problems.append(Problem(("vehicles", index, "run_in_km"), message))
            elif vehicle.run_in_km:
                problems += self.distance_problems(vehicle.run_in_km, "vehicles", index, "run_in_km")
        report(dict.fromkeys(problems))
        return self


def calculate(data: ProductionInput) -> Conformity:
    log = Log()
    limits = log.within("limit", "Limit").quantities(data.limits.given(), R83("5.3.1.4, Table 1"))
    factors, source = _deterioration.deemed(data.deterioration), DECLARED
    if data.assigned_deterioration:
        factors, source = assigned(in_force(R83Edition)), R83("5.3.6.2, Table 3")
    values = _values(log, data, Adjuster(log, "deterioration", "deterioration", factors, source))
    plans = [_plan(log, data, name, [each[name] for each in values], limit) for name, limit in limits.items()]
    vehicles = [
        Logged(
            number=index,
            values={name: cite(value) for name, value in own.items()},
            checks=[confirmed("Type III test passed", vehicle.type_3_passed, "Yes", R83("8.3.1"))]
            * (vehicle.type_3_passed is not None),
        )
        for index, (vehicle, own) in enumerate(zip(data.vehicles, values, strict=True), 1)
    ]
    unfactored = [name for name in limits if name not in factors.given()]
    notes = [f"No deterioration was applied to {named(unfactored)}; see 8.2.2.1."] if unfactored else []
    notes += _deterioration.notes(data.deterioration)
    leaking = next((index for index, each in enumerate(data.vehicles, 1) if each.type_3_passed is False), None)
    used = run(plans, leaking or len(vehicles))
    if used == leaking:
        next_step = f"Vehicle {leaking} fails the Type III test. {WITHDRAWAL}"
        return conclude(log, plans, vehicles, used, "fail", next_step, notes)
    if leaking:
        notes.append(f"Vehicle {leaking} fails the Type III test, although it does not count.")
    return conclude(log, plans, vehicles, used, overall(plans), sentence(plans, used, WITHDRAWAL), notes)


def _plan(log: Log, data: ProductionTerms, name: str, values: list[Figure], limit: Figure) -> Plan:
    if deviation := getattr(data.log_standard_deviation, name, None):
        return KnownDeviation(log, name, values, R83("Appendix 1"), limit, deviation)
    return UnknownDeviation(log, name, values, R83("Appendix 2"), limit)


def _values(log: Log, data: ProductionInput, deterioration: Adjuster) -> list[Figures]:
    after_ki = AfterKi(log, data.limits, data.ki, R83("5.3.1.4; Annex 13"))
    logs = [log_of_vehicle(log, index) for index in range(1, len(data.vehicles) + 1)]
    values = [after_ki(inner, vehicle) for inner, vehicle in zip(logs, data.vehicles, strict=True)]
    if data.run_in and values:
        inner = log.within("run_in", "Run-in")
        for name, late in after_ki(inner, data.run_in.results).items():
            label, new = label_of(name), values[0][name]
            if not new:
                refuse("vehicles", 0, name, message="Must be more than 0 to give an evolution coefficient.")
            k = inner.step(name, f"{label}, evolution coefficient", "", late / new, "X / Z", _RUN_IN, X=late, Z=new)
            for own, each in zip(logs, values, strict=True):
                zero = each[name]
                each[name] = own.step(
                    f"run_in.{name}", f"{label}, as if run in", zero.unit, zero * k, "M × k", _RUN_IN, M=zero, k=k
                )
    return [
        {name: deterioration.apply(own, name, value, R83("8.2.2.1")) for name, value in each.items()}
        for own, each in zip(logs, values, strict=True)
    ]
