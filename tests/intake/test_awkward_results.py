"""Reports as test cells write them: each is read right, or asked about."""

import io
import json
import subprocess
import sys
from datetime import datetime

import pytest
import xlsxwriter

from approvals.intake import preview, results
from approvals.intake.columns import Unclear
from approvals.intake.reading import Reading
from calc.schema import Refused
from tests.intake.files import BODY, HEAD, TABLE, VALUES, named, phases_of, text, turned, with_column, workbook
from typeapproval.cli import main

LIMITS = ["Limit", "", "", 60]
GAP = [[]]
FACTS = [["Test no.", "T-7", "", "Odometer [km]", 3412], ["Test date", datetime(2026, 3, 12, 9, 41)], []]
UNITS = [["Phase", "Distance", "CO2", "NOx"], ["", "km", "g/km", "mg/km"]]
IN_GRAMS = [[name, km, round(km * co2, 6), round(km * nox, 6)] for name, km, co2, nox in BODY]


def part(*columns):
    return [[row[0], *(row[n] for n in columns)] for row in TABLE]


def aligned(rows, way=">"):
    return "\n".join(f"{row[0]:12}" + "".join(f"{cell!s:{way}16}" for cell in row[1:]) for row in rows)


SAME_VALUES = {
    "French": text(
        named(
            "Basse",
            "Moyenne",
            "Haute",
            "Très haute",
            head=["Phase", "Distance (km)", "CO2 (g/km)", "Oxydes d'azote (mg/km)"],
        ),
        ";",
        ",",
    ),
    "Italian": text(named("Bassa", "Media", "Alta", "Extra alta", head=["Fase", "Distanza [km]", *HEAD[2:]])),
    "Spanish": text(named("Baja", "Media", "Alta", "Muy alta", head=["Fase", "Distancia [km]", *HEAD[2:]])).encode(
        "cp1252"
    ),
    "Japanese": text(
        named(
            "低速フェーズ",
            "中速フェーズ",
            "高速フェーズ",
            "超高速フェーズ",
            head=["フェーズ", "走行距離（km）", "CO2排出量（g/km）", "NOx（mg/km）"],
        )
    ).encode("cp932"),
    "Chinese": text(
        named("低速", "中速", "高速", "超高速", head=["阶段", "行驶里程(km)", "二氧化碳(g/km)", "氮氧化物(mg/km)"])
    ).encode("gbk"),
    "with the cycle's name": text(named("WLTC Low", "WLTC Medium", "WLTC_High", "WLTC class 3b Extra-High")),
    "with the table's number": text(named("Low3", "Medium3-2", "High3-2", "Extra High3")),
    "bags": text(named("Bag 1", "Bag 2", "Bag 3", "Bag 4")),
    "numbers": text(named(1, 2, 3, 4)),
    "numbers, turned": text(turned(named(1, 2, 3, 4, head=["Quantity", *HEAD[1:]]))),
    "a counter and names, backwards": text([["No.", *HEAD], *([n, *row] for n, row in enumerate(BODY[::-1], 1))]),
    "limits above": text([HEAD, LIMITS, *BODY]),
    "limits below, and a footnote": text([*TABLE, LIMITS, ["DF", "", 1, 1.6], [], ["* not corrected for Ki"]]),
    "limits beside, turned": text(turned([*TABLE, LIMITS])),
    "a column of limits": text(with_column("NOx limit [mg/km]", *[60] * 4)),
    "limit and result under one heading": workbook(
        ["D1:E1"], A=[[*HEAD, ""], ["", "", "", "Limit", "Result"], *([*row[:3], 60, row[3]] for row in BODY)]
    ),
    "the same, saved as text": text(
        [[*HEAD, ""], ["", "", "", "Limit", "Result"], *([*row[:3], 60, row[3]] for row in BODY)]
    ),
    "a repeated heading": text([*TABLE[:3], [], HEAD, *TABLE[3:]]),
    "a heading for each phase": text([line for row in BODY for line in (HEAD, row)]),
    "tables below each other": text([*part(2), *GAP, ["Gases"], *part(3), *GAP, *part(1)]),
    "tables without a gap": text([*part(2), *part(1, 3)]),
    "tables beside each other": workbook(
        A=[[*left, "", *right] for left, right in zip(part(1, 2), part(3), strict=True)]
    ),
    "turned tables below each other": text([*turned(part(1, 2)), *GAP, *turned(part(3))]),
    "tables on two sheets": workbook(A=part(1, 3), B=part(2)),
    "a distance in both tables": text([*part(1, 2), *GAP, *part(1, 3)]),
    "facts above": workbook(A=[*FACTS, *TABLE]),
    "facts directly above, turned": text([["Odometer [km]", 3412], *turned(TABLE)]),
    "facts beside": workbook(
        A=[
            [*row, "", *fact]
            for row, fact in zip(TABLE, [["Soak time", 14.5], ["Driver", "K"], ["Cell", 2], [], []], strict=True)
        ]
    ),
    "facts before": workbook(
        A=[
            [*fact, "", *row]
            for row, fact in zip(
                TABLE, [["Soak time", 14.5], ["Driver", "K"], ["Cell", 2], ["", ""], ["", ""]], strict=True
            )
        ]
    ),
    "a long preamble": text([*([f"Setting {n}", n] for n in range(600)), *TABLE], ";", ","),
    "below a log": text([["Time [s]", "Speed [km/h]"], *([n, 0] for n in range(1801)), [], *TABLE]),
    "units above the names": text([*UNITS[::-1], *BODY]),
    "units after a gap": text([UNITS[0], [], UNITS[1], [], *BODY]),
    "a row of types": text([*UNITS, ["string", "float", "float", "float"], *BODY]),
    "a wrapped heading": workbook(A=[["Phase", "Driven\ndistance\n[km]", "CO2\n[g/km]", "NOx\n[mg/km]"], *BODY]),
    "a name over two rows": text(
        [["", "Driven", "Carbon", "Nitrogen"], ["Phase", "distance", "dioxide", "oxides"], UNITS[1], *BODY]
    ),
    "units after the values, turned": text(turned([UNITS[0], *BODY, ["Unit", *UNITS[1][1:]]])),
    "no corner": text([HEAD[1:], *BODY]),
    "no corner, turned": text([turned(TABLE)[0][1:], *turned(TABLE)[1:]], "\t"),
    "no corner, with spaces": '"Distance [km]" "CO2 [g/km]" "NOx [mg/km]"\n'
    + text([[f'"{row[0]}"', *row[1:]] for row in BODY], " "),
    "single spaces": text(TABLE, " "),
    "aligned left, with a gap": aligned(
        [[*row[:2], "CO [mg/km]" if row is HEAD else "", *row[2:]] for row in TABLE], "<"
    ),
    "aligned, with rules": "\n".join(["Report of cell 2", "=" * 60, aligned(UNITS), "-" * 60, aligned(BODY), "-" * 60]),
    "a box": "\n".join(f"+{'-' * 40}+\n|{text([row], '|')}|" for row in TABLE),
    "masses": text([["Phase", "Distance [km]", "CO2 [g]", "NOx [mg]"], *IN_GRAMS]),
    "masses beside the values": text(with_column("CO2 [g]", *(round(row[2], 1) for row in IN_GRAMS))),
    "a rounded copy": text(with_column("CO2 [g/mi]", *(round(row[2] * 1.609344) for row in BODY))),
    "a concentration beside": text(with_column("CO2 [%]", 0.62, 0.73, 0.85, 1.5)),
    "a sum of gases": text(with_column("HC+NOx [mg/km]", 90, 20, 12, 18)),
    "placeholders": text(with_column("PN [#/km]", "n.m.", "-", "---", "N/A")),
    "a multiplier": text([HEAD, ["", "", "", "x 0.1"], *([*row[:3], round(row[3] * 10)] for row in BODY)]),
    "a template": workbook(Template=[HEAD, *([row[0], 0, 0, "=1/0"] for row in BODY)], Run=TABLE),
    "an empty hidden template": workbook(hidden=["Old"], Run=TABLE, Old=[HEAD, *([row[0]] for row in BODY)]),
    "a copy": workbook(A=TABLE, B=TABLE),
    "vehicles H and L": text([["Vehicle", "Test mass [kg]"], ["H", 1575], ["L", 1453], [], *TABLE]),
    "a modal sheet": workbook(
        Modal=[
            ["Time [s]", "Phase", "Gear", "CO2 [g/s]"],
            *([n, "Low" if n < 40 else "High", n % 5, 1.5] for n in range(90)),
        ],
        Run=TABLE,
    ),
}


