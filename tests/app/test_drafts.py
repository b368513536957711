"""Rule sets, drafts and what locks when."""

import csv

import pytest

from approvals.demo.script import Script
from approvals.demo.vehicles import DIESEL, PETROL, high, low
from approvals.fields import merged
from approvals.regulations.wltp.sheets import Classification
from approvals.services.applying import applications, drafts, requests
from approvals.services.organisations import rules
from calc.schema import problems_of
from tests.app.conftest import blocked, refused


@pytest.mark.parametrize("dco2", [[0.989, 0.995, 1], [0.99, 0.994, 1], [0.99, 0.995, 0.999], [0.99, 0.995, 1.021]])
def test_dco2_stays_within_its_paragraph(world, dco2):
    rule_set = world.organisations["authority"].rule_sets.get(regulation="wltp")
    (field,) = refused(
        rules.rule_set_update, world.users["authority"], rule_set, {"settings": {**rule_set.settings, "dco2": dco2}}
    )
    assert field.startswith("settings.dco2.")


def test_a_used_rule_set_changes_by_a_new_version(world, car):
    waiting, used = Script.draft(world, PETROL, {"H": high()}), car.application.rule_set
    newer = rules.rule_set_update(car.officer, used, {"settings": {**used.settings, "dco2": [1.02] * 3}})
    assert (newer.version, car.application.rule_set.settings["dco2"]) == (2, [0.99, 0.995, 1.0])
    assert car.run("H", 1.0).campaign("H").state == "another_test"
    assert "retired" in blocked(waiting.submit)


def test_a_half_filled_draft_is_saved_but_not_submitted(world):
    script = Script.draft(world, {"general": {"make": "Škoda"}}, {"H": {}})
    assert script.application.title == "Škoda"
    assert "still to fill in: General / Type" in blocked(script.submit)
    bad = {"data": {"engine": {"capacity_cm3": -1}}}
    assert list(refused(drafts.sheet_update, script.maker, script.application.family, bad)) == [
        "data.engine.capacity_cm3"
    ]


@pytest.mark.parametrize(
    ("patch", "reason"),
    [
        ({"regeneration": {"ki": {"thc_mg_km": None}}}, "give Ki for THC"),
        ({"durability": {"factors": {"pn_per_km": None}}}, "an offset for PN"),
    ],
)
def test_every_factor_that_the_limits_need_is_asked_for(world, patch, reason):
    assert reason in blocked(Script.draft(world, merged(DIESEL, patch), {"H": high()}).submit)


def test_a_diesel_has_no_assigned_factors_over_four_phases(world):
    sheet = {**DIESEL, "durability": {"source": "assigned"}}
    assert "no assigned factors" in blocked(Script.draft(world, sheet, {"H": high()}).items().submit)


def test_h_must_need_more_energy_than_l(world):
    assert "higher cycle energy" in blocked(Script.draft(world, PETROL, {"H": low(), "L": high()}).submit)


def test_real_family_identifiers_are_accepted(shared):
    with open(shared / "public-data/register/eea_2023_family_ids.csv", encoding="utf-8") as file:
        identifiers = [row["VFN"] for row in csv.DictReader(file)]
    assert identifiers
    assert [each for each in identifiers if problems_of(Classification, {"identifier": each, "category": "M1"})] == []


def send_back(script):
    applications.application_return(script.officer, script.application, {"to": "manufacturer", "questions": "Why?"})


