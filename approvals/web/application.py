"""An application's whole file on one page."""

from functools import cached_property
from typing import Any, ClassVar

from django.http import FileResponse, HttpRequest, HttpResponse
from django.urls import reverse

from approvals.fields import Json, describe
from approvals.http import archive_download, information_download
from approvals.layout import change_table, sheet_blocks
from approvals.models import (
    Application,
    Approval,
    AuditEvent,
    Document,
    Evidence,
    JobRecord,
    Kind,
    Role,
    Sheet,
    Vehicle,
    reassessments_of,
    requests_of,
)
from approvals.models.rows import rows_of
from approvals.regulations import REGULATIONS
from approvals.regulations.amendments import propose
from approvals.regulations.dossier import Dossier
from approvals.services.applying import applications, drafts, evidence, planner, requests
from approvals.services.dossiers import campaigns_of, dossier_of, evidence_of, vehicles_of
from approvals.services.finding import attention, moves
from approvals.services.issuing import decisions
from approvals.services.testing import calculations, files
from approvals.web import checklist
from approvals.web.base import Link, RecordPage
from approvals.web.timeline import entries
from approvals.web.worksheets import worksheets_of
from calc.schema import problems_of

Status = Application.Status
STAGES = (Status.DRAFT, Status.SUBMITTED, Status.TESTING, Status.REPORTED)


def is_working(application: Application) -> bool:
    jobs = (application.calculations.all(), application.documents.filter(conformity=None), application.imports.all())
    first, *others = (each.filter(status__in=JobRecord.PENDING).order_by().values("pk") for each in jobs)
    return bool(first.union(*others))


class Progress(RecordPage[Application]):
    """A page that waits for a job asks here each second, and is told to reload when the jobs have ended."""

    model = Application

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return HttpResponse(status=204, headers={} if is_working(self.subject) else {"HX-Refresh": "true"})


