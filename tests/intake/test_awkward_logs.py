"""Logs as loggers write them. No failed drive may come out valid."""

import json
from datetime import datetime, timedelta

import numpy as np
import pytest

from approvals.intake import batteries, energy, forms, traces
from approvals.intake.batteries import Battery
from approvals.intake.columns import Unclear
from approvals.intake.reading import Reading
from calc import cycles
from calc.exemptions import Propulsion
from calc.schema import Refused
from calc.wltp.electrified.campaign import Driving
from tests.intake.files import TIME, WLTC, driven, log, target, trace_of, workbook
from typeapproval.cli import main

HEAD = "Time [s],Speed [km/h]"
GOOD, BAD = driven(TIME), driven(TIME, off_kmh=4)
SECONDS = np.arange(1801.0)
SLOW = log(HEAD, SECONDS, driven(SECONDS)).decode()
START = datetime(2026, 3, 12, 23, 50)
AMPERES = "[A, negative on discharge]"
CAR = Propulsion(110, 1550, (130, 0.6, 0.032))


def clock(form):
    return log("Time,Speed [km/h]", [f"{START + timedelta(seconds=n):{form}}" for n in range(1801)], driven(SECONDS))


def with_line(line):
    return SLOW.replace("\n900.0000", f"\n{line}\n900.0000")


SAME_DRIVE = {
    "AM and PM": clock("%m/%d/%Y %I:%M:%S %p"),
    "German dates": clock("%d.%m.%Y %H:%M:%S.000"),
    "a month's name": clock("%d-%b-%Y %H:%M:%S"),
    "ISO": clock("%Y-%m-%dT%H:%M:%SZ"),
    "minutes and seconds": clock("%M:%S.0"),
    "serial dates": SLOW.split("\n")[0].replace(" [s]", "")
    + "".join(f"\n{46093.99 + n / 86400:.9f},{v:.4f}" for n, v in enumerate(driven(SECONDS))),
    "milliseconds": log("t [ms],v [km/h]", SECONDS * 1000, driven(SECONDS)),
    "a clock that runs on": log(HEAD, SECONDS + 36_000, driven(SECONDS)),
    "a date, a clock and seconds": log(
        "Date,Time,Test time,Speed",
        ["2026-03-12"] * 1801,
        [f"{START + timedelta(seconds=n):%X}" for n in range(1801)],
        SECONDS,
        driven(SECONDS),
    ),
    "Japanese": SLOW.replace(HEAD, "時間(s),車速(km/h)").encode("cp932"),
    "French": SLOW.replace(HEAD, "Temps (s),Vitesse réelle (km/h)").replace(",", ";").replace(".", ","),
    "units alone": SLOW.replace(HEAD, "s,km/h"),
    "a long preamble of numbers": "".join(f"{n},{n}\n" for n in range(300)) + SLOW,
    "a table in the preamble": f"Bag,Start,End\n1,0,589\n2,589,1022\n{SLOW}",
    "four rows of headings": SLOW.replace(HEAD, "Time,Speed\nClock of the cell,Front rollers\ns,km/h\nfloat,float"),
    "a comment below the heading": SLOW.replace(HEAD, f"{HEAD}\n# Start of the test"),
    "an event": with_line("Event: bag 2 is full"),
    "an event with its time": with_line("899.5,Bag switched"),
    "a repeated heading": with_line(f"\n{HEAD}"),
    "a lost sample": with_line("899.5,-9999"),
    "a footer": f"{SLOW}\n\nMean,46.5\nMax,131.3",
    "results below": f"{SLOW}\n\nPhase,CO2 [g/km],NOx [mg/km]\nLow,170,3\nMedium,130,4",
    "facts beside": workbook(
        A=[
            [*HEAD.split(","), "", "Test no.", 17],
            *([t, v] for t, v in zip(SECONDS.tolist(), driven(SECONDS).round(4).tolist(), strict=True)),
        ]
    ),
    "aligned, with a gap": "\n".join(
        [
            f"{'Time [s]':>10}{'Gear':>8}{'Speed [km/h]':>16}",
            *(f"{t:10.1f}{'' if v < 1 else 3:>8}{v:16.4f}" for t, v in enumerate(driven(SECONDS))),
        ]
    ),
    "other speeds": log(
        f"{HEAD},Engine speed [rpm],Fan speed [km/h],Speed error [km/h]",
        SECONDS,
        *(driven(SECONDS) * x for x in (1, 30, 0.9, 0.01)),
    ),
    "a copy of the speed": log(f"{HEAD},Vehicle speed [km/h]", SECONDS, driven(SECONDS), driven(SECONDS)),
    "an empty second speed": SLOW.replace(HEAD, f"{HEAD},OBD speed [km/h]"),
}


