"""Cycles, bags within a test, and the family."""

import pytest

from approvals.demo import readings
from calc.bags import GASES
from calc.wltp.cycle import applicable
from tests.calc.test_verdicts import run

CAR = {
    "rated_power_kw": 110,
    "mass_in_running_order_kg": 1500,
    "max_speed_kmh": 200,
    "test_mass_kg": 1700,
    "f0": 150,
    "f1": 0.5,
    "f2": 0.035,
}
TERMS = {
    "cycle": "wltc_class3b",
    "phases": 4,
    "fuel": "petrol_e10",
    "pressure_charged": False,
    "reess_nominal_voltage_v": 12,
    "rcb_rule": "threshold",
    "limits": {"nox_mg_km": 60, "pn_per_km": 6e11},
    "dco2": [0.99, 0.995, 1],
    "declared": {"co2_g_km": 150},
}


def test_cycle_energy():
    assert run("wltp/cycle", **CAR).cycle_energy_ws == pytest.approx(13_459_170, abs=0.5)


@pytest.mark.parametrize(
    ("power", "speed", "name"),
    [(31.35, 200, "1"), (31.36, 200, "2"), (48.45, 200, "2"), (48.46, 119.9, "3a"), (48.46, 120, "3b")],
)
def test_class_boundaries(power, speed, name):
    assert run("wltp/cycle", **{**CAR, "rated_power_kw": power, "max_speed_kmh": speed}).cycle == f"wltc_class{name}"


@pytest.mark.parametrize("cap", [70, 90, 110])
def test_a_capped_cycle_keeps_each_phases_distance_to_half_a_second(cap):
    base, capped = applicable("wltc_class3b"), applicable("wltc_class3b", 0, cap)
    assert capped.speeds_kmh.max() == cap
    for phase in base.phases:
        assert capped.distance_km(phase) == pytest.approx(base.distance_km(phase), abs=cap / 7200)


def test_a_slow_vehicle_is_capped_only_where_the_region_asks():
    slow = {**CAR, "max_speed_kmh": 118}
    assert run("wltp/cycle", **slow).capped_speed_kmh is None
    assert run("wltp/cycle", **slow, cap_slow_vehicles=True).capped_speed_kmh == 118


@pytest.mark.parametrize(("equation", "value"), [("fuel", 6.60945), ("general", 6.60716)])
def test_both_consumption_equations(equation, value):
    masses = {"thc_mg_km": 30, "co_mg_km": 300, "co2_g_km": 150}
    result = run(
        "fuel-consumption",
        regulation="gtr15",
        fuel="petrol_e10",
        fuel_density_kg_l=0.75,
        fc_equation=equation,
        **masses,
    )
    assert result.fc_l_100km == pytest.approx(value, abs=5e-6)


def test_bags_within_a_test_give_what_their_masses_give():
    with_bags = readings.wltp("seed", 140, bags=True)
    phases = {}
    for name, phase in with_bags["phases"].items():
        masses = run(
            "bag-masses", regulation="gtr15", fuel="petrol_e10", distance_km=phase["distance_km"], **phase["bag"]
        )
        phases[name] = {**phase, "bag": None, **{gas: getattr(masses, gas) for gas in GASES}}
    first, second = (run("wltp/type-1", **TERMS, tests=[test]) for test in (with_bags, {**with_bags, "phases": phases}))
    assert first.tests[0].co2_g_km == pytest.approx(140, abs=0.2)
    assert (first.co2_g_km, first.fc_l_100km, first.emissions) == (second.co2_g_km, second.fc_l_100km, second.emissions)
    assert first.emissions["pn_per_km"] % 1e9 == 0


def test_rounded_factors_are_an_option():
    bag = readings.wltp("seed", 140, bags=True)["phases"]["low"]["bag"]
    bag["ambient"] = {"pressure_kpa": 101.3, "relative_humidity_pct": 50, "saturation_pressure_kpa": 2.81}
    plain, rounded = (
        run("bag-masses", regulation="gtr15", fuel="petrol_e10", distance_km=3, round_factors=x, **bag)
        for x in (False, True)
    )
    assert (plain.kh, rounded.kh) == (pytest.approx(0.93901, abs=5e-6), 0.94)


def test_class_1_has_its_own_phases_and_battery_threshold():
    test = readings.wltp("seed", 140, charge_ah=-2)
    phases = {"low": test["phases"]["low"], "medium": test["phases"]["medium"], "low_2": test["phases"]["low"]}
    (single,) = run("wltp/type-1", **{**TERMS, "cycle": "wltc_class1"}, tests=[{**test, "phases": phases}]).tests
    assert 0.005 < single.rcb_criterion < 0.015
    assert not single.rcb_applied
    with pytest.raises(ValueError, match="low_2"):
        run("wltp/type-1", **{**TERMS, "cycle": "wltc_class1"}, tests=[test])


@pytest.mark.parametrize(("rule", "nox"), [("highest", 40.1), ("mean", 35.0)])
def test_the_emissions_of_a_family(rule, nox):
    members = {
        "vehicle_h": {"vehicle": CAR, "co2_g_km": 100, "emissions": {"nox_mg_km": 30}},
        "vehicle_l": {"vehicle": {**CAR, "f0": 100}, "co2_g_km": 74.99, "emissions": {"nox_mg_km": 40.05}},
    }
    result = run("wltp/family", **members, limits={"nox_mg_km": 60}, family_emissions=rule)
    assert result.emissions == {"nox_mg_km": nox}
    assert (result.approvable, result.stages[0].criteria[1].threshold.value) == (False, 25)
