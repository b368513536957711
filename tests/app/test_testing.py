"""Logging tests, requests about them, and their calculations."""

from datetime import timedelta

import pytest
from django.utils import timezone

from approvals.fields import merged
from approvals.models import Calculation
from approvals.services import jobs
from approvals.services.applying import requests
from approvals.services.organisations import rules
from approvals.services.testing import calculations, tests
from calc.registry import PROCEDURES
from tests.app.conftest import blocked, refused


def log(script, entry):
    return tests.campaign_log_test(script.tester, script.campaign("H"), entry)


@pytest.mark.parametrize(("days", "words"), [(1, "future"), (-1, "declared")])
def test_a_test_lies_between_the_declaration_and_today(car, days, words):
    entry = {**car.entry("H", 0.98), "tested_on": timezone.localdate() + timedelta(days=days)}
    assert words in refused(log, car, entry)["tested_on"]


def test_the_designation_must_cover_the_day(car):
    designation = car.application.technical_service.designations.get(regulation="wltp")
    ended = {"valid_from": designation.valid_from, "valid_until": timezone.localdate() - timedelta(days=1)}
    rules.designation_update(car.officer, designation, ended)
    assert "designation" in refused(log, car, car.entry("H", 0.98))["tested_on"]


@pytest.mark.parametrize(
    ("patch", "field"),
    [
        ({"phases": {"high": None}}, "phases.high"),
        ({"phases": {"low": {"nox_mg_km": None}}}, "phases.low.nox_mg_km"),
        ({"phases": {"low": {"reess_charge_ah": None}}}, "phases.low.reess_charge_ah"),
        ({"phases": {"low": {"co_mg_km": -0.1}}}, "phases.low.co_mg_km"),
        ({"phases": {"low": {"co2_g_km": float("nan")}}}, "phases.low.co2_g_km"),
        ({"pm_mg_km": None}, "pm_mg_km"),
        ({"fuel_density_kg_l": None}, "fuel_density_kg_l"),
    ],
)
def test_missing_and_impossible_readings_are_refused_by_name(car, patch, field):
    assert list(refused(log, car, merged(car.entry("H", 0.98), {"readings": patch}))) == [f"readings.{field}"]
    assert not car.application.tests.exists()


def test_the_same_test_twice_is_one_and_none_follows_the_deciding_one(car):
    entry = car.entry("H", 0.998)
    assert log(car, entry) == log(car, entry)
    assert (
        "has that number" in refused(log, car, {**car.entry("H", 0.98), "reference": entry["reference"]})["reference"]
    )
    assert "complete" in blocked(car.run("H", 0.98).log, "H", 0.98)


def test_a_bad_result_counts_until_the_authority_agrees(car):
    test, reason = car.log("H", 0.98, nox=40), {"reason": "We did not like it."}
    request = requests.test_void(car.tester, test, reason)
    assert requests.test_void(car.tester, test, reason) == request
    assert "rejected" in blocked(car.log, "H", 0.98)
    requests.request_decline(car.officer, request, {"reason": "The test was valid."})
    assert car.campaign("H").state == "rejected"
    assert "declined" in blocked(car.accept, request)
    car.accept(requests.test_void(car.tester, test, {"reason": "The analyser had drifted."}))
    assert (car.campaign("H").state, car.campaign("H").tests.get().standing) == ("waiting", "voided")


def test_a_correction_keeps_the_old_record_and_its_place(car):
    first = car.log("H", 1.02)
    car.run("H", 0.99)
    mended = {**tests.as_entered(first), "readings": car.entry("H", 0.98)["readings"], "reason": "Typed wrongly."}
    request = requests.test_correct(car.tester, first, mended)
    assert car.campaign("H").state == "another_test"
    campaign = car.accept(request).campaign("H")
    assert [(test.position, test.standing) for test in campaign.tests.all()] == [
        (1, "superseded"),
        (1, "valid"),
        (2, "valid"),
    ]
    assert (campaign.state, campaign.calculation.result["tests_used"]) == ("complete", 1)


def redeclare(script, value):
    return requests.campaign_redeclare(
        script.maker, script.campaign("H"), {"declared": {"co2_g_km": value}, "reason": "Ours."}
    )


