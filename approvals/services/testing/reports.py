"""The technical service's test report."""

from typing import Annotated

from django.utils import timezone

from approvals.documents.content import Content, Issuer
from approvals.layout import Block, Cell, Heading, Outcome, Paragraph, Row, Table, equation, item, words
from approvals.models import (
    Application,
    Campaign,
    Document,
    Kind,
    Report,
    Request,
)
from approvals.regulations import applied_text, worksheets
from approvals.regulations.dossier import Dossier
from approvals.services import audit, checklist
from approvals.services.base import REPORTER, Actor, service
from approvals.services.dossiers import campaigns_of, dossier_of
from approvals.services.issuing import documents, proofs
from approvals.services.states import not_returned
from approvals.services.testing import calculations, files, validity
from approvals.services.testing.reporting import basis as basis
from approvals.services.testing.reporting import current_report as current_report
from approvals.services.testing.reporting import fall_back as fall_back
from approvals.services.testing.reporting import latest_report as latest_report
from approvals.services.testing.reporting import open_requests as open_requests
from approvals.services.testing.reporting import working_status as working_status
from approvals.text import Line, Lines, titled
from calc.quantities import label_of
from calc.schema import Model

Status = Application.Status


def reportable(actor: Actor, application: Application) -> list[str]:
    if not application.with_party(Kind.TECHNICAL_SERVICE):
        if reasons := not_returned(actor, application):
            return reasons
        if current_report(application):
            return ["The report is submitted, and nothing has changed since."]
    campaigns = campaigns_of(application)
    if not campaigns:
        return ["The amendment needs no test, and so no report."]
    reasons = calculations.unsettled(application, campaigns, dossier_of(application))
    # One rejected vehicle ends the testing of the whole family.
    if not any(campaign.state == "rejected" for campaign in campaigns):
        reasons += [
            f"{each}: {each.state_label.lower()}."
            for each in campaigns
            if each.state in ("waiting", "held", "another_test")
        ]
    reasons += [
        f"{each}: a second person must verify test {test}."
        for each in campaigns
        for test in each.tests.all()
        if test.awaits_verification
    ]
    return reasons + open_requests(application)


class NewReport(Model):
    number: Annotated[Line, titled("Report number")]
    remarks: Annotated[Lines | None, titled("Remarks")] = None


def _sent_twice(application: Application, data: NewReport) -> Report | None:
    report = current_report(application) if application.status == Status.REPORTED else None
    return report if report and report.number == data.number else None


@service(REPORTER, reportable, repeated=_sent_twice)
def application_report(actor: Actor, application: Application, data: NewReport) -> Report:
    """Issues the test report, with every test that was logged, and hands the application to the authority."""
    assert actor.organisation
    dossier, campaigns = dossier_of(application), campaigns_of(application)
    content, proved = (
        _content(actor, application, dossier, campaigns, data),
        proofs.of_report(application, dossier, campaigns),
    )
    document = documents.issue(
        application, Document.Kind.TEST_REPORT, actor.organisation, f"Test report {data.number}", content, **proved
    )
    report = application.reports.create(
        number=data.number,
        issued_on=timezone.localdate(),
        basis=basis(application),
        document=document,
        **actor.authorship(),
    )
    if application.status != Status.RETURNED:
        application.status = Status.REPORTED
        application.save(update_fields=["status"])
    audit.record(actor, report, "application.reported", data.number, after=data.as_json())
    return report


def _content(
    actor: Actor, application: Application, dossier: Dossier, campaigns: list[Campaign], data: NewReport
) -> Content:
    law = application.law
    campaign_files = [files.campaign_file(campaign, dossier) for campaign in campaigns]
    earlier = latest_report(application)
    blocks: list[Block] = [
        item("", "Vehicle", application.title),
        item("", "Manufacturer", application.manufacturer.name_and_address),
        item("", "Approval authority", application.authority),
        item("", "Regulation", law.name),
        item("", "Text applied", applied_text.statement(law, dossier.rules)),
        item("", "Rule set", application.rule_set),
        item("", "Application", application.reference),
        *([item("", "For the extension of", application.approval)] if application.previous else []),
        *([item("", "Replaces", f"Report {earlier.number} of {earlier.issued_on}")] if earlier else []),
        Heading(number="1.", text="Conclusion"),
        *(item("", str(each.campaign), each.sentence) for each in campaign_files),
        *(
            Paragraph(text=text, strong=True)
            for text in (dossier.family.result["objections"] if dossier.family else [])
        ),
        *law.family_tables(dossier),
        item("", "Remarks", data.remarks),
        item("", "Date", timezone.localdate().isoformat()),
        item("", "Signature", f"{actor.user} (signed electronically)"),
        checklist.table(application),
        Heading(number="2.", text="The manufacturer's data", new_page=True),
        *files.package_blocks(application, dossier),
    ]
    for worked in worksheets.all_of(law, dossier):
        blocks += [
            Heading(text=worked.title, level=3),
            *worksheets.result_blocks(law, worked),
            *worksheets.input_blocks(worked),
        ]
    for number, each in enumerate(campaign_files, 3):
        blocks += _campaign_blocks(number, each)
    blocks += [
        Heading(number=f"{len(campaigns) + 3}.", text="Requests to the authority"),
        _request_table(application) or Paragraph(text="None was made."),
        Heading(number=f"{len(campaigns) + 4}.", text="Method"),
        *_method(application, campaigns),
    ]
    assert actor.organisation
    return Content(
        title="Test report",
        number_label="Report No.",
        number=data.number,
        issuer=Issuer.of(actor.organisation),
        issued_at=timezone.now(),
        confidential=True,
        blocks=blocks,
    )


