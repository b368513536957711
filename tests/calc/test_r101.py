"""UN R101, with values worked out from the formulas. Each test's readings are those of R83."""

import json
from contextlib import suppress
from copy import deepcopy

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calc.derivation import explain
from calc.r101.validity import ElectricConditions
from calc.schema import Refused
from tests.calc.test_r83_type1 import (
    CLEAN,
    DIRECT,
    RAW,
    REPEATED,
    SAME,
    TRAP,
    VAN,
    extension,
    from_its_form,
    refused,
    step,
)
from tests.calc.test_robustness import ODD, places
from tests.calc.test_verdicts import run

# With this density and no CO or THC, the consumption on petrol E5 is 0.04368 l/100 km for each g/km of CO₂.
DENSITY = {"fuel_density_kg_l": 0.7375}
CAR = {"fuel": "petrol_e5", "declared": {"co2_g_km": 150}}


def driven(distance, co2, charge=0):
    return {**dict.fromkeys(CLEAN, 0), "distance_km": distance, "co2_g_km": co2, "reess_charge_ah": charge}


def nedc(urban, extra=None, charge=0):
    parts = {"urban": driven(4, urban, charge), "extra_urban": driven(7, urban if extra is None else extra, charge)}
    return {"parts": parts, **DENSITY}


def test_urban_extra_urban_and_combined():
    assert from_its_form("r101/type-1", **CAR, tests=[nedc(200, 123)]).values == {
        "urban.co2_g_km": 200,
        "extra_urban.co2_g_km": 123,
        "co2_g_km": 150,  # 151 was measured.
        "urban.fc_l_100km": 8.7,
        "extra_urban.fc_l_100km": 5.4,
        "fc_l_100km": 6.6,
    }


def test_the_bags_of_r83_serve_as_they_are():
    result = from_its_form("r101/type-1", **CAR, tests=[RAW])
    assert result.measured[0]["co2_g_km"] == pytest.approx(100_000 * 1.964 * (0.665 - 0.04 * 0.95) / 100 / 11)


@pytest.mark.parametrize(
    ("results", "ki", "outcome", "value"),
    [
        ([156], 1, "complete", 150),
        ([156.01], 1, "another_test", None),
        ([150], 1.04, "complete", 150),
        ([150], 1.0401, "another_test", None),
        ([158, 154], 1, "complete", 150),
        ([158, 157, 157.5], 1, "complete", 158),
    ],
)
def test_four_per_cent_with_ki(results, ki, outcome, value):
    result = run("r101/type-1", **CAR, ki={"co2_g_km": {"factor": ki}}, tests=[nedc(x) for x in results])
    assert (result.outcome, (result.values or {}).get("co2_g_km")) == (outcome, value)


@pytest.mark.parametrize(
    ("terms", "name", "value"),
    [
        ({"fuel": "ng"}, "fc_m3_100km", 0.1336 / 0.654 * 40.95),
        ({"fuel": "lpg"}, "fc_l_100km", 0.1212 / 0.538 * 40.95),
        ({"fuel": "lpg", "lpg_hc_ratio": 2.6}, "fc_l_100km", 0.1212 / 0.538 * 40.95 * 1.00518),
        ({"fuel": "e85"}, "fc_l_100km", 0.1742 / 0.7375 * 40.95),
    ],
)
def test_fuels(terms, name, value):
    assert run("r101/type-1", **CAR | terms, tests=[nedc(150)]).measured[0][name] == pytest.approx(value)


def test_what_is_missing_is_named():
    found = refused(
        "r101/type-1", fuel="petrol_e5", tests=[{"co2_g_km": 150}, {**nedc(150), "fuel_density_kg_l": None}]
    )
    assert found == ["declared.co2_g_km", "tests.0.parts", "tests.1.fuel_density_kg_l"]


@pytest.mark.parametrize(
    ("category", "co2", "outcome"),
    [("M1", 156, "complete"), ("M1", 156.01, "rejected"), ("N1", 159, "complete"), ("N1", 159.01, "rejected")],
)
def test_extension_margin(category, co2, outcome):
    terms = {"fuel": "petrol_e5", "approved": {"co2_g_km": 150}, "category": category, "extension_tests": 1}
    assert run("r101/type-1", **terms, tests=[nedc(co2)]).outcome == outcome


SERIES = [
    {"reess_charge_ah": q, "co2_g_km": co2, "fuel_per_100km": fc}
    for q, co2, fc in ((-1, 100, 4), (0, 104, 4.1), (2, 110, 4.5))
]
NOVC = {**CAR, "battery": {"urban": SERIES, "extra_urban": SERIES}, "tests": [nedc(100, charge=-2)]}


