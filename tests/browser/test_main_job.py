"""Both approvals, from an empty installation to the extension's PDF, as the people who make them."""

import re
from datetime import UTC, datetime, timedelta

from approvals.demo import readings, vehicles
from tests.browser.person import pages_of

TODAY = datetime.now(UTC).date()
# From the sums of speeds in Table A1/13.
DISTANCES = {"low": 11140.3 / 3600, "medium": 17121.2 / 3600, "high": 25782.2 / 3600, "extra_high": 29714.9 / 3600}


def prepare_authority(officer, preset, regulation):
    period = {"valid_from": TODAY - timedelta(days=30), "valid_until": TODAY + timedelta(days=30)}
    officer.follow("Organisations", "Approval Office", "Designate a technical service")
    officer.send({"technical_service": re.compile("Test Laboratory"), "regulation": regulation, **period}, "Designate")
    officer.follow("Add a rule set").send({"preset": preset}, "Add a rule set")


def submit(maker, items):
    maker.follow("Choose the authority and the technical service")
    maker.send({"rule_set": re.compile("Approval Office"), "technical_service": re.compile("Test Laboratory")}, "Save")
    for item, entry in items.items():
        maker.follow("Record", within=item).send({"data": entry}, "Save")
    maker.follow("Submit the application").press("Submit the application").sees("The application is submitted.")


def log(tester, move, reference, values, bags=False):
    tester.follow("Waiting for you", move)
    if bags:
        tester.follow("Bag concentrations and volumes")
    return tester.send(
        {"reference": reference, "tested_on": datetime.now(UTC).date(), "readings": values}, "Log the test"
    )


def report_and_grant(people, number, button, *tests):
    """These tests have no conditions on record, so each needs a waiver besides its verification."""
    for test in tests:
        people.verifier.follow("Waiting for you", f"Verify test {test}").press("Verify")
        people.tester.follow("Waiting for you", f"Ask for a waiver for test {test}").send(
            {"reason": "On paper."}, "Send the request"
        )
        people.officer.follow("Waiting for you", re.compile("Waiver"), "Accept").press("Accept")
    people.tester.follow("Waiting for you", "Submit the test report").send({"number": number}, "Submit the test report")
    report = pages_of(people.tester.download(f"Test report {number}"))
    people.officer.follow("Waiting for you", "Review the file and decide", "Grant").press(button)
    return " ".join(report)


def car_test(co2_by_phase):
    gases = {
        "co_mg_km": 200,
        "thc_mg_km": 20,
        "nmhc_mg_km": 15,
        "nox_mg_km": 25,
        "pn_per_km": "1,2e11",
        "reess_charge_ah": 0,
    }
    phases = {
        phase: {"distance_km": distance, "co2_g_km": str(co2).replace(".", ","), **gases}
        for (phase, distance), co2 in zip(DISTANCES.items(), co2_by_phase, strict=True)
    }
    return {"fuel_density_kg_l": "0,75", "pm_mg_km": 0.4, "phases": phases}


def final_rows(co2_by_phase, declared):
    """Worked out apart from the product: aligned phases, and the equation of E10 after deterioration."""
    combined = sum(co2 * d for co2, d in zip(co2_by_phase, DISTANCES.values(), strict=True)) / sum(DISTANCES.values())
    aligned = [*(co2 * declared / combined for co2 in co2_by_phase), declared]
    fuel = [0.1206 / 0.75 * (0.829 * 0.020 * 1.3 + 0.429 * 0.200 * 1.5 + 0.273 * co2) for co2 in aligned]
    return ["Final " + " ".join(f"{x:.2f}" for x in aligned), "Final " + " ".join(f"{x:.3f}" for x in fuel)]


