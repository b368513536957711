"""What all steps of a conformity check share: each adds one entry, leaves an event, and tells whom it concerns."""

from collections.abc import Callable
from typing import Any

from django.urls import reverse

from approvals.fields import Json, merged
from approvals.models import CheckEntry, ConformityCheck, Document, Kind, Record, User
from approvals.services import audit, notices, states
from approvals.services.base import Actor, Permit, unless
from approvals.services.conformity.check_files import CheckFile, Sort
from approvals.services.finding.moves import Move
from approvals.services.issuing import documents
from calc.schema import Model, Problem, Refused

# The other parties hear of every step but these, unless it gives them a move.
_ROUTINE = (Sort.SELECTED, Sort.LOGGED)


class _Tester(Permit):
    def actor(self, user: User, subject: Record) -> Actor | None:
        assert isinstance(subject, ConformityCheck)
        return Permit((Kind(subject.tester.kind),)).actor(user, subject)


NAMED_TESTER = _Tester()


def entered(data: Model) -> Json:
    """Without any null, at any depth."""
    found: Json = merged({}, data.model_dump(mode="json", exclude={"file"}))
    return found


def again(*sorts: str) -> Callable[[ConformityCheck, Any], ConformityCheck | None]:
    """Finds a request that is the check's last entry already."""

    def found(check: ConformityCheck, data: Any) -> ConformityCheck | None:
        last = check.entries.defer("calculations").last()
        if last is None or last.sort not in sorts or last.data != entered(data):
            return None
        return check if not hasattr(data, "file") or documents.is_same_file(last.document, data.file) else None

    return found


def undecided(actor: Actor, check: ConformityCheck) -> list[str]:
    return unless(not check.entries.filter(sort=Sort.DECIDED).exists(), "The check is decided.")


def impartial(actor: Actor, check: ConformityCheck) -> list[str]:
    involved = check.entries.filter(author=actor.user).exclude(author_organisation=check.approval.authority)
    why = "You have worked on this check for another party, so a colleague must decide."
    return unless(not involved.exists(), why) or states.impartial(actor, check.application)


def tell(actor: Actor, file: CheckFile, news: str, before: list[Move]) -> None:
    check = file.check
    for party in file.check.parties():
        if news and party != actor.organisation:
            notices.tell(party, check.reference, news, reverse("conformity-check", args=[check.pk]), actor.user.pk)
        for move in before:
            if move.party == party.kind and move not in file.moves():
                notices.settle(party, check.reference, move.text, [])
        for move in file.moves():
            if move.party == party.kind and move not in before:
                notices.tell(party, check.reference, move.text, reverse(move.route, args=[move.pk]), actor.user.pk)


def add(
    actor: Actor, file: CheckFile, sort: Sort, data: Model, subject: object = "", document: Document | None = None
) -> ConformityCheck:
    """Nothing is kept that would leave the sample, or the deadlines, without a result."""
    check = file.check
    if upload := getattr(data, "file", None):
        document = documents.keep_upload(check.application, f"{sort.label}: {subject}"[:300], upload, conformity=check)
    entry = CheckEntry(
        conformity=check,
        position=len(file.entries) + 1,
        sort=sort,
        data=entered(data),
        outcome=file.outcome,
        calculations=file.calculations if sort == Sort.DECIDED else None,
        document=document,
        **actor.authorship(),
    )
    if not file.decision:
        entry.outcome = _outcome(CheckFile(check, [*file.entries, entry]), entry.data.get("vin"))
    after = CheckFile(check, [*file.entries, entry])
    if after.plan_stage:
        after.deadlines()
    entry.save(force_insert=True)
    tell(actor, after, "" if sort in _ROUTINE else sort.label, file.moves())
    filed = {"sha256": document.sha256} if document and document.sha256 else {}
    audit.record(actor, check, f"check.{sort}", subject, after=entry.data | filed)
    return check


def _outcome(file: CheckFile, vin: str | None) -> str:
    try:
        return str(file.result["outcome"])
    except Refused as refusal:
        raise Refused(_placed(file, problem, vin) for problem in refusal.problems) from None


def _placed(file: CheckFile, problem: Problem, vin: str | None) -> Problem:
    """At its field, if it is about the vehicle of this entry."""
    path = problem.path
    if path[:1] == ("vehicles",):
        if len(path) < 2:
            return Problem((), "The sample can take no further vehicle.")
        owner, path = file.sample[int(path[1])].vin, path[2:]
    else:  # Of the terms, only what the first vehicle adds can be wrong by now.
        owner = file.sample[0].vin
    if owner == vin:
        return Problem(("readings", *path), problem.message, problem.missing)
    said = file.terms.readings_form(first=True).explain([Problem(path, problem.message)])[0]
    return Problem((), f"The results of {owner} must be corrected first. {said}")
