"""One shape for every error: a code, a sentence, and the problems with their fields."""

import logging
from typing import Any

from django.core.exceptions import PermissionDenied, RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.db import InterfaceError, OperationalError
from django.http import Http404
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from approvals.api.limits import TooLarge
from approvals.regulations.upgrades import TooNew
from approvals.services.base import Blocked, Conflict
from approvals.services.jobs import STORE_AWAY, StoreAway
from calc.schema import Refused

logger = logging.getLogger(__name__)


class ProblemSerializer(serializers.Serializer[Any]):
    field = serializers.CharField(allow_null=True, help_text="The dotted path of the field, if it is about one.")
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text="Such as invalid (400), not_found (404) or blocked (409).")
    message = serializers.CharField()
    problems = ProblemSerializer(many=True)


def _body(code: str, message: str, problems: list[tuple[str | None, str]]) -> dict[str, Any]:
    return {
        "code": code,
        "message": message,
        "problems": [{"field": field, "message": text} for field, text in problems],
    }


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, TooNew):
        error = Blocked([str(error)])
    if isinstance(error, Refused):
        problems = [(problem.field or None, problem.message) for problem in error.problems]
        return Response(_body("invalid", "The input was refused.", problems), 400)
    if isinstance(error, Blocked):
        return Response(
            _body(
                "conflict" if isinstance(error, Conflict) else "blocked",
                "The step is not possible now.",
                [(None, each) for each in error.reasons],
            ),
            409,
        )
    if isinstance(error, StoreAway | OperationalError | InterfaceError):
        logger.error("Could not answer", exc_info=error)
        said = (
            STORE_AWAY if isinstance(error, StoreAway) else "The database is away. Send the same request again later."
        )
        return Response(_body("unavailable", said, []), 503, headers={"Retry-After": "5"})
    if isinstance(error, RequestDataTooBig | TooManyFieldsSent | TooManyFilesSent):
        error = TooLarge("The request has too much text, or too many fields.")
    elif isinstance(error, Http404):
        error = exceptions.NotFound()
    elif isinstance(error, PermissionDenied):
        error = exceptions.PermissionDenied(*error.args)
    elif isinstance(error, RecursionError):
        error = exceptions.ParseError("The input is nested too deeply.")
    response = exception_handler(error, context)
    if response is not None and isinstance(error, exceptions.APIException):
        if isinstance(error.detail, dict):
            fields = [(name, str(text)) for name, texts in error.detail.items() for text in texts]
            response.data = _body("invalid", "The input was refused.", list(fields))
        else:
            response.data = _body(error.default_code, str(error.detail), [])
    return response
