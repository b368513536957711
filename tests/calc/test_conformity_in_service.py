"""In-service conformity under R83. Expected values are worked out from the texts, apart from the code."""

import numpy as np
import pytest

from calc.schema import Refused
from tests.calc.samples import IN_SERVICE, NOX, point, sample, verdict
from tests.calc.test_verdicts import run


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
