"""What all conformity checks share, shown on the production of a WLTP family."""

import io
import json
import re
import zipfile

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.base import ContentFile
from django.db import IntegrityError
from django.http import Http404
from django.urls import reverse

from approvals.demo import cases_conformity
from approvals.demo.cases_conformity import INTERPOLATED, as_built
from approvals.demo.fuels import Fuelled, preset
from approvals.demo.sampling import CheckScript, vin
from approvals.demo.vehicles import PETROL, high, low
from approvals.documents import verifying
from approvals.fields import merged
from approvals.models import Calculation, CheckEntry, ConformityCheck
from approvals.services.conformity import check_decisions, check_files, check_records, checks
from approvals.services.granted import individual
from approvals.services.operating import integrity
from tests.app.conftest import api_of, blocked, entered, pdf_of, refused, text_of, trusted
from tests.browser.person import flat

WHY = {"reason": "The bag leaked."}


def opened(world, tester="laboratory2", vehicles=None, sheet=PETROL):
    approval = entered(world, vehicles or {"H": high()}, sheet=sheet).approval
    return CheckScript.open(world, approval, "production", tester, vehicles_per_year=9000)


def logged(script, *values):
    for co2 in values:
        script.log(co2_g_km=co2, odometer_km=20)
    return script


def waiting_for(user):
    return [move.text for _, moves in check_files.work_of(user) for move in moves]


@pytest.mark.slow
def test_each_vehicle_is_judged_against_its_own_co2_after_the_approved_factors(world, client):
    script = opened(world, vehicles={"H": high(), "L": low()}, sheet=merged(PETROL, INTERPOLATED)).select(3)
    outside = script.entry(co2_g_km=130, odometer_km=20, vehicle=as_built(2400))
    assert list(refused(checks.check_log, script.tester, script.check, outside)) == ["readings.vehicle"]
    for mass, co2 in ((1440, 125.0), (1505, 128.0), (1470, 126.0)):
        script.log(co2_g_km=co2, nox_mg_km=20, odometer_km=20, vehicle=as_built(mass))
    own = individual.approval_calculate_vehicle(script.maker, script.check.approval, as_built(1440))
    assert [Calculation.visible_to(x).contains(own) for x in (script.maker, script.officer)] == [True, False]
    values, declared = script.file.result["vehicles"][0]["values"], own.result["vehicles"][0]["co2_g_km"]["combined"]
    assert 129 < declared < 142
    assert values["co2_g_km"]["value"] == pytest.approx(125 * PETROL["ambient"]["atct_factor"] / declared)
    assert values["nox_mg_km"]["value"] == 32  # The assigned factor is 1.6.
    assert list(refused(check_decisions.check_decide, script.officer, script.check, {"finding": "closed"})) == [
        "finding"
    ]

    record = script.decide("conforms").file.decision.document
    found = verifying.verify(pdf_of(record), trusted())
    assert (found.faults, len(found.values), len(found.computed)) == ([], 7, 5)
    assert "Finding Conforms" in text_of(record)
    assert not list(integrity.faults({}))
    forged = verifying.Verified("", computed=found.computed)
    found.computed["sample"].input["vehicles"][1]["declared"]["co2_g_km"] += 1
    law = script.check.approval.law
    verifying._judge_check(forged, law, found.proof.model_copy(update={"decision": "does not conform"}))
    assert forged.faults == [
        "Vehicle 2 is judged against another CO₂ value than its own.",
        "The record's finding does not follow from its sample.",
    ]

    client.force_login(script.tester)
    page = client.get(reverse("conformity-check", args=[script.pk])).text
    steps = set(re.findall(r'class="figure" href="([^"]+)"', page))
    assert (page.count("<figure"), len(steps) > 40) == (7, True)
    assert {client.get(url).status_code for url in steps} == {200}


