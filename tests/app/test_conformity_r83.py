"""The checks of R83 and R101."""

import re
from datetime import timedelta

import numpy as np
import pytest
from django.urls import reverse
from django.utils import timezone

from approvals.demo import cases_conformity, nedc_vehicles
from approvals.demo.sampling import INFORMATION, CheckScript, in_service
from approvals.documents.verifying import verify
from approvals.fields import merged
from approvals.models import ConformityCheck
from approvals.regulations import REGULATIONS
from approvals.regulations.dossier import Dossier
from approvals.regulations.r101 import from_r83
from approvals.services.conformity import check_decisions, check_logs, check_records, checks
from calc.conformity.selection import MonitorSelection
from tests.app.conftest import api_of, blocked, pdf_of, refused, text_of, trusted
from tests.app.test_conformity import waiting_for
from tests.browser.person import flat

WHY = {"reason": "So."}
TYPE = {
    "name": "EK",
    "process": "four_stroke",
    "cylinders": 4,
    "block": "in_line",
    "fuelling": "Port injection",
    "cooling": "water",
    "pressure_charged": False,
    "fuel": "petrol",
    "catalyst": "Three-way",
    "particulate_trap": False,
    "egr": "none",
    "capacity_cm3": 1400,
}


@pytest.fixture
def approval(world):
    return cases_conformity.entered(world, "r83", cases_conformity.r83_petrol("E99*83R07/00*0001", "EK"))


def page(client, user, route, *arguments):
    client.force_login(user)
    response = client.get(reverse(f"conformity-{route}", args=arguments))
    assert response.status_code == 200
    return response.text


def recorded(script):
    record = script.file.decision.document
    assert verify(pdf_of(record), trusted()).faults == []
    return text_of(record)


def test_production_with_evolution_coefficients_passes(world, client):
    cases_conformity.production_passed(world)
    script = CheckScript(world, ConformityCheck.objects.get())
    result = script.file.result
    assert (result["outcome"], result["vehicles_used"]) == ("pass", 4)
    assert result["vehicles"][1]["values"]["nox_mg_km"]["value"] == pytest.approx(41.5 * 35.1 / 36.4 * 1.6)
    assert "Distance run in 2900 km" in recorded(script)
    assert page(client, script.maker, "check", script.pk).count("<figure") == 4

    again = CheckScript.open(world, script.check.approval, "production", "carmaker", evolution=True).select(2)
    assert list(refused(checks.check_log, again.maker, again.check, again.entry())) == ["readings.run_in"]
    assert "readings.run_in.distance_km" in page(client, again.maker, "log", again.pk)
    run_in = {"distance_km": 3001, "results": again.entry()["readings"]}
    too_far = refused(checks.check_log, again.maker, again.check, again.entry(run_in=run_in))
    assert list(too_far) == ["readings.run_in.distance_km"]
    again.log(run_in=run_in | {"distance_km": 3000}).log()
    first = {"vin": again.file.sample[0].vin, **WHY}
    assert "must be corrected first" in refused(checks.check_exclude, again.officer, again.check, first)[""]


def test_a_diesel_takes_ki_and_measured_deterioration_from_its_approval(world):
    names = ("co_mg_km", "thc_mg_km", "nox_mg_km", "pm_mg_km")
    ki = {name: {"factor": factor} for name, factor in zip(names, (1.01, 1.02, 1.1, 1.2), strict=True)}
    sheet, vehicles = merged(nedc_vehicles.DIESEL, {"regeneration": {"ki": ki}}), {"T": nedc_vehicles.car()}
    final = {"co_mg_km": 200, "nox_mg_km": 40, "thc_nox_mg_km": 70, "pm_mg_km": 0.5, "pn_per_km": 1e11}
    values = {"type1": [{"fuel": "diesel_b7", **final}], "type5": {name: {"factor": 1.25} for name in final}}
    stated = {"basis": "declaration", "statement": "As before."}
    items = dict.fromkeys(REGULATIONS["r83"].items_for(Dossier(sheet, vehicles, {})), stated)
    items["cold_nox"] = stated | {"warm_up_s": 300}
    copied = cases_conformity.r83_petrol("E99*83R07/00*0002", "ED")
    approval = cases_conformity.entered(
        world, "r83", copied | {"family": sheet, "values": {"T": values}, "items": items}
    )
    assert "evaporative" not in checks.kinds_of(approval)
    for kind, terms, more, factor in (
        ("production", {}, {}, 1.25),
        ("in-service", {"registrations": 1}, {"selection": in_service(20_000)}, 1),
    ):
        script = CheckScript.open(world, approval, kind, "carmaker", **terms).select(1)
        judged = script.log(thc_mg_km=20, nox_mg_km=30, records={"fuel": "commercial"}, **more).file.result["vehicles"][
            0
        ]["values"]
        assert "Commercial fuel" in str(check_logs.logged_blocks(script.file, script.file.sample[0]))
        assert judged["thc_nox_mg_km"]["value"] == pytest.approx((20 * 1.02 + 30 * 1.1) * factor)
        assert check_records.term_blocks(script.file)


