"""The authority's decision on a line of the checklist that no rule settles."""

from typing import Annotated

from django.utils import timezone

from approvals.models import Application, Request
from approvals.services import audit, checklist
from approvals.services.base import OFFICER, Actor, Reason, service, unless
from approvals.services.states import impartial, under_way
from approvals.text import Line, titled
from calc.schema import refuse


class Acceptance(Reason):
    requirement: Annotated[Line, titled("Requirement")]


def _to_decide(application: Application) -> dict[str, checklist.Line]:
    return {line.key: line for line in checklist.in_state(application, "to_decide")}


def _can_decide(actor: Actor, application: Application) -> list[str]:
    return (
        under_way(actor, application)
        or unless(_to_decide(application), "No line of the checklist waits for a decision.")
        or impartial(actor, application)
    )


def _decided_twice(application: Application, data: Acceptance) -> Request | None:
    decided = [x.request for x in checklist.in_state(application, "decided") if x.key == data.requirement]
    return next((each for each in decided if each and each.reason == data.reason), None)


@service(
    OFFICER,
    _can_decide,
    repeated=_decided_twice,
    form=lambda tree, application: tree.amended(
        "requirement", kind="choice", choices={key: x.requirement.title for key, x in _to_decide(application).items()}
    ).first("requirement"),
)
def application_decide(actor: Actor, application: Application, data: Acceptance) -> Request:
    """Accepts what a line of the checklist leaves to the authority, such as a change that no rule covers."""
    waiting = _to_decide(application)
    if data.requirement not in waiting:
        refuse("requirement", message=f"Must be one of {', '.join(waiting)}.")
    line = waiting[data.requirement]
    request = application.requests.create(
        kind=Request.Kind.DECISION,
        subject=line.requirement.title,
        subject_id=application.pk,
        reason=data.reason,
        after=checklist.covering([line]),
        status=Request.Status.ACCEPTED,
        decided_by=actor.user,
        decided_at=timezone.now(),
        **actor.authorship(),
    )
    audit.record(actor, request, "requirement.decided", f"{request.subject}. {data.reason}", after=request.after)
    return request
