import csv

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from approvals.demo import cases_fuels
from approvals.demo.fuels import FEATURES, HYBRID, MEASURED, RATIOS, SERIES, Fuelled, preset
from approvals.demo.vehicles import FOR_PRODUCTION, PETROL, high, low, production_list
from approvals.documents.verifying import verify
from approvals.fields import describe, merged
from approvals.models import Application
from approvals.regulations.dossier import Dossier
from approvals.regulations.wltp.family import worst_tables
from approvals.regulations.wltp.package import Package
from approvals.regulations.wltp.rules import PRESETS
from approvals.regulations.wltp.sheets import Durability, FamilySheet, Regeneration, VehicleSheet
from approvals.services.applying import drafts
from approvals.services.dossiers import dossier_of, trial_of
from approvals.services.granted import individual
from approvals.services.testing import entries, imports
from calc.schema import problems_of
from tests.app.conftest import blocked, pdf_of, text_of, trusted


def printed(client, script):
    """The communication's text, once it and the report verify and every page of the application shows."""
    application = script.application
    documents = [application.reports.last().document, script.approval.in_force().document]
    for document in documents:
        assert verify(pdf_of(document), trusted()).faults == []
    client.force_login(script.tester)
    for page in (application, *application.campaigns.all(), script.approval):
        assert client.get(reverse(type(page).__name__.lower(), args=[page.pk])).status_code == 200
    for campaign in application.campaigns.all():
        trial, readings = trial_of(campaign), campaign.tests.first().readings
        asked = {leaf.path for leaf, _ in trial.readings_form("masses").leaves()}
        held = {
            leaf.path
            for leaf, _ in trial.readings_tree(readings).leaves()
            if leaf.value(readings) not in (None, leaf.default)
        }
        assert {path for path in held - asked if path[-1] != "pn_per_km"} == set()
    return " ".join(text_of(documents[1]).split())


def granted(world, case):
    case(world)
    return Fuelled(world, Application.objects.latest("created_at"))


def gaps(script):
    return " ".join(script.application.law.gaps(dossier_of(script.application)))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "words", "fuel", "name", "value"),
    [
        (
            cases_fuels.hybrid,
            ["NOVC-HEV", "114.50", "230 V", "Operating mode switch", "thirty minutes", "2 h rate"],
            None,
            "co2_g_km",
            115,
        ),
        (
            cases_fuels.on_lpg,
            ["LPG, fuel B", "142.50", "128.00", "126.50", "Ratio r", "1.0164", "Worst result"],
            "lpg_b",
            "co2_g_km",
            127,
        ),
        (
            cases_fuels.on_natural_gas,
            ["m³/100 km", "Final value with r", "if not parent vehicle"],
            None,
            "fc_m3_100km",
            6.3,
        ),
        (cases_fuels.on_ethanol, ["Ethanol (E85)", "137.00", "1.0231"], "e85", "co2_g_km", 137),
        (cases_fuels.on_hydrogen, ["kg/100 km", "1.620"], None, "fc_kg_100km", 1.62),
        (
            cases_fuels.over_three_phases,
            ["/1B*0001", "16.400", "2.5.1.1.1.2. 3 phase cycle", "+ 127.000"],
            None,
            "fe_km_l",
            16.4,
        ),
    ],
)
def test_each_fuel_and_level_is_granted(world, client, case, words, fuel, name, value):
    script = granted(world, case)
    text = printed(client, script)
    assert [each for each in words if each not in text] == []
    calculation = individual.approval_calculate_vehicle(script.maker, script.approval, {"fuel": fuel})
    assert calculation.read().steps[f"vehicle1.{name}.combined"].value == value
    client.force_login(script.maker)
    assert f"{value:g}" in client.get(reverse("individual", args=[calculation.pk])).text


@pytest.mark.slow
def test_ki_and_atct_serve_their_families(world, client):
    script = granted(world, cases_fuels.with_ki_and_atct)
    results = dossier_of(script.application).results
    warm, cold = (results[key].steps["test1.combined.step3"].value for key in ("H", "H:atct"))
    assert results["H"].steps["atct_factor"].value == round(cold / warm, 4) > 1.01
    cool_down = "vehicle 1 °C Minimum soaking time 32400 s Location of temperature sensor Coolant outlet"
    text = printed(client, script)
    assert "AT-NX_15T-XXS" in text
    assert cool_down in text

    shared = {"source": "shared", "approval": script.approval.number}
    sheet = {
        "regeneration": {"fitted": True, **shared},
        "ambient": {"atct_factor": None, **shared},
        "features": FEATURES,
    }
    larger = Fuelled.of(world, "XL", "Large", {**sheet, "engine": {"capacity_cm3": 1998}}, {"co2_g_km": 143})
    assert "Not in the ATCT family" in gaps(larger)
    assert "Not in the Ki family" not in gaps(larger)
    abroad = Fuelled.draft(world, merged(PETROL, sheet), {"H": high()}, "laboratory2", "authority2")
    assert "no approval of that number" in gaps(abroad)
    sibling = Fuelled.of(world, "SB", "Sibling", sheet, {"co2_g_km": 143}).items().submit().drive("H", 137)
    steps = dossier_of(sibling.application).results["H"].steps
    assert all(steps[name].value == results["H"].steps[name].value for name in ("atct_factor", "ki.co2_g_km.factor"))
    sibling.report().grant()
    text = printed(client, sibling)
    assert f"That of approval {script.approval.number}" in text
    assert cool_down in text


