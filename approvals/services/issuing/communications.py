"""Issues the five communications, and issues one again to correct a clerical error."""

from typing import Annotated, Any

from django.utils import timezone

from approvals.documents.content import Content, Issuer, Mark
from approvals.fields import Json, Node, describe
from approvals.layout import Block, Heading, change_table, item, printed_changes
from approvals.models import Application, Approval, Communication, Correction, Document, Kind
from approvals.regulations import applied_text
from approvals.regulations.dossier import Dossier, Particulars
from approvals.services import audit
from approvals.services.applying import drafts
from approvals.services.base import OFFICER, Actor, lock, service, unless
from approvals.services.dossiers import dossier_as_of, lineage
from approvals.services.issuing import documents, numbering, proofs
from approvals.services.states import impartial
from approvals.text import Lines, titled
from calc.schema import Model, Refused, refuse


def name_after(approval: Approval, application: Application) -> None:
    """Copies what the register searches from the approved package."""
    sheet = application.family.data
    approval.title, approval.family = application.title, application.law.family_identifier(sheet)
    approval.make, approval.type = sheet["general"]["make"], sheet["general"]["type"]
    approval.save()


def issue(actor: Actor, application: Application, dossier: Dossier, **fields: Any) -> Communication:
    communication = Communication(
        application=application, issued_on=timezone.localdate(), **actor.authorship(), **fields
    )
    content = _content(communication, dossier, communication)
    communication.document = _document(communication, dossier, content, _title(communication))
    communication.save()
    return communication


def _title(communication: Communication) -> str:
    application = communication.application
    ends = {"refused": "refusal", "withdrawn": "withdrawal", "discontinued": "discontinued production"}
    number = communication.number or application.reference
    end = ends.get(communication.kind)
    return f"Communication of {end} {number}" if end else f"{application.law.document_title} {number}"


def _document(communication: Communication, dossier: Dossier, content: Content, title: str, **more: Any) -> Document:
    application = communication.application
    proved = proofs.of_communication(application, dossier, communication.extension is not None)
    authority = application.party(Kind.AUTHORITY)
    return documents.issue(
        application,
        Document.Kind.COMMUNICATION,
        authority,
        title,
        content,
        decision=communication.kind,
        **proved,
        **more,
    )


def _content(communication: Communication, dossier: Dossier, wording: Communication | Correction) -> Content:
    application, approval, approves = (
        communication.application,
        communication.approval,
        communication.extension is not None,
    )
    law, authority = application.law, application.party(Kind.AUTHORITY)
    first = lineage(application)[0]
    reports = [(first.earlier_report, first.party(Kind.TECHNICAL_SERVICE))] if first.earlier_report else []
    reports += [
        ({"number": each.number, "date": each.issued_on.isoformat()}, each.author_organisation)
        for each in proofs.reports_behind(application)
    ]
    services = [each for _, each in reports] or [application.party(Kind.TECHNICAL_SERVICE)]
    particulars = Particulars(
        number=communication.number,
        manufacturer=dossier.holder,
        technical_service="\n".join(dict.fromkeys(each.name_and_address for each in services)),
        report_numbers="; ".join(report["number"] for report, _ in reports),
        report_dates="; ".join(report["date"] for report, _ in reports),
        remarks=wording.remarks,
        place=authority.place,
        issued_on=communication.issued_on,
        officer=str(communication.author),
    )
    # The mark of another series has letters that these rules do not know.
    assert application.rule_set
    has_mark = approves and numbering.is_of_the_series(application.rule_set, communication.number)
    mark = law.approval_mark(dossier, approval.serial) if approval and approval.serial and has_mark else None
    blocks: list[Block] = [
        item("", "Approval No.", communication.number),
        item("", "Reason for extension", wording.reason if approves else "" if approval else application.reason),
    ]
    if applied_text.needs_saying(law, dossier.rules, communication.number):
        blocks.append(item("", "Text applied", applied_text.statement(law, dossier.rules, communication.number)))
    if application.previous and not approval:
        blocks.append(item("", "Extension refused of", application.approval))
    if approves and application.previous and (before := _number_before(communication)):
        blocks.append(item("", "Approval No. until now", before))
    if approval and communication.kind == Communication.Kind.DISCONTINUED:
        blocks.append(item("", "Last day of production", approval.production_ended_on))
    return Content(
        title=law.document_title if approves else "Communication",
        number_label="Approval No." if approval else "Application",
        number=communication.number or application.reference,
        issuer=Issuer.of(authority),
        issued_at=timezone.now(),
        mark=Mark(country_number=authority.country_number, text=mark) if law.needs_country_number else None,
        concerns=[str(label) for label in Communication.Kind.labels],
        concerning=communication.get_kind_display(),
        pursuant_to=law.pursuant_to,
        blocks=[*blocks, *law.communication(dossier, particulars, with_results=approves)],
    )


