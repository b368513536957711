"""The authority's decision on an application: granting, extending, revising or refusing."""

from typing import Annotated

from django.utils import timezone

from approvals.documents.content import Content, Issuer
from approvals.layout import Block, Heading, Paragraph, change_table, item
from approvals.models import Application, Approval, Communication, Document, Kind, Revision
from approvals.models.memory import remembered
from approvals.regulations.amendments import propose
from approvals.regulations.dossier import Dossier
from approvals.services import audit, checklist
from approvals.services.applying import applications
from approvals.services.base import OFFICER, Actor, Nothing, Reason, Remarks, lock, require, service, unless
from approvals.services.dossiers import campaigns_of, dossier_of
from approvals.services.issuing import communications, documents, information, numbering
from approvals.services.states import close, impartial, in_production, not_returned, under_way
from approvals.services.testing import calculations
from approvals.text import Line, titled
from calc.schema import refuse
from calc.verdict import listed

_CHOSEN = "The authority has chosen an extension, where a revision was proposed."


@remembered()
def obstacles(application: Application) -> list[str]:
    """All that stands between a submitted application and its grant."""
    return [text for line in checklist.lines_of(application) for text in line.obstacles]


def grantable(actor: Actor, application: Application) -> list[str]:
    return not_returned(actor, application) or obstacles(application) + impartial(actor, application)


def _granted(application: Application, data: Remarks) -> Communication | None:
    return application.communications.exclude(extension=None).first()


@service(OFFICER, grantable, repeated=_granted)
def application_grant(actor: Actor, application: Application, data: Remarks) -> Communication:
    """Takes the next approval number, or the next extension of it, and issues the communication."""
    dossier = dossier_of(application)
    if application.approval:
        approval = _amended(application)
        numbering.follow_the_rules(approval, application)
        kind, extension = Communication.Kind.EXTENDED, (approval.in_force().extension or 0) + 1
    else:
        approval, kind, extension = numbering.next_approval(application), Communication.Kind.GRANTED, 0
    _approve(application, approval, dossier)
    number = application.law.communication_number(approval.number, extension)
    communication = communications.issue(
        actor,
        application,
        dossier,
        approval=approval,
        kind=kind,
        extension=extension,
        number=number,
        reason=application.reason,
        remarks=data.remarks or "",
    )
    if application.previous:
        content = _extension_record(actor, application, dossier, communication)
        documents.issue(
            application, Document.Kind.EXTENSION_RECORD, approval.authority, f"Extension record {number}", content
        )
    content = information.content(application, dossier, information.issue_of(application))
    documents.issue(
        application, Document.Kind.INFORMATION_DOCUMENT, approval.authority, f"{information.TITLE} {number}", content
    )
    audit.record(actor, application, f"application.{kind}", number, after=data.as_json())
    return communication


def _amended(application: Application) -> Approval:
    """Read again under its lock: it may be being withdrawn just now."""
    assert application.approval
    lock(application.approval)
    application.approval.refresh_from_db()
    require(in_production(application.approval))
    return application.approval


def _approve(application: Application, approval: Approval, dossier: Dossier) -> None:
    communications.name_after(approval, application)
    application.approval, application.holder = approval, dossier.holder
    close(application, Application.Status.GRANTED)


def _revisable(actor: Actor, application: Application) -> list[str]:
    if not application.previous:
        return ["Only an amendment can be a revision."]
    if reasons := grantable(actor, application):
        return reasons
    proposal = propose(application.law, dossier_of(application))
    if proposal is None:
        return application.law.gaps(dossier_of(application))
    return [f"This must be an extension. {each}" for each in proposal.reasons if proposal.kind == "extension"]


@service(OFFICER, _revisable, repeated=lambda application, data: application.revisions.first())
def application_revise(actor: Actor, application: Application, data: Nothing) -> Revision:
    """Approves an amendment as a revision: the number stays, and the changed pages are issued with the index."""
    approval, dossier = _amended(application), dossier_of(application)
    _approve(application, approval, dossier)
    number = approval.revisions.count() + 1
    issue = information.Issue(f"Revision {number}", timezone.localdate())
    content = information.content(application, dossier, issue, only_changed=True)
    content.notice = f"{issue.name} of {issue.day}, by {actor.user}. The approval and its number stay as they are."
    title = f"{issue.name} of {content.number}"
    document = documents.issue(application, Document.Kind.REVISION, approval.authority, title, content)
    audit.record(actor, application, "application.revised", title)
    return application.revisions.create(
        approval=approval, number=number, issued_on=issue.day, document=document, **actor.authorship()
    )


