"""Who did what, and when."""

from datetime import UTC
from typing import Any

from django.db import models
from django.db.models import F, Q

from approvals.hashing import fingerprint
from approvals.models.accounts import Kind, Organisation, User
from approvals.models.applications import Application
from approvals.models.base import Record
from approvals.models.conformity import ConformityCheck


class AuditEvent(Record):
    """Append-only. Without an actor, the application itself acted. Names are kept as they were at the time.

    `hash` covers the event and the hash of the one before it.
    """

    actor = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    actor_name = models.CharField(max_length=200, blank=True)
    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, blank=True, related_name="events")
    organisation_name = models.CharField(max_length=200, blank=True)
    application = models.ForeignKey(Application, models.PROTECT, null=True, blank=True, related_name="events")
    conformity = models.ForeignKey(ConformityCheck, models.PROTECT, null=True, blank=True, related_name="events")
    action = models.CharField(max_length=60)
    subject = models.CharField(max_length=500, blank=True)
    before = models.JSONField(null=True, blank=True)
    after = models.JSONField(null=True, blank=True)
    sequence = models.BigIntegerField(unique=True)
    hash = models.CharField(max_length=64, unique=True)

    @classmethod
    def ways_to_see(cls, user: User) -> list[Q]:
        """What a manufacturer tried in its draft stays its own."""
        mine = user.organisation_ids()
        shared = Application.seen_by(user, "application__") & Q(created_at__gte=F("application__submitted_at"))
        of_files = Q(application__manufacturer__in=user.organisation_ids(kind=Kind.MANUFACTURER)) | shared
        managed = Q(organisation__isnull=False) if user.is_superuser else Q(organisation__in=mine)
        of_own = Q(application=None, conformity=None) & (managed | Q(organisation=None, actor=user))
        return [of_files, of_own, Q(conformity__in=ConformityCheck.visible_to(user))]

    @classmethod
    def of(cls, application: Application, user: User) -> models.QuerySet["AuditEvent"]:
        """The same, within an application that the user sees."""
        events = cls._default_manager.filter(application=application)
        own = application.manufacturer_id in user.organisation_ids()
        return events if own else events.filter(created_at__gte=application.submitted_at)


_CHAINED = (
    "id",
    "sequence",
    "actor_id",
    "actor_name",
    "organisation_id",
    "organisation_name",
    "application_id",
    "action",
    "subject",
    "before",
    "after",
)


def link(event: Any, previous_hash: str) -> str:
    """An event's hash. Issued documents hold such hashes, so what it covers must never change."""
    moment = event.created_at.astimezone(UTC).isoformat(timespec="microseconds")
    of_a_check = filter(None, [getattr(event, "conformity_id", None)])
    return fingerprint([previous_hash, moment, *(getattr(event, name) for name in _CHAINED), *of_a_check])
