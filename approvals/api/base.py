"""Resources, and the endpoints that offer a service on them."""

import json
from collections.abc import Callable, Sequence
from copy import copy
from typing import Any, ClassVar
from uuid import UUID

import django_filters
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from pydantic import create_model
from rest_framework import negotiation, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from approvals import spreadsheets, typed
from approvals.api.paging import Merged, Pages
from approvals.fields import Json, Node, merged
from approvals.hashing import fingerprint
from approvals.http import Access, draft_download
from approvals.models import Record, User
from approvals.services import readings, repeats
from approvals.services.base import Nothing, Service, lock
from approvals.services.issuing import documents, previews
from approvals.services.organisations.accounts import WithSecret
from calc.schema import refuse

Output = type[serializers.BaseSerializer[Any]]
Handler = Callable[..., Response]


TABLE: Json = {
    "parameters": [OpenApiParameter("kind", enum=list(spreadsheets.TYPES))],
    "responses": {(200, kind.partition(";")[0]): bytes for kind in spreadsheets.TYPES.values()},
}


def _object(data: object) -> Json:
    if not isinstance(data, dict):
        refuse(message="Must be an object with named fields.")
    return data


def by(*ids: str, text: Sequence[str] = (), **own: object) -> type:
    """Filters on plain values. One that looked its id up would tell whether another organisation's record exists."""
    filters = {name: django_filters.UUIDFilter() for name in ids} | {name: django_filters.CharFilter() for name in text}
    return type("Filters", (django_filters.FilterSet,), filters | own)


def table_kind(request: Request) -> str:
    kind = request.query_params.get("kind", "csv")
    if kind not in spreadsheets.TYPES:
        refuse("kind", message=f"Must be one of {', '.join(spreadsheets.TYPES)}.")
    return kind


