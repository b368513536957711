"""The register, an approval's life after its grant, and the documents that can be downloaded."""

from datetime import date
from itertools import groupby
from typing import Any

from django.db.models import Q
from django.http import FileResponse, HttpRequest, HttpResponseBase, JsonResponse
from django.utils import timezone

from approvals.fields import Json
from approvals.http import download, table_download
from approvals.layout import Block, Heading, item
from approvals.models import (
    Application,
    Approval,
    Calculation,
    Communication,
    Correction,
    Document,
    ProductionList,
    Record,
    Revision,
    Share,
    reassessments_of,
)
from approvals.services.applying import drafts
from approvals.services.dossiers import dossier_of
from approvals.services.finding import search
from approvals.services.granted import endings, individual, register
from approvals.services.issuing import communications
from approvals.web.application import Archive, is_working
from approvals.web.base import Page, RecordPage, ServicePage
from approvals.web.conformity import checks_of


class Approvals(Page):
    template = "approvals.html"

    def filters(self) -> register.Filters:
        return register.Filters(self.request.GET, Approval.visible_to(self.user))

    def context(self) -> Json:
        filters = self.filters()
        found = filters.qs if filters.is_valid() else Approval.objects.none()
        page = self.paged(search.as_register(found))
        fields = [field for field in filters.form if field.name not in ("manufacturer", "authority")]
        return {"page": page, "fields": fields, "problems": filters.errors, "filtered": any(self.request.GET.values())}


class Export(Approvals):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        filters = self.filters()
        if not filters.is_valid():
            return super().get(request)
        return table_download("approvals", kwargs["kind"], register.rows(filters.qs))


def _grouped(values: dict[str, str]) -> list[Block]:
    """Each label starts with its test, which becomes a heading."""
    blocks: list[Block] = []
    for test, group in groupby(values, lambda label: label.rpartition(": ")[0]):
        blocks += [Heading(text=test, level=3)] if test else []
        blocks += [item("", label.rpartition(": ")[2], values[label]) for label in group]
    return blocks


class ApprovalPage(RecordPage[Approval]):
    model = Approval
    template = "approval.html"

    def context(self) -> Json:
        approval, mine = self.subject, Application.visible_to(self.user).filter(approval=self.subject)
        # A technical service that an amendment has replaced does not learn the later values.
        newest = Communication.visible_to(self.user).filter(approval=approval).exclude(extension=None).last()
        values = approval.law.approved_values(dossier_of(newest.application)) if newest else {}
        documents = Document.visible_to(self.user).filter(
            application__approval=approval, application__status=Application.Status.GRANTED
        )
        issued = documents.filter(~Q(kind=Document.Kind.UPLOAD) | Q(communication__isnull=False)).defer("content")
        shareable = register.document_share.permit.actor(self.user, approval)
        package = mine.filter(pk=approval.package().pk).first()
        return {
            "approval": approval,
            "newest": newest,
            "sees_the_file": newest and mine.filter(pk=newest.application_id).exists(),
            "values": _grouped(values),
            "history": self._history(),
            "documents": issued,
            "shareable": [each.pk for each in issued if shareable and each.kind in Document.CONFIDENTIAL],
            "shares": Share.visible_to(self.user)
            .filter(application__approval=approval)
            .select_related("document", "authority"),
            "checks": checks_of(self, approval),
            "applications": (applications := list(mine)),
            "reassessments": [x for each in applications for x in reassessments_of(each) if x.approval_id],
            "individual": self._individual() if package and individual.family_of(approval) else None,
            "application": package,
            "working": package and is_working(package),
            "actions": [
                *self.offers(approval.communications.latest("created_at"), "communication-correct"),
                *self.offers(approval, "approval-notice", "approval-withdraw"),
            ],
            "main_actions": self.offers(approval, "approval-extend", "approval-discontinue"),
        }

    def _individual(self) -> Json:
        approval = self.subject
        return {
            "reasons": individual.answerable(None, approval),
            "actions": self.offers(approval, "approval-vehicle", "list-create")
            + self.offers(approval.package(), "application-option"),
            "lists": ProductionList.visible_to(self.user).filter(approval=approval).defer("family").reverse()[:20],
        }

    def _history(self) -> list[tuple[date, str, str]]:
        communications = Communication.visible_to(self.user).filter(approval=self.subject)
        steps: list[tuple[Record, date, str, str]] = [
            *((each, each.issued_on, str(each), each.wording.reason) for each in communications),
            *(
                (each, each.issued_on, f"Revision {each.number}", each.application.reason)
                for each in Revision.visible_to(self.user).filter(approval=self.subject)
            ),
            *(
                (each, timezone.localdate(each.created_at), f"Corrigendum to {each.communication.number}", each.error)
                for each in Correction.objects.filter(communication__in=communications)
            ),
        ]
        return [step[1:] for step in sorted(steps, key=lambda step: step[0].created_at)]


