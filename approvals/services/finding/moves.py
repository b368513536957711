"""Who has the next move in an application. The work list and the application's page show the same moves."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar
from uuid import UUID

from django.db.models import QuerySet

from approvals.models import (
    Application,
    Approval,
    Campaign,
    Evidence,
    Kind,
    Message,
    Reassessment,
    Request,
    Role,
    Test,
    User,
    Vehicle,
    reassessments_of,
    requests_of,
)
from approvals.models.applications import OfApplication
from approvals.services.applying import evidence
from approvals.services.dossiers import campaigns_of

Status = Application.Status
R = TypeVar("R", bound=OfApplication)
_WAIVED = (Request.Kind.WAIVER, Request.Status.ACCEPTED)


@dataclass(frozen=True)
class Move:
    """`route` and `pk` name the page on which it is made. An `optional` move holds nobody up."""

    party: str
    text: str
    route: str
    pk: UUID
    optional: bool = False


def _open_questions() -> QuerySet[Message]:
    return Message.objects.exclude(to="").filter(answer=None).select_related("author_organisation")


@dataclass(frozen=True)
class Pending:
    """What the moves of an application follow from. `verifier` is the reader, if their role lets them verify."""

    campaigns: Sequence[Campaign]
    tests: Sequence[Test]
    requests: Sequence[Request]
    questions: Sequence[Message]
    lacking: Sequence[str]
    is_package: bool
    verifier: User | None = None


def moves_of(application: Application, questions: Sequence[Message] | None = None) -> list[Move]:
    """`questions` are the open ones, if the caller has them."""
    campaigns, approval = campaigns_of(application), application.approval
    pending = Pending(
        campaigns,
        [test for campaign in campaigns for test in campaign.tests.all()],
        requests_of(application),
        list(_open_questions().filter(application=application)) if questions is None else questions,
        evidence.missing(application) if application.submitted_at and not application.closed else [],
        bool(approval and approval.production_ended_on and approval.package() == application),
    )
    return _moves(application, pending)


def _moves(application: Application, pending: Pending) -> list[Move]:
    moves = [
        Move(
            each.to,
            f"Answer the question of the {each.author_organisation.get_kind_display().lower()}",
            "message-answer",
            each.pk,
        )
        for each in pending.questions
    ]
    moves += [
        Move(Kind.AUTHORITY, f"Decide on the request. {x}", "request", x.pk) for x in pending.requests if x.is_open
    ]
    if not application.closed:
        return _own_moves(application, pending) + moves
    approval = application.approval
    moves += _correction_moves(application) if application.reassessed else []
    if approval and approval.production_ended_on and approval.status == Approval.Status.VALID and pending.is_package:
        moves.append(Move(Kind.AUTHORITY, "Communicate the end of production", "approval-discontinue", approval.pk))
    return moves


def _correction_moves(application: Application) -> list[Move]:
    approval, moves = application.approval, []
    if approval is None or approval.status == Approval.Status.WITHDRAWN:
        return []
    for each in reassessments_of(application):
        if each.is_open:
            moves.append(Move(Kind.AUTHORITY, "Decide on a correction of the calculations", "reassessment", each.pk))
        elif each.decision == Reassessment.Decision.AMEND and approval.status == Approval.Status.VALID:
            since = approval.applications.filter(submitted_at__gt=each.decided_at)
            if not since.exclude(status__in=(Status.REFUSED, Status.WITHDRAWN)).exists():
                text = "Apply for an extension with the corrected results"
                moves.append(Move(Kind.MANUFACTURER, text, "approval", approval.pk))
    return moves


def _own_moves(application: Application, pending: Pending) -> list[Move]:
    pk = application.pk
    if application.status == Status.DRAFT:
        return [Move(Kind.MANUFACTURER, "Complete and submit the application", "application", pk)]
    asked = {each.subject_id for each in pending.requests if each.is_open}
    waived = {each.subject_id for each in pending.requests if (each.kind, each.status) == _WAIVED}
    chores = _test_moves(pending.tests, asked | waived, pending.verifier)
    moves = list(chores)
    if application.status == Status.RETURNED:
        moves.append(Move(application.returned_to, "Answer the authority's questions", "application-answer", pk))
    elif application.status == Status.REPORTED or not pending.campaigns:
        moves.append(Move(Kind.AUTHORITY, "Review the file and decide", "application", pk))
    else:
        moves += _testing_moves(application, pending.campaigns, asked, bool(chores))
    if pending.lacking:
        text = f"Supply the form's other items: {'; '.join(pending.lacking)}"
        moves.append(Move(Kind.MANUFACTURER, text, "application", pk))
    return moves


def _test_moves(tests: Sequence[Test], asked: set[UUID], verifier: User | None) -> list[Move]:
    moves = []
    for test in tests:
        if test.awaits_verification:
            own = verifier and verifier.pk != test.author_id
            text = f"Verify test {test}" if own else f"Have a second person verify test {test}"
            moves.append(Move(Kind.TECHNICAL_SERVICE, text, "test-verify", test.pk))
        if test.counts and test.lines("not_recorded") and test.pk not in asked:
            moves.append(Move(Kind.TECHNICAL_SERVICE, f"Ask for a waiver for test {test}", "test-waiver", test.pk))
    return moves


def _testing_moves(
    application: Application, campaigns: Sequence[Campaign], asked: set[UUID], chores: bool
) -> list[Move]:
    moves = []
    states = {campaign.state for campaign in campaigns}
    if "rejected" in states or states <= {"complete"}:
        return (
            []
            if asked or chores
            else [Move(Kind.TECHNICAL_SERVICE, "Submit the test report", "application-report", application.pk)]
        )
    for campaign in campaigns:
        if campaign.state == "failed":
            moves.append(
                Move(Kind.TECHNICAL_SERVICE, f"{campaign}: look at the failed calculation", "campaign", campaign.pk)
            )
        elif campaign.state in ("waiting", "another_test"):
            which = "first" if campaign.state == "waiting" else "next"
            moves.append(
                Move(Kind.TECHNICAL_SERVICE, f"{campaign}: log the {which} test", "campaign-log-test", campaign.pk)
            )
        if campaign.state == "another_test" and campaign.redeclarable and campaign.pk not in asked:
            text = f"{campaign} missed its row: see whether to re-declare"
            moves.append(Move(Kind.MANUFACTURER, text, "campaign", campaign.pk, optional=True))
    return moves


def _by_application(rows: QuerySet[R], ids: list[UUID]) -> dict[UUID, list[R]]:
    found = defaultdict(list)
    for row in rows.filter(application__in=ids) if ids else ():
        found[vars(row)["application_id"]].append(row)
    return found


def work_of(user: User) -> list[tuple[Application, list[Move]]]:
    """What waits for the user's organisations, with what has waited longest first. Its queries do not grow with it."""
    seen = Application.visible_to(user)
    ids = Application.objects.order_by().values_list("pk", flat=True)
    # A union, so that each part has its index and the closed applications are never read.
    unsettled = ids.filter(status__in=[each for each in Status if each not in Application.CLOSED]).union(
        Approval.objects.filter(status=Approval.Status.VALID, production_ended_on__isnull=False)
        .order_by()
        .values("applications"),
        _open_questions().order_by().values("application_id"),
        Request.objects.filter(status=Request.Status.OPEN).order_by().values("application_id"),
        Reassessment.objects.exclude(approval=None)
        .exclude(decision=Reassessment.Decision.STANDS)
        .order_by()
        .values("application_id"),
    )
    live = list(seen.filter(pk__in=unsettled).select_related(*Application.read_with).order_by("changed_at"))
    submitted = [each.pk for each in live if each.submitted_at]
    open_ = [each.pk for each in live if each.submitted_at and not each.closed]
    bulky = ("calculation__input", "calculation__result", "calculation__verdict")
    campaigns = _by_application(Campaign.objects.select_related("calculation").defer(*bulky), open_)
    tests = _by_application(
        Test.objects.select_related("annulment", "verification").defer("readings", "details"), open_
    )
    requests, asked = _by_application(Request.objects.all(), submitted), _by_application(_open_questions(), submitted)
    supplying = open_ if user.belongs_to(Kind.MANUFACTURER) else []
    items = _by_application(Evidence.objects.only("application", "item"), supplying)
    vehicles = _by_application(Vehicle.objects.all(), supplying)
    packages = {
        each.approval_id: each for each in sorted(live, key=lambda x: x.created_at) if each.status == Status.GRANTED
    }
    mine, work = user.organisation_ids(), []
    verifying = {each.pk for each in user.organisations(Role.DECIDE, Kind.TECHNICAL_SERVICE)}
    for each in live:
        verifier = user if each.technical_service_id in verifying else None
        lacking = evidence.lacking(each, vehicles[each.pk], items[each.pk]) if each.pk in vehicles else []
        parts = (campaigns[each.pk], tests[each.pk], requests[each.pk], asked[each.pk])
        moves = _moves(each, Pending(*parts, lacking, packages.get(each.approval_id) is each, verifier))
        work.append((each, [move for move in moves if each.party(move.party).pk in mine]))
    return [(application, moves) for application, moves in work if moves]
