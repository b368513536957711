"""The approvals that a correction of the calculations changes."""

from approvals.fields import Change, Json
from approvals.layout import Row, Table, words
from approvals.models import Application, Reassessment
from approvals.services import reassessing
from approvals.web.base import Page, RecordPage, ServicePage
from calc.corrections import CORRECTIONS


def both_values(changes: list[Change]) -> Table:
    rows = [Row(label=each.label, cells=[words(each.before or "—"), words(each.after or "—")]) for each in changes]
    return Table(columns=["Result", "Before the correction", "Corrected"], rows=rows)


class Reassessments(Page):
    template = "reassessments.html"

    def context(self) -> Json:
        return {
            "page": self.paged(reassessing.of_approvals(self.user)),
            "both_values": both_values,
            "corrections": CORRECTIONS[::-1],
            "unchecked": reassessing.unchecked().filter(Application.seen_by(self.user)).count(),
        }


class ReassessmentPage(RecordPage[Reassessment]):
    model = Reassessment
    template = "reassessment.html"

    def context(self) -> Json:
        return {
            "reassessment": self.subject,
            "both_values": both_values,
            "actions": self.offers(self.subject, "reassessment-decide"),
        }


class Decide(ServicePage[Reassessment]):
    service = reassessing.reassessment_decide
    title = "Decide on the correction"
    intro = "The issued documents stay as they are, and still verify. To withdraw the approval, use its own page."
    done = "The decision is recorded, and the parties are told."
