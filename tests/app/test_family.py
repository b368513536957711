"""Worksheets, gears, vehicle M, and the values of vehicles built."""

import csv
import io
import json

import openpyxl
import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from approvals import typed
from approvals.demo import coasting
from approvals.demo.script import Script
from approvals.demo.vehicles import FOR_PRODUCTION, PETROL, high, low, middle, production_list
from approvals.documents.verifying import mismatches, verify
from approvals.fields import describe, merged
from approvals.regulations import REGULATIONS
from approvals.services.applying import drafts, requests, worksheets
from approvals.services.dossiers import dossier_of
from approvals.services.finding import moves
from approvals.services.granted import individual
from approvals.services.issuing import decisions
from calc.registry import PROCEDURES
from tests.app.conftest import api_of, blocked, entered, pdf_of, refused, text_of, trusted
from typeapproval.cli import main

SHEET = merged(PETROL, FOR_PRODUCTION)
CAR = coasting.Car((120, 0.6, 0.032), 1552, 1395, 212)
L_TO_H = {"test_mass_kg": 1500, "rolling_resistance_kg_t": 7.1, "delta_cd_af_m2": 0.02}


def obstacles(script):
    return " ".join(decisions.obstacles(script.application))


def test_a_road_load_from_torques_does_not_set_the_dynamometer(world):
    script = Script.draft(world, PETROL, {"H": high()})
    script.worksheet("torque-meter", "H", coasting.torque_meter(CAR, 0.31))
    script.worksheet("dynamometer", "H", coasting.dynamometer(CAR, "iterative", (30, 0.2, 0), [(90, 0.4, 0.032)]))
    assert "must be set by that method too" in obstacles(script.submit())
    script.worksheet("coast-down", "H", coasting.coast_down(CAR))
    assert "must be set by that method too" not in obstacles(script)


def test_a_coast_down_gives_the_road_load_and_must_agree_with_the_sheet(world):
    script = Script.draft(world, PETROL, {"H": high()})
    script.worksheet("torque-meter", "H", coasting.torque_meter(CAR, 0.31))
    worksheets.worksheet_adopt(script.maker, script.worksheet("coast-down", "H", coasting.coast_down(CAR)))
    load = script.application.vehicles.get().data["road_load"]
    assert [load[name] for name in ("f0", "f1", "f2")] == pytest.approx(CAR.road_load, rel=0.05)
    assert (script.application.worksheets.count(), "coast-down" in obstacles(script.submit())) == (1, False)
    other = script.worksheet("coast-down", "H", coasting.coast_down(coasting.Car((140, 0.6, 0.032), 1552, 1395, 212)))
    assert "where the data sheet has" in obstacles(script)
    assert "submitted" in blocked(worksheets.worksheet_adopt, script.maker, other)
    script.worksheet("coast-down", "H", coasting.coast_down(CAR, scatter=0.2))
    assert "Precision at 20 km/h" in obstacles(script)
    assert list(refused(script.worksheet, "coast-down", "L", {})) == ["role"]
    assert "data.runs" in refused(script.worksheet, "coast-down", "H", {})


def test_every_table_can_be_edited_as_it_is_shown():
    inputs = {
        "wltp/coast-down": coasting.coast_down(CAR),
        "wltp/torque-meter": coasting.torque_meter(CAR, 0.31),
        "wltp/dynamometer-setting": coasting.dynamometer(CAR, "iterative", (30, 0.2, 0), [(90, 0.4, 0.032)]),
    }
    pairs = [(PROCEDURES[name].input_model, data) for name, data in inputs.items()]
    for model, data in [*pairs, (REGULATIONS["wltp"].sheet_model, SHEET)]:
        tree, whole = describe(model), model.model_validate(data).as_json()
        for leaf, _ in tree.leaves():
            if leaf.kind == "list":
                shown = {leaf.name: typed.pasted(leaf, leaf.value(whole) or [])}
                assert (leaf.value(typed.read(tree, shown)) or []) == (leaf.value(whole) or []), leaf.name


