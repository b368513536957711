"""R83 and R101, from the application to the signed communication."""

import pytest
from django.urls import reverse
from django.utils import timezone

from approvals import typed
from approvals.demo import cases_r83
from approvals.demo.nedc_script import NedcScript
from approvals.demo.nedc_vehicles import (
    CHARGEABLE,
    DIESEL,
    PETROL,
    SAME_EVAPORATION,
    SAME_OBD,
    car,
    chargeable,
    cycle,
)
from approvals.documents.verifying import mismatches, verify
from approvals.fields import merged
from approvals.layout import sheet_blocks
from approvals.models import Approval
from approvals.regulations import REGULATIONS
from approvals.regulations.dossier import Dossier
from approvals.regulations.r83 import entry
from approvals.regulations.worksheets import asked_for
from approvals.services.applying import applications, evidence, requests, worksheets
from approvals.services.dossiers import dossier_of, trial_of
from approvals.services.granted import earlier, endings
from approvals.services.issuing import communications, decisions
from approvals.services.testing import conditions, tests
from tests.app.conftest import blocked, pdf_of, text_of, trusted
from tests.app.test_life import WHY


def verified(communication):
    """The communication's text, once it and its reports hold and agree."""
    found = verify(pdf_of(communication.document), trusted())
    assert found.faults == []
    for report in communication.application.reports.all():
        behind = verify(pdf_of(report.document), trusted())
        assert behind.faults == []
        assert mismatches(found, behind) == []
    return text_of(communication.document)


@pytest.mark.real_pdfs("test_report")
@pytest.mark.slow
def test_a_petrol_car_is_granted_and_extended(world):
    cases_r83.r83_petrol(world)
    first, second = Approval.objects.get().communications.all()
    assert (first.number, second.number) == ("E98*83R07/00*0001*00", "E98*83R07/00*0001*01")
    # CO: (412 × 4.06 + 96 × 6.95) / 11.01 = 212.527, × 1.5. NOx: (33 × 4.06 + 11 × 6.95) / 11.01 = 19.113, × 1.6.
    for text in map(verified, (first, second)):
        assert "83 R – 070001 – ZD" in text
        assert "Final mean value with Ki and DF 318.8 39.4 33.1 30.6" in text
        assert "From the variation of the crankshaft's speed" in text
    assert not second.application.campaigns.exists()
    assert {each.name.partition(".")[0] for each in R83.changes(dossier_of(second.application))} == {"vehicle"}


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_a_diesel_takes_ki_and_measured_factors(world):
    cases_r83.r83_diesel(world)
    text = verified(Approval.objects.get().communications.get())
    # CO: Ki = (212 × 48 + 278 × 2) / 50 / 212 = 1.0125, and DF = 250 / 211.6 = 1.181.
    assert "Ki 1.0125" in text
    assert "Final mean value with Ki and DF 254.1" in text
    assert "Bench ageing" in text


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_a_chargeable_hybrid_takes_its_tests_from_r83(world):
    cases_r83.r101_chargeable(world)
    communication = Approval.objects.get().communications.get()
    assert not communication.application.tests.exists()
    text = verified(communication)
    assert "101 R – 010001" in text
    # A: 61.5 × 11.01 / 44.03 = 15.4. Weighted: (44 × 15.4 + 25 × 118.8) / 69 = 52.9, so the declared 53 stand.
    for line in ("(condition A) 15 g/km", "(condition B) 119 g/km", "(weighted) 53 g/km", "7.3.10. OVC range 44 km"):
        assert line in text


R83, TYPE1 = REGULATIONS["r83"], "T:type1:petrol_e10"
COMPARED = {"extension": {"type4": SAME_EVAPORATION, "obd": SAME_OBD}}


def dossier(sheet, **propulsion):
    return Dossier(merged(sheet, {"propulsion": propulsion}), {"T": car()}, R83.presets["r83-07"].settings.as_json())


@pytest.mark.parametrize(
    ("found", "keys"),
    [
        (dossier(DIESEL), "type5:diesel_b7 type1:diesel_b7 obd reagent"),
        (dossier(PETROL, small_volume=True, annual_production=900), "type2:petrol_e10"),
        (
            dossier(PETROL, gas="ng"),
            "type1:petrol_e10 type1:ng:g20 type1:ng:g25 type2:petrol_e10 type2:ng type3:petrol_e10 "
            "type4:petrol_e10 type6:petrol_e10 obd",
        ),
        (Dossier({"propulsion": "junk"}, {}, {}), ""),
    ],
)
def test_table_a_gives_the_campaigns(found, keys):
    assert list(R83.trials(found)) == [f"T:{key}" for key in keys.split()]


