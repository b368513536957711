"""Applications, and what their parties put into them."""

from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BooleanField, CharField, ListField, Serializer, SerializerMethodField, UUIDField

from approvals import http, models
from approvals.api.base import TABLE, AnyType, Resource, by, creation, draft, edit, removal, step, table_kind
from approvals.api.issued import Communication, Revision
from approvals.api.records import Archived, Children, Record, ids
from approvals.fields import Json, Node
from approvals.regulations.amendments import propose
from approvals.services import checklist
from approvals.services.applying import applications, drafts, evidence, planner, questions, requests, worksheets
from approvals.services.base import Service
from approvals.services.dossiers import dossier_of
from approvals.services.finding import attention, search
from approvals.services.issuing import decisions, discretion
from approvals.services.testing import calculations, reports


class Family(Record):
    regulation = CharField(source="application.regulation")
    vehicles = Children(models.Vehicle, "application", source="application_id")

    class Meta:
        model = models.Family
        fields = ["id", "application", "regulation", "vehicles", "data", "created_at"]


class Vehicle(Record):
    family = ids(source="application.family")

    class Meta:
        model = models.Vehicle
        fields = ["id", "application", "family", "role", "data", "created_at"]


class VehicleDetail(Vehicle):
    worked_out = SerializerMethodField(help_text="The class and the cycle, once the data say enough.")

    class Meta(Vehicle.Meta):
        fields = [*Vehicle.Meta.fields, "worked_out"]

    def get_worked_out(self, vehicle: models.Vehicle) -> dict[str, str] | None:
        found = vehicle.application.law.worked_out(dossier_of(vehicle.application), vehicle.role, "")
        return {row.label: row.cells[0].text for row in found[0].rows} if found else None


class Application(Record):
    family = ids()
    campaigns = Children(models.Campaign, "application")
    documents = Children(models.Document, "application")

    class Meta:
        model = models.Application
        fields = [
            "id",
            "reference",
            "title",
            "regulation",
            "status",
            "returned_to",
            "manufacturer",
            "authority",
            "technical_service",
            "rule_set",
            "family",
            "campaigns",
            "calculation",
            "documents",
            "approval",
            "previous",
            "reason",
            "submitted_at",
            "changed_at",
            "created_at",
        ]


class ChecklistLine(Serializer[object]):
    key = CharField()
    clause = CharField()
    title = CharField(source="requirement.title")
    satisfied_by = CharField(source="requirement.basis")
    state = CharField(help_text=f"One of {', '.join(checklist.STATES)}.")
    blocks = BooleanField(help_text="Whether it stops the grant.")
    findings = ListField(child=CharField())
    request = UUIDField(source="request.pk", allow_null=True, help_text="The waiver or the decision.")


class ApplicationDetail(Application):
    to_do = SerializerMethodField(help_text="What stands before the submission of a draft, or else before the grant.")
    changes = SerializerMethodField(help_text="How an amendment differs from the approved package.")
    proposal = SerializerMethodField(help_text="For an amendment: `kind`, `reasons`, `tests` and `route`.")
    attention = SerializerMethodField(
        help_text="What deserves an officer's look: each with `topic`, `subject`, `text`."
    )

    warnings = SerializerMethodField(help_text="What stops nothing, but deserves a look.")
    checklist = SerializerMethodField(help_text="From the submission to the decision: every requirement that applies.")

    class Meta(Application.Meta):
        fields = [*Application.Meta.fields, "to_do", "changes", "proposal", "attention", "checklist", "warnings"]

    def get_warnings(self, application: models.Application) -> list[str]:
        return applications.warnings(application)

    @extend_schema_field(ChecklistLine(many=True))
    def get_checklist(self, application: models.Application) -> object:
        return ChecklistLine([] if application.closed else checklist.lines_of(application), many=True).data

    def get_attention(self, application: models.Application) -> list[dict[str, str]]:
        return [{"topic": x.topic, "subject": x.subject, "text": x.text} for x in attention.points_of(application)]

    def get_changes(self, application: models.Application) -> list[dict[str, str]]:
        return [vars(change) for change in application.law.changes(dossier_of(application))]

    def get_proposal(self, application: models.Application) -> Json | None:
        proposal = None if application.closed else propose(application.law, dossier_of(application))
        return vars(proposal) if proposal else None

    def get_to_do(self, application: models.Application) -> list[str]:
        if application.closed:
            return []
        return decisions.obstacles(application) if application.submitted_at else applications.gaps(application)


