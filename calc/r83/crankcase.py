"""Type III: no crankcase gas may reach the atmosphere (5.3.3, Annex 6)."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calc._stated import within
from calc.checks import Check, confirmed
from calc.derivation import MEASURED, Log, numbered
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.r83 import assessment as common
from calc.r83.assessment import Assessment, point
from calc.schema import Model, absent, flag, grid, number, report
from calc.texts import R83
from calc.verdict import Stage, compare, listed, log_of_test

_CONDITIONS = {"idle": "Idling", "road_load": "50 km/h at the Type I load", "high_load": "50 km/h at 1.7 × that load"}
_PRESSURE, _BAG = R83("Annex 6, 5.3"), R83("Annex 6, 6.4")


class Condition(Model):
    crankcase_kpa: Annotated[
        float, number("Crankcase less atmospheric pressure", "kPa", "R83, Annex 6, 5.3.", ge=-50, le=50)
    ]
    speed_kmh: Annotated[float, number("Vehicle speed", "km/h", "R83, Annex 6, 3.2.", ge=0, le=200)] | None = None
    manifold_kpa: (
        Annotated[float, number("Intake manifold pressure", "kPa", "R83, Annex 6, 5.4.", ge=0, le=500)] | None
    ) = None
    bag_inflated: Annotated[bool, flag("The bag inflated visibly", "Additional method. R83, Annex 6, 6.4.")] | None = (
        None
    )
    bag_open_min: Annotated[float, number("Bag open for", "min", "R83, Annex 6, 6.3.", ge=0, le=600)] | None = None


class Conditions(Model):
    idle: Annotated[Condition, Field(title=_CONDITIONS["idle"])]
    road_load: Annotated[Condition, Field(title=_CONDITIONS["road_load"])]
    high_load: Annotated[Condition | None, Field(title=_CONDITIONS["high_load"])] = None


class CrankcaseReadings(Model):
    conditions: Annotated[Conditions, grid("Conditions of operation", "columns")]
    brake_set: Annotated[bool, point("Brake set as each condition asks", "Annex 6, 3.2")] | None = None
    apertures_as_found: (
        Annotated[bool, point("Apertures left as found, or closed for the modified method", "Annex 6, 5.1 and 6.5")]
        | None
    ) = None


class CrankcaseInput(Model):
    hybrid: Annotated[bool, flag("Hybrid electric vehicle", "It needs no third condition. R83, Annex 14, 5.2.")] = False
    additional_test_requested: Annotated[
        bool, flag("The manufacturer asks for the additional method", "R83, Annex 6, 5.7.")
    ] = False
    tests: Annotated[list[CrankcaseReadings], Field(min_length=1, max_length=10)]

    @model_validator(mode="after")
    def _every_condition(self) -> Self:
        lacking = [index for index, test in enumerate(self.tests) if not (self.hybrid or test.conditions.high_load)]
        report(absent("tests", index, "conditions", "high_load") for index in lacking)
        return self


def calculate(data: CrankcaseInput) -> Assessment:
    log = Log()
    validity = [common.validity_of(count, _conditions(test, data.hybrid)) for count, test in enumerate(data.tests, 1)]
    used = common.first_valid(validity)
    if used is None:
        return Assessment(**common.repeat(validity))
    own, limit = log_of_test(log, used), log.given("limit", "Atmospheric pressure, as zero", "kPa", 0, _PRESSURE)
    pressures = {
        name: own.given(name, f"{_CONDITIONS[name]}, crankcase pressure", "kPa", each.crankcase_kpa, MEASURED)
        for name, each in data.tests[used - 1].conditions.given().items()
    }
    criteria = [
        compare(own, name, value, "≤", limit, "atmospheric pressure", _PRESSURE, f"{_CONDITIONS[name]}, pressure")
        for name, value in pressures.items()
    ]
    terms = numbered("p", list(pressures.values()))
    highest, formula = max(terms.values()), f"max({', '.join(terms)})"
    log.step("final.crankcase_kpa", "Highest crankcase pressure", "kPa", highest, formula, _PRESSURE, **terms)
    stages = [Stage(title="Pressure in the crankcase", clause=_PRESSURE, criteria=criteria)]
    failed, still_open, checks = common.unmet(stages), [], []
    if failed and data.additional_test_requested:
        # The bags may come with a later test, because the request follows the first result.
        for each in validity[used - 1 :]:
            if each.valid:
                used, checks = each.test, _bags(data.tests[each.test - 1])
                if common.labels(checks, "not_met") or not common.labels(checks, "not_recorded"):
                    break
        failed = common.labels(checks, "not_met")
        if unknown := common.labels(checks, "not_recorded"):
            used, still_open = used if failed else len(validity), [f"Run the additional method: {listed(unknown)}."]
    outcome, sentence = common.conclusion(failed, still_open)
    if failed and not data.additional_test_requested:
        sentence += " The manufacturer may ask for the additional method."
    return Assessment(
        outcome=outcome,
        next_step=sentence,
        stages=stages,
        checks=checks,
        derivation=log.steps,
        **common.with_validity(validity, used),
    )


def _conditions(test: CrankcaseReadings, hybrid: bool) -> list[Check]:
    edition = in_force(R83Edition)
    checks = list(common.answers(test).values())
    for name, each in test.conditions.given().items():
        if name != "idle" and not hybrid:  # A hybrid may need another steady speed.
            checks.append(
                within(f"{_CONDITIONS[name]}, speed", each.speed_kmh, "km/h", edition, edition.type_3_speed_kmh)
            )
        if each.bag_inflated is False:
            label = f"{_CONDITIONS[name]}, bag open"
            checks.append(within(label, each.bag_open_min, "min", edition, edition.type_3_bag_open_min))
    return checks


def _bags(test: CrankcaseReadings) -> list[Check]:
    flat = {
        name: None if each.bag_inflated is None else not each.bag_inflated
        for name, each in test.conditions.given().items()
    }
    return [confirmed(f"{_CONDITIONS[name]}, the bag stays flat", value, "Yes", _BAG) for name, value in flat.items()]
