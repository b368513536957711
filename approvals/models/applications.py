"""An application and the manufacturer's information package."""

from typing import ClassVar

from django.db import models
from django.db.models import Q
from django.utils import timezone

from approvals.fields import Json
from approvals.models.accounts import Kind, Organisation, User
from approvals.models.base import Record
from approvals.models.rules import OfRegulation, RuleSet
from approvals.models.versioned import Versioned, VersionedJSON
from approvals.regulations.dossier import Entered
from calc.corrections import CORRECTIONS
from calc.law import Edition
from calc.schema import Model


def corrections_made() -> int:
    return len(CORRECTIONS)


class Application(Record, OfRegulation):
    class Status(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted"
        TESTING = "testing"
        REPORTED = "reported"
        RETURNED = "returned", "Returned with questions"
        GRANTED = "granted"
        REFUSED = "refused"
        WITHDRAWN = "withdrawn"

    CLOSED = (Status.GRANTED, Status.REFUSED, Status.WITHDRAWN)
    read_with = ("manufacturer", "authority", "technical_service", "rule_set", "family", "approval")

    reference = models.CharField(max_length=20, unique=True)
    title = models.CharField(max_length=420)
    status = models.CharField(max_length=12, choices=Status, default=Status.DRAFT, db_index=True)
    returned_to = models.CharField(max_length=20, choices=Kind, blank=True)
    manufacturer = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    authority = models.ForeignKey(Organisation, models.PROTECT, null=True, blank=True, related_name="+")
    technical_service = models.ForeignKey(Organisation, models.PROTECT, null=True, blank=True, related_name="+")
    rule_set = models.ForeignKey(RuleSet, models.PROTECT, null=True, blank=True, related_name="applications")
    submitted_at = models.DateTimeField(null=True, blank=True)
    changed_at = models.DateTimeField(default=timezone.now, db_index=True)

    # An amendment names its approval, and the granted application that it starts from. A grant sets the approval too.
    approval = models.ForeignKey(
        "approvals.Approval", models.PROTECT, null=True, blank=True, related_name="applications"
    )
    previous = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    reason = models.TextField(blank=True)
    # The roles of the vehicles to test, where the authority has departed from the proposal for an amendment.
    ordered_tests = models.JSONField(null=True, blank=True)
    # The manufacturer's name and address at the grant.
    holder = models.TextField(blank=True)
    # Set where the approval was granted elsewhere and only entered here: the number and date of its test report.
    earlier_report = models.JSONField(null=True, blank=True)

    # How many of `CORRECTIONS` its results have been held against, and whether any of them changed one.
    corrections_seen = models.PositiveSmallIntegerField(default=corrections_made, db_index=True)
    reassessed = models.BooleanField(default=False)

    # The calculation over all vehicles, while every campaign is complete.
    calculation = models.ForeignKey("approvals.Calculation", models.PROTECT, null=True, blank=True, related_name="+")

    class Meta(Record.Meta):
        constraints = [
            models.UniqueConstraint(
                fields=["previous"], condition=~Q(status__in=["refused", "withdrawn"]), name="one_amendment_at_a_time"
            ),
            models.CheckConstraint(
                condition=Q(submitted_at=None)
                | Q(authority__isnull=False, technical_service__isnull=False, rule_set__isnull=False),
                name="submitted_to_someone",
            ),
        ]
        indexes = [models.Index(fields=[kind, "-changed_at"], name=f"latest_of_{kind}") for kind in Kind.values]

    def __str__(self) -> str:
        return f"{self.title} ({self.reference})"

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Application"]:
        return cls._default_manager.filter(cls.seen_by(user))

    @staticmethod
    def seen_by(user: User, via: str = "") -> Q:
        """`via` leads from another table to the application, such as `application__`."""
        seen = Q(pk__in=[])
        for kind in Kind:
            if mine := user.organisation_ids(kind=kind):
                submitted = {} if kind == Kind.MANUFACTURER else {f"{via}submitted_at__isnull": False}
                seen |= Q(**{f"{via}{kind}__in": mine}, **submitted)
        return seen

    def parties(self) -> list[Organisation]:
        others = (self.technical_service, self.authority) if self.submitted_at else ()
        return [self.manufacturer, *filter(None, others)]

    def party(self, kind: str) -> Organisation:
        return next(party for party in self.parties() if party.kind == kind)

    @property
    def edition(self) -> Edition | None:
        return self.rule_set.edition if self.rule_set else None

    @property
    def closed(self) -> bool:
        return self.status in self.CLOSED

    def with_party(self, kind: Kind) -> bool:
        """Whether it is returned, and this party has to answer."""
        return self.status == self.Status.RETURNED and self.returned_to == kind


class OfApplication(Record):
    """Part of an application's file. Who sees the application sees this."""

    application: "models.ForeignKey[Application, Application]"
    read_with = tuple(f"application__{name}" for name in Application.read_with)

    class Meta(Record.Meta):
        abstract = True

    @classmethod
    def ways_to_see(cls, user: User) -> list[Q]:
        return [Application.seen_by(user, "application__")]

    def parties(self) -> list[Organisation]:
        return self.application.parties()

    def root(self) -> Record:
        return self.application

    def _regulation(self) -> str:
        return self.application.regulation


class Sheet(OfApplication, Versioned):
    """Data in the shape that the regulation gives it. Each application has its own, so a granted one never changes."""

    noun: ClassVar[str]

    data = VersionedJSON(default=dict)

    class Meta(Record.Meta):
        abstract = True

    @property
    def model(self) -> type[Model]:
        raise NotImplementedError


class Family(Sheet):
    """An interpolation family. A plain vehicle type is a family of one."""

    noun = "family"
    _kinds = ("family",)
    application = models.OneToOneField(Application, models.PROTECT, related_name="family")

    def __str__(self) -> str:
        return self.application.law.subject.capitalize()

    @property
    def model(self) -> type[Model]:
        return self.application.law.sheet_model


class Vehicle(Sheet):
    noun = "vehicle"
    _kinds = ("vehicle",)
    application = models.ForeignKey(Application, models.PROTECT, related_name="vehicles")
    role = models.CharField(max_length=2)

    class Meta(Record.Meta):
        constraints = [models.UniqueConstraint(fields=["application", "role"], name="one_vehicle_of_a_role")]

    def __str__(self) -> str:
        return self.application.law.roles[self.role]

    @property
    def model(self) -> type[Model]:
        return self.application.law.vehicle_model


class Authored(OfApplication):
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    author_organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")

    class Meta(Record.Meta):
        abstract = True


class Evidence(Authored, Versioned):
    """What stands for one of the form's other items. The newest entry counts; once submitted, each stays in sight."""

    application = models.ForeignKey(Application, models.PROTECT, related_name="evidence")
    item = models.CharField(max_length=40)
    data = VersionedJSON()
    report = models.ForeignKey("approvals.Document", models.PROTECT, null=True, blank=True, related_name="+")

    _kinds = ("evidence",)

    def _upgraded(self, column: str, value: Json) -> Json:
        return self._stepped(value, "evidence", self.item)


class Worksheet(Authored, Versioned):
    """What was entered for a determination. `role` is empty if it is for the whole family. See `Evidence`."""

    application = models.ForeignKey(Application, models.PROTECT, related_name="worksheets")
    kind = models.CharField(max_length=40)
    role = models.CharField(max_length=2, blank=True)
    data = VersionedJSON()

    _kinds = ("worksheet",)

    def __str__(self) -> str:
        return self.application.law.worksheet_title(self.entered)

    @property
    def entered(self) -> Entered:
        return Entered(str(self.pk), self.kind, self.role, self.data)

    def _upgraded(self, column: str, value: Json) -> Json:
        return self._stepped(value, "worksheet", self.kind)


class Message(Authored):
    """A question with `to` waits for that party, but holds nothing up. Without it, it came with a return."""

    class Sort(models.TextChoices):
        QUESTION = "question"
        ANSWER = "answer"

    application = models.ForeignKey(Application, models.PROTECT, related_name="messages")
    sort = models.CharField(max_length=10, choices=Sort)
    text = models.TextField()
    to = models.CharField(max_length=20, choices=Kind, blank=True)
    question = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="answer")

    def __str__(self) -> str:
        return self.get_sort_display()

    @property
    def is_open(self) -> bool:
        return bool(self.to) and not hasattr(self, "answer")


class Announcement(Record):
    """What people have been told of an application: these moves, and the audit events up to `sequence`."""

    application = models.OneToOneField(Application, models.PROTECT, related_name="+")
    moves = models.JSONField(default=list)
    sequence = models.BigIntegerField(default=0)
    due = models.BooleanField(default=True, db_index=True)
