"""Communications, revisions and documents, and the public check of them."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse
from rest_framework.serializers import CharField, SerializerMethodField
from rest_framework.views import APIView

from approvals import http, models
from approvals.api.base import AnyType, Resource, by, draft, step
from approvals.api.records import Record
from approvals.services.granted import register
from approvals.services.issuing import communications
from calc import schema


class Communication(Record):
    current_document = serializers.UUIDField(
        source="wording.document_id", allow_null=True, help_text="The latest corrigendum, if there is one."
    )

    class Meta:
        model = models.Communication
        fields = [
            "id",
            "application",
            "approval",
            "kind",
            "number",
            "extension",
            "reason",
            "remarks",
            "issued_on",
            "document",
            "current_document",
            "created_at",
        ]


class Revision(Record):
    class Meta:
        model = models.Revision
        fields = ["id", "application", "approval", "number", "issued_on", "document", "created_at"]


class Standing(serializers.Serializer[Any]):
    number = CharField()
    authority = CharField()
    make = CharField()
    type = CharField()
    status = CharField()
    valid = serializers.BooleanField(help_text="The approval is valid, and no later document has replaced this one.")
    sha256 = CharField()


class Document(Record):
    download = SerializerMethodField()

    class Meta:
        model = models.Document
        fields = [
            "id",
            "application",
            "conformity",
            "kind",
            "title",
            "filename",
            "status",
            "error",
            "sha256",
            "size",
            "download",
            "created_at",
        ]

    def get_download(self, document: models.Document) -> str | None:
        return (
            reverse("api:documents-download", [document.pk], request=self.context["request"]) if document.done else None
        )


class Public(APIView):
    access = http.Access.PUBLIC
    authentication_classes = []
    permission_classes = []


class StandingOf(Public):
    @extend_schema(responses=Standing)
    def get(self, request: Request, pk: UUID) -> Response:
        """What the QR code of a communication leads to."""
        return Response(Standing(register.standing(get_object_or_404(register.public_documents(), pk=pk))).data)


class Check(Public):
    @extend_schema(request={"multipart/form-data": register.Presented}, responses=Standing)
    def post(self, request: Request) -> Response:
        """The standing of the communication that this PDF is, byte for byte. Any other file gives 404."""
        document = register.issued_as(schema.parse(register.Presented, request.FILES.dict()))
        if document is None:
            raise Http404
        return Response(Standing(register.standing(document)).data)


class Revisions(Resource):
    model, serializer_class = models.Revision, Revision
    filterset_class = by("application", "approval")


class Communications(Resource):
    model, serializer_class = models.Communication, Communication
    related = ("corrections",)
    filterset_class = by("application", "approval", text=["kind"])
    correct = step("correct", communications.communication_correct, Communication)
    draft_correct = draft("correct", communications.communication_correct)


class Documents(Resource):
    model, serializer_class = models.Document, Document
    filterset_class = by("application", "conformity", text=["kind", "sha256"])

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().defer("content")

    @extend_schema(responses={(200, "application/pdf"): bytes, (200, "application/octet-stream"): bytes})
    @action(detail=True, content_negotiation_class=AnyType)
    def download(self, request: Request, pk: str) -> FileResponse:
        return http.download(self.get_object())
