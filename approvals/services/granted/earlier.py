"""Enters an approval that was granted before the authority moved here, so that it can be amended."""

from dataclasses import replace
from typing import Annotated, Any
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone

from approvals.fields import Json, Node, describe
from approvals.models import Application, Approval, Communication, Kind, Organisation, RuleSet
from approvals.regulations.dossier import Dossier
from approvals.services import audit
from approvals.services.applying import applications, drafts
from approvals.services.base import OFFICER, Actor, choices, service
from approvals.services.dossiers import dossier_of
from approvals.services.inputs import Day, Upload
from approvals.services.issuing import communications, documents, numbering
from approvals.services.organisations import rules
from approvals.services.testing import calculations
from approvals.text import Line, matching, titled
from calc.schema import Model, Path, Problem, Refused, absent, number, parse, problems_of, refuse


class Earlier(Model):
    number: Annotated[
        Line,
        matching(r"[\w*/. -]{1,60}", "Use up to 60 letters, digits, spaces and * / . - _."),
        titled("Approval number", "Without its extension. It may be of any series, or an EU number."),
    ]
    extension: Annotated[int, number("Latest extension", "", "0 if there is none.", ge=0, le=98)] = 0
    granted_on: Annotated[Day, titled("First granted on")]
    extended_on: Annotated[Day | None, titled("Date of the latest extension")] = None
    manufacturer: Annotated[UUID, titled("Manufacturer", "It sees the approval, and can amend it.")]
    technical_service: Annotated[UUID, titled("Technical service that tested")]
    report_number: Annotated[Line, titled("Number of the test report")]
    report_date: Annotated[Day, titled("Date of the test report")]
    file: Annotated[Upload | None, titled("Copy of the communication")] = None
    family: dict[str, Any]
    vehicles: dict[str, dict[str, Any]]
    values: dict[str, dict[str, Any]]
    items: dict[str, dict[str, Any]] = {}


def manufacturers() -> QuerySet[Organisation]:
    return Organisation.objects.filter(kind=Kind.MANUFACTURER).order_by("name")


def _parts(rule_set: RuleSet, roles: list[str], items: list[str]) -> list[tuple[tuple[str, ...], str, type[Model]]]:
    law = rule_set.law
    return [
        (("family",), law.subject.capitalize(), law.sheet_model),
        *((("vehicles", role), f"{law.roles[role]}: data", law.vehicle_model) for role in roles),
        *((("values", role), f"{law.roles[role]}: approved values", law.earlier_model) for role in roles),
        *((("items", key), item.title, item.model) for key, item in law.form_items.items() if key in items),
    ]


def _part_form(rule_set: RuleSet, path: tuple[str, ...], model: type[Model]) -> Node:
    """Only what can be copied under the rule set. A section that no approval needs stays shut."""
    law, part = rule_set.law, path[0]

    def asked(at: Path) -> bool:
        fits = part not in ("family", "vehicles") or law.applies_under(rule_set.rules, at)
        return fits and at[0] not in law.amendment_sections and all(law.copied_if(part, at).values())

    def shaped(node: Node) -> Node:
        if node.is_leaf:
            return replace(node, only_if={**node.only_if, **law.copied_if(part, node.path)})
        leaves = [leaf for leaf, _ in node.leaves()]
        shared = {
            name: sorted({value for leaf in leaves for value in leaf.only_if[name]})
            for name in (law.copied_if(part, leaves[0].path) if leaves else ())
            if all(name in leaf.only_if for leaf in leaves)
        }
        spare = len(node.path) == 1 and node.kind == "group" and not any(x.required or x.needed for x in leaves)
        return replace(node, only_if={**node.only_if, **shared}, folded=node.folded or (spare and not shared))

    return describe(model).only(asked).mapped(shaped).under(*path)


def _fields(tree: Node, rule_set: RuleSet) -> Node:
    law, groups = rule_set.law, dict[str, list[Node]]()
    first, *optional = law.roles
    always = law.items_for(Dossier({}, {}, rule_set.rules))
    for path, title, model in _parts(rule_set, [first, *optional], list(law.form_items)):
        node = replace(_part_form(rule_set, path, model), title=title)
        if path[-1] in optional or (path[0] == "items" and path[1] not in always):
            node = replace(node.mapped(lambda each: replace(each, required=False, default=None)), folded=True)
        groups.setdefault(path[0], []).append(node)
    tree = tree.amended("family", kind="group", title="", children=groups.pop("family")[0].children)
    for name in ("vehicles", "values", "items"):
        tree = tree.amended(name, kind="group", title="", children=tuple(groups.get(name, ())))
    tree = tree.amended("family.powertrain", hint="").amended("manufacturer", choices=choices(manufacturers()))
    return tree.amended("technical_service", choices=choices(rules.technical_services()))


