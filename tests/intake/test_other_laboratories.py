"""Further forms of reports. Each is read right, or stops at a question that names its cause."""

import gzip

import pytest

from approvals.intake import forms, results
from approvals.intake.columns import Unclear
from approvals.intake.reading import Reading
from calc.schema import Refused
from tests.intake.files import BODY, HEAD, PHASES, TABLE, VALUES, named, phases_of, text, turned, with_column, workbook
from tests.intake.test_awkward_results import IN_GRAMS, OTHER, RAISED, UNITS, aligned, part

EXPECTED = {phase: pytest.approx(each) for phase, each in VALUES.items()}
TENFOLD = [[*row[:3], round(row[3] * 10)] for row in BODY]
BY_QUANTITY = [[name, unit, *row[1:]] for name, unit, row in zip(*UNITS, turned(TABLE), strict=True)]
LIMITS = [["Phase", "CO [mg/km]"], *([phase, 1000] for phase in PHASES)]
SETTINGS = "Test:\tT1\nDate:\t2026-01-01\nCell:\t2\nDriver:\tX\n"


def read(content):
    found = results.of(Reading(content))
    return found.phases, found.doubts


@pytest.mark.parametrize("way", [list, turned])
@pytest.mark.parametrize(
    "names",
    [
        "Phase I|Phase II|Phase III|Phase IV",
        "1st phase|2nd phase|3rd phase|4th phase",
        "第一阶段|第二阶段|第三阶段|第四阶段",
        "Bag No. 1|Bag No. 2|Bag No. 3|Bag No. 4",
        "1.0|2.0|3.0|4.0",
        "Niedrige Phase|Mittlere Phase|Hohe Phase|Sehr hohe Phase",
        "Low (0-589 s)|Medium (589-1022 s)|High (1022-1477 s)|Extra High (1477-1800 s)",
        "低速 (Low)|中速 (Medium)|高速 (High)|超高速 (Extra High)",
        "Niedrig / Low|Mittel / Medium|Hoch / High|Extra hoch / Extra High",
        "Velocidad baja|Velocidad media|Velocidad alta|Velocidad muy alta",
        "Low cold|WLTC Klasse 3b Mittel|Alta velocità|XHi",
    ],
)
def test_names_of_phases(names, way):
    assert phases_of(text(way(named(*names.split("|"))), ";")) == VALUES


@pytest.mark.parametrize(
    "heading",
    ["Émissions de CO2 (g/km)", "Kohlendioxid (CO2) [g/km]", "二氧化碳 CO2 (克/公里)", "CO2¹ [g/km]", "CO2 [gCO2/km]"],
)
def test_headings(heading):
    assert phases_of(text(TABLE).replace(HEAD[2], heading)) == VALUES


