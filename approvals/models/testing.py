"""Campaigns, their tests and calculations, and the requests that need the authority's consent."""

from typing import Self

from django.db import models
from django.db.models import Q

from approvals.fields import Json
from approvals.layout import Outcome
from approvals.models.accounts import Organisation, User
from approvals.models.applications import Application, Authored, Family, OfApplication, Vehicle
from approvals.models.base import JobRecord, Record
from approvals.models.memory import remembered
from approvals.models.rows import rows_of
from approvals.models.versioned import Versioned, VersionedJSON


class Calculation(OfApplication, JobRecord):
    """That of a single vehicle is for the organisation that it was `asked_by` alone."""

    asked_by = models.ForeignKey(Organisation, models.PROTECT, null=True, blank=True, related_name="+")
    application = models.ForeignKey(Application, models.PROTECT, related_name="calculations")
    procedure = models.CharField(max_length=60)
    revision = models.PositiveSmallIntegerField()
    input = models.JSONField()
    input_hash = models.CharField(max_length=64)
    result = models.JSONField(null=True, blank=True)
    # The result without its derivation, which lists need not read.
    verdict = models.JSONField(null=True, blank=True)
    outcome = models.CharField(max_length=20, blank=True)

    class Meta(Record.Meta):
        constraints = [
            models.UniqueConstraint(
                fields=["application", "procedure", "revision", "input_hash"],
                condition=Q(asked_by=None),
                name="one_calculation_of_an_input",
            ),
            models.UniqueConstraint(
                fields=["application", "procedure", "revision", "input_hash", "asked_by"], name="one_for_who_asked"
            ),
        ]

    @classmethod
    def visible_to(cls, user: User) -> models.QuerySet[Self]:
        return super().visible_to(user).filter(Q(asked_by=None) | Q(asked_by__in=user.organisation_ids()))

    @staticmethod
    def columns_for(result: Json) -> Json:
        verdict = {name: value for name, value in result.items() if name != "derivation"}
        return {"result": result, "verdict": verdict, "outcome": result.get("outcome", "")}

    def read(self) -> Outcome | None:
        return Outcome(str(self.pk), self.result, self.application.law.rounding) if self.done and self.result else None


class Campaign(OfApplication):
    """One required test of one vehicle. `calculation` is the one for its tests as they stand.

    `key` names the regulation's trial. It is `held` while its verdict waits for another campaign.
    """

    STATES = {
        "waiting": "Waiting for the first test",
        "held": "Waiting for another campaign",
        "calculating": "Calculating",
        "failed": "Calculation failed",
        "another_test": "Another test is needed",
        "complete": "Complete",
        "rejected": "Rejected",
    }

    application = models.ForeignKey(Application, models.PROTECT, related_name="campaigns")
    vehicle = models.ForeignKey(Vehicle, models.PROTECT, related_name="campaigns")
    calculation = models.ForeignKey(Calculation, models.PROTECT, null=True, blank=True, related_name="campaigns")
    key = models.CharField(max_length=40)
    kind = models.CharField(max_length=40)
    title = models.CharField(max_length=200)
    redeclarable = models.BooleanField(default=False)
    held = models.BooleanField(default=False)

    class Meta(Record.Meta):
        constraints = [models.UniqueConstraint(fields=["application", "key"], name="one_campaign_of_a_trial")]

    def __str__(self) -> str:
        return self.title

    @property
    def state(self) -> str:
        if self.calculation is None:
            return "held" if self.held else "waiting"
        if self.calculation.done:
            return self.calculation.outcome
        return "failed" if self.calculation.failed else "calculating"

    @property
    def state_label(self) -> str:
        return self.STATES[self.state]

    def counting_tests(self) -> list["Test"]:
        return [test for test in self.tests.all() if test.counts]


class Declaration(OfApplication, Versioned):
    """Declared values. `after_position` is 0 for those made before any test; otherwise the test that they follow."""

    application = models.ForeignKey(Application, models.PROTECT, related_name="+")
    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="declarations")
    values = VersionedJSON()
    after_position = models.PositiveSmallIntegerField(default=0)

    _kinds = ("declaration",)

    def _upgraded(self, column: str, value: Json) -> Json:
        return self._stepped(value, "declaration", self.campaign.kind)


