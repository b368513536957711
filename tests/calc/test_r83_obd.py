"""R83 Annex 11 and Appendix 6, on both sides of each bound."""

import pytest

from calc.r83.assessment import fields_of
from calc.r83.obd_design import Design
from calc.r83.reagent import ReagentReadings
from calc.schema import Refused
from tests.calc.test_verdicts import run


def all_yes(model):
    return {name: True for name, field in fields_of(model).items() if field["type"] == "boolean"}


DESIGN = all_yes(Design) | {"disabled_below_fuel_pct": 20, "cycles_to_extinguish": 3, "cycles_to_erase": 40}
SHOWN = {"mi_activated": True, "code_stored": True, "preconditioning_cycles": 2, "cycles_to_mi": 3}
MASSES = {"co_mg_km": 900, "nmhc_mg_km": 100, "nox_mg_km": 80, "pm_mg_km": 3}
PETROL = ("catalyst", "misfire", "oxygen_sensor", "purge_control")


def obd(first=(), modes=PETROL, **terms):
    tests = [{"failure": mode, **SHOWN, **(MASSES if mode != "purge_control" else {})} for mode in modes]
    tests[0] |= dict(first)
    vehicle = {"table": "final", "vehicle_class": "M", "ignition": "positive", "direct_injection": True}
    return {**vehicle, "design": DESIGN, "tests": tests, **terms}


@pytest.mark.parametrize(
    ("table", "name", "ignition", "expected"),
    [
        ("final", "M", "positive", [1900, 170, 90, 12]),
        ("final", "N1_II", "compression", [2200, 320, 180, 12]),
        ("preliminary", "N1_III", "positive", [4300, 270, 210, 30]),
        ("preliminary", "N1_I", "compression", [1750, 290, 180, 25]),
        ("interim", "N2", "compression", [2800, 400, 375, 50]),
    ],
)
def test_thresholds(table, name, ignition, expected):
    result = run("r83/obd", **obd(table=table, vehicle_class=name, ignition=ignition, tests=[]))
    assert list(result.thresholds.values()) == expected


@pytest.mark.parametrize(
    ("data", "outcome"),
    [
        (obd(), "complete"),
        (obd({"nmhc_mg_km": 204}), "complete"),
        (obd({"nmhc_mg_km": 204.1}), "another_test"),
        (obd({"pm_mg_km": 15}), "another_test"),
        (obd({"pm_mg_km": 15}, direct_injection=False), "complete"),
        (obd({"nmhc_mg_km": 170, "mi_activated": False}), "another_test"),
        (obd({"nmhc_mg_km": 170.1, "mi_activated": False}), "rejected"),
        (obd({"nmhc_mg_km": 500, "mi_activated": False}), "rejected"),
        (obd({"nox_mg_km": 90.1, "mi_activated": False}), "rejected"),
        (obd({"co_mg_km": 1901, "mi_activated": False}), "another_test"),
        (obd({"co_mg_km": 1901, "mi_activated": False}, PETROL[1:]), "rejected"),
        (obd({"co_mg_km": 1751, "mi_activated": False}, ["catalyst"], ignition="compression"), "rejected"),
        (obd({"mi_activated": False}, PETROL[::-1]), "rejected"),
        (obd({"code_stored": False}), "rejected"),
        (obd({"cycles_to_mi": 10}), "complete"),
        (obd({"cycles_to_mi": 10.1}), "rejected"),
        (obd({"preconditioning_cycles": 1}), "another_test"),
        (obd({"preconditioning_cycles": 3}), "another_test"),
        (obd({"preconditioning_cycles": 3, "strategy_justified": True}), "complete"),
        (obd(modes=PETROL[:3]), "another_test"),
        (obd(modes=PETROL[:3], has_purge_control=False), "complete"),
        (obd({"failure": "other", "in_place_of": "catalyst"}), "complete"),
        (obd(bi_fuel=True), "another_test"),
        (obd({"on_gas": True}, bi_fuel=True), "complete"),
        (obd(modes=["catalyst", "particulate_trap", "fuel_actuator", "other"], ignition="compression"), "complete"),
        (obd(modes=["catalyst", "fuel_actuator", "other"], ignition="compression"), "another_test"),
        (obd(design=DESIGN | {"indicator": None}), "another_test"),
        (obd(design=DESIGN | {"cycles_to_erase": 39}), "rejected"),
        (obd(design=DESIGN | {"cycles_to_extinguish": 2}), "rejected"),
        (obd(design=DESIGN | {"disabled_below_fuel_pct": 20.1}), "rejected"),
    ],
)
def test_demonstration(data, outcome):
    assert run("r83/obd", **data).outcome == outcome