class AnyType(negotiation.DefaultContentNegotiation):
    """For downloads: whatever the client accepts, an error is JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class Resource(viewsets.ReadOnlyModelViewSet[Any]):
    access = Access.TOKEN
    pagination_class = Pages
    model: ClassVar[type[Record]]
    related: ClassVar[tuple[str, ...]] = ()
    detail_serializer: ClassVar[Output | None] = None
    _way: Q | None = None

    @property
    def user(self) -> User:
        assert isinstance(self.request.user, User)
        return self.request.user

    def get_queryset(self) -> QuerySet[Any]:
        if getattr(self, "swagger_fake_view", False):
            return self.model._default_manager.none()
        seen = self.model.visible_to(self.user) if self._way is None else self.model._default_manager.filter(self._way)
        return seen.prefetch_related(*self.related)

    def paginate_queryset(self, queryset: Any) -> list[Any] | None:
        """Where rows are seen on several grounds, each gets a query of its own."""
        if self.action == "list" and len(ways := self.model.ways_to_see(self.user)) > 1:
            queryset = Merged([self._seen_by(way) for way in ways])
        return super().paginate_queryset(queryset)

    def _seen_by(self, way: Q) -> QuerySet[Any]:
        part = copy(self)
        part._way = way
        return part.filter_queryset(part.get_queryset())

    def get_serializer_class(self) -> Output:
        return self.detail_serializer if self.detail and self.detail_serializer else super().get_serializer_class()

    def body(self, fields: Callable[[], Node]) -> Any:
        """JSON, or a multipart form whose fields have dotted names."""
        if self.request.content_type.startswith("multipart/"):
            return typed.read(fields(), {**self.request.POST.dict(), **self.request.FILES.dict()})
        data = _object(self.request.data)
        try:
            json.dumps(data, ensure_ascii=False).encode()
        except UnicodeEncodeError:
            refuse(message="Must not hold half of a surrogate pair, which is no character.")
        return data

    def creation_fields(self, service: Service[Any, Any], subject: Any) -> Node:
        return service.fields(subject)

    def answer(self, result: Any, output: Output, status: int) -> Response:
        record, secret = (result.record, {"secret": result.secret}) if isinstance(result, WithSecret) else (result, {})
        fresh = type(record)._default_manager.get(pk=record.pk)  # A task may have run since.
        shown = {**output(fresh, context={"request": self.request}).data, **secret}
        return Response(shown, status, headers=self._version(fresh))

    def _version(self, record: Record) -> dict[str, str]:
        editing = getattr(getattr(self, "partial_update", None), "service", None)
        return {"ETag": f'"{editing.version(record)}"'} if editing and isinstance(record, self.model) else {}

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        record = self.get_object()
        return Response(self.get_serializer(record).data, headers=self._version(record))

    def once(self, act: Callable[[], Response]) -> Response:
        """With an Idempotency-Key, the same request sent again gets the first answer."""
        key = self.request.headers.get("Idempotency-Key")
        if key is None:
            return act()
        if not (0 < len(key) <= 200 and key.isprintable()):
            refuse(message="An Idempotency-Key has 1 to 200 printable characters.")
        files = {name: documents.hash_of(file) for name, file in self.request.FILES.items()}
        for file in self.request.FILES.values():
            file.seek(0)
        sent = {name: value for name, value in _object(self.request.data).items() if name not in files}

        def answered() -> tuple[int, Any]:
            response = act()
            return response.status_code, response.data

        status, answer = repeats.once(self.user, key, fingerprint([self.request.path, sent, files]), answered)
        return Response(answer, status)


class Mapped(Resource):
    """Its `map` takes the choices of a reading, whose names depend on the file."""

    def body(self, fields: Callable[[], Node]) -> Any:
        if self.action == "map" and self.request.content_type.startswith("multipart/"):
            return readings.from_form(self.request.POST.dict())
        return super().body(fields)


_HEADERS = {
    "Idempotency-Key": "Your own key for this request. Sent again within 24 hours, it gets its first answer.",
    "If-Match": "The ETag that you read. If the record has changed since, the answer is 409.",
}


def _documented(
    handler: Handler, service: Service[Any, Any], request: Any, responses: dict[Any, Any], header: str = ""
) -> Handler:
    handler.__doc__ = service.body.__doc__
    vars(handler)["service"] = service
    headers = [OpenApiParameter(header, location="header", description=_HEADERS[header])] if header else []
    body = None if request is Nothing else request
    return extend_schema(request=body, responses=responses, parameters=headers)(handler)


def step(name: str, service: Service[Any, Any], output: Output, status: int = 200) -> Any:
    """POST /resource/{id}/name/"""

    def handler(self: Resource, request: Request, pk: str) -> Response:
        subject = self.get_object()
        return self.once(
            lambda: self.answer(service(self.user, subject, self.body(lambda: service.fields(subject))), output, status)
        )

    handler.__name__ = name
    routed: Any = action(["post"], detail=True, url_path=name.replace("_", "-"))(handler)
    return _documented(routed, service, service.input_model, {status: output}, "Idempotency-Key")


def draft(name: str, service: Service[Any, Any]) -> Any:
    """POST /resource/{id}/draft-name/"""

    def handler(self: Resource, request: Request, pk: str) -> HttpResponse:
        subject = self.get_object()
        data = self.body(lambda: service.fields(subject))
        return draft_download(previews.draft_of(service, self.user, subject, data))

    handler.__name__ = f"draft_{name}"
    path = handler.__name__.replace("_", "-")
    routed: Any = action(["post"], detail=True, url_path=path, content_negotiation_class=AnyType)(handler)
    routed = _documented(routed, service, service.input_model, {(200, "application/pdf"): bytes})
    routed.__doc__ = f"The PDF that `{name.replace('_', '-')}` would issue, marked as a draft. Nothing is stored."
    return routed


def creation(service: Service[Any, Any], output: Output, parent: str | None = None) -> Handler:
    """POST /resource/. The field `parent` names what the new record belongs to; without it, that is the user."""

    def handler(self: Resource, request: Request) -> Response:
        return self.once(lambda: create(self, request))

    def create(self: Resource, request: Request) -> Response:
        if parent is None:
            return self.answer(service(self.user, self.user, self.body(lambda: service.fields(self.user))), output, 201)
        named = str(_object(request.data).get(parent))
        try:
            subject = service.subject_model.find(self.user, named)
        except ValidationError:
            refuse(parent, message="An id is required.")
        if subject is None:
            raise Http404
        data: Json = self.body(lambda: self.creation_fields(service, subject))
        return self.answer(service(self.user, subject, {k: v for k, v in data.items() if k != parent}), output, 201)

    model = service.input_model
    fields: Json = {parent: (UUID, ...)} if parent else {}
    request = create_model(model.__name__, __base__=model, **fields)
    return _documented(handler, service, request, {201: output}, "Idempotency-Key")


def edit(service: Service[Any, Any], output: Output) -> Handler:
    """PATCH /resource/{id}/, as a JSON merge patch: what is left out stays, and null removes."""

    def handler(self: Resource, request: Request, pk: str) -> Response:
        assert service.current
        with transaction.atomic():
            lock(self.get_object().root())  # So that two patches of different fields both last.
            subject = self.get_object()
            version = request.headers.get("If-Match", "").removeprefix("W/").strip('"*')
            patched = merged(service.current(subject), self.body(lambda: service.fields(subject)))
            result = service(self.user, subject, patched, version)
        return self.answer(result, output, 200)

    return _documented(handler, service, service.input_model, {200: output}, "If-Match")


def removal(service: Service[Any, Any]) -> Handler:
    """DELETE /resource/{id}/"""

    def handler(self: Resource, request: Request, pk: str) -> Response:
        service(self.user, self.get_object())
        return Response(status=204)

    return _documented(handler, service, Nothing, {204: None})
