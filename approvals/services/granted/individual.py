"""The values of vehicles built: one at a time, or a whole production list."""

import tempfile
import time
from typing import Annotated, Literal

from django.core.files import File
from django.http import Http404
from django.utils import timezone
from pydantic import Field

from approvals.fields import Json, Node, describe
from approvals.intake import preview
from approvals.layout import Block, Outcome, Paragraph, Table, item
from approvals.models import Application, Approval, Calculation, Kind, ProductionList, User
from approvals.regulations.dossier import Job
from approvals.regulations.repeating import result_of
from approvals.services import audit, jobs, readings
from approvals.services.base import Actor, Permit, lock, require, service, unless
from approvals.services.dossiers import dossier_of
from approvals.services.inputs import LongUpload
from approvals.services.issuing import documents
from approvals.services.testing import calculations
from approvals.text import Line, titled
from calc.schema import Model, Problem, Refused, choice, parse, refuse
from calc.wltp.electrified.values import KNOWN, PERIOD_LABELS
from calc.wltp.interpolation.inputs import Family
from calc.wltp.interpolation.vehicle import Masses, Tyres, Vehicle

HOLDERS = Permit((Kind.MANUFACTURER, Kind.AUTHORITY))


def family_of(approval: Approval) -> Job | None:
    """From the values in force."""
    return approval.law.individual_family(dossier_of(approval.package()))


def answerable(actor: Actor | None, approval: Approval) -> list[str]:
    if approval.status == Approval.Status.WITHDRAWN:
        return ["The approval is withdrawn."]
    try:
        job = family_of(approval)
        if job is None:
            return ["Under this regulation every vehicle has the values of its type."]
        return (
            []
            if result_of(job.under(approval.package().edition))["range_allowed"]
            else ["The approved values lie outside the interpolation range."]
        )
    except Refused as refusal:
        lacking = " ".join(describe(Family).explain(refusal.problems))
        return [
            f"The approved package does not say enough. A revision can add its section “Individual vehicles”. {lacking}"
        ]


def fuels_of(approval: Approval) -> dict[str, tuple[str, Job]]:
    return approval.law.individual_fuels(dossier_of(approval.package()))


def _family(approval: Approval, fuel: str | None = None) -> Job:
    """On the first fuel, unless one is named."""
    if fuel and fuel not in (fuels := fuels_of(approval)):
        refuse("fuel", message=f"Must be one of {', '.join(fuels)}." if fuels else "The vehicles have one fuel only.")
    job = fuels[fuel][1] if fuel else family_of(approval)
    assert job
    return job


Fuel = Annotated[Line | None, titled("Fuel", "The first, unless you choose another.")]


class OneVehicle(Vehicle):
    fuel: Fuel = None


def _with_fuels(tree: Node, approval: Approval) -> Node:
    fuels = {} if answerable(None, approval) else {name: label for name, (label, _) in fuels_of(approval).items()}
    return tree.amended("fuel", kind="choice", choices=fuels).only(lambda path: path != ("fuel",) or bool(fuels))


def family_file(user: User, approval: Approval, fuel: str | None = None) -> Json:
    """It holds more than the communication does, so other authorities do not get it."""
    if not Application.visible_to(user).filter(pk=approval.package().pk).exists():
        raise Http404
    require(answerable(None, approval))
    if fuel and fuel not in fuels_of(approval):
        raise Http404
    return _family(approval, fuel).under(approval.package().edition).input


def _fields(tree: Node, approval: Approval) -> Node:
    needs = () if answerable(None, approval) else parse(Family, _family(approval).input).needs
    instead = {"masses": "test_mass_kg", "tyres": "rolling_resistance_kg_t"}
    asked = tree.only(lambda path: path[0] in ("id", "fuel") or instead.get(str(path[0]), path[0]) in needs)
    for name in needs:
        asked = asked.amended(name, needed=True)
    for name, model in (("masses", Masses), ("tyres", Tyres)):
        asked = asked.amended(name, folded=True, children=describe(model).under(name).children)
    return _with_fuels(asked, approval).first("id", "fuel")


@service(HOLDERS, answerable, form=_fields)
def approval_calculate_vehicle(actor: Actor, approval: Approval, data: OneVehicle) -> Calculation:
    """One vehicle's values, with their derivation. One outside the family has an `error` in their place."""
    application, (procedure, family) = approval.package(), _family(approval, data.fuel)
    vehicle = {name: value for name, value in data.as_json().items() if name != "fuel"}
    lock(application)
    try:
        calculation = calculations.at_once(
            application, Job(procedure, {**family, "vehicles": [vehicle]}), actor.organisation
        )
    except Refused as refusal:
        raise Refused(Problem(each.path[2:], each.message, each.missing) for each in refusal.problems) from None
    assert actor.organisation
    audit.record(actor, actor.organisation, "vehicle.calculated", f"{data.id or 'No identifier'}, under {approval}")
    return calculation


def fuel_label(calculation: Calculation) -> str:
    """Of an individual vehicle's calculation, where its family has several fuels."""
    fuels = calculation.application.law.individual_fuels(dossier_of(calculation.application)).values()
    return " or ".join(label for label, job in fuels if job.input["vehicle_h"] == calculation.input["vehicle_h"])