def test_battery_correction():
    result = from_its_form("r101/type-1", **NOVC)
    # K = (3 × 120 − 314) / 14 and (3 × 5 − 12.6) / 14. A discharge raises the result.
    assert (step(result, "k.urban.co2_g_km"), step(result, "k.urban.fc_l_100km")) == (3.286, 0.1714)
    assert (result.measured[0]["co2_g_km"], result.measured[0]["fc_l_100km"]) == (106.572, 4.7108)
    assert result.notes == []


def test_a_series_needs_two_balances_and_should_straddle_zero():
    assert refused("r101/type-1", **NOVC | {"battery": {"urban": SERIES, "extra_urban": SERIES[:1]}}) == [
        "battery.extra_urban"
    ]
    assert (
        "extrapolation"
        in run("r101/type-1", **NOVC | {"battery": {"urban": SERIES, "extra_urban": SERIES[1:]}}).notes[0]
    )


# 4.368 l/100 km over 11 km at 30 MJ/l is 14.4144 MJ. One per cent of it is 2 × 0.1001 Ah at 200 V.
@pytest.mark.parametrize(("method", "good", "bad"), [("small_discharge", -0.1001, -0.1002), ("charging", 0, -0.001)])
def test_grounds_for_no_correction(method, good, bad):
    terms = {**CAR, "battery": {"method": method, "nominal_voltage_v": 200, "heat_value_mj": 30}}
    assert run("r101/type-1", **terms, tests=[nedc(100, charge=good)]).measured[0]["co2_g_km"] == 100
    assert refused("r101/type-1", **terms, tests=[nedc(100, charge=bad)]) == ["tests.0"]


OVC_TEST = {
    "condition_a": [driven(10, 0, -20) | DENSITY, driven(15, 50, -8) | DENSITY],
    "confirming_charge_ah": -1,
    "condition_b": driven(10, 130) | DENSITY,
    "electric_range_km": 14.5,
    "e1_wh": 4000,
    "e2_wh": 4100,
    "e3_wh": 3900,
}
OVC = {
    "fuel": "petrol_e5",
    "option": "repeated",
    "battery_capacity_ah": 40,
    "declared": {"co2_g_km": 80, "ec_wh_km": 88, "electric_range_km": 15},
    "tests": [OVC_TEST],
}


def test_repeated_cycles_serve_both_regulations():
    result = from_its_form("r101/ovc-hybrid", **OVC)
    # A: 750 g and 4000 Wh over 25 km. B: 130 g/km and 20 Wh/km. The OVC range is 25 km, so each weighs a half.
    assert (result.co2_g_km, result.ec_wh_km, result.fc_l_100km) == (80, 90, 3.4944)
    assert [result.values[x] for x in ("condition_a.co2_g_km", "ec_wh_km", "ovc_range_km")] == [30, 88, 25]
    assert run("r83/ovc-hybrid", **REPEATED, tests=[OVC_TEST]).outcome == "complete"


ROWS = [
    {"condition": condition, "cycle": n, **CLEAN, "distance_km": km, "co2_g_km": co2, "reess_charge_ah": q}
    for condition, n, km, co2, q in (("b", 1, 10, 130, 0), ("a", 1, 10, 0, -20), ("a", 2, 15, 50, -8))
]
IN_ROWS = OVC_TEST | {"condition_a": [], "condition_b": None, "rows": ROWS} | DENSITY


def test_a_table_of_cycles_gives_what_the_cycles_give():
    a, b = (
        [{x: row[x] for x in row if x not in ("condition", "cycle")} | DENSITY for row in rows]
        for rows in (ROWS[1:], ROWS[:1])
    )
    one_by_one = OVC_TEST | {"condition_a": a, "condition_b": b[0]}
    for name, terms in (("r101/ovc-hybrid", OVC), ("r83/ovc-hybrid", REPEATED)):
        table, typed = (run(name, **terms | {"tests": [test]}) for test in (IN_ROWS, one_by_one))
        assert (table.outcome, table) == ("complete", typed)


@pytest.mark.parametrize(
    ("change", "fields"),
    [
        ({"rows": ROWS[1:]}, "rows"),
        ({"rows": ROWS[:1]}, "rows"),
        ({"rows": [*ROWS, ROWS[0]]}, "rows"),
        ({"rows": ROWS[::-1]}, "rows.0.cycle rows.1.cycle"),
        ({"rows": [*ROWS[:2], ROWS[2] | {"co2_g_km": None}]}, "rows.2.co2_g_km"),
        ({"rows": [*ROWS[:2], ROWS[2] | {"reess_charge_ah": -1}, ROWS[2] | {"cycle": 3}]}, "rows.3"),
        ({"rows": None}, "condition_a condition_b"),
        ({"condition_b": OVC_TEST["condition_b"]}, "rows"),
        ({"fuel_density_kg_l": None}, "fuel_density_kg_l"),
        (
            {**OVC_TEST, "rows": None, "fuel_density_kg_l": 0.7},
            "condition_a.0.fuel_density_kg_l condition_a.1.fuel_density_kg_l condition_b.fuel_density_kg_l",
        ),
    ],
)
def test_faults_of_the_cycles_are_named_where_they_stand(change, fields):
    found = refused("r101/ovc-hybrid", **OVC | {"tests": [IN_ROWS | change]})
    assert found == [f"tests.0.{field}" for field in fields.split()]


