"""A forgotten password, and the lock-out after repeated failures."""

from datetime import timedelta
from typing import Annotated, Any

from axes.signals import user_locked_out
from axes.utils import reset
from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import send_mail
from django.db import transaction
from django.dispatch import receiver
from django.urls import reverse
from django.utils import timezone
from pydantic import Field

from approvals.models import AuditEvent, User
from approvals.services import audit
from approvals.services.base import Actor, Blocked, lock
from approvals.services.organisations.accounts import Email, Password, set_password
from calc.schema import Model, parse


class Forgotten(Model):
    email: Email


class Replacement(Model):
    password: Annotated[Password, Field(title="New password")]


def _lately(user: User, action: str, within: timedelta) -> bool:
    return AuditEvent.objects.filter(actor=user, action=action, created_at__gt=timezone.now() - within).exists()


def reset_link(user: User) -> str:
    audit.record(Actor(user, None), user, "user.password_reset_asked")
    return str(settings.SITE_URL) + reverse("password-reset", args=[user.pk, default_token_generator.make_token(user)])


def ask_for_reset(data: object) -> None:
    """The caller learns nothing of who has an account, and cannot flood anybody's mailbox."""
    for user in User.objects.filter(email__iexact=parse(Forgotten, data).email, is_active=True):
        if not _lately(user, "user.password_reset_asked", timedelta(minutes=5)):
            text = (
                f"Somebody asked to reset the password of the account {user.username}. If that was not you, do "
                f"nothing. This link works once, within an hour:\n\n{reset_link(user)}\n"
            )
            send_mail("typeapproval: reset your password", text, None, [user.email], fail_silently=True)


def may_reset(user: User, secret: str) -> bool:
    return user.is_active and default_token_generator.check_token(user, secret)


@transaction.atomic
def reset_password(user: User, secret: str, data: object) -> None:
    """Ends the user's sessions. A second factor stays, and so does a lock-out that it may have caused."""
    lock(user)
    user.refresh_from_db()
    if not may_reset(user, secret):
        raise Blocked(["This link has been used or has expired."])
    set_password(user, parse(Replacement, data).password)
    user.save()
    if not user.two_factor:
        unlock(user)
    audit.record(Actor(user, None), user, "user.password_reset")


def unlock(user: User) -> None:
    reset(username=user.username)


@receiver(user_locked_out)
def _note_lock_out(username: str, **signal: Any) -> None:
    user = User.objects.filter(username=username).first()
    if user and not _lately(user, "user.locked_out", settings.AXES_COOLOFF_TIME):
        audit.record(Actor(user, None), user, "user.locked_out")