@pytest.mark.parametrize("form", SAME_DRIVE)
def test_it_is_read_without_a_question(form):
    found, reading = trace_of(SAME_DRIVE[form])
    assert found.judged.rmsse_kmh == pytest.approx(trace_of(SLOW)[0].judged.rmsse_kmh, abs=1e-3)
    assert reading.doubts == []


@pytest.mark.parametrize("name", ["Roll speed [km/h]", "v_Rolle_VA [km/h]", "Geschw_ist", "Kanal 7", ""])
def test_a_second_speed_is_asked_about(name):
    content = log(f"{HEAD},{name}", TIME, target(TIME), BAD)
    with pytest.raises(Unclear, match="More than one column may hold Driven speed"):
        trace_of(content)
    assert not trace_of(content, mapping={"3": "speed_kmh:km/h"})[0].judged.valid


def test_a_name_that_is_not_known_is_not_lost_above_its_unit():
    with pytest.raises(Unclear, match="Vorgabe"):
        trace_of(SLOW.replace(HEAD, "Dauer,Vorgabe\ns,km/h"))


def test_the_target_alone_is_a_doubt():
    assert "may be the target itself" in trace_of(log(HEAD, TIME, target(TIME).round(1)))[1].doubts[0]


@pytest.mark.parametrize("restarts", [False, True])
def test_the_test_is_picked_among_several_cycles(restarts):
    time = np.concatenate([TIME, TIME + (0 if restarts else 1801)])
    content = log(HEAD, time, np.concatenate([GOOD, BAD]))
    with pytest.raises(Unclear, match="more than one drive"):
        trace_of(content)
    assert trace_of(content, answers={"cycle": "1"})[0].judged.valid
    for answers in ({"cycle": "2"}, {"start": "1801"}):
        found, reading = trace_of(content, answers=answers)
        assert (found.judged.valid, round(found.samples.start_s), reading.doubts) == (False, 1801, [])
        assert reading.layout() == {}


@pytest.mark.parametrize("second", [driven(TIME, off_kmh=13), GOOD[:9000]], ids=["far off", "broken off"])
def test_a_good_preconditioning_does_not_stand_in_for_a_failed_test(second):
    speeds = np.concatenate([GOOD, np.zeros(600), second])
    with pytest.raises(Unclear, match="more than one drive"):
        trace_of(log(HEAD, np.arange(len(speeds)) / 10, speeds))


def test_a_clock_that_starts_early_is_asked_about_and_a_start_of_one_s_own_is_a_doubt():
    time = np.arange(1804)
    content = log("Time,Speed", [f"{START + timedelta(seconds=int(n)):%X}" for n in time], driven(time - 3.0))
    with pytest.raises(Unclear, match="starts 3 s after the first row"):
        trace_of(content)
    found, reading = trace_of(content, answers={"start": "3"})
    assert (found.judged.excursions, reading.doubts) == (0, [])
    late = log(HEAD, time, driven(time - 3.0))
    assert trace_of(late)[0].judged.excursions > 10
    assert "set to 3 s, but the log puts it at 0 s" in trace_of(late, answers={"start": "3"})[1].doubts[0]


def test_stamps_in_whole_seconds_keep_their_rate():
    found = trace_of(log(HEAD, np.floor(TIME + 1e-6)[3:], GOOD[3:]))[0].judged
    assert (found.rate_hz, found.rmsse_kmh) == (
        10,
        pytest.approx(trace_of(log(HEAD, TIME, GOOD))[0].judged.rmsse_kmh, abs=1e-3),
    )


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("899.5,700", "too large to be a reading"),
        ("899.5,#DIV/0!", "line 902, column 2"),
        ("8x9.5,20", "line 902, column 1"),
        ("899,5,20,5", "Line 902 has more cells"),
        ("Speed [km/h],Time [s]", "Line 902 begins another table"),
    ],
)
def test_a_faulty_row_is_named_and_can_be_left_out(line, words):
    with pytest.raises(Refused, match=words):
        trace_of(with_line(line))
    assert trace_of(with_line(line), answers={"leave_out": "902"})[1].doubts == [
        "The rows 902 were left out on request."
    ]