@pytest.mark.parametrize("form", SAME_VALUES)
def test_it_is_read_without_a_question(form):
    found = results.read(SAME_VALUES[form] if isinstance(SAME_VALUES[form], bytes) else SAME_VALUES[form].encode())
    assert (found.phases, found.doubts) == ({phase: pytest.approx(each) for phase, each in VALUES.items()}, [])


OTHER = [HEAD, *([name, km, co2 + 1.5, nox] for name, km, co2, nox in BODY)]
RAISED = [row[2] for row in OTHER[1:]]
ASKED = {
    "a second CO2": (text(with_column("CO2 [g/km]", *RAISED)), "More than one", {"5": "ignore"}),
    "a corrected CO2": (text(with_column("CO2 korrigiert [g/km]", *RAISED)), "korrigiert", {"e": "ignore"}),
    "an unknown CO2": (text(with_column("CO2_FTIR", *RAISED)), "CO2_FTIR", {"co2ftir": "ignore"}),
    "only a corrected one": (text(TABLE).replace("CO2", "CO2 (RCB corrected)"), "corrected", {"3": "co2_g_km:g/km"}),
    "a title": (text([["Results corrected for Ki"], *TABLE]), "its table says", {"co2": "co2_g_km"}),
    "a footnote": (text([*TABLE, ["* CO2 corrected for the battery"]]), "its table says", {"co2": "co2_g_km"}),
    "a section, turned": (text([*turned(TABLE), ["Corrected"], turned(OTHER)[2]]), "More than one", {"row6": "ignore"}),
    "a second test below": (text([*TABLE, *GAP, *OTHER]), "More than one", {"c7": "ignore"}),
    "a repeated phase": (text([*TABLE, OTHER[4]]), "stands twice", {"row6": "ignore"}),
    "an unknown row": (
        text([*TABLE[:3], ["Medium again", 4.7, 130.1, 9], *TABLE[3:]]),
        "no known phase",
        {"row4": "ignore"},
    ),
    "an unknown row after a gap": (
        text([*TABLE[:4], [], ["Höchst", *BODY[3][1:]]]),
        "Höchst",
        {"höchst": "extra_high"},
    ),
    "a counter": (
        text(named(1, 2, 3, 4, head=["Run", *HEAD[1:]])),
        "may or may not count",
        {f"row{n}": x for n, x in enumerate(VALUES, 2)},
    ),
    "Korean": (
        text(named("저속", "중속", "고속", "초고속")),
        "no known phase",
        {f"row{n}": x for n, x in enumerate(VALUES, 2)},
    ),
    "unlabelled limits": (text([HEAD, ["", "", 100, 100], *BODY]), "no known phase", {"row2": "ignore"}),
    "a second battery": (text(with_column("Charge balance 2 [Ah]", 1, 2, 3, 4)), "further battery", {"5": "ignore"}),
}


