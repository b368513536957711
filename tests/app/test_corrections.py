"""What was issued before a correction stays good, and everyone concerned learns what the correction changes."""

import pytest
from django.core.management import call_command

from approvals import tasks
from approvals.demo.cases_law import MOVING_SHARES, before
from approvals.demo.script import Script
from approvals.demo.vehicles import motorcycle, roadster
from approvals.documents.verifying import mismatches, verify
from approvals.models import Calculation, Notification, Reassessment
from approvals.services import reassessing
from approvals.services.dossiers import dossier_of
from approvals.services.finding import moves
from approvals.services.issuing import communications, decisions
from calc.corrections import GTR2_PUMP_CONSTANT
from tests.app.conftest import api_of, blocked, pdf_of, text_of, trusted

pytestmark = pytest.mark.real_pdfs("test_report")
PUMP = {"bags": True, "raw": True}
# The mean of the three tests in g/km, with the constant of R83 and with that of GTR 2.
OLD, NEW = 109.9, 110.0


def reported(world, *shares, **options):
    script = Script.draft(world, motorcycle("PD65", "Pump"), {"T": roadster()}).items().submit()
    return script.run("T", *shares, **options).report()


@pytest.fixture
def granted(world):
    with before(GTR2_PUMP_CONSTANT):
        script = reported(world, *MOVING_SHARES, **PUMP)
        script.grant()
    return script


def verified(script, kind):
    found = verify(pdf_of(script.application.documents.filter(kind=kind).last()), trusted())
    assert found.faults == []
    return found


def co2(script):
    return dossier_of(script.application).results["T"].result["approval_values"]["co2_g_km"]["value"]


def to_do(user):
    return [move.text for _, own in moves.work_of(user) for move in own]


@pytest.mark.slow
def test_documents_from_before_still_verify_and_name_the_correction(granted):
    report, certificate = verified(granted, "test_report"), verified(granted, "communication")
    assert (mismatches(certificate, report), co2(granted)) == ([], OLD)
    assert f"{OLD} g/km" in certificate.values.values()
    for each in (report, certificate):
        assert "correction gtr2-pump-constant, in release 0.2.0" in " ".join(each.notes)
    assert f"would be {NEW} g/km, and not {OLD} g/km." in " ".join(report.notes)
    assert "Verify its test report too." in certificate.notes[-1]


@pytest.mark.slow
def test_a_corrigendum_and_an_extension_of_it_verify_too(granted):
    mended = {"error": "The remark was missing.", "remarks": "None."}
    communications.communication_correct(granted.officer, granted.application.communications.get(), mended)
    assert verified(granted, "communication").proof.replaces
    extension = granted.extension("A new name.", {}, {"general": {"commercial_names": "Pump S"}}).submit()
    extension.grant()
    assert mismatches(verified(extension, "communication"), verified(granted, "test_report")) == []
    # The upgrade's sweep comes only now, and still finds the result that the extension has carried over.
    tasks.sweep()
    assert Reassessment.objects.get().application == extension.application


@pytest.mark.slow
def test_the_authority_gets_both_values_and_can_let_the_approval_stand(granted, client, world):
    call_command("apply_corrections")
    tasks.sweep()
    (row,) = api_of(granted.officer).get("/api/v1/reassessments/").json()["results"]
    assert (row["approval_number"], row["corrections"]) == (granted.approval.number, ["gtr2-pump-constant"])
    assert (f"{OLD} g/km", f"{NEW} g/km") in [(each["before"], each["after"]) for each in row["printed"]]
    assert to_do(granted.officer) == ["Decide on a correction of the calculations"]
    assert Notification.objects.filter(user=granted.officer, text__startswith="Decide on a correction").count() == 1
    for stranger in ("authority2", "carmaker", "laboratory2"):
        client.force_login(world.users[stranger])
        assert api_of(world.users[stranger]).get("/api/v1/reassessments/").json()["results"] == []
        assert f"{NEW} g/km" not in client.get("/reassessments/").text
    client.force_login(granted.officer)
    assert f"{NEW} g/km" in client.get("/reassessments/").text
    decision = {"decision": "stands", "reason": "It is far within the tolerance."}
    address = f"/api/v1/reassessments/{row['id']}/decide/"
    assert api_of(granted.maker).post(address, decision, "application/json").status_code == 403
    assert api_of(granted.officer).post(address, decision, "application/json").json()["decision"] == "stands"
    again = (reassessing.reassessment_decide, granted.officer, Reassessment.objects.get())
    assert blocked(*again, {"decision": "amend", "reason": "Or not."}) == "No decision is due."
    assert (to_do(granted.officer), to_do(granted.maker), co2(granted)) == ([], [], OLD)


@pytest.mark.slow
def test_an_extension_takes_the_corrected_values_without_a_test_if_the_authority_asks_for_it(granted):
    tasks.sweep()
    reassessing.reassessment_decide(granted.officer, Reassessment.objects.get(), {"decision": "amend", "reason": "So."})
    assert to_do(granted.maker) == ["Apply for an extension with the corrected results"]
    extension = granted.extension("The pump's constant.", {}).submit()
    assert (extension.application.campaigns.count(), to_do(granted.maker)) == (0, [])
    assert "Corrected results replace" in blocked(decisions.application_revise, granted.officer, extension.application)
    extension.grant()
    certificate = verified(extension, "communication")
    assert (co2(granted), co2(extension), certificate.notes) == (OLD, NEW, [])
    assert mismatches(certificate, verified(granted, "test_report")) == []
    assert f"{OLD} g/km {NEW} g/km" in text_of(extension.application.documents.get(kind="extension_record"))


@pytest.mark.slow
def test_an_open_application_is_calculated_again_and_its_parties_are_told(world):
    with before(GTR2_PUMP_CONSTANT):
        script = reported(world, *MOVING_SHARES, **PUMP)
    assert "out of date" in blocked(decisions.application_grant, script.officer, script.application)
    tasks.sweep()
    assert (co2(script), script.application.status) == (NEW, "testing")
    assert f"from {OLD} g/km to {NEW} g/km" in script.application.events.get(action="application.recalculated").subject
    told = Notification.objects.filter(text="A correction of the calculations has changed results")
    assert {script.maker, script.tester, script.officer} <= {each.user for each in told}
    assert not Reassessment.objects.get().is_open
    script.report().grant()
    assert verified(script, "communication").notes == []


@pytest.mark.slow
def test_what_a_correction_does_not_change_keeps_its_report(world):
    with before(GTR2_PUMP_CONSTANT):
        script = reported(world, 1.0, bags=True)
    tasks.sweep()
    assert (Reassessment.objects.count(), script.application.status) == (0, "reported")
    script.grant()
    assert verified(script, "test_report").notes[-1] == "Test vehicle: its results would stay the same."


def test_nothing_is_signed_that_would_not_verify_whatever_its_revision(world):
    with before(GTR2_PUMP_CONSTANT):
        script = reported(world, 1.0)
        communication = script.grant()
    stored = Calculation.objects.get()
    stored.result["approval_values"]["co2_g_km"]["value"] -= 1
    stored.save()
    mended = {"error": "The remark was missing.", "remarks": "None."}
    assert "would not verify" in blocked(communications.communication_correct, script.officer, communication, mended)
