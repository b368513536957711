"""Vehicles that use a reagent: the requirements of Appendix 6, point by point."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc._stated import within
from calc.checks import Check, State, checked
from calc.derivation import DECLARED, MEASURED, RULE_SET, Figure, Figures, Log
from calc.exact import exact, plain
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.r83 import assessment as common
from calc.r83.assessment import Assessment, bounded, point
from calc.schema import Model, absent, choice, number, report
from calc.texts import R83
from calc.verdict import Comparison, Criterion, Stage, compare, log_of_test

_MONITORING = {"reagent": "Quality and consumption of the reagent", "nox_sensors": "NOx sensors"}
_INDUCEMENTS = {
    "countdown": "No restart after a countdown",
    "no_start_after_refuelling": "No start after refuelling",
    "fuel_lockout": "Fuel lockout",
    "performance_restriction": "Performance restriction",
}
_REPLACED_BY_SENSORS = (
    *("quality_detected", "quality_inducement_km", "consumption_readable", "consumption_history_km", "level_and_flow"),
    *("deviation_pct", "deviation_period_min", "deviation_inducement_km"),
    *("interruption_detected", "interruption_inducement_km"),
)
# The numbers whose bound depends on the vehicle.
_RELATIVE: dict[str, tuple[Comparison, str]] = {
    "nox_mg_km": ("≤", "6.2"),
    "inducement_range_km": ("≥", "8.2"),
    "countdown_km": ("≤", "8.3.1 and 8.3.4"),
}
_WEIGHT: dict[State, int] = {"not_recorded": 0, "met": 1, "not_met": 2}


class ReagentReadings(Model):
    """A later set of readings may answer the points that an earlier one left open."""

    indicator: (
        Annotated[bool, point("A dashboard indicator shows a low and an empty tank", "Appendix 6, 2.1")] | None
    ) = None
    visual_warning: Annotated[bool, point("A visual warning covers level and quality", "Appendix 6, 3.1")] | None = None
    warning_escalates: (
        Annotated[bool, point("The warning grows, and stays on until a refill", "Appendix 6, 3.2")] | None
    ) = None
    distinct_message: (
        Annotated[bool, point("The message is clear, and not that of OBD or maintenance", "Appendix 6, 3.3")] | None
    ) = None
    continuous_warning: (
        Annotated[bool, point("The warning is continuous before the inducement", "Appendix 6, 3.4")] | None
    ) = None
    warning_range_km: (
        Annotated[float, bounded("Range left at the first warning", "km", R83Edition.reagent_warning_range_km)] | None
    ) = None
    quality_detected: (
        Annotated[bool, point("A wrong reagent is detected and warned of", "Appendix 6, 4.1 and 4.2")] | None
    ) = None
    quality_inducement_km: (
        Annotated[
            float, bounded("Wrong reagent: warning to inducement", "km", R83Edition.reagent_quality_inducement_km)
        ]
        | None
    ) = None
    consumption_readable: (
        Annotated[bool, point("Actual and demanded consumption can be read out", "Appendix 6, 5.1 and 5.2")] | None
    ) = None
    consumption_history_km: (
        Annotated[float, bounded("Distance that those data cover", "km", R83Edition.reagent_consumption_history_km)]
        | None
    ) = None
    level_and_flow: Annotated[bool, point("Level and flow of the reagent are monitored", "Appendix 6, 5.3")] | None = (
        None
    )
    deviation_pct: (
        Annotated[
            float, bounded("Deviation of consumption above which it warns", "%", R83Edition.reagent_deviation_pct)
        ]
        | None
    ) = None
    deviation_period_min: (
        Annotated[float, bounded("Period over which it is found", "min", R83Edition.reagent_deviation_period_min)]
        | None
    ) = None
    deviation_inducement_km: (
        Annotated[float, bounded("Deviation: warning to inducement", "km", R83Edition.reagent_deviation_inducement_km)]
        | None
    ) = None
    interruption_detected: (
        Annotated[bool, point("An interruption of dosing is warned of", "Appendix 6, 5.5")] | None
    ) = None
    interruption_inducement_km: (
        Annotated[
            float, bounded("Interruption: warning to inducement", "km", R83Edition.reagent_interruption_inducement_km)
        ]
        | None
    ) = None
    sensors_trigger: (
        Annotated[bool, point("Excess NOx brings the warning and the inducement", "Appendix 6, 6.2")] | None
    ) = None
    record_kept: (
        Annotated[bool, point("Reason and distance are stored, readable and not erasable", "Appendix 6, 7.1")] | None
    ) = None
    dosing_under_obd: Annotated[bool, point("Faults of the dosing system come under OBD", "Appendix 6, 7.2")] | None = (
        None
    )
    no_empty_running: Annotated[bool, point("The vehicle cannot run with an empty tank", "Appendix 6, 8.1")] | None = (
        None
    )
    failures_induce: (
        Annotated[bool, point("Failures start the inducement, and are stored", "Appendix 6, 8.2")] | None
    ) = None
    approach_works: (
        Annotated[bool, point("The chosen inducement works as its paragraph describes", "Appendix 6, 8.3")] | None
    ) = None
    stops_when_empty: (
        Annotated[bool, point("No restart once the tank is empty", "Appendix 6, 8.3.1 and 8.3.4")] | None
    ) = None
    restricted_speed_kmh: (
        Annotated[
            float,
            bounded("Speed shortly before restarts are prevented", "km/h", R83Edition.reagent_restricted_speed_kmh),
        ]
        | None
    ) = None
    refill_range_km: (
        Annotated[
            float, bounded("Least refill that ends the inducement, as range", "km", R83Edition.reagent_refill_range_km)
        ]
        | None
    ) = None
    validation_km: (
        Annotated[float, bounded("Distance allowed to validate a repair", "km", R83Edition.reagent_validation_km)]
        | None
    ) = None
    reactivates: Annotated[bool, point("The inducement returns if the fault persists", "Appendix 6, 8.4")] | None = None
    countdown_shown: (
        Annotated[bool, point("Restarts or distance left, and how to restart, are shown", "Appendix 6, 8.5")] | None
    ) = None
    ends_with_cause: (
        Annotated[bool, point("The inducement ends when its cause ends, and only then", "Appendix 6, 8.6")] | None
    ) = None
    described: Annotated[bool, point("The authority has a full description", "Appendix 6, 8.7")] | None = None
    demonstrated: Annotated[bool, point("Warning and inducement were demonstrated", "Appendix 6, 8.8")] | None = None
    owners_informed: (
        Annotated[bool, point("Owners are told that the vehicle may not start", "Appendix 6, 9.1")] | None
    ) = None
    use_explained: Annotated[bool, point("The instructions cover use and maintenance", "Appendix 6, 9.2")] | None = None
    refill_explained: (
        Annotated[bool, point("They cover refilling and the likely consumption", "Appendix 6, 9.3")] | None
    ) = None
    duty_stated: Annotated[bool, point("They say that the right reagent is mandatory", "Appendix 6, 9.4")] | None = None
    offence_stated: (
        Annotated[bool, point("They say that driving without it may be an offence", "Appendix 6, 9.5")] | None
    ) = None
    systems_explained: (
        Annotated[bool, point("They explain the warning and the inducement", "Appendix 6, 9.6")] | None
    ) = None
    all_conditions: (
        Annotated[bool, point("Emission control works in all ambient conditions", "Appendix 6, 10")] | None
    ) = None
    unfrozen_days: (
        Annotated[
            float,
            bounded("Parked half full at −15 °C without freezing through", "days", R83Edition.reagent_unfrozen_days),
        ]
        | None
    ) = None
    thaw_min: (
        Annotated[float, bounded("Frozen reagent is available at −15 °C after", "min", R83Edition.reagent_thaw_min)]
        | None
    ) = None
    nox_mg_km: (
        Annotated[
            float, number("NOx in the demonstration of the sensors", "mg/km", "R83, Appendix 6, 6.2.", ge=0, le=1e7)
        ]
        | None
    ) = None
    record_days: (
        Annotated[float, number("The record is kept for", "days", "R83, Appendix 6, 7.1.", ge=0, le=1e7)] | None
    ) = None
    record_km: Annotated[float, number("Or is kept for", "km", "R83, Appendix 6, 7.1.", ge=0, le=1e7)] | None = None
    accuracy_days: (
        Annotated[float, number("The record is dated to within", "days", "R83, Appendix 6, 7.1.", ge=0, le=1e7)] | None
    ) = None
    accuracy_km: (
        Annotated[float, number("Or is dated to within", "km", "R83, Appendix 6, 7.1.", ge=0, le=1e7)] | None
    ) = None
    inducement_range_km: (
        Annotated[
            float,
            number("Reagent left when the inducement starts, as range", "km", "R83, Appendix 6, 8.2.", ge=0, le=1e7),
        ]
        | None
    ) = None
    countdown_km: (
        Annotated[
            float, number("From the inducement to no restart", "km", "R83, Appendix 6, 8.3.1 and 8.3.4.", ge=0, le=1e7)
        ]
        | None
    ) = None


class ReagentInput(Model):
    monitoring: Annotated[Literal["reagent", "nox_sensors"], choice("Monitoring", _MONITORING, "R83, Appendix 6, 6.1.")]
    inducement: Annotated[
        Literal["countdown", "no_start_after_refuelling", "fuel_lockout", "performance_restriction"],
        choice("Inducement", _INDUCEMENTS, "R83, Appendix 6, 8.3."),
    ]
    fuel_range_km: Annotated[
        float, number("Average range on a full tank", "km", "R83, Appendix 6, 8.2.", ge=10, le=5000)
    ]
    nox_threshold_mg_km: (
        Annotated[float, number("OBD threshold for NOx", "mg/km", "R83, Annex 11, 3.3.2.", gt=0, le=5000)] | None
    ) = None
    tests: Annotated[list[ReagentReadings], Field(min_length=1, max_length=20)]

    @model_validator(mode="after")
    def _threshold_for_sensors(self) -> Self:
        if self.monitoring == "nox_sensors" and self.nox_threshold_mg_km is None:
            report([absent("nox_threshold_mg_km", message="Required with NOx sensors.")])
        return self

    @property
    def not_applicable(self) -> list[str]:
        names = ["sensors_trigger", "nox_mg_km"] if self.monitoring == "reagent" else list(_REPLACED_BY_SENSORS)
        if self.inducement != "performance_restriction":
            names.append("restricted_speed_kmh")
        if self.inducement not in ("countdown", "performance_restriction"):
            names += ["stops_when_empty", "countdown_km"]
        return names


def calculate(data: ReagentInput) -> Assessment:
    log, stages = Log(), []
    bounds = _bounds(log, data)
    merged: dict[str, Check] = {}
    for count, test in enumerate(data.tests, 1):
        own = log_of_test(log, count)
        checks, criteria = _relative(own, test, bounds)
        criteria += common.numeric_criteria(own, test, data.not_applicable)
        stages.append(Stage(title=f"Test {count}: numeric conditions", clause=R83("Appendix 6"), criteria=criteria))
        for name, check in (common.answers(test, data.not_applicable) | checks | _record(test)).items():
            merged[name] = max(merged.get(name, check), check, key=lambda each: _WEIGHT[each.state])
        failed, unknown = (common.labels(merged.values(), state) for state in ("not_met", "not_recorded"))
        if failed or not unknown:
            break
    outcome, sentence = common.conclusion(failed, common.to_answer(unknown))
    return Assessment(
        outcome=outcome,
        tests_used=len(stages),
        next_step=sentence,
        stages=stages,
        checks=list(merged.values()),
        notes=common.later_tests(len(stages), len(data.tests)),
        derivation=log.steps,
    )


def _bounds(log: Log, data: ReagentInput) -> dict[str, Figure]:
    tank = log.given("fuel_range_km", "Range on a full tank", "km", data.fuel_range_km, DECLARED)
    bounds = {"inducement_range_km": tank, "countdown_km": tank}
    if data.nox_threshold_mg_km:
        threshold = log.given("nox_threshold", "OBD threshold for NOx", "mg/km", data.nox_threshold_mg_km, RULE_SET)
        edition = in_force(R83Edition)
        margin = edition.reagent_nox_above_threshold_pct
        label, factor = f"Threshold + {margin.value} %", 1 + exact(margin.value) / 100
        value, formula, clause = factor * threshold, f"{plain(factor)} × T", edition.clause(margin)
        bounds["nox_mg_km"] = log.step("nox_most", label, "mg/km", value, formula, clause, T=threshold)
    return {name: bound for name, bound in bounds.items() if name not in data.not_applicable}


def _relative(log: Log, test: ReagentReadings, bounds: Figures) -> tuple[dict[str, Check], list[Criterion]]:
    checks, criteria = {}, []
    for name, bound in bounds.items():
        (comparison, paragraph), value = _RELATIVE[name], getattr(test, name)
        label, clause = common.fields_of(ReagentReadings)[name]["title"], R83(f"Appendix 6, {paragraph}")
        least, most = (float(bound), None) if comparison == "≥" else (None, float(bound))
        checks[name] = checked(label, value, bound.unit, clause, least, most)
        if value is not None:
            figure = log.given(name, label, bound.unit, value, MEASURED)
            criteria.append(compare(log, name, figure, comparison, bound, "limit", clause, label))
    return checks, criteria


def _record(test: ReagentReadings) -> dict[str, Check]:
    """Either the days or the distance must hold."""
    edition = in_force(R83Edition)
    kept, dated = "The record is kept long enough", "The record is dated closely enough"
    pairs = {
        "record": (
            within(kept, test.record_days, "days", edition, edition.reagent_record_kept_days),
            within(kept, test.record_km, "km", edition, edition.reagent_record_kept_km),
        ),
        "accuracy": (
            within(dated, test.accuracy_days, "days", edition, edition.reagent_record_accuracy_days),
            within(dated, test.accuracy_km, "km", edition, edition.reagent_record_accuracy_km),
        ),
    }
    return {
        name: min(pair, key=lambda each: ("met", "not_met", "not_recorded").index(each.state)).model_copy(
            update={"limit": " or ".join(each.limit for each in pair)}
        )
        for name, pair in pairs.items()
    }