class PartyRequest(Record):
    class Meta:
        model = models.Request
        fields = [
            "id",
            "application",
            "campaign",
            "kind",
            "subject",
            "subject_id",
            "before",
            "after",
            "reason",
            "status",
            "answer",
            "decided_at",
            "created_at",
        ]


class Evidence(Record):
    class Meta:
        model = models.Evidence
        fields = ["id", "application", "item", "data", "report", "author_organisation", "created_at"]


class Worksheet(Record):
    class Meta:
        model = models.Worksheet
        fields = ["id", "application", "kind", "role", "data", "author_organisation", "created_at"]


class WorksheetDetail(Worksheet):
    worked = SerializerMethodField(
        help_text="The `result` with its derivation, and the `objections` that stop a grant."
    )

    class Meta(Worksheet.Meta):
        fields = [*Worksheet.Meta.fields, "worked"]

    def get_worked(self, worksheet: models.Worksheet) -> Json:
        worked = worksheets.worked(worksheet)
        return {"result": worked.outcome.result if worked.outcome else None, "objections": worked.objections}


class Message(Record):
    class Meta:
        model = models.Message
        fields = ["id", "application", "sort", "text", "to", "question", "author_organisation", "created_at"]


class Report(Record):
    class Meta:
        model = models.Report
        fields = ["id", "application", "number", "issued_on", "document", "created_at"]


class Families(Resource):
    model, serializer_class, related = models.Family, Family, ("application",)
    filterset_class = by("application")
    create = creation(drafts.family_create, Family, "manufacturer")
    partial_update = edit(drafts.sheet_update, Family)
    ask_change = step("ask_change", requests.sheet_ask_change, PartyRequest, 201)


class Vehicles(Resource):
    model, serializer_class, related = models.Vehicle, Vehicle, ("application__family",)
    detail_serializer = VehicleDetail
    filterset_class = by("application")
    create = creation(drafts.vehicle_create, VehicleDetail, "family")
    partial_update = edit(drafts.sheet_update, VehicleDetail)
    destroy = removal(drafts.vehicle_remove)
    ask_change = step("ask_change", requests.sheet_ask_change, PartyRequest, 201)

    @extend_schema(**TABLE)
    @action(detail=True, content_negotiation_class=AnyType)
    def schedule(self, request: Request, pk: str) -> HttpResponse:
        """The driver's schedule: speed, gear and clutch for each second."""
        return http.schedule_download(self.get_object(), table_kind(request))

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def gears(self, request: Request, pk: str) -> Response:
        """The gear selection with its derivation. It is empty where the gearbox chooses."""
        outcome = http.schedule_of(self.get_object()).outcome
        return Response(outcome.result if outcome else {})


class Worksheets(Resource):
    """Road load and the like. A table in `data` is a list of objects; in a multipart form, text or a file."""

    model, serializer_class, detail_serializer = models.Worksheet, Worksheet, WorksheetDetail
    filterset_class = by("application", text=["kind", "role"])
    create = creation(worksheets.worksheet_record, WorksheetDetail, "application")
    adopt = step("adopt", worksheets.worksheet_adopt, ApplicationDetail)
    destroy = removal(worksheets.worksheet_remove)

    def creation_fields(self, service: Service[Any, Any], subject: models.Application) -> Node:
        kind, role, tree = (
            str(self.request.POST.get("kind")),
            self.request.POST.get("role", ""),
            service.fields(subject),
        )
        return worksheets.fields(tree, subject, kind, role) if kind in subject.law.worksheets else tree


