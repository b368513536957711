"""Further forms of logs and lists. What could change a verdict is read right, asked about, or a doubt."""

import io
from datetime import timedelta

import numpy as np
import pyarrow as pa
import pytest

from approvals.intake import batteries, energy, full_load
from approvals.intake.columns import Unclear
from approvals.intake.production import answer_list
from approvals.intake.production.repeats import Repeats
from approvals.intake.reading import Reading
from benchmarks.individual import FAMILY
from calc.schema import Refused
from calc.wltp.electrified.campaign import Driving
from tests.intake.files import TIME, WLTC, driven, log, target, text, trace_of, workbook
from tests.intake.test_awkward_logs import GOOD, HEAD, SECONDS, SLOW, START, clock, with_line

SPEEDS = driven(SECONDS)
NOON = [f"{START.replace(hour=12) + timedelta(seconds=n):%I:%M:%S}" for n in range(1801)]
SAME_DRIVE = {
    "a date without signs": clock("%Y%m%d %H:%M:%S"),
    "the month first": clock("%b %d %Y %H:%M:%S"),
    "a Japanese clock": clock("%Y年%m月%d日 %H時%M分%S秒"),
    "a clock with hyphens": clock("%Y-%m-%d_%H-%M-%S"),
    "a clock in an unknown unit": clock("%H:%M:%S.0").replace(b"Time", b"Time [hh:mm:ss.0]"),
    "twelve hours without PM": log("Datum/Zeit,Speed [km/hr]", NOON, SPEEDS),
    "milliseconds without a unit": log("Time,Speed", SECONDS * 1000, SPEEDS),
    "numbered rows without a heading": log(HEAD, [str(n + 1) for n in range(1801)], SECONDS, SPEEDS),
    "a row of factors": log("Name,Time,Speed\nUnit,s,km/h\nFactor,1,0.01", [""] * 1801, SECONDS, SPEEDS * 100),
    "statistics above": SLOW.replace(HEAD, f"{HEAD}\nMin,0\nMax,131"),
    "short events": with_line("899.3,Bag2\n899.6,バッグ切替"),
    **{f"the mark {mark}": with_line(f"899.5,{mark}") for mark in (-99, -99.9, 255)},
    "the mark -1": SLOW.replace("\n1200.0000", "\n1199.5,-1\n1200.0000"),
}


@pytest.mark.parametrize("form", SAME_DRIVE)
def test_it_is_read_without_a_question(form):
    found, reading = trace_of(SAME_DRIVE[form])
    assert (found.judged.rmsse_kmh, reading.doubts) == (pytest.approx(trace_of(SLOW)[0].judged.rmsse_kmh, abs=1e-3), [])


@pytest.mark.parametrize("stamps", [np.floor(TIME + 0.5), [f"{46093.5 + each / 86400:.5f}" for each in TIME]])
def test_rounded_stamps_do_not_shift_the_drive(stamps):
    exact = trace_of(log(HEAD, TIME, GOOD))[0].judged.rmsse_kmh
    assert trace_of(log("Time,Speed", stamps, GOOD))[0].judged.rmsse_kmh == pytest.approx(exact, abs=0.01)


@pytest.mark.parametrize("name", ["Mean of rollers [km/h]", "Actual vs target [km/h]", "Rolle [m/s]"])
def test_a_second_speed_is_asked_about(name):
    with pytest.raises(Unclear, match="More than one column may hold Driven speed"):
        trace_of(log(f"{HEAD},{name}", SECONDS, SPEEDS, driven(SECONDS, off_kmh=4)))


LAGS = (TIME > 1690) & (TIME < 1720)
TOO_SLOW = GOOD - 4 * np.sin(np.pi * (TIME - 1690) / 30) * LAGS
AT_THE_EDGES = np.where(np.isin(TIME, (1690, 1720)), "100", np.where(LAGS, "", "20"))


@pytest.mark.parametrize(
    ("name", "signal", "words"),
    [
        ("Pedal [%]", np.where(LAGS, 127.5, 20), "not on the scale"),
        ("WOT", np.where(LAGS, 30, 0), "not on the scale"),
        ("Pedal [%]", AT_THE_EDGES, "has gaps"),
        ("Throttle [%]", 100 * (np.gradient(target(TIME)) > -0.1) * (target(TIME) > 1), "holds a low speed"),
        ("Gearshift", np.ceil(target(TIME) / 25), "the gear itself"),
    ],
    ids=range(5),
)
def test_a_signal_that_cannot_be_right_excuses_nothing(name, signal, words):
    found, reading = trace_of(log(f"{HEAD},{name}", TIME, TOO_SLOW, signal))
    assert (found.judged.valid, words in reading.doubts[0]) == (False, True)


def test_full_throttle_while_the_vehicle_lags_is_believed():
    found, reading = trace_of(log(f"{HEAD},WOT", TIME, TOO_SLOW, 1 * LAGS))
    assert (found.judged.valid, reading.doubts) == (True, [])