class ApprovalArchive(Archive):
    model = Approval


def _in_force(approval: Approval) -> list[Block]:
    return [
        item("", "Approval", approval.in_force().number),
        item("", "Vehicle", approval.title),
        item("", "Manufacturer", approval.manufacturer),
    ]


class Extend(ServicePage[Approval]):
    service = drafts.approval_extend
    title = "Apply for an extension or a revision"
    button = "Start the draft"
    intro = "The draft starts from the approved data. Change what differs: the draft then says which of the two it is."
    done = "The draft of the amendment is started. Now enter what has changed."


class WithdrawApproval(ServicePage[Approval]):
    service = endings.approval_withdraw
    has_draft = True
    title = "Withdraw the approval"
    intro = "This issues a communication of withdrawal with your reason, for every extension. It cannot be undone."
    done = "The approval is withdrawn."
    dangerous = True

    def summary(self) -> list[Block]:
        return _in_force(self.subject)


class GiveNotice(ServicePage[Approval]):
    service = endings.approval_give_notice
    title = "Give notice of the end of production"
    button = "Give notice"
    intro = "For a type that you have ceased to make for good. It can then not be amended, and this cannot be undone."
    done = "The notice is with the authority."
    dangerous = True

    def summary(self) -> list[Block]:
        return _in_force(self.subject)


class Discontinue(ServicePage[Approval]):
    service = endings.approval_discontinue
    has_draft = True
    title = "Communicate the end of production"
    intro = "This issues the communication that production is definitively discontinued. It cannot be undone."
    done = "The communication is issued."


class Correct(ServicePage[Communication]):
    service = communications.communication_correct
    has_draft = True
    title = "Correct a clerical error"
    button = "Issue the corrigendum"
    intro = (
        "This issues the communication again, under its number, naming the document that it replaces. "
        "Names and addresses are read anew from the organisations. Results cannot change in this way."
    )
    done = "The corrigendum is issued."

    def data(self) -> Json:
        return {"remarks": None, **super().data()}


class ShareDocument(ServicePage[Document]):
    service = register.document_share
    title = "Share with another authority"
    intro = "Its members can then download this confidential document. The manufacturer sees that you shared it."
    done = "The document is shared."


class EndShare(ServicePage[Share]):
    service = register.share_remove
    title = "End the sharing"
    intro = "Copies that were downloaded stay where they are."
    dangerous = True


class Download(RecordPage[Document]):
    model = Document

    def get(self, request: HttpRequest, **kwargs: Any) -> FileResponse:
        return download(self.subject)


class CalculationInput(RecordPage[Calculation]):
    """The file with which `typeapproval calc` repeats the calculation."""

    model = Calculation

    def get(self, request: HttpRequest, **kwargs: Any) -> JsonResponse:
        headers = {"Content-Disposition": 'attachment; filename="input.json"'}
        return JsonResponse(self.subject.input, json_dumps_params={"indent": 2}, headers=headers)