@pytest.mark.parametrize(
    ("data", "field"),
    [
        (obd(table="interim"), "table"),
        (obd({"nox_mg_km": None}), "nox_mg_km"),
        (obd(ignition="compression"), "failure"),
    ],
)
def test_refusals(data, field):
    with pytest.raises(Refused, match=field):
        run("r83/obd", **data)


def deficiency(**change):
    sound = dict.fromkeys(("lacks_monitor", "lacks_reporting", "exceeds_thresholds"), False)
    return {"component": "Memory", "paragraph": "3.8.1", "period_months": 24, "accepted": True, **sound, **change}


@pytest.mark.parametrize(
    ("deficiencies", "outcome"),
    [
        ([deficiency()], "complete"),
        ([deficiency(paragraph="3.4")], "rejected"),
        ([deficiency(accepted=None)], "another_test"),
        ([deficiency(accepted=False)], "rejected"),
        ([deficiency(lacks_monitor=True)], "rejected"),
        ([deficiency(lacks_reporting=True)], "rejected"),
        ([deficiency(exceeds_thresholds=True)], "rejected"),
        ([deficiency(period_months=25)], "rejected"),
        ([deficiency(period_months=36, hardware_change=True)], "complete"),
        ([deficiency(period_months=37, hardware_change=True)], "rejected"),
        ([deficiency(), deficiency(paragraph="6.5.3.4")], "complete"),
        ([deficiency(), deficiency(paragraph="6.5.3.5")], "rejected"),
        ([deficiency(), deficiency(paragraph="6.5.3.5", retrospective=True)], "complete"),
        ([deficiency(component=name) for name in "ab"], "complete"),
        ([deficiency(component=name) for name in "abc"], "rejected"),
    ],
)
def test_deficiencies(deficiencies, outcome):
    assert run("r83/obd", **obd(design=DESIGN | {"cycles_to_erase": 30}, deficiencies=deficiencies)).outcome == outcome


LEAST = {"warning_range_km": 2400, "consumption_history_km": 2400, "refill_range_km": 2400, "unfrozen_days": 7}
LEAST |= {"record_days": 800, "inducement_range_km": 900}
MOST = {"deviation_pct": 50, "deviation_period_min": 30, "restricted_speed_kmh": 50, "validation_km": 50}
MOST |= {f"{name}_inducement_km": 50 for name in ("quality", "deviation", "interruption")}
MOST |= {"thaw_min": 20, "accuracy_days": 300, "countdown_km": 900}
ANSWERS = all_yes(ReagentReadings) | LEAST | MOST


def reagent(*tests, **terms):
    vehicle = {"monitoring": "reagent", "inducement": "performance_restriction", "fuel_range_km": 900}
    return {**vehicle, "tests": list(tests), **terms}


@pytest.mark.parametrize("name", [name for name in ANSWERS if name != "sensors_trigger"])
def test_each_reagent_point_counts_and_none_passes_unanswered(name):
    wrong = LEAST[name] - 0.1 if name in LEAST else MOST[name] + 0.1 if name in MOST else False
    outcomes = [run("r83/reagent", **reagent(ANSWERS | {name: x})).outcome for x in (ANSWERS[name], wrong, None)]
    assert outcomes == ["complete", "rejected", "another_test"]


SENSORS = {"monitoring": "nox_sensors", "nox_threshold_mg_km": 140}


@pytest.mark.parametrize(
    ("data", "outcome"),
    [
        (reagent(ANSWERS | {"nox_mg_km": 168, "deviation_pct": None}, **SENSORS), "complete"),
        (reagent(ANSWERS | {"nox_mg_km": 168.1}, **SENSORS), "rejected"),
        (reagent(ANSWERS | {"record_days": 1, "record_km": 30_000}), "complete"),
        (reagent(ANSWERS | {"record_days": 1, "record_km": 29_999}), "rejected"),
        (reagent(ANSWERS | {"countdown_km": None}, inducement="fuel_lockout"), "complete"),
        (reagent(ANSWERS | {"thaw_min": None}, {"thaw_min": 20}), "complete"),
        (reagent(ANSWERS | {"thaw_min": 21}, ANSWERS), "rejected"),
    ],
)
def test_reagent_options(data, outcome):
    assert run("r83/reagent", **data).outcome == outcome