def _checked(rule_set: RuleSet, data: Earlier) -> dict[tuple[str, ...], Json]:
    law, given, today = rule_set.law, dict(data), timezone.localdate()
    roles = [role for n, role in enumerate(law.roles) if n == 0 or role in data.vehicles or role in data.values]
    items = [*law.items_for(Dossier(data.family, data.vehicles, rule_set.rules)), *data.items]
    parts = {
        path: (model, given[path[0]].get(path[1], {}) if path[1:] else data.family)
        for path, _, model in _parts(rule_set, roles, items)
    }
    problems = [problem.under(*path) for path, (model, part) in parts.items() for problem in problems_of(model, part)]
    problems += [
        Problem((name, key), "There is no such field.")
        for name in ("vehicles", "values", "items")
        for key in given[name]
        if (name, key) not in parts
    ]
    if bool(data.extension) != bool(data.extended_on):
        problems.append(absent("extended_on", message="An extension needs its date, and only an extension has one."))
    if not data.granted_on <= (data.extended_on or data.granted_on) <= today or data.report_date > today:
        problems.append(Problem(("granted_on",), "The dates must be in their order, and none may lie ahead."))
    for name, offered in (("manufacturer", manufacturers()), ("technical_service", rules.technical_services())):
        problems += [] if offered.filter(pk=given[name]) else [Problem((name,), "Must be one of the choices.")]
    if problems:
        raise Refused(problems)
    return {path: parse(model, part).as_json() for path, (model, part) in parts.items()}


@service(OFFICER, lambda actor, rule_set: numbering.has_country_number(rule_set), form=_fields)
def rule_set_enter_approval(actor: Actor, rule_set: RuleSet, data: Earlier) -> Approval:
    """The values are copied, not judged. Later extensions are judged against them as if they were the original ones."""
    law, authority, parts = rule_set.law, rule_set.authority, _checked(rule_set, data)
    vehicles = {path[1]: part for path, part in parts.items() if path[0] == "vehicles"}
    if faults := law.inconsistencies(Dossier(parts["family",], vehicles, rule_set.rules)):
        raise Refused(Problem((), fault) for fault in faults)
    approval = _numbered(rule_set, data)
    rule_set.frozen = True
    rule_set.save(update_fields=["frozen"])
    application = drafts.start(
        actor,
        parts["family",],
        vehicles,
        regulation=law.key,
        manufacturer=approval.manufacturer,
        holder=approval.manufacturer.name_and_address,
        authority=authority,
        technical_service_id=data.technical_service,
        rule_set=rule_set,
        status=Application.Status.GRANTED,
        submitted_at=timezone.now(),
        earlier_report={"number": data.report_number, "date": data.report_date.isoformat()},
    )
    for key in [path[1] for path in parts if path[0] == "items"]:
        application.evidence.create(item=key, data=parts["items", key], **actor.authorship())
    dossier = dossier_of(application)
    for vehicle in application.vehicles.all():
        try:
            for key, copied in law.earlier_jobs(dossier, vehicle.role, parts["values", vehicle.role]).items():
                applications.open_campaign(
                    application, law.trials(dossier)[key], calculation=calculations.at_once(application, copied)
                )
        except Refused as refusal:
            raise Refused(problem.under("values", vehicle.role) for problem in refusal.problems) from None
    if job := law.family_job(dossier_of(application)):
        application.calculation = calculations.at_once(application, job)
    communications.name_after(approval, application)
    application.approval = approval
    application.save()
    printed = law.communication_number(approval.number, data.extension)
    title = f"{law.document_title} {printed}, granted earlier"
    application.communications.create(
        approval=approval,
        kind=Communication.Kind.EXTENDED if data.extension else Communication.Kind.GRANTED,
        extension=data.extension,
        number=printed,
        issued_on=data.extended_on or data.granted_on,
        document=documents.keep_upload(application, title, data.file) if data.file else None,
        **actor.authorship(),
    )
    audit.record(actor, application, "approval.entered", printed, after=data.model_dump(mode="json", exclude={"file"}))
    return approval


def _numbered(rule_set: RuleSet, data: Earlier) -> Approval:
    series, authority = numbering.locked_series(rule_set), rule_set.authority
    serial = rule_set.law.serial_of(rule_set.rules, authority.country_number, data.number)
    if Approval.objects.filter(authority=authority, number=data.number).exists():
        refuse("number", message="An approval has this number already.")
    # Each year of a pattern, or each series of amendments, may have counted from 1. Here the count runs on.
    own_series = numbering.is_of_the_series(rule_set, data.number)
    if serial and Approval.objects.filter(series=series, serial=serial).exists():
        if rule_set.law.needs_country_number and own_series:
            refuse("number", message="An approval has this serial already.")
        serial = None
    if serial and serial >= series.next_serial and numbering.has_begun(rule_set):
        if own_series:
            refuse("number", message=f"Numbers are given here now, so an earlier serial is below {series.next_serial}.")
        serial = None
    series.next_serial = max(series.next_serial, (serial or 0) + 1)
    series.save()
    return Approval(
        regulation=rule_set.regulation,
        series=series,
        serial=serial,
        number=data.number,
        authority=authority,
        manufacturer=manufacturers().get(pk=data.manufacturer),
        granted_on=data.granted_on,
    )
