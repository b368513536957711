"""Laboratory files: kept as they came, read by a task, and explained by their user where they are unclear."""

import csv
import io
from functools import partial
from typing import Annotated, Literal

from django.utils import timezone

from approvals.fields import Json, Node
from approvals.intake import channels, energy, preview
from approvals.intake.columns import IGNORE, Unclear, key, meanings
from approvals.intake.reading import Choice, Reading
from approvals.models import Campaign, Document, Import, Kind, Test
from approvals.regulations.dossier import Sampling
from approvals.services import audit, jobs, readings
from approvals.services.base import TESTER, Actor, Blocked, service, unless
from approvals.services.dossiers import trial_of
from approvals.services.inputs import Upload
from approvals.services.issuing import documents
from approvals.services.readings import Answers
from approvals.services.states import under_way
from approvals.services.testing import energy_logs, kinds
from approvals.text import titled
from calc.bags import GASES
from calc.schema import Model, Refused, absent, choice, number, refuse
from calc.wltp.electrified.pev import PROCEDURE_LABELS, Procedure

_OF_ONE_LOG = {"trace", "current"}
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
    file: Annotated[
        Upload,
        titled("File", "CSV, text, a workbook, MDF or TDMS, also as zip or gzip. You can drop it on this field."),
    ]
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
    possible, metering = kinds_for(campaign), trial_of(campaign).metering()
    if metering:
        tree = tree.amended("procedure", default=metering.procedure, required=True).amended(
            "break_off_s", required=True
        )
    offered = {kind: str(Import.Kind(kind).label) for kind in possible}
    tree = tree.amended("kind", choices=offered, default=next(iter(possible), None))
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
    if data.kind not in (offered := kinds_for(campaign)):
        refuse("kind", message=f"For this test it must be one of {', '.join(offered)}.")
    settings = _settings(campaign, data)
    if data.kind == "current" and not takes_a_current(campaign):
        refuse("kind", message="This test has no battery correction.")
    twins = list(campaign.imports.filter(document__sha256=documents.hash_of(data.file)).select_related("document"))
    for earlier in twins[::-1]:
        if (earlier.kind, earlier.settings) == (data.kind, settings) and not earlier.failed and not is_stale(earlier):
            return earlier
    title = f"{campaign}: {Import.Kind(data.kind).label}"
    same_name = [each.document for each in twins if each.document.filename == documents.safe_name(data.file.name or "")]
    document = same_name[0] if same_name else documents.keep_upload(campaign.application, title, data.file)
    of_the_log = [each.answers for each in twins if each.kind != data.kind and {each.kind, data.kind} == _OF_ONE_LOG]
    return _started(actor, campaign, data.kind, document, settings, of_the_log[-1] if of_the_log else {})


def _started(actor: Actor, campaign: Campaign, kind: str, document: Document, settings: Json, answers: Json) -> Import:
    created = campaign.imports.create(
        application=campaign.application,
        kind=kind,
        document=document,
        settings=settings,
        answers=answers,
        **actor.authorship(),
    )
    audit.record(actor, created, "import.created", f"{campaign}, {created}", after={"sha256": document.sha256})
    jobs.enqueue(created)
    return created


def takes_a_current(campaign: Campaign) -> bool:
    return bool({kinds.CHARGE, kinds.ENERGY}.intersection(sampling_of(campaign).needed))


def is_stale(file: Import) -> bool:
    """Whether the vehicle's batteries have been declared anew since their currents were summed."""
    return "voltages_v" in file.result and file.result["voltages_v"] != list(sampling_of(file.campaign).voltages_v)


def meanings_for(imported: Import) -> dict[str, str]:
    if imported.kind == Import.Kind.ENERGY:
        return meanings(energy.CHANNELS)
    return meanings(channels.RESULTS if imported.kind == Import.Kind.RESULTS else channels.LOGS)


def _of_the_same_log(imported: Import) -> list[Import]:
    """The trace and the current of one file have one reading, and so one start."""
    if imported.kind not in _OF_ONE_LOG:
        return []
    others = imported.campaign.imports.filter(document__sha256=imported.document.sha256, tests=None)
    return list(others.filter(kind__in=_OF_ONE_LOG - {imported.kind}).defer("speeds_kmh"))[-1:]


