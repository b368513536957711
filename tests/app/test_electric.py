"""Chargeable hybrids, pure electric vehicles and fuel cell vehicles, from declaration to extension."""

import csv

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse
from django.utils import timezone

from approvals.demo import cases_electric, electrified, energy_logs
from approvals.demo import electric_cars as cars
from approvals.demo.electric_cars import Electrified, vehicle
from approvals.demo.fuels import preset
from approvals.demo.vehicles import PETROL, granted_earlier, heavier
from approvals.documents.verifying import mismatches, verify
from approvals.fields import merged
from approvals.models import Application, ProductionList
from approvals.regulations.wltp.package import cycle_of
from approvals.services.applying import applications, requests
from approvals.services.dossiers import trial_of
from approvals.services.granted import earlier, individual
from approvals.services.issuing import decisions
from approvals.services.testing import imports, tests
from calc import cycles
from tests.app.conftest import api_of, blocked, pdf_of, refused, text_of, trusted
from tests.calc.test_electrified import rows

CYCLE = cycles.load("wltc_class3b")
AS_L = {"test_mass_kg": 1421, "rolling_resistance_kg_t": 6.6, "delta_cd_af_m2": 0}


def granted(world, case):
    """Its script, the values that its communication certifies, and the text."""
    case(world)
    return verified(Electrified(world, Application.objects.get()))


def verified(script):
    application = script.application
    documents = [each.get().document for each in (application.communications, application.reports)]
    checked = [verify(pdf_of(each), trusted()) for each in documents]
    assert ([each.faults for each in checked], mismatches(*checked)) == ([[], []], [])
    assert "reess_energy_wh" not in checked[0].proof.model_dump_json()

    return script, checked[0].values, text_of(documents[0])


def page(client, user, name, subject):
    client.force_login(user)
    response = client.get(reverse(name, args=[subject.pk]))
    assert response.status_code == 200
    return response.content.decode()


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_the_chargeable_hybrid(world, client):
    script, values, text = granted(world, cases_electric.chargeable_hybrid)
    assert values["Vehicle H: Charge-depleting CO₂, Combined"] == "14.60 g/km"
    for printed in ("2.5.3.7.4.", "85 kW at 2500 min", "Cycle 5"):
        assert printed in text
    assert script.campaign("H:depleting").calculation.input["transition_cycle_of_l"] == 4
    assert "Confirmation cycle: break-off" in page(client, script.tester, "campaign", script.campaign("H:depleting"))
    one = individual.approval_calculate_vehicle(script.maker, script.approval, AS_L)
    assert one.result["vehicles"][0]["electric"]["aer_km"]["combined"] == 84
    assert "Equivalent all-electric range (km)" in page(client, script.maker, "individual", one)
    with ProductionList.objects.get().file.open("r") as file:
        assert 78 <= int(next(csv.DictReader(file))["aer_km_combined"]) <= 84


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_the_pure_electric_car(world):
    script, values, text = granted(world, cases_electric.pure_electric)
    assert values["Vehicle L: Pure electric range, Combined"] == "415.0 km"
    for printed in ("Pure electric vehicle Yes", "Re-declared after test 1", "conduct of the cycle 0.0 s"):
        assert printed in text
    url = f"/api/v1/approvals/{script.approval.pk}/calculate-vehicle/"
    answer = api_of(script.maker).post(url, AS_L, content_type="application/json")
    assert answer.json()["result"]["vehicles"][0]["electric"]["per_km"]["combined"] == 415


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_the_fuel_cell_car(world):
    script, values, text = granted(world, cases_electric.fuel_cell)
    assert values["Vehicle H: Hydrogen consumption, Combined"] == "0.92 kg/100 km"
    assert script.campaign("H").calculation.read().steps["test1.fc_kg_100km.combined"].formula == "FC − K × ΔE / d"
    assert "Lower limit pressure of hydrogen 1.5 MPa" in text


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_the_chargeable_fuel_cell_car(world):
    script, values, text = granted(world, cases_electric.chargeable_fuel_cell)
    assert values["Vehicle H: All-electric range, Combined"] == "58 km"
    measured = script.campaign("H:depleting").calculation.read().steps["eaer_km.combined"].value
    assert f"Measured {measured:.2f}" in text
    application = script.application
    computed = verify(pdf_of(application.communications.get().document), trusted()).computed
    computed["H:depleting"].input["sustaining_fc_kg_100km"] = 0.9
    assert application.law.contradictions(computed, application.rule_set.settings, True) == [
        "The weighted values of vehicle H do not start from its charge-sustaining results."
    ]