@pytest.mark.parametrize(
    ("column", "signal", "name"),
    [
        ("Pedal [%]", np.full_like(TIME, 100), "pedal"),
        ("WOT", 1.0 * (target(TIME) > 0), "pedal"),
        ("Upshift", 1.0 * (TIME % 2 < 1.85), "upshift"),
    ],
)
def test_a_signal_that_cannot_be_right_excuses_nothing(column, signal, name):
    content = log(f"{HEAD},{column}", TIME, np.maximum(target(TIME) - 1.9, 0), signal)
    found, reading = trace_of(content)
    assert (found.judged.valid, found.judged.exemptions, reading.doubts[0].endswith("excuses nothing.")) == (
        False,
        "",
        True,
    )
    found, reading = trace_of(content, answers={f"believe_{name}": "yes"})
    assert (found.judged.rmsse_kmh < 1, "stands by the signal" in reading.doubts[0]) == (True, True)


def test_an_exemption_is_checked_against_the_vehicle():
    pull = (TIME > 1545) & (TIME < 1565)
    content = log(f"{HEAD},Pedal [%],Upshift", TIME, GOOD - 6 * pull, 100.0 * pull, 1.0 * (abs(TIME - 20) < 0.5))
    found, reading = trace_of(content, vehicle=CAR._replace(power_kw=40))
    assert (found.judged.valid, found.judged.excused_s, reading.doubts) == (True, 19.9, [])
    assert found.judged.exemptions.startswith("19.9 s below the band were excused")
    assert "of its 110 kW" in trace_of(content, vehicle=CAR)[1].doubts[0]
    assert "gearbox is not manual" in trace_of(content, vehicle=CAR._replace(manual=False))[1].doubts[0]


def test_a_pedal_in_fractions_is_asked_about_unless_its_cells_show_per_cent():
    pull = (SECONDS > 1545) & (SECONDS < 1565)
    rows = [
        [*HEAD.split(","), "Pedal [%]"],
        *np.transpose([SECONDS, driven(SECONDS) - 6 * pull, 0.2 + 0.8 * pull]).tolist(),
    ]
    with pytest.raises(Unclear, match="per cent or a fraction"):
        trace_of(workbook(A=rows))
    assert trace_of(workbook(formats={"C": "0%"}, A=rows))[0].judged.excused_s > 15


def test_conditions_come_from_within_the_cycle():
    time = np.arange(-600.0, 1801)
    content = log(
        f"{HEAD},Cell temperature [K],Oil temp [°C]",
        time,
        driven(time),
        296.15 + time / 600,
        23 + np.maximum(time, 0) / 30,
    )
    found = {name: value for name, (value, _) in trace_of(content)[0].conditions.items()}
    assert found == {"cell_min_c": 23, "cell_max_c": 26, "start_c": 23, "oil_c": 23}


PART_1, PART_2 = (cycles.load(name) for name in ("wmtc_part1", "wmtc_part2"))
BIKE, PART = cycles.joined({"part1": "wmtc_part1", "part2": "wmtc_part2"}), np.arange(6001) / 10


@pytest.mark.parametrize("second_starts", [600.1, 631, 0])
def test_a_pause_between_a_motorcycle_s_parts_is_left_out(second_starts):
    time = np.concatenate([PART, PART + second_starts])
    speed = np.concatenate([driven(PART, PART_1), driven(PART, PART_2)])
    found = trace_of(log(HEAD, time, speed), BIKE, "wmtc")[0].judged
    assert (found.valid, found.distance_km["part2"]) == (True, pytest.approx(BIKE.distance_km("part2"), rel=1e-3))
    speed[9000:9030] += 9
    assert not trace_of(log(HEAD, time, speed), BIKE, "wmtc")[0].judged.valid


def test_one_part_alone_is_that_part():
    assert list(trace_of(log(HEAD, PART, driven(PART, PART_2)), BIKE, "wmtc")[0].judged.distance_km) == ["part2"]


def balances(content, *declared, as_energy=False, **options):
    return batteries.of(Reading(content, **options), WLTC, declared, as_energy)


def test_a_current_shares_the_start_of_its_log_s_speed():
    time = np.arange(1900.0)
    current = np.where(time < 60, -50, -3.6)
    assert balances(log(f"{HEAD},Current {AMPERES}", time, target(time - 60), current)).charge_ah[
        "low"
    ] == pytest.approx(-0.589, abs=1e-3)
    alone = log(f"Time [s],Current {AMPERES}", time, current)
    with pytest.raises(Unclear, match="99 s longer than the cycle"):
        balances(alone)
    assert balances(alone, answers={"start": "60"}).charge_ah["low"] == -0.589


