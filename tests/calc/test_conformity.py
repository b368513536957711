"""Conformity checks. Expected values are worked out from the texts, apart from the code."""

import json
import math
import re
import statistics
from contextlib import suppress
from copy import deepcopy

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from calc.conformity.result import Conformity
from calc.derivation import explain
from calc.registry import PROCEDURES
from calc.schema import Refused
from tests.calc.test_robustness import ODD, places
from tests.calc.test_verdicts import run

NOX = {"nox_mg_km": 60}
PRODUCTION, IN_SERVICE, WLTP = "r83/production-conformity", "r83/in-service-conformity", "wltp/production-conformity"


def cars(*values):
    return [each if isinstance(each, dict) else {"nox_mg_km": each} for each in values]


def sample(name, *values, **terms):
    return run(name, **{"limits": NOX, **terms}, vehicles=cars(*values))


def verdict(result):
    return result.outcome, result.vehicles_used


def point(result, size, series=0):
    found = result.quantities[series].points[size - 1]
    return tuple(each and each.value for each in (found.statistic, found.pass_line, found.fail_line))


def judged(result, name="nox_mg_km"):
    return [vehicle.values[name].value for vehicle in result.vehicles]


@pytest.mark.parametrize(
    ("name", "terms", "table", "end"),
    [
        (PRODUCTION, {"log_standard_deviation": {"nox_mg_km": 0.2}}, "App1/1", 32),
        (PRODUCTION, {}, "App2/1", 32),
        (IN_SERVICE, {}, "App4/1", 20),
    ],
)
def test_the_lines_are_those_of_the_printed_tables(shared, name, terms, table, end):
    text = (shared / "regulations/r83.txt").read_text(encoding="utf-8").split(f"\nTable {table}\n")[1]
    rows = re.findall(r"^(\d+)\t(.+)\t(.+)$", text, re.MULTILINE)[: end - 2]
    result = sample(name, **terms)
    assert [int(row[0]) for row in rows] == [each.sample_size for each in result.quantities[0].points[2:]]
    for size, *cells in rows:
        printed = [None if cell == "—" else float(cell.replace(" ", "").replace(",", ".")) for cell in cells]
        assert point(result, int(size)) == (None, *printed)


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


def emitter(value, cause="Catalyst", agrees=None):
    return {"nox_mg_km": value, "cause": cause, "manufacturer_agrees": agrees}


@pytest.mark.parametrize(
    ("value", "zone"), [(90, None), (90.01, "intermediate"), (150, "intermediate"), (150.01, "failure")]
)
def test_zones(value, zone):
    assert sample(IN_SERVICE, value).vehicles[0].outlier == zone


@pytest.mark.parametrize(
    ("first", "second", "outcome"),
    [
        (emitter(151), emitter(151, "catalyst"), "fail"),
        (emitter(151, agrees=False), emitter(151, agrees=False), "fail"),
        (emitter(151), emitter(151, "Sensor"), "another_vehicle"),
        (emitter(151), emitter(151, None), "awaiting_cause"),
        (emitter(91, agrees=True), emitter(150, agrees=True), "fail"),
        (emitter(91, agrees=True), emitter(90, agrees=True), "another_vehicle"),
        (emitter(91, agrees=True), emitter(91, agrees=False), "another_vehicle"),
        (emitter(91, agrees=True), emitter(91), "awaiting_cause"),
        (emitter(91), emitter(91, "Sensor"), "another_vehicle"),
        (emitter(91, None, agrees=False), 30, "another_vehicle"),
        (emitter(91, None), 30, "awaiting_cause"),
        (emitter(151), emitter(91, agrees=True), "fail"),
        (emitter(151), emitter(150, agrees=False), "another_vehicle"),
        (emitter(151), emitter(151) | {"excluded_because": "Leaded petrol"}, "another_vehicle"),
    ],
)
def test_two_outlying_emitters(first, second, outcome):
    assert sample(IN_SERVICE, first, second, 30).outcome == outcome


def test_a_sample_with_an_outlier_passes_only_at_its_largest_size():
    assert verdict(sample(IN_SERVICE, 90, 30, 30, 30)) == ("pass", 4)
    assert verdict(sample(IN_SERVICE, emitter(91), *[30] * 18)) == ("another_vehicle", 19)
    assert verdict(sample(IN_SERVICE, emitter(91), *[30] * 20)) == ("pass", 20)
    assert verdict(sample(IN_SERVICE, 91, *[30] * 20)) == ("awaiting_cause", 20)
    assert verdict(sample(IN_SERVICE, emitter(151), *[30] * 18, emitter(151))) == ("fail", 20)
    assert verdict(sample(IN_SERVICE, emitter(91), *[30] * 9, outlier_sample_ends="attribute_plan")) == ("pass", 4)


