"""A form asks for what applies, says what is needed, and explains a newcomer's slips."""

import re

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from approvals import typed
from approvals.demo import readings
from approvals.demo.fuels import MEASURED
from approvals.demo.vehicles import PETROL
from approvals.fields import describe, merged
from approvals.layout import Item, sheet_blocks
from approvals.models import Application
from approvals.regulations.wltp.sheets import FamilySheet, VehicleSheet
from approvals.regulations.worksheets import asked_for
from approvals.services.dossiers import dossier_of
from approvals.services.granted import earlier
from approvals.services.testing import laboratory, tests
from approvals.web.forms import Form
from calc.registry import PROCEDURES
from calc.schema import parse, problems_of
from calc.wltp.interpolation.inputs import ElectricValues

KI_ITEMS = {"Where Ki comes from", "Measured Ki as offsets", "Tests at 14 °C"}


def labels(sheet, before=None):
    stored = parse(FamilySheet, sheet).as_json()
    return {x.label for x in sheet_blocks(describe(FamilySheet), stored, before=before) if isinstance(x, Item)}


def test_a_sheet_leaves_out_the_defaults_that_do_not_apply():
    measured = merged(PETROL, MEASURED)
    assert labels(PETROL) & {*KI_ITEMS, "N1 mini vehicle", "Ki applies"} == {"Ki applies"}
    assert labels(measured) >= KI_ITEMS
    assert "Measured Ki as offsets" in labels(merged(PETROL, {"regeneration": {"offsets": True}}))
    assert "Where Ki comes from" in labels(PETROL, before=measured)


def test_what_a_submission_needs_is_not_called_optional():
    optional = {x.name for model in (FamilySheet, VehicleSheet) for x, _ in describe(model).leaves() if x.is_optional}
    needed = {"engine.fuel", "regeneration.fitted", "ambient.atct_factor", "durability.source", "declared.co2_g_km"}
    assert not optional & needed
    assert {"engine.second_fuel", "general.remarks", "features.strokes"} <= optional


@pytest.mark.parametrize("vehicle", ["car", "bike"])
def test_each_condition_says_its_clause(request, vehicle):
    campaign = request.getfixturevalue(vehicle).application.campaigns.first()
    fields = [x for x, _ in tests.campaign_log_test.fields(campaign).leaves() if x.path[:-1] == ("conditions",)]
    assert [x.name for x in fields if "Annex" not in x.hint] == []
    assert [x.name for x in fields if x.is_optional] == [
        "conditions.oil_c" if vehicle == "bike" else "conditions.current_source"
    ]
    assert "Must be at least 6 and at most 36 h" in next(x.hint for x in fields if x.title == "Soak time")


def test_a_batch_asks_for_the_properties_of_its_specification(world):
    tree = laboratory.fuel_batch_create.fields(world.organisations["laboratory"])
    for key, specification in laboratory.ALL_SPECIFICATIONS.items():
        asked = [x.path[1] for x, _ in tree.leaves() if x.only_if and x.applies({"specification": key})]
        assert sorted({*asked} - {"density_kg_m3"}) == sorted(specification.bounds.keys() - {"density_kg_m3"})
        assert asked.count("density_kg_m3") == (specification.fuel not in ("ng", "hydrogen"))


def test_a_number_may_have_its_unit_and_a_misread_comma_is_explained():
    tree, entered = describe(VehicleSheet), {"vehicle.test_mass_kg": "1,552", "declared.co2_g_km": "142,5 g/km"}
    data = typed.read(tree, entered)
    assert data["declared"] == {"co2_g_km": 142.5}
    assert typed.read(tree, {"declared.co2_g_km": "142 mg/km"})["declared"] == {"co2_g_km": "142 mg/km"}
    vehicle = Form(tree, typed=entered, problems=problems_of(VehicleSheet, data)).parts[0]
    (mass,) = (x for x in vehicle.parts if x.node.name == "vehicle.test_mass_kg")
    assert mass.errors == ["Must be at least 200.", "A comma is a decimal sign, so this was read as 1.552."]


