"""Raw readings, step 2b and driving modes, against values worked out apart from the code."""

import numpy as np
import pytest

from approvals.demo import readings
from calc import cycles
from calc.samples import at_10_hz
from tests.calc.test_verdicts import run
from tests.calc.test_wltp import CAR, TERMS

CLEAN = {"co2_pct": 0, "co_ppm": 0, "thc_ppmc": 0, "ch4_ppm": 0, "nox_ppm": 0}
BAG = {
    "volume_l": 100_000,
    "methane_response_factor": 1.1,
    "ambient": {"pressure_kpa": 100, "relative_humidity_pct": 50, "saturation_pressure_kpa": 2.8},
    "sample": {"co2_pct": 0.668, "co_ppm": 10, "thc_ppmc": 10, "ch4_ppm": 2, "nox_ppm": 1},  # A dilution factor of 20.
    "dilution_air": CLEAN,
}
FILTER = {
    "tare_mg": 100,
    "tare_pressure_kpa": 100,
    "tare_temperature_k": 295,
    "gross_mg": 100.05,
    "gross_pressure_kpa": 98,
    "gross_temperature_k": 295,
    "filter_density_kg_m3": 2300,
    "weight_density_kg_m3": 8000,
    "sample_volume_l": 1000,
    "returned": True,
}


def bag(**changes):
    return run("bag-masses", regulation="gtr15", fuel="petrol_e10", distance_km=5, **{**BAG, **changes})


def test_pump_and_heated_fid():
    pump = {"volume_per_revolution_l": 10, "revolutions": 12_000, "inlet_vacuum_kpa": 4, "temperature_k": 320}
    assert bag(volume_l=None, pump=pump).volume_l == pytest.approx(97_059.6)
    assert bag(sample={**BAG["sample"], "thc_ppmc": None}, heated_fid_ppmc=[4, 10, 16]).thc_mg_km == pytest.approx(
        129.2
    )
    with pytest.raises(ValueError, match="not both"):
        bag(pump=pump)


@pytest.mark.parametrize(
    ("calibration", "methane", "ethane", "ppm"),
    [("propane", 0.1, 0.97, 7 / 0.87), ("propane", 0.1, 0.98, 7 / 0.9), ("methane", 0, 0.99, 7.8)],
)
def test_cutter(calibration, methane, ethane, ppm):
    cutter = {"calibration": calibration, "methane_efficiency": methane, "ethane_efficiency": ethane}
    assert bag(cutter=cutter).nmhc_mg_km == pytest.approx(12.92 * ppm)


def particles(background_per_cm3=0.4, **changes):
    counter = {"concentration_per_cm3": 50, "reduction_factor": 100, "calibration_factor": 1.05}
    phase = {
        "distance_km": 5,
        "bag": BAG,
        "reess_charge_ah": 0,
        "counter": {**counter, "background_per_cm3": background_per_cm3, "background_reduction_factor": 100},
    }
    phases = dict.fromkeys(("low", "medium", "high", "extra_high"), phase)
    return run(
        "wltp/type-1", **TERMS, tests=[{"fuel_density_kg_l": 0.75, "phases": phases, "filter": {**FILTER, **changes}}]
    ).tests[0]


def test_particulate_mass_and_particle_number():
    # Air of 1.175661 and 1.152148 kg/m³ makes the weights 100.036438 and 100.085727 mg: 0.049289 mg in 1/400 of 20 km.
    assert (particles().pm_mg_km, particles().pn_per_km) == (pytest.approx(0.98578, abs=2e-5), 1.0416e11)
    assert particles(returned=False, secondary_air_l=500).pm_mg_km == pytest.approx(0.98578 * 2 * 400.5 / 400, abs=5e-5)
    assert particles(background_mg=0.01, background_volume_l=1000).pm_mg_km == pytest.approx(0.98578 - 0.19, abs=2e-5)
    heavy = {"background_mg": 1, "background_volume_l": 1000}
    assert particles(**heavy).pm_mg_km == 0
    assert particles(**heavy, gross_mg=100.1).pm_mg_km == pytest.approx(particles(gross_mg=100.1).pm_mg_km - 1)


def test_the_background_of_pn_counts_up_to_the_permitted_leak():
    assert [particles(each).pn_per_km for each in (0.5, 40)] == [1.0395e11] * 2