@pytest.mark.slow
def test_the_demo_fails_in_service_and_its_plan_is_carried_out(world, client):
    cases_conformity.failed_in_service(world)
    script = CheckScript(world, ConformityCheck.objects.get())
    text = recorded(script)
    for words in (
        "vehicles 3 and 5 are outlying emitters for the same cause",
        "The manufacturer is requested to file a plan",
        "Not admissible",
        "Examplia and Fictiva",
    ):
        assert words in text
    assert text.count("A record shows proper maintenance") == 1
    assert waiting_for(script.maker) == ["Carry out the remedial plan, and report on it"]
    today = timezone.localdate()
    before = {"report": "Done.", "implemented_on": today - timedelta(days=1)}
    assert list(refused(check_decisions.plan_report, script.maker, script.check, before)) == ["implemented_on"]
    check_decisions.plan_report(script.maker, script.check, before | {"implemented_on": today})
    assert waiting_for(script.maker) == []
    assert "record of repairs until" in page(client, script.tester, "check", script.pk)
    assert "only a failed check of production" in blocked(check_decisions.check_withdraw, script.officer, script.check)


def test_the_first_authority_of_the_demo_has_a_check_under_way(world):
    cases_conformity.in_service_under_way(world)
    assert waiting_for(world.users["authority"]) == ["Record the cause of an outlying result"]


def test_the_record_names_who_missed_a_criterion_and_keeps_a_correction(world, approval):
    script = CheckScript.open(world, approval, "in-service", "carmaker", registrations=10).select(2)
    script.log(selection=in_service(20_000) | {"maintained": False})
    entry = script.entry(selection=in_service(31_000), nox_mg_km=41.5)
    checks.check_log(script.tester, script.check, entry)
    checks.check_correct(script.tester, script.check, merged(entry, {"readings": {"nox_mg_km": 14.5}, **WHY}))
    text, (first, second) = recorded(script.decide("closed", **WHY)), script.file.vehicles
    for words in (f"No for {first}; yes for the others", f"{second} (corrected below)", "41.5 mg/km 14.5 mg/km"):
        assert words in text


def test_outliers_wait_for_their_causes_and_a_plan_can_be_sent_back(world, approval):
    script = CheckScript.open(world, approval, "in-service", "carmaker", registrations=100_001).select(3)
    maker, officer = script.maker, script.officer
    assert script.file.terms.samples(script.file.supporting) == 2
    assert list(refused(checks.check_log, maker, script.check, script.entry())) == ["readings.selection"]
    ahead = script.entry(selection=in_service(20_000) | {"examined_on": "2199-01-01"})
    assert list(refused(checks.check_log, maker, script.check, ahead)) == ["readings.selection.examined_on"]
    for nox in (100, 30, 110):
        script.log(selection=in_service(20_000), nox_mg_km=nox)
    assert waiting_for(officer) == ["Record the cause of an outlying result"]
    assert script.file.result["next_step"] == "Determine why vehicles 1 and 3 are outlying emitters."
    assert "“123” is no VIN" in str(refused(checks.check_select, officer, script.check, {"vins": "123"}))
    first, second = script.file.outliers()
    script.inform().explain(first, "Sensor").explain(second, "sensor")
    assert waiting_for(maker) == ["Say whether you agree with the cause that was found"]
    checks.check_answer(maker, script.check, {"vin": first, "agrees": True})
    checks.check_answer(maker, script.check, {"vin": second, "agrees": False})
    assert (script.file.outcome, waiting_for(officer)) == ("another_vehicle", ["Select further vehicles at random"])
    checks.check_answer(maker, script.explain(second, "Sensor").check, {"vin": second, "agrees": True})

    today = timezone.localdate()
    holiday = str(np.busday_offset(today, 5, roll="backward"))
    script.decide("does_not_conform", holidays=holiday)
    assert waiting_for(maker) == [f"File the remedial plan by {np.busday_offset(today, 61, roll='backward')}"]
    with pytest.raises(ValueError, match="repair_record: A recall needs this"):
        script.file_plan(repair_record=None)
    script.file_plan()
    due = np.busday_offset(today, 31, roll="backward")
    assert waiting_for(officer) == [f"Approve or reject the remedial plan by {due}"]
    assert list(refused(check_decisions.plan_decide, officer, script.check, {"approved": False})) == ["reason"]
    check_decisions.plan_decide(officer, script.check, {"approved": False, **WHY})
    assert "extended_to" in refused(check_decisions.plan_extend, officer, script.check, {"extended_to": today, **WHY})
    check_decisions.plan_extend(officer, script.check, {"extended_to": "2199-01-01", **WHY})
    assert maker.notifications.last().text == "File a revised remedial plan by 2199-01-01"


