"""All that needs the authority's consent: asked with a reason, then accepted or declined."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Any

from django.db import transaction
from django.utils import timezone

from approvals.fields import Change, Json, Node, changes, describe, merged
from approvals.models import Annulment, Application, Campaign, Family, Record, Request, Sheet, Test, Vehicle
from approvals.services import audit, checklist
from approvals.services.applying import drafts
from approvals.services.base import MANUFACTURER, OFFICER, TESTER, Actor, Reason, require, service, unless
from approvals.services.dossiers import dossier_of, trial_of, vehicles_of
from approvals.services.inputs import parse_part
from approvals.services.states import impartial, in_production, lapse, under_way
from approvals.services.testing import calculations, entries, reports, tests
from approvals.text import Line, Lines, titled
from calc.schema import Model, Refused, parse, refuse
from calc.wltp.number_of_tests import favourable_changes

Kind = Request.Kind


def _ask(actor: Actor, about: Campaign | Test | Sheet, kind: Kind, reason: str, **fields: Any) -> Request:
    subject = f"{about.campaign}, test {about}" if isinstance(about, Test) else str(about)
    request = about.application.requests.create(
        kind=kind, subject=subject, subject_id=about.pk, reason=reason, **fields, **actor.authorship()
    )
    audit.record(actor, request, "request.made", f"{request}. {reason}", request.before, request.after)
    return request


def _open_request(about: Record) -> Request | None:
    return Request.objects.filter(subject_id=about.pk, status=Request.Status.OPEN).first()


def _can_ask(actor: Actor, about: Campaign | Test | Sheet) -> list[str]:
    return under_way(actor, about.application) or unless(
        not _open_request(about), "A request about this is waiting already."
    )


def _sent_twice(kind: Kind, about: Record, data: Reason) -> Request | None:
    """A second click on the same form. A request with other values meets the guard instead."""
    request = _open_request(about)
    values = {name: value for name, value in data.as_json().items() if name != "reason"}
    sent = values.get("declared") or values.get("data") or values
    return (
        request
        if request
        and (request.kind, request.reason) == (kind, data.reason)
        and merged(request.after, sent) == request.after
        else None
    )


class Redeclaration(Reason):
    declared: dict[str, Any]


def declared_now(campaign: Campaign) -> Json:
    values: Json = list(campaign.declarations.all())[-1].values
    return values


def can_redeclare(actor: Actor, campaign: Campaign) -> list[str]:
    if not campaign.redeclarable:
        return ["This test has no re-declaration."]
    missed = campaign.state == "another_test"
    return _can_ask(actor, campaign) or unless(
        missed, "A value can be re-declared only after a missed first or second test."
    )


def _redeclaration_fields(tree: Node, campaign: Campaign) -> Node:
    return tree.grafted("declared", trial_of(campaign).declared_tree()).first("declared")


def _advised(campaign: Campaign) -> Json:
    result = (campaign.calculation.result if campaign.calculation else None) or {}
    return {
        "declared": {
            each["quantity"]: each["bound"]["value"] for each in result.get("redeclaration", {}).get("values", [])
        }
    }


@service(
    MANUFACTURER,
    can_redeclare,
    repeated=partial(_sent_twice, Kind.REDECLARATION),
    form=_redeclaration_fields,
    current=_advised,
)
def campaign_redeclare(actor: Actor, campaign: Campaign, data: Redeclaration) -> Request:
    """Asks to re-declare in the unfavourable direction (Annex 6, 1.2.3.7)."""
    model, before = trial_of(campaign).redeclaration_model, declared_now(campaign)
    assert model
    after = parse_part(model, {**before, **data.declared}, "declared").as_json()
    if problems := favourable_changes(before, after):
        raise Refused(problem.under("declared") for problem in problems)
    if after == before:
        refuse("declared", next(iter(after)), message="That is the declared value already.")
    return _ask(actor, campaign, Kind.REDECLARATION, data.reason, campaign=campaign, before=before, after=after)


def _can_annul(actor: Actor, test: Test) -> list[str]:
    return unless(not test.annulled, f"The test is {test.standing} already.") or _can_ask(actor, test)


@service(TESTER, _can_annul, repeated=partial(_sent_twice, Kind.VOID))
def test_void(actor: Actor, test: Test, data: Reason) -> Request:
    """Asks to void a test. It counts until the authority agrees, and stays in sight afterwards."""
    return _ask(actor, test, Kind.VOID, data.reason, campaign=test.campaign)


class Correction(Reason, entries.NewTest):
    pass


@service(
    TESTER,
    _can_annul,
    repeated=partial(_sent_twice, Kind.CORRECTION),
    form=lambda tree, test: tests.entry_fields(tree, test.campaign, tests.form_of(test.readings)),
    current=tests.as_entered,
)
def test_correct(actor: Actor, test: Test, data: Correction) -> Request:
    """Asks to replace a test's record with a corrected one. Both stay in sight."""
    before, after = tests.as_entered(test), entries.checked(test.campaign, data, replaces=test).entered
    if after == before:
        refuse(message="The correction changes nothing.")
    return _ask(actor, test, Kind.CORRECTION, data.reason, campaign=test.campaign, before=before, after=after)