@pytest.mark.parametrize("form", ASKED)
def test_it_is_asked_about_and_then_read(form):
    content, words, mapping = ASKED[form]
    with pytest.raises(Unclear, match=words):
        phases_of(content)
    assert phases_of(content, mapping=mapping) == VALUES


@pytest.mark.parametrize(
    ("heading", "below", "cell"),
    [
        ("PN [#/km]", "", "4.2 x 10^11"),
        ("PN [#/km]", "", "4.2*10^11"),
        ("PN [#/km]", "", "4.20E+011"),
        ("PN [10^11/km]", "", 4.2),
        ("PN [10¹¹/km]", "", 4.2),
        ("PN (x1E11 #/km)", "", 4.2),
        ("PN [E+11/km]", "", 4.2),
        ("PN [#/km]", "× 10¹¹", 4.2),
        ("PN [#/km]", "1.00E+11", 4.2),
        ("PN", "1E+09 #/km", 420),
    ],
)
def test_a_power_of_ten_is_never_lost(heading, below, cell):
    rows = with_column(heading, *[cell] * 4)
    assert phases_of(text([rows[0], ["", "", "", "", below], *rows[1:]]))["low"]["pn_per_km"] == 4.2e11


def test_too_few_particles_are_asked_about():
    content = text(with_column("PN [#/km]", 4.2, 0.6, 0.3, 1))
    with pytest.raises(Unclear, match="power of ten"):
        phases_of(content)
    assert phases_of(content, mapping={"pn": "pn_per_km:10¹¹/km"})["low"]["pn_per_km"] == 4.2e11