class Test(Authored, Versioned):
    """One run. It is never changed: a correction is a new row in the same position, and an annulment ends the old."""

    __test__ = False  # Not a test of this program.

    application = models.ForeignKey(Application, models.PROTECT, related_name="tests")
    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="tests")
    position = models.PositiveSmallIntegerField()
    reference = models.CharField(max_length=200)
    tested_on = models.DateField()
    readings = VersionedJSON()
    remarks = models.TextField(blank=True)
    # The rest of what was entered, and what followed from it when it was logged: see `services.testing.entries`.
    details = VersionedJSON(default=dict)
    findings = models.JSONField(default=dict)
    valid = models.BooleanField(default=True)
    supersedes = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="correction")

    _kinds = ("readings", "conditions")

    class Meta(Record.Meta):
        ordering = ["position", "created_at"]
        constraints = [
            models.UniqueConstraint(
                fields=["campaign", name], condition=Q(supersedes=None), name=f"one_test_of_a_{name}"
            )
            for name in ("position", "reference")
        ]

    def __str__(self) -> str:
        return self.reference

    @property
    def annulled(self) -> bool:
        return hasattr(self, "annulment")

    @property
    def counts(self) -> bool:
        return self.valid and not self.annulled

    @property
    def awaits_verification(self) -> bool:
        """An invalid test too: that it does not count deserves a second look most of all."""
        return not self.annulled and not hasattr(self, "verification")

    @property
    def waived(self) -> bool:
        accepted = accepted_of(self.application, Request.Kind.WAIVER)
        return any(each.subject_id == self.pk for each in accepted)

    def lines(self, state: str) -> list[str]:
        return [check["label"] for check in self.findings.get("checks", []) if check["state"] == state]

    @property
    def standing(self) -> str:
        if not self.annulled:
            return "valid" if self.valid else "invalid"
        return "voided" if self.annulment.request.kind == Request.Kind.VOID else "superseded"

    def _upgraded(self, column: str, value: Json) -> Json:
        if column == "readings":
            return self._stepped(value, "readings", self.campaign.kind)
        return self._stepped_within(value, "conditions", "conditions", self.campaign.kind)


class Request(Authored, Versioned):
    class Kind(models.TextChoices):
        REDECLARATION = "redeclaration", "Re-declaration"
        VOID = "void", "Voiding of a test"
        CORRECTION = "correction", "Correction of a test"
        WAIVER = "waiver", "Waiver of conditions not recorded"
        DATA_CHANGE = "data_change", "Change of locked data"
        OPTION = "option", "Option of the regulation"
        DECISION = "decision", "Decision where no rule applies"

    class Status(models.TextChoices):
        OPEN = "open", "Waiting for the authority"
        ACCEPTED = "accepted"
        DECLINED = "declined"
        LAPSED = "lapsed"

    application = models.ForeignKey(Application, models.PROTECT, related_name="requests")
    kind = models.CharField(max_length=20, choices=Kind)
    subject = models.CharField(max_length=300)
    subject_id = models.UUIDField()
    campaign = models.ForeignKey(Campaign, models.PROTECT, null=True, blank=True, related_name="requests")
    before = VersionedJSON(default=dict)
    after = VersionedJSON(default=dict)
    reason = models.TextField()
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    answer = models.TextField(blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    decided_at = models.DateTimeField(null=True, blank=True)

    _kinds = ("family", "vehicle", "readings", "conditions", "declaration")

    class Meta(Record.Meta):
        constraints = [
            models.UniqueConstraint(fields=["subject_id"], condition=Q(status="open"), name="one_open_request")
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.subject}"

    @property
    def is_open(self) -> bool:
        return self.status == self.Status.OPEN

    def _upgraded(self, column: str, value: Json) -> Json:
        if self.kind == self.Kind.DATA_CHANGE:
            return self._stepped(value, "family" if Family.objects.filter(pk=self.subject_id).exists() else "vehicle")
        if self.kind == self.Kind.REDECLARATION and self.campaign:
            return self._stepped(value, "declaration", self.campaign.kind)
        if self.kind == self.Kind.CORRECTION and self.campaign:
            value = self._stepped_within(value, "readings", "readings", self.campaign.kind)
            return self._stepped_within(value, "conditions", "conditions", self.campaign.kind)
        return value


@remembered("request")
def requests_of(application: Application) -> list[Request]:
    return rows_of(Request, application)


def accepted_of(application: Application, kind: Request.Kind) -> list[Request]:
    return [each for each in requests_of(application) if (each.kind, each.status) == (kind, Request.Status.ACCEPTED)]


class Annulment(Record):
    """The authority agreed that a test stops counting."""

    test = models.OneToOneField(Test, models.PROTECT, related_name="annulment")
    request = models.OneToOneField(Request, models.PROTECT, related_name="+")


class Verification(Authored):
    application = models.ForeignKey(Application, models.PROTECT, related_name="+")
    test = models.OneToOneField(Test, models.PROTECT, related_name="verification")
