"""An R101 draft starts from the R83 application of the same vehicle."""

import re

import pytest
from django.urls import reverse

from approvals.demo.nedc_script import NedcScript
from approvals.demo.nedc_vehicles import DIESEL, PETROL, REPEATED, car
from approvals.fields import describe, merged
from approvals.models import Application
from approvals.regulations import REGULATIONS
from approvals.regulations.r101 import from_r83
from approvals.regulations.r101.sheets import R101Engine
from approvals.services.applying import applications, drafts
from calc.schema import problems_of
from tests.app.conftest import api_of, refused

R101 = {"regulation": "r101"}
BUTTON = "Start the UN R101 draft"


def test_the_page_starts_a_draft_that_lacks_only_what_is_new(world, client):
    r83 = NedcScript.draft(world, REPEATED, {"T": car()}).submit()
    source, url = r83.application, reverse("application-copy", args=[r83.pk])
    client.force_login(r83.maker)
    assert re.search(rf'{url}\?regulation=r101"[^>]*>{BUTTON}', client.get(reverse("application", args=[r83.pk])).text)
    assert re.search(r'value="r101"[^>]* selected', client.get(url, R101).text)
    assert re.search(r'value="r83"[^>]* selected', client.get(url).text)
    assert BUTTON not in client.post(url, R101, follow=True).text

    draft = Application.objects.get(regulation="r101")
    assert draft.family.data == {
        **{name: source.family.data[name] for name in ("general", "engine", "chargeable")},
        "propulsion": {"category": "M1", "power_train": "ovc", "fuel": "petrol_e10", "regenerating": False},
        "basis": {"reference": source.reference},
        "motor": {"power_kw": 75, "power_30_min_kw": 50, "battery_type": "Lithium-ion", "battery_voltage_v": 345},
    }
    assert draft.vehicles.get().data == {"vehicle": car()["vehicle"]}
    assert (draft.title, draft.technical_service, draft.rule_set) == (source.title, source.technical_service, None)
    assert applications.gaps(draft) == [
        "Test vehicle: still to fill in: Declared values.",
        "Choose the authority's rule set.",
    ]


def test_through_the_api_only_its_manufacturer_can(world, client):
    r83 = NedcScript.draft(world, PETROL, {"T": car()}).submit()
    url = f"/api/v1/applications/{r83.pk}/copy/"
    users = (r83.tester, r83.officer, world.users["bikemaker"], r83.maker)
    answers = [api_of(user).post(url, R101, "application/json") for user in users]
    assert [answer.status_code for answer in answers] == [403, 403, 404, 201]
    draft = Application.objects.get(regulation="r101")
    assert answers[-1].json()["id"] == str(draft.pk)
    assert api_of(r83.maker).post(url).json()["regulation"] == "r83"
    for user in (r83.tester, r83.officer):
        client.force_login(user)
        assert BUTTON not in client.get(reverse("application", args=[r83.pk])).text
        assert Application.find(user, draft.pk) is None


def test_an_empty_draft_can_be_copied_but_not_under_any_regulation(world):
    maker = world.users["carmaker"]
    source = drafts.family_create(maker, world.organisations["carmaker"], {"regulation": "r83"}).application
    draft = drafts.application_copy(maker, source, R101)
    assert (draft.family.data["basis"], draft.vehicles.get().data) == ({"reference": source.reference}, {})
    for application, other, possible in ((source, "wltp", "r83 or r101"), (draft, "r83", "r101")):
        found = refused(drafts.application_copy, maker, application, {"regulation": other})
        assert found == {"regulation": f"This application can be copied only under {possible}."}


@pytest.mark.parametrize(
    ("propulsion", "fuels"),
    [
        ({"gas": "lpg"}, ["petrol_e10", "lpg"]),
        ({"gas": "ng", "emergency_petrol_l": 15}, ["ng", None]),
        ({"gas": "ng", "emergency_petrol_l": 15.1}, ["petrol_e10", "ng"]),
        ({"gas": "ng", "liquid_fuel": None}, ["ng", None]),
        ({"flex_fuel": True}, ["petrol_e10", "e85"]),
        ({"flex_fuel": True, "liquid_fuel": "diesel_b7"}, ["diesel_b7", None]),
    ],
)
def test_the_fuels_are_those_of_the_type_1_tests(propulsion, fuels):
    sheet = merged(PETROL, {"propulsion": propulsion})
    own = from_r83.sheets("", sheet, {})[0]["propulsion"]
    assert from_r83.fits(sheet)
    assert [own.get("fuel"), own.get("second_fuel")] == fuels


@pytest.mark.parametrize("propulsion", [{"category": "N2"}, {"gas": "hydrogen"}, {"gas": "lpg", "flex_fuel": True}])
def test_a_vehicle_that_r101_cannot_hold_is_not_on_offer(propulsion):
    assert not REGULATIONS["r101"].starts_from("r83", merged(PETROL, {"propulsion": propulsion}))


def test_of_ki_only_that_of_co2_is_taken():
    ki = {"co2_g_km": {"factor": 1.02}, "co_mg_km": {"factor": 1.1}}
    sheet, _ = from_r83.sheets("", merged(DIESEL, {"regeneration": {"ki": ki}}), {})
    assert sheet["regeneration"] == {"first": {"co2_g_km": {"factor": 1.02}}}


def test_what_does_not_fit_is_left_out():
    sheet, _ = from_r83.sheets("", merged(REPEATED, {"electric": {"item_3_3_1_1_1": 0}}), {})
    assert list(sheet["motor"]) == ["power_30_min_kw", "battery_type", "battery_voltage_v"]
    sheet, _ = from_r83.sheets("", merged(REPEATED, {"propulsion": {"hybrid": "none"}}), {})
    assert list(sheet) == ["general", "propulsion", "basis", "engine"]


def test_no_field_shows_an_item_number_of_r83():
    law = REGULATIONS["r101"]
    leaves = {leaf.name: leaf for x in (law.sheet_model, law.vehicle_model) for leaf, _ in describe(x).leaves()}
    assert [leaf.title for leaf in leaves.values() if re.match(r"\d+\.", leaf.title)] == []
    capacity = leaves["engine.capacity_cm3"]
    assert (capacity.title, capacity.unit) == ("Engine capacity", "cm³")
    found = problems_of(R101Engine, PETROL["engine"] | {"capacity_cm3": 49, "code": None})
    assert [problem.field for problem in found] == ["code", "capacity_cm3"]
