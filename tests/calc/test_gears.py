"""Gear selection: the examples of Annex 2, the precalculations, and the public validation data."""

import csv
import json
from contextlib import suppress
from copy import deepcopy
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from calc.corrections import WLTP_UPSHIFT_BEFORE_A_HELD_GEAR, without
from calc.derivation import explain
from calc.schema import Refused, parse
from calc.wltp.cycle import CycleInput
from calc.wltp.gears import Drivetrain, GearshiftInput, calculate, corrections, for_vehicle, schedule
from calc.wltp.gears.engine import Curve, gear_at_max_speed
from calc.wltp.gears.motion import Motion
from calc.wltp.gears.selection import Selection
from tests.calc.test_robustness import ODD, places


def curve(*points):
    return [dict(zip(("speed_rpm", "power_kw", "additional_safety_margin"), each, strict=False)) for each in points]


DRIVETRAIN = {
    "rated_speed_rpm": 5000,
    "idle_speed_rpm": 800,
    "ndv": [120, 66, 44, 33, 26, 22],
    "full_load": curve((800, 8), (2000, 42), (5000, 90), (6500, 70)),
}
LOAD = {"rated_power_kw": 90, "test_mass_kg": 1500, "f0": 120, "f1": 0.5, "f2": 0.035}
CAR = {"cycle": "wltc_class3b", **LOAD, **DRIVETRAIN}


def car(**changes):
    return parse(GearshiftInput, CAR | changes)


def stretch(course, gears, stop=False):
    """The gears within a trip. `course` is speeds, or a sign for each step; steady driving lies on either side."""
    speeds = np.cumsum([50, *({"+": 1, "-": -1, "=": 0}[c] for c in course)]) if isinstance(course, str) else course
    assert len(speeds) == len(gears)
    after = ([0] * 14, "0" * 14) if stop else ([speeds[-1]] * 8 + [0] * 6, gears[-1] * 8 + "0" * 6)
    motion = Motion(np.array([0] * 4 + [speeds[0]] * 8 + [*speeds, *after[0]], float))
    return bytearray(map(int, "0000" + gears[0] * 8 + gears + after[1])), motion


def text(gears):
    return "".join(map(str, gears[12:-14]))


def correct(course, gears, stop=False, suppress=False):
    initial, motion = stretch(course, gears, stop)
    selection = Selection(bytes(initial), b"\1" * len(initial), bytes(initial), ~motion.moving)
    return text(corrections.corrected(selection, motion, suppress))


@pytest.mark.parametrize(("gears", "wanted"), [("454", "444"), ("453", "443"), ("354", "344"), ("353", "353")])
def test_4a_one_second_upshift(gears, wanted):
    used, _ = stretch("==", gears)
    corrections.remove_one_second_upshifts(used)
    assert text(used) == wanted


@pytest.mark.parametrize(
    ("course", "gears", "wanted"),
    [
        ("++++++", "1233333", "1122333"),
        ("++++++++++", "12345566666", "11223344556"),
        ("++++++", "4434555", "4444555"),
        ("--++++", "4434555", "4444555"),
        ([19.6, 18.3, 18.0, 18.3, 18.5, 17.9, 15.0], "3323322", "3322222"),
        ([30.9, 25.5, 21.4, 20.2, 22.9, 26.6, 30.2], "3322333", "3322233"),
    ],
)
def test_the_examples_of_4a(course, gears, wanted):
    assert correct(course, gears) == wanted


@pytest.mark.parametrize(
    ("course", "gears", "wanted"),
    [
        ("++++++", "3335555", "3334455"),
        ("+++=====+", "3335555555", "3335555555"),
        ("+++====++", "3335555555", "3334455555"),
    ],
)
def test_4a_skips_a_gear_only_into_a_constant_speed_of_more_than_5_seconds(course, gears, wanted):
    assert correct(course, gears) == wanted


