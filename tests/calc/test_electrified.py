"""The step tables of Annex 8, on round readings whose results are worked out here."""

import json
from contextlib import suppress
from copy import deepcopy
from math import exp

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from approvals.demo import electrified as demo
from approvals.fields import describe
from calc.registry import PROCEDURES
from calc.schema import Refused
from calc.wltp.electrified.fuel_cell import Coefficients
from calc.wltp.electrified.trace_indices import Trace, groups, judge_cycles
from calc.wltp.electrified.values import ByPeriod
from calc.wltp.gas import Ratios
from tests.calc.test_robustness import ODD, places
from tests.calc.test_verdicts import run

KM = {"low": 3, "medium": 5, "high": 7, "extra_high": 10}
FOUR, THREE = ({"cycle": "wltc_class3b", "phases": count} for count in (4, 3))
C = (26.25, -38.94, -631.05, 5964.83, -25095, 60380.2, -87517, 75513.8, -35749, 7154.94)


def uf(km):
    return 1 - exp(-sum(c * (km / 800) ** i for i, c in enumerate(C, 1)))


def rows(cycle, wh_km, count=4, **more):
    return [
        {"cycle": cycle, "phase": phase, "distance_km": km, "reess_energy_wh": -wh_km * km, **more}
        for phase, km in list(KM.items())[:count]
    ]


def depleting(*cycles, count=4, nox=10):
    masses = {"co_mg_km": 0, "thc_mg_km": 0, "nox_mg_km": nox}
    table = [row for n, (wh, co2) in enumerate(cycles, 1) for row in rows(n, wh, count, co2_g_km=co2, **masses)]
    return {"recharged_energy_wh": 7500, "aer_km": 35, "fuel_density_kg_l": 0.75, "rows": table}


def flat(value):
    return dict.fromkeys([*KM, "combined"], value)


CYCLES = (160, 0), (80, 75), (2, 148)
HYBRID = FOUR | {
    "fuel": "petrol_e10",
    "limits": {"nox_mg_km": 60},
    "dco2": [0.99, 0.995, 1],
    "cycle_energy_ws": 12e6,
    "utility_distance_km": 800,
    "declared": {"co2_g_km": 21.8, "aer_km": 34, "ec_wh_km": 170},
    "sustaining": {
        "co2_g_km": flat(152),
        "mean_co2_g_km": flat(150),
        "fc_l_100km": 6.7,
        "emissions": {"nox_mg_km": 20},
    },
    "tests": [depleting(*CYCLES) | {"electric_energy_wh": -5600}],
}
HYBRID_3 = HYBRID | THREE | {"declared": {"ec_wh_km": 340, "fe_km_l": 70}}
HYBRID_3["tests"] = [depleting((160, 30), (80, 91), (2, 148), count=3)]
SHORT = {
    "procedure": "consecutive",
    "recharged_energy_wh": 12000,
    "rows": rows(1, 160) + rows(2, 150) + rows(3, 150, 3),
}
PEV = FOUR | {"declared": {"per_km": 64, "ec_wh_km": 190}, "tests": [SHORT]}
WEIGHED = {"phase": "combined", "distance_km": 25, "reess_energy_wh": -100, "tank_before_kg": 36, "tank_after_kg": 35.8}
FCHV = FOUR | {"declared": {"fc_kg_100km": 0.83}, "k_fuel": {"combined": 0.005}}
FCHV["tests"] = [{"method": "gravimetric", "rows": [WEIGHED]}]
FLOWS = [
    {"cycle": n, "phase": "combined", "distance_km": 25, "reess_energy_wh": wh, "hydrogen_g": grams}
    for n, wh, grams in ((1, -4000, 0), (2, -2000, 125), (3, 10, 250))
]
OVC_FCHV = FOUR | {
    "cycle_energy_ws": 12e6,
    "utility_distance_km": 800,
    "sustaining_fc_kg_100km": 1.25,
    "sustaining_mean_fc_kg_100km": 1,
    "declared": {"fc_kg_100km": 0.2, "ec_wh_km": 180, "aer_km": 34},
    "tests": [{"method": "flow", "recharged_energy_wh": 7500, "aer_km": 35, "rows": FLOWS}],
}
OVC_FCHV_3 = OVC_FCHV | THREE | {"declared": {"ec_wh_km": 220, "fe_km_kg": 480}, "utility_distance_km": None}
OVC_FCHV_3["tests"] = [OVC_FCHV["tests"][0] | {"rows": [FLOWS[0] | {"hydrogen_g": 50}, *FLOWS[1:]]}]
DEMOS = [
    (
        "wltp/ovc-hev",
        HYBRID | {"limits": {"nox_mg_km": 60, "pm_mg_km": 4.5}, "tests": [demo.hybrid(n) for n in (1, 2, 3)]},
    ),
    ("wltp/pev", PEV | {"tests": [demo.pure_electric(n) for n in (1, 2, 3)]}),
    ("wltp/fchv", FCHV | {"tests": [demo.fuel_cell(n) for n in (1, 2, 3)]}),
    ("wltp/ovc-fchv", OVC_FCHV | {"tests": [demo.chargeable_fuel_cell(n) for n in (1, 2, 3)]}),
]
DEMOS[0][1]["sustaining"] = HYBRID["sustaining"] | {"emissions": {"nox_mg_km": 20, "pm_mg_km": 0.3}}
VALID = [
    ("wltp/ovc-hev", HYBRID),
    ("wltp/ovc-hev", HYBRID_3),
    ("wltp/pev", PEV),
    ("wltp/fchv", FCHV),
    ("wltp/ovc-fchv", OVC_FCHV),
    ("wltp/ovc-fchv", OVC_FCHV_3),
]


