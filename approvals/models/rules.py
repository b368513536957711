"""What an authority lays down: its rule sets, and the technical services that it accepts."""

from datetime import date

from django.db import models
from django.db.models import F, Q

from approvals.fields import Json
from approvals.models.accounts import Kind, Organisation, User
from approvals.models.base import Record
from approvals.models.versioned import Versioned, VersionedJSON
from approvals.regulations import REGULATIONS, Regulation
from calc.law import Edition


class OfRegulation(models.Model):
    regulation = models.CharField(max_length=20)

    class Meta:
        abstract = True

    @property
    def law(self) -> Regulation:
        return REGULATIONS[self.regulation]


class OfAuthority(Record, OfRegulation):
    authority: "models.ForeignKey[Organisation, Organisation]"

    class Meta(Record.Meta):
        abstract = True

    def parties(self) -> list[Organisation]:
        return [self.authority]

    def root(self) -> Record:
        return self.authority


class RuleSet(OfAuthority, Versioned):
    """Frozen once an application is submitted under it. A change then makes the next version, and retires this one."""

    authority = models.ForeignKey(Organisation, models.PROTECT, related_name="rule_sets")
    name = models.CharField(max_length=200)
    version = models.PositiveSmallIntegerField(default=1)
    settings = VersionedJSON()
    frozen = models.BooleanField(default=False)
    retired = models.BooleanField(default=False)

    _kinds = ("settings",)

    class Meta(Record.Meta):
        constraints = [models.UniqueConstraint(fields=["authority", "name", "version"], name="one_rule_set_version")]

    def __str__(self) -> str:
        return f"{self.name}, version {self.version}"

    @property
    def edition(self) -> Edition:
        return self.law.edition(self.settings)

    @property
    def rules(self) -> Json:
        """Its settings, with the edition named."""
        return {"edition": self.edition.key, **self.settings}

    def _regulation(self) -> str:
        return self.regulation

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["RuleSet"]:
        """Those who must follow a rule set can read it: all manufacturers, and the authority's technical services."""
        mine = user.organisation_ids()
        designating = Designation.objects.filter(technical_service__in=mine).values("authority_id")
        readable = Q(authority__in=mine) | Q(authority__in=designating)
        if user.belongs_to(Kind.MANUFACTURER):
            readable |= Q(retired=False) | Q(frozen=True)
        return cls._default_manager.filter(readable)


class Designation(OfAuthority):
    authority = models.ForeignKey(Organisation, models.PROTECT, related_name="designations_made")
    technical_service = models.ForeignKey(Organisation, models.PROTECT, related_name="designations")
    valid_from = models.DateField()
    valid_until = models.DateField()

    class Meta(Record.Meta):
        constraints = [
            models.CheckConstraint(condition=Q(valid_until__gte=F("valid_from")), name="designation_in_order")
        ]

    def __str__(self) -> str:
        return f"{self.technical_service}, {self.law.name}"

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet["Designation"]:
        """Manufacturers choose among the designated technical services, so they see all designations."""
        if user.belongs_to(Kind.MANUFACTURER):
            return cls._default_manager.all()
        mine = user.organisation_ids()
        return cls._default_manager.filter(Q(authority__in=mine) | Q(technical_service__in=mine))

    @classmethod
    def on(cls, day: date) -> models.QuerySet["Designation"]:
        return cls.objects.filter(valid_from__lte=day, valid_until__gte=day)
