"""What in an application deserves an officer's look, and what has happened since the authority last looked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from uuid import UUID

from approvals.layout import Outcome
from approvals.margins import gauge_of
from approvals.models import Application, AuditEvent, Campaign, Request, Test, requests_of
from approvals.services.applying import requests
from approvals.services.dossiers import campaigns_of, dossier_of

_REVIEWS = ("application.returned", "message.asked")
_ROUTINE = ("calculation.done", "document.done", "import.done")
_TOPICS = {
    Request.Kind.REDECLARATION: "Re-declared",
    Request.Kind.DATA_CHANGE: "Data changed",
    Request.Kind.OPTION: "Option",
    Request.Kind.DECISION: "Decided",
}


@dataclass(frozen=True)
class Point:
    """`route` and `pk` name the page that shows it."""

    topic: str
    subject: str
    text: str
    route: str
    pk: UUID


def _of_test(test: Test) -> Iterator[tuple[str, str]]:
    if test.annulled:
        yield "Voided" if test.standing == "voided" else "Corrected", test.annulment.request.reason
        return
    if broken := test.lines("not_met"):
        yield "Invalid", f"Not met: {'; '.join(broken)}."
        return
    if lacking := test.lines("not_recorded"):
        more = f"; and {len(lacking) - 3} more" if len(lacking) > 3 else ""
        sequel = "The authority has waived this." if test.waived else "It needs a waiver."
        yield "Not recorded", f"{'; '.join(lacking[:3])}{more}. {sequel}"
    if overdue := test.lines("flagged"):
        yield "Overdue", f"{'; '.join(overdue)}."
    if doubts := test.findings.get("doubts"):
        yield "Doubtful value", f"{' '.join(doubts)} Confirmed: {test.details['confirmation']}"


def _thin(outcome: Outcome | None) -> list[str]:
    """Among the stages that were met, since only those carry the verdict."""
    return [
        f"{criterion.label} is at {gauge.share_pct} % of its threshold ({stage.title})."
        for stage in (outcome.stages if outcome else ())
        for criterion in stage.criteria
        if stage.met and (gauge := gauge_of(criterion)) and gauge.thin
    ]


def _of_campaign(campaign: Campaign, outcome: Outcome | None) -> Iterator[Point]:
    for test in campaign.tests.all():
        for topic, text in _of_test(test):
            yield Point(topic, f"{campaign}, test {test}", text, "campaign", campaign.pk)
    for text in _thin(outcome):
        yield Point("Thin margin", str(campaign), text, "campaign", campaign.pk)


def _of_request(request: Request) -> Point:
    changes = requests.changes_of(request)
    said = [f"{each.label} from {each.before or '—'} to {each.after or '—'}." for each in changes[:3]]
    text = " ".join([*said, *["And more."] * (len(changes) > 3), request.reason])
    return Point(_TOPICS[Request.Kind(request.kind)], request.subject, text, "request", request.pk)


def points_of(application: Application) -> list[Point]:
    dossier = dossier_of(application)
    accepted = [x for x in requests_of(application) if x.kind in _TOPICS and x.status == Request.Status.ACCEPTED]
    return [
        *(point for each in campaigns_of(application) for point in _of_campaign(each, dossier.results.get(each.key))),
        *(Point("Thin margin", "The family", text, "application", application.pk) for text in _thin(dossier.family)),
        *map(_of_request, accepted),
    ]


def since_review(application: Application, events: Sequence[AuditEvent]) -> list[AuditEvent]:
    """Of the events, newest first, those back to the authority's last return or question, with that itself."""
    for n, event in enumerate(events):
        if event.action in _REVIEWS and event.organisation_id == application.authority_id:
            return [each for each in events[: n + 1] if each.action not in _ROUTINE]
    return []