SAME_VALUES = {
    "a remark before the last phase": text([*TABLE[:4], ["Bag change", "-", "done", "ok"], BODY[3]]),
    "a row of factors": text([*UNITS, ["Faktor", 1, 1, 0.1], *TENFOLD]),
    "a row of exponents": text([*UNITS, ["Exponent", 0, 0, -1], *TENFOLD]),
    "an exponent of one": text([*UNITS, ["Exponent", "", "", 1], *([*x[:3], round(x[3] / 10, 3)] for x in BODY)]),
    "an odd multiplier": text([*UNITS, ["Scale", 1, 1, 0.05], *([*x[:3], round(x[3] * 20)] for x in BODY)]),
    "a multiplier below": text([*UNITS, *TENFOLD, ["", "", "", "x 0.1"]]),
    "a power without its raising": text([*UNITS, ["", "", "", "x10-1"], *TENFOLD]),
    "a column of factors, turned": text(turned([*UNITS, ["Factor", 1, 1, 0.1], *TENFOLD])),
    "no corner, and an unknown first column": text([["Duration [s]", *HEAD[1:]], *([x[0], 500, *x[1:]] for x in BODY)]),
    "no corner, and an empty last column": text([[*HEAD[1:], "Remark"], *([*row, ""] for row in BODY)], "\t"),
    "no corner, with numbers": text([HEAD[1:], *named(1, 2, 3, 4)[1:]], "\t"),
    "no corner over names and units": text([PHASES, *BY_QUANTITY[1:]], "\t"),
    "a drawn box": "\n".join(f"│ {text([row], ' │ ')} │" for row in TABLE),
    "tabs above semicolons": SETTINGS + text(TABLE, ";", ","),
    "tabs above aligned text": SETTINGS + aligned(TABLE),
    "numbers kept as text": text([HEAD, *([row[0], *(f'="{x}"' for x in row[1:])] for row in BODY)], ";"),
    "Fortran's exponents": text([HEAD, *([row[0], *(f"{x:E}".replace("E", "D") for x in row[1:])] for row in BODY)]),
    "a footnote's mark on a value": text(TABLE).replace("48.7", "48.7*") + "\n* NOx corrected for humidity",
    "a total in two words": text([*TABLE, ["Gesamt gewichtet", 23.25, 138.15, 16.4]]),
    "a limit under another name": text(with_column("NOx Euro 6 [mg/km]", *[60] * 4)),
    "a table of limits": text([*TABLE, [], ["Limits"], *LIMITS]),
    "a sheet of limits": workbook(Run=TABLE, Grenzwerte=LIMITS),
    "declared values above": text([["Declared values"], *OTHER, [], ["Measured values"], *TABLE]),
    "a sheet on the cycle": workbook(Cycle=[HEAD[:2], *([row[0], row[1] + 0.01] for row in BODY)], Run=TABLE),
    "a sheet of drifts": workbook(Run=TABLE, Drift=[["Phase", "CO2 drift"], *([each, 0.1] for each in PHASES)]),
    "some temperatures": workbook(Run=TABLE, Cell=[["Phase", "Temperature [°C]"], ["Low", 23], ["High", 24]]),
    "sections": text([*turned(TABLE), ["Masses"], ["CO2 [g]", *(round(row[2], 1) for row in IN_GRAMS)]]),
    "HTML without a head": "<p>Report</p><table>" + "".join(f"<tr><td>{text([row], '<td>')}" for row in TABLE),
    "packed UTF-16": gzip.compress(text(TABLE).encode("utf-16")),
}


@pytest.mark.parametrize("form", SAME_VALUES)
def test_it_is_read_without_a_question(form):
    assert read(SAME_VALUES[form]) == (EXPECTED, [])


@pytest.mark.parametrize(
    "name", ["CO2 without Ki", "CO2 standard", "CO2 Mittelwert", "MCO2_p_1", "CO2unkorr", "Kohlendioxid roh 2"]
)
def test_a_second_co2_is_asked_about(name):
    with pytest.raises(Unclear, match=f"More than one column may hold CO₂.*{name}"):
        read(text(with_column(f"{name} [g/km]", *RAISED)))


@pytest.mark.parametrize(
    "rows",
    [
        [*TABLE[:4], ["Extra High (standard)", *BODY[3][1:]]],
        [*TABLE[:4], ["Wind", *BODY[3][1:]]],
        [*TABLE[:3], ["Medium, after a driver error", 4.7, 130.1, 9], *TABLE[3:]],
        [*TABLE[:4], ["Bag change", "-", "done", "ok"], ["Autobahn", *BODY[3][1:]]],
        [*TABLE, [], ["Wiederholung Low", 3.09, 170.2, 40]],
    ],
    ids=range(5),
)
def test_a_row_that_may_be_a_phase_is_asked_about(rows):
    with pytest.raises(Unclear, match="is no known phase"):
        read(text(rows, ";"))


WARNED = {
    "a title beyond a gap": text([["Corrected results"], ["Test", "T-1"], [], *TABLE]),
    "a title, turned": text([["Korrigierte Ergebnisse"], *turned(TABLE)]),
    "a footnote, turned": text([*turned(TABLE), ["* CO2 corrected for RCB"]]),
    "a footnote with a number": text([*TABLE, ["Note: CO2 corrected as in test no 5"]]),
    "a setting": text([["RCB correction applied", "yes"], [], *TABLE]),
    "a column of remarks": text(with_column("Kind", *["corrected"] * 4)),
    "a remark, turned": text(turned([*TABLE, ["Remark", "", "RCB corrected", ""]])),
    "a sheet's name": workbook(Corrected=TABLE),
    "a group": workbook(["C1:D1"], A=[["", "", "After correction", ""], *UNITS, *BODY]),
    "declared values alone": text([["Declared values"], *TABLE]),
}