def test_the_atct_and_the_verdict_wait_for_each_other(world):
    script = Fuelled.of(world, "W", "Waiting", {"ambient": MEASURED["ambient"]}, {"co2_g_km": 143}).items().submit()
    assert script.drive("H:atct", 140).campaign("H:atct").state == "held"
    script.drive("H", 137.5)
    assert [script.campaign(key).state for key in ("H:atct", "H")] == ["complete", "complete"]


def test_a_hybrid_waits_for_the_k_co2_that_it_needs(world):
    script = Fuelled.of(world, "K", "Hybrid", HYBRID, {"co2_g_km": 114.5}).items().submit().drive("H", 108, -45)
    assert "K_CO2 is required" in script.campaign("H").calculation.error
    script.worksheet("k-co2", None, SERIES)
    assert script.campaign("H").state == "complete"


def test_the_fixed_ki_needs_consent(world):
    sheet = {"regeneration": {"fitted": True, "source": "fixed"}}
    script = Fuelled.of(world, "F", "Fixed", sheet, {"co2_g_km": 150}).items().submit().drive("H", 137.5)
    assert dossier_of(script.application).results["H"].steps["ki.co2_g_km.factor"].value == 1.05
    assert "consent" in script.application.law.objections(dossier_of(script.application))[0]
    assert script.consent("fixed_ki_approved").application.law.objections(dossier_of(script.application)) == []


@pytest.mark.parametrize(("factor", "fits"), [(1, True), (1.127, True), (1.1274, False), (0.999, False)])
def test_a_deterioration_factor_has_three_decimals_and_is_at_least_1(factor, fits):
    problems = problems_of(Durability, {"source": "calculated", "factors": {"nox_mg_km": {"factor": factor}}})
    assert [each.field for each in problems] == ["factors.nox_mg_km.factor"] * (not fits)


@pytest.mark.slow
def test_both_levels_on_two_fuels_are_granted_and_extended(world, client):
    def declared(co2, fe):
        return {"co2_g_km": co2, "fe_km_l": fe, "second_fuel": {"co2_g_km": co2 - 5, "fe_km_l": round(fe * 0.7, 1)}}

    ageing = {"source": "calculated", "factors": {name: {"offset": 0} for name in RATIOS}}
    sheet = {"engine": {"second_fuel": "e85"}, "ambient": {"second_factor": 1.02}, "durability": ageing}
    script = Fuelled.of(world, "L2", "Both", sheet, declared(142.5, 16.4), preset(world, "wltp-both-levels"))
    script.items().submit().drive("H", 137.5).drive("H:second_fuel", 132)
    assert [str(batch) for batch in entries.batches_for(script.campaign("H:second_fuel"))] == ["E85-0214"]
    script.report().grant()
    wider = script.extension("A lighter variant.", {"L": {**low(), "declared": declared(130, 17.9)}}).submit()
    assert sorted(each.key for each in wider.application.campaigns.all()) == ["L", "L:second_fuel"]
    wider.drive("L", 125.4).drive("L:second_fuel", 120).report().grant()
    text = printed(client, wider)
    assert all(each in text for each in ("/02*0001*01", "17.900", "125.00", "Ethanol (E85), 3 phases"))


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ({"engine": {"second_fuel": "lpg"}}, "LPG or natural gas; Ambient temperature correction / The same on the"),
        ({"engine": {"second_fuel": "e85"}, "ambient": {"second_factor": 1}}, "On the second fuel / CO₂"),
        ({"gas": {"standing": "parent"}}, "does not apply"),
        ({"engine": {"fuel": "diesel_b7"}}, "no assigned factors"),
        ({"powertrain": "novc_hev"}, "Electric drive"),
        ({"ambient": None}, "Ambient temperature correction"),
    ],
)
def test_a_sheet_that_does_not_fit_its_fuel_is_not_submitted(world, sheet, words):
    assert words in blocked(Fuelled.of(world, "X", "Unfit", sheet, high()["declared"]).items().submit)


@pytest.mark.parametrize(
    ("engine", "key", "particulates", "type_4"),
    [
        ({"fuel": "lpg"}, "wltp-four-phases", False, 1.5),
        ({"fuel": "ng"}, "wltp-both-levels", False, 1.5),
        ({"fuel": "ng"}, "wltp-three-phases", True, 2),
        ({"second_fuel": "ng"}, "wltp-four-phases", True, 1.5),
    ],
)
def test_the_limits_of_each_level(engine, key, particulates, type_4):
    package = Package.of(Dossier(merged(PETROL, {"engine": engine}), {"H": high()}, PRESETS[key].settings.as_json()))
    for phases in (3, 4):
        limits = package.limits("H", *engine.values(), phases=phases if key == "wltp-both-levels" else None)
        assert ["pm_mg_km" in limits, "pn_per_km" in limits, "nox_mg_km" in limits] == [particulates] * 2 + [True]
    assert package.rules.evaporative_limit_g_test == type_4


