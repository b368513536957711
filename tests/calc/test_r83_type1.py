"""UN R83 Type I, its required tests and its extensions. Expected values are worked out from the text's formulas."""

import pytest

from calc.r83 import required, validity
from calc.registry import PROCEDURES
from calc.schema import Refused, parse
from tests.calc.test_readings import BAG
from tests.calc.test_verdicts import run

CLEAN = {"co_mg_km": 200, "thc_mg_km": 20, "nmhc_mg_km": 15, "nox_mg_km": 10}
PETROL = {
    "category": "M1",
    "reference_mass_kg": 1400,
    "ignition": "positive",
    "direct_injection": False,
    "deterioration": "assigned",
}
AS_MEASURED = {**PETROL, "deterioration": {"nox_mg_km": {"factor": 1}}}
FILTER = {
    "tare_mg": 100,
    "gross_mg": 100.1,
    **{f"{x}_pressure_kpa": 100 for x in ("tare", "gross")},
    **{f"{x}_temperature_k": 295 for x in ("tare", "gross")},
    "filter_density_kg_m3": 2300,
    "weight_density_kg_m3": 8000,
    "sample_volume_l": 500,
    "returned": True,
}
COUNTER = {"concentration_per_cm3": 100, "reduction_factor": 110, "calibration_factor": 1}
RAW = {
    "parts": {"urban": {"distance_km": 4, "bag": BAG}, "extra_urban": {"distance_km": 7, "bag": BAG}},
    "filter": FILTER,
    "counter": COUNTER,
    "fuel_density_kg_l": 0.75,
}
DIRECT = {**PETROL, "direct_injection": True, "fuel": "petrol_e10"}


def step(result, name):
    return next(x.value for x in result.derivation if x.name == name)


def refused(name, **data):
    with pytest.raises(Refused) as error:
        run(name, **data)
    return [problem.field for problem in error.value.problems]


def finals(result):
    return {x.name: x.value for x in result.derivation if x.name.startswith("final.") and x.decimals is not None}


def from_its_form(name, **data):
    """The result, once its form's procedure has given the same."""
    result = run(name, **data)
    form, reduced = PROCEDURES[name].reduced(parse(PROCEDURES[name].input_model, data).as_json(), result.as_json())
    again = run(form.name, **reduced)
    assert finals(result)
    assert (again.outcome, again.tests_used, finals(again)) == (result.outcome, result.tests_used, finals(result))
    assert "bag" not in str(reduced)
    return result


def test_bags_filter_and_counter():
    found, _ = from_its_form("r83/type-1", **DIRECT, tests=[RAW, RAW]).measured
    air = 100 * 28.836 / (8.314 * 295)
    assert found["co_mg_km"] == pytest.approx(100_000 * 1.25 * 40e-3 / 11)
    assert found["thc_mg_km"] == pytest.approx(100_000 * 0.645 * (10 - 2 * 0.95) / 1000 / 11)
    assert found["pm_mg_km"] == pytest.approx(0.1 * (1 - air / 8000) / (1 - air / 2300) * 200 / 11, rel=1e-12)
    assert found["pn_per_km"] == pytest.approx(1e11)


def test_a_filter_for_each_part():
    parts = {key: {**part, "filter": FILTER, "counter": COUNTER} for key, part in RAW["parts"].items()}
    twin, single = (run("r83/type-1", **DIRECT, tests=[x]).measured for x in ({"parts": parts}, RAW))
    assert twin[0] == pytest.approx(single[0])


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"nox_mg_km": 5}, "tests.0.nox_mg_km"),
        ({"filter": None}, "tests.0.pm_mg_km"),
        ({"parts": None}, "tests.0.parts"),
        (
            {"counter": {**COUNTER, "background_per_cm3": 1, "background_reduction_factor": 1}},
            "tests.0.counter.background_per_cm3",
        ),
    ],
)
def test_readings_that_are_refused(change, field):
    assert refused("r83/type-1", **DIRECT, tests=[RAW | change]) == [field]


