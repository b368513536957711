"""Gas, hydrogen and hybrids in the Type 1 test. The expected values follow from the texts' equations."""

import pytest

from calc.reference_fuels import GAS_SPECIFICATIONS, SPECIFICATIONS, FuelProperties, GasProperties
from calc.registry import PROCEDURES
from calc.schema import Refused
from tests.calc.test_readings import PHASE, car
from tests.calc.test_verdicts import run

LPG = {"fuel": "lpg", "reference_gas": "a"}
NG = {"fuel": "ng", "reference_gas": "g25", "heat_value_kwh_m3": 10}


def both_ways(name, data):
    """The result, after checking that the form's procedure gives the same final values."""
    result = run(name, **data)
    form, reduced = PROCEDURES[name].reduced(data, result.as_json())
    again = run(form.name, **reduced)
    full, short = ({s.name: s.value for s in x.derivation if s.name.startswith("final.")} for x in (result, again))
    assert full
    assert (again.outcome, short) == (result.outcome, full)
    return result


def hybrid(energy, **more):
    phase = {**PHASE, "reess_charge_ah": None, "reess_energy_wh": energy}
    return car(phase, powertrain="novc_hev", **more)


@pytest.mark.parametrize(
    ("terms", "name", "value"),
    [
        (LPG, "fc_l_100km", 0.1212 / 0.538 * 40.95),
        ({**LPG, "lpg_hydrogen_ratio": 2.6}, "fc_l_100km", 0.1212 / 0.538 * 40.95 * 1.00518),
        (NG, "fc_m3_100km", 0.1336 / 0.654 * 40.95),
        ({"fuel": "e85"}, "fc_l_100km", 0.1743 / 0.75 * 40.95),
        ({"fuel": "petrol_e5"}, "fc_l_100km", 0.118 / 0.75 * 40.95),
    ],
)
def test_consumption_at_the_declared_150_g(terms, name, value):
    assert getattr(both_ways("wltp/type-1", car(PHASE, **terms)), name)["combined"] == round(value, 3)


def test_the_battery_correction_on_natural_gas():
    (test,) = run("wltp/type-1", **car({**PHASE, "reess_charge_ah": -2}, **NG)).tests
    assert test.rcb_criterion == pytest.approx(96 / (10 * 10 * 0.1336 / 0.654 * 27.3 * 20))
    assert test.co2_g_km == pytest.approx(100 + 0.0036 * 96 / 0.67 * 129 / 20)


@pytest.mark.parametrize(("gas", "r", "nox"), [("a", 1.25, 25), ("a", 0.8, 20), ("b", 1.25, 20), ("b", 0.8, 25)])
def test_a_family_member_takes_the_ratio(gas, r, nox):
    data = car(PHASE, fuel="lpg", reference_gas=gas, gas_ratios={"nox_mg_km": r, "pn_per_km": 1})
    assert both_ways("wltp/type-1", data).emissions["nox_mg_km"] == nox


def test_the_ratio_is_that_of_the_means():
    first, second = [{"nox_mg_km": 30}, {"nox_mg_km": 50}], [{"nox_mg_km": 62}]
    result = run("wltp/gas-ratio", fuel="ng", limits={"nox_mg_km": 60}, first=first, second=second)
    assert (result.ratios.nox_mg_km, result.conforms) == (1.55, False)


@pytest.mark.parametrize(("mass", "outcome"), [(0.75, "complete"), (0.74, "another_test")])
def test_a_test_with_too_little_gas_does_not_count(mass, outcome):
    data = car(PHASE, **NG, petrol_in_gas_mode=True)
    data["tests"][0]["gas_mass_kg"] = mass
    result = run("wltp/type-1", **data)
    assert result.tests[0].gas_energy_pct == pytest.approx(mass * 7800 / (0.1336 * 27.3 * 20))
    assert result.outcome == outcome