def test_items_follow_the_vehicle():
    assert {"cold_nox", "cold_egr", "smoke"} == set(R83.items_for(dossier(DIESEL))) - set(
        R83.items_for(dossier(PETROL))
    )
    assert "cold_egr" not in R83.items_for(dossier(DIESEL, egr=False))
    assert R83.applies(DIESEL, ("fuel_feed", "item_3_2_4_2_6_1"))
    assert not R83.applies(PETROL, ("fuel_feed", "item_3_2_4_2_6_1"))
    assert "due on submission" in R83.gaps(dossier(merged(PETROL, {"certificate": None})))[0]
    assert "Ki is needed" in R83.gaps(dossier(DIESEL))[0]


def test_cycles_that_were_not_driven_are_left_out():
    form = entry.ovc_form({"option": "repeated", "most_cycles": 4}, ["co2_g_km"], "masses", False)
    read = typed.read(form, {f"condition_a.{n}.reess_charge_ah": "-5" for n in (0, 1)})
    assert read == {"condition_a": [{"reess_charge_ah": -5}] * 2}


@pytest.mark.parametrize(("seconds", "stops"), [(400, False), (401, True)])
def test_a_diesel_controls_nox_within_400_s(world, seconds, stops):
    script = NedcScript.draft(world, DIESEL, {"T": car()}).items()
    data = {"basis": "declaration", "statement": "Measured.", "warm_up_s": seconds}
    evidence.evidence_record(script.maker, script.application, {"item": "cold_nox", "data": data})
    assert bool(R83.objections(dossier_of(script.application))) is stops


def copied(world, regulation, number, sheet, vehicles, values):
    law, declared = REGULATIONS[regulation], {"basis": "declaration", "statement": "Complies."}
    data = {
        "number": number,
        "granted_on": "2019-03-04",
        "report_number": "R-1",
        "report_date": "2019-02-01",
        "manufacturer": world.organisations["carmaker"].pk,
        "technical_service": world.organisations["laboratory"].pk,
        "family": sheet,
        "vehicles": vehicles,
        "values": {"T": values},
        "items": dict.fromkeys(law.items_for(Dossier(sheet, vehicles, {})), declared),
    }
    rule_set = world.organisations["authority"].rule_sets.get(regulation=regulation)
    return NedcScript(world, earlier.rule_set_enter_approval(world.users["authority"], rule_set, data).package())


def opened(script):
    return {each.kind for each in script.application.campaigns.all()}


def pages_open(client, script):
    client.force_login(script.tester)
    application = script.application
    urls = [reverse("application", args=[application.pk])]
    for campaign in application.campaigns.all():
        urls += [reverse(name, args=[campaign.pk]) for name in ("campaign", "campaign-log-test")]
    assert {client.get(url, follow=True).status_code for url in urls} <= {200, 409}


