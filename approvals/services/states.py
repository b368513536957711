"""Guards and changes of state that several services share."""

from datetime import date

from django.db.models import QuerySet
from django.utils import timezone

from approvals.models import Application, Approval, AuditEvent, Designation, Request
from approvals.models.memory import remembered
from approvals.services import audit
from approvals.services.base import Actor, unless
from approvals.services.dossiers import rests_on

Status = Application.Status


@remembered()
def _designations(application: Application) -> list[Designation]:
    named = {"authority": application.authority_id, "technical_service": application.technical_service_id}
    return list(Designation.objects.filter(regulation=application.regulation, **named))


def designated(application: Application, day: date) -> bool:
    return any(each.valid_from <= day <= each.valid_until for each in _designations(application))


def under_way(actor: Actor, application: Application) -> list[str]:
    if application.closed:
        return [f"The application is {application.status}."]
    return unless(application.submitted_at, "The application has not been submitted.")


def not_returned(actor: Actor, application: Application) -> list[str]:
    waiting = (
        f"The application is returned with questions: the {application.get_returned_to_display().lower()} must answer."
    )
    return under_way(actor, application) or unless(application.status != Status.RETURNED, waiting)


def in_production(approval: Approval) -> list[str]:
    if approval.status == Approval.Status.WITHDRAWN:
        return ["The approval is withdrawn."]
    return unless(not approval.production_ended_on, "The manufacturer has given notice that production has ended.")


def close(application: Application, status: str) -> None:
    application.status, application.returned_to = status, ""
    application.save()
    lapse(application.requests.all(), "The application was closed.")


def lapse(requests: QuerySet[Request], why: str) -> None:
    for request in requests.filter(status=Request.Status.OPEN):
        request.status, request.answer, request.decided_at = Request.Status.LAPSED, why, timezone.now()
        request.save()
        audit.record(None, request, "request.lapsed", f"{request}. {why}")


def impartial(actor: Actor, application: Application) -> list[str]:
    """A person may belong to several organisations, but never decides on their own work."""
    involved = AuditEvent.objects.filter(application__in=rests_on(application), actor=actor.user).exclude(
        organisation=application.authority
    )
    return unless(
        not involved.exists(), "You have worked on this application for another party, so a colleague must decide."
    )
