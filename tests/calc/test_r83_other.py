"""R83 Types II, III, IV and VI. The expected values are worked out apart from the code."""

import numpy as np
import pytest

from calc.registry import PROCEDURES
from calc.schema import Refused
from tests.calc.test_verdicts import run

NORMAL = {"speed_rpm": 800, "co_pct": 0.1, "co2_pct": 14.9, "oil_c": 90}
HIGH = {"speed_rpm": 2500, "co_pct": 0.1, "co2_pct": 14.5, "o2_pct": 0.2, "hc_ppm": 50, "k1": 6, "oil_c": 95}


def idle(normal=(), high=(), test=(), **terms):
    readings = {"normal": NORMAL | dict(normal), "high": HIGH | dict(high), **dict(test)}
    return {"fuel": "petrol_e5", "declared_co_pct": 0.5, "tests": [readings], **terms}


def finals(result):
    return {step.name: step.value for step in result.derivation if step.name.startswith("final.")}


def same_on_the_form(name, data):
    result = run(name, **data)
    form, reduced = PROCEDURES[name].reduced(data, result.as_json())
    again = run(form.name, **reduced)
    assert finals(result)
    assert (again.outcome, finals(again)) == (result.outcome, pytest.approx(finals(result), rel=1e-14))
    return reduced


def test_lambda_by_brettschneider():
    # (14.75 + 0.4635708 × 14.6) / (1.4645 × 14.63)
    assert run("r83/type-2", **idle()).values["high_lambda"] == pytest.approx(1.0043172, abs=1e-7)


@pytest.mark.parametrize(
    ("co2", "terms", "expected"),
    [
        (11.8, {}, 0.25),
        (15.8, {}, 0.2),
        (13.3, {"fuel": "lpg"}, 0.2),
        (13.2, {"fuel": "lpg"}, 3 / 13.4),
        (11.3, {"fuel": "ng"}, 0.2),
        (11.2, {"fuel": "ng"}, 3 / 11.4),
        (11.8, {"four_stroke": False}, 0.2),
    ],
)
def test_co_is_corrected_only_below_the_fuels_sum(co2, terms, expected):
    result = run("r83/type-2", **idle({"co_pct": 0.2, "co2_pct": co2}, **terms))
    assert result.values["co_pct"] == pytest.approx(expected)


def setting(co, speed=1050):
    return {"other_settings": [{"speed_rpm": speed, "co_pct": co, "co2_pct": 15}]}


@pytest.mark.parametrize(
    ("data", "outcome"),
    [
        (idle({"co_pct": 0.24, "co2_pct": 11.76}), "complete"),
        (idle({"co_pct": 0.241, "co2_pct": 11.759}), "rejected"),
        (idle(declared_co_pct=0.1), "complete"),
        (idle(declared_co_pct=0.099), "rejected"),
        (idle(high={"co_pct": 0.2, "co2_pct": 14.8}), "complete"),
        (idle(high={"co_pct": 0.201, "co2_pct": 14.8}), "rejected"),
        # Without CO and HC, lambda is 1 + O2 / (1.4645 × CO2).
        (idle(high={"co_pct": 0, "hc_ppm": 0, "co2_pct": 10, "o2_pct": 0.43935}), "complete"),
        (idle(high={"co_pct": 0, "hc_ppm": 0, "co2_pct": 10, "o2_pct": 0.43936}), "rejected"),
        (idle(high={"hc_ppm": 900}), "complete"),
        (idle(high={"hc_ppm": 920}), "rejected"),
        (idle(high={"o2_pct": 3}, lambda_min=1.1, lambda_max=1.2), "complete"),
        (idle(high={"speed_rpm": 2000}), "complete"),
        (idle(high={"speed_rpm": 1999}), "another_test"),
        (idle(test={"ambient_c": 30.1}), "another_test"),
        (idle(test=setting(0.3), idle_speed_rpm=800), "complete"),
        (idle(test=setting(0.31), idle_speed_rpm=800), "rejected"),
    ],
)
def test_idle_verdicts(data, outcome):
    assert run("r83/type-2", **data).outcome == outcome


def test_a_later_test_does_not_undo_a_rejection():
    bad, good = idle({"co_pct": 1})["tests"], idle()["tests"]
    result = run("r83/type-2", **idle(tests=bad + good))
    assert (result.outcome, result.tests_used) == ("rejected", 1)


