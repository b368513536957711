"""From a laboratory's files to the verdict and the chart."""

import io
import re
import subprocess
import sys
from datetime import timedelta

import openpyxl
from playwright.sync_api import expect

from approvals.demo import cell_files, readings, vehicles
from calc import cycles
from tests.browser.test_main_job import TODAY, prepare_authority, report_and_grant, submit

RESULTS = """Zelle 2;;;;;;;;;
Phase;Distance [km];CO2 [g/km];CO [mg/km];THC [mg/km];NMHC [mg/km];Kanal 7;PN [1/km];REESS charge [Ah];PM [mg/km]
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


def a_car_waits_for_its_test(people, vehicle, items=(), on_the_sheet=lambda: None):
    maker = people.maker
    prepare_authority(people.officer, "wltp-four-phases", "wltp")
    maker.follow("New application").send({"regulation": "wltp"}, "Start the draft")
    on_the_sheet()
    maker.send({"data": vehicles.PETROL}, "Save")
    maker.follow("Edit", within="Vehicle H: data").send({"data": vehicle}, "Save")
    submit(maker, {key: {"basis": "declaration", "statement": "Complies."} for key in items})


def equip(tester, cell, due_in_days):
    tester.follow("Organisations", "Test Laboratory", "Add a test cell or an instrument")
    due = TODAY + timedelta(due_in_days)
    tester.send({"name": cell, "calibrated_on": due - timedelta(365), "due_on": due}, "Save")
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


def test_files_are_imported_mapped_and_judged(people):
    tester = people.tester
    a_car_waits_for_its_test(people, vehicles.high())
    equip(tester, "Cell 1", due_in_days=-35)
    tester.follow("Waiting for you", "Vehicle H: log the first test")
    upload(tester, "results", "ergebnis.csv", RESULTS.encode("cp1252")).sees("No column was found for NOx")
    tester.send({"columns.kanal7": "nox_mg_km:g/km"}, "Read the file again").sees("48.7", "line 3, column 7")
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

    named = {"reference": "H1", "tested_on": TODAY, "cell": re.compile("Cell 1"), "fuel_batch": re.compile("B1")}
    tester.send({**named, "conditions": readings.WLTP_CONDITIONS}, "Log the test")
    tester.sees("Testing is complete", "Overdue on the day of the test: Calibration of Cell 1")
    chart = tester.page.get_by_role("img", name=re.compile("Whole cycle"))
    expect(chart).to_be_visible()
    expect(chart.locator("circle")).to_have_count(1)


def drop(tester, *files):
    """On the page that logs a test."""
    payloads = [{"name": name, "mimeType": "application/octet-stream", "buffer": content} for name, content in files]
    with tester.page.expect_navigation():
        tester.page.set_input_files("#files", payloads)
    return tester


def changed(path, change):
    book, file = openpyxl.load_workbook(path), io.BytesIO()
    change(book.active)
    book.save(file)
    return file.getvalue()


def test_a_real_report_and_a_real_log_go_to_a_certificate_that_verifies(people, shared, tmp_path):
    maker, tester = people.maker, people.tester
    report, log = shared / "samples/awkward/cell-report.xlsx", shared / "public-data/laboratory/dyno-run05.xlsx"
    a_car_waits_for_its_test(
        people, vehicles.high(149), ("Type 4", "Type 5", "On-board diagnostics", "Fuel consumption monitor", "(ATCT)")
    )
    equip(tester, "Cell 2", due_in_days=300)
    tester.follow("Waiting for you", "Vehicle H: log the first test")
    expect(tester.page.locator('[name="tested_on"]')).to_have_value("")
    drop(tester, (report.name, report.read_bytes()), (log.name, log.read_bytes())).sees("answer its questions")
    tester.page.locator(".upload .item", has_text="Unclear").get_by_role("link").click()
    tester.sees("may be the current of a further battery")
    signs = {"reesscurrent": "current_a:A, negative on discharge", "reesscurrent2": "ignore"}
    tester.send({"columns": signs}, "Read the file again")
    stated = {
        "reference": "T26-0414",
        "tested_on": "2026-03-12",
        "conditions.soak_h": "14.5",
        "readings.phases.low.co2_g_km": "178.412",
    }
    for name, value in stated.items():
        expect(tester.page.locator(f'[name="{name}"]')).to_have_value(value)

    # Both files are older than the application, so the day is typed, and the authority is told of theirs.
    lacking = {
        name: x
        for name, x in readings.WLTP_CONDITIONS.items()
        if not tester.page.locator(f'[name="conditions.{name}"]').input_value()
    }
    assert not {"odometer_km", "oil_c", "start_c", "humidity_g_kg", "current_rate_hz"} & set(lacking)
    tester.fill({"tested_on": TODAY, "conditions": lacking}).press("Log the test")
    tester.sees("cell-report.xlsx has 2026-03-12", "dyno-run05.xlsx has 2022-11-18", "battery balance of -7.72 Ah")
    tester.send({"confirmation": "The files are replayed."}, "Log the test").sees("Testing is complete")
    people.verifier.follow("Waiting for you", "Verify test T26-0414").press("Verify")
    printed = report_and_grant(people, "TR-1", "Grant the approval")
    assert all(text in printed for text in ("-0.309 %", "0.713 km/h", "cell-report.xlsx", "dyno-run05.xlsx"))
    (tmp_path / "a.pdf").write_bytes(
        maker.follow("Approvals", re.compile("0001")).download(re.compile("Communication"))
    )
    people.officer.follow("Organisations", "Approval Office")
    (tmp_path / "trust.pem").write_bytes(people.officer.download("Download the certificates"))
    subprocess.run(
        [sys.executable, "-m", "typeapproval", "verify", "a.pdf", "--trust", "trust.pem"], cwd=tmp_path, check=True
    )

    def another_report(sheet):
        sheet["B3"], sheet["B20"] = "T26-0415", 178.5

    def another_log(sheet):
        sheet["E9"] = -0.04

    maker.follow("Applications").page.locator("tbody a").first.click()
    submit(maker.follow("Copy to a new draft").press("Copy to a new draft"), {})
    tester.follow("Waiting for you", "Vehicle H: log the first test")
    drop(tester, ("second.xlsx", changed(report, another_report)), ("second-log.xlsx", changed(log, another_log)))
    expect(tester.page.locator(".upload .badge")).to_have_text(["Read"] * 3)
    expect(tester.page.locator('[name="reference"]')).to_have_value("T26-0415")


def test_a_cycle_is_picked_on_the_chart_and_a_curve_is_mapped_within_its_form(people):
    maker, tester = people.maker, people.tester

    def choose_a_curve():
        curve = b"Engine,n,P [kW],P corrected [kW]\nA,800,8,8.4\nA,6200,98,101.3\nB,800,9,9.4\nB,6200,99,102.3"
        maker.page.set_input_files(
            '[name="data.gearshift.full_load.file"]', {"name": "a.csv", "mimeType": "text/csv", "buffer": curve}
        )
        maker.sees("The table holds 2 curves")
        assert not maker.violations()
        maker.fill({"columns.pkw": "ignore", "columns.pcorrectedkw": "power_kw:kW", "reading.curve": "B"})
        maker.page.get_by_role("button", name="Read it this way").click()
        expect(maker.page.locator('[name="data.gearshift.full_load"]')).to_have_value(
            re.compile(r"800\t9.4\t0\n6200\t102.3")
        )
        maker.page.locator('[name="data.gearshift.full_load"]').evaluate("area => { area.value = ''; }")

    a_car_waits_for_its_test(people, vehicles.high(), (), choose_a_curve)
    tester.follow("Waiting for you", "Vehicle H: log the first test")
    drop(tester, ("two.csv", cell_files.log("a", cycles.load("wltc_class3b"), cycles=2))).follow("two.csv")
    tester.page.get_by_text("Cycle 2, from 1920").first.click()
    expect(tester.page.locator(".drives .chosen")).to_contain_text("Cycle 2")
    tester.page.locator(".file-grid").get_by_role("link", name="Current 2 [A]").click()
    expect(tester.page.locator('[name="columns.current2a"]')).to_be_focused()
    signs = {"current1a": "current_a:A, negative on discharge", "current2a": "ignore"}
    tester.send({"columns": signs}, "Read the file again").follow("two.csv").sees("The cycle starts at 1920")
    tester.follow("Organisations", "Test Laboratory").sees("Saved layouts", "Roller speed")
