"""What stops a grant, and what a decision issues."""

import io
from datetime import timedelta

import pytest
from django.core.files.base import ContentFile
from django.utils import timezone
from pyhanko.keys import load_certs_from_pemder_data
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, heavier, high, low, motorcycle, roadster
from approvals.fields import merged
from approvals.models import Approval, Calculation
from approvals.services.applying import drafts, evidence, requests
from approvals.services.issuing import decisions
from approvals.services.organisations import rules
from approvals.services.testing import calculations
from tests.app.conftest import blocked, pdf_of, refused
from tests.browser.person import pages_of


def obstacles(script):
    return " ".join(decisions.obstacles(script.application))


def test_an_open_or_rejected_campaign_stops_the_grant(car):
    assert "waiting for the first test" in blocked(car.grant)
    assert "another test is needed" in blocked(car.run("H", 1.0).grant)
    assert "another test is needed" in blocked(car.report)
    assert "rejected" in blocked(car.run("H", 0.98, nox=40).grant)


def test_a_calculation_of_another_revision_with_another_result_is_out_of_date(car):
    stored = car.run("H", 0.98).campaign("H").calculation
    Calculation.objects.filter(pk=stored.pk).update(revision=1, result={**stored.result, "tests_used": 2})
    assert "out of date" in obstacles(car)
    calculations.application_recalculate(car.officer, car.application)
    assert obstacles(car) == "The technical service has not submitted its report."


@pytest.mark.slow
@pytest.mark.parametrize(("declared", "allowed"), [(137.51, False), (137.5, True), (112.5, True), (112.49, False)])
def test_the_interpolation_range(world, declared, allowed):
    script = Script.draft(world, PETROL, {"H": high(), "L": low(declared)}).submit().run("H", 0.98).run("L", 0.98)
    assert ("interpolation range" not in obstacles(script)) == allowed


def record(script, user, item, **data):
    report = {"report": ContentFile(b"report", name="r.pdf")} if data["basis"] == "result" else {}
    entry = {"item": item, "data": {"statement": "So.", "report_number": "R1", **data}, **report}
    return evidence.evidence_record(user, script.application, entry)


def test_each_other_item_needs_something_that_holds(world):
    script = Script.draft(world, PETROL, {"H": high()}).submit().run("H", 0.98)
    assert (
        "Nothing is recorded for these items of the form: "
        "Type 4 (evaporative emissions); Type 5 (durability); On-board diagnostics; Fuel consumption monitor; "
        "Ambient temperature correction (ATCT)."
    ) in obstacles(script)
    result = {"item": "obd", "data": {"basis": "result", "statement": "Passed.", "report_number": "1"}}
    assert list(refused(evidence.evidence_record, script.tester, script.application, result)) == ["report"]
    with pytest.raises(ValueError, match="Only the manufacturer"):
        record(script, script.tester, "obd", basis="declaration")
    record(script, script.maker, "atct", basis="not_applicable")
    assert "said not to apply" in obstacles(script)
    measured = {"family": "AT-A-XXS", "co2_23_g_km": 100, "co2_regional_g_km": 103, "emissions": {"nox_mg_km": 61}}
    record(script, script.maker, "atct", basis="result", **measured)
    for words in ("factor of 1.0300", "NOx in the ATCT is above", "lacks CO"):
        assert words in obstacles(script)
    record(script, script.tester, "type4", basis="result", result_g_test=1.5)
    assert "not below its limit of 1.5" in obstacles(script)
    with pytest.raises(ValueError, match="only it can replace"):
        record(script, script.maker, "type4", basis="declaration")


