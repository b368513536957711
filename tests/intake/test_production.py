"""Production lists, and `typeapproval individual`."""

import csv
import gzip
import io
import json
import subprocess
import sys
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from approvals.intake.production import answer_list, reading, text
from approvals.intake.reading import Reading
from approvals.intake.tables import Unreadable
from tests.calc.test_interpolation import CLASS_1, DEFAULT, MATRIX, answer, box, car, family, one, results, van
from typeapproval.cli import main

NAMES = "id,test_mass_kg,rolling_resistance_kg_t,delta_cd_af_m2"
PLAIN = f"{NAMES}\n007,1450,7.1,0.02\nMüller 2,1575.5,8.4,0.085\n"
GERMAN = PLAIN.replace(",", ";").replace(".", ",")
GOOD = "A,1500,8,0.05"


def cells(vehicle):
    return [*(f"{x:.0f}" for x in vehicle.co2_g_km.values()), *(f"{x:.1f}" for x in vehicle.fc_l_100km.values()), ""]


def answered(content, data=None, **options):
    sink = io.BytesIO()
    content = content.encode() if isinstance(content, str) else content
    counts = answer_list(data or family(), io.BytesIO(content), sink, **options)
    _, *rows = csv.reader(io.StringIO(sink.getvalue().decode(), newline=""))
    assert counts.rows == len(rows)
    return rows


def xlsx(*sheets):
    book, content = Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


def ods(rows, repeats=1):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    empty, row = '<table:table-cell table:number-columns-repeated="1000"/>', "table:table-row"
    lines = [f'<{row} table:number-rows-repeated="{repeats}">{"".join(map(cell, x))}{empty}</{row}>' for x in rows]
    lines.append(f'<{row} table:number-rows-repeated="1000000">{empty}</{row}>')
    table, content = f'<table:table table:name="List">{"".join(lines)}</table:table>', io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<office:document-content>{table}</office:document-content>")
    return content.getvalue()


ROWS = [["List"], NAMES.split(","), ["007", 1450, 7.1, 0.02], [], ["Müller 2", 1575.5, "8,4", 0.085]]
FORMS = {
    "plain": PLAIN,
    "byte order mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without mark": PLAIN.encode("utf-16-be"),
    "old mac": PLAIN.replace("\n", "\r"),
    "no last line end": PLAIN.strip(),
    "german": f"sep=;\nWerk 2, Linie 1;;;\n;;;\n{GERMAN.replace('1450', '1.450')};;;\n\x1a".encode("cp1252"),
    "quoted": '"id","Test mass (kg)","RR","Δ(Cd×Af)"\n"007","1,450","7.1","0.02"\n"Müller 2", "1,575.5", 8.4 ,0.085\n',
    "units row": "ID|Test mass|Rolling resistance|Delta CdA\n|t|N/kN|m²\n007|1.45|7.1|0.02\nMüller 2|1.5755|8.4|0.085",
    "other columns": 'VIN,note,rr,Delta CdA,id,test_mass_kg\nX,"a\nb",7.1,.02,007,1450\nY,,8.4,85e-3,Müller 2,1575.5',
    "aligned": PLAIN.replace(",", "    "),
    "trailing delimiters": PLAIN.replace("02\n", "02,\n").replace("5\n", "5,,\n"),
    "xlsx": xlsx([["Notes"]], ROWS),
    "ods": ods(ROWS),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_values_of_the_procedure(form):
    first, second = answer(family(), car(1450, 7.1, 0.02), car(1575.5, 8.4, 0.085)).vehicles
    assert answered(FORMS[form]) == [["007", *cells(first)], ["Müller 2", *cells(second)]]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("B,,8,0.05", "test_mass_kg: A value is required."),
        ("B,1500,N/A,0.05", "rolling_resistance_kg_t: A value is required."),
        ("B,1500,nan,0.05", "rolling_resistance_kg_t: A value is required."),
        ("B,1500,8", "delta_cd_af_m2: A value is required."),
        (" ,1500,8,0.05", "id: A value is required."),
        ("B,inf,8,0.05", "test_mass_kg: Must be a number."),
        ("B,=1500,8,0.05", "test_mass_kg: Must be a number."),
        ("B,1.5,8,0.05", "test_mass_kg: Must be from 200 to 10000."),
        ('B,1500,"8,4",0.05', "rolling_resistance_kg_t: Must have the same decimal sign"),
        ("B,1500,8,0,05", "The row has more cells"),
        ('"B,1500,8,0.05', "test_mass_kg: A value is required."),
        ("B,2500,8,0.05", "Outside the family"),
    ],
)
def test_a_faulty_row_has_its_reason_and_stops_no_other(row, reason):
    rows = answered("\n".join([NAMES, row, GOOD, row, GOOD]))
    assert [(set(each[1:-1]), each[-1][: len(reason)]) for each in rows[::2]] == [({""}, reason)] * 2
    assert rows[1::2] == [["A", *cells(one(family(), car(1500)))]] * 2


