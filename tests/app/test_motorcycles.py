"""GTR 2 beyond the principal limits: alternatives, worksheets, gears, Type II, records and the information document."""

import pytest
from django.urls import reverse

from approvals import typed
from approvals.demo import cases_motorcycles
from approvals.demo.motorcycles import IDLING, TYPE2_LIMITS, Motorcycle, coast_down, dynamometer, tourer, with_gears
from approvals.demo.vehicles import granted_earlier, motorcycle, roadster
from approvals.documents.verifying import mismatches, verify
from approvals.fields import describe, merged
from approvals.models import Application
from approvals.regulations import REGULATIONS, amendments
from approvals.regulations.gtr2.type2 import KEY
from approvals.services.applying import applications, drafts, evidence, worksheets
from approvals.services.dossiers import dossier_of, trial_of
from approvals.services.granted import earlier
from approvals.services.issuing import decisions, information
from approvals.services.organisations import rules
from calc.gtr2.dynamometer import SettingInput
from tests.app.conftest import api_of, blocked, pdf_of, refused, text_of, trusted

LAW = REGULATIONS["gtr2"]
SHEET = tourer("TA", "Lodos")


def draft(world, preset="gtr2-alternative-b", sheet=SHEET, vehicle=None, limits=TYPE2_LIMITS):
    script = Motorcycle.draft(world, sheet, {"T": vehicle or with_gears()})
    script.under(preset, limits)
    return script


def obstacles(script):
    return " ".join(decisions.obstacles(script.application))


def proposal(script):
    return amendments.propose(LAW, dossier_of(script.application))


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_the_demo_motorcycle_is_granted_and_amended(world):
    cases_motorcycles.under_an_alternative(world)
    script = Motorcycle(world, Application.objects.get())
    certificate, report = (each.get().document for each in (script.approval.communications, script.application.reports))
    verified = [verify(pdf_of(each), trusted()) for each in (certificate, report)]
    assert ([each.faults for each in verified], mismatches(*verified)) == ([[], []], [])
    # 15 × 0.12 / (0.12 + 13.9) = 0.1284
    assert verified[0].values["CO at idle"] == "0.128 % vol"
    printed, reported = text_of(certificate), text_of(report)
    assert all(x in printed for x in ("Alternative A", "CO at idle (% vol) 0.128 ≤ 0.5", "Limit value 1970"))
    assert all(x in reported for x in ("Shift speeds", "N is neutral", "Appendix 10", "Appendix 11", "Demo rider"))
    assert "ambient_c" not in verified[0].computed[KEY].input.keys() | verified[0].computed[KEY].input["results"].keys()
    settings = script.application.rule_set.settings
    for name, other in (("type2_limits", {"idle_co_pct": 0.1}), ("alternative", {"tightening_mg_km": 100})):
        assert len(LAW.contradictions(verified[0].computed, merged(settings, {name: other}), True)) == 1

    revised = script.extension("A new plate.", {}, {"information": {"vehicle": {"item_0_5_1": "Steering head"}}})
    assert proposal(revised).kind == "revision"
    revised.submit().revise()
    extended = script.extension("Other idling controls.", {}, {"type2": {"highest_idle_rpm": 1500}})
    assert proposal(extended).tests == [KEY]
    extended.submit().idle()
    assert verify(pdf_of(extended.report().grant().document), trusted()).faults == []


def test_the_demo_weighs_particulates(world):
    cases_motorcycles.with_particulate_mass(world)
    result = dossier_of(Application.objects.get()).results["T"].result
    assert (result["outcome"], 0 < result["emissions"]["pm_mg_km"] < 4.5) == ("complete", True)


def test_alternative_a_changes_the_parts_the_columns_and_the_limit(world):
    sheet = {**motorcycle("SM", "Meltem", 155, 11), "evaporative": {"norm_6g": True}}
    script = draft(world, "gtr2-alternative-a", sheet, merged(roadster(), {"vehicle": {"max_speed_kmh": 105}})).submit()
    sampling = trial_of(script.campaign("T")).sampling()
    assert list(sampling.titles.values()) == ["Part 1 reduced, cold", "Part 1 reduced, warm"]
    assert sorted(sampling.needed) == ["co2_g_km", "co_mg_km", "nox_mg_km", "thc_mg_km"]
    assert sampling.limits["thc_nox_mg_km"] == 590


@pytest.mark.parametrize(
    ("sheet", "vehicle", "limits", "words"),
    [
        ({"engine": {"fuel": "diesel_b7"}}, {}, TYPE2_LIMITS, "positive ignition only"),
        ({"evaporative": {"norm_6g": True}}, {}, TYPE2_LIMITS, "no such option"),
        ({}, {}, None, "the rule set has no limits"),
        ({"type2": {"measures_lambda": None}}, {}, TYPE2_LIMITS, "say whether"),
        ({}, {"vehicle": {"gearbox": "variable"}}, TYPE2_LIMITS, "only a manual gearbox"),
    ],
)
def test_what_stops_a_submission(world, sheet, vehicle, limits, words):
    script = draft(world, sheet=merged(SHEET, sheet), vehicle=merged(with_gears(), vehicle), limits=limits)
    assert words in blocked(applications.application_submit, script.maker, script.application)


def test_type_2_replaces_the_item_and_can_reject(world):
    script = draft(world).submit()
    assert evidence.missing(script.application) == []
    assert "readings.high_idle" in refused(script.idle, merged(IDLING, {"high_idle": None}))
    script.idle(merged(IDLING, {"ambient_c": 31}))
    assert script.campaign(KEY).state == "another_test"
    script.idle(merged(IDLING, {"high_idle": {"lambda_value": 1.031}}))
    assert "Type II: rejected" in obstacles(script)