_WORDS = django_filters.CharFilter(
    method=lambda found, name, text: search.applications(found, text), label="Words of its name or number, or a VIN"
)


class Applications(Archived):
    """An application starts with its family: see POST /families/."""

    model, serializer_class = models.Application, Application
    detail_serializer = ApplicationDetail
    filterset_class = by(
        "manufacturer", "authority", "technical_service", "approval", text=["regulation", "status"], q=_WORDS
    )
    partial_update = edit(applications.application_update, ApplicationDetail)
    submit = step("submit", applications.application_submit, ApplicationDetail)
    return_with_questions = step("return_with_questions", applications.application_return, ApplicationDetail)
    answer_questions = step("answer_questions", applications.application_answer, ApplicationDetail)
    withdraw = step("withdraw", applications.application_withdraw, ApplicationDetail)
    copy = step("copy", drafts.application_copy, ApplicationDetail, 201)
    recalculate = step("recalculate", calculations.application_recalculate, ApplicationDetail)
    report = step("report", reports.application_report, Report, 201)
    draft_report = draft("report", reports.application_report)
    grant = step("grant", decisions.application_grant, Communication, 201)
    draft_grant = draft("grant", decisions.application_grant)
    refuse = step("refuse", decisions.application_refuse, Communication, 201)
    draft_refuse = draft("refuse", decisions.application_refuse)
    revise = step("revise", decisions.application_revise, Revision, 201)
    draft_revise = draft("revise", decisions.application_revise)
    order_tests = step("order_tests", decisions.application_order_tests, ApplicationDetail)
    decide = step("decide", discretion.application_decide, PartyRequest, 201)
    ask_option = step("ask_option", requests.application_ask_option, PartyRequest, 201)
    rename_vehicle = step("rename_vehicle", drafts.application_rename, VehicleDetail)

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("family").defer("family__data")

    @extend_schema(request=OpenApiTypes.OBJECT, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=True)
    def plan(self, request: Request, pk: str) -> Response:
        """For the manufacturer. It takes an input of `declaration-planner`, but for the rule, and stores nothing."""
        application = self.get_object()
        return Response(
            planner.plan(self.user, application, self.body(lambda: planner.fields(application)))[1].as_json()
        )

    @extend_schema(responses={(200, "application/pdf"): bytes})
    @action(detail=True, content_negotiation_class=AnyType, url_path="information-document")
    def information_document(self, request: Request, pk: str) -> HttpResponse:
        """A working copy. The signed one is among the documents of a granted application."""
        return http.information_download(self.get_object())


class EvidenceEntries(Resource):
    """The form's other items. Send a report as multipart/form-data, with fields such as `data.basis`."""

    model, serializer_class = models.Evidence, Evidence
    filterset_class = by("application", text=["item"])
    create = creation(evidence.evidence_record, Evidence, "application")

    def creation_fields(self, service: Service[Any, Any], subject: models.Application) -> Node:
        item, tree = str(self.request.POST.get("item")), service.fields(subject)
        return evidence.item_fields(tree, subject, item) if item in subject.law.form_items else tree


class Requests(Resource):
    model, serializer_class = models.Request, PartyRequest
    filterset_class = by("application", "campaign", text=["kind", "status"])
    accept = step("accept", requests.request_accept, PartyRequest)
    decline = step("decline", requests.request_decline, PartyRequest)


class Messages(Resource):
    model, serializer_class = models.Message, Message
    filterset_class = by("application")
    create = creation(questions.application_ask, Message, "application")
    reply = step("reply", questions.message_answer, Message, 201)


class Reports(Resource):
    model, serializer_class = models.Report, Report
    filterset_class = by("application")
