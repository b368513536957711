"""Logging the laboratory's tests, and a second person's verification of each."""

import json
from datetime import date
from pathlib import PurePath
from typing import Annotated, Any

from approvals.fields import Json, Node
from approvals.models import Application, Campaign, Document, Import, Kind, Request, Test, Verification
from approvals.regulations.common import RAW_READINGS
from approvals.services import audit
from approvals.services.base import REPORTER, TESTER, Actor, Nothing, choices, service, unless
from approvals.services.dossiers import trial_of
from approvals.services.inputs import Upload
from approvals.services.issuing import documents
from approvals.services.states import lapse, not_returned, under_way
from approvals.services.testing import calculations, conditions, energy_logs, entries, stated
from approvals.services.testing.entries import NewTest
from approvals.text import Line, titled
from calc.schema import Model, Refused

_NONE_YET = "Add it on your organisation's page first. Without it, the test needs the authority's waiver."


def form_of(readings: Json) -> str:
    """The smallest form that has a field for each of these readings."""
    text = json.dumps(readings)
    return "raw" if any(f'"{name}"' in text for name in RAW_READINGS) else "bags" if '"bag"' in text else "masses"


def entry_fields(tree: Node, campaign: Campaign, form: str = "masses") -> Node:
    """`form` is `masses`, `bags` or `raw`."""
    trial = trial_of(campaign)
    readings = trial.readings_form(form)
    readings = energy_logs.with_short_rows(readings) if entries.files_for(campaign, "energy") else readings
    tree = tree.grafted("readings", readings).only(lambda path: path != ("fuel_batch",) or bool(trial.fuel))
    hint = "A condition that is left empty is “not recorded”, and the authority must waive it before a grant."
    tree = tree.amended("readings", title="Readings").grafted("conditions", conditions.form_of(trial))
    tree = tree.amended("conditions", title="Conditions", hint=hint)
    cells, batches = entries.cells_for(campaign), entries.batches_for(campaign)
    for name, records in (("cell", cells), ("fuel_batch", batches)):
        tree = tree.amended(name, choices=choices(records), needed=True, **({} if records else {"hint": _NONE_YET}))
    if batches:
        tree = tree.amended(
            "readings.fuel_density_kg_l", required=False, needed=False, hint="At 15 °C. Only without a fuel batch."
        )
    offered = {kind: choices(entries.files_for(campaign, kind)) for kind in entries.Files.model_fields}
    for kind, files in offered.items():
        tree = tree.amended(f"files.{kind}", choices=files)
    return tree.only(lambda path: path[0] != "files" or bool(offered[str(path[1])]))


def proposed(campaign: Campaign) -> Json:
    """What a new test starts from: the newest files that no test uses yet, all that they state, and the only batch."""
    trial, unused = trial_of(campaign), _unused_files(campaign)
    files, cells, batches = list(unused.values()), entries.cells_for(campaign), entries.batches_for(campaign)
    facts, results = stated.facts(files), unused["results"].result["phases"].values() if "results" in unused else []
    temperatures = [phase["cell_temperature_c"] for phase in results if "cell_temperature_c" in phase]
    conditions = {"cell_min_c": min(temperatures), "cell_max_c": max(temperatures)} if temperatures else {}
    conditions |= {name: each.value for name, each in stated.conditions(files, trial.conditions_model).items()}
    cell = stated.cell_named(files, cells) or (cells[0] if len(cells) == 1 else None)
    named = PurePath(str(unused["results"])).stem if "results" in unused else None
    named = facts["reference"].value if "reference" in facts else named
    return {
        "reference": None if campaign.tests.filter(reference=named).exists() else named,
        "tested_on": facts["tested_on"].value if "tested_on" in facts else None,
        **({"cell": str(cell.pk)} if cell else {}),
        **({"fuel_batch": str(batches[0].pk)} if len(batches) == 1 else {}),
        "files": {kind: str(file.pk) for kind, file in unused.items()},
        "readings": entries.from_files(trial.sampling(), files)[0],
        "conditions": conditions,
    }


def _unused_files(campaign: Campaign) -> dict[str, Import]:
    """The newest of each kind. Traces of single parts are put in their order."""
    found: dict[str, Import] = {}
    for kind in ("results", "trace", "current", "energy"):
        unused = [each for each in entries.files_for(campaign, kind) if not each.tests.exists()]
        if kind == "trace" and unused and (sampling := trial_of(campaign).sampling()):
            newest = sorted(unused[-len(sampling.paths) :], key=lambda each: each.result.get("covers", []))
            parts = stated.parts_of(newest, sampling)
            if len(parts) > 1 and unused[-1] in dict(parts):
                found |= dict(zip(entries.TRACES, dict(parts), strict=False))
                continue
        found |= {kind: unused[-1]} if unused else {}
    return found


