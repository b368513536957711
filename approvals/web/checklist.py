"""An application's checklist, with the way from each line to its evidence."""

from collections.abc import Iterator

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from approvals.fields import Json
from approvals.layout import Block, item
from approvals.models import Application, Request
from approvals.regulations.requirements import Evidence
from approvals.services import checklist
from approvals.services.dossiers import campaigns_of, current_worksheets
from approvals.services.issuing import discretion
from approvals.web.base import Link, Page, ServicePage, url_of

_ON_THE_PAGE = {
    "item": Link("The form's other items", "#items"),
    "sheets": Link("Data sheets", "#data"),
    "changes": Link("Changes from the approval", "#changes"),
    "family": Link("The family as a whole", "#family"),
    "requests": Link("Requests", "#requests"),
    "documents": Link("Documents", "#documents"),
}


def shown(page: Page, application: Application) -> list[Json]:
    """A closed application has none: its requirements were those of its day, as its test report lists them."""
    return [
        {
            "line": line,
            "evidence": list(dict.fromkeys(_evidence(application, line))),
            "steps": _steps(page, application, line),
        }
        for line in ([] if application.closed else checklist.lines_of(application))
    ]


def _evidence(application: Application, line: checklist.Line) -> Iterator[Link]:
    own = line.requirement
    for each in (*(Evidence("campaign", kind) for kind in own.campaigns), *own.evidence):
        if each.place == "campaign":
            yield from _campaigns(application, each.key)
        elif each.place == "worksheet":
            sheets = [
                x for x in current_worksheets(application) if each.key in ("", application.law.worksheets[x.kind].slot)
            ]
            yield from (Link(str(x), reverse("worksheet", args=[x.pk])) for x in sheets)
            yield from [Link("Worksheets", "#worksheets")] if not sheets and application.law.worksheets else []
        elif each.place == "item" and each.key:
            yield Link(application.law.form_items[each.key].title, f"#item-{each.key}")
        else:
            yield _ON_THE_PAGE[each.place]
    if line.request:
        yield Link(str(line.request.get_kind_display()), reverse("request", args=[line.request.pk]))


def _campaigns(application: Application, kind: str) -> list[Link]:
    """An amendment's carried results stand in the approval."""
    own = [each for each in campaigns_of(application) if kind in ("", each.kind)]
    if not own and application.approval_id:
        return [Link("The approved results", reverse("approval", args=[application.approval_id]))]
    return [Link(each.title, reverse("campaign", args=[each.pk])) for each in own]


def _steps(page: Page, application: Application, line: checklist.Line) -> list[Link]:
    if line.state == "to_decide":
        return [Link(x.text, f"{x.url}?requirement={line.key}") for x in page.offers(application, "application-decide")]
    counting = [test for each in campaigns_of(application) for test in each.counting_tests()]
    return page.offers(counting[-1], "test-waiver") if line.state == "not_recorded" and counting else []


class DecideRequirement(ServicePage[Application]):
    service = discretion.application_decide
    title = "Accept"
    button = "Record the decision"
    intro = "No rule settles this, so you do. If you do not accept it, order the tests, return the file or refuse."
    done = "The decision is recorded."

    def initial(self) -> Json:
        return {"requirement": self.request.GET.get("requirement")}

    def success(self, result: Request) -> HttpResponse:
        super().success(result)
        return redirect(f"{url_of(self.subject)}#checklist")

    def summary(self) -> list[Block]:
        return [
            item("", x.requirement.title, "\n".join(x.findings)) for x in checklist.in_state(self.subject, "to_decide")
        ]