def test_the_rows_of_electric_values_have_units():
    titles = [row.title for row in describe(ElectricValues).children]
    assert "Pure electric range (km)" in titles
    assert all(title.endswith(")") for title in titles)


def test_one_form_sent_twice_starts_one_draft(car, client):
    client.force_login(car.maker)
    for path, data in (
        (reverse("family-create", args=[car.application.manufacturer_id]), {"regulation": "wltp"}),
        (reverse("application-copy", args=[car.application.pk]), {}),
    ):
        before = Application.objects.count()
        one, other = (re.search(r'name="_once" value="(.+?)"', client.get(path).text)[1] for _ in range(2))
        first, again, second = (client.post(path, {**data, "_once": key}).url for key in (one, one, other))
        assert first == again != second
        assert Application.objects.count() == before + 2


def test_a_file_that_a_test_already_uses_is_named(car, client):
    campaign = car.run("H", 1.0).campaign("H")
    used = campaign.tests.get().imports.get(kind="trace").document
    client.force_login(car.tester)
    with used.file.open("rb") as file:
        again = ContentFile(file.read(), name="again.csv")
    fresh = ContentFile(readings.current_file(1800), name="fresh.csv")
    page = client.post(reverse("campaign-log-test", args=[campaign.pk]), {"_files": [again, fresh]}, follow=True).text
    assert f"again.csv is the same as a file of test {campaign.tests.get()}" in page
    assert "fresh.csv is the same" not in page


def test_a_step_that_signs_warns_of_a_trial_key(bike, client):
    client.force_login(bike.officer)
    signing, other = (client.get(reverse(f"application-{x}", args=[bike.application.pk])) for x in ("refuse", "return"))
    assert ["signed with a trial key" in page.text for page in (signing, other)] == [True, False]


def test_a_sheet_shows_the_decimals_of_the_text_and_no_empty_section():
    data = {"vehicle": {"vin": None}, "road_load": {"f0": 120, "f1": 0.6}, "declared": {"co2_g_km": 128}}
    shown = [x.value if isinstance(x, Item) else x.text for x in sheet_blocks(describe(VehicleSheet), data)]
    assert shown == ["Road load", "120.0 N", "0.600 N/(km/h)", "Declared value", "128.00 g/km"]


def in_sight(node, data):
    if node.folded or not all(data.get(name) in values for name, values in node.only_if.items()):
        return []
    return [node.name] if node.is_leaf else [name for child in node.children for name in in_sight(child, data)]


def test_an_earlier_approval_asks_for_its_powertrain_alone(world):
    rule_set = world.organisations["authority"].rule_sets.get(regulation="wltp")
    tree = earlier.rule_set_enter_approval.fields(rule_set)
    petrol, electric = (in_sight(tree, {"family.powertrain": each}) for each in ("combustion", "pev"))
    for name in ("family.engine.fuel", "vehicles.H.declared.co2_g_km", "values.H.periods.low.co2_g_km"):
        assert (name in petrol, name in electric) == (True, False)
    assert "values.H.electric.per_km.combined" in set(electric) - set(petrol)
    assert [name for name in petrol if ".L." in name or "fe_km_l" in name or "gas" in name] == []


@pytest.mark.parametrize(("method", "asked"), [("fixed_run", False), ("torque_meter", True)])
def test_the_dynamometer_asks_for_torques_only_by_that_method(car, method, asked):
    names = in_sight(
        asked_for(car.application.law, dossier_of(car.application), "dynamometer", "H"), {"method": method}
    )
    assert ("times" in names, "torques" in names, "running_resistance.c0" in names) == (True, asked, asked)


def test_a_table_offers_the_choices_of_its_columns():
    (rows,) = Form(describe(PROCEDURES["r83/ki"].input_model).only(lambda path: path == ("cycles",))).parts
    assert ["Yes", "No"] in rows.column_choices.values()
    assert set(rows.column_choices) < set(rows.value.split("\t"))