def _campaign_blocks(number: int, file: files.CampaignFile) -> list[Block]:
    blocks: list[Block] = [Heading(number=f"{number}.", text=f"{file.campaign}: tests and verdict", new_page=True)]
    for index, run in enumerate(file.runs, 1):
        test = run.test
        blocks += [
            Heading(number=f"{number}.{index}.", text=run.title, level=3),
            item("", "Date of the test", test.tested_on.isoformat()),
            item("", "Logged by", test.author),
        ]
        if hasattr(test, "verification"):
            blocks.append(item("", "Verified by", test.verification.author))
        blocks += [*validity.file_items(test), *(Paragraph(text=text, strong=True) for text in run.warnings)]
        if test.annulled:
            request = test.annulment.request
            consent = f"Accepted by {request.decided_by} on {timezone.localdate(request.decided_at)}."
            blocks.append(item("", f"{test.standing.capitalize()}, and not counted", f"{request.reason}\n{consent}"))
        if test.remarks:
            blocks.append(item("", "Remarks", test.remarks))
        blocks += [Heading(text="Validity", level=4), run.validity, *run.charts]
        blocks += [Heading(text="Raw values, as recorded", level=4), *run.readings]
        if run.tables:
            blocks += [Heading(text="From raw to corrected and final values", level=4), *run.tables]
    return [
        *blocks,
        Heading(number=f"{number}.{len(file.runs) + 1}.", text="Verdict", level=3),
        *file.stages,
        Paragraph(text=file.sentence, strong=True),
        *(Paragraph(text=note) for note in file.notes),
        *file.results,
    ]


def _request_table(application: Application) -> Table | None:
    def asked(request: Request) -> str:
        if request.kind != Request.Kind.REDECLARATION:
            return request.reason
        values = (f"{label_of(name)} from {request.before[name]} to {value}" for name, value in request.after.items())
        return f"{'; '.join(values)}. {request.reason}"

    rows = [
        Row(
            label=str(request),
            cells=[words(asked(request)), words(f"{request.get_status_display()}. {request.answer}")],
        )
        for request in application.requests.all()
    ]
    return Table(columns=["Request", "Reason", "Decision"], rows=rows) if rows else None


def _method(application: Application, campaigns: list[Campaign]) -> list[Block]:
    """The calculations by name, and each formula that they apply."""
    named = [*((str(each), each.calculation) for each in campaigns), ("Family", application.calculation)]
    blocks: list[Block] = [
        item("", name, f"Procedure {found.procedure}, revision {found.revision}\nInput SHA-256 {found.input_hash}")
        for name, found in named
        if found
    ]
    outcomes: list[Outcome] = [outcome for _, found in named if found and (outcome := found.read())]
    examples: dict[tuple[str, str], Row] = {}
    for outcome in outcomes:
        for step in outcome.steps.values():
            if step.formula and len(step.inputs) > 1 and (step.formula, step.clause) not in examples:
                terms = "; ".join(equation(term.symbol, outcome.steps[term.step]) for term in step.inputs)
                formula = Cell(text=f"{step.formula}\n{terms}", words=True, formula=True)
                row = Row(label=equation(step.label, step), cells=[formula, words(step.clause)])
                examples[step.formula, step.clause] = row
    table = Table(
        title="Each formula, with its first use",
        columns=["Result", "Formula and inputs", "Clause"],
        rows=list(examples.values()),
    )
    return [*blocks, table] if examples else blocks
