"""For those who run the installation: its health and its metrics."""

from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.crypto import constant_time_compare
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, generate_latest

from approvals.http import Access
from approvals.services.operating import health
from approvals.web.base import Page


class Health(Page):
    access = Access.PUBLIC

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        state = health.state()
        return JsonResponse(state, status=503 if state["status"] == "down" else 200)


class Metrics(Page):
    access = Access.PUBLIC  # It has a token of its own.

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if not settings.METRICS_TOKEN:
            raise Http404
        if not constant_time_compare(request.headers.get("Authorization", ""), f"Bearer {settings.METRICS_TOKEN}"):
            return HttpResponse(status=401, headers={"WWW-Authenticate": "Bearer"})
        registry = CollectorRegistry()
        registry.register(health.Metrics())
        return HttpResponse(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)