def whole(result):
    return {name: of["combined"] for name, of in result.final.items() if "combined" in of}


def test_tables_a8_8_and_a8_9():
    result, first, both = run("wltp/ovc-hev", **HYBRID), uf(25), uf(50)
    test, final, co2 = result.tests[0], whole(result), 75 * (both - first) / both
    assert [(x.relative_change, x.break_off) for x in test.cycles] == [(1.2, False), (0.6, False), (0.015, True)]
    assert test.values["co2_cd_g_km"] == pytest.approx(co2)
    assert 0.99 * 21.8 < co2 < 21.8  # Met only because 1.2.3.8.2 raises dCO2 to 1.
    assert test.values["ec_ac_cd_wh_km"] == pytest.approx((200 * first + 100 * (both - first)) / both)
    assert test.values["r_cda_km"] == pytest.approx(25 + 25 * 77 / 152)
    assert test.values["aer_km.city"] == pytest.approx(5600 / (160 * 1280 / 5600 + 80 * (1 - 1280 / 5600)))
    assert final["co2_weighted_g_km"] == round(both * 21.8 + (1 - both) * 152, 2)
    assert final["fc_weighted_l_100km"] == round(both * 21.8 * 0.1206 / 0.75 * 0.273 + (1 - both) * 6.7, 3)
    assert final["ec_ac_weighted_wh_km"] == round(both * 170, 1)
    assert (final["eaer_km"], final["ec_wh_km"], final["r_cdc_km"], final["r_cda_km"]) == (37.5, 200, 50, 38)
    assert result.final["eaer_km"]["city"] == 0.75 * 6000 / 120
    assert result.final["nox_mg_km"]["weighted"] == pytest.approx(both * 10 + (1 - both) * 20)


def test_the_break_off_is_judged_at_nominal_voltage():
    """4 % of the demand is 133.3 Wh. Cycle 3 takes 125 Wh as measured, and 137.5 Wh at nominal voltage."""
    test = depleting((160, 0), (80, 75), (5, 146), (1, 149))
    assert run("wltp/ovc-hev", **HYBRID | {"tests": [test]}).tests[0].values["r_cdc_km"] == 50
    test["rows"] = [row | {"nominal_energy_wh": row["reess_energy_wh"] * 1.1} for row in test["rows"]]
    assert run("wltp/ovc-hev", **HYBRID | {"tests": [test]}).tests[0].values["r_cdc_km"] == 75
    del test["rows"][5]["nominal_energy_wh"]
    with pytest.raises(Refused, match="in every row, or in none"):
        run("wltp/ovc-hev", **HYBRID | {"tests": [test]})