def test_a_diesel_is_tested_in_free_acceleration(world):
    sheet = merged(SHEET, {"engine": {"fuel": "diesel_b5"}, "type2": {"measures_lambda": None}})
    script = Motorcycle.draft(world, sheet, {"T": roadster()})
    rule_set = script.application.rule_set
    rules.rule_set_update(script.officer, rule_set, {"settings": {**rule_set.settings, "type2_limits": TYPE2_LIMITS}})
    smoke = {"purged": True, "opacity_per_m": [2, 1.1, 1.2, 1.3], "shortest_pause_s": 6, "longest_pause_s": 9}
    script.submit().idle({"ambient_c": 22, "warm_up": "type_1", "free_acceleration": smoke})
    assert trial_of(script.campaign(KEY)).final_values() == {"Opacity": "1.200 m⁻¹"}


@pytest.mark.parametrize(
    ("records", "lines"),
    [({"driver_mass_kg": 80.1}, "not_met"), ({"driver": "A"}, "not_recorded"), (None, "not_recorded")],
)
def test_the_mass_of_the_driver_is_judged(bike, records, lines):
    checks = trial_of(bike.campaign("T")).condition_checks({"records": records})
    assert [each.state for each in checks if "driver" in each.label] == [lines]


def test_the_setting_follows_the_running_resistance(world, client):
    script = draft(world).submit().set_up()
    assert "Setting" not in obstacles(script)
    script.worksheet("dynamometer", "T", dynamometer(1.025))
    assert ("error at 120 km/h" in obstacles(script), "error at 20 km/h" in obstacles(script)) == (True, False)
    short = {**dynamometer(), "runs": dynamometer()["runs"][1:]}
    assert "3 to 30" in refused(script.worksheet, "dynamometer", "T", short)["data.runs"]
    client.force_login(script.tester)
    address = reverse("worksheet-create", args=[script.pk, "resistance-table"])
    assert "22.9" in client.post(f"{address}?role=T", follow=True).text  # 0.088 × 260 kg
    runs = describe(SettingInput).only(lambda path: path == ("runs",)).children[0]
    address = reverse("worksheet-create", args=[script.pk, "dynamometer"])
    page = client.post(f"{address}?role=T", {"data.runs": typed.pasted(runs, dynamometer()["runs"])}, follow=True)
    assert "Widest step between the speeds" in page.text
    script.worksheet("coast-down", "T", merged(coast_down(), {"road": {"gusts_m_s": 6}}))
    assert "Highest gust" in obstacles(script)


def test_a_candidate_that_does_not_belong_stops_nothing(bike):
    worked = worksheets.worked(bike.worksheet("membership", None, {"candidate": {"capacity_cm3": 663}}))
    findings = {each["name"]: each["state"] for each in worked.outcome.result["findings"]}
    assert (findings["capacity_cm3"], worked.objections) == ("not_met", [])


def test_the_schedule_has_a_gear_for_each_second(world):
    script = draft(world)
    vehicle = script.application.vehicles.get()
    lines = api_of(script.maker).get(f"/api/v1/vehicles/{vehicle.pk}/schedule/").content.decode().splitlines()
    assert (len(lines), "Gear" in lines[0]) == (1802, True)


def test_an_earlier_approval_under_an_alternative_keeps_its_statement_on_type_2(world):
    rule_set = draft(world, "gtr2-alternative-c").application.rule_set
    parties = {"manufacturer": "bikemaker", "technical_service": "laboratory"}
    data = granted_earlier("GTR2-2024-0007", SHEET, {"T": roadster()})
    data |= {name: world.organisations[party].pk for name, party in parties.items()}
    script = Motorcycle(world, earlier.rule_set_enter_approval(world.users["authority"], rule_set, data).package())
    dossier = dossier_of(script.application)
    assert (dossier.results["T"].result["limits"]["co_mg_km"], list(LAW.trials(dossier))) == (2620, ["T"])
    amendment = script.extension("Oil.", {}, {"description": {"lubricant": "10W-40"}})
    assert proposal(amendment).kind == "revision"
    family = amendment.application.family
    drafts.sheet_update(script.maker, family, {"data": merged(family.data, {"type2": {"idle_speed_rpm": 1250}})})
    assert proposal(amendment).tests == [KEY]
    package = information.working_copy(amendment.application, dossier_of(amendment.application))
    assert "As on the earlier certificate" not in package.model_dump_json()


def test_each_tab_saves_its_own_items_and_shows_those_that_apply(world, client):
    script = draft(world)
    client.force_login(script.maker)
    address = reverse("family-edit", args=[script.application.family.pk])
    first, metering = (client.get(address + x).text for x in ("", "?section=information.fuel_metering"))
    assert ("data.engine.code" in first, "item_3" in first, "normal_oil_c" in first) == (True, False, False)
    assert [f"item_3_2_5_{x}" in metering for x in ("1", "1_1", "3_1", "7")] == [True, False, True, False]
    client.post(f"{address}?section=information.cooling", {"data.information.cooling.item_3_2_10_1": "Drawing 7"})
    cooling = dict.fromkeys(SHEET["information"]["cooling"]) | {"item_3_2_10_1": "Drawing 7"}
    expected = merged(SHEET, {"information": {"cooling": cooling}})
    assert script.application.family.data == expected
    client.post(address, {"data.general.make": "Other"})
    assert script.application.family.data == {"general": {"make": "Other"}, "information": expected["information"]}