def test_declared_values_lock_on_submission_and_road_load_with_the_first_test(car):
    vehicle, new_load = car.campaign("H").vehicle, merged(high(), {"road_load": {"f0": 130.0}})
    assert "ask for a change" in blocked(drafts.sheet_update, car.maker, vehicle, {"data": new_load})
    send_back(car)
    assert list(refused(drafts.sheet_update, car.maker, vehicle, {"data": high(150)})) == ["data.declared.co2_g_km"]
    drafts.sheet_update(car.maker, vehicle, {"data": new_load})
    assert "must answer" in blocked(car.log, "H", 0.98)
    assert "No questions" in blocked(applications.application_answer, car.tester, car.application, {"answer": "Me."})
    applications.application_answer(car.maker, car.application, {"answer": "Mended."})
    send_back(car.run("H", 0.98))
    assert list(refused(drafts.sheet_update, car.maker, vehicle, {"data": high()})) == ["data.road_load.f0"]
    family, other_factor = car.application.family, merged(PETROL, {"ambient": {"atct_factor": 1}})
    assert list(refused(drafts.sheet_update, car.maker, family, {"data": other_factor})) == ["data.ambient.atct_factor"]
    drafts.sheet_update(car.maker, family, {"data": merged(PETROL, {"body": {"seats": 4}})})
    assert car.application.family.data["body"]["seats"] == 4


def test_locked_data_change_by_request_and_the_results_follow(car):
    car.run("H", 0.985)
    change = {"data": merged(PETROL, {"ambient": {"atct_factor": 1.04}}), "reason": "A new ATCT."}
    request = requests.sheet_ask_change(car.maker, car.application.family, change)
    assert (car.campaign("H").state, car.application.family.data["ambient"]["atct_factor"]) == ("complete", 1.0182)
    assert car.accept(request).campaign("H").state == "another_test"
    lower = {"data": high(140), "reason": "Better."}
    assert list(refused(requests.sheet_ask_change, car.maker, car.campaign("H").vehicle, lower)) == ["data.declared"]


def test_a_declared_value_can_be_mended_by_request_before_any_test(car):
    request = requests.sheet_ask_change(
        car.maker, car.campaign("H").vehicle, {"data": high(124.5), "reason": "A slip."}
    )
    assert requests.declared_now(car.campaign("H")) == {"co2_g_km": 142.5}
    result = car.accept(request).run("H", 0.98).campaign("H").calculation.result
    assert result["co2_g_km"]["combined"] == 124.5


def test_a_change_that_a_counting_test_would_not_fit_is_refused(car):
    change = {"data": merged(PETROL, {"transmission": {"both_modes": True}}), "reason": "No predominant mode."}
    assert (
        "voided first"
        in refused(requests.sheet_ask_change, car.maker, car.run("H", 0.98).application.family, change)[""]
    )


@pytest.mark.parametrize(
    ("patch", "field"),
    [
        ({"regeneration": {"ki": {"co2_g_km": {"factor": 1.0}}}}, "regeneration.ki.co2_g_km.factor"),
        ({"durability": {"factors": {"nox_mg_km": {"factor": 1.0}}}}, "durability.factors.nox_mg_km.factor"),
    ],
)
def test_ki_and_deterioration_lock_with_the_first_test(world, patch, field):
    script = Script.draft(world, DIESEL, {"H": high()}).submit().run("H", 0.98)
    send_back(script)
    change = {"data": merged(DIESEL, patch)}
    assert list(refused(drafts.sheet_update, script.maker, script.application.family, change)) == [f"data.{field}"]


def test_a_rule_set_is_compared_with_its_version_before_or_with_a_preset(car, client):
    first = car.application.rule_set
    second = rules.rule_set_update(car.officer, first, {"settings": {**first.settings, "dco2": [1.02, 1.02, 1.02]}})
    copy = rules.rule_set_copy(car.officer, second, {"name": "Another region"})
    compared, found = rules.differences(car.maker, second, None)
    assert (compared, [(each.before, each.after) for each in found][:1]) == (str(first.pk), [("0.99", "1.02")])
    assert rules.differences(car.officer, copy, str(second.pk))[1] == []
    client.force_login(car.maker)
    assert (
        client.get(f"/rule-sets/{copy.pk}/?from=wltp-four-phases").text.partition('id="differences"')[2].count('"row"')
        == 3
    )
    assert client.get(f"/rule-sets/{copy.pk}/?from=gtr2-principal").status_code == 404
