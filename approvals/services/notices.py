"""Tells people what waits for them and what was decided: in the application, and by e-mail."""

import logging
from datetime import timedelta
from itertools import groupby

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from approvals.models import Announcement, Application, Notification, Organisation, Role, User
from approvals.models.memory import remembering
from approvals.services.audit import PHRASES
from approvals.services.base import lock, queue
from approvals.services.finding import moves

logger = logging.getLogger(__name__)
_RETRY, _GIVE_UP = timedelta(minutes=5), timedelta(days=2)
# What the other parties hear of, although it asks nothing of them.
_NEWS = (
    *(f"application.{what}" for what in ("granted", "extended", "revised", "refused", "withdrawn", "tests_ordered")),
    *(f"approval.{what}" for what in ("entered", "discontinued", "withdrawn")),
    *("communication.corrected", "message.answered", "request.accepted", "request.declined", "document.failed"),
    *("requirement.decided", "application.recalculated", "reassessment.stands", "reassessment.amend"),
)


def tell(organisation: Organisation, about: str, text: str, url: str, but: object = None) -> None:
    """Each member who can act, `but` the user with this id."""
    members = User.objects.filter(memberships__organisation=organisation, memberships__role__in=Role.EDIT.and_above())
    Notification.objects.bulk_create(
        Notification(
            user=user,
            organisation=organisation,
            about=about,
            text=text,
            url=url,
            mail_at=timezone.now() if user.wants_mail and user.email else None,
        )
        for user in members
        if user.pk != but
    )
    queue("mail", organisation.pk)


def settle(organisation: Organisation, about: str, start: str, still: list[str]) -> None:
    """A move that has been made is no longer news, unless another with the same words is `still` to make."""
    made = Notification.objects.filter(organisation=organisation, about=about, text__startswith=start, read=False)
    made.exclude(text__in=still).update(read=True)


@transaction.atomic
@remembering()
def announce(application_pk: str) -> None:
    """Compares the application with what people were last told, so it may run any number of times."""
    lock(Application(pk=application_pk))
    told = Announcement.objects.filter(application__pk=application_pk, due=True).first()
    if told is None:
        return
    application = Application.objects.select_related(*Application.read_with).get(pk=application_pk)
    events = list(application.events.filter(sequence__gt=told.sequence).order_by("sequence").defer("before", "after"))
    about, page = application.reference, reverse("application", args=[application.pk])
    for event in (each for each in events if each.action in _NEWS):
        for party in application.parties():
            if party.pk != event.organisation_id or event.actor_id is None:
                tell(party, about, PHRASES[event.action], page, event.actor_id)
    waiting = {
        f"{move.party} {move.pk} {move.text.partition(':')[0] if move.route == 'application' else move.text}": move
        for move in moves.moves_of(application)
    }
    for move in (move for key, move in waiting.items() if key not in told.moves):
        url = reverse(move.route, args=[move.pk])
        tell(application.party(move.party), about, move.text, url, events[-1].actor_id if events else None)
    for party, _, text in (key.split(" ", 2) for key in told.moves if key not in waiting):
        settle(application.party(party), about, text, [move.text for move in waiting.values()])
    told.moves, told.sequence, told.due = list(waiting), events[-1].sequence if events else told.sequence, False
    told.save()


def send_due() -> None:
    """One e-mail a person. It names no vehicle and no value, since mail is not confidential."""
    now = timezone.now()
    Notification.objects.filter(mail_at__isnull=False, created_at__lt=now - _GIVE_UP).update(mail_at=None)
    due = Notification.objects.filter(mail_at__lte=now)
    # Claimed first, and all at once: a mail server that is away then costs one attempt, not one a person.
    claimed = [
        each
        for each in due.select_related("user").order_by("user", "created_at")
        if due.filter(pk=each.pk).update(mail_at=now + _RETRY)
    ]
    for user, group in groupby(claimed, lambda each: each.user):
        own = [each.pk for each in group]
        news = Notification.visible_to(user).filter(pk__in=own)
        text = "\n\n".join(f"{each.about}: {each.text}\n{settings.SITE_URL}{each.url}" for each in news)
        try:
            if text:
                send_mail(f"typeapproval: news on {news[0].about}", text + "\n", None, [user.email])
        except OSError as fault:
            logger.warning("Could not send e-mail, and will try again: %s", fault)
            return
        Notification.objects.filter(pk__in=own).update(mail_at=None)


def mark_read(user: User) -> None:
    Notification.visible_to(user).filter(read=False).update(read=True)


def sweep() -> None:
    for pk in Announcement.objects.filter(due=True).values_list("application_id", flat=True):
        queue("announce", pk)
    send_due()
