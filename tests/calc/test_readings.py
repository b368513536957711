"""From readings to the result of a test, against values worked out apart from the code."""

import pytest

from calc.schema import Refused
from tests.calc.test_verdicts import run
from tests.calc.test_wltp import TERMS

BAG = {
    "volume_l": 50_000,
    "methane_response_factor": 1.1,
    "ambient": {"pressure_kpa": 101.3, "relative_humidity_pct": 50, "saturation_pressure_kpa": 2.81},
    "sample": {"co2_pct": 0.665, "co_ppm": 40, "thc_ppmc": 10, "ch4_ppm": 3, "nox_ppm": 1},
    "dilution_air": {"co2_pct": 0.04, "co_ppm": 0, "thc_ppmc": 2, "ch4_ppm": 2, "nox_ppm": 0},
}
MOTORCYCLE = {
    "engine_capacity_cm3": 125,
    "max_speed_kmh": 90,
    "ignition": "positive",
    "direct_injection": False,
    "fuel": "petrol_e5",
    "tests": [{"fuel_density_kg_l": 0.75, "parts": [{"distance_km": 4, "bag": BAG}, {"distance_km": 5, "bag": BAG}]}],
}
PHASE = {
    "distance_km": 5,
    "co2_g_km": 100,
    "co_mg_km": 0,
    "thc_mg_km": 0,
    "nox_mg_km": 20,
    "pn_per_km": 1e11,
    "reess_charge_ah": 0,
}


def car(phase, **more):
    phases = dict.fromkeys(("low", "medium", "high", "extra_high"), phase)
    return {**TERMS, "tests": [{"fuel_density_kg_l": 0.75, "phases": phases}], **more}


@pytest.mark.parametrize(("regulation", "density"), [("gtr15", 0.632), ("r83", 0.631), ("gtr2", 0.631)])
def test_each_text_has_its_own_constants_for_e5(regulation, density):
    """DF is 13.4 / 0.67 = 20, so 95 % of the background is taken off."""
    result = run("bag-masses", **BAG, regulation=regulation, fuel="petrol_e5", distance_km=5)
    assert (result.dilution_factor, result.co_mg_km) == (20, 500)
    assert result.co2_g_km == pytest.approx(100 * 1.964 * 0.627)
    assert (result.thc_mg_km, result.nmhc_mg_km) == pytest.approx((10 * density * 8.1, 10 * density * 6.89))


def test_the_wltp_has_an_equation_for_e5():
    masses = {"thc_mg_km": 0, "co_mg_km": 0, "co2_g_km": 150, "fuel_density_kg_l": 0.75}
    assert run("fuel-consumption", regulation="gtr15", fuel="petrol_e5", **masses).fc_l_100km == 6.4428


def test_a_gas_below_its_background_stays_negative_with_a_note():
    bag = {**BAG, "dilution_air": {**BAG["dilution_air"], "nox_ppm": 2}}
    result = run("bag-masses", **bag, regulation="gtr15", fuel="petrol_e10", distance_km=5)
    assert result.nox_mg_km == pytest.approx(10 * 2.05 * -0.9 * 0.93901, abs=1e-3)
    assert [note.split(",")[0] for note in result.notes] == ["NOx is negative"]


def test_the_bags_of_a_two_wheeler_are_weighted_and_then_aged():
    result = run("gtr2/type-1", **MOTORCYCLE)
    assert result.weighted[0]["co_mg_km"] == 0.3 * 625 + 0.7 * 500
    co, thc, *_ = result.stages[0].criteria
    assert (co.value.value, co.met, thc.met) == (698.75, True, False)


@pytest.mark.parametrize(
    ("charge", "options", "applied"),
    [
        (-0.790, {}, False),
        (-0.791, {}, True),
        (-0.001, {"rcb_rule": "always_on_discharge"}, True),
        (0.790, {"rcb_rule": "always_on_discharge"}, False),
        (-0.001, {"rcb_rule": "no_threshold"}, True),
        (0.001, {"rcb_rule": "no_threshold"}, True),
        (-0.001, {"rcb_rule": "no_threshold", "omit_rcb_when_charging": True}, True),
        (0.001, {"rcb_rule": "no_threshold", "omit_rcb_when_charging": True}, False),
        (0.791, {}, True),
        (0.791, {"omit_rcb_when_charging": True}, False),
    ],
)
def test_the_battery_correction(charge, options, applied):
    """The fuel holds 10 × 8.64 × 4.38984 × 20 = 7585.6 Wh. Its 0.5 % are 0.7902 Ah a phase at 12 V."""
    (test,) = run("wltp/type-1", **car({**PHASE, "reess_charge_ah": charge}, **options)).tests
    assert test.rcb_applied == applied
    assert test.co2_g_km == pytest.approx(100 - applied * 0.0036 * 12 * charge / 0.67 * 174 / 5)


def test_ki_comes_before_the_atct_factor_and_the_deterioration():
    ki = {"co2_g_km": {"offset": 10}, "nox_mg_km": {"offset": 2}}
    result = run("wltp/type-1", **car(PHASE, ki=ki, atct_factor=1.02, deterioration={"nox_mg_km": {"factor": 1.5}}))
    assert (result.tests[0].co2_g_km, result.emissions["nox_mg_km"]) == (112.2, 33)
    assert set(result.co2_g_km.values()) == {150}


@pytest.mark.parametrize("offset", [-100, -101])
def test_an_offset_that_leaves_no_co2_is_refused(offset):
    with pytest.raises(Refused, match="leaves no CO₂"):
        run("wltp/type-1", **car(PHASE, ki={"co2_g_km": {"offset": offset}}))


@pytest.mark.parametrize("name", PHASE)
def test_a_missing_reading_is_refused(name):
    with pytest.raises(Refused, match=rf"^tests\.0\.phases\.low\.{name}: "):
        run("wltp/type-1", **car({**PHASE, name: None}))


def test_a_cap_that_cuts_the_low_phase_is_refused_while_the_testing_is_open():
    with pytest.raises(Refused, match=r"^capped_speed_kmh: "):
        run("wltp/type-1", **car({**PHASE, "co2_g_km": 160}, capped_speed_kmh=50))
