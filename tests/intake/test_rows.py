"""Tables as people paste and save them."""

import io
import json
from contextlib import suppress
from typing import Annotated

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from approvals.fields import describe
from approvals.intake import forms
from approvals.intake.columns import Unclear
from approvals.intake.rows import read
from calc.r83.hybrid_readings import CycleRow
from calc.schema import Model, Refused, flag
from calc.wltp.electrified.pev import PevRow
from calc.wltp.road_load.coast_down import CoastDownRow
from calc.wltp.road_load.dynamometer import DynamometerTorqueRow, SettingRow, TimeRow
from calc.wltp.road_load.torque_meter import TorqueRow
from tests.intake import files
from typeapproval.cli import main

HEAD = "speed_kmh,time_a_s,time_b_s\n"
PLAIN = f"{HEAD}20,30.5,29.25\n30,25.1,24\n"
ROWS = [
    CoastDownRow(speed_kmh=20, time_a_s=30.5, time_b_s=29.25),
    CoastDownRow(speed_kmh=30, time_a_s=25.1, time_b_s=24),
]


def refusal(content):
    with pytest.raises(Refused) as caught:
        read(CoastDownRow, content)
    return str(caught.value)


def workbook(**sheets):
    book, file = Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.encode("utf-16"),
        PLAIN.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        PLAIN.replace(",", " "),
        PLAIN.replace("\n30", f"\n\n,,\n{HEAD}30"),
        "Reference speed (km/h)\tTime in direction a [s]\tTime in direction b\n20\t30,5\t29,25\n30\t25,1\t24",
        "Track 2\n\nTime b;Driver;SPEED;Time a\ns;;km/h;sec\n29.25;Kim;20.0;30.5\n24;Kim;30;25.1\n",
        "speed,time a,time b,temperature,rejected\n20,30.5,29.25,n/a,-\n30,25.1,24\n",
    ],
)
def test_the_same_rows_in_many_forms(content):
    assert read(CoastDownRow, content).rows == ROWS


def test_a_workbook():
    rows = [["Speed", "Time a", "Time b"], [20, 30.5, 29.25], [30, "25,1", 24]]
    assert read(CoastDownRow, workbook(Notes=[["Speed"], ["fast"]], Runs=rows)).rows == ROWS
    assert "One, Two" in refusal(workbook(One=rows, Two=rows[:2]))
    assert "Runs, row 4: Time in direction a is “True”" in refusal(workbook(Runs=[*rows, [40, True, 20]]))


@pytest.mark.parametrize("model", [CoastDownRow, TorqueRow, SettingRow, TimeRow, DynamometerTorqueRow])
@pytest.mark.parametrize("heading", ["{0.name}", "{0.title}", "{0.title} ({0.unit})"])
def test_each_row_model_is_read_by_its_names_and_its_titles(model, heading):
    special = {"speed_kmh": 20, "direction": "b", "rejected": "Rain, then hail"}
    fields = describe(model).children
    values = {field.name: special.get(field.name, 1) for field in fields}
    text = "\t".join(map(heading.format, fields)) + "\n" + "\t".join(map(str, values.values()))
    assert read(model, text).rows == [model(**values)]


def test_a_column_that_is_left_out_is_named():
    assert read(CoastDownRow, "speed;time a;time b;Discarded\n20;30;29;Rain\n").ignored == ["Discarded"]


