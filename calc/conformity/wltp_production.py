"""Conformity of production for the Type 1 test (R154, 8.2, Appendices 1 and 2)."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc.adjustments import Adjuster, DeteriorationFactors, RegenerationFactors
from calc.conformity.lognormal import KnownDeviation, UnknownDeviation
from calc.conformity.pollutants import (
    NO_RESULT,
    WITHDRAWAL,
    AcceptedDeviations,
    AfterKi,
    Limits,
    lacking,
    limit_problems,
)
from calc.conformity.result import Conformity, Logged
from calc.conformity.sequence import Plan, judge, log_of_vehicle
from calc.conformity.wltp_frequency import Level
from calc.conformity.wltp_plans import Criteria1A, Declared1A, Declared1B
from calc.derivation import DECLARED, MEASURED, Figure, Figures, Log
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.quantities import QUANTITIES, Pollutants, label_of
from calc.schema import Model, Problem, absent, choice, flag, grid, number, refuse, report
from calc.texts import R154
from calc.verdict import cite
from calc.wltp.single_test import AtctFactor

RUN_IN = {"none": "None", "assigned": "Assigned (8.2.4.3)", "derived": "Derived (Appendix 3)"}
_TABLE = R154("Appendix 1, Table App1/1")


def _factor(name: str) -> object:
    return number(label_of(name), ge=0.01, le=100)


class Factors(Model):
    co_mg_km: Annotated[float, _factor("co_mg_km")] | None = None
    thc_mg_km: Annotated[float, _factor("thc_mg_km")] | None = None
    nmhc_mg_km: Annotated[float, _factor("nmhc_mg_km")] | None = None
    nox_mg_km: Annotated[float, _factor("nox_mg_km")] | None = None
    thc_nox_mg_km: Annotated[float, _factor("thc_nox_mg_km")] | None = None
    pm_mg_km: Annotated[float, _factor("pm_mg_km")] | None = None
    pn_per_km: Annotated[float, _factor("pn_per_km")] | None = None
    co2_g_km: Annotated[float, _factor("co2_g_km")] | None = None
    fe_km_l: Annotated[float, _factor("fe_km_l")] | None = None
    ec_wh_km: Annotated[float, _factor("ec_wh_km")] | None = None


class Consumption(Model):
    co2_g_km: Annotated[float, number(*QUANTITIES["co2_g_km"], ge=0.1, le=5000)] | None = None
    fe_km_l: Annotated[float, number(*QUANTITIES["fe_km_l"], ge=0.1, le=1e5)] | None = None
    ec_wh_km: Annotated[float, number(*QUANTITIES["ec_wh_km"], ge=0.1, le=1e4)] | None = None


class History(Model):
    """Level 1B: what earlier evaluations of the family found for one quantity."""

    sigma: (
        Annotated[
            float,
            number(
                "σ of the first ten vehicles", "", "Required after the first year (Appendix 2, 3.3.2.3).", ge=0, le=1
            ),
        ]
        | None
    ) = None
    ratios: Annotated[
        list[Annotated[float, number("Result over declared value", ge=0.01, le=100)]],
        Field(title="Earlier vehicles of this year, in order", description="Appendix 2, 3.3.2.1.", max_length=1000),
    ] = []


class ApprovedFactors(Model):
    """With these, the vehicles' results are those of step 3 of Table A7/1."""

    atct_factor: AtctFactor = 1
    ki: Annotated[RegenerationFactors, grid("Ki", "rows")] = RegenerationFactors()
    deterioration: Annotated[DeteriorationFactors, grid("Deterioration", "rows")] = DeteriorationFactors()