def typed(script, key, readings, **more):
    entry = {
        "reference": f"T{script.application.tests.count()}",
        "tested_on": timezone.localdate(),
        "readings": readings,
    }
    return tests.campaign_log_test(script.tester, script.campaign(key), entry | more)


def test_an_unexpected_number_of_cycles_is_repeated_with_consent(world):
    declared = merged(cars.plug_ins()["H"], {"declared": {"electric": {"expected_cycles": 3}}})
    script = Electrified.draft(world, cars.plug_in(), {"H": declared}).submit()
    test = electrified.hybrid(2, wh_km=163, co2_g_km=137)
    assert (
        "No cycle meets" in refused(typed, script, "H:depleting", test | {"rows": test["rows"][:16]})["readings.rows"]
    )
    typed(script, "H:depleting", test)
    assert script.campaign("H:depleting").state == "held"
    assert "not 3 as expected" in script.drive("H", 137.5).campaign("H:depleting").calculation.result["notes"][0]
    result = script.consent("repeats_approved").campaign("H:depleting").calculation.result
    assert result["next_step"].startswith("Repeat test 1")


def test_a_log_fills_the_rows_and_judges_the_trace(world, client):
    script = Electrified.draft(world, cars.pure_electric(), {"H": vehicle("H", ec_wh_km=220, per_km=50)}).submit()
    campaign, table = script.campaign("H"), rows(1, 160) + rows(2, 150) + rows(3, 150, 2)
    assert "The consecutive cycle procedure applies" in page(client, script.tester, "campaign", campaign)
    content, end = energy_logs.log_of(table, CYCLE, 350)
    upload = {"kind": "energy", "file": ContentFile(content, name="log.csv")}
    assert set(refused(imports.import_create, script.tester, campaign, upload)) == {"break_off_s"}
    assert set(refused(imports.import_create, script.tester, campaign, upload | {"kind": "trace"})) == {"kind"}
    log = imports.import_create(script.tester, campaign, upload | {"break_off_s": end})
    assert "IWR, cycles 2 to 3" in page(client, script.tester, "import", log)
    assert "3\tMedium\t4.75" in page(client, script.tester, "campaign-log-test", campaign)
    readings, files = {"recharged_energy_wh": 10_000}, {"energy": log.pk}
    for wrong, field in ((table[:-1], "readings.rows"), (table[::-1], "readings.rows.0"), (table, "confirmation")):
        assert field in refused(lambda x=wrong: typed(script, "H", readings | {"rows": x}, files=files))
    test = typed(script, "H", readings, files=files)
    assert [row["reess_energy_wh"] for row in test.readings["rows"]] == pytest.approx(
        [row["reess_energy_wh"] for row in table], abs=0.02
    )
    assert (test.valid, test.details["conditions"], script.campaign("H").state) == (
        True,
        {"current_rate_hz": 20},
        "complete",
    )

    # The second cycle loses a tenth of its speed.
    lines = [line.split(",") for line in content.decode().splitlines()]
    slow = [[x[0], f"{0.9 * float(x[1]):.2f}", *x[2:]] for x in lines[50_000:60_000]]
    file = ContentFile("\n".join(map(",".join, lines[:50_000] + slow + lines[60_000:])).encode(), name="slow.csv")
    log = imports.import_create(script.tester, campaign, {"kind": "energy", "file": file, "break_off_s": end})
    log.refresh_from_db()
    assert not log.result["trace"]["valid"]


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_a_chargeable_hybrid_over_three_phases(world):
    declared = merged(vehicle("H", ec_wh_km=185), {"declared": {"fe_km_l": 16.4}})
    sheet, rule_set = merged(cars.plug_in(), {"ambient": None}), preset(world, "wltp-three-phases")
    script = Electrified.draft(world, sheet, {"H": declared}, rule_set=rule_set).items().submit().drive("H", 137.5)
    script.test("H:depleting", electrified.hybrid(1, 6000, phases=3))
    script.report().grant()
    assert verified(script)[1]["Vehicle H: Electric energy consumption, Combined"] == "185 Wh/km"
    one = individual.approval_calculate_vehicle(script.maker, script.approval, {})
    assert one.result["vehicles"][0]["electric"]["fe_km_l"]["combined"] == 16.4


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_a_chargeable_fuel_cell_over_three_phases(world):
    declared = vehicle("H", fe_km_kg=105, ec_wh_km=200, fe_cd_km_kg=1000)
    sheet, rule_set = cars.fuel_cell(chargeable=True), preset(world, "wltp-three-phases")
    script = Electrified.draft(world, sheet, {"H": declared}, rule_set=rule_set).items().submit()
    script.test("H", electrified.fuel_cell(kg_100km=0.95, phases=3))
    table = rows(1, 160, 3) + rows(2, 80, 3) + rows(3, 1, 3)
    table = [row | {"hydrogen_g": (0.9, 5, 9.5)[row["cycle"] - 1] * row["distance_km"]} for row in table]
    script.test("H:depleting", {"method": "flow", "recharged_energy_wh": 4000, "aer_km": 10, "rows": table})
    script.report().grant()
    _, values, text = verified(script)
    assert values["Vehicle H: Charge-depleting hydrogen efficiency, Combined"] == "1000 km/kg"
    assert values["Vehicle H: Electric energy consumption, Combined"] == "200 Wh/km"
    assert "Utility factor" not in text
    one = individual.approval_calculate_vehicle(script.maker, script.approval, {})
    assert one.result["vehicles"][0]["electric"]["fe_cd_km_kg"]["combined"] == 1000