def store(campaign: Campaign, position: int, entry: entries.Entry, **fields: Any) -> Test:
    details = dict(entry.entered)
    columns = {name: details.pop(name, "") for name in ("reference", "readings", "remarks")}
    columns["tested_on"] = date.fromisoformat(details.pop("tested_on"))
    test = campaign.tests.create(
        application=campaign.application,
        position=position,
        details=details,
        findings=entry.findings,
        valid=all(check["state"] != "not_met" for check in entry.findings["checks"]),
        **columns,
        **fields,
    )
    test.imports.add(*entry.files)
    return test


def as_entered(test: Test) -> Json:
    entered = {
        "reference": test.reference,
        "tested_on": test.tested_on.isoformat(),
        "readings": test.readings,
        **test.details,
    }
    return {**entered, "remarks": test.remarks} if test.remarks else entered


def wants_a_test(actor: Actor, campaign: Campaign) -> list[str]:
    application = campaign.application
    if not application.with_party(Kind.TECHNICAL_SERVICE) and (reasons := not_returned(actor, application)):
        return reasons
    reason = {
        "calculating": "The last test is still being calculated. Its result decides whether another is needed.",
        "held": "Its verdict waits for another campaign, and decides whether a further test is needed.",
        "failed": "The calculation failed. Calculate again, or ask to correct or void the test.",
        "complete": "The campaign is complete, and needs no further test.",
        "rejected": "The vehicle is rejected. A further test cannot change that.",
    }.get(campaign.state)
    return [reason] if reason else []


def _same_test(campaign: Campaign, data: NewTest) -> Test | None:
    try:
        test = campaign.tests.filter(reference=entries.completed(campaign, data).reference, supersedes=None).first()
        return test if test and entries.checked(campaign, data, replaces=test).entered == as_entered(test) else None
    except Refused:
        return None


@service(TESTER, wants_a_test, repeated=_same_test, form=entry_fields, current=proposed)
def campaign_log_test(actor: Actor, campaign: Campaign, data: NewTest) -> Test:
    """Records a test, judges its validity and starts its calculation. The same test sent twice is recorded once."""
    application, entry = campaign.application, entries.checked(campaign, data)
    position = max((test.position for test in campaign.tests.all()), default=0) + 1
    test = store(campaign, position, entry, **actor.authorship())
    audit.record(
        actor, test, "test.logged", f"{campaign}, {test}{'' if test.valid else ', invalid'}", after=entry.entered
    )
    if test.valid:
        lapse(campaign.requests.filter(kind=Request.Kind.REDECLARATION), "Another test was logged meanwhile.")
    if application.status == Application.Status.SUBMITTED:
        application.status = Application.Status.TESTING
        application.save(update_fields=["status"])
    calculations.refresh(application)
    return test


def _verifiable(actor: Actor, test: Test) -> list[str]:
    return (
        under_way(actor, test.application)
        or unless(test.awaits_verification, "The test needs no verification.")
        or unless(test.author != actor.user, "You logged this test, so a colleague must verify it.")
    )


@service(REPORTER, _verifiable, repeated=lambda test, data: test if hasattr(test, "verification") else None)
def test_verify(actor: Actor, test: Test, data: Nothing) -> Test:
    """A second person confirms that the record is that of the test as it was run."""
    Verification.objects.create(application=test.application, test=test, **actor.authorship())
    audit.record(actor, test, "test.verified", f"{test.campaign}, {test}")
    return test


class NewAttachment(Model):
    title: Annotated[Line, titled("What it is")]
    file: Annotated[Upload, titled("File")]


def _attached(test: Test, data: NewAttachment) -> Document | None:
    return next((each for each in test.attachments.all() if documents.is_same_file(each, data.file)), None)


@service(TESTER, lambda actor, test: under_way(actor, test.application), repeated=_attached)
def test_attach(actor: Actor, test: Test, data: NewAttachment) -> Document:
    document = documents.keep_upload(test.application, data.title, data.file, test=test)
    audit.record(actor, test, "test.attached", f"{test}, {document}", after={"sha256": document.sha256})
    return document
