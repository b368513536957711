"""What a correction of the calculations changes in an application, and what its authority makes of that."""

from django.db import models

from approvals.fields import Change
from approvals.models.accounts import User
from approvals.models.applications import Application, OfApplication
from approvals.models.memory import remembered
from approvals.models.rows import rows_of
from calc.corrections import CORRECTIONS, Correction


class Reassessment(OfApplication):
    """`printed` has the verdicts and certified values that change, and `results` all that do.

    With an `approval`, it waits for a decision, and `replacements` names the corrected calculation for each that was
    approved. Without one, the application was open, and has been calculated again.
    """

    class Decision(models.TextChoices):
        STANDS = "stands", "The approval stands as it was issued"
        AMEND = "amend", "The manufacturer must have the approval extended, with the corrected results"

    application = models.ForeignKey(Application, models.PROTECT, related_name="reassessments")
    approval = models.ForeignKey(
        "approvals.Approval", models.PROTECT, null=True, blank=True, related_name="reassessments"
    )
    corrections = models.JSONField()
    printed = models.JSONField()
    results = models.JSONField()
    replacements = models.JSONField(default=dict)
    decision = models.CharField(max_length=10, choices=Decision, blank=True)
    reason = models.TextField(blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    decided_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"Correction of the calculations behind {self.approval or self.application.reference}"

    @property
    def is_open(self) -> bool:
        return self.approval_id is not None and not self.decision

    @property
    def made(self) -> list[Correction]:
        return [each for each in CORRECTIONS if each.name in self.corrections]

    @property
    def printed_changes(self) -> list[Change]:
        return [Change(**each) for each in self.printed]

    @property
    def result_changes(self) -> list[Change]:
        return [Change(**each) for each in self.results]


@remembered("reassessment")
def reassessments_of(application: Application) -> list[Reassessment]:
    return rows_of(Reassessment, application) if application.reassessed else []
