"""The endpoints."""

from typing import Any

from django.http import FileResponse, Http404, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from approvals import http, models
from approvals.api import serializers as shown
from approvals.api.base import AnyType, Resource, by, creation, edit, removal, step
from approvals.fields import Json, Node
from approvals.regulations import REGULATIONS
from approvals.services import (
    accounts,
    applications,
    calculations,
    decisions,
    drafts,
    evidence,
    imports,
    laboratory,
    moves,
    reports,
    requests,
    rules,
    tests,
)
from approvals.services.base import Service
from calc import schema


class Schema(SpectacularAPIView):
    access = http.Access.PUBLIC
    authentication_classes = []


class Unknown(APIView):
    """Any other address under the API, so that its error has the same shape as the rest."""

    access = http.Access.PUBLIC
    authentication_classes = []

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        raise Http404


class Regulations(APIView):
    access = http.Access.TOKEN

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request) -> Response:
        """For each regulation, the JSON schemas of what stands in `data`, `readings` and `settings`."""
        described: Json = {
            key: {
                "title": law.title,
                "roles": law.roles,
                "presets": list(law.presets),
                "family": law.sheet_model.model_json_schema(),
                "vehicle": law.vehicle_model.model_json_schema(),
                "readings": law.readings_model.model_json_schema(),
                "conditions": law.conditions_model.model_json_schema(),
                "settings": law.rules_model.model_json_schema(),
                "items": {name: item.model.model_json_schema() for name, item in law.form_items.items()},
            }
            for key, law in REGULATIONS.items()
        }
        return Response(described)


class Me(APIView):
    access = http.Access.TOKEN

    @extend_schema(responses=shown.User)
    def get(self, request: Request) -> Response:
        return Response(shown.User(request.user).data)


class Work(APIView):
    access = http.Access.TOKEN

    @extend_schema(responses=shown.Move(many=True))
    def get(self, request: Request) -> Response:
        """What waits for the user's organisations."""
        assert isinstance(request.user, models.User)
        work = [
            {**vars(move), "application": each.pk} for each, waiting in moves.work_of(request.user) for move in waiting
        ]
        return Response(shown.Move(work, many=True).data)


class Tokens(Resource):
    model, serializer_class = models.ApiToken, shown.Token
    create = creation(accounts.token_create, shown.NewTokenAnswer)
    revoke = step("revoke", accounts.token_revoke, shown.Token)


class Organisations(Resource):
    model, serializer_class = models.Organisation, shown.Organisation
    filterset_class = by(text=["kind"])
    create = creation(accounts.organisation_create, shown.Organisation)
    partial_update = edit(accounts.organisation_update, shown.Organisation)


class TechnicalServices(APIView):
    access = http.Access.TOKEN

    @extend_schema(responses=shown.Organisation(many=True))
    def get(self, request: Request) -> Response:
        """The technical services that an authority can designate. Others get an empty list."""
        assert isinstance(request.user, models.User)
        found = rules.technical_services() if request.user.belongs_to(models.Kind.AUTHORITY) else []
        return Response(shown.Organisation(found, many=True).data)


class Memberships(Resource):
    model, serializer_class, related = models.Membership, shown.Membership, ("user",)
    filterset_class = by("organisation")
    partial_update = edit(accounts.membership_update, shown.Membership)
    destroy = removal(accounts.membership_remove)


class Invitations(Resource):
    model, serializer_class = models.Invitation, shown.Invitation
    filterset_class = by("organisation")
    create = creation(accounts.organisation_invite, shown.NewInvitationAnswer, "organisation")
    revoke = step("revoke", accounts.invitation_revoke, shown.Invitation)


class RuleSets(Resource):
    model, serializer_class, related = models.RuleSet, shown.RuleSet, ("authority",)
    filterset_class = by("authority", text=["regulation"])
    create = creation(rules.rule_set_create, shown.RuleSet, "authority")
    partial_update = edit(rules.rule_set_update, shown.RuleSet)
    retire = step("retire", rules.rule_set_retire, shown.RuleSet)


class Designations(Resource):
    model, serializer_class, related = models.Designation, shown.Designation, ("authority", "technical_service")
    filterset_class = by("authority", "technical_service", text=["regulation"])
    create = creation(rules.designation_create, shown.Designation, "authority")
    partial_update = edit(rules.designation_update, shown.Designation)


class Families(Resource):
    model, serializer_class, related = models.Family, shown.Family, ("application__vehicles",)
    filterset_class = by("application")
    create = creation(drafts.family_create, shown.Family, "manufacturer")
    partial_update = edit(drafts.sheet_update, shown.Family)
    ask_change = step("ask_change", requests.sheet_ask_change, shown.Request, 201)


class Vehicles(Resource):
    model, serializer_class, related = models.Vehicle, shown.Vehicle, ("application__family",)
    detail_serializer = shown.VehicleDetail
    filterset_class = by("application")
    create = creation(drafts.vehicle_create, shown.VehicleDetail, "family")
    partial_update = edit(drafts.sheet_update, shown.VehicleDetail)
    destroy = removal(drafts.vehicle_remove)
    ask_change = step("ask_change", requests.sheet_ask_change, shown.Request, 201)


