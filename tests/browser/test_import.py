"""From a laboratory's files to the verdict and the chart."""

import re
from datetime import timedelta

from playwright.sync_api import expect

from approvals.demo import readings, vehicles
from calc import cycles
from tests.browser.test_main_job import TODAY, prepare_authority, submit

RESULTS = """Zelle 2;;;;;;;;;
Phase;Distance [km];CO2 [g/km];CO [mg/km];THC [mg/km];NMHC [mg/km];Stickoxide;PN [1/km];REESS charge [Ah];PM [mg/km]
Low;3,091;176,4;612,4;71,25;58,1;0,0487;4,2e+11;-0,2;
Medium;4,752;133,9;88,16;4,31;2,95;0,0112;6,1e+10;0,1;
High;7,158;118,3;74,9;2,08;1,37;0,0086;3,3e+10;0,1;
Extra High;8,249;140,2;203,55;3,62;2,4;0,0141;9,8e+10;0;
Total;;;;;;;;;0,31
"""


def upload(tester, kind, name, content):
    tester.follow("Import a file").fill({"kind": kind})
    tester.page.set_input_files("input[type=file]", {"name": name, "mimeType": "text/csv", "buffer": content})
    return tester.press("Import a file")


def test_files_are_imported_mapped_and_judged(people):
    maker, tester = people.maker, people.tester
    prepare_authority(people.officer, "wltp-four-phases", "wltp")
    maker.follow("New application").send({"regulation": "wltp"}, "Start the draft").send(
        {"data": vehicles.PETROL}, "Save"
    )
    submit(maker.follow("Edit", within="Vehicle H: data").send({"data": vehicles.high()}, "Save"), {})
    tester.follow("Organisations", "Test Laboratory", "Add a test cell or an instrument")
    tester.send({"name": "Cell 1", "calibrated_on": TODAY - timedelta(400), "due_on": TODAY - timedelta(35)}, "Save")
    properties = {
        "density_kg_m3": "748,1",
        "sulphur_mg_kg": 3,
        "ron": 96,
        "mon": 86,
        "vapour_pressure_kpa": 58,
        "ethanol_pct": 9.5,
    }
    tester.follow("Add a fuel batch").send(
        {"name": "B1", "specification": "r154-e10", "properties": properties}, "Save"
    )

    tester.follow("Waiting for you", "Vehicle H: log the first test")
    upload(tester, "results", "ergebnis.csv", RESULTS.encode("cp1252")).sees("No column was found for NOx")
    tester.send({"columns.stickoxide": "nox_mg_km:g/km"}, "Read the file again").sees("48.7", "line 3, column 7")
    upload(tester, "trace", "fahrt.csv", readings.trace("a", cycles.load("wltc_class3b"), slip_s=0.8)).sees(
        "excursions: 1"
    )
    tester.follow("Log a test")
    expect(tester.page.locator('[name="readings.phases.low.nox_mg_km"]')).to_have_value("48.7")

    paste = """(cell, text) => {
        const data = new DataTransfer();
        data.setData("text/plain", text);
        cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData: data, bubbles: true, cancelable: true}));
    }"""
    tester.page.locator('[name="readings.phases.high.co2_g_km"]').evaluate(paste, "118,3\t140,2\r\n74,9\t203,55\r\n")
    expect(tester.page.locator('[name="readings.phases.extra_high.co_mg_km"]')).to_have_value("203,55")

    named = {"reference": "H1", "cell": re.compile("Cell 1"), "fuel_batch": re.compile("B1")}
    tester.send({**named, "conditions": readings.WLTP_CONDITIONS}, "Log the test")
    tester.sees("Testing is complete", "Overdue on the day of the test: Calibration of Cell 1")
    chart = tester.page.get_by_role("img", name=re.compile("Whole cycle"))
    expect(chart).to_be_visible()
    expect(chart.locator("circle")).to_have_count(1)