def test_option_b():
    result = run("wltp/ovc-hev", **HYBRID_3)
    assert result.tests[0].values["ec_wh_km.combined"] == pytest.approx(7500 / (30 * (152 - 60.5) / 152))
    assert result.tests[0].values["fe_cd_km_l"] == pytest.approx(100 / (30 * 0.1206 / 0.75 * 0.273))
    assert result.outcome == "another_test"
    again = run("wltp/ovc-hev", **HYBRID_3, redeclarations=[{"after_test": 1, "declared": {"ec_wh_km": 420}}])
    assert (whole(again)["fe_cd_km_l"], again.final["ec_wh_km"]["low"]) == (70, 420)


def test_the_confirmation_cycle_is_balanced_if_vehicle_l_drove_further():
    values = run("wltp/ovc-hev", **HYBRID, transition_cycle_of_l=3, k_co2=0.5).tests[0].values
    assert values["co2_cd_g_km"] == pytest.approx((75 * (uf(50) - uf(25)) + 149 * (uf(75) - uf(50))) / uf(75))


def test_an_unexpected_test_is_repeated_on_approval_unless_a_cycle_is_above_a_limit():
    longer, terms = depleting((160, 0), *CYCLES), {"expected_cycles": 2, "repeats_approved": [1]}
    assert run("wltp/ovc-hev", **HYBRID | terms | {"tests": [longer]}).next_step.startswith("Repeat test 1")
    both = HYBRID | terms | {"tests": [longer, *HYBRID["tests"]]}
    assert run("wltp/ovc-hev", **both).runs_used == [2]
    longer["rows"][-1]["nox_mg_km"] = 140
    assert run("wltp/ovc-hev", **both).outcome == "rejected"


def test_a_redeclaration_follows_the_tests_that_count():
    longer, again = depleting((160, 0), *CYCLES), [{"after_test": 3, "declared": {"co2_g_km": 21.8}}]
    data = HYBRID | {"declared": HYBRID["declared"] | {"co2_g_km": 20}, "expected_cycles": 2, "redeclarations": again}
    data |= {"repeats_approved": [1, 2], "tests": [longer, longer, *HYBRID["tests"]]}
    full = run("wltp/ovc-hev", **data)
    form, reduced = PROCEDURES["wltp/ovc-hev"].reduced(data, full.as_json())
    assert (full.outcome, full.runs_used, run(form.name, **reduced).final) == ("complete", [3], full.final)


def test_table_a8_10():
    result = run("wltp/pev", **PEV)
    values, reach = result.tests[0].values, 10_000 / (0.4 * 160 + 0.6 * 150)
    assert (values["usable_energy_wh"], values["per_km.combined"]) == pytest.approx((10_000, reach))
    assert values["per_km.city"] == pytest.approx(10_000 / (0.128 * 160 + 0.872 * 150))
    assert result.final["per_km"]["low"] == round(10_000 / (0.048 * 160 + 0.952 * 150) * 64 / reach, 1)
    assert whole(result)["ec_dc_cop_wh_km"] == round(160 * 190 / (12_000 / reach), 1)
    assert "shortened" in run("wltp/pev", **PEV, range_of_h_km=69.8).next_step


def test_the_recharged_energy_is_rounded_first():
    values = run("wltp/pev", **PEV | {"tests": [SHORT | {"recharged_energy_wh": 12000.05}]}).tests[0].values
    assert values["recharged_energy_wh"] == 12000.1
    assert values["ec_wh_km.combined"] == pytest.approx(12000.1 * 154 / 10_000, rel=1e-12)