def test_step_2b_gives_back_the_target_of_an_engine_that_follows_a_line():
    cycle = cycles.load("wltc_class3b")
    target = at_10_hz(cycle.speeds_kmh)

    def grams_and_km(speeds, start, end):
        part = speeds[start * 10 : end * 10 + 1]
        v = (part[1:] + part[:-1]) / 2
        power = (150 + 0.5 * v + 0.035 * v * v + (1700 + 0.03 * 1525) * np.diff(part) / 0.36) * v / 3600
        # The fuel is cut off at -2.2 kW, which is 2 % of the rated power.
        return np.maximum(0.2 * power + 0.44, 0).sum() / 10, v.sum() / 36_000

    test = readings.wltp("a", 140, charge_ah=0)
    for phase, span in cycle.phases.items():
        grams, km = grams_and_km(target * 1.015, *span)
        test["phases"][phase] |= {"co2_g_km": float(grams / km), "distance_km": float(km)}
    grams, km = grams_and_km(target, 0, 1800)
    corrected = run(
        "wltp/type-1", **TERMS, correct_to_target=CAR, tests=[{**test, "driven_speeds_kmh": (target * 1.015).tolist()}]
    )
    assert corrected.tests[0].co2_g_km == pytest.approx(grams / km, rel=1e-7)
    assert run("wltp/type-1", **TERMS, tests=[test]).tests[0].co2_g_km > grams / km + 1


@pytest.mark.parametrize(("charge_ah", "terms"), [(-0.2, {}), (3, {"omit_rcb_when_charging": True})])
def test_step_2b_corrects_for_the_battery_where_step_3_does_not(charge_ah, terms):
    test = readings.wltp("a", 140, charge_ah=0)
    test["phases"]["low"] |= {"co2_g_km": 180, "distance_km": 3.1, "reess_charge_ah": charge_ah}
    test["driven_speeds_kmh"] = at_10_hz(cycles.load("wltc_class3b").speeds_kmh).tolist()
    battery = {"rcb_rule": "threshold", "reess_nominal_voltage_v": 12, "pressure_charged": True, **terms}
    result = run("wltp/type-1", **(TERMS | battery), correct_to_target=CAR, tests=[test])
    flow = next(step.value for step in result.derivation if step.name == "test1.low.flow")
    assert flow == pytest.approx((180 * 3.1 - 0.0036 * 12 * charge_ah / 0.67 * 184) / 589, rel=1e-12)
    assert not result.tests[0].rcb_applied


@pytest.mark.parametrize(("share", "omitted"), [(1.0135, True), (1.0137, False)])
def test_step_2b_is_omitted_on_request_only_below_an_rmsse_of_0_8(share, omitted):
    """The root mean square of the cycle's speeds is 58.89 km/h, so 0.8 km/h are 1.358 % of it."""
    speeds = at_10_hz(cycles.load("wltc_class3b").speeds_kmh) * share
    test = readings.wltp("a", 140, charge_ah=0)
    terms = {**TERMS, "correct_to_target": CAR, "tests": [{**test, "driven_speeds_kmh": speeds.tolist()}]}
    asked, corrected, raw = (
        run("wltp/type-1", **each).tests[0].co2_g_km
        for each in (terms | {"omit_step_2b_on_close_trace": True}, terms, TERMS | {"tests": [test]})
    )
    assert corrected != raw
    assert asked == (raw if omitted else corrected)


def test_two_modes_make_one_test():
    best, worst = (
        {**readings.wltp(mode, co2, nox=nox), "mode": mode}
        for mode, co2, nox in (("best", 140, 20), ("worst", 156, 30))
    )
    assert "worst case mode" in run("wltp/type-1", **TERMS, tests=[best]).next_step
    both = run("wltp/type-1", **TERMS, tests=[best, worst])
    assert (both.outcome, both.tests_used, both.runs_used) == ("complete", 1, [1, 2])
    assert both.stages[0].criteria[0].value.value == pytest.approx(148, abs=0.15)
    assert both.emissions["nox_mg_km"] == round(both.tests[1].nox_mg_km, 1)
    assert (
        run("wltp/type-1", **TERMS, tests=[{**readings.wltp("x", 140, nox=65), "mode": "worst"}]).outcome == "rejected"
    )
