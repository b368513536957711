"""Users, their organisations, keys and tokens."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import CharField
from rest_framework.views import APIView

from approvals import http, models
from approvals.api.base import Resource, by, creation, edit, removal, step
from approvals.api.records import Record
from approvals.services import notices, readings, tables
from approvals.services.organisations import accounts, keys, two_factor


class Organisation(Record):
    class Meta:
        model = models.Organisation
        fields = [
            "id",
            "kind",
            "name",
            "address",
            "country",
            "place",
            "country_number",
            "requires_two_factor",
            "created_at",
        ]


class Membership(Record):
    name = CharField(source="user.name")
    email = CharField(source="user.email")

    class Meta:
        model = models.Membership
        fields = ["id", "organisation", "user", "name", "email", "role", "created_at"]


class User(Record):
    memberships = Membership(many=True)

    class Meta:
        model = models.User
        fields = ["id", "username", "name", "email", "is_superuser", "two_factor", "wants_mail", "memberships"]


class UserWithSecret(User):
    secret = CharField(default="", help_text="The otpauth address, or the recovery codes. Shown only this once.")

    class Meta(User.Meta):
        fields = [*User.Meta.fields, "secret"]


class Named(Record):
    class Meta:
        model = models.Organisation
        fields = ["id", "name", "country"]


class SigningKey(Record):
    subject = CharField(source="__str__")
    sha256 = CharField()

    class Meta:
        model = models.SigningKey
        fields = ["id", "organisation", "subject", "sha256", "trial", "certificate", "created_at"]


class Notification(Record):
    class Meta:
        model = models.Notification
        fields = ["id", "organisation", "about", "text", "url", "read", "created_at"]


class Invitation(Record):
    class Meta:
        model = models.Invitation
        fields = ["id", "organisation", "email", "role", "expires_at", "closed_at", "created_at"]


class NewInvitationAnswer(Invitation):
    secret = CharField(default="", help_text="The link to pass on. It is shown only this once.")

    class Meta(Invitation.Meta):
        fields = [*Invitation.Meta.fields, "secret"]


class Token(Record):
    class Meta:
        model = models.ApiToken
        fields = ["id", "name", "expires_at", "revoked_at", "created_at"]


class NewTokenAnswer(Token):
    secret = CharField(default="", help_text="Shown only this once.")

    class Meta(Token.Meta):
        fields = [*Token.Meta.fields, "secret"]


class Me(APIView):
    access = http.Access.TOKEN

    @extend_schema(responses=User)
    def get(self, request: Request) -> Response:
        return Response(User(request.user).data)


class Users(Resource):
    """Only the token's own user."""

    model, serializer_class = models.User, User
    partial_update = edit(accounts.user_update, User)
    change_password = step("change_password", accounts.user_change_password, User)
    begin_two_factor = step("begin_two_factor", two_factor.user_begin_two_factor, UserWithSecret)
    confirm_two_factor = step("confirm_two_factor", two_factor.user_confirm_two_factor, UserWithSecret)
    renew_recovery_codes = step("renew_recovery_codes", two_factor.user_renew_recovery_codes, UserWithSecret)
    end_two_factor = step("end_two_factor", two_factor.user_end_two_factor, User)

    @extend_schema(request=None, responses={204: None})
    @action(["post"], detail=True, url_path="read-notifications")
    def read_notifications(self, request: Request, pk: str) -> Response:
        notices.mark_read(self.get_object())
        return Response(status=204)


class Notifications(Resource):
    model, serializer_class = models.Notification, Notification
    filterset_fields = ["read"]


class SigningKeys(Resource):
    """Send a PKCS#12 file as multipart/form-data."""

    model, serializer_class = models.SigningKey, SigningKey
    filterset_class = by("organisation")
    create = creation(keys.signing_key_create, SigningKey, "organisation")


class Tokens(Resource):
    model, serializer_class = models.ApiToken, Token
    create = creation(accounts.token_create, NewTokenAnswer)
    revoke = step("revoke", accounts.token_revoke, Token)


class ReadTable(serializers.Serializer[Any]):
    rows = serializers.ListField(child=serializers.DictField(), help_text="As a form takes them. Empty with an error.")
    error = serializers.CharField()
    doubts = serializers.ListField(child=serializers.CharField())
    preview = serializers.DictField(help_text="The file's cells with what was read, and each choice.")


class Organisations(Resource):
    model, serializer_class = models.Organisation, Organisation
    filterset_class = by(text=["kind"])
    create = creation(accounts.organisation_create, Organisation)
    partial_update = edit(accounts.organisation_update, Organisation)
    require_two_factor = step("require_two_factor", two_factor.organisation_require_two_factor, Organisation)

    @extend_schema(request={"multipart/form-data": tables.NewTable}, responses=ReadTable)
    @action(["post"], detail=True, url_path="read-table")
    def read_table(self, request: Request, pk: str) -> Response:
        """Reads coast-downs, rows of cycles or a full-load curve with this organisation's layouts. No file is kept."""
        entered = request.POST.dict()
        given = {**readings.from_form(entered), "kind": entered.get("kind"), "file": request.FILES.get("file")}
        found = tables.read_for(self.user, self.get_object(), {name: x for name, x in given.items() if x is not None})
        return Response(ReadTable(found).data)


class Directory(APIView):
    access = http.Access.TOKEN
    kind = models.Kind.MANUFACTURER

    @extend_schema(responses=Named(many=True))
    def get(self, request: Request) -> Response:
        """For an authority to choose from. Others get an empty list."""
        assert isinstance(request.user, models.User)
        found = models.Organisation.objects.filter(kind=self.kind).order_by("name")
        return Response(Named(found if request.user.belongs_to(models.Kind.AUTHORITY) else [], many=True).data)


class Memberships(Resource):
    model, serializer_class, related = models.Membership, Membership, ("user",)
    filterset_class = by("organisation")
    partial_update = edit(accounts.membership_update, Membership)
    destroy = removal(accounts.membership_remove)


class Invitations(Resource):
    model, serializer_class = models.Invitation, Invitation
    filterset_class = by("organisation")
    create = creation(accounts.organisation_invite, NewInvitationAnswer, "organisation")
    revoke = step("revoke", accounts.invitation_revoke, Invitation)
