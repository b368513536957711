"""Checks of conformity, in production and in service. Nothing in these tables is ever changed."""

from django.db import models
from django.db.models import Q

from approvals.fields import Json
from approvals.models.accounts import Organisation, User
from approvals.models.applications import Application
from approvals.models.base import Record
from approvals.models.versioned import Versioned, VersionedJSON
from approvals.regulations.conformity import CheckKind
from calc.law import Edition


class ConformityCheck(Record, Versioned):
    """One sample. `application` is the package that was in force, and `number` its communication.

    Only its own parties see it: the technical service that tested for the approval is not one by right.
    """

    approval = models.ForeignKey("approvals.Approval", models.PROTECT, related_name="conformity_checks")
    application = models.ForeignKey(Application, models.PROTECT, related_name="+")
    serial = models.PositiveIntegerField()
    number = models.CharField(max_length=110)
    kind = models.CharField(max_length=40)
    tester = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    chosen = VersionedJSON()
    approved = VersionedJSON()

    _kinds = ("check terms", "check values")

    class Meta(Record.Meta):
        constraints = [models.UniqueConstraint(fields=["approval", "serial"], name="one_check_of_a_serial")]

    def __str__(self) -> str:
        return f"{self.terms.title} ({self.reference})"

    @property
    def reference(self) -> str:
        return f"{self.number}, check {self.serial}"

    @property
    def edition(self) -> Edition | None:
        return self.application.edition

    @property
    def terms(self) -> CheckKind:
        return self.approval.law.check_kinds[self.kind](self.chosen, self.approved)

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["ConformityCheck"]:
        mine = user.organisation_ids()
        own = Q(approval__manufacturer__in=mine) | Q(approval__authority__in=mine) | Q(tester__in=mine)
        return cls._default_manager.filter(own)

    def parties(self) -> list[Organisation]:
        return list(dict.fromkeys([*self.approval.parties(), self.tester]))

    def _regulation(self) -> str:
        return self.approval.regulation

    def _upgraded(self, column: str, value: Json) -> Json:
        return self._stepped(value, "check terms" if column == "chosen" else "check values", self.kind)


class CheckEntry(Record, Versioned):
    """One step of a check. `outcome` is that of the sample after it, and a decision keeps its `calculations`."""

    class Sort(models.TextChoices):
        SELECTED = "selected", "Vehicles selected"
        LOGGED = "logged", "Vehicle logged"
        CORRECTED = "corrected", "Results corrected"
        EXCLUDED = "excluded", "Vehicle excluded"
        EXPLAINED = "explained", "Cause of an outlying result recorded"
        ANSWERED = "answered", "The manufacturer answered on the cause"
        INFORMED = "informed", "Information for the audit filed"
        ASKED = "asked", "More information asked for"
        DECIDED = "decided", "Check decided"
        WITHDRAWN = "withdrawn", "Approval withdrawn"
        KEPT = "kept", "Approval kept"
        PLAN_EXTENDED = "plan_extended", "Time for the remedial plan extended"
        PLAN_FILED = "plan_filed", "Remedial plan filed"
        PLAN_APPROVED = "plan_approved", "Remedial plan approved"
        PLAN_REJECTED = "plan_rejected", "Remedial plan not approved"
        PLAN_REPORTED = "plan_reported", "Progress of the remedial plan reported"

    conformity = models.ForeignKey(ConformityCheck, models.PROTECT, related_name="entries")
    position = models.PositiveIntegerField()
    sort = models.CharField(max_length=20, choices=Sort)
    data = VersionedJSON()
    outcome = models.CharField(max_length=20)
    calculations = models.JSONField(null=True, blank=True)
    document = models.ForeignKey("approvals.Document", models.PROTECT, null=True, blank=True, related_name="+")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    author_organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")

    _kinds = ("check entry", "check readings")

    class Meta(Record.Meta):
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["conformity", "position"], name="one_entry_of_a_position"),
            models.UniqueConstraint(fields=["conformity"], condition=Q(sort="decided"), name="one_decision_of_a_check"),
        ]

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["CheckEntry"]:
        return cls._default_manager.filter(conformity__in=ConformityCheck.visible_to(user))

    def root(self) -> Record:
        return self.conformity

    def _regulation(self) -> str:
        return self.conformity.approval.regulation

    def _upgraded(self, column: str, value: Json) -> Json:
        value = self._stepped(value, "check entry", self.sort)
        return self._stepped_within(value, "readings", "check readings", self.conformity.kind)
