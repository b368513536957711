import io
import json

import openpyxl
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from approvals.intake import results, tables
from approvals.intake.columns import Unclear
from calc.schema import Refused
from typeapproval.cli import main

PHASES = ("Low", "Medium", "High", "Extra High")
ROWS = [["Phase", "Distance (m)", "CO2 (g/km)", "NOx (g/km)"], *([phase, 4000.5, 140.25, 0.012] for phase in PHASES)]
EXPECTED = {"distance_km": 4.0005, "co2_g_km": 140.25, "nox_mg_km": 12}


def text(rows, delimiter=",", sign="."):
    return "\n".join(
        delimiter.join(str(c).replace(".", sign) if isinstance(c, float) else str(c) for c in row) for row in rows
    )


def test_the_samples(shared, capsys):
    expected = json.loads((shared / "samples/expected.json").read_text())["phases"]
    for path in (shared / "samples/ordinary").iterdir():
        assert main(["results", str(path), "--json"]) == 0
        found = json.loads(capsys.readouterr().out)
        assert found["phases"] == {phase: pytest.approx(values, rel=1e-6) for phase, values in expected.items()}
        assert found["doubts"] == []
    for name, cause in (
        ("no-unit", "“NOx” has no unit"),
        ("not-measured", "High phase (line 4"),
        ("phase-twice", "stands twice"),
    ):
        assert main(["results", str(shared / f"samples/refused/{name}.csv"), "--json"]) == 2
        assert cause in capsys.readouterr().err


@given(
    co2=st.lists(st.integers(1, 999_999).map(lambda n: n / 1000), min_size=4, max_size=4),
    style=st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("  ", ".")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    title=st.sampled_from(["", "Prüfstand 2, 23 °C\n\n"]),
    case=st.sampled_from([str, str.upper, str.lower]),
    turned=st.booleans(),
)
def test_each_form_gives_the_same_values(co2, style, encoding, title, case, turned):
    rows = [ROWS[0], *([*row[:2], value, row[3]] for row, value in zip(ROWS[1:], co2, strict=True))]
    content = case(title + text(zip(*rows, strict=True) if turned else rows, *style)).encode(encoding)
    assert list(results.read(content).phases.values()) == [{**EXPECTED, "co2_g_km": value} for value in co2]


@given(st.integers(0, 150), st.binary(max_size=6), st.integers(0, 6))
def test_a_damaged_file_is_read_or_refused(at, junk, cut):
    content = text(ROWS).encode()
    try:
        found = results.read(content[:at] + junk + content[at + cut :])
    except Refused as refusal:
        assert str(refusal)  # noqa: PT017
    else:
        assert all("co2_g_km" in phase for phase in found.phases.values())


def xlsx(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["VIN", "XXSZZZNX0V0000999"])
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Run {number}")
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_workbooks():
    found = results.read(xlsx([["Title"], [], *ROWS]))
    assert (found.phases["high"], found.cells["high.co2_g_km"], found.vins) == (
        EXPECTED,
        "Run 0!C6",
        ["XXSZZZNX0V0000999"],
    )
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Old")
    for r, row in enumerate(ROWS):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    book.save(file)
    assert results.read(file.getvalue()).phases["low"] == EXPECTED


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (xlsx(ROWS, [*ROWS[:4], ["Extra High", 1.5, 2.5, 3.5]]), "Several sheets"),
        (xlsx(ROWS)[:900], "damaged"),
        (xlsx([*ROWS, {"XFD": 1}, *[[1]] * 3000]), "spans more than"),
        (text([*ROWS[:2], *ROWS[3:]]).encode(), "lacks the Medium"),
        (text([*ROWS[:5], ROWS[4]]).encode(), "The Extra High phase stands twice"),
        (text(ROWS, ";").replace("140.25", "140,25", 1).encode(), "mixes"),
        (text(ROWS).replace("140.25", "140,25", 1).encode(), "more cells"),
        (text(ROWS).replace("Extra High", "Höchst").encode(), "no known phase"),
        (b"phase;co2 [g/km];co [mg/km]\nlow;178;1,412\nmedium;134;1,905\nhigh;119;1,337", "mark thousands"),
        (b"", "No table"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_relied_on_is_refused(content, cause):
    with pytest.raises(Refused, match=cause):
        results.read(content)


@pytest.mark.parametrize(
    ("limit", "content"),
    [("MOST_BYTES", b"x" * 20), ("MOST_ROWS", b"\n" * 20), ("MOST_UNPACKED_BYTES", xlsx(ROWS))],
    ids=range(3),
)
def test_limits(monkeypatch, limit, content):
    monkeypatch.setattr(tables, limit, 10)
    with pytest.raises(Refused, match=r"larger than|more than"):
        results.read(content)


def test_an_unknown_unit_is_asked_and_a_total_is_checked():
    content = text([*ROWS, ["Total", "", 150.5, ""]]).replace("NOx (g/km)", "NOx (g/test)").encode()
    with pytest.raises(Unclear) as caught:
        results.read(content)
    assert caught.value.headers == ["NOx (g/test)"]
    found = results.read(content, mapping={"noxgtest": "ignore"})
    assert "give 140.25, but the file's total is 150.5" in found.doubts[0]


def test_the_order_of_the_columns_does_not_matter():
    for rows in (ROWS, list(zip(*ROWS, strict=True))):
        assert results.read(text([row[::-1] for row in rows]).encode()).phases["low"] == EXPECTED


def test_a_cell_may_repeat_the_unit_of_its_column_but_name_no_other():
    rows = [ROWS[0], *([phase, "4000,5 m", "１４０,２５ g/km", "0,012g/km"] for phase in PHASES)]
    assert results.read(text(rows, ";").encode()).phases["low"] == EXPECTED
    with pytest.raises(Refused, match="“0,012mg/km” is not a number"):
        results.read(text(rows, ";").replace("0,012g", "0,012mg").encode())
