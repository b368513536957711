"""Laboratory files: kept as they came, read by a task, and explained by their user where they are unclear."""

import csv
import io
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal

from django.utils import timezone

from approvals.fields import Json, Node
from approvals.intake import channels, energy, logs, results
from approvals.intake.columns import Unclear, key, meanings
from approvals.models import Campaign, Import, Kind, Test
from approvals.regulations.dossier import Sampling
from approvals.services import audit, jobs
from approvals.services.base import TESTER, Actor, Blocked, service, unless
from approvals.services.dossiers import trial_of
from approvals.services.inputs import Upload
from approvals.services.issuing import documents
from approvals.services.states import under_way
from approvals.services.testing import energy_logs
from approvals.text import titled
from calc import trace
from calc.bags import GASES
from calc.schema import Model, Problem, Refused, absent, choice, flag, number, refuse
from calc.wltp.electrified.pev import PROCEDURE_LABELS, Procedure

_NO_CYCLE = "This test drives no single cycle. Its tables are pasted or read from a file when it is logged."


def sampling_of(campaign: Campaign) -> Sampling:
    sampling = trial_of(campaign).sampling()
    if sampling is None:
        raise Blocked([_NO_CYCLE])
    return sampling


def kinds_for(campaign: Campaign) -> list[str]:
    trial = trial_of(campaign)
    return ["energy"] if trial.metering() else ["results", "trace", "current"] if trial.sampling() else []


class NewImport(Model):
    kind: Annotated[
        Literal["results", "trace", "current", "energy"], choice("What the file holds", dict(Import.Kind.choices))
    ] = "results"
    file: Annotated[Upload, titled("File", "CSV, TSV, text, xlsx or xls. You can drop it on this field.")]
    procedure: Annotated[Procedure, choice("Procedure", PROCEDURE_LABELS, "For a pure electric vehicle.")] | None = None
    break_off_s: (
        Annotated[
            float,
            number(
                "Time of the break-off",
                "s",
                "On the log's own time, or from its start if that is a clock.",
                ge=0,
                le=1e10,
            ),
        ]
        | None
    ) = None


_OF_A_RANGE = ("procedure", "break_off_s")


def _import_fields(tree: Node, campaign: Campaign) -> Node:
    kinds, metering = kinds_for(campaign), trial_of(campaign).metering()
    if metering:
        tree = tree.amended("procedure", default=metering.procedure, required=True).amended(
            "break_off_s", required=True
        )
    offered = {kind: str(Import.Kind(kind).label) for kind in kinds}
    tree = tree.amended("kind", choices=offered, default=next(iter(kinds), None))
    return tree.only(lambda path: path[0] not in _OF_A_RANGE or bool(metering and metering.procedure))


def _settings(campaign: Campaign, data: NewImport) -> Json:
    metering, given = trial_of(campaign).metering(), data.model_dump(include=set(_OF_A_RANGE), exclude_none=True)
    if not (metering and metering.procedure):
        if given:
            refuse(next(iter(given)), message="Only the log of a pure electric vehicle has this.")
        return {}
    if data.break_off_s is None:
        raise Refused([absent("break_off_s")])
    return {"procedure": metering.procedure, **given}


@service(
    TESTER,
    lambda actor, campaign: under_way(actor, campaign.application) or unless(kinds_for(campaign), _NO_CYCLE),
    form=_import_fields,
)
def import_create(actor: Actor, campaign: Campaign, data: NewImport) -> Import:
    """Keeps the file and starts reading it. The same file again gives the import that it has already."""
    if data.kind not in (kinds := kinds_for(campaign)):
        refuse("kind", message=f"For this test it must be one of {', '.join(kinds)}.")
    settings = _settings(campaign, data)
    if data.kind == "current" and "reess_charge_ah" not in sampling_of(campaign).needed:
        refuse("kind", message="This test has no battery correction.")
    for earlier in campaign.imports.filter(kind=data.kind, status__in=(*Import.PENDING, Import.Status.DONE)):
        if earlier.settings == settings and documents.is_same_file(earlier.document, data.file):
            return earlier
    document = documents.keep_upload(campaign.application, f"{campaign}: {Import.Kind(data.kind).label}", data.file)
    saved = campaign.application.party(Kind.TECHNICAL_SERVICE).columnmapping_set.values_list("name", "meaning")
    created = campaign.imports.create(
        application=campaign.application,
        kind=data.kind,
        document=document,
        mapping=dict(saved),
        settings=settings,
        **actor.authorship(),
    )
    audit.record(actor, created, "import.created", f"{campaign}, {created}", after={"sha256": document.sha256})
    jobs.enqueue(created)
    return created


def meanings_for(imported: Import) -> dict[str, str]:
    if imported.kind == Import.Kind.ENERGY:
        return meanings(energy.CHANNELS)
    return meanings(channels.RESULTS if imported.kind == Import.Kind.RESULTS else channels.LOGS)


class Answers(Model):
    columns: Annotated[
        dict[str, Any], titled("Columns", "For each of the import's `questions`, one of its `meanings`.")
    ]
    remember: Annotated[bool, flag("Save this for the laboratory's next files")] = True


def _question_fields(tree: Node, imported: Import) -> Node:
    asked = Node((), "", "choice", required=True, choices=meanings_for(imported))
    children = tuple(replace(asked, path=("columns", key(header)), title=header) for header in imported.questions)
    return tree.amended("columns", kind="group", title="", children=children)


