"""The presets that follow UN Regulation No. 154, from the draft to the verified documents."""

import pytest
from django.urls import reverse

from approvals.demo import cases
from approvals.demo.fuels import FEATURES, HYBRID, MEASURED, Fuelled, preset
from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, high
from approvals.documents.verifying import verify
from approvals.models import Application
from approvals.regulations import REGULATIONS
from approvals.regulations.wltp.rules import PRESETS
from approvals.services.dossiers import dossier_of
from approvals.services.testing import tests
from tests.app.conftest import pdf_of, refused, trusted
from tests.app.test_fuels import printed

OMIT = {"engine": {"omit_step_2b_on_close_trace": True}}


def submitted(world, key, sheet, declared):
    return Fuelled.of(world, "R", "Letter", sheet, declared, preset(world, key)).items().submit()


def steps_of(script, key="H"):
    return dossier_of(script.application).results[key].steps


def test_each_name_says_whose_corrections_it_has():
    found = {
        (each.name.startswith("UN R154"), "GTR 15" in each.name, x.numbering.level, x.rcb_rule, x.correct_to_target)
        for each in PRESETS.values()
        for x in [each.settings]
    }
    assert found == {
        *((False, True, level, "threshold", False) for level in ("1A", "1B", "02")),
        *((True, False, level, "no_threshold", level == "1A") for level in ("1A", "1B", "02")),
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("level", "sheet", "declared", "step_2b"),
    [
        ("1a", {}, {"co2_g_km": 143}, True),
        ("1a", OMIT, {"co2_g_km": 143}, False),
        ("1b", {"ambient": None, "engine": {"fuel": "petrol_e0"}}, {"fe_km_l": 16.3}, False),
        ("2", {}, {"co2_g_km": 143, "fe_km_l": 16.3}, False),
    ],
)
def test_each_level_is_granted(world, client, level, sheet, declared, step_2b):
    script = submitted(world, f"r154-level-{level}", sheet, declared).drive("H", 137)
    steps = steps_of(script)
    assert ("test1.combined.step2b" in steps) == step_2b
    before = steps[f"test1.combined.{'step2b' if step_2b else 'co2_g_km'}"]
    assert steps["test1.rcb_criterion"].value < 0.005
    assert steps["test1.combined.step3"].value > before.value
    client.force_login(script.tester)
    page = client.get(reverse("campaign", args=[script.campaign("H").pk])).text
    assert ("Step 2b is omitted" in page) == (sheet is OMIT)
    script.report().grant()
    assert "the general equation" in printed(client, script)


@pytest.mark.slow
def test_level_1a_asks_for_the_trace_and_the_verifier_for_its_step(world):
    script = Script.draft(world, PETROL, {"H": high()}, rule_set=preset(world, "r154-level-1a")).items().submit()
    problems = refused(tests.campaign_log_test, script.tester, script.campaign("H"), script.entry("H", 0.98))
    assert (list(problems), "needs the trace" in str(problems)) == (["files.trace"], True)
    report = verify(pdf_of(script.run("H", 0.98).report().application.reports.get().document), trusted())
    without = {name: x for name, x in report.computed["H"].input.items() if name != "correct_to_target"}
    computed = {**report.computed, "H": report.computed["H"]._replace(input=without)}
    (found,) = REGULATIONS["wltp"].contradictions(computed, report.proof.rule_set.settings, whole=False)
    assert (report.faults, "Correct CO₂ to the target speed" in found) == ([], True)


@pytest.mark.slow
def test_level_1a_corrects_the_tests_for_ki_and_at_14_degrees_too(world, client):
    script = submitted(world, "r154-level-1a", {**MEASURED, "features": FEATURES}, {"co2_g_km": 145})
    for co2, state in ((136, "none"), (137, "none"), (150, "ends")):
        script.drive("H:ki", co2, regeneration=state)
    script.drive("H", 137).drive("H:atct", 139)
    assert all("test1.combined.step2b" in steps_of(script, key) for key in ("H", "H:ki", "H:atct"))
    warm, cold = (steps_of(script, key)["test1.combined.step3"].value for key in ("H", "H:atct"))
    assert steps_of(script)["atct_factor"].value == round(cold / warm, 4)
    script.report().grant()
    assert "145.00" in printed(client, script)


def test_a_hybrid_has_no_step_2b(world):
    script = submitted(world, "r154-level-1a", HYBRID, {"co2_g_km": 116}).drive("H", 110)
    assert (script.campaign("H").state, "test1.combined.step2b" in steps_of(script)) == ("complete", False)


def test_the_demo_has_a_case_under_level_1a(world):
    cases.two_modes_from_raw_readings(world)
    application = Application.objects.get()
    assert (application.rule_set.name, application.campaigns.get().state) == (PRESETS["r154-level-1a"].name, "complete")