def preview_of(imported: Import) -> Json:
    """With the questions of the other import of its log, so that all are asked at once."""
    if not imported.preview:
        return _of_questions_alone(imported)
    alike = [each.preview for each in _of_the_same_log(imported) if not each.pending]
    return preview.joined(imported.preview, alike[0]) if alike and alike[0] else imported.preview


def _of_questions_alone(imported: Import) -> Json:
    """For an import that was read before there were previews."""
    question = imported.result.get("unclear", "")
    choices = [Choice(key(header), header, IGNORE, kind="column", question=question) for header in imported.questions]
    return preview.of_choices(choices, meanings_for(imported))


def _can_be_read_again(actor: Actor, imported: Import) -> list[str]:
    waiting = any(each.pending for each in (imported, *_of_the_same_log(imported)))
    return under_way(actor, imported.application) or unless(not waiting, "The file is still being read.")


@service(
    TESTER,
    _can_be_read_again,
    form=lambda tree, imported: readings.fields(tree, preview_of(imported)),
    current=lambda imported: readings.as_it_stands(preview_of(imported)),
)
def import_map(actor: Actor, imported: Import, data: Answers) -> Import:
    """Answers the questions or changes any part of the reading, and reads the file again.

    If a test rests on the import, it stays as it is, and the answer is a new one.
    """
    shown = preview_of(imported)
    changes = readings.changed(shown, data)
    answers = readings.with_changes(imported.answers, changes) if imported.preview else {}
    if data.remember:
        readings.remember(actor, shown, answers)
    for each in (*_of_the_same_log(imported), imported):
        if each.tests.exists():
            return _started(actor, each.campaign, each.kind, each.document, each.settings, answers)
        each.mapping = each.mapping if imported.preview else {**each.mapping, **changes}
        each.answers, each.questions = answers, []
        each.save(update_fields=["mapping", "answers", "questions"])
        audit.record(actor, each, "import.mapped", each, after=changes)
        jobs.restart(each)
    return imported


def run(pk: str) -> None:
    def work(file: Import) -> Json:
        reading = readings.reading_for(file.application.party(Kind.TECHNICAL_SERVICE), file.mapping, file.answers)
        with file.document.file.open("rb") as stored:
            reading.content = stored.read()
        _progress(file, 0)
        try:
            outcome = _read(file, reading)
        except Unclear as unclear:
            outcome = {"questions": unclear.headers, "result": {"unclear": str(unclear)}}
        except Refused as refusal:
            raise jobs.Failure(str(refusal), columns={"preview": preview.of(reading), "result": {}}) from None
        return {**outcome, "preview": preview.of(reading)}

    jobs.perform(
        Import,
        pk,
        lambda imported: {**work(imported), "progress_pct": 100},
        lambda imported: f"{imported}, with questions" if imported.questions else str(imported),
    )


def _progress(imported: Import, share: float) -> None:
    # The time too, so that the sweep does not take a long import for a lost one.
    Import.objects.filter(pk=imported.pk).update(progress_pct=10 + int(80 * share), status_at=timezone.now())


def _read(file: Import, reading: Reading) -> Json:
    progress = partial(_progress, file)
    if metering := trial_of(file.campaign).metering():
        return {"result": energy_logs.of(reading, file.settings, metering, progress)}
    sampling = sampling_of(file.campaign)
    if file.kind == Import.Kind.RESULTS:
        return kinds.of_results(reading, sampling)
    return (kinds.of_trace if file.kind == Import.Kind.TRACE else kinds.of_current)(reading, sampling, progress)


def doubts(imported: Import, position: int | None = None) -> list[str]:
    """What must be confirmed before a test can rest on the file. `position` is that of a test being corrected."""
    vin, found = imported.campaign.vehicle.data["vehicle"]["vin"], list(imported.result.get("doubts", []))
    if others := [each for each in imported.result.get("vins", []) if each != vin]:
        found.append(f"It names the VIN {', '.join(others[:3])}, but the vehicle's is {vin}.")
    if is_stale(imported):
        found.append("The vehicle's batteries have been declared anew since it was read. Import it again.")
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
