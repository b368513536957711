"""An organisation's own figures: its open work, how quickly and how well it went, and what falls due."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from statistics import median
from uuid import UUID

from django.db.models import Count, Max, Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from approvals.models import Application, Campaign, Communication, Designation, Kind, Organisation, User
from approvals.regulations import REGULATIONS
from approvals.services.conformity import check_files
from approvals.services.finding import moves

HORIZON = timedelta(days=90)
_YEAR = timedelta(days=365)
# Each with the first day that it no longer holds.
_AGES = {"Up to a week": 8, "8 to 30 days": 31, "31 to 90 days": 91, "Over 90 days": 10**6}


@dataclass(frozen=True)
class Age:
    label: str
    open: int
    own_move: int


@dataclass(frozen=True)
class Deadline:
    """`route` and `pk` name its page."""

    due: date
    text: str
    route: str
    pk: UUID

    @property
    def overdue(self) -> bool:
        return self.due < timezone.localdate()


@dataclass(frozen=True)
class Overview:
    """`granted`, `median_days`, `judged` and `accepted_at_first` are of the last 365 days."""

    organisation: UUID
    open: int
    ages: list[Age]
    granted: int
    median_days: float | None
    judged: int
    accepted_at_first: int
    deadlines: list[Deadline]


def _own(user: User, organisation: Organisation) -> QuerySet[Application]:
    return Application.visible_to(user).filter(**{organisation.kind: organisation})


def open_applications(user: User, organisation: Organisation) -> QuerySet[Application]:
    """The oldest first, each with the moment `since` which it is open."""
    found = _own(user, organisation).filter(status__in=set(Application.Status) - set(Application.CLOSED))
    return found.annotate(since=Coalesce("submitted_at", "created_at")).order_by("since")


def _ages(user: User, organisation: Organisation) -> list[Age]:
    waiting = {
        each.pk
        for each, steps in moves.work_of(user)
        if any(step.party == organisation.kind and not step.optional for step in steps)
    }
    bands: dict[str, list[bool]] = {label: [] for label in _AGES}
    for each in open_applications(user, organisation):
        days = (timezone.localdate() - timezone.localdate(each.submitted_at or each.created_at)).days
        bands[next(label for label, end in _AGES.items() if days < end)].append(each.pk in waiting)
    return [Age(label, len(band), sum(band)) for label, band in bands.items()]


def _days_to_approval(own: QuerySet[Application], since: datetime) -> list[float]:
    grants = Communication.objects.filter(application__in=own, extension__isnull=False, created_at__gte=since)
    moments = grants.values_list("application__submitted_at", "created_at")
    return [(granted - submitted) / timedelta(days=1) for submitted, granted in moments if submitted]


def _first_tests(own: QuerySet[Application], since: datetime) -> list[bool]:
    """For each campaign that could have needed more tests: whether its first was enough."""
    counted = Q(pk__in=[])
    for key, law in REGULATIONS.items():
        for n, (name, kind) in enumerate(law.trial_kinds.items()):
            if n == 0 or kind.redeclaration_model:
                counted |= Q(application__regulation=key, kind=name)
    decided = Campaign.objects.filter(
        counted,
        application__in=own,
        calculation__outcome__in=("complete", "rejected"),
        calculation__status_at__gte=since,
    )
    valid = Count("tests", filter=Q(tests__valid=True, tests__annulment=None))
    rows = decided.annotate(valid=valid).filter(valid__gt=0).values_list("calculation__outcome", "valid")
    return [row == ("complete", 1) for row in rows]


def _deadlines(user: User, organisation: Organisation) -> Iterator[Deadline]:
    pk, today = organisation.pk, timezone.localdate()
    for each in organisation.instrument_set.filter(due_on__lte=today + HORIZON):
        yield Deadline(each.due_on, f"Calibration of {each}", "organisation", pk)
    designations = Designation.objects.filter(Q(authority=organisation) | Q(technical_service=organisation))
    ends = designations.values_list("authority__name", "technical_service__name", "regulation")
    for authority, service, law, last in ends.annotate(last=Max("valid_until")).order_by():
        if today - HORIZON <= last <= today + HORIZON:
            text = f"Designation of {service} for {REGULATIONS[law].name}, by {authority}"
            yield Deadline(last, text, "organisation", pk)
    if (key := organisation.signing_keys.last()) and (end := key.signer.not_valid_after_utc.date()) <= today + HORIZON:
        yield Deadline(end, "The signing certificate expires", "organisation", pk)
    for file in check_files.unfinished(user) if organisation.kind != Kind.TECHNICAL_SERVICE else ():
        if organisation in file.check.parties() and file.plan_stage in ("due", check_files.Sort.PLAN_FILED):
            what = "Remedial plan" if file.plan_stage == "due" else "Decision on the remedial plan"
            due = date.fromisoformat(file.deadlines()["deadlines"][-1]["due"])
            yield Deadline(due, f"{what}: {file.check.reference}", "conformity-check", file.check.pk)


def overview_of(user: User, organisation: Organisation) -> Overview:
    """The user must be one of its members."""
    own, since = _own(user, organisation).filter(earlier_report__isnull=True), timezone.now() - _YEAR
    ages, days, first = _ages(user, organisation), _days_to_approval(own, since), _first_tests(own, since)
    return Overview(
        organisation=organisation.pk,
        open=sum(age.open for age in ages),
        ages=ages,
        granted=len(days),
        median_days=median(days) if days else None,
        judged=len(first),
        accepted_at_first=sum(first),
        deadlines=sorted(_deadlines(user, organisation), key=lambda each: each.due),
    )
