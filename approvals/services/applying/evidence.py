"""The items of the form that the application does not calculate: a result, a declaration, or why none applies."""

from collections.abc import Iterable
from typing import Annotated, Any

from approvals.fields import Node, describe
from approvals.models import Application, Evidence, Kind, Vehicle
from approvals.regulations.dossier import Dossier
from approvals.services import audit
from approvals.services.base import APPLICANTS, Actor, service, unless
from approvals.services.dossiers import current_evidence, evidence_of, settings_of, vehicles_of
from approvals.services.inputs import Upload, parse_part
from approvals.services.issuing import documents
from approvals.text import Line, titled
from calc.schema import Model, refuse


class NewEvidence(Model):
    item: Line
    data: dict[str, Any]
    report: Annotated[Upload | None, titled("Test report", "The file. Needed for a result.")] = None


def item_fields(tree: Node, application: Application, item: str) -> Node:
    return tree.grafted("data", describe(application.law.form_items[item].model))


@service(APPLICANTS, lambda actor, application: unless(not application.closed, "The application is closed."))
def evidence_record(actor: Actor, application: Application, data: NewEvidence) -> Evidence:
    """Records what stands for one item. An earlier entry stays in sight, unless the application is a draft."""
    items = application.law.form_items
    if data.item not in items:
        refuse("item", message=f"Must be one of {', '.join(items)}.")
    title, model = items[data.item]
    entry, earlier = parse_part(model, data.data, "data"), current_evidence(application).get(data.item)
    if entry.basis == "result" and data.report is None:
        refuse("report", message="A test result needs its report.")
    if entry.basis == "declaration" and actor.kind != Kind.MANUFACTURER:
        refuse("data", "basis", message="Only the manufacturer can make its declaration.")
    if earlier and earlier.data == entry.as_json() and documents.is_same_file(earlier.report, data.report):
        return earlier
    tested = (
        earlier and earlier.data["basis"] == "result" and earlier.author_organisation == application.technical_service
    )
    if tested and actor.kind == Kind.MANUFACTURER:
        refuse(message="The technical service has recorded a result for this item, and only it can replace that.")
    report = documents.keep_upload(application, f"{title}: report", data.report) if data.report else None
    evidence = application.evidence.create(item=data.item, data=entry.as_json(), report=report, **actor.authorship())
    audit.record(actor, evidence, "evidence.recorded", title, earlier.data if earlier else None, evidence.data)
    if earlier and not application.submitted_at and earlier.author_organisation == application.manufacturer:
        # What a manufacturer tried in its draft must not reach the other parties with the submission.
        earlier.delete()
        if earlier.report:
            earlier.report.delete()
    return evidence


def missing(application: Application) -> list[str]:
    return lacking(application, vehicles_of(application), evidence_of(application))


def lacking(application: Application, vehicles: Iterable[Vehicle], entries: Iterable[Evidence]) -> list[str]:
    """The titles of the items that these vehicles need, and for which none of these entries stands."""
    recorded = {entry.item for entry in entries}
    sheets = Dossier(application.family.data, {each.role: each.data for each in vehicles}, settings_of(application))
    return [item.title for key, item in application.law.items_for(sheets).items() if key not in recorded]