def test_an_efficiency_is_not_declared_with_four_phases(world):
    declared = merged(cars.plug_ins()["H"], {"declared": {"electric": {"fe_cd_km_l": 70}}})
    script = Electrified.draft(world, cars.plug_in(), {"H": declared})
    assert "is not declared under" in blocked(applications.application_submit, script.maker, script.application)


def test_a_fuel_cell_over_three_phases_says_when_it_needs_k_fuel(world):
    vehicles, rule_set = {"H": vehicle("H", fe_km_kg=120)}, preset(world, "wltp-three-phases")
    script = Electrified.draft(world, cars.fuel_cell(), vehicles, rule_set=rule_set).submit()
    typed(script, "H", electrified.fuel_cell(phases=3, wh_km=6))
    assert script.campaign("H").calculation.error.startswith("Correction coefficients: It is needed")
    family = script.application.family
    change = {
        "data": merged(family.data, {"fuel_cell": {"stated_k_fuel": {"combined": 0.0056}}}),
        "reason": "The battery was discharged.",
    }
    script.accept(requests.sheet_ask_change(script.maker, family, change))
    assert script.campaign("H").calculation.result["final"]["fe_km_kg"]["combined"] == 120


@pytest.mark.parametrize(
    ("phases", "drive", "cycle", "downscaled"),
    [
        (4, {"max_power_kw": 30}, "wltc_class3b", False),
        (4, {"max_power_kw": 30, "downscaled": True}, "wltc_class3b", True),
        (3, {"max_power_kw": 85}, "wltc_class3b", False),
        (3, {"max_power_kw": 40}, "wltc_class2", False),
        (3, {"max_power_kw": 85, "system_power_kw": 40}, "wltc_class2", False),
        (3, {"max_power_kw": 9}, "wltc_class1", False),
        (3, {"max_power_kw": 9, "downscaled": True}, "wltc_class1", True),
    ],
)
def test_the_cycle_of_a_pure_electric_vehicle(world, phases, drive, cycle, downscaled):
    sheet = merged(cars.pure_electric(), {"electric_drive": drive})
    rules = {"rule_set": preset(world, "wltp-three-phases")} if phases == 3 else {}
    script = Electrified.draft(world, sheet, {"H": vehicle("H", ec_wh_km=170, per_km=300)}, **rules).submit()
    found = cycle_of(trial_of(script.campaign("H")).dossier, "H")
    assert (found.cycle, found.downscale_factor > 0) == (cycle, downscaled)


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_a_pure_electric_family_of_class_1(world):
    sheet = merged(cars.pure_electric(), {"electric_drive": {"max_power_kw": 20}})
    vehicles = {"H": vehicle("H", ec_wh_km=120, per_km=26), "L": vehicle("L", ec_wh_km=110, per_km=28)}
    script = Electrified.draft(world, sheet, vehicles, rule_set=preset(world, "wltp-three-phases")).items().submit()
    phases = [(n, phase) for n in (1, 2, 3) for phase in ("low", "medium", "low_2")][:-1]
    for role, wh in (("H", -330), ("L", -300)):
        table = [{"cycle": n, "phase": phase, "distance_km": 3.8, "reess_energy_wh": wh} for n, phase in phases]
        script.test(role, {"procedure": "consecutive", "recharged_energy_wh": 3000, "rows": table})
    script.report().grant()
    values = verified(script)[1]
    assert values["Vehicle H: Pure electric range, Combined"] == "26.0 km"
    assert not [label for label in values if "High" in label]
    one = individual.approval_calculate_vehicle(script.maker, script.approval, AS_L)
    assert one.result["vehicles"][0]["electric"]["per_km"]["combined"] == 28


