"""The authority's decision: granting, extending or refusing, each with its communication."""

from typing import Annotated

from django.utils import timezone

from approvals.documents.content import Content, Issuer, Mark
from approvals.layout import Block, Heading, Paragraph, change_table, item
from approvals.models import Application, Approval, Communication, Document, Kind, NumberSeries, Report
from approvals.regulations.base import Dossier, Particulars
from approvals.services import audit, calculations, documents, evidence, reports
from approvals.services.base import OFFICER, Actor, Reason, service, unless
from approvals.services.dossiers import campaigns_of, dossier_of
from approvals.services.states import close, designated, impartial, not_returned, under_way
from approvals.text import Lines, titled
from calc.schema import Model

CONCERNS = (
    "Approval granted",
    "Approval extended",
    "Approval refused",
    "Approval withdrawn",
    "Production definitively discontinued",
)


def obstacles(application: Application) -> list[str]:
    """All that stands between a submitted application and its grant."""
    law, dossier, campaigns = application.law, dossier_of(application), campaigns_of(application)
    reasons = [
        f"{campaign}: {campaign.state_label.lower()}."
        for campaign in campaigns
        if campaign.state in ("waiting", "another_test", "rejected")
    ]
    reasons += calculations.unsettled(application, campaigns, dossier)
    reasons += [
        f"{campaign}: the technical service's designation does not cover the day of test {test}."
        for campaign in campaigns
        for test in campaign.counting_tests()
        if not designated(application, test.tested_on)
    ]
    reasons += [
        f"{campaign}: test {test} has conditions that were not recorded. The technical service must ask for a waiver."
        for campaign in campaigns
        for test in campaign.counting_tests()
        if test.lines("not_recorded") and not test.waived
    ]
    reasons += law.objections(dossier) + reports.open_requests(application)
    reasons += [
        f"{title} needs a result with its report, the manufacturer's declaration, or a reason why it does not apply."
        for title in evidence.missing(application)
    ]
    report = reports.current_report(application)
    if report is None:
        stale = application.reports.exists()
        reasons.append(
            "The test report is out of date." if stale else "The technical service has not submitted its report."
        )
    elif not report.document.done:
        reasons.append("The PDF of the test report is not ready.")
    has_number = application.party(Kind.AUTHORITY).country_number or not law.needs_country_number
    return reasons + unless(has_number, "The authority has no country number. An administrator must enter it.")


def grantable(actor: Actor, application: Application) -> list[str]:
    return not_returned(actor, application) or obstacles(application) + impartial(actor, application)


class Grant(Model):
    remarks: Annotated[Lines | None, titled("Remarks", "The communication prints them.")] = None


def _granted(application: Application, data: Grant) -> Communication | None:
    return application.communications.first() if application.status == Application.Status.GRANTED else None


@service(OFFICER, grantable, repeated=_granted)
def application_grant(actor: Actor, application: Application, data: Grant) -> Communication:
    """Takes the next approval number, or the next extension of it, and issues the communication."""
    dossier = dossier_of(application)
    if approval := application.approval:
        kind, extension = Communication.Kind.EXTENDED, (approval.in_force().extension or 0) + 1
        approval.title = application.title
        approval.save(update_fields=["title"])
    else:
        kind, extension = Communication.Kind.GRANTED, 0
        approval = application.approval = _next_approval(application, dossier)
    number = application.law.communication_number(approval.number, extension)
    communication = Communication(
        approval=approval, kind=kind, extension=extension, number=number, reason=application.reason
    )
    _issue(actor, application, dossier, communication, data.remarks or "")
    if application.previous:
        content = _extension_record(actor, application, dossier, communication)
        documents.issue(
            application, Document.Kind.EXTENSION_RECORD, approval.authority, f"Extension record {number}", content
        )
    close(application, Application.Status.GRANTED)
    audit.record(actor, application, f"application.{kind}", number, after=data.as_json())
    return communication


def _next_approval(application: Application, dossier: Dossier) -> Approval:
    """The series row is locked until the grant commits, so numbers have neither gaps nor repeats."""
    law, authority = application.law, application.party(Kind.AUTHORITY)
    name = law.series(dossier.rules, str(authority.pk), authority.country_number)
    series, _ = NumberSeries.objects.select_for_update().get_or_create(name=name)
    serial, series.next_serial = series.next_serial, series.next_serial + 1
    series.save()
    return Approval.objects.create(
        regulation=law.key,
        series=series,
        serial=serial,
        number=law.approval_number(dossier.rules, authority.country_number, serial, timezone.localdate().year),
        authority=authority,
        manufacturer=application.manufacturer,
        title=application.title,
    )


