"""Every service leaves an audit event. One that this file does not call fails the test."""

import importlib
import pkgutil

import pytest
from django.core.files.base import ContentFile
from django.utils import timezone

from approvals import services
from approvals.demo import cases_conformity, cases_law
from approvals.demo.sampling import CheckScript, in_service
from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, high, low
from approvals.demo.world import USERS, World
from approvals.fields import merged
from approvals.models import AuditEvent, ConformityCheck, Reassessment
from approvals.services import readings, reassessing
from approvals.services.applying import applications, drafts, questions, requests, worksheets
from approvals.services.base import Service
from approvals.services.conformity import check_decisions, checks
from approvals.services.granted import endings, individual, register
from approvals.services.issuing import communications, decisions, numbering
from approvals.services.organisations import accounts, keys, rules, two_factor
from approvals.services.testing import calculations, imports, laboratory, tests
from tests.app.conftest import entered
from tests.app.test_sign_in import enrol
from tests.conftest import PASSWORD

WHY = {"reason": "So."}


@pytest.fixture
def called(monkeypatch, transactional_db):
    """The services called so far. Each call must leave an event in its user's name."""
    found, call = set(), Service.__call__

    def watched(service, user, *arguments):
        events = AuditEvent.objects.filter(actor=user)
        before, result = events.count(), call(service, user, *arguments)
        assert events.count() > before, service.body.__name__
        found.add(service.body.__name__)
        return result

    monkeypatch.setattr(Service, "__call__", watched)
    return found


def every_service():
    modules = [
        importlib.import_module(each.name) for each in pkgutil.walk_packages(services.__path__, "approvals.services.")
    ]
    return {each.body.__name__ for module in modules for each in vars(module).values() if isinstance(each, Service)}


def prepare(world):
    script = Script.draft(world, PETROL, {"H": high(), "L": low()})
    drafts.vehicle_remove(script.maker, script.application.vehicles.get(role="L"))
    script.items().submit()
    applications.application_withdraw(script.maker, drafts.application_copy(script.maker, script.application), WHY)
    applications.application_return(script.officer, script.application, {"to": "manufacturer", "questions": "?"})
    applications.application_answer(script.maker, script.application, {"answer": "!"})
    change = {"data": merged(PETROL, {"body": {"seats": 4}}), **WHY}
    script.accept(requests.sheet_ask_change(script.maker, script.application.family, change))
    return script


def measure(script):
    tester, campaign = script.tester, script.campaign("H")
    unclear = {"kind": "trace", "file": ContentFile(b"Time [s],Kanal 7\n0,0\n1,0\n", name="a.csv")}
    imports.import_map(tester, imports.import_create(tester, campaign, unclear), {"columns": {"Kanal 7": "ignore"}})
    test = tests.test_verify(script.verifier, tests.campaign_log_test(tester, campaign, script.entry("H", 0.995)))
    tests.test_attach(tester, test, {"title": "Sheet", "file": ContentFile(b"x", name="x.txt")})
    script.accept(requests.test_ask_waiver(tester, test, WHY))
    correction = {**tests.as_entered(test), "remarks": "Mended.", **WHY}
    requests.request_decline(script.officer, requests.test_correct(tester, test, correction), WHY)
    requests.request_decline(script.officer, requests.test_void(tester, test, WHY), WHY)
    calculations.application_recalculate(tester, script.accept(script.ask_to_redeclare("H")).application)


def administer(script):
    maker, tester, officer, application = script.maker, script.tester, script.officer, script.application
    works, service, today = application.manufacturer, application.technical_service, timezone.localdate()
    laboratory.mapping_forget(tester, service.columnmapping_set.get())
    readings.layout_forget(tester, service.layout_set.create(name="x", title="X"))
    laboratory.instrument_calibrate(tester, service.instrument_set.first(), {"calibrated_on": today, "due_on": today})
    rules.designation_update(officer, service.designations.first(), {"valid_from": today, "valid_until": today})
    settings = {**application.rule_set.settings, "dco2": [1.02] * 3}
    rules.rule_set_retire(officer, rules.rule_set_update(officer, application.rule_set, {"settings": settings}))
    accounts.organisation_update(maker, works, {"name": works.name, "address": "Elsewhere", "country": "Czechia"})
    invited = accounts.organisation_invite(maker, works, {"email": "a@example.org", "role": "read"})
    accounts.invitation_revoke(maker, invited.record)
    accounts.token_revoke(maker, accounts.token_create(maker, maker, {"name": "x"}).record)
    accounts.user_change_password(maker, maker, {"old_password": PASSWORD, "password": PASSWORD[::-1]})
    colleague = script.verifier.memberships.get()
    accounts.membership_remove(tester, accounts.membership_update(tester, colleague, {"role": "read"}))


