"""Determinations beside the tests, such as road load: entering them, and taking their values over."""

from typing import Annotated, Any

from approvals.fields import Node, merged
from approvals.models import Application, Sheet, Worksheet
from approvals.regulations import worksheets
from approvals.regulations.dossier import FAMILY, Entered
from approvals.services import audit
from approvals.services.applying import drafts
from approvals.services.base import APPLICANTS, MANUFACTURER, Actor, Nothing, require, service, unless
from approvals.services.dossiers import current_worksheets, dossier_of
from approvals.services.testing import calculations, reports
from approvals.text import Line, titled
from calc.schema import Model, Refused, refuse


class NewWorksheet(Model):
    kind: Line
    role: Annotated[Line | None, titled("Test vehicle")] = None
    data: dict[str, Any]


def fields(tree: Node, application: Application, kind: str, role: str) -> Node:
    return tree.grafted("data", worksheets.asked_for(application.law, dossier_of(application), kind, role))


def worked(worksheet: Worksheet) -> worksheets.Worked:
    return worksheets.work(worksheet.application.law, dossier_of(worksheet.application), worksheet.entered)


def _same(application: Application, data: NewWorksheet) -> Worksheet | None:
    sent = (data.kind, data.role or "", data.data)
    return next((each for each in current_worksheets(application) if each.entered[1:] == sent), None)


@service(
    APPLICANTS, lambda actor, application: unless(not application.closed, "The application is closed."), repeated=_same
)
def worksheet_record(actor: Actor, application: Application, data: NewWorksheet) -> Worksheet:
    """It replaces the one before, which stays in sight unless the application is a draft. Invalid ones are kept."""
    law, dossier, role = application.law, dossier_of(application), data.role or ""
    if data.kind not in law.worksheets:
        refuse("kind", message=f"Must be one of {', '.join(law.worksheets) or 'the regulation’s worksheets'}.")
    kind = law.worksheets[data.kind]
    if not kind.applies(dossier):
        refuse("kind", message="This worksheet is not for this vehicle's powertrain.")
    if role not in (dossier.vehicles if kind.per_vehicle else [""]):
        refuse("role", message="Must be one of the test vehicles." if kind.per_vehicle else "Leave this out.")
    tried = worksheets.work(law, dossier, Entered("", data.kind, role, data.data))
    if tried.problems:
        raise Refused(problem.under("data") for problem in tried.problems)
    if not application.submitted_at:
        slot = [key for key, each in law.worksheets.items() if each.slot == kind.slot]
        application.worksheets.filter(kind__in=slot, role=role).delete()
    worksheet = application.worksheets.create(kind=data.kind, role=role, data=data.data, **actor.authorship())
    if application.submitted_at and (gaps := law.gaps(dossier_of(application))):
        refuse(message=" ".join(gaps))
    audit.record(actor, worksheet, "worksheet.recorded", worksheet, after=data.data)
    calculations.refresh(application)
    reports.fall_back(application)
    return worksheet


def _adoptable(actor: Actor, worksheet: Worksheet) -> list[str]:
    return (
        drafts.editable(actor, worksheet.application)
        or unless(worksheet in current_worksheets(worksheet.application), "A later one has replaced it.")
        or unless(worked(worksheet).differing, "It has no values that the data sheets lack.")
    )


@service(MANUFACTURER, _adoptable)
def worksheet_adopt(actor: Actor, worksheet: Worksheet, data: Nothing) -> Application:
    """Writes its results into the data sheets."""
    application, outcome = worksheet.application, worked(worksheet).outcome
    assert outcome
    for role, values in application.law.worksheets[worksheet.kind].gives(outcome, worksheet.role).items():
        sheet: Sheet | None = application.family if role == FAMILY else application.vehicles.filter(role=role).first()
        require(unless(sheet, f"Add {application.law.roles.get(role)} first."))
        assert sheet
        drafts.sheet_update(actor.user, sheet, {"data": merged(sheet.data, values)})
    return application


@service(
    MANUFACTURER,
    lambda actor, worksheet: unless(
        worksheet.application.status == Application.Status.DRAFT, "Once submitted, it can only be replaced."
    ),
)
def worksheet_remove(actor: Actor, worksheet: Worksheet, data: Nothing) -> None:
    audit.record(actor, worksheet, "worksheet.removed", worksheet, before=worksheet.data)
    worksheet.delete()