def test_hydrogen():
    tank = {"volume_m3": 0.1, "before_bar": 700, "before_k": 293, "after_bar": 690, "after_k": 293}
    ambient = {"pressure_kpa": 101.3, "relative_humidity_pct": 50, "saturation_pressure_kpa": 2.81}
    bag = {"volume_l": 1e5, "ambient": ambient, "h2o_pct": 4.5, "air_h2o_pct": 1, "h2_ppm": 30}
    bag |= {"nox_ppm": 1, "air_nox_ppm": 0.5}
    terms = {"fuel": "hydrogen", "limits": {"nox_mg_km": 60}, "declared": {"fc_kg_100km": 2}}
    data = car({"distance_km": 5, "hydrogen": {"h2o_g_km": 150, "h2_g_km": 0.215, "bag": bag}}, **terms)
    result = both_ways("wltp/type-1", data)
    assert (result.tests[0].fc_kg_100km, result.fc_kg_100km["low"], result.co2_g_km) == (1.7, 2, None)
    assert result.tests[0].nox_mg_km == pytest.approx(0.93901 * 41 * 0.55, rel=1e-5)
    result = run("wltp/type-1", **car({"distance_km": 5, "nox_mg_km": 9, "hydrogen": {"tank": tank}}, **terms))
    used = 0.0024 * (700e5 / 1.457 - 690e5 / 1.4503) / 293
    assert result.tests[0].fc_kg_100km == pytest.approx(4 * used / 23.2663, rel=1e-5)


@pytest.mark.parametrize(
    ("energy", "more", "co2"),
    [
        (-50, {}, 103),
        (50, {}, 97),
        (50, {"omit_rcb_when_charging": True}, 100),
        (-5, {}, 100),
        (-5, {"correct_below_threshold": True}, 100.3),
        (-50, {"no_relation_shown": True}, 100),
    ],
)
def test_when_a_hybrid_is_corrected(energy, more, co2):
    (test,) = both_ways("wltp/type-1", hybrid(energy, k_co2={"combined": 0.3}, **more)).tests
    assert test.rcb_criterion == pytest.approx(4 * abs(energy) / (86.4 * 0.1206 / 0.75 * 27.3 * 20))
    assert test.co2_g_km == co2


@pytest.mark.parametrize(("more", "low"), [({}, 103), ({"phases_follow_cycle": True}, 100)])
def test_no_relation_exempts_only_a_hybrids_whole_cycle(more, low):
    result = run("wltp/type-1", **hybrid(-50, k_co2={"combined": 0.3}, no_relation_shown=True, **more))
    steps = {step.name: step.value for step in result.derivation}
    assert (steps["test1.low.step3"], steps["test1.combined.step3"]) == (low, 100)


def test_a_hybrids_phases_take_their_own_coefficients_and_may_be_electric():
    data = hybrid(-50, k_co2={"combined": 0.3, "low": 0.5, "medium": 0.4, "high": 0.2, "extra_high": 0.1})
    phases = data["tests"][0]["phases"]
    phases["low"] = {**phases["low"], "co2_g_km": 0}
    steps = {step.name: step.value for step in both_ways("wltp/type-1", data).derivation}
    assert [steps[f"test1.{name}.step3"] for name in (*phases, "combined")] == [5, 104, 102, 101, 78]


@pytest.mark.parametrize(
    ("data", "field"),
    [
        (hybrid(-50), "k_co2"),
        (car(PHASE, fuel="ng", reference_gas="g20"), "heat_value_kwh_m3"),
        (car(PHASE, fuel="lpg", reference_gas="g20"), "reference_gas"),
        (car(PHASE, powertrain="ovc_hev"), "tests.0.phases.low.reess_energy_wh"),
        (car(PHASE, **LPG, gas_ratios={"nox_mg_km": 1}), "gas_ratios.pn_per_km"),
    ],
)
def test_what_is_lacking_is_named(data, field):
    with pytest.raises(Refused) as refusal:
        run("wltp/type-1", **data)
    assert refusal.value.problems[0].field == field


@pytest.mark.parametrize(
    ("terms", "co2", "approvable"),
    [
        ({}, 125, True),
        ({"powertrain": "novc_hev"}, 125, False),
        ({"powertrain": "ovc_hev"}, 130, True),
        ({"fuel": "hydrogen"}, None, True),
    ],
)
def test_the_range_of_a_family(terms, co2, approvable):
    high = {"cycle_energy_ws": 13e6, "co2_g_km": co2 and 150, "emissions": {"nox_mg_km": 20}}
    low = {**high, "cycle_energy_ws": 12e6, "co2_g_km": co2}
    assert run("wltp/family", vehicle_h=high, vehicle_l=low, limits={"nox_mg_km": 60}, **terms).approvable == approvable


_WINTER = {"density_kg_m3": 743, "sulphur_mg_kg": 10, "vapour_pressure_kpa": 95, "ron": 95, "mon": 85}
_DIESEL = {"density_kg_m3": 835, "sulphur_mg_kg": 10, "viscosity_mm2_s": 3.3}