@pytest.mark.parametrize(
    ("gears", "wanted"),
    [
        ("5554455", "4444455"),
        ("5545555555545", "4444444444445"),
        ("55455555555545", "55555555555555"),
        ("6664666", "5555666"),
        ("6663566", "4444566"),
        ("5553345", "3333345"),
        ("2221122", "2221122"),
    ],
)
def test_4b_downshifts_in_an_acceleration(gears, wanted):
    used, motion = stretch("+" * (len(gears) - 1), gears)
    corrections.correct_downshifts_in_accelerations(used, motion)
    assert text(used) == wanted


@pytest.mark.parametrize("seconds", range(1, 7))
@pytest.mark.parametrize(("before", "after"), ["44", "43", "34"])
@pytest.mark.parametrize("lowest", [4, 5])
def test_the_examples_of_4c(seconds, before, after, lowest):
    used, _ = stretch("=" * (seconds + 1), before + "5" * seconds + after)
    corrections.remove_short_upshifts(used, bytes([lowest] * len(used)))
    assert text(used) == before + ("4" if seconds <= 5 and lowest == 4 else "5") * seconds + after


@pytest.mark.parametrize(
    ("gears", "before", "wanted"),
    [
        # As worded, 4 (b) (ii) leaves 3 after the five seconds in gear 5, and 4 (c) removes those.
        ("4445555544223", "4445555022223", "4444444022223"),
        # Six seconds are too long for 4 (c).
        ("4455555544223", "4455555022223", "4455555022223"),
    ],
)
def test_4c_before_a_gear_that_is_held_for_a_two_step_downshift(gears, before, wanted):
    with without((WLTP_UPSHIFT_BEFORE_A_HELD_GEAR,)):
        assert correct("++++----++++", gears) == before
    assert correct("++++----++++", gears) == wanted


def test_4f_takes_its_turn_before_5b():
    assert correct("-----++++", "5554444223") == "5550222223"


@pytest.mark.parametrize(
    ("gears", "wanted"),
    [
        ("444555555444", "444444444444"),
        ("444555555555", "444555555555"),
        ("444666666555", "444555555555"),
        ("444445555555", "444444444555"),
    ],
)
def test_4d_and_4e_upshifts_in_and_into_a_deceleration(gears, wanted):
    assert correct("+++-----=+=", gears) == wanted


@pytest.mark.parametrize(
    ("gears", "wanted"),
    [
        ("5554333", "5550333"),
        ("55544222", "55502222"),
        ("555443", "555033"),
        ("555433", "555033"),
        ("555432", "555022"),
        ("555332", "555022"),
        ("555444333", "555444333"),
    ],
)
def test_the_examples_of_4f(gears, wanted):
    assert correct("-" * (len(gears) - 1), gears) == wanted


@pytest.mark.parametrize(
    ("gears", "i_max", "wanted"),
    [("705543", 6, "704443"), ("705543", 7, "700333"), ("705532", 5, "703332"), ("705532", 6, "700222")],
)
def test_4f_second_step(gears, i_max, wanted):
    used, motion = stretch("-----", gears)
    corrections.skip_further_short_gears(used, motion, bytes([i_max] * len(used)))
    assert text(used) == wanted


@pytest.mark.parametrize(
    ("gears", "wanted"), [("40220", "40000"), ("4330", "4000"), ("22211", "22200"), ("1111", "1000")]
)
def test_4f_before_a_stop(gears, wanted):
    assert correct("-" * (len(gears) - 1), gears, stop=True) == wanted


def test_4f_gear_0_is_suppressed_for_up_to_three_steps():
    assert correct("-----", "555432", suppress=True) == "555222"
    assert correct("-----", "666532", suppress=True) == "666022"


def test_5b_downshift_by_two_gears_into_an_acceleration():
    assert correct("---++++", "55554333") == "55033333"
    assert correct("---++++", "55554333", suppress=True) == "55333333"


def test_available_power_of_table_a2_1():
    points = curve((700, 6.3, 0.2), (1500, 32.3, 0.15), (1800, 56.6, 0.1), (2000, 62.9, 0))
    assert Curve.of(car(full_load=points)).available_kw.round(1).tolist() == [4.4, 24.2, 45.3, 56.6]


