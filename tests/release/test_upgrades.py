"""Upgrade steps. The tests turn stored rows into those of an imagined earlier release, and read them again."""

from dataclasses import replace
from typing import get_args

import pytest
from django.db import transaction
from django.urls import reverse

from approvals import models
from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, high, motorcycle, roadster
from approvals.fields import merged
from approvals.models import triggers
from approvals.regulations import REGULATIONS, upgrades
from approvals.regulations.upgrades import Step
from approvals.services.applying import drafts, requests
from approvals.services.issuing import communications
from approvals.services.operating import integrity
from approvals.services.organisations import accounts
from approvals.services.testing import reports, tests
from calc.schema import Refused, parse
from tests.release import reopening
from tests.release.contracts import KEPT
from tests.system.processes import Installation


def rewrite(model, column, change):
    triggers.remove()
    with transaction.atomic():
        for pk, value in list(model.objects.values_list("pk", column)):
            model.objects.filter(pk=pk).update(**{column: change(value)})
    triggers.install()


def renamed(data, old, new):
    return {new if name == old else name: value for name, value in data.items()}


def old_family(data):
    """Its engine had another name, and no working cycle."""
    return renamed(merged(data, {"engine": {"working_cycle": None}}), "engine", "motor")


def new_family(data):
    data = renamed(data, "motor", "engine")
    data["engine"]["working_cycle"] = "four_stroke"
    return data


STEPS = (
    Step("family", "gtr2", 2, new_family),
    Step("readings", "gtr2", 3, lambda data: renamed(data, "sections", "parts"), only="type1"),
)


def stored():
    return [list(each.objects.values()) for each in (models.Family, models.Vehicle, models.Test, models.RuleSet)]


@pytest.fixture
def reported(world):
    script = Script.draft(world, motorcycle("RS", "Poyraz"), {"T": roadster()}).items().submit()
    return script.run("T", 1.0).report()


def make_old(script):
    rewrite(models.Family, "data", old_family)
    rewrite(models.Test, "readings", lambda data: renamed(data, "parts", "sections"))
    basis = reports.basis(script.application)
    rewrite(models.Report, "basis", lambda _: basis)


def api(client, script, path):
    token = accounts.token_create(script.officer, script.officer, {"name": path[:20]}).secret
    return client.get(f"/api/v1/{path}/", headers={"Authorization": f"Token {token}"})


def test_the_steps_are_numbered_in_order():
    assert [step.version for step in upgrades.STEPS] == list(range(2, upgrades.newest() + 1))
    assert {step.regulation for step in upgrades.STEPS} <= set(REGULATIONS)


def test_a_step_is_for_one_kind_and_regulation_and_for_earlier_versions(monkeypatch):
    def count(data):
        data["steps"] += 1
        return data

    monkeypatch.setattr(upgrades, "STEPS", (Step("evidence", "r83", 2, count), Step("evidence", "r83", 3, count, "a")))
    data = {"steps": 0}
    asked = [(1, "evidence", "r83", "a"), (1, "evidence", "r83", "b"), (2, "evidence", "r83", "a")]
    asked += [(3, "evidence", "r83", "a"), (1, "family", "r83", "a"), (1, "evidence", "wltp", "a")]
    assert [upgrades.upgraded(data, *each)["steps"] for each in asked] == [2, 1, 1, 0, 0, 0]
    assert data == {"steps": 0}


def steps_after_ours(monkeypatch, steps):
    """The rows that the test has made are of the newest version, so its steps come after the project's own."""
    later = [replace(x, version=upgrades.newest() + n) for n, x in enumerate(steps, 1)]
    monkeypatch.setattr(upgrades, "STEPS", (*upgrades.STEPS, *later))


@pytest.mark.slow
def test_a_renamed_and_an_added_field_leave_pages_report_and_grant_whole(reported, client, monkeypatch):
    sheet, test = reported.application.family.data, models.Test.objects.get()
    readings = test.readings
    make_old(reported)
    with pytest.raises(Refused):
        parse(reported.application.law.sheet_model, reported.application.family.data)
    before = stored()

    steps_after_ours(monkeypatch, STEPS)
    assert list(reopening.closed_pages()) == []
    assert api(client, reported, f"families/{reported.application.family.pk}").json()["data"] == sheet
    assert api(client, reported, f"tests/{test.pk}").json()["readings"] == readings
    assert models.Test.objects.defer("readings", "schema_version").get().readings == readings
    assert reports.current_report(reported.application)
    granted = reported.grant()
    assert (reported.application.status, list(integrity.faults({}))) == ("granted", [])
    assert stored() == before

    mended = {"error": "A word was missing.", "data": {"general": {**sheet["general"], "marking_location": "Frame"}}}
    communications.communication_correct(reported.officer, granted, mended)
    heavier = merged(roadster(), {"vehicle": {"unladen_mass_kg": 207}})
    extension = reported.extension("Heavier.", {"T": heavier}).submit().application
    assert (extension.family.data["engine"], extension.family.schema_version) == (sheet["engine"], upgrades.newest())
    assert list(reopening.closed_pages()) == []


