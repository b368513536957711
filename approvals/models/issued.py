"""What is issued: documents, test reports, approvals and their communications."""

from django.db import models
from django.db.models import Q
from django.db.models.functions import Upper

from approvals.models.accounts import Kind, Organisation, SigningKey, User
from approvals.models.applications import Application, Authored, OfApplication
from approvals.models.base import JobRecord, Record
from approvals.models.conformity import ConformityCheck
from approvals.models.rules import OfRegulation


class Document(OfApplication, JobRecord):
    """Bytes as issued or uploaded. `content` is all that a PDF prints, frozen when it was issued."""

    class Kind(models.TextChoices):
        TEST_REPORT = "test_report"
        COMMUNICATION = "communication"
        EXTENSION_RECORD = "extension_record"
        INFORMATION_DOCUMENT = "information_document"
        REVISION = "revision"
        CONFORMITY_RECORD = "conformity_record"
        UPLOAD = "upload"

    CONFIDENTIAL = (Kind.TEST_REPORT, Kind.EXTENSION_RECORD, Kind.INFORMATION_DOCUMENT, Kind.REVISION)

    application = models.ForeignKey(Application, models.PROTECT, related_name="documents")
    kind = models.CharField(max_length=24, choices=Kind)
    title = models.CharField(max_length=300)
    filename = models.CharField(max_length=255)
    content = models.JSONField(null=True, blank=True)
    signing_key = models.ForeignKey(SigningKey, models.PROTECT, null=True, blank=True, related_name="+")
    file = models.FileField(max_length=300, blank=True)
    sha256 = models.CharField(max_length=64, blank=True, db_index=True)
    test = models.ForeignKey("approvals.Test", models.PROTECT, null=True, blank=True, related_name="attachments")
    # A check's document is seen by the parties of the check, not by those of the application.
    conformity = models.ForeignKey(ConformityCheck, models.PROTECT, null=True, blank=True, related_name="documents")
    size = models.PositiveBigIntegerField(default=0)

    class Meta(Record.Meta):
        pass

    def __str__(self) -> str:
        return self.title

    @classmethod
    def ways_to_see(cls, user: User) -> list[Q]:
        """Every authority gets the communications, and what the granting one has shared with it."""
        ways = [
            Application.seen_by(user, "application__") & Q(conformity=None),
            Q(conformity__in=ConformityCheck.visible_to(user)),
        ]
        if authorities := user.organisation_ids(kind=Kind.AUTHORITY):
            shared = Share.objects.filter(authority__in=authorities).values("document_id")
            ways += [Q(kind=cls.Kind.COMMUNICATION), Q(pk__in=shared)]
        return ways

    def root(self) -> Record:
        return self.conformity or self.application


class Share(OfApplication):
    """The granting authority lets another one read a confidential document."""

    application = models.ForeignKey(Application, models.PROTECT, related_name="shares")
    document = models.ForeignKey(Document, models.PROTECT, related_name="shares")
    authority = models.ForeignKey(Organisation, models.PROTECT, related_name="+")

    class Meta(Record.Meta):
        constraints = [models.UniqueConstraint(fields=["document", "authority"], name="one_share")]

    def __str__(self) -> str:
        return f"{self.document}, with {self.authority}"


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
    """An approval that was entered with a number of another pattern has no serial."""

    class Status(models.TextChoices):
        VALID = "valid"
        DISCONTINUED = "discontinued", "Production definitively discontinued"
        WITHDRAWN = "withdrawn"

    read_with = ("manufacturer", "authority")

    series = models.ForeignKey(NumberSeries, models.PROTECT, related_name="+")
    serial = models.PositiveIntegerField(null=True, blank=True)
    number = models.CharField(max_length=100)
    authority = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    manufacturer = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    title = models.CharField(max_length=420)
    make = models.CharField(max_length=200)
    type = models.CharField(max_length=200)
    family = models.CharField(max_length=200, blank=True)
    status = models.CharField(max_length=14, choices=Status, default=Status.VALID, db_index=True)
    granted_on = models.DateField()
    # From the manufacturer's notice.
    production_ended_on = models.DateField(null=True, blank=True, db_index=True)

    class Meta(Record.Meta):
        constraints = [
            models.UniqueConstraint(fields=["series", "serial"], name="one_approval_of_a_serial"),
            models.UniqueConstraint(fields=["authority", "number"], name="one_approval_of_a_number"),
        ]
        indexes = [
            models.Index(fields=["-granted_on", "-created_at"], name="latest_approvals"),
            models.Index(fields=["manufacturer", "-granted_on", "-created_at"], name="latest_approvals_of_a_holder"),
        ]

    def __str__(self) -> str:
        return self.number

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Approval"]:
        if user.belongs_to(Kind.AUTHORITY):
            return cls._default_manager.all()
        if not user.belongs_to(Kind.TECHNICAL_SERVICE):
            return cls._default_manager.filter(manufacturer__in=user.organisation_ids())
        return cls._default_manager.filter(pk__in=Application.visible_to(user).values("approval_id"))

    def parties(self) -> list[Organisation]:
        return [self.manufacturer, self.authority]

    def in_force(self) -> "Communication":
        return self.communications.exclude(extension=None).latest("extension")

    def package(self) -> Application:
        """The application whose data are approved now. After a revision it is later than the communication in force."""
        return self.applications.filter(status=Application.Status.GRANTED).latest("created_at")

    def open_amendment(self) -> Application | None:
        return self.applications.exclude(status__in=Application.CLOSED).first()


