"""What the API says of itself, and what waits for its user."""

from functools import cache
from typing import Any

from django.http import Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import CharField
from rest_framework.views import APIView

from approvals import http, models
from approvals.api.rule_sets import Edition
from approvals.fields import Json
from approvals.regulations import REGULATIONS
from approvals.regulations.conformity import CheckKind
from approvals.regulations.trials import Trial
from approvals.services.conformity import check_files
from approvals.services.finding import moves, overview
from calc.law import editions
from calc.registry import PROCEDURES


class Move(serializers.Serializer[Any]):
    application = serializers.UUIDField(allow_null=True)
    conformity_check = serializers.UUIDField(allow_null=True)
    party = CharField()
    text = CharField()
    optional = serializers.BooleanField()


class Schema(SpectacularAPIView):
    access = http.Access.PUBLIC
    authentication_classes = []


class Unknown(APIView):
    """Any other address under the API, so that its error has the same shape as the rest."""

    access = http.Access.PUBLIC
    authentication_classes = []

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        raise Http404


def _test_schemas(kind: type[Trial]) -> Json:
    return {
        "readings": kind.readings_model.model_json_schema(),
        "conditions": kind.conditions_model.model_json_schema(),
    }


def _check_schemas(kind: type[CheckKind]) -> Json:
    parts = {"terms": kind.choices_model, "readings": kind.readings_model}
    if kind.remedy:
        parts |= {"information": kind.remedy.information_model, "plan": kind.remedy.plan_model}
    return {"title": kind.title, **{name: model.model_json_schema() for name, model in parts.items()}}


@cache
def _described() -> Json:
    """The schemas are slow to write, and change only with a release."""
    return {
        key: {
            "title": law.title,
            "roles": law.roles,
            "presets": list(law.presets),
            "editions": Edition(editions(law.key), many=True).data,
            "family": law.sheet_model.model_json_schema(),
            "vehicle": law.vehicle_model.model_json_schema(),
            **_test_schemas(next(iter(law.trial_kinds.values()))),
            "tests": {name: _test_schemas(kind) for name, kind in law.trial_kinds.items()},
            "settings": law.rules_model.model_json_schema(),
            "earlier_values": law.earlier_model.model_json_schema(),
            "options": law.options,
            "checks": {name: _check_schemas(kind) for name, kind in law.check_kinds.items()},
            "worksheets": {
                name: PROCEDURES[x.procedure].input_model.model_json_schema() for name, x in law.worksheets.items()
            },
            "items": {name: item.model.model_json_schema() for name, item in law.form_items.items()},
        }
        for key, law in REGULATIONS.items()
    }


class Regulations(APIView):
    access = http.Access.TOKEN

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request) -> Response:
        """For each regulation, the JSON schemas of what stands in `data`, `readings` and `settings`."""
        return Response(_described())


class Work(APIView):
    access = http.Access.TOKEN

    @extend_schema(responses=Move(many=True))
    def get(self, request: Request) -> Response:
        """What waits for the user's organisations."""
        assert isinstance(request.user, models.User)
        work = [
            {**vars(move), "application": each.pk} for each, waiting in moves.work_of(request.user) for move in waiting
        ]
        work += [
            {**vars(move), "conformity_check": file.check.pk}
            for file, waiting in check_files.work_of(request.user)
            for move in waiting
        ]
        return Response(Move(work, many=True).data)


class Age(serializers.Serializer[Any]):
    label = CharField()  # type: ignore[assignment]
    open = serializers.IntegerField()
    own_move = serializers.IntegerField()


class Deadline(serializers.Serializer[Any]):
    due = serializers.DateField()
    text = CharField()
    overdue = serializers.BooleanField()


class Overview(serializers.Serializer[Any]):
    organisation = serializers.UUIDField()
    open = serializers.IntegerField()
    ages = Age(many=True)
    granted = serializers.IntegerField(help_text="Grants and extensions of the last 365 days.")
    median_days = serializers.FloatField(allow_null=True, help_text="From their submission to their grant.")
    judged = serializers.IntegerField(help_text="Type 1 campaigns that were decided in that time.")
    accepted_at_first = serializers.IntegerField(help_text="Those of them that one test completed.")
    deadlines = Deadline(many=True)


class Overviews(APIView):
    access = http.Access.TOKEN

    @extend_schema(responses=Overview(many=True))
    def get(self, request: Request) -> Response:
        """The figures of each of the user's organisations."""
        assert isinstance(request.user, models.User)
        found = [overview.overview_of(request.user, each) for each in request.user.organisations()]
        return Response(Overview(found, many=True).data)