def test_a_row_that_is_saved_again_gets_the_newest_version_and_no_step_twice(world, monkeypatch):
    script = Script.draft(world, motorcycle("RS", "Poyraz"), {"T": roadster()})
    sheet, version = script.application.family.data, upgrades.newest()
    rewrite(models.Family, "data", old_family)
    steps_after_ours(monkeypatch, STEPS)

    family = script.application.family
    family.refresh_from_db()
    family.save(update_fields=["created_at"])
    assert models.Family.objects.values_list("data", "schema_version").get() == (old_family(sheet), version)
    for options in ({"update_fields": ["data"]}, {}):
        models.Family.objects.update(data=old_family(sheet), schema_version=version)
        models.Family.objects.get().save(**options)
        assert models.Family.objects.values_list("data", "schema_version").get() == (sheet, version + 2)
    two_stroke = merged(sheet, {"engine": {"working_cycle": "two_stroke"}})
    drafts.sheet_update(script.maker, script.application.family, {"data": two_stroke})
    assert script.application.family.data == two_stroke


@pytest.mark.slow
def test_requests_that_were_waiting_are_accepted_after_a_step(reported, monkeypatch):
    family, test = reported.application.family, models.Test.objects.get()
    sheet = merged(family.data, {"engine": {"code": "D650"}})
    change = requests.sheet_ask_change(reported.maker, family, {"data": sheet, "reason": "A slip."})
    entry = {**tests.as_entered(test), "remarks": "Dry.", "reason": "A slip."}
    correction, readings = requests.test_correct(reported.tester, test, entry), test.readings
    make_old(reported)

    def old(data):
        if "readings" in data:
            return {**data, "readings": renamed(data["readings"], "parts", "sections")}
        return old_family(data)

    for column in ("before", "after"):
        rewrite(models.Request, column, old)
    steps_after_ours(monkeypatch, STEPS)
    reported.accept(change).accept(correction)
    assert reported.application.family.data == sheet
    corrected = models.Test.objects.filter(supersedes=test).values_list("readings", "schema_version")
    assert corrected.get() == (readings, upgrades.newest())


def test_a_row_of_a_newer_release_is_refused_and_never_overwritten(world, client):
    script = Script.draft(world, PETROL, {"H": high()}).submit()
    models.Family.objects.update(schema_version=upgrades.newest() + 1)
    before, family = stored(), script.application.family
    client.force_login(script.officer)
    for answer in (client.get(reverse("application", args=[script.pk])), api(client, script, f"families/{family.pk}")):
        assert (answer.status_code, "must install the newer release" in answer.text) == (409, True)
    family.data = {}
    with pytest.raises(upgrades.TooNew):
        family.save()
    assert stored() == before


def read_every_kind_through_steps():
    """Runs in a restored installation. All data are put into a box, which only a step opens."""

    def boxed(data):
        return {"box": data}

    def within(key):
        return lambda data: {**data, key: boxed(data[key])} if key in data else data

    used = set()
    for model, column, change in (
        *((each, "data", boxed) for each in (models.Family, models.Vehicle, models.Evidence, models.Worksheet)),
        (models.RuleSet, "settings", boxed),
        (models.Declaration, "values", boxed),
        (models.Test, "readings", boxed),
        (models.Test, "details", within("conditions")),
        (models.ConformityCheck, "chosen", boxed),
        (models.ConformityCheck, "approved", boxed),
        (models.CheckEntry, "data", lambda data: boxed(within("readings")(data))),
    ):
        rewrite(model, column, change)
    pairs = [(kind, key) for kind in get_args(upgrades.Kind) for key in REGULATIONS]
    opening = [
        Step(kind, key, version, lambda data, kind=kind: used.add(kind) or data["box"])
        for version, (kind, key) in enumerate(pairs, 2)
    ]
    upgrades.STEPS = (*opening, *(replace(x, version=x.version + len(opening)) for x in upgrades.STEPS))
    assert list(reopening.closed_pages()) == []
    assert used == set(get_args(upgrades.Kind))
    assert list(integrity.faults({})) == []


@pytest.mark.slow
def test_the_pages_of_every_regulation_read_each_kind_of_data_through_its_steps(tmp_path):
    installation = Installation(tmp_path, PYTHONPATH=str(KEPT.parents[2]))
    code = f"from {__name__} import read_every_kind_through_steps as read; read()"
    for command in (["restore", KEPT / "0.1.0-every-kind.zip"], ["manage", "shell", "-c", code]):
        done = installation.run(*command)
        assert done.returncode == 0, done.stdout + done.stderr