def test_vehicles_come_in_the_order_of_selection_and_entries_only_add_up(world, client):
    script = opened(world, "carmaker")
    assert waiting_for(script.officer) == ["Select vehicles at random"]
    assert "select a vehicle first" in blocked(checks.check_log, script.maker, script.check)
    assert "vins" in refused(checks.check_select, script.officer, script.check, {"vins": f"{vin(1)}\n{vin(1).lower()}"})
    entry = script.select(4).entry(co2_g_km=135, odometer_km=20)
    assert script.maker.notifications.last().text == waiting_for(script.maker)[0]
    with pytest.raises(PermissionDenied):
        checks.check_log(script.officer, script.check, entry)
    for change, field in (
        ({"vin": vin(102)}, "vin"),
        ({"readings": {"nox_mg_km": None}}, "readings.nox_mg_km"),
        ({"tested_on": "2199-01-01"}, "tested_on"),
    ):
        assert list(refused(checks.check_log, script.maker, script.check, merged(entry, change))) == [field]
    for _ in range(2):
        checks.check_log(script.maker, script.check, entry)
    assert logged(script, 153, 135.5).file.outcome == "another_vehicle"
    assert len(script.file.sample) == 3

    mended = merged(script.file.sample[1].result.data, {"readings": {"co2_g_km": 135.3}, **WHY})
    client.force_login(script.maker)
    url = f"{reverse('conformity-correct', args=[script.pk])}?vin={vin(102)}"
    assert 'value="153"' in client.get(url).text
    assert "Results corrected" in client.post(url, flat(mended), follow=True).text
    assert (script.file.outcome, waiting_for(script.officer)) == ("pass", ["Decide on the check"])
    assert script.officer.notifications.filter(text="Results corrected").exists()
    assert "no further vehicle" in blocked(checks.check_log, script.maker, script.check)
    checks.check_exclude(script.officer, script.check, {"vin": vin(102), **WHY})
    assert (script.file.outcome, len(script.file.sample)) == ("another_vehicle", 2)
    assert script.check.entries.get(position=3).data["readings"]["co2_g_km"] == 153
    for rows in (CheckEntry.objects.all(), ConformityCheck.objects.all()):
        with pytest.raises(IntegrityError):
            rows.update(schema_version=2)
    script.check.approval.authority.memberships.create(user=script.maker, role="decide")
    assert "a colleague must decide" in blocked(check_decisions.check_decide, script.maker, script.check)


def test_a_failure_leads_to_withdrawal_and_only_the_parties_see_the_check(world, client):
    script = opened(world).select(3)
    sheet = {"file": ContentFile(b"Bags", name="bags.txt")}
    checks.check_log(script.tester, script.check, script.entry(co2_g_km=150, odometer_km=20) | sheet)
    assert "only a failed check" in blocked(check_decisions.check_withdraw, script.officer, script.check)
    officer, url = api_of(script.officer), f"/api/v1/conformity-checks/{script.pk}/"
    assert logged(script, 151, 150.5).file.outcome == "fail"
    assert officer.post(f"{url}decide/", {"finding": "conforms"}, "application/json").status_code == 400
    answer = officer.post(f"{url}decide/", {"finding": "does_not_conform"}, "application/json").json()
    assert answer["standing"]["calculations"][0]["result"]["outcome"] == "fail"
    assert [(x["conformity_check"], x["application"]) for x in officer.get("/api/v1/work/").json()] == [
        (str(script.pk), None)
    ]
    assert officer.post(f"{url}withdraw-approval/", {}, "application/json").status_code == 200
    approval = script.check.approval
    assert (approval.status, waiting_for(script.officer)) == ("withdrawn", [])
    assert f"Production does not conform: {script.check.reference}" in approval.communications.last().reason
    assert "No check" in blocked(checks.check_open, script.officer, approval)

    def seen(user):
        client.force_login(user)
        api, archive = api_of(user), client.get(reverse("approval-archive", args=[approval.pk]))
        texts = [api.get(f"/api/v1/{name}/").text for name in ("conformity-checks", "documents", "events")]
        texts += [client.get(reverse(name, args=[approval.pk])).text for name in ("approval",)]
        texts.append(client.get(reverse("application", args=[script.check.application_id])).text)
        files = zipfile.ZipFile(io.BytesIO(b"".join(archive.streaming_content)))
        texts += [files.read(name).decode() for name in files.namelist() if name.endswith(("json", "csv"))]
        return [word for word in (str(script.pk), vin(101), "Record of check") if word in json.dumps(texts)]

    assert len(seen(script.maker)) == 3
    # The first is the technical service that tested for the approval.
    for stranger in (world.users["laboratory"], world.users["authority2"]):
        assert seen(stranger) == []
        with pytest.raises(Http404):
            checks.check_log(stranger, script.check)


def test_a_check_opens_only_with_a_designated_tester_and_values_for_each_vehicle(world):
    script = entered(world, {"H": high(), "L": low()})
    data = {"kind": "production", "tester": script.approval.manufacturer_id, "terms": {"vehicles_per_year": 10}}
    assert "Individual vehicles" in refused(checks.check_open, script.officer, script.approval, data)[""]
    for change in ({"tester": world.organisations["bikemaker"].pk}, {"kind": "obd"}):
        assert list(refused(checks.check_open, script.officer, script.approval, data | change)) == list(change)