def test_the_attribute_plan_fails_whatever_the_causes():
    assert verdict(sample(IN_SERVICE, *[200] * 6)) == ("fail", 5)


@pytest.mark.parametrize(("fifth", "expected"), [(1001, ("another_vehicle", 12)), (1501, ("fail", 12))])
def test_a_pass_is_reopened_only_after_an_outlier(fifth, expected):
    # NOx passes at 3, then has 9 excesses in 12. CO stays between the lines.
    co = [1001, 1001, 500, 1001, fifth, 500, 1001, 500, 500, 1001, 500, 1001]
    vehicles = [{"co_mg_km": each, "nox_mg_km": 61 if n > 2 else 30, "cause": "Valve"} for n, each in enumerate(co)]
    result = sample(IN_SERVICE, *vehicles, limits={"co_mg_km": 1000, **NOX})
    assert (verdict(result), point(result, 12, 1)) == (expected, (9, 5, 9))


def test_an_outlier_after_the_decision_is_shown():
    result = sample(IN_SERVICE, 30, 30, 30, 200)
    assert (verdict(result), "Vehicle 4 is an outlying" in " ".join(result.notes)) == (("pass", 3), True)


_ANSWERS = "approved_type registered maintained no_abuse faults_repaired no_major_repair proper_fuel safe_to_test"
SELECTED = {
    "in_service_since": "2023-08-31",
    "examined_on": "2024-02-29",
    "odometer_km": 15_000,
    **dict.fromkeys([*_ANSWERS.split(), "approved_components", "compression_sound"], True),
}


@pytest.mark.parametrize(
    ("change", "passage"),
    [
        ({}, None),
        ({"odometer_km": 100_000, "examined_on": "2028-08-31"}, None),
        ({"odometer_km": 14_999}, "2.2"),
        ({"odometer_km": 100_001}, "2.2"),
        ({"examined_on": "2024-02-28"}, "2.2"),
        ({"examined_on": "2028-09-01"}, "2.2"),
        ({"maintained": False}, "2.3"),
        ({"compression_sound": False}, "3.4"),
    ],
)
def test_selection(change, passage):
    result = sample(IN_SERVICE, {**NOX, "selection": SELECTED | change}, 30, 30)
    assert verdict(result) == (("another_vehicle", 2) if passage else ("pass", 3))
    assert [f"Appendix 3, {passage} " in reason for reason in result.vehicles[0].reasons] == [True] * bool(passage)


def lot(numerators, denominator=1000, registrations=4999, **monitor):
    return {
        "registrations": registrations,
        "monitors": [{"name": "EGR", "kind": "other", **monitor}],
        "vehicles": [{"counters": [{"name": "EGR", "numerator": n, "denominator": denominator}]} for n in numerators],
    }


@pytest.mark.parametrize(
    ("data", "outcome"),
    [
        (lot([336] * 6), "pass"),
        (lot([336] * 5), "another_vehicle"),
        (lot([336] * 14, registrations=5000), "another_vehicle"),
        (lot([336] * 5 + [335]), "undecided"),
        (lot([297] * 6), "undecided"),
        (lot([297] * 5 + [296]), "fail"),
        (lot([900] * 3 + [296] * 3), "undecided"),
        (lot([900] * 2 + [296] * 4), "fail"),
        (lot([900] * 17 + [296] * 33), "fail"),
        (lot([900] * 18 + [296] * 32), "undecided"),
        (lot([150] * 6, 150), "pass"),
        (lot([150] * 6, 149), "another_vehicle"),
        (lot([25] * 6, 25, kind="filter"), "pass"),
        (lot([459] * 6, kind="evaporative"), "fail"),
        (lot([230] * 6, kind="cold_start"), "undecided"),
        (lot([100] * 6, reduced_ratio=True), "pass"),
        (lot([99] * 6, reduced_ratio=True), "fail"),
    ],
)
def test_in_use_performance(data, outcome):
    assert run("r83/in-use-performance", **data).outcome == outcome


@pytest.mark.parametrize(("registrations", "lots"), [(100_000, 1), (100_001, 2), (200_000, 2), (200_001, 3)])
def test_sample_lots(registrations, lots):
    result = run("r83/sample-lots", registrations=registrations, last_check_began="2024-08-31")
    assert (result.sample_lots, str(result.next_check_by)) == (lots, "2026-02-28")