def test_redeclaration_goes_one_way_and_needs_consent(car):
    assert "only after a missed" in blocked(redeclare, car, 150)
    advised = car.run("H", 1.0).campaign("H").calculation.result["redeclaration"]["values"][0]["bound"]["value"]
    assert "higher" in refused(redeclare, car, 142)["declared.co2_g_km"]
    assert car.accept(redeclare(car, round(advised - 0.01, 2))).campaign("H").state == "another_test"
    request = redeclare(car, advised)
    assert car.campaign("H").state == "another_test"
    assert car.accept(request).campaign("H").calculation.result["co2_g_km"]["combined"] == advised


@pytest.mark.slow
def test_a_redeclaration_after_test_2_does_not_drop_that_test(car):
    car.run("H", 0.995, 1.03)
    result = car.accept(redeclare(car, 150)).campaign("H").calculation.result
    assert (result["outcome"], result["tests_used"]) == ("complete", 2)


def test_a_redeclaration_lapses_when_another_test_comes_first(car):
    request = car.run("H", 1.0).ask_to_redeclare("H")
    assert "lapsed" in blocked(car.run("H", 1.0).accept, request)


def test_no_redeclaration_helps_when_a_pollutant_missed_its_row(car):
    advice = car.run("H", 1.0, nox=35).campaign("H").calculation.result["redeclaration"]
    assert advice["values"] == []
    assert "NOx missed row 1" in advice["text"]


def test_the_4_percent_rule_has_no_redeclaration(bike):
    campaign = bike.run("T", 1.06).campaign("T")
    assert "no re-declaration" in blocked(requests.campaign_redeclare, bike.maker, campaign, {})


def test_a_failed_job_shows_its_cause(car, client):
    campaign = car.run("H", 0.98, charge_ah=-0.1).campaign("H")
    car.accept(requests.test_void(car.tester, campaign.tests.get(), {"reason": "Again."}))
    log(car, {**car.entry("H", 0.98, charge_ah=500), "confirmation": "As the logger says."})
    assert car.campaign("H").state == "failed"
    client.force_login(car.tester)
    assert "the battery correction leaves no CO₂" in client.get(f"/campaigns/{campaign.pk}/").text
    assert "calculation failed" in blocked(car.log, "H", 0.98)


def test_a_lost_job_is_swept_up_and_a_repeated_one_changes_nothing(car):
    calculation = car.run("H", 0.98).campaign("H").calculation
    events = car.application.events.count()
    calculations.run(str(calculation.pk))
    assert car.application.events.count() == events
    Calculation.objects.filter(pk=calculation.pk).update(status="running", result=None, status_at=timezone.now())
    jobs.sweep()
    assert car.campaign("H").state == "calculating"
    Calculation.objects.update(status_at=timezone.now() - timedelta(hours=1))
    jobs.sweep()
    assert car.campaign("H").calculation.result == calculation.result


def test_a_redeclared_value_stands_when_its_test_is_voided(car):
    test = car.log("H", 1.0)
    request = redeclare(car, 150)
    assert redeclare(car, 150) == request
    assert "waiting already" in blocked(redeclare, car, 151)
    car.accept(request).accept(request)
    assert car.campaign("H").declarations.count() == 2
    car.accept(requests.test_void(car.tester, test, {"reason": "The analyser had drifted."}))
    assert (car.campaign("H").state, requests.declared_now(car.campaign("H"))) == ("waiting", {"co2_g_km": 150})
    assert car.run("H", 1.02).campaign("H").calculation.result["co2_g_km"]["combined"] == 150


def test_voiding_a_test_lapses_the_redeclaration_that_rested_on_it(car):
    test = car.log("H", 1.0)
    request = redeclare(car, 150)
    car.accept(requests.test_void(car.tester, test, {"reason": "The analyser had drifted."}))
    assert "lapsed" in blocked(car.accept, request)


def test_a_crashed_job_names_no_internals_and_can_be_started_again(car, monkeypatch):
    def crash(procedure, *arguments):
        raise MemoryError("internals")

    with monkeypatch.context() as patch:
        patch.setattr(type(PROCEDURES["wltp/type-1"]), "run", crash)
        error = car.run("H", 0.98).campaign("H").calculation.error
    assert "MemoryError" in error
    assert "internals" not in error
    assert "calculation failed" in blocked(car.report)
    calculations.application_recalculate(car.tester, car.application)
    assert (car.campaign("H").state, car.campaign("H").calculation.error) == ("complete", "")