def test_stray_quotes_swallow_no_vehicle():
    assert [row[0] for row in answered(f'{NAMES}\nB,"\n{GOOD}\n",1,\n') if not row[-1]] == ["A"]


def test_a_decimal_comma_cannot_hide_in_an_empty_last_column():
    rows = answered(f"{NAMES},note\n{GOOD},\nB,1500,8,0,05,\n")
    assert [row[-1][:22] for row in rows] == ["", "The row has more cells"]


def test_a_workbook_s_numbers_and_truth_values():
    rows = answered(xlsx([NAMES.split(","), [12, 1500, 8, 0.05], [13, 1500, True, 0.05]]))
    assert [(row[0], row[-1]) for row in rows] == [("12", ""), ("13", "rolling_resistance_kg_t: Must be a number.")]


def test_ids_stay_text():
    ids = {
        "0012": "0012",
        "1E5": "1E5",
        "NA": "NA",
        "=1+1": "'=1+1",
        "\t@A": "'@A",
        "-2": "'-2",
        'a,"b";=c': 'a,"b";=c',
    }
    content = io.StringIO()
    csv.writer(content).writerows([NAMES.split(","), *([each, 1500, 8, 0.05] for each in ids)])
    assert [row[0] for row in answered(content.getvalue())] == list(ids.values())


def test_each_line_has_its_own_encoding():
    content = f"{NAMES}\nЖ,1500,8,0.05\n".encode() + "Ю,1500,8,0.05\n".encode("cp1251")
    assert [row[0] for row in answered(content, code_page="cp1251")] == ["Ж", "Ю"]
    assert "read as cp1252" in answer_list(family(), io.BytesIO(content), io.BytesIO()).notes[0]


@settings(max_examples=15)
@given(st.integers(1, 300), st.sampled_from(["utf-8", "utf-16"]), st.sampled_from(["\n", "\r\n", "\r"]))
def test_the_size_of_the_pieces_changes_nothing(size, encoding, line_end):
    rows = [f"Ä{n};1500;8;0;" for n in range(240)] + [
        '"B;";1.450;7,1;0,02;"x\ny"',
        "",
        "C;1500;x;0;",
        "D;1500;8,4;0;",
    ] * 5
    content = "\n".join([f"{NAMES},note".replace(",", ";"), *rows]).replace("\n", line_end).encode(encoding)
    whole = answered(content)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text, "PIECE_BYTES", size)
        assert answered(content) == whole
    assert (len(whole), sum(bool(row[-1]) for row in whole)) == (255, 5)


@settings(max_examples=30)
@given(st.lists(st.one_of(st.just(GOOD), st.text('B1.,,,"\t', max_size=12)), max_size=12), st.sampled_from(",;"))
def test_the_quick_way_reads_as_the_careful_one_does(lines, delimiter):
    content = "\n".join([NAMES, GOOD, *lines, ""]).replace(",", delimiter)
    quick = answered(content)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reading, "_quickly", lambda *_: None)
        assert answered(content) == quick
    assert [row[0] for row in quick].count("A") == 1 + lines.count(GOOD)