def _number_before(communication: Communication) -> str | None:
    """Where this extension has moved the approval to a later series or supplement."""
    approval, extension = communication.approval, (communication.extension or 1) - 1
    assert approval
    before = approval.communications.get(extension=extension).number
    return None if before == approval.law.communication_number(approval.number, extension) else before


class Corrected(Model):
    error: Annotated[Lines, titled("What was wrong", "The new document prints it.")]
    reason: Annotated[Lines | None, titled("Reason for the extension")] = None
    remarks: Annotated[Lines | None, titled("The authority's remarks")] = None
    data: dict[str, Any] = {}


def _clerical(application: Application) -> Node:
    """What describes the vehicle in words. A result, and all that it depends on, changes only by an extension."""
    law = application.law
    return describe(law.sheet_model).only(lambda path: path[0] in law.clerical_sections)


def _fields(tree: Node, communication: Communication) -> Node:
    extended = communication.kind == Communication.Kind.EXTENDED
    return tree.grafted("data", _clerical(communication.application)).only(lambda path: extended or path != ("reason",))


def _as_printed(communication: Communication) -> Json:
    wording, sheet = communication.wording, communication.application.family.data
    return {
        "reason": wording.reason if communication.kind == Communication.Kind.EXTENDED else None,
        "remarks": wording.remarks or None,
        "data": {section.name: sheet[section.name] for section in _clerical(communication.application).children},
    }


def _correctable(actor: Actor, communication: Communication) -> list[str]:
    approval, document = communication.approval, communication.wording.document
    if document is None or document.content is None:
        return ["This communication was not issued here."]
    reasons = unless(document.done, "The document that it would replace is not ready.")
    if approval:
        reasons += unless(approval.communications.last() == communication, "A later communication has followed it.")
        reasons += unless(not approval.open_amendment(), "An amendment of this approval is under way.")
    return reasons + impartial(actor, communication.application)


def _corrected_already(communication: Communication, data: Corrected) -> Communication | None:
    latest, printed = communication.corrections.last(), _as_printed(communication)
    if latest is None or latest.error != data.error:
        return None
    sheet = communication.application.family
    try:
        same = drafts.checked(sheet.model, {**sheet.data, **data.data}, whole=True) == sheet.data
    except Refused:
        return None
    same &= data.reason in (None, printed["reason"])
    same &= "remarks" not in data.model_fields_set or data.remarks == printed["remarks"]
    return communication if same else None


@service(
    OFFICER,
    _correctable,
    repeated=_corrected_already,
    form=_fields,
    current=_as_printed,
)
def communication_correct(actor: Actor, communication: Communication, data: Corrected) -> Communication:
    """Issues the communication again, under its number and date. What is left out stays as it is.

    The names and addresses of the organisations are read anew.
    """
    application, replaced = communication.application, communication.wording
    lock(application)
    before = _as_printed(communication)
    _mend(communication, data.data)
    correction = Correction(
        application=application,
        communication=communication,
        error=data.error,
        reason=data.reason or replaced.reason,
        remarks=data.remarks or ("" if "remarks" in data.model_fields_set else replaced.remarks),
        **actor.authorship(),
    )
    if not correction.remarks and communication.kind in (Communication.Kind.REFUSED, Communication.Kind.WITHDRAWN):
        refuse("remarks", message="This communication must give its grounds.")
    dossier, old = dossier_as_of(application, communication.created_at), replaced.document
    assert old
    content = _content(communication, dossier, correction)
    printed = Content.model_validate(old.content).blocks
    printed = printed[: next((n for n, block in enumerate(printed) if block == _LIST), None)]
    mended = printed_changes(printed, content.blocks)
    if not mended:
        refuse(message="Nothing that the document prints would change.")
    count = communication.corrections.count() + 1
    content.notice = (
        f"Corrigendum {count} of {timezone.localdate()}, by {actor.user}. This document replaces “{old.title}” of "
        f"{timezone.localdate(old.created_at)}, SHA-256 {old.sha256}. The last page lists the corrections."
    )
    content.blocks += [_LIST, item("", "Clerical error", data.error), change_table(mended)]
    title = f"{_title(communication)}, corrigendum {count}"
    correction.document = _document(communication, dossier, content, title, replaces=proofs.cited(old))
    correction.save()
    audit.record(actor, application, "communication.corrected", data.error, before, _as_printed(communication))
    return communication


_LIST = Heading(text="Corrections")


def _mend(communication: Communication, sections: Json) -> None:
    """In the package too, or the next extension would print the error again."""
    application, approval = communication.application, communication.approval
    allowed = {section.name for section in _clerical(application).children}
    for name in sections.keys() - allowed:
        refuse("data", name, message="This is no clerical matter: it changes only by an extension.")
    family = application.family
    mended = drafts.checked(family.model, {**family.data, **sections}, whole=True)
    for each in dict.fromkeys([application, approval.package() if approval else application]):
        drafts.store(each.family, {**each.family.data, **{name: mended[name] for name in sections}})
        if each.holder:
            each.holder = each.manufacturer.name_and_address
            each.save(update_fields=["holder"])
        if approval:
            name_after(approval, each)
