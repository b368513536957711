"""Every reader of our own on one input. It may read it or refuse it, and must do nothing else."""

import io
import json
import zipfile
from contextlib import suppress
from xml.parsers import expat

from lxml import etree

from approvals.intake import batteries, energy, full_load, preview, results, rows, traces
from approvals.intake.formats import apart, marks, markup
from approvals.intake.grid import Sheet
from approvals.intake.production import answer_list
from approvals.intake.reading import Reading
from benchmarks.individual import FAMILY
from calc import cycles
from calc.schema import Refused
from calc.wltp.electrified.campaign import Driving
from calc.wltp.electrified.hybrid_inputs import HybridRow
from calc.wltp.road_load.coast_down import CoastDownRow

WLTC = cycles.load("wltc_class3b")
# Short, so that a small input can follow it.
SHORT = cycles.Cycle(WLTC.speeds_kmh[10:41], {"part1": (0, 15), "part2": (15, 30)})
READERS = (
    results.of,
    lambda reading: results.of(reading, ["urban", "extra_urban"], weights=[0.5, 0.5], voltages_v=[12, 48]),
    lambda reading: traces.of(reading, SHORT, "wltc", with_conditions=True),
    lambda reading: traces.of(reading, SHORT, "wmtc"),
    lambda reading: batteries.of(reading, SHORT, [batteries.Battery(12, True)], as_energy=True),
    lambda reading: batteries.of(reading, SHORT),
    lambda reading: energy.of(reading, Driving(cycle="wltc_class3b", phases=4), "depleting", [400]),
    full_load.of,
    lambda reading: rows.of(reading, CoastDownRow),
    lambda reading: rows.of(reading, HybridRow),
    lambda reading: answer_list(FAMILY, io.BytesIO(reading.content), io.BytesIO(), reading=reading),
)
LIMITS = apart.Limits(cells=100_000, unpacked_bytes=10**6)
# What the product takes for a damaged file, when the process that reads these formats raises it.
DAMAGE = (apart.TooLarge, apart.Foreign, etree.LxmlError, expat.ExpatError, ValueError, LookupError)
BOOK = {
    "xl/workbook.xml": '<workbook><sheet name="A" id="1"/><calcPr fullCalcOnLoad="1"/></workbook>',
    "xl/_rels/workbook.xml.rels": '<r><r Id="1" Target="a.xml"/></r>',
    "xl/styles.xml": '<s><cellXfs><xf numFmtId="0"/><xf numFmtId="9"/></cellXfs></s>',
    "xl/sharedStrings.xml": "<sst><si><t>Low</t></si></sst>",
}


def archive(parts):
    file = zipfile.ZipFile(io.BytesIO(), "w")
    for name, content in parts.items():
        file.writestr(name, content)
    return file


def of_markup(content):
    """Its sheets go on to the reader of results."""
    found = []
    with suppress(*DAMAGE):
        found = [Sheet(**each) for each in markup.read(content.decode(errors="replace").encode(), LIMITS)]
    reading = Reading()
    reading.sheets = found
    with suppress(Refused):
        results.of(reading)


def of_xlsx(content):
    with suppress(*DAMAGE):
        marks.of_xlsx(archive({**BOOK, "xl/a.xml": content}), LIMITS)


def of_ods(content):
    with suppress(*DAMAGE):
        marks.of_ods(archive({"content.xml": content}), LIMITS)


# By the first byte. They run in this process, so that the fuzzer sees them.
FORMATS = {253: of_markup, 254: of_xlsx, 255: of_ods}


def read(data):
    """The first byte chooses the reader. Each question then gets an answer, and the file is read again."""
    if data and data[0] in FORMATS:
        FORMATS[data[0]](data[1:])
        return
    if not data or apart.kind_of(data[1:]):
        return
    answers = {}
    for _ in range(2):
        reading = Reading(data[1:], answers=answers)
        with suppress(Refused):
            READERS[data[0] % len(READERS)](reading)
        assert "\\u0000" not in json.dumps(preview.of(reading), allow_nan=False).replace("\\\\", "")
        if not reading.open:
            return
        for count, choice in enumerate(reading.open, data[0] // len(READERS)):
            options = list(choice.options or ["0", "12", "-5"])
            answers[choice.key] = options[count % len(options)]