def test_a_car_from_declaration_to_extension(people):
    maker, tester, officer = people.maker, people.tester, people.officer
    prepare_authority(officer, "wltp-four-phases", "wltp")
    officer.follow("Edit the rule set").fill({"settings.dco2.0": "0,98"}).press("Save").sees("Must be at least 0.99.")

    maker.follow("New application").send({"regulation": "wltp", "data.general.make": "Škoda"}, "Start the draft")
    maker.send({"data.engine.capacity_cm3": 1498}, "Save").sees("still to fill in")
    sheet = {**vehicles.PETROL, "general": {**vehicles.PETROL["general"], "make": "Škoda"}}
    maker.follow("Edit", within="Interpolation family: data").send({"data": sheet}, "Save")
    maker.follow("Edit", within="Vehicle H: data").send({"data": vehicles.high(142.5)}, "Save").sees("WLTC Class 3b")
    maker.follow("Add a test vehicle").send({"data": vehicles.low(128)}, "Save")
    declared = {"basis": "declaration", "statement": "Complies."}
    items = ("Type 4", "Type 5", "On-board diagnostics", "Fuel consumption monitor", "(ATCT)")
    submit(maker, dict.fromkeys(items, declared))

    # 139.12 g/km raw is 141.65 with the ATCT factor of 1.0182, and so above 0.99 × 142.5.
    high, low = (180.0, 135.0, 120.0, 142.75), (159.0, 120.0, 107.0, 126.0)
    tester.follow("Waiting for you", "Vehicle H: log the first test")
    tester.fill({"reference": "H1", "tested_on": TODAY, "readings": car_test((-1, *high[1:]))}).press("Log the test")
    tester.sees("Low / CO₂: Must be at least 0.").send({"readings.phases.low.co2_g_km": high[0]}, "Log the test")
    tester.sees("Run a second test on the same vehicle", "What the next test must reach", "141.92")
    tester.follow("141.075").sees("V × f", "Table A6/2 (proposal for Amendment 6)")
    tester.page.keyboard.press("Escape")

    maker.follow("Waiting for you", re.compile("see whether to re-declare")).sees("143.09").follow("Ask to re-declare")
    maker.send({"reason": "To end the testing."}, "Send the request")
    officer.follow("Waiting for you", re.compile("Re-declaration"), "Accept").press("Accept").sees(
        "Testing is complete"
    )

    log(tester, "Vehicle L: log the first test", "L1", car_test((170, 130, 117, 136))).sees("Run a second test")
    tester.follow("Ask to void").send({"reason": "The road load of H was set."}, "Send the request")
    officer.follow("Waiting for you", re.compile("Voiding"), "Accept").press("Accept")
    log(tester, "Vehicle L: log the first test", "L2", car_test(low)).sees("Testing is complete")
    report = report_and_grant(people, "TR-1", "Grant the approval", "H1", "L2")
    assert "Voided: L1" in report
    assert "The road load of H was set." in report

    number = "E98*154R04/00/1A*0001"
    first = officer.download(f"Communication {number}*00")
    pages = pages_of(first)
    for index, page in enumerate(pages, 1):
        assert f"Approval No. {number}*00" in page
        assert f"Page {index} of {len(pages)}" in page
    emissions = "Final mean value calculated with Ki and DF 300.0 26.0 19.5 40.0 — 0.40 1.20"
    for text in (
        "Škoda",
        "Türkiye",
        "154 R – 040001 – 1A",
        emissions,
        *final_rows(high, 143.09),
        *final_rows(low, 128),
    ):
        assert text in " ".join(pages)

    maker.follow("Approvals", number, "Apply for an extension or a revision").send(
        {"reason": "A heavier H."}, "Start the draft"
    )
    maker.follow("Edit", within="Vehicle H: data").send({"data": vehicles.heavier(146)}, "Save")
    maker.follow("Submit the application").press("Submit the application")
    heavier = (183.0, 137.0, 122.0, 145.0)
    log(tester, "Vehicle H: log the first test", "H2", car_test(heavier)).sees("Testing is complete")
    report_and_grant(people, "TR-2", "Grant the extension", "H2")
    extended = " ".join(pages_of(officer.download(f"Communication {number}*01")))
    for text in ("A heavier H.", "128.00 g/km and 146.00 g/km", *final_rows(heavier, 146), *final_rows(low, 128)):
        assert text in extended
    record = " ".join(pages_of(officer.download(f"Extension record {number}*01")))
    assert "Test mass 1552 kg 1604 kg" in record
    assert "143.09 g/km 146.00 g/km" in record
    assert maker.follow("Approvals", number).download(f"Communication {number}*00") == first


def motorcycle_test(*co2_by_part):
    gases = {"co_mg_km": 400, "thc_mg_km": 40, "nmhc_mg_km": 30, "nox_mg_km": 20}
    return {"fuel_density_kg_l": 0.7469, "parts": [{"co2_g_km": co2, **gases} for co2 in co2_by_part]}


def test_a_motorcycle_from_declaration_to_extension(people):
    maker, tester, officer = people.maker, people.tester, people.officer
    prepare_authority(officer, "gtr2-principal", "gtr2")
    maker.follow("New application").send({"regulation": "gtr2"}, "Start the draft")
    maker.send({"data": vehicles.motorcycle("RS65", "Poyraz")}, "Save")
    maker.follow("Edit", within="Test vehicle: data").send({"data": vehicles.roadster(100, 4.5)}, "Save").sees("3-2")
    submit(maker, {"Type II": {"basis": "declaration", "statement": "Complies."}})

    # Weighted 0.25, 0.5 and 0.25, these are 105, 104 and 106 g/km. Fuel consumption stays within 4 % of 4.5.
    log(tester, "Test vehicle: log the first test", "1", motorcycle_test(130, 92, 106)).sees(
        "Run a second test", "103.0"
    )
    log(tester, "Test vehicle: log the next test", "2", motorcycle_test(128, 92, 104)).sees("Run a third test")
    log(tester, "Test vehicle: log the next test", "3", motorcycle_test(132, 93, 106)).sees("the mean of three tests")
    report_and_grant(people, "TR-1", "Grant the approval", "1", "2", "3")
    number = f"GTR2-{TODAY.year}-0001"
    certificate = " ".join(pages_of(officer.download(f"Type approval certificate {number}/00")))
    for text in (
        "Doğanşah",
        "CO₂ (g/km) 105.0 Mean of three tests",
        "(l/100 km) 4.50 Declared value",
        "(km/l) 22.2",
        "Final value with DF 520.0 52.0 39.0 26.0",
    ):
        assert text in certificate

    maker.follow("Approvals", number, "Apply for an extension or a revision").send(
        {"reason": "With a fairing."}, "Start the draft"
    )
    maker.follow("Edit", within="Test vehicle: data").send({"data.vehicle.unladen_mass_kg": 207}, "Save")
    maker.follow("Submit the application").press("Submit the application")
    log(tester, "Test vehicle: log the first test", "4", readings.wmtc("4", 106.5, bags=True), bags=True)
    tester.sees("within 4 % of the approval values", "109.200")
    report_and_grant(people, "TR-2", "Grant the extension", "4")
    extended = " ".join(pages_of(officer.download(f"Type approval certificate {number}/01")))
    assert "With a fairing." in extended
    assert "CO₂ (g/km) 105.0 Approved before" in extended
    assert "Unladen mass 189 kg 207 kg" in " ".join(pages_of(officer.download(f"Extension record {number}/01")))