@pytest.mark.slow
def test_an_earlier_approval_is_extended_against_its_tested_vehicle(world, client):
    idle = {"co_pct": 0.1, "normal_co_pct": 0.1, "normal_speed_rpm": 750, "normal_oil_c": 90, "high_co_pct": 0.1}
    values = {
        "type1": [{"fuel": "petrol_e10", "co_mg_km": 320, "thc_mg_km": 40, "nmhc_mg_km": 33, "nox_mg_km": 31}],
        "type2": [{"fuel": "petrol_e10", **idle, "high_lambda": 1, "high_speed_rpm": 2500, "high_oil_c": 92}],
        "type4": 0.8,
        "type6": [{"fuel": "petrol_e10", "co_mg_km": 4000, "thc_mg_km": 800}],
    }
    first = copied(world, "r83", "83R-070412", PETROL, {"T": car(top_gear_kmh=40)}, values)
    pages_open(client, first)
    assert "40" in verified(first.extension("8 %", {"T": car(top_gear_kmh=43.2)}, COMPARED).submit().grant())
    # Only 5 % above the extension, but 13.25 % above the vehicle that was tested.
    far = first.extension("Too far", {"T": car(top_gear_kmh=45.3)})
    assert "cannot be extended" in blocked(applications.application_submit, far.maker, far.application)
    applications.application_withdraw(far.maker, far.application, {"reason": "Too far."})
    vehicle = merged(car(top_gear_kmh=45.2), {"setup": {"tank_l": 56}})
    near = first.extension("13 %, and a larger tank", {"T": vehicle}).submit()
    assert opened(near) == {"type1", "type4", "type6"}
    pages_open(client, near)


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_measured_factors_replace_assigned_ones(world, client):
    first = NedcScript.draft(world, PETROL, {"T": car()}).items().submit().run_all().report()
    first.grant()
    script = first.extension("Type V is complete.", {}, {"ageing": {"method": "bench"}}).submit()
    assert opened(script) == {"type1", "type5"}
    assert script.campaign(TYPE1).state == "held"
    script.run_all()
    assert "Bench ageing needs its worksheet" in " ".join(decisions.obstacles(script.application))
    road, bench = [{"from_c": 600, "to_c": 625, "time_s": 8000}], [{"from_c": 800, "to_c": 810, "time_s": 1200}]
    run = {"histogram": [{**bench[0], "time_s": 1_800_000}]}
    histograms = {"road_cycles": 2, "road_histogram": road, "road_distance_km": 165, "bench_histogram": bench}
    script.worksheet("bench-ageing", None, {**histograms, "run": run})
    # CO: 212.527 × 1.181.
    assert "Final mean value with Ki and DF 251.0" in verified(script.report().grant())
    assert not script.campaign(TYPE1).tests.exists()
    pages_open(client, script)
    pages_open(client, first)


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_r101_follows_the_tests_of_its_r83_application(world, client):
    r83 = NedcScript.draft(world, PETROL, {"T": car()}).submit()
    declared = {"first": {"co2_g_km": 123}}
    elsewhere = r83.under_r101(declared, laboratory="laboratory2")
    assert "none of your" in blocked(applications.application_submit, elsewhere.maker, elsewhere.application)
    script, key = r83.under_r101(declared).submit(), "T:co2:petrol_e10"
    # (164.2 × 4.06 + 108.6 × 6.95) / 11.01 = 129.1 g/km, which is 4.96 % above 123.
    test = r83.log_readings(TYPE1, cycle())
    assert script.campaign(key).state == "another_test"
    script.log_readings(key, cycle(co2=0.97))
    assert script.campaign(key).calculation.result["values"]["co2_g_km"] == 123
    assert script.campaign(key).calculation.result["tests_used"] == 2
    pages_open(client, script)
    r83.accept(requests.test_void(r83.tester, test, {"reason": "The wrong inertia was set."}))
    assert script.campaign(key).calculation.result["tests_used"] == 1
    r83.log_readings(TYPE1, cycle(co2=0.98))
    # The first test decides, so the communication embeds only that. Urban: 164.2 × 0.98.
    assert "Urban 161 g/km" in verified(script.items().report().grant())
    sheets = {"T": {"vehicle": car(1500)["vehicle"], "declared": declared}}
    heavier = NedcScript.draft(world, script.application.family.data, sheets)
    assert "inertia class differs" in blocked(applications.application_submit, heavier.maker, heavier.application)
    extension = script.extension("Heavier", {"T": {**sheets["T"], "vehicle": car(1400)["vehicle"]}}).submit()
    assert extension.campaign(key).state == "waiting"


def test_a_hybrid_is_corrected_to_a_battery_balance_of_zero(world):
    hybrid = merged(PETROL, {"propulsion": {"hybrid": "novc"}})
    r83 = NedcScript.draft(world, hybrid, {"T": car()}).submit()
    r83.log_readings(
        TYPE1, merged(cycle(), {"parts": {part: {"reess_charge_ah": -1} for part in ("urban", "extra_urban")}})
    )
    series = [{"reess_charge_ah": q, "co2_g_km": 120 + 5 * q, "fuel_per_100km": 5 + q / 5} for q in (-1, 1)]
    script = r83.under_r101(
        {"first": {"co2_g_km": 134}}, {"battery": {"urban": series, "extra_urban": series}}
    ).submit()
    assert script.campaign("T:co2:petrol_e10").calculation.result["values"]["urban.co2_g_km"] == 169


@pytest.mark.real_pdfs("test_report")
@pytest.mark.slow
def test_an_earlier_electric_vehicle_is_extended(world, client):
    sheet = {"general": PETROL["general"], "propulsion": {"category": "M1", "power_train": "electric"}}
    values = {"ec_wh_km": 150, "electric_range_km": 300}
    vehicle = {"vehicle": car()["vehicle"], "declared": {"first": values}}
    first = copied(world, "r101", "E98*101R01/00*0007", sheet, {"T": vehicle}, {"first": {"combined": values}})
    pages_open(client, first)
    script = first.extension("Heavier", {"T": {**vehicle, "vehicle": car(1400)["vehicle"]}}).submit()
    script.log_readings("T:electric", {"distance_km": 22, "mains_energy_wh": 3432, "range_km": 295})
    script.items()
    assert "consumption 150 Wh/km 7.2.2.1. Electric range 300 km" in verified(script.report().grant())