class ApplicationPage(RecordPage[Application]):
    model = Application
    template = "application.html"

    @cached_property
    def documents(self) -> list[Document]:
        return [each for each in rows_of(Document, self.subject, without=("content",)) if each.conformity_id is None]

    @cached_property
    def mine(self) -> list[str]:
        """The kinds of party for which the user can act."""
        return [party.kind for party in self.subject.parties() if party in self.user.organisations(Role.EDIT)]

    def context(self) -> Json:
        application, dossier = self.subject, dossier_of(self.subject)
        law, events = application.law, list(AuditEvent.of(application, self.user).reverse())
        said = any(event.action in ("message.asked", "application.returned") for event in events)
        people = ("author", "author_organisation", "answer__author", "answer__author_organisation")
        exchange = list(application.messages.filter(question=None).select_related(*people)) if said else []
        steps = moves.moves_of(application, [each for each in exchange if each.is_open])
        review = [] if application.closed else attention.since_review(application, events)
        refusals = application.communications.filter(approval=None) if application.status == Status.REFUSED else ()
        return {
            **self._standing(dossier),
            **self._actions(steps),
            "application": application,
            "reassessments": reassessments_of(application),
            "checklist_rows": checklist.shown(self, application),
            "moves": steps,
            "mine": self.mine,
            "attention": attention.points_of(application),
            "reviewed": review[-1].created_at if review[1:] else None,
            "since_review": entries(review[:-1], law),
            "proposal": None if application.closed else propose(law, dossier),
            "amendment_actions": self.offers(application, "application-rename", "application-order-tests"),
            "corrections": [link for each in refusals for link in self.offers(each, "communication-correct")],
            "campaigns": [files.campaign_file(campaign, dossier) for campaign in campaigns_of(application)],
            "family_tables": law.family_tables(dossier),
            "changes": change_table(law.changes(dossier)) if dossier.previous else None,
            "requests": [(each, requests.changes_of(each)) for each in requests_of(application)],
            "items": self._items(dossier),
            "worksheets": worksheets_of(self, application, dossier),
            "sheets": self._sheets(dossier),
            "documents": self.documents,
            "exchange": exchange,
            "timeline": entries(events, law),
        }

    def _standing(self, dossier: Dossier) -> Json:
        application, campaigns = self.subject, campaigns_of(self.subject)
        draft, live = application.status == Status.DRAFT, application.submitted_at and not application.closed
        working = is_working(application) if live else any(each.pending for each in self.documents)
        unsettled = calculations.unsettled(application, campaigns, dossier) if live else []
        stuck = (unsettled and not working) or any(each.failed for each in self.documents)
        tested = any(campaign.tests.all() for campaign in campaigns)
        reported = any(each.kind == Document.Kind.TEST_REPORT for each in self.documents)
        stages = [
            (stage.label, "now" if stage == application.status else "done" if passed else "")
            for stage, passed in zip(STAGES, (True, application.submitted_at, tested, reported), strict=True)
        ]
        return {
            "stages": [*stages, (application.get_status_display(), "now") if application.closed else ("Decided", "")],
            "to_do": applications.gaps(application) if draft else [],
            "warnings": applications.warnings(application),
            "obstacles": decisions.obstacles(application) if live else [],
            "working": working,
            "retry": self.offers(application, "application-recalculate") if stuck else [],
        }

    def _actions(self, steps: list[moves.Move]) -> Json:
        """One main action, and the rest. Where a revision is possible, an extension is the lesser choice."""
        application, law = self.subject, self.subject.law
        routes = ("submit", "answer", "report", "revise", "grant")
        ranked = self.offers(application, *(f"application-{name}" for name in routes))
        if application.status == Status.GRANTED and application.approval:
            application.approval.manufacturer = application.manufacturer
            application.approval.authority = application.party(Kind.AUTHORITY)
            ranked += self.offers(application.approval, "approval-extend")
        main = ranked[:1] or self._next_in_draft() or self._own_move(steps)
        lesser = ("parties", "ask", "return", *["option"] * bool(law.options and not application.closed))
        others = ranked[1:] + self.offers(application, *(f"application-{name}" for name in lesser))
        plans = "declared" in law.vehicle_model.model_fields and not application.closed
        if plans and planner.PERMIT.actor(self.user, application):
            others.append(Link("Plan the declaration", reverse("application-planner", args=[application.pk])))
        for copy in self.offers(application, "application-copy"):
            further = [REGULATIONS[key] for key in drafts.copy_targets(application) if key != law.key]
            others += [copy, *(Link(f"Start the {x.name} draft", f"{copy.url}?regulation={x.key}") for x in further)]
        others += self.offers(application, "application-refuse", "application-withdraw")
        return {"main_actions": main, "actions": [link for link in others if link not in main]}

    def _next_in_draft(self) -> list[Link]:
        application = self.subject
        if application.status != Status.DRAFT:
            return []
        for sheet in (application.family, *vehicles_of(application)):
            if problems_of(sheet.model, sheet.data):
                return [Link(f"Fill in the data: {sheet}", x.url) for x in self.offers(sheet, f"{sheet.noun}-edit")]
        chosen = application.rule_set and application.technical_service
        return [] if chosen else self.offers(application, "application-parties")

    def _own_move(self, steps: list[moves.Move]) -> list[Link]:
        """A test is verified by another person, so that move is left out."""
        own = [x for x in steps if x.party in self.mine and x.route not in ("application", "test-verify")]
        return [Link(x.text.partition(". ")[0], reverse(x.route, args=[x.pk])) for x in own if not x.optional][:1]

    def _items(self, dossier: Dossier) -> list[Json]:
        application = self.subject
        may_record = evidence.evidence_record.permit.actor(self.user, application) and not application.closed
        parties, documents = {x.pk: x for x in application.parties()}, {x.pk: x for x in self.documents}

        def shown(entry: Evidence) -> Json:
            return {
                "entry": entry,
                "blocks": sheet_blocks(describe(application.law.form_items[entry.item].model), entry.data, level=4),
                "author": parties.get(entry.author_organisation_id) or entry.author_organisation,
                "report": entry.report_id and (documents.get(entry.report_id) or entry.report),
            }

        return [
            {
                "key": key,
                "title": item.title,
                "entries": [shown(entry) for entry in reversed(evidence_of(application)) if entry.item == key],
                "url": reverse("application-evidence", args=[application.pk, key]) if may_record else None,
            }
            for key, item in application.law.items_for(dossier).items()
        ]

    def _sheets(self, dossier: Dossier) -> list[Json]:
        application = self.subject

        def shown(sheet: Sheet, *routes: str) -> Json:
            offered = self.offers(sheet, f"{sheet.noun}-edit", f"{sheet.noun}-ask-change", *routes)
            data = dossier.vehicles[sheet.role] if isinstance(sheet, Vehicle) else sheet.data
            return {"title": str(sheet), "blocks": sheet_blocks(describe(sheet.model), data), "actions": offered}

        sheets = [shown(application.family, *["vehicle-create"] * bool(drafts.vacant_roles(application)))]
        for vehicle in sorted(vehicles_of(application), key=lambda each: list(dossier.vehicles).index(each.role)):
            sheets.append(shown(vehicle, "vehicle-remove"))
            if worked_out := application.law.worked_out(dossier, vehicle.role, str(vehicle.pk)):
                sheets[-1]["blocks"].append(worked_out[0])
                sheets[-1]["actions"].append(Link("Driver's schedule", reverse("schedule", args=[vehicle.pk])))
        return sheets


class InformationDocument(RecordPage[Application]):
    model = Application

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        return information_download(self.subject)


class Archive(RecordPage[Application | Approval]):
    model: ClassVar[type[Application | Approval]] = Application

    def get(self, request: HttpRequest, **kwargs: Any) -> FileResponse:
        return archive_download(self.user, self.subject)