def test_counts_and_progress():
    shares, content = [], f"{NAMES}\n" + f"{GOOD}\n" * 200_000 + "B,2500,8,0\nC,1,8,0\nD,x,8,0\n"
    counts = answer_list(family(), io.BytesIO(content.encode()), io.BytesIO(), shares.append)
    assert (counts[:3], "A (200000 times)" in counts.notes[0]) == ((200_000, 1, 2), True)
    assert (shares == sorted(shares), 0 < shares[0] < 1, shares[-1]) == (True, True, 1)


@pytest.mark.parametrize(
    ("data", "content", "vehicle"),
    [
        (MATRIX, "id,test_mass_kg,rolling_resistance_kg_t,frontal_area_m2\nA 1,2800,9,5.5", van(2800, 9, 5.5)),
        (DEFAULT, "id,test_mass_kg,Width [mm],height_m\nA 1,2500,2000,2.2", box(2500, 2, 2.2)),
        ({"cycle": "wltc_class3b", "vehicle_h": results(150.5)}, "id\nA 1\n", {}),
        (family(phases=CLASS_1, cycle="wltc_class1"), f"{NAMES}\nA 1,1500,8,0.05", car(1500)),
    ],
)
def test_other_kinds_of_family(data, content, vehicle):
    assert answered(content, data) == [["A 1", *cells(one(data, vehicle))]]


REFUSED = {
    "No list was found": b"",
    "no vehicle": NAMES,
    "No column was found for delta_cd_af_m2": PLAIN.replace("delta_cd_af_m2", "drag"),
    "could be kg or t or lb": PLAIN.replace("test_mass_kg", "Test mass"),
    "More than one column": PLAIN.replace("id,", "id,rr,"),
    "neither a text table": b"%PDF-1.7",
    "cut short": PLAIN.encode("utf-16")[:-1],
    "longer than 1 MB": PLAIN + "x" * 2**21,
    "Several sheets": xlsx(ROWS, ROWS),
    "damaged": xlsx(ROWS)[:500],
    "spans more than 6,000,000 cells": ods(ROWS, 400_000),
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_list_that_cannot_be_read(words):
    with pytest.raises(Unreadable, match=words):
        answered(REFUSED[words])


def test_the_limit_on_size(monkeypatch):
    monkeypatch.setattr(text, "MOST_BYTES", 50)
    with pytest.raises(Unreadable, match="larger than"):
        answered(PLAIN)


@pytest.fixture
def arguments(tmp_path):
    def write(content=PLAIN, data=None, output="out.csv"):
        (tmp_path / "family.json").write_text(json.dumps(data or family()))
        (tmp_path / "in.csv").write_text(content, encoding="utf-8")
        return ["individual", str(tmp_path / "family.json"), str(tmp_path / "in.csv"), "-o", str(tmp_path / output)]

    return write


def test_the_command_needs_no_django(arguments, tmp_path):
    code = "import sys; from typeapproval.cli import main; sys.exit(main() or 'django' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code, *arguments()], capture_output=True).returncode == 0
    periods = ("low", "medium", "high", "extra_high", "combined")
    names = ["id", *(f"{name}_{period}" for name in ("co2_g_km", "fc_l_100km") for period in periods), "error"]
    assert (tmp_path / "out.csv").read_text(encoding="utf-8").splitlines()[0] == ",".join(names)


def test_a_row_without_values_shows_in_the_exit_status(arguments, tmp_path, capsys):
    assert main(arguments(PLAIN + "C,x,8,0\n")) == 2
    assert "2 with values, 0 outside the family, 1 faulty" in capsys.readouterr().err
    assert (tmp_path / "out.csv").read_bytes().count(b"\n") == 4


def test_a_column_can_be_explained(arguments):
    assert main([*arguments(PLAIN.replace("test_mass_kg", "Masse")), "--map", "Masse=test_mass_kg:kg"]) == 0


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"data": family(110)}, "family.json: The interpolation range is not allowed"),
        ({"data": family(vehicles=[])}, "family.json: vehicles: There is no such field."),
        ({"content": NAMES}, "in.csv: The list has its column names, but no vehicle"),
        ({"output": "absent/out.csv"}, "out.csv: No such file"),
    ],
)
def test_a_refusal_names_its_file_and_keeps_an_earlier_output(arguments, tmp_path, capsys, change, words):
    (tmp_path / "out.csv").write_text("earlier")
    assert (main(arguments(**change)), words in capsys.readouterr().err) == (2, True)
    assert ((tmp_path / "out.csv").read_text(), len(list(tmp_path.iterdir()))) == ("earlier", 3)