def crankcase(kpa, bags=(None, None, None), speed=50):
    each = [{"crankcase_kpa": x, "bag_inflated": bag} for x, bag in zip((-0.3, -0.1, kpa), bags, strict=True)]
    return {"conditions": {"idle": each[0], "road_load": each[1] | {"speed_kmh": speed}, "high_load": each[2]}}


@pytest.mark.parametrize(
    ("tests", "requested", "outcome"),
    [
        ([crankcase(0)], False, "complete"),
        ([crankcase(0, speed=52.1)], False, "another_test"),
        ([crankcase(0.01, [False] * 3)], False, "rejected"),
        ([crankcase(0.01, [False] * 3)], True, "complete"),
        ([crankcase(0.01, [False, False, None])], True, "another_test"),
        ([crankcase(0.01), crankcase(0.01, [False] * 3)], True, "complete"),
        ([crankcase(0.01, [False, True, None]), crankcase(0.01, [False] * 3)], True, "rejected"),
    ],
)
def test_crankcase(tests, requested, outcome):
    assert run("r83/type-3", tests=tests, additional_test_requested=requested).outcome == outcome


def test_only_a_hybrid_may_leave_out_the_third_condition():
    test = crankcase(0)
    del test["conditions"]["high_load"]
    assert run("r83/type-3", tests=[test], hybrid=True).outcome == "complete"
    with pytest.raises(Refused, match="high_load"):
        run("r83/type-3", tests=[test])


def shed(hot_ppm=30, day_ppm=29.3, **diurnal):
    def phase(ppm, kelvin):
        air = {"pressure_kpa": 100, "temperature_k": kelvin}
        return {"initial": {"hc_ppmc": 0, **air}, "final": {"hc_ppmc": ppm, **air}}

    return {"enclosure_volume_m3": 51.42, "hot_soak": phase(hot_ppm, 300), "diurnal": phase(day_ppm, 293) | diurnal}


def test_evaporative_masses():
    # 17.04 and 17.196, each × 50 × 10⁻⁴ × 10
    result = run("r83/evaporative", tests=[shed()])
    assert (result.hot_soak_g, result.diurnal_g, result.total_g) == (0.852, 0.8598, 1.7118)
    assert run("r83/evaporative", **shed(), vehicle_volume_m3=26.42).total_g == 0.8559


@pytest.mark.parametrize(("leaving", "outcome"), [(0.2881, "complete"), (0.2882, "rejected")])
def test_exactly_two_grams_fail(leaving, outcome):
    result = run("r83/evaporative", tests=[shed(hc_out_g=leaving)])
    assert (result.outcome, result.passed) == (outcome, outcome == "complete")


HOURS = "20 20.2 20.5 21.2 23.1 25.1 27.2 29.8 31.8 33.3 34.4 35 34.7 33.8 32 30 28.4 26.9 25.2 24 23 22 20.8 20.2 20"


@pytest.mark.parametrize(
    ("shift", "spike", "valid"), [(0.99, 0, True), (1.01, 0, False), (0, 2, True), (0, 2.1, False)]
)
def test_the_diurnal_profile(shift, spike, valid):
    values = np.interp(np.arange(1441) / 60, range(25), [float(x) for x in HOURS.split()]) + shift
    values[660] += spike
    assert run("r83/evaporative", tests=[shed(temperatures_c=values.tolist())]).passed is valid


def test_an_invalid_test_is_passed_over_and_named():
    result = run("r83/evaporative", tests=[shed() | {"conditions": {"hot_soak_min": 59.4}}, shed(hot_ppm=90)])
    assert (result.outcome, result.tests_used) == ("rejected", 2)
    assert "Test 1 does not count" in result.notes[0]


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("odometer_km", 3000, 2999),
        ("bag_delay_min", 20, 20.1),
        ("driven", True, False),
        ("analysers_checked", True, False),
    ],
)
def test_type_6_keeps_the_conditions_that_it_shares_with_type_1(name, good, bad):
    tests = [{"co_mg_km": 100, "thc_mg_km": 100, "conditions": {name: x}} for x in (bad, good)]
    assert [each.valid for each in run("r83/type-6", vehicle_class="M", tests=tests).validity] == [False, True]


def cold(values, ten=False):
    tests = [{"co_mg_km": value, "thc_mg_km": 100} for value in values]
    return {"vehicle_class": "M", "ten_tests_requested": ten, "tests": tests}


