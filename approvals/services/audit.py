"""Writes the audit events, and says them in words."""

from django.db import connection, transaction

from approvals.fields import Json
from approvals.models import Announcement, Application, AuditEvent, CheckEntry, ConformityCheck, Organisation, Record
from approvals.models.audit import link
from approvals.services.base import Actor, queue

PHRASES = {
    "user.created": "Account created",
    "user.password_changed": "Password changed",
    "user.password_reset_asked": "Link to reset the password made",
    "user.password_reset": "Password reset",
    "user.locked_out": "Sign-in locked after repeated failures",
    "user.changed": "Settings changed",
    "user.two_factor_begun": "Set-up of two-factor sign-in begun",
    "user.two_factor_on": "Two-factor sign-in switched on",
    "user.two_factor_off": "Two-factor sign-in switched off",
    "user.recovery_codes_made": "New recovery codes made",
    "user.recovery_code_used": "Recovery code used",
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
    "application.revised": "Approval revised",
    "application.tests_ordered": "The authority decided on the tests",
    "application.recalculated": "A correction of the calculations has changed results",
    "approval.reassessed": "A correction of the calculations would change results of the approval",
    "reassessment.stands": "The authority lets the approval stand despite the correction",
    "reassessment.amend": "The authority asks for an extension with the corrected results",
    "approval.entered": "Approval granted earlier entered",
    "approval.notice_given": "Notice that production has ended",
    "approval.discontinued": "Production definitively discontinued",
    "approval.withdrawn": "Approval withdrawn",
    "communication.corrected": "Clerical error corrected",
    "series.changed": "Next serial set",
    "share.created": "Document shared",
    "share.removed": "Sharing ended",
    "message.asked": "Question asked",
    "message.answered": "Question answered",
    "family.changed": "Data changed",
    "vehicle.created": "Vehicle added",
    "vehicle.changed": "Data changed",
    "vehicle.removed": "Vehicle removed",
    "evidence.recorded": "Item of the form recorded",
    "worksheet.recorded": "Worksheet entered",
    "worksheet.removed": "Worksheet removed",
    "vehicle.calculated": "Values of an individual vehicle calculated",
    "productionlist.created": "Production list sent",
    "productionlist.done": "Production list answered",
    "productionlist.failed": "Production list refused",
    "test.logged": "Test logged",
    "test.verified": "Test verified",
    "test.attached": "File attached",
    "import.created": "File imported",
    "import.mapped": "Reading of a file confirmed",
    "import.done": "File read",
    "import.failed": "File refused",
    "instrument.created": "Test cell or instrument added",
    "instrument.calibrated": "Calibration entered",
    "fuel_batch.created": "Fuel batch added",
    "productionlist.mapped": "Reading of a list confirmed",
    "layout.saved": "Layout saved",
    "layout.removed": "Layout forgotten",
    "mapping.removed": "Saved column forgotten",
    "request.made": "Request made",
    "request.accepted": "Request accepted",
    "request.declined": "Request declined",
    "requirement.decided": "The authority accepted what no rule covers",
    "request.lapsed": "Request lapsed",
    "check.opened": "Conformity check opened",
    **{f"check.{sort}": str(label) for sort, label in CheckEntry.Sort.choices},
    "calculation.done": "Calculated",
    "calculation.failed": "Calculation failed",
    "document.done": "Document produced",
    "document.failed": "Document failed",
    "jobs.restarted": "Calculations and documents started again",
}


_CHAIN_LOCK = 0x7479_7065


def head() -> tuple[int, str]:
    """The newest event's place and hash."""
    return AuditEvent.objects.order_by("-sequence").values_list("sequence", "hash").first() or (0, "")


@transaction.atomic(savepoint=False)
def record(
    actor: Actor | None,
    about: Record,
    action: str,
    subject: object = "",
    before: Json | None = None,
    after: Json | None = None,
) -> None:
    """The event goes to the timeline of the application, check or organisation that `about` belongs to.

    It holds the chain until the commit. So that nothing can deadlock, take every other lock first.
    """
    assert action in PHRASES, action
    root = about.root()
    acting_for = actor.organisation if actor else None
    event = AuditEvent(
        actor=actor.user if actor else None,
        actor_name=str(actor.user) if actor else "",
        organisation=root if isinstance(root, Organisation) else acting_for,
        organisation_name=str(acting_for or ""),
        application=root if isinstance(root, Application) else None,
        conformity=root if isinstance(root, ConformityCheck) else None,
        action=action,
        subject=str(subject)[:500],
        before=before,
        after=after,
    )
    if isinstance(root, Application):
        Application.objects.filter(pk=root.pk).update(changed_at=event.created_at)
        if root.submitted_at:
            if not Announcement.objects.filter(application=root).update(due=True):
                Announcement.objects.get_or_create(application=root)
            queue("announce", root.pk)
    if connection.vendor == "postgresql":  # On SQLite there is only one writer at a time.
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_CHAIN_LOCK])
    sequence, previous = head()
    event.sequence = sequence + 1
    event.hash = link(event, previous)
    event.save(force_insert=True)