def test_ki_comes_before_the_sum_and_deterioration_after_it():
    terms = {**PETROL, "ignition": "compression", "deterioration": {"thc_nox_mg_km": {"offset": 3}}}
    test = {**CLEAN, "nox_mg_km": 40, "pm_mg_km": 1.005, "pn_per_km": 1.2345e11}
    result = from_its_form("r83/type-1", **terms, ki={"nox_mg_km": {"factor": 1.1}}, tests=[test])
    assert result.emissions == {
        "co_mg_km": 200,
        "nox_mg_km": 44,
        "thc_nox_mg_km": 67,
        "pm_mg_km": 1.01,
        "pn_per_km": 1.23e11,
    }
    assert (step(result, "final.measured.thc_nox_mg_km"), step(result, "final.with_ki.thc_nox_mg_km")) == (60, 64)


@pytest.mark.parametrize(
    ("nox", "outcome"), [(26.25, "complete"), (26.26, "another_test"), (41.25, "another_test"), (41.26, "rejected")]
)
def test_assigned_deterioration_at_the_thresholds(nox, outcome):
    assert run("r83/type-1", **PETROL, tests=[{**CLEAN, "nox_mg_km": nox}]).outcome == outcome


def test_ki_is_never_an_offset():
    assert refused("r83/type-1", **PETROL, ki={"nox_mg_km": {"offset": 1}}, tests=[CLEAN]) == ["ki.nox_mg_km.offset"]


def test_deterioration_is_never_left_out():
    assert refused("r83/type-1", **{**PETROL, "deterioration": None}, tests=[CLEAN]) == ["deterioration"]


def test_hydrogen_has_only_a_nox_limit():
    assert run("r83/type-1", **DIRECT | {"fuel": "hydrogen"}, tests=[{"nox_mg_km": 10}]).limits == {"nox_mg_km": 60}


@pytest.mark.parametrize(
    ("gas", "r", "nox"), [("g20", 1.25, 12.5), ("g20", 0.8, 10), ("g25", 0.8, 12.5), ("g25", 1.25, 10)]
)
def test_a_member_is_corrected_towards_the_worse_gas(gas, r, nox):
    terms = {**AS_MEASURED, "direct_injection": True, "fuel": "ng", "reference_gas": gas}
    result = from_its_form("r83/type-1", **terms, gas_ratios=dict.fromkeys(CLEAN, r), tests=[CLEAN])
    assert (result.emissions["nox_mg_km"], list(result.limits)) == (nox, list(CLEAN))


def test_results_are_averaged_before_the_ratio():
    first, second = [CLEAN, {**CLEAN, "nox_mg_km": 30}], [{**CLEAN, "nox_mg_km": 25}]
    assert run("r83/gas-ratio", first=first, second=second).ratios["nox_mg_km"] == 1.25


# 0.1212 × 0.273 × 100 × 10 / 100 = 0.330876 kg of LPG in all; for natural gas it is 0.364728 kg.
@pytest.mark.parametrize(
    ("fuel", "gas", "mass", "outcome"),
    [
        ("lpg", "a", 0.2647008, "rejected"),
        ("lpg", "a", 0.2647009, "complete"),
        ("ng", "g20", 0.2918, "complete"),
        ("ng", "g25", 0.3740, "rejected"),
        ("ng", "g25", 0.3741, "complete"),
    ],
)
def test_gas_must_give_more_than_80_per_cent(fuel, gas, mass, outcome):
    test = {**dict.fromkeys(CLEAN, 0), "co2_g_km": 100, "distance_km": 10, "gas_mass_kg": mass}
    assert run("r83/type-1", **PETROL, fuel=fuel, reference_gas=gas, tests=[test]).outcome == outcome


def all_yes(name):
    return {key: True for key, field in PROCEDURES[name].input_model.model_fields.items() if field.annotation is bool}


@pytest.mark.parametrize(("power", "member"), [(69.9, False), (70, True), (138, True), (138.1, False)])
def test_gas_family(power, member):
    assert (
        run("r83/gas-family", **all_yes("r83/gas-family"), parent_power_kw=[120, 100], power_kw=power).member == member
    )