@pytest.mark.parametrize(
    "change", [{"ec_wh_km": 86.5}, {"co2_g_km": 76.9}, {"electric_range_km": 16}, {"ovc_range_km": 26}]
)
def test_each_declared_value_can_ask_for_another_test(change):
    result = run("r101/ovc-hybrid", **OVC | {"declared": OVC["declared"] | change})
    assert (result.outcome, result.approval_values, result.values) == ("another_test", None, None)


def test_pure_electric_mode():
    test = OVC_TEST | {"condition_a": [{"distance_km": 10}], "electric_range_km": 75, "e1_wh": 1000}
    terms = {"option": "single", "mode_switch": "electric_fuel_hybrid", "pure_electric": True, "tests": [test]}
    result = from_its_form("r101/ovc-hybrid", **OVC | terms)
    assert (result.co2_g_km, result.ec_wh_km) == (32.5, 80)
    assert result.notes == ["Switch position: pure electric in condition A, fuel consuming in condition B."]


def electric(*ranges, energy=3432):
    tests = [{"distance_km": 22, "mains_energy_wh": energy, "range_km": x} for x in ranges]
    return {"declared": {"ec_wh_km": 150, "electric_range_km": 300}, "tests": tests}


@pytest.mark.parametrize(("ranges", "value"), [([299.5], 300), ([298, 302], 300), ([290, 292, 294], 292)])
def test_electric_range(ranges, value):
    assert from_its_form("r101/electric", **electric(*ranges)).values == {"ec_wh_km": 150, "electric_range_km": value}


@pytest.mark.parametrize(
    ("data", "ending"),
    [
        (electric(300), "Testing is complete: the declared values are the approval values."),
        (electric(290, 292, 294), "complete: for electric range the mean of three tests is the approval value."),
        (electric(290), "Run a second test: the measured electric range is below the declared one."),
        (electric(290, energy=3433), "declared value. Also, the measured electric range is below the declared one."),
    ],
)
def test_consumption_and_range_share_one_verdict(data, ending):
    assert run("r101/electric", **data).next_step.endswith(ending)


@pytest.mark.parametrize("data", [electric(299.4), electric(300, energy=3433)])
def test_electric_values_just_missed(data):
    assert run("r101/electric", **data).outcome == "another_test"


VALID = {
    "r83/type-1": {**DIRECT, "tests": [RAW]},
    "r83/ovc-hybrid": {**REPEATED, "fuel": "lpg", "reference_gas": "a", "tests": [OVC_TEST]},
    "r83/extension": extension(1300, systems=(TRAP, TRAP), same_system=SAME, emissions=CLEAN, **VAN),
    "r101/type-1": NOVC,
    "r101/ovc-hybrid": OVC | {"tests": [OVC_TEST, IN_ROWS]},
    "r101/electric": electric(290, 295),
}


@pytest.mark.parametrize("name", VALID)
@given(st.data())
def test_a_changed_input_gives_a_result_or_is_refused(name, data):
    changed = json.loads(json.dumps(VALID[name]))
    container, key = data.draw(st.sampled_from(list(places(changed))))
    container[key] = deepcopy(data.draw(ODD))
    with suppress(Refused):
        assert explain(run(name, **changed).derivation)


def _states(**conditions):
    return [each.state for each in ElectricConditions(**conditions).checks() if each.state != "not_recorded"]


@pytest.mark.parametrize(
    ("name", "met", "missed"),
    [
        ("run_in_km", 300, 299.9),
        ("charge_h", 12, 12.1),
        ("cell_min_c", 20, 19.9),
        ("cell_max_c", 30, 30.1),
        ("start_h", 4, 4.1),
        ("plug_in_min", 30, 30.1),
        ("range_min_c", 20, 19.9),
        ("range_max_c", 30, 30.1),
        ("interruptions", 3, 4),
        ("interrupted_min", 15, 15.1),
        ("end_reached", True, False),
    ],
)
def test_the_conditions_of_an_electric_test(name, met, missed):
    assert (_states(**{name: met}), _states(**{name: missed})) == (["met"], ["not_met"])


def test_only_the_range_test_may_be_colder_outdoors():
    assert _states(outdoors=True, cell_min_c=5, range_min_c=5, range_max_c=32) == ["not_met", "met", "met"]
    assert _states(outdoors=True, range_min_c=4.9, range_max_c=32.1) == ["not_met", "not_met"]


def test_each_electric_condition_that_is_left_empty_is_not_recorded():
    labels = {each.label for each in ElectricConditions().checks() if each.state == "not_recorded"}
    assert len(labels) == len(ElectricConditions.model_fields.keys() - {"outdoors"})