def test_the_output_never_replaces_an_input(arguments, tmp_path):
    with pytest.raises(SystemExit):
        main(arguments(output="in.csv"))
    assert (tmp_path / "in.csv").read_text(encoding="utf-8") == PLAIN


def listed(content, **options):
    sink = io.BytesIO()
    counts = answer_list(
        family(), io.BytesIO(content.encode() if isinstance(content, str) else content), sink, **options
    )
    return list(csv.reader(sink.getvalue().decode().splitlines()))[1:], " ".join(counts.notes)


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(PLAIN.encode()),
        f"Werk 2\n{'-' * 30}\n{GERMAN}{NAMES.replace(',', ';')}\nSumme;3025,5;;\n2 Fahrzeuge\nEnde der Liste",
        PLAIN.replace(NAMES, "FIN,Prüfmasse [kg],Rollwiderstand [kg/t],Delta cw x A [m²]"),
        PLAIN.replace(NAMES, 'VIN,"Test mass\n[kg]","Rolling resistance\n[kg/t]",Delta CdA'),
        "\n".join(
            f"{a:10}{b:>14}{n:>8}{c:>25}{d:>16}"
            for (a, b, c, d), n in zip(csv.reader(PLAIN.splitlines()), ("Seats", "", 5), strict=True)
        ),
        "<table>" + "".join("<tr><td>" + line.replace(",", "<td>") for line in PLAIN.splitlines()),
    ],
    ids=range(6),
)
def test_lists_as_plants_write_them(content):
    assert listed(content)[0] == listed(PLAIN)[0]


def test_a_rounded_id_is_a_fault_and_a_repeated_one_is_named():
    rows, notes = listed("\n".join([NAMES, GOOD, "1.23457E+16,1500,8,0", "B,1500,8,0", GOOD]))
    assert [row[-1][:21] for row in rows] == ["", "id: A spreadsheet has", "", ""]
    assert notes == "These ids are repeated, and each of their rows is answered: A (2 times)."
    assert [row[-1][:3] for row in answered(xlsx([NAMES.split(","), [10**14, 1500, 8, 0], [10**16, 1500, 8, 0]]))] == [
        "",
        "id:",
    ]


def test_tyre_classes_and_masses_give_what_they_give_in_json():
    masses = {"mass_in_running_order_kg": 1400, "options_kg": 30, "heaviest_options_kg": 80, "max_laden_mass_kg": 1900}
    tyres = {"category": "C1", "front_class": "B", "rear_class": "C", "front_share_pct": 60}
    vehicle = one(family(), {"masses": {"category": "M", **masses}, "tyres": tyres, "delta_cd_af_m2": 0.02})
    head = f"id,{','.join(masses)},Tyre class front,Tyre class rear,front_share_pct,delta_cd_af_m2"
    content = f"{head}\nA,1400,30,80,1900,b,C,60,0.02\nB,1400,30,80,1900,B,C,,0.02\nC,1400,90,80,1900,B,B,,0.02"
    with pytest.raises(Unreadable, match="category, M or N"):
        listed(content)
    rows, notes = listed(content, reading=Reading(answers={"category": "M"}))
    assert (rows[0], [row[-1][:6] for row in rows[1:]]) == (["A", *cells(vehicle)], ["tyres:", "masses"])
    assert "those of C1" in notes


@pytest.mark.parametrize("more", ["Chassis number", "Engine ID", "RR rear [kg/t]"])
def test_a_second_id_or_rolling_resistance_is_asked_about(more):
    with pytest.raises(Unreadable, match="More than one column"):
        listed(f"VIN{NAMES[2:]},{more}\n{GOOD},7")