class WltpTerms(Model):
    level: Level
    limits: Limits = Pollutants()
    factors: Annotated[ApprovedFactors, Field(title="Factors of the approval")] | None = None
    reference: Annotated[
        Consumption,
        Field(title="Reference values without interpolation", description="For every vehicle (Appendix 1, 3.3)."),
    ] = Consumption()
    fuel_checked: Annotated[bool, flag("Check CO₂ (1A) or fuel efficiency (1B)", "Table 8/1.")] = True
    electric_checked: Annotated[bool, flag("Check electric energy consumption", "Table 8/1.")] = False
    run_in: Annotated[
        Literal["none", "assigned", "derived"],
        choice("Run-in factors", RUN_IN, "For vehicles that are not run in (8.2.4)."),
    ] = "none"
    log_standard_deviation: AcceptedDeviations | None = None
    test_cell: Annotated[Factors, Field(title="Test cell correction factors", description="Level 1B (8.2.4.5).")] = (
        Factors()
    )
    fuel_history: Annotated[History, Field(title="Earlier fuel efficiency", description="Level 1B.")] = History()
    electric_history: Annotated[History, Field(title="Earlier consumption", description="Level 1B.")] = History()
    short_evaluation: Annotated[
        bool, flag("Decide at four vehicles", "Level 1B, above 7,500 vehicles a year (Appendix 2, 3.3.2.3).")
    ] = False

    @property
    def histories(self) -> dict[str, History]:
        """For each quantity that is judged against its declared value."""
        fuel = {"co2_g_km" if self.level == "1A" else "fe_km_l": self.fuel_history} if self.fuel_checked else {}
        return fuel | ({"ec_wh_km": self.electric_history} if self.electric_checked else {})

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        problems = []
        if self.limits.given() or self.fuel_checked or not self.electric_checked:
            problems += limit_problems(self.limits, self.log_standard_deviation)
        if self.level == "1A":
            of_1b = {
                "log_standard_deviation": self.log_standard_deviation and self.log_standard_deviation.given(),
                "test_cell": self.test_cell.given(),
                "fuel_history": self.fuel_history != History(),
                "electric_history": self.electric_history != History(),
                "short_evaluation": self.short_evaluation,
            }
            problems += [Problem((name,), "Belongs to Level 1B only.") for name, given in of_1b.items() if given]
        elif self.short_evaluation and not all(
            each.ratios and (each.sigma is not None or len(each.ratios) >= 10) for each in self.histories.values()
        ):
            problems.append(Problem(("short_evaluation",), "Needs an earlier evaluation in this year, and σ."))
        if self.factors and self.level == "1B":
            problems.append(Problem(("factors",), "Belongs to Level 1A only."))
        report(problems)
        return self


class WltpReadings(Consumption, Pollutants):
    """One vehicle without a run-in factor: at step 5 of Table A7/1, or at step 3 where the terms have `factors`."""

    declared: Annotated[
        Consumption, Field(title="Declared for this vehicle", description="The reference values of Appendix 1.")
    ] = Consumption()
    odometer_km: (
        Annotated[
            float,
            number(
                "Odometer at the start", "km", "The assigned run-in factor holds up to 80 km (8.2.4.3).", ge=0, le=1e6
            ),
        ]
        | None
    ) = None
    run_in_factors: Annotated[Factors, Field(title="Derived run-in factors", description="Appendix 3.")] = Factors()
    limits: Annotated[
        Pollutants,
        Field(title="Its own limits", description="Where its mass gives it others than those of the sample (6.3.10)."),
    ] = Pollutants()


class WltpInput(WltpTerms):
    vehicles: Annotated[list[WltpReadings], Field(title="Vehicles", max_length=100)] = []

    @model_validator(mode="after")
    def _complete(self) -> Self:
        problems: list[Problem] = []
        for index, each in enumerate(self.vehicles):
            path, names = ("vehicles", index), [*self.limits.given(), *self.histories]
            if self.factors:
                problems, names = problems + lacking(self.limits, each, self.factors.ki, *path), [*self.histories]
            problems += [absent(*path, name, message=NO_RESULT) for name in names if getattr(each, name) is None]
            common, own = self.reference.given(), each.declared.given()
            problems += [absent(*path, "declared", name) for name in self.histories if name not in {*common, *own}]
            problems += [
                Problem((*path, "declared", name), "The terms have one reference value for every vehicle.")
                for name in own
                if name in common
            ]
            if each.limits.given() and each.limits.given().keys() != self.limits.given().keys():
                problems.append(Problem((*path, "limits"), "Give a limit for just the pollutants of the sample."))
            elif each.limits.given():
                problems += [problem.under(*path) for problem in limit_problems(each.limits)]
            if self.run_in == "assigned" and each.odometer_km is None:
                problems.append(absent(*path, "odometer_km"))
            if bool(each.run_in_factors.given()) != (self.run_in == "derived"):
                message = "Give these if, and only if, the run-in factors are derived."
                problems.append(Problem((*path, "run_in_factors"), message, missing=self.run_in == "derived"))
        report(problems)
        return self


def calculate(data: WltpInput) -> Conformity:
    log = Log()
    limits = log.within("limit", "Limit").quantities(data.limits.given(), R154(f"6.3.10, Table {data.level}"))
    values = [
        _values(log_of_vehicle(log, index), data, each, _step_5(log, data, index, each), limits)
        for index, each in enumerate(data.vehicles, 1)
    ]
    plans = [_plan(log, data, name, [each[name] for each in values], limits) for name in [*limits, *data.histories]]
    vehicles = [
        Logged(number=index, values={name: cite(value) for name, value in each.items()})
        for index, each in enumerate(values, 1)
    ]
    most_km = in_force(WltpEdition).assigned_run_in_up_to_km.value
    notes = [
        f"Vehicle {index} had run more than {most_km} km, so it gets no assigned run-in factor."
        for index, each in enumerate(data.vehicles, 1)
        if data.run_in == "assigned" and (each.odometer_km or 0) > most_km
    ]
    return judge(log, plans, vehicles, WITHDRAWAL, notes)