def ovc(a=(10,), b=30, balances=(-10, -5, -1), **more):
    cycles = [
        {**CLEAN, "nox_mg_km": x, "distance_km": 11, "reess_charge_ah": q} for x, q in zip(a, balances, strict=False)
    ]
    return {"condition_a": cycles, "condition_b": {**CLEAN, "nox_mg_km": b}, **more}


REPEATED = {**AS_MEASURED, "option": "repeated", "battery_capacity_ah": 40}


def test_a_chargeable_hybrid_is_weighted_by_its_rounded_range():
    result = from_its_form("r83/ovc-hybrid", **AS_MEASURED, tests=[ovc(electric_range_km=74.5)])
    assert [x["nox_mg_km"] for x in (result.condition_a, result.condition_b, result.emissions)] == [10, 30, 15]


def test_a_low_weighted_value_does_not_excuse_condition_b():
    result = run("r83/ovc-hybrid", **AS_MEASURED, tests=[ovc(b=66.1, electric_range_km=200)])
    assert (result.outcome, result.next_step[:11]) == ("rejected", "Condition B")


@pytest.mark.parametrize(
    ("nox", "count_on", "outcome"),
    [(59.9, "mean", "complete"), (60, "mean", "rejected"), (59.9, "highest", "another_test")],
)
def test_each_repeated_cycle_is_below_the_limit(nox, count_on, outcome):
    test = ovc(a=(0, nox), confirming_charge_ah=0)
    assert run("r83/ovc-hybrid", **REPEATED, count_on=count_on, tests=[test]).outcome == outcome


def test_minimum_state_of_charge():
    result = from_its_form("r83/ovc-hybrid", **REPEATED, tests=[ovc(a=(0, 20), confirming_charge_ah=-1.2)])
    assert (result.measured[0].range_km, result.emissions["nox_mg_km"]) == (22, 20.6)  # (22 × 10 + 25 × 30) / 47
    assert refused("r83/ovc-hybrid", **REPEATED, tests=[ovc(a=(0, 20), confirming_charge_ah=-1.21)]) == [
        "tests.0.confirming_charge_ah"
    ]


def test_an_additional_cycle_must_discharge_less():
    good, bad = (ovc(a=(0, 0, 0), balances=(-9, -1, q), confirming_charge_ah=0) for q in (-0.9, -1))
    assert step(run("r83/ovc-hybrid", **REPEATED, tests=[good]), "test1.minimum_cycle") == 1
    assert refused("r83/ovc-hybrid", **REPEATED, tests=[bad]) == ["tests.0.condition_a.2"]


def test_condition_a_in_pure_electric_mode():
    terms = {**AS_MEASURED, "mode_switch": "electric_hybrid", "pure_electric": True}
    test = ovc(condition_a=[{"distance_km": 11}], electric_range_km=50)
    assert from_its_form("r83/ovc-hybrid", **terms, tests=[test]).emissions["nox_mg_km"] == 10
    assert refused("r83/ovc-hybrid", **terms, tests=[test | {"electric_range_km": 11}]) == ["tests.0.electric_range_km"]


@pytest.mark.parametrize(
    ("category", "mass", "all_wheels", "inertia", "power"),
    [
        ("M1", 1305, False, 1250, 6.7),
        ("M1", 1305.1, False, 1360, 7.0),
        ("M1", 1701, False, 1700, 7.8),
        ("N1", 1700, False, 1700, 7.8),
        ("N1", 1701, False, 1700, 10.14),
        ("M1", 2611, True, 2270, 12.74),
    ],
)
def test_road_load_by_table(category, mass, all_wheels, inertia, power):
    result = run("r83/road-load", category=category, reference_mass_kg=mass, permanent_all_wheel_drive=all_wheels)
    assert (result.inertia_kg, result.power_kw) == (inertia, power)
    assert result.a_n + result.b_n_kmh2 * 6400 == pytest.approx(result.force_n, rel=0.005)