@pytest.mark.slow
def test_a_family_must_hold_and_conformity_needs_the_information(world, approval):
    data = {"kind": "in-service", "tester": approval.manufacturer_id, "terms": {"registrations": 10}}
    small = merged(data, {"terms": {"types": [TYPE, TYPE | {"name": "EJ", "capacity_cm3": 979}]}})
    assert "EJ: capacity" in refused(checks.check_open, world.users["authority2"], approval, small)[""]
    types = [TYPE, TYPE | {"name": "EJ", "capacity_cm3": 980}]
    script = CheckScript.open(world, approval, "in-service", "carmaker", registrations=10, types=types).select(3)
    for _ in range(3):
        script.log(selection=in_service(20_000))
    checks.check_ask(script.officer, script.inform().check, WHY)
    found = refused(check_decisions.check_decide, script.officer, script.check, {"finding": "conforms"})
    assert "still to be filed" in found["finding"]
    url = f"/api/v1/conformity-checks/{script.pk}/inform/"
    assert api_of(script.maker).post(url, flat({"information": INFORMATION})).status_code == 200
    assert "one in-service family" in recorded(script.decide("conforms"))


@pytest.mark.slow
def test_every_kind_opens_and_logs_through_its_forms(world, approval, client):
    officer, maker = world.users["authority2"], world.users["carmaker"]
    monitors = (
        "Monitor\tKind\nCatalyst\tCatalyst, oxygen sensor, EGR, VVT or any other\nPurge\tEvaporative purge control"
    )
    counters = [{"numerator": 90, "denominator": 200}, {"numerator": 40, "denominator": 100}]
    leakage = {"leakage_pressure_mm_h2o": 370, "leakage_drop_mm_h2o": 51}
    venting = {"venting_pressure_mm_h2o": 370, "venting_time_s": 60, "purge_flow_l_min": 2}
    read_out = {"selection": in_service(30_000, MonitorSelection), "counters": counters}
    for kind, terms, readings, count, said in (
        ("obd", {}, {"passed": True}, 1, "The sample passes"),
        ("evaporative", {"sample_size": 2}, leakage | venting, 1, "The sample fails"),
        ("production", {"type_3": True}, {"type_3_passed": False}, 1, "fails the Type III test"),
        ("in-use-performance", {"registrations": 4999, "monitors": monitors}, read_out, 6, "The lot fails for Purge"),
    ):
        assert "Who tests" in page(client, officer, "open", approval.pk, kind)
        opening = flat({"tester": approval.manufacturer_id, "terms": terms})
        assert client.post(reverse("conformity-open", args=[approval.pk, kind]), opening).status_code == 302
        script = CheckScript(world, ConformityCheck.objects.last()).select(count)
        fields = set(re.findall(r'name="(readings[^"]+)"', page(client, maker, "log", script.pk)))
        for _ in range(count):
            entry = flat(script.entry(**readings))
            assert {name for name in entry if name.startswith("readings")} <= fields
            assert client.post(reverse("conformity-log", args=[script.pk]), entry).status_code == 302
        assert said in page(client, officer, "check", script.pk)
    assert "Purge 40 100" in recorded(script.decide("does_not_conform"))


@pytest.mark.parametrize(("ki", "judged"), [({"factor": 1.05}, 120 * 1.05 * 0.95), ({"offset": 2}, 122 * 0.95)])
def test_r101_judges_co2_against_the_approved_value(world, client, ki, judged):
    sheet, vehicles = from_r83.sheets("", nedc_vehicles.PETROL, {"T": nedc_vehicles.car()})
    vehicles["T"]["declared"] = {"first": {"co2_g_km": 130}}
    regenerating = {"basis": None, "propulsion": {"regenerating": True}, "regeneration": {"first": {"co2_g_km": ki}}}
    copied = cases_conformity.r83_petrol("E99*101R01/00*0001", "EK") | {
        "family": merged(sheet, regenerating),
        "vehicles": vehicles,
        "values": {"T": {"first": {"combined": {"co2_g_km": 130, "fc_l_100km": 5.7}}}},
        "items": {},
    }
    approval = cases_conformity.entered(world, "r101", copied)
    script = CheckScript.open(world, approval, "production", "laboratory2", evolution="measured").select(3)
    script.log(co2_g_km=120, run_in_co2_g_km=114).log(co2_g_km=121).log(co2_g_km=122)
    assert script.file.result["vehicles"][0]["values"]["co2_g_km"]["value"] == pytest.approx(judged)
    assert (script.file.outcome, script.check.approved["approved_co2_g_km"]) == ("pass", 130)
    assert "Evolution coefficient" in page(client, script.officer, "open", approval.pk, "production")
    assert "130 g/km" in page(client, script.officer, "check", script.pk)
