"""A conformity check up to its decision: the authority opens it and selects the vehicles, and the tester logs them."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Annotated, Any
from uuid import UUID

from django.utils import timezone
from pydantic import (
    BeforeValidator,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WithJsonSchema,
    WrapValidator,
)

from approvals.fields import Json, Node, describe
from approvals.models import Approval, ConformityCheck, Designation, Kind, Organisation
from approvals.regulations.common import Vin
from approvals.regulations.conformity import CheckKind
from approvals.services import audit, states
from approvals.services.base import MANUFACTURER, OFFICER, Actor, Reason, choices, service, unless
from approvals.services.conformity.check_files import CheckFile, Sort
from approvals.services.conformity.check_steps import NAMED_TESTER, add, again, impartial, tell, undecided
from approvals.services.dossiers import dossier_of
from approvals.services.inputs import Day, Upload, parse_part, split
from approvals.text import Line, Lines, titled
from calc.schema import Model, Problem, Refused, flag, refuse
from calc.words import Words


def kinds_of(approval: Approval) -> dict[str, type[CheckKind]]:
    """Those that can be opened now. Vehicles stay in service after their approval has ended."""
    dossier, produced = dossier_of(approval.package()), not states.in_production(approval)
    kinds = approval.law.check_kinds.items()
    return {key: kind for key, kind in kinds if (produced or kind.remedy) and kind.applies(dossier)}


def testers_of(approval: Approval) -> list[Organisation]:
    designations = Designation.on(timezone.localdate()).filter(
        authority=approval.authority, regulation=approval.regulation
    )
    return list(dict.fromkeys([approval.manufacturer, *(each.technical_service for each in designations)]))


class NewCheck(Model):
    kind: Annotated[Line, titled("Kind of check")]
    tester: Annotated[UUID, titled("Who tests", "The manufacturer, or a technical service that you have designated.")]
    terms: dict[str, Any] = {}


def opening_fields(tree: Node, approval: Approval, kind: str = "") -> Node:
    tree = tree.amended("tester", choices=choices(testers_of(approval)))
    known = approval.law.check_kinds.get(kind)
    return tree.grafted("terms", known.choices_form(dossier_of(approval.package()))) if known else tree


def _opened(approval: Approval, data: NewCheck) -> ConformityCheck | None:
    """Several lots may have the same terms, so only a check of the last minute counts as the same request."""
    lately = timezone.now() - timedelta(minutes=1)
    same = approval.conformity_checks.filter(kind=data.kind, tester=data.tester, entries=None, created_at__gt=lately)
    return next((each for each in same if each.chosen == _chosen(type(each.terms), data)), None)


def _chosen(kind: type[CheckKind], data: NewCheck) -> Json:
    return parse_part(kind.choices_model, data.terms, "terms").as_json()


@service(
    OFFICER,
    lambda actor, approval: (
        unless(kinds_of(approval), "No check of conformity applies to this approval now.")
        or states.impartial(actor, approval.package())
    ),
    repeated=_opened,
    form=opening_fields,
)
def check_open(actor: Actor, approval: Approval, data: NewCheck) -> ConformityCheck:
    """Opens a check on the terms of the approval in force. A later extension does not change them."""
    kinds, package = kinds_of(approval), approval.package()
    if data.kind not in kinds:
        refuse("kind", message=f"Must be one of {', '.join(kinds)}.")
    tester = next((each for each in testers_of(approval) if each.pk == data.tester), None)
    if tester is None:
        refuse("tester", message="Must be the manufacturer, or a technical service that is designated today.")
    chosen = _chosen(kinds[data.kind], data)
    check = ConformityCheck(
        approval=approval,
        application=package,
        serial=approval.conformity_checks.count() + 1,
        number=approval.in_force().number,
        kind=data.kind,
        tester=tester,
        chosen=chosen,
    )
    try:
        check.approved = kinds[data.kind].terms_of(dossier_of(package), chosen)
        file = CheckFile(check, [])
        faults = check.terms.faults(file.supporting)
    except Refused as refusal:
        raise Refused(each.under("terms") if each.path else each for each in refusal.problems) from None
    if faults:
        raise Refused(Problem((), fault) for fault in faults)
    check.save(force_insert=True)
    tell(actor, file, audit.PHRASES["check.opened"], [])
    audit.record(actor, check, "check.opened", check, after={"tester": tester.name, **chosen})
    return check


def _quoted(value: object, handler: ValidatorFunctionWrapHandler) -> object:
    """Among many VINs, an error must say which one it means."""
    try:
        return handler(value)
    except ValidationError:
        raise ValueError(f"“{str(value)[:40]}” is no VIN of 17 letters and digits, without I, O and Q.") from None


class Selection(Model):
    vins: Annotated[
        list[Annotated[Vin, WrapValidator(_quoted)]],
        Field(min_length=1, max_length=100),
        BeforeValidator(split),
        WithJsonSchema({"type": "string", "maxLength": 4000}),
        titled("VINs", "One a line, taken at random. They are tested in this order."),
    ]


def _wanted(actor: Actor, check: ConformityCheck) -> list[str]:
    return undecided(actor, check) or unless(CheckFile(check).wants_vehicles, "The sample needs no further vehicle.")


@service(OFFICER, lambda actor, check: _wanted(actor, check) or impartial(actor, check), repeated=again(Sort.SELECTED))
def check_select(actor: Actor, check: ConformityCheck, data: Selection) -> ConformityCheck:
    """Adds vehicles to those that wait for their test."""
    file = CheckFile(check)
    for index, vin in enumerate(data.vins):
        if vin in file.vehicles or vin in data.vins[:index]:
            refuse("vins", message=f"{vin} is selected already.")
    return add(actor, file, Sort.SELECTED, data, ", ".join(data.vins))


class OfVehicle(Model):
    vin: Vin


def _offering(tree: Node, vins: Iterable[str]) -> Node:
    return tree.amended("vin", kind="choice", choices={vin: vin for vin in vins})


def _among(data: OfVehicle, vins: Iterable[str], message: str) -> None:
    if data.vin not in vins:
        refuse("vin", message=message)


class Results(OfVehicle):
    tested_on: Annotated[Day, titled("Date of the test")]
    place: Annotated[Line, titled("Place of the test")]
    readings: dict[str, Any]
    remarks: Annotated[Lines | None, titled("Remarks", "Such as the fuel, and the conditions of the test.")] = None
    file: Annotated[Upload | None, titled("The laboratory's record")] = None


class CorrectedResults(Results, Reason):
    pass


def _results_form(tree: Node, check: ConformityCheck) -> Node:
    file = CheckFile(check)
    tree = _offering(tree, [each.vin for each in file.waiting[:1]])
    return tree.grafted("readings", file.terms.readings_form(first=not file.sample))


def _check_results(file: CheckFile, data: Results) -> None:
    check, approval = file.check, file.check.approval
    readings = parse_part(file.terms.readings_model, data.readings, "readings").as_json()
    for leaf, _ in file.terms.readings_tree().leaves():
        if leaf.kind == "date" and (leaf.value(readings) or "") > timezone.localdate().isoformat():
            refuse("readings", *leaf.path, message="Must not lie ahead.")
    if not approval.granted_on <= data.tested_on <= timezone.localdate():
        refuse("tested_on", message=f"Must lie between the grant, on {approval.granted_on}, and today.")
    designations = Designation.on(data.tested_on).filter(authority=approval.authority, regulation=approval.regulation)
    if check.tester.kind == Kind.TECHNICAL_SERVICE and not designations.filter(technical_service=check.tester):
        refuse("tested_on", message="The technical service was not designated on this day.")


@service(
    NAMED_TESTER,
    lambda actor, check: (
        _wanted(actor, check) or unless(CheckFile(check).waiting, "The authority must select a vehicle first.")
    ),
    repeated=again(Sort.LOGGED),
    form=_results_form,
)
def check_log(actor: Actor, check: ConformityCheck, data: Results) -> ConformityCheck:
    """Logs the next vehicle. The order is the authority's, so that the tester cannot put the best ones first."""
    file = CheckFile(check)
    _among(data, [file.waiting[0].vin], f"The next selected vehicle is {file.waiting[0].vin}.")
    _check_results(file, data)
    return add(actor, file, Sort.LOGGED, data, data.vin)


