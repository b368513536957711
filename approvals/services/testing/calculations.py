"""Keeps each campaign's calculation in step with its input. A result for older input never counts."""

from functools import partial

from django.db import transaction

from approvals.fields import Json, describe
from approvals.hashing import fingerprint
from approvals.models import Application, Calculation, Campaign, Organisation
from approvals.regulations.dossier import Dossier, Job
from approvals.regulations.repeating import result_of
from approvals.results import differences, facts
from approvals.services import audit, jobs
from approvals.services.base import ANY_PARTY, Actor, Nothing, lock, service, unless
from approvals.services.dossiers import campaign_job, campaigns_of, dossier_of, trial_of
from calc.registry import PROCEDURES
from calc.schema import Refused


def _identity(job: Job) -> Json:
    return {
        "procedure": job.procedure,
        "revision": PROCEDURES[job.procedure].revision,
        "input_hash": fingerprint(job.input),
    }


def _is_for(calculation: Calculation | None, job: Job | None) -> bool:
    """A result from before a correction, or from before there were editions, counts for as long as it is today's too.

    So an upgrade does not put a report out of date whose results stay the same.
    """
    if calculation is None or job is None:
        return calculation is None and job is None
    if all(getattr(calculation, name) == value for name, value in _identity(job).items()):
        return True
    if calculation.procedure != job.procedure or not calculation.done:
        return False
    unnamed = {name: value for name, value in job.input.items() if name != "edition"}
    if calculation.input_hash not in (fingerprint(job.input), fingerprint(unnamed)):
        return False
    try:
        return not any(differences(facts(calculation.result), facts(result_of(job))))
    except Refused:
        return False


def _family_job(application: Application, campaigns: list[Campaign], dossier: Dossier) -> Job | None:
    complete = application.submitted_at and all(campaign.state == "complete" for campaign in campaigns)
    job = application.law.family_job(dossier) if complete else None
    return job.under(dossier.edition) if job else None


def refresh(application: Application) -> None:
    """Call under the application's lock, after anything that a calculation reads has changed."""
    application = Application.objects.select_related(*Application.read_with).get(pk=application.pk)
    if application.closed:
        return

    def point(owner: Campaign | Application, job: Job | None) -> bool:
        if _is_for(owner.calculation, job):
            return False
        owner.calculation = None
        if job:
            owner.calculation, created = application.calculations.get_or_create(
                defaults={"input": job.input}, asked_by=None, **_identity(job)
            )
            if created:
                jobs.enqueue(owner.calculation)
        owner.save(update_fields=["calculation"])
        return True

    campaigns, dossier = campaigns_of(application), dossier_of(application)
    # A regulation lists a trial after those that it waits for, so one pass is enough.
    order = list(application.law.trials(dossier))
    for campaign in sorted(campaigns, key=lambda each: order.index(each.key)):
        job = campaign_job(campaign, dossier)
        held = job is None and bool(campaign.counting_tests() or trial_of(campaign, dossier).taken_over())
        if campaign.held != held:
            campaign.held = held
            campaign.save(update_fields=["held"])
        # A calculation that is yet to run changes the dossier only if it displaces a result.
        if point(campaign, job) and (campaign.key in dossier.results or campaign.state != "calculating"):
            dossier = dossier_of(application)
    point(application, _family_job(application, campaigns, dossier))
    if application.law.takes_over_tests and application.submitted_at:
        # After the commit: the audit chain may be locked already, and an application's lock must come before that.
        transaction.on_commit(partial(_refresh_readers, application))


def _refresh_readers(basis: Application) -> None:
    """The open applications that read this one's tests."""
    others = Application.objects.filter(manufacturer=basis.manufacturer, submitted_at__isnull=False)
    for each in others.exclude(status__in=Application.CLOSED).select_related("family"):
        if each.law.basis_of(each.family.data) == (basis.regulation, basis.reference):
            with transaction.atomic():
                lock(each)
                before = list(each.campaigns.values_list("calculation_id"))
                refresh(each)
                if before != list(each.campaigns.values_list("calculation_id")):
                    reported = Application.objects.filter(pk=each.pk, status=Application.Status.REPORTED)
                    reported.update(status=Application.Status.TESTING)


def at_once(application: Application, job: Job, asked_by: Organisation | None = None) -> Calculation:
    """For work too small to queue. Raises `Refused`."""
    job = job.under(application.edition)
    result = PROCEDURES[job.procedure].run(job.input).as_json()
    done = {"input": job.input, "status": Calculation.Status.DONE, **Calculation.columns_for(result)}
    return application.calculations.get_or_create(defaults=done, asked_by=asked_by, **_identity(job))[0]


def unsettled(application: Application, campaigns: list[Campaign], dossier: Dossier) -> list[str]:
    """Why the stored results cannot be relied on: a calculation is out of date, still running, or has failed."""
    wanted = [(str(campaign), campaign.calculation, campaign_job(campaign, dossier)) for campaign in campaigns]
    wanted.append(("The family", application.calculation, _family_job(application, campaigns, dossier)))
    reasons = []
    for name, calculation, job in wanted:
        if not _is_for(calculation, job):
            reasons.append(f"{name}: the calculation is out of date. Calculate again.")
        elif calculation and calculation.pending:
            reasons.append(f"{name}: the calculation is still running.")
        elif calculation and calculation.failed:
            reasons.append(f"{name}: the calculation failed. {calculation.error}")
    return reasons


def run(pk: str) -> None:
    def work(calculation: Calculation) -> Json:
        procedure = PROCEDURES[calculation.procedure]
        if procedure.revision < calculation.revision:
            raise jobs.Failure("The worker runs an older revision of the procedure. Calculate again after its upgrade.")
        try:
            return Calculation.columns_for(procedure.run(calculation.input, calculation.revision).as_json())
        except Refused as refusal:
            raise jobs.Failure(" ".join(describe(procedure.input_model).explain(refusal.problems))) from None

    def sequel(calculation: Calculation) -> str:
        refresh(calculation.application)
        campaign = calculation.campaigns.first()
        return (
            f"{campaign}: {(calculation.verdict or {})['next_step']}"
            if campaign
            else PROCEDURES[calculation.procedure].summary
        )

    jobs.perform(Calculation, pk, work, sequel)


@service(ANY_PARTY, lambda actor, application: unless(application.submitted_at, "A draft has no calculations."))
def application_recalculate(actor: Actor, application: Application, data: Nothing) -> Application:
    """Starts failed calculations and documents again, and replaces calculations that are out of date."""
    refresh(application)
    application.refresh_from_db()
    current = [application.calculation, *(campaign.calculation for campaign in campaigns_of(application))]
    for job in (*current, *application.documents.all()):
        if job and job.failed:
            jobs.restart(job)
    audit.record(actor, application, "jobs.restarted")
    return application
