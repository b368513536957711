"""Organisations, their people, and API tokens."""

import secrets
from dataclasses import dataclass
from datetime import timedelta
from typing import Annotated, Literal

from django.conf import settings
from django.contrib.auth import password_validation
from django.core import signing, validators
from django.core.exceptions import ValidationError
from django.core.mail import send_mail
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils import timezone
from pydantic import AfterValidator, Field, SecretStr

from approvals.fields import NEEDED, Json, Node, only_if
from approvals.models import ApiToken, Invitation, Kind, Membership, Organisation, Record, Role, User
from approvals.models.accounts import digest
from approvals.services import audit
from approvals.services.base import ADMINISTRATOR, INSTALLATION, OWNER, Actor, Blocked, Nothing, lock, service, unless
from approvals.text import Line, Lines, matching, titled
from calc.schema import Model, choice, flag, number, parse, refuse

INVITATION_DAYS = 14


def _email(text: str) -> str:
    try:
        validators.validate_email(text)
    except ValidationError:
        raise ValueError("Must be an e-mail address.") from None
    return text


Email = Annotated[Line, AfterValidator(_email), titled("E-mail address")]
Password = Annotated[SecretStr, Field(title="Password", description="At least 12 characters.", max_length=200)]
RoleName = Annotated[
    Literal["read", "edit", "decide", "administer"],
    choice("Role", dict(Role.choices), "Each role includes those before it. Reports and decisions need the third."),
]


@dataclass(frozen=True)
class WithSecret:
    """A new record and its secret, which is shown once and kept only as a hash."""

    record: Record
    secret: str


_IF_AUTHORITY = only_if(kind="authority")


class OrganisationDetails(Model):
    name: Annotated[Line, titled("Name")]
    address: Annotated[Lines, titled("Address")]
    country: Annotated[Line, titled("Country")]
    place: Annotated[Line | None, titled("Place of issue", "Its documents name it."), _IF_AUTHORITY, NEEDED] = None
    country_number: Annotated[
        Annotated[int, number("Country number", "", "Needed to grant under a UN Regulation: 4 for E4.", ge=1, le=999)]
        | None,
        _IF_AUTHORITY,
    ] = None


class NewOrganisation(OrganisationDetails):
    kind: Annotated[Literal["manufacturer", "technical_service", "authority"], choice("Kind", dict(Kind.choices))]


def _details(organisation: Organisation) -> Json:
    return {name: value for name in OrganisationDetails.model_fields if (value := getattr(organisation, name))}


def _save(organisation: Organisation, data: OrganisationDetails) -> None:
    if organisation.kind == Kind.AUTHORITY and not data.place:
        refuse("place", message="An authority needs a place of issue.")
    if organisation.kind != Kind.AUTHORITY and data.country_number:
        refuse("country_number", message="Only an authority has a country number.")
    organisation.name, organisation.address, organisation.country = data.name, data.address, data.country
    organisation.place, organisation.country_number = data.place or "", data.country_number
    try:
        with transaction.atomic():
            organisation.save()
    except IntegrityError:
        refuse("name", message="An organisation of this kind has that name already.")


@service(INSTALLATION, form=lambda tree, user: tree.first("kind"))
def organisation_create(actor: Actor, user: User, data: NewOrganisation) -> Organisation:
    organisation = Organisation(kind=data.kind)
    _save(organisation, data)
    audit.record(actor, organisation, "organisation.created", organisation, after=data.as_json())
    return organisation


def _own_fields(tree: Node, organisation: Organisation) -> Node:
    return tree.only(lambda path: organisation.kind == Kind.AUTHORITY or path[0] not in ("place", "country_number"))


@service(ADMINISTRATOR, form=_own_fields, current=_details)
def organisation_update(actor: Actor, organisation: Organisation, data: OrganisationDetails) -> Organisation:
    before = _details(organisation)
    for name in ("name", "country_number"):
        if getattr(data, name) != before.get(name) and not actor.user.is_superuser:
            refuse(name, message="Others rely on this, so only an administrator of the installation can change it.")
    _save(organisation, data)
    audit.record(actor, organisation, "organisation.changed", organisation, before, data.as_json())
    return organisation


class NewInvitation(Model):
    email: Email
    role: RoleName


@service(ADMINISTRATOR)
def organisation_invite(actor: Actor, organisation: Organisation, data: NewInvitation) -> WithSecret:
    """Makes a link with which one person can join. It is sent by e-mail too, if there is a mail server."""
    secret = secrets.token_urlsafe(32)
    invitation = organisation.invitations.create(
        email=data.email,
        role=data.role,
        secret_hash=digest(secret),
        expires_at=timezone.now() + timedelta(days=INVITATION_DAYS),
    )
    audit.record(actor, organisation, "invitation.created", data.email, after=data.as_json())
    link = settings.SITE_URL + reverse("invitation", args=[secret])
    text = (
        f"{actor.user} invites you to work for {organisation}. This link holds for {INVITATION_DAYS} days:\n\n{link}\n"
    )
    transaction.on_commit(lambda: send_mail("Your invitation to typeapproval", text, None, [data.email]), robust=True)
    return WithSecret(invitation, link)