def _correction_form(tree: Node, check: ConformityCheck) -> Node:
    file = CheckFile(check)
    return _offering(tree, [each.vin for each in file.sample]).grafted("readings", file.terms.readings_form(first=True))


@service(
    NAMED_TESTER,
    lambda actor, check: undecided(actor, check) or unless(CheckFile(check).sample, "No vehicle is logged."),
    repeated=again(Sort.CORRECTED),
    form=_correction_form,
)
def check_correct(actor: Actor, check: ConformityCheck, data: CorrectedResults) -> ConformityCheck:
    """Replaces a vehicle's results. The earlier ones stay in sight, and the other parties are told."""
    file = CheckFile(check)
    _among(data, [each.vin for each in file.sample], "Must be a logged vehicle that is not excluded.")
    _check_results(file, data)
    return add(actor, file, Sort.CORRECTED, data, data.vin)


class Exclusion(OfVehicle):
    reason: Annotated[Lines, titled("Reason", "Such as an invalid test, or a cause beyond the manufacturer.")]


def _included(check: ConformityCheck) -> list[str]:
    return [each.vin for each in CheckFile(check).vehicles.values() if not each.excluded]


@service(
    OFFICER,
    lambda actor, check: (
        undecided(actor, check) or unless(_included(check), "No vehicle is selected.") or impartial(actor, check)
    ),
    repeated=again(Sort.EXCLUDED),
    form=lambda tree, check: _offering(tree, _included(check)),
)
def check_exclude(actor: Actor, check: ConformityCheck, data: Exclusion) -> ConformityCheck:
    """Takes a vehicle out of the sample, before or after its test. Its results stay in sight."""
    _among(data, _included(check), "Must be a selected vehicle that is not excluded.")
    return add(actor, CheckFile(check), Sort.EXCLUDED, data, data.vin)