def test_a_check_of_level_2_says_that_it_covers_four_phases_alone(world):
    one = opened(world)
    script = Fuelled.of(
        world, "L2", "Both", {}, {"co2_g_km": 142.5, "fe_km_l": 16.4}, preset(world, "wltp-both-levels")
    )
    script.items().submit().drive("H", 137.5).report().grant()
    data = {"kind": "production", "tester": script.approval.manufacturer_id, "terms": {"vehicles_per_year": 120_000}}
    assert list(refused(checks.check_open, script.officer, script.approval, data)) == ["terms.vehicles_per_month"]
    volume = {"vehicles_per_year": 120_000, "vehicles_per_month": 10_000}
    both = CheckScript.open(world, script.approval, "production", "laboratory2", **volume)
    frequency = both.file.supporting["the frequency"].result
    assert (frequency["verifications_per_year"], frequency["longest_interval_months"]) == (24, 1)
    for each, said in ((both, True), (one, False)):
        (file,) = check_files.files_of(ConformityCheck.objects.filter(pk=each.check.pk))
        blocks = check_records.term_blocks(file)
        assert any("four phases alone" in getattr(block, "text", "") for block in blocks) == said


@pytest.mark.parametrize(("approved", "built", "outcome"), [(142.5, 144.2, "fail"), (142.49, 143.72, "pass")])
def test_without_interpolation_the_reference_is_that_of_step_7(world, approved, built, outcome):
    sheet = merged(PETROL, {"ambient": {"atct_factor": 1}})
    script = logged(opened(world, vehicles={"H": high(approved)}, sheet=sheet).select(3), built, built, built)
    assert script.file.result["vehicles"][0]["values"]["co2_g_km"]["value"] == pytest.approx(built / approved)
    assert script.file.result["outcome"] == outcome
    record = script.decide("conforms" if outcome == "pass" else "does_not_conform").file.decision.document
    assert verifying.verify(pdf_of(record), trusted()).faults == []
    assert str(approved) in text_of(record)


def test_a_check_that_was_opened_without_its_reference_takes_that_of_vehicle_h(world):
    script = opened(world).select(1)
    terms = {name: value for name, value in script.check.approved.items() if name != "reference"}
    kind = type(script.check.terms)(script.check.chosen, terms)
    assert kind.input([])["reference"] == {"co2_g_km": 142.5}


@pytest.mark.parametrize(("masses", "outcome"), [((1500, 1600, 1735), "fail"), ((1736, 1800, 1900), "pass")])
def test_a_van_in_production_has_the_limits_of_its_own_mass(world, masses, outcome):
    van = merged(high(), {"vehicle": {"mass_in_running_order_kg": 1900, "test_mass_kg": 2200, "max_mass_kg": 2900}})
    script = opened(world, vehicles={"H": van}, sheet=merged(PETROL, {"classification": {"category": "N1"}})).select(3)
    readings = {"co2_g_km": 135, "odometer_km": 20, "nox_mg_km": 51.5}  # With deterioration it is 82.4.
    unweighed = refused(checks.check_log, script.tester, script.check, script.entry(**readings))
    assert list(unweighed) == ["readings.mass_in_running_order_kg"]
    for mass in masses:
        script.log(**readings, mass_in_running_order_kg=mass)
    (nox,) = (each for each in script.file.result["quantities"] if each["quantity"] == "nox_mg_km")
    assert nox["points"][2]["fail_line"]["value"] == pytest.approx({"fail": 78.75, "pass": 86.1}[outcome])
    assert script.file.result["outcome"] == outcome
    record = script.decide("conforms" if outcome == "pass" else "does_not_conform").file.decision.document
    assert "Limits by mass in running order" in text_of(record)
    mixed = script.check.terms.input([{**readings, "mass_in_running_order_kg": mass} for mass in (1280, 1281)])
    assert (mixed["limits"]["nox_mg_km"], mixed["vehicles"][1]["limits"]["nox_mg_km"]) == (60, 75)


def test_the_demo_has_a_check_under_way(world):
    cases_conformity.production_under_way(world)
    assert waiting_for(world.users["carmaker"]) == ["Test and log the next selected vehicle (No. 5)"]
