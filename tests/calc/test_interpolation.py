"""Individual vehicles: the range, vehicle M, the family's ends, the three road loads, and arrays against one by one."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calc.derivation import Log
from calc.schema import Refused, parse
from calc.wltp.interpolation.bulk import PLACES, Bulk
from calc.wltp.interpolation.inputs import NEEDS, Family
from calc.wltp.interpolation.lines import prepare
from calc.wltp.interpolation.road_load import Load
from calc.wltp.interpolation.span import judge
from tests.calc.test_verdicts import run

PHASES = {"low": 1.3, "medium": 0.98, "high": 0.87, "extra_high": 1.02}
CLASS_1 = {"low": 1.1, "medium": 0.9, "low_2": 1.05}
THREE = {"low": 1.2, "medium": 1, "high": 0.9}


def results(co2, phases=PHASES):
    values = {**{phase: round(co2 * ratio, 2) for phase, ratio in phases.items()}, "combined": co2}
    return {"co2_g_km": values, "fc_l_100km": {period: round(value / 25, 3) for period, value in values.items()}}


def car(mass, rolling=8, drag=0.05):
    return {"test_mass_kg": mass, "rolling_resistance_kg_t": rolling, "delta_cd_af_m2": drag}


def family(low=130, high=150, phases=PHASES, **more):
    light = {"test_mass_kg": 1400, "rolling_resistance_kg_t": 7, "f0": 100, "f1": 0.6, "f2": 0.03}
    heavy = {"test_mass_kg": 1600, "rolling_resistance_kg_t": 9, "f0": 146, "f1": 0.5, "f2": 0.04}
    vehicles = {"vehicle_l": light | results(low, phases), "vehicle_h": heavy | results(high, phases)}
    return {"cycle": "wltc_class3b", "delta_cd_af_m2": 0.1, **vehicles, **more}


def middle(co2):
    return {**car(1500), "f0": 122, "f1": 0.55, "f2": 0.035, **results(co2)}


def van(mass, rolling, area):
    return {"test_mass_kg": mass, "rolling_resistance_kg_t": rolling, "frontal_area_m2": area}


def box(mass, width, height):
    return {"test_mass_kg": mass, "width_m": width, "height_m": height}


def calculated(method, low, high, **more):
    vehicles = {"vehicle_l": low | results(200), "vehicle_h": high | results(260)}
    return {"cycle": "wltc_class3b", "road_load": method, **vehicles, **more}


AS_L, AS_H = car(1400, 7, 0), car(1600, 9, 0.1)
SPLIT = family(120, 156, vehicle_m=middle(143))
MATRIX = calculated(
    "matrix", van(2000, 6, 4), van(3000, 9, 6), representative={**van(2500, 8, 5), "f0": 250, "f2": 0.1}
)
DEFAULT = calculated("default", box(2000, 1.9, 2), box(3000, 2.1, 2.6))
MASSES = {"mass_in_running_order_kg": 1350, "options_kg": 40, "heaviest_options_kg": 125, "max_laden_mass_kg": 1900}
CAR_IN_FULL = {
    "masses": {"category": "M", **MASSES},
    "tyres": {"category": "C1", "front_class": "B", "rear_class": "C", "front_share_pct": 60},
    "delta_cd_af_m2": 0.05,
}


def answer(data, *vehicles):
    return run("wltp/interpolation", **data, vehicles=list(vehicles))


def one(data, vehicle):
    return answer(data, vehicle).vehicles[0]


@pytest.mark.parametrize(
    ("data", "phases"),
    [
        ({}, PHASES),
        ({"cycle": "wltc_class1"}, CLASS_1),
        ({"phases": 3}, THREE),
        ({"cycle": "wltc_class2", "downscale_factor": 0.1, "capped_speed_kmh": 100}, PHASES),
    ],
)
def test_the_test_vehicles_get_their_own_values_and_a_half_goes_up(data, phases):
    low, high = answer(family(130.5, 150.5, phases) | data, AS_L, AS_H).vehicles
    assert list(low.co2_g_km) == list(low.fc_l_100km) == [*phases, "combined"]
    assert (low.co2_g_km["combined"], high.co2_g_km["combined"]) == (131, 151)
    assert (low.fc_l_100km["combined"], high.fc_l_100km["combined"]) == (5.2, 6.0)


def test_three_phases_leave_out_the_energy_of_the_fourth():
    steps = {step.name: step.value for step in answer(family(), car(1500)).derivation}
    three = one(family(phases=THREE) | {"phases": 3}, car(1500))
    assert three.cycle_energy_ws == pytest.approx(sum(steps[f"vehicle1.cycle_energy_ws.{phase}"] for phase in THREE))


@pytest.mark.parametrize("speeds", [None, [20, 30, 40, 50, 60, 70]])
def test_vehicle_l_is_refitted_by_least_squares(speeds):
    v = np.array(speeds or range(20, 131, 10))
    f2, f0 = np.polyfit(v**2, 100 + (0.6 - 0.5) * v + 0.03 * v**2, 1)
    low = one(family(reference_speeds_kmh=speeds), AS_L)
    assert (low.f0, low.f1, low.f2) == pytest.approx((f0, 0.5, f2))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (family(delta_cd_af_m2=0), "same drag area but differ in f2"),
        (family(phases=CLASS_1, cycle="wltc_class1"), "reaches only 64.4 km/h"),
        (SPLIT, "step 6 are not given"),
        (family(delta_cd_af_m2=0.049), "vehicle's f2 to lie beyond"),
        (family(vehicle_l=family()["vehicle_l"] | {"test_mass_kg": 1571}), "vehicle's f0 to lie beyond"),
        (family(vehicle_l=family()["vehicle_l"] | {"rolling_resistance_kg_t": 9.1}), "below vehicle L in rolling"),
    ],
)
def test_notes(data, words):
    assert [words in note for note in answer(data).notes] == [True]


@pytest.mark.parametrize(
    ("low", "high", "co2_m", "allowed"),
    [
        (145, 150, None, True),
        (145.01, 150, None, False),
        (120, 150, None, True),
        (119.99, 150, None, False),
        (110, 150, 130, True),
        (109.99, 150, 130, False),
        (110, 150, 120, True),
        (110, 150, 119.99, False),
        (110, 150, 140.01, False),
        (130, 150, 150, False),
    ],
)
def test_the_range(low, high, co2_m, allowed):
    result = answer(family(low, high, vehicle_m=co2_m and middle(co2_m)), car(1500))
    assert (result.range_allowed, result.vehicles is not None) == (allowed, allowed)
    assert result.max_range_g_km == (40 if co2_m else 30)


def test_vehicle_m_must_lie_between_in_energy():
    result = answer(family(vehicle_m=middle(140) | {"f2": 0.06}))
    assert (result.range_allowed, result.linearity) == (False, None)


@pytest.mark.parametrize(
    ("line", "co2_m", "split"),
    [(140, 141.99, False), (140, 142, True), (140, 138, True), (50, 51.49, False), (50, 51.5, True), (20, 20.9, False)],
)
def test_linearity(line, co2_m, split):
    log = Log()
    low, high, mid = (
        (log.given(f"e{energy}", "", "J", energy, "test"), log.given(f"c{energy}", "", "g/km", co2, "test"))
        for energy, co2 in ((10, line - 5), (30, line + 5), (20, co2_m))
    )
    judgement = judge(log, low, high, mid)
    assert (judgement.allowed, judgement.split) == (True, split)


def test_linearity_uses_the_measured_values_where_they_are_given():
    measured = {"vehicle_l": 119, "vehicle_m": 137, "vehicle_h": 155}
    result = answer(SPLIT | {key: SPLIT[key] | {"measured_co2_g_km": co2} for key, co2 in measured.items()}, car(1500))
    assert (result.split, result.vehicles[0].co2_g_km["combined"]) == (False, 138)


def test_a_split_family_is_two_families():
    mid, lighter, heavier = middle(143), car(1450, 7.1, 0.02), car(1560, 8.4, 0.08)
    del mid["delta_cd_af_m2"]
    lower = one(family(120, vehicle_h=mid, delta_cd_af_m2=0.05), lighter)
    upper = one(family(high=156, vehicle_l=mid, delta_cd_af_m2=0.05), heavier | {"delta_cd_af_m2": 0.03})
    *found, as_m = answer(SPLIT, lighter, heavier, car(1500)).vehicles
    assert [each.as_json() for each in found] == [
        lower.as_json() | {"sub_family": "L to M"},
        upper.as_json() | {"sub_family": "M to H"},
    ]
    assert as_m.co2_g_km["combined"] == 143


@pytest.mark.parametrize(
    ("low", "approved", "values"),
    [(130, False, range(130, 151)), (130, True, range(127, 154)), (121, True, range(120, 152))],
)
def test_where_the_family_ends(low, approved, values):
    masses = np.arange(1000.0, 2000)
    bulk = Bulk(parse(Family, family(low, extrapolation_approved=approved)))
    digits, errors = bulk.answer(1000, {name: np.broadcast_to(x, 1000) for name, x in car(masses).items()})
    assert set(digits[4]) == {-1, *values}
    assert ("below" in bulk.reasons[errors[0]], "above" in bulk.reasons[errors[-1]]) == (True, True)


def test_a_vehicle_outside_has_its_reason_and_nothing_else():
    beyond = car(1610, 9, 0.1) | {"id": "007"}
    assert one(family(), beyond).as_json() == {
        "id": "007",
        "error": "Outside the family: its CO2 is above the 150 g/km of vehicle H and no extrapolation is approved "
        "(Annex 6, 2.3.2.3).",
    }
    assert one(family(extrapolation_approved=True), beyond).extrapolated


def test_without_vehicle_l_every_vehicle_gets_the_values_of_h():
    vehicle = one({"cycle": "wltc_class3b", "vehicle_h": results(150.5)}, {})
    assert vehicle.co2_g_km == {"low": 196, "medium": 147, "high": 131, "extra_high": 154, "combined": 151}


@pytest.mark.parametrize(
    ("data", "vehicle", "f0", "f2"),
    [
        (MATRIX, van(2800, 9, 5.5), 12.5 + 0.95 * (280 + 27.468), 0.005 + 0.95 * 0.11),
        (MATRIX, van(2200, 7, 4.5), 50 + 0.8 * (220 - 21.582), 0.02 + 0.8 * 0.09),
        (DEFAULT, box(2500, 2, 2.2), 350, 0.007 + 0.0748),
    ],
)
def test_calculated_road_loads_have_no_greatest_range(data, vehicle, f0, f2):
    result = answer(data, vehicle)
    found = result.vehicles[0]
    assert (result.range_g_km, result.max_range_g_km) == (60, None)
    assert (found.f0, found.f1, found.f2) == pytest.approx((f0, 0, f2))
    assert 200 < found.co2_g_km["combined"] < 260


def test_a_parameter_that_l_and_h_share_is_taken_from_h():
    data = MATRIX | {"vehicle_l": van(3000, 6, 6) | results(200)}
    assert one(data, van(2000, 7, 4)) == one(data, van(3000, 7, 6))


@pytest.mark.parametrize(("category", "mass"), [("M", 1350 + 40 + 25 + 60), ("N", 1350 + 40 + 25 + 112)])
def test_masses_and_tyre_classes(category, mass):
    vehicle = CAR_IN_FULL | {"masses": {"category": category, **MASSES}}
    assert one(family(), vehicle) == one(family(), car(mass, 7.62))


def test_phase_values_from_ratios():
    data = family(phase_ratios_approved=True)
    data["vehicle_h"]["co2_g_km"]["low"] = 225
    values = one(data, car(1500)).co2_g_km
    assert (values["combined"], values["low"]) == (140, 196)  # Half way from 1.3 to 1.5, times 140.


def test_fuel_consumption_has_its_own_place_between_the_ratios():
    data = family(phase_ratios_approved=True)
    data["vehicle_l"]["fc_l_100km"] |= {"combined": 5.26, "low": 5.26}
    data["vehicle_h"]["fc_l_100km"] |= {"combined": 5.46, "low": 10.92}
    values = one(data, car(1500)).fc_l_100km
    assert (values["combined"], values["low"]) == (5.4, 9.2)  # 5.4 is 70 % of the way, so the ratio is 1.7.


def test_three_phases_extrapolate_by_the_unrounded_value():
    data = family(phases=THREE, extrapolation_approved=True) | {"phases": 3}
    masses = np.arange(1600.0, 1700, 5)
    result = answer(data, *(car(float(mass), 9, 0.1) for mass in masses))
    co2 = [step.value for step in result.derivation if step.name.endswith("co2_g_km.combined.unrounded")]
    assert any(153 < value < 153.5 for value in co2)
    assert [each.error is None for each in result.vehicles] == [value <= 153 for value in co2]
    assert_the_same(data, car(masses, np.full(20, 9.0), np.full(20, 0.1)), range(20))


def test_an_unrealistic_phase_value_is_not_given():
    data = family()
    data["vehicle_l"] |= {"test_mass_kg": 1700, "rolling_resistance_kg_t": 6, "f2": 0.02}
    data["vehicle_h"]["co2_g_km"]["low"] = 900
    vehicles = car(np.array([1400.0, 1500]), np.array([6.0, 6]), np.array([0.1, 0.1]))
    assert "unrealistic" in one(data, car(1400, 6, 0.1)).error
    assert_the_same(data, vehicles, [0, 1])


def test_the_derivation_covers_twenty_vehicles():
    result = answer(family(), *[car(1500)] * 21)
    steps = {step.name: step.value for step in result.derivation}
    assert steps["vehicle20.co2_g_km.low"] == result.vehicles[20].co2_g_km["low"]
    assert ("vehicle21.f0" in steps, result.notes) == (False, ["The derivation covers the first 20 vehicles."])


@pytest.mark.parametrize(
    ("data", "vehicle", "field"),
    [
        (family(delta_cd_af_m2=None), AS_L, "delta_cd_af_m2"),
        (family(phases=THREE), AS_L, "vehicle_h.co2_g_km.extra_high"),
        (family() | {"phases": 3}, AS_L, "vehicle_h.co2_g_km.extra_high"),
        (family(reference_speeds_kmh=[20, 20]), AS_L, "reference_speeds_kmh"),
        (family(vehicle_h=family()["vehicle_l"] | results(150)), AS_L, "vehicle_h"),
        (family(vehicle_m=middle(140) | {"measured_co2_g_km": 139}), AS_L, "vehicle_h.measured_co2_g_km"),
        (SPLIT | {"vehicle_l": None}, AS_L, "vehicle_l"),
        (family(), {"test_mass_kg": 1500}, "vehicles.0.rolling_resistance_kg_t"),
        (family(), CAR_IN_FULL | {"test_mass_kg": 1500}, "vehicles.0.test_mass_kg"),
        (MATRIX, AS_L, "vehicles.0.frontal_area_m2"),
        (MATRIX | {"representative": None}, van(2500, 8, 5), "representative"),
        (MATRIX | {"extrapolation_approved": True}, van(2500, 8, 5), "extrapolation_approved"),
        (DEFAULT | {"vehicle_h": DEFAULT["vehicle_h"] | {"f0": 421}}, box(2500, 2, 2), "vehicle_h.f0"),
    ],
)
def test_refusals_name_their_field(data, vehicle, field):
    with pytest.raises(Refused) as refusal:
        answer(data, vehicle)
    assert refusal.value.problems[0].field == field


def assert_the_same(data, columns, places):
    bulk = Bulk(parse(Family, data))
    digits, errors = bulk.answer(len(columns["test_mass_kg"]), columns)
    singles = answer(data, *({name: float(column[place]) for name, column in columns.items()} for place in places))
    for place, single in zip(places, singles.vehicles, strict=True):
        assert bulk.reasons[errors[place]] == (single.error or "")
        assert list(digits[:, place]) == [
            -1 if single.error else round((dict(single) | (single.electric or {}))[name][period] * 10 ** PLACES[name])
            for name, period in bulk.outputs
        ]


@st.composite
def families(draw):
    low, high = draw(st.integers(250, 280)) / 2, draw(st.integers(290, 310)) / 2
    cycle, phases = draw(
        st.sampled_from(
            [
                ({"cycle": "wltc_class1"}, CLASS_1),
                ({"cycle": "wltc_class3a", "phases": 3}, THREE),
                ({"cycle": "wltc_class2", "capped_speed_kmh": 90}, PHASES),
            ]
        )
    )
    same_tyres = family(low, high)
    same_tyres["vehicle_l"]["rolling_resistance_kg_t"] = 9
    measured = [family(low, high, phases) | cycle, family(low, high, delta_cd_af_m2=0), same_tyres, SPLIT]
    approved = {"extrapolation_approved": draw(st.booleans())}
    data = draw(st.sampled_from([*(each | approved for each in measured), MATRIX, DEFAULT]))
    return data | {"phase_ratios_approved": draw(st.booleans())}


@settings(max_examples=40)
@given(families(), st.integers(0, 2**32), st.sampled_from([0, 0.2, 1]))
def test_arrays_give_the_digits_of_the_exact_way(data, seed, beyond):
    random, columns = np.random.default_rng(seed), {}
    for name in NEEDS[data.get("road_load", "measured")]:
        low, high = data["vehicle_l"].get(name, 0), data["vehicle_h"].get(name, data.get(name))
        inside = low + (high - low) * random.uniform(-beyond, 1 + beyond, 9000)
        columns[name] = np.concatenate([[low, high, (low + high) / 2], inside])
    assert_the_same(data, columns, [0, 1, 2, *random.integers(3, 9003, 8)])


@pytest.mark.parametrize("co2", [129.995, 135.5, 140.5, 141.25, 150.005])
def test_arrays_agree_on_both_sides_of_a_tie(co2):
    def unrounded(mass):
        steps = answer(family(), car(mass)).derivation
        return next(step.value for step in steps if step.name == "vehicle1.co2_g_km.combined.unrounded")

    mass = 1500
    for _ in range(6):
        here = unrounded(mass)
        mass += (co2 - here) / (unrounded(mass + 0.01) - here) * 0.01
    assert unrounded(mass - 1e-11) < co2 < unrounded(mass + 1e-11)
    masses = mass + np.linspace(-1e-11, 1e-11, 41)
    assert_the_same(family(), {name: np.broadcast_to(x, 41) for name, x in car(masses).items()}, range(41))


def test_the_energies_of_very_unlike_vehicles():
    demand, log = prepare(Log(), parse(Family, family())).demand, Log()
    random = np.random.default_rng(1)
    loads = np.array([random.uniform(*ends, 3000) for ends in ((0, 900), (-1, 2), (0, 0.2), (200, 10_000))])
    energies = demand.of_many(loads)
    for place in range(0, 3000, 100):
        part = log.within(str(place), "")
        load = Load(
            *(part.given(name, "", "", x, "test") for name, x in zip(Load._fields, loads[:, place], strict=True))
        )
        assert energies[:, place] == pytest.approx(list(demand.of_each_period(part, load).values()), rel=1e-14)


def test_arrays_name_a_value_out_of_bounds():
    bulk = Bulk(parse(Family, family()))
    digits, errors = bulk.answer(3, car(np.array([np.nan, 1500, 1500]), np.array([8, 8, np.inf]), np.full(3, 0.05)))
    assert [bulk.reasons[error].partition(":")[0] for error in errors] == [
        "test_mass_kg",
        "",
        "rolling_resistance_kg_t",
    ]
    assert list(digits[4]) == [-1, 140, -1]
