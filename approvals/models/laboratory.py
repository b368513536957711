"""What a technical service keeps: instruments, fuel batches, the layouts of its files, and imported files."""

from typing import Self

from django.db import models

from approvals.models.accounts import OfOrganisation, Organisation, User
from approvals.models.applications import Application, Authored
from approvals.models.base import ReadFile, Record
from approvals.models.issued import Document
from approvals.models.testing import Campaign, Test


class OfLaboratory(OfOrganisation):
    """Working data, which not even the installation's administrators see."""

    organisation = models.ForeignKey(Organisation, models.PROTECT)
    name = models.CharField(max_length=200)

    class Meta(Record.Meta):
        abstract = True
        constraints = [models.UniqueConstraint(fields=["organisation", "name"], name="one_%(class)s_of_a_name")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet[Self]:
        return cls._default_manager.filter(organisation__in=user.organisation_ids())


class Instrument(OfLaboratory):
    """A test cell, or with `cell` an instrument that stands in one."""

    cell = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="instruments")
    calibrated_on = models.DateField()
    due_on = models.DateField()


class FuelBatch(OfLaboratory):
    specification = models.CharField(max_length=20)
    properties = models.JSONField()


class Layout(OfLaboratory):
    """The saved answers for files of one structure. `name` is the key of that structure."""

    title = models.CharField(max_length=300)

    def __str__(self) -> str:
        return self.title


class ColumnMapping(OfLaboratory):
    """One answer of a layout, for the choice with the key `place`.

    One without a layout goes by its header alone, whose key is `name`. It only ever answers a question.
    """

    layout = models.ForeignKey(Layout, models.CASCADE, null=True, blank=True, related_name="answers")
    place = models.CharField(max_length=40, blank=True)
    header = models.CharField(max_length=200)
    meaning = models.CharField(max_length=100)

    def __str__(self) -> str:
        return self.header


class Import(Authored, ReadFile):
    """A file as it was read. It counts for nothing until a test names it."""

    class Kind(models.TextChoices):
        RESULTS = "results", "Phase results or bag readings"
        TRACE = "trace", "Driven trace"
        CURRENT = "current", "Battery current"
        ENERGY = "energy", "Log of speed, current and voltage"

    application = models.ForeignKey(Application, models.PROTECT, related_name="imports")
    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="imports")
    kind = models.CharField(max_length=10, choices=Kind)
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")
    progress_pct = models.PositiveSmallIntegerField(default=0)
    mapping = models.JSONField(default=dict)
    settings = models.JSONField(default=dict)
    questions = models.JSONField(default=list)
    result = models.JSONField(default=dict)
    speeds_kmh = models.JSONField(null=True, blank=True)
    tests = models.ManyToManyField(Test, related_name="imports")

    class Meta(Record.Meta):
        pass

    def __str__(self) -> str:
        return self.document.filename

    @property
    def ready(self) -> bool:
        return self.done and not self.questions