@pytest.mark.parametrize(
    "second", [f"Current 2 {AMPERES}", "LV battery current [A]", "I_48V [A]", f"Current {AMPERES}"]
)
def test_a_second_current_is_never_left_out_unasked(second):
    content = log(f"Time [s],Current {AMPERES},{second}", SECONDS, *[np.full(1801, -3.6)] * 2)
    for mapping in ({}, {"2": "current_a:A, negative on discharge"}):
        with pytest.raises(Unclear):
            balances(content, Battery(12), mapping=mapping)
    assert balances(content, Battery(12), mapping={"3": "ignore"}).charge_ah["low"] == -0.589
    mapping = {"3": "current2:A, negative on discharge"}
    found = balances(content, Battery(12), Battery(48), mapping=mapping)
    assert (found.energy_wh["low"], found.charge_ah["low"]) == pytest.approx((-0.589 * 60, -0.589 * 5))
    with pytest.raises(Unclear, match="Nominal voltage of battery 2"):
        balances(content, Battery(12), mapping=mapping)
    given = balances(content, Battery(12), mapping=mapping, answers={"volts_2": "48"})
    assert (given.charge_ah, "has not declared" in given.logged.reading.doubts[0]) == (found.charge_ah, True)


def test_a_declared_battery_must_be_in_the_log():
    with pytest.raises(Refused, match="No column was found for Battery 2 current"):
        balances(log(f"Time [s],Current {AMPERES}", SECONDS, SECONDS * 0), Battery(12), Battery(48))


def test_a_hybrid_counts_at_the_logged_voltage_only_where_that_may_count():
    content = log(f"Time [s],Current {AMPERES},Voltage [V]", SECONDS, np.full(1801, -3.6), np.full(1801, 200))
    found = [balances(content, Battery(230, measured), as_energy=True).energy_wh["low"] for measured in (True, False)]
    assert found == pytest.approx([-0.589 * 200, -0.589 * 230])


def test_the_commands_for_a_current_and_an_energy_log(tmp_path, capsys):
    (tmp_path / "a.csv").write_bytes(
        log(f"{HEAD},Current [A],Voltage [V]", SECONDS, driven(SECONDS), np.full(1801, 3.6), np.full(1801, 400))
    )
    options = [str(tmp_path / "a.csv"), "--cycle", "wltc_class3b", "--json"]
    assert main(["current", *options]) == 2
    assert "positive on discharge" in capsys.readouterr().err
    assert main(["current", *options, "--discharge", "positive"]) == 0
    assert json.loads(capsys.readouterr().out)["charge_ah"]["low"] == -0.589
    assert main(["energy", *options, "--discharge", "positive"]) == 0
    assert json.loads(capsys.readouterr().out)["rows"][0]["reess_energy_wh"] == pytest.approx(-0.589 * 400)


def test_an_energy_log_doubts_its_pedal_too():
    columns = (TIME, np.maximum(target(TIME) - 1.9, 0), -np.ones_like(TIME), np.full_like(TIME, 100))
    reading = Reading(log(f"{HEAD},Current {AMPERES},Pedal [%]", *columns))
    found = energy.of(reading, Driving(cycle="wltc_class3b", phases=4), "depleting", [400])
    assert (found.traces[0][2].any(), "excuses nothing" in reading.doubts[0]) == (False, True)


def judge(reading):
    return traces.of(reading, WLTC, "wltc")


@pytest.mark.parametrize(
    ("name", "read", "answers"),
    [
        ("dyno-run05", judge, {}),
        (
            "dyno-run05",
            lambda reading: batteries.of(reading, WLTC),
            {"REESSCurrent": "current_a:A, negative on discharge", "REESSCurrent2": "ignore"},
        ),
        ("datasync", judge, {"Sheet": "dyno"}),
        ("co2mpas_conventional", judge, {"Sheet": "WLTP-L", "Dyno": "speed_kmh:km/h", "OBD": "ignore"}),
        (
            "co2mpas_conventional",
            lambda reading: batteries.of(reading, WLTC),
            {"Sheet": "WLTP-H", "Low-Voltage": "current_a:A, negative on discharge"},
        ),
        ("gs_input_demo", lambda reading: forms.read(reading, forms.row_model("full-load")), {"Which curve": "2"}),
    ],
    ids=range(6),
)
def test_a_real_workbook_is_read_after_one_round_of_questions(shared, name, read, answers):
    first = Reading((shared / f"public-data/laboratory/{name}.xlsx").read_bytes())
    if answers:
        with pytest.raises(Unclear):
            read(first)
    assert len(first.open) == len(answers)
    given = {each.key: answers[max(filter(each.title.startswith, answers), key=len)] for each in first.open}
    second = Reading(answers=given)
    second.sheets = first.sheets
    assert read(second)
