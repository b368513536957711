"""Gathers what test reports and communications embed."""

from approvals.documents.proof import Calculated, Cited
from approvals.fields import Json
from approvals.layout import Outcome
from approvals.models import Application, Calculation, Campaign, Document, Report
from approvals.regulations import worksheets
from approvals.regulations.dossier import FAMILY, Dossier, Job
from approvals.results import facts
from approvals.services.dossiers import lineage
from calc.registry import PROCEDURES

# The way to the verdict is recomputed, but a communication does not print it.
_NOT_ON_A_FORM = {"stages", "next_test", "redeclaration", "runs_used", "linearity"}


def cited(document: Document) -> Cited:
    return Cited(title=document.title, sha256=document.sha256)


def reports_behind(application: Application) -> list[Report]:
    """An extension rests on the reports of the earlier grants too."""
    return [report for each in lineage(application) if (report := each.reports.last())]


def supporting_jobs(application: Application, dossier: Dossier) -> dict[str, Job]:
    """What a test report embeds besides the stored calculations, by its subject."""
    law = application.law
    jobs = law.supporting_jobs(dossier) | {x.title: x.job for x in worksheets.all_of(law, dossier) if x.outcome}
    return {subject: job.under(dossier.edition) for subject, job in jobs.items()}


def of_report(application: Application, dossier: Dossier, campaigns: list[Campaign]) -> Json:
    """Every reading, those of tests that do not count included."""
    named = {**{each.key: each.calculation for each in campaigns}, FAMILY: application.calculation}
    calculations = [
        Calculated(subject=subject, procedure=x.procedure, revision=x.revision, input=x.input, result=facts(x.result))
        for subject, x in named.items()
        if x
    ]
    for subject, (name, data) in supporting_jobs(application, dossier).items():
        result, revision = facts(PROCEDURES[name].run(data).as_json()), PROCEDURES[name].revision
        calculations.append(Calculated(subject=subject, procedure=name, revision=revision, input=data, result=result))
    tests = [
        {
            "subject": campaign.key,
            "reference": test.reference,
            "tested_on": test.tested_on.isoformat(),
            "standing": test.standing,
            "readings": test.readings,
            "conditions": test.details.get("conditions", {}),
            "files": [cited(each.document).model_dump() for each in test.imports.defer("speeds_kmh", "preview")],
        }
        for campaign in campaigns
        for test in campaign.tests.all()
    ]
    return {"calculations": calculations, "tests": tests}


def of_communication(application: Application, dossier: Dossier, with_results: bool) -> Json:
    printed = {key: dossier.results.get(key) for key, trial in application.law.trials(dossier).items() if trial.travels}
    outcomes = {**printed, FAMILY: dossier.family} if with_results else {}
    return {
        "reports": [cited(report.document) for report in reports_behind(application) if report.document.done],
        "calculations": [_travelling(subject, outcome) for subject, outcome in outcomes.items() if outcome],
    }


def _travelling(subject: str, outcome: Outcome) -> Calculated:
    stored = Calculation.objects.get(pk=outcome.source)
    procedure, data = PROCEDURES[stored.procedure].reduced(stored.input, outcome.result)
    kept = set(procedure.result_model.model_fields) - _NOT_ON_A_FORM - procedure.unprinted
    result = facts({name: value for name, value in outcome.result.items() if name in kept})
    report = stored.application.reports.last()
    return Calculated(
        subject=subject,
        procedure=procedure.name,
        revision=stored.revision,
        input=data,
        result=result,
        source=stored.input_hash if report else None,
        report=report.document.sha256 if report else None,
    )