def never_calculated():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(with_column("CO [mg/km]", *["=2*50"] * 4)):
            sheet.write_row(number, 0, row)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (workbook(A=with_column("CO [mg/km]", *["#REF!"] * 4)), r"A!E2\): “#REF!”"),
        (workbook(A=with_column("CO [mg/km]", *["=2*50"] * 4)), "never calculated"),
        (never_calculated(), "never calculated"),
        (text(with_column("Charge balance [Ah]", 0.1, -9999, 0.2, 0)), "mark for a lost value"),
        (text(with_column("CO [mg/km]", 1, 9.91e37, 2, 3)), "mark for a lost value"),
        (text(with_column("CO [mg/km]", 1, "<0.1", 2, 3)), "not a number"),
        (text([["Phase", "CO2 [g]"], *([row[0], row[2]] for row in IN_GRAMS)]), "each phase's distance"),
        (text([*TABLE[:2], ["Medium", 134.9, 11.2], *TABLE[3:]], " "), "Line 3 does not line up"),
    ],
    ids=range(8),
)
def test_what_is_no_number_is_named(content, words):
    with pytest.raises(Refused, match=words):
        phases_of(content)


def test_several_sheets_are_asked_about_and_a_hidden_one_is_a_doubt():
    with pytest.raises(Unclear, match="Several sheets hold results: A, B"):
        phases_of(workbook(A=OTHER, B=TABLE))
    assert phases_of(workbook(A=OTHER, B=TABLE), answers={"sheet": "B"}) == VALUES
    found = results.read(workbook(hidden=["A"], A=OTHER, B=TABLE))
    assert (found.phases, found.doubts) == (VALUES, ["The hidden sheet A holds results too, and was left out."])


def test_each_battery_counts_at_its_own_voltage():
    rows = with_column("Charge balance 2 [Ah]", *[0.25] * 4, rows=with_column("Charge balance 1 [Ah]", *[-0.5] * 4))
    found = results.of(Reading(text(rows)), voltages_v=[12, 48])
    assert found.phases["low"]["reess_charge_ah"] == (12 * -0.5 + 48 * 0.25) / 12
    assert found.cells["low.reess_charge_ah"].startswith("(12 V × -0.5 Ah (line 2, column 5) + 48 V × 0.25 Ah")
    with pytest.raises(Refused, match="No column was found for Battery 3"):
        results.of(Reading(text(rows)), voltages_v=[12, 48, 24])


