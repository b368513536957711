"""Whether an application's test report still fits its file."""

from approvals.hashing import fingerprint
from approvals.models import (
    Application,
    Report,
    Request,
    accepted_of,
    reassessments_of,
    requests_of,
)
from approvals.models.memory import remembered
from approvals.services.dossiers import campaigns_of, current_worksheets, vehicles_of

Status = Application.Status


def basis(application: Application) -> str:
    """A hash of all that a report states: the package, every test with its standing, the calculations, the options."""
    campaigns = campaigns_of(application)
    return fingerprint(
        [
            application.family.as_stored("data"),
            [vehicle.as_stored("data") for vehicle in vehicles_of(application)],
            [[(test.pk, test.standing, test.waived) for test in campaign.tests.all()] for campaign in campaigns],
            [application.calculation_id, *(campaign.calculation_id for campaign in campaigns)],
            *(each.pk for each in current_worksheets(application)),
            *(each.pk for each in accepted_of(application, Request.Kind.OPTION)),
            *(each.pk for each in reassessments_of(application) if each.approval_id is None),
        ]
    )


@remembered("report")
def latest_report(application: Application) -> Report | None:
    return application.reports.last()


def current_report(application: Application) -> Report | None:
    report = latest_report(application)
    return report if report and report.basis == basis(application) else None


def working_status(application: Application) -> Status:
    """Where an application stands that is neither returned nor closed."""
    if current_report(application):
        return Status.REPORTED
    return Status.TESTING if application.tests.exists() else Status.SUBMITTED


def fall_back(application: Application) -> None:
    """After a change: a reported application whose report no longer fits it is being tested again."""
    application.refresh_from_db()
    if application.status == Status.REPORTED:
        application.status = working_status(application)
        application.save(update_fields=["status"])


def open_requests(application: Application) -> list[str]:
    return [f"The authority has to decide on a request. {each}." for each in requests_of(application) if each.is_open]