# Times of 10 ± x give p = 3.2 × x × √(4/3) / 2 × 10, which is 2 % at x = 0.10825.
@pytest.mark.parametrize(("x", "valid"), [(0.108, True), (0.109, False)])
def test_coast_down(x, valid):
    times = [10 - x, 10 + x] * 2
    weather = {"temperature_c": 10, "pressure_kpa": 100, "wind_m_s": 1, "gust_m_s": 2, "crosswind_m_s": 1}
    speeds = [{"speed_kmh": 80, "out_s": times, "back_s": times}]
    result = run("r83/coast-down", reference_mass_kg=1000, delta_speed_kmh=5, **weather, speeds=speeds)
    power = 1000 * (85**2 - 75**2) / 3.6**2 / 2 / 10 / 1000
    assert result.valid == valid
    assert result.power_kw[80] == pytest.approx(power * (0.415 * 0.9136 + 0.585 * 283.2 / 293.2))


@pytest.mark.parametrize(
    ("name", "label", "good", "bad"),
    [
        ("soak_h", "Soak time", 36, 36.1),
        ("soak_h", "Soak time", 6, 5.9),
        ("oil_c", "Engine oil against the soak area", 24.1, 24.2),
        ("humidity_g_kg", "Absolute humidity", 12.2, 12.3),
        ("analyser_drift_pct", "Analyser drift", -1.9, -2),
        ("petrol_start_s", "Time on petrol at the start", 60, 61),
        ("odometer_km", "Distance run in", 3000, 2999),
    ],
)
def test_validity(name, label, good, bad):
    found = (validity.checks(validity.R83Conditions(room_c=22.1, **{name: x}), True, True) for x in (good, bad, None))
    assert [x.state for rows in found for x in rows if x.label == label] == ["met", "not_met", "not_recorded"]


def vehicle(**more):
    return parse(required.R83Vehicle, {"category": "M1", "reference_mass_kg": 1400, "direct_injection": True, **more})


@pytest.mark.parametrize(
    ("terms", "keys"),
    [
        ({"liquid_fuel": "diesel_b7", "flex_fuel": True, "regenerating": True}, "1-diesel_b7 5-diesel_b7 obd ki"),
        ({"gas": "hydrogen"}, "1-hydrogen 5-hydrogen obd"),
        ({"gas": "ng", "liquid_fuel": "petrol_e5", "emergency_petrol_l": 15}, "1-ng-g20 1-ng-g25 2-ng 3-ng 5-ng obd"),
        (
            {"gas": "lpg", "liquid_fuel": "petrol_e5", "emergency_petrol_l": 15.1, "member_tested_on": "b"},
            "1-p 1-lpg-b 2-p 2-lpg 3-p 4-p 5-p 6-p obd",
        ),
        (
            {"liquid_fuel": "petrol_e5", "flex_fuel": True, "assigned_deterioration": True},
            "1-p 1-e85 2-p 2-e85 3-p 4-p 6-p 6-e75 obd",
        ),
        ({"liquid_fuel": "petrol_e5", "small_volume": True, "annual_production": 9999}, "2-p"),
    ],
)
def test_table_a(terms, keys):
    found = " ".join(test.key for test in required.tests(vehicle(**terms)))
    assert found.replace("type_", "").replace("petrol_e5", "p") == keys


def test_evidence_and_the_small_volume_bound():
    diesel, petrol = ({x.key for x in required.evidence(vehicle(liquid_fuel=y))} for y in ("diesel_b7", "petrol_e10"))
    assert (diesel - petrol, "misfire" in petrol) == ({"cold_nox", "cold_egr"}, True)
    with pytest.raises(Refused, match="annual_production"):
        vehicle(liquid_fuel="petrol_e5", small_volume=True, annual_production=10_000)


@pytest.mark.parametrize(
    ("fuel", "mass", "obd", "letter"),
    [
        ("diesel_b5", 1305, "interim", "T"),
        ("diesel_b7", 1761, "interim", "V"),
        ("petrol_e5", 1306, "preliminary", "X"),
        ("petrol_e10", 1760, "preliminary", "ZB"),
        ("diesel_b7", 1761, "final", "ZF"),
    ],
)
def test_letter(fuel, mass, obd, letter):
    assert required.letter(vehicle(category="N1", reference_mass_kg=mass, liquid_fuel=fuel), obd) == letter


@pytest.mark.parametrize("obd", ["interim", "final"])
def test_no_letter(obd):
    with pytest.raises(Refused, match="no letter"):
        required.letter(vehicle(liquid_fuel="petrol_e5"), obd)