def test_what_a_powertrain_must_declare(world):
    script = Electrified.draft(world, cars.pure_electric(), {"H": vehicle("H", ec_wh_km=170)})
    assert "Pure electric range" in blocked(applications.application_submit, script.maker, script.application)


def entered(world, sheet, vehicles, values):
    data = granted_earlier("E98*154R04/00/1A*0417", PETROL, cars.plug_ins())
    parties = {
        "manufacturer": world.organisations["carmaker"].pk,
        "technical_service": world.organisations["laboratory"].pk,
    }
    of_engine = data["values"] if "engine" in sheet else {}
    electric = {role: {name: {"combined": x} for name, x in own.items()} for role, own in values.items()}
    values = {role: {**of_engine.get(role, {}), "electric": electric[role]} for role in vehicles}
    rule_set = world.organisations["authority"].rule_sets.get(regulation="wltp")
    data |= {**parties, "family": sheet, "vehicles": vehicles, "values": values}
    return earlier.rule_set_enter_approval(world.users["authority"], rule_set, data)


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_a_pure_electric_approval_granted_earlier_is_extended(world):
    values = {"H": {"ec_wh_km": 172, "per_km": 385}, "L": {"ec_wh_km": 158, "per_km": 415}}
    vehicles = {role: vehicle(role, **own) for role, own in values.items()}
    assert "values.H.electric.per_km.combined" in refused(
        entered, world, cars.pure_electric(), vehicles, values | {"H": {"ec_wh_km": 172}}
    )
    approval = entered(world, cars.pure_electric(), vehicles, values)
    new = heavier() | {"declared": {"electric": {"ec_wh_km": 175, "per_km": 375}}}
    script = Electrified.amending(world, approval, "A heavier H.", {"H": new}).submit()
    script.test("H", electrified.pure_electric(4, wh_km=153))
    assert "Extension: new vehicle H" in str(script.application.calculation.result["stages"])
    script.report().grant()
    _, found, _ = verified(script)
    assert [found[f"Vehicle {x}: Pure electric range, Combined"] for x in "HL"] == ["375.0 km", "415.0 km"]


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_a_fuel_cell_approval_granted_earlier_is_revised_and_gets_a_new_h(world, client):
    rule_set = world.rule_set("authority", "wltp")
    assert "Values of Annex 8" in page(client, world.users["authority"], "ruleset-enter", rule_set)
    approved = vehicle("H", fc_kg_100km=0.88)
    approval = entered(world, cars.fuel_cell(), {"H": approved}, {"H": {"fc_kg_100km": 0.88}})
    Electrified.amending(world, approval, "New software.", {}, {"description": {"software": "2.1"}}).submit().revise()
    new = heavier() | {"declared": {"electric": {"fc_kg_100km": 0.92}}}
    script = Electrified.amending(world, approval, "A heavier H.", {"L": approved, "H": new}).submit()
    assert [each.key for each in script.application.campaigns.all()] == ["H"]
    script.test("H", electrified.fuel_cell(kg_100km=0.9))
    script.report().grant()
    assert verified(script)[1] == {
        "Vehicle H: Hydrogen consumption, Combined": "0.920 kg/100 km",
        "Vehicle L: Hydrogen consumption, Combined": "0.880 kg/100 km",
    }


@pytest.mark.slow
@pytest.mark.real_pdfs("test_report")
def test_a_hybrid_approval_granted_earlier_is_extended(world):
    own = {"co2_cd_g_km": 12, "co2_weighted_g_km": 85, "ec_ac_cd_wh_km": 162, "ec_wh_km": 175, "aer_km": 84}
    own |= {"eaer_km": 85, "r_cda_km": 86, "r_cdc_km": 93}
    approval = entered(world, cars.plug_in(), cars.plug_ins(), {"H": own, "L": own})
    declared = {"co2_g_km": 146, "electric": {"co2_cd_g_km": 22, "ec_wh_km": 168, "aer_km": 76}}
    script = Electrified.amending(world, approval, "A heavier H.", {"H": heavier() | {"declared": declared}}).submit()
    script.plug_in_tests("H", 5, 166).report()
    assert decisions.obstacles(script.application) == []
    script.grant()
    script, found, _ = verified(script)
    assert [found[f"Vehicle {x}: All-electric range, Combined"] for x in "HL"] == ["76.0 km", "84.0 km"]
    one = individual.approval_calculate_vehicle(script.maker, script.approval, AS_L)
    assert one.result["vehicles"][0]["electric"]["eaer_km"] == {"combined": 85}
