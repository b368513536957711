"""Campaigns, tests, their files and calculations, and the laboratory's own records."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.serializers import CharField, SerializerMethodField

from approvals import http, models
from approvals.api.base import AnyType, Mapped, Resource, by, creation, edit, removal, step
from approvals.api.dossiers import PartyRequest
from approvals.api.issued import Document
from approvals.api.records import Children, Record
from approvals.fields import Json
from approvals.services import readings
from approvals.services.applying import requests
from approvals.services.testing import imports, laboratory, tests
from calc import schema


class Campaign(Record):
    role = CharField(source="vehicle.role")
    state = serializers.ChoiceField(list(models.Campaign.STATES))
    tests = Children(models.Test, "campaign")
    kind = CharField(help_text="Its entry in the regulation's `tests`, which has the schemas.")
    declared = SerializerMethodField(help_text="The declared values as they stand.")
    result = SerializerMethodField(help_text="The verdict and the values. The calculation has their derivation too.")
    error = CharField(source="calculation.error", default="", help_text="Why the calculation failed.")

    class Meta:
        model = models.Campaign
        fields = [
            "id",
            "application",
            "vehicle",
            "role",
            "key",
            "title",
            "kind",
            "state",
            "declared",
            "tests",
            "calculation",
            "result",
            "error",
            "created_at",
        ]

    def get_declared(self, campaign: models.Campaign) -> dict[str, float]:
        return requests.declared_now(campaign)

    def get_result(self, campaign: models.Campaign) -> Json | None:
        return campaign.calculation.verdict if campaign.calculation else None


class Test(Record):
    standing = serializers.ChoiceField(["valid", "invalid", "voided", "superseded"])
    awaits_verification = serializers.BooleanField()
    attachments = Children(models.Document, "test")

    class Meta:
        model = models.Test
        fields = [
            "id",
            "application",
            "campaign",
            "position",
            "reference",
            "tested_on",
            "readings",
            "remarks",
            "details",
            "findings",
            "standing",
            "awaits_verification",
            "attachments",
            "supersedes",
            "created_at",
        ]


class Calculation(Record):
    class Meta:
        model = models.Calculation
        fields = [
            "id",
            "application",
            "procedure",
            "revision",
            "input_hash",
            "status",
            "outcome",
            "error",
            "created_at",
        ]


class CalculationDetail(Calculation):
    class Meta(Calculation.Meta):
        fields = [*Calculation.Meta.fields, "input", "result"]


class Import(Record):
    meanings = SerializerMethodField(help_text="What a column of `questions` can be said to be.")

    class Meta:
        model = models.Import
        fields = [
            "id",
            "application",
            "campaign",
            "kind",
            "document",
            "status",
            "error",
            "progress_pct",
            "settings",
            "questions",
            "meanings",
            "result",
            "created_at",
        ]

    def get_meanings(self, imported: models.Import) -> dict[str, str]:
        return imports.meanings_for(imported) if imported.questions else {}


class ImportDetail(Import):
    preview = SerializerMethodField(help_text="The file's cells with what was read, and each choice that `map` takes.")

    class Meta(Import.Meta):
        fields = [*Import.Meta.fields, "answers", "preview"]

    def get_preview(self, imported: models.Import) -> Json:
        return imports.preview_of(imported)


class Instrument(Record):
    class Meta:
        model = models.Instrument
        fields = ["id", "organisation", "name", "cell", "calibrated_on", "due_on", "created_at"]


class FuelBatch(Record):
    checks = SerializerMethodField()

    class Meta:
        model = models.FuelBatch
        fields = ["id", "organisation", "name", "specification", "properties", "checks", "created_at"]

    def get_checks(self, batch: models.FuelBatch) -> list[Json]:
        return [check.as_json() for check in laboratory.fuel_checks(batch)]


class ColumnMapping(Record):
    class Meta:
        model = models.ColumnMapping
        fields = ["id", "organisation", "layout", "place", "header", "meaning", "created_at"]


class Layout(Record):
    answers = Children(models.ColumnMapping, "layout")

    class Meta:
        model = models.Layout
        fields = ["id", "organisation", "title", "answers", "created_at"]


class Campaigns(Resource):
    model, serializer_class = models.Campaign, Campaign
    filterset_class = by("application")
    redeclare = step("redeclare", requests.campaign_redeclare, PartyRequest, 201)

    def get_queryset(self) -> QuerySet[Any]:
        found: QuerySet[Any] = (
            super().get_queryset().select_related("vehicle", "calculation").prefetch_related("declarations")
        )
        return found.defer("vehicle__data", "calculation__input", "calculation__result")

    @extend_schema(
        parameters=[OpenApiParameter("name", enum=[*imports.TEMPLATES, "energy"])], responses={(200, "text/csv"): str}
    )
    @action(detail=True, content_negotiation_class=AnyType)
    def template(self, request: Request, pk: str) -> HttpResponse:
        """An empty file for this campaign's results, trace, current or energy log."""
        campaign, name = self.get_object(), request.query_params.get("name", "masses")
        if name not in (offered := imports.templates_for(campaign)):
            schema.refuse("name", message=f"Must be one of {', '.join(offered)}.")
        return http.template_download(name, imports.template(campaign, name))


class Tests(Resource):
    model, serializer_class = models.Test, Test
    filterset_class = by("application", "campaign", text=["reference"])
    create = creation(tests.campaign_log_test, Test, "campaign")
    void = step("void", requests.test_void, PartyRequest, 201)
    correct = step("correct", requests.test_correct, PartyRequest, 201)
    verify = step("verify", tests.test_verify, Test)
    ask_waiver = step("ask_waiver", requests.test_ask_waiver, PartyRequest, 201)
    attach = step("attach", tests.test_attach, Document, 201)

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("annulment__request", "verification")


class Imports(Mapped):
    model, serializer_class, detail_serializer = models.Import, Import, ImportDetail
    filterset_class = by("application", "campaign", text=["kind"])
    create = creation(imports.import_create, ImportDetail, "campaign")
    map = step("map", imports.import_map, ImportDetail)

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset() if self.detail else super().get_queryset().defer("speeds_kmh", "preview")


class Instruments(Resource):
    model, serializer_class = models.Instrument, Instrument
    create = creation(laboratory.instrument_create, Instrument, "organisation")
    partial_update = edit(laboratory.instrument_calibrate, Instrument)


class FuelBatches(Resource):
    model, serializer_class = models.FuelBatch, FuelBatch
    create = creation(laboratory.fuel_batch_create, FuelBatch, "organisation")


class ColumnMappings(Resource):
    model, serializer_class = models.ColumnMapping, ColumnMapping
    destroy = removal(laboratory.mapping_forget)


class Layouts(Resource):
    model, serializer_class = models.Layout, Layout
    destroy = removal(readings.layout_forget)


class Calculations(Resource):
    model, serializer_class, detail_serializer = models.Calculation, Calculation, CalculationDetail
    filterset_class = by("application", text=["status"])

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset() if self.detail else super().get_queryset().defer("input", "result", "verdict")
