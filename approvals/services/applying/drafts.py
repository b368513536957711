"""The manufacturer's package: starting a draft, and filling in its sheets."""

import secrets
from typing import Annotated, Any

from django.utils import timezone

from approvals.fields import Json, Node, changes, describe
from approvals.models import Application, Approval, Document, Family, Kind, Organisation, Sheet, Vehicle
from approvals.regulations import REGULATIONS
from approvals.services import audit
from approvals.services.base import MANUFACTURER, Actor, Nothing, require, service, unless
from approvals.services.dossiers import current_evidence, current_worksheets, dossier_of, vehicles_of
from approvals.services.inputs import RegulationKey
from approvals.services.states import in_production
from approvals.services.testing import calculations
from approvals.text import Line, Lines, titled
from calc.schema import Model, Problem, Refused, parse, problems_of, refuse

Status = Application.Status


def start(actor: Actor, sheet: Json, vehicles: dict[str, Json], **fields: Any) -> Application:
    # A random reference: a running number would tell a manufacturer how many applications its rivals make.
    code = "".join(secrets.choice("ABCDEFGHJKMNPQRSTUVWXYZ23456789") for _ in range(7))
    application = Application.objects.create(reference=f"{timezone.localdate().year}-{code}", **fields)
    store(Family(application=application), sheet)
    for role, data in vehicles.items():
        application.vehicles.create(role=role, data=data)
    audit.record(actor, application, "application.created", application.title, after={"family": sheet, **vehicles})
    return application


def store(sheet: Sheet, data: Json) -> None:
    sheet.data = data
    sheet.save()
    if isinstance(sheet, Family):
        application, general = sheet.application, data.get("general", {})
        name = " ".join(filter(None, (general.get("make"), general.get("type"))))
        application.title = name or f"Unnamed {application.law.subject}"
        application.save(update_fields=["title"])


def checked(model: type[Model], data: Json, whole: bool) -> Json:
    """The data to store. Unless it must be `whole` it may lack values, but those that it has must be right."""
    problems = problems_of(model, data)
    if refused := [problem.under("data") for problem in problems if whole or not problem.missing]:
        raise Refused(refused)
    return _without_gaps(data) if problems else parse(model, data).as_json()


def _without_gaps(data: Json) -> Json:
    cleaned = {key: _without_gaps(value) if isinstance(value, dict) else value for key, value in data.items()}
    return {key: value for key, value in cleaned.items() if value not in (None, {})}


class NewFamily(Model):
    regulation: RegulationKey
    data: dict[str, Any] = {}


def _name_only(tree: Node, manufacturer: Organisation) -> Node:
    sheet = describe(REGULATIONS["wltp"].sheet_model).only(
        lambda path: path in (("general", "make"), ("general", "type"))
    )
    return tree.grafted("data", sheet.amended("general", title=""))


@service(MANUFACTURER, form=_name_only)
def family_create(actor: Actor, manufacturer: Organisation, data: NewFamily) -> Family:
    """Starts an interpolation family or a vehicle type, with its first test vehicle and its draft application."""
    law = REGULATIONS[data.regulation]
    sheet = checked(law.sheet_model, data.data, whole=False)
    return start(actor, sheet, {next(iter(law.roles)): {}}, regulation=law.key, manufacturer=manufacturer).family


def _copy(actor: Actor, source: Application, regulation: str | None = None, **fields: Any) -> Application:
    vehicles = dict(dossier_of(source).vehicles)
    kept = {name: getattr(source, name) for name in ("manufacturer", "authority", "technical_service")}
    sheet = {
        name: section
        for name, section in source.family.data.items()
        if "previous" in fields or name not in source.law.amendment_sections
    }
    regulation = regulation or source.regulation
    if regulation != source.regulation:
        law = REGULATIONS[regulation]
        sheet, vehicles = law.translated(source.reference, sheet, vehicles)
        sheet = checked(law.sheet_model, sheet, whole=False)
    application = start(actor, sheet, vehicles, regulation=regulation, **kept, **fields)
    for each in current_worksheets(source) if application.previous else ():
        application.worksheets.create(
            **{name: getattr(each, name) for name in ("kind", "role", "data", "author", "author_organisation")}
        )
    return application