@pytest.mark.real_pdfs("test_report")
@pytest.mark.slow
def test_an_electric_test_is_judged_by_its_conditions(world):
    cases_r83.r101_electric(world)
    communication = Approval.objects.get().communications.get()
    assert "consumption 150 Wh/km 7.2.2.1. Electric range 300 km" in verified(communication)
    first = communication.application
    assert "in the last 7 days 420 km at least 300 km" in text_of(first.reports.get().document)

    script = NedcScript.draft(world, first.family.data, {"T": first.vehicles.get().data}).submit()
    entry = {"reference": "1", "tested_on": timezone.localdate(), "readings": first.tests.get().readings}
    conditions = merged(first.tests.get().details["conditions"], {"interruptions": 4, "charge_h": None})
    test = tests.campaign_log_test(script.tester, script.campaign("T:electric"), {**entry, "conditions": conditions})
    assert test.lines("not_met") == ["Range test: interruptions"]
    assert "Overnight charge" in test.lines("not_recorded")
    assert script.campaign("T:electric").counting_tests() == []


@pytest.mark.real_pdfs("test_report")
@pytest.mark.slow
def test_a_small_volume_manufacturer_needs_type_2_alone(world):
    sheet = merged(PETROL, {"propulsion": {"small_volume": True, "annual_production": 900}, "certificate": None})
    script = NedcScript.draft(world, sheet, {"T": car()}).items().submit().run_all().report()
    communication = script.grant()
    text = verified(communication)
    assert "small volume manufacturer" in text
    assert "Type I result" not in text
    mended = {"error": "A remark was left out.", "remarks": "Left-hand drive only."}
    communications.communication_correct(script.officer, communication, mended)
    assert "Left-hand drive only." in text_of(communication.corrections.get().document)
    oil = script.extension("Another oil", {}, {"test_conditions": {"item_a3_1": "Fictional Oil"}})
    revision = oil.submit().decide().revise()
    assert "Fictional Oil" in text_of(revision.document)


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_a_gas_vehicle_is_tested_on_both_reference_gases(world):
    sheet = merged(PETROL, {"propulsion": {"liquid_fuel": None, "gas": "lpg"}})
    script = NedcScript.draft(world, sheet, {"T": car()}).items().submit()
    script.log_readings("T:type1:lpg:b", {**cycle(nox=1.2), "gas_mass_kg": 0.5})
    text = verified(script.run_all().report().grant())
    # NOx on fuel B: (39.6 × 4.06 + 13.2 × 6.95) / 11.01 × 1.6.
    assert "Worst final value 318.8 39.4 33.1 36.7" in text


def test_repeated_cycles_are_weighted_by_the_ovc_range(world, client):
    sheet = merged(CHARGEABLE, {"chargeable": {"option": "repeated", "most_cycles": 4}})
    r83 = NedcScript.draft(world, sheet, {"T": car()}).submit()
    pages_open(client, r83)
    test = chargeable()
    cycles = [{**test["condition_a"][0], "reess_charge_ah": -8}] * 3
    r83.log_readings(TYPE1, {**test, "condition_a": cycles, "confirming_charge_ah": -0.5})
    declared = {"co2_g_km": 60, "ec_wh_km": 40, "ovc_range_km": 33}
    script = r83.under_r101({"first": declared}).submit()
    assert script.campaign("T:co2:petrol_e10").calculation.result["values"]["ovc_range_km"] == 33
    pages_open(client, r83)
    pages_open(client, script)


def test_coast_down_times_are_pasted(world):
    script = NedcScript.draft(world, PETROL, {"T": car()})
    form = asked_for(R83, dossier_of(script.application), "coast-down", "T")
    weather = {"temperature_c": "20", "pressure_kpa": "100", "wind_m_s": "1", "gust_m_s": "2", "crosswind_m_s": "1"}
    rows = "speed_kmh;out_s;back_s" + "\n80;10;10" * 4
    entered = script.worksheet("coast-down", "T", typed.read(form, {**weather, "delta_speed_kmh": "5", "pairs": rows}))
    # 1,320 kg × 80 km/h × 10 km/h / 3.6² / 10 s.
    assert worksheets.worked(entered).outcome.result["power_kw"]["80"] == pytest.approx(8.148, abs=0.02)