@pytest.mark.parametrize(("last", "counts"), [(-4000, True), (-4001, False)])
def test_table_a8_11(last, counts):
    table = []
    for cycle, wh_km, city, constant in ((1, 160, 120, -26_330), (2, 150, 120, last)):
        table += rows(cycle, wh_km) + [x | {"phase": f"city_{x['phase']}"} for x in rows(cycle, city, 2)]
        table.append({"cycle": cycle, "phase": "constant", "distance_km": 100, "reess_energy_wh": constant})
    test = run("wltp/pev", **PEV | {"tests": [SHORT | {"procedure": "shortened", "rows": table}]}).tests[0]
    assert (test.objection is None) == counts
    assert test.values["per_km.combined"] == pytest.approx(40_000 / (0.1 * 160 + 0.9 * 150), rel=1e-4)
    assert test.values["per_km.city"] == pytest.approx(40_000 / (0.032 * 160 + 0.968 * 130), rel=1e-4)


def test_table_a8_7():
    result = run("wltp/fchv", **FCHV, tank={"volume_m3": 0.14, "working_pressure_mpa": 70, "lower_limit_mpa": 1})
    assert result.tests[0].values["fc_kg_100km.combined"] == pytest.approx(0.8 + 0.005 * 4)
    assert whole(result)["hydrogen_kg"] == pytest.approx(0.14 * (40.22 - 0.84), rel=1e-3)
    assert (whole(result)["fc_kg_100km"], whole(result)["hydrogen_range_km"]) == (0.83, 660)
    with pytest.raises(Refused, match="k_fuel"):
        run("wltp/fchv", **FCHV | {"k_fuel": None})


def flowing(wh_km):
    """100 km/kg in each phase."""
    return {"method": "flow", "rows": [x | {"hydrogen_g": 10 * x["distance_km"]} for x in rows(1, wh_km, 3)]}


def test_the_phases_of_a_fuel_cell_are_corrected_below_the_threshold():
    data = THREE | {"declared": {"fe_km_kg": 95}, "tests": [flowing(2)]}  # c is 0.006, against 0.01.
    assert "phases are not corrected" in run("wltp/fchv", **data).notes[0]
    result = run("wltp/fchv", **data, k_fuel={"combined": 0.005, "high": 0.01})
    fuel = [result.tests[0].values[f"fc_kg_100km.{x}"] for x in ("low", "high", "combined")]
    assert (fuel, result.notes) == ([1.01, 1.02, 1], [])
    always = run("wltp/fchv", **data, k_fuel={"combined": 0.005}, correct_always=True)
    assert always.tests[0].values["fc_kg_100km.combined"] == 1.01


@pytest.mark.parametrize(("interpolated", "efficiency", "km"), [(True, 99.6, 580), (False, 100, 600)])
def test_table_a8_12_starts_from_the_rounded_values(interpolated, efficiency, km):
    tank = {"volume_m3": 0.1528, "working_pressure_mpa": 70, "lower_limit_mpa": 1}
    data = THREE | {"declared": {"fe_km_kg": 99.6}, "interpolated": interpolated, "tests": [flowing(0)]}
    final = whole(run("wltp/fchv", **data, tank=tank))
    assert (final["fe_km_kg"], final["hydrogen_range_km"]) == (efficiency, km)
    assert whole(run("wltp/fchv", **data, tank=tank | {"lower_limit_mpa": 1.04})) == final


def test_the_pressure_method_and_phase_efficiencies():
    state = {
        "pressure_before_mpa": 30,
        "pressure_after_mpa": 20,
        "temperature_before_k": 293,
        "temperature_after_k": 293,
    }
    test = {"method": "pressure", "tank_volume_m3": 0.005, "rows": rows(1, 0, 3, **state)}
    result = run("wltp/fchv", **THREE, declared={"fe_km_kg": 150}, tests=[test])
    kg = 0.005 * 2.01588e3 / 8.314472 / 293 * (30 / 1.190 - 20 / 1.125)
    assert result.tests[0].values["fe_km_kg.low"] == pytest.approx(3 / kg)
    assert result.final["fe_km_kg"]["low"] == round(3 * 150 * (3.0945 / 3 + 4.7559 / 5 + 7.1617 / 7) / 15.0121, 1)


