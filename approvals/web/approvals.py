"""Approvals and the documents that can be downloaded."""

from typing import Any

from django.db.models import Q
from django.http import FileResponse, HttpRequest, JsonResponse

from approvals.fields import Json
from approvals.http import download
from approvals.layout import item
from approvals.models import Application, Approval, Calculation, Communication, Document
from approvals.services.dossiers import dossier_of
from approvals.web.applications import search_text
from approvals.web.base import Page, RecordPage


class Approvals(Page):
    template = "approvals.html"

    def context(self) -> Json:
        found, text = Approval.visible_to(self.user), search_text(self.request)
        for word in text.split():
            found = found.filter(Q(number__icontains=word) | Q(title__icontains=word))
        found = found.select_related("manufacturer", "authority").reverse()
        return {"page": self.paged(found), "q": text}


class ApprovalPage(RecordPage[Approval]):
    model = Approval
    template = "approval.html"

    def context(self) -> Json:
        approval = self.subject
        communications = Communication.visible_to(self.user).filter(approval=approval)
        newest = communications.last()
        values = approval.law.approved_values(dossier_of(newest.application)) if newest else {}
        return {
            "approval": approval,
            "newest": newest,
            "values": [item("", label, value) for label, value in values.items()],
            "documents": Document.visible_to(self.user)
            .filter(application__approval=approval, application__status=Application.Status.GRANTED)
            .exclude(kind=Document.Kind.UPLOAD),
            "applications": Application.visible_to(self.user).filter(approval=approval),
            "main_actions": self.offers(approval, "approval-extend"),
        }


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