def test_a_faulty_row_is_named_and_the_paste_is_kept(world, client):
    script = Script.draft(world, PETROL, {"H": high()})
    client.force_login(script.maker)
    url = reverse("worksheet-create", args=[script.pk, "coast-down"]) + "?role=H"
    assert "Test mass" not in client.get(url).text
    page = client.post(
        url, {"data.runs": "Reference speed;Time in direction a;Time in direction b\n20;30,1;29,9\n30;x;25"}
    )
    assert (page.status_code, "line 3" in page.text.lower(), "20;30,1;29,9" in page.text) == (400, True, True)


def test_the_schedule_is_that_of_the_vehicles_own_cycle(world):
    script = Script.draft(world, SHEET, {"H": merged(high(), {"vehicle": {"capped_speed_kmh": 110}})})
    api, url = api_of(script.maker), f"/api/v1/vehicles/{script.application.vehicles.get().pk}/"
    rows = list(csv.DictReader(io.StringIO(api.get(f"{url}schedule/").content.decode("utf-8-sig"))))
    assert (len(rows) > 1801, max(float(row["Target speed [km/h]"]) for row in rows)) == (True, 110)
    moving = [
        (int(row["Gear"]), float(row["Target speed [km/h]"])) for row in rows if float(row["Target speed [km/h]"]) >= 1
    ]
    assert sum(gear * speed for gear, speed in moving) == pytest.approx(api.get(f"{url}gears/").json()["checksum"])
    assert (
        openpyxl.load_workbook(io.BytesIO(api.get(f"{url}schedule/?kind=xlsx").content)).active.max_row == len(rows) + 1
    )
    short = merged(SHEET, {"gearshift": {"full_load": SHEET["gearshift"]["full_load"][:-4]}})
    drafts.sheet_update(script.maker, script.application.family, {"data": short})
    assert "Gear selection: Full-load curve" in blocked(script.submit)


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
@pytest.mark.parametrize(("declared", "split"), [(135.5, False), (140, True)])
def test_vehicle_m_widens_the_range_and_may_split_the_family(world, declared, split):
    script = Script.draft(world, SHEET, {"H": high(153), "L": low(119), "M": middle(declared)}).items().submit()
    script.worksheet(
        "dynamometer", "H", coasting.dynamometer(CAR, "iterative", (30, 0.2, 0), [(98.4, 0.412, 0.03215)] * 2)
    )
    document = script.run("H", 0.98).run("L", 0.98).run("M", 0.98).report().grant().document
    assert ("split at vehicle M" in text_of(document), "2.5.1.3.1." in text_of(document)) == (split, True)
    report = script.application.reports.get().document
    assert all(
        words in text_of(report)
        for words in ("CO₂ against cycle energy", "Gear selection", "Setting of the dynamometer")
    )
    verified = [verify(pdf_of(each), trusted()) for each in (document, report)]
    assert ([each.faults for each in verified], mismatches(*verified)) == ([[], []], [])
    like_m = {"test_mass_kg": 1480, "rolling_resistance_kg_t": 7.3, "delta_cd_af_m2": 0.02}
    result = individual.approval_calculate_vehicle(script.maker, script.approval, like_m).result["vehicles"][0]
    assert result.get("sub_family") == ("L to M" if split else None)


@pytest.mark.slow
def test_a_default_road_load_has_no_upper_end_and_needs_the_dimensions(world):
    script = Script.draft(world, PETROL, {"H": high(190), "L": low(140)}).items()
    sizes = {"vehicle_h": {"width_m": 1.9, "height_m": 1.9}, "vehicle_l": {"width_m": 1.8, "height_m": 1.5}}
    worksheets.worksheet_adopt(
        script.maker, script.worksheet("calculated-road-load", None, {"method": "default", **sizes})
    )
    # Annex 4, 5.2.2: 0.140 × 1552, and 2.8e-6 × 1552 + 0.0170 × 1.9 × 1.9.
    assert script.application.vehicles.get(role="H").data["road_load"] == {"f0": 217.3, "f1": 0, "f2": 0.06572}
    assert "Default road load" in text_of(script.submit().run("H", 0.98).run("L", 0.98).report().grant().document)
    like_h = individual.approval_calculate_vehicle(
        script.maker, script.approval, {"test_mass_kg": 1552, **sizes["vehicle_h"]}
    )
    assert like_h.result["vehicles"][0]["co2_g_km"]["combined"] == 190