LONG, LONGER = np.arange(1807.0), np.arange(2201.0)


@pytest.mark.parametrize(
    ("time", "speed", "words"),
    [
        (LONGER, np.where(LONGER < 150, driven(LONGER), driven(LONGER - 400)), "driving outside the cycle"),
        (LONG + 36_000, driven(LONG - 2), "whether it began early or the driver was late"),
        (LONG, driven(LONG - 3), "fits best 3 s after"),
        (TIME, driven(np.floor(TIME + 0.5)), "only about once a second"),
    ],
    ids=range(4),
)
def test_what_a_log_leaves_open_is_a_doubt(time, speed, words):
    assert words in trace_of(log(HEAD, time, speed))[1].doubts[0]


AMPERES, CURRENT = 10 * np.sin(SECONDS / 50), "Time [s],Current [A]"


def charge_of(content):
    reading = Reading(content)
    reading.discharge = "negative"
    return batteries.of(reading, WLTC).charge_ah, " ".join(reading.doubts)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (log("Time [s],Current [mA]", SECONDS, AMPERES * 1000), ""),
        (log(CURRENT, [str(n + 1) for n in range(1801)], SECONDS, AMPERES), ""),
        (log("Name,Time,Current\nUnit,s,A\nScale,1,0.1", [""] * 1801, SECONDS, AMPERES * 10), "multiplied by 0.1"),
        (log(CURRENT, np.arange(1821.0), np.pad(AMPERES, (0, 20))), "20 s longer than the cycle"),
    ],
    ids=range(4),
)
def test_forms_of_a_current(content, words):
    charge, doubts = charge_of(content)
    assert charge == pytest.approx(charge_of(log(CURRENT, SECONDS, AMPERES))[0], abs=1e-5)
    assert words in doubts if words else not doubts


def test_a_lone_large_current_is_a_doubt_but_a_starter_is_none():
    assert "-888.8 (line 302" in charge_of(log(CURRENT, SECONDS, np.where(SECONDS == 300, -888.8, AMPERES)))[1]
    assert not charge_of(log(CURRENT, SECONDS, np.concatenate([[-480, -150, -60], AMPERES[3:]])))[1]


def test_a_second_current_is_asked_about_in_any_unit_and_on_any_sheet():
    with pytest.raises(Unclear, match="I2"):
        charge_of(log(f"{CURRENT},I2 [mA]", SECONDS, AMPERES, AMPERES))
    rows = list(zip(SECONDS.tolist(), AMPERES.tolist(), strict=True))
    with pytest.raises(Unclear, match="Several sheets"):
        charge_of(workbook(A=[CURRENT.split(","), *rows], B=[["Time [s]", "Current 2 [A]"], *rows]))


def test_an_energy_log_loses_no_cycle_unsaid_and_has_its_pedal_checked():
    time = np.arange(3601.0)
    speed, pressed = np.where(time < 1800, driven(time, off_kmh=12), driven(time - 1800)), 30 * (time == 3360)
    reading = Reading(log(f"{HEAD},Current [A negative on discharge],WOT", time, speed, -10 + 0 * time, pressed))
    energy.of(reading, Driving(cycle="wltc_class3b", phases=4), "depleting", [400])
    assert ("not on the scale" in reading.doubts[0], "km that follow no cycle" in reading.doubts[1]) == (True, True)


def test_a_curve_drops_neither_a_point_nor_a_second_power():
    with pytest.raises(Refused, match="line 4"):
        full_load.read("n [rpm];P [kW]\n1000;10\n2000;30\n3000 50")
    with pytest.raises(Unclear, match="P standard"):
        full_load.read("n [rpm];P [kW];P standard [kW]\n1000;10;11\n2000;30;31")
    assert len(full_load.read("n [rpm];P [kW]\n1000;10\n2000;30\nMax;30")) == 2


@pytest.mark.parametrize(
    ("row", "answered", "faulty"),
    [(["END-0001", "", 7, 0.01], 1, 1), (["#REF!", 1500, 7, 0.01], 1, 1), (["Average of all", 1500, 7, 0.01], 1, 0)],
)
def test_a_list_tells_a_faulty_vehicle_from_a_footer(row, answered, faulty):
    content = text([["id", "test mass [kg]", "RR [kg/t]", "delta cdA [m2]"], ["A", 1500, 7, 0.01], row])
    counts = answer_list(FAMILY, io.BytesIO(content.encode()), io.BytesIO())
    assert (counts.answered, counts.faulty) == (answered, faulty)


def test_an_id_is_found_again_among_ids_of_other_lengths():
    repeats = Repeats(io.BytesIO())
    for block in (["ZZZAB12C3D4000101", "ZZZAB12C3D4000102"], ["A", "", "", "ZZZAB12C3D4000102"], ["A", "A", "B"]):
        repeats.add(pa.array(block))
    assert repeats.warnings()[0].endswith(": A (3 times), ZZZAB12C3D4000102 (2 times).")
