"""The declaration planner's page."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse

from approvals import typed
from approvals.layout import Block
from approvals.models import Application
from approvals.services.applying import planner
from approvals.web.base import RecordPage, form_response, trail_to, url_of
from approvals.web.forms import Form
from calc.schema import Refused


class Planner(RecordPage[Application]):
    model = Application

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        planner.allow(self.user, self.subject)
        return self._show(Form(planner.fields(self.subject)))

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        tree, entered = planner.fields(self.subject), request.POST.dict()
        try:
            blocks = planner.blocks(*planner.plan(self.user, self.subject, typed.read(tree, entered)))
        except Refused as refusal:
            return self._show(Form(tree, typed=entered, problems=refusal.problems))
        return self._show(Form(tree, typed=entered), blocks)

    def _show(self, form: Form, blocks: Sequence[Block] = ()) -> HttpResponse:
        intro = "What each declared value is likely to cost in tests. Only you see this, and nothing is stored."
        where: dict[str, Any] = {"trail": trail_to(self.subject), "back": url_of(self.subject)}
        return form_response(
            self.request, form, title="Plan the declaration", intro=intro, button="Calculate", summary=blocks, **where
        )