@service(
    TESTER,
    lambda actor, imported: unless(imported.questions, "Nothing in this file is unclear."),
    form=_question_fields,
)
def import_map(actor: Actor, imported: Import, data: Answers) -> Import:
    """Says what the unclear columns mean, and reads the file again."""
    given, offered = {key(header): meaning for header, meaning in data.columns.items()}, list(meanings_for(imported))
    if unanswered := [header for header in imported.questions if given.get(key(header)) not in offered]:
        raise Refused(
            Problem(("columns", key(header)), "Say what this column is, or leave it out.") for header in unanswered
        )
    answers = {key(header): given[key(header)] for header in imported.questions}
    if data.remember:
        saved = imported.application.party(Kind.TECHNICAL_SERVICE).columnmapping_set
        for header in imported.questions:
            saved.update_or_create(name=key(header)[:200], defaults={"header": header, "meaning": answers[key(header)]})
    imported.mapping, imported.questions = {**imported.mapping, **answers}, []
    imported.save()
    audit.record(actor, imported, "import.mapped", imported, after=answers)
    jobs.restart(imported)
    return imported


def run(pk: str) -> None:
    def work(imported: Import) -> Json:
        try:
            with imported.document.file.open("rb") as file:
                if metering := trial_of(imported.campaign).metering():
                    _progress(imported, 0)
                    return {"result": energy_logs.read(imported, file.read(), metering, partial(_progress, imported))}
                return _read(imported, file.read(), sampling_of(imported.campaign))
        except Unclear as unclear:
            return {"questions": unclear.headers, "result": {"unclear": str(unclear)}}
        except Refused as refusal:
            raise jobs.Failure(str(refusal)) from None

    jobs.perform(
        Import,
        pk,
        lambda imported: {**work(imported), "progress_pct": 100},
        lambda imported: f"{imported}, with questions" if imported.questions else str(imported),
    )


def _progress(imported: Import, share: float) -> None:
    # The time too, so that the sweep does not take a long import for a lost one.
    Import.objects.filter(pk=imported.pk).update(progress_pct=10 + int(80 * share), status_at=timezone.now())


def _read(imported: Import, content: bytes, sampling: Sampling) -> Json:
    """Each kind gives `phases`, with values by their dotted names, and `cells`, which says where they come from."""
    cycle = sampling.cycle
    if imported.kind == Import.Kind.RESULTS:
        needed = [name for name in sampling.needed if name in GASES]
        return {"result": vars(results.read(content, list(cycle.phases), needed, imported.mapping, sampling.weights))}
    is_trace = imported.kind == Import.Kind.TRACE
    signal, name = ("speed_kmh", "distance_km") if is_trace else ("current_a", "reess_charge_ah")
    progress = partial(_progress, imported)
    progress(0)
    logged = logs.read(
        content, [signal], logs.BESIDE_THE_SPEED if is_trace else ["target_kmh"], imported.mapping, progress
    )
    progress(1)
    samples = logged.samples(cycle)
    judged = trace.judge(samples, sampling.trace_kind, sampling.rmsse_limit_kmh) if is_trace else None
    values = {phase: round(x, 4) for phase, x in judged.distance_km.items()} if judged else samples.charge_ah()
    result = {
        "phases": {phase: {name: value} for phase, value in values.items()},
        "cells": {f"{phase}.{name}": f"the integral of {logged.columns[signal]}" for phase in values},
        "vins": logged.vins,
        "rate_hz": samples.rate_hz(signal),
    }
    if judged is None:
        return {"result": result}
    return {"result": {**result, "trace": judged.as_json()}, "speeds_kmh": samples.resampled(signal).round(4).tolist()}


def doubts(imported: Import, position: int | None = None) -> list[str]:
    """What must be confirmed before a test can rest on the file. `position` is that of a test being corrected."""
    vin, found = imported.campaign.vehicle.data["vehicle"]["vin"], list(imported.result.get("doubts", []))
    if (vins := imported.result.get("vins")) and vin not in vins:
        found.append(f"It names the VIN {', '.join(vins[:3])}, but the vehicle's is {vin}.")
    twins = Import.objects.filter(
        document__sha256=imported.document.sha256, author_organisation=imported.author_organisation
    )
    # Which test it was stays unsaid: it may belong to another manufacturer.
    users = Test.objects.filter(imports__in=twins).exclude(campaign=imported.campaign, position=position or 0)
    if users.exists():
        found.append("The same file was used for another test of this laboratory.")
    return [f"{imported}: {text}" for text in found]


TEMPLATES = {"masses": "masses per km", "bags": "bag readings", "trace": "driven trace", "current": "battery current"}


def templates_for(campaign: Campaign) -> dict[str, str]:
    return {"energy": "log of speed, current and voltage"} if trial_of(campaign).metering() else TEMPLATES


def template(campaign: Campaign, name: str) -> str:
    """An empty CSV file that reads without a question."""
    metering, text = trial_of(campaign).metering(), io.StringIO()
    csv.writer(text).writerows([energy_logs.headings(metering)] if metering else _template_rows(campaign, name))
    return f"\ufeff{text.getvalue()}"


def _template_rows(campaign: Campaign, name: str) -> list[list[object]]:
    sampling, rows = sampling_of(campaign), list[list[object]]()
    if name in ("trace", "current"):
        rows.append(
            ["Time [s]", "Driven speed [km/h]" if name == "trace" else "Battery current [A, negative on discharge]"]
        )
    else:
        wanted = [
            each
            for each in channels.RESULTS
            if (name == "bags" and each.name.startswith("bag."))
            or (
                each.name in (*sampling.needed, "distance_km", "pm_mg_km")
                and not (name == "bags" and each.name in GASES)
            )
        ]
        units = (next(unit.label for unit in each.units if unit.factor == 1) for each in wanted)
        rows.append(["Phase", *(f"{each.label} [{unit}]" for each, unit in zip(wanted, units, strict=True))])
        rows += [[phase, *[""] * len(wanted)] for phase in (*sampling.cycle.phases, "total")]
    return rows