@service(ADMINISTRATOR, lambda actor, invitation: unless(not invitation.closed_at, "The invitation is closed already."))
def invitation_revoke(actor: Actor, invitation: Invitation, data: Nothing) -> Invitation:
    invitation.closed_at = timezone.now()
    invitation.save()
    audit.record(actor, invitation, "invitation.revoked", invitation.email)
    return invitation


class NewAccount(Model):
    name: Annotated[Line, titled("Your name", "As it shall stand on documents.")]
    username: Annotated[
        Line, matching(r"[a-zA-Z0-9@.+_-]{1,150}", "Use letters, digits and @ . + - _ only."), titled("User name")
    ]
    password: Password


class FirstAccount(NewAccount):
    email: Email


def set_password(user: User, password: SecretStr) -> None:
    try:
        password_validation.validate_password(password.get_secret_value(), user)
    except ValidationError as error:
        refuse("password", message=" ".join(error.messages))
    user.set_password(password.get_secret_value())


def _create_user(data: NewAccount, email: str, administrator: bool = False) -> User:
    if User.objects.filter(username__iexact=data.username).exists():
        refuse("username", message="This user name is taken.")
    user = User(username=data.username, name=data.name, email=email, is_superuser=administrator)
    set_password(user, data.password)
    user.save()
    audit.record(Actor(user, None), user, "user.created", user.username)
    return user


@transaction.atomic
def invitation_accept(invitation: Invitation, user: User | None, data: object = None) -> User:
    """Joins with the given user's account, or with a new one made from `data`."""
    lock(invitation.organisation)
    if not Invitation.open().filter(pk=invitation.pk).update(closed_at=timezone.now()):
        raise Blocked(["This invitation has been used, revoked or has expired."])
    user = user or _create_user(parse(NewAccount, data), invitation.email)
    Membership.objects.get_or_create(
        user=user, organisation=invitation.organisation, defaults={"role": invitation.role}
    )
    audit.record(
        Actor(user, invitation.organisation), invitation, "membership.created", user, after={"role": invitation.role}
    )
    return user


def setup_secret() -> str | None:
    """While there is no administrator, whoever can read the server's console may become the first."""
    return None if User.objects.filter(is_superuser=True).exists() else signing.Signer(salt="setup").signature("first")


@transaction.atomic
def administrator_create_first(data: object) -> User:
    if setup_secret() is None:
        raise Blocked(["The installation has its administrator already."])
    account = parse(FirstAccount, data)
    return _create_user(account, account.email, administrator=True)


class RoleChange(Model):
    role: RoleName


@service(ADMINISTRATOR, current=lambda membership: {"role": membership.role})
def membership_update(actor: Actor, membership: Membership, data: RoleChange) -> Membership:
    audit.record(actor, membership, "membership.changed", membership.user, {"role": membership.role}, data.as_json())
    membership.role = data.role
    membership.save()
    return membership


@service(ADMINISTRATOR)
def membership_remove(actor: Actor, membership: Membership, data: Nothing) -> None:
    """Ends the person's access at once. Their tokens read through their memberships, so those lose it too."""
    audit.record(actor, membership, "membership.removed", membership.user, before={"role": membership.role})
    membership.delete()


class NewPassword(Model):
    old_password: Annotated[SecretStr, Field(title="Present password", max_length=200)]
    password: Annotated[Password, Field(title="New password")]


@service(OWNER)
def user_change_password(actor: Actor, user: User, data: NewPassword) -> User:
    if not user.check_password(data.old_password.get_secret_value()):
        refuse("old_password", message="That is not your present password.")
    set_password(user, data.password)
    user.save()
    audit.record(actor, user, "user.password_changed")
    return user


class Preferences(Model):
    name: Annotated[Line, titled("Your name", "As it shall stand on documents.")]
    wants_mail: Annotated[bool, flag("Tell me by e-mail when something waits for me")]


def _preferences(user: User) -> Json:
    return {"name": user.name, "wants_mail": user.wants_mail}


@service(OWNER, current=_preferences)
def user_update(actor: Actor, user: User, data: Preferences) -> User:
    before, user.name, user.wants_mail = _preferences(user), data.name, data.wants_mail
    user.save()
    audit.record(actor, user, "user.changed", before=before, after=data.as_json())
    return user


class NewToken(Model):
    name: Annotated[Line, titled("What the token is for")]
    days: Annotated[int, number("Valid for", "days", ge=1, le=730)] = 90


@service(OWNER)
def token_create(actor: Actor, user: User, data: NewToken) -> WithSecret:
    secret = secrets.token_urlsafe(32)
    expires_at = timezone.now() + timedelta(days=data.days)
    token = user.tokens.create(name=data.name, secret_hash=digest(secret), expires_at=expires_at)
    audit.record(actor, token, "token.created", token.name)
    return WithSecret(token, secret)


@service(OWNER, lambda actor, token: unless(not token.revoked_at, "The token is revoked already."))
def token_revoke(actor: Actor, token: ApiToken, data: Nothing) -> ApiToken:
    token.revoked_at = timezone.now()
    token.save()
    audit.record(actor, token, "token.revoked", token.name)
    return token