class Applications(Resource):
    """An application starts with its family: see POST /families/."""

    model, serializer_class, related = models.Application, shown.Application, ("family", "campaigns", "documents")
    detail_serializer = shown.ApplicationDetail
    filterset_class = by("manufacturer", "authority", "technical_service", "approval", text=["regulation", "status"])
    partial_update = edit(applications.application_update, shown.ApplicationDetail)
    submit = step("submit", applications.application_submit, shown.ApplicationDetail)
    return_with_questions = step("return_with_questions", applications.application_return, shown.ApplicationDetail)
    answer_questions = step("answer_questions", applications.application_answer, shown.ApplicationDetail)
    withdraw = step("withdraw", applications.application_withdraw, shown.ApplicationDetail)
    copy = step("copy", drafts.application_copy, shown.ApplicationDetail, 201)
    recalculate = step("recalculate", calculations.application_recalculate, shown.ApplicationDetail)
    report = step("report", reports.application_report, shown.Report, 201)
    grant = step("grant", decisions.application_grant, shown.Communication, 201)
    refuse = step("refuse", decisions.application_refuse, shown.Communication, 201)


class Evidence(Resource):
    """The form's other items. Send a report as multipart/form-data, with fields such as `data.basis`."""

    model, serializer_class = models.Evidence, shown.Evidence
    filterset_class = by("application", text=["item"])
    create = creation(evidence.evidence_record, shown.Evidence, "application")

    def creation_fields(self, service: Service[Any, Any], subject: models.Application) -> Node:
        item, tree = str(self.request.POST.get("item")), service.fields(subject)
        return evidence.item_fields(tree, subject, item) if item in subject.law.form_items else tree


class Campaigns(Resource):
    model, serializer_class, related = (
        models.Campaign,
        shown.Campaign,
        ("vehicle", "calculation", "tests", "declarations"),
    )
    filterset_class = by("application")
    redeclare = step("redeclare", requests.campaign_redeclare, shown.Request, 201)

    @extend_schema(
        parameters=[OpenApiParameter("name", enum=list(imports.TEMPLATES))], responses={(200, "text/csv"): str}
    )
    @action(detail=True, content_negotiation_class=AnyType)
    def template(self, request: Request, pk: str) -> HttpResponse:
        """An empty file for this campaign's results, trace or current."""
        campaign, name = self.get_object(), request.query_params.get("name", "masses")
        if name not in imports.TEMPLATES:
            schema.refuse("name", message=f"Must be one of {', '.join(imports.TEMPLATES)}.")
        return http.template_download(name, imports.template(campaign, name))


class Tests(Resource):
    model, serializer_class, related = models.Test, shown.Test, ("annulment__request", "verification", "attachments")
    filterset_class = by("application", "campaign")
    create = creation(tests.campaign_log_test, shown.Test, "campaign")
    void = step("void", requests.test_void, shown.Request, 201)
    correct = step("correct", requests.test_correct, shown.Request, 201)
    verify = step("verify", tests.test_verify, shown.Test)
    ask_waiver = step("ask_waiver", requests.test_ask_waiver, shown.Request, 201)
    attach = step("attach", tests.test_attach, shown.Document, 201)


class Imports(Resource):
    model, serializer_class = models.Import, shown.Import
    filterset_class = by("application", "campaign", text=["kind"])
    create = creation(imports.import_create, shown.Import, "campaign")
    map = step("map", imports.import_map, shown.Import)


class Instruments(Resource):
    model, serializer_class = models.Instrument, shown.Instrument
    create = creation(laboratory.instrument_create, shown.Instrument, "organisation")
    partial_update = edit(laboratory.instrument_calibrate, shown.Instrument)


class FuelBatches(Resource):
    model, serializer_class = models.FuelBatch, shown.FuelBatch
    create = creation(laboratory.fuel_batch_create, shown.FuelBatch, "organisation")


class ColumnMappings(Resource):
    model, serializer_class = models.ColumnMapping, shown.ColumnMapping
    destroy = removal(laboratory.mapping_forget)


class Requests(Resource):
    model, serializer_class = models.Request, shown.Request
    filterset_class = by("application", "campaign", text=["kind", "status"])
    accept = step("accept", requests.request_accept, shown.Request)
    decline = step("decline", requests.request_decline, shown.Request)


class Calculations(Resource):
    model, serializer_class, detail_serializer = models.Calculation, shown.Calculation, shown.CalculationDetail
    filterset_class = by("application", text=["status"])


class Messages(Resource):
    model, serializer_class = models.Message, shown.Message
    filterset_class = by("application")


class Reports(Resource):
    model, serializer_class = models.Report, shown.Report
    filterset_class = by("application")


class Approvals(Resource):
    model, serializer_class = models.Approval, shown.Approval
    filterset_class = by("manufacturer", "authority", text=["regulation", "number"])
    extend = step("extend", drafts.approval_extend, shown.ApplicationDetail, 201)


class Communications(Resource):
    model, serializer_class = models.Communication, shown.Communication
    filterset_class = by("application", "approval", text=["kind"])


class Documents(Resource):
    model, serializer_class = models.Document, shown.Document
    filterset_class = by("application", text=["kind", "sha256"])

    @extend_schema(responses={(200, "application/pdf"): bytes, (200, "application/octet-stream"): bytes})
    @action(detail=True, content_negotiation_class=AnyType)
    def download(self, request: Request, pk: str) -> FileResponse:
        return http.download(self.get_object())


class Events(Resource):
    model, serializer_class = models.AuditEvent, shown.AuditEvent
    filterset_class = by("application", text=["action"])