def test_a_candidate_that_does_not_belong_is_told_why_and_stops_nothing(car, client):
    asked = {"family": "interpolation", "reference": {}, "candidate": {"capacity_cm3": 1998}}
    client.force_login(car.officer)
    page = client.get(reverse("worksheet", args=[car.worksheet("membership", None, asked).pk])).text
    assert all(words in page for words in ("does not belong", "1498", "1998"))
    assert "belong" not in obstacles(car)


def test_individual_values_follow_the_approval_in_force_and_the_consent(world, client):
    script = entered(world, {"H": high(), "L": low()})
    assert "A revision can add" in blocked(individual.approval_calculate_vehicle, script.maker, script.approval, L_TO_H)
    revised = script.extension("For production.", {}, {"interpolation": FOR_PRODUCTION["interpolation"]}).submit()
    revised.revise()

    def values(**vehicle):
        answer = api_of(script.maker).post(
            f"/api/v1/approvals/{script.approval.pk}/calculate-vehicle/", vehicle, "application/json"
        )
        return answer.json()["result"]["vehicles"][0] if answer.status_code == 200 else answer.json()["problems"]

    like_l = {"test_mass_kg": 1421, "rolling_resistance_kg_t": 6.6, "delta_cd_af_m2": 0}
    assert values(**like_l)["co2_g_km"] == {"low": 163, "medium": 125, "high": 111, "extra_high": 131, "combined": 128}
    assert [each["field"] for each in values(test_mass_kg=1500, delta_cd_af_m2=0)] == ["rolling_resistance_kg_t"]
    beyond = {"test_mass_kg": 1590, "rolling_resistance_kg_t": 8.1, "delta_cd_af_m2": 0.06}
    assert "co2_g_km" not in values(**beyond)
    request = requests.application_ask_option(
        script.maker, revised.application, {"option": "extrapolation_approved", "reason": "So."}
    )
    assert [move.pk for _, waiting in moves.work_of(script.officer) for move in waiting] == [request.pk]
    script.accept(request)
    assert values(**beyond)["extrapolated"]
    later = revised.extension("Seats.", {}, {"body": {"seats": 4}}).submit()
    assert "Approved: Extrapolation" in text_of(later.grant().document)
    assert "extrapolation_approved" in dossier_of(later.application).options


def test_a_production_list_is_answered_as_the_command_answers_it(world, tmp_path):
    script = entered(world, {"H": high(), "L": low()}, sheet=SHEET)
    api, content = api_of(script.maker), production_list(200)

    def sent(data):
        return api.post(
            "/api/v1/production-lists/", {"approval": script.approval.pk, "file": ContentFile(data, name="a.csv")}
        ).json()

    listed = sent(content)
    assert (listed["status"], listed["counts"]["faulty"], listed["counts"]["answered"] > 150) == ("done", 1, True)
    answer = b"".join(api.get(f"/api/v1/production-lists/{listed['id']}/download/").streaming_content)
    (tmp_path / "f.json").write_text(json.dumps(api.get(f"/api/v1/approvals/{script.approval.pk}/family/").json()))
    (tmp_path / "in.csv").write_bytes(content)
    main(["individual", str(tmp_path / "f.json"), str(tmp_path / "in.csv"), "-o", str(tmp_path / "out.csv")])
    assert answer == (tmp_path / "out.csv").read_bytes()
    failed = sent(b"id,colour\n1,red\n")
    assert (failed["status"], "mass" in failed["error"].lower()) == ("failed", True)
    assert api_of(script.officer).get("/api/v1/production-lists/").json()["results"] == []