def test_the_form_has_the_worst_result_of_both_fuels(world):
    sheet = {"engine": {"second_fuel": "e85"}, "ambient": {"second_factor": 1.02}}
    script = Fuelled.of(world, "W", "Worst", sheet, {"co2_g_km": 143, "second_fuel": {"co2_g_km": 138}})
    script.items().submit().drive("H", 137.5, pm_mg_km=0.2).drive("H:second_fuel", 132, pm_mg_km=1.7)
    dossier = dossier_of(script.application)
    (table,) = worst_tables(dossier, dossier.family)
    worst = dict(zip(table.columns[1:], (float(cell.text) for cell in table.rows[0].cells), strict=True))
    assert worst["PM (mg/km)"] == 1.7
    assert worst["NOx (mg/km)"] == max(each.result["emissions"]["nox_mg_km"] for each in dossier.results.values())


@pytest.mark.parametrize(
    ("key", "atct", "declared"),
    [
        ("wltp-four-phases-800", True, ["co2_g_km"]),
        ("wltp-three-phases", False, ["fe_km_l"]),
        ("wltp-both-levels", True, ["co2_g_km", "fe_km_l"]),
    ],
)
def test_the_forms_ask_for_what_the_rule_set_has(world, key, atct, declared):
    application = Fuelled.draft(world, PETROL, {"H": high()}, rule_set=preset(world, key)).application
    family, vehicle = (
        [leaf.path for leaf, _ in drafts.asked_of(application, model, {}).leaves()]
        for model in (FamilySheet, VehicleSheet)
    )
    assert (("ambient", "atct_factor") in family, [x[1] for x in vehicle if x[0] == "declared"]) == (atct, declared)


def test_only_a_hybrid_is_offered_the_series_for_k_co2(world, client):
    plain, hybrid = (Fuelled.of(world, "K", "Car", sheet, {"co2_g_km": 114.5}) for sheet in ({}, HYBRID))
    client.force_login(plain.maker)
    pages = [client.get(reverse("application", args=[each.pk])).text for each in (plain, hybrid)]
    assert ["K<sub>CO2</sub> of a hybrid" in page for page in pages] == [False, True]
    with pytest.raises(ValueError, match="not for this vehicle"):
        plain.worksheet("k-co2", None, SERIES)


def test_each_phase_of_k_co2_has_its_label():
    labels = [describe(FamilySheet).label(("charge_sustaining", "k_co2", phase)) for phase in ("low", "extra_high")]
    assert labels == ["Charge-sustaining test / K_CO2 / Low", "Charge-sustaining test / K_CO2 / Extra High"]


def test_a_stated_ki_has_four_decimals():
    stated = {"fitted": True, "cycles_between": 40, "cycles_during": 1}
    found = [problems_of(Regeneration, {**stated, "ki": {"co2_g_km": {"factor": x}}}) for x in (1.0123, 1.01234)]
    assert [[each.field for each in problems] for problems in found] == [[], ["ki.co2_g_km.factor"]]


def test_a_hybrids_results_come_from_a_file(world):
    script = Fuelled.of(world, "K", "Hybrid", HYBRID, {"co2_g_km": 114.5}).items().submit()
    lines = ["Phase,Distance [km],CO2 [g/km],CO [mg/km],THC [mg/km],NMHC [mg/km],NOx [mg/km],Battery energy [kWh]"]
    lines += [f"{name},5,110,200,20,15,10,-0.045" for name in ("Low", "Medium", "High", "Extra High")]
    file = ContentFile("\n".join(lines).encode(), name="results.csv")
    imported = imports.import_create(script.tester, script.campaign("H"), {"kind": "results", "file": file})
    imported.refresh_from_db()
    assert imported.result["phases"]["low"]["reess_energy_wh"] == -45


@pytest.mark.slow
def test_a_production_list_on_natural_gas(world):
    gas = {**cases_fuels._natural_gas_parent(world)._as_parent(), "reference_gas": "g20", "heat_value_kwh_m3": 8.9}
    sheet = merged(PETROL, {**FOR_PRODUCTION, "engine": {"fuel": "ng"}, "gas": gas, "gearshift": None})
    script = Fuelled.draft(world, sheet, {"H": high(112), "L": low(100)}).items().submit()
    script.drive("H", 108).drive("L", 96.5).report().grant()
    file = ContentFile(production_list(20), name="built.csv")
    listed = individual.production_list_create(script.maker, script.approval, {"file": file})
    listed.refresh_from_db()
    with listed.file.open("rb") as answer:
        rows = [row for row in csv.DictReader(answer.read().decode("utf-8-sig").splitlines()) if not row["error"]]
    assert rows
    assert all(5.6 <= float(row["fc_m3_100km_combined"]) <= 6.3 for row in rows)