def test_both_regulations_give_the_driver_the_nedc(world, client):
    r83 = NedcScript.draft(world, PETROL, {"T": car()}).submit()
    r101 = r83.under_r101({"first": {"co2_g_km": 123}}).submit()
    client.force_login(r83.tester)
    for script in (r83, r101):
        vehicle = script.application.vehicles.get()
        url = reverse("schedule", args=[vehicle.pk])
        assert url in client.get(reverse("application", args=[script.pk])).text
        page = client.get(url).text
        assert "Urban" in page
        assert "Extra-urban" in page
        lines = client.get(reverse("schedule-download", args=[vehicle.pk, "csv"])).text.splitlines()
        assert len(lines) == 1 + 1181


def test_r83_and_r101_approvals_are_withdrawn(world):
    sheet = merged(PETROL, {"propulsion": {"small_volume": True, "annual_production": 900}, "certificate": None})
    r83 = NedcScript.draft(world, sheet, {"T": car()}).items().submit().run_all().report()
    r83.grant()
    sheet = {"general": PETROL["general"], "propulsion": {"category": "M1", "power_train": "electric"}}
    values = {"ec_wh_km": 150, "electric_range_km": 300}
    vehicle = {"vehicle": car()["vehicle"], "declared": {"first": values}}
    r101 = copied(world, "r101", "E98*101R01/00*0007", sheet, {"T": vehicle}, {"first": {"combined": values}})
    for script in (r83, r101):
        communication = endings.approval_withdraw(script.officer, script.approval, WHY)
        found = verify(pdf_of(communication.document), trusted())
        assert (script.approval.status, found.faults, found.proof.decision) == ("withdrawn", [], "withdrawn")
        assert WHY["reason"] in text_of(communication.document)


def test_a_petrol_car_is_asked_only_what_concerns_it(world):
    script = NedcScript.draft(world, PETROL, {"T": car()}).submit()
    obd = {leaf.path[-1]: leaf for leaf, _ in trial_of(script.campaign("T:obd")).readings_form("masses").leaves()}
    assert set(obd["failure"].choices) == {"catalyst", "misfire", "oxygen_sensor", "purge_control", "other"}
    assert not {"pm_mg_km", "on_gas", "compression_monitors", "egr_shown", "both_fuels"} & set(obd)
    asked = [leaf for leaf, _ in conditions.form_of(trial_of(script.campaign(TYPE1))).leaves()]
    hints = {leaf.name: leaf.hint for leaf in asked}
    assert [leaf.name for leaf in asked if leaf.is_optional] == ["coolant_c", "pause_s"]
    assert hints["odometer_km"] == "Must be at least 3000 km (UN Regulation No. 83, Annex 4a, 3.2.1)."
    assert not {"filter_change_ug", "petrol_start_s", "hot_soak_min", "trace_kept"} & set(hints)
    dossier = dossier_of(script.application)
    assert [key for key, each in R83.worksheets.items() if each.applies(dossier)] == [
        "road-load",
        "coast-down",
        "dynamometer-setting",
    ]
    assert R83.warnings(dossier) == []
    lacking = merged(PETROL, {"diagnostics": {"item_3_2_12_2_7_3_1_2": None}})
    assert "dashes at 2.1.4.1:" in R83.warnings(Dossier(lacking, {"T": car()}, {}))[0]


def test_a_test_outside_its_conditions_is_marked_as_invalid(world):
    script = NedcScript.draft(world, PETROL, {"T": car()}).submit()
    campaign, (readings,) = script.campaign("T:type2:petrol_e10"), script.passing("type2")
    entered = {"reference": "1", "tested_on": timezone.localdate(), "readings": readings | {"ambient_c": 30.1}}
    test = tests.campaign_log_test(script.tester, campaign, entered)
    assert (test.counts, test.lines("not_met")) == (False, ["Ambient temperature"])
    script.log_readings(campaign.key, readings | {"ambient_c": 30})
    assert script.campaign(campaign.key).state == "complete"


def test_conditions_that_type_iv_leaves_out_need_a_waiver(world):
    script = NedcScript.draft(world, PETROL, {"T": car()}).items().submit()
    campaign = next(each for each in script.application.campaigns.all() if each.kind == "type4")
    (whole,) = script.passing("type4")
    assert {each.state for each in trial_of(campaign).readings_checks(whole)} == {"met"}
    shown = str(sheet_blocks(trial_of(campaign).readings_tree(whole), whole))
    assert "1441 values from 20.2 to 35.2 °C" in shown
    test = script.log_readings(campaign.key, {**whole, "conditions": {}})
    assert test.lines("not_recorded")
    assert any(test.reference in each and "waive" in each for each in decisions.obstacles(script.application))
