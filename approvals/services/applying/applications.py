"""An application's way between the parties: submitted, returned with questions, answered, withdrawn."""

from typing import Annotated, Any, Literal
from uuid import UUID

from django.db.models import Q, QuerySet
from django.utils import timezone

from approvals.fields import Json, Node
from approvals.models import Application, Campaign, Designation, Kind, Message, Organisation, Role, RuleSet
from approvals.regulations.trials import Trial
from approvals.services import audit
from approvals.services.base import (
    APPLICANTS,
    MANUFACTURER,
    OFFICER,
    Actor,
    Nothing,
    Reason,
    choices,
    lock,
    require,
    service,
    unless,
)
from approvals.services.dossiers import dossier_of
from approvals.services.states import close, designated, not_returned
from approvals.services.testing import calculations, reports
from approvals.text import Lines, titled
from calc.schema import Model, choice, refuse

Status = Application.Status


def _is_draft(actor: Actor, application: Application) -> list[str]:
    return unless(application.status == Status.DRAFT, "The application is no longer a draft.")


class Parties(Model):
    rule_set: Annotated[UUID | None, titled("Authority and rule set")] = None
    technical_service: Annotated[
        UUID | None, titled("Technical service", "One that this authority has designated.")
    ] = None
    reason: Annotated[Lines | None, titled("Reason for the amendment")] = None


def _rule_sets(application: Application) -> QuerySet[RuleSet]:
    """An amendment stays with the authority of its approval. It keeps the rule set, or moves to one in use."""
    found = RuleSet.objects.select_related("authority").order_by("authority__name", "name")
    in_use = found.filter(regulation=application.regulation, retired=False)
    if application.previous is None or (approved := application.previous.rule_set) is None:
        return in_use
    others = in_use.filter(authority=approved.authority_id).exclude(pk=approved.pk)
    allowed = [each.pk for each in others if not application.law.bars_move(approved.rules, each.rules)]
    return found.filter(pk__in=[approved.pk, *allowed])


def _designations(application: Application) -> QuerySet[Designation]:
    authorities = _rule_sets(application).values("authority_id")
    found = Designation.on(timezone.localdate()).filter(regulation=application.regulation, authority__in=authorities)
    return found.select_related("authority", "technical_service").order_by("technical_service__name")


def _party_fields(tree: Node, application: Application) -> Node:
    by_service: dict[Organisation, dict[str, None]] = {}
    for designation in _designations(application):
        by_service.setdefault(designation.technical_service, {})[designation.authority.name] = None
    services = choices(by_service, lambda each: f"{each} (designated by {'; '.join(by_service[each])})")
    rule_sets = choices(_rule_sets(application), lambda each: f"{each.authority}: {each}")
    tree = tree.amended("rule_set", choices=rule_sets, required=True)
    tree = tree.amended("technical_service", choices=services, required=True).amended("reason", required=True)
    return tree.only(lambda path: path != ("reason",) or bool(application.previous))


def _parties(application: Application) -> Json:
    named = {"rule_set": application.rule_set_id, "technical_service": application.technical_service_id}
    return {name: str(value) for name, value in {**named, "reason": application.reason}.items() if value}


@service(MANUFACTURER, _is_draft, form=_party_fields, current=_parties)
def application_update(actor: Actor, application: Application, data: Parties) -> Application:
    """Names the authority, by one of its rule sets, and a technical service that it has designated."""
    before = _parties(application)
    rule_set = _rule_sets(application).filter(pk=data.rule_set).first() if data.rule_set else None
    if rule_set is None and (data.rule_set or application.previous):
        refuse("rule_set", message="Must be one of the rule sets on offer for this application.")
    designations = _designations(application).filter(technical_service=data.technical_service)
    if data.technical_service and not (designations.filter(authority=rule_set.authority) if rule_set else designations):
        refuse("technical_service", message="The authority has not designated it for this regulation.")
    if bool(data.reason) != bool(application.previous):
        refuse("reason", message="An amendment needs its reason, and only an amendment has one.")
    application.rule_set, application.authority = rule_set, rule_set.authority if rule_set else None
    application.technical_service_id, application.reason = data.technical_service, data.reason or ""
    application.save()
    named = " and ".join(str(party) for party in (application.authority, application.technical_service) if party)
    audit.record(actor, application, "application.changed", named, before, _parties(application))
    return application


def gaps(application: Application) -> list[str]:
    """What a draft lacks before it can be submitted."""
    reasons = application.law.gaps(dossier_of(application))
    if application.rule_set is None or application.technical_service is None:
        lacking = (
            "the authority's rule set" if application.technical_service else "the authority and the technical service"
        )
        return [*reasons, f"Choose {lacking}."]
    if not _rule_sets(application).filter(pk=application.rule_set.pk).exists():
        reasons.append("The authority has retired the rule set that you chose. Choose its present one.")
    if not designated(application, timezone.localdate()):
        reasons.append(f"{application.technical_service} is not designated by this authority today.")
    return reasons


