"""A manufacturer's way from the full-load curve to the values of its production."""

import re

from approvals.demo import coasting
from approvals.demo.vehicles import FOR_PRODUCTION, PETROL, granted_earlier, high, low, production_list


def test_road_load_gears_and_a_production_list(people, tmp_path):
    maker, officer = people.maker, people.officer
    officer.follow("Organisations", "Approval Office", "Add a rule set").send(
        {"preset": "wltp-four-phases"}, "Add a rule set"
    )
    sheet = {**PETROL, "interpolation": FOR_PRODUCTION["interpolation"]}
    copied = granted_earlier("E98*154R04/00/1A*0007", sheet, {"H": high(), "L": low()})
    parties = {"manufacturer": re.compile("Motors"), "technical_service": re.compile("Test Lab")}
    officer.follow("Enter an earlier approval").send({**copied, **parties}, "Enter an earlier approval")

    maker.follow("Approvals", "E98*154R04/00/1A*0007", "Calculate one vehicle")
    masses = {
        "category": "M",
        "mass_in_running_order_kg": 1340,
        "options_kg": 40,
        "heaviest_options_kg": 90,
        "max_laden_mass_kg": 1940,
    }
    tyres = {"category": "C1", "front_class": "B", "rear_class": "B"}
    maker.send({"id": "V1", "masses": masses, "tyres": tyres, "delta_cd_af_m2": "0,02"}, "Calculate one vehicle")
    maker.follow(re.compile(r"^1477\.8")).sees("mro + moptions + 25 + 0.15 × load").press("Close")
    (tmp_path / "list.csv").write_bytes(production_list(50))
    maker.follow("E98*154R04/00/1A*0007", "Send a production list").page.set_input_files(
        "[name=file]", tmp_path / "list.csv"
    )
    assert len(maker.press("Send a production list").download("Download the values").splitlines()) == 53

    maker.follow("Applications", "Šárka NX").sees("CO₂ against cycle energy").follow("Copy to a new draft").press(
        "Copy to a new draft"
    )
    curve = "\n".join(
        f"{x['speed_rpm']}\t{str(x['power_kw']).replace('.', ',')}" for x in FOR_PRODUCTION["gearshift"]["full_load"]
    )
    gearshift = {"idle_speed_rpm": 750, "full_load": f"Engine speed (rpm)\tPower (kW)\n{curve}"}
    maker.follow("Edit", within="Interpolation family: data").send({"data": {"gearshift": gearshift}}, "Save")
    measured = coasting.coast_down(coasting.Car((120, 0.6, 0.032), 1552, 1395, 212))
    times = "\n".join(f"{run['speed_kmh']};{run['time_a_s']};{run['time_b_s']}" for run in measured["runs"])
    (tmp_path / "times.csv").write_text(f"speed_kmh;time_a_s;time_b_s\n{times}")
    maker.follow("Road load by coast-down", within="Enter for Vehicle H").page.set_input_files(
        '[name="data.runs.file"]', tmp_path / "times.csv"
    )
    maker.send(
        {"data": {name: measured[name] for name in ("mass_before_kg", "mass_after_kg", "weather")}},
        "Calculate and save",
    )
    maker.follow("Take the values into the data sheet").press("Take the values into the data sheet").sees("120.5 N")
    maker.follow("Driver's schedule", within="Vehicle H: data").sees("Extra High")
    assert b"Gear,Clutch" in maker.download("Download as CSV")