def _refused(application: Application, data: Reason) -> Communication | None:
    return application.communications.filter(kind=Communication.Kind.REFUSED, reason=data.reason).first()


@service(
    OFFICER,
    lambda actor, application: under_way(actor, application) or impartial(actor, application),
    repeated=_refused,
)
def application_refuse(actor: Actor, application: Application, data: Reason) -> Communication:
    """Closes the application with a communication of refusal. A refusal takes no number."""
    communication = Communication(kind=Communication.Kind.REFUSED, reason=data.reason)
    _issue(actor, application, dossier_of(application), communication, data.reason)
    close(application, Application.Status.REFUSED)
    audit.record(actor, application, "application.refused", data.reason, after=data.as_json())
    return communication


def _reports_behind(application: Application) -> list[Report]:
    """An extension rests on the reports of the earlier grants too."""
    earlier = _reports_behind(application.previous) if application.previous else []
    return [*earlier, *filter(None, [application.reports.last()])]


def _issue(
    actor: Actor, application: Application, dossier: Dossier, communication: Communication, remarks: str
) -> None:
    law, authority, behind = application.law, application.party(Kind.AUTHORITY), _reports_behind(application)
    services = [*(report.author_organisation for report in behind), application.party(Kind.TECHNICAL_SERVICE)]
    particulars = Particulars(
        number=communication.number,
        manufacturer=application.manufacturer.name_and_address,
        technical_service="\n".join(dict.fromkeys(each.name_and_address for each in services)),
        report_numbers="; ".join(report.number for report in behind),
        report_dates="; ".join(report.issued_on.isoformat() for report in behind),
        remarks=remarks,
        place=authority.place,
        issued_on=timezone.localdate(),
        officer=str(actor.user),
    )
    approval = communication.approval
    mark = law.approval_mark(dossier.rules, approval.serial) if approval else None
    content = Content(
        title=law.document_title,
        number_label="Approval No." if approval else "Application",
        number=communication.number or application.reference,
        issuer=Issuer.of(authority),
        issued_at=timezone.now(),
        mark=Mark(country_number=authority.country_number, text=mark) if law.needs_country_number else None,
        concerns=list(CONCERNS),
        concerning=communication.get_kind_display(),
        pursuant_to=law.pursuant_to,
        blocks=[
            item("", "Approval No.", communication.number),
            item("", "Reason for extension", application.reason),
            *(
                [item("", "Extension refused of", application.approval)]
                if application.previous and not approval
                else []
            ),
            *law.communication(dossier, particulars, with_results=approval is not None),
        ],
    )
    title = f"{law.document_title} {communication.number or f'of refusal {application.reference}'}"
    communication.document = documents.issue(application, Document.Kind.COMMUNICATION, authority, title, content)
    communication.application, communication.issued_on = application, particulars.issued_on
    communication.author, communication.author_organisation = actor.user, authority
    communication.save()


def _extension_record(
    actor: Actor, application: Application, dossier: Dossier, communication: Communication
) -> Content:
    assert application.previous
    law, authority = application.law, application.party(Kind.AUTHORITY)
    earlier = application.previous.communications.get(extension__isnull=False)
    blocks: list[Block] = [
        item("", "Vehicle", application.title),
        item("", "Manufacturer", application.manufacturer.name_and_address),
        item("", "Extends", f"{earlier.number} of {earlier.issued_on}"),
        item("", "Reason for extension", application.reason),
        Heading(number="1.", text="Changes to the information package"),
        change_table(law.changes(dossier)),
        Heading(number="2.", text="Approved values"),
        change_table(changed) if (changed := law.changed_values(dossier)) else Paragraph(text="They are unchanged."),
        Heading(number="3.", text="Grounds"),
        *(table for role in law.tested_roles(dossier) for table in dossier.results[role].stage_tables(law.roles[role])),
        *(dossier.family.stage_tables() if dossier.family else []),
        item("", "Place", authority.place),
        item("", "Date", communication.issued_on.isoformat()),
        item("", "Signature", f"{actor.user} (signed electronically)"),
    ]
    return Content(
        title="Extension record",
        number_label="Approval No.",
        number=communication.number,
        issuer=Issuer.of(authority),
        issued_at=timezone.now(),
        blocks=blocks,
    )