@pytest.mark.parametrize(
    ("tops", "gear"),
    [([90, 150, 150], 3), ([90, 160, 150], 2), ([90, 170, 160, 165], 2), ([170, 160, 150, 140], 1), ([90, 0, 0, 0], 1)],
)
def test_gear_at_max_speed(tops, gear):
    assert gear_at_max_speed(tops) == gear


def test_the_precalculations():
    result = calculate(car(idle_speed_rpm=795, n_min_drive_up_rpm=1400.5))
    assert result.n95_high_rpm == 5000 + 1500 * 4.5 / 20
    assert list(result.lowest_speeds_rpm.as_json().values()) == [800, 920, 720, 1325, 1401, 1325, 1401, 1325]
    # Gear 5 has 80.94 kW against a road load of 80.92 kW at 192.5 km/h, and 80.91 against 81.03 kW at 192.6.
    assert (result.gear_at_max_speed, result.max_speed_kmh) == (5, 192.5)
    assert "Maximum speed, v_max = 192.5 km/h" in explain(result.derivation)


def test_a_limiter_sets_n95_high_and_the_maximum_speed():
    result = calculate(car(engine_speed_limit_rpm=4900, ndv=[120, 66, 44, 35]))
    assert (result.n95_high_rpm, result.gear_at_max_speed, result.max_speed_kmh) == (4900, 4, 140)


def test_a_crawler_gear_is_left_out_and_the_others_renumbered():
    result = calculate(car(ndv=[200, *CAR["ndv"]], exclude_crawler_gear=True))
    assert (result.gear_changes, result.gear_at_max_speed) == (calculate(car()).gear_changes, 5)


def test_the_schedule():
    driven = schedule(car())
    rows = [(driven.gear[s], driven.clutch[s], driven.engine_speed_rpm[s]) for s in (9, 10, 13, 15, 98)]
    assert rows == [
        (0, "neutral", 800),
        (1, "disengaged", 800),
        (1, "undefined", 920),
        (1, "engaged", pytest.approx(120 * 9.9)),
        (0, "neutral", 800),
    ]
    assert driven.phase[[0, 589, 590, 1800]].tolist() == ["low", "low", "medium", "extra_high"]
    assert {len(column) for column in vars(driven).values()} == {1801}


def test_an_automatic_clutch_has_no_prescribed_state():
    driven = schedule(car(automatic_clutch=True))
    assert (set(driven.clutch), driven.gear.tolist()) == ({"automatic", "neutral"}, schedule(car()).gear.tolist())


def test_a_weak_vehicle_gets_its_own_cycle():
    load = LOAD | {"rated_power_kw": 45, "f2": 0.06}
    vehicle = parse(
        CycleInput, load | {"mass_in_running_order_kg": 1300, "max_speed_kmh": 125, "capped_speed_kmh": 110}
    )
    weak = parse(Drivetrain, DRIVETRAIN | {"full_load": curve((800, 4), (2000, 21), (5000, 45), (6500, 35))})
    data = for_vehicle(vehicle, weak)
    driven = schedule(data)
    assert (data.downscale_factor > 0.01, driven.target_speed_kmh.max(), len(driven.gear) > 1801) == (True, 110, True)
    assert calculate(data).seconds_short_of_power == driven.short_of_power.sum() > 0
    assert not set(Drivetrain.model_fields) & set(CycleInput.model_fields)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"ndv": [120, 66, 66]}, "ndv.2: Gear 3"),
        ({"ndv": [400, 20, 18]}, "ndv: At 16.9 km/h .* no gear"),
        ({"idle_speed_rpm": 3000, "rated_speed_rpm": 2000}, "rated_speed_rpm: "),
        ({"full_load": curve((800, 8), (800, 90))}, "full_load.1.speed_rpm: "),
        ({"full_load": curve((1400, 8), (5000, 90))}, "full_load: Must start at n_min_drive_set, 1325"),
        ({"full_load": curve((800, 8, 0.6), (5000, 90))}, "full_load.0.additional_safety_margin: "),
        ({"rated_power_kw": 100}, "full_load: Never reaches 95 %"),
        ({"ndv": [120, 66, 50]}, "full_load: Must reach n_max, 6565.0"),
        ({"f0": 5000, "ndv": [44, 33]}, "full_load: The engine overcomes the road load in no gear"),
        ({"n_min_drive_rpm": 1324}, "n_min_drive_rpm: Must be from 1325 to 2650"),
        ({"n_min_drive_down_rpm": 2651}, "n_min_drive_down_rpm: "),
        ({"n_min_drive_start_up_rpm": 1500}, "start_phase_s: "),
        ({"start_phase_s": 390}, "n_min_drive_start_up_rpm: "),
        ({"n_min_drive_start_up_rpm": 1500, "start_phase_s": 200}, "start_phase_s: Must lie in a stop"),
        ({"n_min_drive_start_up_rpm": 1500, "start_phase_s": 595}, "start_phase_s: Must lie within the Low phase"),
        ({"exclude_crawler_gear": True}, "exclude_crawler_gear: .* above 6.74"),
        ({"capped_speed_kmh": 50}, "capped_speed_kmh: "),
    ],
)
def test_a_refusal_names_its_field(changes, words):
    with pytest.raises(Refused, match=words):
        calculate(car(**changes))