def test_flags():
    class Row(Model):
        dry: Annotated[bool, flag("Dry road")]

    assert [row.dry for row in read(Row, "dry\nYes\nFALSE\n1").rows] == [True, False, True]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"{PLAIN}40,abc,20", "Line 4: Time in direction a is “abc”. Must be a number."),
        (f"{PLAIN}\n40,,20", "Line 5: Time in direction a. A value is required."),
        (f"{PLAIN}40.5,20,20", "Line 4: Reference speed is “40.5”. Must be a whole number."),
        (f"{PLAIN}40,-3,20", "Line 4: Time in direction a is “-3”. Must be at least 0.1."),
        (f"{PLAIN}40,20,5,20", "Line 4 does not have the cells"),
        (f"{PLAIN}Fast,27.8,26.6", "Line 4: Reference speed is “Fast”"),
        (PLAIN.replace(",", ";").replace("25.1", "25,1"), "Line 2 and Line 3: The file mixes"),
        ("pair speed time_a time_b\n1 20 30.5 29\n30 25.1 24\n", "Line 3 does not have the cells"),
        (HEAD + "20,x,1\n" * 25, "5 more faults"),
        (HEAD + "20,1,1\n" * 5001, "more than 5,000 rows"),
        (HEAD, "no rows"),
        ("speed,time_a,time_b,,\n20,30,5,29,25", "Line 2 does not have the cells"),
        ("speed,time_a,time_b,temperature,rejected\n20,30,5,29,25", "Line 2: Reason for rejection is “25”"),
        ("speed,time_a,time_b,rejected\n20,30,29,*", "Line 2: Reason for rejection is “*”"),
        ("20,30.5,29.25", "No row of headings"),
        ("", "No row of headings"),
        ("speed,time_a\n20,30", "No column was found for Time in direction b"),
        ("speed,time_a,time_b,Time b\n20,1,2,3", "More than one column"),
        (PLAIN.replace("speed_kmh", "Speed (knots)"), "“Speed (knots)” has no unit"),
        (PLAIN.replace(HEAD, "speed,time a,time b\nkm/h,ticks,ticks\n"), "“time a [ticks]” has no unit"),
        ("speed,time_a,time_b,temperature_r\n20,1,2,50", "“temperature_r” has no unit"),
    ],
    ids=range(21),
)
def test_a_fault_is_named(content, message):
    assert message in refusal(content)


def test_an_unknown_heading_is_asked_about():
    content = PLAIN.replace("time_b_s", "Back")
    with pytest.raises(Unclear) as caught:
        read(CoastDownRow, content)
    assert caught.value.headers == ["Back"]
    assert read(CoastDownRow, content, {"back": "time_b_s:s"}).rows == ROWS


@given(st.integers(0, len(PLAIN)), st.text(',;\t\n" .-e019\0#', max_size=6) | st.text(max_size=4))
def test_a_damaged_table_gives_rows_or_is_refused(place, noise):
    with suppress(Refused):
        assert read(CoastDownRow, PLAIN[:place] + noise + PLAIN[place:]).rows


@pytest.mark.parametrize(
    ("heading", "cell", "name", "value"),
    [
        ("Distance", "11,02 km", "distance_km", 11.02),
        ("CO [mg/km]", "1 140.5mg/km", "co_mg_km", 1140.5),
        ("Distance", "１１．０２", "distance_km", 11.02),
        ("Battery charge balance", "–14,2", "reess_charge_ah", -14.2),
        ("Battery charge balance", "－１４．２ Ah", "reess_charge_ah", -14.2),
        ("PN", "2.3 × 10¹¹", "pn_per_km", 2.3e11),
        ("PM", "4,2·10⁻¹", "pm_mg_km", 0.42),
    ],
)
def test_a_cycle_as_people_type_it(heading, cell, name, value):
    for content in (f"Condition;{heading}\nA;{cell}", workbook(Cycles=[["Condition", heading], ["A", cell]])):
        assert read(CycleRow, content).rows == [CycleRow(condition="a", **{name: value})]


@pytest.mark.parametrize("cell", ["0.14 g/km", "140 Mg/km", "140 km", "10²", "140–150", "１，１４０"])
def test_a_cell_in_another_unit_or_of_unclear_value_is_refused(cell):
    with pytest.raises(Refused, match=f"Line 2: CO is “{cell}”"):
        read(CycleRow, f"Condition;Cycle;CO [mg/km]\nA;1;{cell}")


def test_units_are_converted_and_a_merged_cell_counts_in_each_of_its_rows():
    head = [["", "", "m", "kWh"], ["Zyklus", "Phase", "Strecke", "Battery energy change"]]
    content = files.workbook(
        ["A3:A4"], A=[*head, [1, "Niedrig", 3100, -0.5], ["", "Mittel", 4700, -0.9], ["* Estimated"]]
    )
    assert [row.as_json() for row in read(PevRow, content).rows] == [
        {"cycle": 1, "phase": "low", "distance_km": 3.1, "reess_energy_wh": -500},
        {"cycle": 1, "phase": "medium", "distance_km": 4.7, "reess_energy_wh": -900},
    ]


@pytest.mark.parametrize("kind", forms.KINDS)
def test_each_kind_of_table_has_its_command(kind, tmp_path, capsys):
    (tmp_path / "a.csv").write_text(PLAIN)
    status = main(["table", kind, str(tmp_path / "a.csv"), "--json"])
    found = json.loads(capsys.readouterr().out)
    assert (
        (status, found["rows"]) == (0, [row.as_json() for row in ROWS])
        if kind == "coast-downs"
        else found.keys() & {"rows", "error"}
    )
