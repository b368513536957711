import json
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from approvals.intake import logs
from approvals.intake.columns import Unclear
from calc import cycles, trace
from calc.schema import Refused
from tests.intake.test_results import xlsx
from typeapproval.cli import main


def target(time, name="wltc_class3b"):
    speeds = cycles.load(name).speeds_kmh
    return np.interp(time, np.arange(len(speeds)), speeds)


def judged(content, name="wltc_class3b"):
    return trace.judge(logs.read(content, ["speed_kmh"], logs.BESIDE_THE_SPEED).samples(cycles.load(name)), name[:4])


def log(header, *columns):
    return "\n".join([header, *(",".join(f"{x:.4f}" for x in row) for row in zip(*columns, strict=True))]).encode()


TIME = np.arange(18001) / 10


@pytest.mark.parametrize(
    ("name", "iwr", "rmsse", "count", "within"),
    [("01_20hz_as_logged", 0.57, 0.88, 2, 0.005), ("05_10hz", -0.309, 0.713, 0, 0.0005)],
)
def test_the_real_runs(shared, capsys, name, iwr, rmsse, count, within):
    assert (
        main(
            [
                "trace",
                str(shared / f"public-data/traces/wltc3b_dyno_run{name}.csv"),
                "--cycle",
                "wltc_class3b",
                "--json",
            ]
        )
        == 0
    )
    found = json.loads(capsys.readouterr().out)
    assert (found["iwr_pct"], found["rmsse_kmh"]) == pytest.approx((iwr, rmsse), abs=within)
    assert (found["excursions"], found["valid"]) == (count, True)


@settings(max_examples=12)
@given(
    hz=st.sampled_from([1, 10, 20]),
    before=st.sampled_from([0, 0.03, 12.5]),
    shifted=st.booleans(),
    unit=st.sampled_from([("speed [mph]", 1.609344), ("Speed (m/s)", 3.6), ("speed", 1), ("speed", 1.609344)]),
    european=st.booleans(),
)
def test_each_form_of_a_perfect_drive_is_perfect(hz, before, shifted, unit, european):
    time = np.repeat(np.arange(-round(before * hz) - 1, 1802 * hz) / hz, 2 if european else 1)
    content = log(f"time,{unit[0]}", time + 40 * shifted, target(time) / unit[1])
    found = judged(content.replace(b",", b";").replace(b".", b",") if european else content)
    assert (found.iwr_pct, found.rmsse_kmh, found.excursions, found.valid) == (
        pytest.approx(0, abs=0.01),
        pytest.approx(0, abs=0.01),
        0,
        hz > 1,
    )
    assert found.distance_km["low"] == pytest.approx(11140.3 / 3600, abs=1e-4)


def test_spreadsheet_dates_across_midnight():
    start, time = datetime(2026, 3, 31, 23, 50), np.arange(1801)
    rows = [
        ["Timestamp", "Speed [km/h]"],
        *([start + timedelta(seconds=int(t)), v] for t, v in zip(time, target(time), strict=True)),
    ]
    assert judged(xlsx(rows)).rmsse_kmh == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "at", "by", "tenths", "valid"),
    [
        ("wltc_class3b", 3, 2, 50, True),
        ("wltc_class3b", 3, 2.01, 10, True),
        ("wltc_class3b", 3, 2.01, 11, False),
        ("wmtc_part1", 3, 3.21, 19, True),
        ("wmtc_part1", 3, 3.21, 20, False),
        ("nedc", 3, 2.01, 2, False),
        ("nedc", 28.5, 6, 5, True),
        ("nedc", 28.5, 6, 6, False),
    ],
)
def test_each_text_has_its_tolerance(name, at, by, tenths, valid):
    time = np.arange((len(cycles.load(name).speeds_kmh) - 1) * 10 + 1) / 10
    speed = target(time, name)
    speed[round(at * 10) : round(at * 10) + tenths] += by
    assert judged(log("time_s,speed_kmh", time, speed), name).valid == valid


def test_full_throttle_and_upshifts_are_exempt():
    slow = (TIME > 1540) & (TIME < 1560)
    speed = target(TIME) - 12 * slow
    assert not judged(log("time_s,speed_kmh", TIME, speed)).valid
    found = judged(log("time_s,speed_kmh,pedal_pct", TIME, speed, 100 * slow))
    assert (found.valid, found.excursions, round(found.rmsse_kmh, 3), found.excursion_list[0].exempt) == (
        True,
        0,
        0,
        True,
    )
    for seconds, exempt in ((2, True), (3, False)):
        shift = (TIME >= 1540) & (1540 + seconds > TIME)
        assert (judged(log("time_s,speed_kmh,upshift", TIME, target(TIME) - shift, shift)).rmsse_kmh < 1e-3) == exempt


def test_a_late_driver_is_not_put_right():
    time = np.arange(18100) / 10
    assert not judged(log("time_s,speed_kmh", time, target(time - 2))).valid


@pytest.mark.parametrize(
    ("keep", "name", "cause"),
    [
        ((TIME <= 600) | (TIME >= 603), "wltc_class3b", "from 600 s to 603 s"),
        (TIME <= 1477, "wltc_class3b", "from 1477 s to 1800 s"),
        (TIME >= 0, "nedc", "another cycle: it follows nedc"),
    ],
)
def test_gaps_short_files_and_other_cycles_are_refused(keep, name, cause):
    with pytest.raises(Refused, match=cause):
        judged(log("time_s,speed_kmh", TIME[keep], target(TIME, name)[keep]))


def test_text_within_a_log_names_its_line():
    with pytest.raises(Refused, match="line 52, column 2"):
        judged(log("time_s,speed_kmh", TIME, target(TIME)).replace(b"\n5.0000,0.0000", b"\n5.0000,ERR"))


def test_the_sign_of_a_current_is_asked():
    content = log("time_s,Current [A]", TIME, np.full_like(TIME, 3.6))
    with pytest.raises(Unclear, match="positive on discharge"):
        logs.read(content, ["current_a"])
    logged = logs.read(content, ["current_a"], mapping={"currenta": "current_a:A, positive on discharge"})
    assert logged.samples(cycles.load("wltc_class3b")).charge_ah() == {
        "low": -0.589,
        "medium": -0.433,
        "high": -0.455,
        "extra_high": -0.323,
    }


def test_a_cycle_is_found_within_an_8_hour_log_and_a_slow_reading_tells_its_progress():
    time, shares = np.arange(8 * 3600 * 2) / 2, []
    content = log("time_s,speed_kmh", time, target(time - 9000)) + b"\nEnd of the log"
    found = logs.read(content, ["speed_kmh"], progress=shares.append).samples(cycles.load("wltc_class3b"))
    assert (found.start_s, [round(share, 1) for share in shares]) == (9000, [0.3, 0.7])