def amend_and_end(world):
    script = entered(world, {"H": high()}, "E98*154R04/00/1A*0002")
    maker, officer, office = script.maker, script.officer, script.application.authority
    keys.signing_key_create(officer, office)
    rules.rule_set_retire(officer, rules.rule_set_copy(officer, script.application.rule_set, {"name": "Copy"}))
    revised = script.extension("Oil.", {}, {"description": {"lubricant": "Oil"}}).submit()
    decisions.application_order_tests(officer, revised.application, {"vehicles": "none", **WHY})
    question = questions.application_ask(officer, revised.application, {"to": "manufacturer", "text": "?"})
    questions.message_answer(maker, question, {"answer": "!"})
    other = {"authority": world.organisations["authority2"].pk}
    register.share_remove(officer, register.document_share(officer, revised.revise().document, other))
    revised.consent("extrapolation_approved")
    individual.approval_calculate_vehicle(maker, script.approval, {"id": "1"})
    listed = individual.production_list_create(maker, script.approval, {"file": ContentFile(b"id\n1\n", name="a.csv")})
    individual.production_list_map(maker, listed, {})
    draft = script.extension("Heavier.", {})
    worksheet = draft.worksheet(
        "calculated-road-load", None, {"method": "default", "vehicle_h": {"width_m": 2, "height_m": 2}}
    )
    renamed = worksheets.worksheet_adopt(maker, worksheet)
    worksheets.worksheet_remove(maker, worksheet)
    drafts.application_rename(maker, renamed)
    applications.application_withdraw(maker, renamed, WHY)
    endings.approval_give_notice(maker, script.approval, {"last_day": timezone.localdate()})
    endings.approval_discontinue(officer, script.approval)
    withdrawal = endings.approval_withdraw(officer, script.approval, WHY)
    communications.communication_correct(officer, withdrawal, {"error": "Too short.", "remarks": "So it is."})
    accounts.user_update(officer, officer, {"name": "Officer", "wants_mail": False})
    enrol(officer)
    two_factor.organisation_require_two_factor(officer, office, {"required": False})
    two_factor.user_renew_recovery_codes(officer, officer, {"password": PASSWORD})
    two_factor.user_end_two_factor(officer, officer, {"password": PASSWORD})


def check_conformity(world):
    cases_conformity.failed_in_service(world)
    script = CheckScript(world, ConformityCheck.objects.get())
    maker, officer, approval = script.maker, script.officer, script.check.approval
    check_decisions.plan_report(maker, script.check, {"report": "Begun."})
    late = CheckScript.open(world, approval, "in-service", "carmaker", registrations=1).select(6)
    checks.check_ask(officer, late.check, WHY)
    for _ in range(5):
        late.log(selection=in_service(50_000), nox_mg_km=61)
    checks.check_correct(maker, late.check, {**late.file.sample[0].result.data, **WHY})
    checks.check_exclude(officer, late.check, {"vin": late.file.waiting[0].vin, **WHY})
    check_decisions.plan_extend(officer, late.decide("does_not_conform").check, {"extended_to": "2199-01-01", **WHY})
    for sequel, data in ((check_decisions.check_keep, WHY), (check_decisions.check_withdraw, {})):
        failed = CheckScript.open(world, approval, "obd", "carmaker").select(3)
        sequel(
            officer, failed.log(passed=False).log(passed=False).log(passed=False).decide("does_not_conform").check, data
        )


def test_every_service_leaves_an_event_and_no_event_holds_a_secret(called):
    script = prepare(World.create(dict.fromkeys(("admin", *USERS), PASSWORD)))
    measure(script)
    numbering.rule_set_set_serial(script.officer, script.application.rule_set, {"next_serial": 5})
    script.report().grant()
    script.extension("Heavier.", {})
    another = Script.draft(script.world, PETROL, {"H": high()}).submit()
    decisions.application_refuse(another.officer, another.application, WHY)
    check_conformity(script.world)
    amend_and_end(script.world)
    under_r154 = script.world.from_preset("authority2", "r154-level-1a")
    Script.draft(script.world, PETROL, {"H": high()}, "laboratory2", rule_set=under_r154).submit().decide()
    cases_law.changed_by_a_correction(script.world)
    reassessing.reassessment_decide(script.officer, Reassessment.objects.get(), {"decision": "stands", **WHY})
    administer(script)
    assert called == every_service()
    trail = str(list(AuditEvent.objects.values()))
    assert PASSWORD not in trail
    assert PASSWORD[::-1] not in trail