def copy_targets(source: Application) -> dict[str, str]:
    """The titles of the regulations under which a copy can start."""
    return {key: x.title for key, x in REGULATIONS.items() if x.starts_from(source.regulation, source.family.data)}


class NewCopy(Model):
    regulation: Annotated[
        RegulationKey | None,
        titled("Regulation", "A draft under another one gets the shared data, and names this application."),
    ] = None


def _copy_fields(tree: Node, source: Application) -> Node:
    targets = copy_targets(source)
    return tree.amended("regulation", choices=targets, required=True).only(lambda path: len(targets) > 1)


@service(MANUFACTURER, form=_copy_fields)
def application_copy(actor: Actor, application: Application, data: NewCopy) -> Application:
    """Starts a draft for a new approval from this application's data. Tests are not copied.

    With `regulation` as `r101`, an application under R83 starts the one for the same vehicle under R101.
    """
    if data.regulation and data.regulation not in (targets := copy_targets(application)):
        refuse("regulation", message=f"This application can be copied only under {' or '.join(targets)}.")
    return _copy(actor, application, data.regulation)


class NewExtension(Model):
    reason: Annotated[Lines, titled("Reason for the amendment", "The communication or the revised pages print it.")]


@service(
    MANUFACTURER,
    lambda actor, approval: (
        in_production(approval) or unless(not approval.open_amendment(), "An amendment of this approval is under way.")
    ),
    repeated=lambda approval, data: approval.applications.filter(status=Status.DRAFT, reason=data.reason).first(),
)
def approval_extend(actor: Actor, approval: Approval, data: NewExtension) -> Application:
    """Starts an amendment from the approved package. Its changes make it a revision or an extension."""
    previous = approval.package()
    application = _copy(
        actor, previous, rule_set=previous.rule_set, approval=approval, previous=previous, reason=data.reason
    )
    for entry in current_evidence(previous).values():
        # The new application may name another technical service, which must be able to read these reports.
        if report := entry.report:
            shared = {
                name: getattr(report, name)
                for name in ("kind", "title", "filename", "file", "sha256", "size", "status")
            }
            report = Document.objects.create(application=application, **shared)
        kept = {name: getattr(entry, name) for name in ("item", "data", "author", "author_organisation")}
        application.evidence.create(report=report, **kept)
    return application


def editable(actor: Actor, part: Sheet | Application) -> list[str]:
    application = part if isinstance(part, Application) else part.application
    if application.status == Status.DRAFT or application.with_party(Kind.MANUFACTURER):
        return []
    return ["The application is closed." if application.closed else "The application is submitted: ask for a change."]


def locked_sections(sheet: Sheet) -> set[str]:
    """Declared values lock on submission. All else that a result depends on locks with the first test."""
    application, sections = sheet.application, set(sheet.model.model_fields)
    if application.tests.exists():
        return sections - application.law.free_sections
    return sections & {"declared"} if application.submitted_at else set()


class SheetChange(Model):
    data: dict[str, Any]


def asked_of(application: Application, model: type[Model], held: Json) -> Node:
    """The items that apply to the vehicle. One that no longer does stays in sight for as long as it has a value."""
    tree, law, family = describe(model), application.law, application.family.data
    filled = {leaf.path for leaf, _ in tree.leaves() if leaf.value(held) not in (None, leaf.default)}
    rules = application.rule_set.settings if application.rule_set else None
    return tree.only(
        lambda path: path in filled or (law.applies(family, path) and (not rules or law.applies_under(rules, path)))
    )


def _open_fields(tree: Node, sheet: Sheet) -> Node:
    application = sheet.application
    hidden = locked_sections(sheet) | (set() if application.previous else application.law.amendment_sections)
    return tree.grafted("data", asked_of(application, sheet.model, sheet.data).only(lambda path: path[0] not in hidden))


def try_out(sheet: Sheet, data: Json) -> None:
    """Stores new data of a submitted application, which must stay fit for testing. Call it in a transaction."""
    store(sheet, data)
    application = Application.objects.get(pk=sheet.application.pk)
    dossier, law = dossier_of(application), application.law
    if gaps := law.gaps(dossier):
        raise Refused(Problem((), gap) for gap in gaps)
    campaigns, trials = application.campaigns.all(), law.trials(dossier)
    if {key: trials[key].title for key in law.tested(dossier)} != {each.key: each.title for each in campaigns}:
        refuse(message="This would change which tests are required. Withdraw the application, and apply anew.")
    for campaign in campaigns:
        for test in campaign.counting_tests():
            if trials[campaign.key].readings_problems(test.readings):
                refuse(message=f"Test {test} would no longer fit the vehicle. It must be voided first.")