class Cause(OfVehicle):
    cause: Annotated[Words, titled("Cause of the excess emission", "Use the same words for the same cause.")]


@service(
    OFFICER,
    lambda actor, check: (
        undecided(actor, check)
        or unless(CheckFile(check).outliers(), "No vehicle is an outlying emitter.")
        or impartial(actor, check)
    ),
    repeated=again(Sort.EXPLAINED),
    form=lambda tree, check: _offering(tree, CheckFile(check).outliers()),
)
def check_explain(actor: Actor, check: ConformityCheck, data: Cause) -> ConformityCheck:
    """Records why a vehicle is an outlying emitter. A later cause replaces an earlier one."""
    file = CheckFile(check)
    _among(data, file.outliers(), "Must be an outlying emitter.")
    return add(actor, file, Sort.EXPLAINED, data, f"{data.vin}, {data.cause}")


class Answer(OfVehicle):
    agrees: Annotated[bool, flag("We agree with the cause")]
    remarks: Annotated[Lines | None, titled("Remarks")] = None


@service(
    MANUFACTURER,
    lambda actor, check: (
        undecided(actor, check) or unless(CheckFile(check).unanswered(), "No cause waits for your answer.")
    ),
    repeated=again(Sort.ANSWERED),
    form=lambda tree, check: _offering(tree, CheckFile(check).unanswered()),
)
def check_answer(actor: Actor, check: ConformityCheck, data: Answer) -> ConformityCheck:
    """The manufacturer's say on the cause of a result in the intermediate zone."""
    file = CheckFile(check)
    _among(data, file.unanswered(), "Must be a vehicle whose cause waits for your answer.")
    return add(actor, file, Sort.ANSWERED, data, f"{data.vin}, {'agrees' if data.agrees else 'does not agree'}")


class Information(Model):
    information: dict[str, Any]
    file: Annotated[Upload | None, titled("The in-service monitoring report")] = None


def _audited(actor: Actor, check: ConformityCheck) -> list[str]:
    return unless(check.terms.remedy, "Only a check in service has an audit.") or undecided(actor, check)


def _information_form(tree: Node, check: ConformityCheck) -> Node:
    remedy = check.terms.remedy
    return tree.grafted("information", describe(remedy.information_model)) if remedy else tree


def _filed(check: ConformityCheck) -> Json:
    """The newest for this approval, so that a further lot starts from the last one."""
    filed = (each.entries.filter(sort=Sort.INFORMED).last() for each in check.approval.conformity_checks.reverse())
    last = check.entries.filter(sort=Sort.INFORMED).last() or next(filter(None, filed), None)
    return last.data if last else {}


@service(MANUFACTURER, _audited, repeated=again(Sort.INFORMED), form=_information_form, current=_filed)
def check_inform(actor: Actor, check: ConformityCheck, data: Information) -> ConformityCheck:
    """Files the information on which the authority audits. It is recorded, not judged."""
    assert check.terms.remedy
    parse_part(check.terms.remedy.information_model, data.information, "information")
    return add(actor, CheckFile(check), Sort.INFORMED, data, check.reference)


@service(OFFICER, lambda actor, check: _audited(actor, check) or impartial(actor, check), repeated=again(Sort.ASKED))
def check_ask(actor: Actor, check: ConformityCheck, data: Reason) -> ConformityCheck:
    """Finds the manufacturer's information insufficient, and asks for more."""
    return add(actor, CheckFile(check), Sort.ASKED, data, data.reason)
