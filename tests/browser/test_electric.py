"""A chargeable hybrid, from its declaration to the PDF."""

import re

from approvals.demo import electric_cars as cars
from approvals.demo import energy_logs
from calc import cycles
from tests.browser.person import pages_of
from tests.browser.test_main_job import DISTANCES, TODAY, car_test, prepare_authority, submit

# For each cycle, Wh/km and g/km. The second is the transition cycle.
CYCLES = (160, 0), (80, 70), (1, 140)
SUSTAINING = 180.0, 135.0, 120.0, 142.75


def test_a_chargeable_hybrid_from_declaration_to_pdf(people, tmp_path):
    maker, tester, officer = people.maker, people.tester, people.officer
    prepare_authority(officer, "wltp-four-phases", "wltp")
    sheet = {name: section for name, section in cars.plug_in().items() if name != "interpolation"}
    maker.follow("New application").send({"regulation": "wltp"}, "Start the draft")
    maker.send({"data.powertrain": "ovc_hev"}, "Save")
    maker.follow("Edit", within="Interpolation family: data").send({"data": sheet}, "Save")
    vehicle = cars.vehicle("H", 144, co2_cd_g_km=33, ec_wh_km=160, aer_km=36, expected_cycles=2)
    maker.follow("Edit", within="Vehicle H: data").send({"data": vehicle}, "Save")
    items = ("Type 4", "Type 5", "On-board diagnostics", "Fuel consumption monitor", "(ATCT)")
    submit(maker, {item: {"basis": "declaration", "statement": "Complies."} for item in items})

    rows = [
        {"cycle": count, "phase": phase, "reess_energy_wh": -wh_km * km, "co2": co2}
        for count, (wh_km, co2) in enumerate(CYCLES, 1)
        for phase, km in DISTANCES.items()
    ]
    (log := tmp_path / "log.csv").write_bytes(energy_logs.log_of(rows, cycles.load("wltc_class3b"), 350)[0])
    tester.follow("Waiting for you", "Vehicle H, charge-depleting: log the first test", "Import a file")
    tester.page.locator('[name="file"]').set_input_files(log)
    tester.press("Import a file").sees("IWR, cycle 3", "Energy taken from the battery")
    tester.follow("Log a test")
    table = ["cycle;phase;co2_g_km;co_mg_km;thc_mg_km;nmhc_mg_km;nox_mg_km;pn_per_km;pm_mg_km"]
    table += [f"{x['cycle']};{x['phase']};{x['co2']};{x['co2']};9;7;12;1e10;0,2" for x in rows]
    readings = {"recharged_energy_wh": 6300, "aer_km": 37, "fuel_density_kg_l": 0.75, "rows": "\n".join(table)}
    tester.send({"reference": "CD1", "tested_on": TODAY, "readings": readings}, "Log the test").sees(
        "The verdict waits for: Vehicle H"
    )
    tester.follow("Waiting for you", re.compile("Vehicle H(, charge-sustaining)?: log the first test"))
    sustaining = car_test(SUSTAINING)
    for phase in sustaining["phases"].values():
        phase["reess_energy_wh"] = phase.pop("reess_charge_ah")
    tester.send({"reference": "CS1", "tested_on": TODAY, "readings": sustaining}, "Log the test")
    tester.sees("Testing is complete")

    for test in ("CD1", "CS1"):
        people.verifier.follow("Waiting for you", f"Verify test {test}").press("Verify")
        tester.follow("Waiting for you", f"Ask for a waiver for test {test}")
        tester.send({"reason": "On paper."}, "Send the request")
        if test == "CD1":
            tester.sees("Testing is complete", "Confirmation cycle: break-off")
        officer.follow("Waiting for you", re.compile("Waiver"), "Accept").press("Accept")
    tester.follow("Waiting for you", "Submit the test report").send({"number": "TR-1"}, "Submit the test report")
    officer.follow("Waiting for you", "Review the file and decide", "Grant").press("Grant the approval")
    text = " ".join(pages_of(officer.download("Communication E98*154R04/00/1A*0001*00")))

    length = sum(DISTANCES.values())
    sustained = 1.0182 * sum(km * co2 for km, co2 in zip(DISTANCES.values(), SUSTAINING, strict=True)) / length
    eaer = 2 * length * (sustained - 35) / sustained
    for printed in ("Chargeable hybrid (OVC-HEV)", "Final 33 ", "Final 36 ", "Final 47 "):
        assert printed in text
    ranges = text.partition("2.5.3.7.2.")[2].partition("2.5.3.7.3.")[0]
    assert re.search(r"Final([ \d]+)", ranges)[1].split()[-1] == str(round(eaer))
