"""Conformity of production for evaporative emissions: leakage, venting and purge (R83, Annex 7, 7)."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calc._stated import within
from calc.checks import Check, confirmed
from calc.conformity.result import Conformity, Logged, unmet
from calc.conformity.sequence import Count, judge, log_of_vehicle
from calc.derivation import MEASURED, Log
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.schema import Model, Problem, absent, flag, number, report
from calc.texts import R83

_WATER = "mm H₂O"
_CLAUSE = R83("Annex 7, 7")
_INSTEAD = "In place of the readings, where the technical service accepted one"
_ALTERNATIVES = {
    "venting_otherwise": ("venting_pressure_mm_h2o", "venting_time_s"),
    "purge_otherwise": ("purge_flow_l_min",),
}


class EvaporativeTerms(Model):
    sample_size: Annotated[
        int, number("Vehicles in the sample", "", "The inspector's choice (Annex 7, 7.5.1).", ge=1, le=100)
    ]


class EvaporativeReadings(Model):
    leakage_pressure_mm_h2o: Annotated[
        float, number("Leakage: pressure applied", _WATER, "Annex 7, 7.2.2.", ge=0, le=5000)
    ]
    leakage_drop_mm_h2o: Annotated[
        float, number("Leakage: drop in 5 minutes", _WATER, "Annex 7, 7.2.4.", ge=0, le=5000)
    ]
    venting_pressure_mm_h2o: (
        Annotated[float, number("Venting: pressure applied", _WATER, "Annex 7, 7.3.2.", ge=0, le=5000)] | None
    ) = None
    venting_time_s: (
        Annotated[float, number("Venting: time to fall below 100 mm H₂O", "s", "Annex 7, 7.3.5.", ge=0, le=1e5)] | None
    ) = None
    purge_flow_l_min: Annotated[float, number("Purge: air flow", "l/min", "Annex 7, 7.4.4.", ge=0, le=1000)] | None = (
        None
    )
    venting_otherwise: (
        Annotated[bool, flag("Venting: passed by the alternative procedure", f"{_INSTEAD} (Annex 7, 7.3.6).")] | None
    ) = None
    purge_otherwise: (
        Annotated[bool, flag("Purge: passed by the alternative procedure", f"{_INSTEAD} (Annex 7, 7.4.4.3).")] | None
    ) = None

    @model_validator(mode="after")
    def _one_way_each(self) -> Self:
        problems = []
        for otherwise, names in _ALTERNATIVES.items():
            if getattr(self, otherwise) is None:
                problems += [absent(name) for name in names if getattr(self, name) is None]
            elif any(getattr(self, name) is not None for name in names):
                problems.append(Problem((otherwise,), "Give this or the readings, not both."))
        report(problems)
        return self


class EvaporativeInput(EvaporativeTerms):
    vehicles: Annotated[list[EvaporativeReadings], Field(title="Vehicles", max_length=200)] = []


def _checks(each: EvaporativeReadings) -> tuple[list[Check], list[Check]]:
    """The conditions of its tests, and their results."""
    edition = in_force(R83Edition)
    conditions = [
        within(
            "Leakage: pressure",
            each.leakage_pressure_mm_h2o,
            _WATER,
            edition,
            edition.production_leakage_pressure_mm_h2o,
        )
    ]
    results = [
        within("Leakage: drop", each.leakage_drop_mm_h2o, _WATER, edition, edition.production_leakage_drop_mm_h2o)
    ]
    if each.venting_otherwise is None:
        conditions.append(
            within(
                "Venting: pressure",
                each.venting_pressure_mm_h2o,
                _WATER,
                edition,
                edition.production_venting_pressure_mm_h2o,
            )
        )
        results.append(within("Venting: time", each.venting_time_s, "s", edition, edition.production_venting_time_s))
    else:
        results.append(confirmed("Venting: alternative", each.venting_otherwise, "Yes", R83("Annex 7, 7.3.6")))
    if each.purge_otherwise is None:
        results.append(
            within("Purge: air flow", each.purge_flow_l_min, "l/min", edition, edition.production_purge_flow_l_min)
        )
    else:
        results.append(confirmed("Purge: alternative", each.purge_otherwise, "Yes", R83("Annex 7, 7.4.4.3")))
    return conditions, results


def calculate(data: EvaporativeInput) -> Conformity:
    log, vehicles, values = Log(), [], []
    for index, each in enumerate(data.vehicles, 1):
        conditions, results = _checks(each)
        void, faults = unmet(conditions), unmet(results)
        vehicles.append(Logged(number=index, admissible=not void, reasons=void or faults, checks=conditions + results))
        if not void:
            inner = log_of_vehicle(log, index)
            values.append(inner.given("fails", "Fails one of the tests (1 if so)", "", int(bool(faults)), MEASURED))
    table = {size: (0 if size == data.sample_size else None, 1) for size in range(1, data.sample_size + 1)}
    plan = Count(log, "evaporative", values, _CLAUSE, table, "evaporative emission control")
    return judge(log, [plan], vehicles, "Conformity of production must be restored without delay (Annex 7, 7.6).")