def warnings(application: Application) -> list[str]:
    """What stops neither the submission nor the grant."""
    if application.closed:
        return []
    own = application.law.warnings(dossier_of(application)) if application.status == Status.DRAFT else []
    return own + _shared_identifier(application)


def _shared_identifier(application: Application) -> list[str]:
    """Among the manufacturer's own. Once others can read this, it names none, and looks only at this authority's."""
    path = application.law.identifier_field
    identifier = Node(path, "", "").value(application.family.data) if path else None
    if identifier is None or application.previous_id:
        return []
    others = Application.objects.filter(
        manufacturer=application.manufacturer_id,
        regulation=application.regulation,
        submitted_at__isnull=False,
        **{"__".join(("family", "data", *path)): identifier},
    ).exclude(Q(pk=application.pk) | Q(status__in=(Status.REFUSED, Status.WITHDRAWN)))
    if application.submitted_at:
        others = others.filter(authority=application.authority_id)
    if (other := others.values_list("reference", flat=True).first()) is None:
        return []
    which = "Another application" if application.submitted_at else f"Application {other}"
    return [f"{which} has the family identifier {identifier} too. Each family needs its own (R154, 6.2.1)."]


@service(
    MANUFACTURER,
    lambda actor, application: _is_draft(actor, application) or gaps(application),
    repeated=lambda application, data: application if application.status == Status.SUBMITTED else None,
)
def application_submit(actor: Actor, application: Application, data: Nothing) -> Application:
    """Locks the declared values, and opens a campaign for each vehicle that needs a test."""
    assert application.rule_set
    lock(application.rule_set.authority)
    application.rule_set.refresh_from_db()  # The authority may have been changing it just now.
    require(gaps(application))
    application.rule_set.frozen = True
    application.rule_set.save(update_fields=["frozen"])
    application.status, application.submitted_at = Status.SUBMITTED, timezone.now()
    application.save()
    declared = open_campaigns(application)
    audit.record(actor, application, "application.submitted", after=declared)
    calculations.refresh(application)
    return application


def open_campaign(application: Application, trial: Trial, **fields: Any) -> Campaign:
    vehicle, redeclarable = application.vehicles.get(role=trial.role), trial.redeclaration_model is not None
    kind = next(name for name, each in application.law.trial_kinds.items() if type(trial) is each)
    campaign = application.campaigns.create(
        vehicle=vehicle, key=trial.key, kind=kind, title=trial.title, redeclarable=redeclarable, **fields
    )
    campaign.declarations.create(application=application, values=trial.declared())
    return campaign


def open_campaigns(application: Application) -> Json:
    """One for each trial that must be run and has none. Gives the declared values that they start with."""
    dossier, present = dossier_of(application), {campaign.key for campaign in application.campaigns.all()}
    trials = [application.law.trials(dossier)[key] for key in application.law.tested(dossier) if key not in present]
    return {open_campaign(application, trial).key: trial.declared() for trial in trials}


class Questions(Model):
    to: Annotated[Literal["manufacturer", "technical_service"], choice("Who shall answer", dict(Kind.choices))]
    questions: Annotated[Lines, titled("Questions")]


@service(OFFICER, not_returned)
def application_return(actor: Actor, application: Application, data: Questions) -> Application:
    application.status, application.returned_to = Status.RETURNED, data.to
    application.save()
    application.messages.create(sort=Message.Sort.QUESTION, text=data.questions, **actor.authorship())
    audit.record(actor, application, "application.returned", data.questions, after=data.as_json())
    return application


class Answer(Model):
    answer: Annotated[Lines, titled("Answer")]


def _has_to_answer(actor: Actor, application: Application) -> list[str]:
    mine = application.status == Status.RETURNED and any(
        party.kind == application.returned_to and party in actor.user.organisations(Role.EDIT)
        for party in application.parties()
    )
    return unless(mine, "No questions wait for your answer.")


@service(APPLICANTS, _has_to_answer)
def application_answer(actor: Actor, application: Application, data: Answer) -> Application:
    """Sends a returned application back. If its report no longer fits it, the technical service reports again."""
    actor = Actor(actor.user, application.party(application.returned_to))
    application.messages.create(sort=Message.Sort.ANSWER, text=data.answer, **actor.authorship())
    application.returned_to = ""
    application.status = reports.working_status(application)
    application.save()
    audit.record(actor, application, "application.answered", data.answer, after=data.as_json())
    return application


@service(MANUFACTURER, lambda actor, application: unless(not application.closed, "The application is closed."))
def application_withdraw(actor: Actor, application: Application, data: Reason) -> Application:
    """Closes the application for good. What the other parties have seen of it stays with them."""
    close(application, Status.WITHDRAWN)
    audit.record(actor, application, "application.withdrawn", data.reason, after=data.as_json())
    return application