@pytest.mark.parametrize(
    ("above", "stated"),
    [
        (FACTS, {"reference": "T-7", "odometer_km": 3412, "tested_on": "2026-03-12"}),
        (
            [["Test number", "Test date", "Test cell"], ["T-7", "12.03.2026", "Cell 2"]],
            {"reference": "T-7", "tested_on": "2026-03-12", "cell": "Cell 2"},
        ),
        (
            [["Prüfdatum: 46093"], ["Abstellzeit = 14:30"], ["Datum: 2026-04-01"]],
            {"tested_on": "2026-03-12", "soak_h": 14.5},
        ),
        ([["試験日", "2026年3月12日"], ["Odometer", "mi", 2000]], {"tested_on": "2026-03-12", "odometer_km": 3218.688}),
        ([["Date", "Mar 12, 2026"], ["Oil temperature at start", "73.4 °F"]], {"tested_on": "2026-03-12", "oil_c": 23}),
        ([["Date", "03/12/2026"], ["Soak time", 14.5], ["Test number", "n/a"], ["f0", 120]], {}),
    ],
    ids=range(6),
)
def test_the_facts_that_a_file_states(above, stated):
    assert results.read(workbook(A=[*above, [], *TABLE])).stated.values == stated


def test_a_unit_in_a_heading_is_no_fact():
    rows = [[*UNITS[0], "Target distance"], [*UNITS[1], "km"], *([*row, 3] for row in BODY)]
    assert results.read(workbook(A=rows)).stated.values == {}


def test_a_date_of_two_meanings_keeps_both_and_a_fact_that_differs_is_a_doubt():
    found = results.read(text([["Date", "03/12/2026"], ["Soak time [h]", 14], ["Soak time [h]", 5], *TABLE]).encode())
    assert (found.stated.days, found.stated.values) == (["2026-03-12", "2026-12-03"], {})
    assert "Soak time stands more than once" in found.doubts[0]


def test_a_layout_serves_files_of_its_structure_alone():
    unclear = text(with_column("CO2 [g/km]", *RAISED))
    first = Reading(unclear, answers={"t1c4": "ignore"})
    results.of(first)
    layouts = {first.structure: first.layout()}
    saved = {"layouts": lambda structure: layouts.get(structure, {})}
    assert phases_of(f"Another title\nand a line more\n{unclear}", **saved) == VALUES
    with pytest.raises(Unclear):
        phases_of(text(with_column("CO [mg/km]", 1, 2, 3, 4, rows=with_column("CO2 [g/km]", *RAISED))), **saved)


def test_the_preview_marks_the_file_itself():
    reading = Reading(workbook(A=[*FACTS, *with_column("CO2 [g/km]", *RAISED), [*LIMITS, ""]]))
    with pytest.raises(Unclear):
        results.of(reading)
    marks = {row["number"]: [mark for _, mark, _ in row["cells"]] for row in preview.of(reading)["sheets"][0]["rows"]}
    assert marks[1] == ["", "fact", "", "", "fact"]
    assert marks[4] == ["", "heading", "asked", "heading", "asked"]
    assert marks[5] == ["heading", "read", "asked", "read", "asked"]
    assert set(marks[9]) == {"left_out"}


def test_the_command_saves_a_layout_and_lists_what_it_left_out(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(text([["VIN", "XXSZZZNX0V0000101"], *with_column("CO2 [g/km]", *RAISED)]))
    command = ["results", str(tmp_path / "a.csv"), "--json", "--layouts", str(tmp_path / "layouts.json")]
    assert main([*command, "--preview"]) == 2
    assert [each["key"] for each in json.loads(capsys.readouterr().out)["questions"]] == ["t1c2", "t1c4"]
    for more in (["--map", "E=ignore", "--map", "Typo=ignore"], []):
        assert main([*command, *more]) == 0
        said = capsys.readouterr()
        found = json.loads(said.out)
        assert (found["phases"], found["unused"], found["test"]) == (
            VALUES,
            ["CO2 [g/km]"],
            {"vin": "XXSZZZNX0V0000101"},
        )
        assert ("Typo" in said.err) == bool(more)


@pytest.mark.slow
def test_the_awkward_samples(shared):
    check = [sys.executable, shared / "samples/check", shared / "samples/awkward"]
    done = subprocess.run(
        [*check, "--command", sys.executable.rpartition("/")[0] + "/typeapproval"], capture_output=True, text=True
    )
    assert done.stdout.endswith(" 0 failed\n"), done.stdout