@pytest.mark.parametrize(
    ("key", "properties", "missed"),
    [
        ("r154-b7", {**_DIESEL, "cetane_number": 56, "fame_pct": 7}, []),
        ("r154-b5", {**_DIESEL, "cetane_number": 56, "fame_pct": 5.1}, ["FAME"]),
        ("r83-b5", {**_DIESEL, "cetane_number": 56, "fame_pct": 5.1}, ["Cetane number"]),
        ("r83-e10", {**_WINTER, "ethanol_pct": 10}, ["Vapour pressure"]),
        ("r83-e10-cold", {**_WINTER, "ethanol_pct": 10}, []),
        ("r83-e5-cold", {**_WINTER, "ethanol_pct": 5.3, "vapour_pressure_kpa": 95.1}, ["Vapour pressure"]),
        ("r83-e75-cold", {**_WINTER, "ethanol_pct": 70, "vapour_pressure_kpa": 49.9}, ["Vapour pressure"]),
        ("r83-e85", {**_WINTER, "ethanol_pct": 82.9, "vapour_pressure_kpa": 40}, ["Ethanol"]),
        ("r154-b0", {**_DIESEL, "cetane_index": 57, "viscosity_30c_mm2_s": 4.5, "fame_pct": 0.2}, ["FAME"]),
        (
            "r154-e0-90",
            {"density_kg_m3": 735, "sulphur_mg_kg": 10, "vapour_pressure_kpa": 56, "ron": 90, "mon": 82},
            ["Density at 15 °C"],
        ),
    ],
)
def test_a_liquid_batch(key, properties, missed):
    checks = SPECIFICATIONS[key].checks(FuelProperties(**properties))
    assert [check.label for check in checks if check.state != "met"] == missed


def test_a_gas_batch():
    checks = GAS_SPECIFICATIONS["r154-g25"].checks(GasProperties(methane_pct=88, nitrogen_pct=11.9))
    assert [check.state for check in checks[:3]] == ["met", "not_met", "not_recorded"]


def test_tables_a8_5_and_a8_6_step_by_step():
    """Four phases of 5 km at 100 g/km, each of which takes 50 Wh from the battery: EC is −10 Wh/km."""
    factors = {
        "ki": {"co2_g_km": {"factor": 1.02}},
        "atct_factor": 1.01,
        "deterioration": {"nox_mg_km": {"factor": 1.6}},
    }
    data = hybrid(-50, k_co2={"combined": 0.3, "low": 0.5, "medium": 0.4, "high": 0.2, "extra_high": 0.1}, **factors)
    data["declared"] = {"co2_g_km": 108}
    phases = data["tests"][0]["phases"]
    phases |= {name: {**x, "co_mg_km": 200, "thc_mg_km": 20, "nox_mg_km": 10} for name, x in phases.items()}
    steps = {step.name: step.value for step in both_ways("wltp/type-1", data).derivation}
    # The theoretical distances of Class 3b, from the sums of its speeds.
    sums = {"low": 11140.3, "medium": 17121.2, "high": 25782.2, "extra_high": 29714.9}
    step3 = {"low": 105, "medium": 104, "high": 102, "extra_high": 101}
    low = 105 * 108 * sum(sums.values()) / sum(step3[name] * sums[name] for name in sums)
    expected = {
        "test1.combined.co2_g_km": 100,
        "test1.combined.ec_dc_wh_km": -10,
        "test1.combined.step3": 103,
        "test1.combined.step4": 105.06,
        "test1.low.step4": 107.1,
        "test1.combined.step5": 106.1106,
        "test1.step5.nox_mg_km": 16,
        "mean.low": 108.171,
        "step7.low": low,
        "final.co2_g_km.low": round(low, 2),
        "final.co2_g_km.combined": 108,
        "step8.combined": 0.1206 / 0.75 * (0.829 * 0.02 + 0.429 * 0.2 + 0.273 * 108),
        "final.fc_l_100km.low": round(0.1206 / 0.75 * (0.829 * 0.02 + 0.429 * 0.2 + 0.273 * low), 3),
    }
    assert {name: steps[name] for name in expected} == pytest.approx(expected, rel=1e-9)


def test_a_series_as_one_table():
    def series(*points):
        rows = [
            {
                "test": n,
                "phase": "combined",
                "distance_km": 20,
                "reess_energy_wh": energy,
                "co2_g_km": 100 + energy / 80,
            }
            for n, energy in enumerate(points, 1)
        ]
        return run("wltp/k-co2", cycle="wltc_class3b", phases=4, fuel="petrol_e10", rows=rows)

    assert series(-400, -200, 0, 200, 400).coefficients == {"combined": 0.25}
    assert series(-400, -200, 200, 400).outcome == "another_test"
