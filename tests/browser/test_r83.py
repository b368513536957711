"""An application under R83, from its data sheet to the communication's PDF."""

import re

from approvals.demo import nedc_vehicles as data
from approvals.fields import merged
from calc.r83.obd_design import Design
from tests.browser.person import pages_of
from tests.browser.test_main_job import log, prepare_authority, report_and_grant, submit


def type_a_table(maker):
    """Pasted text falls into its cells, Enter goes down a row, and the link to an error shows the text again."""
    headings = "Volume;Precious metal;Ratio of the precious metals;Inlet temperature at 120 km/h"
    maker.fill({"data.devices.rows": f"{headings}\n1,2;3;1;600"}).press("Type it as a table")
    assert maker.page.get_by_label("Precious metal 1", exact=True).input_value() == "3"
    maker.page.keyboard.press("Enter")
    for cell in ("x", "2", "1", "550"):
        maker.page.keyboard.type(cell)
        maker.page.keyboard.press("Tab")
    maker.press("Save and go on").press("Type it as a table").follow(re.compile("Line 3"))
    text = maker.page.locator('[name="data.devices.rows"]')
    assert (text.is_visible(), text.input_value().splitlines()[1:]) == (True, ["1,2;3;1;600", "x;2;1;550"])
    maker.send({"data.devices.rows": text.input_value().replace("x;", "0,8;")}, "Save and go on")


def test_a_car_on_hydrogen_from_application_to_pdf(people):
    """Of all vehicles in Table A, it needs the fewest tests."""
    maker, tester, officer = people.maker, people.tester, people.officer
    prepare_authority(officer, "r83-07", "r83")
    maker.follow("New application").send({"regulation": "r83", "data.general.make": "Šárka"}, "Start the draft")
    sheet = merged(data.PETROL, {"propulsion": {"liquid_fuel": None, "gas": "hydrogen", "purge_control": False}})
    for name in ("general", "propulsion", "engine", "ageing"):
        maker.send({"data": {name: sheet[name]}}, "Save and go on")
    type_a_table(maker.follow("Converters and filters"))
    maker.follow("Certificate of in-use performance").send({"data.certificate": sheet["certificate"]}, "Save and go on")
    maker.follow("Annex 1: fuel feed").sees("Electronic engine management control unit for hydrogen")
    assert "LPG" not in maker.page.locator("main").inner_text()
    maker.follow("Applications", re.compile("Šárka EP"))
    maker.follow("Edit", within="Test vehicle: data").send({"data": data.car()}, "Save").sees("1360 kg")
    items = ("Access to OBD", "misfires", "Description of the OBD", "malfunction indicator", "Plan for the")
    items += ("Protection of", "OBD family", "defeat device", "roadworthiness", "Engine power")
    submit(maker, {item: {"basis": "declaration", "statement": "Complies."} for item in items})

    parts = {"urban": {"distance_km": 4.06, "nox_mg_km": 30}, "extra_urban": {"distance_km": 6.95, "nox_mg_km": 10}}
    log(tester, re.compile("Type I, .* log the first test"), "H1", {"parts": parts}).sees("Testing is complete")
    shown = {"mi_activated": True, "code_stored": True, "preconditioning_cycles": 2, "cycles_to_mi": 3}
    shown |= {"co_mg_km": 10, "nmhc_mg_km": 5, "nox_mg_km": 95}
    tester.follow("Waiting for you", re.compile("On-board diagnostics: log the"))
    asked = tester.page.content()
    design = {name: x for name, x in data.in_order(Design).items() if f'"readings.design.{name}"' in asked}
    assert ("positive_monitors" in design, "compression_monitors" in design) == (True, False)
    for n, failure in enumerate(("catalyst", "misfire", "oxygen_sensor")):
        readings = {"failure": failure, **shown, **({} if n else {"design": design})}
        log(tester, re.compile("On-board diagnostics: log the"), f"D{n}", readings)
    tester.sees("Testing is complete")
    report_and_grant(people, "TR-83", "Grant the approval", "H1", "D0", "D1", "D2")
    text = " ".join(pages_of(officer.download("Communication E98*83R07/00*0001*00")))
    # (30 × 4.06 + 10 × 6.95) / 11.01 = 17.375 mg/km, × 1.6.
    for printed in ("83 R – 070001 – ZD", "Final mean value with Ki and DF 27.8", "Appendix 2"):
        assert printed in text
