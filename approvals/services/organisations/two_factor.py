"""The second factor: time-based codes (RFC 6238), and recovery codes for a lost device."""

import base64
import secrets
import time
from typing import Annotated

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.db import transaction
from django.utils.crypto import constant_time_compare
from pydantic import Field, SecretStr

from approvals.models import Organisation, User
from approvals.models.accounts import digest
from approvals.services import audit, vault
from approvals.services.base import ADMINISTRATOR, OWNER, Actor, lock, service, unless
from approvals.services.organisations.accounts import WithSecret
from approvals.text import Line, titled
from calc.schema import Model, flag, refuse

_PURPOSE, _PERIOD_S = "second factors", 30


class Present(Model):
    password: Annotated[SecretStr, Field(title="Your password", max_length=200)]


class Code(Model):
    code: Annotated[Line, titled("Code", "The six digits that your authenticator app shows.")]


def _key(user: User) -> bytes:
    return vault.cipher(_PURPOSE).decrypt(user.totp_secret)


def _generator(user: User) -> TOTP:
    return TOTP(_key(user), 6, SHA1(), _PERIOD_S)


def enrolment(user: User) -> tuple[str, str]:
    """For the authenticator app: the key to type, and the address for a QR code."""
    return base64.b32encode(_key(user)).decode(), _generator(user).get_provisioning_uri(user.username, "typeapproval")


def _tidy(code: str) -> str:
    return "".join(code.lower().replace("-", " ").split())


@transaction.atomic
def accepts(user: User, code: str) -> bool:
    """Each code counts once. A clock may be one period off."""
    lock(user)
    user.refresh_from_db()
    code, now = _tidy(code), int(time.time()) // _PERIOD_S
    if digest(code) in user.recovery_hashes:
        user.recovery_hashes.remove(digest(code))
        user.save(update_fields=["recovery_hashes"])
        audit.record(Actor(user, None), user, "user.recovery_code_used")
        return True
    for step in range(max(now - 1, user.totp_step + 1), now + 2):
        if constant_time_compare(_generator(user).generate(step * _PERIOD_S), code):
            user.totp_step = step
            user.save(update_fields=["totp_step"])
            return True
    return False


def _confirm(user: User, data: Present) -> None:
    if not user.check_password(data.password.get_secret_value()):
        refuse("password", message="That is not your password.")


def _is_off(actor: Actor, user: User) -> list[str]:
    return unless(not user.two_factor, "Two-factor sign-in is on already.")


def _is_on(actor: Actor, user: User) -> list[str]:
    return unless(user.two_factor, "Two-factor sign-in is off.")


@service(OWNER, _is_off)
def user_begin_two_factor(actor: Actor, user: User, data: Present) -> WithSecret:
    """Makes the key for an authenticator app. It counts once a code has confirmed it."""
    _confirm(user, data)
    user.totp_secret, user.totp_step = vault.cipher(_PURPOSE).encrypt(secrets.token_bytes(20)).decode(), 0
    user.save()
    audit.record(actor, user, "user.two_factor_begun")
    return WithSecret(user, enrolment(user)[1])


def _with_recovery_codes(user: User) -> WithSecret:
    codes = ["-".join(secrets.token_hex(2) for _ in range(5)) for _ in range(10)]
    user.recovery_hashes = [digest(_tidy(code)) for code in codes]
    user.save()
    return WithSecret(user, "\n".join(codes))


@service(OWNER, lambda actor, user: _is_off(actor, user) or unless(user.totp_secret, "Begin the set-up first."))
def user_confirm_two_factor(actor: Actor, user: User, data: Code) -> WithSecret:
    """Switches the second factor on, and gives ten recovery codes."""
    if not accepts(user, data.code):
        refuse("code", message="That is not the present code. Check the time on your device.")
    user.two_factor = True
    audit.record(actor, user, "user.two_factor_on")
    return _with_recovery_codes(user)


@service(OWNER, _is_on)
def user_renew_recovery_codes(actor: Actor, user: User, data: Present) -> WithSecret:
    """The earlier codes stop working."""
    _confirm(user, data)
    audit.record(actor, user, "user.recovery_codes_made")
    return _with_recovery_codes(user)


def remove(actor: Actor | None, user: User) -> None:
    user.two_factor, user.totp_secret, user.recovery_hashes = False, "", []
    user.save()
    audit.record(actor, user, "user.two_factor_off", user.username)


@service(OWNER, _is_on)
def user_end_two_factor(actor: Actor, user: User, data: Present) -> User:
    """An organisation that requires a second factor is closed to the user until they have one again."""
    _confirm(user, data)
    remove(actor, user)
    return user


class Requirement(Model):
    required: Annotated[
        bool, flag("Members need two-factor sign-in", "Without it they see nothing, not even by token.")
    ]


@service(ADMINISTRATOR, current=lambda organisation: {"required": organisation.requires_two_factor})
def organisation_require_two_factor(actor: Actor, organisation: Organisation, data: Requirement) -> Organisation:
    if data.required and not actor.user.two_factor:
        refuse("required", message="Switch two-factor sign-in on for yourself first.")
    before, organisation.requires_two_factor = organisation.requires_two_factor, data.required
    organisation.save()
    said = f"Two-factor sign-in is {'required' if data.required else 'not required'}"
    audit.record(actor, organisation, "organisation.changed", said, {"required": before}, data.as_json())
    return organisation
