"""Worksheets, and a test vehicle's schedule."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse

from approvals.fields import Json, Node
from approvals.http import schedule_download, schedule_of
from approvals.layout import Block, Paragraph
from approvals.models import Application, Vehicle, Worksheet
from approvals.regulations import worksheets as working
from approvals.regulations.dossier import Dossier
from approvals.services import dossiers
from approvals.services.applying import worksheets
from approvals.services.dossiers import current_worksheets
from approvals.web.base import Link, Page, RecordPage, ServicePage, trail_to


def worksheets_of(page: Page, application: Application, dossier: Dossier) -> Json | None:
    """For the application's page."""
    law = application.law
    may = worksheets.worksheet_record.permit.actor(page.user, application) and not application.closed
    offers = {
        law.roles.get(role, f"the {law.subject}"): [
            Link(kind.title, reverse("worksheet-create", args=[application.pk, key]) + f"?role={role}" * bool(role))
            for key, kind in law.worksheets.items()
            if kind.per_vehicle == bool(role) and kind.applies(dossier)
        ]
        for role in ((*dossier.vehicles, "") if may else ())
    }
    current = current_worksheets(application)
    shown = {
        "worked": working.all_of(law, dossier),
        "replaced": [each for each in dossiers.worksheets_of(application) if each not in current],
        "offers": [(title, links) for title, links in offers.items() if links],
    }
    return shown if any(shown.values()) else None


class RecordWorksheet(ServicePage[Application]):
    service = worksheets.worksheet_record
    title = "Enter a worksheet"
    button = "Calculate and save"
    intro = "What the data sheets hold is taken from them, and is not asked for here."

    @property
    def asked(self) -> tuple[str, str]:
        kind, role = self.kwargs["kind"], self.request.GET.get("role", "")
        if kind not in self.subject.law.worksheets or role not in ("", *self.subject.law.roles):
            raise Http404
        return kind, role

    def fields(self) -> Node:
        return worksheets.fields(super().fields(), self.subject, *self.asked).only(lambda path: path[0] == "data")

    def initial(self) -> Json:
        kind, role = self.asked
        earlier = self.subject.worksheets.filter(kind=kind, role=role).last()
        return {"data": earlier.data} if earlier else {}

    def data(self) -> Json:
        kind, role = self.asked
        return {"data": {}, **super().data(), "kind": kind, "role": role or None}

    def context(self) -> Json:
        kind, role = self.asked
        return {"title": str(Worksheet(application=self.subject, kind=kind, role=role))}


class WorksheetPage(RecordPage[Worksheet]):
    model = Worksheet
    template = "result.html"

    def context(self) -> Json:
        worksheet, worked = self.subject, worksheets.worked(self.subject)
        replaced = worksheet not in current_worksheets(worksheet.application)
        return {
            "title": str(worksheet),
            "trail": trail_to(worksheet)[:-1],
            "about": f"Entered by {worksheet.author}, {worksheet.author_organisation}."
            + " A later one has replaced it." * replaced,
            "sections": [
                ("Result", working.result_blocks(worksheet.application.law, worked)),
                ("Inputs", working.input_blocks(worked)),
            ],
            "actions": self.offers(worksheet, "worksheet-remove"),
            "main_actions": self.offers(worksheet, "worksheet-adopt"),
        }


class AdoptWorksheet(ServicePage[Worksheet]):
    service = worksheets.worksheet_adopt
    title = "Take the values into the data sheet"
    done = "The data sheet has the values."

    def summary(self) -> list[Block]:
        return [Paragraph(text=text) for text in worksheets.worked(self.subject).sentences]


class RemoveWorksheet(ServicePage[Worksheet]):
    service = worksheets.worksheet_remove
    title = "Remove the worksheet"
    done = "The worksheet is removed."
    dangerous = True


class SchedulePage(RecordPage[Vehicle]):
    model = Vehicle
    template = "result.html"

    def context(self) -> Json:
        vehicle, schedule = self.subject, schedule_of(self.subject)
        return {
            "title": f"{vehicle}: driver's schedule",
            "trail": trail_to(vehicle.application),
            "sections": [("Gears", schedule.summary), ("The vehicle's own cycle", schedule.charts)],
            "actions": [
                Link(f"Download as {name}", reverse("schedule-download", args=[vehicle.pk, name.lower()]))
                for name in ("CSV", "xlsx")
            ],
        }


class ScheduleDownload(RecordPage[Vehicle]):
    model = Vehicle

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return schedule_download(self.subject, kwargs["kind"])
