"""Conformity of production under R154. Expected values are worked out from the texts, apart from the code."""

import math
import statistics

import pytest

from calc.registry import PROCEDURES
from tests.calc.samples import WLTP, judged, point, sample, verdict
from tests.calc.test_verdicts import run


# A spread of ±6 gives VAR = 36, so the lines are 63 − 0.6 and 63.
@pytest.mark.parametrize(
    ("centre", "outcome"), [(62.39, "pass"), (62.4, "another_vehicle"), (63, "another_vehicle"), (63.01, "fail")]
)
def test_criteria_emissions_of_level_1a(centre, outcome):
    result = sample(WLTP, *(round(centre + step, 2) for step in (-6, 0, 6)), level="1A", fuel_checked=False)
    assert (result.outcome, point(result, 3)) == (outcome, (centre, 62.4, 63))
    assert (point(result, 16), result.quantities[0].points[15].projected) == ((None, 62.4, 62.4), True)


def test_a_tie_at_sixteen_vehicles_is_undecided():
    assert verdict(sample(WLTP, *[63] * 17, level="1A", fuel_checked=False)) == ("undecided", 16)


def consuming(name, *values, **more):
    return [{"nox_mg_km": 30, name: each, "declared": {name: 100}, **more} for each in values]


# s = 0.01, so the lines are 1.01 − 0.02124 and 1.01 + 0.01248.
@pytest.mark.parametrize(
    ("centre", "outcome"),
    [(98.876, "pass"), (98.877, "another_vehicle"), (102.248, "another_vehicle"), (102.249, "fail")],
)
@pytest.mark.parametrize("name", ["co2_g_km", "ec_wh_km"])
def test_declared_values_of_level_1a(name, centre, outcome):
    terms = {"limits": {}, "fuel_checked": False, "electric_checked": True} if name == "ec_wh_km" else {}
    vehicles = consuming(name, *(round(centre + step, 3) for step in (-1, 0, 1)))
    assert sample(WLTP, *vehicles, level="1A", **terms).outcome == outcome


@pytest.mark.parametrize(
    ("level", "name", "odometer", "ratio"),
    [("1A", "co2_g_km", 80, 0.98), ("1A", "co2_g_km", 81, 1), ("1B", "fe_km_l", 80, 1.02)],
)
def test_assigned_run_in(level, name, odometer, ratio):
    result = sample(WLTP, *consuming(name, 100, odometer_km=odometer), level=level, run_in="assigned")
    assert (judged(result, name), judged(result)) == ([ratio], [30])


def test_derived_run_in_and_test_cell():
    vehicles = consuming("fe_km_l", 100, run_in_factors={"nox_mg_km": 0.9})
    assert judged(sample(WLTP, *vehicles, level="1B", run_in="derived", test_cell={"nox_mg_km": 1.1})) == [29.7]


def test_fuel_efficiency_of_level_1b():
    assert verdict(sample(WLTP, *consuming("fe_km_l", 99, 100, 101), level="1B")) == ("pass", 3)
    ten = [98.1, 100.1] * 5  # σ = 0.01
    line = 1 - 3 * statistics.pstdev(ten) / 100 / math.sqrt(11)
    for last, outcome in ((99.06, "pass"), (99.04, "fail")):
        result = sample(WLTP, *consuming("fe_km_l", *ten, last), level="1B")
        assert (verdict(result), point(result, 11, 1)[1]) == ((outcome, 11), pytest.approx(line))


# With σ = 0.01 the bounds are 1.5 % for four vehicles, 1 % for the year's nine, and 3 % for one.
@pytest.mark.parametrize(
    ("worse", "earlier", "outcome"),
    [
        ([1.5] * 4, [0.6] * 5, "pass"),
        ([1.51] * 4, [0] * 5, "fail"),
        ([1.5] * 4, [0.61] * 5, "fail"),
        ([3, 0, 0, 0], [0] * 7, "pass"),
        ([3.01, 0, 0, 0], [0] * 7, "fail"),
        ([3, 0, 0, 0], [0] * 3, "pass"),
        ([3.01, 0, 0, 0], [0] * 3, "fail"),
    ],
)
@pytest.mark.parametrize(("name", "side"), [("fe_km_l", -1), ("ec_wh_km", 1)])
def test_later_evaluations_of_level_1b(name, side, worse, earlier, outcome):
    history = {"sigma": 0.01, "ratios": [round(1 + side * each / 100, 4) for each in earlier]}
    terms = {
        "fuel_checked": side < 0,
        "electric_checked": side > 0,
        "fuel_history": history,
        "electric_history": history,
    }
    vehicles = consuming(name, *(round(100 + side * each, 2) for each in worse))
    assert verdict(sample(WLTP, *vehicles, level="1B", short_evaluation=True, **terms)) == (outcome, 4)


@pytest.mark.parametrize(
    ("level", "year", "month", "expected"),
    [
        ("1A", 7500, None, (1, 12)),
        ("1A", 7501, None, (2, 12)),
        ("1A", 12_500, None, (3, 12)),
        ("1A", 17_500, None, (4, 12)),
        ("1A", 17_501, None, (4, 3)),
        ("1B", 40_000, 5000, (8, 12)),
        ("1B", 40_000, 5001, (12, 1)),
    ],
)
def test_frequency(level, year, month, expected):
    result = run("wltp/conformity-frequency", level=level, vehicles_per_year=year, vehicles_per_month=month)
    assert (result.verifications_per_year, result.longest_interval_months) == expected


def test_wltp_applies_the_factors_of_the_approval():
    factors = {
        "atct_factor": 1.02,
        "ki": {"co2_g_km": {"offset": 2}, "nox_mg_km": {"factor": 1.1}},
        "deterioration": {"thc_nox_mg_km": {"offset": 5}},
    }
    vehicle = {"thc_mg_km": 20, "nox_mg_km": 30, "co2_g_km": 98, "declared": {"co2_g_km": 102}}
    data = {"level": "1A", "limits": {"thc_nox_mg_km": 170}, "factors": factors, "vehicles": [vehicle]}
    values = PROCEDURES["wltp/production-conformity"].run(data).vehicles[0].values
    assert {name: each.value for name, each in values.items()} == {"thc_nox_mg_km": 58, "co2_g_km": 1}