def _can_waive(actor: Actor, test: Test) -> list[str]:
    lacks = (test.lines("not_recorded") and not test.waived) or checklist.in_state(test.application, "not_recorded")
    return unless(test.counts and lacks, "The test needs no waiver.") or _can_ask(actor, test)


@service(TESTER, _can_waive, repeated=partial(_sent_twice, Kind.WAIVER))
def test_ask_waiver(actor: Actor, test: Test, data: Reason) -> Request:
    """Asks the authority to accept a test although some of its conditions were not recorded.

    It also covers the lines of the checklist that are not recorded at this moment, such as a dynamometer's setting.
    """
    lacking = checklist.in_state(test.application, "not_recorded")
    return _ask(actor, test, Kind.WAIVER, data.reason, campaign=test.campaign, after=checklist.covering(lacking))


class DataChange(Reason):
    data: dict[str, Any]


def _first_declared(campaign: Campaign) -> Json:
    """By the stored sheet, which no re-declaration changes."""
    stored = {each.role: each.data for each in vehicles_of(campaign.application)}
    return trial_of(campaign, replace(dossier_of(campaign.application), vehicles=stored)).declared()


def _change_sheet(sheet: Sheet, after: Json) -> None:
    campaigns = Campaign.objects.filter(application=sheet.application.pk)
    before = {campaign.key: _first_declared(campaign) for campaign in campaigns.all()}
    drafts.try_out(sheet, after)
    for campaign in campaigns.all():
        if (declared := _first_declared(campaign)) != before[campaign.key]:
            if campaign.tests.exists():
                refuse(
                    "data", "declared", message="The vehicle has been tested, so only a re-declaration can change this."
                )
            campaign.declarations.create(application=sheet.application, values=declared)


@service(
    MANUFACTURER,
    _can_ask,
    repeated=partial(_sent_twice, Kind.DATA_CHANGE),
    form=lambda tree, sheet: tree.grafted("data", drafts.asked_of(sheet.application, sheet.model, sheet.data)),
    current=lambda sheet: {"data": sheet.data},
)
def sheet_ask_change(actor: Actor, sheet: Sheet, data: DataChange) -> Request:
    """Asks to change the data of a submitted application, such as Ki, deterioration or road load."""
    before, after = sheet.data, drafts.checked(sheet.model, data.data, whole=True)
    if after == before:
        refuse(message="The request changes nothing.")
    with transaction.atomic():  # A rehearsal, so that the authority is not asked for what cannot be done.
        _change_sheet(sheet, after)
        transaction.set_rollback(True)
    return _ask(actor, sheet, Kind.DATA_CHANGE, data.reason, before=before, after=after)


class Option(Reason):
    option: Annotated[Line, titled("Option")]


def _open_options(application: Application) -> dict[str, str]:
    dossier = dossier_of(application)
    return {key: title for key, title in application.law.options_for(dossier).items() if key not in dossier.options}


def _can_ask_option(actor: Actor, application: Application) -> list[str]:
    approval = application.approval
    approved = approval and approval.package() == application and not approval.open_amendment()
    return (
        (in_production(approval) if approval and approved else under_way(actor, application))
        or unless(_open_options(application), "The regulation has no further option.")
        or unless(not _open_request(application), "A request for an option is waiting already.")
    )


