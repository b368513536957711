"""A hybrid that is not chargeable, over three phases, through the forms alone."""

import re

from approvals.demo import fuels, vehicles
from approvals.fields import merged
from tests.browser.person import pages_of
from tests.browser.test_main_job import car_test, log, prepare_authority, report_and_grant, submit


def test_a_hybrid_over_three_phases(people):
    maker, tester = people.maker, people.tester
    prepare_authority(people.officer, "wltp-three-phases", "wltp")
    maker.follow("New application").send({"regulation": "wltp", "data.general.make": "Šárka"}, "Start the draft")
    maker.send({"data.powertrain": "novc_hev"}, "Save")
    sheet = merged(vehicles.PETROL, {**fuels.HYBRID, "ambient": None})
    maker.follow("Edit", within="Interpolation family: data").send({"data": sheet}, "Save")
    vehicle = {**vehicles.high(), "declared": {"fe_km_l": 20}}
    maker.follow("Edit", within="Vehicle H: data").send({"data": vehicle}, "Save")
    items = ("Type 4", "Type 5", "On-board diagnostics", "Fuel consumption monitor")
    submit(maker, {item: {"basis": "declaration", "statement": "Complies."} for item in items})

    rows = [f"{x['test']}\tcombined\t15\t{x['reess_energy_wh']}\t{x['co2_g_km']}" for x in fuels.SERIES["rows"]]
    table = "\n".join(["test\tphase\tdistance_km\treess_energy_wh\tco2_g_km", *rows])
    maker.follow(re.compile("from its series of tests")).send({"data.rows": table}, "Calculate and save")
    maker.sees("four significant figures")

    energy = {name: {"reess_charge_ah": None, "reess_energy_wh": -60} for name in ("low", "medium", "high")}
    test = merged(car_test((120, 100, 98, 0)), {"phases": {**energy, "extra_high": None}})
    log(tester, "Vehicle H: log the first test", "H1", test).sees("Testing is complete", "20.000", "km/l")
    report_and_grant(people, "TR-1", "Grant the approval", "H1")
    pdf = people.officer.download("Communication E98*154R04/00/1B*0001*00")
    assert "154 R – 040001 – 1B" in " ".join(pages_of(pdf))