class Communication(Authored):
    """A decision. A refusal belongs to its application alone, and takes no number."""

    class Kind(models.TextChoices):
        GRANTED = "granted", "Approval granted"
        EXTENDED = "extended", "Approval extended"
        REFUSED = "refused", "Approval refused"
        WITHDRAWN = "withdrawn", "Approval withdrawn"
        DISCONTINUED = "discontinued", "Production definitively discontinued"

    application = models.ForeignKey(Application, models.PROTECT, related_name="communications")
    approval = models.ForeignKey(Approval, models.PROTECT, null=True, blank=True, related_name="communications")
    kind = models.CharField(max_length=14, choices=Kind)
    extension = models.PositiveSmallIntegerField(null=True, blank=True)
    number = models.CharField(max_length=110, blank=True)
    reason = models.TextField(blank=True)
    remarks = models.TextField(blank=True)
    issued_on = models.DateField()
    # Only a communication that was issued elsewhere can lack it.
    document = models.OneToOneField(Document, models.PROTECT, null=True, blank=True, related_name="communication")

    class Meta(Record.Meta):
        constraints = [
            models.UniqueConstraint(fields=["approval", "extension"], name="one_communication_of_an_extension"),
            models.UniqueConstraint(
                fields=["approval", "kind"], condition=Q(kind__in=["withdrawn", "discontinued"]), name="one_ending"
            ),
            models.UniqueConstraint(
                fields=["application"], condition=Q(kind__in=["granted", "extended", "refused"]), name="one_decision"
            ),
        ]
        indexes = [models.Index(Upper("number"), name="communication_by_number")]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.number or self.application.reference}"

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Communication"]:
        return cls._default_manager.all() if user.belongs_to(Kind.AUTHORITY) else super().visible_to(user)

    def root(self) -> Record:
        return self.approval or self.application

    @property
    def wording(self) -> "Communication | Correction":
        """What holds now: its `document`, `reason` and `remarks`."""
        corrections = list(self.corrections.all())
        return corrections[-1] if corrections else self


class Correction(Authored):
    """A communication issued again, for a clerical `error`."""

    application = models.ForeignKey(Application, models.PROTECT, related_name="+")
    communication = models.ForeignKey(Communication, models.PROTECT, related_name="corrections")
    error = models.TextField()
    reason = models.TextField(blank=True)
    remarks = models.TextField(blank=True)
    document = models.OneToOneField(Document, models.PROTECT, related_name="correction")


class Revision(Authored):
    """An amendment that keeps the number, and issues only the changed pages of the information document."""

    application = models.ForeignKey(Application, models.PROTECT, related_name="revisions")
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="revisions")
    number = models.PositiveSmallIntegerField()
    issued_on = models.DateField()
    document = models.OneToOneField(Document, models.PROTECT, related_name="+")

    class Meta(Record.Meta):
        constraints = [
            models.UniqueConstraint(fields=["approval", "number"], name="one_revision_of_a_number"),
            models.UniqueConstraint(fields=["application"], name="one_revision_of_an_application"),
        ]