def extension(mass=1400, speed=10, systems=(None, None), **more):
    old = {"reference_mass_kg": 1400, "speeds_at_1000_rpm_kmh": [10], "regenerating": systems[0]}
    new = {"reference_mass_kg": mass, "speeds_at_1000_rpm_kmh": [speed], "regenerating": systems[1]}
    return {"category": "M1", "approved_by_extension": False, "approved": old, "candidate": new, **more}


VAN = {"category": "N1", "ignition": "positive", "direct_injection": False}
SAME = dict.fromkeys(("engine", "system", "principle", "dosage"), True)
TRAP = {"volume_l": 3, "temperature_c": 400, "max_temperature_c": 600, "max_pressure_kpa": 120}


@pytest.mark.parametrize(
    ("terms", "outcome"),
    [
        ({"mass": 1640, "speed": 10.8}, "extend"),
        ({"mass": 1641}, "not_extendable"),
        ({"speed": 10.81}, "retest"),
        ({"speed": 8.7}, "retest"),
        ({"speed": 8.69}, "not_extendable"),
        ({**VAN, "mass": 1401}, "not_extendable"),
        ({**VAN, "mass": 1401, "heavier_category_n": True}, "extend"),
        ({**VAN, "mass": 1306, "emissions": {**CLEAN, "nox_mg_km": 60}}, "extend"),
        ({**VAN, "mass": 1305, "emissions": {**CLEAN, "nox_mg_km": 60}}, "not_extendable"),
        ({"same_system": SAME, "systems": (TRAP, {"volume_l": 3.3, "temperature_c": 450})}, "extend"),
        ({"same_system": SAME, "systems": (TRAP, {"volume_l": 3.31, "temperature_c": 450})}, "not_extendable"),
        ({"same_system": SAME, "systems": (TRAP, {"volume_l": 3, "temperature_c": 451})}, "not_extendable"),
        ({"same_system": SAME, "systems": (TRAP, {**TRAP, "temperature_c": 451, "max_temperature_c": 630})}, "extend"),
        ({"same_system": {**SAME, "dosage": False}, "systems": (TRAP, TRAP)}, "not_extendable"),
    ],
)
def test_tailpipe_extension(terms, outcome):
    result = run("r83/extension", **extension(**terms))
    assert (result.outcome, bool(result.reasons)) == (outcome, True)


@pytest.mark.parametrize(
    ("tank", "outcome"), [(49.5, "extend"), (49.6, "not_extendable"), (40.5, "extend"), (40.4, "not_extendable")]
)
def test_evaporative_extension(tank, outcome):
    name = "r83/evaporative-extension"
    assert run(name, **all_yes(name), approved_tank_l=45, candidate_tank_l=tank).outcome == outcome


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("reference_mass_kg", 1640, 1641),
        ("road_load_n", 420, 420.1),
        ("engine_capacity_cm3", 1700, 1699),
        ("volume_l", 2.2, 2.21),
        ("metal_g", 3, 2.99),
        ("metal_ratio", 5.75, 5.76),
        ("inlet_c", 550, 549),
    ],
)
def test_durability_extension(name, good, bad):
    car = {"reference_mass_kg": 1400, "road_load_n": 400, "engine_capacity_cm3": 2000}
    part, procedure = {"volume_l": 2, "metal_g": 3, "metal_ratio": 5, "inlet_c": 600}, "r83/durability-extension"

    def outcome(value):
        new = {**car, **part, name: value}
        device = {f"approved_{x}": part[x] for x in part} | {f"candidate_{x}": new[x] for x in part}
        return run(
            procedure, **all_yes(procedure), approved=car, candidate={x: new[x] for x in car}, devices=[device]
        ).outcome

    assert (outcome(good), outcome(bad)) == ("extend", "not_extendable")


def test_obd_extension_gives_its_reason():
    same = all_yes("r83/obd-extension")
    assert run("r83/obd-extension", **same).outcome == "extend"
    assert run("r83/obd-extension", **same | {"same_trap": False}).reasons == ["Same type of particulate trap: no."]