@service(
    MANUFACTURER,
    _can_ask_option,
    repeated=partial(_sent_twice, Kind.OPTION),
    form=lambda tree, application: tree.amended("option", kind="choice", choices=_open_options(application)).first(
        "option"
    ),
)
def application_ask_option(actor: Actor, application: Application, data: Option) -> Request:
    """Asks for something that needs the authority's consent, such as extrapolation. Possible after the grant too."""
    offered = _open_options(application)
    if data.option not in offered:
        refuse("option", message=f"Must be one of {', '.join(offered)}.")
    request = application.requests.create(
        kind=Kind.OPTION,
        subject=offered[data.option],
        subject_id=application.pk,
        reason=data.reason,
        after={"option": data.option},
        **actor.authorship(),
    )
    audit.record(actor, request, "request.made", f"{request}. {data.reason}", after=request.after)
    return request


def _sheet_of(request: Request) -> Sheet:
    return Family.objects.filter(pk=request.subject_id).first() or Vehicle.objects.get(pk=request.subject_id)


def changes_of(request: Request) -> list[Change]:
    """What the request would change, value by value."""
    if request.kind == Kind.REDECLARATION and request.campaign:
        return changes(trial_of(request.campaign).declared_tree(), request.before, request.after, "Declared")
    if request.kind == Kind.DATA_CHANGE:
        return changes(describe(_sheet_of(request).model), request.before, request.after)
    if request.kind == Kind.CORRECTION and request.campaign:
        trial = trial_of(request.campaign)
        tree = describe(entries.NewTest).grafted("readings", trial.readings_tree(request.before["readings"]))
        return changes(tree.grafted("conditions", describe(trial.conditions_model)), request.before, request.after)
    outcome = "Waived" if request.kind == Kind.WAIVER else "Accepted"
    return [Change("requirement", finding, "", outcome) for finding in request.after.get("findings", ())]


class Consent(Model):
    answer: Annotated[Lines | None, titled("Remarks")] = None


def _undecided(actor: Actor, request: Request) -> list[str]:
    return unless(request.is_open, f"The request is {request.status}.") or impartial(actor, request.application)


def _decide(actor: Actor, request: Request, status: Request.Status, answer: str) -> None:
    request.status, request.answer, request.decided_by, request.decided_at = status, answer, actor.user, timezone.now()
    request.save()
    audit.record(actor, request, f"request.{status}", f"{request}. {answer}", request.before, request.after)


def _decided(status: Request.Status) -> Any:
    return lambda request, data: request if request.status == status else None


@service(OFFICER, _undecided, repeated=_decided(Request.Status.ACCEPTED))
def request_accept(actor: Actor, request: Request, data: Consent) -> Request:
    application = request.application
    try:
        _carry_out(request)
    except Refused as refusal:
        require([f"The request no longer fits the application: {problem.message}" for problem in refusal.problems])
    _decide(actor, request, Request.Status.ACCEPTED, data.answer or "")
    if request.kind not in (Kind.REDECLARATION, Kind.WAIVER, Kind.OPTION):
        touched = request.campaign.requests if request.campaign else application.requests
        lapse(touched.filter(kind=Kind.REDECLARATION), "The results that it rested on have changed.")
    calculations.refresh(application)
    reports.fall_back(application)
    return request


def _carry_out(request: Request) -> None:
    if request.kind == Kind.DATA_CHANGE:
        sheet = _sheet_of(request)
        if sheet.data != request.before:
            refuse(message="the data have been changed since it was made.")
        _change_sheet(sheet, request.after)
    elif request.kind == Kind.REDECLARATION:
        assert request.campaign
        last = request.campaign.counting_tests()[-1]
        request.campaign.declarations.create(
            application=request.application, values=request.after, after_position=last.position
        )
    elif request.kind not in (Kind.WAIVER, Kind.OPTION):
        test = Test.objects.get(pk=request.subject_id)
        if request.kind == Kind.CORRECTION:
            entry = entries.checked(test.campaign, parse(entries.NewTest, request.after), replaces=test)
            authorship = {"author": request.author, "author_organisation": request.author_organisation}
            tests.store(test.campaign, test.position, entry, supersedes=test, **authorship)
        Annulment.objects.create(test=test, request=request)


@service(OFFICER, _undecided, repeated=_decided(Request.Status.DECLINED))
def request_decline(actor: Actor, request: Request, data: Reason) -> Request:
    _decide(actor, request, Request.Status.DECLINED, data.reason)
    return request