@pytest.mark.parametrize("form", WARNED)
def test_co2_that_may_not_be_as_measured_is_asked_about(form):
    with pytest.raises(Unclear, match="as measured"):
        read(WARNED[form])


def test_a_layout_does_not_answer_for_a_file_with_a_warning():
    first = Reading(text(TABLE), mapping={"co2": "co2_g_km:g/km"})
    results.of(first)
    layouts = {first.structure: first.layout()}
    with pytest.raises(Unclear, match="as measured"):
        phases_of(WARNED["a setting"], layouts=lambda structure: layouts.get(structure, {}))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        *((text(with_column("CO [mg/km]", *[x] * 4)), "is not a number") for x in ("#WERT!", "#####", "=B*C")),
        (workbook(A=with_column("CO [mg/km]", *["#N/A"] * 4)), "#N/A"),
        (text(with_column("Charge balance [Ah]", 0.1, -999, 0.2, 0)), "mark for a lost value"),
        (text([["Duration", *HEAD[1:]], *([row[0], 9, *row[1:]] for row in BODY)], ";"), "lack its first cell"),
        (text(TABLE).replace("[km]", "[m]"), "a point for thousands"),
        (
            text([*TABLE[:4], ["", "km", "g/km", "g/km"], BODY[3]]),
            r"Extra High phase \(line 6, column 1\) stands apart",
        ),
        (text([*TABLE, [], HEAD, OTHER[1]]), "More than one column may hold CO₂"),
        (workbook(A=TABLE, B=named(*PHASES[::-1])), "Several sheets"),
    ],
    ids=range(10),
)
def test_what_cannot_be_read_is_named(content, words):
    with pytest.raises(Refused, match=words):
        read(content)


def test_a_table_with_other_values_and_rows_out_of_order_are_doubts():
    others = [["Phase", HEAD[3]], *([phase, n] for n, phase in enumerate(PHASES))]
    assert "is like one that was read" in read(workbook(A=part(1, 2), B=part(3), C=others))[1][0]
    assert "which row is which" in read(text(named("Bag 4", "Bag 3", "Bag 2", "Bag 1")))[1][0]


def test_further_forms_of_facts():
    above = [["VIN", "XXS ZZZ NX0V000010A"], ["Soak time", "14 h 30 min"], ["Calibration", "Date", "2025-01-01"]]
    found = results.of(Reading(text([*above, [], *TABLE])))
    assert (found.stated.values, found.vins) == ({"vin": "XXSZZZNX0V000010A", "soak_h": 14.5}, ["XXSZZZNX0V000010A"])


CYCLES = "Cycle;Phase;Distance [km];REESS energy [Wh];CO2 [g/km];CO [mg/km];THC [mg/km]"


def cycles_of(content):
    return forms.read(Reading(content), forms.row_model("cycles")).rows


def test_rows_of_cycles_as_a_report_prints_them():
    body = "Cycle 1;Low;3,1;-500;0;0;0\n;Medium;4,7;-900;0;0;0\n;Total;7,8;-1400;0;0;0\n2;Low;3,1;-9;8;1;1\nLimit;;;;95"
    found = cycles_of(f"{CYCLES}\n{body}")
    assert [(each.cycle, each.phase) for each in found] == [(1, "low"), (1, "medium"), (2, "low")]


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        (f"{CYCLES};PN [#/km]", "too few for PN"),
        (f"{CYCLES};NOx".replace("mg/km", "g/km"), "“NOx” has no unit"),
        (f"Corrected values\n{CYCLES};Run", "as measured"),
    ],
)
def test_rows_of_cycles_are_checked_as_results_are(heading, words):
    with pytest.raises(Unclear, match=words):
        cycles_of(f"{heading}\n1;Low;3,1;-500;90;0,1;0,01;4,2")