def vehicle_blocks(outcome: Outcome) -> list[Block]:
    vehicle = outcome.result["vehicles"][0]
    blocks: list[Block] = [item("", "Identifier", vehicle.get("id"))]
    if "error" in vehicle:
        blocks.append(Paragraph(text=vehicle["error"], strong=True))
    else:
        values = {name: of for name, of in vehicle.items() if name in KNOWN and isinstance(of, dict)}
        values |= vehicle.get("electric", {})
        periods = [period for period in PERIOD_LABELS if any(period in of for of in values.values())]
        rows = [
            outcome.row("{} ({})".format(*KNOWN[name]), (f"vehicle1.{name}.{p}" for p in periods), strong=True)
            for name in values
        ]
        blocks.append(Table(columns=["Values", *(PERIOD_LABELS[period] for period in periods)], rows=rows))
    blocks += [item("", "Sub-family", vehicle["sub_family"])] if "sub_family" in vehicle else []
    blocks += [Paragraph(text="The values are extrapolated, with the authority's consent.")] * bool(
        vehicle.get("extrapolated")
    )
    steps = {
        "test_mass_kg": 1,
        "rolling_resistance_kg_t": 2,
        "f0": 3,
        "f1": 4,
        "f2": 6,
        "cycle_energy_ws.combined": 0,
        "coefficient.combined": 6,
        "electric.coefficient.combined": 6,
        "co2_g_km.combined.unrounded": 3,
    }
    on_the_way = outcome.values("On the way", {f"vehicle1.{name}": places for name, places in steps.items()})
    for row in on_the_way.rows:
        own = row.label.removeprefix("Vehicle 1: ")
        row.label = own if own[1].isdigit() else own[0].upper() + own[1:]
    return [*blocks, *[on_the_way] * bool(on_the_way.rows), *(Paragraph(text=note) for note in outcome.result["notes"])]


_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp932": "Japanese",
    "cp936": "Chinese",
    "cp949": "Korean",
}


class NewList(Model):
    file: Annotated[
        LongUpload, Field(title="Production list", description="CSV, text or a workbook, also as zip or gzip.")
    ]
    code_page: Annotated[
        Literal["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "cp936", "cp949"],
        choice("Letters of a file that is not Unicode", _CODE_PAGES),
    ] = "cp1252"
    fuel: Fuel = None


def columns_for(approval: Approval) -> list[str]:
    return ["id", *parse(Family, _family(approval).input).needs]


@service(HOLDERS, answerable, form=_with_fuels)
def production_list_create(actor: Actor, approval: Approval, data: NewList) -> ProductionList:
    """Answers each row in a worker. A row that is faulty or outside the family gets its reason in `error`."""
    assert actor.organisation
    listed = ProductionList(
        organisation=actor.organisation,
        approval=approval,
        number=approval.in_force().number,
        family=_family(approval, data.fuel).under(approval.package().edition).input,
        filename=documents.safe_name(data.file.name or ""),
        code_page=data.code_page,
    )
    listed.source = documents.store(f"lists/{listed.pk}", data.file)
    listed.save()
    audit.record(actor, listed, "productionlist.created", f"{listed}, under {listed.number}")
    jobs.enqueue(listed)
    return listed


@service(
    HOLDERS,
    lambda actor, listed: unless(not listed.pending, "The list is still being read."),
    form=lambda tree, listed: readings.fields(tree, listed.preview),
    current=lambda listed: readings.as_it_stands(listed.preview),
)
def production_list_map(actor: Actor, listed: ProductionList, data: readings.Answers) -> ProductionList:
    """Answers the questions or changes any part of the reading, and reads the list again.

    If it has been answered already, it stays as it is, and the answer is a new one.
    """
    changes = readings.changed(listed.preview, data)
    answers = readings.with_changes(listed.answers, changes)
    if data.remember:
        readings.remember(actor, listed.preview, answers)
    if listed.done:
        kept = ("organisation", "approval", "number", "family", "filename", "code_page")
        listed = ProductionList(**{name: getattr(listed, name) for name in kept}, source=listed.source.name)
    listed.answers = answers
    listed.save()
    audit.record(actor, listed, "productionlist.mapped", listed, after=changes)
    jobs.restart(listed)
    return listed


def run(pk: str) -> None:
    def work(listed: ProductionList) -> Json:
        # Arrow is slow to import, which only a process that answers lists should pay.
        from approvals.intake.production import answer_list

        told = [0.0]

        def progress(share: float) -> None:
            if time.monotonic() > told[0] + 1:  # The time too, so that the sweep does not take it for a lost job.
                running = ProductionList.objects.filter(pk=pk, status__in=ProductionList.PENDING)
                running.update(progress_pct=int(95 * share), status_at=timezone.now())
                told[0] = time.monotonic()

        reading = readings.reading_for(listed.organisation, answers=listed.answers)
        with listed.source.open("rb") as source, tempfile.TemporaryFile() as sink:
            try:
                counts = answer_list(
                    listed.family, source.file, sink, progress, code_page=listed.code_page, reading=reading
                )
            except Refused as refusal:
                raise jobs.Failure(str(refusal), columns={"preview": preview.of(reading)}) from None
            answer = File(sink)
            hashes = {"sha256": documents.hash_of(answer), "source_sha256": documents.hash_of(source)}
            stored = documents.store(f"lists/{pk}.csv", answer)
            return {
                "file": stored,
                "counts": counts._asdict(),
                "progress_pct": 100,
                "preview": preview.of(reading),
                **hashes,
            }

    jobs.perform(ProductionList, pk, work, lambda listed: f"{listed}, SHA-256 {listed.sha256}")
