"""Kinds of file, and the limits that keep time and memory in step with a file's size."""

import gzip
import io
import zipfile
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter
import xlwt

from approvals.intake import full_load, logs, results, rows
from approvals.intake.cells import Fault, Percent
from approvals.intake.tables import Unreadable, sheets
from calc.schema import Refused
from calc.wltp.road_load.coast_down import CoastDownRow
from tests.fuzz import readers
from tests.intake.files import TABLE, TIME, VALUES, driven, log, phases_of, text, trace_of, workbook

CSV = text(TABLE).encode()


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def spreadsheet_ml(rows):
    def cell(value):
        return f'<Cell><Data ss:Type="{"String" if isinstance(value, str) else "Number"}">{value}</Data></Cell>'

    lines = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    sheet = f'<Worksheet ss:Name="A"><Table>{lines}</Table></Worksheet>'
    return f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{sheet}</Workbook>'


HTML = (
    "<html><body><h1>Report</h1><table><tr><td><table>"
    "<tr><th rowspan=2>Phase<th>Distance<th>CO<sub>2</sub><th>NO<sub>x</sub><tr><th>km<th>g/km<th>mg/km"
    + "".join("<tr>" + "".join(f"<td>{cell}&nbsp;" for cell in row) for row in TABLE[1:])
    + "</table></table>"
)


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(CSV),
        gzip.compress(workbook(A=TABLE)),
        zipped(**{"run/a.csv": CSV, "run/a.pdf": b"%PDF-1.7", "__MACOSX/._a.csv": b"\0\0"}),
        HTML,
        HTML.encode("utf-16"),
        spreadsheet_ml(TABLE),
    ],
    ids=range(6),
)
def test_each_wrapping_gives_the_same_values(content):
    assert phases_of(content) == VALUES


@pytest.mark.parametrize("version", ["3.30", "4.10"])
def test_an_mdf_file_whose_channels_have_their_own_times(tmp_path, version):
    from asammdf import MDF, Signal

    with MDF(version=version) as file:
        file.append([Signal(driven(TIME), TIME, unit="km/h", name="VehicleSpeed\\XCP:1")])
        file.append([Signal(np.linspace(22, 24, 182), np.arange(182) * 10 - 4.95, unit="degC", name="T_cell")])
        path = file.save(tmp_path / "a")
    found = trace_of(path.read_bytes())[0]
    assert (found.judged.valid, found.judged.rate_hz, round(found.conditions["cell_max_c"][0], 1)) == (True, 10, 24)


def test_a_tdms_file_of_waveforms():
    from nptdms import ChannelObject, RootObject, TdmsWriter

    file, about = io.BytesIO(), {"wf_increment": 0.1, "wf_start_offset": 0.0, "unit_string": "mph"}
    with TdmsWriter(file) as writer:
        writer.write_segment(
            [RootObject({"Test number": "T-7"}), ChannelObject("Dyno", "Speed", driven(TIME) / 1.609344, about)]
        )
    found = trace_of(file.getvalue())[0]
    assert (found.judged.valid, found.logged.stated.values) == (True, {"reference": "T-7"})


def test_the_marks_of_an_old_workbook():
    book, file = xlwt.Workbook(), io.BytesIO()
    row = book.add_sheet("A").row(0)
    row.write(0, 0.389, xlwt.easyxf(num_format_str="0.0%"))
    row.write(1, 38.9, xlwt.easyxf(num_format_str='0.0"%"'))
    row.set_cell_error(2, "#DIV/0!")
    book.save(file)
    assert [(type(x), x) for x in sheets(file.getvalue())[0].row(0)] == [
        (Percent, 38.9),
        (float, 38.9),
        (Fault, "#DIV/0!"),
    ]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"%PDF-1.7", "a PDF"),
        (b"MATLAB 5.0 MAT-file", "a MATLAB file"),
        (b"\x89HDF\r\n", "an HDF5 file"),
        (b"7z\xbc\xaf\x27\x1c", "a 7z archive"),
        (b'{ "phases": {} }', "a JSON file"),
        (b'<?xml version="1.0"?><test/>', "XML or HTML without a table"),
        (zipped(**{"[Content_Types].xml": "", "word/document.xml": ""}), "a Word document"),
        (zipped(a=zipped(b=CSV)), "an archive within an archive"),
    ],
    ids=range(8),
)
def test_another_known_format_is_named(content, name):
    with pytest.raises(Unreadable, match=f"It is {name}"):
        sheets(content)


def one_long_text():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for number in range(300):
            sheet.write_row(number, 0, ["x" * 32_000] * 100)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda: b"x (" * 140_000, "longer than 250,000 characters"),
        (lambda: b"1," * 6000, "more than 5,000 columns"),
        (one_long_text, "characters of text"),
        (lambda: gzip.compress(bytes(201 * 2**20), 1), "unpacks to more than 200 MB"),
        (lambda: zipped(**{f"{n}.csv": CSV for n in range(51)}), "more than 50 files"),
        (lambda: b"<table><tr><td colspan=99999 rowspan=99999>1", "spans more than"),
        (lambda: gzip.compress(CSV)[:-9], "damaged"),
        (lambda: b"MDF     4.10" + bytes(100), "MDF file is damaged"),
    ],
    ids=range(8),
)
def test_beyond_a_limit_it_is_refused(content, words):
    with pytest.raises(Unreadable, match=words):
        sheets(content())


def test_a_wide_log_is_read_by_its_own_columns():
    time = np.arange(1801.0)
    names = ",".join(f"T{n} [°C]" for n in range(300))
    assert trace_of(log(f"{names},Time [s],Speed [km/h]", *[time] * 301, driven(time)))[0].judged.excursions == 0


READERS = (results.read, lambda x: logs.read(x, ["speed_kmh"]), full_load.read, lambda x: rows.read(CoastDownRow, x))


@pytest.mark.parametrize(
    "content", [b"", b"x (" * 1000, b'"' * 999, b"\n" * 999, b"Low\nHigh", b"1,2\n3,4", b"Time,Speed\n0,0"]
)
@pytest.mark.parametrize("read", READERS, ids=range(4))
def test_a_strange_file_is_read_or_refused(content, read):
    try:
        assert read(content)
    except Refused as refusal:
        assert str(refusal)  # noqa: PT017


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_what_fuzzing_has_found():
    found = sorted((Path(readers.__file__).parent / "found").glob("*-*"))
    assert found
    for path in found:
        assert readers.read(path.read_bytes()) is None, path.name
