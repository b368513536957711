"""Downscaled and capped WLTCs, and the classes of two-wheelers."""

import csv

import numpy as np
import pytest

from calc import cycles
from calc.gtr2.classes import classify
from calc.schema import Refused
from calc.wltp.cycle import applicable
from tests.calc.test_verdicts import run
from tests.calc.test_wltp import CAR

CLASS_1 = {**CAR, "rated_power_kw": 30, "max_speed_kmh": 90}


def test_the_nedc_follows_the_operations_of_tables_a4a_1_and_a4a_2():
    """By the cumulative time and the speed at the end of each operation."""
    urban = {11: 0, 15: 15, 23: 15, 25: 10, 28: 0, 49: 0, 54: 15, 56: 15, 61: 32, 85: 32, 93: 10, 96: 0, 117: 0}
    urban |= {122: 15, 124: 15, 133: 35, 135: 35, 143: 50, 155: 50, 163: 35, 176: 35, 178: 35, 185: 10, 188: 0, 195: 0}
    extra = {20: 0, 25: 15, 27: 15, 36: 35, 38: 35, 46: 50, 48: 50, 61: 70, 111: 70, 119: 50, 188: 50, 201: 70}
    extra |= {251: 70, 286: 100, 316: 100, 336: 120, 346: 120, 362: 80, 370: 50, 380: 0, 400: 0}
    ends = {195 * n + second: speed for n, part in enumerate([*[urban] * 4, extra]) for second, speed in part.items()}
    nedc = cycles.load("nedc")
    assert nedc.speeds_kmh == pytest.approx(np.interp(range(1181), list(ends), list(ends.values())), abs=5e-5)
    assert nedc.phases == {"urban": (0, 780), "extra_urban": (780, 1180)}


def test_target_speeds_agree_with_the_public_validation_data(shared):
    def rows(name):
        return list(csv.DictReader((shared / "public-data/gearshift" / name).read_text().splitlines()))

    compared = 0
    for case, expected in zip(rows("cases.csv"), rows("expected_results.csv"), strict=True):
        if case["case"] == "82":  # The data apply a factor of 0.010, which Annex 1, 8.3 does not.
            continue
        cap = float(case["v_cap"]) if case["do_cap"] == "1" else None
        cycle = applicable(f"wltc_{case['class']}", float(case["f_dsc"]) * int(case["do_dsc"]), cap)
        distance_m = 1000 * sum(map(cycle.distance_km, cycle.phases))
        assert cycle.speeds_kmh.max() == pytest.approx(float(expected["v_max_target"]), abs=0.051), case["case"]
        assert distance_m == pytest.approx(float(expected["d_cycle"]), abs=0.2), case["case"]
        compared += 1
    assert compared == 124


@pytest.mark.parametrize(("power", "factor"), [(47.38, 0), (47.37, 0.011), (40, 0.107)])
def test_downscaling_applies_only_above_one_per_cent(power, factor):
    """The cycle asks 41.939 kW of this car, so 0.588 × 41.939 / 47.38 − 0.510 rounds to 0.010."""
    car = {**CAR, "mass_in_running_order_kg": 1000, "test_mass_kg": 1250, "f0": 211.3, "f1": 0.5, "f2": 0.035}
    assert run("wltp/cycle", **{**car, "rated_power_kw": power}).downscale_factor == factor


def test_class_1_can_be_capped_down_to_the_top_speed_of_its_low_phase():
    assert run("wltp/cycle", **CLASS_1, capped_speed_kmh=49.1).capped_speed_kmh == 49.1


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"capped_speed_kmh": 56.4}, "capped_speed_kmh"),
        ({"max_speed_kmh": 56.4, "cap_slow_vehicles": True}, "max_speed_kmh"),
    ],
)
def test_a_cap_that_cuts_the_low_phase_is_refused_at_its_field(change, field):
    with pytest.raises(Refused, match=rf"^{field}: .* 56\.5 km/h"):
        run("wltp/cycle", **{**CAR, **change})


@pytest.mark.parametrize(
    ("capacity", "speed", "name"),
    [
        (50, 25, "0-1"),
        (50, 25.1, "0-2"),
        (50, 50, "0-2"),
        (50, 50.1, "1"),
        (50.1, 25, "1"),
        (149.9, 99.9, "1"),
        (150, 45, "2-1"),
        (125, 100, "2-1"),
        (125, 114.9, "2-1"),
        (125, 115, "2-2"),
        (300, 129.9, "2-2"),
        (300, 130, "3-1"),
        (300, 139.9, "3-1"),
        (300, 140, "3-2"),
    ],
)
def test_the_classes_of_two_wheelers(capacity, speed, name):
    assert classify(capacity, speed).name == name