@given(st.data())
def test_a_changed_input_gives_a_result_or_is_refused(data):
    changed = deepcopy(CAR) | {"downscale_factor": 0.1, "engine_speed_limit_rpm": 6000, "n_min_drive_rpm": 1400}
    found = list(places(changed))
    container, key = found[data.draw(st.integers(0, len(found) - 1))]
    container[key] = deepcopy(data.draw(ODD))
    with suppress(Refused):
        assert json.dumps(calculate(parse(GearshiftInput, changed)).as_json(), allow_nan=False)


@given(st.sampled_from(["1", "2", "3a", "3b"]), st.floats(90, 150), st.floats(1.2, 1.5), st.integers(1325, 2000))
def test_any_gearbox_gets_a_schedule_that_can_be_driven(name, first, step, least):
    ndv = [first / step**gear for gear in range(8)]
    driven = schedule(car(cycle=f"wltc_class{name}", ndv=ndv, n_min_drive_rpm=least))
    speeds = driven.target_speed_kmh
    assert driven.gear[(speeds >= 1) & (np.diff(speeds, append=0) > 0)].min() == 1
    assert driven.gear[speeds < 1].max() == 1
    assert driven.engine_speed_rpm.min() >= 720


@pytest.fixture(scope="module")
def validation(shared):
    cases = json.loads((shared / "cases/wltp-gearshift.json").read_text())["cases"]
    return {str(number): parse(GearshiftInput, case["input"]) for number, case in enumerate(cases, 1)}


def table(shared, name):
    return list(csv.DictReader((shared / "public-data/gearshift" / name).read_text().splitlines()))


def test_the_validation_results(shared, validation):
    other_checksums = []
    for row in table(shared, "expected_results.csv"):
        result = calculate(validation[row["case"]])
        assert result.average_gear == float(row["g_avg"])
        # The reference takes 95 % of the curve's highest power, which is up to 0.06 % below the rated power.
        assert result.n_max_rpm == pytest.approx(float(row["n_max"]), rel=1e-3)
        if result.checksum != float(row["v_x_g_sum"]):
            other_checksums.append(row["case"])
            assert result.checksum == pytest.approx(float(row["v_x_g_sum"]), abs=1.5)
    # Their downscaled speeds hold exact halves, some of which the reference rounds down.
    assert other_checksums == ["59", "116"]


def test_the_clutch_states_of_the_validation_cases(shared, validation):
    for number, rows in groupby(table(shared, "jrshift_gear_clutch_changes.csv"), lambda row: row["case"]):
        if number != "82":  # Its table was made with a downscaling that the text does not apply.
            data = validation[number]
            driven = schedule(data)
            wanted = driven.clutch.copy()
            for row in rows:
                wanted[int(row["time_s"]) :] = row["clutch"]
            # At exactly the idling speed, 3.3 disengages the clutch and that table does not.
            for second in np.flatnonzero(wanted != driven.clutch):
                assert data.ndv[driven.gear[second] - 1] * driven.target_speed_kmh[second] == data.idle_speed_rpm
