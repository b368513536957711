"""What anybody can see: the standing of a communication, and the issuers' certificates."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from approvals.fields import Json, Node, describe
from approvals.http import Access, certificates_download
from approvals.services.granted import register
from approvals.web.base import Page, PublicForm
from approvals.web.forms import Form
from calc.schema import parse


class Check(PublicForm):
    """With an id, as the QR code has it, it is about that communication."""

    def context(self) -> Json:
        document = get_object_or_404(register.public_documents(), pk=self.kwargs["pk"]) if self.kwargs else None
        return {
            "template": "check.html",
            "title": "Check a communication",
            "button": "Check the PDF",
            "standing": register.standing(document) if document else None,
            "issuer": document.application.authority_id if document else None,
        }

    def fields(self) -> Node:
        return describe(register.Presented)

    def act(self, data: Json) -> HttpResponse:
        document, context = register.issued_as(parse(register.Presented, data)), self.context()
        finding = "unknown" if document is None else "same" if self.kwargs.get("pk") in (None, document.pk) else "other"
        if document:
            context |= {"standing": register.standing(document), "issuer": document.application.authority_id}
        return render(self.request, "check.html", {**context, "finding": finding, "form": Form(self.fields())})


class Certificates(Page):
    access = Access.PUBLIC

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return certificates_download(kwargs["pk"])
