"""The end of an approval: its withdrawal, or the end of production (R83, 10 and 11)."""

from typing import Annotated

from django.utils import timezone

from approvals.models import Application, Approval, Communication
from approvals.services import audit
from approvals.services.base import MANUFACTURER, OFFICER, Actor, Reason, Remarks, lock, service, unless
from approvals.services.dossiers import dossier_of
from approvals.services.inputs import Day
from approvals.services.issuing import communications
from approvals.services.states import impartial, in_production
from approvals.text import titled
from calc.schema import Model, refuse

Status = Approval.Status


def _file(approval: Approval) -> Application:
    """Where the approval's events and documents go."""
    application = approval.package()
    lock(application)
    return application


def _end(actor: Actor, approval: Approval, status: Status, reason: str) -> Communication:
    application = _file(approval)
    approval.status = status
    approval.save(update_fields=["status"])
    fields = {"approval": approval, "kind": status.value, "number": approval.in_force().number}
    communication = communications.issue(
        actor, application, dossier_of(application), reason=reason, remarks=reason, **fields
    )
    audit.record(actor, application, f"approval.{status}", reason or approval, after={"reason": reason})
    return communication


@service(
    OFFICER,
    lambda actor, approval: (
        unless(approval.status != Status.WITHDRAWN, "The approval is withdrawn.")
        or impartial(actor, approval.package())
    ),
    repeated=lambda approval, data: approval.communications.filter(kind=Status.WITHDRAWN, reason=data.reason).first(),
)
def approval_withdraw(actor: Actor, approval: Approval, data: Reason) -> Communication:
    """Withdraws the approval with all its extensions. An amendment that is under way can then only be closed."""
    return _end(actor, approval, Status.WITHDRAWN, data.reason)


class Notice(Model):
    last_day: Annotated[Day, titled("Last day of production")]


@service(
    MANUFACTURER,
    lambda actor, approval: (
        in_production(approval)
        or unless(not approval.open_amendment(), "Withdraw the amendment that is under way first.")
    ),
    repeated=lambda approval, data: approval if approval.production_ended_on == data.last_day else None,
)
def approval_give_notice(actor: Actor, approval: Approval, data: Notice) -> Approval:
    """Tells the authority that production has definitively ceased."""
    if not approval.granted_on <= data.last_day <= timezone.localdate():
        refuse("last_day", message=f"Must lie between the grant, on {approval.granted_on}, and today.")
    approval.production_ended_on = data.last_day
    approval.save(update_fields=["production_ended_on"])
    audit.record(actor, _file(approval), "approval.notice_given", data.last_day, after=data.as_json())
    return approval


def _noticed(actor: Actor, approval: Approval) -> list[str]:
    return (
        unless(approval.status == Status.VALID, "The approval has ended already.")
        or unless(approval.production_ended_on, "The manufacturer has not given notice.")
        or impartial(actor, approval.package())
    )


@service(
    OFFICER, _noticed, repeated=lambda approval, data: approval.communications.filter(kind=Status.DISCONTINUED).first()
)
def approval_discontinue(actor: Actor, approval: Approval, data: Remarks) -> Communication:
    """Communicates, on the manufacturer's notice, that production is definitively discontinued."""
    return _end(actor, approval, Status.DISCONTINUED, data.remarks or "")
