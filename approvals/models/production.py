"""Lists of vehicles built, with their values."""

from django.db import models

from approvals.models.accounts import OfOrganisation, Organisation, User
from approvals.models.base import ReadFile, Record
from approvals.models.issued import Approval


class ProductionList(OfOrganisation, ReadFile):
    """Only the organisation that sent it sees it. `family` is the input as of the communication `number`."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="production_lists")
    number = models.CharField(max_length=110)
    family = models.JSONField()
    filename = models.CharField(max_length=255)
    code_page = models.CharField(max_length=10)
    source = models.FileField(max_length=300)
    source_sha256 = models.CharField(max_length=64, blank=True)
    file = models.FileField(max_length=300, blank=True)
    sha256 = models.CharField(max_length=64, blank=True)
    progress_pct = models.PositiveSmallIntegerField(default=0)
    counts = models.JSONField(default=dict)

    class Meta(Record.Meta):
        pass

    def __str__(self) -> str:
        return self.filename

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["ProductionList"]:
        return cls._default_manager.filter(organisation__in=user.organisation_ids())
