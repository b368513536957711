"""Imports, and a technical service's instruments, fuel batches and saved columns."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from approvals.fields import Json
from approvals.http import template_download
from approvals.intake import channels, energy, facts, full_load
from approvals.intake.columns import meanings
from approvals.layout import Block, Cell, Row, Table, words
from approvals.models import Campaign, ColumnMapping, FuelBatch, Import, Instrument, Kind, Layout, Organisation
from approvals.services import readings
from approvals.services.base import ANY_PARTY
from approvals.services.testing import energy_logs, imports, laboratory, validity
from approvals.web.base import Link, MappingPage, Page, RecordPage, ServicePage, trail_to
from approvals.web.mapping import shown
from calc.exact import plain


class CreateImport(ServicePage[Campaign]):
    service = imports.import_create
    title = "Import a file"
    intro = "You see what was read before it counts. The file is kept as it is, with its hash."

    def context(self) -> Json:
        pk = self.subject.pk
        return {
            "links": [
                Link(f"Template: {title}", reverse("campaign-template", args=[pk, name]))
                for name, title in imports.templates_for(self.subject).items()
            ]
        }

    def success(self, result: Import) -> HttpResponse:
        return redirect("import-map" if Import.objects.get(pk=result.pk).questions else "import", result.pk)


class MapImport(MappingPage[Import]):
    service = imports.import_map

    def preview(self) -> Json:
        return imports.preview_of(self.subject)

    def success(self, result: Import) -> HttpResponse:
        """Back to the test's form, if that is where its user came from."""
        fresh = Import.objects.get(pk=result.pk)
        if "for-a-test" in self.request.GET and not (fresh.questions or fresh.failed):
            return redirect("campaign-log-test", result.campaign_id)
        return redirect("import-map" if fresh.questions else "import", result.pk)


class ImportPage(RecordPage[Import]):
    model = Import
    template = "import.html"

    def context(self) -> Json:
        imported, used_by = self.subject, list(self.subject.tests.all())
        mapping = self.offers(imported, "import-map")
        return {
            "used_by": used_by,
            "imported": imported,
            "application": imported.application,
            "trail": trail_to(imported)[:-1],
            "working": imported.pending,
            "doubts": imports.doubts(imported) if imported.ready and not used_by else [],
            "preview": self._preview() if imported.ready else [],
            "reading": shown(imported.preview, with_form=False),
            "actions": self.offers(imported.campaign, "import-create") + (mapping if imported.ready else []),
            "main_actions": self.offers(imported.campaign, "campaign-log-test") if imported.ready else mapping,
        }

    def _preview(self) -> list[Block]:
        if self.subject.kind == Import.Kind.ENERGY:
            return [validity.check_table(self.subject.result["trace"]["checks"]), *energy_logs.preview(self.subject)]
        result, sampling = self.subject.result, imports.sampling_of(self.subject.campaign)
        rows = []
        for channel in channels.RESULTS:
            for phase, title in (*((each, sampling.titles[each]) for each in sampling.paths), ("total", "Whole cycle")):
                value = (result if phase == "total" else result["phases"].get(phase, {})).get(channel.name)
                if value is not None:
                    unit = next(each.label for each in channel.units if each.factor == 1)
                    text = f"{value / 1e11:.7g} × 10¹¹" if channel.name == "pn_per_km" else f"{value:.7g}"
                    cells = [words(title), Cell(text=text), words(result["cells"][f"{phase}.{channel.name}"])]
                    rows.append(Row(label=f"{channel.label} ({unit})", cells=cells))
        note = (
            f"Left out: {', '.join(result['ignored'])}." if result.get("ignored") and not self.subject.preview else ""
        )
        values = Table(columns=["Raw value", "Phase", "As read", "Where it stands"], rows=rows, note=note)
        if "trace" not in result:
            return [*_stated(result), values]
        checks = validity.check_table(result["trace"]["checks"])
        return [checks, *validity.charts(self.subject, sampling), *_stated(result), values]


def _stated(result: Json) -> list[Block]:
    found = {name: (value, result["places"].get(name, "")) for name, value in result.get("test", {}).items()}
    rows = [
        Row(label=facts.LABELS[name], cells=[words(value if isinstance(value, str) else plain(value)), words(place)])
        for name, (value, place) in (found | result.get("conditions", {})).items()
    ]
    return [Table(columns=["The file states", "As read", "Where it stands"], rows=rows)] if rows else []


class Template(RecordPage[Campaign]):
    model = Campaign

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        if kwargs["name"] not in imports.templates_for(self.subject):
            raise Http404
        return template_download(kwargs["name"], imports.template(self.subject, kwargs["name"]))


def laboratory_of(page: Page, organisation: Organisation) -> Json | None:
    if organisation not in page.user.organisations(kind=Kind.TECHNICAL_SERVICE):
        return None
    return {
        "today": timezone.localdate(),
        "actions": page.offers(organisation, "instrument-create", "fuel-batch-create"),
        "instruments": Instrument.visible_to(page.user).filter(organisation=organisation).select_related("cell"),
        "batches": [
            (laboratory.fuel_check(each), validity.check_table(laboratory.fuel_checks(each)))
            for each in FuelBatch.visible_to(page.user).filter(organisation=organisation)
        ],
    }


def layouts_of(page: Page, organisation: Organisation) -> Json:
    """The saved answers with their words, by their layout. Those that have none go by their heading alone."""
    words_for = meanings([*energy.CHANNELS, *channels.RESULTS, *channels.LOGS, *channels.VEHICLES, *full_load.CHANNELS])
    found: dict[Layout | None, list[tuple[ColumnMapping, str]]] = {}
    for each in ColumnMapping.visible_to(page.user).filter(organisation=organisation).select_related("layout"):
        found.setdefault(each.layout, []).append((each, words_for.get(each.meaning, each.meaning)))
    return {"saved": found, "may_forget": ANY_PARTY.actor(page.user, organisation) is not None}


class CreateInstrument(ServicePage[Organisation]):
    service = laboratory.instrument_create
    title = "Add a test cell or an instrument"
    button = "Save"


class Calibrate(ServicePage[Instrument]):
    service = laboratory.instrument_calibrate
    title = "Enter a calibration"
    button = "Save"


class CreateFuelBatch(ServicePage[Organisation]):
    service = laboratory.fuel_batch_create
    title = "Add a fuel batch"
    button = "Save"
    intro = "A batch cannot be changed afterwards. A test on a batch outside its specification is invalid."


class ForgetMapping(ServicePage[ColumnMapping]):
    service = laboratory.mapping_forget
    title = "Forget this column"
    intro = "The next file that has it asks again."


class ForgetLayout(ServicePage[Layout]):
    service = readings.layout_forget
    title = "Forget this layout"
    intro = "The next file of this structure asks again."