TYPE = {
    "name": "A",
    "process": "four_stroke",
    "cylinders": 4,
    "block": "in_line",
    "fuelling": "Direct",
    "cooling": "water",
    "pressure_charged": True,
    "fuel": "petrol",
    "catalyst": "Three-way",
    "particulate_trap": True,
    "egr": "none",
    "capacity_cm3": 1998,
}


@pytest.mark.parametrize(
    ("change", "one"),
    [
        ({"capacity_cm3": 1398.6}, True),
        ({"capacity_cm3": 1398.5}, False),
        ({"fuel": "lpg", "second_fuel": "petrol", "fuelling": "direct"}, True),
        ({"fuel": "lpg"}, False),
        ({"egr": "cooled"}, False),
        ({"particulate_trap": False}, False),
    ],
)
def test_in_service_family(change, one):
    assert run("r83/in-service-family", types=[TYPE, TYPE | change]).one_family is one


@pytest.mark.parametrize("holidays", [[], ["2025-04-18", "2025-04-19", "2025-05-01"]])
@pytest.mark.parametrize("day", ["2025-03-03", "2025-03-08"])
def test_working_days(day, holidays):
    result = run("r83/remedial-plan", notified_on=day, filed_on=day, holidays=holidays)
    expected = np.busday_offset(day, [60, 30], roll="backward", holidays=holidays)
    assert [str(each.due) for each in result.deadlines] == list(map(str, expected))


@pytest.mark.parametrize(
    ("dates", "state"),
    [
        ({"filed_on": "2025-05-26"}, "met"),
        ({"filed_on": "2025-05-27"}, "late"),
        ({"filed_on": "2025-05-27", "extended_to": "2025-06-30"}, "met"),
        ({"as_of": "2025-05-26"}, "open"),
        ({"as_of": "2025-05-27"}, "overdue"),
    ],
)
def test_filing(dates, state):
    result = run("r83/remedial-plan", notified_on="2025-03-03", **dates)
    assert (result.deadlines[0].state, result.complete, len(result.contents)) == (state, False, 12)


@pytest.mark.parametrize("day", [0, "2025-02-30", "03/04/2025", "9999-12-31"])
def test_a_bad_date_is_refused(day):
    with pytest.raises(Refused, match="notified_on: Must be a date"):
        run("r83/remedial-plan", notified_on=day)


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


VALID = [
    (
        PRODUCTION,
        {
            "limits": NOX,
            "ignition": "positive",
            "run_in": {"distance_km": 9, "results": NOX},
            "vehicles": cars(50, 60, 70),
        },
    ),
    (IN_SERVICE, {"limits": NOX, "vehicles": cars(emitter(99), {**NOX, "selection": SELECTED}, 70)}),
    (WLTP, {"level": "1A", "limits": NOX, "vehicles": consuming("co2_g_km", 99, 101, 102, 100)}),
    (WLTP, {"level": "1B", "limits": NOX, "vehicles": consuming("fe_km_l", *[98, 100] * 6)}),
    (
        "r101/production-conformity",
        {"approved_co2_g_km": 99, "run_in_co2_g_km": 98, "vehicles": [{"co2_g_km": 99}] * 3},
    ),
    ("r83/obd-conformity", {"vehicles": [{"passed": False, "run_in_km": 10}]}),
    ("r83/evaporative-conformity", {"sample_size": 2, "vehicles": [TIGHT]}),
    ("r83/in-use-performance", lot([300] * 7)),
]


@pytest.mark.parametrize(("name", "data"), VALID)
def test_every_check_has_one_shape_and_cites_its_derivation(name, data):
    assert run(name, **data | {"vehicles": []}).outcome == "another_vehicle"
    result = run(name, **data)
    steps = {step.name: step.value for step in result.derivation}
    cited = [c for s in result.quantities for p in s.points for c in (p.statistic, p.pass_line, p.fail_line) if c]
    assert type(result) is Conformity
    assert cited
    assert all(steps[each.step] == each.value for each in cited)


@pytest.mark.parametrize(("name", "valid"), VALID)
@given(st.data())
def test_a_changed_input_gives_a_result_or_is_refused(name, valid, data):
    changed = json.loads(json.dumps(valid))
    container, key = data.draw(st.sampled_from(list(places(changed))))
    container[key] = deepcopy(data.draw(ODD))
    with suppress(Refused):
        result = run(name, **changed)
        assert json.dumps(result.as_json(), allow_nan=False)
        assert explain(result.derivation)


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
