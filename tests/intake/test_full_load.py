"""Reading a full-load curve."""

import io
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from approvals.intake import full_load
from approvals.intake.columns import Unclear, key
from approvals.intake.reading import Reading
from approvals.intake.tables import Unreadable

CURVE = [(700, 6.3, 0), (1500, 32.3, 0)]


def read(content, mapping=None):
    return [tuple(point.as_json().values()) for point in full_load.read(content, mapping)]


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
        "speed_rpm,power_kw\n700,6.3\n1500,32.3",
        "rpm\tkW\r\n700\t6,3\r\n1500\t32,3\r\n",
        "n [1/min] P [kW]\n700 6.3\n1500 32.3",
        "Engine;Fictional 1.6\n\nDrehzahl;Leistung\nU/min;kW\n700;6,3\n\n# hot\n1.500;32,3\n".encode("utf-16"),
        "Power (W),Engine speed (min⁻¹)\n6300,700\n32300,1500",
        "n,Torque [Nm],P [kW]\n700,1,6.3\n1500,1,32.3",
        workbook(Notes=[["Engine", "Year"], ["A", 2020]], Curve=[["n", "P [kW]"], [700, 6.3], [1500, 32.3]]),
    ],
    ids=range(7),
)
def test_ordinary_forms(content):
    assert read(content) == CURVE


def test_torque_becomes_power():
    assert read("rpm,Nm\n1000,190\n3000,320") == [(1000, 19.896753, 0), (3000, 100.530965, 0)]


def test_the_layout_of_table_a2_1():
    text = "n;Pwot;SM;ASM;Pavailable\nmin-1;kW;per cent;per cent;kW\n700;6.3;10.0;20.0;4.4\n2000;62.9;10.0;;56.6"
    assert read(text) == [(700, 6.3, 0.2), (2000, 62.9, 0)]


def test_a_margin_may_carry_its_sign():
    assert read("n;P [kW];ASM [%]\n700;6;12,5 %\n2000;62;0%") == [(700, 6, 0.125), (2000, 62, 0)]


@pytest.mark.parametrize(
    ("content", "header", "meaning"),
    [
        ("n,P [kW],ASM\n700,6.3,0.2\n1500,32.3,0", "ASM", "additional_safety_margin:fraction"),
        ("n,P [kW],Margin\n700,6.3,20\n1500,32.3,0", "Margin", "additional_safety_margin:%"),
        ("n,Power,ASM [%]\n700,6.3,20\n1500,32.3,0", "Power", "power_kw:kW"),
        ("N_eng,P [kW],ASM [%]\n700,6.3,20\n1500,32.3,0", "N_eng", "speed_rpm:min⁻¹"),
        (
            workbook(Curve=[["n", "P [kW]", "ASM [%]"], [700, 6.3, 0.2], [1500, 32.3, 0]]),
            "ASM [%]",
            "additional_safety_margin:fraction",
        ),
    ],
    ids=range(5),
)
def test_what_cannot_be_told_is_asked(content, header, meaning):
    with pytest.raises(Unclear) as raised:
        read(content)
    assert raised.value.headers == [header]
    assert read(content, {key(header): meaning}) == [(700, 6.3, 0.2), (1500, 32.3, 0)]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("rpm,kW\n700,6.3\n1500,high", "line 3, column 2: “high” is not a number"),
        ("rpm,kW\n700,6.3\n#REF!,9\n1500,32.3", "line 3, column 1: “#REF!” is not a number"),
        ("rpm,kW\n700,6.3\n1500", "line 3, column 2: “kW” has no value"),
        ("rpm,kW\n700,x\n1000,9\n1500,32.3", "line 2, column 2"),
        ("rpm,kW\nidle,x\n1000,9\n1500,32.3", "line 2, column 1: “idle” is not a number"),
        ("rpm,kW\n700,6.3\n\n700,7", "line 4, column 1: the engine speeds must rise"),
        ("rpm,kW\n700,6,3\n1500,32,3", "line 2, column 3: this line has more values"),
        ("rpm,Nm\n700,-5\n1500,32.3", "line 2, column 2: Full-load power comes to -0.366519. Must be at least 0"),
        ("rpm,kW,ASM %\n700,6.3,60\n1500,32.3,0", "line 2, column 3: .* at most 0.5"),
        ("rpm;kW\n1.000;6\n1.500;32", "line 3, column 1: the curve ends at 1.5"),
        ("rpm,kW\n700,6.3", "line 2, column 1: a curve needs at least two points"),
        ("rpm,kW\n" + "".join(f"{n},5\n" for n in range(2001)), "line 2002, column 1: .* at most 2000"),
        ("rpm,Power [hp]\n700,6.3\n1500,32.3", "no unit that can be relied on"),
        ("700,6.3\n1500,32.3", "needs a line of column names"),
        ("", "No curve was found"),
        (workbook(A=[["rpm", "kW"], [700, 6.3], [1500, "x"]]), "A!B3"),
        (workbook(A=[["rpm", "kW"], [700, 6.3]], B=[["rpm", "Nm"], [700, 80]]), "Several sheets hold a curve: A, B"),
    ],
    ids=range(17),
)
def test_a_fault_names_its_place(content, words):
    with pytest.raises(Unreadable, match=words):
        read(content)


@given(st.lists(st.sampled_from([*',;\t\n\n "#%-\ud800', "700", "1500", "6.3", "1e99", "Nm", "ASM"]), max_size=20))
def test_any_text_gives_a_rising_curve_or_is_refused(parts):
    with suppress(Unreadable):
        speeds = [speed for speed, *_ in read("rpm,kW\n600,5\n" + "".join(parts))]
        assert speeds == sorted(set(speeds))


def test_a_falling_sweep_in_metric_horsepower():
    assert read("U/min;PS;ASM\n1500;100;0\n700;10;") == [(700, 7.354988, 0), (1500, 73.549875, 0)]


def test_one_of_several_curves_is_chosen_and_a_corrected_power_is_asked_about():
    content = "Engine,n,P [kW],P corrected [kW]\nA,700,5,5.1\nA,1500,9,9.2\nB,700,6.2,6.3\n,1500,32,32.3"
    reading = Reading(content)
    with pytest.raises(Unclear):
        full_load.of(reading)
    assert [each.key for each in reading.open] == ["t1c3", "t1c4", "curve"]
    points = full_load.of(Reading(content, {"pcorrected": "power_kw"}, {"curve": "B"}))
    assert [tuple(point.as_json().values()) for point in points] == CURVE
