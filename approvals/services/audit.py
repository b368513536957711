"""Writes the audit events, and says them in words."""

from approvals.fields import Json
from approvals.models import Application, AuditEvent, Organisation, Record
from approvals.services.base import Actor

PHRASES = {
    "user.created": "Account created",
    "user.password_changed": "Password changed",
    "token.created": "API token created",
    "token.revoked": "API token revoked",
    "organisation.created": "Organisation added",
    "organisation.changed": "Organisation changed",
    "invitation.created": "Invitation made",
    "invitation.revoked": "Invitation revoked",
    "membership.created": "Member joined",
    "membership.changed": "Role changed",
    "membership.removed": "Member removed",
    "signing_key.created": "Signing key added",
    "rule_set.created": "Rule set added",
    "rule_set.changed": "Rule set changed",
    "rule_set.retired": "Rule set retired",
    "designation.created": "Technical service designated",
    "designation.changed": "Designation changed",
    "application.created": "Draft started",
    "application.changed": "Application changed",
    "application.submitted": "Submitted, and the declared values locked",
    "application.returned": "Returned with questions",
    "application.answered": "Questions answered",
    "application.withdrawn": "Application withdrawn",
    "application.reported": "Test report submitted",
    "application.granted": "Approval granted",
    "application.extended": "Approval extended",
    "application.refused": "Approval refused",
    "family.changed": "Data changed",
    "vehicle.created": "Vehicle added",
    "vehicle.changed": "Data changed",
    "vehicle.removed": "Vehicle removed",
    "evidence.recorded": "Item of the form recorded",
    "test.logged": "Test logged",
    "test.verified": "Test verified",
    "test.attached": "File attached",
    "import.created": "File imported",
    "import.mapped": "Columns explained",
    "import.done": "File read",
    "import.failed": "File refused",
    "instrument.created": "Test cell or instrument added",
    "instrument.calibrated": "Calibration entered",
    "fuel_batch.created": "Fuel batch added",
    "mapping.removed": "Saved column forgotten",
    "request.made": "Request made",
    "request.accepted": "Request accepted",
    "request.declined": "Request declined",
    "request.lapsed": "Request lapsed",
    "calculation.done": "Calculated",
    "calculation.failed": "Calculation failed",
    "document.done": "Document produced",
    "document.failed": "Document failed",
    "jobs.restarted": "Calculations and documents started again",
}


def record(
    actor: Actor | None,
    about: Record,
    action: str,
    subject: object = "",
    before: Json | None = None,
    after: Json | None = None,
) -> None:
    """The event goes to the timeline of the application or the organisation that `about` belongs to."""
    assert action in PHRASES, action
    root = about.root()
    acting_for = actor.organisation if actor else None
    event = AuditEvent.objects.create(
        actor=actor.user if actor else None,
        actor_name=str(actor.user) if actor else "",
        organisation=root if isinstance(root, Organisation) else acting_for,
        organisation_name=str(acting_for or ""),
        application=root if isinstance(root, Application) else None,
        action=action,
        subject=str(subject)[:500],
        before=before,
        after=after,
    )
    if isinstance(root, Application):
        Application.objects.filter(pk=root.pk).update(changed_at=event.created_at)