@pytest.mark.parametrize(
    ("values", "ten", "outcome", "used"),
    [
        ([10_500], False, "complete", 1),
        ([10_501], False, "another_test", 1),
        ([12_750, 12_750], False, "complete", 2),
        ([12_750, 12_751], False, "another_test", 2),
        ([16_500, 14_000, 14_499], False, "complete", 3),
        ([16_500, 14_000, 14_500], False, "rejected", 3),
        ([16_501], False, "rejected", 1),
        ([16_501], True, "another_test", 1),
        ([49_500], True, "rejected", 1),
        ([16_500, 16_500, 16_499], True, "another_test", 3),
        ([16_500] * 3 + [1] * 7, True, "rejected", 3),
        ([16_400] * 3 + [14_400] * 6, True, "another_test", 9),
        ([16_400] * 3 + [14_400] * 7, True, "rejected", 10),
        ([16_400] * 3 + [14_400] * 6 + [14_399, 99_000], True, "complete", 10),
    ],
)
def test_number_of_cold_tests(values, ten, outcome, used):
    result = run("r83/type-6", **cold(values, ten))
    assert (result.outcome, result.tests_used) == (outcome, used)


@pytest.mark.parametrize(
    ("name", "co", "thc"),
    [("N1_I", 10_500, 1260), ("N1_II", 16_800, 1890), ("N1_III", 21_000, 2240), ("N2", 21_000, 2240)],
)
def test_table_2_at_70_per_cent(name, co, thc):
    tests = [{"co_mg_km": co + a, "thc_mg_km": thc + b} for a, b in ((0, 0), (1, 0), (0, 1))]
    outcomes = [run("r83/type-6", vehicle_class=name, tests=[test]).outcome for test in tests]
    assert outcomes == ["complete", "another_test", "another_test"]


BAG = {
    "distance_km": 4,
    "volume_l": 80_000,
    "sample": {"co2_pct": 1.2, "co_ppm": 300, "thc_ppmc": 80},
    "dilution_air": {"co_ppm": 2, "thc_ppmc": 3},
}
BAGGED = {
    "vehicle_class": "M",
    "fuel": "petrol_e5",
    "tests": [{"bag": BAG, "conditions": {"mean_c": -3.9}}, {"bag": BAG}],
}


def test_cold_bags():
    # DF = 13.4 / 1.238; 20 × 1.25 × 298.18478 and 20 × 0.631 × 77.27716
    result = run("r83/type-6", **BAGGED)
    assert result.emissions == pytest.approx({"co_mg_km": 7454.619, "thc_mg_km": 975.238}, abs=1e-3)
    assert result.tests_used == 2


@pytest.mark.parametrize(("seconds", "outcome"), [(400, "complete"), (401, "rejected"), (None, "another_test")])
def test_a_diesel_in_the_cold(seconds, outcome):
    assert run("r83/cold-diesel", warm_up_s=seconds, evidence_sufficient=True, egr_described=True).outcome == outcome


@pytest.mark.parametrize(
    ("name", "data", "hidden"),
    [
        ("r83/type-2", idle(), "co2_pct"),
        ("r83/evaporative", {"tests": [shed()]}, "hc_ppmc"),
        ("r83/type-6", BAGGED, "bag"),
        ("r83/type-6", cold([16_400] * 3 + [14_000] * 7, ten=True), "bag"),
    ],
)
def test_the_form_gives_the_same_without_raw_readings(name, data, hidden):
    assert hidden not in str(same_on_the_form(name, data))


@pytest.mark.parametrize(
    ("name", "data", "field"),
    [
        ("r83/type-2", idle(test=setting(0.1, 1051), idle_speed_rpm=800), "tests.0.other_settings.0.speed_rpm"),
        ("r83/type-2", idle(lambda_min=1), "lambda_max"),
        ("r83/evaporative", {}, "hot_soak"),
        ("r83/evaporative", {"tests": [shed()], "enclosure_volume_m3": 50}, "enclosure_volume_m3"),
        ("r83/type-6", {**BAGGED, "fuel": None}, "fuel"),
        ("r83/type-6", {"vehicle_class": "M", "tests": [{"co_mg_km": 1}]}, "tests.0.thc_mg_km"),
    ],
)
def test_refusals_name_the_field(name, data, field):
    with pytest.raises(Refused) as refusal:
        run(name, **data)
    assert field in [problem.field for problem in refusal.value.problems]