def _step_5(root: Log, terms: WltpTerms, count: int, vehicle: WltpReadings) -> Figures:
    log, names, factors = log_of_vehicle(root, count), [*terms.limits.given(), *terms.histories], terms.factors
    measured = log.within("measured", "measured" if factors else "at step 5")
    if factors is None:
        return {name: measured.quantity(name, getattr(vehicle, name), MEASURED) for name in names}
    step_4, step_5, final = (
        R154("Annex B7, Table A7/1, step 4a"),
        R154("Annex B7, Table A7/1, step 5"),
        log.within("step5", "at step 5"),
    )
    ageing = Adjuster(root, "deterioration", "deterioration", factors.deterioration, DECLARED)
    after_ki = AfterKi(root, terms.limits, factors.ki, step_4)(log, vehicle)
    values = {name: ageing.apply(final, name, value, step_5) for name, value in after_ki.items()}
    values |= {name: measured.quantity(name, getattr(vehicle, name), MEASURED) for name in terms.histories}
    if (name := "co2_g_km") in values:
        x = Adjuster(root, "ki", "Ki", factors.ki, DECLARED).apply(
            log.within("with_ki", "with Ki"), name, values[name], step_4
        )
        fcf = root.given("atct_factor", "ATCT family correction factor", "", factors.atct_factor, DECLARED)
        values[name] = final.step(name, label_of(name), x.unit, x * fcf, "M × FCF", step_5, M=x, FCF=fcf)
        if values[name] <= 0:
            refuse("vehicles", count - 1, name, message="Must be more than 0 after Ki.")
    return values


def _values(log: Log, terms: WltpTerms, vehicle: WltpReadings, at_step_5: Figures, limits: Figures) -> Figures:
    law = in_force(WltpEdition)
    run_in, source = vehicle.run_in_factors.given(), DECLARED
    if terms.run_in == "assigned" and (vehicle.odometer_km or 0) <= law.assigned_run_in_up_to_km.value:
        run_in, source = dict(law.assigned_run_in_factors.value), law.clause(law.assigned_run_in_factors)
    values, declared = {}, {**terms.reference.given(), **vehicle.declared.given()}
    for name in [*terms.limits.given(), *terms.histories]:
        label = label_of(name)
        inputs = {"M": at_step_5[name]}
        if name in run_in:
            inputs["RI"] = log.given(f"run_in.{name}", f"{label}, run-in factor", "", run_in[name], source)
        if cell := getattr(terms.test_cell, name):
            inputs["C"] = log.given(f"test_cell.{name}", f"{label}, test cell correction", "", cell, DECLARED)
        product = inputs["M"] * inputs.get("RI", 1) * inputs.get("C", 1)
        values[name] = x = log.step(name, label, inputs["M"].unit, product, " × ".join(inputs), _TABLE, **inputs)
        if name in terms.histories:
            d = log.within("declared", "declared").quantity(name, declared[name], DECLARED)
            label, clause = f"{label} over its declared value", R154("Appendix 2, 3.2")
            values[name] = log.step(f"{name}.ratio", label, "", x / d, "x / D", clause, x=x, D=d)
        elif own := vehicle.limits.given().get(name):
            values[name] = _at_the_sample_s_limit(log, name, x, own, limits[name])
    return values


def _at_the_sample_s_limit(log: Log, name: str, result: Figure, own: float, limit: Figure) -> Figure:
    """Appendix 2 has one limit for a sample, so a vehicle with another counts by its share of its own."""
    clause = R154("6.3.10")
    of_vehicle = log.within("limit", "limit").quantity(name, own, clause)
    label, value = f"{label_of(name)}, scaled to the sample's limit", result * limit / of_vehicle
    return log.step(
        f"{name}.scaled", label, result.unit, value, "x × L / L_i", clause, x=result, L=limit, L_i=of_vehicle
    )


def _plan(log: Log, terms: WltpTerms, name: str, values: list[Figure], limits: Figures) -> Plan:
    if terms.level == "1A":
        if name in limits:
            return Criteria1A(log, name, values, limits[name])
        return Declared1A(log, name, values, R154("Appendix 2, 3.3.1"))
    if history := terms.histories.get(name):
        return Declared1B(log, name, values, history.ratios, history.sigma, terms.short_evaluation)
    if deviation := getattr(terms.log_standard_deviation, name, None):
        return KnownDeviation(log, name, values, R154("Appendix 2, 2.1.2, case A"), limits[name], deviation)
    return UnknownDeviation(log, name, values, R154("Appendix 2, 2.1.2, case B"), limits[name])
