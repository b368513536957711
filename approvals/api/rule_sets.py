"""An authority's rule sets and designations."""

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BooleanField, CharField, Serializer, SerializerMethodField
from rest_framework.views import APIView

from approvals import http, models
from approvals.api.base import Resource, by, creation, edit, step
from approvals.api.granted import Approval
from approvals.api.people import Organisation
from approvals.api.records import Record
from approvals.services.granted import earlier
from approvals.services.issuing import numbering
from approvals.services.organisations import rules


class Edition(Serializer[object]):
    key = CharField()
    title = CharField()
    adopted = BooleanField()
    series = CharField(allow_null=True)


class RuleSet(Record):
    authority_name = CharField(source="authority.name")
    edition = Edition()
    cautions = SerializerMethodField()

    def get_cautions(self, rule_set: models.RuleSet) -> list[str]:
        """What its communications say besides the name of the edition."""
        return rules.cautions(rule_set)

    class Meta:
        model = models.RuleSet
        fields = [
            "id",
            "authority",
            "authority_name",
            "regulation",
            "name",
            "version",
            "edition",
            "cautions",
            "settings",
            "frozen",
            "retired",
            "created_at",
        ]


class Designation(Record):
    authority_name = CharField(source="authority.name")
    technical_service_name = CharField(source="technical_service.name")

    class Meta:
        model = models.Designation
        fields = [
            "id",
            "authority",
            "authority_name",
            "technical_service",
            "technical_service_name",
            "regulation",
            "valid_from",
            "valid_until",
            "created_at",
        ]


class TechnicalServices(APIView):
    access = http.Access.TOKEN

    @extend_schema(responses=Organisation(many=True))
    def get(self, request: Request) -> Response:
        """The technical services that an authority can designate. Others get an empty list."""
        assert isinstance(request.user, models.User)
        found = rules.technical_services() if request.user.belongs_to(models.Kind.AUTHORITY) else []
        return Response(Organisation(found, many=True).data)


class RuleSets(Resource):
    model, serializer_class, related = models.RuleSet, RuleSet, ("authority",)
    filterset_class = by("authority", text=["regulation"])
    create = creation(rules.rule_set_create, RuleSet, "authority")
    partial_update = edit(rules.rule_set_update, RuleSet)
    retire = step("retire", rules.rule_set_retire, RuleSet)
    set_serial = step("set_serial", numbering.rule_set_set_serial, RuleSet)
    enter_approval = step("enter_approval", earlier.rule_set_enter_approval, Approval, 201)
    copy = step("copy", rules.rule_set_copy, RuleSet, 201)

    @extend_schema(parameters=[OpenApiParameter("from")], responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def differences(self, request: Request, pk: str) -> Response:
        """From a preset, by its key, or another rule set, by its id. By default, from the version before."""
        other, found = rules.differences(self.user, self.get_object(), request.query_params.get("from"))
        return Response({"from": other, "changes": [vars(change) for change in found]})


class Designations(Resource):
    model, serializer_class, related = models.Designation, Designation, ("authority", "technical_service")
    filterset_class = by("authority", "technical_service", text=["regulation"])
    create = creation(rules.designation_create, Designation, "authority")
    partial_update = edit(rules.designation_update, Designation)
