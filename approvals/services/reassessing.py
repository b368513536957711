"""After an upgrade: works out what its corrections change. An open application is calculated again at once, and an
approval waits for its authority's decision."""

import logging
from dataclasses import asdict, replace
from typing import Annotated, Literal, NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from approvals.documents import effects, wording
from approvals.fields import Change, Json
from approvals.models import Application, Approval, Calculation, Reassessment, User
from approvals.models.memory import remembering
from approvals.regulations.dossier import FAMILY, Dossier, Job
from approvals.services import audit
from approvals.services.base import OFFICER, Actor, Reason, lock, service, unless
from approvals.services.dossiers import dossier_of
from approvals.services.issuing import proofs
from approvals.services.states import impartial
from approvals.services.testing import calculations, reports
from calc.corrections import CORRECTIONS, Correction
from calc.registry import PROCEDURES
from calc.schema import Refused, choice

logger = logging.getLogger(__name__)


def unchecked() -> QuerySet[Application]:
    """Those that are older than some correction, and have not been looked at since."""
    return Application.objects.filter(corrections_seen__lt=len(CORRECTIONS))


def sweep(most: int | None = 200) -> None:
    """It may be stopped, and run again or twice at once."""
    if not unchecked().exists():
        return
    unchecked().filter(submitted_at=None).update(corrections_seen=len(CORRECTIONS))
    for pk in unchecked().order_by("?" if most else "created_at").values_list("pk", flat=True)[:most]:
        try:
            _check(Application(pk=pk))
        except Exception:  # It stays unchecked, and the list says so. The others must not wait for it.
            logger.exception("The corrections could not be applied to application %s", pk)


@transaction.atomic
@remembering()
def _check(named: Application) -> None:
    lock(named)
    application = unchecked().select_related(*Application.read_with).filter(pk=named.pk).first()
    if application is None:
        return
    unseen, approval = CORRECTIONS[application.corrections_seen :], application.approval
    Application.objects.filter(pk=application.pk).update(corrections_seen=len(CORRECTIONS))
    if application.closed:
        if not approval or approval.status == Approval.Status.WITHDRAWN or application.status != "granted":
            return
        application = approval.package()  # It may have carried these results over.
        lock(application)
    if moved := _moved(application, dossier_of(application), unseen):
        _record(application, moved)


class _Moved(NamedTuple):
    """`source` is the stored calculation. A worksheet has none."""

    subject: str
    job: Job
    before: Json
    after: Json | None
    corrections: tuple[Correction, ...]
    source: Calculation | None = None


def _moved(application: Application, dossier: Dossier, unseen: tuple[Correction, ...]) -> list[_Moved]:
    """An open amendment's carried results are the approval's matter."""
    sources = {x.source: key for key, x in {**dossier.results, FAMILY: dossier.family}.items() if x}
    corrected = {name for each in unseen for name in each.revisions}
    stored = Calculation.objects if application.closed else application.calculations
    found = []
    for each in stored.filter(pk__in=sources, procedure__in=corrected):
        job, since = Job(each.procedure, each.input), PROCEDURES[each.procedure].corrections_since(each.revision)
        if each.result and set(since) & set(unseen):
            found.append(_Moved(sources[str(each.pk)], job, each.result, effects.corrected(job), since, each))
    for subject, job in proofs.supporting_jobs(application, dossier).items():
        if own := tuple(each for each in unseen if job.procedure in each.revisions):
            try:
                before = PROCEDURES[job.procedure].run(job.input, own[0].revisions[job.procedure] - 1).as_json()
            except Refused:
                continue
            found.append(_Moved(subject, job, before, effects.corrected(job), own))
    return [each for each in found if each.after is None or _results(application, each)]


def _named(application: Application, changes: list[Change]) -> list[Json]:
    return [asdict(replace(x, label=f"{wording.subject(x.name, application.law)}: {x.label}")) for x in changes]


def _results(application: Application, moved: _Moved) -> list[Json]:
    return _named(application, effects.other_changes(moved.subject, moved.job.procedure, moved.before, moved.after))


def _record(application: Application, moved: list[_Moved]) -> None:
    law, results = application.law, [row for each in moved for row in _results(application, each)]
    printed = _named(
        application, [x for m in moved for x in effects.printed_changes(law, m.subject, m.before, m.after)]
    )
    if application.reassessments.filter(printed=printed, results=results).exists():
        return  # An earlier correction changed these, and the later ones change nothing more.
    reassessment = application.reassessments.create(
        approval=application.approval if application.closed else None,
        corrections=[each.name for each in CORRECTIONS if any(each in x.corrections for x in moved)],
        printed=printed,
        results=results,
        replacements={str(x.source.pk): _replacement(x) for x in moved if x.source and application.closed},
    )
    Application.objects.filter(pk=application.pk).update(reassessed=True)
    if not application.closed:
        calculations.refresh(application)
        reports.fall_back(application)
    changes = reassessment.printed_changes or reassessment.result_changes
    said = " ".join(f"{x.label}: from {x.before or 'nothing'} to {x.after or 'nothing'}." for x in changes[:4])
    audit.record(None, application, "approval.reassessed" if application.closed else "application.recalculated", said)


def _replacement(moved: _Moved) -> str | None:
    """It stands beside the calculation that it corrects. One that no longer ends the testing cannot be adopted."""
    assert moved.source
    if moved.after is None or moved.after.get("outcome", "complete") != "complete":
        return None
    return str(calculations.at_once(moved.source.application, moved.job).pk)


def of_approvals(user: User) -> QuerySet[Reassessment]:
    """Those that wait for a decision come first."""
    found = Reassessment.visible_to(user).exclude(approval=None).select_related("approval", "application")
    return found.order_by("decision", "-created_at")


class Decided(Reason):
    decision: Annotated[Literal["stands", "amend"], choice("Decision", dict(Reassessment.Decision.choices))]


def _undecided(actor: Actor, reassessment: Reassessment) -> list[str]:
    return unless(reassessment.is_open, "No decision is due.") or impartial(actor, reassessment.application)


@service(
    OFFICER,
    _undecided,
    repeated=lambda row, data: row if (row.decision, row.reason) == (data.decision, data.reason) else None,
    form=lambda tree, reassessment: tree.first("decision"),
)
def reassessment_decide(actor: Actor, reassessment: Reassessment, data: Decided) -> Reassessment:
    """With `amend`, every amendment that is submitted from now on takes the corrected results, and is an extension."""
    reassessment.decision, reassessment.reason = data.decision, data.reason
    reassessment.decided_by, reassessment.decided_at = actor.user, timezone.now()
    reassessment.save()
    audit.record(actor, reassessment, f"reassessment.{data.decision}", data.reason, after=data.as_json())
    return reassessment