def test_tables_a8_9a_and_a8_9b():
    result = run("wltp/ovc-fchv", **OVC_FCHV)
    final = whole(result)
    assert result.tests[0].values["fc_cd_kg_100km"] == pytest.approx(0.5 * (1 - uf(25) / uf(50)))
    assert final["fc_weighted_kg_100km"] == round(uf(50) * 0.2 + (1 - uf(50)) * 1.25, 3)
    assert (final["eaer_km"], final["ec_wh_km"], final["r_cda_km"]) == (37.5, 200, 40)


def test_a_chargeable_fuel_cell_over_three_phases():
    """0.2 and 0.5 kg/100 km against a declared 1.25: the battery drove 72 % of 50 km."""
    result = run("wltp/ovc-fchv", **OVC_FCHV_3)
    values = result.tests[0].values
    assert (values["ec_wh_km.combined"], values["fe_cd_km_kg"]) == pytest.approx((7500 / 36, 500))
    ranges = {"aer_km": 35, "eaer_km": 36, "r_cda_km": round(25 + 25 * 0.75 / 1.05), "r_cdc_km": 50}
    assert whole(result) == {"fe_cd_km_kg": 480, "ec_wh_km": 220, **ranges}
    missed = OVC_FCHV_3 | {"declared": {"ec_wh_km": 208.3, "fe_km_kg": 480}, "tests": OVC_FCHV_3["tests"] * 3}
    assert whole(run("wltp/ovc-fchv", **missed))["fe_cd_km_kg"] == 500
    with pytest.raises(Refused, match="fe_km_kg: Leave it out"):
        run("wltp/ovc-fchv", **OVC_FCHV_3 | {"tests": OVC_FCHV["tests"]})


@pytest.mark.parametrize(
    ("wh", "fuel", "expected"), [(300, "petrol_e10", 0.5417), (86.4, "petrol_e10", None), (300, "lpg", None)]
)
def test_a_series_of_three(wh, fuel, expected):
    row = {"phase": "combined", "distance_km": 25, "fc_l_100km": 4}
    tests = [{"rows": [row | {"reess_energy_wh": n * wh, "co2_g_km": 100 + 6.5 * n}]} for n in (-1, 0, 1)]
    result = run("wltp/correction-coefficient", **FOUR, fuel=fuel, tests=tests)
    assert result.coefficients == (expected and {"combined": expected})


@pytest.mark.parametrize(
    ("name", "data"), [*DEMOS, VALID[0], VALID[-1], ("wltp/ovc-hev", HYBRID_3 | {"tests": HYBRID_3["tests"] * 3})]
)
def test_the_form_gives_the_same_final_values(name, data):
    full = run(name, **data)
    form, reduced = PROCEDURES[name].reduced(data, full.as_json())
    assert full.outcome == "complete"
    assert run(form.name, **reduced).final == full.final
    assert "rows" not in json.dumps(reduced)


@pytest.mark.parametrize(("name", "valid"), VALID)
@settings(max_examples=40)
@given(data=st.data())
def test_a_changed_input_gives_a_result_or_is_refused(name, valid, data):
    changed = json.loads(json.dumps(valid))
    container, key = data.draw(st.sampled_from(list(places(changed))))
    container[key] = deepcopy(data.draw(ODD))
    with suppress(Refused):
        assert json.dumps(run(name, **changed).as_json(), allow_nan=False)


def test_trace_indices_of_several_cycles():
    assert groups("consecutive", 3) == [[1], [2, 3]]
    assert (groups("city", 5), groups("city", 6)) == ([[1, 2], [3, 4, 5]], [[1, 2], [3, 4, 5, 6]])
    target = 20 * np.sin(np.linspace(0, np.pi, 600))
    good, keen = Trace(target, target), Trace(target * 1.022, target)  # An IWR of 4.45 %.
    assert judge_cycles("depleting", [keen, good, good, good]).valid
    assert not judge_cycles("depleting", [keen, good, good]).valid
    assert not judge_cycles("depleting", [keen, good, keen, good]).valid


@pytest.mark.parametrize("model", [ByPeriod, Coefficients, Ratios])
def test_each_field_has_its_own_label(model):
    assert len({leaf.title for leaf, _ in describe(model).leaves()}) == len(model.model_fields)
