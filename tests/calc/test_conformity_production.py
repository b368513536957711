"""Conformity of production under R83 and R101. Expected values are worked out from the texts, apart from the code."""

import math

import pytest

from calc.schema import Refused
from tests.calc.samples import IN_SERVICE, NOX, PRODUCTION, WLTP, judged, point, sample, verdict
from tests.calc.test_verdicts import run


# With s = 0.2, three equal results pass below 60 e^(−3.327 / 15) = 48.064, and fail above 60 e^(4.724 / 15) = 82.210.
@pytest.mark.parametrize(
    ("value", "outcome"), [(48.06, "pass"), (48.07, "another_vehicle"), (82.2, "another_vehicle"), (82.22, "fail")]
)
def test_appendix_1(value, outcome):
    result = sample(PRODUCTION, *[value] * 3, log_standard_deviation={"nox_mg_km": 0.2})
    assert (result.outcome, point(result, 3)[0]) == (outcome, pytest.approx(15 * math.log(60 / value)))


@pytest.mark.parametrize(
    ("ratio", "outcome"),
    [(-0.8039, "pass"), (-0.8037, "another_vehicle"), (16.647, "another_vehicle"), (16.648, "fail")],
)
def test_appendix_2(ratio, outcome):
    spread = 0.01 * math.sqrt(2 / 3)
    result = sample(PRODUCTION, *(60 * math.exp(ratio * spread + step) for step in (-0.01, 0, 0.01)))
    assert (result.outcome, point(result, 3)[0]) == (outcome, pytest.approx(ratio))


@pytest.mark.parametrize(("value", "expected"), [(59, ("pass", 3)), (61, ("fail", 3)), (60, ("pass", 31))])
def test_equal_results(value, expected):
    assert verdict(sample(PRODUCTION, *[value] * 32)) == expected


def test_ki_evolution_and_deterioration():
    terms = {"ignition": "positive", "assigned_deterioration": True, "ki": {"nox_mg_km": {"factor": 1.05}}}
    result = sample(PRODUCTION, 40, 30, **terms, run_in={"distance_km": 3000, "results": {"nox_mg_km": 36}})
    assert judged(result) == [60.48, 45.36]  # 36 × 1.05 × 1.6, and 30 × 0.9 × 1.05 × 1.6


def test_the_sum_follows_ki():
    terms = {"limits": {"thc_nox_mg_km": 170}, "ki": {"nox_mg_km": {"factor": 1.5}}}
    result = sample(IN_SERVICE, {"thc_mg_km": 20, "nox_mg_km": 60, "thc_nox_mg_km": 80}, **terms)
    assert judged(result, "thc_nox_mg_km") == [110]


@pytest.mark.parametrize(
    ("name", "values", "terms", "field"),
    [
        (PRODUCTION, [30, 0, 30], {}, "vehicles.1.nox_mg_km"),
        (PRODUCTION, [30, {}], {}, "vehicles.1.nox_mg_km"),
        (PRODUCTION, [30], {"type_3": True}, "vehicles.0.type_3_passed"),
        (PRODUCTION, [], {"limits": {}}, "limits"),
        (PRODUCTION, [], {"log_standard_deviation": {"co_mg_km": 0.2}}, "log_standard_deviation.nox_mg_km"),
        (PRODUCTION, [], {"ignition": "compression", "assigned_deterioration": True}, "assigned_deterioration"),
        (
            PRODUCTION,
            [],
            {"ignition": "positive", "run_in": {"distance_km": 3001, "results": NOX}},
            "run_in.distance_km",
        ),
        (PRODUCTION, [{**NOX, "run_in_km": 15_001}], {"ignition": "compression"}, "vehicles.0.run_in_km"),
        (IN_SERVICE, [{}], {}, "vehicles.0.nox_mg_km"),
        (WLTP, [{**NOX, "co2_g_km": 100}], {"level": "1A"}, "vehicles.0.declared.co2_g_km"),
        (WLTP, [], {"level": "1A", "test_cell": {"co2_g_km": 1.01}}, "test_cell"),
        (WLTP, [], {"level": "1B", "short_evaluation": True}, "short_evaluation"),
    ],
)
def test_a_refusal_names_its_field(name, values, terms, field):
    with pytest.raises(Refused) as refusal:
        sample(name, *values, **terms)
    assert [problem.field for problem in refusal.value.problems] == [field]


def test_a_failed_type_3_test_fails_the_sample():
    vehicles = [{"nox_mg_km": 30, "type_3_passed": each} for each in (True, True, False)]
    assert verdict(sample(PRODUCTION, *vehicles, type_3=True)) == ("fail", 3)


@pytest.mark.parametrize(
    ("results", "expected"),
    [
        ("+", ("pass", 1)),
        ("-+++", ("another_vehicle", 4)),
        ("-+++-", ("pass", 5)),
        ("-++--", ("fail", 5)),
        ("--", ("another_vehicle", 2)),
        ("---", ("fail", 3)),
    ],
)
def test_obd(results, expected):
    assert verdict(run("r83/obd-conformity", vehicles=[{"passed": each == "+"} for each in results])) == expected


TIGHT = {
    "leakage_pressure_mm_h2o": 360,
    "leakage_drop_mm_h2o": 50,
    "venting_pressure_mm_h2o": 380,
    "venting_time_s": 30,
    "purge_flow_l_min": 1,
}


@pytest.mark.parametrize(
    ("change", "outcome"),
    [
        ({"venting_time_s": 120}, "pass"),
        ({"venting_time_s": 120.1}, "fail"),
        ({"venting_time_s": 29.9}, "fail"),
        ({"leakage_drop_mm_h2o": 50.1}, "fail"),
        ({"purge_flow_l_min": 0.99}, "fail"),
        ({"leakage_pressure_mm_h2o": 359}, "another_vehicle"),
        ({"purge_flow_l_min": None, "purge_otherwise": True}, "pass"),
        ({"venting_pressure_mm_h2o": None, "venting_time_s": None, "venting_otherwise": False}, "fail"),
    ],
)
def test_evaporative(change, outcome):
    assert run("r83/evaporative-conformity", sample_size=2, vehicles=[TIGHT, TIGHT | change]).outcome == outcome


@pytest.mark.parametrize("change", [{"purge_flow_l_min": None}, {"venting_otherwise": True}])
def test_each_evaporative_test_has_exactly_one_result(change):
    with pytest.raises(Refused, match=next(iter(change))):
        run("r83/evaporative-conformity", sample_size=1, vehicles=[TIGHT | change])


@pytest.mark.parametrize(
    ("terms", "first", "outcome"),
    [({}, 125, "fail"), ({"fixed_evolution": True}, 115, "pass"), ({"run_in_co2_g_km": 120}, 120, "another_vehicle")],
)
def test_r101(terms, first, outcome):
    vehicles = [{"co2_g_km": 125}] * 3
    result = run(
        "r101/production-conformity", approved_co2_g_km=120, log_standard_deviation=0.02, vehicles=vehicles, **terms
    )
    assert (result.outcome, judged(result, "co2_g_km")[0]) == (outcome, first)