class OrderedTests(Reason):
    vehicles: Annotated[Line, titled("What is to be tested")]


def _test_choices(application: Application) -> dict[str, str]:
    roles = {each.role: str(each) for each in application.vehicles.all()}
    return {"none": "No vehicle", **roles, **({"all": "Every test vehicle"} if len(roles) > 1 else {})}


def _before_any_test(actor: Actor, application: Application) -> list[str]:
    return (
        unless(application.previous, "A new approval needs all its tests.")
        or not_returned(actor, application)
        or unless(not (application.tests.exists() or application.imports.exists()), "The testing has begun.")
        + impartial(actor, application)
    )


@service(
    OFFICER,
    _before_any_test,
    form=lambda tree, application: tree.amended("vehicles", kind="choice", choices=_test_choices(application)).first(
        "vehicles"
    ),
)
def application_order_tests(actor: Actor, application: Application, data: OrderedTests) -> Application:
    """Departs from the proposed tests of an amendment. `vehicles` is a vehicle's role, `all` or `none`."""
    law, offered = application.law, _test_choices(application)
    if data.vehicles not in offered:
        refuse("vehicles", message=f"Must be one of {', '.join(offered)}.")
    roles = [each.role for each in application.vehicles.all() if data.vehicles in (each.role, "all")]
    application.ordered_tests = roles
    application.save(update_fields=["ordered_tests"])
    if needed := [law.roles[role] for role in law.tested_roles(dossier_of(application)) if role not in roles]:
        refuse("vehicles", message=f"{listed(needed)} must be tested. {law.route(dossier_of(application))}")
    for campaign in application.campaigns.exclude(key__in=law.tested(dossier_of(application))):
        campaign.declarations.all().delete()
        campaign.delete()
    applications.open_campaigns(application)
    said = f"{offered[data.vehicles]}. {data.reason}"
    audit.record(actor, application, "application.tests_ordered", said, after=data.as_json())
    calculations.refresh(application)
    return application


def _refused(application: Application, data: Reason) -> Communication | None:
    return application.communications.filter(kind=Communication.Kind.REFUSED, reason=data.reason).first()


@service(
    OFFICER,
    lambda actor, application: under_way(actor, application) or impartial(actor, application),
    repeated=_refused,
)
def application_refuse(actor: Actor, application: Application, data: Reason) -> Communication:
    """Closes the application with a communication of refusal. A refusal takes no number."""
    grounds = {"kind": Communication.Kind.REFUSED, "reason": data.reason, "remarks": data.reason}
    communication = communications.issue(actor, application, dossier_of(application), **grounds)
    close(application, Application.Status.REFUSED)
    audit.record(actor, application, "application.refused", data.reason, after=data.as_json())
    return communication


def _extension_record(
    actor: Actor, application: Application, dossier: Dossier, communication: Communication
) -> Content:
    assert application.previous
    law, authority = application.law, application.party(Kind.AUTHORITY)
    assert communication.approval
    earlier = communication.approval.communications.get(extension=(communication.extension or 1) - 1)
    proposal = propose(law, dossier)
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
        Paragraph(text=proposal.route if proposal else law.route(dossier)),
        *(
            Paragraph(text=each)
            for each in (proposal.reasons if proposal and proposal.kind == "extension" else [_CHOSEN])
        ),
        *(table for each in campaigns_of(application) for table in dossier.results[each.key].stage_tables(each.title)),
        *(dossier.family.stage_tables() if dossier.family else law.family_tables(dossier)),
        item("", "Place", authority.place),
        item("", "Date", communication.issued_on.isoformat()),
        item("", "Signature", f"{actor.user} (signed electronically)"),
    ]
    return Content(
        title="Extension record",
        confidential=True,
        number_label="Approval No.",
        number=communication.number,
        issuer=Issuer.of(authority),
        issued_at=timezone.now(),
        blocks=blocks,
    )