def test_what_happens_after_the_report_stops_the_grant(bike):
    test = bike.log("T", 1.0)
    assert obstacles(bike.report()) == ""
    designation = bike.application.technical_service.designations.get(regulation="gtr2")
    period = {"valid_from": designation.valid_from, "valid_until": designation.valid_until}
    rules.designation_update(
        bike.officer, designation, {**period, "valid_until": timezone.localdate() - timedelta(days=1)}
    )
    assert "does not cover" in blocked(bike.grant)
    rules.designation_update(bike.officer, designation, period)
    bike.application.authority.memberships.create(user=bike.tester, role="decide")
    assert "a colleague must decide" in blocked(decisions.application_grant, bike.tester, bike.application)
    request = requests.test_void(bike.tester, test, {"reason": "Wrong fuel."})
    assert "decide on a request" in blocked(bike.grant)
    assert bike.accept(request).application.status == "testing"
    assert blocked(bike.run("T", 1.0).grant) == "The test report is out of date."


def test_numbers_follow_each_other_and_a_refusal_takes_none(world, bike):
    refusal = decisions.application_refuse(bike.officer, bike.application, {"reason": "Not so."})
    refusal.document.refresh_from_db()
    assert (refusal.number, Approval.objects.count()) == ("", 0)
    assert "Not so." in pages_of(refusal.document.file.read())[0]
    assert "refused" in blocked(bike.grant)
    for serial in ("0001", "0002"):
        script = Script.draft(world, motorcycle(serial, "A"), {"T": roadster()}).items().submit().run("T", 1.0).report()
        assert script.grant() == script.grant()
        assert script.application.approval.number == f"GTR2-{timezone.localdate().year}-{serial}"
    document = script.application.documents.get(kind="communication")
    trusted = ValidationContext(list(load_certs_from_pemder_data(document.signing_key.certificate.encode())))
    status = validate_pdf_signature(PdfFileReader(io.BytesIO(pdf_of(document))).embedded_signatures[0], trusted)
    assert (status.bottom_line, status.coverage.name) == (True, "ENTIRE_FILE")
    actions = [event.action for event in script.application.events.all()]
    for action in (
        "application.created",
        "application.submitted",
        "test.logged",
        "application.reported",
        "application.granted",
    ):
        assert actions.count(action) == 1


@pytest.mark.slow
def test_a_new_h_must_lie_on_or_below_the_original_line(world):
    script = (
        Script.draft(world, PETROL, {"H": high(), "L": low()}).items().submit().run("H", 0.98).run("L", 0.98).report()
    )
    script.grant()
    # The cycle energies are 11,001,178, 12,386,193 and 12,856,567 J, so the line is at 147.424 g/km.
    for declared, above in ((147.43, True), (147.42, False)):
        extension = script.extension("Heavier.", {"H": heavier(declared)})
        assert "under way" in blocked(script.extension, "Another.", {})
        assert [str(each) for each in extension.submit().application.campaigns.all()] == ["Vehicle H"]
        assert ("above the line" in obstacles(extension.run("H", 0.98))) == above
        decisions.application_refuse(script.officer, extension.application, {"reason": "Enough."})
    extension = script.extension("Stronger.", {"H": heavier()})
    drafts.sheet_update(
        script.maker, extension.application.family, {"data": merged(PETROL, {"engine": {"rated_power_kw": 130}})}
    )
    assert "Maximum power cannot change" in blocked(extension.submit)


@pytest.mark.slow
def test_a_motorcycle_is_extended_only_within_4_percent(bike):
    bike.run("T", 1.0).report().grant()
    extension = bike.extension("Geared lower.", {"T": merged(roadster(), {"vehicle": {"top_gear_rpm_per_kmh": 48.52}})})
    assert "more than 5 %" in blocked(extension.submit)
    vehicle = extension.application.vehicles.get()
    drafts.sheet_update(bike.maker, vehicle, {"data": merged(roadster(), {"vehicle": {"top_gear_rpm_per_kmh": 48.51}})})
    assert "rejected" in blocked(extension.submit().run("T", 1.05, 1.05, 1.05).grant)


def test_an_option_approved_after_the_report_needs_a_new_report(car):
    car.run("H", 0.98).report().consent("extrapolation_approved")
    assert "report" in blocked(car.grant)
