"""Approvals, the vehicles built under them, and the history."""

from django.http import FileResponse, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import CharField, DictField, ListField

from approvals import http, models
from approvals.api.base import TABLE, AnyType, Mapped, Resource, by, creation, draft, removal, step, table_kind
from approvals.api.dossiers import ApplicationDetail
from approvals.api.issued import Communication
from approvals.api.records import Archived, Record
from approvals.api.testing import CalculationDetail
from approvals.services import reassessing
from approvals.services.applying import drafts
from approvals.services.granted import endings, individual, register


class ProductionList(Record):
    class Meta:
        model = models.ProductionList
        fields = [
            "id",
            "approval",
            "number",
            "filename",
            "status",
            "error",
            "progress_pct",
            "counts",
            "sha256",
            "created_at",
        ]


class ProductionListDetail(ProductionList):
    class Meta(ProductionList.Meta):
        fields = [*ProductionList.Meta.fields, "answers", "preview"]


class Approval(Record):
    class Meta:
        model = models.Approval
        fields = [
            "id",
            "number",
            "regulation",
            "title",
            "make",
            "type",
            "family",
            "status",
            "granted_on",
            "production_ended_on",
            "authority",
            "manufacturer",
            "created_at",
        ]


class Reassessment(Record):
    approval_number = CharField(source="approval.number", allow_null=True)
    printed = ListField(child=DictField(), help_text="The verdicts and certified values that change.")
    moved = ListField(child=DictField(), source="results", help_text="Every result that changes, however little.")

    class Meta:
        model = models.Reassessment
        fields = [
            "id",
            "application",
            "approval",
            "approval_number",
            "corrections",
            "printed",
            "moved",
            "decision",
            "reason",
            "decided_at",
            "created_at",
        ]


class Reassessments(Resource):
    """What corrections of the calculations change: in approvals, for the authority to decide, and in open files."""

    model, serializer_class, related = models.Reassessment, Reassessment, ("approval",)
    filterset_class = by("application", "approval", text=["decision"])
    decide = step("decide", reassessing.reassessment_decide, Reassessment)


class Share(Record):
    class Meta:
        model = models.Share
        fields = ["id", "application", "document", "authority", "created_at"]


class AuditEvent(Record):
    class Meta:
        model = models.AuditEvent
        fields = [
            "id",
            "application",
            "conformity",
            "actor_name",
            "organisation_name",
            "action",
            "subject",
            "before",
            "after",
            "hash",
            "created_at",
        ]


class ProductionLists(Mapped):
    model, serializer_class, detail_serializer = models.ProductionList, ProductionList, ProductionListDetail
    filterset_class = by("approval", text=["status"])
    create = creation(individual.production_list_create, ProductionListDetail, "approval")
    map = step("map", individual.production_list_map, ProductionListDetail)

    @extend_schema(responses={(200, "text/csv"): bytes})
    @action(detail=True, content_negotiation_class=AnyType)
    def download(self, request: Request, pk: str) -> FileResponse:
        return http.list_download(self.get_object())


class Approvals(Archived):
    model, serializer_class = models.Approval, Approval
    filterset_class = register.Filters
    extend = step("extend", drafts.approval_extend, ApplicationDetail, 201)
    withdraw = step("withdraw", endings.approval_withdraw, Communication, 201)
    draft_withdraw = draft("withdraw", endings.approval_withdraw)
    give_notice = step("give_notice", endings.approval_give_notice, Approval)
    discontinue = step("discontinue", endings.approval_discontinue, Communication, 201)
    draft_discontinue = draft("discontinue", endings.approval_discontinue)

    calculate_vehicle = step("calculate_vehicle", individual.approval_calculate_vehicle, CalculationDetail)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def family(self, request: Request, pk: str) -> Response:
        """The values in force, as `typeapproval individual` takes them. `?fuel=` names another than the first fuel."""
        return Response(individual.family_file(self.user, self.get_object(), request.query_params.get("fuel")))

    @extend_schema(**TABLE, filters=True)
    @action(detail=False, content_negotiation_class=AnyType)
    def export(self, request: Request) -> HttpResponse:
        """The approvals that the filters leave, as a table."""
        rows = register.rows(self.filter_queryset(self.get_queryset()))
        return http.table_download("approvals", table_kind(request), rows)


class Shares(Resource):
    model, serializer_class = models.Share, Share
    filterset_class = by("application", "document")
    create = creation(register.document_share, Share, "document")
    destroy = removal(register.share_remove)


class Events(Resource):
    model, serializer_class = models.AuditEvent, AuditEvent
    filterset_class = by("application", "conformity", text=["action"])
