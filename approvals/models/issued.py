"""What is issued: documents, test reports, approvals and their communications."""

from django.db import models
from django.db.models import Q

from approvals.models.accounts import Organisation, SigningKey, User
from approvals.models.applications import Application, Authored, OfApplication
from approvals.models.base import JobRecord, Record
from approvals.models.rules import OfRegulation


class Document(OfApplication, JobRecord):
    """Bytes as issued or uploaded. `content` is all that a PDF prints, frozen when it was issued."""

    class Kind(models.TextChoices):
        TEST_REPORT = "test_report"
        COMMUNICATION = "communication"
        EXTENSION_RECORD = "extension_record"
        UPLOAD = "upload"

    application = models.ForeignKey(Application, models.PROTECT, related_name="documents")
    kind = models.CharField(max_length=24, choices=Kind)
    title = models.CharField(max_length=300)
    filename = models.CharField(max_length=255)
    content = models.JSONField(null=True, blank=True)
    signing_key = models.ForeignKey(SigningKey, models.PROTECT, null=True, blank=True, related_name="+")
    file = models.FileField(max_length=300, blank=True)
    sha256 = models.CharField(max_length=64, blank=True, db_index=True)
    test = models.ForeignKey("approvals.Test", models.PROTECT, null=True, blank=True, related_name="attachments")
    size = models.PositiveBigIntegerField(default=0)

    class Meta(Record.Meta):
        pass

    def __str__(self) -> str:
        return self.title


class Report(Authored):
    """`basis` is a hash of what the report rests on. If that changes, the report is out of date."""

    application = models.ForeignKey(Application, models.PROTECT, related_name="reports")
    number = models.CharField(max_length=200)
    issued_on = models.DateField()
    basis = models.CharField(max_length=64)
    document = models.OneToOneField(Document, models.PROTECT, related_name="report")


class NumberSeries(Record):
    name = models.CharField(max_length=100, unique=True)
    next_serial = models.PositiveIntegerField(default=1)


class Approval(Record, OfRegulation):
    series = models.ForeignKey(NumberSeries, models.PROTECT, related_name="+")
    serial = models.PositiveIntegerField()
    number = models.CharField(max_length=100)
    authority = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    manufacturer = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    title = models.CharField(max_length=420)

    class Meta(Record.Meta):
        constraints = [
            models.UniqueConstraint(fields=["series", "serial"], name="one_approval_of_a_serial"),
            models.UniqueConstraint(fields=["authority", "number"], name="one_approval_of_a_number"),
        ]

    def __str__(self) -> str:
        return self.number

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Approval"]:
        return cls._default_manager.filter(pk__in=Application.visible_to(user).values("approval_id"))

    def parties(self) -> list[Organisation]:
        return [self.manufacturer, self.authority]

    def in_force(self) -> "Communication":
        return self.communications.exclude(extension=None).latest("extension")


class Communication(Authored):
    """A decision. A refusal belongs to its application alone, and takes no number."""

    class Kind(models.TextChoices):
        GRANTED = "granted", "Approval granted"
        EXTENDED = "extended", "Approval extended"
        REFUSED = "refused", "Approval refused"

    application = models.ForeignKey(Application, models.PROTECT, related_name="communications")
    approval = models.ForeignKey(Approval, models.PROTECT, null=True, blank=True, related_name="communications")
    kind = models.CharField(max_length=14, choices=Kind)
    extension = models.PositiveSmallIntegerField(null=True, blank=True)
    number = models.CharField(max_length=110, blank=True)
    reason = models.TextField(blank=True)
    issued_on = models.DateField()
    document = models.OneToOneField(Document, models.PROTECT, related_name="communication")

    class Meta(Record.Meta):
        constraints = [
            models.UniqueConstraint(fields=["approval", "extension"], name="one_communication_of_an_extension"),
            models.UniqueConstraint(
                fields=["application"], condition=Q(kind__in=["granted", "extended", "refused"]), name="one_decision"
            ),
        ]