@service(MANUFACTURER, editable, form=_open_fields, current=lambda sheet: {"data": sheet.data})
def sheet_update(actor: Actor, sheet: Sheet, data: SheetChange) -> Sheet:
    """Saves a family's or a vehicle's data. A draft may be half filled."""
    before, locked, submitted = sheet.data, locked_sections(sheet), bool(sheet.application.submitted_at)
    after = checked(
        sheet.model, {**{name: before[name] for name in locked if name in before}, **data.data}, whole=submitted
    )
    if forbidden := changes(describe(sheet.model).only(lambda path: path[0] in locked), before, after):
        message = "This value is locked. It changes only by a request that the authority accepts."
        raise Refused(Problem(("data", *change.name.split(".")), message) for change in forbidden)
    if after != before:
        (try_out if submitted else store)(sheet, after)
        audit.record(actor, sheet, f"{sheet.noun}.changed", sheet, before, after)
        calculations.refresh(sheet.application)
    return sheet


def _is_draft(application: Application) -> list[str]:
    return unless(application.status == Status.DRAFT, "Test vehicles are fixed when the application is submitted.")


def vacant_roles(application: Application) -> dict[str, str]:
    taken = {vehicle.role for vehicle in vehicles_of(application)}
    return {role: title for role, title in application.law.roles.items() if role not in taken}


class NewVehicle(Model):
    role: Annotated[Line, titled("Test vehicle")]
    data: dict[str, Any] = {}


def _new_vehicle_fields(tree: Node, family: Family) -> Node:
    roles = vacant_roles(family.application)
    tree = tree.amended("role", kind="choice", choices=roles, default=next(iter(roles), None))
    return tree.grafted("data", asked_of(family.application, family.application.law.vehicle_model, {}))


@service(MANUFACTURER, lambda actor, family: _is_draft(family.application), form=_new_vehicle_fields)
def vehicle_create(actor: Actor, family: Family, data: NewVehicle) -> Vehicle:
    application = family.application
    require(unless(vacant_roles(application), "The family has all the test vehicles that it can have."))
    if data.role not in vacant_roles(application):
        refuse("role", message=f"Must be one of {', '.join(vacant_roles(application))}.")
    vehicle = application.vehicles.create(
        role=data.role, data=checked(application.law.vehicle_model, data.data, whole=False)
    )
    audit.record(actor, vehicle, "vehicle.created", vehicle, after=vehicle.data)
    return vehicle


def _renamable(actor: Actor, application: Application) -> list[str]:
    possible = application.law.renaming(dossier_of(application))
    return _is_draft(application) + unless(possible, "Only the amendment of an approval with H alone can do this.")


@service(MANUFACTURER, _renamable)
def application_rename(actor: Actor, application: Application, data: Nothing) -> Vehicle:
    """Makes the approved vehicle H the vehicle L, with its results. The new vehicle H is then to be described."""
    dossier = dossier_of(application)
    renaming = application.law.renaming(dossier)
    assert renaming
    assert dossier.previous
    old, new = renaming
    vehicle = application.vehicles.create(role=new, data=dossier.previous.vehicles[old])
    application.worksheets.filter(role=old).update(role=new)
    audit.record(actor, vehicle, "vehicle.created", f"{vehicle}, renamed from {old}", after=vehicle.data)
    return application.vehicles.get(role=old)


def _removable(actor: Actor, vehicle: Vehicle) -> list[str]:
    optional = vehicle.role != next(iter(vehicle.application.law.roles))
    return _is_draft(vehicle.application) + unless(optional, "Every application needs this vehicle.")


@service(MANUFACTURER, _removable)
def vehicle_remove(actor: Actor, vehicle: Vehicle, data: Nothing) -> None:
    audit.record(actor, vehicle, "vehicle.removed", vehicle, before=vehicle.data)
    vehicle.application.worksheets.filter(role=vehicle.role).delete()
    vehicle.delete()
