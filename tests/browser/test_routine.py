"""A routine test in few clicks, and the same pages from the keyboard."""

import re
from datetime import UTC, datetime

from playwright.sync_api import expect

from approvals.demo import readings, vehicles
from calc import cycles
from tests.browser.test_main_job import prepare_authority, submit


def tab_to(page, name):
    for _ in range(80):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.textContent").strip() == name:
            return page.keyboard.press("Enter")
    raise AssertionError(f"The keyboard does not reach {name}.")


def test_from_files_to_the_verdict_in_three_clicks(people):
    maker, tester, page = people.maker, people.tester, people.tester.page
    prepare_authority(people.officer, "wltp-four-phases", "wltp")
    maker.follow("New application").send({"regulation": "wltp"}, "Start the draft")
    cycles_between = maker.page.get_by_label("Cycles between two regenerations")
    expect(cycles_between).to_be_hidden()
    maker.fill({"data.regeneration": {"fitted": True, "cycles_between": 30}}).fill({"data.regeneration.fitted": False})
    cycles_between.fill("")  # It stays in sight while it holds a value.
    maker.send({"data": vehicles.PETROL}, "Save")
    submit(maker.follow("Fill in the data: Vehicle H").send({"data": vehicles.high()}, "Save"), {})
    tester.follow("Waiting for you", "Add a batch of reference fuel of Test Laboratory")
    fuel = {
        "density_kg_m3": 748,
        "sulphur_mg_kg": 3,
        "ron": 96,
        "mon": 86,
        "vapour_pressure_kpa": 58,
        "ethanol_pct": 9.5,
    }
    tester.send({"name": "B1", "specification": "r154-e10", "properties": fuel}, "Save").follow("Waiting for you")
    files = {
        "T-17.csv": readings.results_file(readings.wltp("T", 136)).replace(b"Stickoxide", b"NOx [mg/km]"),
        "speed.csv": readings.trace("T", cycles.load("wltc_class3b")),
        "battery.csv": "\n".join(
            ["Time [s];Current [A, negative on discharge]", *(f"{n / 20};0.01" for n in range(36_001))]
        ).encode(),
    }

    tester.follow("Vehicle H: log the first test").fill({"conditions.soak_h": "14,5"})
    with page.expect_file_chooser() as chooser:
        page.get_by_label("Files from the test cell").click()
    chooser.value.set_files([{"name": name, "mimeType": "text/csv", "buffer": x} for name, x in files.items()])
    expect(page.locator(".upload .item")).to_have_text(
        ["T-17.csvRead Phase results or bag readings", "speed.csvRead Driven trace", "battery.csvRead Battery current"]
    )
    expect(page.get_by_label("Soak time")).to_have_value("14,5")
    tester.send({"tested_on": datetime.now(UTC).date()}, "Log the test").sees("Testing is complete", "Test 1: T-17")
    expect(page.get_by_role("img", name="of the threshold")).to_have_count(7)

    tab_to(page, "141.075")
    expect(page.locator("#derivation .step")).to_be_focused()
    assert tester.violations() == []
    page.keyboard.press("Escape")
    expect(page.get_by_role("link", name="141.075")).to_be_focused()
    tab_to(page, "Ask to void")
    page.wait_for_url("**/void/")
    tab_to(page, "Send the request")
    expect(page.locator("#errors")).to_be_focused()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Reason")).to_be_focused()
    page.keyboard.type("Half a thought")
    with page.expect_event("dialog") as warned:
        tester.follow("Applications")
    assert warned.value.type == "beforeunload"

    tester.follow(re.compile("^Šárka")).page.get_by_text("Test 1: T-17").click()
    tester.sees("Raw values, as recorded")
