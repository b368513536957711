"""What the endpoints of all records share. Serializers only show: input is read by the services' own models."""

from collections import defaultdict
from functools import cached_property
from typing import Any
from uuid import UUID

from django.db.models import DateTimeField, Model
from django.http import FileResponse
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.serializers import ModelSerializer

from approvals import http
from approvals.api.base import AnyType, Resource


def ids(**options: Any) -> Any:
    return serializers.PrimaryKeyRelatedField(read_only=True, pk_field=serializers.UUIDField(), **options)


class Children(serializers.ListField):
    """The ids of the rows whose field `parent` names the record. One query serves a whole page of records."""

    child = serializers.UUIDField()

    def __init__(self, model: type[Model], parent: str, source: str = "pk") -> None:
        super().__init__(source=source, read_only=True)
        self._model, self._parent = model, parent

    @cached_property
    def _by_parent(self) -> dict[Any, list[UUID]]:
        shown, found = self.root.instance, defaultdict(list)
        parents = [self.get_attribute(each) for each in (shown if isinstance(shown, list) else [shown])]
        for parent, pk in self._model._default_manager.filter(**{f"{self._parent}__in": parents}).values_list(
            self._parent, "pk"
        ):
            found[parent].append(pk)
        return found

    def to_representation(self, data: Any) -> list[Any]:
        return [str(pk) for pk in self._by_parent[data]]


class Moment(serializers.DateTimeField):
    def default_timezone(self) -> Any:
        return timezone.get_default_timezone()  # Asking for the current one would take a tenth of a list's time.


class Record(ModelSerializer[Any]):
    serializer_field_mapping = {**ModelSerializer.serializer_field_mapping, DateTimeField: Moment}

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for field in fields.values():
            field.read_only, field.required = True, False
            if isinstance(field, serializers.IntegerField):  # Its column's range differs between the databases.
                field.validators, field.min_value, field.max_value = [], None, None
        return fields


class Archived(Resource):
    @extend_schema(responses={(200, "application/zip"): bytes})
    @action(detail=True, content_negotiation_class=AnyType)
    def archive(self, request: Request, pk: str) -> FileResponse:
        """The whole file, with an index and hashes."""
        return http.archive_download(self.user, self.get_object())
